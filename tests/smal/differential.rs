//! The engine against the definition, for SMAL and SNOBOL I. Every run is seeded, and
//! `SMAL_CASES` makes it longer.

use quickcheck::{Gen, QuickCheck, TestResult, Testable};
use smal::internals::conform::{Observed, show_failure};
use smal::internals::fuzz::tuples::{
    CAPACITY_ERRORS, Flavour, Gier, GierMachine, MatchSample, Mutated, Program, Smal, Snobol1, check_words,
};
use smal::internals::fuzz::{Campaign, Reach, Sample, generate};
use smal::internals::{Part, least, pattern};
use smal::{Engine, Language, Limits, Options, Run, Source};

use crate::common;

const SEED: u64 = 1973;

fn quickcheck(cases: u64, property: impl Testable) {
    let cases = common::cases(cases);
    let mut check = QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, SEED))
        .tests(cases)
        .max_tests(2 * cases)
        .min_tests_passed(cases);
    check.quickcheck(property);
}

fn matches_agree(MatchSample { subject, parts }: MatchSample) -> bool {
    let [fast, reference] =
        common::ENGINES.map(|engine| least(&pattern(parts.clone(), engine), &subject).unwrap());
    fast == reference
}

#[test]
fn the_automaton_finds_the_least_tuple() {
    quickcheck(30_000, matches_agree as fn(_) -> _);
}

#[test]
fn the_matches_that_are_generated_are_of_every_sort() {
    type Sort<'a> = &'a dyn Fn(&MatchSample) -> bool;
    const CASES: u64 = 2000;
    let samples: Vec<MatchSample> = (0..CASES).map(|number| generate(SEED, number)).collect();
    let found = |sample: &MatchSample| {
        least(&pattern(sample.parts.clone(), Engine::Fast), &sample.subject).unwrap().is_some()
    };
    let overlaps_itself =
        |text: &str| text.char_indices().skip(1).any(|(at, _)| text.starts_with(&text[at..]));
    let sorts: [(&str, Sort<'_>); 7] = [
        ("a match", &found),
        ("a failure", &|sample| !found(sample)),
        ("an empty delimiter", &|sample| {
            sample.parts.iter().any(|part| part.left.is_empty() || part.right.is_empty())
        }),
        ("an overlapping delimiter", &|sample| sample.parts.iter().any(|part| overlaps_itself(&part.left))),
        ("a length that is met", &|sample| {
            found(sample) && sample.parts.iter().any(|part| part.length.is_some())
        }),
        ("a symbol beyond ASCII", &|sample| !sample.subject.is_ascii()),
        ("a long delimiter", &|sample| {
            sample.parts.iter().any(|part| part.left.len().max(part.right.len()) > 16)
        }),
    ];
    for (sort, has) in sorts {
        let count = samples.iter().filter(|sample| has(sample)).count();
        assert!(count as u64 > CASES / 10, "only {count} samples have {sort}");
    }
}

fn words(longest: u32) -> impl Iterator<Item = String> + Clone {
    let word =
        |length: u32, bits: u32| (0..length).map(|at| if bits >> at & 1 == 0 { 'a' } else { 'é' }).collect();
    (0..=longest).flat_map(move |length| (0..1 << length).map(move |bits| word(length, bits)))
}

fn simple_patterns(longest: u32, lengths: &[Option<usize>]) -> Vec<Part> {
    let pairs = words(longest).flat_map(|left| words(longest).map(move |right| (left.clone(), right)));
    pairs
        .flat_map(|(left, right)| {
            lengths.iter().map(move |&length| Part {
                left: left.clone(),
                right: right.clone(),
                length,
                variable: None,
            })
        })
        .collect()
}

#[test]
fn all_small_matches_agree() {
    let one = simple_patterns(2, &[None, Some(0), Some(1), Some(2), Some(3)])
        .into_iter()
        .map(|part| (vec![part], 8));
    let few = simple_patterns(1, &[None, Some(0), Some(1), Some(2)]);
    let two = few.iter().flat_map(|first| few.iter().map(|second| (vec![first.clone(), second.clone()], 6)));
    for (parts, longest) in one.chain(two) {
        let [fast, reference] = common::ENGINES.map(|engine| pattern(parts.clone(), engine));
        for subject in words(longest) {
            assert_eq!(
                least(&fast, &subject).unwrap(),
                least(&reference, &subject).unwrap(),
                "{parts:?} on {subject}"
            );
        }
    }
}

fn agreeing<F: Flavour>(cases: u64) -> Reach {
    let (reach, finding) = Campaign::new(SEED, cases).run::<Program<F>>(|| ());
    if let Some(finding) = finding {
        let difference = &finding.difference;
        panic!("{}\nsteps: {:?}", show_failure(&difference.case, &difference.failure), difference.steps);
    }
    reach
}

/// Most samples also run in a store so small that compress runs all the time.
fn programs_agree<F: Flavour>(errors: &[&str]) {
    let cases = common::cases(2500);
    let reach = agreeing::<F>(cases);
    let Reach { passed, matches: [failed, succeeded], .. } = reach;
    assert!(passed > cases * 9 / 10 && reach.errors["none"] > cases / 4, "{reach}");
    assert!(failed > succeeded / 4 && succeeded > failed / 4, "{reach}");
    assert!(errors.iter().all(|&name| reach.errors.contains_key(name)), "{reach}");
}

#[test]
fn smal_programs_agree() {
    programs_agree::<Smal>(&["value", "kind", "steps"]);
}

#[test]
fn gier_programs_agree() {
    programs_agree::<Gier>(&["value", "kind", "steps", "-label"]);
}

#[test]
fn programs_at_the_capacities_of_the_gier_agree() {
    let cases = common::cases(600);
    let reach = agreeing::<GierMachine>(cases);
    let overflows = CAPACITY_ERRORS.map(|name| reach.errors.get(name).copied().unwrap_or_default());
    assert!(!overflows.contains(&0) && overflows.iter().sum::<u64>() > cases / 10, "{reach}");
    assert!(
        reach.passed == cases && reach.stopped < cases / 50 && reach.errors["none"] > cases / 4,
        "{reach}"
    );
}

#[test]
fn those_programs_share_values_and_fill_the_free_table() {
    let job = |number| generate::<Program<GierMachine>>(SEED, number).job();
    let seen = Vec::from_iter((0..100).map(|number| check_words(&job(number)).unwrap()));
    assert!(seen.iter().filter(|seen| seen.sharings > 0).count() > 20, "{seen:?}");
    assert!(seen.iter().filter(|seen| seen.full_tables > 2).count() > 2, "{seen:?}");
}

#[test]
fn snobol1_programs_agree() {
    programs_agree::<Snobol1>(&["value", "kind", "steps", "-label"]);
}

/// Of several faults, each front end may name another first. So a rejected text, which takes no
/// step, need only be rejected by both.
fn front_ends_agree<F: Flavour>(Mutated(job, ..): Mutated<F>) -> TestResult {
    let [fast, reference] = common::ENGINES.map(|engine| job.perform(engine).unwrap());
    match (fast.steps, reference.steps) {
        (None, None) => TestResult::passed(),
        (Some(_), Some(_)) if [&fast, &reference].iter().any(|observed| ran_out(observed)) => {
            TestResult::discard()
        }
        _ => TestResult::from_bool(fast == Observed { matches: [0; 2], ..reference }),
    }
}

fn ran_out(observed: &Observed) -> bool {
    matches!(observed.error.as_deref(), Some("too long string" | "tuples"))
}

#[test]
fn the_front_ends_accept_the_same_programs() {
    quickcheck(4000, front_ends_agree::<Smal> as fn(_) -> _);
    quickcheck(1000, front_ends_agree::<Gier> as fn(_) -> _);
}

#[test]
fn damaged_snobol1_is_rejected_or_runs_alike() {
    quickcheck(1000, front_ends_agree::<Snobol1> as fn(_) -> _);
}

#[test]
fn the_front_ends_read_every_short_run_of_brackets_alike() {
    const PIECES: [&str; 5] = ["[", "]", "⟦", "⟧", "a"];
    for length in 0..=5 {
        for code in 0..PIECES.len().pow(length) {
            let inner: String =
                (0..length).map(|at| PIECES[code / PIECES.len().pow(at) % PIECES.len()]).collect();
            for (open, close) in [("[[", "]]"), ("⟦", "⟧")] {
                let source =
                    Source::new("brackets", format!("START\nINTO x PUT {open}{inner}{close}\nFINISH"));
                let [fast, reference] = common::ENGINES.map(|engine| {
                    let program =
                        smal::Program::parse(&source, &Options::new(Language::Smal).engine(engine)).ok()?;
                    program.run(Run::new()).string("x").map(str::to_owned)
                });
                assert_eq!(fast, reference, "{}", source.text());
            }
        }
    }
}

fn traces_agree<F: Flavour>(language: Language, program: &Program<F>) -> TestResult {
    let job = program.job();
    let [fast, reference] = common::ENGINES.map(|engine| {
        let mut trace = Vec::new();
        let program = smal::Program::parse(
            &Source::new("traced", &job.program),
            &Options::new(language).engine(engine),
        )
        .ok()?;
        let limits = Limits::default().max_steps(40).max_memory(600);
        let outcome = program.run(Run::new().input(job.input.as_bytes()).limits(limits).trace(&mut trace));
        let error =
            outcome.error().map(|error| (error.name().to_owned(), error.position().map(|(line, _)| line)));
        error.as_ref().is_none_or(|(name, _)| name != "too long string").then_some((trace, error))
    });
    if fast.is_some() && reference.is_some() {
        TestResult::from_bool(fast == reference)
    } else {
        TestResult::discard()
    }
}

#[test]
fn both_engines_write_the_same_trace() {
    quickcheck(500, (|program| traces_agree::<Smal>(Language::Smal, &program)) as fn(_) -> _);
    quickcheck(500, (|program| traces_agree::<Snobol1>(Language::Snobol1, &program)) as fn(_) -> _);
}
