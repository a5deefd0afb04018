//! Each method against the others and against the definitions, on random grammars.

use std::collections::BTreeSet;
use std::fmt;

use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};
use smal::analysis::Grammar;
use smal::internals::analysis::{self, Format, Generate, Kind, Method, Parse, Show, given, perform};
use smal::internals::fuzz::Dice;
use smal::{Limits, Source};

use crate::common::cases;
use crate::seeded;

/// Rules over the metavariables A, B and C, where `x` stands for the terminal "ab".
#[derive(Clone)]
struct Rules(Vec<(char, String)>);

impl Arbitrary for Rules {
    fn arbitrary(random: &mut Gen) -> Self {
        let metas = &['A', 'B', 'C'][..=random.below(3)];
        let lengths = if bool::arbitrary(random) { [0, 1, 1, 2, 2, 3] } else { [1, 1, 2, 2, 2, 3] };
        let mut rules = Vec::new();
        for &meta in metas {
            for alternative in 0..=random.below(3) + 1 {
                // Most metavariables get a way out of their recursion.
                let symbols = [
                    &['a', 'a', 'b', 'x'][..],
                    if alternative == 0 { &metas[metas.len() - 1..] } else { metas },
                    if alternative == 0 { &[] } else { metas },
                ]
                .concat();
                let length = lengths[random.below(lengths.len())];
                rules.push((meta, (0..length).map(|_| symbols[random.below(symbols.len())]).collect()));
            }
        }
        Self(rules)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let rules = self.0.clone();
        let without = move |index| Self([&rules[..index], &rules[index + 1..]].concat());
        Box::new((0..self.0.len()).map(without).filter(|rules| Grammar::new(&rules.source()).is_ok()))
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (left, right) in &self.0 {
            write!(f, "<{left}> ::= \"\"")?;
            for symbol in right.chars() {
                match symbol {
                    'x' => write!(f, " \"ab\"")?,
                    'a' | 'b' => write!(f, " {symbol}")?,
                    _ => write!(f, " <{symbol}>")?,
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// What a job printed, and the name of its error.
type Answer = (String, Option<String>);

fn answer((output, result): (Vec<u8>, Result<(), smal::Error>)) -> Answer {
    (String::from_utf8(output).unwrap(), result.err().map(|error| error.name().to_owned()))
}

impl Rules {
    fn source(&self) -> Source {
        Source::new("random.bnf", format!("{self:?}"))
    }

    fn grammar(&self) -> Grammar {
        Grammar::new(&self.source()).unwrap()
    }

    fn parse(&self, text: &str, method: Method, selective: bool, show: Show) -> Answer {
        let options =
            Parse { method: Some(method), selective, show, format: Some(Format::Line), ..Parse::default() };
        let limits = Limits::default().max_steps(100_000);
        answer(perform(Kind::Bnf, self.source().text(), limits, |bench| {
            analysis::parse(bench, &options, &mut given(text))
        }))
    }

    /// The texts of [`texts`] that the chart parser accepts.
    fn phrases(&self, max_length: usize) -> Vec<String> {
        let grammar = self.grammar();
        texts(max_length).filter(|text| grammar.parse(text, Limits::default()).is_ok()).collect()
    }

    /// Some phrases, the longest among them, and some texts that may be none.
    fn samples(&self) -> Vec<String> {
        let phrases = self.phrases(5);
        let others = ["", "b", "ba", "abab"].map(String::from);
        phrases.iter().take(2).chain(phrases.iter().rev().step_by(3).take(3)).cloned().chain(others).collect()
    }
}

fn generate(kind: Kind, file: &str, what: &Generate) -> Answer {
    answer(perform(kind, file, Limits::default(), |bench| analysis::generate(bench, what, None)))
}

/// All texts over a and b, shortest first.
fn texts(max_length: usize) -> impl Iterator<Item = String> {
    (1_usize..2 << max_length).map(|number| format!("{number:b}")[1..].replace('0', "a").replace('1', "b"))
}

fn check(seed: u64, quick: u64, property: fn(Rules) -> TestResult) {
    let tests = cases(quick);
    QuickCheck::new()
        .rng(seeded(seed))
        .tests(tests)
        .max_tests(20 * tests)
        .min_tests_passed(tests)
        .quickcheck(property);
}

#[test]
fn the_chart_parser_and_the_methods_of_1966_list_the_same_trees() {
    check(1, 60, |rules| {
        for text in rules.samples() {
            let definition = rules.parse(&text, Method::TwoTape, false, Show::All);
            let top_down = rules.parse(&text, Method::TopDown, false, Show::All);
            if [&definition, &top_down]
                .iter()
                .any(|(_, error)| error.as_ref().is_some_and(|error| error != "no phrase"))
            {
                return TestResult::discard();
            }
            assert_eq!(rules.parse(&text, Method::Chart, false, Show::All), definition, "{text}");
            assert_eq!(rules.parse(&text, Method::TwoTape, true, Show::All), definition, "{text}");
            assert_eq!(top_down, definition, "{text}");
            let first = rules.parse(&text, Method::TopDown, false, Show::One).0;
            assert_eq!(first.lines().next(), definition.0.lines().next(), "{text}");
        }
        TestResult::passed()
    });
}

#[test]
fn the_chart_parser_counts_as_the_spans_do_with_empty_rules_and_cycles() {
    check(2, 60, |rules| {
        let refusal = rules.parse("", Method::TwoTape, false, Show::Count).1;
        if refusal.as_deref() == Some("no phrase") {
            return TestResult::discard();
        }
        for text in rules.samples() {
            let by_spans = rules.parse(&text, Method::Definition, false, Show::Count);
            assert_eq!(rules.parse(&text, Method::Chart, false, Show::Count), by_spans, "{text}");
        }
        TestResult::passed()
    });
}

/// The text that a tree spells. Each vertex must be rewritten by one of the rules.
fn spelt(node: smal::analysis::Node, rules: &Rules) -> String {
    if node.is_terminal() {
        return node.label().to_owned();
    }
    let right: String = node.children().map(|child| child.label().replace("ab", "x")).collect();
    assert!(rules.0.contains(&(node.label().parse().unwrap(), right)));
    node.children().map(|child| spelt(child, rules)).collect()
}

#[test]
fn a_forest_holds_as_many_different_trees_of_the_text_as_it_counts() {
    check(3, 100, |rules| {
        let grammar = rules.grammar();
        for text in rules.samples() {
            let Ok(forest) = grammar.parse(&text, Limits::default()) else { continue };
            assert_eq!(spelt(forest.tree().unwrap().root(), &rules), text);
            if let Some(count) = forest.count().unwrap().to_u64().filter(|&count| count < 200) {
                let trees = forest.trees().unwrap();
                assert!(trees.iter().all(|tree| spelt(tree.root(), &rules) == text));
                assert_eq!(
                    trees.iter().map(ToString::to_string).collect::<BTreeSet<_>>().len() as u64,
                    count
                );
            }
        }
        TestResult::passed()
    });
}

#[test]
fn top_down_analysis_ends_on_cycles_and_accepts_the_phrases() {
    check(4, 30, |rules| {
        if rules.parse("", Method::TwoTape, false, Show::Count).1.as_deref() != Some("cycle") {
            return TestResult::discard();
        }
        let accepted = texts(3).filter(|text| {
            rules.parse(text, Method::TopDown, false, Show::One).1.as_deref() != Some("no phrase")
        });
        TestResult::from_bool(accepted.eq(rules.phrases(3)))
    });
}

#[test]
fn both_generators_give_exactly_the_texts_that_parse() {
    check(5, 100, |rules| {
        let phrases = rules.phrases(5);
        assert_eq!(rules.grammar().phrases(5, Limits::default()).unwrap(), phrases);
        if rules.0.iter().all(|(_, right)| !right.is_empty()) {
            // A rule that changes nothing makes it a context grammar.
            let (listed, error) =
                generate(Kind::Bnf, &format!("{rules:?}<A> a ::= <A> a"), &Generate::Phrases(5));
            assert_eq!((listed.lines().map(String::from).collect(), error), (phrases, None));
        }
        TestResult::passed()
    });
}

fn accepted_by(table: &str, max_length: usize) -> Vec<String> {
    let run = |text: &String| {
        perform(Kind::Table, table, Limits::default(), |bench| {
            analysis::parse(bench, &Parse::default(), &mut given(text))
        })
    };
    texts(max_length).filter(|text| run(text).1.is_ok()).collect()
}

#[test]
fn a_derived_table_accepts_the_phrases_and_has_no_row_to_spare() {
    check(6, 60, |rules| {
        let (table, None) = generate(Kind::Bnf, rules.source().text(), &Generate::Table) else {
            return TestResult::discard();
        };
        assert_eq!(accepted_by(&table, 5), rules.phrases(5), "{table}");
        // Started at any row, a minimal table accepts something, and never the same as at another row.
        let lines: Vec<_> = table.lines().collect();
        if (3..8).contains(&lines.len()) {
            let from = |row: usize| [&[lines[0]], &lines[row..], &lines[1..row]].concat().join("\n");
            let languages = (1..lines.len())
                .map(|row| generate(Kind::Table, &from(row), &Generate::Phrases(lines.len())).0);
            let languages: BTreeSet<_> = languages.filter(|language| !language.is_empty()).collect();
            assert_eq!(languages.len(), lines.len() - 1, "{table}");
        }
        TestResult::passed()
    });
}

#[test]
fn a_comparison_finds_the_first_text_on_which_a_table_and_a_grammar_differ() {
    check(7, 60, |rules| {
        let other = Rules(rules.0[..rules.0.len() - 1].to_vec());
        let [(own, None), (table, None)] =
            [&rules, &other].map(|rules| generate(Kind::Bnf, rules.source().text(), &Generate::Table))
        else {
            return TestResult::discard();
        };
        let compare = |table: &str| {
            generate(Kind::Bnf, rules.source().text(), &Generate::Compare(Source::new("t", table))).0
        };
        assert_eq!(compare(&own), "agree\n");
        let (verdict, fewer) = (compare(&table), other.phrases(5));
        match rules.phrases(5).iter().find(|phrase| !fewer.contains(phrase)) {
            Some(first) => assert_eq!(verdict, format!("only the grammar accepts \"{first}\"\n")),
            None => {
                assert!(verdict == "agree\n" || verdict.split('"').nth(1).unwrap().len() > 5, "{verdict}")
            }
        }
        TestResult::passed()
    });
}
