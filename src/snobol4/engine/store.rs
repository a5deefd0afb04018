//! Where compiled code lives. What `EVAL` and `CODE` compile is freed when its chunk dies.

use rustc_hash::FxHashMap;

use super::compile::{Checkpoint, FEW_TEMPORARIES};
use super::matcher::Site;
use super::op::{Instruction, List, Op, Slot};
use super::plan::{NO_PLAN, Plan};
use crate::snobol4::engine::{ChunkId, Runtime, Value, Watch};

/// A list whose stretches can be given back and used again.
pub(super) struct Pool<T> {
    pub items: Vec<T>,
    /// The starts of the free stretches of each size, which is a power of two.
    free: [Vec<u32>; 32],
}

impl<T: Copy> Pool<T> {
    fn new() -> Self {
        Self { items: Vec::new(), free: Default::default() }
    }

    fn class(length: usize) -> usize {
        length.next_power_of_two().trailing_zeros() as usize
    }

    /// `items` is not empty. A stretch that is never given back takes no more than its length.
    fn add(&mut self, items: &[T], permanent: bool) -> u32 {
        let class = Self::class(items.len());
        if let Some(start) = self.free[class].pop() {
            self.items[start as usize..][..items.len()].copy_from_slice(items);
            return start;
        }
        let start = self.items.len();
        self.items.extend_from_slice(items);
        if !permanent {
            self.items.resize(start + (1 << class), items[0]);
        }
        start as u32
    }

    fn remove(&mut self, start: u32, length: usize) {
        self.free[Self::class(length)].push(start);
    }
}

/// The indices of a list that were written since it was last reset, so that a reset costs no more
/// than those writes did. Nothing, once they are more than the list has: then all count.
struct Touched(Option<Vec<u32>>);

impl Touched {
    fn new() -> Self {
        Self(Some(Vec::new()))
    }

    fn add(&mut self, index: usize, length: usize) {
        match &mut self.0 {
            Some(indices) if indices.len() < length => indices.push(index as u32),
            _ => self.0 = None,
        }
    }

    fn reset<T>(&mut self, items: &mut [T], mut reset: impl FnMut(&mut T)) {
        match std::mem::replace(self, Self::new()).0 {
            Some(indices) => indices.into_iter().for_each(|index| reset(&mut items[index as usize])),
            None => items.iter_mut().for_each(reset),
        }
    }
}

/// Something that the code of a chunk holds.
#[derive(Clone, Copy)]
enum Holding {
    Code(u32, u32),
    List(List),
    Constant(Slot),
    Site(u32),
    Checkpoint(u32),
}

/// Where the code of a chunk begins. A statement has a body and two exits; an expression has code for
/// its value and code for its place. 0 says that there is none yet.
pub(super) type Entries = [u32; 3];

pub(super) struct Store {
    pub code: Pool<Instruction>,
    pub lists: Pool<Slot>,
    pub sites: Vec<Site>,
    pub plans: Vec<Plan>,
    /// Indexed by chunk.
    pub entries: Vec<Entries>,
    /// The temporaries, which all code shares, in rising order.
    pub temporaries: Vec<Slot>,
    /// Where a call copies the arguments that it would overwrite.
    pub spares: Vec<Slot>,
    pub null: Slot,
    /// For each chunk after the program's own. Code that has gone stale is here too, since it may be running.
    holdings: Vec<Vec<Holding>>,
    permanent_chunks: usize,
    free_slots: Vec<Slot>,
    free_sites: Vec<u32>,
    /// All plans that the call at each place has had. An old one may still be under way.
    plans_at: FxHashMap<u32, Vec<u32>>,
    free_plans: Vec<u32>,
    /// The chunks that have entries, and the operations that are linked or planned.
    compiled: Touched,
    linked: Touched,
    /// How often code has gone stale.
    pub generation: u64,
    /// The checkpoints, by their operations: those of good code, and those of stale code.
    open: FxHashMap<u32, Checkpoint>,
    pub closed: FxHashMap<u32, Checkpoint>,
}

/// Where a function returns to that was called from outside any code.
pub(super) const CALL_OUT: u32 = 0;

impl Store {
    pub(super) fn new(rt: &mut Runtime) -> Self {
        let permanent_chunks = rt.listing.block.statements.len();
        let mut store = Self {
            code: Pool::new(),
            lists: Pool::new(),
            sites: Vec::new(),
            plans: Vec::new(),
            spares: Vec::new(),
            plans_at: FxHashMap::default(),
            free_plans: Vec::new(),
            compiled: Touched::new(),
            linked: Touched::new(),
            generation: 0,
            open: FxHashMap::default(),
            closed: FxHashMap::default(),
            entries: vec![[0; 3]; permanent_chunks],
            temporaries: Vec::new(),
            null: new_slot(rt),
            holdings: Vec::new(),
            permanent_chunks,
            free_slots: Vec::new(),
            free_sites: Vec::new(),
        };
        (0..FEW_TEMPORARIES).for_each(|index| _ = store.temporary(rt, index));
        let (to, arguments) = (store.temporary(rt, 0), store.add_list(ChunkId(0), &[]));
        let call = Op::Call {
            as_place: false,
            to,
            function: store.null,
            arguments,
            live: 0,
            plan: NO_PLAN,
            has_run: false,
            moves: 0,
            code: 0,
        };
        let code = [(call, 2), (Op::Yield { from: to }, 0), (Op::YieldFailure, 0)];
        store.add_code(ChunkId(0), &code.map(|(op, fail)| Instruction::new(op, fail)));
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
    pub(super) fn list(&self, list: List) -> &[Slot] {
        let start = list.0 as usize;
        &self.lists.items[start + 1..][..self.lists.items[start].index()]
    }

    #[inline(always)]
    pub(super) fn entry(&self, chunk: ChunkId, which: usize) -> Option<u32> {
        self.entries.get(chunk.index()).map(|entries| entries[which]).filter(|&at| at != 0)
    }

    pub(super) fn entries_mut(&mut self, chunk: ChunkId) -> &mut Entries {
        self.entries.resize(self.entries.len().max(chunk.index() + 1), [0; 3]);
        self.compiled.add(chunk.index(), self.entries.len());
        &mut self.entries[chunk.index()]
    }

    fn hold(&mut self, chunk: ChunkId, holding: Holding) {
        if let Some(index) = chunk.index().checked_sub(self.permanent_chunks) {
            self.holdings.resize_with(self.holdings.len().max(index + 1), Vec::new);
            self.holdings[index].push(holding);
        }
    }

    pub(super) fn add_code(&mut self, chunk: ChunkId, code: &[Instruction]) -> u32 {
        let start = self.code.add(code, chunk.index() < self.permanent_chunks);
        self.hold(chunk, Holding::Code(start, code.len() as u32));
        start
    }

    pub(super) fn add_list(&mut self, chunk: ChunkId, slots: &[Slot]) -> List {
        let list = List(
            self.lists
                .add(&[&[Slot::nth(slots.len())], slots].concat(), chunk.index() < self.permanent_chunks),
        );
        self.hold(chunk, Holding::List(list));
        list
    }

    pub(super) fn add_constant(&mut self, rt: &mut Runtime, chunk: ChunkId, value: Value) -> Slot {
        if value.is_null() {
            return self.null;
        }
        let slot = self.free_slots.pop().unwrap_or_else(|| new_slot(rt));
        rt.values[slot.index()] = value;
        self.hold(chunk, Holding::Constant(slot));
        slot
    }

    pub(super) fn add_site(&mut self, chunk: ChunkId, site: Site) -> u32 {
        let index = insert(&mut self.sites, &mut self.free_sites, site);
        self.hold(chunk, Holding::Site(index));
        index
    }

    pub(super) fn add_checkpoint(&mut self, chunk: ChunkId, pc: u32, checkpoint: Checkpoint) {
        self.open.entry(pc).or_insert(checkpoint);
        self.hold(chunk, Holding::Checkpoint(pc));
    }

    pub(super) fn add_plan(&mut self, pc: usize, plan: Plan) -> u32 {
        let index = insert(&mut self.plans, &mut self.free_plans, plan);
        self.plans_at.entry(pc as u32).or_default().push(index);
        index
    }

    pub(super) fn free(&mut self, rt: &mut Runtime, chunk: ChunkId) {
        *self.entries_mut(chunk) = [0; 3];
        let Some(holdings) = self.holdings.get_mut(chunk.index() - self.permanent_chunks) else { return };
        for holding in holdings.drain(..) {
            match holding {
                Holding::Code(start, length) => {
                    let calls = (start..start + length)
                        .filter(|&pc| matches!(self.code.items[pc as usize].op, Op::Call { .. }));
                    self.free_plans.extend(calls.filter_map(|pc| self.plans_at.remove(&pc)).flatten());
                    self.code.remove(start, length as usize);
                }
                Holding::List(List(start)) => {
                    self.lists.remove(start, self.lists.items[start as usize].index() + 1)
                }
                Holding::Site(index) => self.free_sites.push(index),
                Holding::Checkpoint(pc) => drop(self.open.remove(&pc).or_else(|| self.closed.remove(&pc))),
                Holding::Constant(slot) => {
                    rt.values[slot.index()] = Value::NULL;
                    self.free_slots.push(slot);
                }
            }
        }
    }

    /// Has every chunk compiled again when it is next reached, and the rest of each that is under way.
    pub(super) fn invalidate(&mut self) {
        self.generation += 1;
        self.compiled.reset(&mut self.entries, |entries| *entries = [0; 3]);
        self.unlink();
        for (pc, checkpoint) in std::mem::take(&mut self.open) {
            self.code.items[pc as usize].close();
            self.closed.insert(pc, checkpoint);
        }
    }

    /// Puts an exit that knows where it leads, or a call with a plan, in the place of the operation at `pc`.
    pub(super) fn link(&mut self, pc: usize, op: Op) {
        self.linked.add(pc, self.code.items.len());
        self.code.items[pc] = Instruction::new(op, self.code.items[pc].fail);
    }

    /// Makes every exit and every call look up again where it leads.
    pub(super) fn unlink(&mut self) {
        self.linked.reset(&mut self.code.items, |instruction| match &mut instruction.op {
            Op::Enter { failed, .. } | Op::Return { failed, .. } => {
                *instruction = Instruction::new(Op::Exit { failed: *failed }, 0)
            }
            Op::Call { plan, .. } => *plan = NO_PLAN,
            _ => {}
        });
    }
}

fn new_slot(rt: &mut Runtime) -> Slot {
    let name = rt.names.unlisted(b"");
    rt.cover_names();
    rt.watches[name.index()] = Watch::default();
    name.into()
}

fn insert<T>(items: &mut Vec<T>, free: &mut Vec<u32>, item: T) -> u32 {
    let index = free.pop().unwrap_or(items.len() as u32);
    match items.get_mut(index as usize) {
        Some(free) => *free = item,
        None => items.push(item),
    }
    index
}

#[cfg(test)]
mod tests {
    use super::Touched;

    #[test]
    fn a_reset_reaches_all_that_was_touched_however_often() {
        for (touched, expected) in [(&[2, 0][..], [0, 1, 0]), (&[0, 0, 0, 2], [0, 0, 0])] {
            let (mut items, mut record) = ([1; 3], Touched::new());
            touched.iter().for_each(|&index| record.add(index, items.len()));
            record.reset(&mut items, |item| *item = 0);
            assert_eq!(items, expected);
        }
    }
}
