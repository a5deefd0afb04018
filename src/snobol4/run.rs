//! Running a program.

use std::io::{Read, Write};

use super::host::{Device, Setup};
use super::{Program, Scalar, engine, reference};
use crate::run::{Engine, Limits, Outcome};

/// A run that is being prepared. Unless it is given streams, its input is empty and its output is dropped.
#[must_use = "nothing runs until it is given to `Program::run`"]
pub struct Run<'a> {
    engine: Engine,
    limits: Limits,
    pub(crate) setup: Setup<'a>,
}

impl<'a> Run<'a> {
    /// A run on the engine, with the default limits.
    pub fn new() -> Self {
        Self::with(Setup { with_variables: true, ..Setup::default() })
    }

    pub(crate) fn with(setup: Setup<'a>) -> Self {
        Self { engine: Engine::default(), limits: Limits::default(), setup }
    }

    /// The engine, or the definition.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// How far the run may go.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// What the variable `INPUT` reads.
    pub fn input(mut self, input: impl Read + 'a) -> Self {
        self.setup.streams[0] = Some(Device::Reader(Box::new(input)));
        self
    }

    /// What the variable `OUTPUT` writes to. It needs no buffer.
    pub fn output(mut self, output: impl Write + 'a) -> Self {
        self.setup.streams[1] = Some(Device::Writer(Box::new(output)));
        self
    }

    /// What the variable `TERMINAL`, traces and dumps write to.
    pub fn terminal(mut self, terminal: impl Write + 'a) -> Self {
        self.setup.streams[2] = Some(Device::Writer(Box::new(terminal)));
        self
    }

    /// Gives a variable a string before the run.
    pub fn set(mut self, name: &str, text: impl Into<Vec<u8>>) -> Self {
        self.setup.variables.push((name.into(), text.into()));
        self
    }

    /// Adds a function, as `LOAD` does elsewhere. It fails by giving `None`; an `Err` is error 10,
    /// with that text as its cause.
    ///
    /// ```
    /// use smal::snobol4::{Options, Program, Run, Scalar};
    ///
    /// let source = smal::Source::new("half.sno", " X = (HALF(7), HALF(8))\nEND");
    /// let program = Program::parse(&source, &Options::new())?;
    /// let run = Run::new().function("HALF", |arguments| match arguments {
    ///     [Scalar::Integer(n)] => Ok((n % 2 == 0).then(|| Scalar::Integer(n / 2))),
    ///     _ => Err("HALF takes one integer".into()),
    /// });
    /// assert_eq!(program.run(run).string("X"), Some("4"));
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn function(
        mut self,
        name: &str,
        function: impl FnMut(&[Scalar]) -> Result<Option<Scalar>, String> + 'a,
    ) -> Self {
        self.setup.functions.push((name.to_owned(), Box::new(function)));
        self
    }
}

impl Default for Run<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl Program {
    /// Runs the program to its end. The outcome has each variable that is not null, as it would print.
    pub fn run(&self, run: Run) -> Outcome {
        let setup = Setup { sandbox: self.settings.sandbox, ..run.setup };
        match run.engine {
            Engine::Fast => engine::run(&self.listing, setup, run.limits),
            Engine::Reference => match self.by_grammar() {
                Ok(listing) => reference::run(listing, setup, run.limits),
                Err(error) => Outcome { error: Some(error.first().clone()), ..Outcome::default() },
            },
        }
    }
}

/// What only the command line and the cases set.
#[cfg(feature = "suite")]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "cases set only some"))]
impl<'a> Run<'a> {
    /// The standard streams as files, which need no second buffer, may be rewound, and may be terminals.
    #[cfg_attr(windows, expect(dead_code, reason = "a console needs the text converted"))]
    pub(crate) fn files(mut self, files: [std::fs::File; 3]) -> Self {
        self.setup.streams = files.map(|file| Some(Device::File(file)));
        self
    }

    /// Standard input as bytes, among which the program can move as in a file.
    pub(crate) fn input_bytes(mut self, bytes: Vec<u8>) -> Self {
        self.setup.streams[0] = Some(Device::Memory(std::io::Cursor::new(bytes)));
        self
    }

    /// All words, of which the last `own` are the program's.
    pub(crate) fn command_line(mut self, words: Vec<Vec<u8>>, own: usize) -> Self {
        self.setup.first_argument = words.len().saturating_sub(own);
        self.setup.arguments = words;
        self
    }
}

#[cfg(feature = "cli")]
impl Program {
    /// A text of the command line in the program's encoding, if that can hold it.
    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        match self.listing.files[0].encoding.named().map(|encoding| encoding.encode(text)) {
            Some((bytes, _, false)) => bytes.into(),
            _ => text.into(),
        }
    }

    /// The engine's code for each statement.
    pub(crate) fn code(&self) -> Result<String, crate::text::Diagnostic> {
        engine::code(&self.listing)
    }
}
