//! Input and output: a variable is associated with a unit, and a unit with a stream.

use std::fs::File;
use std::io::{self, Cursor, SeekFrom};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::open::{Options, open_file, pipe};
use super::stream::Stream;
use super::{Device, Fault, Host, Keyword, Number, Result, Runtime, Stop, Tag, Value, Watch};
use crate::snobol4::syntax::{Listing, Name};
use crate::text::Diagnostic;

const STANDARD_INPUT: usize = 0;
const STANDARD_OUTPUT: usize = 1;
const STANDARD_ERROR: usize = 2;
const AFTER_END: usize = 3;
/// Streams from here on belong to one unit each, and close with it.
const FIRST_FILE: usize = 4;

const INPUT_UNIT: usize = 5;
const OUTPUT_UNIT: usize = 6;
const ERROR_UNIT: usize = 7;
const TERMINAL_UNIT: usize = 8;
const MAX_UNIT: usize = 256;
/// What a channel costs beside its name.
const CHANNEL_BYTES: usize = 128;
const BINARY_RECORD: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Input,
    Output,
}

#[derive(Clone, Copy, Debug)]
struct Unit {
    stream: usize,
    reads: bool,
    writes: bool,
    options: Options,
}

#[derive(Clone, Copy, Debug)]
struct Association {
    unit: usize,
    length: usize,
}

pub(super) struct Units<'a> {
    streams: Vec<Option<Stream<'a>>>,
    units: Vec<Option<Unit>>,
    /// SPITBOL's channels may be any string. They are numbered after the units.
    channels: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// Every stream is, even one that is yet to be opened.
    unbuffered: bool,
    inputs: FxHashMap<Name, Association>,
    outputs: FxHashMap<Name, Association>,
    /// Elements and fields, which move.
    places: Vec<(Value, Direction, Association)>,
}

impl<'a> Units<'a> {
    pub(super) fn new(host: &mut Host<'a>, listing: &Listing) -> Self {
        let [input, output, error] = std::mem::take(&mut host.streams);
        let sink = || Device::Writer(Box::new(io::sink()));
        let input =
            Stream::new(input.unwrap_or_else(|| Device::Reader(Box::new(io::empty()))), "standard input");
        let mut output = Stream::new(output.unwrap_or_else(sink), "standard output");
        let mut error = Stream::new(error.unwrap_or_else(sink), "standard error");
        (output.unbuffered, error.unbuffered) = (host.interactive, true);
        let data = host.data_after_end.then(|| {
            let file = &listing.files[listing.data.0];
            Stream::new(Device::Memory(Cursor::new(file.bytes[listing.data.1..].to_vec())), &*file.name)
        });
        let unit =
            |stream, reads: bool| Some(Unit { stream, reads, writes: !reads, options: Options::default() });
        let mut units = vec![None; TERMINAL_UNIT + 1];
        units[INPUT_UNIT] = unit(if data.is_some() { AFTER_END } else { STANDARD_INPUT }, true);
        units[OUTPUT_UNIT] = unit(STANDARD_OUTPUT, false);
        units[ERROR_UNIT] = unit(STANDARD_ERROR, false);
        let streams = vec![Some(input), Some(output), Some(error), data];
        Self {
            streams,
            units,
            channels: IndexSet::default(),
            unbuffered: false,
            inputs: FxHashMap::default(),
            outputs: FxHashMap::default(),
            places: Vec::new(),
        }
    }

    #[inline(always)]
    fn unit(&self, number: usize) -> Option<Unit> {
        *self.units.get(number)?
    }

    #[inline(always)]
    fn stream(&mut self, index: usize) -> &mut Stream<'a> {
        self.streams[index].as_mut().expect("the stream of a unit is open")
    }

    #[inline(always)]
    fn association(&self, place: Value, direction: Direction) -> Option<Association> {
        if !place.is(Tag::Variable) {
            return self
                .places
                .iter()
                .find(|other| (other.0, other.1) == (place, direction))
                .map(|other| other.2);
        }
        let variables = if direction == Direction::Input { &self.inputs } else { &self.outputs };
        variables.get(&Name(place.data() as u32)).copied()
    }

    pub(super) fn places(&mut self) -> impl Iterator<Item = &mut Value> {
        self.places.iter_mut().map(|(place, ..)| place)
    }

    pub(super) fn hold_nothing_back(&mut self) {
        self.unbuffered = true;
        self.streams.iter_mut().flatten().for_each(|stream| stream.unbuffered = true);
    }

    fn add_stream(&mut self, mut stream: Stream<'a>) -> usize {
        stream.unbuffered |= self.unbuffered;
        let free = (FIRST_FILE..self.streams.len()).find(|&index| self.streams[index].is_none());
        let index = free.unwrap_or(self.streams.len());
        self.streams.resize_with(self.streams.len().max(index + 1), || None);
        self.streams[index] = Some(stream);
        index
    }

    fn close(&mut self, number: usize) -> std::result::Result<(), Diagnostic> {
        match self.units.get_mut(number).and_then(Option::take) {
            Some(unit) if unit.stream >= FIRST_FILE => {
                self.streams[unit.stream].take().map_or(Ok(()), Stream::close)
            }
            Some(unit) => self.stream(unit.stream).flush(),
            None => Ok(()),
        }
    }

    /// Each stream is closed, whatever became of the others.
    pub(super) fn close_all(&mut self) -> std::result::Result<(), Diagnostic> {
        let results: Vec<_> = self.streams.drain(..).flatten().map(Stream::close).collect();
        results.into_iter().collect()
    }

    pub(super) fn free_unit(&self) -> Option<usize> {
        (20..=MAX_UNIT).rev().find(|&number| self.unit(number).is_none())
    }
}

impl Runtime<'_> {
    pub(super) fn install_associations(&mut self) {
        let standard = [
            ("INPUT", Direction::Input, INPUT_UNIT),
            ("OUTPUT", Direction::Output, OUTPUT_UNIT),
            ("TERMINAL", Direction::Output, ERROR_UNIT),
            ("TERMINAL", Direction::Input, TERMINAL_UNIT),
        ];
        for (name, direction, unit) in standard {
            let name = self.known(name);
            self.attach(Value::variable(name), direction, Association { unit, length: BINARY_RECORD });
        }
    }

    fn attach(&mut self, place: Value, direction: Direction, association: Association) {
        if !place.is(Tag::Variable) {
            self.units.places.retain(|other| (other.0, other.1) != (place, direction));
            self.units.places.push((place, direction, association));
            return self.watch_places();
        }
        let name = Name(place.data() as u32);
        let (associations, reason) = match direction {
            Direction::Input => (&mut self.units.inputs, Watch::INPUT),
            Direction::Output => (&mut self.units.outputs, Watch::OUTPUT),
        };
        associations.insert(name, association);
        self.watch(name, reason);
    }

    pub(super) fn detach(&mut self, place: Value) {
        if !place.is(Tag::Variable) {
            return self.units.places.retain(|other| other.0 != place);
        }
        let name = Name(place.data() as u32);
        self.watches[name.index()].add(Watch::FICKLE);
        self.units.inputs.remove(&name);
        self.units.outputs.remove(&name);
        [Watch::INPUT, Watch::OUTPUT]
            .into_iter()
            .for_each(|reason| self.watches[name.index()].remove(reason));
    }

    /// A stream that cannot be read or written ends the run, whatever `&ERRLIMIT` is.
    #[inline(always)]
    fn checked<T>(&mut self, result: std::result::Result<T, Diagnostic>) -> Result<T> {
        result.map_err(|diagnostic| self.halt(diagnostic))
    }

    fn unit_number(&mut self, value: Value) -> Result<usize> {
        match self.heap.as_number(value).and_then(Number::truncated) {
            Some(number) if number < 0 => Err(self.fault(Fault::Unit, format!("{number} is no unit"))),
            Some(number) if number <= MAX_UNIT as i64 => Ok(number as usize),
            _ => {
                let channel = self.string(value)?;
                let index = match self.units.channels.get_index_of(self.heap.bytes(channel)) {
                    Some(index) => index,
                    None => {
                        self.heap.charge_for_good(CHANNEL_BYTES + channel.len())?;
                        self.units.channels.insert_full(self.heap.bytes(channel).into()).0
                    }
                };
                Ok(MAX_UNIT + 1 + index)
            }
        }
    }

    /// `INPUT` and `OUTPUT`. The third argument is SPITBOL's file, unless there is a fourth, or it
    /// reads as options for a unit that is open.
    pub(super) fn associate(
        &mut self,
        direction: Direction,
        [variable, unit, third, fourth]: [Value; 4],
    ) -> Result<()> {
        let place = self.indirect(variable)?;
        let (third, fourth) = (self.string(third)?, self.string(fourth)?);
        let mut number = self.unit_number(unit)?;
        let (third, fourth) = (self.heap.bytes(third).to_vec(), self.heap.bytes(fourth).to_vec());
        let takes_options = (number == 0 || self.units.unit(number).is_some()) && !self.dialect.spitbol;
        let (file, options) = match Options::parse(&third) {
            options if !fourth.is_empty() => (&fourth[..], options.ok_or(Stop::Fail)?),
            Some(options) if takes_options => (&[][..], options),
            _ => Options::split(&third),
        };
        if number == 0 && !file.is_empty() && self.dialect.spitbol {
            number = self.unit_number(variable)?;
        } else if number == 0 {
            number = if direction == Direction::Input { INPUT_UNIT } else { OUTPUT_UNIT };
        }
        if !file.is_empty() {
            self.open(number, direction, file, options)?;
        } else if let Some(Some(unit)) = self.units.units.get_mut(number) {
            unit.options.binary |= options.binary;
            unit.options.keep_ends |= options.keep_ends;
            let stream = unit.stream;
            self.units.stream(stream).unbuffered |= options.unbuffered;
        } else if number != TERMINAL_UNIT {
            return Err(Stop::Fail);
        }
        self.attach(
            place,
            direction,
            Association { unit: number, length: options.length.unwrap_or(BINARY_RECORD).max(1) },
        );
        Ok(())
    }

    /// Fails if the file cannot be opened.
    fn open(&mut self, number: usize, direction: Direction, file: &[u8], options: Options) -> Result<()> {
        let input = direction == Direction::Input;
        let (mut reads, mut writes) = (input, !input);
        // A file that was written on this unit may be the one that is now read.
        self.flush_all()?;
        let stream = match file {
            b"-" | b"/dev/stdin" if input => STANDARD_INPUT,
            b"-" | b"/dev/stdout" if !input => STANDARD_OUTPUT,
            b"/dev/stderr" if !input => STANDARD_ERROR,
            _ => {
                self.reach_out("files and commands")?;
                let name = self.listing.files[0].decode(file).into_owned();
                let device = match file {
                    [b'|', command @ ..] => pipe(command, input),
                    [b'!', end, rest @ ..] => {
                        pipe(rest.split(|byte| byte == end).next().unwrap_or(rest), input)
                    }
                    _ => {
                        (reads, writes) = (reads || options.update, writes || options.update);
                        open_file(file, input, options)
                    }
                };
                self.units.add_stream(Stream::new(device.map_err(|_| Stop::Fail)?, name))
            }
        };
        self.units.stream(stream).unbuffered |= options.unbuffered;
        let closed = self.units.close(number);
        self.units.units.resize(self.units.units.len().max(number + 1), None);
        self.units.units[number] = Some(Unit { stream, reads, writes, options });
        self.checked(closed)
    }

    pub(super) fn close_unit(&mut self, unit: Value) -> Result<()> {
        let number = self.unit_number(unit)?;
        let flushed = self.units.stream(STANDARD_OUTPUT).flush();
        let closed = flushed.and_then(|()| self.units.close(number));
        self.checked(closed)
    }

    /// Gives the new position, if the unit is open and can go there.
    pub(super) fn seek(&mut self, unit: Value, to: SeekFrom) -> Result<Option<u64>> {
        let number = self.unit_number(unit)?;
        let Some(unit) = self.units.unit(number) else { return Ok(None) };
        let position = self.units.stream(unit.stream).seek(to);
        self.checked(position)
    }

    /// Before another process runs, or a file is opened.
    pub(super) fn flush_all(&mut self) -> Result<()> {
        let flushed = self.units.streams.iter_mut().flatten().try_for_each(Stream::flush);
        self.checked(flushed)
    }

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
    pub(super) fn read(&mut self, place: Value) -> Result<Option<Value>> {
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
    pub(super) fn write(&mut self, place: Value, value: Value) -> Result<()> {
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

    pub(super) fn write_error(&mut self, text: &[u8]) -> Result<()> {
        let written = self
            .units
            .stream(STANDARD_OUTPUT)
            .flush()
            .and_then(|()| self.units.stream(STANDARD_ERROR).write(text, false));
        self.checked(written)
    }
}
