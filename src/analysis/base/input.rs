//! The text under analysis, and the error that says how far it was read.

use std::ops::Range;

use crate::text::{Diagnostic, Place, Source};

/// Bytes, since a rule file reads any. For the other kinds of file they are UTF-8.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
}

impl<'a> Input<'a> {
    pub(crate) fn unnamed(bytes: &'a [u8]) -> Self {
        Self { name: "text", bytes }
    }

    pub(crate) fn text(self) -> Result<&'a str, Diagnostic> {
        str::from_utf8(self.bytes).map_err(|error| {
            let at = error.valid_up_to();
            Diagnostic::error("encoding", "this is not UTF-8 text").at(self.place(at..at + 1))
        })
    }

    /// Copies the text, so it is for errors only.
    pub(crate) fn place(self, span: Range<usize>) -> Place {
        // A byte that is no text shows as one `?`, so that the offsets hold.
        let mut shown = String::with_capacity(self.bytes.len());
        for chunk in self.bytes.utf8_chunks() {
            shown.push_str(chunk.valid());
            shown.extend(chunk.invalid().iter().map(|_| '?'));
        }
        Source::verbatim(self.name, shown).place(span)
    }

    /// The error for a text that cannot go on with what stands in `span`.
    pub(crate) fn no_phrase(self, span: Range<usize>, expected: &[String]) -> Diagnostic {
        const LISTED: usize = 16;
        let message = if span.start == self.bytes.len() {
            "the text ends before it is a phrase".to_owned()
        } else {
            let read = String::from_utf8_lossy(&self.bytes[..span.start]).chars().count();
            format!("the text is no phrase: it goes wrong at its symbol {}", read + 1)
        };
        let error = Diagnostic::error("no phrase", message).at(self.place(span));
        match expected.len() {
            0 => error,
            1..=LISTED => error.with_note(format!("expected {}", expected.join(", "))),
            all => error.with_note(format!(
                "expected {} or {} more",
                expected[..LISTED].join(", "),
                all - LISTED
            )),
        }
    }
}
