//! Writing results so that a failure is never silent and never leaves half a file.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::streams::{StandardOutput, Unread, stdout_error};
use super::{identity, signal};
use crate::text::{Diagnostic, Interruptible};

/// What nobody reads is dropped, and the command goes on to its verdict.
pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    StandardOutput::new(Unread::GoOn).print(text)
}

/// Writes a file whole or not at all. The path `-` is standard output.
pub(super) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    write_whole_by(path, |out| out.write_all(bytes))
}

pub(super) fn write_whole_by(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    let fill = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        write(&mut out).and_then(|()| out.flush())
    };
    if path == Path::new("-") {
        return fill(&mut StandardOutput::new(Unread::GoOn)).map_err(stdout_error);
    }
    let written = match open_in_place(path) {
        Some(file) => file.and_then(|file| fill(&mut Interruptible::new(file))),
        None => signal::saving(|| replace(path, fill)),
    };
    written.map_err(|error| write_error(path, &error))
}

/// Opens files to be written from their start. None is emptied until all have been opened.
pub(super) fn create_all<'a>(paths: impl Iterator<Item = &'a Path>) -> Result<Vec<File>, Diagnostic> {
    let open = |path: &'a Path| {
        let in_place = open_in_place(path);
        let to_empty = in_place.is_none();
        let file =
            in_place.unwrap_or_else(|| File::options().write(true).create(true).truncate(false).open(path));
        file.map(|file| (path, file, to_empty)).map_err(|error| write_error(path, &error))
    };
    let empty = |(path, file, to_empty): (&Path, File, bool)| {
        if to_empty {
            file.set_len(0).map_err(|error| write_error(path, &error))?;
        }
        Ok(file)
    };
    paths.map(open).collect::<Result<Vec<_>, _>>()?.into_iter().map(empty).collect()
}

/// Opens what must be neither emptied nor replaced: a device, a pipe, or a file that is open already,
/// such as a log behind `/dev/stderr`.
fn open_in_place(path: &Path) -> Option<io::Result<File>> {
    let special = || identity::is_open(path) || fs::metadata(path).is_ok_and(|old| !old.is_file());
    // A stream that is opened anew has a position of its own, and would write over the caller's text.
    let stream = identity::standard_stream(path).map(Ok);
    stream.or_else(|| special().then(|| File::options().append(true).open(path)))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        old => Some(old?),
    };
    // A link must stay a link.
    let path = identity::links(path).last().unwrap_or_else(|| path.to_owned());
    let folder = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    fill(file.as_file_mut())?;
    file.persist(&path)?;
    Ok(())
}

fn write_error(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::write(&path.display().to_string(), error)
}
