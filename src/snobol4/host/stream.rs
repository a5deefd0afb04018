//! A buffered stream of lines or records over a device.

use std::io::{self, SeekFrom};

use super::{Device, Io, Trouble};
use crate::snobol4::catalog::{Detail, Fault};
use crate::text::{BlockReader, Class, Diagnostic, Form, interrupt, memory};

const BLOCK: usize = 1 << 16;

/// The part of its device in which a stream may seek.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// From this position on, which counts as 0.
    From(u64),
    Nowhere,
}

pub(super) struct Stream<'a> {
    pub device: Device<'a>,
    pub name: String,
    /// If this stream is a pipe that its reader closes, the run ends without a message.
    pub is_standard_output: bool,
    pub is_terminal: bool,
    pub unbuffered: bool,
    pub reach: Reach,
    /// How many more bytes may be written, if that is limited.
    pub room: Option<usize>,
    /// The last read found nothing more, and the stream has not been rewound since.
    pub has_ended: bool,
    input: BlockReader,
    /// The last line of UTF-16 as UTF-8, and its number.
    decoded: String,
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
            input: BlockReader::new(BLOCK),
            decoded: String::new(),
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
        match length {
            Some(length) => Some(length).filter(|&length| length <= self.buffered()),
            None => self.input.line_length(),
        }
    }

    pub(super) fn buffered(&self) -> usize {
        self.input.buffered().len()
    }

    /// Takes `count` of the bytes that have been read. If they are text in UTF-16, they are decoded.
    #[inline(always)]
    pub(super) fn take(&mut self, count: usize, is_text: bool) -> Io<&[u8]> {
        match self.input.form() {
            Form::Encoded(_) if is_text => self.take_decoded(count),
            _ => Ok(self.input.take(count)),
        }
    }

    #[inline(never)]
    fn take_decoded(&mut self, count: usize) -> Io<&[u8]> {
        (self.line, self.decoded) = (self.line + 1, String::new());
        let decoded = self.input.take_decoded(count, true, &mut self.decoded);
        decoded.map_err(|malformed| malformed.in_line(&self.name, self.line))?;
        Ok(self.decoded.as_bytes())
    }

    /// Reads more, and returns false at the end of the device. A record may not be longer than `limit` bytes.
    pub(super) fn fill(&mut self, limit: usize) -> Io<bool> {
        self.flush()?;
        if self.buffered() > limit {
            return Err(Trouble::error(Fault::Storage, ""));
        }
        if !self.input.reserve() {
            return Err(memory::refusal().into());
        }
        self.input.fill(|block| self.device.read(block)).map_err(|error| self.trouble(Fault::Reading, &error))
    }

    #[inline(always)]
    pub(super) fn write(&mut self, bytes: &[u8], line_end: bool) -> Io<()> {
        if self.output.len() + bytes.len() >= BLOCK || self.unbuffered || self.input.is_in_use() {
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
            // In a file open for update, seek back over the bytes that were read ahead.
            self.seek(SeekFrom::Current(0))?;
        }
        if line_end && let Some(line) = self.input.form().to_utf16(bytes) {
            self.output.extend(line.iter().chain(self.input.form().line_feed()));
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

    /// Flushes on behalf of an operation on another stream. An error is kept until this stream is used or closed.
    pub(super) fn flush_aside(&mut self) -> Io<()> {
        match self.flush() {
            Err(error @ Trouble::Error(..)) if !self.is_standard_output => self.unreported = Some(error),
            other => return other,
        }
        Ok(())
    }

    /// Returns the new position, or `None` if the stream cannot seek there.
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
        let form = match position {
            Some(position) if position == origin => Form::Unknown,
            _ if self.input.form() == Form::Unknown && position.is_some() => self.form_by_mark(origin),
            _ => self.input.form(),
        };
        let Some(position) = position.and_then(|position| self.device.seek(SeekFrom::Start(position)).ok())
        else {
            self.device.seek(SeekFrom::Start(ahead)).map_err(|error| self.trouble(Fault::Reading, &error))?;
            return Ok(None);
        };
        self.input.restart(form);
        self.has_ended = false;
        self.line *= usize::from(position > origin);
        Ok(Some(position - origin))
    }

    /// Reads the byte-order mark at the start of the file. A file that cannot be read counts as having none.
    fn form_by_mark(&mut self, origin: u64) -> Form {
        let mut mark = [0; 2];
        let read = self.device.seek(SeekFrom::Start(origin)).and_then(|_| self.device.read(&mut mark));
        read.map_or(Form::Bytes, |_| Form::by_mark(&mark).0)
    }

    /// Seeks to the start of the previous line. Returns false if the stream cannot seek.
    pub(super) fn back_a_line(&mut self) -> Io<bool> {
        let Some(position) = self.seek(SeekFrom::Current(0))? else { return Ok(false) };
        let line_feed = self.input.form().line_feed();
        let (width, mut block) = (line_feed.len(), [0; 1024]);
        // Skip the previous line's own line feed.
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
