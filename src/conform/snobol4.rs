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
    let mut timeless = Timeless { output, line: Vec::new() };
    let output: &mut dyn Write = if job.has_flag("exact") { &mut timeless } else { timeless.output };
    let mut run = Run::new()
        .terminal(&mut reports)
        .engine(engine)
        .limits(limits)
        .input(job.input.as_bytes())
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
    // A writer that refuses has all that it wants.
    let _ = timeless.output.write_all(&timeless.line);
    Ok(Observed { stderr: reports.without_times(), ..observed(ended, tell) })
}

/// Standard output where traces go there too. Each gets the time 0, since no two runs take equally long.
struct Timeless<'a> {
    output: &'a mut dyn Write,
    line: Vec<u8>,
}

impl Write for Timeless<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        const LONGEST: usize = 1 << 24;
        const TIME: &[u8] = b", time = ";
        for part in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend(part);
            if let Some(line) = self.line.strip_suffix(b"\n") {
                let event =
                    line.len() - line.iter().rev().take_while(|byte| b"0123456789.".contains(byte)).count();
                if line[..event].ends_with(TIME) {
                    self.line.splice(event.., *b"0.\n");
                }
            } else if self.line.len() < LONGEST {
                continue;
            }
            self.output.write_all(&std::mem::take(&mut self.line))?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.output.flush()
    }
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
