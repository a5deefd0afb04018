//! The files of `--out`. One that exists is replaced only by a run that writes its unit and succeeds.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::identity;
use super::replacement::Replacement;
use super::{open_in_place, write_error};
use crate::run::{Binding, Outcome, Run};
use crate::text::Diagnostic;

/// In the order of the run's outputs. Dropping it undoes all that [`Self::bind`] has done to the disk.
#[derive(Default)]
pub(crate) struct UnitFiles(Vec<UnitFile>);

struct UnitFile {
    unit: String,
    path: PathBuf,
    kind: Kind,
}

enum Kind {
    /// A device, a pipe, or a file that the caller has opened.
    Stream,
    /// It has no contents to lose, so it is written directly and keeps the output of a run that fails.
    New(NewFile),
    Existing(Replacement),
}

/// A file that is removed again, unless its path is taken out.
struct NewFile(Option<PathBuf>);

impl Drop for NewFile {
    fn drop(&mut self) {
        // At worst an empty file remains.
        let _ = self.0.as_ref().map(fs::remove_file);
    }
}

impl UnitFiles {
    /// Opens the file, and makes it the output of `unit`.
    pub(crate) fn bind(&mut self, run: &mut Run, unit: String, path: &Path) -> Result<(), Diagnostic> {
        let (stream, kind) = open(path).map_err(|error| write_error(path, &error))?;
        let name = path.display().to_string();
        run.outputs.push(Binding { unit: Some(unit.clone()), name, stream: Box::new(stream) });
        self.0.push(UnitFile { unit, path: path.to_owned(), kind });
        Ok(())
    }

    /// Puts the files in place. Gives a warning or an error for each that stays as it was.
    pub(crate) fn finish(self, outcome: &Outcome) -> Vec<Diagnostic> {
        let finish = |(index, file): (usize, UnitFile)| {
            // The first output is the standard one.
            file.finish(outcome.written_outputs.contains(&(index + 1)), outcome.error.as_ref())
        };
        self.0.into_iter().enumerate().filter_map(finish).collect()
    }
}

impl UnitFile {
    fn finish(self, is_written: bool, error: Option<&Diagnostic>) -> Option<Diagnostic> {
        let Self { unit, path, kind } = self;
        let name = path.display();
        match (kind, error) {
            (Kind::Stream, _) => None,
            (Kind::New(mut file), _) if is_written => file.0.take().and(None),
            (kind, _) if !is_written => {
                let result = if matches!(kind, Kind::New(_)) { "is not created" } else { "is unchanged" };
                let warning = format!("nothing was written to the unit `{unit}`, so {name} {result}");
                let hint = "a unit is named by the same symbols as in `select`, so `7` is not `07`";
                let warning = Diagnostic::warning("usage", warning);
                Some(if error.is_none() { warning.with_hint(hint) } else { warning })
            }
            (Kind::Existing(replacement), None) => {
                replacement.commit().err().map(|error| write_error(&path, &error))
            }
            // Such a run ends quietly, and must not pass for one that has replaced the file.
            (_, Some(error)) if error.is_quiet() => Some(write_error(
                &path,
                &io::Error::other(
                    "standard output was closed before the run ended, so the file is unchanged",
                ),
            )),
            _ => Some(Diagnostic::warning("file", format!("the run has failed, so {name} is unchanged"))),
        }
    }
}

fn open(path: &Path) -> io::Result<(File, Kind)> {
    if let Some(stream) = open_in_place(path) {
        return Ok((stream?, Kind::Stream));
    }
    // A rename alone would also replace a file that is protected from writing.
    match File::options().write(true).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let target = identity::target(path);
            Ok((File::create(path)?, Kind::New(NewFile(Some(target)))))
        }
        opened => {
            let replacement = opened.and_then(|_| Replacement::begin(path))?;
            Ok((replacement.file().try_clone()?, Kind::Existing(replacement)))
        }
    }
}
