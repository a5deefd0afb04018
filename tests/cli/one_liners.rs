//! `smal run` with `-e`, `-`, `--input` and `--trace`.

use crate::common::{self, ENGINE_FLAGS, Scratch, saved_forms, smal};

#[track_caller]
fn prints(args: &[&str], input: impl AsRef<[u8]>, output: &str) {
    let ran = smal(&[&["run"], args].concat(), input);
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (Some(0), output, ""));
}

#[test]
fn statements_need_no_blank_and_no_end() {
    for (text, output) in [
        ("OUTPUT = 'a;b';OUTPUT = 2 + 3", "a;b\n5\n"),
        ("L OUTPUT = '>' INPUT :S(L)", ">x\n>y\n"),
        ("S = 'abc'\nS 'b' = 'X'\nS LEN(1) =\nOUTPUT = S\n+ '!'", "Xc!\n"),
        ("OP = '+' :($('DO' OP))\nDO- OUTPUT = 2\nDO+ OUTPUT = 3", "3\n"),
        ("INPUT LEN(1) . OUTPUT", "x\n"),
        ("DEFINE('F(S)') :(GO)\nF F = S S :(RETURN)\nGO OUTPUT = F(1)", "11\n"),
        ("* a comment; with a quote '\nUNUSED OUTPUT = 1\nEND", "1\n"),
    ] {
        ENGINE_FLAGS.into_iter().for_each(|engine| prints(&[engine, "-e", text], "x\ny\n", output));
    }
    prints(&["--set", "S=ab", "-e", "S LEN(1) =", "-e", "OUTPUT = S HOST(0)", "c", "d"], "", "bc d\n");
    prints(&["--lang=smal", "-e", "DO line OF x", "-e", "DO print OF x"], "a\n", "a\n");
    prints(&["--lang=snobol1", "--vars=-", "-e", "$A <- b"], "", "{\"$A\":\"b\"}\n");
    assert!(smal(&["run", "-e", "X = 1", "-e", "X = ("], "").stderr.contains("-e:2:"));
}

#[test]
fn a_program_may_come_on_standard_input_and_its_data_from_a_file() {
    let scratch = Scratch::new();
    let data = scratch.file("data", "žluť\n");
    for program in [" OUTPUT = INPUT\nEND\n", "START\nDO line OF x\nDO print OF x\nFINISH\n"] {
        for (_, bytes) in saved_forms(program) {
            prints(&["-", "--input", &data], bytes, "žluť\n");
        }
    }
    let copy = ["run", "-e", "OUTPUT = INPUT", "--input"];
    for (rest, name) in [(&["missing"][..], "file"), (&["."], "file"), (&[&data, "--vars", &data], "usage")] {
        let ran = smal(&[&copy[..], rest].concat(), "");
        assert_eq!((ran.status, ran.error()), (Some(2), Some(name)));
    }
}

#[test]
fn the_trace_says_how_each_statement_ended() {
    let program =
        "DEFINE('F()') :(L)\nF LT(N, 2) :S(RETURN)F(FRETURN)\nL N = F() N + 1 :S($'L')F($'M')\nM LT(1, 0)";
    let once = "2 succeeded, 3 succeeded";
    for engine in ENGINE_FLAGS {
        let trace = smal(&["run", "--trace", engine, "-e", program], "").stderr;
        let ends: Vec<_> = trace.lines().filter_map(|line| line.strip_prefix("    stmt ")).collect();
        assert_eq!(ends.join(", "), format!("1 succeeded, {once}, {once}, 2 failed, 3 failed, 4 failed"));
        let trace =
            smal(&["run", "--trace", engine, "--lang=snobol1", "-e", "$A <- a\n$A ? a\n$A ? b"], "").stderr;
        assert!(trace.ends_with("$A ? a\n     |   succeeded\n   3 | $A ? b\n     |   failed\n"), "{trace}");
    }
}

#[cfg(unix)]
#[test]
fn a_run_that_waits_on_a_terminal_tells_of_an_unread_file() {
    let scratch = Scratch::new();
    let data = scratch.file("data", "line\n");
    let screen = |program: &str, argument: &str| {
        let mut command = std::process::Command::new(common::SMAL);
        command.args(["run", "-e", program, argument]);
        common::terminal::Terminal::start(command).press("a\nb\n").end().1
    };
    assert_eq!(screen("X = INPUT INPUT", &data).matches(&format!("--input {data}")).count(), 1);
    assert!(!screen("X = INPUT", "word").contains("warning"));
    assert!(!screen("INPUT(.F, 9, , HOST(0)); X = F INPUT", &data).contains("warning"));
    prints(&["-e", "OUTPUT = INPUT", &data], "piped\n", "piped\n");
}
