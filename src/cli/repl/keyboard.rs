//! Where the lines of a session come from: a terminal, with editing and history, or a pipe. The program's
//! own input comes from there too.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, IsTerminal, Read, StdinLock};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use crate::cli::blocks::{Blocks, without_end};
use crate::text::interrupt::{self, Cause};
use crate::text::{Diagnostic, MAX_SOURCE_BYTES};

const HISTORY: usize = 1000;

pub(super) enum Typed {
    Line(Vec<u8>),
    CtrlC,
    End,
}

enum Device {
    Terminal { editor: Box<DefaultEditor>, history: Option<PathBuf> },
    Pipe(Blocks<StdinLock<'static>>),
}

pub(super) struct Keyboard {
    device: Device,
    /// Lines that came together, in one block or one paste.
    ahead: VecDeque<Vec<u8>>,
}

fn terminal_error(error: ReadlineError) -> Diagnostic {
    Diagnostic::read("the terminal", &io::Error::other(error))
}

/// Where the XDG Base Directory Specification keeps histories.
fn history_file(language: &str) -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("smal");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join(format!("{language}.history")))
}

impl Keyboard {
    pub(super) fn new(language: &str) -> Result<Self, Diagnostic> {
        let device = if io::stdin().is_terminal() {
            let config = Config::builder().max_history_size(HISTORY).map_err(terminal_error)?;
            let config = config.behavior(Behavior::PreferTerm).build();
            let mut editor = Box::new(DefaultEditor::with_config(config).map_err(terminal_error)?);
            let history = history_file(language);
            // There is none the first time, and a session is no worse for one that cannot be read.
            let _ = history.as_ref().map(|path| editor.load_history(path));
            Device::Terminal { editor, history }
        } else {
            Device::Pipe(Blocks::new(io::stdin().lock(), "standard input", MAX_SOURCE_BYTES))
        };
        Ok(Self { device, ahead: VecDeque::new() })
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self.device, Device::Terminal { .. })
    }

    /// Whether someone is typing line by line, and not pasting.
    pub(super) fn is_typing(&self) -> bool {
        self.is_terminal() && self.ahead.is_empty()
    }

    /// A line of data has no prompt, and is not remembered.
    pub(super) fn read(&mut self, prompt: Option<&str>) -> Result<Typed, Diagnostic> {
        match &mut self.device {
            _ if !self.ahead.is_empty() => {}
            Device::Pipe(blocks) => {
                let block = blocks.next()?;
                // As in a program's file, a lone CR ends lines only where no LF does, and a final Ctrl-Z is dropped.
                let text = block.strip_suffix(b"\x1a\n").unwrap_or(block);
                if without_end(text).contains(&b'\n') {
                    self.ahead.extend(
                        text.split_inclusive(|&byte| byte == b'\n').map(|line| without_end(line).to_vec()),
                    );
                } else if !block.is_empty() {
                    self.ahead.extend(without_end(text).split(|&byte| byte == b'\r').map(Vec::from));
                }
            }
            Device::Terminal { editor, history } => match editor.readline(prompt.unwrap_or_default()) {
                Ok(text) => {
                    if prompt.is_some() && editor.add_history_entry(&text).is_ok_and(|is_new| is_new) {
                        let _ = history.as_ref().map(|path| editor.append_history(path));
                    }
                    self.ahead.extend(text.split('\n').map(Vec::from));
                }
                Err(ReadlineError::Interrupted) => return Ok(Typed::CtrlC),
                Err(ReadlineError::Eof) => {}
                Err(error) => return Err(terminal_error(error)),
            },
        }
        Ok(self.ahead.pop_front().map_or(Typed::End, Typed::Line))
    }

    /// The next line, if it has come already and continues a SNOBOL4 statement.
    pub(super) fn continuation(&mut self) -> Option<Vec<u8>> {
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
                Err(error) if !interrupt::is_requested() => {
                    return Err(io::Error::other(error.message().to_owned()));
                }
                // The editor takes Ctrl-C as a key, so no signal has come.
                Ok(Typed::CtrlC) | Err(_) => {
                    interrupt::request(Cause::Signal);
                    return Err(io::ErrorKind::Interrupted.into());
                }
            }
        }
        self.line.read(buffer)
    }
}
