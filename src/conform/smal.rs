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
    let Settings { limits, variables, others } = Settings::of(job)?;
    let options = options(job, &others)?.engine(engine);
    let run = Run { variables, limits, ..Run::new() }.input(job.input.as_bytes()).output(output);
    let ended = parse(job, &options).map(|program| {
        tell(program.warnings());
        program.run(run)
    });
    Ok(observed(ended, tell))
}

pub(super) fn is_well_formed(job: &Job) -> bool {
    let options = Settings::of(job).and_then(|settings| options(job, &settings.others));
    options.is_ok_and(|options| parse(job, &options).is_ok())
}

fn parse(job: &Job, options: &Options) -> Result<Program, Error> {
    Program::parse(&Source::new("program", &job.program), options)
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
