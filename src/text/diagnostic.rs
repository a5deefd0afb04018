//! Errors and warnings: a stable name, a cause, a place and a hint.

use std::{fmt, io};

use super::{Place, interrupt};

/// What a diagnostic means for the run. The exit status follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Warning,
    /// The program or the text was rejected, or failed.
    Rejected,
    /// A wrong call, or a file that cannot be read or written.
    Call,
    /// A limit was reached, which is no fault of the program.
    Limit,
    /// The reader of standard output went away.
    ClosedPipe,
    Interrupted,
}

/// One error or warning. Its `Display` shows the source line.
#[derive(Clone, Debug)]
pub struct Diagnostic(pub(super) Box<Parts>);

#[derive(Clone, Debug)]
pub(super) struct Parts {
    pub class: Class,
    pub name: &'static str,
    pub message: String,
    pub place: Option<Place>,
    pub related: Vec<(Place, String)>,
    pub notes: Vec<String>,
    pub hint: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(class: Class, name: &'static str, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Parts {
            class,
            name,
            message,
            place: None,
            related: Vec::new(),
            notes: Vec::new(),
            hint: None,
        }))
    }

    pub(crate) fn error(name: &'static str, message: impl Into<String>) -> Self {
        Self::new(Class::Rejected, name, message)
    }

    pub(crate) fn warning(name: &'static str, message: impl Into<String>) -> Self {
        Self::new(Class::Warning, name, message)
    }

    pub(crate) fn limit(name: &'static str, message: impl Into<String>) -> Self {
        Self::new(Class::Limit, name, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(Class::Call, "usage", message)
    }

    pub(crate) fn read(what: &str, error: &io::Error) -> Self {
        let refusal = || (error.kind() == io::ErrorKind::OutOfMemory).then(super::memory::refusal);
        if let Some(cause) = interrupt::behind(error).or_else(refusal) {
            return cause.with_note(format!("while reading {what}"));
        }
        Self::new(Class::Call, "file", format!("cannot read {what}: {error}"))
    }

    pub(crate) fn write(what: &str, error: &io::Error) -> Self {
        if let Some(cause) = interrupt::behind(error) {
            return cause.with_note(format!("{what} takes no more, so the rest is not written"));
        }
        Self::new(Class::Call, "file", format!("cannot write {what}: {error}"))
    }

    /// As [`Self::write`], but a reader that has gone, as `head` does, ends the run quietly.
    pub(crate) fn write_standard_output(error: &io::Error) -> Self {
        let mut diagnostic = Self::write("standard output", error);
        if error.kind() == io::ErrorKind::BrokenPipe {
            diagnostic.0.class = Class::ClosedPipe;
        }
        diagnostic
    }

    /// The one report of a run that ended with `error`, and whose last output was then lost by this failed write.
    pub(crate) fn after(self, error: Option<Self>) -> Self {
        match error {
            None => self,
            Some(error) if error.message() == self.message() || self.is_quiet() => error,
            Some(error) if error.is_quiet() => self,
            Some(error) => error.with_note(format!("and output was lost: {}", self.message())),
        }
    }

    /// Gives the place, unless it has one already.
    #[must_use]
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    #[cfg(feature = "cli")]
    #[must_use]
    pub(crate) fn without_places(mut self) -> Self {
        (self.0.place, self.0.related) = (None, Vec::new());
        self
    }

    /// Marks a second place, such as where a bracket opened.
    #[must_use]
    pub(crate) fn with_related(mut self, place: Place, label: impl Into<String>) -> Self {
        self.0.related.push((place, label.into()));
        self
    }

    #[must_use]
    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    #[must_use]
    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Adds the hint "did you mean", if there is a candidate.
    #[must_use]
    pub(crate) fn suggesting(self, candidate: Option<&str>) -> Self {
        match candidate {
            Some(candidate) => self.with_hint(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub(crate) fn class(&self) -> Class {
        self.0.class
    }

    /// Whether it only says that the reader of standard output went away. Any other error counts first.
    pub(crate) fn is_quiet(&self) -> bool {
        self.class() == Class::ClosedPipe
    }

    pub(crate) fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The stable name, such as `value` or `+label`. Compare this, not the wording.
    pub fn name(&self) -> &str {
        self.0.name
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and the column in the source, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place().map(Place::line_and_column)
    }

    /// Whether this only warns.
    pub fn is_warning(&self) -> bool {
        self.class() == Class::Warning
    }

    /// Whether a limit was reached, rather than a fault found.
    pub fn is_limit(&self) -> bool {
        self.class() == Class::Limit
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}

/// Why something failed: at least one error, and any warnings found with it.
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    first: usize,
}

impl Error {
    /// Sorts out what a check found: the warnings if that is all, else the failure.
    pub(crate) fn unless_warnings(diagnostics: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Self> {
        match diagnostics.iter().position(|diagnostic| !diagnostic.is_warning()) {
            Some(first) => Err(Self { diagnostics, first }),
            None => Ok(diagnostics),
        }
    }

    /// The first error.
    pub fn first(&self) -> &Diagnostic {
        &self.diagnostics[self.first]
    }

    /// The stable name of the first error.
    pub fn name(&self) -> &str {
        self.first().name()
    }

    /// All errors and warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], first: 0 }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<_> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&shown.join("\n"))
    }
}

impl std::error::Error for Error {}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // An edit distance is quadratic, and nobody misspells a name this long.
    const LONGEST: usize = 64;
    if name.len() > LONGEST {
        return None;
    }
    let name = name.to_lowercase();
    let allowed = (name.chars().count() + 1) / 4;
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 2 * allowed)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
