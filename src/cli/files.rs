//! Writing results so that a failure is never silent and never leaves half a file.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::replacement::Replacement;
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
        None => signal::saving(|| {
            let replacement = Replacement::begin(path)?;
            fill(&mut replacement.file()).and_then(|()| replacement.commit())
        }),
    };
    written.map_err(|error| write_error(path, &error))
}

/// Opens `path` for appending, if it is a stream and so must be neither emptied nor replaced.
pub(super) fn open_in_place(path: &Path) -> Option<io::Result<File>> {
    // A stream that is opened anew has a position of its own, and would write over the caller's text.
    let stream = identity::standard_stream(path).map(Ok);
    stream.or_else(|| identity::is_stream(path).then(|| File::options().append(true).open(path)))
}

pub(super) fn write_error(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::write(&path.display().to_string(), error)
}
