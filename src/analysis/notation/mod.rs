//! The notations in which grammars are written.

pub(crate) mod abnf;
pub(crate) mod bnf;
mod draft;
mod ebnf;
mod letters;
mod likeness;
pub(crate) mod signs;

use crate::analysis::base::budget::admit;
use crate::analysis::grammar::Grammar;
use crate::text::{Error, Source};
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
    match read_ebnf(source) {
        Ok(Bnf::Free(grammar)) if is_guesswork(&grammar) => Err(refusal
            .first()
            .clone()
            .with_note("`--lang ebnf` reads the file as EBNF, and says how")
            .into()),
        Err(error) if is_true_cause(source, &refusal, &error) => Err(refusal),
        result => result,
    }
}

/// Both readers refuse the file. BNF's refusal is the one to show if it is of the same fault, or if the file looks
/// like BNF and EBNF only trips over what BNF allows.
fn is_true_cause(source: &Source, as_bnf: &Error, as_ebnf: &Error) -> bool {
    let start = |error: &Error| error.first().place().map(|place| place.span.start);
    match as_bnf.name() {
        "syntax" if start(as_ebnf) == start(as_bnf) => true,
        "syntax" => {
            as_ebnf.name() == "syntax" && start(as_ebnf) < start(as_bnf) && !bnf::looks_foreign(source)
        }
        _ => !bnf::looks_foreign(source),
    }
}

/// Whether nothing but doubtful readings make the file EBNF: no right side so much as names a rule.
fn is_guesswork(grammar: &Grammar) -> bool {
    let mut names = 0;
    grammar
        .as_written()
        .alternatives
        .iter()
        .for_each(|alternative| alternative.right.each_name(&mut |_| names += 1));
    names == 0 && grammar.warnings.iter().any(|warning| warning.name() == "reading")
}
