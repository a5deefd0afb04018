//! Coq's least tuple is that of SMAL's definition, and that of its fast engine.

use std::collections::BTreeSet;

use quickcheck::Gen;
use smal::internals::conform::{Job, Lang, Verb};
use smal::{Engine, Value};

use super::Proof;
use crate::common::{self, Ran};

/// Has Coq prove each claim, by computing the search and applying the theorems.
fn prove(proof: &Proof, claims: impl IntoIterator<Item = String>) -> Ran {
    const PRELUDE: &str = "From Coq Require Import List PeanoNat. Import ListNotations.
        From Smal Require Import Tuples Least.
        Notation a := 0. Notation b := 1. Notation P := (@Simple nat).
        Definition matches := @least nat.
        Definition fails pattern subject := forall x, ~ @solution nat pattern subject x.
        Definition by_search p s x := proj1 (search_finds_the_least Nat.eq_dec p s x).
        Definition by_failure p s := proj1 (search_fails_iff_no_solution Nat.eq_dec p s).
        Ltac compute_it := first [refine (by_search _ _ _ _) | refine (by_failure _ _ _)]; reflexivity.\n";
    let goals: String = claims.into_iter().map(|claim| format!("Goal {claim}. compute_it. Qed.\n")).collect();
    proof.coq("Tie.v", &format!("{PRELUDE}{goals}"))
}

/// The left delimiter, the right delimiter and the length.
type Simple = (String, String, Option<usize>);

/// An engine's pairs (U, T). The holes are the Ts, and a replacement marks off the Us.
/// The program has the symbol `b` in the place of each letter b.
fn answer(engine: Engine, b: &str, subject: &str, pattern: &[Simple]) -> Option<Vec<(String, String)>> {
    let searches = pattern.iter().enumerate().map(|(i, (left, right, length))| {
        let length = length.map_or(String::new(), |length| format!("LENGTH [[{length}]]"));
        format!("SEARCH FROM [[{left}]] TO [[{right}]] FOR t{i} {length} ")
    });
    let searches: String = searches.collect();
    let program = format!("START\nINTO s PUT [[{subject}]]\nIN s {searches} REPLACE [[/]]\nFINISH\n");
    let program = program.replace('b', b);
    let job =
        Job { lang: Lang::Smal, verb: Verb::Run, program, input: String::new(), options: Default::default() };
    let variables = job.perform(engine).unwrap().variables;
    let string = |name: &str| match &variables[name] {
        Value::String(text) => text.replace(b, "b"),
        other => panic!("{name} is {other:?}"),
    };
    (variables["EFFECT"] == Value::Logical(true)).then(|| {
        let changed = string("s");
        changed
            .split('/')
            .take(pattern.len())
            .enumerate()
            .map(|(i, u)| (u.into(), string(&format!("t{i}"))))
            .collect()
    })
}

fn claim(subject: &str, pattern: &[Simple], tuple: Option<Vec<(String, String)>>) -> String {
    let list = |items: Vec<String>| format!("[{}]", items.join(";"));
    let string = |text: &str| list(text.chars().map(String::from).collect());
    let simple = |(left, right, length): &Simple| {
        let length = length.map_or("None".into(), |length| format!("(Some {length})"));
        format!("P {} {} {length}", string(left), string(right))
    };
    let (pattern, subject) = (list(pattern.iter().map(simple).collect()), string(subject));
    match tuple {
        Some(tuple) => {
            let pairs = tuple.iter().map(|(u, t)| format!("({},{})", string(u), string(t)));
            format!("matches {pattern} {subject} {}", list(pairs.collect()))
        }
        None => format!("fails {pattern} {subject}"),
    }
}

/// All strings of `a` and `b` up to a length.
fn strings(longest: usize) -> Vec<String> {
    let of_length = |n| (0..1usize << n).map(move |bits| (0..n).map(|i| ['a', 'b'][bits >> i & 1]).collect());
    (0..=longest).flat_map(of_length).collect()
}

fn simple_patterns(longest_delimiter: usize) -> Vec<Simple> {
    let mut all = Vec::new();
    for left in strings(longest_delimiter) {
        for right in strings(longest_delimiter) {
            all.extend(
                [None, None, Some(0), Some(1), Some(2)].map(|length| (left.clone(), right.clone(), length)),
            );
        }
    }
    all
}

#[test]
#[ignore = "needs COQC"]
fn coq_proves_each_answer_of_both_engines() {
    let proof = Proof::new(&["Least"]);
    let mut cases = Vec::new();
    let mut short = simple_patterns(1);
    short.dedup();
    for subject in strings(3) {
        cases.extend(short.iter().map(|simple| (subject.clone(), vec![simple.clone()])));
    }
    let (mut random, subjects, simples) = (Gen::from_size_and_seed(0, 1973), strings(11), simple_patterns(2));
    for i in 0..common::cases(600) {
        let pattern = (0..=i % 3).map(|_| random.choose(&simples).unwrap().clone()).collect();
        cases.push((random.choose(&subjects).unwrap().clone(), pattern));
    }
    // Where the answers agree, Coq has only one claim to prove.
    let mut claims = BTreeSet::new();
    for (subject, pattern) in &cases {
        for (engine, b) in [(Engine::Reference, "b"), (Engine::Fast, "b"), (Engine::Fast, "€")] {
            claims.insert(claim(subject, pattern, answer(engine, b, subject, pattern)));
        }
    }
    let failing = claims.iter().filter(|claim| claim.starts_with("fails")).count();
    assert!(
        (claims.len() / 5..claims.len() * 4 / 5).contains(&failing),
        "{failing} of {} fail",
        claims.len()
    );
    let ran = prove(&proof, claims);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);

    // The same check refuses the longest hole, and a failure where there is a match.
    let pattern = [("a".into(), "b".into(), None)];
    for (answer, status) in [(Some(""), 0), (Some("b"), 1), (None, 1)] {
        let tuple = answer.map(|hole| vec![(String::new(), hole.into())]);
        assert_eq!(prove(&proof, [claim("abb", &pattern, tuple)]).status, Some(status), "{answer:?}");
    }
}
