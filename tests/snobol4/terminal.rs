//! SNOBOL4 on a terminal, as snobol4io(1) and SPITBOL's manual describe it.
#![cfg(all(unix, feature = "cli"))]

use std::process::Command;

use rustix::termios::LocalModes;

use crate::common::terminal::Terminal;
use crate::common::{ENGINE_FLAGS, SMAL, Scratch};

/// Whatever the program does to the terminal, it is as before at the end.
fn shows(
    name: &str,
    program: &str,
    user: impl Fn(&mut Terminal) -> &mut Terminal,
    status: i32,
    screen: &str,
) {
    for engine in ENGINE_FLAGS {
        let (folder, mut command) = (Scratch::new(), Command::new(SMAL));
        command.args(["run", engine, &folder.file(name, format!("{program}\nEND\n"))]);
        let mut terminal = Terminal::start(command);
        let ended = user(&mut terminal).end();
        assert!(ended.0 == Some(status) && ended.1.starts_with(screen), "{ended:?}");
        assert!(terminal.has(LocalModes::ECHO | LocalModes::ICANON));
    }
}

#[test]
fn a_password_is_not_shown() {
    let program = " INPUT(.P, 10, 'Q', '/dev/tty'); N = SIZE(P); OUTPUT = N; OUTPUT = INPUT";
    let screen = "6\nshown\nshown\n";
    shows(
        "p.sno",
        &program.replace("OUTPUT = N", "ENDFILE(10); OUTPUT = N"),
        |terminal| {
            terminal.wait_until_without(LocalModes::ECHO).press("secret\n").wait_for("6\r\n").press("shown\n")
        },
        0,
        screen,
    );
    shows("p.sno", program, |terminal| terminal.wait_until_without(LocalModes::ECHO).press("\x03"), 130, "");
}

#[test]
fn a_key_needs_no_enter() {
    for (name, open) in [("p.sno", "10, 'CQ', '/dev/tty'"), ("p.sno", "5, 'CQ'"), ("p.spt", "1, '[-f0 -q1]'")]
    {
        let program = format!(" INPUT(.K, {open}); OUTPUT = '<' K '>'");
        shows(
            name,
            &program,
            |terminal| terminal.wait_until_without(LocalModes::ICANON).press("y"),
            0,
            "<y>\n",
        );
    }
}

#[test]
fn a_prompt_comes_before_the_answer() {
    let program = " OUTPUT(.T, 10, , '/dev/tty'); T = 'name?'; OUTPUT = 'hello ' TERMINAL";
    shows(
        "p.sno",
        program,
        |terminal| terminal.wait_for("name?\r\n").press("Ada\n"),
        0,
        "name?\nAda\nhello Ada\n",
    );
}

#[test]
fn one_ctrl_d_ends_the_input() {
    shows("p.sno", " X = INPUT :S(END)\n OUTPUT = 'ended'", |terminal| terminal.press("\x04"), 0, "ended\n");
}
