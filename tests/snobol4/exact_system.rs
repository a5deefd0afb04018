//! The terminal, the clock, the last reports and the exit statuses under the peers' names. Each check runs on both
//! engines, and on the peer itself where that is at hand.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::fs;
use std::process::Command;

use crate::common::{self, ENGINE_FLAGS, Ran, SMAL, Scratch};

/// Runs `line` in the shell, where `$RUN` gives the `program` to the `command`.
fn run(command: &str, program: &str, line: &str) -> Ran {
    let folder = Scratch::new();
    folder.file("p.sno", program);
    let line = line.replace("$RUN", &format!("{command} -b p.sno"));
    common::run(Command::new("sh").args(["-c", &line]).current_dir(folder.path("")), "")
}

fn ours(name: &str) -> [String; 2] {
    ENGINE_FLAGS.map(|engine| shlex::try_join([SMAL, name, engine]).unwrap())
}

fn peer(variable: &str) -> String {
    shlex::try_quote(&common::needed(variable)).unwrap().into()
}

fn page(name: &str) -> String {
    fs::read_to_string(common::root().join("docs").join(name)).unwrap()
}

fn check_terminal(command: &str) {
    let program = " OUTPUT = (TERMINAL, 'fails') ' ' INPUT\nEND\n";
    for (line, output) in [
        ("echo data | $RUN", "fails data\n"),
        ("echo data | $RUN 2>/dev/null", "fails data\n"),
        ("echo typed >keys; echo data | $RUN 2<keys", "typed data\n"),
    ] {
        assert_eq!(run(command, program, line).stdout, output, "{command}: {line}");
    }
}

/// `per_millisecond` is how much `TIME()` grows in that time.
fn check_clock(command: &str, per_millisecond: u32) {
    let program = format!(
        " T = TIME(); HOST(1, 'sleep 0.5'); OUTPUT = LT(TIME() - T, 300 * {per_millisecond}) 'stood'
L GT(TIME() - T, 20 * {per_millisecond}) :F(L)\n OUTPUT = 'ran'\nEND\n"
    );
    assert_eq!(run(command, &program, "$RUN").stdout, "stood\nran\n", "{command}");
}

fn check_dump(command: &str) {
    for (statement, shown) in [("", "' '"), ("&FILL = 'ab'", "'ab'")] {
        let dump = run(command, &format!(" &DUMP = 1; {statement}\nEND\n"), "$RUN").stdout;
        assert!(
            dump.contains(&format!("&FATALLIMIT = 0\n&FILL = {shown}\n&FTRACE = 0\n")),
            "{command}: {dump}"
        );
    }
}

fn check_error_text(command: &str) {
    let wrapped = format!("500 -- {}\n{}\n", "x".repeat(96), "x".repeat(34));
    for (statements, shown) in [
        ("&ERRTEXT = 'mine'; &ERRTYPE = 500", "500 -- mine\n"),
        ("&ERRTEXT = 'mine'; &ERRTYPE = 22", "022 -- undefined function called\n"),
        ("&ERRLIMIT = 1; X = 0; 1 / X; &ERRTYPE = 500", "500 -- division caused integer overflow\n"),
        ("&ERRLIMIT = 1; SETEXIT(.H); &ERRTEXT = 'mine'; &ERRTYPE = 500\nH :(ABORT)", "500 -- mine\n"),
        ("&ERRTEXT = DUPL('x', 130); &ERRTYPE = 500", &wrapped),
    ] {
        let report = run(command, &format!(" {statements}\nEND\n"), "$RUN").stdout;
        assert!(report.contains(&format!(" : error {shown}")), "{command}: {statements}: {report}");
    }
}

/// The statuses are read from the table in docs/commands.md.
fn check_rejections(command: &str) {
    let page = page("commands.md");
    for (row, program) in [
        ("has an error in a statement", " X = (\nEND\n"),
        ("has no `END`", " X = 1\n"),
        ("includes a file that is not found", "-INCLUDE 'none'\nEND\n"),
    ] {
        let row =
            page.lines().find(|line| line.starts_with("| The program") && line.contains(row)).expect(row);
        let status = run(command, program, "$RUN").status.unwrap();
        assert!(row.ends_with(&format!("| {status} |")), "{command} gives {status}: {row}");
    }
}

fn status_on_a_closed_pipe(command: &str) -> String {
    let line = "{ $RUN; echo $? >status; } | head -1 >/dev/null; cat status";
    run(command, "L OUTPUT = 1 :(L)\nEND\n", line).stdout.trim().into()
}

/// The row of docs/snobol4.md on this subject.
fn known_difference(subject: &str) -> String {
    page("snobol4.md").lines().find(|line| line.starts_with(&format!("| {subject} |"))).expect(subject).into()
}

#[test]
fn terminal_takes_nothing_from_standard_input() {
    ["snobol4", "sbl"].map(ours).concat().iter().for_each(|command| check_terminal(command));
}

#[test]
fn time_is_processor_time() {
    ["snobol4", "sbl"].map(ours).concat().iter().for_each(|command| check_clock(command, 1));
}

#[test]
fn the_dump_of_csnobol4_lists_fill() {
    ours("snobol4").iter().for_each(|command| check_dump(command));
}

#[test]
fn the_report_of_spitbol_has_the_program_s_own_text() {
    ours("sbl").iter().for_each(|command| check_error_text(command));
}

#[test]
fn a_rejected_program_has_the_status_that_the_guide_gives() {
    ours("sbl").iter().for_each(|command| check_rejections(command));
}

#[test]
fn the_guide_lists_the_clock_and_the_closed_pipe_as_differences() {
    assert!(known_difference("`TIME()` under `sbl`").contains("nanoseconds"));
    for command in ["snobol4", "sbl"].map(ours).concat() {
        let status = status_on_a_closed_pipe(&command);
        assert!(known_difference("A closed standard output").ends_with(&format!("exit status {status} |")));
    }
}

#[test]
#[ignore = "needs CSNOBOL4"]
fn csnobol4_itself_does_the_same() {
    let command = peer("CSNOBOL4");
    check_terminal(&command);
    check_clock(&command, 1);
    check_dump(&command);
    let status = status_on_a_closed_pipe(&command);
    assert!(
        known_difference("A closed standard output").contains(&format!("signal and exits with {status}"))
    );
}

#[test]
#[ignore = "needs SPITBOL"]
fn spitbol_itself_does_the_same() {
    let command = peer("SPITBOL");
    check_terminal(&command);
    check_clock(&command, 1_000_000);
    check_error_text(&command);
    check_rejections(&command);
    let status = status_on_a_closed_pipe(&command);
    assert!(known_difference("A closed standard output").contains(&format!("a shell shows {status}")));
}
