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
    /// What was written to standard error. It is shown, and compared only between our own engines, so theirs
    /// has no times in its traces.
    pub stderr: String,
    /// The exit status that a SNOBOL4 program has set in `&CODE`. Known only for our own engines.
    pub code: u8,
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
        let (mut output, mut terminal) = (Output::default(), Terminal::default());
        let observed = self.perform_into(engine, &mut output, &mut terminal, &mut |_| {});
        if output.overflowed {
            return Err(Trouble::WroteTooMuch);
        }
        Ok(Observed {
            output: self.comparable(&output.bytes),
            stderr: String::from_utf8_lossy(&Self::comparable_stderr(terminal.whole_lines())).into(),
            ..observed.map_err(Trouble::NotRun)?
        })
    }

    /// This job's `output` without what differs from run to run.
    pub fn comparable(&self, output: &[u8]) -> Vec<u8> {
        Peer::of(self).map_or_else(|| output.to_vec(), |peer| without_times(peer.before_report(output)))
    }

    /// Standard error without the time at the end of each trace line, which differs from run to run.
    pub fn comparable_stderr(stderr: &[u8]) -> Vec<u8> {
        let lines = stderr.split_inclusive(|&byte| byte == b'\n');
        lines
            .flat_map(|line| before_time(line).map_or([line, b""], |event| [event, b"\n"]))
            .flatten()
            .copied()
            .collect()
    }

    /// As [`Self::perform`], but standard output and standard error go unchanged to `output` and `terminal`, and
    /// not into the result.
    pub fn perform_into(
        &self,
        engine: Engine,
        output: &mut dyn Write,
        terminal: &mut dyn Write,
        tell: Tell,
    ) -> Result<Observed, String> {
        match self.lang {
            Lang::Smal | Lang::Snobol1 => super::smal::perform(self, engine, output, tell),
            Lang::Snobol4 => super::snobol4::perform(self, engine, output, terminal, tell),
            Lang::Bnf | Lang::Ebnf | Lang::Abnf | Lang::Table | Lang::Irons | Lang::Rules => {
                super::analysis::perform(self, engine, output, tell)
            }
        }
    }

    /// Whether the choice of an [`Engine`] has no effect on a job with this language, verb and options.
    pub fn has_one_method(&self) -> bool {
        match self.lang {
            Lang::Smal | Lang::Snobol1 | Lang::Snobol4 => false,
            Lang::Bnf | Lang::Ebnf | Lang::Abnf | Lang::Irons => {
                self.verb != Verb::Parse || self.options.contains_key("method")
            }
            Lang::Table | Lang::Rules => true,
        }
    }

    /// Whether the definition does this very job by other code than the engine, so that equal results mean
    /// something. Finding out can take as long as a run of the definition.
    pub fn has_independent_definition(&self) -> bool {
        match self.lang {
            _ if self.has_one_method() => false,
            Lang::Smal | Lang::Snobol4 => true,
            // Both sides have the same parser, so a program that it rejects reaches neither.
            Lang::Snobol1 => super::smal::is_well_formed(self),
            _ => super::analysis::definition_differs_from_chart(self),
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

/// The event of a trace line, which ends as in `, time = 12.` and a line feed.
fn before_time(line: &[u8]) -> Option<&[u8]> {
    let line = line.strip_suffix(b".\n")?;
    let digits = line.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    line[..line.len() - digits].strip_suffix(b", time = ")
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

/// The start of what a program writes to standard error.
#[derive(Default)]
struct Terminal(Vec<u8>);

impl Terminal {
    const KEPT: usize = 1 << 16;

    /// A line that was cut may end in a part of its time.
    fn whole_lines(&self) -> &[u8] {
        &self.0[..memchr::memrchr(b'\n', &self.0).map_or(0, |end| end + 1)]
    }
}

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes.iter().take(Self::KEPT.saturating_sub(self.0.len())));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
