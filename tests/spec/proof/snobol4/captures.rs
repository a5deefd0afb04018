//! Coq's matchers give the match and the conditional assignments that the definition and the engine give.

use std::ops::Range;

use smal::Engine;
use smal::internals::snobol4::{Probed, probe, read};

use super::super::{Proof, bytes, coq_list};
use super::cases::{Case, TARGETS};
use super::output;
use crate::common;

/// The matchers of the proofs: `search` and `the_match` are compared with the definition, and all with the engine.
/// Each is an expression in the subject `s`, the pattern `p`, its `starts` and the mode `quick`.
const MATCHERS: [(&str, &str); 5] = [
    ("search", "search s quick p starts"),
    ("the_match", "the_match s p starts"),
    ("scan that remembers", "scan s quick (fun _ => true) (fun _ => false) p starts 0 []"),
    ("scan that skips", "scan s quick (fun _ => false) (fun _ => true) p starts 0 []"),
    ("scan that does both", "scan s quick (Nat.leb 3) (fun _ => true) p starts 0 []"),
];

/// Faults to plant in the definitions, as the right text and the wrong one: one for each of the first four matchers.
const FAULTS: [(&str, &str); 4] = [
    ("try p r (fun d cs => k d (cs ++ [(t, c, d)]))", "try p r (fun d cs => k d ((t, c, d) :: cs))"),
    ("(fun d => [(d, [(t, c, d)])])", "(fun d => [(d, [(t, d, d)])])"),
    // The entry no longer says whether the repetition has moved the cursor.
    ("if start =? c then g else", "if start =? c then Then (Arbno body) else"),
    ("(S (last_alike subject p i))", "(S (S (last_alike subject p i)))"),
];

type Property = fn(&Probed) -> bool;

/// What the engine must do in a share of the cases. A shortcut can spoil captures only in a match that succeeds.
const COVERAGE: [(&str, Property); 7] = [
    ("makes several captures", |probed| probed.captures.len() > 1),
    ("skips a start by its first set", |probed| probed.ruled_out > 0),
    ("skips a start after a failure", |probed| probed.alike > 0),
    ("remembers a failure outside ARBNO", |probed| probed.remembered.contains(&0)),
    ("remembers a failure in ARBNO", |probed| probed.remembered.contains(&1)),
    ("remembers a failure in nested ARBNOs", |probed| probed.remembered.iter().any(|&depth| depth > 1)),
    ("both skips and remembers", |probed| {
        probed.ruled_out + probed.alike > 0 && !probed.remembered.is_empty()
    }),
];

/// Random cases. Some are picked so that each line of [`COVERAGE`] holds, in both modes, for a sixteenth of them.
fn cases(count: usize) -> Vec<Case> {
    let mut dice = fastrand::Rng::with_seed(1971);
    let mut cases = Vec::from_iter((0..count / 2).map(|_| Case::random(&mut dice)));
    let mut wanted = [count / 16; COVERAGE.len()];
    for _ in 0..count * 50 {
        let case = Case::random(&mut dice);
        let adds = |quick| {
            let probed = probe(&parsed(&case, quick), 0);
            let adds =
                |kind: &usize| wanted[*kind] > 0 && probed.matched.is_some() && COVERAGE[*kind].1(&probed);
            Vec::from_iter((0..COVERAGE.len()).filter(adds))
        };
        let kinds = adds(true);
        if !kinds.is_empty() && kinds == adds(false) {
            kinds.into_iter().for_each(|kind| wanted[kind] -= 1);
            cases.push(case);
        }
        if wanted == [0; COVERAGE.len()] {
            cases.extend((cases.len()..count).map(|_| Case::random(&mut dice)));
            return cases;
        }
    }
    let lacking = COVERAGE.iter().zip(wanted).filter(|&(_, wanted)| wanted > 0);
    panic!("too few cases in which the engine {:?}", Vec::from_iter(lacking.map(|((what, _), _)| what)))
}

/// The part that matched, and each conditional assignment in order, with the number of its target.
type Answer<Part> = Option<(Range<usize>, Vec<(usize, Part)>)>;

fn program(case: &Case, quick: bool, target: fn(usize) -> String, statements: &str) -> String {
    let (fullscan, anchor) = (u8::from(!quick), u8::from(case.anchored));
    let (subject, pattern) = (&case.subject, case.pattern.in_snobol4(target));
    format!(
        " &FULLSCAN = {fullscan}; &ANCHOR = {anchor}; SUBJECT = '{subject}'; PATTERN = {pattern}\n{statements}\nEND\n"
    )
}

fn variable(number: usize) -> String {
    format!("T{number}")
}

fn parsed(case: &Case, quick: bool) -> smal::snobol4::Program {
    read(program(case, quick, variable, "").as_bytes(), Engine::Fast).unwrap()
}

/// Runs the match as a statement. `@` would turn the engine's shortcuts off, so a replacement shows what has matched.
fn run(engine: Engine, case: &Case, quick: bool) -> Answer<String> {
    let statements = " DEFINE('NOTE(N)'); SUBJECT PATTERN = '*' :F(END); OUTPUT = SUBJECT :(END)\n\
                      NOTE OUTPUT = N; NOTE = .OUTPUT :(NRETURN)";
    let mut lines = output(engine, program(case, quick, |number| format!("*NOTE({number})"), statements));
    let replaced = lines.pop()?;
    let (before, after) = replaced.split_once('*').unwrap();
    let captures = lines.chunks(2).map(|pair| (pair[0].parse().unwrap(), pair[1].clone())).collect();
    Some((before.len()..case.subject.len() - after.len(), captures))
}

/// The values that a match leaves in plain variables, which are the only targets that the engine's fast path takes.
fn last_values(case: &Case, quick: bool) -> Vec<String> {
    let each =
        |statement: &str| String::from_iter((0..TARGETS).map(|t| statement.replace('#', &variable(t))));
    let statements = format!("{} SUBJECT PATTERN :F(END)\n{}", each(" # = '-'\n"), each(" OUTPUT = #\n"));
    output(Engine::Fast, program(case, quick, variable, &statements))
}

/// The engine's answer, which must be the same whenever it begins to memoise, and when it runs a statement.
fn engines_answer(case: &Case, quick: bool, midway: usize) -> Answer<Range<usize>> {
    let parsed = parsed(case, quick);
    let [answer, later, never] = [0, midway, usize::MAX].map(|failures| {
        let Probed { matched, captures, remembered, .. } = probe(&parsed, failures);
        assert!(failures < usize::MAX || remembered.is_empty(), "the probe sees a table where there is none");
        let captures = captures.into_iter().map(|(name, part)| (name[1..].parse().unwrap(), part));
        Some((matched?, Vec::from_iter(captures)))
    });
    let text = program(case, quick, variable, "");
    assert_eq!([&answer, &later], [&never, &never], "{text}");

    let texts = answer.clone().map(|(matched, captures)| {
        (matched, Vec::from_iter(captures.into_iter().map(|(t, part)| (t, case.subject[part].to_owned()))))
    });
    assert_eq!(run(Engine::Fast, case, quick), texts, "{text}");
    let last = texts.iter().flat_map(|(_, captures)| {
        (0..TARGETS).map(|target| captures.iter().rfind(|(t, _)| *t == target).map_or("-", |(_, text)| text))
    });
    assert_eq!(last_values(case, quick), Vec::from_iter(last), "{text}");
    answer
}

/// An answer as one list of numbers, as `shown` makes it in Coq.
fn shown<Part>(answer: Answer<Part>, part: fn(Part) -> Vec<usize>) -> String {
    coq_list(answer.into_iter().flat_map(|(matched, captures)| {
        let captures = captures.into_iter().flat_map(|(target, taken)| [vec![target], part(taken)].concat());
        [matched.start, matched.end].into_iter().chain(captures)
    }))
}

/// A case in Coq, with the answers of the definition and of the engine, in quickscan and in fullscan.
fn row(number: usize, case: &Case) -> String {
    let text = |text: String| [text.len()].into_iter().chain(text.bytes().map(usize::from)).collect();
    let definition = [true, false].map(|quick| shown(run(Engine::Reference, case, quick), text));
    let engine = [true, false]
        .map(|quick| shown(engines_answer(case, quick, 1 + number % 8), |part| vec![part.start, part.end]));
    let (s, p, fenced) = (bytes(&case.subject), case.pattern.in_coq(), case.pattern.has_fence());
    let starts = if case.anchored { 1 } else { case.subject.len() + 1 };
    format!("Case {s} {p} {starts} {fenced} {} {} {}", case.is_small, definition.join(" "), engine.join(" "))
}

/// The definition shows the text of a capture, and the engine its position. `exempt` leaves out `FENCE(P)` in
/// quickscan, as the theorems do. `agreeing` counts the cases before the first disagreement.
const PRELUDE: &str = "From Coq Require Import List Bool PeanoNat. Import ListNotations.
    From Smal Require Import Patterns Captures Backtracking Shortcuts Memo.
    Record case := Case { subject : list nat; pat : pattern; count : nat; fenced : bool; small : bool;
      definition_quick : list nat; definition_full : list nat; engine_quick : list nat; engine_full : list nat }.
    Definition shown part (answer : option (nat * alternative)) : list nat := match answer with
      | Some (i, (d, cs)) => i :: d :: flat_map (fun '(t, a, b) => t :: part a b) cs
      | None => [] end.
    Definition agrees part quick full exempt matcher c :=
      let gives (mode : bool) answer :=
        let found := matcher (subject c) (pat c) (seq 0 (count c)) mode in
        if list_eq_dec Nat.eq_dec (shown (part (subject c)) found) answer then true else false in
      gives false (full c) && (exempt && fenced c || gives true (quick c)).
    Definition definition := agrees (fun s a b => b - a :: firstn (b - a) (skipn a s)) definition_quick definition_full.
    Definition engine := agrees (fun _ a b => [a; b]) engine_quick engine_full.
    Fixpoint agreeing (cases : list case) (test : case -> bool) :=
      match cases with c :: later => if test c then S (agreeing later test) else 0 | [] => 0 end.\n";

/// Each comparison, by its name and as a test of a case in Coq.
fn comparisons() -> Vec<(String, String)> {
    let pairs = MATCHERS[..2].iter().map(|matcher| ("definition", matcher));
    let pairs = pairs.chain(MATCHERS.iter().map(|matcher| ("engine", matcher)));
    let comparison = |(side, &(name, body)): (&str, &(&str, &str))| {
        let test = format!("{side} {} (fun s p starts quick => {body})", name != "search");
        let test =
            if name == "the_match" { format!("(fun c => if small c then {test} c else true)") } else { test };
        (format!("{name}, with the {side}"), test)
    };
    pairs.map(comparison).collect()
}

/// Coq reads a name much faster than a numeral. Gives the text with `n7` for `7`, and so on.
fn with_named_numbers(text: &str) -> String {
    let follows_a_digit = |at: usize| text[..at].ends_with(|c: char| c.is_ascii_digit());
    let named = |(at, c): (usize, char)| {
        (c.is_ascii_digit() && !follows_a_digit(at)).then_some('n').into_iter().chain([c])
    };
    text.char_indices().flat_map(named).collect()
}

/// For each of the [`comparisons`], the first row in which it fails.
fn disagreements<'r>(proof: &Proof, rows: &'r [String]) -> Vec<(String, Option<&'r String>)> {
    const CHUNK: usize = 100;
    let (names, tests): (Vec<_>, Vec<_>) = comparisons().into_iter().unzip();
    let mut text = format!("{PRELUDE}Definition tests := {}.\n", coq_list(tests.iter()));
    text.extend((0..=b'b').map(|number| format!("Definition n{number} := {number}.\n")));
    for rows in rows.chunks(CHUNK) {
        text += &format!(
            "Eval vm_compute in map (agreeing {}) tests.\n",
            with_named_numbers(&coq_list(rows.iter()))
        );
    }
    let ran = proof.coq("Tie.v", &text);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    let counts =
        ran.stdout.split(|c: char| !c.is_ascii_digit()).filter_map(|word| word.parse::<usize>().ok());
    let counts = Vec::from_iter(counts);
    assert_eq!(counts.len(), rows.chunks(CHUNK).len() * tests.len(), "{}", ran.stdout);
    let first = |test: usize| {
        rows.chunks(CHUNK).zip(counts.chunks(tests.len())).find_map(|(rows, counts)| rows.get(counts[test]))
    };
    names.into_iter().enumerate().map(|(test, name)| (name, first(test))).collect()
}

/// The definitions with [`FAULTS`] planted. The proofs would refuse those, so they are left out.
fn faulty_definitions() -> Proof {
    Proof::edited(&["Memo"], &|text| {
        let text = FAULTS.iter().fold(text, |text, (right, wrong)| text.replace(right, wrong));
        let without_proof = |part: &str| match part.rsplit_once("\nProof.") {
            Some((statement, _)) if part.ends_with("Qed.") => format!("{statement}\nAdmitted."),
            _ => part.into(),
        };
        text.split_inclusive("Qed.").map(without_proof).collect()
    })
}

#[test]
#[ignore = "needs COQC"]
fn coq_computes_the_captures_of_the_snobol4_definition_and_engine() {
    let cases = cases(common::cases(400) as usize);
    assert!(cases.iter().filter(|case| case.is_small).count() > cases.len() / 2);
    let rows = Vec::from_iter(cases.iter().enumerate().map(|(number, case)| row(number, case)));
    for (comparison, row) in disagreements(&Proof::new(&["Memo"]), &rows) {
        assert_eq!(row, None, "{comparison}");
    }

    // The same check refuses each matcher once it has a fault.
    for (comparison, row) in disagreements(&faulty_definitions(), &rows) {
        assert!(row.is_some(), "no case shows the fault in {comparison}");
    }
}
