//! Reads the argument of `CODE`.

use std::sync::Arc;

use super::control::{Control, NO_BLOCKS, controls};
use super::{Modes, note_label};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::source::{self, Problem};
use crate::snobol4::syntax::lines::{Item, Lines};
use crate::snobol4::syntax::{Block, Origin, Parsed, Parser, Statement, SyntaxError};

struct Reader<'a, 'n> {
    parser: &'a mut Parser<'n>,
    modes: &'a mut Modes,
    /// The origin of the statement that calls `CODE`.
    caller: &'a Origin,
    block: Block,
    ended: bool,
}

/// The block has no `END` statement. `modes` is updated even if the text is rejected.
pub(crate) fn read_code(
    parser: &mut Parser,
    bytes: &[u8],
    modes: &mut Modes,
    caller: &Origin,
) -> Parsed<Block> {
    let counts_end = parser.dialect.has(Switch::CountsLabels);
    modes.line += 1;
    let lines = Lines::of_code(bytes, &parser.dialect);
    let mut reader = Reader { parser, modes, caller, block: Block::default(), ended: false };
    reader.text(bytes, lines, 0)?;
    reader.modes.number += usize::from(counts_end);
    Ok(reader.block)
}

impl Reader<'_, '_> {
    /// `depth` counts the files that are being included.
    fn text(&mut self, bytes: &[u8], mut lines: Lines, depth: usize) -> Parsed<()> {
        let mut counted = 0;
        while !self.ended
            && let Some(item) = lines.next(&self.parser.dialect)
        {
            if depth > 0 {
                self.modes.line += memchr::memchr_iter(b'\n', &bytes[counted..lines.statement_start]).count();
                counted = lines.statement_start;
            }
            match item {
                Item::Control(line) => {
                    for control in controls(bytes, line, Default::default(), self.parser.dialect) {
                        control.and_then(|(control, _)| self.obey(control, depth))?;
                    }
                }
                Item::Statement(text) => {
                    let counts_rejected = self.parser.dialect.has(Switch::StrictCode);
                    let parsed = text.and_then(|text| self.parser.statement(&text));
                    let (label, statement) =
                        parsed.inspect_err(|_| self.modes.number += usize::from(counts_rejected))?;
                    let Parser { names, dialect, .. } = &mut *self.parser;
                    note_label(label, names, dialect);
                    self.ended = label.is_some_and(|label| names.is_own(label, "END"));
                    if !self.ended {
                        self.modes.number += 1;
                        let statement = self.modes.apply(statement, label.is_some(), dialect);
                        let (number, origin) = (self.modes.number, self.origin());
                        self.block.add(label, Statement { number, origin, ..statement });
                    }
                }
            }
        }
        Ok(())
    }

    fn origin(&self) -> Origin {
        let origin = Origin { is_compiled: true, ..self.caller.clone() };
        if self.parser.dialect.has(Switch::SpitbolLines) {
            Origin { line: self.modes.line, file_name: self.modes.file_name.clone(), ..origin }
        } else {
            origin
        }
    }

    /// Controls that affect only the start of the run or the listing are ignored, since both are past.
    fn obey(&mut self, control: Control, depth: usize) -> Parsed<()> {
        match control {
            Control::Line(line, name) => {
                self.modes.line = line;
                if let Some(name) = name {
                    self.modes.file_name = String::from_utf8_lossy(name).into();
                }
            }
            Control::Include(name) => self.include(name, depth)?,
            Control::Blocks => return Err(SyntaxError::new(NO_BLOCKS, 0..0)),
            _ => self.modes.obey(control, &mut self.parser.dialect),
        }
        Ok(())
    }

    fn include(&mut self, name: &[u8], depth: usize) -> Parsed<()> {
        if !self.modes.is_new_include(name) {
            return Ok(());
        }
        let name = String::from_utf8_lossy(name);
        let file = self.modes.read_include(&name, None, depth).map_err(|error| {
            let rejection = source::rejection(Problem::MissingInclude, &self.parser.dialect);
            SyntaxError::new(error.message(), 0..0).rejected_as(rejection)
        })?;
        let outer = std::mem::replace(&mut self.modes.file_name, Arc::clone(&file.name));
        self.modes.line = 1;
        let read = self.text(&file.bytes, Lines::new(&file.bytes, file.code_page), depth + 1);
        self.modes.file_name = outer;
        read
    }
}
