//! The call-site cache: the fast path for calling a defined function and returning from it.
//!
//! A call site gets a cache when it runs for the second time. The cache lists the slots to save, each with the slot that
//! its new value comes from, in an order that never overwrites a value before it has been read.

use super::op::{Op, Slot};
use super::runtime::functions::Definition;
use super::store::Address;
use super::{Call, ChunkId, Engine, Function, Keyword, Label, MAX_DEPTH, Return, Runtime, Trust};

/// The index that means "no cache".
pub(super) const NO_CACHE: u32 = u32::MAX;
/// A call site has a cache for each definition of its function that it has called, up to this many.
const MAX_CACHES: usize = 8;
/// A call that saves more slots than this gets no cache, since ordering the moves takes at least quadratic time.
const MAX_MOVES: usize = 128;

/// Up to this many moves are unrolled.
const FEW_MOVES: usize = 8;

/// Its size is a power of two, so that indexing needs only a shift.
#[repr(align(128))]
pub(super) struct CallCache {
    definition: u32,
    /// The function's first statement.
    statement: ChunkId,
    /// The `Call` instruction, and where execution continues after its success and after its failure.
    call: u32,
    next: Address,
    otherwise: Address,
    /// Pairs `(to, from)`. No slot is the target of two.
    moves: Box<[(Slot, Slot)]>,
    /// A copy of the first few moves, which saves following a pointer.
    first_moves: [(Slot, Slot); FEW_MOVES],
    /// Where the function leaves its value, and where the call wants it.
    result: Slot,
    to: Slot,
    /// The kind of return that this call expects: of a value or of a place.
    wanted: Return,
}

impl CallCache {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.moves)
    }

    #[inline(always)]
    pub(super) fn holds(&self, rt: &Runtime, function: Slot) -> bool {
        matches!(rt.functions.get(function.index()), Some(&Function::Defined(definition)) if definition == self.definition)
    }

    #[inline(always)]
    pub(super) fn moves(&self) -> &[(Slot, Slot)] {
        &self.moves
    }

    /// The moves, if there are at most [`FEW_MOVES`].
    #[inline(always)]
    pub(super) fn few_moves(&self) -> Option<&[(Slot, Slot)]> {
        self.first_moves.get(..self.moves.len())
    }

    /// The moves, when the caller knows that there are `COUNT`.
    #[inline(always)]
    pub(super) fn counted_moves<const COUNT: usize>(&self) -> &[(Slot, Slot)] {
        debug_assert_eq!(COUNT, self.moves.len());
        &self.first_moves[..COUNT]
    }

    /// Makes the call and begins the function's first statement, or gives `None` and changes nothing. `index` and `moves`
    /// are those of this cache.
    #[inline(always)]
    pub(super) fn call(&self, rt: &mut Runtime, index: u32, moves: &[(Slot, Slot)]) -> Option<()> {
        let depth = rt.calls.depth();
        let has_room = rt.calls.saved.len() + moves.len() <= rt.calls.saved.capacity()
            && depth < MAX_DEPTH
            && depth != rt.calls.frames.capacity();
        if !has_room || !rt.may_begin_quickly() {
            return None;
        }
        let caller = rt.position.current;
        rt.calls.frames.push(Call { definition: self.definition, caller, resume: self.call, cache: index });
        rt.begin_with_fuel(self.statement);
        rt.values.save(&mut rt.calls.saved, moves);
        Some(())
    }

    /// Returns from the innermost call, which used this cache, or gives `None` and changes nothing. It does no tracing.
    #[inline(always)]
    pub(super) fn leave(
        &self,
        rt: &mut Runtime,
        kind: Return,
        failed: bool,
        moves: &[(Slot, Slot)],
    ) -> Option<Address> {
        let is_wanted =
            kind == self.wanted && (kind == Return::Value || rt.values.peek(self.result).is_name());
        let is_plain = kind == Return::Failure || is_wanted && !rt.watches.get(self.to.index())?.on_write();
        let depth =
            rt.calls.depth().checked_sub(1).filter(|_| is_plain && rt.calls.saved.len() >= moves.len())?;
        let caller = rt.calls.frames[depth].caller;
        rt.calls.frames.truncate(depth);
        (rt.position.current, rt.position.previous, rt.calls.returned) = (caller, Some(caller), Some(kind));
        rt.keywords[Keyword::StFCount] += i64::from(failed);
        if kind == Return::Failure {
            rt.values.restore(&mut rt.calls.saved, moves);
            return Some(self.otherwise);
        }
        let result = rt.values.at(self.result);
        rt.values.restore(&mut rt.calls.saved, moves);
        rt.values.set(self.to, result);
        Some(self.next)
    }
}

impl Engine<'_> {
    /// Whether exits and calls may be linked to where they lead.
    pub(super) fn may_link(&self) -> bool {
        !self.rt.assumptions.has_waited
            && !self.rt.traces.any
            && !self.rt.traces.everything
            && self.rt.keywords[Keyword::FTrace] <= 0
    }

    /// Gives the call at `pc` a cache, if the function's entry point can be assumed not to change.
    pub(super) fn cache_call(&mut self, pc: usize) -> Option<()> {
        let Op::Call { as_place, to, function, arguments, live, .. } = self.store.code[pc].op else {
            return None;
        };
        let Function::Defined(definition) = self.rt.functions[function.index()] else { return None };
        let Definition { entry, ref variables, .. } = self.rt.defined.functions[definition];
        let Label::Statement(statement) = self.rt.labels[entry.index()] else { return None };
        let code = self.store.body(statement)?;
        (live as usize + variables.len() <= MAX_MOVES).then_some(())?;
        (self.may_link() && Trust::rely(&mut self.labels, entry)).then_some(())?;

        // A program may unlink its calls any number of times, such as by setting `&FTRACE`, so caches are reused.
        let known = self.store.caches_at(pc);
        let fits = |cache: &CallCache| (cache.definition, cache.statement) == (definition, statement);
        let cache = match known.iter().find(|&&cache| fits(&self.store.call_caches[cache as usize])) {
            Some(&cache) => cache,
            None if known.len() == MAX_CACHES => return None,
            None => self.new_cache(pc, definition, statement)?,
        };
        let is_fixed = Trust::rely(&mut self.callees, function.name());
        let few = self.store.call_caches[cache as usize].few_moves().filter(|_| is_fixed);
        let moves = few.map_or(0, |moves| moves.len() as u8);
        let call = Op::Call { as_place, to, function, arguments, live, cache, has_run: true, moves, code };
        self.store.link(pc, call);
        Some(())
    }

    /// Makes a cache for the call at `pc` of the definition `index`, which begins at `statement`.
    fn new_cache(&mut self, pc: usize, index: u32, statement: ChunkId) -> Option<u32> {
        let Op::Call { as_place, to, arguments, live, .. } = self.store.code[pc].op else { return None };
        let definition = self.rt.defined.functions[index].clone();
        let mut sources = vec![self.store.null];
        sources.extend(self.store.list(arguments).iter().take(definition.parameters));
        sources.resize(definition.variables.len(), self.store.null);
        let mut moves: Vec<_> =
            std::iter::zip(definition.variables.iter().map(|&name| self.rt.values.slot(name)), sources)
                .collect();
        // The live temporaries are saved, and keep their values.
        moves.extend(self.store.temporaries[..live as usize].iter().map(|&slot| (slot, slot)));
        let moves = self.in_order(moves);
        let cache = CallCache {
            definition: index,
            statement,
            call: pc as u32,
            next: self.store.code.address(pc + 1)?,
            otherwise: self.store.code.address(pc + self.store.code[pc].fail as usize)?,
            first_moves: std::array::from_fn(|index| *moves.get(index).unwrap_or(&(to, to))),
            moves,
            result: self.rt.values.slot(definition.name()),
            to,
            wanted: if as_place { Return::Name } else { Return::Value },
        };
        Some(self.store.add_cache(&mut self.rt, pc, cache))
    }

    /// Turns a parallel move into a sequence of moves. If two have the same target, the later one wins.
    fn in_order(&mut self, all: Vec<(Slot, Slot)>) -> Box<[(Slot, Slot)]> {
        let counts = |&index: &usize| all[index + 1..].iter().all(|later| later.0 != all[index].0);
        let mut waiting: Vec<_> = (0..all.len()).filter(counts).map(|index| all[index]).collect();
        let (mut moves, mut spares) = (Vec::with_capacity(waiting.len()), 0);
        while let Some(&(first, _)) = waiting.first() {
            let is_needed = |slot| waiting.iter().any(|&(to, from)| from == slot && to != slot);
            if let Some(index) = waiting.iter().position(|&(to, _)| !is_needed(to)) {
                moves.push(waiting.swap_remove(index));
                continue;
            }
            // Only cycles are left, and a copy breaks one.
            let spare = self.store.spare(&mut self.rt, spares);
            spares += 1;
            moves.push((spare, first));
            waiting.iter_mut().filter(|(_, from)| *from == first).for_each(|(_, from)| *from = spare);
        }
        moves.into()
    }
}
