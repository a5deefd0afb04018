//! Does a job of SNOBOL4 in this process, always in the sandbox.

use std::io::Write;

use super::job::Tell;
use super::running::{Settings, observed, wrong_flag};
use super::{Job, Observed};
use crate::run::Engine;
use crate::snobol4::{Options, Program, Run};
use crate::text::Source;

pub(super) fn perform(
    job: &Job,
    engine: Engine,
    output: &mut dyn Write,
    tell: Tell,
) -> Result<Observed, String> {
    let Settings { limits, variables, others } = Settings::of(job)?;
    let mut options = Options::new().engine(engine).sandbox(true);
    let mut reports = Reports::default();
    let mut run = Run::new()
        .with_scratch_files()
        .terminal(&mut reports)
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
            ("--data-after-end", "") => run = run.data_after_end(true),
            ("--parameter", text) => run = run.command_line(Vec::new(), 0, Some(text.into())),
            _ => return Err(wrong_flag(job, name, value)),
        }
    }
    let ended =
        Program::parse(&Source::new("program.sno", &job.program), &options).map(|program| program.run(run));
    Ok(Observed { stderr: reports.without_times(), ..observed(ended, tell) })
}

/// The start of what a program writes to standard error.
#[derive(Default)]
struct Reports(Vec<u8>);

impl Write for Reports {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        const KEPT: usize = 1 << 16;
        self.0.extend(bytes.iter().take(KEPT.saturating_sub(self.0.len())));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Reports {
    /// Whole lines only, and those of traces without the time that they end in.
    fn without_times(&self) -> String {
        let text = String::from_utf8_lossy(&self.0);
        let lines = text.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n'));
        lines
            .flat_map(|line| [line.rsplit_once(", time = ").map_or(line, |(event, _)| event), "\n"])
            .collect()
    }
}
