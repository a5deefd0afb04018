//! A job's standard output and standard error, as much of each as the page shows.

use std::io::{self, Write};

/// A page is slow with more bytes of a stream than this.
const MAX_BYTES: usize = 1 << 20;

/// Keeps what fits, and then fails, which ends the run.
#[derive(Default)]
pub struct Output {
    pub bytes: Vec<u8>,
    pub is_cut: bool,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = MAX_BYTES - self.bytes.len();
        if room == 0 && !bytes.is_empty() {
            self.is_cut = true;
            return Err(io::Error::other(format!("the page shows no more than {} MiB", MAX_BYTES >> 20)));
        }
        self.bytes.write(&bytes[..bytes.len().min(room)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Keeps what fits and counts the rest, so that a long trace does not change how a run ends.
#[derive(Default)]
pub struct Terminal {
    pub bytes: Vec<u8>,
    pub left_out: u64,
}

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (kept, rest) = bytes.split_at(bytes.len().min(MAX_BYTES - self.bytes.len()));
        self.bytes.extend(kept);
        self.left_out += rest.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
