//! The input and output units of SMAL's functions (Chovanec et al. 1973, 4.5).
//! They take and give symbols, and deal with encodings, spelling and buffers.

use std::io::{self, BufWriter, Read, Write};

use crate::text::{Alphabet, Class, DataReader, Diagnostic, Encoding, Interruptible, read_algol};

const OUTPUT_BUFFER: usize = 1 << 16;

/// A stream, the unit number that selects it, and what errors call it.
pub(crate) struct Binding<T> {
    /// `None` for the standard stream.
    pub unit: Option<String>,
    pub name: String,
    pub stream: T,
}

pub(crate) type InputBinding<'a> = Binding<Box<dyn Read + 'a>>;
pub(crate) type OutputBinding<'a> = Binding<Box<dyn Write + 'a>>;

struct Input<'a> {
    reader: DataReader<Box<dyn Read + 'a>>,
    symbols: String,
    consumed: usize,
    /// Text not yet read as ALGOL symbols, since a symbol may go on in the next block.
    unread: String,
    /// What stands after the last of `symbols`.
    fault: Option<Diagnostic>,
}

struct Output<'a> {
    writer: BufWriter<Interruptible<Box<dyn Write + 'a>>>,
    is_written: bool,
}

pub(crate) struct Units<'a> {
    alphabet: Alphabet,
    inputs: Vec<Binding<Input<'a>>>,
    outputs: Vec<Binding<Output<'a>>>,
    input: usize,
    output: usize,
}

impl<T> Binding<T> {
    fn map<U>(self, wrap: impl FnOnce(T, &str) -> U) -> Binding<U> {
        Binding { stream: wrap(self.stream, &self.name), unit: self.unit, name: self.name }
    }

    fn write_error(&self, error: &io::Error) -> Diagnostic {
        match self.unit {
            None => Diagnostic::write_standard_output(error),
            Some(_) => Diagnostic::write(&self.name, error),
        }
    }
}

impl<'a> Units<'a> {
    /// The first binding of each list is the standard stream.
    pub(crate) fn new(
        inputs: Vec<InputBinding<'a>>,
        outputs: Vec<OutputBinding<'a>>,
        encoding: Encoding,
        alphabet: Alphabet,
    ) -> Self {
        let input = |stream, name: &str| Input {
            reader: DataReader::new(stream, name, encoding),
            symbols: String::new(),
            consumed: 0,
            unread: String::new(),
            fault: None,
        };
        let output = |stream, _: &str| Output {
            writer: BufWriter::with_capacity(OUTPUT_BUFFER, Interruptible::new(stream)),
            is_written: false,
        };
        Self {
            alphabet,
            inputs: inputs.into_iter().map(|binding| binding.map(input)).collect(),
            outputs: outputs.into_iter().map(|binding| binding.map(output)).collect(),
            input: 0,
            output: 0,
        }
    }

    /// Selects the input and the output bound to `unit`, or the standard ones where none is.
    pub(crate) fn select(&mut self, unit: &str) {
        let unit = Some(self.alphabet.write(unit).into_owned());
        self.input = self.inputs.iter().rposition(|input| input.unit == unit).unwrap_or(0);
        self.output = self.outputs.iter().rposition(|output| output.unit == unit).unwrap_or(0);
    }

    /// Some of the symbols that come next, and none only at the end of the input.
    #[inline]
    pub(crate) fn available(&mut self) -> Result<&str, Diagnostic> {
        let input = &self.inputs[self.input].stream;
        if input.consumed == input.symbols.len() {
            self.refill()?;
        }
        let input = &self.inputs[self.input].stream;
        Ok(&input.symbols[input.consumed..])
    }

    /// Passes over `bytes` bytes of what is available.
    #[inline]
    pub(crate) fn consume(&mut self, bytes: usize) {
        self.inputs[self.input].stream.consumed += bytes;
    }

    #[cold]
    fn refill(&mut self) -> Result<(), Diagnostic> {
        // A prompt must be out before the program waits for its answer.
        self.flush()?;
        let Binding { name, stream: input, .. } = &mut self.inputs[self.input];
        input.symbols.clear();
        input.consumed = 0;
        if self.alphabet == Alphabet::Unicode {
            return input.reader.fill(&mut input.symbols).map(drop);
        }
        let mut more = true;
        while input.symbols.is_empty() && more {
            if let Some(fault) = &input.fault {
                return Err(fault.clone());
            }
            more = input.reader.fill(&mut input.unread)?;
            let (symbols, used, fault) = read_algol(&input.unread, more);
            input.fault = fault.map(|fault| fault.with_note(format!("it stands in {name}")));
            input.symbols = symbols;
            input.unread.drain(..used);
        }
        input.fault.clone().filter(|_| input.symbols.is_empty()).map_or(Ok(()), Err)
    }

    /// Writes symbols, given as their bytes.
    #[inline]
    pub(crate) fn write(&mut self, symbols: &[u8]) -> Result<(), Diagnostic> {
        let output = &mut self.outputs[self.output];
        output.stream.is_written = true;
        let written = match self.alphabet {
            Alphabet::Unicode => output.stream.writer.write_all(symbols),
            alphabet => write_spelt(&mut output.stream.writer, symbols, alphabet),
        };
        written.map_err(|error| output.write_error(&error))
    }

    /// The indices of the outputs that have been written to.
    pub(crate) fn written(&self) -> Vec<usize> {
        (0..self.outputs.len()).filter(|&index| self.outputs[index].stream.is_written).collect()
    }

    /// Flushes every output, even after one has failed. A closed standard output hides no other failure.
    pub(crate) fn flush(&mut self) -> Result<(), Diagnostic> {
        let failures = self
            .outputs
            .iter_mut()
            .filter_map(|output| output.stream.writer.flush().err().map(|error| output.write_error(&error)));
        failures.min_by_key(|failure| failure.class() == Class::ClosedPipe).map_or(Ok(()), Err)
    }
}

fn write_spelt(output: &mut impl Write, symbols: &[u8], alphabet: Alphabet) -> io::Result<()> {
    let mut blocks = symbols.chunks(OUTPUT_BUFFER).map(String::from_utf8_lossy);
    blocks.try_for_each(|block| output.write_all(alphabet.write(&block).as_bytes()))
}
