//! `smal check`.

use std::path::{Path, PathBuf};

use super::language::DialectOptions;
use super::options::EncodingOption;
use super::report::{Reporter, Status};
use super::{grammar, snobol4};
use crate::Program;
use crate::run::Engine;
use crate::text::{Diagnostic, Error, Source};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Programs or grammars
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Which front end reads SMAL; the definition stops at the first error
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    #[command(flatten)]
    dialect: DialectOptions,
    #[command(flatten)]
    encoding: EncodingOption,
    #[command(flatten)]
    snobol4: snobol4::Flags,
}

/// Every file is checked, and the highest status counts.
pub(super) fn main(args: &Args, reporter: &Reporter) -> Status {
    let status_of = |file: &PathBuf| match check(file, args, reporter) {
        Ok(warnings) => {
            reporter.show(&warnings);
            Status::DONE
        }
        Err(error) => reporter.fail(&error),
    };
    args.files.iter().map(status_of).max().unwrap_or(Status::DONE)
}

fn check(file: &Path, args: &Args, reporter: &Reporter) -> Result<Vec<Diagnostic>, Error> {
    let encoding = args.encoding.get();
    if args.dialect.lang.is_none()
        && let Some(checked) = grammar::check(file, encoding)
    {
        reporter.set_language("analysis");
        return checked;
    }
    match args.dialect.choose(args.dialect.lang_of(file)?, args.engine, reporter)? {
        Some(options) => Ok(Program::parse(&Source::read(file, encoding)?, &options)?.warnings().to_vec()),
        None => snobol4::check(file, &args.snobol4, encoding),
    }
}
