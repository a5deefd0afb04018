//! What an associated variable reads and writes: lines, or records of one length.

use std::fs::File;

use super::open::Options;
use super::stream::Stream;
use super::{
    Association, Device, Direction, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT, TERMINAL_UNIT, Unit,
};
use crate::snobol4::engine::{Fault, Keyword, Result, Runtime, Stop, Value};

impl Runtime<'_> {
    /// `TERMINAL` reads the terminal, or standard input where there is none.
    #[cold]
    fn open_terminal(&mut self) -> Unit {
        let terminal = if self.host.sandbox { None } else { File::open("/dev/tty").ok() };
        let stream = terminal.map_or(STANDARD_INPUT, |file| {
            self.units.add_stream(Stream::new(Device::File(file), "the terminal"))
        });
        *self.units.units[TERMINAL_UNIT].insert(Unit {
            stream,
            reads: true,
            writes: false,
            options: Options::default(),
        })
    }

    /// Reads the next value of a place, if it is associated for input. It fails at the end of the input.
    pub(crate) fn read(&mut self, place: Value) -> Result<Option<Value>> {
        let Some(Association { unit, length }) =
            self.units.association(place, Direction::Input).filter(|_| self.keywords[Keyword::Input] != 0)
        else {
            return Ok(None);
        };
        let unit = match self.units.unit(unit) {
            None if unit == TERMINAL_UNIT => self.open_terminal(),
            unit => unit.filter(|unit| unit.reads).ok_or(Stop::Fail)?,
        };
        let mut record = self.read_record(unit.stream, unit.options.binary.then_some(length))?;
        if !unit.options.binary && !unit.options.keep_ends {
            let mut line = self.heap.bytes(record);
            line = line.strip_suffix(b"\n").map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line));
            while self.keywords[Keyword::Trim] != 0
                && let [rest @ .., b' ' | b'\t'] = line
            {
                line = rest;
            }
            record = record.slice(0, line.len());
        }
        self.heap.check_length(record.len())?;
        Ok(Some(record))
    }

    /// `length` bytes, or else a line with its end.
    #[inline(always)]
    fn read_record(&mut self, index: usize, length: Option<usize>) -> Result<Value> {
        if length.is_none() {
            let begun = self.units.stream(index).begin_text();
            self.checked(begun)?;
        }
        let mut record = Value::NULL;
        loop {
            let stream = self.units.stream(index);
            let bytes = stream.buffered();
            let end = match length {
                Some(length) => Some(length - record.len()).filter(|&missing| missing <= bytes.len()),
                None => memchr::memchr(b'\n', bytes).map(|end| end + 1),
            };
            let count = end.unwrap_or(bytes.len());
            record = self.heap.append_at_top(record, &bytes[..count])?;
            stream.take(count);
            if end.is_some() {
                return Ok(record);
            }
            // A prompt must show before the program waits for the answer.
            let filled =
                self.units.stream(STANDARD_OUTPUT).flush().and_then(|()| self.units.stream(index).fill());
            if !self.checked(filled)? {
                return if record.is_null() { Err(Stop::Fail) } else { Ok(record) };
            }
        }
    }

    /// Writes the value that a place was given, if it is associated for output.
    pub(crate) fn write(&mut self, place: Value, value: Value) -> Result<()> {
        let Some(association) =
            self.units.association(place, Direction::Output).filter(|_| self.keywords[Keyword::Output] != 0)
        else {
            return Ok(());
        };
        let Some(unit) = self.units.unit(association.unit).filter(|unit| unit.writes) else {
            return Err(
                self.fault(Fault::Output, format!("unit {} is not open for output", association.unit))
            );
        };
        let string = self.printed(value)?;
        if unit.stream == STANDARD_ERROR {
            let flushed = self.units.stream(STANDARD_OUTPUT).flush();
            self.checked(flushed)?;
        }
        let written = self
            .units
            .stream(unit.stream)
            .write(self.heap.bytes(string), !unit.options.binary && !unit.options.keep_ends);
        self.checked(written)
    }

    pub(crate) fn write_error(&mut self, text: &[u8]) -> Result<()> {
        let written = self
            .units
            .stream(STANDARD_OUTPUT)
            .flush()
            .and_then(|()| self.units.stream(STANDARD_ERROR).write(text, false));
        self.checked(written)
    }
}
