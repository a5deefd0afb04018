//! grammar.pest against the papers' rules in spec/*.bnf. The register spec/src/analysis/own-grammar.md names each
//! difference that is allowed for here.

use std::collections::{BTreeMap, BTreeSet};

use pest::Parser;
use quickcheck::Gen;
use smal::analysis::Grammar;
use smal::internals::fuzz::Dice;
use smal::internals::{self, Rule};
use smal::{Limits, Source};

use crate::common::cases;
use crate::seeded;

const PEST: &str = include_str!("../../grammar.pest");
const SMAL: &str = include_str!("../../spec/smal.bnf");
const CHANGES: &str = include_str!("../../spec/smal-changes.bnf");
const SNOBOL1: &str = include_str!("../../spec/snobol1.bnf");
const REGISTER: &str = include_str!("../../spec/src/analysis/own-grammar.md");

/// The paper's name of each rule in one language's part of grammar.pest, with the rule that stands under it.
fn pest_rules(language: &str) -> Vec<(&'static str, Rule)> {
    let part = PEST.split("// ---- ").find(|part| part.starts_with(language)).unwrap();
    let (mut rules, mut printed) = (Vec::new(), None);
    for line in part.lines() {
        let numbered =
            line.strip_prefix("// ").filter(|comment| comment.starts_with(|c: char| c.is_ascii_digit()));
        if let Some(comment) = numbered {
            printed = Some(
                comment.split_once(' ').unwrap().1.split(" ::=").next().unwrap().trim_matches(['⟨', '⟩']),
            );
        } else if let Some((name, _)) = line.split_once(" = ").filter(|_| !line.starts_with("//")) {
            let rule = Rule::all_rules().iter().find(|rule| format!("{rule:?}") == name).unwrap();
            rules.extend(printed.take().map(|printed| (printed, *rule)));
        }
    }
    rules
}

fn read(bnf: &str) -> Grammar {
    Grammar::new(&Source::new("spec.bnf", bnf)).unwrap()
}

fn by_pest(rule: Rule, text: &str) -> bool {
    internals::Grammar::parse(rule, text).is_ok()
}

/// Draws random values of a grammar's metavariables, as lists of terminals.
struct Sampler<'a> {
    rules: BTreeMap<&'a str, Vec<Vec<(bool, &'a str)>>>,
    random: Gen,
    used: BTreeSet<(&'a str, usize)>,
}

impl<'a> Sampler<'a> {
    fn new(grammar: &'a Grammar, seed: u64) -> Self {
        let mut rules = BTreeMap::<_, Vec<_>>::new();
        internals::analysis::rules(grammar)
            .into_iter()
            .for_each(|(left, right)| rules.entry(left).or_default().push(right));
        Self { rules, random: seeded(seed), used: BTreeSet::new() }
    }

    /// Each metavariable may recur twice on a path, which keeps the values short.
    fn value(&mut self, name: &'a str, above: &mut Vec<&'a str>) -> Vec<&'a str> {
        above.push(name);
        let is_spent = |name: &str| above.iter().filter(|&&other| other == name).count() > 2;
        let open = |index: &usize| {
            !self.rules[name][*index].iter().any(|&(is_meta, name)| is_meta && is_spent(name))
        };
        let choices: Vec<_> = (0..self.rules[name].len()).filter(open).collect();
        let choice = choices[self.random.below(choices.len())];
        self.used.insert((name, choice));
        let mut value = Vec::new();
        for (is_meta, label) in self.rules[name][choice].clone() {
            value.extend(if is_meta { self.value(label, above) } else { vec![label] });
        }
        above.pop();
        value
    }

    /// A program with up to two faults. The symbols put in are mostly the grammar's delimiters.
    fn mutant(&mut self) -> String {
        let mut symbols = self.value("program", &mut Vec::new());
        let few = self.rules.values().filter(|alternatives| alternatives.len() < 20).flatten().flatten();
        let pool: Vec<_> =
            few.filter(|symbol| !symbol.0).map(|symbol| symbol.1).chain(["a", "1", "+"]).collect();
        let random = &mut self.random;
        for _ in 0..=random.below(2) {
            let at = random.below(symbols.len() + 1);
            let own = symbols.get(random.below(2 * symbols.len() + 1));
            let new = own.copied().unwrap_or_else(|| pool[random.below(pool.len())]);
            match random.below(4) {
                0 if at < symbols.len() => _ = symbols.remove(at),
                1 if at < symbols.len() => symbols[at] = new,
                2 if at + 1 < symbols.len() => symbols.swap(at, at + 1),
                _ => symbols.insert(at, new),
            }
        }
        symbols.concat()
    }
}

/// The difference `ascii-signs`.
fn has_ascii_sign(text: &str) -> bool {
    ["[[", "<-", "=>"].iter().any(|sign| text.contains(sign))
}

/// The difference `words`: each word of SMAL as one character of its own.
struct Words(Vec<&'static str>);

impl Words {
    fn new() -> Self {
        let quoted = SMAL
            .lines()
            .filter(|line| !line.starts_with('#'))
            .flat_map(|line| line.split('"').skip(1).step_by(2));
        let words: BTreeSet<_> =
            quoted.filter(|word| word.starts_with(|c: char| c.is_ascii_uppercase())).collect();
        Self(words.into_iter().collect())
    }

    fn sign(index: usize) -> char {
        char::from_u32(0xe000 + index as u32).unwrap()
    }

    fn grammar(&self, bnf: &str) -> Grammar {
        let mut bnf = bnf.to_owned();
        for (index, word) in self.0.iter().enumerate() {
            // In a string or a comment a word is just its letters.
            bnf = bnf.replace(&format!("\"{word}\""), &Self::sign(index).to_string());
            bnf += &format!("<alphabet symbol> ::= {}\n", Self::sign(index));
        }
        read(&bnf)
    }

    fn text(&self, mut rest: &str) -> String {
        let mut text = String::new();
        while let Some(first) = rest.chars().next() {
            let after = |word: &str| {
                let (head, tail) = word.split_once('∘').unwrap_or((word, ""));
                let rest = rest.strip_prefix(head)?;
                let rest = if tail.is_empty() {
                    rest
                } else {
                    rest.trim_start_matches([' ', '∘']).strip_prefix(tail)?
                };
                (!rest.starts_with(|c: char| c.is_ascii_alphanumeric())).then_some(rest)
            };
            if let Some((index, after)) =
                self.0.iter().enumerate().find_map(|(index, word)| Some((index, after(word)?)))
            {
                text.push(Self::sign(index));
                rest = after;
            } else {
                let run = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
                text.push_str(rest.split_at(run.max(first.len_utf8())).0);
                rest = &rest[run.max(first.len_utf8())..];
            }
        }
        text
    }

    /// Whether letters among these symbols happen to spell a word.
    fn spelt_by_chance(&self, symbols: &[&str]) -> bool {
        let signs = Self::sign(0)..Self::sign(self.0.len());
        self.text(&symbols.concat()).chars().filter(|c| signs.contains(c)).count()
            > symbols.iter().filter(|symbol| self.0.contains(symbol)).count()
    }
}

#[test]
fn the_rules_have_the_same_names_in_the_same_order() {
    for (language, bnf) in [("SMAL", SMAL), ("SNOBOL I", SNOBOL1)] {
        let grammar = read(bnf);
        let mut printed: Vec<_> =
            internals::analysis::rules(&grammar).into_iter().map(|(left, _)| left).collect();
        printed.dedup();
        printed.retain(|&name| name != "Algol-60 delimiter");
        printed.rotate_left(1);
        assert_eq!(pest_rules(language).iter().map(|&(name, _)| name).collect::<Vec<_>>(), printed);
    }
    for (name, rule) in pest_rules("SMAL") {
        assert_eq!(format!("{rule:?}"), name.replace(' ', "_"));
    }
}

#[test]
fn each_rule_matches_the_values_of_its_metavariable() {
    let words = Words::new();
    for (language, bnf) in [("SMAL", SMAL), ("SNOBOL I", SNOBOL1)] {
        let grammar = read(bnf);
        let mut sampler = Sampler::new(&grammar, 1973);
        for (name, rule) in pest_rules(language) {
            let is_silent = PEST.contains(&format!("\n{rule:?} = _{{"));
            for _ in 0..cases(60) {
                let symbols = sampler.value(name, &mut Vec::new());
                let text = symbols.concat();
                let is_one_symbol = matches!(
                    rule,
                    Rule::basic_symbol
                        | Rule::alphabet_symbol
                        | Rule::sn1_basic_symbol
                        | Rule::sn1_alphabet_element
                );
                if language == "SMAL" && words.spelt_by_chance(&symbols)
                    || language != "SMAL" && has_ascii_sign(&text)
                    || is_one_symbol && text.starts_with(['_', ':']) && text.len() > 1
                    || rule == Rule::proper_string && text.is_empty()
                {
                    continue;
                }
                let pairs = internals::Grammar::parse(rule, &text)
                    .unwrap_or_else(|error| panic!("{name}: {text:?}\n{error}"));
                assert!(
                    is_silent || pairs.as_str() == text,
                    "{name}: {text:?}, of which it matched {:?}",
                    pairs.as_str()
                );
            }
        }
        for (name, alternatives) in sampler.rules.iter().filter(|(_, alternatives)| alternatives.len() < 20) {
            assert!(
                (0..alternatives.len()).all(|index| sampler.used.contains(&(name, index))),
                "a rule of {name} was never drawn"
            );
        }
    }
}

fn agree_on_mutants(bnf: &str, rule: Rule, by_chart: impl Fn(&str) -> bool) {
    let grammar = read(bnf);
    let (mut sampler, mut verdicts) = (Sampler::new(&grammar, 1967), [0; 2]);
    for _ in 0..cases(250) {
        let text = sampler.mutant();
        // A word of ALGOL 60 stays whole, so the texts keep to the papers' alphabets.
        if !has_ascii_sign(&text) {
            let accepted = by_pest(rule, &text);
            assert_eq!(
                accepted,
                by_chart(&text),
                "grammar.pest, on the left, and the paper differ on {text:?}"
            );
            verdicts[usize::from(accepted)] += 1;
        }
    }
    println!("{rule:?}: {} rejected and {} accepted by both", verdicts[0], verdicts[1]);
    assert!(verdicts.iter().all(|&count| count > cases(250) / 10), "{verdicts:?}");
}

#[test]
fn both_give_the_same_verdict_on_mutated_smal() {
    let words = Words::new();
    let grammar = words.grammar(&[SMAL, CHANGES].concat());
    agree_on_mutants(SMAL, Rule::program, |text| grammar.parse(&words.text(text), Limits::default()).is_ok());
}

#[test]
fn both_give_the_same_verdict_on_mutated_snobol_i() {
    let grammar = read(SNOBOL1);
    agree_on_mutants(SNOBOL1, Rule::sn1_program, |text| grammar.parse(text, Limits::default()).is_ok());
}

#[test]
fn each_change_is_needed_and_is_in_the_register() {
    let words = Words::new();
    let changes: Vec<_> = CHANGES.split("# Change ").skip(1).collect();
    assert!(!changes.is_empty());
    for change in changes {
        let (heading, rules) = change.split_once('\n').unwrap();
        let (name, program) = heading.split_once(": ").unwrap();
        let program: String = serde_json::from_str(program).unwrap();
        let accepts = |bnf: &[&str]| {
            words.grammar(&bnf.concat()).parse(&words.text(&program), Limits::default()).is_ok()
        };
        assert!(by_pest(Rule::program, &program) && !accepts(&[SMAL]) && accepts(&[SMAL, rules]), "{name}");
        assert!(REGISTER.contains(&format!("\n| {name} |")), "{name}");
    }
}
