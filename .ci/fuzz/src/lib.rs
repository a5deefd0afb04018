//! What the fuzz targets share.

use smal::Engine;
use smal::internals::conform::{Job, Lang, Observed, Verb};

/// The engines reach these at different steps, so a run that ends in one decides nothing.
const LIMITS: [&str; 3] = ["too long string", "tuples", "depth"];

/// A job whose options are given as TOML.
pub fn job(lang: Lang, verb: Verb, program: &str, input: &str, options: &str) -> Job {
    Job { lang, verb, program: program.into(), input: input.into(), options: options.parse().unwrap() }
}

/// Panics unless the two engines do the job alike. Of a program with several static faults they
/// may name different ones.
pub fn compare(job: &Job) {
    let [fast, reference] = [Engine::Fast, Engine::Reference].map(|engine| job.perform(engine).unwrap());
    let ended_in =
        |names: &[&str], run: &Observed| run.error.as_deref().is_some_and(|name| names.contains(&name));
    if ended_in(&LIMITS, &fast) || ended_in(&LIMITS, &reference) {
        return;
    }
    let rejected = |run: &Observed| run.error.is_some() && run.steps.is_none();
    if rejected(&fast) && rejected(&reference) {
        return;
    }
    assert_eq!(Observed { matches: reference.matches, ..fast }, reference, "{job:?}");
}
