//! What every job needs: its limits, its text, its trace, and the wording of its errors.

pub(crate) mod budget;
pub(crate) mod graph;
pub(crate) mod input;
pub(crate) mod spelling;
pub(crate) mod trace;

use crate::text::{Diagnostic, Source, Span};

pub(crate) fn syntax(source: &Source, span: impl Into<Span>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("syntax", message).at(source.place(span))
}
