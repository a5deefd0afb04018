//! Does a job of SNOBOL4 in this process, always in the sandbox.

use super::{Job, Observed, Verb};
use crate::run::{Engine, Limits};
use crate::snobol4::{Options, Program, Run};
use crate::text::Source;

pub(super) fn perform(job: &Job, engine: Engine) -> Result<Observed, String> {
    if job.verb != Verb::Run {
        return Err(format!("a program can be run, but `{}` is for grammars", job.verb.name()));
    }
    let mut options = Options::new().engine(engine).sandbox(true);
    let mut output = Vec::new();
    let mut run = Run::new().engine(engine).input(job.input.as_bytes()).output(&mut output);
    let mut limits = Limits::default();
    for flag in job.flags() {
        let wrong = || format!("a case of snobol4 cannot have `{flag}`");
        match flag.split_once('=').unwrap_or((&flag, "")) {
            ("--sandbox", "") => {}
            ("--spitbol", "") => options = options.spitbol(true),
            ("--no-fold", "") => options = options.fold_case(false),
            ("--data-after-end", "") => run = run.data_after_end(true),
            ("--parameter", text) => run = run.command_line(Vec::new(), 0, Some(text.into())),
            ("--max-steps", steps) => limits = limits.max_steps(steps.parse().map_err(|_| wrong())?),
            ("--max-memory", bytes) => limits = limits.max_memory(bytes.parse().map_err(|_| wrong())?),
            ("--set", binding) => {
                let (name, text) = binding.split_once('=').ok_or_else(wrong)?;
                run = run.set(name, text);
            }
            _ => return Err(wrong()),
        }
    }
    let outcome = match Program::parse(&Source::new("program.sno", &job.program), &options) {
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
