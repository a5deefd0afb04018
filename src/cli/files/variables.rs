//! `--vars`. The final variables are never written over a file that the program has used.

use std::cell::Cell;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::SystemTime;

use super::identity::{self, FilesInUse};
use crate::conform::Variables;
use crate::run::Outcome;
use crate::text::Diagnostic;

pub(crate) struct VariablesFile<'a> {
    path: &'a Path,
    /// A regular file, as opposed to a stream that is only added to.
    is_replaced: bool,
    before_run: Option<Stamp>,
    is_used: Cell<bool>,
}

/// The length of a file, and the time of its last change.
type Stamp = (u64, Option<SystemTime>);

fn stamp(path: &Path) -> Option<Stamp> {
    fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()))
}

impl<'a> VariablesFile<'a> {
    pub(crate) fn new(path: &'a Path) -> Self {
        let is_replaced = path != Path::new("-") && !identity::is_stream(path);
        Self { path, is_replaced, before_run: stamp(path), is_used: Cell::new(false) }
    }

    /// Refuses the call if the file is among those that the program includes.
    pub(crate) fn refuse_among<'p>(
        &self,
        included: impl Iterator<Item = &'p Path>,
    ) -> Result<(), Diagnostic> {
        let mut in_use = FilesInUse::default();
        in_use.read(included);
        in_use.claim_report("--vars", Some(self.path))
    }

    /// The running program has opened, included or renamed the file at `path`.
    pub(crate) fn note_use(&self, path: &Path) {
        if self.is_replaced && identity::is_same_file(path, self.path) {
            self.is_used.set(true);
        }
    }

    pub(crate) fn write(&self, outcome: &Outcome) -> Result<(), Diagnostic> {
        // A command that the program has run may have written the file.
        let has_changed = || stamp(self.path).is_some_and(|now| Some(now) != self.before_run);
        if self.is_used.get() || self.is_replaced && has_changed() {
            let message = format!(
                "`--vars` would overwrite {}, which the program has used, so the variables are not written",
                self.path.display()
            );
            return Err(Diagnostic::usage(message).with_hint("name another file"));
        }
        super::write_whole_by(self.path, |out: &mut dyn Write| {
            serde_json::to_writer(&mut *out, &Variables(&outcome.variables))?;
            writeln!(out)
        })
    }
}
