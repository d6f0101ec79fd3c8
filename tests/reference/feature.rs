//! The parts of the format, so that a test can show that a set of files covers them all.

use super::field::{Number, WIDTHS};

/// A part of the format that a file may or may not use.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Feature {
    SeveralFrames,
    EmptyFrame,
    /// Zero bytes after a frame.
    ZeroPadding,
    /// More than one block in a frame.
    SeveralBlocks,

    Stored,
    Plain,
    Planes,
    Matches,
    Columns,
    Templates,
    Hex,
    Utf16,
    ExtendedMatches,
    ExtendedColumns,
    /// A block of over 4 MiB.
    LongBlock,
    /// The transform with this number, 1 to 8, without the flag for wide span headers.
    NarrowHeaders(u8),
    /// The same with the flag.
    WideHeaders(u8),

    EmptyStream,
    /// More than one span in a stream.
    SeveralSpans,
    RawSpan,
    RepeatSpan,
    SequentialSpan,
    TreeOrderSpan,
    /// More than one chunk in a span.
    SeveralChunks,
    /// A sparse span this deep: 1, inside no other, to 4.
    SparseSpan(u8),
    OnesInBitmapPadding,
    /// A sparse span whose bitmap is all zeros.
    NoOthers,
    CommonAmongOthers,

    /// A row of a table with the single bit for "all sixteen".
    FullRow,
    /// The `width` of a table's fields: 1 to 4.
    TableWidth(u8),
    Outlier,
    /// A group with this `b`: 0 to 6.
    GroupBits(u8),
    /// More than one group of 64 for one length.
    SeveralGroupsOf64,

    SeveralFields,
    /// A record of 256 bytes.
    LargestRecord,
    ColumnsHead,
    ColumnsTail,
    MatchedPlane,
    /// A matched plane of the errors of a decimal.
    MatchedErrors,
    /// A field, with each width that its number may have, in both byte orders.
    Field {
        number: Number,
        width: usize,
        big_endian: bool,
    },
    /// Each folding, 0 to 2, at each width.
    Folding {
        folding: u8,
        width: usize,
    },
    OddFactor,
    EvenFactor,
    /// A field with this `order`: 0 to 4.
    Order(usize),
    /// `above`, in a field of this width.
    Above(usize),
    /// `previous`, in a field of this width.
    Previous(usize),
    /// `previous`, after a field that has it too.
    ChainOfPrevious,
    /// A decimal of this width that is below zero.
    NegativeDecimal(usize),
    /// A decimal of this width whose number is not just its quotient.
    DecimalError(usize),
    /// A decimal of 8 bytes whose top 12 bits do not repeat its sign.
    IgnoredDecimalBits,
    /// A marked record, in each kind of field.
    Sentinel {
        number: Number,
        width: usize,
        big_endian: bool,
    },
    MarkOverOne,
    MatchedMarks,
    SeveralDictionaries,
    /// A dictionary whose own records are not of one field.
    DictionaryOfSeveralFields,
    UnsortedDictionary,

    /// Elements of this many bytes: 2, 4 or 8.
    PlaneWidth(u8),
    FilterNone,
    FilterRotate,
    FilterDelta1,
    FilterDelta2,
    Head,
    Tail,

    /// This entry of the list of recent distances: 0 to 2.
    RecentDistance(u8),
    /// A new distance with at least one extra bit.
    DistanceExtraBits,
    LongRun,
    LongMatch,
    /// A long length with at least one extra bit.
    LongLengthExtraBits,
    /// A match that is longer than its distance.
    OverlappingMatch,
    /// A distance class over 162. The first and the last of them stand for the rest.
    FarDistance(u8),
    /// Extended matches with this machine: 0 to 2.
    Machine(u8),
    /// A call that was converted for this machine, 1 or 2, and leads back or on.
    Call {
        machine: u8,
        backward: bool,
    },
    /// An `e8` whose word was left alone.
    UnconvertedCall,

    /// The layout, the text pool or the symbol pool, 0 to 2, with some bytes in it.
    Pool {
        place: usize,
        matched: bool,
    },
    TemplatesTail,
    /// A text with this home: 1 to 3.
    TextHome(u8),
    /// Classes with this home: 0 to 3.
    ClassesHome(u8),
    /// A list of this kind, 0 to 2, that is a column's own.
    ColumnList(u8),
    /// An inner list of this kind: 0 or 1.
    InnerList(u8),
    /// A string with this many endings: 0, 1, or 2 for any more.
    Endings(u32),
    /// A template with this many uses: 0, 1, or 2 for any more.
    Uses(usize),
    KeptGroup,
    /// A group of this many digits, 1 to 8, that numbers are written over.
    WrittenGroup(usize),
    /// A group with other bytes between its digits.
    ScatteredGroup,
    /// Indices that are not stored.
    SingleEntry,
    /// Each counting, 0 to 2, with each context: 0 to 3, or 4 for any more.
    Indices {
        context: usize,
        counting: usize,
    },
    /// Numbers without `own`.
    UsualCoding,
    /// Numbers with `own`, and this precision: 0 to 7.
    Precision(u8),
    Noise,
    /// A `last_positive` that is not 127.
    UnevenSigns,
    Steps,
    NegativeCentre,
    NegativeClass,
    RawBits,

    /// An inner block of this transform, in this filter.
    InnerBlock {
        filter: u8,
        transform: u8,
    },
    SeveralInnerBlocks,
    /// The pool of digits, with some bytes in it.
    Digits {
        matched: bool,
    },
    /// A new id of this many digits, 8 to 64, that is no UUID.
    Id {
        digits: usize,
        capitals: bool,
    },
    Uuid {
        capitals: bool,
    },
    EarlierId,
    /// The placeholder for `ff`.
    EscapedByte,
    /// A spare digit that is not 0, at the end of a block.
    IgnoredSpare,
    Units {
        big_endian: bool,
        head: usize,
        tail: usize,
    },
    /// A character of this many bytes: 1 to 3.
    Character(usize),
    /// The same, 2 or 3, where fewer would do.
    OverlongCharacter(usize),
    Surrogate,

    Base,
    BasePool {
        matched: bool,
    },
    /// A number of a series with at least this many bytes, from 2.
    NumberBytes(usize),
    Token(u8),
    Jump {
        far: bool,
        backwards: bool,
    },
    /// An edit with the symbol 0, 1, or any other as 2.
    Edit(u8),
}

impl Feature {
    /// Every feature that needs no base.
    pub fn all() -> Vec<Feature> {
        use Feature::*;
        let mut all = vec![SeveralFrames, EmptyFrame, ZeroPadding, SeveralBlocks];
        all.extend([Stored, Plain, Planes, Matches, Columns, Templates, Hex, Utf16]);
        all.extend([ExtendedMatches, ExtendedColumns, LongBlock]);
        all.extend((1..=8).map(NarrowHeaders));
        all.extend((1..=8).map(WideHeaders));
        all.extend([EmptyStream, SeveralSpans]);
        all.extend([RawSpan, RepeatSpan, SequentialSpan, TreeOrderSpan, SeveralChunks]);
        all.extend((1..=4).map(SparseSpan));
        all.extend([OnesInBitmapPadding, NoOthers, CommonAmongOthers]);
        all.push(FullRow);
        all.extend((1..=4).map(TableWidth));
        all.push(Outlier);
        all.extend((0..=6).map(GroupBits));
        all.push(SeveralGroupsOf64);
        all.extend(Self::of_columns());
        all.extend([2, 4, 8].map(PlaneWidth));
        all.extend([FilterNone, FilterRotate, FilterDelta1, FilterDelta2, Head, Tail]);
        all.extend((0..=2).map(RecentDistance));
        all.extend([DistanceExtraBits, LongRun, LongMatch, LongLengthExtraBits, OverlappingMatch]);
        all.extend([163, 178].map(FarDistance));
        all.extend((0..=2).map(Machine));
        for machine in [1, 2] {
            all.extend([false, true].map(|backward| Call { machine, backward }));
        }
        all.push(UnconvertedCall);
        all.extend(Self::of_templates());
        all.extend(Self::of_filters());
        all
    }

    fn of_columns() -> Vec<Feature> {
        use Feature::*;
        let mut all =
            vec![SeveralFields, LargestRecord, ColumnsHead, ColumnsTail, MatchedPlane, MatchedErrors];
        for number in [Number::Integer, Number::Rotated, Number::Decimal, Number::Rank] {
            for &width in number.widths() {
                all.extend([false, true].map(|big_endian| Field { number, width, big_endian }));
                all.extend([false, true].map(|big_endian| Sentinel { number, width, big_endian }));
            }
        }
        for width in WIDTHS {
            all.extend((0..=2).map(|folding| Folding { folding, width }));
            all.extend([Above(width), Previous(width)]);
        }
        all.extend([OddFactor, EvenFactor, ChainOfPrevious]);
        all.extend((0..=4).map(Order));
        all.extend([4, 8].map(NegativeDecimal));
        all.extend([4, 8].map(DecimalError));
        all.extend([IgnoredDecimalBits, MarkOverOne, MatchedMarks]);
        all.extend([SeveralDictionaries, DictionaryOfSeveralFields, UnsortedDictionary]);
        all
    }

    fn of_templates() -> Vec<Feature> {
        use Feature::*;
        let mut all = vec![TemplatesTail, KeptGroup, ScatteredGroup, SingleEntry];
        for place in 0..=2 {
            all.extend([false, true].map(|matched| Pool { place, matched }));
        }
        all.extend((1..=3).map(TextHome));
        all.extend((0..=3).map(ClassesHome));
        all.extend((0..=2).map(ColumnList));
        all.extend((0..=1).map(InnerList));
        all.extend((0..=2).map(Endings));
        all.extend((0..=2).map(Uses));
        all.extend((1..=8).map(WrittenGroup));
        for context in 0..=4 {
            all.extend((0..=2).map(|counting| Indices { context, counting }));
        }
        all.extend((0..=7).map(Precision));
        all.extend([UsualCoding, Noise, UnevenSigns, Steps, NegativeCentre, NegativeClass, RawBits]);
        all
    }

    pub fn of_base() -> Vec<Feature> {
        use Feature::*;
        let mut all = vec![Base, NumberBytes(2), NumberBytes(3), Edit(0), Edit(1), Edit(2)];
        all.extend((0..24).map(Token));
        for flag in [false, true] {
            all.push(BasePool { matched: flag });
            all.extend([false, true].map(|backwards| Jump { far: flag, backwards }));
        }
        all
    }

    fn of_filters() -> Vec<Feature> {
        use Feature::*;
        let mut all = vec![SeveralInnerBlocks, EarlierId, EscapedByte, IgnoredSpare, Surrogate];
        for filter in [7, 8] {
            all.extend((1..filter).map(|transform| InnerBlock { filter, transform }));
        }
        all.extend([false, true].map(|matched| Digits { matched }));
        for capitals in [false, true] {
            all.extend((8..=64).map(|digits| Id { digits, capitals }));
            all.push(Uuid { capitals });
        }
        for (head, tail) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            all.extend([false, true].map(|big_endian| Units { big_endian, head, tail }));
        }
        all.extend((1..=3).map(Character));
        all.extend((2..=3).map(OverlongCharacter));
        all
    }
}
