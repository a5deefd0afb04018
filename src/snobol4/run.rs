//! Running a program.

use std::io::{Read, Write};

use super::host::{Device, Setup};
use super::{Program, Scalar};
use super::{engine, reference};
use crate::run::{Engine, Limits, Outcome};

/// A run that is being prepared. Unless it is given streams, its input is empty and its output is dropped.
#[must_use = "nothing runs until it is given to `Program::run`"]
pub struct Run<'a> {
    engine: Engine,
    limits: Limits,

    setup: Setup<'a>,
}

impl<'a> Run<'a> {
    /// A run on the engine, with the default limits.
    pub fn new() -> Self {
        Self {
            engine: Engine::default(),
            limits: Limits::default(),
            setup: Setup { with_variables: true, ..Setup::default() },
        }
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
    pub fn set(self, name: &str, text: impl Into<Vec<u8>>) -> Self {
        self.set_bytes(name.into(), text.into())
    }

    pub(crate) fn set_bytes(mut self, name: Vec<u8>, text: Vec<u8>) -> Self {
        self.setup.variables.push((name, text));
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

    pub(crate) fn data_after_end(mut self, after_end: bool) -> Self {
        self.setup.data_after_end = after_end;
        self
    }

    /// Errors are reported as the peer does. `more_data` follows what stands after `END`.
    pub(crate) fn for_peer(mut self, more_data: Vec<u8>) -> Self {
        (self.setup.as_peer, self.setup.more_data) = (true, more_data);
        self
    }

    /// Names the file of each channel that the program opens without one.
    pub(crate) fn channels(mut self, channels: Vec<(Vec<u8>, Vec<u8>)>) -> Self {
        self.setup.channels = channels;
        self
    }

    /// After the lines that follow `END`, `INPUT` reads the files that the program's arguments name.
    pub(crate) fn reading_arguments(mut self) -> Self {
        self.setup.reads_arguments = true;
        self
    }

    pub(crate) fn page_width(mut self, width: Option<std::num::NonZeroUsize>) -> Self {
        self.setup.page_width = width;
        self
    }

    pub(crate) fn unbuffered(mut self, unbuffered: bool) -> Self {
        self.setup.unbuffered = unbuffered;
        self
    }

    /// Lets `&ERRLIMIT` catch Ctrl-C, after which `go_on` is called.
    pub(crate) fn catching_interrupts(mut self, go_on: fn()) -> Self {
        self.setup.after_interrupt = Some(go_on);
        self
    }

    /// Tells `observer` of each file that the program opens, includes, or gives a new name.
    pub(crate) fn observing_files(mut self, observer: impl Fn(&std::path::Path) + 'a) -> Self {
        self.setup.file_observer = Some(Box::new(observer));
        self
    }

    /// Gives a keyword another value at the start, if there is one.
    pub(crate) fn keyword(mut self, keyword: super::catalog::Keyword, value: Option<i64>) -> Self {
        self.setup.keywords.extend(value.map(|value| (keyword, value)));
        self
    }

    /// Where the report of an error goes, if not to standard output; and whether only there.
    pub(crate) fn reports(mut self, file: Option<std::fs::File>, only_there: bool) -> Self {
        (self.setup.reports, self.setup.reports_once) = (file.map(Device::File), only_there);
        self
    }

    /// In the sandbox, the program may have files whose names begin with its own. They last as long as the run.
    pub(crate) fn with_scratch_files(mut self) -> Self {
        self.setup.scratch = Some(Default::default());
        self
    }

    pub(crate) fn trace(mut self, trace: bool) -> Self {
        self.setup.trace = trace;
        self
    }

    pub(crate) fn with_variables(mut self, with_variables: bool) -> Self {
        self.setup.with_variables = with_variables;
        self
    }

    /// All words, of which the last `own` are the program's, and the text of `-u`.
    pub(crate) fn command_line(
        mut self,
        words: Vec<Vec<u8>>,
        own: usize,
        parameter: Option<Vec<u8>>,
    ) -> Self {
        self.setup.first_argument = words.len().saturating_sub(own);
        (self.setup.arguments, self.setup.parameter) = (words, parameter);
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
