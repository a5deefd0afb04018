//! `translate`: by Irons's rules, perhaps running the result, or by semantic routines.

use super::{Bench, Kind, LazyText};
use crate::analysis::base::trace::output_error;
use crate::analysis::library::translator::Translator;
use crate::analysis::methods::irons::machine;
use crate::text::{Diagnostic, Error};

#[derive(Clone, Debug, Default)]
pub struct Translate {
    /// Run the translation on the one-address machine.
    pub execute: bool,
    /// Its cells, as `NAME=NUMBER`.
    pub cells: Vec<String>,
}

pub fn translate(mut bench: Bench, options: &Translate, text: LazyText) -> Result<(), Error> {
    let cells = options.cells.iter().map(|binding| cell(binding)).collect::<Result<Vec<_>, _>>()?;
    let translator = match bench.kind {
        Kind::Irons => Translator::irons(bench.source)?,
        Kind::Rules if !options.execute => Translator::rules(bench.source)?,
        Kind::Rules => return Err(Diagnostic::usage("`--execute` needs an .irons file").into()),
        Kind::Bnf | Kind::Ebnf | Kind::Abnf | Kind::Table => {
            return Err(Diagnostic::usage("a translation needs an .irons or a .rules file").into());
        }
    };
    (bench.warn)(translator.warnings());
    let (text, trace) = (text()?, &mut bench.take_trace());
    if bench.kind == Kind::Rules {
        return translator.run(text.input(), bench.limits, bench.out, trace).map(drop);
    }
    let mut output = Vec::new();
    if translator.run(text.input(), bench.limits, &mut output, trace)? {
        let warning =
            Diagnostic::warning("ambiguous", "the text has several trees, and one of them was translated");
        (bench.warn)(&[warning.with_hint("`smal parse --all` shows them")]);
    }
    let output = String::from_utf8_lossy(&output);
    if options.execute {
        writeln!(bench.out, "{}", machine::execute(&output, &cells, trace)?).map_err(output_error)?;
    } else {
        writeln!(bench.out, "{output}").map_err(output_error)?;
    }
    Ok(())
}

fn cell(binding: &str) -> Result<(String, f64), Diagnostic> {
    let parsed = binding
        .split_once('=')
        .and_then(|(name, number)| Some((name.to_owned(), number.trim().parse().ok()?)));
    parsed.ok_or_else(|| Diagnostic::usage(format!("`--set {binding}` does not read NAME=NUMBER")))
}
