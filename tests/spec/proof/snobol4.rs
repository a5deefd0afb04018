//! Coq's alternatives and matches are those of SNOBOL4's definition and of its engine.

mod captures;
mod cases;

use smal::Engine;
use smal::internals::conform::{Job, Lang, Verb};

use super::{Proof, bytes, coq_list};
use crate::common;
use cases::Pattern;

/// The lines that a program prints.
fn output(engine: Engine, program: String) -> Vec<String> {
    let job = Job {
        lang: Lang::Snobol4,
        verb: Verb::Run,
        program,
        input: String::new(),
        options: Default::default(),
    };
    let observed = job.perform(engine).unwrap();
    assert_eq!(observed.error, None, "{}", job.program);
    String::from_utf8(observed.output).unwrap().lines().map(String::from).collect()
}

/// The numbers that the definition prints for a statement, as a list of Coq.
fn printed(fullscan: bool, statement: &str) -> String {
    let program = format!(" &FULLSCAN = {}\n {statement}\nEND\n", u8::from(fullscan));
    coq_list(output(Engine::Reference, program).iter())
}

#[test]
#[ignore = "needs COQC"]
fn coq_computes_the_alternatives_and_the_quickscan_of_the_snobol4_definition() {
    const PRELUDE: &str = "From Coq Require Import List. Import ListNotations.
        From Smal Require Import Patterns Captures Backtracking.
        Definition starts (s : list nat) := seq 0 (S (length s)).
        Definition found s quick p := match search s quick p (starts s) with Some (i, (d, _)) => [i; d] | _ => [] end.
        Fixpoint tried s p later := match later with
          | i :: later => if fits s true (i + least p) then
              i :: match try s true p 0 (fun d cs _ => Found d cs) i [] false with Failed true => tried s p later | _ => [] end
              else []
          | [] => [] end.\n";
    let proof = Proof::new(&["Backtracking"]);
    let prove = |claims: &[String]| {
        let goal = |claim| format!("Goal {claim}. vm_compute. reflexivity. Qed.\n");
        proof.coq("Tie.v", &(PRELUDE.to_owned() + &claims.iter().map(goal).collect::<String>()))
    };
    let (mut dice, mut claims, mut matches) = (fastrand::Rng::with_seed(1967), Vec::new(), 0);
    for case in 0..common::cases(800) {
        let (subject, pattern) = (cases::subject(&mut dice), Pattern::pure(&mut dice, case % 4));
        let (s, p, pattern) = (bytes(&subject), pattern.in_coq(), pattern.in_snobol4(|_| unreachable!()));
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
