//! No option that names an output destroys a log, the program or an input.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use crate::common::{self, Ran, SMAL, Scratch};

const PROGRAM: &str = "START\nDO select OF [[01]]\nDO print OF [[new]]\nFINISH\n";
const CASES: &str = "lang = 'snobol1'\n[[case]]\nname = 'a'\nprogram = ''\n";

/// Runs a line of the shell, in which `smal` is the binary, in a new folder with a few files.
fn shell(line: &str) -> (Ran, impl Fn(&str) -> String + use<>) {
    let scratch = Scratch::new();
    for (name, text) in [("p.smal", PROGRAM), ("p.sno", "END\n"), ("f.toml", CASES), ("old", "old\n")] {
        scratch.file(name, text);
    }
    let script = format!("smal() {{ \"$0\" \"$@\"; }}; {line}");
    let ran = common::run(Command::new("sh").args(["-c", &script, SMAL]).current_dir(scratch.path("")), "");
    (ran, move |name: &str| fs::read_to_string(scratch.path(name)).unwrap())
}

#[test]
fn a_log_is_added_to() {
    for (line, added) in [
        ("smal run p.smal --out 01=/dev/fd/2 2>>old", "new\n"),
        ("smal run p.smal --out 01=/dev/stdout >>old", "new\n"),
        ("smal run p.smal --out 01=/dev/fd/3 3>>old", "new\n"),
        ("smal run p.smal --out 01=/dev/stderr --vars /dev/stderr 2>>old", "new\n{}\n"),
        ("ln -s /dev/fd/3 link; smal run p.smal --vars link 3>>old", "{}\n"),
        ("echo ' TERMINAL = 1' | cat - p.sno >t.sno; smal sbl -T=/dev/fd/3 t.sno 3>>old", "1\n"),
        ("smal run p.smal --vars old >>old", "new\n{}\n"),
        ("{ echo old; smal run p.sno --vars /dev/stdout; echo last; } >old", "{}\nlast\n"),
    ] {
        let (ran, read) = shell(line);
        assert_eq!((ran.status, read("old")), (Some(0), format!("old\n{added}")), "{line}: {ran:?}");
    }
    let (_, read) = shell("ln -s /dev/stderr link; smal conform f.toml --junit link 2>>old");
    assert!(read("old").starts_with("old\n<?xml"));
}

#[test]
fn what_a_command_uses_is_not_overwritten() {
    for line in [
        "smal run p.smal --vars p.smal",
        "smal run p.sno --vars ./p.sno",
        "smal dump p.smal --stage store --vars p.smal",
        "smal run p.smal --in 01=old --vars old",
        "smal run p.smal --set-file a=old --vars old",
        "smal run p.smal --vars old <old",
        "smal run p.smal --out 01=old <old",
        "smal run p.smal --out 01=fresh --vars fresh",
        "mkdir d; smal run p.smal --out 01=fresh --out 02=d/../fresh",
        "ln p.smal hard; smal run p.smal --out 01=hard",
        "echo \"-INCLUDE 'p.sno'\" >main.sno; smal run main.sno --vars p.sno",
        "echo \"-INCLUDE 'p.sno'\" >main.sno; smal sbl -o=p.sno main.sno",
        "smal sbl -T=old p.sno <old",
        "smal sbl -1=old -T=old p.sno",
        "smal conform f.toml --json f.toml",
        "smal conform . --junit f.toml",
        "smal conform f.toml --known-failures old --json old",
        "smal conform f.toml --known-failures f.toml --update-known-failures",
        "smal conform f.toml --json fresh --junit fresh",
        "smal conform f.toml --command 'sh old' --junit old",
        "smal fuzz --against 'sh old' --out old",
    ] {
        let (ran, read) = shell(line);
        let status = if line.contains("smal sbl") { 1 } else { 2 };
        assert_eq!((ran.status, ran.error()), (Some(status), Some("usage")), "{line}");
        assert_eq!(["p.smal", "p.sno", "f.toml", "old"].map(read), [PROGRAM, "END\n", CASES, "old\n"]);
    }
}

#[test]
fn a_wrong_call_empties_no_file() {
    for wrong in ["--out 02=no/such/folder", "--set 'no name=a'"] {
        let (ran, read) = shell(&format!("smal run p.smal --out 01=old {wrong}"));
        assert_eq!((ran.status, &*read("old")), (Some(2), "old\n"), "{wrong}");
    }
}

#[test]
fn an_output_may_replace_a_file_that_was_read_whole() {
    let (ran, read) = shell("echo longer >>old; smal run p.smal --set-file a=old --out 01=old");
    assert_eq!((ran.status, &*read("old")), (Some(0), "new\n"));
}

#[test]
fn a_link_to_a_new_file_stays_a_link() {
    let (ran, read) = shell("ln -s fresh link; smal run p.sno --vars link && test -L link");
    assert_eq!((ran.status, &*read("fresh")), (Some(0), "{}\n"));
}

#[test]
fn vars_spare_a_file_that_the_running_program_has_used() {
    for engine in common::ENGINE_FLAGS {
        for (statements, kept) in [
            ("INPUT(.F, 9, , 'old')", "old\n"),
            ("HOST(1, 'ln old hard'); INPUT(.F, 9, , 'hard')", "old\n"),
            ("OUTPUT(.F, 9, , './old'); F = 'new'", "new\n"),
            ("CODE('-INCLUDE ' CHAR(39) 'old' CHAR(39))", "old\n"),
            ("RENAME('old', 'p.sno')", "END\n"),
            ("HOST(1, 'echo by a command >old')", "by a command\n"),
        ] {
            let (ran, read) = shell(&format!("smal run {engine} --vars old -e \"{statements}; OUTPUT = 1\""));
            assert_eq!(
                (ran.status, ran.error(), &*ran.stdout),
                (Some(2), Some("usage"), "1\n"),
                "{statements}"
            );
            assert_eq!(read("old"), kept, "{statements}");
        }
        let (ran, read) =
            shell(&format!("smal run {engine} --vars old -e \"INPUT(.F, 9, , 'p.sno'); X = 1\""));
        assert_eq!((ran.status, &*read("old")), (Some(0), "{\"X\":\"1\"}\n"));
    }
}
