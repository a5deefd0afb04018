//! The byte streams of the host: the standard streams, files and pipes.
//!
//! A stream is read whole when it is first needed, so the evaluator cannot hold a dialogue.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use encoding_rs::{Encoding, UTF_8};
use smal::internals::trees;
use smal::{Alphabet, Diagnostic};

use super::value::{Slice, Symbol};
use super::{Evaluated, error};

/// What a symbol is.
#[derive(Clone, Copy, PartialEq)]
pub enum Coding {
    Bytes,
    Text(Alphabet),
}

impl Coding {
    pub fn encode(self, symbols: &[Symbol]) -> Vec<u8> {
        match self {
            Self::Bytes => symbols.iter().map(|&symbol| symbol as u8).collect(),
            Self::Text(alphabet) => trees::spelling(
                &String::from_iter(symbols.iter().copied().filter_map(char::from_u32)),
                alphabet,
            )
            .into(),
        }
    }

    /// The symbols of the file `name`, up to any malformed text, and that fault.
    pub fn decode(self, bytes: &[u8], name: &str, is_binary: bool) -> (Vec<Symbol>, Option<Diagnostic>) {
        let plain = |bytes: &[u8]| (bytes.iter().copied().map(Symbol::from).collect(), None);
        match (self, Encoding::for_bom(bytes).filter(|_| !is_binary)) {
            (Self::Text(alphabet), _) => {
                let (text, fault) = trees::data(bytes, name, alphabet);
                (text.chars().map(Symbol::from).collect(), fault)
            }
            (_, Some((encoding, _))) if encoding != UTF_8 => plain(encoding.decode(bytes).0.as_bytes()),
            (_, mark) => plain(&bytes[mark.map_or(0, |(_, length)| length)..]),
        }
    }
}

enum Device<'io> {
    Reader(Box<dyn Read + 'io>),
    Writer(Box<dyn Write + 'io>),
    File(File),
    Pipe(Child),
    Closed,
}

struct Stream<'io> {
    name: String,
    device: Device<'io>,
    /// All of it, once it has been read.
    contents: Option<Slice<Symbol>>,
    /// Why its contents end before it does.
    fault: Option<Diagnostic>,
    position: usize,
    /// A byte-order mark at its start is data.
    is_binary: bool,
}

pub struct Streams<'io> {
    pub coding: Coding,
    all: Vec<Stream<'io>>,
}

impl<'io> Streams<'io> {
    pub const INPUT: usize = 0;
    pub const OUTPUT: usize = 1;
    pub const ERROR: usize = 2;

    pub fn new(
        coding: Coding,
        input: impl Read + 'io,
        output: impl Write + 'io,
        error: impl Write + 'io,
    ) -> Self {
        let mut streams = Self { coding, all: Vec::new() };
        streams.add_reader("standard input", input);
        streams.add("standard output", Device::Writer(Box::new(output)), false);
        streams.add("standard error", Device::Writer(Box::new(error)), false);
        streams
    }

    fn add(&mut self, name: &str, device: Device<'io>, is_binary: bool) -> usize {
        self.all.push(Stream {
            name: name.into(),
            device,
            contents: None,
            fault: None,
            position: 0,
            is_binary,
        });
        self.all.len() - 1
    }

    pub fn add_reader(&mut self, name: &str, reader: impl Read + 'io) -> usize {
        self.add(name, Device::Reader(Box::new(reader)), false)
    }

    /// `has` tells the modes, by their names in the book.
    pub fn open(&mut self, path: &Path, has: impl Fn(&str) -> bool) -> io::Result<usize> {
        let mut options = OpenOptions::new();
        options.read(has("reading")).write(has("writing") || has("creating")).append(has("appending"));
        options.create(has("creating")).truncate(has("truncating")).create_new(has("exclusive"));
        let file = options.open(path)?;
        if file.metadata()?.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        Ok(self.add(&path.display().to_string(), Device::File(file), has("raw")))
    }

    pub fn pipe(&mut self, command: &mut Command, has: impl Fn(&str) -> bool) -> io::Result<usize> {
        let end = |mode| if has(mode) { Stdio::piped() } else { Stdio::inherit() };
        let child = command.stdout(end("reading")).stdin(end("writing")).spawn()?;
        Ok(self.add("a pipe", Device::Pipe(child), has("raw")))
    }

    /// Does `work` on a stream. If the system refuses, the run ends with the error `file`.
    fn on<T>(&mut self, stream: usize, work: impl FnOnce(&mut Stream) -> io::Result<T>) -> Evaluated<T> {
        let Some(stream) = self.all.get_mut(stream) else { return error("file", "there is no such stream") };
        work(stream).or_else(|refusal| error("file", format!("{}: {refusal}", stream.name)))
    }

    fn contents(&mut self, stream: usize) -> Evaluated<Slice<Symbol>> {
        if let Some(contents) = self.all.get(stream).and_then(|stream| stream.contents.clone()) {
            return Ok(contents);
        }
        self.flush()?;
        let (mut bytes, coding) = (Vec::new(), self.coding);
        self.on(stream, |stream| match &mut stream.device {
            Device::Reader(reader) => reader.read_to_end(&mut bytes),
            Device::File(file) => file.rewind().and_then(|()| file.read_to_end(&mut bytes)),
            Device::Pipe(Child { stdin, stdout: Some(reader), .. }) => {
                drop(stdin.take());
                reader.read_to_end(&mut bytes)
            }
            _ => Ok(0),
        })?;
        let stream = &mut self.all[stream];
        let symbols;
        (symbols, stream.fault) = coding.decode(&bytes, &stream.name, stream.is_binary);
        Ok(stream.contents.insert(symbols.into()).clone())
    }

    pub fn unread(&mut self, stream: usize) -> Evaluated<Slice<Symbol>> {
        let contents = self.contents(stream)?;
        Ok(contents.part(self.all[stream].position.min(contents.len())..contents.len()))
    }

    pub fn check_end(&self, stream: usize) -> Evaluated<()> {
        let fault = self.all.get(stream).and_then(|stream| stream.fault.as_ref());
        fault.map_or(Ok(()), |fault| error(fault.name(), fault.message()))
    }

    pub fn skip(&mut self, stream: usize, count: usize) -> Evaluated<()> {
        let count = count.min(self.unread(stream)?.len());
        self.all[stream].position += count;
        Ok(())
    }

    pub fn send(&mut self, stream: usize, symbols: &[Symbol]) -> Evaluated<()> {
        let bytes = self.coding.encode(symbols);
        if stream == Self::ERROR {
            self.flush()?;
        }
        self.on(stream, |stream| match &mut stream.device {
            Device::Writer(writer) => writer.write_all(&bytes),
            Device::Pipe(Child { stdin: Some(writer), .. }) => writer.write_all(&bytes),
            Device::File(file) => {
                file.seek(SeekFrom::Start(stream.position as u64))?;
                file.write_all(&bytes)?;
                (stream.position, stream.contents) = (file.stream_position()? as usize, None);
                Ok(())
            }
            _ => Err(io::ErrorKind::Unsupported.into()),
        })
    }

    /// Goes `offset` from the start, from here or from the end, as `origin` is 0, 1 or 2. Gives the new position.
    pub fn seek(&mut self, stream: usize, offset: i64, origin: i64) -> Evaluated<Option<usize>> {
        let end = match self.all.get(stream).map(|stream| &stream.device) {
            Some(Device::Reader(_)) => self.contents(stream)?.len(),
            Some(Device::File(file)) => file.metadata().map_or(0, |file| file.len() as usize),
            _ => return Ok(None),
        };
        let position = &mut self.all[stream].position;
        let from = usize::try_from(origin).ok().and_then(|origin| [0, *position, end].get(origin).copied());
        let to = from.and_then(|from| usize::try_from(offset.checked_add(from as i64)?).ok());
        Ok(to.inspect(|&to| *position = to))
    }

    /// Closes a file or a pipe. The standard streams stay open.
    pub fn close(&mut self, stream: usize) -> Evaluated<()> {
        self.flush()?;
        self.on(stream, |stream| match std::mem::replace(&mut stream.device, Device::Closed) {
            Device::Pipe(mut child) => {
                drop(child.stdout.take());
                child.wait().map(drop)
            }
            Device::File(_) => Ok(()),
            standard => {
                stream.device = standard;
                Ok(())
            }
        })
    }

    pub fn flush(&mut self) -> Evaluated<()> {
        self.on(Self::OUTPUT, |stream| {
            if let Device::Writer(writer) = &mut stream.device { writer.flush() } else { Ok(()) }
        })
    }

    pub fn close_all(&mut self) -> Evaluated<()> {
        (0..self.all.len()).try_for_each(|stream| self.close(stream))
    }
}
