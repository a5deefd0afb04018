//! Frees compiled code, with its constants, patterns, deoptimisation points and call-site caches.
//!
//! The code of a chunk is freed when the chunk dies. Code that has been invalidated cannot be freed at once, because a
//! statement may be in the middle of it. It is *retired*: no entry leads to it, it counts against the memory limit,
//! and the first collection that finds it idle frees it.
//!
//! The first code of the program's own statements is permanent. Its size is bounded by that of the program, so it is
//! neither tracked nor counted.

use fixedbitset::FixedBitSet;

use super::Store;
use crate::snobol4::engine::op::{Op, Slot};
use crate::snobol4::engine::{ChunkId, Runtime, Value};

/// Something that the compiler has allocated in the store.
#[derive(Clone, Copy)]
pub(super) enum Part {
    /// A block of instructions. `serial` comes from [`crate::snobol4::engine::Heap::next_serial`].
    Code { start: u32, length: u32, serial: u64 },
    /// A list of operands.
    List(u32),
    /// The slot of a constant.
    Constant(Slot),
    /// The inline cache of a match.
    Site(u32),
    /// A deoptimisation point, by its address.
    DeoptPoint(u32),
}

/// The parts of one chunk's code, which are freed together.
#[derive(Default)]
pub(in crate::snobol4::engine) struct Parts {
    all: Vec<Part>,
    bytes: usize,
}

impl Store {
    pub(super) fn is_permanent(&self, chunk: ChunkId) -> bool {
        self.generation == 0 && chunk.index() < self.permanent_chunks
    }

    fn parts_mut(&mut self, chunk: ChunkId) -> &mut Parts {
        self.parts.resize_with(self.parts.len().max(chunk.index() + 1), Parts::default);
        &mut self.parts[chunk.index()]
    }

    /// Records that the code of `chunk` has a new `part`, of so many `bytes`.
    pub(super) fn track(&mut self, chunk: ChunkId, part: Part, bytes: usize) {
        if self.is_permanent(chunk) {
            return;
        }
        let (parts, bytes) = (self.parts_mut(chunk), bytes + size_of::<Part>());
        let is_first = parts.all.is_empty();
        parts.all.push(part);
        parts.bytes += bytes;
        if is_first {
            self.tracked.add(chunk.index(), self.parts.len());
        }
        // Until code is first invalidated, the heap's estimate for each chunk covers its code.
        if self.generation > 0 {
            self.uncharged += bytes;
        }
    }

    /// The memory of retired code and of call-site caches.
    pub(in crate::snobol4::engine) fn bytes(&self) -> usize {
        self.cache_bytes + self.retired.iter().map(|parts| size_of::<Parts>() + parts.bytes).sum::<usize>()
    }

    pub(super) fn retire_all(&mut self) {
        self.tracked.reset(self.parts.len(), |chunk| {
            if !self.parts[chunk].all.is_empty() {
                self.retired.push(std::mem::take(&mut self.parts[chunk]));
            }
        });
    }

    /// Call it before compiling code that no entry will lead to, and pass the result to [`Self::retire_new`] afterwards.
    pub(in crate::snobol4::engine) fn set_aside(&mut self, chunk: ChunkId) -> Parts {
        std::mem::take(self.parts_mut(chunk))
    }

    /// Retires the code that was compiled for `chunk` since its `earlier` code was set aside.
    pub(in crate::snobol4::engine) fn retire_new(&mut self, chunk: ChunkId, earlier: Parts) {
        let new = std::mem::replace(self.parts_mut(chunk), earlier);
        self.retired.push(new);
    }

    /// Frees the retired code that is not running. `pc` is the operation that the innermost run of the engine is at.
    ///
    /// The outer runs keep their program counters on the native stack, where they cannot be found. But each raised the
    /// heap's floor, so their code is older than that.
    pub(in crate::snobol4::engine) fn free_retired(&mut self, rt: &mut Runtime, pc: usize) {
        if self.retired.is_empty() {
            return;
        }
        let mut running = FixedBitSet::with_capacity(self.code.len());
        running.extend(rt.calls.frames.iter().map(|call| call.resume as usize).chain([pc]));
        let floor = rt.heap.floor.serial;
        let may_be_running = |part: &Part| {
            matches!(*part, Part::Code { start, length, serial }
                if serial < floor || running.contains_any_in_range(start as usize..(start + length) as usize))
        };
        let mut retired = std::mem::take(&mut self.retired);
        for parts in retired.extract_if(.., |parts| !parts.all.iter().any(may_be_running)) {
            parts.all.into_iter().for_each(|part| self.free_part(rt, part));
        }
        self.retired = retired;
        // A deoptimisation point may remember code that has just been freed.
        self.generation += 1;
    }

    /// Frees the code of a chunk that has died.
    pub(in crate::snobol4::engine) fn free(&mut self, rt: &mut Runtime, chunk: ChunkId) {
        *self.entries_mut(chunk) = [0; 3];
        let mut all = self.set_aside(chunk).all;
        all.drain(..).for_each(|part| self.free_part(rt, part));
        // The next chunk with this id reuses the allocation.
        self.parts[chunk.index()].all = all;
    }

    #[inline]
    fn free_part(&mut self, rt: &mut Runtime, part: Part) {
        match part {
            Part::Code { start, length, .. } => {
                for pc in start..start + length {
                    if let Op::Call { .. } = self.code[pc as usize].op {
                        self.free_caches_at(pc);
                    }
                }
                self.code.remove(start, length as usize);
            }
            Part::List(index) => {
                self.lists[index as usize] = Box::new([]);
                self.free_lists.push(index);
            }
            Part::Site(index) => self.free_sites.push(index),
            Part::DeoptPoint(pc) => {
                drop(self.valid_points.remove(&pc).or_else(|| self.stale_points.remove(&pc)))
            }
            Part::Constant(slot) => {
                rt.values[slot.index()] = Value::NULL;
                self.free_slots.push(slot);
            }
        }
    }

    fn free_caches_at(&mut self, pc: u32) {
        for index in self.caches_at.remove(&pc).into_iter().flatten() {
            self.cache_bytes -= self.call_caches[index as usize].bytes();
            self.free_caches.push(index);
        }
    }
}
