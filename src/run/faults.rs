//! The wording of the faults that both engines find in SMAL and SNOBOL I. When a fault arises
//! is each engine's own business.

use super::dialect::MAX_NESTING;
use crate::text::{Diagnostic, Place};

pub(crate) fn undefined(variable: &str) -> Diagnostic {
    Diagnostic::error("value", format!("`{variable}` has no value"))
        .with_hint(format!("every variable starts undefined: assign `{variable}` before this statement runs"))
}

pub(crate) fn not_a_string(variable: &str) -> Diagnostic {
    Diagnostic::error("kind", format!("`{variable}` holds a logical value, and a string is needed here"))
        .with_hint("a logical value can only be copied, or tested by a jump")
}

pub(crate) fn not_logical(variable: &str) -> Diagnostic {
    Diagnostic::error("kind", format!("`{variable}` holds a string, and a logical value is needed here"))
        .with_hint("a logical value comes from a pattern match")
}

pub(crate) fn not_a_number(variable: &str) -> Diagnostic {
    Diagnostic::error("kind", format!("`{variable}` gives a length, but its value is no decimal number"))
        .with_hint("after `\\`, a variable must hold one or more digits")
}

pub(crate) fn not_a_variable(function: &str) -> Diagnostic {
    Diagnostic::error("+operand", format!("`{function}` assigns its operand, so that cannot be a string"))
        .with_hint("name a variable after OF")
}

pub(crate) fn unknown_function(name: &str) -> Diagnostic {
    Diagnostic::error("function", format!("there is no function `{name}`"))
        .with_hint("the functions are select, input, lyn, output, length, line and print")
}

pub(crate) fn no_label(label: &str) -> Diagnostic {
    Diagnostic::error("-label", format!("no statement has the label `{}`", label.escape_debug()))
        .with_hint("a label stands before its statement, and its case matters")
}

/// A constant jump to no label, where that is no error before the run.
pub(crate) fn no_label_warning(label: &str, effect: &str) -> Diagnostic {
    Diagnostic::warning("-label", format!("no statement has the label `{label}`, so this jump {effect}"))
}

pub(crate) fn label_twice(label: &str, first: Place) -> Diagnostic {
    Diagnostic::error("+label", format!("the label `{label}` is defined twice"))
        .with_related(first, "first defined here")
        .with_hint("rename one of them")
}

pub(crate) fn bad_length() -> Diagnostic {
    Diagnostic::error("length", "LENGTH needs a variable or a string of digits")
        .with_hint("write, for example, `LENGTH [[3]]`")
}

pub(crate) fn no_termination() -> Diagnostic {
    Diagnostic::error("termination", "the GIER compiler needs a space or a line end on each side of a string")
        .with_hint("put a space there")
}

pub(crate) fn too_many_simple_patterns() -> Diagnostic {
    Diagnostic::error(
        "design",
        "the GIER compiler allows 20 simple patterns in a pattern, and this is one more",
    )
    .with_hint("split the statement, or leave out `--gier`")
}

const ONLY_ON_THE_GIER: &str = "without `--gier` there is no such limit";

pub(crate) fn too_many_identifiers(words: usize) -> Diagnostic {
    let message = format!("the operand table and the label table overlap in the buffer's {words} words");
    Diagnostic::error("too many identifiers", message).with_hint(ONLY_ON_THE_GIER)
}

pub(crate) fn program_too_big(words: usize) -> Diagnostic {
    let message = format!("the intermediate program and the constants overlap on the drum's {words} words");
    Diagnostic::error("program too big", message).with_hint(ONLY_ON_THE_GIER)
}

pub(crate) fn work_area_full() -> Diagnostic {
    Diagnostic::limit("too long string", "the values do not fit on the drum, even after compress")
        .with_hint("without `--gier`, the store grows up to `--max-memory`")
}

pub(crate) fn too_deep() -> Diagnostic {
    Diagnostic::limit("depth", format!("string brackets are nested more than {MAX_NESTING} deep"))
        .with_hint("look for brackets that are never closed")
}

pub(crate) const TOO_JOINS_LINES: &str = "TOO drops its line end too, so the comment joined two lines into one statement: put it on a line of its own";

pub(crate) const UPPER_CASE: &str = "delimiters are written in upper case";
