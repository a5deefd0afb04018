//! The specification and the suite hold together.
#![cfg(feature = "cli")]

use std::collections::BTreeSet;
use std::fs;

use smal::internals::conform::{Case, built_in};
use smal::internals::spec::{Line, clauses, clauses_for_error, lines, pages, replace_links};

use crate::common::{self, root, smal};

fn cases() -> &'static [Case] {
    built_in().unwrap_or_else(|error| panic!("{error}"))
}

fn clause_ids() -> BTreeSet<&'static str> {
    clauses().iter().map(|clause| clause.id).collect()
}

#[track_caller]
fn assert_none<T: ToString>(what: &str, faults: impl IntoIterator<Item = T>) {
    let faults: BTreeSet<_> = faults.into_iter().map(|fault| fault.to_string()).collect();
    assert!(faults.is_empty(), "{what}:\n{}", Vec::from_iter(faults).join("\n"));
}

#[test]
fn every_clause_has_a_case_and_every_cited_clause_exists() {
    let cited: BTreeSet<_> = cases().iter().flat_map(|case| &case.clauses).map(String::as_str).collect();
    assert_none("cited by a case, but no clause", cited.difference(&clause_ids()));
    assert_none("clauses without a case", clause_ids().difference(&cited));
    assert_none(
        "cases that cite no clause",
        cases().iter().filter(|case| case.clauses.is_empty()).map(|case| &case.id),
    );
}

#[test]
fn ids_are_unique_and_well_formed() {
    let mut seen = BTreeSet::new();
    let is_word =
        |word: &str| !word.is_empty() && word.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '-'));
    let faulty = clauses().iter().filter(|clause| {
        !(seen.insert(clause.id)
            && clause.id.split('.').all(is_word)
            && clause.id.contains('.')
            && !clause.source.is_empty())
    });
    assert_none("faulty clauses", faulty.map(|clause| clause.id));
}

#[test]
fn ids_are_permanent() {
    let ledger = fs::read_to_string(root().join("spec/clauses.txt")).unwrap();
    let ledger: BTreeSet<_> = ledger.lines().collect();
    assert_none("published ids must stay; these have gone", ledger.difference(&clause_ids()));
    assert_none("add these new ids to spec/clauses.txt", clause_ids().difference(&ledger));
}

#[test]
fn every_error_that_a_case_expects_has_a_clause() {
    let names = cases().iter().filter_map(|case| case.expected.error.as_deref());
    assert_none("errors without a clause", names.filter(|name| clauses_for_error(name).next().is_none()));
}

#[test]
fn every_example_and_link_names_something() {
    let known: BTreeSet<_> = cases().iter().map(|case| case.id.as_str()).chain(clause_ids()).collect();
    let mut dead = Vec::new();
    for (page, text) in pages() {
        let mut check = |id: &str| {
            dead.extend((!known.contains(id)).then(|| format!("{page}: {id}")));
            String::new()
        };
        for line in lines(text) {
            match line {
                Line::Case(id) => check(id),
                Line::Prose(prose) => replace_links(prose, &mut check),
                _ => continue,
            };
        }
    }
    assert_none("neither a clause nor a case", dead);
}

/// mdBook includes nothing, and says nothing, where an anchor is missing.
#[test]
fn every_included_anchor_exists() {
    let mut missing = Vec::new();
    for (page, text) in pages() {
        for include in text.split("{{#include ").skip(1).map(|rest| rest.split_once("}}").unwrap().0.trim()) {
            let (file, anchor) = include.split_once(':').unzip();
            let path = root().join("spec/src").join(page).with_file_name(file.unwrap_or(include));
            let found = fs::read_to_string(path).is_ok_and(|code| {
                let has = |mark: String| {
                    code.lines().any(|line| line.trim_end_matches([' ', '*', ')']).ends_with(&mark))
                };
                anchor.is_none_or(|name| has(format!("ANCHOR: {name}")) && has(format!("ANCHOR_END: {name}")))
            });
            missing.extend((!found).then(|| format!("{page}: {include}")));
        }
    }
    assert_none("includes that find nothing", missing);
}

#[test]
fn every_page_is_in_the_summary() {
    let summary = fs::read_to_string(root().join("spec/src/SUMMARY.md")).unwrap();
    let paths = pages().into_iter().map(|(path, _)| path).filter(|&path| path != "SUMMARY.md");
    assert_none("pages that the book lacks", paths.filter(|path| !summary.contains(&format!("({path})"))));
}

#[test]
fn the_citation_has_this_version() {
    let citation = fs::read_to_string(root().join("CITATION.cff")).unwrap();
    assert!(citation.lines().any(|line| line == concat!("version: ", env!("CARGO_PKG_VERSION"))));
}

fn explain(name: &[&str]) -> String {
    let ran = smal(&[&["explain"], name].concat(), "");
    assert_eq!(ran.status, Some(0), "{name:?}: {}", ran.stderr);
    ran.stdout
}

#[test]
fn explain_prints_a_clause_with_its_formula_and_example() {
    let text = explain(&["smal.match.least-tuple"]);
    assert!(text.starts_with("smal.match.least-tuple (Chovanec et al. 1973, 2.4.1)\n"), "{text}");
    assert!(
        text.contains("Example smal/matching/") && text.contains("    least(") && !text.contains("{{#"),
        "{text}"
    );
    assert!(!text.contains("smal.match.lengths ("), "{text}");
}

#[test]
fn explain_takes_an_error_name_as_people_type_it() {
    for name in [&["-label"][..], &["error[-label]:"]] {
        let text = explain(name);
        assert!(
            text.contains("gier.label.missing (") && text.contains("snobol1.jump.missing-label ("),
            "{text}"
        );
    }
    assert_eq!(explain(&["too", "long", "string"]), explain(&["too long string"]));
    assert!(explain(&["encoding"]).contains("--encoding"));
}

#[test]
fn explain_lists_and_suggests() {
    assert!(explain(&[]).lines().count() >= clauses().len());
    assert!(explain(&["smal.jump"]).lines().all(|line| line.starts_with("smal.jump.")));
    let ran = smal(&["explain", "smal.match.least-tupel"], "");
    assert_eq!(ran.status, Some(2));
    assert!(ran.stderr.contains("did you mean `smal.match.least-tuple`"), "{}", ran.stderr);
}

#[test]
fn an_error_points_to_the_clause_of_its_own_language() {
    let scratch = common::Scratch::new();
    let programs = [
        ("a.smal", "START\nDO output OF a\nFINISH\n", &[][..], "smal.variable.undefined"),
        ("a.smal", "START\nGO TO a\nFINISH\n", &["--gier"], "gier.label.missing"),
        ("a.smal", "START\nDO output OF a\nFINISH\n", &["--gier"], "smal.variable.undefined"),
        ("a.sn1", "αA ⇐ αB\n", &[], "snobol1.variable.undefined"),
    ];
    for (name, program, flags, clause) in programs {
        let ran = smal(&[&["run", &scratch.file(name, program)], flags].concat(), "");
        assert!(ran.stderr.contains(&format!("`smal explain {clause}`")), "{}", ran.stderr);
    }
}

/// The clauses of SNOBOL4, each with its prose and formulas as one text.
fn snobol4_texts() -> impl Iterator<Item = String> {
    clauses().iter().filter(|clause| clause.part() == "snobol4").map(|clause| {
        let texts = clause.body.iter().filter_map(|line| match line {
            Line::Prose(text) | Line::Code(text) => Some(*text),
            _ => None,
        });
        Vec::from_iter(texts).join("\n")
    })
}

#[test]
fn a_clause_speaks_of_each_built_in_and_keyword() {
    let text: String = snobol4_texts().collect();
    let words: BTreeSet<_> = text.split(|c: char| !(c.is_ascii_alphanumeric() || "&_".contains(c))).collect();
    let reference = fs::read_to_string(root().join("spec/src/snobol4/reference.md")).unwrap();
    let names = reference.lines().filter_map(|row| row.strip_prefix("| `")?.split(['(', '`']).next());
    let names: Vec<_> = names
        .filter(|name| name.trim_start_matches('&').starts_with(|c: char| c.is_ascii_uppercase()))
        .collect();
    assert!(names.len() > 100, "{names:?}");
    assert_none("only the reference page has these", names.into_iter().filter(|name| !words.contains(name)));
}

#[test]
fn the_book_shows_no_code_of_an_engine() {
    let includes = pages().into_iter().flat_map(|(page, text)| {
        text.lines()
            .filter(|line| line.contains("{{#include ") && line.contains(".rs"))
            .map(move |line| (page, line))
    });
    let foreign = includes.filter(|(page, line)| {
        line.contains("/engine/") || page.starts_with("snobol4/") && !line.contains("src/snobol4/reference/")
    });
    assert_none("not from a definition", foreign.map(|(page, line)| format!("{page}: {line}")));
}

#[test]
fn each_switch_is_named_after_a_clause() {
    let names = clause_ids().into_iter().filter_map(|id| id.strip_prefix("snobol4.dialect."));
    let names = BTreeSet::from_iter(names.map(|name| name.replace('-', "")));
    let switches = smal::internals::snobol4::switches();
    assert!(!switches.is_empty());
    assert_none(
        "switches without a clause",
        switches.iter().filter(|switch| !names.contains(&switch.to_lowercase())),
    );
}

/// The lines of Rust that a page includes.
fn excerpts(page: &str, text: &str) -> Vec<String> {
    let includes = text.split("{{#include ").skip(1).map(|rest| rest.split_once("}}").unwrap().0.trim());
    let mut lines = Vec::new();
    for (file, anchor) in includes.filter_map(|include| include.split_once(".rs:")) {
        let path = root().join("spec/src").join(page).with_file_name(format!("{file}.rs"));
        let code = fs::read_to_string(path).unwrap();
        let from_anchor = code.lines().skip_while(|line| !line.ends_with(&format!("ANCHOR: {anchor}")));
        let excerpt = from_anchor.take_while(|line| !line.ends_with(&format!("ANCHOR_END: {anchor}")));
        lines.extend(excerpt.map(str::to_owned));
    }
    lines
}

#[test]
fn the_excerpts_of_snobol4_show_only_the_default_dialect() {
    const OF_OTHER_DIALECTS: [&str; 9] =
        ["peer", "spitbol", "csnobol", "switch", ".has(", "exempt", "numbered", "check_operand", "hook"];
    let snobol4 = pages().into_iter().filter(|(page, _)| page.starts_with("snobol4/"));
    let lines = Vec::from_iter(snobol4.flat_map(|(page, text)| excerpts(page, text)));
    assert!(lines.len() > 1000, "only {} lines of excerpts were found", lines.len());
    let mentions = |line: &&String| OF_OTHER_DIALECTS.iter().any(|word| line.to_lowercase().contains(word));
    assert_none("excerpts that mention another dialect", lines.iter().filter(mentions));
}

#[test]
fn a_cause_is_of_an_error_that_its_own_part_defines() {
    let causes = clauses().iter().flat_map(|clause| clause.causes().map(move |(error, _)| (clause, error)));
    let unknown =
        causes.filter(|(clause, error)| !clauses_for_error(error).any(|other| other.part() == clause.part()));
    assert_none("causes of no error", unknown.map(|(clause, error)| format!("{}: {error}", clause.id)));
}
