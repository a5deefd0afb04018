//! Routines after the check: code for a stack machine.

use super::builtin::Builtin;
use super::operator::Operator;
use super::types::Type;
use crate::text::{Source, Span};

/// A variable, or an element of it. The `indices` are on the stack, under the instruction's other operands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub variable: usize,
    pub indices: usize,
}

/// Each expression leaves one value, also a call that has none.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Int(i64),
    /// An index into [`Program::strings`].
    String(usize),
    /// What a variable of this type starts with.
    Zero(Type),
    Load(Target),
    /// Assigns, perhaps through an operator, and leaves the new value.
    Store(Target, Option<Operator>),
    Index,
    Operate(Operator),
    /// A call with this many arguments on the stack. One that changes an array has it as its target.
    Call(Builtin, usize, Option<Target>),
    Drop,
    Jump(usize),
    JumpIfZero(usize),
    /// Ends one turn of a loop, and goes back unless the condition is zero.
    Repeat(usize),
}

#[derive(Debug, Default)]
pub(super) struct Routine {
    pub code: Vec<(Instruction, Span)>,
    /// Its own variables, which are numbered after those of `init_code`.
    pub variables: Vec<Type>,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(super) source: Source,
    pub(super) strings: Vec<Vec<u8>>,
    pub(super) init_code: Routine,
    pub(super) routines: Vec<Routine>,
    pub warnings: Vec<crate::text::Diagnostic>,
}
