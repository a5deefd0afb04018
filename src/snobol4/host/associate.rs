//! `INPUT`, `OUTPUT` and the other functions that open, move and close a unit.

use std::io::SeekFrom;

use super::options::{Options, Target};
use super::stream::{Reach, Stream};
use super::units::{
    ERROR_UNIT, INPUT_UNIT, MAX_UNIT, OUTPUT_UNIT, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT,
    TERMINAL_UNIT, Unit,
};
use super::{Device, Host, Io, Trouble, open};
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;
use crate::text::interrupt;

/// What a channel costs beside its name.
const CHANNEL_BYTES: usize = 256;
/// The least unit that `IO_FINDUNIT` gives.
const LEAST_FREE_UNIT: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Input,
    Output,
}

/// How a program names a unit.
#[derive(Clone, Debug)]
pub(crate) enum UnitName {
    Number(i64),
    Channel(Vec<u8>),
}

/// What a variable keeps of its association: the unit, and the form of its own records.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub unit: usize,
    pub(super) binary: bool,
    /// Of a binary record, or the greatest of a line.
    pub(super) length: Option<usize>,
}

impl Link {
    /// The variables that are associated from the start.
    pub(crate) const STANDARD: [(&str, Direction, Self); 4] = [
        ("INPUT", Direction::Input, Self::to(INPUT_UNIT)),
        ("OUTPUT", Direction::Output, Self::to(OUTPUT_UNIT)),
        ("TERMINAL", Direction::Output, Self::to(ERROR_UNIT)),
        ("TERMINAL", Direction::Input, Self::to(TERMINAL_UNIT)),
    ];

    pub(super) const fn to(unit: usize) -> Self {
        Self { unit, binary: false, length: None }
    }
}

impl Host<'_> {
    /// What the names of all channels take of memory, for the rest of the run.
    pub(crate) fn channel_bytes(&self) -> usize {
        self.channel_bytes
    }

    fn channel(&mut self, name: Vec<u8>) -> usize {
        let bytes = CHANNEL_BYTES + name.len();
        let (index, is_new) = self.channels.insert_full(name.into());
        self.channel_bytes += if is_new { bytes } else { 0 };
        MAX_UNIT + 1 + index
    }

    /// The unit that a name stands for; 0 for the default one. Where channels are apart from the
    /// standard streams, a number that no file is opened on still reaches the stream.
    fn number(&mut self, name: UnitName, opening: bool) -> Io<usize> {
        let number = match name {
            UnitName::Channel(name) if name.is_empty() => return Ok(0),
            UnitName::Channel(name) => return Ok(self.channel(name)),
            UnitName::Number(number) => number,
        };
        let unit = usize::try_from(number)
            .map_err(|_| Trouble::error(Fault::Unit, format!("{number} is no unit")))?;
        if unit == 0 && !opening && self.dialect.has(Switch::StrictUnits) {
            return Err(Trouble::error(Fault::Unit, "0 is no unit"));
        }
        let is_standard = (INPUT_UNIT..=TERMINAL_UNIT).contains(&unit);
        if unit <= MAX_UNIT && !(is_standard && self.dialect.has(Switch::Channels)) {
            return Ok(unit);
        }
        let channel = self.channel(number.to_string().into());
        Ok(if is_standard && !opening && self.unit(channel).is_none() { unit } else { channel })
    }

    /// `INPUT` and `OUTPUT`: opens the file if there is one, and gives what the variable is to be tied to.
    /// A channel that has no name takes that of the `variable`.
    pub(crate) fn associate(
        &mut self,
        direction: Direction,
        variable: &[u8],
        unit: UnitName,
        [third, fourth]: [&[u8]; 2],
    ) -> Io<Link> {
        let (channels, strict) = (self.dialect.has(Switch::Channels), self.dialect.has(Switch::StrictUnits));
        if let (true, UnitName::Number(number)) = (strict, &unit) {
            let is_default = *number <= 0 && direction == Direction::Input;
            if !is_default && !(1..=MAX_UNIT as i64).contains(number) {
                return Err(Trouble::Fail);
            }
        }
        let given_outside = self.file_given_outside(&unit).filter(|_| third.is_empty());
        let third = given_outside.as_deref().unwrap_or(third);
        let [bad_file, in_use] = if direction == Direction::Input { [116, 289] } else { [160, 290] };
        let known =
            |letter: &&u8| !strict || letter.is_ascii_digit() || b"AaBbCcJjQqTtUuWwXxz-".contains(letter);
        let third = &third.iter().filter(known).copied().collect::<Vec<_>>()[..];
        // Without channels the third argument is a file only if it cannot be options.
        let letters = Options::of_letters(third)
            .filter(|options| strict || !fourth.is_empty() || !channels && options.packer.is_none());
        let (target, options) = match letters {
            Some(options) => (Target::named(fourth), Some(options)),
            None if strict || !fourth.is_empty() => return Err(Trouble::Fail),
            None => Options::of_file(third, channels).ok_or_else(|| self.bad_file(third, bad_file))?,
        };
        let opening = target != Target::Nothing;
        let number = match self.number(unit, opening || strict)? {
            0 if opening && channels => self.channel([b"\0", variable].concat()),
            0 if direction == Direction::Input => INPUT_UNIT,
            0 => OUTPUT_UNIT,
            number => number,
        };
        if self.dialect.has(Switch::StrictChannels) && number > MAX_UNIT {
            let is_named = !self.channels[number - MAX_UNIT - 1].starts_with(b"\0");
            match (opening, self.unit(number)) {
                (true, Some(_)) if is_named => {
                    return Err(Trouble::numbered(Fault::Unit, in_use, "the channel is open"));
                }
                (false, None) => {
                    return Err(Trouble::numbered(Fault::Unit, bad_file, "the channel has no file"));
                }
                _ => {}
            }
        }
        let given = options.unwrap_or_default();
        let mut link = Link {
            unit: number,
            binary: given.binary,
            length: if given.binary { given.length } else { given.line_length },
        };
        if opening {
            let unit = self.open(direction, target, given, link)?;
            let closed = self.close_number(number);
            self.units.resize(self.units.len().max(number + 1), None);
            self.units[number] = Some(unit);
            closed?;
        } else if number == TERMINAL_UNIT && self.unit(number).is_none() {
            self.open_terminal();
        }
        let unit = self.units.get_mut(number).and_then(Option::as_mut).ok_or(Trouble::Fail)?;
        // CSNOBOL4's letters hold for the whole unit, and SPITBOL's form of record for one variable.
        unit.options.quiet |= given.quiet;
        if letters.is_some() {
            unit.options.binary |= given.binary;
            unit.options.keep_ends |= given.keep_ends;
            (link.binary, link.length) = (false, given.length.filter(|_| unit.options.binary));
        } else if options.is_none() {
            link = unit.link;
        }
        let stream = unit.stream;
        if strict && self.stream(stream).has_ended {
            return Err(Trouble::Fail);
        }
        self.stream(stream).unbuffered |= given.unbuffered;
        Ok(link)
    }

    /// The file that the command line or the environment names for a channel that is not open.
    fn file_given_outside(&mut self, unit: &UnitName) -> Option<Vec<u8>> {
        let UnitName::Channel(name) = unit else { return None };
        let number = self.channels.get_index_of(&name[..]).map(|index| MAX_UNIT + 1 + index);
        if name.is_empty()
            || !self.dialect.has(Switch::StrictChannels)
            || number.is_some_and(|number| self.unit(number).is_some())
        {
            return None;
        }
        let given = self.setup.channels.iter().rfind(|(channel, _)| channel == name);
        given
            .map(|(_, file)| file.clone())
            .or_else(|| self.environment(name).or_else(|_| self.environment(&name.to_ascii_uppercase())).ok())
    }

    /// The unit of a channel, which some dialects demand to be open. `error` is SPITBOL's number.
    fn open_number(&mut self, unit: UnitName, error: u16) -> Io<usize> {
        let number = self.number(unit, false)?;
        if self.dialect.has(Switch::StrictChannels) && self.unit(number).is_none() {
            return Err(Trouble::numbered(Fault::Unit, error, "the channel is not open"));
        }
        Ok(number)
    }

    /// `EJECT`.
    pub(crate) fn eject(&mut self, unit: UnitName) -> Io<()> {
        if !self.dialect.has(Switch::StrictChannels) {
            return Ok(());
        }
        let is_default = matches!(&unit, UnitName::Channel(name) if name.is_empty());
        let unit = if is_default { OUTPUT_UNIT } else { self.open_number(unit, 93)? };
        self.write(Link { binary: true, ..Link::to(unit) }, b"\x0c")
    }

    fn bad_file(&self, text: &[u8], number: u16) -> Trouble {
        let cause =
            format!("`{}` does not end in options such as `[-a -r10]`", self.listing.files[0].decode(text));
        Trouble::numbered(Fault::Argument, number, cause)
    }

    /// Fails if the file cannot be opened.
    fn open(&mut self, direction: Direction, target: Target, options: Options, link: Link) -> Io<Unit> {
        let input = direction == Direction::Input;
        let (mut reads, mut writes) = (input || options.update, !input || options.update);
        // A file that was written on another unit may be the one that is now read.
        self.flush_all()?;
        let standard = if input { &[STANDARD_INPUT][..] } else { &[STANDARD_OUTPUT, STANDARD_ERROR] };
        let descriptor = match target {
            Target::Standard => Some(standard[0]),
            Target::Descriptor(number) => Some(number),
            Target::Path(name) => open::descriptor_named(name, !self.setup.sandbox),
            _ => None,
        };
        let stream = if let Some(stream) = descriptor.filter(|number| standard.contains(number)) {
            (reads, writes) = (input, !input);
            stream
        } else {
            self.reach_out("files and commands")?;
            let (device, name) = match (descriptor, target) {
                (Some(number), _) => {
                    (open::inherited(number).map(Device::File), format!("/dev/fd/{number}").into_bytes())
                }
                (_, Target::Command(line)) => {
                    (open::pipe(&mut open::shell(line), [reads, writes], false), [b"|", line].concat())
                }
                (_, Target::Dialogue(line)) => (open::dialogue(line), [b"||", line].concat()),
                (_, Target::Path(name)) => (open::file(name, direction, options), name.to_vec()),
                _ => return Err(Trouble::Fail),
            };
            interrupt::check()?;
            if let Target::Path(b"/dev/tmpfile") | Target::Dialogue(_) = target {
                (reads, writes) = (true, true);
            }
            self.add_stream(Stream::new(
                device.map_err(|_| Trouble::Fail)?,
                self.listing.files[0].decode(&name),
            ))
        };
        Ok(Unit { stream, reads, writes, options: Options::default(), link })
    }

    /// `ENDFILE`. Gives the unit, if its variables are now to be untied.
    pub(crate) fn close(&mut self, unit: UnitName) -> (Option<usize>, Io<()>) {
        let number = match self.open_number(unit, 98) {
            Ok(number) => number,
            Err(trouble) => return (None, Err(trouble)),
        };
        // A command that ends now writes after what the program has written.
        let flushed = self.stream(STANDARD_OUTPUT).flush();
        let closed = self.close_number(number);
        (Some(number).filter(|_| self.dialect.has(Switch::Channels)), flushed.and(closed))
    }

    fn stream_of(&mut self, unit: UnitName, error: u16) -> Io<Option<(usize, Unit)>> {
        let number = self.open_number(unit, error)?;
        let Some(&unit) = self.unit(number) else { return Ok(None) };
        if self.stream(unit.stream).reach == Reach::Nowhere && unit.writes {
            self.reach_out("what was written before it")?;
        }
        Ok(Some((unit.stream, unit)))
    }

    /// `SET`. Gives the new position, and fails if the unit is not open or cannot go there.
    pub(crate) fn set(&mut self, unit: UnitName, offset: i64, whence: i64) -> Io<i64> {
        let to = match (offset, whence) {
            (0.., 0) => SeekFrom::Start(offset as u64),
            (_, 1) => SeekFrom::Current(offset),
            (_, 2) => SeekFrom::End(offset),
            _ => return Err(Trouble::Fail),
        };
        let (stream, _) = self.stream_of(unit, 295)?.ok_or(Trouble::Fail)?;
        if self.dialect.has(Switch::StrictUnits) && self.stream(stream).has_ended {
            return Err(Trouble::Fail);
        }
        self.stream(stream).seek(to)?.map(|position| position as i64).ok_or(Trouble::Fail)
    }

    pub(crate) fn rewind(&mut self, unit: UnitName) -> Io<()> {
        let Some((stream, _)) = self.stream_of(unit, 174)? else { return Ok(()) };
        if self.stream(stream).seek(SeekFrom::Start(0))?.is_none() && self.dialect.has(Switch::Channels) {
            return Err(Trouble::numbered(Fault::Unit, 175, "this file cannot be rewound"));
        }
        Ok(())
    }

    /// Goes back one record.
    pub(crate) fn backspace(&mut self, unit: UnitName) -> Io<()> {
        let (stream, unit) =
            self.stream_of(unit, 317)?.ok_or_else(|| Trouble::error(Fault::Unit, "the unit is not open"))?;
        let stream = self.stream(stream);
        let went = match (unit.link.length.filter(|_| unit.link.binary), stream.seek(SeekFrom::Current(0))?) {
            (Some(length), Some(position)) => {
                stream.seek(SeekFrom::Start(position.saturating_sub(length as u64)))?.is_some()
            }
            _ => stream.back_a_line()?,
        };
        if went {
            Ok(())
        } else {
            Err(Trouble::numbered(Fault::Unit, 318, "this file cannot be read backwards"))
        }
    }

    /// `IO_FINDUNIT`. It gives a unit again only after all the others.
    pub(crate) fn free_unit(&mut self) -> Option<usize> {
        let mut round = (LEAST_FREE_UNIT..=self.next_free).rev().chain((LEAST_FREE_UNIT..=MAX_UNIT).rev());
        let free = round.find(|&number| self.unit(number).is_none())?;
        self.next_free = free - 1;
        Some(free)
    }
}
