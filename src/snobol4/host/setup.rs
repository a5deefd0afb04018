//! The settings that the embedding program gives a run: streams, arguments and functions.

use std::num::NonZeroUsize;
use std::path::Path;

use super::Device;
use crate::snobol4::catalog::Keyword;

/// A value that passes between a SNOBOL4 program and a function added to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scalar {
    /// A string, which may hold any bytes.
    String(Vec<u8>),
    /// An integer.
    Integer(i64),
    /// A real. One that is not finite is an error of arithmetic.
    Real(f64),
}

impl From<&str> for Scalar {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

type AddedFunction<'a> = Box<dyn FnMut(&[Scalar]) -> Result<Option<Scalar>, String> + 'a>;

type FileObserver<'a> = Box<dyn Fn(&Path) + 'a>;

#[derive(Default)]
pub(crate) struct Setup<'a> {
    /// Standard input, output and error, until the run takes them.
    pub streams: [Option<Device<'a>>; 3],
    /// `INPUT` reads what follows `END`.
    pub data_after_end: bool,
    pub sandbox: bool,
    /// Even in the sandbox, the program may use temporary files whose names begin with its own.
    pub scratch_files: bool,
    pub trace: bool,
    /// An error is reported on standard error as the peer reports it.
    pub as_peer: bool,
    /// The contents of the source files after the one that has `END`, which are data.
    pub more_data: Vec<u8>,
    /// After that data, `INPUT` reads the files that the program's arguments name.
    pub reads_arguments: bool,
    /// Channels, each with the file that it is opened on if the program names none.
    pub channels: Vec<(Vec<u8>, Vec<u8>)>,
    /// Where the report of an error goes, and the dump after it, in place of standard output.
    pub reports: Option<std::fs::File>,
    /// That report has no copy on standard error.
    pub reports_once: bool,
    /// The width at which a line of SPITBOL's reports is broken, if it is not the default.
    pub page_width: Option<NonZeroUsize>,
    /// All streams are unbuffered, including those that are opened later.
    pub unbuffered: bool,
    /// Present if the program may catch Ctrl-C. It prepares the process for the next Ctrl-C.
    pub after_interrupt: Option<fn()>,
    /// It is told of each file that the program opens, includes, or gives a new name.
    pub file_observer: Option<FileObserver<'a>>,
    /// Initial values of keywords that override the defaults.
    pub keywords: Vec<(Keyword, i64)>,
    /// The names and the strings of the variables that are set before the run.
    pub variables: Vec<(Vec<u8>, Vec<u8>)>,
    /// The outcome is to list the final variables.
    pub with_variables: bool,
    /// The command line, and the index of the first word that is the program's.
    pub arguments: Vec<Vec<u8>>,
    pub first_argument: usize,
    /// The value of `HOST(0)`, in place of the program's arguments.
    pub parameter: Option<Vec<u8>>,
    pub functions: Vec<(String, AddedFunction<'a>)>,
}
