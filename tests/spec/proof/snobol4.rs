//! Coq's alternatives and matches are those of SNOBOL4's definition.

use smal::Engine;
use smal::internals::conform::{Job, Lang, Verb};

use super::{Proof, bytes, coq_list};
use crate::common;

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
    let proof = Proof::new(&["Backtracking"]);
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
