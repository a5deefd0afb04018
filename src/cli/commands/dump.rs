//! `smal dump`.

use clap::ValueEnum;

use super::run;
use crate::Program;
use crate::cli::files;
use crate::cli::files::variables::VariablesFile;
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::signal;
use crate::run::{Engine, Language};
use crate::smal::engine::dump::{self, StoreMap};
use crate::smal::engine::translator;
use crate::smal::program::Form;
use crate::smal::syntax::outline::outline;
use crate::text::{Diagnostic, Error};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Stage {
    /// The parse tree, under the names of the rules
    Tree,
    /// SMAL's intermediate program, L_i, and its tables
    Intermediate,
    /// The object program, L_f, and its tables; for SNOBOL4, the compiled code
    Object,
    /// The store after a run, whose output is dropped
    Store,
    /// The same as the GIER's words of 42 bits; needs --gier
    Words,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    /// A picture of the store
    Svg,
}

#[derive(clap::Args)]
#[group(id = "dump")]
pub(crate) struct Args {
    /// What to show
    #[arg(long, value_enum, default_value = "object")]
    stage: Stage,
    /// How to show it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    run: run::Args,
}

pub(crate) fn main(Args { stage, format, run: args }: &Args, reporter: &Reporter) -> Result<Status, Error> {
    if *format == Format::Svg && *stage != Stage::Store {
        return Err(Diagnostic::usage("only `--stage store` has a picture").into());
    }
    args.options.limits.time.start_clock();
    let encoding = args.options.encoding.get();
    let (script, lang) = args.script.open(&args.dialect, &args.options)?;
    let Some(options) = args.dialect.choose(lang, Engine::Fast, reporter)? else {
        if matches!(stage, Stage::Intermediate | Stage::Store | Stage::Words) {
            return Err(Diagnostic::usage("SNOBOL4 has the stages `tree` and `object`").into());
        }
        let program = args.snobol4.read(&script, encoding, Engine::Fast)?;
        files::print(if *stage == Stage::Tree { program.tree() } else { program.code()? })?;
        return Ok(Status::DONE);
    };
    args.warn_of_idle_flags(reporter);
    let (source, dialect) = (script.source(encoding)?, &options.dialect);
    if *stage == Stage::Words && !dialect.gier {
        return Err(Diagnostic::usage("only the GIER has words").with_hint("add `--gier`").into());
    }
    let program = Program::parse(&source, &options)?;
    reporter.show(program.warnings());
    let Form::Machine(machine) = &program.form else { unreachable!("the fast engine was chosen") };
    files::print(match stage {
        Stage::Intermediate if dialect.language == Language::Smal => {
            dump::intermediate(&translator::check(&source, dialect)?.0, dialect)
        }
        // SNOBOL I goes from its tree straight to L_f.
        Stage::Tree | Stage::Intermediate => outline(&source, dialect.language)?,
        Stage::Object => dump::object(machine, dialect),
        Stage::Store | Stage::Words => {
            run::refuse_to_overwrite(args)?;
            let variables = args.options.vars.as_deref().map(VariablesFile::new);
            let (surroundings, units) = run::surroundings(&args.options, &program)?;
            signal::catch_ctrl_c();
            let mut shown = String::new();
            let outcome = program.within(surroundings, |context| {
                let outcome;
                (outcome, shown) = if *stage == Stage::Words {
                    dump::words_after_run(machine, &source, dialect, context)
                } else {
                    let (outcome, map) = StoreMap::after_run(machine, &source, dialect, context);
                    (outcome, if *format == Format::Svg { map.svg() } else { map.to_string() })
                };
                outcome
            });
            let printed = files::print(shown);
            let status = run::conclude(&outcome, units, variables, reporter);
            return Ok(printed.map(|()| status)?);
        }
    })?;
    Ok(Status::DONE)
}
