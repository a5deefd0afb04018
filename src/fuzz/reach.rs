//! What a campaign reached, so that agreement can be told from never having tried.

use std::collections::BTreeMap;
use std::fmt;

use super::Comparison;

#[derive(Clone, Debug, Default)]
pub struct Reach {
    pub passed: u64,
    pub inconclusive: u64,
    pub steps: u64,
    /// Matches that failed, and that succeeded.
    pub matches: [u64; 2],
    /// How runs ended: by the name of the error, or `none`.
    pub errors: BTreeMap<String, u64>,
    pub statements: BTreeMap<&'static str, u64>,
}

impl Reach {
    pub(super) fn count(&mut self, comparison: &Comparison, statements: Vec<&'static str>) {
        let (count, observed) = match comparison {
            Comparison::Agree(observed) => (&mut self.passed, observed),
            Comparison::Inconclusive(observed) => (&mut self.inconclusive, observed),
            Comparison::Differ(_) => return,
        };
        *count += 1;
        self.steps += observed.steps.unwrap_or_default();
        self.matches = [0, 1].map(|outcome| self.matches[outcome] + observed.matches[outcome]);
        *self.errors.entry(observed.error.clone().unwrap_or_else(|| "none".into())).or_default() += 1;
        for kind in statements {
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
        self.statements.iter().try_for_each(|(kind, count)| writeln!(f, "  {kind:<28}{count:>10}"))
    }
}
