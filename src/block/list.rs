//! The one list of transforms. A new one takes a module in `transform`, and a line here.

use crate::options::Level;
use crate::simd::Tier;
use crate::transform::{Decode, Encode, columns, matches, plain, stored, templates};

macro_rules! transforms {
    ($($(#[$doc:meta])* $name:ident = $number:literal: $decoder:ty $(, $encoder:ty)?;)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum Transform {
            $($(#[$doc])* $name = $number,)*
        }

        impl Transform {
            pub const ALL: [Self; [$($number),*].len()] = [$(Self::$name),*];

            pub(super) fn decoder(self, tier: Tier) -> Box<dyn Decode> {
                match self {
                    $(Self::$name => Box::new(<$decoder>::new(tier)),)*
                }
            }

            /// Those that `level` chooses among, in the order in which they are asked for estimates.
            pub(super) fn encoders(tier: Tier, level: Level) -> Vec<(Self, Box<dyn Encode>)> {
                let mut encoders: Vec<(Self, Box<dyn Encode>)> = Vec::new();
                $($(if let Some(encoder) = <$encoder>::new(tier, level) {
                    encoders.push((Self::$name, Box::new(encoder)));
                })?)*
                encoders
            }
        }
    };
}

transforms! {
    #[default]
    Stored = 1: stored::Decoder;
    Plain = 2: plain::Decoder, plain::Encoder;
    /// Columns of one field, as release 1.0.0 wrote them.
    Planes = 3: columns::ShapeDecoder;
    Columns = 5: columns::Decoder, columns::Encoder;
    Matches = 4: matches::Decoder, matches::Encoder;
    Templates = 6: templates::Decoder, templates::Encoder;
}
