//! What the fuzz targets share.

use smal::Engine;
use smal::internals::conform::{Job, Lang, Observed, Trouble, Verb};

/// A job whose options are given as TOML.
pub fn job(lang: Lang, verb: Verb, program: &str, input: &str, options: &str) -> Job {
    Job { lang, verb, program: program.into(), input: input.into(), options: options.parse().unwrap() }
}

/// Panics unless the two engines do the job alike. Of a program with several static faults they
/// may name different ones.
pub fn compare(job: &Job) {
    let [fast, reference] = match [Engine::Fast, Engine::Reference].map(|engine| job.perform(engine)) {
        [Err(Trouble::WroteTooMuch), _] | [_, Err(Trouble::WroteTooMuch)] => return,
        both => both.map(Result::unwrap),
    };
    // On the GIER, the step at which the values no longer fit is specified.
    let is_specified = |run: &Observed| job.is_gier() && run.error.as_deref() == Some("too long string");
    if [&fast, &reference].into_iter().any(|run| run.ran_out() && !is_specified(run)) {
        return;
    }
    let rejected = |run: &Observed| run.error.is_some() && run.steps.is_none();
    if rejected(&fast) && rejected(&reference) {
        return;
    }
    assert_eq!(Observed { matches: reference.matches, ..fast }, reference, "{job:?}");
}
