//! What the jobs of all three programming languages have in common.

use super::job::Tell;
use super::{Job, Observed, Verb};
use crate::run::{Limits, Outcome};
use crate::text::Error;

/// The options of a job for `run`.
#[derive(Default)]
pub(super) struct Settings {
    pub limits: Limits,
    pub variables: Vec<(String, String)>,
    /// The flags that only some language knows, each with its value.
    pub others: Vec<(String, String)>,
}

impl Settings {
    pub(super) fn of(job: &Job) -> Result<Self, String> {
        if job.verb != Verb::Run {
            return Err(format!("a program can be run, but `{}` is for grammars", job.verb.name()));
        }
        let mut settings = Self::default();
        for flag in job.flags() {
            let (name, value) = flag.split_once('=').unwrap_or((&flag, ""));
            let wrong = || wrong_flag(job, name, value);
            match name {
                "--max-steps" => settings.limits.steps = value.parse().map_err(|_| wrong())?,
                "--max-memory" => settings.limits.memory = value.parse().map_err(|_| wrong())?,
                "--max-tuples" => settings.limits.tuples = value.parse().map_err(|_| wrong())?,
                "--set" => {
                    let (variable, text) = value.split_once('=').ok_or_else(wrong)?;
                    settings.variables.push((variable.to_owned(), text.to_owned()));
                }
                _ => settings.others.push((name.to_owned(), value.to_owned())),
            }
        }
        Ok(settings)
    }
}

pub(super) fn wrong_flag(job: &Job, name: &str, value: &str) -> String {
    let sign = if value.is_empty() { "" } else { "=" };
    format!("a case of {} cannot have `{name}{sign}{value}`", job.lang.name())
}

/// What came of a program that was run, or rejected, but for its output.
pub(super) fn observed(ended: Result<Outcome, Error>, tell: Tell) -> Observed {
    tell(ended.as_ref().map_or_else(Error::diagnostics, |outcome| outcome.error.as_slice()));
    match ended {
        Ok(outcome) => Observed {
            error: outcome.error().map(|error| error.name().to_owned()),
            code: outcome.code,
            steps: Some(outcome.steps),
            matches: outcome.matches,
            exemption: outcome.exemption,
            variables: outcome.variables,
            ..Observed::default()
        },
        Err(error) => Observed { error: Some(error.name().to_owned()), ..Observed::default() },
    }
}
