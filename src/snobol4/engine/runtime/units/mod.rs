//! Input and output: a variable is associated with a unit, and a unit with a stream.

mod associate;
mod open;
mod records;
mod stream;

use std::io::{self, Cursor};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use open::{os_text, shell};
pub(crate) use stream::Device;

use crate::snobol4::engine::memory::places::Places;
use crate::snobol4::engine::{Host, Result, Runtime, Tag, Value};
use crate::snobol4::syntax::{Listing, Name};
use crate::text::Diagnostic;
use open::Options;
use stream::Stream;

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
const BINARY_RECORD: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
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

pub(crate) struct Units<'a> {
    streams: Vec<Option<Stream<'a>>>,
    units: Vec<Option<Unit>>,
    /// SPITBOL's channels may be any string. They are numbered after the units.
    channels: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// Every stream is, even one that is yet to be opened.
    unbuffered: bool,
    inputs: FxHashMap<Name, Association>,
    outputs: FxHashMap<Name, Association>,
    /// For each direction.
    places: [Places<Association>; 2],
}

impl<'a> Units<'a> {
    pub(crate) fn new(host: &mut Host<'a>, listing: &Listing) -> Self {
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
            places: [Places::new(), Places::new()],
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
            return self.places[direction as usize].get(place);
        }
        let variables = if direction == Direction::Input { &self.inputs } else { &self.outputs };
        variables.get(&Name(place.data() as u32)).copied()
    }

    pub(crate) fn places(&mut self) -> impl Iterator<Item = &mut Value> {
        self.places.iter_mut().flat_map(Places::moving).map(|(place, _)| place)
    }

    pub(crate) fn places_moved(&mut self) {
        self.places.iter_mut().for_each(Places::moved);
    }

    pub(crate) fn hold_nothing_back(&mut self) {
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
    pub(crate) fn close_all(&mut self) -> std::result::Result<(), Diagnostic> {
        let results: Vec<_> = self.streams.drain(..).flatten().map(Stream::close).collect();
        results.into_iter().collect()
    }

    pub(crate) fn free_unit(&self) -> Option<usize> {
        (20..=MAX_UNIT).rev().find(|&number| self.unit(number).is_none())
    }
}

impl Runtime<'_> {
    /// A stream that cannot be read or written ends the run, whatever `&ERRLIMIT` is.
    #[inline(always)]
    fn checked<T>(&mut self, result: std::result::Result<T, Diagnostic>) -> Result<T> {
        result.map_err(|diagnostic| self.halt(diagnostic))
    }

    /// Before another process runs, or a file is opened.
    pub(crate) fn flush_all(&mut self) -> Result<()> {
        let flushed = self.units.streams.iter_mut().flatten().try_for_each(Stream::flush);
        self.checked(flushed)
    }
}
