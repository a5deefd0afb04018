//! What the program that embeds a run gives it: streams, arguments and functions.

use std::time::Instant;

use crate::snobol4::engine::{Device, Fault, Number, Result, Runtime, Stop, Tag, Value};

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

type HostFunction<'a> = Box<dyn FnMut(&[Scalar]) -> std::result::Result<Option<Scalar>, String> + 'a>;

pub(crate) struct Host<'a> {
    /// Standard input, output and error, until the run takes them.
    pub streams: [Option<Device<'a>>; 3],
    /// Standard output is a terminal, where each line must show at once.
    pub interactive: bool,
    /// `INPUT` reads what follows `END`.
    pub data_after_end: bool,
    pub sandbox: bool,
    pub trace: bool,
    /// The command line, and the index of the first word that is the program's.
    pub arguments: Vec<Vec<u8>>,
    pub first_argument: usize,
    /// What `HOST(0)` gives instead of those words.
    pub parameter: Option<Vec<u8>>,
    pub functions: Vec<(String, HostFunction<'a>)>,
    started: Instant,
}

impl Host<'_> {
    pub(crate) fn new() -> Self {
        Self {
            streams: [None, None, None],
            interactive: false,
            data_after_end: false,
            sandbox: false,
            trace: false,
            arguments: Vec::new(),
            first_argument: 0,
            parameter: None,
            functions: Vec::new(),
            started: Instant::now(),
        }
    }

    pub(crate) fn sandboxed(self, sandbox: bool) -> Self {
        Self { sandbox, ..self }
    }

    pub(crate) fn milliseconds(&self) -> f64 {
        self.started.elapsed().as_micros() as f64 / 1000.0
    }
}

impl Runtime<'_> {
    pub(crate) fn call_host(&mut self, index: u32, arguments: &[Value]) -> Result<Value> {
        let scalar = |&value: &Value| match value.tag() {
            Tag::String => Ok(Scalar::String(self.heap.bytes(value).to_vec())),
            _ => match self.heap.as_number(value) {
                Some(Number::Integer(integer)) => Ok(Scalar::Integer(integer)),
                Some(Number::Real(real)) => Ok(Scalar::Real(real)),
                None => Err(self.not_a("a string or a number", value)),
            },
        };
        let arguments = arguments.iter().map(scalar).collect::<Result<Vec<_>>>()?;
        match (self.host.functions[index as usize].1)(&arguments) {
            Ok(Some(Scalar::String(bytes))) => self.heap.string(&bytes),
            Ok(Some(Scalar::Integer(integer))) => Ok(Value::integer(integer)),
            Ok(Some(Scalar::Real(real))) if real.is_finite() => Ok(Value::real(real)),
            Ok(Some(Scalar::Real(real))) => {
                Err(self.fault(Fault::Arithmetic, format!("the function gave {real}")))
            }
            Ok(None) => Err(Stop::Fail),
            Err(cause) => Err(self.fault(Fault::Argument, cause)),
        }
    }
}
