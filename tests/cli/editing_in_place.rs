//! `--out` replaces a file only after a run that has written its unit and succeeded (docs/commands.md).
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use crate::common::{self, ENGINE_FLAGS, Ran, SMAL, Scratch};

const DOUBLE: &str = "DO select OF [[07]]\nDO output OF x\nDO output OF x";

/// Runs `line` in the shell on each engine. There `$RUN` runs the `statements`, with the file `data` as the variable x.
fn each(statements: &str, line: &str, check: impl Fn(&Ran, &Scratch)) {
    for engine in ENGINE_FLAGS {
        let folder = Scratch::new();
        folder.file("p.smal", format!("START\n{statements}\nFINISH\n"));
        folder.file("data", "old\n");
        let line = line.replace("$RUN", &format!("\"$0\" run {engine} p.smal --set-file x=data"));
        let ran = common::run(Command::new("sh").args(["-c", &line, SMAL]).current_dir(folder.path("")), "");
        check(&ran, &folder);
        let mut names = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().file_name());
        assert_eq!(names.find(|name| name.as_encoded_bytes().starts_with(b".")), None, "{line}");
    }
}

fn text(folder: &Scratch, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

#[test]
fn a_run_that_fails_leaves_the_file_as_it_was() {
    for (rest, line, status, error) in [
        ("DO output OF unset", "$RUN --out 07=data", 1, "value"),
        ("spin GO TO spin", "$RUN --out 07=data --max-steps 50", 3, "steps"),
        ("spin GO TO spin", "$RUN --out 07=data --max-time 0.1", 3, "time"),
        ("more DO output OF x\nGO TO more", "ulimit -f 8; $RUN --out 07=data", 2, "file"),
        ("DO select OF [[08]]\nDO output OF x", "$RUN --out 07=data --out 08=/dev/full", 2, "file"),
    ] {
        each(&format!("{DOUBLE}\n{rest}"), line, |ran, folder| {
            assert_eq!(
                (ran.status, ran.error(), &*text(folder, "data")),
                (Some(status), Some(error), "old\n")
            );
            assert!(ran.stderr.contains("data is unchanged"), "{ran:?}");
        });
    }
}

#[test]
fn a_run_that_is_cut_short_by_its_reader_is_no_success() {
    let statements = format!("{DOUBLE}\nDO select OF [[00]]\nmore DO output OF x\nGO TO more");
    each(&statements, "{ $RUN --out 07=data; echo $? >status; } | head -1", |ran, folder| {
        assert_eq!(ran.error(), Some("file"));
        assert_eq!([text(folder, "status"), text(folder, "data")], ["2\n", "old\n"]);
    });
}

#[test]
fn a_unit_that_is_never_written_leaves_the_file_alone_and_draws_a_warning() {
    each(DOUBLE, "$RUN --out 7=data --out 08=fresh", |ran, folder| {
        assert_eq!((ran.status, &*text(folder, "data")), (Some(0), "old\n"));
        assert_eq!(ran.stderr.matches("warning[usage]: nothing was written to the unit").count(), 2);
        assert!(!fs::exists(folder.path("fresh")).unwrap());
    });
}

#[test]
fn the_empty_string_is_written_too() {
    each("DO select OF [[07]]\nDO output OF [[]]", "$RUN --out 07=data", |ran, folder| {
        assert_eq!((ran.status, &*ran.stderr, &*text(folder, "data")), (Some(0), "", ""));
    });
}

#[test]
fn the_file_keeps_its_mode_and_its_links() {
    each(DOUBLE, "chmod 750 data; ln -s data link; $RUN --out 07=link", |ran, folder| {
        assert_eq!((ran.status, &*text(folder, "data")), (Some(0), "old\nold\n"));
        assert!(fs::symlink_metadata(folder.path("link")).unwrap().is_symlink());
        assert_eq!(fs::metadata(folder.path("data")).unwrap().mode() & 0o777, 0o750);
    });
    for (statements, new) in [(DOUBLE, "old\nold\n"), ("DO select OF [[07]]\nDO output OF [[n]]", "n")] {
        each(statements, "ln data hard; $RUN --out 07=data", |_, folder| {
            assert_eq!([text(folder, "data"), text(folder, "hard")], [new; 2]);
        });
    }
}

#[test]
fn a_new_file_keeps_the_output_of_a_run_that_fails() {
    each(&format!("{DOUBLE}\nDO output OF unset"), "$RUN --out 07=fresh", |ran, folder| {
        assert_eq!((ran.status, &*text(folder, "fresh")), (Some(1), "old\nold\n"));
    });
}

#[test]
fn a_wrong_call_creates_no_file() {
    each(DOUBLE, "$RUN --out 07=fresh --out 08=no/such/folder", |ran, folder| {
        assert_eq!((ran.status, fs::exists(folder.path("fresh")).unwrap()), (Some(2), false));
    });
}
