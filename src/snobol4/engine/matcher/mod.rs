//! Pattern matching. `compile` turns a pattern into `steps` once, and `search` tries them on a subject: in `shallow` if
//! the pattern is simple enough, and otherwise in the backtracking machine (`backtrack`, `forward`).
//!
//! Compiled patterns point into the heap. A collection either keeps them or drops them all (`reclaim`), and dropped ones
//! are compiled again when next used.

mod arena;
mod backtrack;
mod choice;
mod compile;
mod forward;
#[cfg(feature = "cli")]
pub(super) mod lines;
mod memo;
#[cfg(feature = "cli")]
pub(super) mod probe;
mod reclaim;
mod scan;
mod search;
mod seek;
mod shallow;
mod site;
mod slow_path;
mod state;
mod steps;
mod trie;

pub(super) use backtrack::History;
pub(super) use site::{Piece, Site};
pub(super) use state::Context;

use rustc_hash::FxHashMap;

use super::Engine;
use crate::snobol4::engine::{Heap, Result, Summary, Tag, Value};
use arena::Arena;
use steps::{First, FirstId, Kind, LAST, Step, StepId};
use trie::Trie;

/// A compiled pattern, in one word.
#[derive(Clone, Copy, Debug, Default)]
struct Program(u64);

impl Program {
    fn new(start: StepId, first: FirstId, flags: [bool; 4]) -> Self {
        let high = flags.iter().rev().fold(first.index() as u64, |word, &flag| word << 1 | u64::from(flag));
        Self(high << 32 | start.index() as u64)
    }

    /// Its first step.
    fn start(self) -> usize {
        self.0 as u32 as usize
    }

    /// The index of its first set.
    fn first(self) -> usize {
        (self.0 >> 36) as usize
    }

    fn is_pure(self) -> bool {
        self.0 >> 32 & 1 != 0
    }

    /// Whether nothing is known about where it can begin.
    fn begins_anywhere(self) -> bool {
        self.0 >> 33 & 1 != 0
    }

    /// Whether its first step can lead from several starts to the same cursor, so that some starts can be skipped.
    fn skips_starts(self) -> bool {
        self.0 >> 34 & 1 != 0
    }

    fn is_shallow(self) -> bool {
        self.0 >> 35 & 1 != 0
    }
}

/// A pattern that may be used only once is not optimised if it will be tried at fewer starts than this.
const FEW_STARTS: usize = 12;

/// The lengths of the matcher's lists. Suspended matches may be using everything below the floor, so that is never
/// dropped.
#[derive(Clone, Copy)]
pub(super) struct MatcherFloor {
    steps: usize,
    firsts: usize,
    values: usize,
    tries: usize,
}

impl MatcherFloor {
    const LOWEST: Self = Self { steps: 2, firsts: 2, values: 0, tries: 0 };
}

pub(super) struct Matcher {
    steps: Arena<Step>,
    firsts: Arena<First>,
    values: Vec<Value>,
    tries: Vec<Trie>,
    trie_bytes: usize,
    /// For each wide choice, by its first step: the size of the alternatives that are compiled inline.
    widths: FxHashMap<usize, usize>,
    floor: MatcherFloor,
    /// Where each compiled pattern ends.
    ends: Vec<MatcherFloor>,
    /// Changes when compiled patterns are dropped. It is never 0.
    epoch: usize,
    /// How many bytes the first collection of this epoch kept.
    first_kept: Option<usize>,
    trail: shallow::Trail,
    parameters: Vec<Value>,
    /// No first sets are computed for the pattern that is being compiled.
    unoptimised: bool,
}

impl Matcher {
    pub(super) fn new() -> Self {
        Self {
            steps: Arena::new([Kind::End, Kind::Back].map(|kind| Step { kind, need: 0, next: LAST })),
            firsts: Arena::new([First::ALL; 2]),
            values: Vec::new(),
            floor: MatcherFloor::LOWEST,
            ends: Vec::new(),
            epoch: 1,
            first_kept: None,
            tries: Vec::new(),
            trie_bytes: 0,
            widths: FxHashMap::default(),
            trail: shallow::Trail::default(),
            parameters: Vec::new(),
            unoptimised: false,
        }
    }

    fn tops(&self) -> MatcherFloor {
        let Self { steps, firsts, values, tries, .. } = self;
        MatcherFloor { steps: steps.len(), firsts: firsts.len(), values: values.len(), tries: tries.len() }
    }

    pub(super) fn raise_floor(&mut self) -> MatcherFloor {
        let tops = self.tops();
        std::mem::replace(&mut self.floor, tops)
    }

    pub(super) fn lower_floor(&mut self, floor: MatcherFloor) {
        self.floor = floor;
    }

    fn forget(&mut self) {
        (self.epoch, self.first_kept) = (self.epoch + 1, None);
        self.widths.clear();
        self.trie_bytes -= self.tries.drain(self.floor.tries..).map(|trie| trie.bytes()).sum::<usize>();
        self.steps.truncate(self.floor.steps);
        self.firsts.truncate(self.floor.firsts);
        self.values.truncate(self.floor.values);
        self.ends.truncate(self.ends.partition_point(|end| end.steps <= self.floor.steps));
    }

    /// The program that a composite pattern caches in its third cell, unless that is from an earlier epoch.
    #[inline(always)]
    fn compiled(&self, heap: &Heap, pattern: Value) -> Option<Program> {
        let note = pattern.is_composite().then(|| heap.cells[pattern.data() + 2])?;
        note.same_head(Value::new(Tag::Raw, self.epoch, 0)).then_some(Program(note.wide_data()))
    }

    /// A program is kept in the heap as a plain word, so its indices are checked when it is used.
    #[inline(always)]
    fn start_of(&self, program: Program) -> StepId {
        self.steps.id(program.start())
    }

    #[inline(always)]
    fn first_of(&self, program: Program) -> FirstId {
        self.firsts.id(program.first())
    }

    fn bytes(&self) -> usize {
        self.steps.len() * size_of::<Step>()
            + self.firsts.len() * size_of::<First>()
            + size_of_val(&self.values[..])
            + self.trie_bytes
    }
}

impl Engine<'_> {
    /// The compiled form of a pattern. `brief` says that it will be tried at only a few starts.
    fn program(&mut self, pattern: Value, brief: bool) -> Result<Program> {
        if let Some(program) = self.matcher.compiled(&self.rt.heap, pattern) {
            return Ok(program);
        }
        self.rt.before_compiling(Summary::of(pattern).size)?;
        let (matcher, heap) = (&mut self.matcher, &mut self.rt.heap);
        let note = pattern.is_composite().then(|| pattern.data() + 2);
        let unoptimised = brief
            && Summary::of(pattern).size <= compile::MAX_INLINE
            && note.is_some_and(|note| heap.cells[note].is_null());
        let before = matcher.bytes();
        let program = matcher.compile(heap, pattern, unoptimised);
        matcher.ends.push(matcher.tops());
        if let Some(note) = note {
            heap.cells[note] =
                Value::wide(Tag::Raw, if unoptimised { 0 } else { matcher.epoch as u64 }, program.0);
        }
        heap.charge(matcher.bytes() - before).map(|()| program)
    }
}
