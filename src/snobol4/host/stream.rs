//! A buffered stream of lines or records over a device. The buffer holds the device's own bytes, also
//! of UTF-16, so a position is always the file's.

use std::io::{self, SeekFrom};
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16LE};

use super::{Device, Io, Trouble};
use crate::snobol4::catalog::{Detail, Fault};
use crate::text::{Class, Diagnostic, interrupt, memory};

const BLOCK: usize = 1 << 16;

/// How the lines of a stream are written.
#[derive(Clone, Copy, PartialEq)]
enum Text {
    /// No line has been read from the start, where a byte-order mark may stand.
    Unknown,
    Bytes,
    Wide(&'static Encoding),
}

/// Which part of its device a stream may go to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// From this position on, which counts as 0.
    From(u64),
    Nowhere,
}

pub(super) struct Stream<'a> {
    pub device: Device<'a>,
    pub name: String,
    /// When its reader goes away, the run ends quietly.
    pub is_standard_output: bool,
    pub is_terminal: bool,
    pub unbuffered: bool,
    pub reach: Reach,
    /// How many more bytes it takes, if not any number.
    pub room: Option<usize>,
    /// The last read found nothing more, and the stream has not been rewound since.
    pub has_ended: bool,
    /// What has been read and not yet taken is `input[taken..]`.
    input: Vec<u8>,
    taken: usize,
    /// So many bytes after `taken` are known to hold no line end.
    searched: usize,
    text: Text,
    /// The last line of UTF-16 as UTF-8, and its number.
    decoded: Vec<u8>,
    line: usize,
    output: Vec<u8>,
    /// A write that failed while the program was busy with another stream.
    unreported: Option<Trouble>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(device: Device<'a>, name: impl Into<String>) -> Self {
        let is_terminal = device.terminal().is_some();
        Self {
            device,
            name: name.into(),
            is_standard_output: false,
            is_terminal,
            unbuffered: is_terminal,
            reach: Reach::From(0),
            room: None,
            has_ended: false,
            input: Vec::new(),
            taken: 0,
            searched: 0,
            text: Text::Unknown,
            decoded: Vec::new(),
            line: 0,
            output: Vec::new(),
            unreported: None,
        }
    }

    fn trouble(&self, fault: Fault, error: &io::Error) -> Trouble {
        let report = match fault {
            Fault::Reading => Diagnostic::read(&self.name, error),
            _ if self.is_standard_output => Diagnostic::write_standard_output(error),
            _ => Diagnostic::write(&self.name, error),
        };
        match interrupt::check() {
            Err(interruption) => interruption.into(),
            Ok(()) if report.class() != Class::Call => report.into(),
            Ok(()) => Trouble::Error(fault, Box::new(Detail::reported_as(report))),
        }
    }

    /// The length of the next record, if all of it has been read: `length` bytes, or else a line with its end.
    #[inline(always)]
    pub(super) fn ready(&mut self, length: Option<usize>) -> Option<usize> {
        let bytes = &self.input[self.taken..];
        match length {
            Some(length) => Some(length).filter(|&length| length <= bytes.len()),
            None if self.text != Text::Bytes => self.ready_unless_marked(),
            None => {
                let end = memchr::memchr(b'\n', &bytes[self.searched..]).map(|end| self.searched + end + 1);
                self.searched = if end.is_some() { 0 } else { bytes.len() };
                end
            }
        }
    }

    #[inline(never)]
    fn ready_unless_marked(&mut self) -> Option<usize> {
        let bytes = &self.input[self.taken..];
        let Text::Wide(encoding) = self.text else {
            if matches!(bytes, [] | [0xef | 0xfe | 0xff] | [0xef, 0xbb]) {
                return None;
            }
            let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
            self.taken += mark;
            self.text = if encoding == UTF_8 { Text::Bytes } else { Text::Wide(encoding) };
            return self.ready(None);
        };
        let (units, line_feed) = (bytes[self.searched..].as_chunks().0, wide(encoding, b'\n'.into()));
        let end = units.iter().position(|&unit| unit == line_feed).map(|end| self.searched + 2 * end + 2);
        self.searched = if end.is_some() { 0 } else { bytes.len() & !1 };
        end
    }

    pub(super) fn buffered(&self) -> usize {
        self.input.len() - self.taken
    }

    /// Takes so many bytes that have been read.
    #[inline(always)]
    pub(super) fn take(&mut self, count: usize, is_text: bool) -> Io<&[u8]> {
        let range = self.taken..self.taken + count;
        (self.taken, self.searched) = (range.end, 0);
        match self.text {
            Text::Wide(encoding) if is_text => self.decode(encoding, range),
            _ => Ok(&self.input[range]),
        }
    }

    #[inline(never)]
    fn decode(&mut self, encoding: &'static Encoding, range: Range<usize>) -> Io<&[u8]> {
        self.line += 1;
        let Some(line) = encoding.decode_without_bom_handling_and_without_replacement(&self.input[range])
        else {
            let message = format!("{}:{}: this is not {} text", self.name, self.line, encoding.name());
            let hint = "it begins with the mark of UTF-16; if it is no text, read it with the option `B`";
            return Err(Diagnostic::error("encoding", message).with_hint(hint).into());
        };
        self.decoded = line.into_owned().into_bytes();
        Ok(&self.decoded)
    }

    /// Reads more, and says whether there was any. No record may pass `limit` bytes.
    pub(super) fn fill(&mut self, limit: usize) -> Io<bool> {
        self.flush()?;
        self.input.drain(..std::mem::take(&mut self.taken));
        let kept = self.input.len();
        self.input.shrink_to(4 * (kept + BLOCK));
        if kept > limit {
            return Err(Trouble::error(Fault::Storage, ""));
        }
        if !memory::granted(|| self.input.try_reserve(BLOCK)) {
            return Err(memory::refusal().into());
        }
        self.input.resize(kept + BLOCK, 0);
        let count = self.device.read(&mut self.input[kept..]);
        self.input.truncate(kept + count.as_ref().map_or(0, |&count| count));
        Ok(count.map_err(|error| self.trouble(Fault::Reading, &error))? > 0)
    }

    #[inline(always)]
    pub(super) fn write(&mut self, bytes: &[u8], line_end: bool) -> Io<()> {
        if self.output.len() + bytes.len() >= BLOCK || self.unbuffered || !self.input.is_empty() {
            return self.write_through(bytes, line_end);
        }
        self.output.extend_from_slice(bytes);
        if line_end {
            self.output.push(b'\n');
        }
        Ok(())
    }

    fn write_through(&mut self, mut bytes: &[u8], line_end: bool) -> Io<()> {
        if self.buffered() > 0 {
            // In a file open for update, what was read ahead is given back.
            self.seek(SeekFrom::Current(0))?;
        }
        if let (Text::Wide(encoding), true) = (self.text, line_end) {
            let line = String::from_utf8_lossy(bytes) + "\n";
            self.output.extend(line.encode_utf16().flat_map(|unit| wide(encoding, unit)));
            return self.flush();
        }
        if bytes.len() >= BLOCK {
            self.flush()?;
            let sent = self.spend(bytes.len()).and_then(|()| self.device.write(std::mem::take(&mut bytes)));
            sent.map_err(|error| self.trouble(Fault::Output, &error))?;
        }
        self.output.extend_from_slice(bytes);
        self.output.extend(line_end.then_some(b'\n'));
        self.flush()
    }

    fn spend(&mut self, count: usize) -> io::Result<()> {
        let left = self.room.map(|room| room.checked_sub(count).ok_or(io::ErrorKind::FileTooLarge));
        self.room = left.transpose()?;
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Io<()> {
        let sent = if self.output.is_empty() {
            Ok(())
        } else {
            self.spend(self.output.len()).and_then(|()| self.device.write(&self.output))
        };
        self.output.clear();
        self.unreported.take().map_or(Ok(()), Err)?;
        sent.map_err(|error| self.trouble(Fault::Output, &error))
    }

    /// Flushes for the sake of something else. An error waits for the next use of this stream, or for its end.
    pub(super) fn flush_aside(&mut self) -> Io<()> {
        match self.flush() {
            Err(error @ Trouble::Error(..)) if !self.is_standard_output => self.unreported = Some(error),
            other => return other,
        }
        Ok(())
    }

    /// Gives the new position, or nothing if the stream cannot go there.
    pub(super) fn seek(&mut self, to: SeekFrom) -> Io<Option<u64>> {
        self.flush()?;
        let (Reach::From(origin), Ok(ahead)) = (self.reach, self.device.seek(SeekFrom::Current(0))) else {
            return Ok(None);
        };
        let position = match to {
            SeekFrom::Start(offset) => origin.checked_add(offset),
            SeekFrom::Current(offset) => {
                ahead.saturating_sub(self.buffered() as u64).checked_add_signed(offset)
            }
            SeekFrom::End(_) => self.device.seek(to).ok(),
        };
        let position = position.filter(|&position| position >= origin);
        let text = match position {
            Some(position) if position == origin => Text::Unknown,
            _ if self.text == Text::Unknown && position.is_some() => self.text_by_mark(origin),
            _ => self.text,
        };
        let Some(position) = position.and_then(|position| self.device.seek(SeekFrom::Start(position)).ok())
        else {
            self.device.seek(SeekFrom::Start(ahead)).map_err(|error| self.trouble(Fault::Reading, &error))?;
            return Ok(None);
        };
        (self.taken, self.searched, self.text) = (self.input.len(), 0, text);
        self.has_ended = false;
        self.line *= usize::from(position > origin);
        Ok(Some(position - origin))
    }

    /// Looks at the start of the file. One that cannot be read has no mark that matters.
    fn text_by_mark(&mut self, origin: u64) -> Text {
        let mut mark = [0; 2];
        let read = self.device.seek(SeekFrom::Start(origin)).and_then(|_| self.device.read(&mut mark));
        read.ok().and(Encoding::for_bom(&mark)).map_or(Text::Bytes, |(encoding, _)| Text::Wide(encoding))
    }

    /// Goes to the start of the line before the position, and says whether the stream can.
    pub(super) fn back_a_line(&mut self) -> Io<bool> {
        let Some(position) = self.seek(SeekFrom::Current(0))? else { return Ok(false) };
        let line_feed =
            if let Text::Wide(encoding) = self.text { &wide(encoding, b'\n'.into())[..] } else { b"\n" };
        let (width, mut block) = (line_feed.len(), [0; 1024]);
        // The end of that line is passed over.
        let mut end = position.saturating_sub(width as u64);
        while end > 0 {
            let start = end.saturating_sub(block.len() as u64);
            self.seek(SeekFrom::Start(start))?;
            let count = self.device.read(&mut block[..(end - start) as usize]);
            let count = count.map_err(|error| self.trouble(Fault::Reading, &error))?;
            if let Some(index) = block[..count].chunks_exact(width).rposition(|unit| unit == line_feed) {
                end = start + ((index + 1) * width) as u64;
                break;
            }
            end = start;
        }
        Ok(self.seek(SeekFrom::Start(end))?.is_some())
    }

    pub(super) fn close(mut self) -> Io<()> {
        let flushed = self.flush();
        let closed = std::mem::replace(&mut self.device, Device::Memory(io::Cursor::default())).close();
        flushed.and(closed.map_err(|error| self.trouble(Fault::Output, &error)))
    }
}

/// A code unit of UTF-16, as bytes.
fn wide(encoding: &'static Encoding, unit: u16) -> [u8; 2] {
    if encoding == UTF_16LE { unit.to_le_bytes() } else { unit.to_be_bytes() }
}
