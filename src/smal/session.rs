//! SMAL at a prompt. The lines typed so far are one program, and control waits at its end. So a jump may
//! lead back, and a jump to a new label passes over the lines that come before that label.

use super::program::{Options, Program};
use super::reference::resume::Growing;
use super::reference::smal::Smal;
use super::syntax::smal::is_variable;
use crate::run::Context;
use crate::run::session::{self, Pending, Reply};
use crate::text::{Encoding, Error, Source};

pub(crate) struct Session<'a, 'io> {
    options: &'a Options,
    program: Growing<'a, 'io>,
    draft: Draft,
    /// How many lines have been typed.
    lines: usize,
}

impl<'a, 'io> Session<'a, 'io> {
    /// The limit on steps holds for each line.
    pub(crate) fn new(options: &'a Options, context: &'a mut Context<'io>) -> Self {
        Self { options, program: Growing::new(&options.dialect, context), draft: Draft::default(), lines: 0 }
    }

    /// Reads `text`, which ends with the latest line, as a program of its own.
    fn check(&self, text: &str) -> Result<(Smal, Source), Error> {
        let line_of_start = self.lines - text.matches('\n').count();
        let source = Source::excerpt("prompt", format!("START\n{text}FINISH"), line_of_start);
        match Smal::check(&source, &self.options.dialect) {
            Ok((program, _)) => Ok((program, source)),
            Err(error) => {
                // The definition runs the lines, but the engine's translator has better messages.
                let found = Program::parse(&source, self.options).err();
                Err(found.map_or(error, |found| found.first().clone()).into())
            }
        }
    }

    fn run(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let (line, source) = self.check(text)?;
        Ok(self.program.enter(line, &source)?)
    }

    fn evaluate(&mut self, expression: &str) -> Result<Vec<String>, Error> {
        let (line, source) = self.check(&format!("INTO it PUT {expression}"))?;
        Ok(self.program.value(&line, &source)?.into_iter().collect())
    }
}

impl session::Session for Session<'_, '_> {
    fn enter(&mut self, line: &[u8]) -> Result<Reply, Error> {
        self.lines += 1;
        let source = Source::decode("prompt", line, Encoding::default())
            .map_err(|error| error.first().clone().with_hint("the prompt takes UTF-8"))?;
        // A source drops a first line that begins with `#!`, but in a string that is data.
        let is_data = self.draft.depth > 0 && line.starts_with(b"#!");
        let line = if is_data { String::from_utf8_lossy(line) } else { source.text().into() } + "\n";
        self.lines += line.matches('\n').count() - 1;
        self.draft.push(&line);
        if !self.draft.is_complete() {
            return Ok(Reply::Lines(Vec::new()));
        }
        let (Draft { text, code, .. }, awaited) =
            (std::mem::take(&mut self.draft), &mut self.program.awaited);
        let replies = match code.split_whitespace().collect::<Vec<_>>()[..] {
            ["START"] => Ok(Vec::new()),
            [ref labels @ .., "FINISH"] if labels.iter().all(|label| is_variable(label)) => {
                awaited.take_if(|awaited| labels.contains(&awaited.as_str()));
                return Ok(Reply::End);
            }
            [word] | [word, "AND", ..] if awaited.is_none() && (word == STRING || is_variable(word)) => {
                self.evaluate(&text)
            }
            _ => self.run(&text),
        };
        let flushed = self.program.flush();
        Ok(Reply::Lines(replies.and_then(|replies| Ok(flushed.map(|()| replies)?))?))
    }

    fn pending(&self) -> Option<Pending> {
        let rest = (!self.draft.text.is_empty()).then_some(Pending::Rest);
        self.program.awaited.clone().map(Pending::Label).or(rest)
    }

    fn cancel(&mut self) {
        (self.draft, self.program.awaited) = (Draft::default(), None);
    }
}

const STRING: &str = "⟦⟧";

/// The lines of a statement that is being typed.
#[derive(Default)]
struct Draft {
    text: String,
    /// The text with its comments dropped and each string emptied.
    code: String,
    /// How many string brackets are open.
    depth: usize,
}

impl Draft {
    /// Adds a line, with its line feed.
    fn push(&mut self, line: &str) {
        let (Self { text, code, depth }, mut rest) = (self, line);
        text.push_str(line);
        let after = |rest: &'_ str, brackets: [&str; 2]| {
            brackets.into_iter().find(|bracket| rest.starts_with(bracket)).map(str::len)
        };
        while let Some(c) = rest.chars().next() {
            let mut length = c.len_utf8();
            if let Some(bracket) = after(rest, ["[[", "⟦"]) {
                code.extend([" ", STRING, " "].into_iter().filter(|_| *depth == 0));
                (*depth, length) = (*depth + 1, bracket);
            } else if let Some(bracket) = after(rest, ["]]", "⟧"]).filter(|_| *depth > 0) {
                (*depth, length) = (*depth - 1, bracket);
            } else if *depth == 0 && !code.ends_with(char::is_alphanumeric) && begins_comment(rest) {
                length = rest.find('\n').map_or(rest.len(), |end| end + 1);
            } else if *depth == 0 {
                code.push(c);
            }
            rest = &rest[length..];
        }
    }

    /// Whether a line end has closed the statement. A comment takes its line end with it.
    fn is_complete(&self) -> bool {
        self.depth == 0 && (self.code.ends_with('\n') || self.code.trim_start().is_empty())
    }
}

fn begins_comment(text: &str) -> bool {
    text.strip_prefix("TOO").is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
}
