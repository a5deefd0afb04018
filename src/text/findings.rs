//! Collects what a translator finds, so that one run reports every fault.

use super::{Diagnostic, Error, nearest};

/// Of errors, and of warnings. More would come only from a file that is no program at all.
const MOST: usize = 1000;
/// A suggestion compares a name with all others, so a flood of faults gets none.
const MOST_SUGGESTIONS: usize = 20;

#[derive(Default)]
pub(crate) struct Findings {
    list: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Findings {
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        let count = if diagnostic.is_warning() { &mut self.warnings } else { &mut self.errors };
        *count += 1;
        match *count {
            ..MOST => self.list.push(diagnostic),
            MOST => {
                self.list.push(diagnostic.with_note(format!("no more than {MOST} of these are reported")))
            }
            _ => {}
        }
    }

    /// As many of `found` as are reported, in their order.
    pub(crate) fn first_of(found: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut findings = Self::default();
        found.into_iter().for_each(|diagnostic| findings.push(diagnostic));
        findings.list
    }

    /// Adds a diagnostic about an unknown `name`, with the candidate that was probably meant.
    pub(crate) fn push_unknown<'a>(
        &mut self,
        diagnostic: Diagnostic,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) {
        let few = self.list.len() < MOST_SUGGESTIONS;
        self.push(diagnostic.suggesting(few.then(|| nearest(name, candidates)).flatten()));
    }

    /// What was found so far, and the fault that ended the translation.
    pub(crate) fn end_with(mut self, fatal: Diagnostic) -> Error {
        self.list.push(fatal);
        self.finish().expect_err("a fatal fault is an error")
    }

    /// The warnings, or the failure if there is an error; in the order of the source.
    pub(crate) fn finish(mut self) -> Result<Vec<Diagnostic>, Error> {
        self.list.sort_by_key(|diagnostic| diagnostic.place().map(|place| place.span.start));
        Error::unless_warnings(self.list)
    }
}
