//! Writing results so that a failure is never silent and never leaves half a file.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::text::Diagnostic;

pub(super) fn stdout_error(error: io::Error) -> Diagnostic {
    Diagnostic::write("standard output", &error)
}

pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref()).and_then(|()| out.flush()).map_err(stdout_error)
}

/// Writes a file whole or not at all. The path `-` is standard output.
pub(super) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    if path == Path::new("-") {
        return print(bytes);
    }
    replace(path, bytes).map_err(|error| Diagnostic::write(&path.display().to_string(), &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and a link must stay a link.
    if old.as_ref().is_some_and(|old| !old.is_file()) || path.starts_with("/dev") {
        return fs::OpenOptions::new().append(true).open(path)?.write_all(bytes);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.persist(&path)?;
    Ok(())
}
