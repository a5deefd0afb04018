//! The heap: one space for text, one for cells, one for tables and one for code.
//!
//! Allocation bumps a pointer and never collects. It only sets `due`: the collector runs when the next statement begins,
//! or when a match next takes its slow path.

use std::sync::Arc;

use crate::snobol4::catalog::MAX_STRING;
use crate::snobol4::dialect::Dialect;
use crate::snobol4::engine::values::table::Table;
use crate::snobol4::engine::values::text::Room;
use crate::snobol4::engine::{Fault, Result, Tag, Value};
use crate::snobol4::syntax::{Expr, Statement};
use crate::text::memory;

/// Short strings are copied in whole blocks, so this many bytes after the top are always there.
pub(crate) const OVERRUN: usize = 32;
/// Memory is accounted for in steps of at least this size.
const STEP: usize = 16 << 10;
/// What may be allocated between collections, at least. It fits in a processor's cache.
pub(crate) const LEAST_ALLOWANCE: usize = 512 << 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ChunkId(pub u32);

impl ChunkId {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A piece of program. Unlike other objects, it never moves.
#[derive(Clone, Debug)]
pub(crate) enum Chunk {
    Free,
    /// With the statement after it.
    Statement(Arc<Statement>, ChunkId),
    /// The operand of `*`, alone in its list.
    Expression(Arc<[Expr]>),
}

/// The estimated least cost of a chunk, and the cost of each node of its tree, including compiled code.
const CHUNK_BYTES: usize = 512;
const NODE_BYTES: usize = 64;

impl Chunk {
    /// The estimated size. If several chunks share a tree, each is charged its share.
    pub(crate) fn bytes(&self) -> usize {
        let mut bytes = 0;
        let count = &mut |expr: &Expr| {
            bytes += NODE_BYTES + if let Expr::String(text) = expr { text.len() } else { 0 }
        };
        match self {
            Self::Free => return 0,
            Self::Statement(statement, _) => statement.walk(count),
            Self::Expression(operand) => {
                operand[0].walk(count);
                bytes /= Arc::strong_count(operand);
            }
        }
        bytes.max(CHUNK_BYTES)
    }
}

/// The top of each space at some moment. Objects below the current floor are neither moved nor freed, so Rust code that
/// holds values in local variables raises the floor before it runs statements.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HeapFloor {
    pub(crate) text: usize,
    pub(crate) cells: usize,
    pub(crate) tables: usize,
    /// The serial number of the next chunk or piece of compiled code.
    pub(crate) serial: u64,
    pub(crate) allocated: u64,
}

#[derive(Default)]
pub(crate) struct Heap {
    pub text: Vec<u8>,
    pub(crate) top: usize,
    /// Text may grow to here without accounting.
    pub(crate) text_ready: usize,
    pub(crate) tails: Vec<Room>,
    pub(crate) heads: Vec<Room>,
    pub cells: Vec<Value>,
    pub(crate) cells_ready: usize,
    pub(crate) tables: Vec<Table>,
    /// Each with its serial number.
    pub(crate) chunks: Vec<(Chunk, u64)>,
    pub(crate) free_chunks: Vec<ChunkId>,
    serial: u64,
    /// The statements of the program itself, which come first and never die.
    pub(crate) permanent_chunks: usize,
    pub(crate) floor: HeapFloor,
    /// Bytes allocated since the start, and since the last collection.
    pub(crate) allocated: u64,
    pub(crate) debt: usize,
    /// How much had been allocated below the floor of the last collection.
    pub(crate) spared: u64,
    pub(crate) allowance: usize,
    /// Bytes in use after the last collection.
    pub(crate) live: usize,
    /// The part of `live` that is outside the heap and is never freed.
    pub(crate) kept: usize,
    pub(crate) limit: usize,
    /// `&MAXLNGTH`.
    pub max_length: usize,
    pub(crate) dialect: Dialect,
    /// How many serial numbers [`Self::distinct`] has given to patterns.
    pub(crate) stamps: usize,
    /// A collection is wanted.
    pub due: bool,
}

impl Heap {
    pub(crate) fn new(limit: usize, program: &[Arc<Statement>]) -> Self {
        let chunk = |(statement, next): (&Arc<Statement>, u32)| {
            (Chunk::Statement(statement.clone(), ChunkId(next)), 0)
        };
        Self {
            text: (0..=255).chain([0; OVERRUN]).collect(),
            top: 256,
            text_ready: 256,
            chunks: program.iter().zip(1..).map(chunk).collect(),
            permanent_chunks: program.len(),
            floor: HeapFloor { text: 256, ..HeapFloor::default() },
            allowance: LEAST_ALLOWANCE.min(limit / 2),
            limit,
            max_length: MAX_STRING,
            ..Self::default()
        }
    }

    /// Accounts for memory that is about to be taken.
    #[inline]
    pub(crate) fn charge(&mut self, bytes: usize) -> Result<()> {
        let fits = bytes < self.available();
        if fits {
            self.debt += bytes;
            self.allocated += bytes as u64;
        }
        self.due |= self.debt > self.allowance;
        if fits { Ok(()) } else { Err(Fault::Storage.into()) }
    }

    /// Accounts for memory that has been taken. If that was too much, the next charge fails.
    pub(crate) fn note(&mut self, bytes: usize) {
        self.debt += bytes;
    }

    /// Accounts for memory that is about to be taken for the rest of the run.
    pub(crate) fn charge_for_good(&mut self, bytes: usize) -> Result<()> {
        self.charge(bytes).map(|()| self.kept += bytes)
    }

    /// About all that the run holds, with the program and its code.
    pub(crate) fn used(&self) -> usize {
        self.live + self.debt + self.permanent_chunks * CHUNK_BYTES
    }

    pub(crate) fn available(&self) -> usize {
        self.limit.saturating_sub(self.live + self.debt)
    }

    /// Makes room for `more` items in a stack or a list that grows with the program's data.
    #[inline(always)]
    pub(crate) fn reserve<T>(&mut self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if items.capacity() - items.len() < more { self.enlarge(items, more) } else { Ok(()) }
    }

    #[cold]
    fn enlarge<T>(&mut self, items: &mut Vec<T>, more: usize) -> Result<()> {
        let more = more.max(items.len() / 2).max(4);
        self.charge(more.saturating_mul(size_of::<T>()))?;
        ask(|| items.try_reserve_exact(more))
    }

    #[inline]
    pub(crate) fn tops(&self) -> HeapFloor {
        HeapFloor {
            text: self.top,
            cells: self.cells.len(),
            tables: self.tables.len(),
            serial: self.serial,
            allocated: self.allocated,
        }
    }

    /// Raises the floor, and gives the old one for [`Self::lower_floor`].
    #[inline]
    pub(crate) fn raise_floor(&mut self) -> HeapFloor {
        let tops = self.tops();
        std::mem::replace(&mut self.floor, tops)
    }

    #[inline]
    pub(crate) fn lower_floor(&mut self, floor: HeapFloor) {
        self.floor = floor;
        // Objects that the last collection kept only because of the floor may be garbage now.
        self.due |= self.debt > self.allowance || floor.allocated < self.spared;
    }

    /// Ensures that `length` bytes fit above the top of the text.
    #[inline(always)]
    pub(crate) fn make_room(&mut self, length: usize) -> Result<()> {
        if length > self.text_ready - self.top { self.grow_text(length) } else { Ok(()) }
    }

    #[cold]
    fn grow_text(&mut self, length: usize) -> Result<()> {
        let more = (length - (self.text_ready - self.top)).max(STEP);
        self.charge(more)?;
        let size = self.text_ready + more + OVERRUN;
        if let Some(missing) = size.checked_sub(self.text.len()) {
            reserve_generously(&mut self.text, missing)?;
            self.text.resize(size, 0);
        }
        self.text_ready += more;
        Ok(())
    }

    /// Ensures that `count` cells can be pushed, and gives the index of the first.
    #[inline(always)]
    pub(crate) fn make_cells(&mut self, count: usize) -> Result<usize> {
        if count > self.cells_ready - self.cells.len() {
            self.grow_cells(count)?;
        }
        Ok(self.cells.len())
    }

    #[cold]
    fn grow_cells(&mut self, count: usize) -> Result<()> {
        let more = count.max(STEP / size_of::<Value>());
        self.charge(more.saturating_mul(size_of::<Value>()))?;
        reserve_generously(&mut self.cells, more)?;
        self.cells_ready = self.cells.len() + more;
        Ok(())
    }

    pub(crate) fn chunk(&self, id: ChunkId) -> &Chunk {
        &self.chunks[id.index()].0
    }

    /// A statement and the one after it.
    pub(crate) fn statement(&self, id: ChunkId) -> (&Arc<Statement>, ChunkId) {
        match self.chunk(id) {
            Chunk::Statement(statement, next) => (statement, *next),
            _ => unreachable!("only statements are gone to"),
        }
    }

    /// The operand of an unevaluated expression, alone in its list.
    pub(crate) fn operand(&self, expression: Value) -> &Arc<[Expr]> {
        match self.chunk(ChunkId(expression.data() as u32)) {
            Chunk::Expression(operand) => operand,
            _ => unreachable!("an expression keeps its chunk alive"),
        }
    }

    pub(crate) fn expression(&mut self, operand: Arc<[Expr]>) -> Result<Value> {
        Ok(Value::new(Tag::Expression, 0, self.add_chunk(Chunk::Expression(operand))?.index()))
    }

    /// Chunks and compiled code never move, so a serial number tells whether they lie below a floor.
    pub(crate) fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial - 1
    }

    pub(crate) fn add_chunk(&mut self, chunk: Chunk) -> Result<ChunkId> {
        self.charge(CHUNK_BYTES)?;
        let entry = (chunk, self.next_serial());
        if let Some(id) = self.free_chunks.pop() {
            self.chunks[id.index()] = entry;
            return Ok(id);
        }
        reserve_generously(&mut self.chunks, 1)?;
        self.chunks.push(entry);
        Ok(ChunkId(self.chunks.len() as u32 - 1))
    }
}

/// Doubles the capacity if the system allows, else takes just what is needed.
pub(crate) fn reserve_generously<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    ask(|| items.try_reserve(more).or_else(|_| items.try_reserve_exact(more)))
}

/// Runs an allocation such as `try_reserve`, and turns a refusal into an error.
#[inline]
pub(crate) fn ask<E>(request: impl FnOnce() -> std::result::Result<(), E>) -> Result<()> {
    if memory::granted(request) { Ok(()) } else { Err(Fault::Refusal.into()) }
}
