//! The flags of a run, which are those of `smal run` that the formulas define.

use std::path::PathBuf;

use lexopt::{Arg, Parser, ValueExt};
use smal::Alphabet;

use crate::book::Language;

/// How deep evaluations may nest, unless a caller with less stack says otherwise.
pub const MAX_DEPTH: usize = 400_000;

#[derive(Clone)]
pub struct Settings {
    pub max_steps: u64,
    pub max_memory: u64,
    pub presets: Vec<(String, String)>,
    /// That of `--alphabet`.
    pub alphabet: Option<Alphabet>,
    pub is_gier: bool,
    /// The units of `--in` and `--out`, with their files.
    pub units: [Vec<(String, String)>; 2],
    pub folds: bool,
    pub is_in_sandbox: bool,
    pub has_data_after_end: bool,
    pub parameter: Option<String>,
    /// Where `-INCLUDE` looks.
    pub folders: Vec<PathBuf>,
    pub command_line: Vec<String>,
    /// The index of the first word that is meant for the program.
    pub first_argument: usize,
    /// Replaces the system's clock. It gives the milliseconds since 1970 began in local time.
    pub clock: Option<fn() -> f64>,
    /// The most calls of formulas that a run may make. No flag sets this limit, or the next.
    pub max_calls: u64,
    pub max_depth: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_steps: u64::MAX,
            max_memory: 1 << 30,
            presets: Vec::new(),
            alphabet: None,
            is_gier: false,
            units: Default::default(),
            folds: true,
            is_in_sandbox: false,
            has_data_after_end: false,
            parameter: None,
            folders: Vec::new(),
            command_line: Vec::new(),
            first_argument: 0,
            clock: None,
            max_calls: u64::MAX,
            max_depth: MAX_DEPTH,
        }
    }
}

impl Settings {
    /// The settings of a conformance case's flags.
    pub fn from_flags(flags: &[String]) -> Result<Self, String> {
        let (mut settings, mut parser) = (Self::default(), Parser::from_args(flags));
        let mut read = || {
            while let Some(argument) = parser.next()? {
                settings.set(&flag(&argument).ok_or_else(|| argument.unexpected())?, &mut parser)?;
            }
            Ok(())
        };
        read().map_err(|error: lexopt::Error| error.to_string()).map(|()| settings)
    }

    /// The formulas for a program in `language`.
    pub fn profile_of(&self, language: Language) -> Result<Language, String> {
        match language {
            _ if !self.is_gier => Ok(language),
            Language::Snobol1 | Language::Snobol4 => Err("the GIER profile is SMAL's alone".into()),
            _ if self.alphabet == Some(Alphabet::Unicode) => {
                Err("the GIER profile has only the ALGOL alphabet".into())
            }
            _ => Ok(Language::Gier),
        }
    }

    /// Obeys one flag, and takes its value from `parser`.
    pub fn set(&mut self, flag: &str, parser: &mut Parser) -> Result<(), lexopt::Error> {
        let mut pair = || {
            let text = parser.value()?.string()?;
            let (name, value) = text.split_once('=').ok_or(format!("`{flag}` takes NAME=VALUE"))?;
            Ok::<_, lexopt::Error>((name.to_owned(), value.to_owned()))
        };
        match flag {
            "--set" => self.presets.push(pair()?),
            "--in" => self.units[0].push(pair()?),
            "--out" => self.units[1].push(pair()?),
            "--max-steps" => self.max_steps = parser.value()?.parse()?,
            "--max-memory" => self.max_memory = parser.value()?.parse::<u64>()?.min(i64::MAX as u64),
            "--alphabet" => match &*parser.value()?.string()? {
                "algol" => self.alphabet = Some(Alphabet::Algol),
                "unicode" => self.alphabet = Some(Alphabet::Unicode),
                other => return Err(format!("there is no alphabet `{other}`").into()),
            },
            "--no-fold" | "-f" => self.folds = false,
            "--sandbox" => self.is_in_sandbox = true,
            "--data-after-end" | "-r" => self.has_data_after_end = true,
            "--parameter" | "-u" => self.parameter = Some(parser.value()?.string()?),
            "-I" => self.folders.push(parser.value()?.into()),
            "--gier" => self.is_gier = true,
            "--exact" | "--spitbol" => {
                return Err(
                    format!("the formulas define only SNOBOL4's default dialect, and not `{flag}`").into()
                );
            }
            _ => return Err(format!("the formulas take no flag `{flag}`").into()),
        }
        Ok(())
    }
}

/// A flag as it was written, without its value.
pub fn flag(argument: &Arg<'_>) -> Option<String> {
    match argument {
        Arg::Short(letter) => Some(format!("-{letter}")),
        Arg::Long(name) => Some(format!("--{name}")),
        Arg::Value(_) => None,
    }
}
