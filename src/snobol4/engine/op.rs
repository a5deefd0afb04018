//! The engine's code. An operand is a slot: a variable, a constant or a temporary, all in one list.

use std::fmt;

use super::call_cache::NO_CACHE;
use super::store::Address;
pub(super) use super::values::slots::Slot;
use super::{Builtin, ChunkId, Fault, Operation, Return, Tag};

/// The index of a list of slots in the store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct SlotList(pub u32);

impl fmt::Debug for SlotList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#list {};", self.0)
    }
}

/// The inline cache of a field: the kind of record that the operation saw last, for which its `offset` is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldCache {
    pub field: Slot,
    pub kind: u32,
}

/// An operation that is marked "Assigns" checks its target for associations and traces. Any other writes `to` directly,
/// so the compiler makes that a variable only if the variable has neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Op {
    /// Leaves a statement by a constant goto, or falls through. Linking replaces it with `Enter` or `Return`.
    Exit {
        failed: bool,
    },
    Enter {
        failed: bool,
        statement: ChunkId,
        at: Address,
    },
    Return {
        failed: bool,
        kind: Return,
    },
    /// Reports a success to `--trace`.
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
    /// Jumps to the instruction's `fail` target.
    Jump,
    NoVariable,
    /// SPITBOL's error for an unevaluated expression that is used as a variable and is not one.
    NoDeferredVariable,
    Protected,
    Raise {
        fault: Fault,
    },
    /// Checks the number of arguments, and gives a hidden name that keeps the function's current meaning.
    Meaning {
        to: Slot,
        function: Slot,
        count: u32,
    },
    /// Like `Meaning`, for a built-in `name` that `APPLY` will call. In any other case it gives `name` unchanged.
    Applied {
        to: Slot,
        meaning: Slot,
        name: Slot,
        count: u32,
    },
    /// Checks the arguments evaluated so far, for the function that `meaning` names.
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
        /// The number of moves in the cache, if they are unrolled and the function cannot have changed; otherwise 0.
        moves: u8,
        to: Slot,
        function: Slot,
        arguments: SlotList,
        live: u32,
        cache: u32,
        /// The function's code. It is here, not in the cache, so that the processor has it one load sooner.
        code: Address,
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

impl Op {
    /// A call that has not run yet.
    pub(super) fn call(as_place: bool, to: Slot, function: Slot, arguments: SlotList, live: u32) -> Self {
        let (cache, code) = (NO_CACHE, Address::FIRST);
        Self::Call { as_place, has_run: false, moves: 0, to, function, arguments, live, cache, code }
    }

    /// Whether the next instruction never runs after this one.
    pub(super) fn is_terminator(self) -> bool {
        use Op::{Exit, GotoCode, GotoFailed, GotoName, YieldFailure};
        matches!(self, Exit { .. } | GotoName { .. } | GotoCode { .. } | GotoFailed | YieldFailure)
    }
}
