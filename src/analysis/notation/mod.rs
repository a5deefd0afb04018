//! The notations in which grammars are written.

pub(crate) mod abnf;
pub(crate) mod bnf;
mod draft;
mod ebnf;
mod letters;
mod likeness;
pub(crate) mod signs;

use crate::analysis::base::budget::admit;
use crate::text::{Diagnostic, Error, Source};
use bnf::Bnf;

/// Reads an `.ebnf` file.
pub(crate) fn read_ebnf(source: &Source) -> Result<Bnf, Error> {
    admit(source)?;
    letters::read(source).unwrap_or_else(|| ebnf::read(source).map(Bnf::Free))
}

/// Reads a `.bnf` file: as BNF, or failing that as EBNF (clause `analysis.bnf.fallback`).
pub(crate) fn read_bnf(source: &Source) -> Result<Bnf, Error> {
    let refusal = match bnf::read(source) {
        Err(error) if !error.first().is_limit() => error,
        result => return result,
    };
    let start = |error: &Error| error.first().place().map(|place| place.span.start);
    match read_ebnf(source) {
        Ok(Bnf::Free(grammar)) if is_guesswork(&grammar) => Err(refusal
            .first()
            .clone()
            .with_note("`--lang ebnf` reads the file as EBNF, and says how")
            .into()),
        Ok(grammar) => Ok(grammar),
        // The fault is BNF's if EBNF finds the same, or trips earlier over what BNF allows.
        Err(error)
            if start(&error) == start(&refusal)
                && error.diagnostics()[1..].iter().all(Diagnostic::is_warning)
                && refusal.name() == "syntax" =>
        {
            Err(refusal)
        }
        Err(error)
            if !bnf::looks_foreign(source)
                && (refusal.name() == "undefined"
                    || error.name() == "syntax" && start(&error) < start(&refusal)) =>
        {
            Err(refusal)
        }
        Err(error) => Err(error),
    }
}

/// Whether nothing but doubtful readings make the file EBNF: no right side so much as names a rule.
fn is_guesswork(grammar: &crate::analysis::grammar::Grammar) -> bool {
    let mut names = 0;
    grammar
        .as_written()
        .alternatives
        .iter()
        .for_each(|alternative| alternative.right.each_name(&mut |_| names += 1));
    names == 0 && grammar.warnings.iter().any(|warning| warning.name() == "reading")
}
