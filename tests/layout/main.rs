//! Imports point one way, and a definition never meets its engine (docs/architecture.md).

mod modules;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use modules::{Imports, Modules};

/// From the bottom up. A module may import those in the rows before its own.
const LAYERS: [&[&str]; 6] =
    [&["text"], &["run"], &["smal", "snobol4", "analysis"], &["conform", "spec"], &["fuzz"], &["cli"]];

/// The first of each pair imports nothing of the second.
const STRANGERS: [(&str, &str); 8] = [
    ("smal::reference", "smal::engine"),
    ("smal::engine", "smal::reference"),
    ("snobol4::reference", "snobol4::engine"),
    ("snobol4::engine", "snobol4::reference"),
    ("snobol4::host", "snobol4::engine"),
    ("snobol4::host", "snobol4::reference"),
    ("snobol4::peers", "snobol4::engine"),
    ("snobol4::peers", "snobol4::reference"),
];

static OURS: LazyLock<(BTreeSet<String>, Imports)> = LazyLock::new(|| {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let modules = Modules::read(|name| fs::read_to_string(src.join(name)).ok());
    (modules.names().collect(), modules.imports())
});

fn is_within(module: &str, outer: &str) -> bool {
    module.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

fn between(imports: &Imports, pairs: &[(&str, &str)]) -> Vec<String> {
    let forbidden = |(from, to): &&(String, String)| {
        pairs.iter().any(|(importer, imported)| is_within(from, importer) && is_within(to, imported))
    };
    imports.iter().filter(forbidden).map(|(from, to)| format!("{from} imports {to}")).collect()
}

fn against_the_layers(imports: &Imports) -> Vec<String> {
    let mut pairs = Vec::new();
    for (row, layer) in LAYERS.iter().enumerate() {
        for &name in *layer {
            // `internals` is the crate's face to its tests, above every layer.
            let others = LAYERS[row..].concat().into_iter().chain(["internals"]);
            pairs.extend(others.filter(|&other| other != name).map(|other| (name, other)));
        }
    }
    between(imports, &pairs)
}

/// The imports among the children of `parent` that are part of a cycle.
fn in_cycles(imports: &Imports, parent: &str) -> Vec<String> {
    let prefix = format!("{parent}::");
    let child = |module: &str| Some(module.strip_prefix(&prefix)?.split("::").next()?.to_owned());
    let edges = imports.iter().filter_map(|(from, to)| child(from).zip(child(to)));
    let edges: Imports = edges.filter(|(from, to)| from != to).collect();
    let leads_back = |(start, next): &&(String, String)| {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![next]);
        while let Some(at) = pending.pop() {
            if reached.insert(at) {
                pending.extend(edges.iter().filter(|(from, _)| from == at).map(|(_, to)| to));
            }
        }
        reached.contains(start)
    };
    edges.iter().filter(leads_back).map(|(from, to)| format!("{from} imports {to}")).collect()
}

#[track_caller]
fn assert_none(faults: Vec<String>) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_rules_name_the_modules_that_there_are() {
    let top: BTreeSet<_> = OURS.0.iter().map(String::as_str).filter(|name| !name.contains("::")).collect();
    assert_eq!(top, LAYERS.concat().into_iter().chain(["", "internals"]).collect());
    assert!(STRANGERS.iter().all(|&(first, second)| OURS.0.contains(first) && OURS.0.contains(second)));
}

#[test]
fn imports_point_one_way() {
    assert_none(against_the_layers(&OURS.1));
}

fn assert_no_import_by(module: &str) {
    let pairs: Vec<_> = STRANGERS.into_iter().filter(|(importer, _)| is_within(importer, module)).collect();
    assert!(!pairs.is_empty());
    assert_none(between(&OURS.1, &pairs));
}

#[test]
fn smals_definition_and_engine_are_strangers() {
    assert_no_import_by("smal");
}

#[test]
fn snobol4s_definition_imports_nothing_of_its_engine() {
    assert_no_import_by("snobol4::reference");
}

#[test]
fn the_peers_code_imports_neither_implementation() {
    assert_no_import_by("snobol4::peers");
}

/// Only the start of a run, and its outcome, lead from the default dialect to the others.
#[test]
fn snobol4s_definition_is_the_default_dialect() {
    let is_default = |module: &str| {
        is_within(module, "snobol4::reference") && !is_within(module, "snobol4::reference::peers")
    };
    let importers_of = |outer: &str| {
        let imports = OURS.1.iter().filter(|(from, to)| is_default(from) && is_within(to, outer));
        BTreeSet::from_iter(imports.map(|(from, _)| from.as_str()))
    };
    assert_eq!(importers_of("snobol4::peers"), BTreeSet::new());
    assert_eq!(
        importers_of("snobol4::reference::peers"),
        ["snobol4::reference", "snobol4::reference::state"].into()
    );

    let mut mentions = Vec::new();
    for module in OURS.0.iter().filter(|module| is_default(module)) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module.replace("::", "/"));
        let code = fs::read_to_string(path.with_extension("rs"))
            .or_else(|_| fs::read_to_string(path.join("mod.rs")));
        let code = code.unwrap().to_lowercase();
        let words = ["peer", "spitbol", "csnobol", "switch", ".has(", "exempt"];
        let lines = code.lines().filter(|line| words.iter().any(|word| line.contains(word)));
        mentions.extend(lines.map(|line| format!("{module}: {line}")));
    }
    assert!(mentions.len() <= 10, "\n{}", mentions.join("\n"));
}

#[test]
fn snobol4s_engine_imports_nothing_of_its_definition() {
    assert_no_import_by("snobol4::engine");
}

#[test]
fn snobol4s_host_imports_neither() {
    assert_no_import_by("snobol4::host");
}

/// tools/formulas has a test that it uses no other module than these two.
#[test]
fn the_trees_that_the_formulas_get_come_from_neither_implementation() {
    let mut reached = BTreeSet::from(["smal::trees", "snobol4::trees"]);
    assert!(reached.iter().all(|module| OURS.0.contains(*module)));
    while let Some((_, next)) =
        OURS.1.iter().find(|(from, to)| reached.contains(&**from) && !reached.contains(&**to))
    {
        reached.insert(next);
    }
    assert!(reached.contains("snobol4::syntax::parse"), "{reached:?}");
    let runs = |module: &&str| module.split("::").any(|part| ["reference", "engine"].contains(&part));
    assert_none(reached.into_iter().filter(runs).map(str::to_owned).collect());
}

#[test]
fn the_folders_of_the_workbench_form_no_cycle() {
    assert_none(in_cycles(&OURS.1, "analysis"));
}

/// The imports of a small crate, with `code` in `smal/reference/state.rs`.
fn planted(code: &str) -> Imports {
    let files = [
        (
            "lib.rs",
            "mod cli { pub struct Args; } mod smal; mod snobol4 {} pub use smal::engine::Store as Heap;",
        ),
        ("smal/mod.rs", "pub mod engine; mod engineer {} mod reference; use engine::Store;"),
        ("smal/engine.rs", "pub struct Store; pub use super::syntax::Tree;"),
        ("smal/reference/mod.rs", "mod state;"),
        ("smal/reference/state.rs", code),
    ];
    let file = |name: &str| files.iter().find(|file| file.0 == name).map(|file| file.1.to_owned());
    Modules::read(file).imports()
}

#[test]
fn an_import_is_seen_however_it_is_written() {
    for code in [
        "use crate::smal::engine::Store;",
        "use crate::{smal::{engine::{self as e}}};",
        "use super::super::engine::*;",
        "use crate::Heap;",
        "use super::super::Store;",
        "use crate::smal::engine::Tree;",
        "use crate::smal as language; fn f() { language::engine::Store::new(); }",
        "use crate::smal::*; fn f(_: Vec<Store>) {}",
        "fn f() { use crate::smal::engine; }",
        "fn f() { <crate::Heap as Default>::default(); }",
        "fn f() { assert!(matches!(x, Some(super::super::engine::Store))); }",
        "macro_rules! m { () => { use $crate::smal::{reference, engine}; } }",
        "mod inner { impl super::super::super::engine::Store {} }",
        "#[cfg(test)] mod tests {} use crate::Heap;",
    ] {
        assert_eq!(between(&planted(code), &STRANGERS).len(), 1, "{code}");
    }
}

#[test]
fn what_only_looks_like_an_import_is_none() {
    for code in [
        "/// See [`crate::smal::engine`].\nconst A: &str = \"crate::smal::engine::Store\";",
        "use crate::smal::engineer;",
        "use other::engine::Store;",
        "use crate::smal::*; struct Store; fn f(engine: Store) { g(engine); m!(engine); }",
        "mod engine { pub struct A; } use engine::A;",
        "#[cfg(test)] mod tests { use crate::Heap; }",
    ] {
        assert_none(between(&planted(code), &STRANGERS));
    }
}

#[test]
fn an_import_from_above_or_from_beside_is_seen() {
    for (code, imported) in
        [("use crate::{cli::Args};", "cli"), ("use super::super::super::snobol4;", "snobol4")]
    {
        assert_eq!(
            against_the_layers(&planted(code)),
            [format!("smal::reference::state imports {imported}")]
        );
    }
}

#[test]
fn a_cycle_is_seen_and_a_chain_is_none() {
    let with = |last: &str| {
        let text =
            format!("mod p {{ mod a {{ use super::b; }} mod b {{ use super::c; }} mod c {{ {last} }} }}");
        in_cycles(&Modules::read(|_| Some(text.clone())).imports(), "p")
    };
    assert_none(with(""));
    assert_eq!(with("mod deep { use crate::p::a; }"), ["a imports b", "b imports c", "c imports a"]);
}
