//! Holds what came against what a case expects.

use super::{Case, Lang, Observed, Trouble};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed(Failure),
    /// With the reason.
    Skipped(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The implementation ended in good order, with another result.
    Wrong(Observed),
    /// It gave no result at all.
    Trouble(Trouble),
}

impl Failure {
    /// The word for it in reports.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Wrong(_) => "wrong",
            Self::Trouble(Trouble::Crash(_) | Trouble::WroteTooMuch) => "crash",
            Self::Trouble(Trouble::TimeOut(_)) => "timeout",
            Self::Trouble(Trouble::NotRun(_) | Trouble::NoThread) => "not run",
        }
    }
}

/// How closely an error must be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    Exact,
    /// `syntax` passes for each name that [`is_syntax_error`].
    SyntaxSuffices,
    /// Any error passes for any other.
    Any,
}

/// Whether SMAL's error `name` is one that a grammar alone reports as `syntax`.
pub fn is_syntax_error(name: &str) -> bool {
    const FIRST_PASS: [&str; 4] = ["compound", "termination", "improper", "length"];
    const SECOND_PASS: [&str; 9] =
        ["basic", "assign", "jump", "design", "function", "-operand", "+operand", "-delimiter", "+delimiter"];
    FIRST_PASS.contains(&name) || SECOND_PASS.contains(&name)
}

impl Case {
    pub fn judge(&self, observed: Observed, naming: Naming) -> Verdict {
        let expected = &self.expected;
        let agrees = observed.output == expected.output
            && self.error_agrees(observed.error.as_deref(), naming)
            && expected.variables.as_ref().is_none_or(|variables| *variables == observed.variables);
        if agrees { Verdict::Passed } else { Verdict::Failed(Failure::Wrong(observed)) }
    }

    fn error_agrees(&self, came: Option<&str>, naming: Naming) -> bool {
        let smal = self.job.lang == Lang::Smal;
        match (self.expected.error.as_deref(), came) {
            (expected, came) if expected == came => true,
            (Some(_), Some(_)) if naming == Naming::Any => true,
            (Some("syntax"), Some(came)) => smal && is_syntax_error(came),
            (Some(expected), Some("syntax")) => smal && naming != Naming::Exact && is_syntax_error(expected),
            _ => false,
        }
    }
}
