//! Standard output and standard error, whose readers may stall or go away before the command has ended.

use std::io::{self, Write};

use anstream::AutoStream;

use crate::snobol4::Run;
use crate::text::{Diagnostic, Interruptible};

/// What a command does when nobody reads its output any more.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unread {
    /// The output is all that it is for, and may have no end.
    Stop,
    /// It has a verdict, which must not depend on who reads the output.
    GoOn,
}

/// It has no buffer.
pub(crate) struct StandardOutput {
    stream: Interruptible<Box<dyn Write>>,
    unread: Unread,
    closed: bool,
}

impl StandardOutput {
    pub(crate) fn new(unread: Unread) -> Self {
        Self { stream: Interruptible::new(unbuffered_stdout()), unread, closed: false }
    }

    /// Whether a write has failed because the reader had gone.
    pub(crate) fn has_stopped(&self) -> bool {
        self.closed && self.unread == Unread::Stop
    }

    pub(crate) fn print(&mut self, text: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
        self.write_all(text.as_ref()).and_then(|()| self.flush()).map_err(stdout_error)
    }

    fn unless_closed<T>(
        &mut self,
        dropped: T,
        operation: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<T> {
        if !self.closed {
            match operation(&mut self.stream) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.closed = true,
                result => return result,
            }
        }
        if self.has_stopped() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(dropped) }
    }
}

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(bytes.len(), |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed((), |stream| stream.flush())
    }
}

pub(crate) fn stdout_error(error: io::Error) -> Diagnostic {
    Diagnostic::write_standard_output(&error)
}

/// The buffer in `io::stdout` tries an interrupted write again, so Ctrl-C could not end it.
fn unbuffered_stdout() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// Writes to standard error, without the text's colours where they are not wanted.
pub(crate) fn print_aside(text: &str) {
    let stream: Box<dyn Write> = Box::new(Interruptible::new(io::stderr()));
    // There is nowhere left to report that standard error failed.
    let _ = AutoStream::new(stream, AutoStream::choice(&io::stderr())).write_all(text.as_bytes());
}

/// Gives a SNOBOL4 run the standard streams of this process.
pub(crate) fn with_standard_streams(run: Run) -> Run {
    with_streams(run, None)
}

/// The same, with a file in place of standard error if there is one.
pub(crate) fn with_streams(run: Run, terminal: Option<std::fs::File>) -> Run {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        let streams = (io::stdin(), io::stdout(), io::stderr());
        let copies = [streams.0.as_fd(), streams.1.as_fd(), streams.2.as_fd()]
            .map(|stream| stream.try_clone_to_owned());
        if let [Ok(input), Ok(output), Ok(error)] = copies {
            return run.files([input.into(), output.into(), terminal.unwrap_or(error.into())]);
        }
    }
    let run = run.input(io::stdin()).output(io::stdout());
    match terminal {
        Some(file) => run.terminal(file),
        None => run.terminal(io::stderr()),
    }
}
