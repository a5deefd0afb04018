//! Extended rules at random. The chart reads them as diagrams, and the definition as their translation to plain rules.

use std::collections::BTreeSet;

use fastrand::Rng;
use smal::analysis::Grammar;
use smal::internals::analysis::{self, Format, Generate, Kind, Method, Parse, Random, Show, given, perform};
use smal::{Limits, Source};

use crate::common::cases;

const NAMES: [&str; 3] = ["one", "two", "three"];

#[derive(Clone)]
enum Part {
    Text(&'static str),
    /// These characters, which are in order.
    Class(&'static str),
    Name(usize),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Repetition(Box<Part>, usize, Option<usize>),
}

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    W3c,
    Iso,
    Abnf,
}

impl Part {
    fn random(rng: &mut Rng, depth: usize, names: usize, blanks: bool) -> Self {
        let parts = |rng: &mut Rng| {
            (0..rng.usize(2..4)).map(|_| Self::random(rng, depth - 1, names, blanks)).collect()
        };
        match rng.usize(..if depth == 0 { 6 } else { 13 }) {
            0 if blanks => Self::Text(rng.choice([" ", " a", "b ", "  "]).unwrap()),
            0..3 => Self::Text(rng.choice(["a", "a", "b", "b", "ab"]).unwrap()),
            3 => Self::Class(if blanks && rng.bool() { " a" } else { "ab" }),
            4..6 => Self::Name(rng.usize(..names)),
            6..8 => Self::Sequence(parts(rng)),
            8..10 => Self::Choice(parts(rng)),
            _ => {
                let bounds = [(0, None), (1, None), (0, Some(1)), (2, Some(2)), (1, Some(3)), (2, None)];
                let (least, most) = rng.choice(bounds).unwrap();
                Self::Repetition(Self::random(rng, depth - 1, names, blanks).into(), least, most)
            }
        }
    }

    fn written(&self, notation: Notation) -> String {
        let list = |parts: &[Self], joint| {
            parts.iter().map(|part| part.written(notation)).collect::<Vec<_>>().join(joint)
        };
        let each = |set: &str, form: fn(char) -> String, joint| {
            set.chars().map(form).collect::<Vec<_>>().join(joint)
        };
        match (self, notation) {
            (Self::Text(text), Notation::Abnf) => format!("%s\"{text}\""),
            (Self::Text(text), _) => format!("'{text}'"),
            (Self::Class(set), Notation::W3c) => {
                format!("[{}]", each(set, |c| format!("#x{:x}", c as u32), ""))
            }
            (Self::Class(set), Notation::Iso) => format!("({})", each(set, |c| format!("'{c}'"), " | ")),
            (Self::Class(set), Notation::Abnf) => {
                format!("({})", each(set, |c| format!("%d{}", c as u32), " / "))
            }
            (&Self::Name(name), _) => NAMES[name].into(),
            (Self::Sequence(parts), _) => {
                format!("({})", list(parts, if notation == Notation::Iso { ", " } else { " " }))
            }
            (Self::Choice(parts), _) => {
                format!("({})", list(parts, if notation == Notation::Abnf { " / " } else { " | " }))
            }
            (&Self::Repetition(ref body, least, most), _) => {
                let (body, greatest) =
                    (body.written(notation), most.map(|most| most.to_string()).unwrap_or_default());
                match (notation, least, most) {
                    (Notation::Abnf, ..) => format!("{least}*{greatest}({body})"),
                    (Notation::W3c, 0, None) => format!("({body})*"),
                    (Notation::W3c, 1, None) => format!("({body})+"),
                    (Notation::W3c, 0, _) => format!("({body})?"),
                    (Notation::Iso, 0, None) => format!("{{ {body} }}"),
                    (Notation::Iso, 1, None) => format!("{{ {body} }}-"),
                    (Notation::Iso, 0, _) => format!("[ {body} ]"),
                    (Notation::Iso, 2, Some(2)) => format!("2 * ({body})"),
                    _ => format!("({body}){{{least},{greatest}}}"),
                }
            }
        }
    }

    /// Its values of at most `LENGTH` characters, given those of the names. This knows nothing of our readers.
    fn values(&self, names: &[BTreeSet<String>]) -> BTreeSet<String> {
        let product = |heads: BTreeSet<String>, tails: &BTreeSet<String>| -> BTreeSet<String> {
            let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
            pairs.filter(|value| value.len() <= LENGTH).collect()
        };
        let empty = || BTreeSet::from([String::new()]);
        match self {
            Self::Text(text) => [text.to_string()].into(),
            Self::Class(set) => set.chars().map(String::from).collect(),
            &Self::Name(name) => names[name].clone(),
            Self::Sequence(parts) => {
                parts.iter().fold(empty(), |all, part| product(all, &part.values(names)))
            }
            Self::Choice(parts) => parts.iter().flat_map(|part| part.values(names)).collect(),
            &Self::Repetition(ref body, least, most) => {
                let once = body.values(names);
                let powers =
                    std::iter::successors(Some(empty()), |power| Some(product(power.clone(), &once)));
                powers.take(most.unwrap_or(LENGTH) + 1).skip(least).flatten().collect()
            }
        }
    }
}

const LENGTH: usize = 4;

/// Two alternatives for each name.
struct Rules(Vec<[Part; 2]>);

impl Rules {
    fn random(rng: &mut Rng, blanks: bool) -> Self {
        let names = rng.usize(1..=NAMES.len());
        Self((0..names).map(|_| [2, 1].map(|depth| Part::random(rng, depth, names, blanks))).collect())
    }

    fn file(&self, notation: Notation) -> (Kind, String) {
        let rule = |(name, rights): (&str, &[Part; 2])| {
            let [first, second] = rights.each_ref().map(|right| right.written(notation));
            match notation {
                Notation::W3c => format!("{name} ::= {first}\n  | {second}\n"),
                Notation::Iso => format!("{name} = {first} | {second};\n"),
                Notation::Abnf => format!("{name} = {first}\n{name} =/ {second}\n"),
            }
        };
        let kind = if notation == Notation::Abnf { Kind::Abnf } else { Kind::Ebnf };
        // In a file with no quotes at all, a bracket could be a terminal.
        let quotes = rule(("quoted", &[Part::Text("a"), Part::Text("b")]));
        (kind, NAMES.into_iter().zip(&self.0).map(rule).chain([quotes]).collect())
    }

    fn phrases(&self) -> BTreeSet<String> {
        let mut values = vec![BTreeSet::new(); self.0.len()];
        loop {
            let next: Vec<_> =
                self.0.iter().map(|rights| Part::Choice(rights.to_vec()).values(&values)).collect();
            if next == std::mem::replace(&mut values, next.clone()) {
                return values.swap_remove(0);
            }
        }
    }
}

/// What a job printed, or the name of its error.
type Answer = Result<String, String>;

fn answer((output, result): (Vec<u8>, Result<(), smal::Error>)) -> Answer {
    result.map(|()| String::from_utf8(output).unwrap()).map_err(|error| error.name().to_owned())
}

fn parse((kind, file): &(Kind, String), options: &Parse, method: Method, show: Show, text: &str) -> Answer {
    let options = Parse { method: Some(method), show, format: Some(Format::Json), ..options.clone() };
    let limits = Limits::default().max_steps(100_000);
    answer(perform(*kind, file, limits, |bench| analysis::parse(bench, &options, &mut given(text))))
}

fn generate((kind, file): &(Kind, String), what: &Generate) -> Answer {
    answer(perform(*kind, file, Limits::default(), |bench| analysis::generate(bench, what, None)))
}

fn is_limit(answer: &Answer) -> bool {
    answer.as_ref().is_err_and(|error| ["steps", "trees"].contains(&&**error))
}

#[test]
fn each_notation_gives_the_values_of_its_rules() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..cases(60) {
        let rules = Rules::random(rng, false);
        let phrases = rules.phrases();
        for file in [Notation::W3c, Notation::Iso, Notation::Abnf].map(|notation| rules.file(notation)) {
            let listed = generate(&file, &Generate::Phrases(LENGTH))
                .unwrap_or_else(|error| panic!("{error}: {}", file.1));
            assert_eq!(listed.lines().map(String::from).collect::<BTreeSet<_>>(), phrases, "{}", file.1);
            for _ in 0..6 {
                let text: String = (0..rng.usize(..=LENGTH)).map(|_| rng.char('a'..='b')).collect();
                let verdict = parse(&file, &Parse::default(), Method::Chart, Show::Nothing, &text);
                assert_eq!(verdict.is_ok(), phrases.contains(&text), "{text:?} under {}", file.1);
            }
        }
    }
}

/// Compares the trees of some phrases, perhaps with blanks put in. Says how many comparisons `method` decided.
fn compare(seed: u64, method: Method, lexical: bool) -> u64 {
    let (rng, mut decided) = (&mut Rng::with_seed(seed), 0);
    for _ in 0..cases(120) {
        let rules = Rules::random(rng, lexical);
        let file = rules.file(rng.choice([Notation::W3c, Notation::Iso, Notation::Abnf]).unwrap());
        let tokens =
            NAMES[..rules.0.len()].iter().filter(|_| lexical && rng.u8(..3) == 0).map(|&name| name.into());
        let options =
            Parse { tokens: tokens.collect(), skip_blanks: lexical && rng.u8(..4) > 0, ..Parse::default() };
        for mut text in rng.choose_multiple(rules.phrases(), 3) {
            for _ in 0..if lexical { rng.usize(..3) } else { 0 } {
                text.insert(rng.usize(..=text.len()), rng.choice([' ', ' ', '\t']).unwrap());
            }
            let expected = parse(&file, &options, method, Show::All, &text);
            if is_limit(&expected)
                || expected.as_ref().is_err_and(|error| ["empty rule", "cycle"].contains(&&**error))
            {
                continue;
            }
            let context = format!("{text:?} with {options:?} under {}", file.1);
            assert_eq!(parse(&file, &options, Method::Chart, Show::All, &text), expected, "{context}");
            let count = parse(&file, &options, method, Show::Count, &text);
            assert_eq!(parse(&file, &options, Method::Chart, Show::Count, &text), count, "{context}");
            let verdict = parse(&file, &options, Method::Chart, Show::Nothing, &text);
            assert_eq!(verdict.is_ok(), expected.is_ok(), "{context}");
            decided += u64::from(expected.is_ok());
        }
    }
    decided
}

#[test]
fn the_chart_and_the_two_tape_machine_list_the_same_trees() {
    assert!(compare(2, Method::TwoTape, false) > 60);
}

#[test]
fn the_chart_and_the_definition_agree_on_empty_rules() {
    assert!(compare(3, Method::Definition, false) > 100);
}

#[test]
fn the_chart_and_the_definition_agree_on_tokens_and_blanks() {
    assert!(compare(4, Method::Definition, true) > 80);
}

#[test]
fn skipping_blanks_leaves_a_phrase_its_trees() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..cases(100) {
        let rules = Rules::random(rng, true);
        let (file, skipping) = (rules.file(Notation::W3c), Parse { skip_blanks: true, ..Parse::default() });
        for text in rng.choose_multiple(rules.phrases(), 4) {
            let [without, with] = [&Parse::default(), &skipping]
                .map(|options| parse(&file, options, Method::Chart, Show::Count, &text));
            assert_eq!(with, without, "{text:?} under {}", file.1);
        }
    }
}

/// The texts are long enough for the chart to be swept on the way.
#[test]
fn random_phrases_parse_and_a_count_needs_no_forest() {
    let (rng, mut compared) = (&mut Rng::with_seed(6), 0);
    for seed in 0..cases(40) {
        let mut file = Rules::random(rng, false).file(Notation::W3c);
        let random = Random { phrases: 500, seed, max_length: Some(12) };
        let Ok(phrases) = generate(&file, &Generate::Random(random)) else { continue };
        assert!(
            phrases.lines().count() == 500 && phrases.lines().all(|phrase| phrase.len() <= 12),
            "{}",
            file.1
        );
        file.1.insert_str(0, ["list ::= (one ';')*\n", "list ::= one ';' list?\n"][seed as usize % 2]);
        let (grammar, text) =
            (Grammar::ebnf(&Source::new("g", &file.1)).unwrap(), phrases.replace('\n', ";"));
        let by_forest = grammar.parse(&text, Limits::default()).unwrap().count().unwrap();
        let skipping = Parse { skip_blanks: true, ..Parse::default() };
        for (options, text) in [(&Parse::default(), &text), (&skipping, &text.replace(';', " ; "))] {
            assert_eq!(
                parse(&file, options, Method::Chart, Show::Count, text),
                Ok(format!("{by_forest}\n")),
                "{}",
                file.1
            );
            assert_eq!(
                parse(&file, options, Method::Chart, Show::Nothing, text),
                Ok(String::new()),
                "{}",
                file.1
            );
        }
        compared += 1;
    }
    assert!(compared > 20);
}
