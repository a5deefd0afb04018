//! The list of cases that an implementation is known to fail.

use std::collections::{BTreeSet, HashSet};

use super::{Case, Verdict};

#[derive(Default)]
pub(crate) struct KnownFailures(BTreeSet<String>);

impl KnownFailures {
    /// One id on each line. A `#` at the start of a line or after a blank starts a comment.
    pub(crate) fn parse(text: &str) -> Self {
        let ids = text.lines().filter_map(|line| {
            let comment = line
                .match_indices('#')
                .map(|(at, _)| at)
                .find(|&at| line[..at].chars().next_back().is_none_or(char::is_whitespace));
            Some(line[..comment.unwrap_or(line.len())].trim()).filter(|id| !id.is_empty())
        });
        Self(ids.map(str::to_owned).collect())
    }

    pub(crate) fn contains(&self, case: &Case) -> bool {
        self.0.contains(&case.id)
    }

    /// The entries that must go, each with the reason.
    pub(crate) fn stale(&self, suite: &[Case], verdicts: &[(&Case, Verdict)]) -> Vec<(String, &'static str)> {
        let passed =
            verdicts.iter().filter(|(case, verdict)| *verdict == Verdict::Passed && self.contains(case));
        let ids: HashSet<_> = suite.iter().map(|case| &case.id).collect();
        let unknown = self.0.iter().filter(|id| !ids.contains(id));
        let passed = passed.map(|(case, _)| (case.id.clone(), "it is listed as a known failure, but passes"));
        passed
            .chain(unknown.map(|id| (id.clone(), "it is listed as a known failure, but is no case")))
            .collect()
    }

    /// The list after these verdicts: a case that was not tried stays as it was.
    pub(crate) fn updated(&self, suite: &[Case], verdicts: &[(&Case, Verdict)]) -> String {
        let mut ids = self.0.clone();
        for (id, _) in self.stale(suite, verdicts) {
            ids.remove(&id);
        }
        let failed = verdicts.iter().filter(|(_, verdict)| matches!(verdict, Verdict::Failed(_)));
        ids.extend(failed.map(|(case, _)| case.id.clone()));
        ids.iter().map(|id| format!("{id}\n")).collect()
    }
}
