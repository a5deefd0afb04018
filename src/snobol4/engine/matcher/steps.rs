//! A compiled pattern: its steps, and where each part can begin.

use super::arena::Id;
use crate::snobol4::engine::{Heap, Set, Tag, Value};
use crate::snobol4::syntax::Name;

pub(super) type StepId = Id<Step>;
pub(super) type FirstId = Id<First>;

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(super) struct Step {
    pub kind: Kind,
    /// The least length of this step and those after it.
    pub need: u32,
    pub next: StepId,
}

/// A `u32` operand indexes one of the matcher's lists. Each simple step leaves its starting cursor in `State::mark`.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Kind {
    /// A string of one byte.
    Byte(u8),
    /// A string of up to eight bytes, the first lowest.
    Word { length: u8, at: u32, word: u64 },
    /// A longer string, by its position in the heap's text.
    String { length: u32, at: usize },
    /// `LEN(N)`.
    Len(usize),
    /// `POS(N)`.
    Pos(usize),
    /// `RPOS(N)`.
    Rpos(usize),
    /// `TAB(N)`.
    Tab(usize),
    /// `RTAB(N)` or `REM`.
    Rtab(usize),
    /// `ANY(S)`.
    Any(Set),
    /// `NOTANY(S)`.
    NotAny(Set),
    /// `SPAN(S)`.
    Span(Set),
    /// `BREAK(S)`.
    Break(Set),
    /// A leaf of the pattern that changes from match to match.
    Parameter { index: u32, simple: bool },
    /// Tries the next step, and `other` if that fails. Either is skipped if it cannot begin with the next byte.
    Choice { other: StepId, first: FirstId, other_first: FirstId },
    /// A choice whose alternatives can both begin anywhere.
    Fork { other: StepId },

    /// Tries the alternatives that a trie offers.
    Branch(u32),
    /// Begins a choice that tracks quickscan's `mismatch` flag separately.
    Isolate,
    /// Begins an alternative that inherits the flag from the earlier alternatives of such a choice.
    Inherit,
    /// Records the cursor before a `Seek` or a `Bal`. Backtracking retries those without repeating this step.
    Mark,
    /// `ARB` or `BREAKX`: moves to the next position where one of `first` begins.
    Seek { first: FirstId, anywhere: bool, is_arb: bool },
    /// `BAL`.
    Bal,
    /// Begins a group, and saves the cursor in its frame.
    Open,
    /// Ends a group, and restores the saved cursor to `mark`.
    Close,
    /// Ends a round of `ARBNO`: to `again`, unless the cursor is at `mark`.
    Repeat { again: StepId },
    /// `. NAME`, which takes the text from `mark` to the cursor.
    Conditional(Assignee),
    /// `$ NAME`, likewise.
    Immediate(Assignee),
    /// `@NAME`.
    Cursor(Assignee),
    /// Matches a large pattern that is compiled separately.
    Call(u32),
    /// `*NAME`.
    DeferredVariable(Name),
    /// `LEN(*N)`, `TAB(*N)` and the like.
    DeferredCount(Tag, Name),
    /// A deferred expression, or a primitive of one.
    Deferred(u32),
    /// `BREAKX(*X)`, which is evaluated each time that it moves. It follows a `Mark`.
    DeferredSeek(u32),
    /// Ends `FENCE(P)`, which began with `Open`.
    Cut,
    /// `FENCE`.
    Fence,
    /// `ABORT`.
    Abort,
    /// `SUCCEED`.
    Succeed,
    /// `FAIL`.
    Fail,
    /// Backtracks. The machine is restarted here after a step has failed on the slow path.
    Back,
    /// Ends the match, or returns from a called pattern.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Assignee {
    Variable(Name),
    Value(u32),
    Parameter(u32),
}

/// A first set: the positions at which a pattern can begin. Anywhere else it fails without side effects.
#[derive(Clone, Copy, Debug)]
pub(super) struct First {
    /// A bit for each byte, and one for the end of the subject.
    pub bits: [u64; 5],
    /// The string that every match begins with, or null.
    pub prefix: Value,
    /// If at least this many bytes remain, a failure to begin is a mismatch rather than a lack of characters.
    pub need: u32,
    pub at_start: bool,
}

/// The step [`Kind::End`], at which every pattern ends.
pub(super) const LAST: StepId = Id::FIXED[0];
/// The step [`Kind::Back`].
pub(super) const BACK: StepId = Id::FIXED[1];
/// [`First::ALL`].
pub(super) const ANYTHING: FirstId = Id::FIXED[0];
/// The symbol that stands for the end of the subject.
pub(super) const END: usize = 256;

impl First {
    pub(super) const ALL: Self = Self { bits: [u64::MAX; 5], ..Self::NONE };
    pub(super) const NONE: Self = Self { bits: [0; 5], prefix: Value::NULL, need: 0, at_start: false };

    #[inline(always)]
    pub(super) fn has(&self, symbol: usize) -> bool {
        self.bits[symbol / 64] >> (symbol % 64) & 1 != 0
    }

    /// Whether it can begin with `symbol`, which is at `cursor`.
    #[inline(always)]
    pub(super) fn admits(&self, symbol: usize, cursor: usize) -> bool {
        self.has(symbol) || self.at_start && cursor == 0
    }

    #[inline(always)]
    pub(super) fn or(&self, other: &Self) -> Self {
        Self {
            bits: std::array::from_fn(|index| self.bits[index] | other.bits[index]),
            prefix: Value::NULL,
            need: self.need.min(other.need),
            at_start: self.at_start || other.at_start,
        }
    }

    /// Whether it can begin with any byte at all.
    pub(super) fn has_bytes(&self) -> bool {
        self.bits[..END / 64] != [0; END / 64]
    }

    /// Whether it must begin with a byte.
    pub(super) fn is_inside(&self) -> bool {
        !self.at_start && !self.has(END)
    }

    pub(super) fn of_symbol(symbol: usize, prefix: Value) -> Self {
        Self {
            bits: std::array::from_fn(|word| u64::from(word == symbol / 64) << (symbol % 64)),
            prefix,
            ..Self::NONE
        }
    }

    pub(super) fn of_set(set: Set, inside: bool, heap: &Heap) -> Self {
        let prefix =
            set.only(&heap.text).filter(|_| inside).map_or(Value::NULL, |byte| Value::alphabet(byte, byte));
        let [a, b, c, d] = set.bits(&heap.text).map(|word| if inside { word } else { !word });
        Self { bits: [a, b, c, d, 0], prefix, ..Self::NONE }
    }
}
