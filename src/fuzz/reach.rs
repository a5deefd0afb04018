//! What a campaign reached, so that agreement can be told from never having tried.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::{Comparison, Sample};

#[derive(Clone, Debug, Default)]
pub struct Reach {
    pub passed: u64,
    /// Those of the passed programs that were stopped before a match too large for the definition.
    pub stopped: u64,
    /// The programs that decided nothing, by the reason.
    pub skipped: BTreeMap<&'static str, u64>,
    pub steps: u64,
    /// Matches that failed, and that succeeded.
    pub matches: [u64; 2],
    /// How runs ended: by the name of the error, or `none`.
    pub errors: BTreeMap<String, u64>,
    pub statements: BTreeMap<&'static str, u64>,
    /// The goals that no program has reached on which both sides agreed.
    pub never_reached: BTreeSet<String>,
}

impl Reach {
    pub(super) fn aiming_at(goals: Vec<String>) -> Self {
        Self { never_reached: goals.into_iter().collect(), ..Self::default() }
    }

    pub fn inconclusive(&self) -> u64 {
        self.skipped.values().sum()
    }

    /// Adds the result of one more sample.
    pub fn count(&mut self, comparison: &Comparison, sample: &impl Sample) {
        let observed = match comparison {
            Comparison::Agree(observed) | Comparison::AgreeUpToMatch(observed) => {
                self.passed += 1;
                self.stopped += u64::from(matches!(comparison, Comparison::AgreeUpToMatch(_)));
                if !self.never_reached.is_empty() {
                    for goal in sample.reached(observed) {
                        self.never_reached.remove(&goal);
                    }
                }
                observed
            }
            Comparison::Inconclusive(observed, reason) => {
                *self.skipped.entry(reason).or_default() += 1;
                observed
            }
            Comparison::Differ(_) => return,
        };
        self.steps += observed.steps.unwrap_or_default();
        self.matches = [0, 1].map(|outcome| self.matches[outcome] + observed.matches[outcome]);
        *self.errors.entry(observed.error.clone().unwrap_or_else(|| "none".into())).or_default() += 1;
        for kind in sample.statement_kinds() {
            *self.statements.entry(kind).or_default() += 1;
        }
    }
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [failed, succeeded] = self.matches;
        let percent = |part: u64| 100.0 * part as f64 / (failed + succeeded).max(1) as f64;
        writeln!(f, "steps: {}", self.steps)?;
        writeln!(
            f,
            "matches: {succeeded} succeeded ({:.0}%), {failed} failed ({:.0}%)",
            percent(succeeded),
            percent(failed)
        )?;
        writeln!(f, "programs by error:")?;
        self.errors.iter().try_for_each(|(name, count)| writeln!(f, "  {name:<28}{count:>10}"))?;
        writeln!(f, "statements by kind:")?;
        self.statements.iter().try_for_each(|(kind, count)| writeln!(f, "  {kind:<28}{count:>10}"))?;
        if !self.never_reached.is_empty() {
            writeln!(f, "never reached:")?;
            self.never_reached.iter().try_for_each(|goal| writeln!(f, "  {goal}"))?;
        }
        if self.stopped > 0 {
            writeln!(f, "compared {} only up to a match that is too large for the definition", self.stopped)?;
        }
        self.skipped.iter().try_for_each(|(reason, count)| writeln!(f, "skipped {count}: {reason}"))
    }
}
