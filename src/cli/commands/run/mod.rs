//! `smal run`.

mod snobol4;

use std::fs::File;
use std::io;
use std::path::Path;

use crate::Program;
use crate::cli::files::identity::FilesInUse;
use crate::cli::files::units::UnitFiles;
use crate::cli::files::variables::VariablesFile;
use crate::cli::options::RunOptions;
use crate::cli::options::language::DialectOptions;
use crate::cli::options::script::ScriptOptions;
use crate::cli::options::snobol4::{Flags, RunFlags};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::signal;
use crate::cli::process::streams::{StandardOutput, Unread};
use crate::run::{Binding, Outcome, Run};
use crate::text::{Diagnostic, Error, read_data};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub script: ScriptOptions,
    #[command(flatten)]
    pub dialect: DialectOptions,
    #[command(flatten)]
    pub options: RunOptions,
    #[command(flatten)]
    pub snobol4: Flags,
    #[command(flatten)]
    pub snobol4_run: RunFlags,
}

impl Args {
    /// For a program of SMAL or SNOBOL I.
    pub(crate) fn warn_of_idle_flags(&self, reporter: &Reporter) {
        reporter
            .warn_of_idle_flags(self.snobol4.given().into_iter().chain(self.snobol4_run.given()), "SNOBOL4");
    }
}

pub(crate) fn main(mut args: Args, reporter: &Reporter) -> Result<Status, Error> {
    args.snobol4_run.arguments.splice(..0, args.script.first_argument());
    let Args { script, dialect, options, .. } = &args;
    options.limits.time.start_clock();
    refuse_to_overwrite(&args)?;
    let (script, lang) = script.open(dialect, options)?;
    let variables = options.vars.as_deref().map(VariablesFile::new);
    let (outcome, units) = match dialect.choose(lang, options.engine, reporter)? {
        Some(chosen) => {
            args.snobol4_run.refuse_arguments()?;
            args.warn_of_idle_flags(reporter);
            let program = Program::parse(&script.source(options.encoding.get())?, &chosen)?;
            reporter.show(program.warnings());
            let (run, units) = surroundings(options, &program)?;
            signal::catch_ctrl_c();
            (program.run(run.output(StandardOutput::new(Unread::Stop))), units)
        }
        None => (snobol4::run(&script, &args, variables.as_ref(), reporter)?, UnitFiles::default()),
    };
    Ok(conclude(&outcome, units, variables, reporter))
}

/// Reports how the run ended, puts the files of `--out` in place, and writes `--vars` however it ended.
pub(crate) fn conclude(
    outcome: &Outcome,
    units: UnitFiles,
    variables: Option<VariablesFile>,
    reporter: &Reporter,
) -> Status {
    let status = outcome.error.clone().map_or(Status(outcome.code), |error| reporter.fail(&error.into()));
    let status = outcome.peer_status.map_or(status, Status);
    let mut reports = units.finish(outcome);
    let variables = variables.filter(|_| !outcome.variables_are_lost);
    reports.extend(variables.and_then(|file| file.write(outcome).err()));
    // The first error decides the status.
    reports.into_iter().fold(status, |status, report| {
        let own = reporter.fail(&report.into());
        if status == Status::DONE { own } else { status }
    })
}

/// What the options give a program of SMAL or SNOBOL I, but for its standard output.
pub(crate) fn surroundings(
    options: &RunOptions,
    program: &Program,
) -> Result<(Run<'static>, UnitFiles), Diagnostic> {
    let mut run =
        Run::new().input(io::stdin().lock()).encoding(options.encoding.get()).limits(options.limits());
    let read = |file, name: &str, limit| read_data(file, name, options.encoding.get(), limit);
    for (name, text) in options.variables(str::to_owned, read)? {
        // The run would refuse it too, but `--vars` would then be written.
        program.options.check_variable(name, &text)?;
        run = run.set(name, text);
    }
    run.keep_variables = options.vars.is_some();
    for (unit, path) in &options.inputs {
        let name = path.display().to_string();
        let stream = File::open(path).map_err(|error| Diagnostic::read(&name, &error))?;
        run.inputs.push(Binding { unit: Some(unit_number(unit)?), name, stream: Box::new(stream) });
    }
    let mut units = UnitFiles::default();
    for (unit, path) in &options.outputs {
        units.bind(&mut run, unit_number(unit)?, path)?;
    }
    Ok((if options.trace { run.trace(io::stderr()) } else { run }, units))
}

pub(crate) fn refuse_to_overwrite(Args { script, options, .. }: &Args) -> Result<(), Diagnostic> {
    if options.outputs.is_empty() && options.vars.is_none() {
        return Ok(());
    }
    let mut in_use = FilesInUse::default();
    in_use
        .read([script.path(), script.input.as_deref(), Some(Path::new("/dev/stdin"))].into_iter().flatten());
    in_use.read(options.inputs.iter().map(|(_, path)| path));
    options.outputs.iter().try_for_each(|(_, path)| in_use.claim("--out", path))?;
    // These are read whole before the run, so with `--out` a program may edit one in place.
    in_use.read(options.set_file.iter().map(|(_, path)| path));
    in_use.claim_report("--vars", options.vars.as_deref())
}

fn unit_number(unit: &str) -> Result<String, Diagnostic> {
    if unit.chars().count() > 2 {
        return Err(Diagnostic::usage(format!("no `select` can reach the unit `{unit}`"))
            .with_hint("a unit has two symbols, as in `01`"));
    }
    Ok(unit.to_owned())
}
