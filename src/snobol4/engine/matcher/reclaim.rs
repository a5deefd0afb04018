//! Garbage collection of compiled patterns.
//!
//! A collection keeps them all, as roots, unless they have grown by half since the first collection that kept them. Then
//! many are likely to be garbage, and it drops them all.
//!
//! A collection can also run in the middle of a match, since deferred expressions can make any amount of garbage.
//! Whatever existed when the match first took the slow path stays in place. Of the patterns compiled since then, those
//! that the match can still backtrack into are roots.

use super::state::{Entry, State};
use super::steps::Kind;
use super::{Matcher, MatcherFloor};
use crate::snobol4::engine::memory::heap::{HeapFloor, ask};
use crate::snobol4::engine::{Engine, Heap, Result, Set, Tag, Value};

/// So many bytes of compiled patterns are too few to matter.
const SLACK: usize = 32 << 10;

/// The floors at the time when a match first took the slow path.
pub(super) struct Reclaimer {
    heap: HeapFloor,
    matcher: MatcherFloor,
    /// How much had been allocated at the last attempt to collect.
    tried: u64,
}

impl Matcher {
    /// The end of the last compiled pattern that the match may still come to.
    fn in_use(&self, state: &State, stack: &[Entry]) -> Option<MatcherFloor> {
        let steps = stack[state.base..].iter().filter_map(|entry| match *entry {
            Entry::Alternative { step, .. }
            | Entry::Seek { step, .. }
            | Entry::Bal { step, .. }
            | Entry::Branch { step, .. }
            | Entry::Capture { step, .. }
            | Entry::Call { step, .. } => Some(step.index()),
            Entry::Group { .. } | Entry::Left { .. } | Entry::Abort | Entry::Mismatch => None,
        });
        let last = steps.fold(state.step.index(), usize::max);
        self.ends.get(self.ends.partition_point(|end| end.steps <= last)).copied()
    }

    /// Calls `visit` on every heap reference in the patterns between two floors.
    fn visit(&mut self, from: MatcherFloor, to: MatcherFloor, mut visit: impl FnMut(&mut Value)) {
        let mut text = |at: &mut usize, length| {
            let mut string = Value::new(Tag::String, length, *at);
            visit(&mut string);
            *at = string.data();
        };
        for step in &mut self.steps.tail(from.steps)[..to.steps - from.steps] {
            match &mut step.kind {
                Kind::String { at, length } => text(at, *length as usize),
                Kind::Any(set) | Kind::NotAny(set) | Kind::Span(set) | Kind::Break(set) => {
                    text(&mut set.0, Set::SIZE)
                }
                // A word's position is read only while its pattern is being compiled.
                Kind::Word { .. } => {}
                // These hold no position in the heap. Each is named, so that the compiler reports a new kind.
                Kind::Byte(_) | Kind::Len(_) | Kind::Pos(_) | Kind::Rpos(_) | Kind::Tab(_) => {}
                Kind::Rtab(_) | Kind::Seek { .. } | Kind::Bal | Kind::Mark | Kind::Parameter { .. } => {}
                Kind::Choice { .. } | Kind::Fork { .. } | Kind::Branch(_) | Kind::Isolate => {}
                Kind::Inherit | Kind::Open | Kind::Close | Kind::Repeat { .. } | Kind::Call(_) => {}
                Kind::Conditional(_) | Kind::Immediate(_) | Kind::Cursor(_) | Kind::Deferred(_) => {}
                Kind::DeferredVariable(_) | Kind::DeferredCount(..) | Kind::DeferredSeek(_) => {}
                Kind::Cut | Kind::Fence | Kind::Abort | Kind::Succeed | Kind::Fail => {}
                Kind::Back | Kind::End => {}
            }
        }
        let firsts = &mut self.firsts.tail(from.firsts)[..to.firsts - from.firsts];
        let prefixes = firsts.iter_mut().map(|first| &mut first.prefix);
        prefixes.chain(&mut self.values[from.values..to.values]).for_each(visit);
    }
}

impl Engine<'_> {
    /// Call it only when all values above the floor are among the roots.
    pub(in crate::snobol4::engine) fn collect(&mut self) -> Result<()> {
        if !self.rt.heap.worth_collecting() {
            return Ok(());
        }
        self.store.free_retired(&mut self.rt, self.slow_path_pc);
        // Near the memory limit, compiled patterns are dropped, since they may be all that keeps some data alive.
        let (bytes, is_roomy) = (self.matcher.bytes(), |heap: &Heap| heap.live < heap.limit / 8);
        let first = *self.matcher.first_kept.get_or_insert(bytes);
        if bytes <= first + first / 2 + SLACK
            && is_roomy(&self.rt.heap)
            && ask(|| self.rt.calls.saved.try_reserve(bytes / size_of::<Value>())).is_ok()
        {
            let height = self.rt.calls.saved.len();
            let mut roots = std::mem::take(&mut self.rt.calls.saved);
            self.visit_compiled(|value| roots.push(*value));
            self.rt.calls.saved = roots;
            let collected = self.collect_values();
            let mut roots = std::mem::take(&mut self.rt.calls.saved);
            let mut moved = roots.drain(height..);
            self.visit_compiled(|value| *value = moved.next().expect("each was saved"));
            drop(moved);
            self.rt.calls.saved = roots;
            if collected.is_err() || is_roomy(&self.rt.heap) {
                return collected;
            }
        }
        self.matcher.forget();
        self.collect_values()
    }

    fn collect_values(&mut self) -> Result<()> {
        self.evaluated.known.clear();
        for chunk in self.rt.collect(self.store.bytes())? {
            self.store.free(&mut self.rt, chunk);
        }
        Ok(())
    }

    fn visit_compiled(&mut self, mut visit: impl FnMut(&mut Value)) {
        self.matcher.visit(MatcherFloor::LOWEST, self.matcher.tops(), &mut visit);
        self.store.sites.iter_mut().flat_map(|site| site.seen(self.matcher.epoch)).for_each(visit);
    }

    /// Call it before each step that may allocate, when the match holds values only in `state`.
    #[inline(always)]
    pub(super) fn reclaim(&mut self, state: &State, reclaimer: &mut Option<Reclaimer>) -> Result<()> {
        match reclaimer {
            Some(reclaimer) if self.rt.heap.due => return self.collect_in_match(state, reclaimer),
            Some(_) => {}
            None => {
                let (heap, matcher) = (self.rt.heap.tops(), self.matcher.tops());
                *reclaimer = Some(Reclaimer { heap, matcher, tried: heap.allocated });
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn collect_in_match(&mut self, state: &State, reclaimer: &mut Reclaimer) -> Result<()> {
        // Scanning the stack is amortised over the allocation since the last attempt.
        let heap = &mut self.rt.heap;
        let enough = size_of_val(&self.history.stack[state.base..]).max(heap.allowance / 2);
        if heap.allocated - reclaimer.tried < enough as u64 {
            return Ok(());
        }
        reclaimer.tried = heap.allocated;
        let (from, in_use) = (reclaimer.matcher, self.matcher.in_use(state, &self.history.stack));
        let to = in_use.filter(|end| end.steps > from.steps).unwrap_or(from);
        let height = self.rt.calls.saved.len();
        self.matcher.visit(from, to, |value| self.rt.calls.saved.push(*value));

        let heap_floor = std::mem::replace(&mut self.rt.heap.floor, reclaimer.heap);
        let matcher_floor = std::mem::replace(&mut self.matcher.floor, to);
        let collected = self.collect();
        self.rt.heap.lower_floor(heap_floor);
        self.matcher.lower_floor(matcher_floor);

        let mut moved = self.rt.calls.saved.drain(height..);
        self.matcher.visit(from, to, |value| *value = moved.next().expect("each was saved"));
        drop(moved);
        if state.memoises && self.history.memo.epoch != self.matcher.epoch {
            self.start_memo();
        }
        collected
    }
}
