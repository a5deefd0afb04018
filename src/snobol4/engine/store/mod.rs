//! Where compiled code lives, and how it is linked and invalidated. `reclaim` frees it.

mod code;
mod reclaim;
mod touched;

use rustc_hash::FxHashMap;

use super::call_cache::{CallCache, NO_CACHE};
use super::compile::{BODY, DeoptPoint, FEW_TEMPORARIES};
use super::handlers;
use super::matcher::Site;
use super::op::{Op, Slot, SlotList};
use crate::snobol4::engine::{ChunkId, Runtime, Value, Watch};
use code::Code;
pub(super) use code::{Address, Instruction};
use reclaim::{Part, Parts};
use touched::Touched;

/// The entry points of a chunk. A statement has a body and two gotos; an expression has code for its value and code for
/// its place. 0 means that the code has not been compiled.
pub(super) type Entries = [u32; 3];

pub(super) struct Store {
    pub code: Code,
    lists: Vec<Box<[Slot]>>,
    pub sites: Vec<Site>,
    pub call_caches: Vec<CallCache>,
    /// Indexed by chunk.
    pub entries: Vec<Entries>,
    /// The temporaries, which all code shares, in rising order.
    pub temporaries: Vec<Slot>,
    /// Slots in which a call keeps an argument that it would otherwise overwrite before reading.
    pub spares: Vec<Slot>,
    pub null: Slot,
    /// Indexed by chunk: the parts of its valid code, unless that is permanent.
    parts: Vec<Parts>,
    /// Code that no entry leads to, but that may still be running.
    retired: Vec<Parts>,
    /// The bytes of new code that the heap has yet to be charged for.
    pub uncharged: usize,
    permanent_chunks: usize,
    free_slots: Vec<Slot>,
    free_lists: Vec<u32>,
    free_sites: Vec<u32>,
    /// All caches of each call site. They live as long as its code, since an active call may be using any of them.
    caches_at: FxHashMap<u32, Vec<u32>>,
    free_caches: Vec<u32>,
    cache_bytes: usize,
    /// The chunks that have entries, those that have parts, and the operations that are linked or have a cache.
    compiled: Touched,
    tracked: Touched,
    linked: Touched,
    /// It is 0 until code is first invalidated, and then rises whenever code is invalidated or swept.
    pub generation: u64,
    /// The deoptimisation points of valid code and of invalidated code, by address.
    valid_points: FxHashMap<u32, DeoptPoint>,
    pub stale_points: FxHashMap<u32, DeoptPoint>,
}

/// The address of the `Call` that is used when the engine itself calls a function, as for a trace.
pub(super) const CALL_OUT: u32 = 0;

impl Store {
    pub(super) fn new(rt: &mut Runtime) -> Self {
        let permanent_chunks = rt.listing.block.statements.len();
        let mut store = Self {
            code: Code::new(),
            lists: Vec::new(),
            sites: Vec::new(),
            call_caches: Vec::new(),
            spares: Vec::new(),
            caches_at: FxHashMap::default(),
            free_caches: Vec::new(),
            cache_bytes: 0,
            compiled: Touched::new(),
            tracked: Touched::new(),
            linked: Touched::new(),
            generation: 0,
            valid_points: FxHashMap::default(),
            stale_points: FxHashMap::default(),
            entries: vec![[0; 3]; permanent_chunks],
            temporaries: Vec::new(),
            null: new_slot(rt),
            parts: Vec::new(),
            retired: Vec::new(),
            uncharged: 0,
            permanent_chunks,
            free_slots: Vec::new(),
            free_lists: Vec::new(),
            free_sites: Vec::new(),
        };
        (0..FEW_TEMPORARIES).for_each(|index| _ = store.temporary(rt, index));
        let (to, arguments) = (store.temporary(rt, 0), store.add_list(ChunkId(0), Box::new([])));
        let call = Op::call(false, to, store.null, arguments, 0);
        let code = [(call, 2), (Op::Yield { from: to }, 0), (Op::YieldFailure, 0)];
        store.add_code(rt, ChunkId(0), &code.map(|(op, fail)| Instruction::new(op, fail)));
        store
    }

    pub(super) fn temporary(&mut self, rt: &mut Runtime, index: usize) -> Slot {
        if index == self.temporaries.len() {
            self.temporaries.push(new_slot(rt));
        }
        self.temporaries[index]
    }

    pub(super) fn spare(&mut self, rt: &mut Runtime, index: usize) -> Slot {
        if index == self.spares.len() {
            self.spares.push(new_slot(rt));
        }
        self.spares[index]
    }

    #[inline(always)]
    pub(super) fn list(&self, list: SlotList) -> &[Slot] {
        &self.lists[list.0 as usize]
    }

    #[inline(always)]
    pub(super) fn entry(&self, chunk: ChunkId, which: usize) -> Option<u32> {
        self.entries.get(chunk.index()).map(|entries| entries[which]).filter(|&at| at != 0)
    }

    /// Where the body of a statement begins, if it has been compiled.
    #[inline(always)]
    pub(super) fn body(&self, statement: ChunkId) -> Option<Address> {
        self.code.address(self.entry(statement, BODY)? as usize)
    }

    pub(super) fn entries_mut(&mut self, chunk: ChunkId) -> &mut Entries {
        self.entries.resize(self.entries.len().max(chunk.index() + 1), [0; 3]);
        self.compiled.add(chunk.index(), self.entries.len());
        &mut self.entries[chunk.index()]
    }

    pub(super) fn add_code(&mut self, rt: &mut Runtime, chunk: ChunkId, code: &[Instruction]) -> u32 {
        let start = self.code.add(code, self.is_permanent(chunk));
        let part = Part::Code { start, length: code.len() as u32, serial: rt.heap.next_serial() };
        self.track(chunk, part, code.len().next_power_of_two() * size_of::<Instruction>());
        start
    }

    pub(super) fn add_list(&mut self, chunk: ChunkId, slots: Box<[Slot]>) -> SlotList {
        let bytes = size_of_val(&*slots);
        let index = insert(&mut self.lists, &mut self.free_lists, slots);
        self.track(chunk, Part::List(index), bytes);
        SlotList(index)
    }

    pub(super) fn add_constant(&mut self, rt: &mut Runtime, chunk: ChunkId, value: Value) -> Slot {
        if value.is_null() {
            return self.null;
        }
        let slot = self.free_slots.pop().unwrap_or_else(|| new_slot(rt));
        rt.values[slot.index()] = value;
        // The heap counts the slot itself, as a name.
        self.track(chunk, Part::Constant(slot), 0);
        slot
    }

    pub(super) fn add_site(&mut self, chunk: ChunkId, site: Site) -> u32 {
        let bytes = site.bytes();
        let index = insert(&mut self.sites, &mut self.free_sites, site);
        self.track(chunk, Part::Site(index), bytes);
        index
    }

    pub(super) fn add_deopt_point(&mut self, chunk: ChunkId, pc: u32, deopt: DeoptPoint, note_bytes: usize) {
        // A hash table is about half full.
        self.track(chunk, Part::DeoptPoint(pc), 2 * size_of::<DeoptPoint>() + note_bytes);
        self.valid_points.entry(pc).or_insert(deopt);
    }

    /// The indices of the caches of the call at `pc`.
    pub(super) fn caches_at(&self, pc: usize) -> &[u32] {
        self.caches_at.get(&(pc as u32)).map_or(&[], |caches| caches)
    }

    pub(super) fn add_cache(&mut self, rt: &mut Runtime, pc: usize, cache: CallCache) -> u32 {
        rt.heap.note(cache.bytes());
        self.cache_bytes += cache.bytes();
        let index = insert(&mut self.call_caches, &mut self.free_caches, cache);
        self.caches_at.entry(pc as u32).or_default().push(index);
        index
    }

    /// Invalidates all code. A chunk is compiled again when it is next reached, and a running one at its next
    /// deoptimisation point.
    pub(super) fn invalidate(&mut self) {
        self.generation += 1;
        self.compiled.reset(self.entries.len(), |chunk| self.entries[chunk] = [0; 3]);
        self.retire_all();
        self.unlink();
        for (pc, deopt) in std::mem::take(&mut self.valid_points) {
            self.code.set_handler(pc as usize, handlers::deoptimise);
            self.stale_points.insert(pc, deopt);
        }
    }

    /// Replaces the operation at `pc` with a linked exit or a cached call.
    pub(super) fn link(&mut self, pc: usize, op: Op) {
        self.linked.add(pc, self.code.len());
        self.code.set_op(pc, op);
    }

    /// Makes every exit and every call look up its target again.
    pub(super) fn unlink(&mut self) {
        self.linked.reset(self.code.len(), |pc| match *self.code.op_mut(pc) {
            Op::Enter { failed, .. } | Op::Return { failed, .. } => self.code.set_op(pc, Op::Exit { failed }),
            Op::Call { ref mut cache, .. } => *cache = NO_CACHE,
            _ => {}
        });
    }
}

fn new_slot(rt: &mut Runtime) -> Slot {
    let name = rt.names.unlisted(b"");
    rt.cover_names();
    rt.watches[name.index()] = Watch::default();
    rt.values.slot(name)
}

fn insert<T>(items: &mut Vec<T>, free: &mut Vec<u32>, item: T) -> u32 {
    let index = free.pop().unwrap_or(items.len() as u32);
    match items.get_mut(index as usize) {
        Some(free) => *free = item,
        None => items.push(item),
    }
    index
}
