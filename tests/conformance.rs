//! Each case under conformance/ as a named test on each engine, such as
//! `smal/assignment/least-tuple::reference`.

use std::process::ExitCode;
use std::time::Duration;

use libtest_mimic::{Arguments, Trial};
use smal::Engine;
use smal::internals::conform::{Implementation, Verdict, built_in, show_failure};

/// Only a case that never ends takes this long, even in a debug build on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(60);

fn main() -> ExitCode {
    let cases = built_in().unwrap_or_else(|error| panic!("{error}"));
    let mut trials = Vec::new();
    for case in cases {
        for (name, engine) in [("fast", Engine::Fast), ("reference", Engine::Reference)] {
            let engine = Implementation::Engine(engine);
            if engine.skips(case).is_none() {
                trials.push(Trial::test(format!("{}::{name}", case.id), move || {
                    match engine.check(case, TIMEOUT) {
                        Verdict::Failed(failure) => Err(format!("\n{}", show_failure(case, &failure)).into()),
                        Verdict::Skipped(reason) => Err(reason.into()),
                        Verdict::Passed => Ok(()),
                    }
                }));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
