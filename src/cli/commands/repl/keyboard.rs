//! Where the lines of a session come from: a terminal, with editing and history, or a pipe. The program's
//! own input comes from there too.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read};

use super::pipe::Pipe;
use super::terminal::Terminal;
use crate::text::Diagnostic;
use crate::text::interrupt::{self, Cause};

pub(super) enum Typed {
    Line(Vec<u8>),
    /// The editor has refused a line. The terminal can still be read.
    Undecodable(Diagnostic),
    CtrlC,
    End,
}

enum Device {
    Terminal(Box<Terminal>),
    Pipe(Box<Pipe>),
}

pub(super) struct Keyboard {
    device: Device,
    /// Lines that came together, in one block or one paste.
    ahead: VecDeque<Vec<u8>>,
}

impl Keyboard {
    pub(super) fn new(language: &str) -> Result<Self, Diagnostic> {
        let device = if io::stdin().is_terminal() {
            Device::Terminal(Box::new(Terminal::new(language)?))
        } else {
            Device::Pipe(Box::new(Pipe::new()))
        };
        Ok(Self { device, ahead: VecDeque::new() })
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self.device, Device::Terminal(_))
    }

    /// Whether someone is typing line by line, and not pasting.
    pub(super) fn is_typing(&self) -> bool {
        self.is_terminal() && self.ahead.is_empty()
    }

    /// A line of data has no prompt, and is not remembered.
    pub(super) fn read(&mut self, prompt: Option<&str>) -> Result<Typed, Diagnostic> {
        match &mut self.device {
            _ if !self.ahead.is_empty() => {}
            Device::Pipe(pipe) => self.ahead.extend(pipe.lines()?),
            Device::Terminal(terminal) => match terminal.read(prompt)? {
                Typed::Line(text) => self.ahead.extend(text.split(|&byte| byte == b'\n').map(Vec::from)),
                other => return Ok(other),
            },
        }
        Ok(self.ahead.pop_front().map_or(Typed::End, Typed::Line))
    }

    /// The next line, if it has come already and continues a SNOBOL4 statement.
    pub(super) fn continuation(&mut self) -> Option<Vec<u8>> {
        // A statement and its continuation may fall into different blocks.
        if let Device::Pipe(pipe) = &mut self.device
            && self.ahead.is_empty()
        {
            self.ahead.extend(pipe.lines_sent());
        }
        self.ahead.pop_front_if(|line| matches!(line[..], [b'+' | b'.', b' ' | b'\t', ..]))
    }

    pub(super) fn drop_lines_ahead(&mut self) {
        self.ahead.clear();
    }
}

/// The program's standard input. It takes one line at a time, and leaves the rest to the session.
pub(super) struct Data<'a> {
    keyboard: &'a RefCell<Keyboard>,
    line: VecDeque<u8>,
}

impl<'a> Data<'a> {
    pub(super) fn new(keyboard: &'a RefCell<Keyboard>) -> Self {
        Self { keyboard, line: VecDeque::new() }
    }
}

impl Read for Data<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.is_empty() {
            match self.keyboard.borrow_mut().read(None) {
                Ok(Typed::Line(line)) => self.line.extend(line.into_iter().chain([b'\n'])),
                Ok(Typed::End) => {}
                Ok(Typed::Undecodable(error)) | Err(error) if !interrupt::is_requested() => {
                    return Err(io::Error::other(error.message().to_owned()));
                }
                // The editor takes Ctrl-C as a key, so no signal has come.
                Ok(Typed::CtrlC | Typed::Undecodable(_)) | Err(_) => {
                    interrupt::request(Cause::Signal);
                    return Err(io::ErrorKind::Interrupted.into());
                }
            }
        }
        self.line.read(buffer)
    }
}
