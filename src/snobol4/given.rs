//! A program whose text is given on the command line, or on standard input.

use super::syntax::{File, Margin};
use super::{Options, Program};
use crate::text::Error;

impl Program {
    /// Reads a whole program from any bytes.
    pub(crate) fn from_bytes(name: &str, bytes: &[u8], options: &Options) -> Result<Self, Error> {
        Self::from_file(File::new(name, bytes, options.0.encoding), options)
    }
}

/// Makes a program of statements that need no leading blank and no `END`. `given` are the variables set beforehand.
pub(crate) fn complete<'a>(statements: &[u8], given: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    let clean = File::new("", statements, Default::default()).bytes;
    [&Margin::new(given).indent(&clean)[..], b"\nEND\n"].concat()
}
