//! Pattern matching: `compile` turns a pattern into `steps` once, `search` tries them on a subject, and
//! `backtrack` runs them on explicit stacks, unless `shallow` can do without.
//!
//! Compiled patterns point into the heap. A collection keeps them or drops them all (`reclaim`), and then they are
//! compiled again when next used.

mod backtrack;
mod choice;
mod compile;
mod forward;
mod help;
#[cfg(feature = "cli")]
pub(super) mod lines;
mod list;
mod memo;
mod reclaim;
mod scan;
mod search;
mod seek;
mod shallow;
mod site;
mod state;
mod steps;
mod trie;

pub(super) use backtrack::History;
pub(super) use site::{Piece, Site};
pub(super) use state::Context;

use rustc_hash::FxHashMap;

use super::Engine;
use crate::snobol4::engine::{Heap, Result, Summary, Tag, Value};
use list::Arena;
use steps::{First, Step};
use trie::Trie;

/// A compiled pattern, in one word.
#[derive(Clone, Copy, Debug, Default)]
struct Program(u64);

impl Program {
    fn new(start: u32, first: u32, flags: [bool; 4]) -> Self {
        Self(
            flags.iter().rev().fold(u64::from(first), |word, &flag| word << 1 | u64::from(flag)) << 32
                | u64::from(start),
        )
    }

    /// Its first step.
    fn start(self) -> usize {
        self.0 as u32 as usize
    }

    /// Where it can begin.
    fn first(self) -> u32 {
        (self.0 >> 36) as u32
    }

    fn is_pure(self) -> bool {
        self.0 >> 32 & 1 != 0
    }

    /// Whether nothing tells where it can begin.
    fn begins_anywhere(self) -> bool {
        self.0 >> 33 & 1 != 0
    }

    /// Whether several starts may take its first step to one place.
    fn skips_starts(self) -> bool {
        self.0 >> 34 & 1 != 0
    }

    fn is_shallow(self) -> bool {
        self.0 >> 35 & 1 != 0
    }
}

/// A pattern may be used only once. It is not worth studying then, if it is tried at fewer starts than this.
const FEW_STARTS: usize = 12;

/// The lengths of the lists that matches under way may be using.
#[derive(Clone, Copy)]
pub(super) struct MatcherFloor {
    steps: usize,
    firsts: usize,
    values: usize,
    tries: usize,
}

impl MatcherFloor {
    const LOWEST: Self = Self { steps: 2, firsts: 1, values: 0, tries: 0 };
}

pub(super) struct Matcher {
    steps: Arena<Step>,
    firsts: Arena<First>,
    values: Vec<Value>,
    tries: Vec<Trie>,
    trie_bytes: usize,
    /// By its first step, how many alternatives a wide choice has of its own.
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
    /// The pattern being compiled is not studied for where its parts can begin.
    unoptimised: bool,
}

impl Matcher {
    pub(super) fn new() -> Self {
        Self {
            steps: Arena::new(&[Step::END, Step::BACK]),
            firsts: Arena::new(&[First::ALL]),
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
        MatcherFloor {
            steps: self.steps.len(),
            firsts: self.firsts.len(),
            values: self.values.len(),
            tries: self.tries.len(),
        }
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

    /// The program that a composite pattern remembers in its third cell.
    #[inline(always)]
    fn compiled(&self, heap: &Heap, pattern: Value) -> Option<Program> {
        let note = pattern.is_composite().then(|| heap.cells[pattern.data() + 2])?;
        note.same_head(Value::new(Tag::Raw, self.epoch, 0)).then_some(Program(note.wide_data()))
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.steps[..])
            + size_of_val(&self.firsts[..])
            + size_of_val(&self.values[..])
            + self.trie_bytes
    }
}

impl Engine<'_> {
    /// `brief` says that this use will be over soon.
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
