//! Which language a file is in, and the options that choose a dialect of it.

use std::path::Path;

use clap::ValueEnum;

use crate::Options;
use crate::cli::process::report::Reporter;
use crate::run::{Engine, Language};
use crate::text::{Alphabet, Diagnostic};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Lang {
    Smal,
    Snobol1,
    Snobol4,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlphabetName {
    /// One Unicode scalar value is one symbol
    Unicode,
    /// The papers' alphabet: `:=` and underlined words such as _e_n_d are one symbol each
    Algol,
}

#[derive(clap::Args)]
pub(crate) struct DialectOptions<L: ValueEnum + Send + Sync + 'static = Lang> {
    /// The language, if the extension (.smal, .sn1, .sno, .spt, .sbl) does not tell it
    #[arg(long, value_enum)]
    pub lang: Option<L>,
    /// SMAL as the GIER compiler of 1973 had it, with the machine's capacities
    #[arg(long)]
    gier: bool,
    /// The symbols of SMAL and SNOBOL I [default: unicode]
    #[arg(long, value_enum)]
    alphabet: Option<AlphabetName>,
}

impl<L: ValueEnum + Send + Sync> DialectOptions<L> {
    pub(crate) fn with_lang(&self, lang: Option<Lang>) -> DialectOptions {
        DialectOptions { lang, gier: self.gier, alphabet: self.alphabet }
    }
}

impl DialectOptions {
    pub(crate) fn lang_of(&self, path: &Path) -> Result<Lang, Diagnostic> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match (self.lang, extension.as_str()) {
            (Some(lang), _) => Ok(lang),
            (None, "smal") => Ok(Lang::Smal),
            (None, "sn1") => Ok(Lang::Snobol1),
            (None, "sno" | "spt" | "sbl") => Ok(Lang::Snobol4),
            _ => {
                let name = path.display().to_string();
                if std::fs::metadata(path).map_err(|error| Diagnostic::read(&name, &error))?.is_dir() {
                    return Err(Diagnostic::usage(format!(
                        "{name} is a folder, and a program's file is needed"
                    )));
                }
                Err(Diagnostic::usage(format!("the extension of {name} names no language")).with_hint(
                    "give `--lang smal`, `--lang snobol1` or `--lang snobol4`; a grammar is for `smal parse`",
                ))
            }
        }
    }

    /// The options for SMAL or SNOBOL I, or `None` for SNOBOL4, which has an interface of its own.
    /// From here on, errors point to the clauses of this language.
    pub(crate) fn choose(
        &self,
        lang: Lang,
        engine: Engine,
        reporter: &Reporter,
    ) -> Result<Option<Options>, Diagnostic> {
        let (language, clauses) = match lang {
            Lang::Smal => (Language::Smal, if self.gier { "gier" } else { "smal" }),
            Lang::Snobol1 => (Language::Snobol1, "snobol1"),
            Lang::Snobol4 if self.gier || self.alphabet.is_some() => {
                return Err(Diagnostic::usage(
                    "`--gier` and `--alphabet` are not for SNOBOL4, whose strings are bytes",
                ));
            }
            Lang::Snobol4 => {
                reporter.set_language("snobol4");
                return Ok(None);
            }
        };
        reporter.set_language(clauses);
        let options = Options::new(language).engine(engine);
        let options = if self.gier { options.gier() } else { options };
        Ok(Some(match self.alphabet {
            Some(AlphabetName::Unicode) => options.alphabet(Alphabet::Unicode),
            Some(AlphabetName::Algol) => options.alphabet(Alphabet::Algol),
            None => options,
        }))
    }
}
