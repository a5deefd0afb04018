//! What a case asks an implementation to do, and what came of it.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::peer::{Peer, without_times};
use super::trouble::{MAX_WRITTEN, Trouble};
use crate::run::{Engine, Value};
use crate::text::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Lang {
    Smal,
    Snobol1,
    Snobol4,
    Bnf,
    Ebnf,
    Abnf,
    Table,
    Irons,
    Rules,
}

impl Lang {
    pub const ALL: [Self; 9] = [
        Self::Smal,
        Self::Snobol1,
        Self::Snobol4,
        Self::Bnf,
        Self::Ebnf,
        Self::Abnf,
        Self::Table,
        Self::Irons,
        Self::Rules,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Smal => "smal",
            Self::Snobol1 => "snobol1",
            Self::Snobol4 => "snobol4",
            Self::Bnf => "bnf",
            Self::Ebnf => "ebnf",
            Self::Abnf => "abnf",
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
    /// What was written to standard error. It is shown, and compared only between our own engines.
    pub stderr: String,
    /// Known only for our own engines.
    pub steps: Option<u64>,
    /// How many matches failed and how many succeeded. Only the definition counts them, for the
    /// fuzzer's statistics; they are never compared.
    pub matches: [u64; 2],
    /// What the program did on which the peer of its dialect crashes. Only the definition tells.
    pub exemption: Option<&'static str>,
}

impl Observed {
    /// Whether it ended at a limit that the two engines reach at different steps, and so decides nothing.
    pub fn ran_out(&self) -> bool {
        matches!(self.error.as_deref(), Some("too long string" | "tuples" | "depth"))
    }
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
        self.has_flag("gier")
    }

    pub(crate) fn has_flag(&self, name: &str) -> bool {
        self.options.get(name) == Some(&true.into())
    }

    /// Does the job in this process. One that is malformed, as by an option that its command does not
    /// take, is not run.
    pub fn perform(&self, engine: Engine) -> Result<Observed, Trouble> {
        let mut output = Output::default();
        let observed = self.perform_into(engine, &mut output, &mut |_| {});
        if output.overflowed {
            return Err(Trouble::WroteTooMuch);
        }
        Ok(Observed { output: self.comparable(&output.bytes), ..observed.map_err(Trouble::NotRun)? })
    }

    /// This job's `output` without what differs from run to run.
    pub fn comparable(&self, output: &[u8]) -> Vec<u8> {
        Peer::of(self).map_or_else(|| output.to_vec(), |peer| without_times(peer.before_report(output)))
    }

    /// As [`Self::perform`], but the output goes to `output` as it is, and not into the result.
    pub fn perform_into(
        &self,
        engine: Engine,
        output: &mut dyn Write,
        tell: Tell,
    ) -> Result<Observed, String> {
        match self.lang {
            Lang::Smal | Lang::Snobol1 => super::smal::perform(self, engine, output, tell),
            Lang::Snobol4 => super::snobol4::perform(self, engine, output, tell),
            Lang::Bnf | Lang::Ebnf | Lang::Abnf | Lang::Table | Lang::Irons | Lang::Rules => {
                super::analysis::perform(self, engine, output, tell)
            }
        }
    }

    /// The first word of the ids of the clauses that define this job.
    pub fn part(&self) -> &'static str {
        match self.lang {
            Lang::Smal if self.is_gier() => "gier",
            Lang::Smal | Lang::Snobol1 | Lang::Snobol4 => self.lang.name(),
            Lang::Bnf | Lang::Ebnf | Lang::Abnf | Lang::Table | Lang::Irons => "analysis",
            Lang::Rules => "routines",
        }
    }
}

/// Is given the errors and the warnings of a job in full.
pub(super) type Tell<'a> = &'a mut dyn FnMut(&[Diagnostic]);

#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    overflowed: bool,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.overflowed |= self.bytes.len() + bytes.len() > MAX_WRITTEN;
        if self.overflowed { Err(io::ErrorKind::FileTooLarge.into()) } else { self.bytes.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
