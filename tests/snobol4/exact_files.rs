//! Files, search paths and reports under the names of the peers. Each example is put to the peer too.
#![cfg(all(feature = "cli", unix))]

use std::fs;
use std::process::Command;

use crate::common::{self, SMAL, Scratch, run};

/// The program `p`, a line for the shell in which `run` is the implementation, and what that prints.
type Example = (&'static str, &'static str, &'static str);

const CSNOBOL4: &[Example] = &[
    ("", "SNOPATH=a:b run -I x -z; run -N -z", ".\nx\na\nb\n.\n"),
    (
        " OUTPUT = &FILE",
        "mkdir x; for f in preload.sno x/preload.sno x/a.inc; do echo ' OUTPUT = &FILE' >$f; done; run -N -I x -L a p",
        "x/a.inc\n./preload.sno\nx/preload.sno\np\n",
    ),
    (
        "-INCLUDE 'a'\n OUTPUT = HOST(2500) ' ' HOST(2501) ' ' HOST(2504, 0)",
        "mkdir -p s/local; echo ' OUTPUT = &FILE' >s/local/a; SNOLIB=s run p",
        "a\ns s/local .\n",
    ),
    (
        "-INCLUDE 'a'",
        "mkdir d; mv p d; echo >d/a; run d/p 2>&1; echo $?",
        "d/p:1: Error 30 in statement 0 at level 0\nCannot open INCLUDE file\n1\n",
    ),
    (
        " X = 1:(END)",
        "run p 2>&1; echo $?",
        "         X = 1:(END)\n             ^\np:1: *** Illegal character in element\n\nERRORS DETECTED IN SOURCE PROGRAM\n\n1\n",
    ),
    (
        " X = 1",
        "sed '$d' p >q; run q 2>&1",
        "q:1: Error 32 in statement 0 at level 0\nMissing END statement\n",
    ),
    ("A OUTPUT = 1\nA OUTPUT = 2", "run -k p 2>/dev/null; echo $?", "1\n1\n"),
    (" OUTPUT = &FILE INPUT", "echo data >>p; run - <p", "-data\n"),
    (" OUTPUT = &GTRACE", "run -g p; run -Q p 2>/dev/null; echo $?", "-1\n1\n"),
    (" OUTPUT = 1; &ABEND = 1", "ulimit -c 0; run p; echo $?", "1\n134\n"),
    (" OUTPUT(.O, 9, , 'f'); O = 1; OUTPUT(.K, 8, , '|sleep 0.3; cat f'); ENDFILE(8)", "run -U p", "1\n"),
    (" OUTPUT = HOST(1, 'kill -9 $$')", "run p", "9\n"),
    (
        " &ERRLIMIT = 1; SETEXIT(.H); OUTPUT(.O, 9, , '|sleep 0.2; kill -INT $PPID')\nL :(L)\nH OUTPUT = &ERRTEXT",
        "run p",
        "User interrupt\n",
    ),
    (" OUTPUT(.O, 9, '{-A}h', 'f'); O = 'new'", "echo old >f; run p; cat f", "new\n"),
    (" &ERRLIMIT = 9; INPUT(.I, 9, , '.'); X = I; OUTPUT = &ERRTYPE", "run p", "11\n"),
    (" &ERRLIMIT = 9; INPUT(.I, 9, , '|exit 3'); ENDFILE(9); OUTPUT = &ERRTYPE", "run p", "33\n"),
    (" &TRIM = 1; INPUT(.I, 9, 'B3', 'f'); OUTPUT = I '|'", "echo 'a  b' >f; run p", "a|\n"),
    (" INPUT(.I, 9, , 'f'); OUTPUT = ~SET(9, 2, 0) SET(9, -9, 1) I", "echo abcd >f; run p", "2cd\n"),
    (
        " OUTPUT = FILE_NEWER('p', 'old') FILE_NEWER('old', 'p') FILE_NEWER('none', 'p') FILE_NEWER('p', 'none')",
        "touch -t 200001010000 old; run p",
        "100-1\n",
    ),
    (
        " OUTPUT = FILE_LIB_FIND('d', 'a', '.x'); OUTPUT = FILE_LIB_FIND('d', 'p', '.x'); OUTPUT = FILE_LIB_FIND(, 'a')",
        "mkdir -p l/d; touch l/d/a.x; run -I l p",
        "l/d/a.x\n./p\n",
    ),
];

const SPITBOL: &[Example] = &[
    (" OUTPUT(.O, 1, 'f l2'); O = 'abc'; OUTPUT(.O, 2, '-x')", "run p; cat f ./-x", "ab\nc\n"),
    (" &ERRLIMIT = 9; OUTPUT(.O, 1, 'a b'); OUTPUT = &ERRTYPE", "run p", "160\n"),
    (" OUTPUT(.O, 1, '-'); O = 'aside'", "run p 2>f; echo; cat f", "\naside\n"),
    (
        " &ERRLIMIT = 9; OUTPUT(.O, 1, 'f'); INPUT(.I, 1); OUTPUT = &ERRTYPE; O = 'kept'; REWIND(1); OUTPUT = &ERRTYPE",
        "run p; cat f",
        "117\n174\nkept\n",
    ),
    (" OUTPUT(.O, 1, 'f[-a]'); O = 'x'; REWIND(1); O = 'y'", "echo abc >f; run p; cat f", "y\nc\nx\n"),
    (" OUTPUT = ~INPUT(.I, 1, 'f[-a]') 'no file'", "run p", "no file\n"),
    (
        " OUTPUT(.O, 1, 'f'); O = 'a'; O = 'b'; BACKSPACE(1); O = 'c'; EJECT(1)",
        "run p; cat f",
        "a\nc\n\x0c\n",
    ),
    (" &ERRLIMIT = 9; OUTPUT(.O, 1, 'f[-w]'); O = ; BACKSPACE(1); OUTPUT = &ERRTYPE", "run p", "319\n"),
    (
        " &ERRLIMIT = 9; INPUT(.I, 1, '.'); I; OUTPUT = &ERRTYPE; INPUT(.I, 2, '!**'); OUTPUT = &ERRTYPE",
        "run p",
        "202\n116\n",
    ),
    (" OUTPUT(.O, '001', '[-l1]'); O = 12", "run -01=f -1=g p; cat f", "12\n"),
    (
        " &ERRLIMIT = 9; OUTPUT(.O, 'log'); OUTPUT = &ERRTYPE; OUTPUT(.O, 'Log'); O = 1",
        "Log=f run p; cat f",
        "160\n1\n",
    ),
    (" OUTPUT = &MAXLNGTH", "run -m8m p", "8388608\n"),
    (" &TRACE = 1; TRACE('X'); X = 'abcdef'", "run -t20 -o=l p; cat l.lst", "****3*******  x = 'a\nbcdef'\n"),
    (
        "L OUTPUT = INPUT :S(L)\n OUTPUT = HOST(3)",
        "echo after >>p; echo more >f; run -r p f",
        "after\nmore\n5\n",
    ),
    (" OUTPUT = HOST(0) '|'", "run p a '' b", "a|\n"),
    (" OUTPUT = 1", "run -n p; echo $?; run -o -x p 2>/dev/null; echo $?", "231\n1\n"),
    ("#!/usr/bin/env sbl\n OUTPUT = &LINE", "run p", "1\n"),
    (
        "-INCLUDE 'e/b'",
        "mkdir -p d/e; mv p d; echo \"-INCLUDE 'c'\" >d/e/b; echo ' OUTPUT = &FILE' | tee d/e/c >d/c; run d/p",
        "d/c\n",
    ),
    (" :<CODE('-INCLUDE \"i\"; OUTPUT = 2')>", "echo ' OUTPUT = &FILE &LINE' >i; run p", "i1\n2\n"),
    (
        " X = (1\nL\nL",
        "run p 2>/dev/null | grep error",
        "p(1,7) : error 226 -- syntax error: missing right paren\np(3) : error 217 -- syntax error: duplicate label\n",
    ),
    ("-INCLUDE 'none'", "run p >/dev/null 2>&1; echo $?", "1\n"),
    (" X = 1", "sed '$d' p >q; run q 2>&1; echo $?", "No END statement found in source file(s).\n1\n"),
];

fn check(examples: &[Example], command: &[&str]) {
    let command = shlex::try_join(command.iter().copied()).unwrap();
    for (program, line, expected) in examples {
        let scratch = Scratch::new();
        fs::write(scratch.path("p"), format!("{program}\nEND\n")).unwrap();
        let mut shell = Command::new("bash");
        shell
            .arg("-c")
            .arg(format!("run() {{ {command} -b \"$@\"; }}; {line}"))
            .current_dir(scratch.path(""));
        for name in ["SNOPATH", "SNOLIB", "SNOBOL_PRELOAD_PATH"] {
            shell.env_remove(name);
        }
        let ran = run(&mut shell, "");
        assert_eq!(ran.stdout, *expected, "{program}\n{line}\n{}", ran.stderr);
    }
}

#[test]
fn both_engines_do_as_csnobol4() {
    common::ENGINE_FLAGS.into_iter().for_each(|engine| check(CSNOBOL4, &[SMAL, "snobol4", engine]));
}

#[test]
fn both_engines_do_as_spitbol() {
    common::ENGINE_FLAGS.into_iter().for_each(|engine| check(SPITBOL, &[SMAL, "sbl", engine]));
}

#[test]
#[ignore = "needs CSNOBOL4"]
fn csnobol4_does_so() {
    check(CSNOBOL4, &[&common::needed("CSNOBOL4")]);
}

#[test]
#[ignore = "needs SPITBOL"]
fn spitbol_does_so() {
    check(SPITBOL, &[&common::needed("SPITBOL")]);
}

#[test]
fn a_file_of_the_program_is_not_overwritten_for_reports_though_it_was_not_read() {
    let scratch = Scratch::new();
    scratch.file("second.sbl", "END\n");
    let ran = common::smal_in(&scratch, &["sbl", "-o=second.sbl", "missing.sbl", "second.sbl"]);
    assert_eq!(
        (ran.status, fs::read_to_string(scratch.path("second.sbl")).unwrap()),
        (Some(1), "END\n".into())
    );
}
