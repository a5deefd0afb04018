//! Where a method shows its steps.

use std::fmt::Display;
use std::io::{self, Write};

use crate::text::Diagnostic;

/// Nothing is formatted unless somebody listens.
#[derive(Default)]
pub(crate) struct Trace<'a>(pub Option<&'a mut dyn Write>);

impl Trace<'_> {
    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub(crate) fn line<T: Display>(&mut self, text: impl FnOnce() -> T) -> Result<(), Diagnostic> {
        match &mut self.0 {
            Some(out) => writeln!(out, "{}", text()).map_err(|error| Diagnostic::write("the trace", &error)),
            None => Ok(()),
        }
    }
}

pub(crate) fn output_error(error: io::Error) -> Diagnostic {
    Diagnostic::write("the output", &error)
}
