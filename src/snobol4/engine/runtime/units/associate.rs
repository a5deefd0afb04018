//! `INPUT`, `OUTPUT` and the other functions that tie a variable to a unit, and open, move and close the unit.

use std::io::SeekFrom;

use super::open::{Options, open_file, pipe};
use super::stream::Stream;
use super::{
    Association, BINARY_RECORD, Direction, ERROR_UNIT, INPUT_UNIT, MAX_UNIT, OUTPUT_UNIT, STANDARD_ERROR,
    STANDARD_INPUT, STANDARD_OUTPUT, TERMINAL_UNIT, Unit,
};
use crate::snobol4::engine::{Fault, Number, Result, Runtime, Stop, Tag, Value, Watch};
use crate::snobol4::syntax::Name;

/// What a channel costs beside its name.
const CHANNEL_BYTES: usize = 128;

impl Runtime<'_> {
    pub(crate) fn install_associations(&mut self) {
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
            self.units.places[direction as usize].insert(place, association);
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

    pub(crate) fn detach(&mut self, place: Value) {
        if !place.is(Tag::Variable) {
            return self.units.places.iter_mut().for_each(|places| _ = places.remove(place));
        }
        let name = Name(place.data() as u32);
        self.watches[name.index()].add(Watch::FICKLE);
        self.units.inputs.remove(&name);
        self.units.outputs.remove(&name);
        [Watch::INPUT, Watch::OUTPUT]
            .into_iter()
            .for_each(|reason| self.watches[name.index()].remove(reason));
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
    pub(crate) fn associate(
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

    pub(crate) fn close_unit(&mut self, unit: Value) -> Result<()> {
        let number = self.unit_number(unit)?;
        let flushed = self.units.stream(STANDARD_OUTPUT).flush();
        let closed = flushed.and_then(|()| self.units.close(number));
        self.checked(closed)
    }

    /// Gives the new position, if the unit is open and can go there.
    pub(crate) fn seek(&mut self, unit: Value, to: SeekFrom) -> Result<Option<u64>> {
        let number = self.unit_number(unit)?;
        let Some(unit) = self.units.unit(number) else { return Ok(None) };
        let position = self.units.stream(unit.stream).seek(to);
        self.checked(position)
    }
}
