//! Does a job of SNOBOL4 in this process, always in the sandbox.

use std::io::Write;

use super::job::Tell;
use super::running::{Settings, observed, wrong_flag};
use super::{Job, Observed};
use crate::run::Engine;
use crate::snobol4::{Options, Program, Run, Setup};
use crate::text::Source;

pub(super) fn perform(
    job: &Job,
    engine: Engine,
    output: &mut dyn Write,
    terminal: &mut dyn Write,
    tell: Tell,
) -> Result<Observed, String> {
    let Settings { limits, variables, others } = Settings::of(job)?;
    let mut options = Options::new().engine(engine).sandbox(true);
    let mut run = Run::with(Setup { scratch_files: true, with_variables: true, ..Setup::default() })
        .terminal(terminal)
        .engine(engine)
        .limits(limits)
        .input_bytes(job.input.clone().into())
        .output(output);
    for (name, text) in &variables {
        run = run.set(name.as_str(), text.as_str());
    }
    for (name, value) in &others {
        match (name.as_str(), value.as_str()) {
            ("--sandbox", "") => {}
            ("--spitbol", "") => options = options.spitbol(true),
            ("--exact", "") => options = options.exact(true),
            ("--no-fold", "") => options = options.fold_case(false),
            ("--data-after-end", "") => run.setup.data_after_end = true,
            ("--parameter", text) => run.setup.parameter = Some(text.into()),
            _ => return Err(wrong_flag(job, name, value)),
        }
    }
    let ended = Program::parse(&Source::new("program.sno", &job.program), &options).map(|program| {
        tell(program.remarks());
        program.run(run)
    });
    Ok(observed(ended, tell))
}
