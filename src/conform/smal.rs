//! Does a job of SMAL or SNOBOL I in this process.

use std::io::Write;

use super::job::Tell;
use super::running::{Settings, observed, wrong_flag};
use super::{Job, Lang, Observed};
use crate::run::{Engine, Language, Run};
use crate::text::{Alphabet, Error, Source};
use crate::{Options, Program};

pub(super) fn perform(
    job: &Job,
    engine: Engine,
    output: &mut dyn Write,
    tell: Tell,
) -> Result<Observed, String> {
    let (program, run) = program_and_run(job, engine)?;
    let ended = program.map(|program| {
        tell(program.warnings());
        program.run(run.output(output))
    });
    Ok(observed(ended, tell))
}

/// The job's program, unless it is rejected, and what it is run with. The error is a fault of the job itself.
pub(crate) fn program_and_run(
    job: &Job,
    engine: Engine,
) -> Result<(Result<Program, Error>, Run<'_>), String> {
    let Settings { limits, variables, others } = Settings::of(job)?;
    let source = Source::new("program", &job.program);
    let program = Program::parse(&source, &options(job, &others)?.engine(engine));
    Ok((program, Run { variables, limits, ..Run::new() }.input(job.input.as_bytes())))
}

pub(super) fn is_well_formed(job: &Job) -> bool {
    matches!(program_and_run(job, Engine::Fast), Ok((Ok(_), _)))
}

fn options(job: &Job, flags: &[(String, String)]) -> Result<Options, String> {
    let language = if job.lang == Lang::Smal { Language::Smal } else { Language::Snobol1 };
    flags.iter().try_fold(Options::new(language), |options, (name, value)| {
        match (name.as_str(), value.as_str()) {
            ("--gier", "") => Ok(options.gier()),
            ("--alphabet", "algol") => Ok(options.alphabet(Alphabet::Algol)),
            ("--alphabet", "unicode") => Ok(options.alphabet(Alphabet::Unicode)),
            _ => Err(wrong_flag(job, name, value)),
        }
    })
}
