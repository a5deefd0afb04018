//! How a run ended.

use std::collections::BTreeMap;

use super::Limits;
use crate::text::{Diagnostic, memory};

/// The value of a variable (Chovanec et al. 1973, 2.2).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A string.
    String(String),
    /// A logical value.
    Logical(bool),
}

/// How a run ended, and what it left.
#[derive(Clone, Debug, Default)]
#[must_use = "the run may have ended in an error"]
pub struct Outcome {
    pub(crate) variables: BTreeMap<String, Value>,
    /// The variables were asked for, and did not fit.
    pub(crate) variables_are_lost: bool,
    /// The indices of the outputs that a program of SMAL has written to, if only the empty string.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the binary replaces files"))]
    pub(crate) written_outputs: Vec<usize>,
    pub(crate) steps: u64,
    pub(crate) error: Option<Diagnostic>,
    /// The exit status that the program chose itself, as SNOBOL4's `&CODE` does.
    pub(crate) code: u8,
    /// The exit status that a peer has after this error, where the dialect is its own.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the binary exits"))]
    pub(crate) peer_status: Option<u8>,
    /// The matches that failed and that succeeded. Only the definitions count them, for the fuzzer.
    pub(crate) matches: [u64; 2],
    /// What the program did on which the peer of its dialect crashes. Only the definition tells, for the fuzzer.
    #[cfg_attr(not(feature = "suite"), allow(dead_code, reason = "only the runner asks"))]
    pub(crate) exemption: Option<&'static str>,
}

impl Outcome {
    pub(crate) fn count_match(&mut self, succeeded: bool) {
        self.matches[usize::from(succeeded)] += 1;
    }

    /// Takes `variables`, which copies `bytes` in all. Many variables may share one value in a run, so
    /// the copies have a limit of their own.
    pub(crate) fn keep(
        &mut self,
        variables: impl Iterator<Item = (String, Value)>,
        bytes: usize,
        limits: Limits,
    ) {
        const SLIGHT: usize = 1 << 20;
        let limit = limits.memory.max(Limits::default().memory);
        let lost = if bytes > limit {
            Diagnostic::limit("too long string", format!("the final variables take more than {limit} bytes"))
                .with_hint("empty the large ones at the end, or raise `--max-memory`")
        } else if bytes > SLIGHT && !memory::system_has(bytes + SLIGHT) {
            Diagnostic::limit("too long string", "the system has no memory for a copy of the final variables")
        } else {
            return self.variables.extend(variables);
        };
        (self.variables, self.variables_are_lost) = (BTreeMap::new(), true);
        self.error = Some(match self.error.take() {
            Some(error) => error.with_note(format!("and {}", lost.message())),
            None => lost,
        });
    }

    /// The variables that have a value, in the order of their names. There are none if their values
    /// together pass both 1 GiB and the limit on memory, which is the error `too long string`.
    pub fn variables(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.variables.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The final value of a variable, if it is a string.
    pub fn string(&self, name: &str) -> Option<&str> {
        match self.variables.get(name)? {
            Value::String(text) => Some(text),
            Value::Logical(_) => None,
        }
    }

    /// How many statements were begun.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The exit status that a SNOBOL4 program chose with `&CODE`, and otherwise 0.
    pub fn code(&self) -> u8 {
        self.code
    }

    /// The error that ended the run, if one did.
    pub fn error(&self) -> Option<&Diagnostic> {
        self.error.as_ref()
    }
}
