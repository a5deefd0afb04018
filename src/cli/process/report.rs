//! Diagnostics on standard error, and the exit status that goes with them.

use std::cell::Cell;
use std::process::ExitCode;

use super::streams;
use crate::spec;
use crate::text::{Class, Diagnostic, Error};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum MessageFormat {
    #[default]
    Human,
    /// One object on each line
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Status(pub u8);

impl Status {
    pub(crate) const DONE: Self = Self(0);
    pub(crate) const FAILED: Self = Self(1);
    pub(crate) const WRONG_CALL: Self = Self(2);
    pub(crate) const LIMIT: Self = Self(3);
    pub(crate) const INTERRUPTED: Self = Self(130);

    fn of(class: Class) -> Self {
        match class {
            Class::Warning | Class::ClosedPipe => Self::DONE,
            Class::Rejected => Self::FAILED,
            Class::Call => Self::WRONG_CALL,
            Class::Limit => Self::LIMIT,
            Class::Interrupted => Self::INTERRUPTED,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        status.0.into()
    }
}

pub(crate) struct Reporter {
    format: MessageFormat,
    language: Cell<Option<&'static str>>,
}

impl Reporter {
    pub(crate) fn new(format: MessageFormat) -> Self {
        Self { format, language: Cell::new(None) }
    }

    /// Makes errors point to the clauses whose ids begin with `language`.
    pub(crate) fn set_language(&self, language: &'static str) {
        self.language.set(Some(language));
    }

    pub(crate) fn show(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.class() != Class::ClosedPipe) {
            let clause = spec::clause_for(diagnostic, self.language.get()).map(|clause| clause.id);
            let text = match (self.format, clause) {
                (MessageFormat::Human, None) => diagnostic.render(true),
                (MessageFormat::Human, Some(id)) => {
                    diagnostic.clone().with_note(format!("see `smal explain {id}`")).render(true)
                }
                (MessageFormat::Json, clause) => {
                    let mut json = diagnostic.to_json();
                    json["clause"] = clause.into();
                    json.to_string()
                }
            };
            streams::print_aside(&(text + "\n"));
        }
    }

    /// Warns of each flag that is given, though it is only for `languages`.
    pub(crate) fn warn_of_idle_flags(
        &self,
        flags: impl IntoIterator<Item = (&'static str, bool)>,
        languages: &str,
    ) {
        for (flag, _) in flags.into_iter().filter(|&(_, is_given)| is_given) {
            self.show(&[Diagnostic::warning(
                "usage",
                format!("`{flag}` is only for {languages}, and has no effect here"),
            )]);
        }
    }

    pub(crate) fn fail(&self, error: &Error) -> Status {
        self.show(error.diagnostics());
        Status::of(error.first().class())
    }
}
