//! Where a file can be read in two ways, says which was taken: once for each kind of doubt.

use indexmap::IndexMap;

use crate::text::{Diagnostic, Source, Span};

/// What was taken, and how to write the other reading.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Doubt(pub &'static str, pub &'static str);

#[derive(Clone, Default)]
pub(super) struct Doubts(IndexMap<Doubt, Vec<Span>>);

impl Doubts {
    pub(super) fn note(&mut self, doubt: Doubt, span: Span) {
        self.0.entry(doubt).or_default().push(span);
    }

    pub(super) fn warnings(self, source: &Source) -> Vec<Diagnostic> {
        const LISTED: usize = 40;
        let warning = |(Doubt(taken, hint), spans): (Doubt, Vec<Span>)| {
            let warning = Diagnostic::warning("reading", taken).at(source.place(spans[0])).with_hint(hint);
            let texts: indexmap::IndexSet<_> =
                spans.iter().map(|span| &source.text()[span.range()]).collect();
            let others =
                texts.iter().skip(1).filter(|text| text.len() < 40 && !text.contains(char::is_control));
            let others: Vec<_> = others.take(LISTED).map(|text| format!("`{text}`")).collect();
            match spans.len() - 1 {
                0 => warning,
                more if others.is_empty() => warning.with_note(format!("and so in {more} more")),
                more => warning.with_note(format!("and so in {more} more, among them {}", others.join(" "))),
            }
        };
        self.0.into_iter().map(warning).collect()
    }
}
