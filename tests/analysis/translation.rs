//! Irons's rules and the one-address machine, on random expressions.

use quickcheck::Gen;
use smal::Limits;
use smal::internals::analysis::{self, Kind, Translate, given, perform};
use smal::internals::fuzz::Dice;

use crate::common::{cases, listings, root};
use crate::seeded;

/// An expression with no more brackets than it needs, how tightly it binds, and its value.
/// The value is `None` after a division by zero.
fn expression(
    random: &mut Gen,
    depth: usize,
    names: &[(&str, f64)],
    times: char,
) -> (String, u8, Option<f64>) {
    if depth == 0 || random.below(6) == 0 {
        let (name, value) = names[random.below(names.len())];
        return (name.to_owned(), 2, Some(value));
    }
    let (sign, level) = [('+', 0), ('-', 0), (times, 1), ('/', 1)][random.below(4)];
    let [(left, a), (right, b)] =
        [level, level + 1].map(|needed| match expression(random, depth - 1, names, times) {
            (text, level, value) if level < needed => (format!("({text})"), value),
            (text, _, value) => (text, value),
        });
    let value = a.zip(b).and_then(|(a, b)| match sign {
        '+' => Some(a + b),
        '-' => Some(a - b),
        '/' => (b != 0.0).then(|| a / b),
        _ => Some(a * b),
    });
    (format!("{left}{sign}{right}"), level, value)
}

fn code_computes_the_values(rules: &str, names: &[(&str, f64)], times: char) {
    let cells = names.iter().map(|(name, value)| format!("{}={value}", name.to_uppercase())).collect();
    let (options, random) = (Translate { execute: true, cells }, &mut seeded(1966));
    let mut computed = 0;
    while computed < cases(1000) {
        let (text, _, value) = expression(random, 4, names, times);
        let (output, result) = perform(Kind::Irons, rules, Limits::default(), |bench| {
            analysis::translate(bench, &options, &mut given(&text))
        });
        let found = result.map(|()| String::from_utf8(output).unwrap().trim().parse().unwrap());
        assert_eq!(
            found.map_err(|error| error.name().to_owned()),
            value.ok_or("division".to_owned()),
            "{text}"
        );
        computed += u64::from(value.is_some());
    }
}

#[test]
fn the_example_rules_make_code_that_computes_the_value() {
    let rules = std::fs::read_to_string(root().join("examples/grammars/accumulator.irons")).unwrap();
    code_computes_the_values(&rules, &[("x", 3.0), ("y", -7.5), ("z", 11.0)], '*');
}

/// No name holds a t, which the paper's rules confuse with their temporary cell.
#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn the_rules_of_the_paper_make_code_that_computes_the_value() {
    let folder = listings();
    let rules = std::fs::read_to_string(folder.join("expression.irons")).unwrap();
    code_computes_the_values(
        &rules,
        &[("a1", 3.0), ("a2", -7.5), ("max", 11.0), ("i", 0.25), ("b12z", 2.0)],
        '×',
    );
}
