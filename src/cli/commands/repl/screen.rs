//! Standard output at the prompt.

use std::io::{self, IsTerminal, Write};

use crate::cli::process::streams::{StandardOutput, Unread, stdout_error};
use crate::text::{Diagnostic, interrupt};

/// On a terminal, Ctrl-C discards the rest of what is being written. A long value would otherwise scroll on, and a second
/// Ctrl-C would end the process.
pub(super) struct Screen {
    output: StandardOutput,
    is_terminal: bool,
}

impl Screen {
    pub(super) fn new() -> Self {
        Self { output: StandardOutput::new(Unread::Stop), is_terminal: io::stdout().is_terminal() }
    }

    pub(super) fn print(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.write_all(text.as_bytes()).and_then(|()| self.flush()).map_err(stdout_error)
    }

    fn discards(&self) -> bool {
        self.is_terminal && interrupt::is_ctrl_c()
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.discards() {
            match self.output.write(bytes) {
                // The stream has given up on a stalled terminal, and would refuse every later write.
                Err(_) if self.discards() => *self = Self::new(),
                written => return written,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
