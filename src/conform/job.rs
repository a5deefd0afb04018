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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verb {
    #[default]
    Run,
    Parse,
    Generate,
    Translate,
}

#[derive(Clone, Debug)]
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
}

impl Job {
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
