//! Each `examples/snobol4/X.sno` turns `X.in` into `X.out`, which is what CSNOBOL4 and SPITBOL print.
#![cfg(feature = "cli")]

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::common;

fn programs(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(common::root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = entries.filter(|path| path.extension().is_some_and(|e| e == "sno")).collect();
    assert!(!programs.is_empty(), "{folder} holds no program");
    programs
}

fn check_examples(program: &str, flags: &[&str]) {
    for path in programs("examples/snobol4") {
        let input = fs::read(path.with_extension("in")).unwrap();
        let expected = fs::read_to_string(path.with_extension("out")).unwrap();
        let ran = common::run(Command::new(program).args(flags).arg(&path), input);
        let seen = (ran.status, ran.stdout.as_str(), ran.stderr.as_str());
        assert_eq!(seen, (Some(0), expected.as_str(), ""), "{} on {program}", path.display());
    }
}

#[test]
fn the_engine_runs_the_examples() {
    check_examples(common::SMAL, &["run", "--engine", "fast"]);
}

#[test]
fn the_definition_runs_the_examples() {
    check_examples(common::SMAL, &["run", "--engine", "reference"]);
}

#[test]
#[ignore = "needs CSNOBOL4"]
fn csnobol4_runs_the_examples() {
    check_examples(&common::needed("CSNOBOL4"), &["-b"]);
}

#[test]
#[ignore = "needs SPITBOL"]
fn spitbol_runs_the_examples() {
    check_examples(&common::needed("SPITBOL"), &["-b"]);
}

#[test]
fn examples_and_benchmarks_draw_no_warning() {
    let benchmarks = ["snobol4", "smal", "floor", "linear"].map(|name| format!("benches/programs/{name}"));
    for path in benchmarks.iter().flat_map(|folder| programs(folder)).chain(programs("examples/snobol4")) {
        let ran = common::smal(&["check".as_ref(), path.as_os_str()], "");
        assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), ""), "{}", path.display());
    }
}
