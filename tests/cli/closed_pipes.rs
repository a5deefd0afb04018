//! A reader that goes away: only a running program's standard output may end it quietly, and no
//! verdict depends on it.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::PipeWriter;
use std::process::{Command, Stdio};

use crate::common::{self, ENGINE_FLAGS, SMAL, Scratch};

fn closed_pipe() -> PipeWriter {
    let (_, mut writer) = std::io::pipe().unwrap();
    // Another test's fork may hold the reader until it execs.
    while std::io::Write::write(&mut writer, b"x").is_ok() {}
    writer
}

/// The exit status of a call in `scratch` whose standard output nobody reads.
fn unread(scratch: &Scratch, args: &[&str]) -> Option<i32> {
    let mut command = Command::new(SMAL);
    command.args(args).current_dir(scratch.path("")).stdout(closed_pipe()).output().unwrap().status.code()
}

#[test]
fn conform_reaches_its_verdict_and_writes_its_reports() {
    let scratch = Scratch::new();
    let call = ["conform", "--command=true", "--case=leftmost-before-shortest", "--junit=j.xml"];
    assert_eq!(unread(&scratch, &call), Some(1));
    assert!(fs::read_to_string(scratch.path("j.xml")).unwrap().contains(r#"failures="1""#));

    fs::remove_file(scratch.path("j.xml")).unwrap();
    assert_eq!(unread(&scratch, &[&call[..], &["--json=-"]].concat()), Some(1));
    assert!(fs::exists(scratch.path("j.xml")).unwrap());
}

#[test]
fn fuzz_reaches_its_verdict_and_writes_its_case() {
    let scratch = Scratch::new();
    assert_eq!(unread(&scratch, &["fuzz", "--seed=1", "--against=true", "--out=found.toml"]), Some(1));
    assert!(fs::read_to_string(scratch.path("found.toml")).unwrap().contains("[[case]]"));
}

#[test]
fn other_commands_reach_their_verdicts() {
    let scratch = Scratch::new();
    scratch.file("p.smal", "START\nDO output OF undefined\nFINISH");
    let table = common::root().join("examples/grammars/clock.table");
    for call in [
        &["match", "a", "b", "--lang=snobol1"][..],
        &["dump", "p.smal", "--stage=store"],
        &["run", "p.smal", "--vars=-"],
        &["parse", table.to_str().unwrap(), "--text=12:0", "--trace"],
    ] {
        assert_eq!(unread(&scratch, call), Some(1), "{call:?}");
    }
}

#[test]
fn a_broken_pipe_on_any_other_file_is_an_error() {
    let scratch = Scratch::new();
    scratch.file("p.smal", "START\nDO select OF [[01]]\nDO print OF [[a]]\nFINISH");
    for call in [
        &["run", "p.smal", "--out=01=/dev/stderr"][..],
        &["run", "p.smal", "--vars=/dev/stderr"],
        &["run", "p.smal", "--trace"],
        &["conform", "--case=leftmost-before-shortest", "--junit=/dev/stderr"],
    ] {
        let mut command = Command::new(SMAL);
        command.args(call).current_dir(scratch.path("")).stdout(Stdio::null()).stderr(closed_pipe());
        assert_eq!(command.status().unwrap().code(), Some(2), "{call:?}");
    }
}

#[test]
fn a_closed_standard_output_hides_no_full_disk() {
    let scratch = Scratch::new();
    scratch.file("p.smal", "START\nDO print OF [[a]]\nDO select OF [[01]]\nDO print OF [[b]]\nFINISH");
    for engine in ENGINE_FLAGS {
        assert_eq!(unread(&scratch, &["run", "p.smal", engine, "--out=01=/dev/full"]), Some(2));
    }
}

#[test]
fn grep_and_match_keep_their_trouble_and_their_verdict() {
    let scratch = Scratch::new();
    scratch.file("a", "word\n");
    assert_eq!(unread(&scratch, &["grep", "'word'", "a"]), Some(0));
    assert_eq!(unread(&scratch, &["grep", "'word'", "missing", "a"]), Some(2));
    assert_eq!(unread(&scratch, &["grep", "-c", "'other'", "a"]), Some(1));
    assert_eq!(unread(&scratch, &["match", "--steps", "'a'", "b"]), Some(1));
}
