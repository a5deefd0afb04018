//! The checker accepts the book, and names the place and the cause of each kind of fault.

use smal_formulas::{Book, check};

use crate::common::BOOK;

#[test]
fn the_book_has_no_problem() {
    if let Err(problems) = check(&BOOK) {
        panic!("{}", BOOK.report(&problems));
    }
}

/// The report on the book, after `old` on one page has become `new`. `⟪` in `new` marks where the fault must be reported.
#[track_caller]
fn assert_reports(path: &str, old: &str, new: &str, cause: &str) {
    let mut book: Book = BOOK.clone();
    let page = book.pages.iter().position(|page| page.path == path).unwrap();
    let text = &mut book.pages[page].text;
    let at = text.find(old).unwrap_or_else(|| panic!("{path} has no {old}"));
    text.replace_range(at..at + old.len(), &new.replace('⟪', ""));
    let problems = check(&book).err().unwrap_or_else(|| panic!("{new} is accepted"));
    let place = new.find('⟪').map(|mark| (page, at + mark));
    let is_it = |problem: &smal_formulas::Problem| {
        problem.message.contains(cause)
            && place.is_none_or(|place| place == (problem.span.page, problem.span.start))
    };
    assert!(problems.iter().any(is_it), "{new}: {}", book.report(&problems));
}

#[test]
fn names_must_be_defined_and_used() {
    let page = "snobol4/matching.md";
    assert_reports(page, "n ≤ N\n", "n ≤ ⟪M\n", "`M` is not defined");
    assert_reports(page, "&FULLSCAN = 0,", "⟪&FULSCAN = 0,", "`&FULSCAN` is not defined");
    assert_reports(page, "go(abort, _,", "go(abort, ⟪c,", "`c` is never used");
    assert_reports(page, "fits : ", "⟪spare : integer\nspare = 1\nfits : ", "`spare` is never used");
    assert_reports(page, "fits : ", "⟪spare ::= integer | real\nfits : ", "`spare` is never used");
    assert_reports(page, "fits : integer → boolean\nfits", "⟪fits", "`fits` has no signature");
    assert_reports(page, "fits : integer", "fits : ⟪integr", "there is no type `integr`");
    assert_reports(page, "fits : ", "⟪miss : integer\nfits : ", "`miss` is defined already");
    assert_reports(page, "fits : ", "given ⟪oracle : integer\nfits : ", "no primitive `oracle`");
    assert_reports(page, "fits : ", "loop ::= [⟪loop]\nfits : ", "holds itself");
}

#[test]
fn calls_must_have_the_right_number_of_arguments() {
    assert_reports(
        "smal/matching.md",
        "first(solutions(P, S))",
        "first(⟪solutions(P))",
        "takes 2 arguments, but has 1",
    );
    assert_reports(
        "snobol4/matching.md",
        "least(once(p))",
        "least(⟪once(p, p))",
        "takes 1 argument, but has 2",
    );
    assert_reports("snobol4/matching.md", "fits(n) =", "⟪fits(n, n) =", "takes 1 argument, but has 2");
    assert_reports("snobol4/matching.md", "k(c) or fail", "⟪k(c, c) or fail", "a function of 2");
}

#[test]
fn types_must_fit() {
    let page = "snobol4/matching.md";
    assert_reports(page, "= |s|\n", "= ⟪s\n", "has the type string, but integer is needed");
    assert_reports(page, "k(c) or fail", "k(⟪S) or fail", "has the type string, but integer is needed");
    assert_reports(page, "least(p) + least(q)", "least(p) ⟪+ q", "cannot be joined");
    assert_reports(page, "or n ≤ N\n", "or ⟪n ≤ S\n", "cannot be compared");
    assert_reports(page, "missed := true; false", "missed := ⟪1; false", "but boolean is needed");
    assert_reports("snobol4/values.md", "↯data-type if n is none, otherwise n", "⟪n", "number | none");
    assert_reports(
        "snobol4/values.md",
        "`as-array(v)`",
        "`as-table(⟪v)`",
        "has the type table, but array is needed",
    );
}

#[test]
fn no_case_may_be_missing() {
    assert_reports(
        "snobol4/matching.md",
        "go(abort, _, _, _)   = fail\n",
        "",
        "no equation applies to `go(abort, _, _, _)`",
    );
    assert_reports(
        "snobol4/matching.md",
        "grow([], _)        = false\n",
        "",
        "no equation applies to `grow([], _)`",
    );
    assert_reports(
        "smal/jumps.md",
        "k + 1 if n is none, otherwise n",
        "⟪k + 1 if n is none",
        "a case is missing",
    );
    assert_reports("smal/matching.md", "t ← least(P, S)", "⟪[t] ← [least(P, S)]", "`[]` does not match");
}

#[test]
fn each_case_must_be_able_to_apply() {
    let page = "snobol4/matching.md";
    assert_reports(page, "least(defer) ", "⟪least(lit) = 1\nleast(defer) ", "can never apply");
    assert_reports(page, "if q is lit", "if q is ⟪array", "can never apply");
    assert_reports(
        page,
        "try(q, c, 0, k)  if q is lit",
        "try(q, c, 0, k)  if q is pattern",
        "can never apply",
    );
    assert_reports(page, "= fail\n", "= fail; ⟪true\n", "never taken");
}

#[test]
fn the_state_must_be_read_and_written() {
    assert_reports(
        "snobol4/structures.md",
        "types := types ∪ {T};",
        "",
        "the state `types` is never written",
    );
    assert_reports(
        "snobol4/values.md",
        "∃ U ∈ types: folded(U) = T",
        "T = ε",
        "the state `types` is never read",
    );
    assert_reports("snobol4/matching.md", "missed := true; false", "⟪futile := true; false", "only a state");
}

#[test]
fn malformed_text_is_refused() {
    let page = "snobol4/matching.md";
    // A grammar that read a bracket's contents twice would take for ever.
    for (open, close) in [("(", ", a)"), ("[", "]"), ("f(", ")"), ("{", " | a ∈ b}"), ("(a if ", ")")] {
        let nested = format!("{}a{} ¿", open.repeat(45), close.repeat(45));
        assert_reports(page, "k(c) or fail", &nested, "not in the notation");
        assert_reports(page, "integer → boolean\nfits", &format!("{nested}\nfits"), "not in the notation");
    }
    assert_reports(page, "k(c) or fail", "k(c) or ⟪) fail", "not in the notation");
    assert_reports(page, "k(c) or fail", &"(".repeat(100_000), "nest more than 50 deep");
    assert_reports(page, "n ≤ N\n", "n ≤ ⟪2⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹⁹\n", "an exponent is at most");
    assert_reports("analysis/trees.md", "```informal", "```formula", "need the fence `informal`");
    assert_reports(
        "snobol4/keywords.md",
        "| `&ANCHOR` | `0` |",
        "⟪| `&ANCHOR` | 0 |",
        "a name and its value",
    );
}
