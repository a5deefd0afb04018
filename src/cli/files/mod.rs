//! The files that commands write. A failed write is always reported, and never leaves half a file.

pub(super) mod identity;
mod replacement;
pub(super) mod units;
pub(super) mod variables;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::cli::process::signal;
use crate::cli::process::streams::{StandardOutput, Unread, stdout_error};
use crate::text::{Diagnostic, Interruptible};
use replacement::Replacement;

/// What nobody reads is dropped, and the command goes on to its verdict.
pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    StandardOutput::new(Unread::GoOn).print(text)
}

/// Writes a file whole or not at all. The path `-` is standard output.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    write_whole_by(path, |out| out.write_all(bytes))
}

pub(crate) fn write_whole_by(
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
        None => signal::saving(|| {
            let replacement = Replacement::begin(path)?;
            fill(&mut replacement.file()).and_then(|()| replacement.commit())
        }),
    };
    written.map_err(|error| write_error(path, &error))
}

/// Opens `path` for appending, if it is a stream and so must be neither emptied nor replaced.
pub(crate) fn open_in_place(path: &Path) -> Option<io::Result<File>> {
    // A stream that is opened anew has a position of its own, and would write over the caller's text.
    let stream = identity::standard_stream(path).map(Ok);
    stream.or_else(|| identity::is_stream(path).then(|| File::options().append(true).open(path)))
}

pub(crate) fn write_error(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::write(&path.display().to_string(), error)
}
