//! `smal run`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::language::DialectOptions;
use super::options::RunOptions;
use super::report::{Reporter, Status};
use super::{files, signal, snobol4};
use crate::Program;
use crate::conform::Variables;
use crate::run::{Binding, Outcome, Run};
use crate::text::{Diagnostic, Error, Source, read_data};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The program
    pub file: PathBuf,
    #[command(flatten)]
    pub dialect: DialectOptions,
    #[command(flatten)]
    pub options: RunOptions,
    #[command(flatten)]
    pub snobol4: snobol4::Flags,
    #[command(flatten)]
    pub snobol4_run: snobol4::RunFlags,
}

pub(super) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    let Args { file, dialect, options, .. } = args;
    let outcome = match dialect.choose(dialect.lang_of(file)?, options.engine, reporter)? {
        Some(chosen) => {
            args.snobol4_run.refuse_arguments()?;
            let program = Program::parse(&Source::read(file, options.encoding.get())?, &chosen)?;
            reporter.show(program.warnings());
            let run = surroundings(args)?.output(io::stdout().lock());
            signal::catch_ctrl_c();
            program.run(run)
        }
        None => snobol4::run(file, &args.snobol4, &args.snobol4_run, options)?,
    };
    conclude(outcome, options, reporter)
}

/// Reports how the run ended, and writes `--vars` however it ended.
pub(super) fn conclude(outcome: Outcome, options: &RunOptions, reporter: &Reporter) -> Result<Status, Error> {
    let status = outcome.error.map_or(Status(outcome.code), |error| reporter.fail(&error.into()));
    if let Some(path) = options.vars.as_ref().filter(|_| !outcome.variables_are_lost) {
        let json = |out: &mut dyn Write| {
            serde_json::to_writer(&mut *out, &Variables(&outcome.variables))?;
            writeln!(out)
        };
        match files::write_whole_by(path, json) {
            Err(lost) if status == Status::DONE => return Err(lost.into()),
            Err(lost) => reporter.show(&[lost]),
            Ok(()) => {}
        }
    }
    Ok(status)
}

/// What the options give a program of SMAL or SNOBOL I, but for its standard output.
pub(super) fn surroundings(Args { file, options, .. }: &Args) -> Result<Run<'static>, Diagnostic> {
    let mut run =
        Run::new().input(io::stdin().lock()).encoding(options.encoding.get()).limits(options.limits());
    let read = |file, name: &str, limit| read_data(file, name, options.encoding.get(), limit);
    for (name, text) in options.variables(str::to_owned, read)? {
        run = run.set(name, text);
    }
    run.keep_variables = options.vars.is_some();
    for (unit, path) in &options.inputs {
        let name = path.display().to_string();
        let stream = File::open(path).map_err(|error| Diagnostic::read(&name, &error))?;
        run.inputs.push(Binding { unit: Some(unit_number(unit)?), name, stream: Box::new(stream) });
    }
    // All is checked before any file is emptied.
    let mut in_use: Vec<_> =
        options.inputs.iter().map(|(_, path)| path).chain([file]).filter_map(|path| identity(path)).collect();
    for (unit, path) in &options.outputs {
        unit_number(unit)?;
        let Some(identity) = identity(path) else { continue };
        if in_use.contains(&identity) {
            return Err(Diagnostic::usage(format!(
                "`--out` would overwrite {}, which the run also uses",
                path.display()
            )));
        }
        in_use.push(identity);
    }
    for (unit, path) in &options.outputs {
        let name = path.display().to_string();
        let stream = File::create(path).map_err(|error| Diagnostic::write(&name, &error))?;
        run.outputs.push(Binding { unit: Some(unit.clone()), name, stream: Box::new(stream) });
    }
    Ok(if options.trace { run.trace(io::stderr()) } else { run })
}

/// One name for each regular file, whether or not it exists yet.
fn identity(path: &Path) -> Option<PathBuf> {
    match fs::metadata(path) {
        Ok(metadata) => fs::canonicalize(path).ok().filter(|_| metadata.is_file()),
        Err(_) => std::path::absolute(path).ok(),
    }
}

fn unit_number(unit: &str) -> Result<String, Diagnostic> {
    if unit.chars().count() > 2 {
        return Err(Diagnostic::usage(format!("no `select` can reach the unit `{unit}`"))
            .with_hint("a unit has two symbols, as in `01`"));
    }
    Ok(unit.to_owned())
}
