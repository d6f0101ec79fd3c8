//! Where the parts of a payload go.
//!
//! A log makes thousands of streams, most of them too short to pay for a table. Those share a *pool*, one for text and
//! one for symbols. A third pool, the *layout*, holds every count and setting. Bits that no code would shorten are
//! apart.

use crate::lz::Parser;
use crate::transform::effort::TemplateEffort;
use crate::transform::{Effort, StreamReader, StreamWriter};
use crate::wire::{BitReader, BitWriter, Buffer, Cursor, Malformed, write_varint};

/// A shorter stream goes to its pool.
pub const MIN_OWN_SYMBOLS: usize = 256;
const MIN_OWN_TEXT: usize = 32 << 10;

pub const IMPOSSIBLE: Malformed = Malformed("the layout of a block's templates is impossible");

/// Where a stream is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// Nowhere, as it is all zeros.
    Zeros = 0,
    Pool = 1,
    Plain = 2,
    Matches = 3,
}

impl Home {
    pub fn from_low_bits(bits: u8) -> Self {
        [Self::Zeros, Self::Pool, Self::Plain, Self::Matches][usize::from(bits % 4)]
    }
}

#[derive(Default)]
pub struct Pools {
    pub layout: Buffer,
    pub text: Buffer,
    pub symbols: Buffer,
    pub bits: Buffer,
}

impl Pools {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        for pool in [&mut self.layout, &mut self.text, &mut self.symbols, &mut self.bits] {
            pool.reserve(len);
        }
    }

    /// `owner` is whom the first is reported under.
    pub fn read(
        &mut self,
        input: &mut Cursor,
        block_len: usize,
        owner: usize,
        reader: &mut StreamReader,
    ) -> Result<(), Malformed> {
        for (index, pool) in [&mut self.layout, &mut self.text, &mut self.symbols].into_iter().enumerate() {
            reader.owner = owner + index;
            reader.with_length(input, block_len, pool)?;
        }
        let len = input.varint()?;
        self.bits.clear();
        self.bits.extend(input.take(len)?);
        Ok(())
    }
}

/// A payload in the making.
#[derive(Default)]
pub struct PayloadDraft {
    pools: Pools,
    bits_written: usize,
    priced_bits: usize,
    /// The streams that have a code of their own, coded.
    coded: Buffer,
}

/// How long each part of a [`PayloadDraft`] is.
#[derive(Clone, Copy, Default)]
pub struct DraftLens {
    layout: usize,
    text: usize,
    symbols: usize,
    bits: usize,
    priced_bits: usize,
    coded: usize,
}

impl DraftLens {
    /// The part of [`Self::bits`] that is layout and pooled text.
    pub fn text_bits(self) -> usize {
        5 * self.layout + 2 * self.text
    }

    /// About what the parts will take, as pools commonly shrink.
    pub fn bits(self) -> usize {
        self.text_bits() + 4 * self.symbols + self.bits + self.priced_bits + 8 * self.coded
    }
}

impl PayloadDraft {
    /// Takes now all the memory that a block of up to `len` bytes could need.
    pub fn reserve(&mut self, len: usize) {
        // A group of one digit in two values takes the most: eight bytes of layout, and room for 32 bits.
        self.pools.reserve(4 * len);
        self.coded.reserve(8 * len);
    }
}

pub struct PayloadWriter<'a> {
    draft: &'a mut PayloadDraft,
    writer: &'a mut StreamWriter,
    pub effort: TemplateEffort,
    text_parsers: &'static [Parser],
    symbol_parsers: &'static [Parser],
    /// Whether streams are only priced, which is several times faster than coding them.
    pub only_prices: bool,
}

impl<'a> PayloadWriter<'a> {
    /// Starts an empty payload, with the effort of `writer`.
    pub fn new(draft: &'a mut PayloadDraft, writer: &'a mut StreamWriter) -> Option<Self> {
        let &Effort { templates, parsers, symbol_parsers, .. } = writer.effort();
        let symbol_parsers = if symbol_parsers.is_empty() { Effort::FAST_PARSER } else { symbol_parsers };
        let mut sink = Self {
            draft,
            writer,
            effort: templates?,
            text_parsers: parsers,
            symbol_parsers,
            only_prices: false,
        };
        sink.rewind(DraftLens::default());
        Some(sink)
    }

    /// A quicker writer of the same draft, for a trial.
    pub fn with_fast_parsers(&mut self) -> PayloadWriter<'_> {
        let Self { effort, only_prices, .. } = *self;
        let [text_parsers, symbol_parsers] = [Effort::FAST_PARSER; 2];
        PayloadWriter {
            draft: self.draft,
            writer: self.writer,
            effort,
            text_parsers,
            symbol_parsers,
            only_prices,
        }
    }

    /// A still quicker one, which only prices. The caller must rewind it.
    pub fn for_price(&mut self) -> PayloadWriter<'_> {
        PayloadWriter { effort: TemplateEffort::FAST, only_prices: true, ..self.with_fast_parsers() }
    }

    /// Counts `bits` for something that was priced and not written.
    pub fn charge(&mut self, bits: u64) {
        self.draft.priced_bits += bits as usize;
    }

    pub fn byte(&mut self, byte: u8) {
        self.draft.pools.layout.push(byte);
    }

    pub fn varint(&mut self, value: usize) {
        write_varint(&mut self.draft.pools.layout, value);
    }

    pub fn text(&mut self, text: &[u8]) {
        let PayloadDraft { pools, coded, .. } = self.draft;
        let home = if text.len() < MIN_OWN_TEXT {
            pools.text.extend(text);
            Home::Pool
        } else if self.only_prices {
            self.draft.priced_bits += self.writer.price(text) as usize;
            Home::Matches
        } else if self.writer.smallest(text, self.text_parsers, coded) {
            Home::Matches
        } else {
            Home::Plain
        };
        self.varint(text.len() << 2 | home as usize);
    }

    pub fn symbols(&mut self, symbols: &[u8]) -> Home {
        let PayloadDraft { pools, coded, .. } = self.draft;
        if symbols.len() < MIN_OWN_SYMBOLS {
            pools.symbols.extend(symbols);
            return Home::Pool;
        }
        let smallest = if self.effort.matches_all_symbols {
            StreamWriter::smallest
        } else {
            StreamWriter::smallest_by_sample
        };
        if smallest(self.writer, symbols, self.symbol_parsers, coded) { Home::Matches } else { Home::Plain }
    }

    #[inline(always)]
    pub fn bits(&mut self, values: &[u32], widths: &[u8]) {
        let PayloadDraft { pools: Pools { bits, .. }, bits_written, .. } = self.draft;
        bits.set_len(bits_written.div_ceil(8) + size_of_val(values));
        let mut writer = BitWriter::resume(bits.with_slack_mut(), *bits_written);
        for (&value, &width) in values.iter().zip(widths) {
            writer.write(value, width.into());
        }
        *bits_written = writer.bits_written();
    }

    pub fn progress(&self) -> DraftLens {
        let PayloadDraft { pools, bits_written, priced_bits, coded } = &*self.draft;
        let Pools { layout, text, symbols, .. } = pools;
        DraftLens {
            layout: layout.len(),
            text: text.len(),
            symbols: symbols.len(),
            bits: *bits_written,
            priced_bits: *priced_bits,
            coded: coded.len(),
        }
    }

    /// Forgets all that came after `progress`.
    pub fn rewind(&mut self, progress: DraftLens) {
        let PayloadDraft { pools, bits_written, priced_bits, coded } = self.draft;
        pools.layout.set_len(progress.layout);
        pools.text.set_len(progress.text);
        pools.symbols.set_len(progress.symbols);
        coded.set_len(progress.coded);
        (*bits_written, *priced_bits) = (progress.bits, progress.priced_bits);
    }

    /// About the bits that the draft takes in its layout, and in all else.
    pub fn price(&mut self) -> [u64; 2] {
        let PayloadDraft { pools, bits_written, priced_bits, coded } = &*self.draft;
        let [layout, text, symbols] =
            [&pools.layout, &pools.text, &pools.symbols].map(|pool| self.writer.price(pool));
        [layout, text + symbols + (bits_written + priced_bits + 8 * coded.len()) as u64]
    }

    /// Appends the draft to `payload`, unless a pool is longer than a block of `block_len` bytes may have.
    pub fn finish(&mut self, block_len: usize, payload: &mut Buffer) -> Option<()> {
        let PayloadDraft { pools: Pools { layout, text, symbols, bits }, bits_written, coded, .. } =
            self.draft;
        for pool in [layout, text, symbols] {
            (pool.len() <= block_len).then_some(())?;
            self.writer.with_length(pool, self.text_parsers, payload);
        }
        // A rewind may have left bits in the last byte.
        BitWriter::resume(bits.with_slack_mut(), *bits_written).write(0, 0);
        write_varint(payload, bits_written.div_ceil(8));
        payload.extend(&bits[..bits_written.div_ceil(8)]);
        payload.extend(coded);
        Some(())
    }
}

pub struct PayloadReader<'a, 'b> {
    pub layout: Cursor<'a>,
    pub bits: BitReader<'a>,
    pub reader: &'a mut StreamReader,
    text: Cursor<'a>,
    symbols: Cursor<'a>,
    bits_len: usize,
    coded: &'a mut Cursor<'b>,
}

impl<'a, 'b> PayloadReader<'a, 'b> {
    pub fn new(pools: &'a Pools, coded: &'a mut Cursor<'b>, reader: &'a mut StreamReader) -> Self {
        Self {
            layout: Cursor::new(&pools.layout),
            bits: BitReader::new(pools.bits.with_slack()),
            reader,
            text: Cursor::new(&pools.text),
            symbols: Cursor::new(&pools.symbols),
            bits_len: pools.bits.len(),
            coded,
        }
    }

    /// Appends a text to `output`, which may not grow past `max_len`.
    pub fn text(&mut self, output: &mut Buffer, max_len: usize) -> Result<(), Malformed> {
        let header = self.layout.varint()?;
        let (home, len) = (Home::from_low_bits(header as u8), header >> 2);
        if home == Home::Zeros || output.len() + len > max_len {
            return Err(IMPOSSIBLE);
        }
        match home {
            Home::Pool => output.room(len)[..len].copy_from_slice(self.text.take(len)?),
            _ => self.reader.either(self.coded, home == Home::Matches, len, output.room(len))?,
        }
        output.advance(len);
        Ok(())
    }

    /// Replaces the contents of `output` with `len` symbols.
    pub fn symbols(&mut self, home: Home, len: usize, output: &mut Buffer) -> Result<(), Malformed> {
        let place = output.reset(len);
        match home {
            Home::Zeros => place[..len].fill(0),
            Home::Pool => place[..len].copy_from_slice(self.symbols.take(len)?),
            Home::Plain | Home::Matches => {
                self.reader.either(self.coded, home == Home::Matches, len, place)?
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Malformed> {
        let is_spent = [self.layout, self.text, self.symbols].iter().all(|pool| pool.remaining() == 0);
        if is_spent && self.bits.bytes_read() == self.bits_len { Ok(()) } else { Err(IMPOSSIBLE) }
    }
}
