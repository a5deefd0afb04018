//! Writing results so that a failure is never silent and never leaves half a file.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::streams::{StandardOutput, Unread, stdout_error};
use crate::text::Diagnostic;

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
    replace(path, fill).map_err(|error| Diagnostic::write(&path.display().to_string(), &error))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, nor can a file that is named by its open descriptor.
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start));
    if is_descriptor || old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&mut File::options().append(true).open(path)?);
    }
    // A link must stay a link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    fill(file.as_file_mut())?;
    file.persist(&path)?;
    Ok(())
}
