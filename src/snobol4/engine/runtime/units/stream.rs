//! A buffered stream of bytes over a file, a pipe or whatever the embedding program gives.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::process::Child;

use encoding_rs::UTF_8;

use crate::run::interrupt;
use crate::text::{Diagnostic, Utf16};

const BLOCK: usize = 1 << 16;

pub(crate) enum Device<'a> {
    Reader(Box<dyn Read + 'a>),
    Writer(Box<dyn Write + 'a>),
    File(File),
    Memory(Cursor<Vec<u8>>),
    Pipe(Child),
}

impl Device<'_> {
    fn reader(&mut self) -> io::Result<&mut dyn Read> {
        match self {
            Self::Reader(reader) => Ok(reader),
            Self::File(file) => Ok(file),
            Self::Memory(memory) => Ok(memory),
            Self::Pipe(Child { stdout: Some(pipe), .. }) => Ok(pipe),
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        match self {
            Self::Writer(writer) => Ok(writer),
            Self::File(file) => Ok(file),
            Self::Pipe(Child { stdin: Some(pipe), .. }) => Ok(pipe),
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::File(file) => file.seek(to),
            Self::Memory(memory) => memory.seek(to),
            _ => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}

type Io<T> = Result<T, Diagnostic>;

pub(super) struct Stream<'a> {
    device: Device<'a>,
    name: String,
    /// What has been read and not yet taken is `input[taken..]`.
    input: Vec<u8>,
    taken: usize,
    /// No line has been read yet, so a byte-order mark may come.
    at_start: bool,
    decoder: Option<Utf16>,
    output: Vec<u8>,
    pub unbuffered: bool,
}

impl<'a> Stream<'a> {
    pub(super) fn new(device: Device<'a>, name: impl Into<String>) -> Self {
        let name = name.into();
        Self {
            device,
            name,
            input: Vec::new(),
            taken: 0,
            at_start: true,
            decoder: None,
            output: Vec::new(),
            unbuffered: false,
        }
    }

    #[inline(always)]
    pub(super) fn buffered(&self) -> &[u8] {
        &self.input[self.taken..]
    }

    #[inline(always)]
    pub(super) fn take(&mut self, count: usize) {
        self.taken += count;
    }

    /// Reads more, and says whether there was any.
    pub(super) fn fill(&mut self) -> Io<bool> {
        self.flush()?;
        self.check_text()?;
        self.input.drain(..std::mem::take(&mut self.taken));
        let kept = self.input.len();
        self.input.resize(kept + BLOCK, 0);
        let count = loop {
            match self.device.reader().and_then(|reader| reader.read(&mut self.input[kept..])) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted && interrupt::check().is_ok() => {}
                result => break result,
            }
        };
        self.input.truncate(kept + count.as_ref().map_or(0, |&count| count));
        let count = count.map_err(|error| {
            interrupt::check().err().unwrap_or_else(|| Diagnostic::read(&self.name, &error))
        })?;
        self.decode(kept, count == 0);
        if count == 0 {
            self.check_text()?;
        }
        Ok(count > 0)
    }

    fn decode(&mut self, from: usize, last: bool) {
        if let Some(decoder) = &mut self.decoder {
            decoder.decode(&self.input.split_off(from), last, &mut self.input);
        }
    }

    /// A bad byte is reported only when the program asks for more than came before it.
    fn check_text(&self) -> Io<()> {
        self.decoder.as_ref().map_or(Ok(()), |decoder| decoder.check(&self.name))
    }

    /// Before the first line: drops a byte-order mark, and decodes UTF-16 if it marks that.
    #[inline(always)]
    pub(super) fn begin_text(&mut self) -> Io<()> {
        if self.at_start { self.find_mark() } else { Ok(()) }
    }

    fn find_mark(&mut self) -> Io<()> {
        let may_be_mark = |start: &[u8]| matches!(start, [] | [0xef | 0xfe | 0xff] | [0xef, 0xbb]);
        while may_be_mark(self.buffered()) && self.fill()? {}
        self.at_start = false;
        if let Some((encoding, length)) = encoding_rs::Encoding::for_bom(self.buffered()) {
            self.taken += length;
            self.decoder = (encoding != UTF_8).then(|| Utf16::new(encoding));
            self.decode(self.taken, false);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn write(&mut self, bytes: &[u8], line_end: bool) -> Io<()> {
        if self.output.len() + bytes.len() >= BLOCK || self.unbuffered || self.taken < self.input.len() {
            return self.write_through(bytes, line_end);
        }
        self.output.extend_from_slice(bytes);
        if line_end {
            self.output.push(b'\n');
        }
        Ok(())
    }

    fn write_through(&mut self, mut bytes: &[u8], line_end: bool) -> Io<()> {
        if self.taken < self.input.len() {
            // In a file open for update, what was read ahead is given back.
            self.seek(SeekFrom::Current(0))?;
        }
        if bytes.len() >= BLOCK {
            self.flush()?;
            self.send(std::mem::take(&mut bytes))?;
        }
        self.output.extend_from_slice(bytes);
        self.output.extend(line_end.then_some(b'\n'));
        self.flush()
    }

    fn send(&mut self, bytes: &[u8]) -> Io<()> {
        let sent =
            self.device.writer().and_then(|writer| writer.write_all(bytes).and_then(|()| writer.flush()));
        sent.map_err(|error| match &*self.name {
            "standard output" => Diagnostic::write_standard_output(&error),
            name => Diagnostic::write(name, &error),
        })
    }

    pub(super) fn flush(&mut self) -> Io<()> {
        if self.output.is_empty() {
            return Ok(());
        }
        let mut output = std::mem::take(&mut self.output);
        let sent = self.send(&output);
        output.clear();
        self.output = output;
        sent
    }

    /// Gives the new position, or nothing if the stream cannot go there.
    pub(super) fn seek(&mut self, mut to: SeekFrom) -> Io<Option<u64>> {
        self.flush()?;
        if let SeekFrom::Current(offset) = &mut to {
            *offset = offset.saturating_sub(self.buffered().len() as i64);
        }
        let position = self.device.seek(to).ok();
        if position.is_some() {
            self.taken = self.input.len();
        }
        if position == Some(0) {
            (self.at_start, self.decoder) = (true, None);
        }
        Ok(position)
    }

    pub(super) fn close(mut self) -> Io<()> {
        let flushed = self.flush();
        if let Device::Pipe(mut child) = self.device {
            (child.stdin, child.stdout) = (None, None);
            child.wait().map_err(|error| Diagnostic::read(&self.name, &error))?;
        }
        flushed
    }
}
