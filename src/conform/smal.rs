//! Does a job of SMAL or SNOBOL I in this process.

use std::io::Write;

use super::job::Tell;
use super::running::{Settings, observed, wrong_flag};
use super::{Job, Lang, Observed};
use crate::run::{Engine, Language, Run};
use crate::text::{Alphabet, Source};
use crate::{Options, Program};

pub(super) fn perform(
    job: &Job,
    engine: Engine,
    output: &mut dyn Write,
    tell: Tell,
) -> Result<Observed, String> {
    let Settings { limits, variables, others } = Settings::of(job)?;
    let language = if job.lang == Lang::Smal { Language::Smal } else { Language::Snobol1 };
    let mut options = Options::new(language).engine(engine);
    for (name, value) in &others {
        options = match (name.as_str(), value.as_str()) {
            ("--gier", "") => options.gier(),
            ("--alphabet", "algol") => options.alphabet(Alphabet::Algol),
            ("--alphabet", "unicode") => options.alphabet(Alphabet::Unicode),
            _ => return Err(wrong_flag(job, name, value)),
        };
    }
    let run = Run { variables, limits, ..Run::new() }.input(job.input.as_bytes()).output(output);
    let ended =
        Program::parse(&Source::new("program", &job.program), &options).map(|program| program.run(run));
    Ok(observed(ended, tell))
}
