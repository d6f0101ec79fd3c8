//! Strings: a text, cut after so many endings.

use super::list::Value;
use super::numbers;
use super::sources::Sources;
use crate::reference::input::Bytes;
use crate::reference::{Error, Feature, must};

pub fn read(sources: &mut Sources, count: usize) -> Result<Vec<Value>, Error> {
    let ending = sources.layout.byte()?;
    let text = sources.text()?;
    let mut text = Bytes::new(&text, Error::Corrupt("a string lacks an ending"));

    let mut strings = Vec::new();
    for endings in numbers::read(sources, count, 0)? {
        sources.features.insert(Feature::Endings(endings.min(2)));
        let mut string = Vec::new();
        let mut seen = 0;
        while seen < endings {
            let byte = text.byte()?;
            string.push(byte);
            seen += u32::from(byte == ending);
        }
        strings.push(string.into());
    }
    must(text.is_empty(), "the strings do not use up their text")?;
    Ok(strings)
}
