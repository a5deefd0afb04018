//! What a case asks an implementation to do, and what came of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::run::{Engine, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Lang {
    Smal,
    Snobol1,
    Snobol4,
    Bnf,
    Table,
    Irons,
    Rules,
}

impl Lang {
    pub const ALL: [Self; 7] =
        [Self::Smal, Self::Snobol1, Self::Snobol4, Self::Bnf, Self::Table, Self::Irons, Self::Rules];

    pub fn name(self) -> &'static str {
        match self {
            Self::Smal => "smal",
            Self::Snobol1 => "snobol1",
            Self::Snobol4 => "snobol4",
            Self::Bnf => "bnf",
            Self::Table => "table",
            Self::Irons => "irons",
            Self::Rules => "rules",
        }
    }

    /// The extension of a file in this language.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Snobol1 => "sn1",
            Self::Snobol4 => "sno",
            _ => self.name(),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verb {
    #[default]
    Run,
    Parse,
    Generate,
    Translate,
}

impl Verb {
    pub fn name(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Parse => "parse",
            Self::Generate => "generate",
            Self::Translate => "translate",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub lang: Lang,
    pub verb: Verb,
    pub program: String,
    pub input: String,
    /// The command's long flags: `true` is a bare flag, and an array repeats its flag.
    pub options: toml::Table,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observed {
    pub output: Vec<u8>,
    pub variables: BTreeMap<String, Value>,
    /// The name of the first error.
    pub error: Option<String>,
    /// Known only for our own engines.
    pub steps: Option<u64>,
    /// How many matches failed and how many succeeded. Only the definition counts them, for the
    /// fuzzer's statistics; they are never compared.
    pub matches: [u64; 2],
}

impl Job {
    /// The options as words of a command: `--name` or `--name=value`.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = Vec::new();
        for (name, value) in &self.options {
            for value in value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice) {
                flags.extend(match value {
                    toml::Value::Boolean(given) => given.then(|| format!("--{name}")),
                    toml::Value::String(text) => Some(format!("--{name}={text}")),
                    other => Some(format!("--{name}={other}")),
                });
            }
        }
        flags
    }

    /// Whether the job is for the GIER profile.
    pub fn is_gier(&self) -> bool {
        self.options.get("gier") == Some(&true.into())
    }

    /// Does the job in this process. `Err` says what is wrong with the job itself, such as an
    /// option that its command does not take.
    pub fn perform(&self, engine: Engine) -> Result<Observed, String> {
        match self.lang {
            Lang::Smal | Lang::Snobol1 => super::smal::perform(self, engine),
            Lang::Snobol4 => super::snobol4::perform(self, engine),
            Lang::Bnf | Lang::Table | Lang::Irons | Lang::Rules => super::analysis::perform(self, engine),
        }
    }
}
