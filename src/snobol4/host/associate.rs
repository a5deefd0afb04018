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
use crate::text::{Diagnostic, interrupt};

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
    Channel { folded: Vec<u8>, written: Vec<u8> },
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
            UnitName::Channel { folded, .. } if folded.is_empty() => return Ok(0),
            UnitName::Channel { folded, .. } => return Ok(self.channel(folded)),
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
        let [bad_file, wrong_way, in_use] =
            if direction == Direction::Input { [116, 117, 289] } else { [160, 161, 290] };
        let as_spitbol = self.dialect.has(Switch::StrictChannels);
        let names_nothing = || matches!(Options::of_channel_file(third), Some((Target::Nothing, _)));
        let given_outside = self.file_given_outside(&unit).filter(|_| names_nothing());
        let third = given_outside.as_deref().unwrap_or(third);
        // Without channels the third argument is a file only if it cannot be options, or if it begins with a word such as
        // `text` and there is no open unit for options to apply to.
        let is_word = third.get(..3).is_some_and(|start| start.iter().all(u8::is_ascii_alphabetic));
        let may_be_options = !channels && (!is_word || self.is_open_or_default(&unit));
        let letters = if strict { Options::of_any_letters(third) } else { Options::of_letters(third) }
            .filter(|options| strict || !fourth.is_empty() || may_be_options && options.packer.is_none());
        let (target, options) = match letters {
            Some(options) => (Target::named(fourth), Some(options)),
            None if strict || !fourth.is_empty() => return Err(Trouble::Fail),
            None if as_spitbol => {
                Options::of_channel_file(third).ok_or_else(|| self.bad_file(third, bad_file))?
            }
            // Reading harms no file, so a doubtful name is tried whole.
            None => Options::of_file(third, channels)
                .or((direction == Direction::Input).then_some((Target::Path(third), None)))
                .ok_or_else(|| self.bad_file(third, bad_file))?,
        };
        let opening = target != Target::Nothing;
        let number = match self.number(unit, opening || strict)? {
            0 if opening && channels => self.channel([b"\0", variable].concat()),
            0 if direction == Direction::Input => INPUT_UNIT,
            0 => OUTPUT_UNIT,
            number => number,
        };
        if as_spitbol && number > MAX_UNIT {
            let is_named = !self.channels[number - MAX_UNIT - 1].starts_with(b"\0");
            match (opening, self.unit(number)) {
                (true, Some(_)) if is_named => {
                    return Err(Trouble::numbered(Fault::Unit, in_use, "the channel is open"));
                }
                (false, None) => {
                    return Err(Trouble::numbered(Fault::Unit, bad_file, "the channel has no file"));
                }
                (false, Some(unit))
                    if !if direction == Direction::Input { unit.reads } else { unit.writes } =>
                {
                    // The channel loses its file, which its variables keep.
                    let _ = self
                        .channels
                        .replace_index(number - MAX_UNIT - 1, format!("\0\0{number}").into_bytes().into());
                    return Err(Trouble::numbered(
                        Fault::Unit,
                        wrong_way,
                        "the channel is open the other way",
                    ));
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
        } else {
            unit.latest = link;
        }
        let stream = unit.stream;
        if strict && self.stream(stream).has_ended {
            return Err(Trouble::Fail);
        }
        self.stream(stream).unbuffered |= given.unbuffered;
        Ok(link)
    }

    /// The unit of a channel that the program has named before. Unlike [`Self::channel`], it makes none.
    fn known_channel(&self, name: &[u8]) -> Option<usize> {
        self.channels.get_index_of(name).map(|index| MAX_UNIT + 1 + index)
    }

    fn is_open_or_default(&self, unit: &UnitName) -> bool {
        let number = match unit {
            UnitName::Channel { folded, .. } if folded.is_empty() => Some(0),
            UnitName::Channel { folded, .. } => self.known_channel(folded),
            &UnitName::Number(number) => (usize::try_from(number).ok().filter(|&unit| unit <= MAX_UNIT))
                .or_else(|| self.known_channel(number.to_string().as_bytes())),
        };
        number.is_some_and(|number| number == 0 || self.unit(number).is_some())
    }

    /// The file that the command line or the environment names for a channel that is not open.
    fn file_given_outside(&mut self, unit: &UnitName) -> Option<Vec<u8>> {
        let UnitName::Channel { folded: name, written } = unit else { return None };
        let number = self.known_channel(name);
        if name.is_empty()
            || !self.dialect.has(Switch::StrictChannels)
            || number.is_some_and(|number| self.unit(number).is_some())
        {
            return None;
        }
        let value =
            |digits: &[u8]| str::from_utf8(digits).ok().filter(|_| digits[0] != b'+')?.parse::<u64>().ok();
        let given = self
            .setup
            .channels
            .iter()
            .find(|(channel, _)| value(name).is_some() && value(channel) == value(name));
        given.map(|(_, file)| file.clone()).or_else(|| self.environment(written).ok())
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
        if matches!(&unit, UnitName::Channel { folded, .. } if folded.is_empty()) {
            return self.write(Link { binary: true, ..Link::to(OUTPUT_UNIT) }, b"\x0c");
        }
        let number = self.open_number(unit, 93)?;
        match self.unit(number).filter(|unit| unit.writes) {
            Some(unit) => self.write(unit.latest, b"\x0c"),
            None => Err(Trouble::numbered(Fault::Unit, 94, "the channel is not open for output")),
        }
    }

    fn bad_file(&self, text: &[u8], number: u16) -> Trouble {
        let cause =
            format!("`{}` does not end in options such as `[-a -r10]`", self.listing.files[0].decode(text));
        Trouble::numbered(Fault::Argument, number, cause)
    }

    /// Fails if the file cannot be opened.
    fn open(&mut self, direction: Direction, target: Target, mut options: Options, link: Link) -> Io<Unit> {
        let (input, as_spitbol) = (direction == Direction::Input, self.dialect.has(Switch::StrictChannels));
        options.may_be_folder = as_spitbol || self.dialect.has(Switch::StrictUnits);
        options.looks_back = self.dialect.has(Switch::Channels)
            && !input
            && !(as_spitbol && options.unbuffered && !options.in_place);
        options.in_place &= !input || options.update;
        let (mut reads, mut writes) = (input || options.update, !input || options.update);
        // A file that was written on another unit may be the one that is now read.
        self.flush_all()?;
        let standard = if input { &[STANDARD_INPUT][..] } else { &[STANDARD_OUTPUT, STANDARD_ERROR] };
        let descriptor = match target {
            Target::Command(_) if as_spitbol && options.update => return Err(Trouble::Fail),
            Target::Standard if as_spitbol && !input => Some(STANDARD_ERROR),
            Target::Standard => Some(standard[0]),
            Target::Descriptor(number) => Some(number),
            Target::Path(name) => open::descriptor_named(name, !self.setup.sandbox),
            _ => None,
        };
        let stream = if let Some(stream) = descriptor.filter(|number| standard.contains(number)) {
            (reads, writes) = (input, !input);
            stream
        } else {
            let scratch = match target {
                Target::Path(name) if options.packer.is_none() => self.scratch_path(name),
                _ => None,
            };
            if scratch.is_none() {
                self.reach_out("files and commands")?;
            }
            let (device, name) = match (descriptor, target) {
                (Some(number), _) => {
                    (open::inherited(number).map(Device::File), format!("/dev/fd/{number}").into_bytes())
                }
                (_, Target::Command(line)) => {
                    (open::pipe(&mut open::shell(line), [reads, writes], false), [b"|", line].concat())
                }
                (_, Target::Dialogue(line)) => (open::dialogue(line), [b"||", line].concat()),
                (_, Target::Path(name)) => {
                    (open::file(scratch.as_deref().unwrap_or(name), direction, options), name.to_vec())
                }
                _ => return Err(Trouble::Fail),
            };
            interrupt::check()?;
            if let (Target::Path(name), Ok(_)) = (target, &device) {
                self.note_file(open::os_text(name));
            }
            if let Target::Path(b"/dev/tmpfile") | Target::Dialogue(_) = target {
                (reads, writes) = (true, true);
            }
            let mut stream =
                Stream::new(device.map_err(|_| Trouble::Fail)?, self.listing.files[0].decode(&name));
            stream.room = scratch.map(|_| super::scratch::ROOM);
            self.add_stream(stream)
        };
        let append = as_spitbol
            && options.append
            && writes
            && matches!(target, Target::Path(_))
            && descriptor.is_none();
        if append {
            self.stream(stream).seek(SeekFrom::End(0))?;
        }
        Ok(Unit {
            stream,
            reads,
            writes,
            options: Options { append, looks_back: options.looks_back, ..Options::default() },
            link,
            latest: link,
        })
    }

    /// `ENDFILE`. Gives the unit, if its variables are now to be untied.
    pub(crate) fn close(&mut self, unit: UnitName) -> (Option<usize>, Io<()>) {
        let number = match self.open_number(unit, 98) {
            Ok(number) => number,
            Err(trouble) => return (None, Err(trouble)),
        };
        // A command that ends now writes after what the program has written.
        let flushed = self.stream(STANDARD_OUTPUT).flush();
        if let Some(unit) = self.unit(number).filter(|_| self.dialect.has(Switch::StrictUnits))
            && let Stream { device: Device::Command(command), has_ended: false, .. } =
                self.stream(unit.stream)
        {
            command.is_judged = !command.must_succeed;
        }
        let closed = self.close_number(number);
        (Some(number).filter(|_| self.dialect.has(Switch::Channels)), flushed.and(closed))
    }

    fn stream_of(&mut self, unit: UnitName, error: u16) -> Io<Option<(usize, Unit)>> {
        let number = self.open_number(unit, error)?;
        let Some(&unit) = self.unit(number) else { return Ok(None) };
        if self.stream(unit.stream).reach == Reach::Nowhere && unit.writes {
            self.reach_out("what was written before it")?;
        }
        if unit.options.append {
            let stream = self.stream(unit.stream);
            stream.flush()?;
            stream.device.stop_appending().map_err(|error| Diagnostic::write(&stream.name, &error))?;
        }
        Ok(Some((unit.stream, unit)))
    }

    /// `SET`. Gives the new position, and fails if the unit is not open or cannot go there.
    pub(crate) fn set(&mut self, unit: UnitName, offset: i64, whence: i64) -> Io<i64> {
        let to = match whence {
            0 => u64::try_from(offset).ok().map(SeekFrom::Start),
            1 => Some(SeekFrom::Current(offset)),
            2 => Some(SeekFrom::End(offset)),
            _ => return Err(Trouble::Fail),
        };
        let (is_strict, is_inverted) =
            (self.dialect.has(Switch::StrictUnits), self.dialect.has(Switch::SetIsInverted));
        let (stream, _) = self.stream_of(unit, 295)?.ok_or(Trouble::Fail)?;
        let stream = self.stream(stream);
        if is_strict && stream.has_ended {
            return Err(Trouble::Fail);
        }
        match to.map(|to| stream.seek(to)).transpose()?.flatten() {
            Some(position) if !is_inverted => Ok(position as i64),
            None if is_inverted => {
                Ok(stream.seek(SeekFrom::Current(0))?.map_or(-1, |position| position as i64))
            }
            _ => Err(Trouble::Fail),
        }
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
        let (is_strict, stream) = (self.dialect.has(Switch::StrictChannels), self.stream(stream));
        let went = match (unit.link.length.filter(|_| unit.link.binary), stream.seek(SeekFrom::Current(0))?) {
            (Some(length), Some(position)) => {
                stream.seek(SeekFrom::Start(position.saturating_sub(length as u64)))?.is_some()
            }
            (_, Some(position @ 1..)) if is_strict && !unit.reads && !unit.options.looks_back => {
                stream.seek(SeekFrom::Start(position - 1))?;
                return Err(Trouble::numbered(
                    Fault::Reading,
                    319,
                    "a file without a buffer is only written",
                ));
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
