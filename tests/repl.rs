//! `smal repl`, from a pipe and on a terminal.
#![cfg(feature = "cli")]

mod common;

use common::{Ran, saved_forms, smal};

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

#[cfg(unix)]
mod on_a_terminal {
    use std::process::Command;

    use super::common::terminal::Terminal;
    use super::common::{SMAL, Scratch};
    use rustix::termios::LocalModes;

    const UP: &str = "\x1b[A";
    const LEFT: &str = "\x1b[D";

    fn start(lang: &str, state: &Scratch) -> Terminal {
        let mut command = Command::new(SMAL);
        command.args(["repl", "--lang", lang]).env("XDG_STATE_HOME", state.path("")).env("TERM", "xterm");
        let mut terminal = Terminal::start(command);
        terminal.wait_for(&format!("{lang}> "));
        terminal
    }

    #[test]
    fn lines_are_edited_and_remembered_from_session_to_session() {
        let state = Scratch::new();
        let mut terminal = start("snobol4", &state);
        terminal.press(&format!("11 * 3{LEFT}1\r")).wait_for("143\r\n").wait_for("snobol4> ");
        assert_eq!(terminal.press("\x04").end().0, Some(0));
        assert!(terminal.has(LocalModes::ECHO | LocalModes::ICANON));
        start("snobol4", &state).press(&format!("{UP} + 1\r")).wait_for("144\r\n");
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
