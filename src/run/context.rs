//! What a run of SMAL or SNOBOL I is given: variables, units, limits and a trace.

use std::io::{self, Read, Write};

use super::Limits;
use super::trace::Trace;
use super::units::{Binding, InputBinding, OutputBinding, Units};
use crate::text::Encoding;

/// The surroundings of one run. By default the input is empty and the output is dropped.
#[must_use]
pub struct Run<'a> {
    pub(crate) variables: Vec<(String, String)>,
    pub(crate) inputs: Vec<InputBinding<'a>>,
    pub(crate) outputs: Vec<OutputBinding<'a>>,
    pub(crate) encoding: Encoding,
    pub(crate) limits: Limits,
    pub(crate) trace: Option<Box<dyn Write + 'a>>,
    pub(crate) keep_variables: bool,
}

impl Default for Run<'_> {
    fn default() -> Self {
        Self {
            variables: Vec::new(),
            inputs: vec![Binding {
                unit: None,
                name: "standard input".into(),
                stream: Box::new(io::empty()),
            }],
            outputs: vec![Binding {
                unit: None,
                name: "standard output".into(),
                stream: Box::new(io::sink()),
            }],
            encoding: Encoding::default(),
            limits: Limits::default(),
            trace: None,
            keep_variables: true,
        }
    }
}

impl<'a> Run<'a> {
    /// The default surroundings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a variable a value before the run. A SNOBOL I name includes its sign.
    pub fn set(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.variables.push((name.into(), text.into()));
        self
    }

    /// The standard input. The run buffers it.
    pub fn input(mut self, input: impl Read + 'a) -> Self {
        self.inputs[0].stream = Box::new(input);
        self
    }

    /// The standard output. The run buffers it, and flushes it at the end.
    pub fn output(mut self, output: impl Write + 'a) -> Self {
        self.outputs[0].stream = Box::new(output);
        self
    }

    /// Binds the input of the unit that `DO select OF [[NN]]` selects.
    pub fn input_unit(mut self, unit: &str, input: impl Read + 'a) -> Self {
        self.inputs.push(Binding {
            unit: Some(unit.into()),
            name: format!("unit {unit}"),
            stream: Box::new(input),
        });
        self
    }

    /// Binds the output of a unit.
    pub fn output_unit(mut self, unit: &str, output: impl Write + 'a) -> Self {
        self.outputs.push(Binding {
            unit: Some(unit.into()),
            name: format!("unit {unit}"),
            stream: Box::new(output),
        });
        self
    }

    /// The encoding of inputs that have no byte-order mark. Output is always UTF-8.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// How far the run may go.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Writes each statement and each assignment to `trace`, for people to read.
    pub fn trace(self, trace: impl Write + 'a) -> Self {
        Self { trace: Some(Box::new(trace)), ..self }
    }
}

/// A [`Run`] as an engine takes it: names checked, and text turned into symbols.
pub(crate) struct Context<'a> {
    pub variables: Vec<(String, String)>,
    pub units: Units<'a>,
    pub limits: Limits,
    pub trace: Option<Trace<'a>>,
    /// Whether the outcome lists the variables, which costs a copy of each value.
    pub keep_variables: bool,
}
