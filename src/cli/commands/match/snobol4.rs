//! `smal match` for SNOBOL4.

use crate::cli::files;
use crate::cli::process::report::Status;
use crate::snobol4::steps::Question;
use crate::text::Error;

/// Nobody reads more, and a browser would be slow with them.
const MOST_STEPS: usize = 5000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// One page to step through, which needs no other file; it implies --steps
    Html,
}

#[derive(clap::Args)]
#[command(next_help_heading = "SNOBOL4")]
pub(super) struct Flags {
    /// Show each try, each step back, and what quickscan leaves out
    #[arg(long)]
    steps: bool,
    /// How to show the match [default: text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Match as with &ANCHOR = 1: only at the start of the subject
    #[arg(long)]
    anchor: bool,
    /// Match as with &FULLSCAN = 1: leave nothing out
    #[arg(long)]
    fullscan: bool,
}

impl Flags {
    pub(super) fn given(&self) -> [(&'static str, bool); 4] {
        let is_special = self.format.is_some_and(|format| format != Format::Text);
        [
            ("--steps", self.steps),
            ("--format", is_special),
            ("--anchor", self.anchor),
            ("--fullscan", self.fullscan),
        ]
    }

    pub(super) fn draw(
        &self,
        pattern: &str,
        subject: &str,
        set: &[(String, String)],
    ) -> Result<Status, Error> {
        let question = Question {
            pattern: pattern.as_bytes(),
            subject: subject.as_bytes(),
            variables: set.iter().map(|(name, text)| (name.as_bytes(), text.as_bytes())).collect(),
            anchor: self.anchor,
            fullscan: self.fullscan,
            most_steps: if self.steps || self.format == Some(Format::Html) { MOST_STEPS } else { 0 },
        };
        let seen = question.ask()?;
        files::print(match self.format.unwrap_or(Format::Text) {
            Format::Text => seen.to_text(),
            Format::Json => format!("{}\n", seen.to_json()),
            Format::Html => seen.to_html(),
        })?;
        match seen.error {
            Some(error) => Err(error.into()),
            None => Ok(if seen.matched.is_some() { Status::DONE } else { Status::FAILED }),
        }
    }
}
