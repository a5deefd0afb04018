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
    Exit { failed: bool },
    /// A linked exit: begins `statement`, whose code is at `at`. A `failed` exit counts in `&STFCOUNT`.
    Enter { failed: bool, statement: ChunkId, at: Address },
    /// A linked exit to `RETURN`, `FRETURN` or `NRETURN`.
    Return { failed: bool, kind: Return },
    /// Reports a success to `--trace`.
    Succeeded,
    /// Counts a failure, before a goto is computed.
    Failed,
    /// `:($X)`: goes to the label that has the name of the variable `place`.
    GotoName { place: Slot },
    /// `:<code>`.
    GotoCode { code: Slot },
    /// Raises the error for a goto whose evaluation has failed.
    GotoFailed,
    /// Ends the code of an expression with a result.
    Yield { from: Slot },
    /// Ends the code of an expression with failure.
    YieldFailure,
    /// Jumps to the instruction's `fail` target.
    Jump,
    /// Raises the error for a value that is used as a variable.
    NoVariable,
    /// SPITBOL's error for an unevaluated expression that is used as a variable and is not one.
    NoDeferredVariable,
    /// Raises SPITBOL's error for an assignment to a variable such as `ARB`.
    Protected,
    /// Raises an error that the parser has left for run time.
    Raise { fault: Fault },
    /// Checks the number of arguments, and gives a hidden name that keeps the function's current meaning.
    Meaning { to: Slot, function: Slot, count: u32 },
    /// Like `Meaning`, for a built-in `name` that `APPLY` will call. In any other case it gives `name` unchanged.
    Applied { to: Slot, meaning: Slot, name: Slot, count: u32 },
    /// Checks the arguments evaluated so far, for the function that `meaning` names.
    CheckArguments { meaning: Slot, arguments: SlotList },
    /// Checks an array or a table, and its first subscripts.
    CheckReference { operands: SlotList, count: u32 },

    /// Copies a slot, without checking for associations and traces.
    Move { to: Slot, from: Slot },
    /// Reads a variable that may be associated.
    Read { to: Slot, variable: Slot },
    /// Assigns to a variable that may be associated or traced.
    Write { variable: Slot, from: Slot },
    /// Reads the value at a place.
    Load { to: Slot, place: Slot },
    /// Assigns to a place.
    Store { place: Slot, from: Slot },
    /// The value as `place` will hold it.
    Converted { to: Slot, place: Slot, from: Slot },
    /// The place `$name`.
    Indirect { to: Slot, name: Slot },
    /// `$(left right)`.
    JoinedName { to: Slot, left: Slot, right: Slot },
    /// The place that stands for an unevaluated expression, as in SPITBOL's `*X = 1`.
    DeferredPlace { to: Slot, expression: Slot },
    /// `.place`.
    NameOf { to: Slot, place: Slot },
    /// The place of `&NAME`, given that of `NAME`. `as_place` says that it will not just be read.
    Keyword { as_place: bool, to: Slot, place: Slot },

    /// `left + right`.
    Add { to: Slot, left: Slot, right: Slot },
    /// `left - right`.
    Subtract { to: Slot, left: Slot, right: Slot },
    /// `left * right`.
    Multiply { to: Slot, left: Slot, right: Slot },
    /// `left / right`.
    Divide { to: Slot, left: Slot, right: Slot },
    /// `REMDR(left, right)`.
    Remainder { to: Slot, left: Slot, right: Slot },
    /// `LT`, or `GT` with its operands exchanged. The slow path calls `relation`.
    Less { relation: Builtin, left: Slot, right: Slot },
    /// `GE`, or `LE` with its operands exchanged.
    NotLess { relation: Builtin, left: Slot, right: Slot },
    /// `EQ(left, right)`.
    Equal { relation: Builtin, left: Slot, right: Slot },
    /// `NE(left, right)`.
    NotEqual { relation: Builtin, left: Slot, right: Slot },
    /// `LEQ` if `wanted`, and otherwise `LNE`.
    SameText { wanted: bool, left: Slot, right: Slot },
    /// `IDENT(value)`.
    Null { value: Slot },
    /// `DIFFER(value)`.
    NotNull { value: Slot },
    /// `IDENT(left, right)`.
    Identical { left: Slot, right: Slot },
    /// `DIFFER(left, right)`.
    Different { left: Slot, right: Slot },

    /// Concatenates two operands.
    Join { to: Slot, left: Slot, right: Slot },
    /// Concatenates three or more.
    JoinAll { to: Slot, parts: SlotList },
    /// `SIZE(string)`.
    Size { to: Slot, string: Slot },
    /// `SUBSTR`.
    Substring { to: Slot, arguments: [Slot; 3] },
    /// Any other built-in that runs no code and changes no variable.
    Builtin { builtin: Builtin, to: Slot, arguments: [Slot; 3] },
    /// Calls any function. Assigns, unless it gives a place. The first `live` temporaries are kept.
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

    /// The value of `container<subscript>`.
    Element { to: Slot, container: Slot, subscript: Slot },
    /// The place of `container<subscript>`.
    ElementPlace { to: Slot, container: Slot, subscript: Slot },
    /// Assigns to `container<subscript>`.
    SetElement { container: Slot, subscript: Slot, from: Slot },
    /// An element with two subscripts. The first operand is the array.
    Matrix { as_place: bool, to: Slot, operands: [Slot; 3] },
    /// An element with any number of subscripts, which may be associated for input.
    Item { as_place: bool, to: Slot, operands: SlotList },
    /// Builds a record.
    Construct { to: Slot, kind: u32, fields: SlotList },
    /// The value of a field.
    Field { offset: u16, to: Slot, record: Slot, cache: FieldCache },
    /// The place of a field.
    FieldPlace { offset: u16, to: Slot, record: Slot, cache: FieldCache },

    /// `LEN`, `POS` and the like.
    Primitive { builtin: Builtin, tag: Tag, to: Slot, argument: Slot },
    /// `.`, `$` or `@`.
    Capture { tag: Tag, to: Slot, pattern: Slot, name: Slot },
    /// Raises the type error of `operation`, unless its operand converts to a pattern.
    CheckPattern { operation: Operation, pattern: Slot },
    /// Matches, when only the outcome and the assignments are needed.
    Match { subject: Slot, site: u32 },
    /// Matches, and keeps the subject as a string and the bounds of the match.
    Find { subject: Slot, site: u32, string: Slot, bounds: Slot },
    /// Matches. Assigns the subject without the matched part.
    Delete { to: Slot, subject: Slot, site: u32 },
    /// The matched part, after a `Find`.
    Part { to: Slot, string: Slot, bounds: Slot },
    /// Assigns the subject with `with` in place of the matched part, after a `Find`.
    Splice { to: Slot, string: Slot, bounds: Slot, with: Slot },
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
