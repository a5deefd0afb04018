//! The errors in a program's text, as a peer reports them.

use super::Modes;
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::peers::scanner::Rejection;
use crate::snobol4::report::{Notice, SPITBOL_REJECTS};
use crate::snobol4::syntax::Origin;

/// What CSNOBOL4 keeps free for the number of a statement.
const MARGIN: &str = "        ";
/// Of a longer line, only the start is shown.
const WIDTH: usize = 1024;

#[derive(Default)]
pub(super) struct Notices {
    notice: Notice,
    count: usize,
    /// There was one after which the peer reads no further.
    has_stopped: bool,
}

impl Notices {
    /// The statement or the control line begins at `start` of `bytes`.
    pub(super) fn add(
        &mut self,
        rejection: Rejection,
        bytes: &[u8],
        start: usize,
        origin: &Origin,
        dialect: &Dialect,
    ) {
        self.count += 1;
        let (Rejection { number, text, at }, file) = (rejection, &origin.file_name);
        let at = at.unwrap_or(start).clamp(start, bytes.len());
        let line = origin.line + memchr::memchr_iter(b'\n', &bytes[start..at]).count();
        let line_start = memchr::memrchr(b'\n', &bytes[..at]).map_or(0, |end| end + 1);
        match number {
            _ if self.has_stopped => {}
            Some(number) if dialect.has(Switch::SpitbolSyntax) => {
                let is_pointed = rejection.at.is_some() && at > line_start;
                let column = if is_pointed { format!(",{}", at - line_start + 1) } else { String::new() };
                let message = format!("{file}({line}{column}) : error {number:03} -- {text}\n\n");
                self.notice.on_output.extend(message.bytes());
                self.notice.on_error.extend(message.bytes());
                self.has_stopped = number == 285;
            }
            Some(number) => {
                self.notice.on_error.extend(
                    format!("{file}:{line}: Error {number} in statement 0 at level 0\n{text}\n").bytes(),
                );
                self.has_stopped = true;
            }
            None => {
                let source = bytes[line_start..].split(|&byte| byte == b'\n').next().unwrap_or_default();
                let source = &source[..source.len().min(WIDTH)];
                let before = source.iter().take(at - line_start);
                let blanks: String = before.map(|&byte| if byte == b'\t' { '\t' } else { ' ' }).collect();
                let source = String::from_utf8_lossy(source);
                self.notice.on_error.extend(
                    format!("{MARGIN}{source}\n{MARGIN}{blanks}^\n{file}:{line}: *** {text}\n\n").bytes(),
                );
            }
        }
    }

    pub(super) fn add_missing_end(&mut self, Modes { line, file_name, .. }: &Modes, dialect: &Dialect) {
        if dialect.has(Switch::SpitbolSyntax) {
            self.notice.on_error.extend("No END statement found in source file(s).\n".bytes());
            (self.count, self.has_stopped) = (self.count + 1, true);
        } else {
            let origin = Origin { line: *line, file_name: file_name.clone(), ..Origin::default() };
            self.add(Rejection::of_csnobol4(Some(32), "Missing END statement"), b"", 0, &origin, dialect);
        }
    }

    /// Nothing, unless the peer has a report for each of so many `errors`.
    pub(super) fn finish(mut self, errors: usize, lacks_end: bool, dialect: &Dialect) -> Option<Notice> {
        let is_spitbol = dialect.has(Switch::SpitbolSyntax);
        if !is_spitbol && !self.has_stopped {
            self.notice.on_error.extend("ERRORS DETECTED IN SOURCE PROGRAM\n\n".bytes());
        }
        self.notice.status = if is_spitbol && !self.has_stopped && !lacks_end { SPITBOL_REJECTS } else { 1 };
        let has_peer = is_spitbol || dialect.has(Switch::Csnobol4Syntax);
        (has_peer && errors > 0 && self.count == errors).then_some(self.notice)
    }
}
