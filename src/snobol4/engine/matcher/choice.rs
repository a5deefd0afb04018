//! Compiles a wide choice to a trie.
//!
//! A choice may grow a word at a time, and be matched in between. A part of it that has been compiled is then
//! called if it is wider than all that is new, and else is taken in. So each word is compiled a logarithmic
//! number of times, and a match asks a logarithmic number of tries (Bentley and Saxe 1980, section 3).

use rustc_hash::FxHashSet;

use super::Matcher;
use super::compile::{Beginning, MAX_INLINE, Next};
use super::steps::{First, Kind, LAST, Step};
use super::trie::Trie;
use crate::snobol4::engine::{Heap, Summary, Tag, Value};

/// With fewer alternatives, a test of the first byte of each is as quick.
pub(super) const WIDE: usize = 10;

fn is_large(pattern: Value) -> bool {
    Summary::of(pattern).size > MAX_INLINE
}

impl Matcher {
    #[inline(never)]
    pub(super) fn wide_choice(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        let (ways, width) = self.alternatives(heap, pattern, next);
        let all = self
            .trie(heap, &ways)
            .unwrap_or_else(|| ways[1..].iter().fold(ways[0], |later, &way| self.fork(heap, way, later)));
        if is_large(pattern) {
            self.widths.insert(all.step.index(), width);
        }
        all
    }

    /// A choice whose alternatives inherit the `mismatch` flag from earlier ones, so that none can be skipped.
    #[inline(never)]
    pub(super) fn inheriting_choice(&mut self, heap: &Heap, mut pattern: Value, next: Next) -> Next {
        let mut later: Option<Next> = None;
        loop {
            let parts =
                (pattern.is(Tag::Choice) && Summary::of(pattern).inherits).then(|| heap.parts(pattern));
            let last = parts.map_or(pattern, |[_, last]| last);
            let way = self.part(heap, last, next);
            let way = if Summary::of(last).inherits {
                self.step(Kind::Inherit, 0, way)
            } else {
                Next { first: Beginning::Anywhere, ..way }
            };
            let all = later.map_or(way, |other| self.fork(heap, way, other));
            let Some([earlier, _]) = parts else { return self.step(Kind::Isolate, 0, all) };
            (pattern, later) = (earlier, Some(all));
        }
    }

    /// Compiles the alternatives from the last to the first. Also gives the total size of those compiled inline.
    fn alternatives(&mut self, heap: &Heap, pattern: Value, next: Next) -> (Vec<Next>, usize) {
        let (mut ways, mut waiting, mut width) = (Vec::new(), vec![pattern], 0);
        // A part that is there twice is called the second time, or doubling would make this exponential.
        let mut seen = FxHashSet::default();
        while let Some(part) = waiting.pop() {
            let is_wider = || {
                let own = self.compiled(heap, part).and_then(|program| self.widths.get(&program.start()));
                own.is_some_and(|&own| own > width)
            };
            if !part.is(Tag::Choice) {
                ways.push(if part.is_null() { next } else { self.part(heap, part, next) });
            } else if is_large(part) && (is_wider() || !seen.insert(part.data())) {
                ways.push(self.call(heap, part, next));
            } else {
                let is_new = |side: &Value| is_large(part) && !(is_large(*side) && side.is(Tag::Choice));
                let new = heap.parts(part).into_iter().filter(is_new);
                width += new.map(|side| Summary::of(side).size.min(MAX_INLINE)).sum::<usize>();
                waiting.extend(heap.parts(part));
            }
        }
        (ways, width)
    }

    /// Builds a trie, if enough of the alternatives begin with a string.
    fn trie(&mut self, heap: &Heap, ways: &[Next]) -> Option<Next> {
        let (mut all, mut need) = (First { need: u32::MAX, ..First::NONE }, u32::MAX);
        let indexed = ways.iter().rev().map(|&way| {
            let first = self.first(heap, way.first);
            (all, need) = (all.or(&first), need.min(self.need(way)));
            // Quickscan assumes that a skipped alternative needs its whole least length, so only such a one is indexed.
            (way.step, if first.need == self.need(way) { heap.bytes(first.prefix) } else { &[] })
        });
        let indexed: Vec<_> = indexed.collect();
        if indexed.iter().filter(|(_, prefix)| !prefix.is_empty()).count() < WIDE.max(ways.len() / 2) {
            return None;
        }
        let trie = Trie::new(&indexed);
        self.trie_bytes += trie.bytes();
        let step = self.steps.add(Step { kind: Kind::Branch(self.tries.len() as u32), need, next: LAST });
        self.tries.push(trie);
        let anywhere = ways.iter().any(|way| way.first == Beginning::Anywhere);
        let first = if anywhere { Beginning::Anywhere } else { Beginning::Listed(self.firsts.add(all)) };
        Some(Next { step, first })
    }
}
