//! `generate`: a grammar's phrases or its table, or the comparison of the grammar with a table.

use super::Bench;
use crate::analysis::base::spelling::quote;
use crate::analysis::base::trace::output_error;
use crate::analysis::generate::{context, free};
use crate::analysis::methods::table::Table;
use crate::analysis::notation::bnf::Bnf;
use crate::text::{Diagnostic, Error, Source};

pub enum Generate {
    /// The phrases up to this length.
    Phrases(usize),
    Table,
    /// Whether this table accepts the grammar's phrases and nothing else.
    Compare(Source),
}

pub fn generate(mut bench: Bench, what: &Generate, start: Option<&str>) -> Result<(), Error> {
    let (grammar, limits, out) = (bench.grammar(start)?, bench.limits, bench.out);
    match what {
        &Generate::Phrases(max_length) => {
            // One phrase on each line, even if it holds line ends.
            let sink = &mut |phrase: &str| match phrase.contains('\n') {
                true => writeln!(out, "{}", quote(phrase)).map_err(output_error),
                false => writeln!(out, "{phrase}").map_err(output_error),
            };
            match grammar {
                Bnf::Free(grammar) => free(&grammar, max_length, limits, sink)?,
                Bnf::Context(grammar) => context(&grammar, max_length, limits, sink)?,
            }
        }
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
