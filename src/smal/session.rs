//! SMAL at a prompt. The lines typed so far are one program, and control waits at its end. So a jump may
//! lead back, and a jump to a new label passes over the lines that come before that label.

use super::program::{Options, Program};
use super::reference::resume::Memory;
use super::reference::smal::Smal;
use super::syntax::smal::is_variable;
use crate::run::Context;
use crate::run::session::{self, Pending, Reply};
use crate::text::{Encoding, Error, Source};

pub(crate) struct Session<'a, 'io> {
    options: &'a Options,
    memory: Memory<'a, 'io>,
    /// The lines from the first that has a label, and the number of their statements.
    kept: (String, usize),
    /// The lines of a statement that is not complete.
    begun: String,
    awaited: Option<String>,
}

impl<'a, 'io> Session<'a, 'io> {
    /// The limit on steps holds for each line.
    pub(crate) fn new(options: &'a Options, context: &'a mut Context<'io>) -> Self {
        let memory = Memory::new(&options.dialect, context);
        Self { options, memory, kept: Default::default(), begun: String::new(), awaited: None }
    }

    /// The definition runs the lines, but the engine's translator has the better words for their faults.
    fn check(&self, lines: &str) -> Result<(Source, Smal), Error> {
        let source = Source::new("prompt", format!("START\n{lines}FINISH"));
        match Smal::check(&source, &self.options.dialect) {
            Ok((program, _)) => Ok((source, program)),
            Err(error) => {
                let found = Program::parse(&source, self.options).err();
                Err(found.map_or(error, |found| found.first().clone()).into())
            }
        }
    }

    fn run(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let lines = format!("{}{text}", self.kept.0);
        let (source, mut program) = self.check(&lines)?;
        let from = self.awaited.as_ref().map_or(Some(self.kept.1), |label| program.label(label));
        let mut replies = Vec::new();
        if let Some(from) = from {
            self.awaited = None;
            self.awaited = program.resume(&source, &mut self.memory, from, &mut replies)?;
        }
        if program.has_labels() {
            self.kept = (lines, program.length());
        }
        Ok(replies)
    }

    fn evaluate(&mut self, expression: &str) -> Result<Vec<String>, Error> {
        let (source, program) = self.check(&format!("INTO it PUT {expression}"))?;
        Ok(program.value(&source, &mut self.memory)?.into_iter().collect())
    }
}

impl session::Session for Session<'_, '_> {
    fn enter(&mut self, line: &[u8]) -> Result<Reply, Error> {
        let line = Source::decode("prompt", line, Encoding::default())
            .map_err(|error| error.first().clone().with_hint("the prompt takes UTF-8"))?;
        let text = std::mem::take(&mut self.begun) + line.text() + "\n";
        let (code, is_complete) = without_strings(&text);
        let replies = match code.split_whitespace().collect::<Vec<_>>()[..] {
            _ if !is_complete => {
                self.begun = text;
                Ok(Vec::new())
            }
            ["START"] => Ok(Vec::new()),
            [ref labels @ .., "FINISH"] if labels.iter().all(|label| is_variable(label)) => {
                self.awaited.take_if(|awaited| labels.contains(&awaited.as_str()));
                return Ok(Reply::End);
            }
            [word] | [word, "AND", ..] if self.awaited.is_none() && (word == STRING || is_variable(word)) => {
                self.evaluate(&text)
            }
            _ => self.run(&text),
        };
        let flushed = self.memory.context.units.flush();
        Ok(Reply::Lines(replies.and_then(|replies| Ok(flushed.map(|()| replies)?))?))
    }

    fn pending(&self) -> Option<Pending> {
        self.awaited.clone().map(Pending::Label).or((!self.begun.is_empty()).then_some(Pending::Rest))
    }

    fn cancel(&mut self) {
        (self.begun, self.awaited) = (String::new(), None);
    }
}

const STRING: &str = "⟦⟧";

/// The text with its comments dropped and each string emptied, and whether a line end closes its statement.
fn without_strings(text: &str) -> (String, bool) {
    let (mut code, mut depth, mut rest) = (String::new(), 0_usize, text);
    let after = |rest: &'_ str, brackets: [&str; 2]| {
        brackets.into_iter().find(|bracket| rest.starts_with(bracket)).map(str::len)
    };
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        if let Some(bracket) = after(rest, ["[[", "⟦"]) {
            code.extend([" ", STRING, " "].into_iter().filter(|_| depth == 0));
            (depth, length) = (depth + 1, bracket);
        } else if let Some(bracket) = after(rest, ["]]", "⟧"]).filter(|_| depth > 0) {
            (depth, length) = (depth - 1, bracket);
        } else if depth == 0 && !code.ends_with(char::is_alphanumeric) && begins_comment(rest) {
            length = rest.find('\n').map_or(rest.len(), |end| end + 1);
        } else if depth == 0 {
            code.push(c);
        }
        rest = &rest[length..];
    }
    let is_complete = depth == 0 && (code.ends_with('\n') || code.trim().is_empty());
    (code, is_complete)
}

fn begins_comment(text: &str) -> bool {
    text.strip_prefix("TOO").is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
}
