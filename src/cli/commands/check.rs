//! `smal check`.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::Program;
use crate::analysis::job::{self, Kind};
use crate::cli::options::EncodingOption;
use crate::cli::options::language::{DialectOptions, Lang};
use crate::cli::options::script::Script;
use crate::cli::options::{grammar, snobol4};
use crate::cli::process::report::{Reporter, Status};
use crate::run::Engine;
use crate::text::{Diagnostic, Error, Source};

#[derive(clap::Args)]
#[command(mut_arg("lang", |arg| arg.help("The language or the kind of grammar, if the extension does not tell it")))]
pub(crate) struct Args {
    /// Programs or grammars
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Which front end reads SMAL; the definition stops at the first error
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    #[command(flatten)]
    dialect: DialectOptions<Checked>,
    #[command(flatten)]
    encoding: EncodingOption,
    #[command(flatten)]
    snobol4: snobol4::Flags,
}

#[derive(Clone, Copy)]
enum Checked {
    Program(Lang),
    Grammar(Kind),
}

impl ValueEnum for Checked {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Checked>> = LazyLock::new(|| {
            let programs = Lang::value_variants().iter().copied().map(Checked::Program);
            programs.chain(Kind::NAMES.iter().map(|&(_, kind)| Checked::Grammar(kind))).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Program(lang) => lang.to_possible_value(),
            Self::Grammar(kind) => {
                Kind::NAMES.iter().find(|(_, known)| known == kind).map(|&(name, _)| name.into())
            }
        }
    }
}

/// Every file is checked, and the highest status counts.
pub(crate) fn main(args: &Args, reporter: &Reporter) -> Status {
    let is_snobol4 = |file: &PathBuf| match args.dialect.lang {
        None => args.dialect.with_lang(None).lang_of(file).is_ok_and(|lang| lang == Lang::Snobol4),
        Some(given) => matches!(given, Checked::Program(Lang::Snobol4)),
    };
    if !args.files.iter().any(is_snobol4) {
        reporter.warn_of_idle_flags(args.snobol4.given(), "SNOBOL4");
    }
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
    let (lang, kind) = match args.dialect.lang {
        Some(Checked::Grammar(kind)) => (None, Some(kind)),
        Some(Checked::Program(lang)) => (Some(lang), None),
        None => (None, grammar::kind_of(file)),
    };
    if let Some(kind) = kind {
        reporter.set_language(grammar::language_of(kind));
        return job::check(kind, &Source::read(file, encoding)?);
    }
    let dialect = args.dialect.with_lang(lang);
    match dialect.choose(dialect.lang_of(file)?, args.engine, reporter)? {
        Some(options) => Ok(Program::parse(&Source::read(file, encoding)?, &options)?.warnings().to_vec()),
        None => Ok(args.snobol4.read(&Script::File(file), encoding, Engine::Fast)?.warnings()),
    }
}
