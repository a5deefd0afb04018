//! The units that are open, and the records that are read from them and written to them.

use std::io::{self, Cursor, SeekFrom};
use std::path::Path;

use super::options::{BINARY_RECORD, Options};
use super::stream::{Reach, Stream};
use super::terminal::Mode;
use super::{Device, Direction, Host, Io, Link, Setup, Trouble, open};
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::{Notice, spitbol};
use crate::snobol4::syntax::Listing;
use crate::text::{Diagnostic, memory};

pub(super) const STANDARD_INPUT: usize = 0;
pub(super) const STANDARD_OUTPUT: usize = 1;
pub(super) const STANDARD_ERROR: usize = 2;
const AFTER_END: usize = 3;
const REPORTS: usize = 4;
/// Streams from here on belong to one unit each, and close with it.
const FIRST_FILE: usize = 5;

pub(super) const INPUT_UNIT: usize = 5;
pub(crate) const OUTPUT_UNIT: usize = 6;
pub(super) const ERROR_UNIT: usize = 7;
pub(super) const TERMINAL_UNIT: usize = 8;
pub(crate) const MAX_UNIT: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub stream: usize,
    pub reads: bool,
    pub writes: bool,
    /// The options that hold for every variable of the unit.
    pub options: Options,
    /// The link for a further variable that is associated with the channel and given no options.
    pub link: Link,
    /// The link of the last variable that was given options. `EJECT` writes through it.
    pub latest: Link,
}

/// The result of one read.
pub(crate) struct Record<'a> {
    pub bytes: &'a [u8],
    /// Whether `&TRIM` applies: it does to a line without its end, and in CSNOBOL4 to every record.
    pub is_line: bool,
}

fn no_input<'a>() -> Device<'a> {
    Device::Reader(Box::new(io::empty()))
}

pub(super) fn standard_streams<'a>(setup: &mut Setup<'a>, listing: &Listing) -> Vec<Option<Stream<'a>>> {
    let [input, output, error] = std::mem::take(&mut setup.streams);
    let sink = || Device::Writer(Box::new(io::sink()));
    let mut input = Stream::new(input.unwrap_or_else(no_input), "standard input");
    let mut output = Stream::new(output.unwrap_or_else(sink), "standard output");
    let mut error = Stream::new(error.unwrap_or_else(sink), "standard error");
    (output.is_standard_output, error.unbuffered) = (true, true);
    if setup.sandbox {
        // The program must not seek back into what its caller has read or written.
        input.reach = input.device.seek(SeekFrom::Current(0)).map_or(Reach::Nowhere, Reach::From);
        (output.reach, error.reach) = (Reach::Nowhere, Reach::Nowhere);
    }
    let data = setup.data_after_end.then(|| {
        let file = &listing.files[listing.data.0];
        let bytes = [&file.bytes[listing.data.1..], &setup.more_data].concat();
        Stream::new(Device::Memory(Cursor::new(bytes)), &*file.name)
    });
    let reports = setup.reports.take().map(|file| Stream::new(Device::File(file), "the file of reports"));
    let mut streams = vec![Some(input), Some(output), Some(error), data, reports];
    streams.iter_mut().flatten().for_each(|stream| stream.unbuffered |= setup.unbuffered);
    streams
}

pub(super) fn standard_units(data_after_end: bool) -> Vec<Option<Unit>> {
    let mut units = vec![None; TERMINAL_UNIT + 1];
    let input = if data_after_end { AFTER_END } else { STANDARD_INPUT };
    units[INPUT_UNIT] = Some(Unit::standard(INPUT_UNIT, input));
    units[OUTPUT_UNIT] = Some(Unit::standard(OUTPUT_UNIT, STANDARD_OUTPUT));
    units[ERROR_UNIT] = Some(Unit::standard(ERROR_UNIT, STANDARD_ERROR));
    units
}

impl Unit {
    fn standard(number: usize, stream: usize) -> Self {
        let (reads, link) = (number == INPUT_UNIT || number == TERMINAL_UNIT, Link::to(number));
        Self { stream, reads, writes: !reads, options: Options::default(), link, latest: link }
    }

    pub(crate) fn allows(&self, direction: Direction) -> bool {
        if direction == Direction::Input { self.reads } else { self.writes }
    }
}

impl<'a> Host<'a> {
    #[inline(always)]
    pub(crate) fn unit(&self, number: usize) -> Option<&Unit> {
        self.units.get(number)?.as_ref()
    }

    #[inline(always)]
    pub(super) fn stream(&mut self, index: usize) -> &mut Stream<'a> {
        self.streams[index].as_mut().expect("the stream of a unit is open")
    }

    pub(super) fn add_stream(&mut self, mut stream: Stream<'a>) -> usize {
        stream.unbuffered |= self.setup.unbuffered;
        self.unread.retain(|argument| *argument != stream.name);
        let free = (FIRST_FILE..self.streams.len()).find(|&index| self.streams[index].is_none());
        let index = free.unwrap_or(self.streams.len());
        self.streams.resize_with(self.streams.len().max(index + 1), || None);
        self.streams[index] = Some(stream);
        index
    }

    /// `TERMINAL` reads the terminal, or standard input where there is none. Both peers read the descriptor of
    /// standard error instead, and fail if that is not open for reading.
    #[cold]
    pub(super) fn open_terminal(&mut self) {
        let as_peer = self.listing.dialect.profile.is_exact();
        let file = if self.setup.sandbox { None } else { open::terminal(as_peer) };
        let device = file.map(Device::File).or_else(|| as_peer.then(no_input));
        let stream =
            device.map_or(STANDARD_INPUT, |device| self.add_stream(Stream::new(device, "the terminal")));
        self.units[TERMINAL_UNIT] = Some(Unit::standard(TERMINAL_UNIT, stream));
    }

    /// The next record, of at most about `limit` bytes. It fails at the end of the input.
    #[inline(always)]
    pub(crate) fn read(&mut self, link: Link, limit: usize) -> Io<Record<'_>> {
        if link.unit == TERMINAL_UNIT && self.unit(TERMINAL_UNIT).is_none() {
            self.open_terminal();
        }
        let Some(unit) = self.unit(link.unit).filter(|unit| unit.reads) else {
            return Err(self.unreadable(link));
        };
        let (index, binary) = (unit.stream, link.binary || unit.options.binary);
        let (is_line, mode) =
            (!binary && !unit.options.keep_ends, Mode { quiet: unit.options.quiet, raw: binary });
        let length = binary.then(|| link.length.unwrap_or(BINARY_RECORD).max(1));
        let may_trim = is_line || self.has(Switch::StrictUnits);
        let count = match self.stream(index).ready(length) {
            Some(count) => count,
            None => self.await_record(index, length, mode, limit)?,
        };
        let mut bytes = self.stream(index).take(count, !binary)?;
        if is_line {
            bytes = bytes.strip_suffix(b"\n").map_or(bytes, |line| line.strip_suffix(b"\r").unwrap_or(line));
            bytes = &bytes[..bytes.len().min(link.length.unwrap_or(usize::MAX))];
        }
        Ok(Record { bytes, is_line: may_trim })
    }

    #[cold]
    fn unreadable(&self, link: Link) -> Trouble {
        match self.unit(link.unit) {
            Some(_) if self.has(Switch::StrictUnits) => {
                Trouble::error(Fault::Reading, format!("unit {} is not open for input", link.unit))
            }
            _ => Trouble::Fail,
        }
    }

    #[inline(never)]
    fn await_record(&mut self, index: usize, length: Option<usize>, mode: Mode, limit: usize) -> Io<usize> {
        if let Some(stream) = self.streams[index].as_ref().filter(|stream| stream.is_terminal)
            && let Some(terminal) = stream.device.terminal()
        {
            self.terminal.set(terminal, mode).map_err(|error| Diagnostic::read("the terminal", &error))?;
        }
        if index == STANDARD_INPUT && self.stream(index).is_terminal {
            self.mention_unread_file()?;
        }
        // A prompt or a request must be out before the program waits for the answer.
        for stream in self.streams.iter_mut().flatten() {
            if stream.is_standard_output || matches!(stream.device, Device::Command(_)) {
                stream.flush_aside()?;
            }
        }
        loop {
            let stream = self.stream(index);
            while stream.fill(limit)? {
                if let Some(count) = stream.ready(length) {
                    return Ok(count);
                }
            }
            stream.has_ended = stream.buffered() == 0;
            if !stream.has_ended {
                return Ok(stream.buffered());
            }
            self.go_on_with_argument(index)?;
        }
    }

    /// `smal run prog.sno data.txt` passes `data.txt` as an argument, and does not make it the program's input. A user
    /// who expected that would see the program wait for the terminal with no explanation, so this warns once.
    fn mention_unread_file(&mut self) -> Io<()> {
        let unread = std::mem::take(&mut self.unread);
        let Some(file) = unread.iter().find(|word| Path::new(word).is_file()) else { return Ok(()) };
        let message = format!("the program waits for input from the terminal, and has not read {file}");
        let hint = format!("to make that file its input, write `--input {file}`; Ctrl-D ends the input");
        self.report(format!("{}\n", Diagnostic::warning("usage", message).with_hint(hint)).as_bytes())
    }

    /// Continues a stream that has ended with the file that the next argument names. Fails if there is none.
    fn go_on_with_argument(&mut self, index: usize) -> Io<()> {
        let name = self.setup.arguments.get(self.setup.first_argument);
        let name = name.filter(|_| index == AFTER_END && self.setup.reads_arguments).ok_or(Trouble::Fail)?;
        let shown = String::from_utf8_lossy(name).into_owned();
        let device = match &name[..] {
            b"-" => open::inherited(STANDARD_INPUT).map(Device::File),
            _ => open::file(name, Direction::Input, Options::default()),
        };
        self.streams[index] =
            Some(Stream::new(device.map_err(|error| Diagnostic::read(&shown, &error))?, shown));
        self.setup.first_argument += 1;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, link: Link, bytes: &[u8]) -> Io<()> {
        let Some(unit) = self.unit(link.unit).filter(|unit| unit.writes) else {
            return Err(Trouble::error(Fault::Output, format!("unit {} is not open for output", link.unit)));
        };
        let (index, line_end) =
            (unit.stream, !link.binary && !unit.options.binary && !unit.options.keep_ends);
        if index == STANDARD_ERROR {
            self.stream(STANDARD_OUTPUT).flush()?;
        }
        let stream = self.stream(index);
        match link.length {
            Some(length) if line_end && bytes.len() > length => {
                bytes.chunks(length).try_for_each(|part| stream.write(part, true))
            }
            _ => stream.write(bytes, line_end),
        }
    }

    /// Writes a line of a trace or a dump: to standard output in an exact dialect, and otherwise to standard error.
    pub(crate) fn report(&mut self, text: &[u8]) -> Io<()> {
        if !self.has(Switch::SpitbolReports) {
            return self.write_report(text);
        }
        spitbol::files::write_wrapped(text, self.setup.page_width, |line| self.write_report(line))
    }

    fn write_report(&mut self, text: &[u8]) -> Io<()> {
        let output = self.unit(OUTPUT_UNIT).filter(|unit| unit.writes).map(|unit| unit.stream);
        let written = if !self.has(Switch::ReportsOnOutput) {
            self.remark(text)
        } else if self.streams[REPORTS].is_some() && self.peer_status.is_some() {
            self.stream(REPORTS).write(text, false)
        } else {
            output.map_or(Ok(()), |stream| self.stream(stream).write(text, false))
        };
        match written {
            Err(lost @ Trouble::Error(..)) if self.has_ended => _ = self.lost_report.get_or_insert(lost),
            other => return other,
        }
        Ok(())
    }

    /// From now on the program cannot catch a failure to write a report, so [`Self::close_all`] returns that error.
    pub(crate) fn end_program(&mut self) {
        self.has_ended = true;
    }

    /// Writes to standard error.
    pub(crate) fn remark(&mut self, text: &[u8]) -> Io<()> {
        self.stream(STANDARD_OUTPUT).flush()?;
        self.stream(STANDARD_ERROR).write(text, false)
    }

    /// Reports the error that ends the run as the peer does. A failure to write the report must not replace that error.
    pub(crate) fn announce(&mut self, notice: &Notice) {
        self.peer_status = Some(notice.status);
        self.end_program();
        let _ =
            notice.on_output.split_inclusive(|&byte| byte == b'\n').try_for_each(|line| self.report(line));
        if self.setup.as_peer && !self.setup.reports_once {
            let _ = self.remark(&notice.on_error);
        }
    }

    /// Call this before another process runs or a file is opened, since either may read what is still buffered.
    pub(crate) fn flush_all(&mut self) -> Io<()> {
        self.streams.iter_mut().flatten().try_for_each(Stream::flush_aside)
    }

    /// Stops all buffering once the system is short of memory, because some allocations cannot fail gracefully, and
    /// ending the process would lose buffered output. `used` is roughly the memory that the run holds.
    pub(crate) fn heed_memory(&mut self, used: usize) -> Io<()> {
        // A smaller probe would make the C library give up mapping large blocks, which then grow by copying.
        const MARGIN: usize = 40 << 20;
        if used < self.next_probe {
            return Ok(());
        }
        self.next_probe = (used + used / 4).max(MARGIN / 16);
        if memory::system_has(2 * used + MARGIN) {
            return Ok(());
        }
        self.setup.unbuffered = true;
        self.streams.iter_mut().flatten().for_each(|stream| stream.unbuffered = true);
        self.flush_all()
    }

    pub(super) fn close_number(&mut self, number: usize) -> Io<()> {
        let Some(unit) = self.units.get_mut(number).and_then(Option::take) else { return Ok(()) };
        if self.stream(unit.stream).is_terminal {
            self.terminal.restore();
        }
        if unit.stream < FIRST_FILE {
            return self.stream(unit.stream).flush();
        }
        self.streams[unit.stream].take().map_or(Ok(()), Stream::close)
    }

    /// Closes each stream, even after one has failed. Returns the error that ended the run, together with any loss of output.
    pub(crate) fn close_all(&mut self, ending: Option<Diagnostic>) -> Option<Diagnostic> {
        self.terminal.restore();
        // Flush all streams before closing any: closing waits for a command, which may need the output of another.
        let flushed: Vec<_> = self.streams.iter_mut().flatten().map(Stream::flush).collect();
        let closed: Vec<_> = self.streams.drain(..).flatten().map(Stream::close).collect();
        let troubles = flushed.into_iter().chain(closed).filter_map(Result::err);
        let errors =
            self.lost_report.take().into_iter().chain(troubles).filter_map(|trouble| match trouble {
                Trouble::Halt(diagnostic) => Some(diagnostic),
                Trouble::Error(_, detail) => detail.report,
                Trouble::Fail => None,
            });
        let lost = errors.min_by_key(Diagnostic::is_quiet);
        // SPITBOL's status after an error is mostly 0, which must not hide a loss.
        let is_loss = |error: &Diagnostic| error.name() == "file" && !error.is_quiet();
        if lost.iter().chain(&ending).any(is_loss) {
            self.peer_status.take_if(|status| *status == 0);
        }
        match lost {
            Some(lost) => Some(lost.after(ending)),
            None => ending,
        }
    }
}
