//! The proofs in spec/proof check, assume nothing, and define the matches that the Rust definitions
//! compute. `COQC` names Coq's compiler.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Command;

use quickcheck::Gen;
use smal::internals::conform::{Job, Lang, Verb};
use smal::{Engine, Value};

use crate::common::{self, Ran, Scratch, root};

const SMAL: [&str; 3] = ["Tuples", "Search", "Least"];

/// A compiled copy of some of the proofs.
struct Proof {
    coqc: String,
    folder: Scratch,
    /// The full name of each `Theorem`.
    theorems: Vec<String>,
}

fn read(name: &str) -> String {
    fs::read_to_string(root().join("spec/proof").join(name)).unwrap()
}

impl Proof {
    fn compile(modules: &[&str], edit: impl Fn(String) -> String) -> Self {
        let mut proof = Self { coqc: common::needed("COQC"), folder: Scratch::new(), theorems: Vec::new() };
        for module in modules {
            let file = format!("{module}.v");
            let text = edit(read(&file));
            let ran = proof.coq(&file, &text);
            assert_eq!(ran.status, Some(0), "{file}: {}", ran.stderr);
            let names = text.lines().filter_map(|line| line.strip_prefix("Theorem ")?.split(' ').next());
            proof.theorems.extend(names.map(|name| format!("{module}.{name}")));
        }
        proof
    }

    fn coq(&self, name: &str, text: &str) -> Ran {
        let file = self.folder.file(name, text);
        // The tactic `lia` leaves a cache in the current folder.
        let folder = self.folder.path("");
        common::run(Command::new(&self.coqc).args(["-Q", &folder, "Smal", &file]).current_dir(&folder), "")
    }

    /// What Coq says that the theorems rest on, unless that is nothing.
    fn assumptions(&self) -> Option<String> {
        let question = |theorem: &String| {
            let (module, _) = theorem.split_once('.').unwrap();
            format!("From Smal Require {module}. Print Assumptions {theorem}.\n")
        };
        let ran = self.coq("Assumptions.v", &self.theorems.iter().map(question).collect::<String>());
        assert_eq!(ran.status, Some(0), "{}", ran.stderr);
        Some(ran.stdout)
            .filter(|said| *said != "Closed under the global context\n".repeat(self.theorems.len()))
    }

    /// Has Coq prove each claim, by computing the search and applying the theorems.
    fn prove(&self, claims: impl IntoIterator<Item = String>) -> Ran {
        const PRELUDE: &str = "From Coq Require Import List PeanoNat. Import ListNotations.
            From Smal Require Import Tuples Least.
            Notation a := 0. Notation b := 1. Notation P := (@Simple nat).
            Definition matches := @least nat.
            Definition fails pattern subject := forall x, ~ @solution nat pattern subject x.
            Definition by_search p s x := proj1 (search_finds_the_least Nat.eq_dec p s x).
            Definition by_failure p s := proj1 (search_fails_iff_no_solution Nat.eq_dec p s).
            Ltac compute_it := first [refine (by_search _ _ _ _) | refine (by_failure _ _ _)]; reflexivity.\n";
        let goals: String =
            claims.into_iter().map(|claim| format!("Goal {claim}. compute_it. Qed.\n")).collect();
        self.coq("Tie.v", &format!("{PRELUDE}{goals}"))
    }
}

#[test]
#[ignore = "needs COQC"]
fn the_theorems_assume_nothing() {
    let project = read("_CoqProject");
    let modules: Vec<_> = project.lines().filter_map(|line| line.strip_suffix(".v")).collect();
    let proof = Proof::compile(&modules, |text| text);
    assert!(proof.theorems.len() >= 8, "{:?}", proof.theorems);
    assert_eq!(proof.assumptions(), None);
}

#[test]
#[ignore = "needs COQC"]
fn a_planted_axiom_and_a_planted_admission_are_exposed() {
    let proof = Proof::compile(&SMAL, |text| {
        let axiom = "Axiom planted : False.\nSection Least.";
        let by_axiom = "destruct planted.";
        let text = text.replacen("Qed.", "Admitted.", 1).replace("Section Least.", axiom);
        text.replace("rewrite <- !search_finds_the_least. congruence.", by_axiom)
    });
    let said = proof.assumptions().expect("the faults are seen");
    assert!(said.contains("strip_sound") && said.contains("planted"), "{said}");
}

/// The left delimiter, the right delimiter and the length.
type Simple = (String, String, Option<usize>);

/// The oracle's pairs (U, T). The holes are the Ts, and a replacement marks off the Us.
fn oracle(subject: &str, pattern: &[Simple]) -> Option<Vec<(String, String)>> {
    let searches = pattern.iter().enumerate().map(|(i, (left, right, length))| {
        let length = length.map_or(String::new(), |length| format!("LENGTH [[{length}]]"));
        format!("SEARCH FROM [[{left}]] TO [[{right}]] FOR t{i} {length} ")
    });
    let searches: String = searches.collect();
    let program = format!("START\nINTO s PUT [[{subject}]]\nIN s {searches} REPLACE [[/]]\nFINISH\n");
    let job =
        Job { lang: Lang::Smal, verb: Verb::Run, program, input: String::new(), options: Default::default() };
    let variables = job.perform(Engine::Reference).unwrap().variables;
    let string = |name: &str| match &variables[name] {
        Value::String(text) => text.clone(),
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
fn coq_proves_each_answer_of_the_oracle() {
    let proof = Proof::compile(&SMAL, |text| text);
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
    let claims: Vec<_> =
        cases.iter().map(|(subject, pattern)| claim(subject, pattern, oracle(subject, pattern))).collect();
    let failing = claims.iter().filter(|claim| claim.starts_with("fails")).count();
    assert!(
        (claims.len() / 5..claims.len() * 4 / 5).contains(&failing),
        "{failing} of {} fail",
        claims.len()
    );
    let ran = proof.prove(claims);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);

    // The same check refuses the longest hole, and a failure where there is a match.
    let pattern = [("a".into(), "b".into(), None)];
    for (answer, status) in [(Some(""), 0), (Some("b"), 1), (None, 1)] {
        let tuple = answer.map(|hole| vec![(String::new(), hole.into())]);
        assert_eq!(proof.prove([claim("abb", &pattern, tuple)]).status, Some(status), "{answer:?}");
    }
}

/// A random pure pattern, as SNOBOL4 and as Coq write it.
fn pure_pattern(dice: &mut fastrand::Rng, depth: u64) -> (String, String) {
    const COUNTED: [&str; 5] = ["Len", "Pos", "Rpos", "Tab", "Rtab"];
    const LISTED: [&str; 5] = ["Any", "Notany", "Span", "Break", "Breakx"];
    let choice = if depth == 0 { dice.u8(..8) } else { dice.u8(6..20) };
    if choice < 8 {
        let (count, set) = (dice.u8(..4), dice.choice(["a", "b", "(", "ab", "a)"]).unwrap());
        let (counted, listed) = (dice.choice(COUNTED).unwrap(), dice.choice(LISTED).unwrap());
        let (text, variable) =
            (&set[..dice.usize(..=set.len())], dice.choice(["Arb", "Arb", "Bal", "Fail"]).unwrap());
        return match choice {
            0..2 => (format!("{counted}({count})"), format!("({counted} {count})")),
            2..4 => (format!("{listed}('{set}')"), format!("({listed} {})", bytes(set))),
            4..7 => (format!("'{text}'"), format!("(Lit {})", bytes(text))),
            _ => (variable.into(), variable.into()),
        };
    }
    let [(p, coq_p), (q, coq_q)] = [(); 2].map(|()| pure_pattern(dice, depth - 1));
    match choice {
        ..14 => (format!("({p} {q})"), format!("(Seq {coq_p} {coq_q})")),
        14..18 => (format!("({p} | {q})"), format!("(Alt {coq_p} {coq_q})")),
        18 => (format!("ARBNO({p})"), format!("(Arbno {coq_p})")),
        _ => (format!("FENCE({p})"), format!("(Once {coq_p})")),
    }
}

fn bytes(text: &str) -> String {
    coq_list(text.bytes())
}

fn coq_list<T: ToString>(items: impl Iterator<Item = T>) -> String {
    format!("[{}]", Vec::from_iter(items.map(|item| item.to_string())).join(";"))
}

/// The numbers that the definition prints for a statement, as a list of Coq.
fn printed(fullscan: bool, statement: &str) -> String {
    let program = format!(" &FULLSCAN = {}\n {statement}\nEND\n", u8::from(fullscan));
    let job = Job {
        lang: Lang::Snobol4,
        verb: Verb::Run,
        program,
        input: String::new(),
        options: Default::default(),
    };
    let observed = job.perform(Engine::Reference).unwrap();
    assert_eq!(observed.error, None, "{statement}");
    coq_list(String::from_utf8(observed.output).unwrap().lines())
}

#[test]
#[ignore = "needs COQC"]
fn coq_computes_the_alternatives_and_the_quickscan_of_the_snobol4_definition() {
    const PRELUDE: &str = "From Coq Require Import List. Import ListNotations.
        From Smal Require Import Patterns Backtracking.
        Definition starts (s : list nat) := seq 0 (S (length s)).
        Definition found s quick p := match search s quick p (starts s) with Some (i, d) => [i; d] | _ => [] end.
        Fixpoint tried s p later := match later with
          | i :: later => if fits s true (i + least p) then
              i :: match try s true p 0 (fun d _ => Found d) i false with Failed true => tried s p later | _ => [] end
              else []
          | [] => [] end.\n";
    let proof = Proof::compile(&["Patterns", "Backtracking"], |text| text);
    let prove = |claims: &[String]| {
        let goal = |claim| format!("Goal {claim}. vm_compute. reflexivity. Qed.\n");
        proof.coq("Tie.v", &(PRELUDE.to_owned() + &claims.iter().map(goal).collect::<String>()))
    };
    let (mut dice, mut claims, mut matches) = (fastrand::Rng::with_seed(1967), Vec::new(), 0);
    for case in 0..common::cases(800) {
        let subject: String = (0..dice.u8(..7))
            .map(|_| dice.choice("aaabb()".as_bytes()).map(|&byte| byte as char).unwrap())
            .collect();
        let ((pattern, p), s) = (pure_pattern(&mut dice, case % 4), bytes(&subject));
        let ends = printed(true, &format!("'{subject}' {pattern} @OUTPUT FAIL"));
        let tried = printed(false, &format!("'{subject}' @OUTPUT {pattern}"));
        let [quick, full] = [false, true].map(|fullscan| {
            printed(fullscan, &format!("'{subject}' @I {pattern} @J :F(END); OUTPUT = I; OUTPUT = J"))
        });
        matches += usize::from(full != "[]");
        claims.push(format!(
            "let s := {s} in let p := {p} in \
             [flat_map (ends s p) (starts s); tried s p (starts s); found s true p; found s false p] \
             = [{ends}; {tried}; {quick}; {full}]"
        ));
    }
    assert!(
        (claims.len() / 5..claims.len() * 4 / 5).contains(&matches),
        "{matches} of {} match",
        claims.len()
    );
    let ran = prove(&claims);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);

    // The same check refuses alternatives in another order.
    for (ends, status) in [("[0; 1]", 0), ("[1; 0]", 1)] {
        assert_eq!(prove(&[format!("ends [97] Arb 0 = {ends}")]).status, Some(status), "{ends}");
    }
}
