//! The one list of transforms. A new one takes a module in `transform`, and a line here under `read` and `written`.

use std::ops::Range;

use crate::simd::Tier;
use crate::transform::filters::{hex, utf16};
use crate::transform::{
    Bid, Decode, Edition, Effort, Encode, Piece, StreamWriter, base, columns, matches, plain, stored,
    templates,
};
use crate::wire::Buffer;

macro_rules! transforms {
    (
        read { $($(#[$doc:meta])* $name:ident = $number:literal: $decoder:ty;)* }
        written { $($bidder:ident: $module:ident;)* }
    ) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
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
        }

        /// The plan of any transform.
        #[derive(Clone, PartialEq)]
        #[expect(clippy::large_enum_variant, reason = "a box would allocate")]
        pub enum Plan {
            $($bidder(<$module::Encoder as Encode>::Plan),)*
        }

        impl Plan {
            pub fn transform(&self) -> Transform {
                match self {
                    $(Self::$bidder(_) => Transform::$bidder,)*
                }
            }
        }

        /// A bid from each transform that has one.
        pub type Bids = [Option<Bid<Plan>>; [$(Transform::$bidder),*].len()];

        /// The encoder of each transform.
        pub struct Encoders {
            $($module: $module::Encoder,)*
        }

        impl Encoders {
            pub fn new(tier: Tier) -> Self {
                Self { $($module: Encode::new(tier),)* }
            }

            pub fn reserve(&mut self, len: usize, writer: &mut StreamWriter) {
                $(self.$module.reserve(len, writer);)*
            }

            pub fn release_all_but(&mut self, kept: Transform) {
                $(if kept != Transform::$bidder {
                    self.$module.release();
                })*
            }

            /// Asks the transforms that are `wanted`.
            pub fn bids(
                &mut self,
                piece: &Piece,
                writer: &mut StreamWriter,
                wanted: impl Fn(Transform) -> bool,
            ) -> Bids {
                [$(match wanted(Transform::$bidder) {
                    true => self.$module.bid(piece, writer).map(|bid| bid.map(Plan::$bidder)),
                    false => None,
                }),*]
            }

            pub fn head_len(&mut self, plan: &Plan, block: &[u8], effort: &Effort) -> usize {
                match plan {
                    $(Plan::$bidder(plan) => self.$module.head_len(plan, block, effort),)*
                }
            }

            pub fn encode(
                &mut self,
                plan: &Plan,
                job: &[u8],
                block: Range<usize>,
                writer: &mut StreamWriter,
                payload: &mut Buffer,
            ) -> Option<Edition> {
                match plan {
                    $(Plan::$bidder(plan) => self.$module.encode(plan, job, block, writer, payload),)*
                }
            }
        }
    };
}

transforms! {
    read {
        #[default]
        Stored = 1: stored::Decoder;
        Plain = 2: plain::Decoder;
        /// Columns of one field, as release 1.0.0 wrote them.
        Planes = 3: columns::ShapeDecoder;
        Matches = 4: matches::Decoder;
        Columns = 5: columns::Decoder;
        Templates = 6: templates::Decoder;
        Hex = 7: hex::Decoder;
        Utf16 = 8: utf16::Decoder;
        /// It does not bid: see `based`.
        Base = 9: base::Decoder;
    }
    written {
        Plain: plain;
        Columns: columns;
        Matches: matches;
        Templates: templates;
        Hex: hex;
        Utf16: utf16;
    }
}

impl Transform {
    /// The transforms that bid and have inner blocks. `Base` has inner blocks too, but does not bid. An inner block's
    /// transform has a lower number than the one around it, which bounds the depth.
    pub const FILTERS: [Self; 2] = [Self::Hex, Self::Utf16];

    /// Its place in [`Self::FILTERS`].
    pub fn filter_index(self) -> Option<usize> {
        Self::FILTERS.iter().position(|&filter| filter == self)
    }
}
