//! The matcher of Slide.v is that of the fast engine: it finds the same places, by the same operations.
//!
//! Coq counts symbols and the engine counts bytes, so the texts have symbols of every width.

use std::collections::BTreeMap;

use fastrand::Rng;
use smal::Engine;
use smal::internals::proved::{SlideOperation, delimiter_period, seek_with_operations};
use smal::internals::{self, Part};

use super::{Proof, coq_list};
use crate::common;

/// Coq calls them a to f. The two of two bytes end in the same byte.
const SYMBOLS: [char; 6] = ['a', 'b', 'é', 'ĩ', '€', '𝄞'];

/// The bytes of the longest delimiter that a stream always searches for afresh.
const SHORT: usize = 16;

const PRELUDE: &str = "From Coq Require Import List PeanoNat. Import ListNotations.
    From Smal Require Import Tuples Steps Slide.
    Definition a := 0. Definition b := 1. Definition c := 2.
    Definition d := 3. Definition e := 4. Definition f := 5.
    Definition continuation_bytes symbol := nth symbol [0; 0; 1; 1; 2; 3] 0.
    Definition P := @Simple nat.
    Definition at_offsets i start stop j := Stretch (i, j) (start, stop).
    Inductive observed := T (offset : nat) | F (offset : nat) | C (offset : nat).
    Definition observe (is_ascii : bool) o := match kind_of o with
      | Turn => [T (offset o)] | Compare => [C (offset o)]
      | Find => [F (if is_ascii then offset o else 0)] | _ => [] end.
    Fixpoint in_loop log := match log with [] | T _ :: _ => log | _ :: log => in_loop log end.
    Definition seeks s p from found operations :=
      let run := seek Nat.eq_dec continuation_bytes s p from in
      (result run, in_loop (flat_map (observe (forallb (fun x => x <? c) s)) (log run))) = (found, operations).
    Definition chains s pattern found := result (chain Nat.eq_dec continuation_bytes s pattern 0) = found.
    Definition has_period s p := result (period Nat.eq_dec s) = Return p.\n";

/// Has Coq compute each claim. The `wrong` ones are the control: the same tactic must refuse them.
fn check(proof: &Proof, claims: &[String], wrong: &[String]) {
    const COMPUTE: &str = "(vm_compute; reflexivity)";
    let claims = claims.iter().map(|claim| format!("Goal {claim}. {COMPUTE}. Qed.\n"));
    let wrong = wrong.iter().map(|claim| format!("Goal {claim}. Fail {COMPUTE}. Abort.\n"));
    let text = PRELUDE.to_owned() + &claims.chain(wrong).collect::<String>();
    let ran = proof.coq("Tie.v", &text);
    let line = ran.stderr.split_once(", line ").and_then(|(_, rest)| rest.split(',').next()?.parse().ok());
    let goal = line.and_then(|line: usize| text.lines().nth(line - 1));
    assert_eq!(ran.status, Some(0), "{}\n{}", goal.unwrap_or_default(), ran.stderr);
}

fn string(text: &str) -> String {
    let names = || SYMBOLS.into_iter().zip('a'..);
    coq_list(text.chars().map(|symbol| names().find(|&(other, _)| other == symbol).unwrap().1))
}

fn simple_pattern(Part { left, right, length, .. }: &Part) -> String {
    let length = length.map_or("None".into(), |length| format!("(Some {length})"));
    format!("(P {} {} {length})", string(left), string(right))
}

/// Panics if the offset lies within a symbol.
fn in_symbols(text: &str, offset: usize) -> usize {
    text[..offset].chars().count()
}

fn stretch(subject: &str, offsets: [usize; 4]) -> String {
    format!("(at_offsets {})", offsets.map(|offset| in_symbols(subject, offset).to_string()).join(" "))
}

fn outcome(value: Option<String>) -> String {
    value.map_or("Fail".into(), |value| format!("(Return {value})"))
}

/// Periodic text with a few symbols changed, in which long delimiters occur often and overlap.
fn text(dice: &mut Rng, length: usize) -> Vec<char> {
    let symbols = if dice.u8(..3) == 0 { &SYMBOLS[..2] } else { &SYMBOLS };
    let alphabet = [(); 3].map(|()| symbols[dice.usize(..symbols.len())]);
    let period: Vec<_> = (0..dice.usize(1..5)).map(|_| alphabet[dice.usize(..2)]).collect();
    let noise = dice.choice([4, 8, 15, 50]).unwrap();
    let symbol = |&symbol| if dice.u8(..100) < noise { alphabet[dice.usize(..3)] } else { symbol };
    period.iter().cycle().take(length).map(symbol).collect()
}

/// A simple pattern whose delimiters occur in the subject.
fn part(dice: &mut Rng, subject: &[char], longest: usize) -> Part {
    let [left, right] = [(); 2].map(|()| {
        let longest = dice.choice([3, longest]).unwrap();
        let length = dice.usize(..=longest);
        subject[dice.usize(..=subject.len() - length)..][..length].iter().collect()
    });
    Part { left, right, length: (dice.u8(..10) > 0).then(|| dice.usize(..7)), variable: None }
}

/// A run of one state in the engine.
#[derive(Clone)]
struct Run {
    subject: String,
    part: Part,
    from: usize,
    found: Option<[usize; 4]>,
    operations: Vec<SlideOperation>,
}

impl Run {
    fn new(subject: String, part: Part, from: usize) -> Self {
        let [(found, operations), with_searchers] = [false, true].map(|are_constant| {
            seek_with_operations(&subject, from, [&part.left, &part.right], part.length, are_constant)
        });
        assert_eq!((found, operations.clone()), with_searchers, "{part:?} in {subject} from {from}");
        Self { subject, part, from, found, operations }
    }

    fn random(dice: &mut Rng) -> Self {
        let length = dice.usize(24..50);
        let symbols = text(dice, length);
        let from = symbols[..dice.usize(..4)].iter().map(|symbol| symbol.len_utf8()).sum();
        let (mut subject, part) = (String::from_iter(&symbols), part(dice, &symbols, 24));
        // Long delimiters seldom occur again by chance.
        for _ in 0..dice.u8(..3) {
            let length = dice.choice([part.length.unwrap_or(0), 1]).unwrap();
            subject += &format!("{}{}{}", part.left, String::from_iter(&symbols[..length]), part.right);
        }
        Self::new(subject, part, from)
    }

    fn turns(&self) -> usize {
        self.operations.iter().filter(|operation| matches!(operation, SlideOperation::Turn(_))).count()
    }

    /// The situations that the cases must reach, and whether this one does.
    fn features(&self) -> [(&'static str, bool); 16] {
        use SlideOperation::{Compare, Find};
        let (Part { left, right, length, .. }, turns) = (&self.part, self.turns());
        let pairs = || self.operations.windows(2);
        let overlaps = |delimiter: &str| {
            let starts = self.subject.char_indices().map(|(at, _)| at);
            let starts: Vec<_> = starts.filter(|&at| self.subject[at..].starts_with(delimiter)).collect();
            starts.windows(2).any(|pair| pair[1] < pair[0] + delimiter.len())
        };
        let is_long_in_bytes_only = |text: &&String| text.len() > SHORT && text.chars().count() <= SHORT;
        // Each stream searches once in a turn at most, so these searches follow a comparison of their own stream.
        let period_ends = self
            .operations
            .windows(3)
            .any(|three| matches!(three, [Compare(_), Find(_), Find(_)] | [Find(_), Compare(_), Find(_)]));
        let begins_within_a_symbol = |o: &_| matches!(*o, Find(at) if !self.subject.is_char_boundary(at));
        [
            ("any length", length.is_none()),
            ("success before the loop", turns == 0 && length.is_some() && self.found.is_some()),
            ("failure before the loop", turns == 0 && self.found.is_none()),
            ("success in the first turn", turns == 1 && self.found.is_some()),
            ("success after several turns", turns > 1 && self.found.is_some()),
            ("failure after several turns", turns > 1 && self.found.is_none()),
            ("five turns", turns >= 5),
            ("an empty right delimiter", right.is_empty() && length.is_some()),
            ("an empty left delimiter in the loop", left.is_empty() && turns > 0),
            ("overlapping occurrences in the loop", turns > 1 && overlaps(left) && overlaps(right)),
            ("long in bytes only", turns > 1 && [left, right].iter().any(is_long_in_bytes_only)),
            ("a period repeats", pairs().any(|pair| matches!(pair, [Compare(_), Compare(_)]))),
            ("a period ends", period_ends),
            ("a period ends in ASCII", period_ends && self.subject.is_ascii()),
            ("success after a period ends", period_ends && self.found.is_some()),
            ("a search from within a symbol", self.operations.iter().any(begins_within_a_symbol)),
        ]
    }

    fn claim(&self) -> String {
        let Self { subject, part, from, found, operations } = self;
        let operations = operations.iter().map(|&operation| match operation {
            SlideOperation::Turn(at) => format!("T {}", in_symbols(subject, at)),
            // The left delimiter is sought from its own length before the least start of the hole.
            // Counted in bytes and in symbols, that is the same offset only in ASCII.
            SlideOperation::Find(at) => format!("F {}", if subject.is_ascii() { at } else { 0 }),
            SlideOperation::Compare(at) => format!("C {}", in_symbols(subject, at)),
        });
        format!(
            "seeks {} {} {} {} {}",
            string(subject),
            simple_pattern(part),
            in_symbols(subject, *from),
            outcome(found.map(|offsets| stretch(subject, offsets))),
            coq_list(operations)
        )
    }
}

fn check_states(proof: &Proof, dice: &mut Rng) {
    // Most random runs end early, so keep only those with a feature that has too few cases yet.
    let (wanted, mut reached, mut claims) = (common::cases(30), BTreeMap::new(), Vec::new());
    for _ in 0..400 * wanted {
        let run = Run::random(dice);
        let features = run.features();
        if features.iter().any(|&(name, has)| *reached.entry(name).or_insert(0) < wanted && has) {
            features.iter().for_each(|&(name, has)| *reached.entry(name).or_insert(0) += u64::from(has));
            claims.push(run.claim());
        }
    }
    assert!(!reached.is_empty() && reached.values().all(|&cases| cases >= wanted), "{reached:#?}");

    let part = Part { left: "a".into(), right: "b".into(), length: Some(1), variable: None };
    let run = Run::new("aéébaéébaaab".into(), part, 0);
    assert!(run.turns() > 1 && run.found.is_some());
    claims.push(run.claim());
    let wrong = [
        Run { found: None, ..run.clone() },
        Run { found: run.found.map(|offsets| offsets.map(|offset| offset - 1)), ..run.clone() },
        Run { operations: run.operations[..run.operations.len() - 1].into(), ..run },
    ];
    check(proof, &claims, &wrong.map(|run| run.claim()));
}

fn check_chains(proof: &Proof, dice: &mut Rng) {
    let claim = |subject: &str, parts: &[Part], found: Option<&[[usize; 4]]>| {
        let stretches = found.map(|found| coq_list(found.iter().map(|&offsets| stretch(subject, offsets))));
        format!(
            "chains {} {} {}",
            string(subject),
            coq_list(parts.iter().map(simple_pattern)),
            outcome(stretches)
        )
    };
    let (mut claims, mut wrong) = (Vec::new(), Vec::new());
    for _ in 0..common::cases(100) {
        let subject = text(dice, 50);
        let parts: Vec<_> = (0..dice.u8(2..5)).map(|_| part(dice, &subject, 6)).collect();
        let subject: String = subject.iter().collect();
        let found = internals::least(&internals::pattern(parts.clone(), Engine::Fast), &subject).unwrap();
        claims.push(claim(&subject, &parts, found.as_deref()));
        if let Some(found) = found.filter(|_| wrong.is_empty()) {
            wrong = vec![claim(&subject, &parts, None), claim(&subject, &parts, Some(&found[1..]))];
        }
    }
    let failing = claims.iter().filter(|claim| claim.ends_with("Fail")).count();
    assert!(
        (claims.len() / 5..claims.len() * 4 / 5).contains(&failing),
        "{failing} of {} fail",
        claims.len()
    );
    check(proof, &claims, &wrong);
}

fn check_periods(proof: &Proof, dice: &mut Rng) {
    let claim = |delimiter: &str, period| format!("has_period {} {period}", string(delimiter));
    let (mut claims, mut bordered) = (Vec::new(), 0);
    for _ in 0..common::cases(150) {
        let length = dice.usize(1..20);
        let delimiter: String = text(dice, length).into_iter().collect();
        let period = in_symbols(&delimiter, delimiter_period(&delimiter));
        bordered += usize::from(1 < period && period < length);
        claims.push(claim(&delimiter, period));
    }
    assert!(bordered > claims.len() / 5, "{bordered} of {}", claims.len());
    // Four is a period too, but not the least.
    check(proof, &claims, &[claim("ababab", 4)]);
}

/// One test, so that the model is compiled once.
#[test]
#[ignore = "needs COQC"]
fn coq_computes_the_places_and_the_operations_of_the_engines_matcher() {
    let (proof, mut dice) = (Proof::new(&["Slide"]), Rng::with_seed(1973));
    check_states(&proof, &mut dice);
    check_chains(&proof, &mut dice);
    check_periods(&proof, &mut dice);
}
