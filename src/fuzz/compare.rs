//! Runs one sample on the definition and on its opponent.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::Sample;
use crate::conform::{Case, Failure, Job, Naming, Observed, Outside, Trouble, Verdict};
use crate::run::Engine;

/// What is held against the definition.
#[derive(Clone, Debug)]
pub enum Opponent {
    Engine,
    Outside(Outside, Duration),
}

#[derive(Debug)]
pub enum Comparison {
    Agree(Observed),
    /// One side reached a limit that the other need not reach at the same step.
    Inconclusive(Observed),
    Differ(Box<Difference>),
}

/// A case that expects what the definition did, and how the opponent fails it.
#[derive(Debug)]
pub struct Difference {
    pub case: Case,
    pub failure: Failure,
    /// The steps of the definition and of the engine, if they differ.
    pub steps: Option<[u64; 2]>,
}

fn perform(job: &Job, engine: Engine) -> Result<Observed, Trouble> {
    let crash = |_| Trouble::Crash(format!("the {} engine panicked", engine.name()));
    catch_unwind(AssertUnwindSafe(|| job.perform(engine))).map_err(crash)?
}

fn differ(case: Case, failure: Failure, steps: Option<[u64; 2]>) -> Comparison {
    Comparison::Differ(Box::new(Difference { case, failure, steps }))
}

impl Opponent {
    pub fn compare(&self, sample: &impl Sample) -> Comparison {
        let job = sample.job();
        let expected = match perform(&job, Engine::Reference) {
            Ok(expected) if expected.ran_out() => return Comparison::Inconclusive(expected),
            Ok(expected) => expected,
            Err(Trouble::WroteTooMuch) => return Comparison::Inconclusive(Observed::default()),
            Err(trouble) => {
                return differ(
                    Case::expecting("found", job, &Observed::default()),
                    Failure::Trouble(trouble),
                    None,
                );
            }
        };
        let case = Case::expecting("found", job, &expected);
        match self {
            Self::Engine => with_engine(case, expected, sample.tight_memory()),
            Self::Outside(command, timeout) => with_outside(case, expected, command, *timeout),
        }
    }
}

fn with_engine(case: Case, expected: Observed, tight_memory: Option<u32>) -> Comparison {
    let tight = tight_memory.map(|bytes| {
        let mut tight = Case { machine: true, ..case.clone() };
        tight.job.options.insert("max-memory".into(), bytes.into());
        tight
    });
    for case in tight.into_iter().chain([case]) {
        let came = match perform(&case.job, Engine::Fast) {
            Ok(came) if came.ran_out() => continue,
            Ok(came) => came,
            Err(trouble) => return differ(case, Failure::Trouble(trouble), None),
        };
        let steps = (expected.steps != came.steps)
            .then(|| [expected.steps, came.steps].map(Option::unwrap_or_default));
        return match (case.judge(came.clone(), Naming::Exact), steps) {
            (Verdict::Passed, None) => Comparison::Agree(expected),
            _ => differ(case, Failure::Wrong(came), steps),
        };
    }
    Comparison::Inconclusive(expected)
}

/// Another implementation has other limits, so it gets only programs that end without ours.
fn with_outside(mut case: Case, expected: Observed, command: &Outside, timeout: Duration) -> Comparison {
    case.job.options.retain(|name, _| !name.starts_with("max-"));
    if !command.writes_variables() {
        case.expected.variables = None;
    }
    if expected.error.as_deref() == Some("steps") || command.skips(&case.job, false).is_some() {
        return Comparison::Inconclusive(expected);
    }
    let came = match command.perform(&case.job, timeout) {
        Ok(came) => came,
        Err(trouble) => return differ(case, Failure::Trouble(trouble), None),
    };
    let naming = if came.error.as_deref() == Some("") { Naming::Any } else { Naming::SyntaxSuffices };
    match case.judge(came, naming) {
        Verdict::Failed(failure) => differ(case, failure, None),
        Verdict::Passed | Verdict::Skipped(_) => Comparison::Agree(expected),
    }
}
