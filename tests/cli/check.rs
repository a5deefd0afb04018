//! What `smal check` says of the mistakes of beginners, and what it leaves alone.

use crate::common::{Ran, Scratch, root, smal};

fn check(name: &str, text: &str) -> Ran {
    smal(&["check", &Scratch::new().file(name, text)], "")
}

#[test]
fn snobol4s_slips_draw_a_warning_and_pass() {
    for (program, name, place, words) in [
        (" TOTAL = 1\n OUTPUT = TOTL", "unset", "2:11", "did you mean `TOTAL`"),
        (" OUTPUT = hello", "unset", "1:11", "quotes"),
        (" OUTPUT = 'N is ' N", "unset", "1:19", "`N`"),
        (" PRINT 'hello'", "spelling", "1:2", "OUTPUT = "),
        (" print 'hello'", "spelling", "1:2", "OUTPUT = "),
        ("PRINT 'hello'", "spelling", "1:1", "OUTPUT = "),
        (" OUTPUT 'hello'", "spelling", "1:2", "OUTPUT = "),
        (" OUTPUT = SIZE ('abc')", "spelling", "1:11", "`SIZE(…)`"),
        (" DEFINE('F(X)') :(GO)\nF F = X :(RETURN)\nGO OUTPUT = F (1)", "spelling", "3:13", "`F(…)`"),
        (" N = 2\n N = N -1", "spelling", "2:2", "`N - 1`"),
        (" N = 2\n OUTPUT = N *2", "spelling", "2:2", "`N * 2`"),
        (" LOOP OUTPUT = INPUT :S(LOOP)", "spelling", "1:2", "first column"),
        (" *some words", "spelling", "1:2", "first column"),
        (" DEFINE('F(X)')\nF F = X :(RETURN)", "flow", "2:1", "body of `F`"),
        (" DEFINE('F()', .G)\nL OUTPUT = INPUT :S(L)\nG :(FRETURN)", "flow", "3:1", "body of `G`"),
    ] {
        let ran = check("p.sno", &format!("{program}\nEND\n"));
        let wanted = [&format!("warning[{name}]"), &format!("p.sno:{place}\n"), words];
        assert!(
            ran.status == Some(0) && wanted.iter().all(|text| ran.stderr.contains(text)),
            "{program}\n{}",
            ran.stderr
        );
        assert_eq!(
            ran.stderr.matches("warning[").count(),
            1 + ran.stderr.matches("warning[-label]").count(),
            "{}",
            ran.stderr
        );
    }
}

#[test]
fn idioms_draw_none() {
    for program in [
        " N = N + 1; OUTPUT = GT(N, 0) -N; OUTPUT = 'n' -N; OUTPUT = N (-1)",
        " INPUT LEN(1) . A LEN(1) $ B @C (NULL | *D); D = A B C &ANCHOR",
        " INPUT('LINE', 5); INPUT(.MORE, 5); OUTPUT = LINE MORE",
        " $INPUT = 1; OUTPUT = WHATEVER",
        " EVAL('X = 1'); OUTPUT = X",
        " SIZE = 'a'; OUTPUT = SIZE ('b' 'c')",
        " PRINT = INPUT; PRINT 'a' :S(END)",
        " DEFINE('F(X)L') :S(GO)\nF F = F (X L) :(RETURN)\nGO F(1)",
        " DEFINE('F()'); DEFINE('G()') :(END)\nF X = 1\nG :(RETURN)",
    ] {
        assert_eq!(check("p.sno", &format!("{program}\nEND\n")).stderr, "", "{program}");
    }
    for folder in ["examples/snobol4", "examples/smal", "examples/snobol1"] {
        for path in root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path
                .extension()
                .is_some_and(|found| ["sno", "smal", "sn1"].iter().any(|known| found == *known))
            {
                assert_eq!(smal(&["check", path.to_str().unwrap()], "").stderr, "");
            }
        }
    }
}

#[test]
fn the_other_slips_name_their_cure() {
    let hole = "IN s SEARCH FROM [[a]] TO [[]] FOR x LENGTH 3";
    for (name, text, status, words) in [
        ("p.sno", " * it's a comment\nEND", 1, "first column"),
        ("p.smal", &*format!("START\n{hole}\nFINISH"), 0, "`LENGTH [[3]]`"),
        ("p.smal", "START\nx = [[a]]\nFINISH", 1, "INTO variable PUT"),
        ("p.smal", "START\nDO print OF x AND y\nFINISH", 1, "one operand"),
        ("p.smal", "START\nDO print OF x [[y]]\nFINISH", 1, "one operand"),
        ("p.sn1", "$A ? x T DONE\nDONE", 0, "`!T DONE`"),
        ("p.sn1", "$A ? * $C * F DONE\nDONE", 0, "`!F DONE`"),
    ] {
        let ran = check(name, text);
        assert!(ran.status == Some(status) && ran.stderr.contains(words), "{text}\n{}", ran.stderr);
    }
    assert_eq!(check("p.smal", &format!("START\nINTO 3 PUT [[abc]]\n{hole}\nFINISH")).stderr, "");
    assert_eq!(check("p.sn1", "$A <- x T OTHER 'T' DONE\nDONE").stderr, "");
}

#[test]
fn a_flag_of_another_language_draws_a_warning() {
    let hello = "examples/smal/hello.smal";
    for (args, flag) in [
        (&["run", hello, "--spitbol"][..], "--spitbol"),
        (&["run", hello, "-r"], "--data-after-end"),
        (&["check", hello, "-f"], "--no-fold"),
        (&["dump", hello, "--sandbox"], "--sandbox"),
        (&["match", "--lang=smal", "--steps", "[[a]]", "a"], "--steps"),
        (&["match", "--lang=snobol4", "--all", "'a'", "a"], "--all"),
    ] {
        let ran = smal(args, "");
        assert!(
            ran.status == Some(0) && ran.stderr.starts_with(&format!("warning[usage]: `{flag}`")),
            "{ran:?}"
        );
    }
    assert_eq!(smal(&["check", "--sandbox", hello, "examples/snobol4/roman.sno"], "").stderr, "");
}

#[test]
fn an_error_names_the_bracket_that_was_written() {
    for name in ["p.sno", "p.spt"] {
        for (statement, words) in [
            (" X = 1]", "this `]` closes nothing"),
            (" X = 1 ]", "this `]` closes nothing"),
            (" X = A[1", "`[` is never closed"),
            (" X = A<1", "`<` is never closed"),
        ] {
            let ran = check(name, &format!("{statement}\nEND\n"));
            assert!(ran.stderr.contains(words), "{name}: {statement}\n{}", ran.stderr);
        }
    }
}
