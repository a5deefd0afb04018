//! The lines of traces and dumps (`snobol4.trace.line`, `snobol4.trace.dump`), and those of `--trace`.

use super::trace::Event;
use super::value::{Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Keyword, Return};
use crate::snobol4::report;

/// Writes the dump at the end of a run, if `&DUMP` asks for one.
pub fn after_program(state: &mut State) -> Result<()> {
    if state.keyword(Keyword::Dump) == 0 {
        return Ok(());
    }
    state.print(b"Dump of variables at termination\n\n")?;
    state.write_dump()
}

impl State<'_> {
    // ANCHOR: line
    pub fn write_line(&mut self, event: Event, place: &Place, tag: &Value) -> Result<()> {
        let name = match place {
            Place::Variable(name) => self.names.text(*name).to_vec(),
            Place::Keyword(keyword) => format!("&{}", keyword.name()).into(),
            _ => self.image(tag),
        };
        let equation = [&name, &b" = "[..], &self.quoted(&self.contents(place))].concat();
        let level = self.keyword(Keyword::FncLevel) - i64::from(event == Event::Return);
        let level = format!("level {level} ").into_bytes();
        let what = match (event, self.calls.last(), self.keywords.return_type) {
            (Event::Label, ..) => [b"transfer to ", &name[..]].concat(),
            (Event::Call, Some(call), _) => {
                let arguments =
                    call.definition.parameters.iter().map(|&name| self.quoted(&self.variable(name)));
                [&level, &b"call of "[..], &name, b"(", &Vec::from_iter(arguments).join(&b','), b")"].concat()
            }
            (Event::Return, _, Some(Return::Failure)) => [&level, &b"FRETURN of "[..], &name].concat(),
            (Event::Return, _, Some(kind)) => [&level, kind.label().as_bytes(), b" of ", &equation].concat(),
            _ => equation,
        };
        let time = format!(", time = {}.\n", self.host.milliseconds() as u64);
        self.print(&[&self.location(), &what, time.as_bytes()].concat())
    }

    fn location(&self) -> Vec<u8> {
        let statement = self.current.statement();
        format!("{}:{} stmt {}: ", statement.origin.file_name, statement.origin.line, statement.number).into()
    }
    // ANCHOR_END: line

    // ANCHOR: dump
    pub fn write_dump(&mut self) -> Result<()> {
        self.print(b"Natural variables\n\n")?;
        self.write_variables(self.variable_list())?;
        self.print(b"\nUnprotected keywords\n\n")?;
        Keyword::dumped(&self.source.dialect).into_iter().try_for_each(|keyword| {
            let value = self.quoted(&self.keyword_value(keyword));
            self.print(&[b"&", keyword.name().as_bytes(), b" = ", &value, b"\n"].concat())
        })
    }

    pub fn write_variables(&mut self, variables: Vec<(Vec<u8>, Value)>) -> Result<()> {
        variables.into_iter().try_for_each(|(name, value)| {
            let is_frozen = matches!(&value, Value::Table(table) if table.borrow().frozen);
            let end: &[u8] = if is_frozen { b" - FROZEN\n" } else { b"\n" };
            self.print(&[&name[..], b" = ", &self.quoted(&value), end].concat())
        })
    }
    // ANCHOR_END: dump

    pub fn variable_list(&self) -> Vec<(Vec<u8>, Value)> {
        self.named_variables().into_iter().map(|(name, value)| (name.to_vec(), value.clone())).collect()
    }

    /// Writes a part of a trace or a dump.
    pub fn print(&mut self, text: &[u8]) -> Result<()> {
        let written = self.host.report(text);
        self.hosted(written)
    }

    /// Writes a line of `--trace`, if that flag is given.
    fn show(&mut self, line: impl FnOnce(&Self) -> Vec<u8>) -> Result<()> {
        let written = if self.host.setup.trace { self.host.remark(&line(self)) } else { Ok(()) };
        self.hosted(written)
    }

    pub fn show_statement(&mut self) -> Result<()> {
        self.show(|this| {
            let origin = &this.current.statement().origin;
            let text = match origin.is_compiled {
                true => b"(made by CODE)",
                false => &this.source.listing.files[origin.file].bytes[origin.span.clone()],
            };
            [&this.location(), text, b"\n"].concat()
        })
    }

    pub fn show_outcome(&mut self, succeeded: bool) -> Result<()> {
        self.show(|this| report::outcome(this.current.statement().number, succeeded).into())
    }

    pub fn show_assignment(&mut self, place: &Place) -> Result<()> {
        let Place::Variable(name) = *place else { return Ok(()) };
        self.show(|this| {
            [b"    ", this.names.text(name), b" = ", &this.quoted(&this.variable(name)), b"\n"].concat()
        })
    }
}
