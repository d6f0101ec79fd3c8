//! What a block was made of, in words.

use super::decoder::Decoder;
use super::info::Transform;
use super::report::{Part, StreamReport};

#[derive(Clone, Debug)]
pub struct Description {
    /// Its first word names the transform.
    pub transform: String,
    /// The coded streams, each after its name.
    pub streams: Vec<(String, StreamReport)>,
}

impl Decoder {
    /// Describes the latest block, which had this transform.
    pub fn describe(&self, transform: Transform) -> Description {
        let (plan, streams) = self.latest();
        let transform = match transform {
            Transform::Stored => "stored".to_owned(),
            Transform::Plain => "plain".to_owned(),
            Transform::Planes => plan.shape_name(),
            Transform::Matches => "matches".to_owned(),
            Transform::Columns => format!("columns in {plan}"),
        };
        let plane_names: Vec<_> = plan.plane_names().collect();
        let name = |stream: &StreamReport| {
            let part = match stream.part {
                Part::Whole => "bytes",
                Part::Literals => "literals",
                Part::Tokens => "tokens",
                Part::LongLengths => "long lengths",
                Part::Distances => "distances",
            };
            match stream.plane {
                None => part.to_owned(),
                Some(plane) if stream.part == Part::Whole => plane_names[plane].clone(),
                Some(plane) => format!("{}, {part}", plane_names[plane]),
            }
        };
        Description {
            transform,
            streams: streams.iter().map(|stream| (name(stream), stream.clone())).collect(),
        }
    }
}
