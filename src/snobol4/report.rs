//! The wording of an error that ends a run, which the definition and the engine share.

use super::catalog::{Detail, Fault, MAX_DEPTH, Severity, spitbol_text};
use super::dialect::{Dialect, Switch};
use super::syntax::{Listing, Origin, Statement};
use crate::run::Limits;
use crate::text::{Diagnostic, memory, nearest};

/// How many calls a report shows.
const CALLS_SHOWN: usize = 6;
/// How much of a string a report quotes.
const QUOTED: usize = 40;

/// `&ERRTYPE` and `&ERRTEXT`.
pub(super) fn identity(dialect: &Dialect, fault: Fault, detail: &Detail) -> (u16, &'static str) {
    if !dialect.has(Switch::SpitbolErrors) {
        return (fault.number(), fault.text());
    }
    let number = detail.number.unwrap_or(fault.spitbol_number());
    (number, spitbol_text(number))
}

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

/// Where a run has come to.
pub(super) struct Progress<'a> {
    pub statement: &'a Statement,
    pub level: usize,
    pub has_begun: bool,
    /// `&STCOUNT`, if statements are being counted.
    pub count: Option<i64>,
    /// `&CODE`.
    pub code: i64,
    /// `&ERRTEXT`, which SPITBOL reports for a number that has no text of its own.
    pub error_text: &'a [u8],
}

/// What a peer says of an error that ends a run, and its exit status then.
#[derive(Debug, Default)]
pub(crate) struct Notice {
    /// Among the traces and dumps.
    pub on_output: Vec<u8>,
    pub on_error: Vec<u8>,
    pub status: u8,
}

/// SPITBOL's exit status for a program that it does not run.
pub(crate) const SPITBOL_REJECTS: u8 = 231;

/// SPITBOL's exit status after an error in reading a program, if that is a fault in a text that it compiles.
#[cfg(feature = "cli")]
pub(crate) fn spitbol_status(error: &Diagnostic) -> Option<u8> {
    (error.class() == crate::text::Class::Rejected
        && error.message() != super::syntax::NO_END
        && error.name() != "include")
        .then_some(SPITBOL_REJECTS)
}

/// Nothing, unless the dialect is a peer's and the fault is the program's.
pub(super) fn notice(dialect: &Dialect, fault: Fault, detail: &Detail, at: Progress) -> Option<Notice> {
    let (Origin { file_name: file, line, .. }, statement) = (&at.statement.origin, at.statement.number);
    let (number, text) = identity(dialect, fault, detail);
    if fault.severity() == Severity::Limit {
        return None;
    }
    if dialect.has(Switch::Csnobol4Reports) {
        let on_error =
            format!("{file}:{line}: Error {number} in statement {statement} at level {}\n{text}\n", at.level);
        return Some(Notice { on_error: on_error.into(), status: 1, ..Notice::default() });
    }
    if !dialect.has(Switch::SpitbolErrors) {
        return None;
    }
    let text = if text.is_empty() { at.error_text } else { text.as_bytes() };
    let message = [format!("{file}({line}) : error {number:03} -- ").as_bytes(), text, b"\n"].concat();
    if !at.has_begun {
        let on_output = [&message[..], b"\n"].concat();
        return Some(Notice { on_output, on_error: message, status: SPITBOL_REJECTS });
    }
    let mut place = format!(
        "in file              {file}\nin line              {line}\nin statement         {statement}\n"
    );
    place.extend(at.count.map(|count| format!("stmts executed       {count}\n")));
    Some(Notice {
        on_output: [b"\n\n\n", &message[..], b"\n\n\n\n\n", place.as_bytes(), b"\n"].concat(),
        on_error: [&message[..], b"\n\n", place.as_bytes(), b"\n"].concat(),
        status: at.code as u8,
    })
}

/// Adds the statement, and the calls under way from the latest back: each function's name, with its caller.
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

/// The line of `--trace` for a statement that has ended. Its number tells it from those of its calls.
pub(super) fn outcome(statement: usize, succeeded: bool) -> String {
    format!("    stmt {statement} {}\n", if succeeded { "succeeded" } else { "failed" })
}

/// A string, as a report speaks of it.
pub(super) fn quotation(listing: &Listing, string: &[u8]) -> String {
    match string.len() {
        0 => "the null string".to_owned(),
        1..=QUOTED => format!("'{}'", listing.files[0].decode(string)),
        _ => format!("'{}…'", listing.files[0].decode(&string[..QUOTED])),
    }
}

impl Detail {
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
