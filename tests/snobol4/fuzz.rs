//! Random SNOBOL4 programs: the engine and the peers against the definition. Every run is seeded,
//! and `SMAL_CASES` makes it longer.
#![cfg(feature = "cli")]

use std::process::{Command, Stdio};

use quickcheck::{Arbitrary, Gen};
use smal::Engine;
use smal::internals::conform::{Job, Lang, Verb, show_failure};
use smal::internals::fuzz::snobol4::{
    Dialect, Exact, ExactSpitbol, Plain, PortableProgram, Program, Spitbol, all_statement_kinds,
};
use smal::internals::fuzz::{Campaign, Comparison, Difference, Opponent, Reach, Sample, generate};
use smal::internals::snobol4::{exemptions, left_to_the_grammar};

use crate::common;

const SEED: u64 = 1967;

#[track_caller]
fn fail(difference: &Difference) -> ! {
    panic!("{}\nsteps: {:?}", show_failure(&difference.case, &difference.failure), difference.steps)
}

/// Compares the engine with the definition on random programs, and checks that they covered what they should:
/// nearly all are compared, most run to their end, and every kind of statement and every goal is reached.
fn compare_in<D: Dialect>(cases: u64) {
    let cases = common::cases(cases);
    let (mut reach, finding) = Campaign::new(SEED, cases).run::<Program<D>>(|| ());
    if let Some(finding) = finding {
        fail(&finding.difference);
    }
    let [failed, succeeded] = reach.matches;
    assert!(reach.passed >= cases * 98 / 100 && reach.errors["none"] > cases * 3 / 4, "{reach}");
    assert!(reach.steps > 100 * cases && failed.min(succeeded) > 5 * cases, "{reach}");
    assert!(["data type", "arithmetic"].iter().all(|&name| reach.errors.contains_key(name)), "{reach}");
    assert!(all_statement_kinds().all(|kind| reach.statements.contains_key(kind)), "{reach}");
    // Only SPITBOL's exact dialect ends a run for an ill-formed text in `EVAL` or `CODE`.
    let rejected = reach.errors.get("syntax").copied().unwrap_or(0);
    assert!(rejected <= if D::FLAGS == ExactSpitbol::FLAGS { cases / 50 } else { 0 }, "{reach}");

    reach_remaining_goals::<D>(&mut reach);
    assert!(reach.never_reached.is_empty(), "{reach}");
}

/// Runs programs that are aimed at the goals which the random ones have missed. An error that cannot be caught ends
/// a program before its later probes, so a goal may take several programs.
fn reach_remaining_goals<D: Dialect>(reach: &mut Reach) {
    const PROBES: usize = 30;
    let mut g = Gen::from_size_and_seed(100, SEED);
    for _ in 0..reach.never_reached.len() {
        if reach.never_reached.is_empty() {
            break;
        }
        let goals = reach.never_reached.iter().take(PROBES).map(String::as_str);
        let program = Program::<D>::aimed_at(&mut g, goals);
        match Opponent::Engine.compare(&program) {
            Comparison::Differ(difference) => fail(&difference),
            comparison => reach.count(&comparison, &program),
        }
    }
}

#[test]
fn the_engine_agrees_with_the_definition() {
    compare_in::<Plain>(800);
}

#[test]
fn the_engine_agrees_with_the_definition_in_csnobol4s_exact_dialect() {
    compare_in::<Exact>(300);
}

#[test]
fn the_engine_agrees_with_the_definition_on_spitbol_programs() {
    compare_in::<Spitbol>(300);
}

#[test]
fn the_engine_agrees_with_the_definition_in_spitbols_exact_dialect() {
    compare_in::<ExactSpitbol>(300);
}

/// Agreement between the two readers would say nothing if the engine's always asked the grammar.
#[test]
fn the_engine_reads_well_formed_statements_by_itself() {
    for number in 0..100 {
        let text = generate::<Program>(SEED, number).job().program;
        assert_eq!(left_to_the_grammar(&text), 0, "{text}");
    }
    assert_eq!(left_to_the_grammar(" X = (\n X = 1"), 1);
}

fn hold_against(peer: &str, peers_flags: &str, flags: &[&str]) {
    let scratch = common::Scratch::new();
    let command = format!("{} {peers_flags}", shlex::try_quote(&common::needed(peer)).unwrap());
    let (seed, cases, out) = (SEED.to_string(), common::cases(150).to_string(), scratch.path("found.toml"));
    let run =
        ["fuzz", "--lang=snobol4", "--seed", &seed, "--cases", &cases, "--out", &out, "--against", &command];
    let ran = common::smal_in(&scratch, &[&run, flags].concat());
    assert_eq!(ran.status, Some(0), "{}{}", ran.stdout, ran.stderr);
}

#[test]
#[ignore = "needs CSNOBOL4"]
fn csnobol4_agrees_with_the_definition() {
    hold_against("CSNOBOL4", "-b -P 64k -S 64k", &[]);
    hold_against("CSNOBOL4", "-b -P 64k -S 64k", &["--exact"]);
}

#[test]
#[ignore = "needs SPITBOL"]
fn spitbol_agrees_with_the_definition() {
    hold_against("SPITBOL", "-b", &["--exact", "--spitbol"]);
}

#[test]
fn the_definition_notes_each_exemption_in_its_peers_dialect_alone() {
    for (about, spitbol, program) in exemptions() {
        let noted = |exact: bool| {
            let options = [("exact", exact), ("spitbol", spitbol)].map(|(flag, on)| (flag.into(), on.into()));
            let options = options.into_iter().chain([("max-steps".into(), 99.into())]).collect();
            let job = Job {
                lang: Lang::Snobol4,
                verb: Verb::Run,
                program: program.clone(),
                input: String::new(),
                options,
            };
            job.perform(Engine::Reference).unwrap().exemption
        };
        assert_eq!([noted(true), noted(false)], [Some(about), None], "{program}");
    }
}

/// An exemption that the peer gives no cause for would only hide differences.
#[test]
#[ignore = "needs CSNOBOL4 and SPITBOL"]
fn the_peer_goes_another_way_on_each_exemption() {
    let scratch = common::Scratch::new();
    let idle = exemptions().into_iter().filter(|(_, spitbol, program)| {
        let (peer, name) = if *spitbol { ("SPITBOL", "sbl") } else { ("CSNOBOL4", "snobol4") };
        scratch.file("p.sno", program);
        let [ours, theirs] = [&[common::SMAL, name][..], &[&common::needed(peer)]].map(|words| {
            let mut command = Command::new("timeout");
            command.args(["-s", "KILL", "2"]).args(words).args(["-b", "p.sno"]).current_dir(scratch.path(""));
            let ran = command.stdin(Stdio::null()).output().unwrap();
            // The end of SPITBOL's report of an error has times.
            let text = String::from_utf8_lossy(&ran.stdout);
            (ran.status.code(), text.split("stmts executed").next().map(str::to_owned))
        });
        ours == theirs
    });
    assert_eq!(Vec::from_iter(idle), []);
}

#[test]
fn a_program_shrinks_to_the_statement_that_matters() {
    let guilty = |program: &PortableProgram| program.job().program.contains("NOTANY(");
    let programs = (0..100).map(|number| generate(SEED, number)).filter(guilty).take(5);
    let mut shrunk = 0;
    for mut program in programs {
        while let Some(smaller) = program.shrink().find(guilty) {
            program = smaller;
        }
        assert_eq!(program.statement_kinds().len(), 1, "{program:?}");
        assert!(program.job().perform(Engine::Fast).unwrap().steps.is_some(), "{program:?}");
        shrunk += 1;
    }
    assert_eq!(shrunk, 5);
}
