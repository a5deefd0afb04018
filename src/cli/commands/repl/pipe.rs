//! Reads lines from a pipe or a file.

use std::io::{self, StdinLock};

use crate::text::{Diagnostic, LineBlocks, MAX_SOURCE_BYTES, without_end};

pub(super) struct Pipe {
    blocks: LineBlocks<StdinLock<'static>>,
    /// Some line has ended in LF.
    has_line_feeds: bool,
    /// An error met while reading ahead. It is reported once the lines before it have run.
    error: Option<Diagnostic>,
}

impl Pipe {
    pub(super) fn new() -> Self {
        let blocks = LineBlocks::new(io::stdin().lock(), "standard input", MAX_SOURCE_BYTES);
        Self { blocks, has_line_feeds: false, error: None }
    }

    /// Waits for at least one line. At the end of the input there are none.
    pub(super) fn lines(&mut self) -> Result<Vec<Vec<u8>>, Diagnostic> {
        let block = self.error.take().map_or_else(|| self.blocks.next(), Err)?;
        // As in a program's file, a lone CR ends lines only where no LF does, and a final Ctrl-Z is dropped.
        let text = block.strip_suffix(b"\x1a\n").unwrap_or(block);
        self.has_line_feeds |= without_end(text).contains(&b'\n');
        Ok(if self.has_line_feeds || block.is_empty() {
            text.split_inclusive(|&byte| byte == b'\n').map(|line| without_end(line).to_vec()).collect()
        } else {
            without_end(text).split(|&byte| byte == b'\r').map(Vec::from).collect()
        })
    }

    /// The lines that have already been sent. It does not wait, since the writer may be waiting for a reply.
    pub(super) fn lines_sent(&mut self) -> Vec<Vec<u8>> {
        if !has_input() {
            return Vec::new();
        }
        self.lines().map_err(|error| self.error = Some(error)).unwrap_or_default()
    }
}

#[cfg(unix)]
fn has_input() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    poll(&mut [PollFd::new(&io::stdin(), PollFlags::IN)], Some(&Timespec::default())) == Ok(1)
}

#[cfg(not(unix))]
fn has_input() -> bool {
    false
}
