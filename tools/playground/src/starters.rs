//! The examples that the playground offers, one or more for each language. The first is shown first.

use serde::Serialize;
use smal::internals::conform::Verb::{self, Generate, Parse, Run, Translate};

use crate::form::{Form, PATTERN};

#[derive(Serialize)]
pub struct Starter {
    title: &'static str,
    form: Form,
}

macro_rules! example {
    ($path:literal) => {
        include_str!(concat!("../../../examples/", $path))
    };
}

/// The title, the language, the verb, the options, the program and the input.
#[rustfmt::skip]
const STARTERS: &[(&str, &str, Verb, &str, &str, &str)] = &[
    ("SMAL: swap names", "smal", Run, "", example!("smal/swap.smal"), example!("smal/swap.txt")),
    ("SMAL: a Markov algorithm", "smal", Run, "", example!("smal/markov.smal"), example!("smal/markov.txt")),
    ("SNOBOL I: reverse a text", "snobol1", Run, "--set αTEXT=kybernetika", example!("snobol1/reverse.sn1"), ""),
    ("SNOBOL4: Roman numerals", "snobol4", Run, "", example!("snobol4/roman.sno"), example!("snobol4/roman.in")),
    ("SNOBOL4: a Lisp", "snobol4", Run, "", example!("snobol4/lisp.sno"), example!("snobol4/lisp.in")),
    ("SNOBOL4: a match, step by step", PATTERN, Run, "", "('BE' | 'BEA' | 'BEAR') . WORD ('DS' | 'D')", "A BEARD"),
    ("BNF: the dangling else", "bnf", Parse, "--all", example!("grammars/dangling-else.bnf"), "if if go else go"),
    ("BNF: a context grammar", "bnf", Generate, "--max-length 12", example!("grammars/three-counts.bnf"), ""),
    ("EBNF: JSON", "ebnf", Parse, "--skip-blanks", example!("grammars/json.ebnf"), "[ 2.5e3, null ]"),
    ("ABNF: JSON", "abnf", Parse, "--format line", example!("grammars/json.abnf"), "[1,true]"),
    ("Table: times of day", "table", Parse, "", example!("grammars/clock.table"), "09:30"),
    ("Irons: code for an accumulator", "irons", Translate, "", example!("grammars/accumulator.irons"), "(x+y)/z"),
    ("Rule file: a calculator", "rules", Translate, "", example!("grammars/calculator.rules"), "n = 16; n * (n - 1) / 2;"),
];

pub fn all() -> Vec<Starter> {
    let starters = STARTERS.iter().map(|&(title, lang, verb, options, program, input)| {
        let [lang, options, program, input] = [lang, options, program, input].map(str::to_owned);
        Starter { title, form: Form { lang, verb, dialect: String::new(), options, program, input } }
    });
    starters.collect()
}
