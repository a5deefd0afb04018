//! The lines typed at a prompt, kept as one growing text so that diagnostics can quote them.

use super::diagnostic;
use crate::run::Engine;
use crate::snobol4::syntax::lines::{Item, Lines};
use crate::snobol4::syntax::margin::Margin;
use crate::snobol4::syntax::{Block, Dialect, File, Names, Origin, Parser, Statement, SyntaxError};
use crate::text::{Diagnostic, Place};

const NAME: &str = "prompt";

pub(crate) struct Transcript {
    text: Vec<u8>,
    /// For each line with its continuations: where it starts in `text`, and its number.
    entries: Vec<(usize, usize)>,
    margin: Margin,
    lines: usize,
    statements: usize,
}

impl Transcript {
    pub(crate) fn new() -> Self {
        Self { text: Vec::new(), entries: Vec::new(), margin: Margin::new([]), lines: 0, statements: 0 }
    }

    /// The place refers to a copy of one entry, so that the cost of an error does not grow with the transcript.
    pub(crate) fn place(&self, origin: &Origin) -> Place {
        let next = self.entries.partition_point(|&(start, _)| start <= origin.span.start);
        let (start, number) = self.entries[next - 1];
        let end = self.entries.get(next).map_or(self.text.len(), |&(start, _)| start);
        File::excerpt(NAME, &self.text[start..end], number)
            .place(origin.span.start - start..origin.span.end - start)
    }

    /// The statements of a line and its continuations, or nothing if it is `END`.
    pub(crate) fn read(
        &mut self,
        line: &[u8],
        names: &mut Names,
        dialect: Dialect,
    ) -> Result<Option<Block>, Diagnostic> {
        let (start, number, typed) = (self.text.len(), self.lines + 1, self.margin.indent(line));
        self.entries.push((start, number));
        self.text.extend(typed.iter().chain(b"\n"));
        self.lines += line.split(|&byte| byte == b'\n').count();
        let mut parser = Parser { names, dialect, engine: Engine::Reference };
        let (mut items, mut block) = (Lines::new(&typed, Default::default()), Block::default());
        while let Some(item) = items.next(&dialect) {
            let read = match item {
                Item::Control(span) => Err(SyntaxError::new("the prompt takes no control line", span)),
                Item::Statement(text) => text.and_then(|text| Ok((parser.statement(&text)?, text.span()))),
            };
            let ((label, statement), span) =
                read.map_err(|error| diagnostic(&File::excerpt(NAME, &self.text[start..], number), *error))?;
            if label.is_some_and(|label| parser.names.is_own(label, "END")) {
                return Ok(Some(block).filter(|block| !block.statements.is_empty()));
            }
            self.statements += 1;
            let span = start + span.start..start + span.end;
            let origin = Origin { span, file_name: NAME.into(), line: number, ..Origin::default() };
            block.add(label, Statement { number: self.statements, origin, ..statement });
        }
        Ok(Some(block))
    }
}
