//! `smal repl`, from a pipe and on a terminal.

use crate::common::{self, Ran, saved_forms, smal};

fn repl(lang: &str, lines: impl AsRef<[u8]>) -> Ran {
    smal(&["repl", "--lang", lang], lines)
}

#[track_caller]
fn answers(lang: &str, lines: &str, output: &str) {
    assert_eq!(repl(lang, lines), Ran { status: Some(0), stdout: output.into(), stderr: String::new() });
}

#[test]
fn values_and_failures_are_shown() {
    answers(
        "snobol4",
        "1 + 2\nX = 'hello'\nX\nX 'l' = 'L'\nX 'z'\nLT(1, 2)\n-1\nY",
        "3\n'hello'\n'heLlo'\nfailure\nsuccess\n-1\n''\n",
    );
    answers("snobol4", "X = INPUT\nsome data\nOUTPUT = X\n+ '!'\n* a comment\nEND\n1\n", "some data!\n");
    answers(
        "smal",
        "INTO s PUT [[f(a)]]\ns AND [[!]]\nIN s SEARCH FROM [[(]] TO [[)]] FOR x\nIN s SEARCH [[z]]\nEFFECT\n",
        "⟦f(a)!⟧\nx = ⟦a⟧\nfailure\nFALSE\n",
    );
    answers("smal", "DO print OF TOO it goes on\n[[a\nb]]\nDO line OF x\ndata\nx\n", "a\nb\n⟦data⟧\n");
}

#[test]
fn labels_and_functions_can_be_defined() {
    answers("snobol4", "LOOP N = N + 1\nLT(N, 5) :S(LOOP)\nN\n", "5\n");
    answers(
        "snobol4",
        "DEFINE('TWICE(X)') :(ON)\nTWICE TWICE = X X :(RETURN)\nON\nTWICE('ab')\n",
        "'abab'\n",
    );
    let factorial = "DEFINE('F(N)')\nF F = LE(N, 1) 1 :S(RETURN)\nF = N * F(N - 1) :(RETURN)\nF(5)\n";
    answers("snobol4", &format!("{factorial}F F = 0 :(RETURN)\nF(5)\n"), "success\n120\n0\n");
}

#[test]
fn a_whole_program_runs_as_from_its_file() {
    let program =
        " DEFINE('R(S)C') :(GO)\nR S LEN(1) . C = :F(RETURN)\n\n R = C R :(R)\nGO OUTPUT = R('abc')\nEND\n";
    answers("snobol4", program, "cba\n");
    let program = "START\nINTO s PUT [[aab]]\nGO TO test\nmore DO print OF s\ntest IN s SEARCH [[c]] REPLACE [[]]\n\
                   GO TO more IF EFFECT TRUE\nDO print OF s\ndone FINISH\n";
    answers("smal", program, "failure\naab\n");
}

#[test]
fn a_session_outlives_its_errors() {
    let lines = "X = 'kept'\nDEFINE('F(X)') :(ON)\nF F = X + 1 :(RETURN)\nON 1 +\nON\nF('a')\nX\n&FNCLEVEL\nL N = 1 :(L)\n2\n";
    let ran = smal(&["repl", "--max-steps", "100"], lines);
    assert_eq!((ran.status, &*ran.stdout), (Some(0), "'kept'\n0\n2\n"), "{ran:?}");
    for words in
        ["error[syntax]", "prompt:4:", "error[data type]", "prompt:3:1", "in this call of F", "error[steps]"]
    {
        assert!(ran.stderr.contains(words), "{words}: {ran:?}");
    }
    let ran = repl("smal", "INTO x PUT [[a]]\nx = 3\nDO print OF y\nx\n");
    assert!(
        ran.stdout == "⟦a⟧\n"
            && ran.stderr.contains("error[compound]")
            && ran.stderr.contains("error[value]")
    );
}

#[test]
fn lines_that_were_never_run_are_an_error() {
    for (lang, lines, name) in [
        ("snobol4", ":(NOWHERE)\n1\n", "-label"),
        ("smal", "GO TO nowhere\n", "-label"),
        ("smal", "INTO x PUT [[a\n", "syntax"),
    ] {
        let ran = repl(lang, lines);
        assert_eq!((ran.status, ran.error(), &*ran.stdout), (Some(1), Some(name), ""));
    }
}

#[test]
fn lines_are_read_as_people_save_them() {
    for (name, bytes) in saved_forms("X = 'ž'\nX\n") {
        assert_eq!(repl("snobol4", bytes).stdout, "'ž'\n", "{name}");
    }
}

#[test]
fn control_falls_from_line_to_line_in_a_loop_and_in_a_function() {
    // The goto to L runs lines 1, 2 and 5 again. Line 3 ended in an error, and is left out.
    let ran = repl("snobol4", "L N = N + 1\nS = S N\n1 / 0\n* a comment\nM S = S '.'\nLT(N, 3) :S(L)\nS\n");
    assert_eq!((&*ran.stdout, ran.stderr.matches("error[").count()), ("'1.2.3.'\n", 1));
    let function = "DEFINE('F(N)') :(ON)\nF F = &STCOUNT\nGT(N, 0) :S(MORE)\nMORE\nN = 0\n";
    answers("snobol4", &format!("&STLIMIT = 99\n{function}F = &STCOUNT - F :(RETURN)\nON\nF(1)\n"), "3\n");
}

#[test]
fn an_error_of_smal_names_its_line_and_frees_its_label() {
    let lines = "a INTO x PUT [[a\nb]]\nb INTO y PUT x AND z\nb INTO y PUT [[c]]\na INTO y PUT x\ny\n";
    let ran = repl("smal", lines);
    assert_eq!((&*ran.stdout, ran.stderr.matches("error[").count()), ("⟦c⟧\n", 2), "{ran:?}");
    for words in ["error[value]", "prompt:3:20", "error[+label]", "prompt:5:1"] {
        assert!(ran.stderr.contains(words), "{words}: {ran:?}");
    }
}

#[test]
fn a_session_outlives_the_limits_that_it_has_reached() {
    for dialect in [&[][..], &["--exact"], &["--exact", "--spitbol"]] {
        let lines = "X = 7\n&STLIMIT = 20\nL N = N + 1 :(L)\nM N = LT(N, 99) N + 1 :S(M)\nX\n";
        let ran = smal(&[&["repl"], dialect].concat(), lines);
        assert!(ran.stdout.ends_with("7\n") && ran.stderr.matches("error[").count() == 1, "{ran:?}");
    }
    let ran = smal(&["repl", "--max-memory=100K"], "X = 7\nT = TABLE()\nL T<N = N + 1> = 1 :(L)\nT =\nX\n");
    assert_eq!((ran.error(), &*ran.stdout), (Some("too long string"), "7\n"));
    let ran =
        smal(&["repl", "--max-steps=9"], "'' SUCCEED FAIL\n&FULLSCAN = 1\n'' SUCCEED *EQ(N = N + 1, 2)\n");
    assert_eq!((ran.error(), &*ran.stdout), (Some("steps"), "''\n"));
}

#[test]
fn a_line_of_a_string_may_begin_like_a_script() {
    answers("smal", "#!/usr/bin/env smal\nDO print OF [[a\n#!b\nc]]\n", "a\n#!b\nc\n");
}

/// Each statement has so many continuations that the blocks in which the file is read end between two of them.
#[cfg(unix)]
#[test]
fn a_continuation_is_found_in_the_next_block_of_a_file() {
    let statement = format!("N = N{}\n", format!("\n+ + 1{:999}", "").repeat(99));
    let scratch = common::Scratch::new();
    let file = std::fs::File::open(scratch.file("lines", statement.repeat(3) + "N\n")).unwrap();
    let output = std::process::Command::new(common::SMAL).arg("repl").stdin(file).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "297\n");
}

/// If the cost of a line grew with the session, a debug build would need several times the time limit for each of these.
/// Comments and empty lines add to the number of lines at little cost.
mod long_sessions {
    use super::smal;

    /// Repeats `line`, with its number in place of `#`.
    fn numbered(line: &str, count: usize) -> String {
        (0..count).map(|number| line.replace('#', &number.to_string())).collect()
    }

    #[track_caller]
    fn ends_with(lang: &str, lines: impl AsRef<[u8]>, last: &str) {
        let ran = smal(&["repl", "--lang", lang, "--max-time=60"], lines);
        assert_eq!((ran.status, ran.stdout.lines().last()), (Some(0), Some(last)));
    }

    #[test]
    fn snobol4_labels() {
        ends_with("snobol4", numbered("L# N = #\n*\n*\n*\n*\n*\n", 10_000) + "N\n", "9999");
    }

    #[test]
    fn snobol4_lines_of_a_function() {
        let body = numbered("L# F = #\n*\n*\n*\n*\n*\n", 10_000);
        ends_with("snobol4", format!("DEFINE('F()', 'L0')\n{body}:(RETURN)\nF()\n"), "9999");
    }

    #[test]
    fn snobol4_errors() {
        let comments = [&b"*"[..], &[0xe9; 9999], b"\n"].concat().repeat(500);
        ends_with("snobol4", [comments, ("1 / 0\n1 +\n".repeat(1500) + "6 * 7\n").into()].concat(), "42");
    }

    #[test]
    fn snobol4_calls_of_undefined_functions() {
        let lines = numbered("DEFINE('FUNCTION#()')\n", 20_000) + &numbered("FUNCTION#X()\n", 2000);
        ends_with("snobol4", lines + "6 * 7\n", "42");
    }

    #[test]
    fn smal_labels() {
        ends_with("smal", numbered("l# INTO x PUT [[#]]\n", 4000) + "x\n", "⟦3999⟧");
    }

    #[test]
    fn smal_variables() {
        ends_with(
            "smal",
            format!("{}PUT [[a]]\n{}v7\n", numbered("INTO v# ", 20_000), "\n".repeat(6000)),
            "⟦a⟧",
        );
    }

    #[test]
    fn smal_lines_of_a_string() {
        ends_with("smal", format!("DO print OF [[{}end]]\n", numbered("#\n", 30_000)), "end");
    }
}

#[cfg(unix)]
mod on_a_terminal {
    use std::process::Command;

    use crate::common::terminal::Terminal;
    use crate::common::{SMAL, Scratch};
    use rustix::termios::LocalModes;

    const UP: &str = "\x1b[A";
    const LEFT: &str = "\x1b[D";

    fn start(lang: &str, state: &Scratch) -> Terminal {
        start_on("xterm", lang, state)
    }

    fn start_on(kind: &str, lang: &str, state: &Scratch) -> Terminal {
        let mut command = Command::new(SMAL);
        command.args(["repl", "--lang", lang]).env("XDG_STATE_HOME", state.path("")).env("TERM", kind);
        let mut terminal = Terminal::start(command);
        terminal.wait_for(&format!("{lang}> "));
        terminal
    }

    #[test]
    fn lines_are_edited_and_remembered_from_session_to_session() {
        let state = Scratch::new();
        let mut terminal = start("snobol4", &state);
        terminal.press(format!("11 * 3{LEFT}1\r")).wait_for("143\r\n").wait_for("snobol4> ");
        assert_eq!(terminal.press("\x04").end().0, Some(0));
        assert!(terminal.has(LocalModes::ECHO | LocalModes::ICANON));
        start("snobol4", &state).press(format!("{UP} + 1\r")).wait_for("144\r\n");
    }

    #[test]
    fn ctrl_c_stops_a_loop_a_read_and_a_line_but_not_the_session() {
        let state = Scratch::new();
        let mut terminal = start("snobol4", &state);
        for endless in ["N = 7; TERMINAL = 6 * 8;L :(L)", "TERMINAL = 6 * 8; '' SUCCEED FAIL"] {
            terminal.press(endless).press("\r").wait_for("48\r\n").press("\x03");
            terminal.wait_for("interrupted").wait_for("snobol4> ");
        }
        terminal
            .press("TERMINAL = 6 * 9; X = INPUT\r")
            .wait_for("54\r\n")
            .wait_until_without(LocalModes::ISIG);
        terminal.press("\x03").wait_for("interrupted").wait_for("snobol4> ");
        terminal.press(":(FAR)\r").wait_for("until FAR> ").press("N = 0\x03").wait_for("snobol4> ");
        terminal.press("N * 111\r").wait_for("777\r\n").wait_for("snobol4> ");
        assert_eq!(terminal.press("END\r").end().0, Some(0));
    }

    #[test]
    fn a_tab_is_typed_like_any_other_character() {
        let state = Scratch::new();
        let mut terminal = start("snobol4", &state);
        terminal.press("L\tX = 5\rOUTPUT = '<' X ',' LX ',' SIZE('\t\t') '>'\r\x04");
        assert!(terminal.end().1.contains("<5,,2>"));
        let mut terminal = start("smal", &state);
        terminal.press("l\tDO\tprint OF [[a\tb]]\r\x04");
        assert!(terminal.end().1.contains("\na\tb\n"));
    }

    #[test]
    fn a_byte_that_is_not_utf_8_costs_only_its_line() {
        for kind in ["xterm", "dumb"] {
            let state = Scratch::new();
            let mut terminal = start_on(kind, "snobol4", &state);
            terminal.press("X = 6; OUTPUT = X * 8\r").wait_for("48\r\n").wait_for("snobol4> ");
            terminal.press(b"X * 9\xff\r").wait_for("error").wait_for("not UTF-8").wait_for("snobol4> ");
            terminal.press("X * 7\r").wait_for("42\r\n").wait_for("snobol4> ");
            if kind == "xterm" {
                terminal.press(format!("{UP}{UP}\r")).wait_for("54\r\n").wait_for("snobol4> ");
            }
            assert_eq!(terminal.press("END\r").end().0, Some(0));
        }
    }

    #[test]
    fn input_can_be_read_again_after_a_bad_byte_or_an_end_of_file() {
        let state = Scratch::new();
        let mut terminal = start("snobol4", &state);
        for (keys, reply) in [(&b"\xff"[..], "not UTF-8"), (b"\x04", "failure"), (b"12\r", "144\r\n")] {
            terminal.press("TERMINAL = 6 * 9; INPUT ** 2\r").wait_for("54\r\n");
            terminal.wait_until_without(LocalModes::ISIG).press(keys).wait_for(reply).wait_for("snobol4> ");
        }
    }

    #[test]
    fn ctrl_c_at_the_prompt_of_a_dumb_terminal_keeps_the_session() {
        let state = Scratch::new();
        let mut terminal = start_on("dumb", "snobol4", &state);
        terminal.press("\x03").wait_for("^C").press("6 * 7\r").wait_for("42\r\n");
    }

    #[test]
    fn ctrl_c_cuts_a_long_value_short() {
        for start_of_line in ["", "OUTPUT = "] {
            let state = Scratch::new();
            let mut terminal = start("snobol4", &state);
            terminal.press(format!("{start_of_line}DUPL('-', 500000)\r")).wait_for("----").press("\x03");
            terminal.wait_for("snobol4> ").press("OUTPUT = 6 * 7\r").wait_for("42\r\n").wait_for("snobol4> ");
            assert!(terminal.press("\x04").end().1.len() < 250_000);
        }
    }

    #[test]
    fn smal_survives_ctrl_c_too() {
        let state = Scratch::new();
        let mut terminal = start("smal", &state);
        terminal
            .press("INTO x PUT [[a]] AND [[b]]\rmore DO print OF x\r")
            .wait_for("ab\r\n")
            .wait_for("smal> ");
        terminal
            .press("GO TO more\r")
            .wait_for("ab\r\n")
            .press("\x03")
            .wait_for("interrupted")
            .wait_for("smal> ");
        terminal.press("x\r").wait_for("⟦ab⟧").wait_for("smal> ");
        assert_eq!(terminal.press("\x04").end().0, Some(0));
    }
}
