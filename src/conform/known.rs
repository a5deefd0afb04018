//! The list of cases that an implementation is known to fail.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use super::{Case, Verdict};
use crate::text::{Diagnostic, Encoding, read_data, read_source_bytes};

#[derive(Default)]
pub(crate) struct KnownFailures {
    text: String,
    ids: BTreeSet<String>,
}

/// The id on a line. A `#` at the start of the line or after a blank starts a comment.
fn id_on(line: &str) -> Option<&str> {
    let starts_comment = |&at: &usize| line[..at].chars().next_back().is_none_or(char::is_whitespace);
    let comment = line.match_indices('#').map(|(at, _)| at).find(starts_comment);
    Some(line[..comment.unwrap_or(line.len())].trim()).filter(|id| !id.is_empty())
}

impl KnownFailures {
    /// It is read as data, since a `#!` line is a comment that an update must keep.
    pub(crate) fn read(path: &Path, encoding: Encoding) -> Result<Self, Diagnostic> {
        let text =
            read_data(&read_source_bytes(path)?[..], &path.display().to_string(), encoding, usize::MAX)?;
        Ok(Self::parse(&text))
    }

    pub(crate) fn parse(text: &str) -> Self {
        Self { text: text.to_owned(), ids: text.lines().filter_map(id_on).map(str::to_owned).collect() }
    }

    pub(crate) fn contains(&self, case: &Case) -> bool {
        self.ids.contains(&case.id)
    }

    /// The entries that must go, each with the reason.
    pub(crate) fn stale(&self, suite: &[Case], verdicts: &[(&Case, Verdict)]) -> Vec<(String, &'static str)> {
        let passed =
            verdicts.iter().filter(|(case, verdict)| *verdict == Verdict::Passed && self.contains(case));
        let passed = passed.map(|(case, _)| (case.id.clone(), "it is listed as a known failure, but passes"));
        let ids: HashSet<_> = suite.iter().map(|case| &case.id).collect();
        let unknown = self.ids.iter().filter(|id| !ids.contains(id));
        passed
            .chain(unknown.map(|id| (id.clone(), "it is listed as a known failure, but is no case")))
            .collect()
    }

    /// The file without its stale entries and with the new failures at its end. All else stays:
    /// comments, and cases that were not tried.
    pub(crate) fn updated(&self, suite: &[Case], verdicts: &[(&Case, Verdict)]) -> String {
        let stale: HashSet<_> = self.stale(suite, verdicts).into_iter().map(|(id, _)| id).collect();
        let kept = self.text.lines().filter(|line| id_on(line).is_none_or(|id| !stale.contains(id)));
        let new = verdicts
            .iter()
            .filter(|(case, verdict)| matches!(verdict, Verdict::Failed(_)) && !self.contains(case));
        kept.chain(new.map(|(case, _)| case.id.as_str())).flat_map(|line| [line, "\n"]).collect()
    }
}
