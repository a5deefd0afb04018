//! The language of semantic routines, from the manual "Jazyk sémantických podprogramů" (clauses `routines.*`).
//!
//! One pass checks the types and makes code for a stack machine. So a long expression builds no deep tree,
//! and nothing that has passed the check can meet a value of the wrong type.

mod builtin;
mod code;
mod compiler;
mod expression;
mod format;
mod machine;
mod operator;
mod token;
mod types;
mod value;

pub(crate) use code::Program;
pub(crate) use compiler::compile;
pub(crate) use machine::Machine;
pub(crate) use token::escape;

use crate::text::Diagnostic;

/// How deep brackets, operators and statements may nest in a routine, and brackets in a regular expression.
pub(crate) const MAX_NESTING: usize = 200;

pub(crate) fn too_deep() -> Diagnostic {
    Diagnostic::limit("depth", format!("this is nested more than {MAX_NESTING} deep"))
}
