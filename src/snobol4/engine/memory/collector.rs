//! The mark-compact collector: it marks what the roots reach, then slides that down. It frees cycles too.
//!
//! The cost is linear in the live data. Marking uses a work list, so the depth of a structure does not matter. Strings
//! that share text still share it afterwards.

use std::ops::Range;

use super::heap::{Chunk, ChunkId, LEAST_ALLOWANCE, OVERRUN, ask, reserve_generously};
use super::roots::Roots;
use crate::snobol4::engine::values::text::Room;
use crate::snobol4::engine::{Fault, Heap, Result, Set, Tag, Value};

/// Text is kept and moved in pieces of this size.
const GRANULE: usize = 8;
/// Longer strings are sorted before they are marked, since many of them may overlap.
const LONG: usize = 2048;

/// A bit for each item of a space.
struct Marks {
    words: Vec<u64>,
    /// How many bits are set in the words before each.
    before: Vec<usize>,
    /// The items before this are all marked, and so stay where they are.
    settled: usize,
}

impl Marks {
    fn new(items: usize, floor: usize) -> Result<Self> {
        let (mut words, mut before, count) = (Vec::new(), Vec::new(), items / 64 + 1);
        ask(|| words.try_reserve_exact(count).and(before.try_reserve_exact(count)))?;
        words.resize(count, 0);
        let mut marks = Self { words, before, settled: 0 };
        marks.set(0..floor);
        Ok(marks)
    }

    #[inline]
    fn get(&self, item: usize) -> bool {
        self.words[item / 64] >> (item % 64) & 1 != 0
    }

    /// Says whether any of the bits was not set before.
    #[inline(always)]
    fn set(&mut self, Range { mut start, end }: Range<usize>) -> bool {
        let mut new = 0;
        while start < end {
            let count = (end - start).min(64 - start % 64);
            let bits = u64::MAX >> (64 - count) << (start % 64);
            let word = &mut self.words[start / 64];
            new |= bits & !*word;
            *word |= bits;
            start += count;
        }
        new != 0
    }

    fn sum_up(&mut self) {
        self.settled = 64 * self.words.iter().take_while(|&&word| word == u64::MAX).count();
        let mut sum = 0;
        for word in &self.words {
            self.before.push(sum);
            sum += word.count_ones() as usize;
        }
    }

    /// Where a marked item will be.
    #[inline(always)]
    fn forward(&self, item: usize) -> usize {
        if item < self.settled {
            return item;
        }
        self.before[item / 64] + (self.words[item / 64] & ((1 << (item % 64)) - 1)).count_ones() as usize
    }

    /// Slides the marked items down, and gives their new length. An item is `size` elements.
    fn compact<T: Copy>(&self, space: &mut [T], size: usize) -> usize {
        let mut to = 0;
        for (index, &word) in self.words.iter().enumerate() {
            let mut word = word;
            while word != 0 {
                let first = word.trailing_zeros() as usize;
                let count = (word >> first).trailing_ones() as usize;
                let from = (index * 64 + first) * size;
                if from != to {
                    space.copy_within(from..from + count * size, to);
                }
                to += count * size;
                word &= !(u64::MAX >> (64 - count) << first);
            }
        }
        to
    }
}

fn granules(bytes: Range<usize>) -> Range<usize> {
    bytes.start / GRANULE..bytes.end.div_ceil(GRANULE)
}

struct Marker<'a> {
    heap: &'a Heap,
    text: Marks,
    cells: Marks,
    tables: Marks,
    chunks: Marks,
    long_strings: Vec<Range<usize>>,
    cells_to_scan: Vec<Range<usize>>,
    tables_to_scan: Vec<usize>,
    /// The system refused memory for one of the lists.
    starved: bool,
}

#[inline(always)]
fn push<T>(list: &mut Vec<T>, item: T, starved: &mut bool) {
    if list.len() < list.capacity() || reserve_generously(list, 1).is_ok() {
        list.push(item)
    } else {
        *starved = true
    }
}

impl Marker<'_> {
    #[inline(always)]
    fn mark(&mut self, value: Value) {
        let at = value.data();
        let count = match value.tag() {
            Tag::Integer | Tag::Real => return,
            Tag::String => return self.mark_text(at..at + value.len()),
            _ if value.is_in_text() => return self.mark_text(at..at + Set::SIZE),
            Tag::Record => value.record_fields().max(1),
            Tag::Array if !self.cells.get(at) => self.heap.cells[at].data(),
            Tag::Cell => 1,
            _ if value.is_composite() => 3,
            Tag::Table | Tag::Entry if self.tables.set(at..at + 1) => {
                return push(&mut self.tables_to_scan, at, &mut self.starved);
            }
            Tag::Expression | Tag::Code => return self.mark_chunk(ChunkId(at as u32)),
            _ => return,
        };
        if self.cells.set(at..at + count) {
            push(&mut self.cells_to_scan, at..at + count, &mut self.starved);
        }
    }

    #[inline(always)]
    fn mark_text(&mut self, bytes: Range<usize>) {
        if bytes.len() > LONG {
            push(&mut self.long_strings, bytes, &mut self.starved);
        } else if !bytes.is_empty() {
            self.text.set(granules(bytes));
        }
    }

    fn mark_chunk(&mut self, mut id: ChunkId) {
        while id.index() >= self.heap.permanent_chunks && self.chunks.set(id.index()..id.index() + 1) {
            let Chunk::Statement(_, next) = self.heap.chunk(id) else { break };
            id = *next;
        }
    }

    fn finish(&mut self) {
        let heap = self.heap;
        loop {
            if let Some(mut cells) = self.cells_to_scan.pop() {
                // A large array is taken a piece at a time, which keeps the list short.
                if cells.len() > 256 {
                    self.cells_to_scan.push(cells.start + 256..cells.end);
                    cells.end = cells.start + 256;
                }
                heap.cells[cells].iter().for_each(|&value| self.mark(value));
            } else if let Some(table) = self.tables_to_scan.pop() {
                let table = &heap.tables[table];
                table.entries.as_flattened().iter().for_each(|&value| self.mark(value));
                self.mark(table.default);
            } else {
                break;
            }
        }
        self.long_strings.sort_unstable_by_key(|bytes| bytes.start);
        let mut marked = 0;
        for bytes in &self.long_strings {
            self.text.set(granules(bytes.start.max(marked)..bytes.end));
            marked = marked.max(bytes.end);
        }
    }
}

impl Heap {
    /// Whether enough has been allocated above the floor to be worth a collection.
    pub(crate) fn worth_collecting(&mut self) -> bool {
        self.due = false;
        self.allocated - self.floor.allocated >= self.allowance as u64 / 2
    }

    /// Gives the chunks that died.
    pub(super) fn collect(&mut self, roots: &mut Roots) -> Result<Vec<ChunkId>> {
        let floor = self.floor;
        let mut marker = Marker {
            heap: self,
            text: Marks::new(self.top / GRANULE + 1, floor.text.div_ceil(GRANULE))?,
            cells: Marks::new(self.cells.len(), floor.cells)?,
            tables: Marks::new(self.tables.len(), floor.tables)?,
            chunks: Marks::new(self.chunks.len(), 0)?,
            long_strings: Vec::new(),
            cells_to_scan: std::iter::once(0..floor.cells).collect(),
            tables_to_scan: (0..floor.tables).collect(),
            starved: false,
        };
        roots.values(|value| marker.mark(*value));
        roots.chunks(|id| marker.mark_chunk(id));
        let below_floor =
            (self.permanent_chunks..self.chunks.len()).filter(|&id| self.chunks[id].1 < floor.serial);
        below_floor.for_each(|id| marker.mark_chunk(ChunkId(id as u32)));
        marker.finish();
        let Marker { mut text, mut cells, mut tables, chunks, starved: false, .. } = marker else {
            return Err(Fault::Refusal.into());
        };

        self.tails.retain(|room| room.edge < room.limit && text.get((room.edge - 1) / GRANULE));
        self.heads.retain(|room| room.limit < room.edge && text.get(room.edge / GRANULE));
        for room in self.tails.iter().chain(&self.heads) {
            text.set(granules(room.edge.min(room.limit)..room.edge.max(room.limit)));
        }
        [&mut text, &mut cells, &mut tables].into_iter().for_each(Marks::sum_up);
        let forward_text = |at: usize| text.forward(at / GRANULE) * GRANULE + at % GRANULE;
        let forward = |value: &mut Value| {
            let at = value.data();
            *value = value.with_data(match value.tag() {
                Tag::Integer | Tag::Real => return,
                _ if value.is_null() => 0,
                _ if value.is_in_text() => forward_text(at),
                Tag::Record | Tag::Array | Tag::Cell => cells.forward(at),
                _ if value.is_composite() => cells.forward(at),
                Tag::Table | Tag::Entry => tables.forward(at),
                _ => return,
            });
        };

        self.top = text.compact(&mut self.text, GRANULE);
        for room in self.tails.iter_mut().chain(&mut self.heads) {
            *room = Room { edge: forward_text(room.edge), limit: forward_text(room.limit) };
        }
        let count = cells.compact(&mut self.cells, 1);
        self.cells.truncate(count);
        self.cells.iter_mut().for_each(forward);
        let mut indices = 0..;
        self.tables.retain(|_| indices.next().is_some_and(|index| tables.get(index)));
        for table in &mut self.tables {
            table.entries.as_flattened_mut().iter_mut().chain([&mut table.default]).for_each(forward);
        }
        let mut all_tables = std::mem::take(&mut self.tables);
        all_tables.iter_mut().for_each(|table| table.rehash_moved_keys(self));
        self.tables = all_tables;
        roots.values(forward);
        let dead = self.sweep_chunks(&chunks);
        self.settle(roots.bytes());
        Ok(dead)
    }

    fn sweep_chunks(&mut self, marks: &Marks) -> Vec<ChunkId> {
        let mut dead = Vec::new();
        for (index, (chunk, _)) in self.chunks.iter_mut().enumerate().skip(self.permanent_chunks) {
            if !marks.get(index) && !matches!(std::mem::replace(chunk, Chunk::Free), Chunk::Free) {
                dead.push(ChunkId(index as u32));
            }
        }
        self.free_chunks.extend(&dead);
        dead
    }

    /// Decides when to collect next, and returns memory that will not be needed before then.
    fn settle(&mut self, outside: usize) {
        let chunks = self.chunks[self.permanent_chunks..].iter().map(|(chunk, _)| chunk.bytes());
        let before = self.live + self.debt;
        self.live = outside
            + self.top
            + size_of_val(&self.cells[..])
            + self.tables.iter().map(|table| table.bytes()).sum::<usize>()
            + chunks.sum::<usize>()
            + self.kept;
        (self.debt, self.spared) = (0, self.floor.allocated);
        // If nearly everything survived, the data are growing, so the next collection is put off for longer.
        let is_growing = self.live > before / 8 * 7;
        self.allowance = (if is_growing { self.live.saturating_mul(2) } else { self.live / 2 })
            .max(self.live.min(8 * LEAST_ALLOWANCE))
            .max(LEAST_ALLOWANCE)
            .min(self.available() / 2)
            .max(self.live / 16);
        self.text_ready = self.top;
        self.cells_ready = self.cells.len();
        let spare = 4 * self.allowance.max(LEAST_ALLOWANCE);
        if self.text.len() > self.top + spare {
            self.text.truncate(self.top + OVERRUN);
            self.text.shrink_to_fit();
        }
        if self.text.len() < self.top + OVERRUN {
            self.text.resize(self.top + OVERRUN, 0);
        }
        self.cells.shrink_to(2 * self.cells.len() + spare / size_of::<Value>());
    }
}
