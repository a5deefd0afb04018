//! Collects garbage in the midst of a match, whose deferred expressions may make any amount of it.
//!
//! What was there when the match first called out stays where it is. Of the patterns that it has
//! compiled since, those that it may still go back to are roots.

use super::state::{Entry, State};
use super::steps::Kind;
use super::{Floor, Matcher};
use crate::snobol4::engine::memory::heap;
use crate::snobol4::engine::{Engine, Result, Set, Tag, Value};

/// What a match keeps between collections.
pub(super) struct Reclaimer {
    heap: heap::Floor,
    matcher: Floor,
    /// How much had been allocated at the last try.
    tried: u64,
}

impl Matcher {
    /// The end of the last compiled pattern that the match may still come to.
    fn in_use(&self, state: &State) -> Option<Floor> {
        let steps = self.stack[state.base..].iter().filter_map(|entry| match *entry {
            Entry::Alternative { step, .. } | Entry::Seek { step, .. } | Entry::Bal { step, .. } => {
                Some(step)
            }
            Entry::Capture { step, .. } | Entry::Frame { call: true, kept: step, .. } => Some(step),
            _ => None,
        });
        let last = steps.fold(state.step, |last, step| last.max(step as usize));
        self.ends.get(self.ends.partition_point(|end| end.steps <= last)).copied()
    }

    /// Shows `visit` all that points into the heap from the patterns between two floors.
    fn visit(&mut self, from: Floor, to: Floor, mut visit: impl FnMut(&mut Value)) {
        let mut text = |at: &mut usize, length| {
            let mut string = Value::new(Tag::String, length, *at);
            visit(&mut string);
            *at = string.data();
        };
        for step in &mut self.steps[from.steps..to.steps] {
            match &mut step.kind {
                Kind::String { at, length } => text(at, *length as usize),
                Kind::Any(set) | Kind::NotAny(set) | Kind::Span(set) | Kind::Break(set) => {
                    text(&mut set.0, Set::SIZE)
                }
                _ => {}
            }
        }
        let prefixes = self.firsts[from.firsts..to.firsts].iter_mut().map(|first| &mut first.prefix);
        prefixes.chain(&mut self.values[from.values..to.values]).for_each(visit);
    }
}

impl Engine<'_> {
    /// Call it before each step that may allocate, when the match holds values only in `state`.
    #[inline(always)]
    pub(super) fn reclaim(&mut self, state: &State, reclaimer: &mut Option<Reclaimer>) -> Result<()> {
        match reclaimer {
            Some(reclaimer) if self.rt.heap.due => return self.collect_in_match(state, reclaimer),
            Some(_) => {}
            None => {
                *reclaimer = Some(Reclaimer {
                    heap: self.rt.heap.tops(),
                    matcher: self.matcher.tops(),
                    tried: self.rt.heap.allocated,
                })
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn collect_in_match(&mut self, state: &State, reclaimer: &mut Reclaimer) -> Result<()> {
        // The walk over the stack must be paid for by what has been allocated.
        let heap = &mut self.rt.heap;
        if heap.allocated - reclaimer.tried
            < (size_of_val(&self.matcher.stack[state.base..]).max(heap.allowance / 2)) as u64
        {
            return Ok(());
        }
        reclaimer.tried = heap.allocated;
        let from = reclaimer.matcher;
        let to = self.matcher.in_use(state).filter(|end| end.steps > from.steps).unwrap_or(from);
        let height = self.rt.saved.len();
        self.matcher.visit(from, to, |value| self.rt.saved.push(*value));

        let floors = (
            std::mem::replace(&mut self.rt.heap.floor, reclaimer.heap),
            std::mem::replace(&mut self.matcher.floor, to),
        );
        let collected = self.collect();
        (self.rt.heap.floor, self.matcher.floor) = floors;

        let mut moved = self.rt.saved.drain(height..);
        self.matcher.visit(from, to, |value| *value = moved.next().expect("each was put aside"));
        collected
    }
}
