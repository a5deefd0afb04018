//! The exact dialects write more than a program's own output. What differs from run to run is left out of a comparison.

use memchr::memmem;

use super::Job;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    Csnobol4,
    Spitbol,
}

impl Peer {
    pub(crate) fn of(job: &Job) -> Option<Self> {
        job.has_flag("exact").then(|| if job.has_flag("spitbol") { Self::Spitbol } else { Self::Csnobol4 })
    }

    /// CSNOBOL4's collector can follow what an earlier operation left in a register, which no rule foretells.
    #[cfg(feature = "cli")]
    pub(crate) fn reports_a_crash(self, stderr: &str) -> bool {
        self == Self::Csnobol4 && stderr.contains(": Caught signal 11 in statement ")
    }

    /// Standard output up to SPITBOL's report of an error that ends the run, which has times and may have a listing.
    pub(super) fn before_report(self, output: &[u8]) -> &[u8] {
        let Some(message) = memmem::rfind(output, b") : error ").filter(|_| self == Self::Spitbol) else {
            return output;
        };
        let before = &output[..memchr::memrchr(b'\n', &output[..message]).map_or(0, |end| end + 1)];
        let has_begun = memmem::find(&output[message..], b"\nin statement ").is_some();
        if has_begun { before.strip_suffix(b"\n\n\n").unwrap_or(before) } else { b"" }
    }
}

/// Each of CSNOBOL4's traces gets the time 0, and its dumps lose what is of BLOCKS.
pub(super) fn without_times(output: &[u8]) -> Vec<u8> {
    let mut timeless = Vec::with_capacity(output.len());
    for line in output.split_inclusive(|&byte| byte == b'\n') {
        let time = line.iter().rev().take_while(|byte| b"0123456789.e+-\n".contains(byte)).count();
        match &line[..line.len() - time] {
            event if event.ends_with(b", time = ") => timeless.extend(event.iter().chain(b"0.\n")),
            // A keyword of BLOCKS, in a dump.
            _ if line == b"&FILL = ' '\n" => {}
            _ => timeless.extend(line),
        }
    }
    timeless
}
