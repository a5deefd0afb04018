//! The scripts in .ci that guard against a run which only seems to pass.
//!
//! These tests are a binary of their own because the packaged crate leaves them out, as it does .ci.
#![cfg(unix)]

mod common;

use std::process::Command;

use common::{Ran, Scratch, root};

fn bash(scratch: &Scratch, line: &str) -> Ran {
    common::run(
        Command::new("bash").args(["-c", line]).arg(root().join(".ci")).current_dir(scratch.path("")),
        "",
    )
}

#[test]
fn a_run_that_changes_the_checkout_fails() {
    for (command, status) in [
        ("true", 0),
        ("mkdir target; echo >target/built", 0),
        ("exit 7", 7),
        ("touch .lia.cache", 1),
        ("echo more >>kept", 1),
        ("rm kept", 1),
    ] {
        let scratch = Scratch::new();
        scratch.file("kept", "text");
        let ran = bash(&scratch, &format!("bash \"$0/unchanged\" sh -c '{command}'"));
        assert_eq!(ran.status, Some(status), "{command}: {ran:?}");
    }
}

#[test]
fn an_ignored_test_runs_when_all_that_it_needs_is_there() {
    let scratch = Scratch::new();
    let marked = |(reason, name)| format!("#[test]\n#[{} = \"{reason}\"]\nfn {name}() {{}}\n", "ignore");
    let tests = [("needs HERE", "one"), ("needs HERE and GONE", "two"), ("it is slow", "three")];
    let [one, two, three] = tests.map(marked);
    let nested = format!("mod inner {{\n    {}\n}}\n", one.trim_end().replace('\n', "\n    "));
    scratch.file("part.rs", [&*nested, &one, &two, &three].concat());
    scratch.file("main.rs", &one);
    // The stand-in for cargo shows its call, and fails.
    let line = r#"mkdir -p .ci tests/group; cp main.rs tests/alone.rs; mv *.rs tests/group; cp "$0/needs" .ci
                  cargo() { echo "$*"; false; }; export -f cargo; HERE=1 GONE= bash .ci/needs"#;
    let ran = bash(&scratch, line);
    let said = "\
test --locked --test alone -- --ignored --exact one
test --locked --test group -- --ignored --exact one
test --locked --test group -- --ignored --exact part::inner::one
test --locked --test group -- --ignored --exact part::one
skipped part::two, for lack of GONE
";
    assert_eq!((ran.status, &*ran.stdout), (Some(1), said), "{}", ran.stderr);
}
