//! Options that several commands take, with the code that acts on them.

pub(super) mod grammar;
pub(super) mod language;
pub(super) mod script;
pub(super) mod snobol4;

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::cli::process::signal;
use crate::run::{Engine, Limits};
use crate::text::{Diagnostic, Encoding, Error};

impl ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

#[derive(clap::Args)]
pub(crate) struct EncodingOption {
    /// The encoding of files without a byte-order mark, such as windows-1250 [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<Encoding>,
}

impl EncodingOption {
    pub(crate) fn get(&self) -> Encoding {
        self.encoding.unwrap_or_default()
    }
}

#[derive(clap::Args)]
pub(crate) struct TimeOption {
    /// Stop after this time, by the clock on the wall
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    max_time: Option<Duration>,
}

impl TimeOption {
    /// Call this before any file is read, since reading may block.
    pub(crate) fn start_clock(&self) {
        if let Some(time) = self.max_time {
            signal::stop_after(time);
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct LimitOptions {
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Hold at most this much in values: bytes, or with K, M or G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
    #[command(flatten)]
    pub time: TimeOption,
}

impl LimitOptions {
    pub(crate) fn get(&self) -> Limits {
        Limits::given(self.max_steps, self.max_memory)
    }
}

// What running a program takes in every language. A doc comment here would become help text.
#[derive(clap::Args)]
pub(crate) struct RunOptions {
    /// The engine, or the slow definition that it is tested against
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
    /// Give a variable a value before the run
    #[arg(long, value_name = "NAME=TEXT", value_parser = binding::<String>)]
    set: Vec<(String, String)>,
    /// Give a variable the text of a file
    #[arg(long, value_name = "NAME=PATH", value_parser = binding::<PathBuf>)]
    pub set_file: Vec<(String, PathBuf)>,
    /// Write the final variables as a JSON object; - is standard output
    #[arg(long, value_name = "PATH")]
    pub vars: Option<PathBuf>,
    /// Read unit NN from a file
    #[arg(long = "in", value_name = "NN=PATH", value_parser = binding::<PathBuf>)]
    pub inputs: Vec<(String, PathBuf)>,
    /// Write unit NN to a file; one that exists is replaced only if the run succeeds
    #[arg(long = "out", value_name = "NN=PATH", value_parser = binding::<PathBuf>)]
    pub outputs: Vec<(String, PathBuf)>,
    #[command(flatten)]
    pub limits: LimitOptions,
    #[command(flatten)]
    pub encoding: EncodingOption,
    /// Let the definition try this many tuples, or SNOBOL4 patterns, in a match [default: 50000000]
    #[arg(long, value_name = "N")]
    max_tuples: Option<u64>,
    /// Show each statement and its effects on standard error
    #[arg(long)]
    pub trace: bool,
}

impl RunOptions {
    pub(crate) fn limits(&self) -> Limits {
        let limits = self.limits.get();
        Limits { tuples: self.max_tuples.unwrap_or(limits.tuples), ..limits }
    }

    pub(crate) fn variable_names(&self) -> impl Iterator<Item = &str> {
        self.set.iter().map(|(name, _)| &**name).chain(self.set_file.iter().map(|(name, _)| &**name))
    }

    /// The variables of `--set`, whose texts go through `given`, and those of `--set-file`, whose files go
    /// through `read` with their names and the limit on memory.
    pub(crate) fn variables<T>(
        &self,
        given: impl Fn(&str) -> T,
        read: impl Fn(File, &str, usize) -> Result<T, Diagnostic>,
    ) -> Result<Vec<(&str, T)>, Diagnostic> {
        let mut variables: Vec<_> =
            self.set.iter().map(|(name, text)| (name.as_str(), given(text))).collect();
        for (name, path) in &self.set_file {
            let shown = path.display().to_string();
            let file = File::open(path).map_err(|error| Diagnostic::read(&shown, &error))?;
            variables.push((name, read(file, &shown, self.limits.get().memory)?));
        }
        Ok(variables)
    }
}

fn encoding(label: &str) -> Result<Encoding, String> {
    label.parse().map_err(|error: Error| error.first().message().to_owned())
}

pub(crate) fn binding<T: for<'a> From<&'a str>>(text: &str) -> Result<(String, T), String> {
    let (name, value) = text.split_once('=').ok_or("there is no `=` in it")?;
    Ok((name.to_owned(), value.into()))
}

pub(crate) fn size(text: &str) -> Result<usize, String> {
    const FORM: &str = "a size is a whole number, alone or with K, M or G";
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let shift = match text[digits.len()..].trim().to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err(FORM.into()),
    };
    let number: usize = digits.parse().map_err(|_| FORM)?;
    number.checked_mul(1 << shift).ok_or_else(|| "this size is too large".into())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("it must be a number of seconds above zero")
}
