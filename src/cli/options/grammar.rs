//! What the commands of the grammar workbench share.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{EncodingOption, LimitOptions};
use crate::analysis::job::{self, Bench, Kind, Text};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::signal;
use crate::cli::process::streams::{StandardOutput, Unread, stdout_error};
use crate::text::{Diagnostic, Error, Interruptible, Source};

/// A large rule file may have hundreds of conflicts that its author means. `smal check` is for those.
const WARNINGS_SHOWN: usize = 3;

pub(crate) fn kind_of(path: &Path) -> Option<Kind> {
    job::named(Kind::NAMES, path.extension()?.to_str()?)
}

/// Parses an option whose values are `names`.
pub(crate) fn one_of<T>(names: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(names.iter().map(|&(name, _)| name))
        .try_map(move |name| job::named(names, &name).ok_or("there is no such value"))
}

#[derive(clap::Args)]
#[command(mut_arg("max_steps", |arg| arg.help(format!(
    "Stop a search, or one run of a routine, after this many steps [default: {}]", job::DEFAULT_STEPS
))))]
pub(crate) struct GrammarOptions {
    /// A .bnf, .ebnf, .abnf, .table, .irons or .rules file
    #[arg(index = 1)]
    grammar: PathBuf,
    /// The kind of the grammar's file, where its extension does not say
    #[arg(long, value_name = "KIND", value_parser = one_of(Kind::NAMES), display_order = 800)]
    lang: Option<Kind>,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    pub encoding: EncodingOption,
}

#[derive(clap::Args)]
pub(crate) struct TextOptions {
    /// The file of the text [default: standard input]
    #[arg(index = 2)]
    file: Option<PathBuf>,
    /// The text itself
    #[arg(long, conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<OsString>,
    /// Show the method's steps on standard error
    #[arg(long)]
    pub trace: bool,
}

impl TextOptions {
    /// With `octets`, each byte is a character.
    pub(crate) fn read(&self, grammar: &GrammarOptions, octets: bool) -> Result<Text, Error> {
        let (kind, encoding, limits) = (grammar.kind()?, grammar.encoding.get(), grammar.limits.get());
        let read_as = if octets { Kind::Rules } else { kind };
        let text = match (&self.text, &self.file) {
            (Some(text), _) => Text { name: "--text".into(), bytes: text.clone().into_encoded_bytes() },
            (None, Some(path)) if path != Path::new("-") => {
                let name = path.display().to_string();
                let file = File::open(path).map_err(|error| Diagnostic::read(&name, &error))?;
                Text::read(read_as, file, &name, encoding, limits)?
            }
            (None, _) => Text::read(read_as, io::stdin().lock(), "standard input", encoding, limits)?,
        };
        if kind == Kind::Rules {
            // Routines may have written something that Ctrl-C must not lose.
            signal::catch_ctrl_c();
        }
        Ok(if octets && kind != Kind::Rules { text.of_octets() } else { text })
    }
}

impl GrammarOptions {
    fn kind(&self) -> Result<Kind, Diagnostic> {
        self.lang.or_else(|| kind_of(&self.grammar)).ok_or_else(|| {
            Diagnostic::usage(format!("the extension of {} names no kind of grammar", self.grammar.display()))
                .with_hint("it is .bnf, .ebnf, .abnf, .table, .irons or .rules; or give `--lang`")
        })
    }

    /// Reads the grammar and does `job` with it. What it wrote is flushed, also after an error.
    pub(crate) fn run(
        &self,
        trace: bool,
        unread: Unread,
        reporter: &Reporter,
        job: impl FnOnce(Bench) -> Result<(), Error>,
    ) -> Result<Status, Error> {
        self.limits.time.start_clock();
        let (kind, source) = (self.kind()?, Source::read(&self.grammar, self.encoding.get())?);
        reporter.set_language(language_of(kind));
        // On a terminal, and beside a trace, each line shows as it is written.
        let room = if trace || io::stdout().is_terminal() { 0 } else { 1 << 16 };
        let (mut out, mut stderr) = (
            BufWriter::with_capacity(room, StandardOutput::new(unread)),
            io::LineWriter::new(Interruptible::new(io::stderr())),
        );
        let warn = &mut |warnings: &[Diagnostic]| {
            let mut shown = warnings[..warnings.len().min(WARNINGS_SHOWN)].to_vec();
            if let Some(last) = shown.pop_if(|_| warnings.len() > WARNINGS_SHOWN) {
                shown.push(last.with_note(format!(
                    "there are {} warnings, and `smal check` lists more",
                    warnings.len()
                )));
            }
            reporter.show(&shown);
        };
        let trace = trace.then_some(&mut stderr as &mut dyn Write);
        let result =
            job(Bench { kind, source: &source, limits: self.limits.get(), out: &mut out, trace, warn });
        // To the job this is a writer like any other, whose failure is an error.
        if out.get_ref().has_stopped() {
            return Ok(Status::DONE);
        }
        let flushed = out.flush().map_err(stdout_error);
        result?;
        Ok(flushed.map(|()| Status::DONE)?)
    }
}

/// How the ids of the clauses on a kind of grammar begin.
pub(crate) fn language_of(kind: Kind) -> &'static str {
    match kind {
        Kind::Bnf => "analysis.bnf",
        Kind::Ebnf => "analysis.ebnf",
        Kind::Abnf => "analysis.abnf",
        Kind::Table => "analysis.table",
        Kind::Irons => "analysis.irons",
        Kind::Rules => "routines",
    }
}
