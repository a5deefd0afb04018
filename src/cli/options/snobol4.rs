//! The options that only SNOBOL4 has.

use std::ffi::OsString;
use std::path::PathBuf;

use super::script::Script;
use crate::run::Engine;
use crate::snobol4::{Options, Program};
use crate::text::{Diagnostic, Encoding, Error};

// How a program is read. Flattened into `run`, `check`, `dump` and `repl`.
#[derive(clap::Args)]
#[command(next_help_heading = "SNOBOL4")]
pub(crate) struct Flags {
    /// Do not fold names to upper case
    #[arg(short = 'f', long)]
    no_fold: bool,
    /// Look for -INCLUDE files here, before the folders in SNOPATH
    #[arg(short = 'I', long, value_name = "DIR")]
    include_dir: Vec<PathBuf>,
    /// Take the program as written for SPITBOL, as .spt and .sbl files are
    #[arg(long)]
    pub spitbol: bool,
    /// Take the program exactly as CSNOBOL4 does; or as SPITBOL does, if it is written for that
    #[arg(long)]
    pub exact: bool,
    /// Deny the program all files, commands and the environment
    #[arg(long)]
    sandbox: bool,
}

// The options of `run` alone.
#[derive(clap::Args)]
#[command(next_help_heading = "SNOBOL4")]
pub(crate) struct RunFlags {
    /// Let INPUT read the lines after END
    #[arg(short = 'r', long)]
    pub data_after_end: bool,
    /// The text that HOST(0) gives
    #[arg(short = 'u', long, value_name = "TEXT", allow_hyphen_values = true)]
    pub parameter: Option<OsString>,
    /// No effect, since there is no banner; other implementations need it
    #[arg(short = 'b')]
    no_banner: bool,
    /// Words for the program, which HOST gives it; put -- before any that begin with a hyphen
    #[arg(value_name = "ARGUMENT")]
    pub arguments: Vec<OsString>,
}

impl RunFlags {
    pub(crate) fn given(&self) -> [(&'static str, bool); 3] {
        [
            ("--data-after-end", self.data_after_end),
            ("--parameter", self.parameter.is_some()),
            ("-b", self.no_banner),
        ]
    }

    /// For a program in another language.
    pub(crate) fn refuse_arguments(&self) -> Result<(), Diagnostic> {
        let Some(word) = self.arguments.first() else { return Ok(()) };
        Err(Diagnostic::usage(format!(
            "only a SNOBOL4 program takes arguments, such as `{}`",
            word.display()
        ))
        .with_hint("give data on standard input, or with `--input`, `--in` or `--set`"))
    }
}

impl Flags {
    pub(crate) fn given(&self) -> [(&'static str, bool); 5] {
        let Self { no_fold, include_dir, spitbol, exact, sandbox } = self;
        [
            ("--no-fold", *no_fold),
            ("--include-dir", !include_dir.is_empty()),
            ("--spitbol", *spitbol),
            ("--exact", *exact),
            ("--sandbox", *sandbox),
        ]
    }

    pub(crate) fn read(&self, script: &Script, encoding: Encoding, engine: Engine) -> Result<Program, Error> {
        let options = Options::new()
            .fold_case(!self.no_fold)
            .spitbol(self.spitbol)
            .exact(self.exact)
            .sandbox(self.sandbox)
            .encoding(encoding)
            .engine(engine);
        let search_path = std::env::var_os("SNOPATH").unwrap_or_default();
        let folders = self.include_dir.iter().cloned().chain(std::env::split_paths(&search_path));
        script.snobol4(&folders.fold(options, Options::include_folder))
    }
}
