//! The trace of a run: each statement as it begins, and each assignment as it is made.

use std::io::Write;

use super::Value;
use crate::text::{Diagnostic, Interruptible, Source, Span};

pub(crate) struct Trace<'a> {
    pub source: Source,
    pub writer: Interruptible<Box<dyn Write + 'a>>,
}

impl Trace<'_> {
    /// Of a longer value or statement, only the beginning is shown.
    pub(crate) const WIDTH: usize = 100;

    pub(crate) fn statement(&mut self, span: Span) -> Result<(), Diagnostic> {
        let (line, _) = self.source.line_at(span.start);
        let text = one_line(self.source.text()[span.range()].trim_end());
        self.line(&format!("{line:>4} | {text}\n"))
    }

    pub(crate) fn assignment(&mut self, name: &str, value: &Value) -> Result<(), Diagnostic> {
        self.line(&format!("     |   {name} = {}\n", show(value)))
    }

    /// For a match of SNOBOL I, which has no `EFFECT` to show that.
    pub(crate) fn outcome(&mut self, matched: bool) -> Result<(), Diagnostic> {
        self.line(if matched { "     |   succeeded\n" } else { "     |   failed\n" })
    }

    fn line(&mut self, line: &str) -> Result<(), Diagnostic> {
        self.writer.write_all(line.as_bytes()).map_err(|error| Diagnostic::write("the trace", &error))
    }
}

/// A value on one short line.
pub(crate) fn show(value: &Value) -> String {
    match value {
        Value::String(text) => format!("⟦{}⟧", one_line(text)),
        Value::Logical(true) => "TRUE".into(),
        Value::Logical(false) => "FALSE".into(),
    }
}

fn one_line(text: &str) -> String {
    let mut chars = text.chars();
    let mut line: String = chars.by_ref().take(Trace::WIDTH).map(crate::text::visible).collect();
    line.extend(chars.next().map(|_| '…'));
    line
}
