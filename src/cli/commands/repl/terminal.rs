//! Reads lines from a terminal, with editing and history.

use std::cell::Cell;
use std::io;
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{Behavior, CompletionType, Config, Context, Editor, Helper};

use super::keyboard::Typed;
use crate::text::Diagnostic;

const HISTORY: usize = 1000;

pub(super) struct Terminal {
    editor: Editor<Hooks, DefaultHistory>,
    history: Option<PathBuf>,
}

impl Terminal {
    pub(super) fn new(language: &str) -> Result<Self, Diagnostic> {
        let config = Config::builder().max_history_size(HISTORY).map_err(read_error)?;
        let config = config.behavior(Behavior::PreferTerm).completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).map_err(read_error)?;
        editor.set_helper(Some(Hooks::default()));
        let history = history_file(language);
        // The file is missing on first use, and the prompt works without it.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        Ok(Self { editor, history })
    }

    /// A pasted text may have several lines. A line of data has no prompt, and does not enter the history.
    pub(super) fn read(&mut self, prompt: Option<&str>) -> Result<Typed, Diagnostic> {
        let read = self.editor.readline(prompt.unwrap_or_default());
        let draft = self.editor.helper().and_then(|hooks| hooks.draft.take());
        match read {
            Ok(text) => {
                if prompt.is_some() {
                    self.remember(&text);
                }
                Ok(Typed::Line(text.into()))
            }
            Err(ReadlineError::Interrupted) => Ok(Typed::CtrlC),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                let mut hint = "set the terminal to UTF-8".to_owned();
                if let Some(draft) = draft {
                    discard_input();
                    if prompt.is_some() && !draft.is_empty() {
                        self.remember(&draft);
                        hint += "; the Up key recalls the start of the line";
                    }
                }
                let message = "the terminal sent a byte that is not UTF-8, so the line was not entered";
                Ok(Typed::Undecodable(Diagnostic::error("encoding", message).with_hint(hint)))
            }
            Err(error) => Err(read_error(error)),
        }
    }

    fn remember(&mut self, text: &str) {
        if self.editor.add_history_entry(text).is_ok_and(|is_new| is_new) {
            let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
        }
    }
}

fn read_error(error: ReadlineError) -> Diagnostic {
    Diagnostic::read("the terminal", &io::Error::other(error))
}

/// Where the XDG Base Directory Specification keeps histories.
fn history_file(language: &str) -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("smal");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join(format!("{language}.history")))
}

/// After an error the editor drops what it has read ahead. The rest of a paste would then run from the middle of a line.
fn discard_input() {
    #[cfg(unix)]
    let _ = rustix::termios::tcflush(io::stdin(), rustix::termios::QueueSelector::IFlush);
}

/// Adapts the editor through its hooks for completion and hints.
#[derive(Default)]
struct Hooks {
    /// The line being edited, which the editor does not return with an error. There is none on a terminal that is too
    /// simple for editing.
    draft: Cell<Option<String>>,
}

/// Tab is a blank in these languages, and the usual one after a label. The editor reserves the key for completion, so
/// the only completion is a tab.
impl Completer for Hooks {
    type Candidate = String;

    fn complete(&self, _: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        Ok((cursor, vec!["\t".to_owned()]))
    }
}

impl Hinter for Hooks {
    type Hint = String;

    fn hint(&self, line: &str, _: usize, _: &Context<'_>) -> Option<String> {
        self.draft.set(Some(line.to_owned()));
        None
    }
}

impl Highlighter for Hooks {}
impl Validator for Hooks {}
impl Helper for Hooks {}
