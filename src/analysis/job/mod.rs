//! The jobs `parse`, `generate` and `translate` on each kind of file. The command line, the conformance runner
//! and the fuzz targets all come through here.

mod generate;
mod parse;
mod translate;

use std::io::{Read, Write};

pub use crate::analysis::base::budget::DEFAULT_STEPS;
pub use crate::analysis::tree::draw::Format;
pub use generate::{Generate, generate};
pub use parse::{Method, Parse, Show, parse};
pub use translate::{Translate, translate};

use crate::analysis::base::input::Input;
use crate::analysis::base::trace::Trace;
use crate::analysis::methods::irons::Irons;
use crate::analysis::methods::table::Table;
use crate::analysis::notation::bnf::{self, Bnf};
use crate::analysis::rules::RuleFile;
use crate::run::Limits;
use crate::text::{Diagnostic, Encoding, Error, Findings, Source, read_bytes, read_data};

/// The kinds of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bnf,
    Table,
    Irons,
    Rules,
}

impl Kind {
    /// Each with its extension.
    pub const NAMES: &[(&str, Self)] =
        &[("bnf", Self::Bnf), ("table", Self::Table), ("irons", Self::Irons), ("rules", Self::Rules)];
}

/// Finds a name in one of the lists `NAMES`.
pub fn named<T: Copy>(names: &[(&str, T)], name: &str) -> Option<T> {
    names.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, value)| value)
}

/// A text to analyse.
pub struct Text {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Text {
    /// Reads a file. Under a rule file it is raw bytes; otherwise it is decoded, and loses its last line end.
    pub fn read(
        kind: Kind,
        reader: impl Read,
        name: &str,
        encoding: Encoding,
        limits: Limits,
    ) -> Result<Self, Error> {
        let bytes = if kind == Kind::Rules {
            read_bytes(reader, name, limits.memory)?
        } else {
            let mut bytes = read_data(reader, name, encoding, limits.memory)?.into_bytes();
            bytes.pop_if(|last| *last == b'\n');
            bytes
        };
        Ok(Self { name: name.to_owned(), bytes })
    }

    fn input(&self) -> Input<'_> {
        Input { name: &self.name, bytes: &self.bytes }
    }
}

/// What every job has: a file, limits, and places for what it writes.
pub struct Bench<'a> {
    pub kind: Kind,
    pub source: &'a Source,
    pub limits: Limits,
    pub out: &'a mut dyn Write,
    pub trace: Option<&'a mut dyn Write>,
    pub warn: &'a mut dyn FnMut(&[Diagnostic]),
}

/// A text is read only after the grammar, so that nobody types one for a grammar that is faulty.
pub type LazyText<'a> = &'a mut dyn FnMut() -> Result<Text, Error>;

impl<'a> Bench<'a> {
    fn take_trace(&mut self) -> Trace<'a> {
        Trace(self.trace.take())
    }

    fn table(&mut self) -> Result<Table, Error> {
        let table = Table::read(self.source)?;
        (self.warn)(&table.warnings);
        Ok(table)
    }

    /// The grammar of any kind of file that has one over characters.
    fn grammar(&mut self, start: Option<&str>) -> Result<Bnf, Error> {
        let no_start = || Err(Diagnostic::usage("`--start` needs a context-free grammar").into());
        let grammar = match self.kind {
            Kind::Bnf => match bnf::read(self.source)? {
                Bnf::Free(grammar) => grammar,
                Bnf::Context(_) if start.is_some() => return no_start(),
                Bnf::Context(grammar) => {
                    (self.warn)(&grammar.warnings);
                    return Ok(Bnf::Context(grammar));
                }
            },
            Kind::Irons => Irons::read(self.source)?.grammar,
            Kind::Table if start.is_some() => return no_start(),
            Kind::Table => return Ok(Bnf::Free(self.table()?.grammar(self.source))),
            Kind::Rules => {
                return Err(
                    Diagnostic::usage("this needs a .bnf, .table or .irons file, not a .rules file").into()
                );
            }
        };
        let grammar = if let Some(start) = start { grammar.starting_at(start)? } else { grammar };
        (self.warn)(&grammar.warnings);
        Ok(Bnf::Free(grammar))
    }
}

/// The errors and warnings that can be found without a text.
pub fn check(kind: Kind, source: &Source) -> Result<Vec<Diagnostic>, Error> {
    let found = match kind {
        Kind::Bnf => match bnf::read(source)? {
            Bnf::Free(grammar) => grammar.warnings,
            Bnf::Context(grammar) => grammar.warnings,
        },
        Kind::Table => Table::read(source)?.warnings,
        Kind::Irons => Irons::read(source)?.grammar.warnings,
        Kind::Rules => {
            // Routines that are faulty, or in Lua, must not hide the conflicts.
            let file = RuleFile::read(source)?;
            let found =
                file.compile().map_or_else(|error| error.diagnostics().to_vec(), |program| program.warnings);
            [file.grammar.warnings, found].concat()
        }
    };
    Error::unless_warnings(Findings::first_of(found))
}
