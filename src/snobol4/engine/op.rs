//! The engine's code. An operand is a slot: a variable, a constant or a temporary, all in one list.

use std::fmt;

use super::execute::{Handler, Pause};
use super::handlers;
use crate::snobol4::engine::Builtin;
use crate::snobol4::engine::Fault;
use crate::snobol4::engine::{ChunkId, Operation, Return, Tag};
use crate::snobol4::syntax::Name;

/// It counts words, two to a value, since a processor can scale an index by 8 but not by 16.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot(u32);

impl Slot {
    #[inline(always)]
    pub(super) fn nth(index: usize) -> Self {
        Self(2 * index as u32)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.word() / 2
    }

    #[inline(always)]
    pub(super) fn word(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(super) fn name(self) -> Name {
        Name(self.0 / 2)
    }
}

impl From<Name> for Slot {
    #[inline(always)]
    fn from(name: Name) -> Self {
        Self::nth(name.index())
    }
}

impl fmt::Debug for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{};", self.index())
    }
}

/// Where a list of slots lies in the pool: its length, then the slots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SlotList(pub u32);

impl fmt::Debug for SlotList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#list {};", self.0)
    }
}

/// A field, with where it was in the last kind of record seen here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FieldCache {
    pub field: Slot,
    pub kind: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub handler: Handler,
    pub op: Op,
    /// How far ahead to go on if it fails.
    pub fail: u32,
}

impl Instruction {
    pub(super) fn new(op: Op, fail: u32) -> Self {
        Self { handler: handlers::first(&op), op, fail }
    }

    /// Its code is stale, and a deoptimisation point says how to go on.
    pub(super) fn make_stale(&mut self) {
        self.handler = |_, at, _| (at, Pause::Deoptimise);
    }
}

/// An operation whose `to` may be a variable writes it without a look at associations and traces,
/// unless it says that it assigns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Op {
    /// Leaves a statement by its constant goto, or by none. It turns itself into one of the next two.
    Exit {
        failed: bool,
    },
    Enter {
        failed: bool,
        statement: ChunkId,
        at: u32,
    },
    Return {
        failed: bool,
        kind: Return,
    },
    /// Tells `--trace` of a success.
    Succeeded,
    /// Counts a failure, before a goto is computed.
    Failed,
    GotoName {
        place: Slot,
    },
    GotoCode {
        code: Slot,
    },
    GotoFailed,
    /// Ends the code of an expression.
    Yield {
        from: Slot,
    },
    YieldFailure,
    /// Goes where a failure would.
    Jump,
    NoVariable,
    /// The same for the whole of an unevaluated expression, in SPITBOL.
    NoDeferredVariable,
    Protected,
    Raise {
        fault: Fault,
    },
    /// Sees that a call may begin, and gives a name that keeps the meaning.
    Meaning {
        to: Slot,
        function: Slot,
        count: u32,
    },
    /// If `meaning` is `APPLY` and `name` a built-in, the same for that and its `count` arguments; else `name`.
    Applied {
        to: Slot,
        meaning: Slot,
        name: Slot,
        count: u32,
    },
    /// Checks the arguments so far of the function that `meaning` names.
    CheckArguments {
        meaning: Slot,
        arguments: SlotList,
    },
    /// Checks an array or a table, and its first subscripts.
    CheckReference {
        operands: SlotList,
        count: u32,
    },

    Move {
        to: Slot,
        from: Slot,
    },
    /// Reads a variable that may be associated.
    Read {
        to: Slot,
        variable: Slot,
    },
    /// Assigns.
    Write {
        variable: Slot,
        from: Slot,
    },
    Load {
        to: Slot,
        place: Slot,
    },
    /// Assigns.
    Store {
        place: Slot,
        from: Slot,
    },
    /// The value as `place` will hold it.
    Converted {
        to: Slot,
        place: Slot,
        from: Slot,
    },
    Indirect {
        to: Slot,
        name: Slot,
    },
    /// `$(left right)`.
    JoinedName {
        to: Slot,
        left: Slot,
        right: Slot,
    },
    DeferredPlace {
        to: Slot,
        expression: Slot,
    },
    NameOf {
        to: Slot,
        place: Slot,
    },
    Keyword {
        as_place: bool,
        to: Slot,
        place: Slot,
    },

    Add {
        to: Slot,
        left: Slot,
        right: Slot,
    },
    Subtract {
        to: Slot,
        left: Slot,
        right: Slot,
    },
    Multiply {
        to: Slot,
        left: Slot,
        right: Slot,
    },
    Divide {
        to: Slot,
        left: Slot,
        right: Slot,
    },
    Remainder {
        to: Slot,
        left: Slot,
        right: Slot,
    },
    Less {
        relation: Builtin,
        left: Slot,
        right: Slot,
    },
    NotLess {
        relation: Builtin,
        left: Slot,
        right: Slot,
    },
    Equal {
        relation: Builtin,
        left: Slot,
        right: Slot,
    },
    NotEqual {
        relation: Builtin,
        left: Slot,
        right: Slot,
    },
    /// `LEQ`, or else `LNE`.
    SameText {
        wanted: bool,
        left: Slot,
        right: Slot,
    },
    Null {
        value: Slot,
    },
    NotNull {
        value: Slot,
    },
    Identical {
        left: Slot,
        right: Slot,
    },
    Different {
        left: Slot,
        right: Slot,
    },

    Join {
        to: Slot,
        left: Slot,
        right: Slot,
    },
    JoinAll {
        to: Slot,
        parts: SlotList,
    },
    Size {
        to: Slot,
        string: Slot,
    },
    Substring {
        to: Slot,
        arguments: [Slot; 3],
    },
    Builtin {
        builtin: Builtin,
        to: Slot,
        arguments: [Slot; 3],
    },
    /// Assigns, unless it gives a place. The first `live` temporaries are kept.
    Call {
        as_place: bool,
        has_run: bool,
        /// How many moves its plan has, if they are few and nothing about it needs checking; else 0.
        moves: u8,
        to: Slot,
        function: Slot,
        arguments: SlotList,
        live: u32,
        cache: u32,
        /// Where the plan leads. The next instruction is known sooner from here.
        code: u32,
    },

    Element {
        to: Slot,
        container: Slot,
        subscript: Slot,
    },
    ElementPlace {
        to: Slot,
        container: Slot,
        subscript: Slot,
    },
    /// Assigns.
    SetElement {
        container: Slot,
        subscript: Slot,
        from: Slot,
    },
    Matrix {
        as_place: bool,
        to: Slot,
        operands: [Slot; 3],
    },
    Item {
        as_place: bool,
        to: Slot,
        operands: SlotList,
    },
    Construct {
        to: Slot,
        kind: u32,
        fields: SlotList,
    },
    Field {
        offset: u16,
        to: Slot,
        record: Slot,
        cache: FieldCache,
    },
    FieldPlace {
        offset: u16,
        to: Slot,
        record: Slot,
        cache: FieldCache,
    },

    /// `LEN`, `POS` and the like.
    Primitive {
        builtin: Builtin,
        tag: Tag,
        to: Slot,
        argument: Slot,
    },
    /// `.`, `$` or `@`.
    Capture {
        tag: Tag,
        to: Slot,
        pattern: Slot,
        name: Slot,
    },
    CheckPattern {
        operation: Operation,
        pattern: Slot,
    },
    Match {
        subject: Slot,
        site: u32,
    },
    /// Keeps the subject as a string, and the bounds of what matched.
    Find {
        subject: Slot,
        site: u32,
        string: Slot,
        bounds: Slot,
    },
    /// Assigns the subject without what matched.
    Delete {
        to: Slot,
        subject: Slot,
        site: u32,
    },
    Part {
        to: Slot,
        string: Slot,
        bounds: Slot,
    },
    /// Assigns.
    Splice {
        to: Slot,
        string: Slot,
        bounds: Slot,
        with: Slot,
    },
}
