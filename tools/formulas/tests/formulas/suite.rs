//! The formulas pass the conformance suite, and the suite reaches all of them.

use std::collections::BTreeSet;

use smal::Engine;
use smal::internals::conform::Job;

use crate::common::{BOOK, LEFT_OUT, RUNS, all_cases, assert_none, in_parallel};

#[test]
fn the_formulas_pass_the_cases_of_their_dialects() {
    assert!(RUNS.len() > 1400);
    let failed = RUNS.iter().filter(|(case, ran)| !ran.passes(case));
    let shown = failed.map(|(case, ran)| {
        format!("{}: {:?} {:?}", case.id, ran.output.escape_ascii().to_string(), ran.outcome.error)
    });
    assert_none("cases fail", shown);
}

#[test]
fn at_most_two_cases_in_a_hundred_are_left_out() {
    assert!(LEFT_OUT.len() * 50 <= all_cases().count());
}

#[test]
fn some_case_reaches_each_equation_and_each_case_of_one() {
    let reached = BTreeSet::from_iter(RUNS.iter().flat_map(|(_, ran)| ran.outcome.reached.iter().copied()));
    let index = smal_formulas::check(&BOOK).unwrap_or_else(|problems| panic!("{}", BOOK.report(&problems)));
    let missed = index.branches.difference(&reached).map(|&span| {
        let line = BOOK.pages[span.page].text[span.start..].lines().next().unwrap_or_default();
        format!("{}: {line}", BOOK.place(span))
    });
    assert_none("are reached by no conformance case", missed);
}

/// A case cannot expect anything of standard error, where traces and dumps go, and most expect no variables.
#[test]
fn traces_dumps_and_variables_are_those_of_the_definition() {
    let runs = Vec::from_iter(
        RUNS.iter()
            .filter(|(case, _)| !case.is_for_the_engine_alone() && !case.job.program.contains("&FILE")),
    );
    let differences = in_parallel(
        &runs,
        || (),
        |(), (case, ran)| {
            let expected = case.job.perform(Engine::Reference).unwrap();
            let lines = String::from_utf8_lossy(&Job::comparable_stderr(&ran.error_output)).into_owned();
            let asks_the_system =
                ["HOST(", "DATE(", "TIME("].iter().any(|call| case.job.program.contains(call));
            let differs =
                lines != expected.stderr || ran.outcome.variables != expected.variables && !asks_the_system;
            (differs && (case.job.is_gier() || !expected.ran_out()))
                .then(|| format!("{}: {lines:?}, not {:?}", case.id, expected.stderr))
        },
    );
    assert_none("cases differ", differences.into_iter().flatten());
}
