//! What the program that embeds a run gives it: streams, arguments and functions.

use super::Device;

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

#[derive(Default)]
pub(crate) struct Setup<'a> {
    /// Standard input, output and error, until the run takes them.
    pub streams: [Option<Device<'a>>; 3],
    /// `INPUT` reads what follows `END`.
    pub data_after_end: bool,
    pub sandbox: bool,
    pub trace: bool,
    /// An error is reported on standard error as the peer reports it.
    pub as_peer: bool,
    /// What follows the file that has `END`, as data.
    pub more_data: Vec<u8>,
    /// Channels, each with the file that it is opened on if the program names none.
    pub channels: Vec<(Vec<u8>, Vec<u8>)>,
    /// Where traces, dumps and the report of an error go in place of standard output.
    pub reports: Option<Device<'a>>,
    /// That report has no copy on standard error.
    pub reports_once: bool,

    /// The names and the strings of the variables that are set before the run.
    pub variables: Vec<(Vec<u8>, Vec<u8>)>,
    /// The outcome is to list the final variables.
    pub with_variables: bool,
    /// The command line, and the index of the first word that is the program's.
    pub arguments: Vec<Vec<u8>>,
    pub first_argument: usize,
    /// What `HOST(0)` gives instead of those words.
    pub parameter: Option<Vec<u8>>,
    pub functions: Vec<(String, AddedFunction<'a>)>,
}
