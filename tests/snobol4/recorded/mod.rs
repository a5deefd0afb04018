//! Small programs written for this project, each with the output that a peer printed for it.
//!
//! `NAME.out` comes from CSNOBOL4 2.3.4 for `NAME.sno`, and from SPITBOL 4.0f for `NAME.spt`. `NAME.in` is the
//! input, if there is one. Unlike conformance cases, these may use files, commands and the peer's command line.
//!
//! | Folder | The output must also be that of |
//! | --- | --- |
//! | `default` | `smal run FILE` |
//! | `exact` | `smal snobol4` or `smal sbl`, with the arguments in `NAME.args`, or else with `-b FILE` |
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::fs;
use std::process::Command;

use crate::common::{self, ENGINE_FLAGS, SMAL, Scratch};

/// Runs each program of `folder` that has this `extension`. `{}` in the arguments stands for its file.
fn check(folder: &str, extension: &str, command: &[&str], usual_arguments: &str) {
    let entries = fs::read_dir(common::root().join("tests/snobol4/recorded").join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let programs = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|own| own == extension)));
    assert!(!programs.is_empty());
    for program in programs {
        let beside = |extension| fs::read_to_string(program.with_extension(extension)).ok();
        let name = program.file_name().unwrap().to_str().unwrap();
        let arguments = beside("args").as_deref().unwrap_or(usual_arguments).replace("{}", name);
        // Some of them write files.
        let scratch = Scratch::new();
        scratch.file(name, fs::read(&program).unwrap());
        let mut call = Command::new(command[0]);
        call.args(&command[1..]).args(arguments.split_whitespace()).current_dir(scratch.path(""));
        let ran = common::run(&mut call, beside("in").unwrap_or_default());
        assert_eq!((Some(ran.stdout), ran.status), (beside("out"), Some(0)), "{call:?}: {}", ran.stderr);
    }
}

#[test]
fn the_default_dialects_print_what_the_peers_printed() {
    for engine in ENGINE_FLAGS {
        check("default", "sno", &[SMAL, "run", engine], "{}");
        check("default", "spt", &[SMAL, "run", engine], "{}");
    }
}

#[test]
fn the_exact_dialects_print_what_the_peers_printed() {
    for engine in ENGINE_FLAGS {
        check("exact", "sno", &[SMAL, "snobol4", engine], "-b {}");
        check("exact", "spt", &[SMAL, "sbl", engine], "-b {}");
    }
}

#[test]
#[ignore = "needs CSNOBOL4"]
fn csnobol4_prints_what_is_recorded() {
    for folder in ["default", "exact"] {
        check(folder, "sno", &[&common::needed("CSNOBOL4")], "-b {}");
    }
}

#[test]
#[ignore = "needs SPITBOL"]
fn spitbol_prints_what_is_recorded() {
    for folder in ["default", "exact"] {
        check(folder, "spt", &[&common::needed("SPITBOL")], "-b {}");
    }
}
