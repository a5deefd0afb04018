//! The two programs of Kostolanský 1967, where they are at hand.

use smal::{Encoding, Language, Limits, Options, Program, Run, Source};

use crate::common;

fn listing(name: &str) -> [Program; 2] {
    let source = Source::read(common::listings().join(name), Encoding::default()).unwrap();
    common::ENGINES
        .map(|engine| Program::parse(&source, &Options::new(Language::Snobol1).engine(engine)).unwrap())
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn priority_sort_sorts() {
    for program in listing("priority-sort.sn1") {
        let outcome = program.run(Run::new());
        assert!(outcome.error().is_none());
        assert_eq!(outcome.string("βN"), Some("aabcc"));
    }
}

/// The corrections, or the name of the error.
fn corrections(program: &Program, expression: &str) -> Result<String, String> {
    let outcome = program.run(Run::new().set("αA", expression).limits(Limits::default().max_steps(100_000)));
    match outcome.error() {
        Some(error) => Err(error.name().to_owned()),
        None => Ok(outcome.string("αZTV").unwrap().to_owned()),
    }
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn expression_check_lists_its_corrections() {
    let rows = [("(a+(b+10.7)×r)×k", ""), ("(a+b", ")"), ("a+b)×c", "("), ("a++b", "a1+1"), ("a+", "a+1")];
    for program in listing("expression-check.sn1") {
        for (expression, expected) in rows {
            assert_eq!(corrections(&program, expression).as_deref(), Ok(expected), "{expression}");
        }
    }
}

/// What follows the expression that `text` begins with, by section 6.2: operands with operators
/// between them, where an operand is an ALGOL variable or unsigned number, or an expression in brackets.
fn after_expression(text: &str) -> Option<&str> {
    fn digits(text: &str) -> Option<&str> {
        text.starts_with('2').then(|| text.trim_start_matches('2'))
    }
    let rest = match text.chars().next()? {
        '(' => after_expression(&text[1..])?.strip_prefix(')')?,
        'a' => text.trim_start_matches(['a', '2']),
        _ => match digits(text).unwrap_or(text).strip_prefix('.') {
            Some(fraction) => digits(fraction)?,
            None => digits(text)?,
        },
    };
    rest.strip_prefix('+').map_or(Some(rest), after_expression)
}

#[test]
#[ignore = "a study of the paper's program, not a test of ours"]
fn expression_check_corrects_exactly_the_invalid_expressions() {
    const SYMBOLS: [char; 6] = ['a', '2', '.', '+', '(', ')'];
    let programs = listing("expression-check.sn1");
    let text =
        |length, code: usize| (0..length).map(|at| SYMBOLS[code / 6_usize.pow(at) % 6]).collect::<String>();
    let texts: Vec<_> =
        (0..=5).flat_map(|length| (0..6_usize.pow(length)).map(move |code| text(length, code))).collect();
    let valid = |text: &str| after_expression(text) == Some("");
    let mut differing = Vec::new();
    for text in &texts {
        let [fast, reference] = programs.each_ref().map(|program| corrections(program, text));
        assert_eq!(fast, reference, "{text}");
        if (fast.as_deref() == Ok("")) != valid(text) {
            differing.push((text, fast));
        }
    }
    println!("{} texts, {} valid", texts.len(), texts.iter().filter(|text| valid(text)).count());
    assert_eq!(differing, []);
}
