//! The jobs `parse`, `generate` and `translate` on each kind of file. The command line, the conformance runner
//! and the fuzz targets all come through here.

mod generate;
mod parse;
mod text;
mod translate;

use std::io::Write;

pub use crate::analysis::base::budget::DEFAULT_STEPS;
pub use crate::analysis::generate::Random;
pub use crate::analysis::tree::draw::Format;
pub use generate::{Generate, generate};
pub use parse::{Method, Parse, Show, parse};
pub use text::Text;
pub use translate::{Translate, translate};

use crate::analysis::base::trace::Trace;
use crate::analysis::methods::irons::Irons;
use crate::analysis::methods::table::Table;
use crate::analysis::notation::bnf::Bnf;
use crate::analysis::notation::{self, abnf};
use crate::analysis::rules::RuleFile;
use crate::run::Limits;
use crate::text::{Diagnostic, Error, Findings, Source};

/// The kinds of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bnf,
    Ebnf,
    Abnf,
    Table,
    Irons,
    Rules,
}

impl Kind {
    /// Each with its extension.
    pub const NAMES: &[(&str, Self)] = &[
        ("bnf", Self::Bnf),
        ("ebnf", Self::Ebnf),
        ("abnf", Self::Abnf),
        ("table", Self::Table),
        ("irons", Self::Irons),
        ("rules", Self::Rules),
    ];
}

/// Finds a name in one of the lists `NAMES`.
pub fn named<T: Copy>(names: &[(&str, T)], name: &str) -> Option<T> {
    names.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, value)| value)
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
            Kind::Bnf | Kind::Ebnf | Kind::Abnf => match rules(self.kind, self.source)? {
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
                    Diagnostic::usage("this needs a grammar over characters, not a .rules file").into()
                );
            }
        };
        let grammar = if let Some(start) = start { grammar.starting_at(start)? } else { grammar };
        (self.warn)(&grammar.warnings);
        Ok(Bnf::Free(grammar))
    }
}

fn rules(kind: Kind, source: &Source) -> Result<Bnf, Error> {
    match kind {
        Kind::Abnf => abnf::read(source).map(Bnf::Free),
        Kind::Ebnf => notation::read_ebnf(source),
        _ => notation::read_bnf(source),
    }
}

/// The errors and warnings that can be found without a text.
pub fn check(kind: Kind, source: &Source) -> Result<Vec<Diagnostic>, Error> {
    let found = match kind {
        Kind::Bnf | Kind::Ebnf | Kind::Abnf => match rules(kind, source)? {
            Bnf::Free(grammar) => grammar.likeness.into_iter().chain(grammar.warnings).collect(),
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
