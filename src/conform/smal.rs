//! Does a job of SMAL or SNOBOL I in this process.

use super::{Job, Lang, Observed, Verb};
use crate::run::{Engine, Language, Limits, Run};
use crate::text::{Alphabet, Source};
use crate::{Options, Program};

pub(super) fn perform(job: &Job, engine: Engine) -> Result<Observed, String> {
    if job.verb != Verb::Run {
        return Err(format!("a program can be run, but `{}` is for grammars", job.verb.name()));
    }
    let language = if job.lang == Lang::Smal { Language::Smal } else { Language::Snobol1 };
    let mut options = Options::new(language).engine(engine);
    let mut output = Vec::new();
    let mut run = Run::new().input(job.input.as_bytes()).output(&mut output);
    let mut limits = Limits::default();
    for flag in job.flags() {
        let wrong = || format!("a case of {} cannot have `{flag}`", job.lang.name());
        match flag.split_once('=').unwrap_or((&flag, "")) {
            ("--gier", "") => options = options.gier(),
            ("--alphabet", "algol") => options = options.alphabet(Alphabet::Algol),
            ("--alphabet", "unicode") => options = options.alphabet(Alphabet::Unicode),
            ("--max-steps", steps) => limits = limits.max_steps(steps.parse().map_err(|_| wrong())?),
            ("--max-memory", bytes) => limits = limits.max_memory(bytes.parse().map_err(|_| wrong())?),
            ("--max-tuples", tuples) => limits.tuples = tuples.parse().map_err(|_| wrong())?,
            ("--set", binding) => {
                let (name, text) = binding.split_once('=').ok_or_else(wrong)?;
                run = run.set(name, text);
            }
            _ => return Err(wrong()),
        }
    }
    let outcome = match Program::parse(&Source::new("program", &job.program), &options) {
        Ok(program) => program.run(run.limits(limits)),
        Err(error) => return Ok(Observed { error: Some(error.name().to_owned()), ..Observed::default() }),
    };
    Ok(Observed {
        output,
        error: outcome.error().map(|error| error.name().to_owned()),
        steps: Some(outcome.steps),
        matches: outcome.matches,
        variables: outcome.variables,
    })
}
