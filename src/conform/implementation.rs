//! What cases are tried on.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Case, Failure, Job, Naming, Observed, Outside, Trouble, Verdict, job_thread};
use crate::run::{Engine, interrupt};
use crate::text::{Diagnostic, memory};

#[derive(Clone, Debug)]
pub enum Implementation {
    Engine(Engine),
    Outside(Outside, Naming),
}

impl Implementation {
    /// Why `case` cannot be tried here, if it cannot.
    pub fn skips(&self, case: &Case) -> Option<&'static str> {
        match self {
            Self::Engine(Engine::Reference) => {
                case.is_for_the_engine_alone().then_some("it is for the machine alone")
            }
            Self::Engine(Engine::Fast) => None,
            Self::Outside(command, _) => command.skips(&case.job, case.expected.variables.is_some()),
        }
    }

    pub fn check(&self, case: &Case, timeout: Duration) -> Verdict {
        if let Some(reason) = self.skips(case) {
            return Verdict::Skipped(reason);
        }
        let (came, naming) = match self {
            Self::Engine(engine @ Engine::Fast) => (perform(&case.job, *engine, timeout), Naming::Exact),
            Self::Engine(engine) => (perform(&case.job, *engine, timeout), Naming::SyntaxSuffices),
            Self::Outside(command, naming) => (command.perform(&case.job, timeout), *naming),
        };
        match came {
            Ok(observed) => case.judge(observed, naming),
            Err(trouble) => Verdict::Failed(Failure::Trouble(trouble)),
        }
    }
}

/// Calls `check` on `jobs` cases at a time, and hands `each` the verdicts in the cases' order, each with the time it took.
pub(crate) fn check_all<'a>(
    cases: &[&'a Case],
    jobs: NonZeroUsize,
    check: impl Fn(&Case) -> Verdict + Sync,
    mut each: impl FnMut(&'a Case, Verdict, Duration) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, verdicts) = mpsc::channel();
        let start = |_: &usize| {
            let (sender, next, check) = (sender.clone(), &next, &check);
            let work = move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let started = Instant::now();
                    let verdict = cases.get(index).map(|case| check(case));
                    if verdict.is_none_or(|verdict| sender.send((index, verdict, started.elapsed())).is_err())
                    {
                        break;
                    }
                }
            };
            job_thread().is_some_and(|thread| thread.spawn_scoped(scope, work).is_ok())
        };
        if (0..jobs.get().min(cases.len())).take_while(start).count() == 0 && !cases.is_empty() {
            return Err(memory::refusal());
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, verdict, time) in verdicts {
            interrupt::check()?;
            if verdict == Verdict::Failed(Failure::Trouble(Trouble::NoThread)) {
                return Err(memory::refusal());
            }
            early.insert(index, (verdict, time));
            while let Some((verdict, time)) = early.remove(&due) {
                each(cases[due], verdict, time)?;
                due += 1;
            }
        }
        Ok(())
    })
}

/// A thread cannot be killed, so one that outlasts `timeout` is left to end with the process.
fn perform(job: &Job, engine: Engine, timeout: Duration) -> Result<Observed, Trouble> {
    let (sender, result) = mpsc::channel();
    let job = job.clone();
    job_thread()
        .ok_or(Trouble::NoThread)?
        .spawn(move || sender.send(job.perform(engine)).is_ok())
        .map_err(|_| Trouble::NoThread)?;
    match result.recv_timeout(timeout) {
        Ok(result) => result,
        Err(RecvTimeoutError::Timeout) => Err(Trouble::TimeOut(timeout)),
        Err(RecvTimeoutError::Disconnected) => Err(Trouble::Crash("the engine panicked".into())),
    }
}
