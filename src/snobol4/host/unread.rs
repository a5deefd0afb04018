//! `smal run prog.sno data.txt` passes `data.txt` as an argument, and does not make it the program's input. A user who
//! expected that would see the program wait for the terminal with no explanation, so we print a warning.

use std::path::Path;

use super::{Host, Io, Setup};
use crate::text::Diagnostic;

/// The program's own arguments.
pub(super) fn arguments(setup: &Setup) -> Vec<String> {
    let words = setup.arguments.iter().skip(setup.first_argument);
    words.map(|word| String::from_utf8_lossy(word).into_owned()).collect()
}

impl Host<'_> {
    /// The program is about to wait for standard input, which is a terminal. This warns once.
    #[cold]
    pub(super) fn mention_unread_file(&mut self) -> Io<()> {
        let Some(file) = std::mem::take(&mut self.unread).into_iter().find(|word| Path::new(word).is_file())
        else {
            return Ok(());
        };
        let message = format!("the program waits for input from the terminal, and has not read {file}");
        let hint = format!("to make that file its input, write `--input {file}`; Ctrl-D ends the input");
        self.report(format!("{}\n", Diagnostic::warning("usage", message).with_hint(hint)).as_bytes())
    }
}
