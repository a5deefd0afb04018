//! Runs one sample on the definition and on its opponent.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::Sample;
use super::tuples::{CAPACITY_ERRORS, check_words};
use crate::conform::{Case, Failure, Job, Naming, Observed, Outside, Peer, Trouble, Verdict};
use crate::run::Engine;

const MAX_STEPS: &str = "max-steps";

/// What is held against the definition.
#[derive(Clone, Debug)]
pub enum Opponent {
    Engine,
    Outside(Outside, Duration),
}

#[derive(Debug)]
pub enum Comparison {
    Agree(Observed),
    /// They agree when the step limit stops both before a match that is too large for the definition.
    AgreeUpToMatch(Observed),
    /// With the reason, such as a limit that the two sides need not reach at the same step.
    Inconclusive(Observed, &'static str),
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

fn with_step_limit(mut job: Job, steps: u64) -> Job {
    job.options.insert(MAX_STEPS.into(), i64::try_from(steps).unwrap_or(i64::MAX).into());
    job
}

fn differ(case: Case, failure: Failure, steps: Option<[u64; 2]>) -> Comparison {
    Comparison::Differ(Box::new(Difference { case, failure, steps }))
}

/// Why a run that [`Observed::ran_out`] decides nothing.
fn shortage(observed: &Observed) -> &'static str {
    match observed.error.as_deref() {
        Some("tuples") => "a match is too large for the definition",
        Some("depth") => "it nests too deep",
        _ => "it runs out of memory",
    }
}

impl Opponent {
    pub fn compare(&self, sample: &impl Sample) -> Comparison {
        match self {
            Self::Engine => {
                by_definition(sample.job(), sample, |case, expected| with_engine(case, expected, sample))
            }
            Self::Outside(command, timeout) => Trial { command, timeout: *timeout, sample }.compare(),
        }
    }
}

/// Hands `opponent` the case that expects what the definition does with `job`.
fn by_definition(
    job: Job,
    sample: &impl Sample,
    opponent: impl FnOnce(Case, Observed) -> Comparison,
) -> Comparison {
    let exact = sample.meets_capacities();
    match perform(&job, Engine::Reference) {
        Ok(Observed { error: Some(error), steps: Some(steps), .. }) if exact && error == "tuples" => {
            match by_definition(with_step_limit(job, steps - 1), sample, opponent) {
                Comparison::Agree(observed) => Comparison::AgreeUpToMatch(observed),
                other => other,
            }
        }
        Ok(expected) if expected.ran_out() && !exact => {
            let reason = shortage(&expected);
            Comparison::Inconclusive(expected, reason)
        }
        Ok(expected) => {
            let machine = expected.error.as_deref().is_some_and(|error| CAPACITY_ERRORS.contains(&error));
            opponent(Case { machine, ..Case::expecting("found", job, &expected) }, expected)
        }
        Err(Trouble::WroteTooMuch) => Comparison::Inconclusive(Observed::default(), "it writes too much"),
        Err(trouble) => {
            differ(Case::expecting("found", job, &Observed::default()), Failure::Trouble(trouble), None)
        }
    }
}

fn with_engine(case: Case, expected: Observed, sample: &impl Sample) -> Comparison {
    let within = |bytes: u32| {
        let mut limited = Case { machine: true, ..case.clone() };
        limited.job.options.insert("max-memory".into(), bytes.into());
        limited
    };
    // Running out of memory tells nothing, unless the definition needs far less.
    let needs_little =
        |&bytes: &u32| perform(&within(bytes / 10).job, Engine::Reference).is_ok_and(|run| !run.ran_out());
    let ample = sample.ample_memory().filter(needs_little).map(within);
    let must_finish = ample.is_some() || sample.meets_capacities();
    let limited = ample.or_else(|| sample.tight_memory().map(within));
    for case in limited.into_iter().chain([case.clone()]) {
        let came = match perform(&case.job, Engine::Fast) {
            Ok(came) if came.ran_out() && !must_finish => continue,
            Ok(came) => came,
            Err(trouble) => return differ(case, Failure::Trouble(trouble), None),
        };
        let steps = (expected.steps != came.steps)
            .then(|| [expected.steps, came.steps].map(Option::unwrap_or_default));
        return match (case.judge(came.clone(), Naming::Exact), steps) {
            (Verdict::Passed, None) if came.stderr == expected.stderr => {
                let fault = sample.meets_capacities().then(|| fault_of_store(&case.job)).flatten();
                let failure = fault.map(|fault| Failure::Trouble(Trouble::Crash(fault)));
                failure.map_or(Comparison::Agree(expected), |failure| differ(case, failure, None))
            }
            _ => differ(case, Failure::Wrong(came), steps),
        };
    }
    Comparison::Inconclusive(expected, "the engine runs out of memory or of stack")
}

fn fault_of_store(job: &Job) -> Option<String> {
    let checked = catch_unwind(|| check_words(job)).unwrap_or_else(|_| Err("its check panicked".into()));
    checked.err().map(|fault| format!("the store is wrong: {fault}"))
}

/// One sample on an outside command.
struct Trial<'a, S> {
    command: &'a Outside,
    timeout: Duration,
    sample: &'a S,
}

impl<S: Sample> Trial<'_, S> {
    fn compare(&self) -> Comparison {
        let job = self.sample.job();
        // Only a program that does not end needs the limit, so a command without flags can take the others.
        let first = by_definition(job.clone(), self.sample, |mut case, expected| {
            if expected.error.as_deref() != Some("steps") {
                case.job.options.remove(MAX_STEPS);
            } else if !self.command.takes_flags() {
                return Comparison::Inconclusive(expected, "it does not end, and the command has no {flags}");
            }
            self.judge(case, expected)
        });
        match &first {
            Comparison::Agree(Observed { steps: Some(steps @ 1..), .. })
                if self.sample.tests_step_limit() && self.command.takes_flags() =>
            {
                let mut at_the_limit = [*steps, steps - 1].into_iter().map(|limit| self.within(limit, &job));
                at_the_limit.find(|comparison| matches!(comparison, Comparison::Differ(_))).unwrap_or(first)
            }
            _ => first,
        }
    }

    fn within(&self, steps: u64, job: &Job) -> Comparison {
        by_definition(with_step_limit(job.clone(), steps), self.sample, |case, expected| {
            self.judge(case, expected)
        })
    }

    fn judge(&self, mut case: Case, expected: Observed) -> Comparison {
        // The specification counts steps, and leaves the other limits to each implementation.
        case.job.options.retain(|name, _| name == MAX_STEPS || !name.starts_with("max-"));
        if !self.command.writes_variables() {
            case.expected.variables = None;
        }
        let leaves_sandbox =
            (expected.error.as_deref() == Some("sandbox")).then_some("it reaches outside the program");
        if let Some(reason) = expected.exemption.or(leaves_sandbox).or(self.command.skips(&case.job, false)) {
            return Comparison::Inconclusive(expected, reason);
        }
        let came = match self.command.perform(&case.job, self.timeout) {
            Ok(came) => came,
            Err(trouble) => return differ(case, Failure::Trouble(trouble), None),
        };
        if Peer::of(&case.job).is_some_and(|peer| peer.reports_a_crash(&came.stderr)) {
            return Comparison::Inconclusive(expected, "CSNOBOL4 reports that it has crashed");
        }
        let rejected_for_damage = self.sample.is_damaged() && expected.steps.is_none();
        let any_name = rejected_for_damage || came.error.as_deref() == Some("");
        match case.judge(came, if any_name { Naming::Any } else { Naming::SyntaxSuffices }) {
            Verdict::Failed(failure) => differ(case, failure, None),
            Verdict::Passed | Verdict::Skipped(_) => Comparison::Agree(expected),
        }
    }
}
