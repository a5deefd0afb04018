//! The wording of errors, which the definition and the engine share.

use super::catalog::{Builtin, Detail, Fault, MAX_DEPTH, Number, Operation};
use super::dialect::Dialect;
use super::peers::identity;
use super::syntax::{Listing, Origin};
use crate::run::Limits;
use crate::text::{Diagnostic, memory, nearest};

/// How many calls a report shows.
const CALLS_SHOWN: usize = 6;
/// How much of a string a report quotes.
const QUOTED: usize = 40;

/// The diagnostic of an error that nothing caught.
pub(super) fn uncaught(
    dialect: &Dialect,
    fault: Fault,
    detail: Detail,
    error_text: &[u8],
    limits: Limits,
) -> Diagnostic {
    let ((number, text), Detail { cause, hint, report, .. }) = (identity(dialect, fault, &detail), detail);
    let text = if text.is_empty() { String::from_utf8_lossy(error_text) } else { text.into() };
    let title = format!("{text} (error {number})");
    let diagnostic = report.unwrap_or_else(|| match fault {
        Fault::Storage => limits.out_of_memory().with_note(title),
        Fault::Refusal => memory::refusal().with_note(title),
        _ if cause.is_empty() => Diagnostic::new(fault.class(), fault.name(), title),
        _ => Diagnostic::new(fault.class(), fault.name(), format!("{title}: {cause}")),
    });
    hint.into_iter().fold(diagnostic, Diagnostic::with_hint)
}

/// Adds the place of the statement and a backtrace. `calls` gives each function's name and caller, latest first.
pub(super) fn located<'a>(
    diagnostic: Diagnostic,
    listing: &Listing,
    statement: &Origin,
    calls: impl ExactSizeIterator<Item = (&'a [u8], &'a Origin)>,
) -> Diagnostic {
    let mut diagnostic = diagnostic.at(listing.place(statement));
    if statement.is_compiled {
        diagnostic = diagnostic.with_note("in code that this statement compiled");
    }
    let (mut hidden, mut calls) = (calls.len(), calls.peekable());
    for _ in 0..CALLS_SHOWN {
        let Some(call @ (function, caller)) = calls.next() else { break };
        let count = 1 + std::iter::from_fn(|| calls.next_if_eq(&call)).count();
        let times = if count > 1 { format!(" ({count} times)") } else { String::new() };
        let label = format!("in this call of {}{times}", String::from_utf8_lossy(function));
        diagnostic = diagnostic.with_related(listing.place(caller), label);
        hidden -= count;
    }
    if hidden > 0 { diagnostic.with_note(format!("and in {hidden} earlier calls")) } else { diagnostic }
}

/// The line of `--trace` for a statement that has ended. The number tells it from statements in its calls.
pub(super) fn outcome(statement: usize, succeeded: bool) -> String {
    format!("    stmt {statement} {}\n", if succeeded { "succeeded" } else { "failed" })
}

/// A string as an error message quotes it.
pub(super) fn quotation(listing: &Listing, string: &[u8]) -> String {
    match string.len() {
        0 => "the null string".to_owned(),
        1..=QUOTED => format!("'{}'", listing.files[0].decode(string)),
        _ => format!("'{}…'", listing.files[0].decode(&string[..QUOTED])),
    }
}

impl Detail {
    pub(super) fn of_arithmetic(operator: Builtin, right: Number) -> Self {
        Self::new(match operator {
            Builtin::Divide | Builtin::Remdr if right.real() == 0.0 => "division by zero",
            Builtin::Power => "the power is too large, or is not defined",
            _ => "the result is too large",
        })
    }

    pub(super) fn too_many_arguments(function: &[u8], most: usize, given: usize) -> Self {
        Self::new(format!("`{}` takes at most {most}, not {given}", String::from_utf8_lossy(function)))
    }

    pub(super) fn unsortable() -> Self {
        Self::new("only an array of one or two dimensions can be sorted")
            .in_operation(Operation::Builtin(Builtin::Sort))
    }

    pub(super) fn no_column(key: &str) -> Self {
        Self::new(format!("the array has no column {key}")).in_operation(Operation::SortColumn)
    }

    pub(super) fn too_deep(fault: Fault) -> Self {
        let what = if fault == Fault::PatternOverflow { "deferred patterns" } else { "calls" };
        let hint = Some("look for a recursion that never ends".to_owned());
        Self { hint, ..Self::new(format!("{what} may nest {MAX_DEPTH} deep, as far as memory allows")) }
    }

    /// Adds "did you mean", if one of the `known` names is near.
    pub(super) fn misspelling<'a>(self, name: &[u8], known: impl Iterator<Item = &'a [u8]>) -> Self {
        // A prompt goes on after each error, so the time for one must not grow with the number of names.
        const MOST_NAMES: usize = 4096;
        let known: Vec<_> = known.take(MOST_NAMES + 1).collect();
        if known.len() > MOST_NAMES {
            return self;
        }
        let known = known.into_iter().filter_map(|name| str::from_utf8(name).ok());
        let hint =
            nearest(&String::from_utf8_lossy(name), known).map(|name| format!("did you mean `{name}`?"));
        Self { hint, ..self }
    }
}
