//! `INPUT`, `OUTPUT` and the other functions that open, move and close a unit.

use std::io::SeekFrom;

use super::stream::{Reach, Stream};
use super::units::{
    ERROR_UNIT, INPUT_UNIT, MAX_UNIT, OUTPUT_UNIT, STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT,
    TERMINAL_UNIT, Unit,
};
use super::{Device, FileArgument, Host, Io, Options, Target, Trouble, UnitProblem, open};
use crate::snobol4::catalog::{Builtin, Fault};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::{csnobol4, spitbol};
use crate::text::{Diagnostic, interrupt};

/// The memory that is charged for a channel, in addition to its name.
const CHANNEL_BYTES: usize = 256;
/// The least unit that `IO_FINDUNIT` gives.
const LEAST_FREE_UNIT: usize = 20;
/// How much may be written to a scratch file while it is open.
const SCRATCH_ROOM: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Input,
    Output,
}

impl Direction {
    pub(crate) fn builtin(self) -> Builtin {
        if self == Self::Input { Builtin::Input } else { Builtin::Output }
    }
}

/// A unit as a program names it.
#[derive(Clone, Debug)]
pub(crate) enum UnitName {
    Number(i64),
    Channel { folded: Vec<u8>, written: Vec<u8> },
}

impl UnitName {
    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Channel { folded, .. } if folded.is_empty())
    }
}

/// The association of one variable: its unit, and the form of its own records.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub unit: usize,
    pub binary: bool,
    /// The length of a binary record, or the maximum length of a line.
    pub length: Option<usize>,
}

impl Link {
    /// The variables that are associated from the start.
    pub(crate) const STANDARD: [(&str, Direction, Self); 4] = [
        ("INPUT", Direction::Input, Self::to(INPUT_UNIT)),
        ("OUTPUT", Direction::Output, Self::to(OUTPUT_UNIT)),
        ("TERMINAL", Direction::Output, Self::to(ERROR_UNIT)),
        ("TERMINAL", Direction::Input, Self::to(TERMINAL_UNIT)),
    ];

    pub(crate) const fn to(unit: usize) -> Self {
        Self { unit, binary: false, length: None }
    }
}

impl Host<'_> {
    fn channel(&mut self, name: Vec<u8>) -> usize {
        let bytes = CHANNEL_BYTES + name.len();
        let (index, is_new) = self.channels.insert_full(name.into());
        self.channel_bytes += if is_new { bytes } else { 0 };
        MAX_UNIT + 1 + index
    }

    /// False for a channel that was opened with a null name. Its name here begins with a NUL byte.
    pub(crate) fn is_named(&self, channel: usize) -> bool {
        !self.channels[channel - MAX_UNIT - 1].starts_with(b"\0")
    }

    pub(crate) fn forget_name(&mut self, channel: usize) {
        let hidden = format!("\0\0{channel}").into_bytes();
        let _ = self.channels.replace_index(channel - MAX_UNIT - 1, hidden.into());
    }

    /// The unit that a name stands for, or 0 for the default unit. With SPITBOL's channels, the numbers from 5 to 8
    /// name ordinary channels, but still reach the standard streams as long as no file is opened on them.
    fn number(&mut self, name: UnitName, opening: bool) -> Io<usize> {
        let number = match name {
            _ if name.is_null() => return Ok(0),
            UnitName::Channel { folded, .. } => return Ok(self.channel(folded)),
            UnitName::Number(number) => number,
        };
        let unit = usize::try_from(number)
            .map_err(|_| Trouble::error(Fault::Unit, format!("{number} is no unit")))?;
        let is_standard = (INPUT_UNIT..=TERMINAL_UNIT).contains(&unit);
        if unit <= MAX_UNIT && !(is_standard && self.has(Switch::Channels)) {
            return Ok(unit);
        }
        let channel = self.channel(number.to_string().into());
        Ok(if is_standard && !opening && self.unit(channel).is_none() { unit } else { channel })
    }

    /// Like [`Self::number`], for an `operation` on a unit that should be open. Only SPITBOL insists on that.
    pub(crate) fn open_number(&mut self, name: UnitName, operation: Builtin) -> Io<usize> {
        if self.has(Switch::StrictUnits) && matches!(name, UnitName::Number(0)) {
            return Err(Trouble::error(Fault::Unit, "0 is no unit"));
        }
        let number = self.number(name, false)?;
        if self.has(Switch::StrictChannels) && self.unit(number).is_none() {
            return Err(Trouble::of_unit(operation, UnitProblem::NotOpen, "the channel is not open"));
        }
        Ok(number)
    }

    pub(crate) fn is_open_or_default(&self, name: &UnitName) -> bool {
        let channel = |name: &[u8]| self.channels.get_index_of(name).map(|index| MAX_UNIT + 1 + index);
        let number = match name {
            _ if name.is_null() => Some(0),
            UnitName::Channel { folded, .. } => channel(folded),
            &UnitName::Number(number) if (0..=MAX_UNIT as i64).contains(&number) => Some(number as usize),
            UnitName::Number(number) => channel(number.to_string().as_bytes()),
        };
        number.is_some_and(|number| number == 0 || self.unit(number).is_some())
    }

    /// The options, if a call of `INPUT` or `OUTPUT` is in CSNOBOL4's form: option letters third, and any file fourth.
    fn option_letters(
        &self,
        direction: Direction,
        unit: &UnitName,
        [third, fourth]: [&[u8]; 2],
    ) -> Io<Option<Options>> {
        if self.has(Switch::StrictUnits) {
            return csnobol4::files::options(direction, unit, third).map(Some).ok_or(Trouble::Fail);
        } else if !fourth.is_empty() {
            return Options::of_letters(third).map(Some).ok_or(Trouble::Fail);
        }
        // A word such as `text` spells options too. It counts as a file if there is no open unit for options to apply to.
        let is_word = third.get(..3).is_some_and(|start| start.iter().all(u8::is_ascii_alphabetic));
        let is_file = self.has(Switch::Channels) || is_word && !self.is_open_or_default(unit);
        Ok(Options::of_letters(third).filter(|options| !is_file && options.packer.is_none()))
    }

    /// Parses the third argument of a call in SPITBOL's form: a file with its options.
    fn file_argument<'t>(&self, direction: Direction, text: &'t [u8]) -> Io<FileArgument<'t>> {
        let parsed = if self.has(Switch::StrictChannels) {
            spitbol::files::parse(text)
        } else {
            // Reading cannot harm a file, so for input an ambiguous text is tried as a name.
            let whole = (direction == Direction::Input).then_some((Target::Path(text), None));
            Options::of_file(text, self.has(Switch::Channels)).or(whole)
        };
        parsed.ok_or_else(|| {
            let text = self.listing.files[0].decode(text);
            let cause = format!("`{text}` does not end in options such as `[-a -r10]`");
            Trouble::of_unit(direction.builtin(), UnitProblem::MalformedFile, cause)
        })
    }

    /// `INPUT` and `OUTPUT`: opens the file if the call names one, and returns the link for the variable. A file that is
    /// opened on a null channel gets a private channel, which belongs to the `variable`.
    pub(crate) fn associate(
        &mut self,
        direction: Direction,
        variable: &[u8],
        unit: UnitName,
        [third, fourth]: [&[u8]; 2],
    ) -> Io<Link> {
        let as_spitbol = self.has(Switch::StrictChannels);
        let external = as_spitbol.then(|| spitbol::files::external_file(self, &unit, third)).flatten();
        let third = external.as_deref().unwrap_or(third);
        let letters = self.option_letters(direction, &unit, [third, fourth])?;
        let (target, options) = match letters {
            Some(_) => (Target::named(fourth), letters),
            None => self.file_argument(direction, third)?,
        };
        let opening = target != Target::Nothing;
        let number = match self.number(unit, opening)? {
            0 if opening && self.has(Switch::Channels) => self.channel([b"\0", variable].concat()),
            0 if direction == Direction::Input => INPUT_UNIT,
            0 => OUTPUT_UNIT,
            number => number,
        };
        if as_spitbol && number > MAX_UNIT {
            spitbol::files::check_channel(self, number, direction, opening)?;
        }
        let given = options.unwrap_or_default();
        let length = if given.binary { given.length } else { given.line_length };
        let mut link = Link { unit: number, binary: given.binary, length };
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
        // CSNOBOL4's option letters apply to the whole unit. SPITBOL's options apply to this variable only.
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
        if self.has(Switch::StrictUnits) && self.stream(stream).has_ended {
            return Err(Trouble::Fail);
        }
        self.stream(stream).unbuffered |= given.unbuffered;
        Ok(link)
    }

    /// Fails if the file cannot be opened.
    fn open(
        &mut self,
        direction: Direction,
        mut target: Target,
        mut options: Options,
        link: Link,
    ) -> Io<Unit> {
        // A file that was written on another unit may be the one that is now read.
        self.flush_all()?;
        let input = direction == Direction::Input;
        options.may_be_folder = self.listing.dialect.peer().is_some();
        options.reads_back = self.has(Switch::Channels) && !input;
        options.in_place &= !input || options.update;
        if self.has(Switch::StrictChannels) {
            target = spitbol::files::adapt(target, direction, &mut options)?;
        }
        let (mut reads, mut writes) = (input || options.update, !input || options.update);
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
            stream.room = scratch.map(|_| SCRATCH_ROOM);
            self.add_stream(stream)
        };
        options.starts_at_end &= writes && matches!(target, Target::Path(_)) && descriptor.is_none();
        if options.starts_at_end {
            self.stream(stream).seek(SeekFrom::End(0))?;
        }
        let Options { starts_at_end, reads_back, .. } = options;
        let options = Options { starts_at_end, reads_back, ..Options::default() };
        Ok(Unit { stream, reads, writes, options, link, latest: link })
    }

    /// The real path of a scratch file, if `name` is the program's file name followed by a dot and letters.
    fn scratch_path(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let letters = name.strip_prefix(self.listing.files[0].name.as_bytes())?.strip_prefix(b".")?;
        if !self.setup.scratch_files || !letters.iter().all(u8::is_ascii_alphabetic) {
            return None;
        }
        if self.scratch.is_none() && !cfg!(target_family = "wasm") {
            self.scratch = tempfile::tempdir().ok();
        }
        let path = self.scratch.as_ref()?.path().join(format!("file.{}", letters.escape_ascii()));
        Some(path.into_os_string().into_encoded_bytes())
    }

    /// `ENDFILE`. Also returns the unit, if its variables are now to be detached.
    pub(crate) fn close(&mut self, unit: UnitName) -> (Option<usize>, Io<()>) {
        let number = match self.open_number(unit, Builtin::EndFile) {
            Ok(number) => number,
            Err(trouble) => return (None, Err(trouble)),
        };
        // A command may write as it ends, and that must come after the program's earlier output.
        let flushed = self.stream(STANDARD_OUTPUT).flush();
        if let Some(unit) = self.unit(number).filter(|_| self.has(Switch::StrictUnits))
            && let Stream { device: Device::Command(command), has_ended: false, .. } =
                self.stream(unit.stream)
        {
            command.checks_status = !command.must_succeed;
        }
        let closed = self.close_number(number);
        (Some(number).filter(|_| self.has(Switch::Channels)), flushed.and(closed))
    }

    /// Prepares a unit for an `operation` that moves its position. Returns `None` if it is not open.
    fn unit_to_move(&mut self, unit: UnitName, operation: Builtin) -> Io<Option<Unit>> {
        let number = self.open_number(unit, operation)?;
        let Some(&unit) = self.unit(number) else { return Ok(None) };
        if self.stream(unit.stream).reach == Reach::Nowhere && unit.writes {
            self.reach_out("what was written before it")?;
        }
        if unit.options.starts_at_end {
            let stream = self.stream(unit.stream);
            stream.flush()?;
            stream.device.stop_appending().map_err(|error| Diagnostic::write(&stream.name, &error))?;
        }
        Ok(Some(unit))
    }

    /// `SET`. Returns the new position, and fails if the unit is not open or cannot go there.
    pub(crate) fn set(&mut self, unit: UnitName, offset: i64, whence: i64) -> Io<i64> {
        let to = match whence {
            0 => u64::try_from(offset).ok().map(SeekFrom::Start),
            1 => Some(SeekFrom::Current(offset)),
            2 => Some(SeekFrom::End(offset)),
            _ => return Err(Trouble::Fail),
        };
        let unit = self.unit_to_move(unit, Builtin::Set)?.ok_or(Trouble::Fail)?;
        if self.has(Switch::StrictUnits) && self.stream(unit.stream).has_ended {
            return Err(Trouble::Fail);
        }
        let (is_inverted, stream) = (self.has(Switch::SetIsInverted), self.stream(unit.stream));
        match to.map(|to| stream.seek(to)).transpose()?.flatten() {
            Some(position) if !is_inverted => Ok(position as i64),
            None if is_inverted => Ok(stream.seek(SeekFrom::Current(0))?.map_or(-1, |at| at as i64)),
            _ => Err(Trouble::Fail),
        }
    }

    pub(crate) fn rewind(&mut self, unit: UnitName) -> Io<()> {
        let Some(unit) = self.unit_to_move(unit, Builtin::Rewind)? else { return Ok(()) };
        if self.stream(unit.stream).seek(SeekFrom::Start(0))?.is_none() && self.has(Switch::Channels) {
            let cause = "this file cannot be rewound";
            return Err(Trouble::of_unit(Builtin::Rewind, UnitProblem::CannotMove, cause));
        }
        Ok(())
    }

    /// Goes back one record.
    pub(crate) fn backspace(&mut self, unit: UnitName) -> Io<()> {
        let error = |problem, cause| Trouble::of_unit(Builtin::Backspace, problem, cause);
        let unit = self.unit_to_move(unit, Builtin::Backspace)?;
        let unit = unit.ok_or_else(|| error(UnitProblem::NotOpen, "the unit is not open"))?;
        let (is_strict, stream) = (self.has(Switch::StrictChannels), self.stream(unit.stream));
        let went = match (unit.link.length.filter(|_| unit.link.binary), stream.seek(SeekFrom::Current(0))?) {
            (Some(length), Some(position)) => {
                stream.seek(SeekFrom::Start(position.saturating_sub(length as u64)))?.is_some()
            }
            (_, Some(position @ 1..)) if is_strict && !unit.reads && !unit.options.reads_back => {
                stream.seek(SeekFrom::Start(position - 1))?;
                return Err(error(UnitProblem::CannotRead, "a file without a buffer is only written"));
            }
            _ => stream.back_a_line()?,
        };
        if went { Ok(()) } else { Err(error(UnitProblem::CannotMove, "this file cannot be read backwards")) }
    }

    /// `IO_FINDUNIT`. It counts down, and repeats a unit only after it has tried all the others.
    pub(crate) fn free_unit(&mut self) -> Option<usize> {
        let mut round = (LEAST_FREE_UNIT..=self.next_free).rev().chain((LEAST_FREE_UNIT..=MAX_UNIT).rev());
        let free = round.find(|&number| self.unit(number).is_none())?;
        self.next_free = free - 1;
        Some(free)
    }
}
