//! Reads each column, and joins their values into records.

use super::cut::MAX_COLUMNS;
use super::index::Neighbours;
use super::list::CHUNK;
use super::list_reader::{ListReader, ListSummary, Stretch, TOO_LONG};
use super::streams::{PayloadReader, Pools};
use crate::simd::{Tier, with_kernels};
#[cfg(feature = "cli")]
use crate::transform::Description;
use crate::transform::{Decode, Edition, StreamReader};
use crate::wire::{Buffer, Cursor, Malformed, reserve_total};

pub struct Decoder {
    tier: Tier,
    pools: Pools,
    lists: ListReader,
    records: usize,
    /// These two hold one column after another.
    values: Vec<Stretch>,
    indices: Vec<u16>,
    entries: Vec<usize>,
    /// Each column, and how many raw bits it has.
    summaries: Vec<(ListSummary, usize)>,
}

impl Decode for Decoder {
    fn new(tier: Tier) -> Self {
        Self {
            tier,
            pools: Pools::default(),
            lists: ListReader::new(tier),
            records: 0,
            values: Vec::new(),
            indices: Vec::new(),
            entries: Vec::new(),
            summaries: Vec::new(),
        }
    }

    fn reserve(&mut self, len: usize) {
        if len < super::encoder::MIN_LEN {
            return;
        }
        self.pools.reserve(len);
        self.lists.reserve(len / 2, len);
        reserve_total(&mut self.values, len);
        reserve_total(&mut self.indices, len);
        reserve_total(&mut self.entries, MAX_COLUMNS);
        reserve_total(&mut self.summaries, MAX_COLUMNS);
    }

    fn decode(
        &mut self,
        input: &mut Cursor,
        _: Edition,
        reader: &mut StreamReader,
        block: &mut Buffer,
    ) -> Result<(), Malformed> {
        let (records, columns) = (input.varint()?, input.varint()?);
        if !(1..=MAX_COLUMNS).contains(&columns) || !(1..=block.len() / (columns + 1)).contains(&records) {
            return Err(Malformed("a block has more values than it may, or none"));
        }
        self.records = records;
        self.pools.read(input, block.len(), columns, reader)?;
        let mut source = PayloadReader::new(&self.pools, input, reader);

        self.lists.start_block(block.len());
        let cells = self.values.len().max(records * columns);
        self.values.resize(cells, Stretch::default());
        self.indices.resize(cells, 0);
        self.entries.clear();
        self.summaries.clear();
        for (column, values) in self.values.chunks_exact_mut(records).take(columns).enumerate() {
            let (earlier, indices) = self.indices.split_at_mut(column * records);
            let neighbours = Neighbours { indices: earlier, entries: &self.entries };
            let bits_before = source.bits.bits_read();
            source.reader.owner = column;
            let summary = self.lists.read(&mut source, neighbours, &mut indices[..records], values)?;
            self.entries.push(summary.entries);
            self.summaries.push((summary, source.bits.bits_read() - bits_before));
        }
        let tail = self.lists.read_bytes(&mut source)?;
        source.finish()?;

        let store = self.lists.store().with_slack();
        let records_len = block.len().checked_sub(tail.len as usize).ok_or(TOO_LONG)?;
        let values = &self.values[..records * columns];
        let joined =
            with_kernels!(self.tier, |_kernels| join(values, records, store, block.with_slack_mut()));
        if joined != Some(records_len) {
            return Err(TOO_LONG);
        }
        block[records_len..].copy_from_slice(&store[tail.start as usize..][..tail.len as usize]);
        Ok(())
    }

    #[cfg(feature = "cli")]
    fn describe(&self, reader: &StreamReader) -> Description {
        let store = self.lists.store();
        let columns = self.summaries.iter().zip(self.values.chunks(self.records)).map(
            |(&(summary, raw_bits), values)| {
                let sample =
                    values[values.len() / 2..].iter().find(|value| value.len > 1).unwrap_or(&values[0]);
                super::describe::Finding {
                    summary,
                    raw_bits,
                    sample: &store[sample.start as usize..][..sample.len as usize],
                }
            },
        );
        super::describe::describe(self.records, &columns.collect::<Vec<_>>(), reader)
    }
}

/// Copies the values, record by record, and returns their length. `None` means that `output` is too short.
#[inline(always)]
fn join(values: &[Stretch], records: usize, store: &[u8], output: &mut [u8]) -> Option<usize> {
    let (last_start, last_end) = (store.len().checked_sub(CHUNK)?, output.len().checked_sub(CHUNK)?);
    let mut end = 0;
    for record in 0..records {
        let mut cell = record;
        while let Some(value) = values.get(cell) {
            let (mut from, mut to) = (value.start as usize, end);
            end += value.len as usize;
            loop {
                (from <= last_start && to <= last_end).then_some(())?;
                output[to..][..CHUNK].copy_from_slice(&store[from..][..CHUNK]);
                (from, to) = (from + CHUNK, to + CHUNK);
                if to >= end {
                    break;
                }
            }
            cell += records;
        }
    }
    Some(end)
}
