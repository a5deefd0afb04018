//! What a command writes to one of its streams.
//!
//! The stream is a pipe. A file would be emptied each time that the command opens `/dev/stdout`.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::trouble::MAX_WRITTEN;
use super::{Trouble, job_thread};

pub(super) struct Capture {
    blocks: Receiver<Vec<u8>>,
    pub bytes: Vec<u8>,
}

impl Capture {
    /// A thread empties the pipe, so that the command never waits for us.
    pub(super) fn start(pipe: impl Read + Send + 'static) -> Result<Self, Trouble> {
        let (sender, blocks) = mpsc::channel();
        let copy = move || io::copy(&mut pipe.take(MAX_WRITTEN as u64 + 1), &mut Blocks(sender));
        job_thread().and_then(|thread| thread.spawn(copy).ok()).ok_or(Trouble::NoThread)?;
        Ok(Self { blocks, bytes: Vec::new() })
    }

    /// Takes in what has come, and what comes within `time`. Yields whether the stream has ended.
    pub(super) fn gather(&mut self, time: Duration) -> Result<bool, Trouble> {
        let deadline = Instant::now() + time;
        while self.bytes.len() <= MAX_WRITTEN {
            match self.blocks.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(block) => self.bytes.extend(block),
                Err(reason) => return Ok(reason == RecvTimeoutError::Disconnected),
            }
        }
        Err(Trouble::WroteTooMuch)
    }
}

struct Blocks(Sender<Vec<u8>>);

impl io::Write for Blocks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
