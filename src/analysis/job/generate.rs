//! `generate`: a grammar's phrases or its table, or the comparison of the grammar with a table.

use super::{Bench, Format};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::spelling::quote;
use crate::analysis::base::trace::{Trace, output_error};
use crate::analysis::chart;
use crate::analysis::generate::{Random, context, derive, free, random, random_in_context};
use crate::analysis::methods::table::Table;
use crate::analysis::notation::bnf::Bnf;
use crate::text::{Diagnostic, Error, Source};

pub enum Generate {
    /// The phrases up to this length.
    Phrases(usize),
    Random(Random),
    /// A derivation of this text.
    Derive(String),
    Table,
    /// Whether this table accepts the grammar's phrases and nothing else.
    Compare(Source),
}

pub fn generate(mut bench: Bench, what: &Generate, start: Option<&str>) -> Result<(), Error> {
    let (grammar, limits, out) = (bench.grammar(start)?, bench.limits, bench.out);
    if let Bnf::Free(grammar) = &grammar {
        (bench.warn)(grammar.likeness.as_slice());
    }
    // One phrase on each line, even if it holds line ends.
    let sink = &mut |phrase: &str| match phrase.contains(['\n', '\r']) {
        true => writeln!(out, "{}", quote(phrase)).map_err(output_error),
        false => writeln!(out, "{phrase}").map_err(output_error),
    };
    match what {
        &Generate::Phrases(max_length) => match grammar {
            Bnf::Free(grammar) => free(&grammar, max_length, limits, sink)?,
            Bnf::Context(grammar) => context(&grammar, max_length, limits, sink)?,
        },
        &Generate::Random(options) => match grammar {
            Bnf::Free(grammar) => random(&grammar, options, limits, sink)?,
            Bnf::Context(grammar) => random_in_context(&grammar, options, limits, sink)?,
        },
        Generate::Derive(text) => match grammar {
            Bnf::Free(grammar) => {
                let input = Input { name: "--derive", bytes: text.as_bytes() };
                let forest = chart::parse(&grammar, input, Budget::of_memory(limits), &mut Trace::default())?;
                Format::Leftmost.write(&[forest.tree()?], out).map_err(output_error)?;
            }
            Bnf::Context(grammar) => {
                writeln!(out, "{}", derive(&grammar, text, limits)?).map_err(output_error)?
            }
        },
        Generate::Table => Table::derive(&grammar.free()?, limits)?.write(out).map_err(output_error)?,
        Generate::Compare(source) => {
            let table = Table::read(source)?;
            (bench.warn)(&table.warnings);
            let Some((text, by_table)) = table.difference(&grammar.free()?, limits)? else {
                return Ok(writeln!(out, "agree").map_err(output_error)?);
            };
            let (text, only) = (quote(&text), if by_table { "table" } else { "grammar" });
            writeln!(out, "only the {only} accepts {text}").map_err(output_error)?;
            let message = format!("{} and {} differ, first on {text}", source.name(), bench.source.name());
            return Err(Diagnostic::error("disagree", message).into());
        }
    }
    Ok(())
}
