//! SNOBOL4 through the command: flags, files, the sandbox, and other people's programs.
#![cfg(feature = "cli")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{self, ENGINE_FLAGS, Ran, SMAL, Scratch, run, smal};

const COPY: &str = "L OUTPUT = INPUT :S(L)\nEND\n";

fn done(stdout: &str) -> Ran {
    Ran { status: Some(0), stdout: stdout.into(), stderr: String::new() }
}

/// Runs `text` with the scratch folder as the current one.
fn run_in(scratch: &Scratch, text: impl AsRef<[u8]>, flags: &[&str], input: impl AsRef<[u8]>) -> Ran {
    scratch.file("main.sno", text);
    run(Command::new(SMAL).args(["run", "main.sno"]).args(flags).current_dir(scratch.path("")), input)
}

/// Checks that the program, run in its folder, prints exactly the file `expected` on both engines.
fn check_output(program: &Path, flags: &[&str], input: Option<PathBuf>, expected: &Path) {
    for engine in ENGINE_FLAGS {
        let mut command = Command::new(SMAL);
        command
            .args(["run", engine])
            .args(flags)
            .arg(program.file_name().unwrap())
            .current_dir(program.parent().unwrap());
        let ran = command
            .stdin(
                input
                    .as_ref()
                    .map_or(std::process::Stdio::null(), |input| fs::File::open(input).unwrap().into()),
            )
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&ran.stderr);
        assert!(
            ran.status.success() && ran.stdout == fs::read(expected).unwrap(),
            "{} on {engine}: {errors}",
            program.display()
        );
    }
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn banchevs_listings() {
    let listings = common::listings();
    for name in ["wang", "word-count"] {
        let file = |extension| listings.join(name).with_extension(extension);
        check_output(&file("sno"), &[], Some(file("in")), &file("out"));
    }
}

#[test]
#[ignore = "needs SMAL_LISTINGS and CSNOBOL4"]
fn the_tests_of_csnobol4() {
    let listings = common::listings();
    let folder = PathBuf::from(common::needed("CSNOBOL4")).with_file_name("test");
    assert!(folder.is_dir(), "CSNOBOL4 must name a binary with its test folder beside it");
    // Some of them write files.
    let scratch = Scratch::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
        fs::copy(entry.path(), scratch.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    let list = fs::read_to_string(listings.join("../snobol4/csnobol4-tests.txt")).unwrap();
    assert_eq!(list.split_whitespace().count(), 75);
    for name in list.split_whitespace() {
        let file = |extension| PathBuf::from(scratch.path(&format!("{name}.{extension}")));
        check_output(&file("sno"), &["-r"], None, &file("ref"));
    }
}

#[test]
fn a_program_may_be_saved_in_any_form() {
    let clean = "* A comment\n-CASE 1\n-LINE 7\nL   X = X 'é'\n+       '.'\n    N = LT(N, 1) N + 1  :S(L)\n    output = X\nEND\n";
    let mut forms = common::source_forms(clean);
    // A blank line ends a statement, so none may stand before a continuation line.
    forms
        .iter_mut()
        .filter(|(name, _)| *name == "blank lines")
        .for_each(|(_, bytes)| *bytes = clean.replace("\n  ", "\n\n  ").into());
    let scratch = Scratch::new();
    for (form, bytes) in forms {
        assert_eq!(
            smal(&["run", &scratch.file("název s mezerou.SNO", &bytes)], ""),
            done("é.é.\n"),
            "{form}"
        );
        scratch.file("má část.inc", bytes);
        assert_eq!(run_in(&scratch, "-INCLUDE 'má část.inc'\n", &[], ""), done("é.é.\n"), "{form}, included");
    }
}

#[test]
fn data_may_have_a_mark_and_crlf_and_all_else_passes() {
    let scratch = Scratch::new();
    let from_file = format!(" INPUT(.INPUT, 9,, 'data')\n{COPY}");
    for (form, bytes) in
        common::saved_forms("až\n\n b \n").into_iter().filter(|(form, _)| !["CR", "Ctrl-Z"].contains(form))
    {
        assert_eq!(run_in(&scratch, COPY, &[], &bytes), done("až\n\n b \n"), "{form}");
        scratch.file("data", bytes);
        assert_eq!(run_in(&scratch, &from_file, &[], ""), done("až\n\n b \n"), "{form}, from a file");
        assert_eq!(
            run_in(&scratch, " OUTPUT = X\nEND", &["--set-file=X=data"], ""),
            done("až\n\n b \n\n"),
            "{form}, set"
        );
    }
    assert_eq!(run_in(&scratch, COPY, &[], "no last\nline end"), done("no last\nline end\n"));
    assert_eq!(run_in(&scratch, COPY, &[], "a\rb\x1a\n\0"), done("a\rb\x1a\n\0\n"));
}

#[test]
fn legacy_and_binary_bytes_stay_whole() {
    let scratch = Scratch::new();
    let bytes: Vec<u8> = b"\xff\xfe\r\n".iter().copied().chain(0..=255).collect();
    scratch.file("in", &bytes);
    let text = b" INPUT(.IN, 1, 'B,7', 'in'); OUTPUT(.OUT, 2, 'B', 'out')\nL OUT = IN :S(L)\n \xe8as = 'Ondru\x9a'; OUT = \xe8as\nEND\n";
    assert_eq!(run_in(&scratch, text, &["--encoding", "windows-1250", "--vars", "vars"], ""), done(""));
    assert_eq!(fs::read(scratch.path("out")).unwrap(), [&bytes[..], b"Ondru\x9a"].concat());
    assert!(fs::read_to_string(scratch.path("vars")).unwrap().contains("Ondruš"));
    let shown = run_in(&scratch, b" X = '\x9a\x9a' + (1\nEND\n", &["--encoding", "windows-1250"], "").stderr;
    assert!(shown.contains(" X = 'šš' + (1") && shown.contains("main.sno:1:13"), "{shown}");
}

#[test]
fn a_program_in_a_code_page_meets_given_values_in_that_page() {
    let scratch = Scratch::new();
    for (page, word) in [(encoding_rs::WINDOWS_1250, "kůň"), (encoding_rs::WINDOWS_1251, "език")] {
        let encoding = format!("--encoding={}", page.name());
        let run = |text: &str, flags: &[&str]| run_in(&scratch, page.encode(text).0, flags, "");
        scratch.file("given", page.encode(word).0);
        let same = format!(" OUTPUT = IDENT(F, '{word}') SIZE(F)\nEND");
        let size = done(&format!("{}\n", word.chars().count()));
        assert_eq!(run(&same, &["--set-file=F=given"]), size);
        assert_eq!(run(&same, &["--set-file=F=given", &encoding]), size);
        assert_eq!(run(&same, &[&format!("--set=F={word}"), &encoding]), size);

        // Only the code page tells these characters from letters.
        let spaced = format!(" {word} = 1\n OUTPUT = {word} {word} + {word}\nEND").replace(' ', "\u{a0}");
        assert_eq!(run(&spaced, &[&encoding]), done("12\n"));
        assert!(run(" OUTPUT = „a“\nEND", &[&encoding]).stderr.contains("plain quotes"));
    }
}

#[test]
fn files_are_written_appended_and_read_in_both_forms() {
    let text = "
        OUTPUT(.F, 1,, 'f'); F = 'one'; ENDFILE(1)
        OUTPUT(.F, 1, 'A', 'f'); F = 'two'; ENDFILE(1)
        OUTPUT(.F, 'channel', 'f[-a]'); F = 'three'
        INPUT(.F, 2, 'f'); OUTPUT = F F; REWIND(2); OUTPUT = F F F
        OUTPUT = ~F ~INPUT(.G, 3, 'missing') FILE('f') RENAME('g', 'f') DELETE('g') ~FILE('g') 'gone'
END";
    assert_eq!(run_in(&Scratch::new(), text, &[], ""), done("onetwo\nonetwothree\ngone\n"));
}

#[test]
fn included_files_are_found_and_named_in_errors() {
    let scratch = Scratch::new();
    for folder in ["flag", "path"] {
        fs::create_dir(scratch.path(folder)).unwrap();
    }
    scratch.file("flag/a.inc", "-INCLUDE 'b.inc'\n DEFINE('OUTER()') :(A)\nOUTER INNER() :(RETURN)\nA\n");
    scratch.file("path/b.inc", " DEFINE('INNER()') :(B)\nINNER X = 1 / 0 :(RETURN)\nB\n");
    let main = scratch.file("main.sno", "-INCLUDE 'a.inc'\n OUTPUT = 'before'\n OUTER()\nEND\n");
    let ran = run(
        Command::new(SMAL)
            .args(["run", "-I", &scratch.path("flag"), &main])
            .env("SNOPATH", scratch.path("path")),
        "",
    );
    assert_eq!((ran.status, ran.stdout.as_str(), ran.error()), (Some(1), "before\n", Some("arithmetic")));
    for part in [
        "Error in arithmetic operation (error 2)",
        "b.inc:2",
        "X = 1 / 0",
        "a.inc:3",
        "call of INNER",
        "main.sno:3",
        "call of OUTER",
    ] {
        assert!(ran.stderr.contains(part), "no {part} in {}", ran.stderr);
    }
    assert_eq!(smal(&["run", &main], "").error(), Some("include"));
}

#[test]
fn flags_reach_the_program() {
    let scratch = Scratch::new();
    let text = " a = 'small'; OUTPUT = A '|' INPUT '|' HOST(0) '|' HOST(2, HOST(3)) '|' &TRIM; &CODE = 7\nEND\nafter\n";
    let ran = run_in(&scratch, text, &["-b", "one", "--set", "A=set", "two"], "input\n");
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(7), "small|input|one two|one|0\n"));
    let ran = run_in(
        &scratch,
        text,
        &["-r", "-f", "-u", "-text", "--set", "A=set", "--spitbol", "--", "-x"],
        "input\n",
    );
    assert_eq!(ran.stdout, "set|after|-text|-x|1\n");
    assert_eq!(smal(&["run", &scratch.file("p.SPT", " OUTPUT = &TRIM &FULLSCAN\nEND")], ""), done("11\n"));
}

#[test]
fn trace_check_and_dump_show_the_program() {
    let scratch = Scratch::new();
    let path = scratch.file("p.sno", " N = N + 1 :(NOWHERE)\nEND\n");
    for engine in ENGINE_FLAGS {
        let shown = smal(&["run", &path, "--trace", engine], "").stderr;
        assert!(shown.contains("stmt 1: N = N + 1 :(NOWHERE)\n    N = 1\n"), "{shown}");
    }
    assert!(smal(&["check", &path], "").stderr.contains("warning[-label]"));
    assert!(smal(&["dump", &path, "--stage", "tree"], "").stdout.contains("(assign N (+ N 1))"));
    assert!(
        smal(&["dump", &path, "--stage", "object"], "").stdout.contains("Add { to: N, left: N, right: 1 }")
    );
}

#[test]
fn the_sandbox_keeps_a_program_from_files_commands_and_the_environment() {
    let scratch = Scratch::new();
    scratch.file("kept", " OUTPUT = 'secret'\n");
    let attempts = [
        "-INCLUDE 'kept'",
        " INPUT(.X, 1,, 'kept'); OUTPUT = X",
        " INPUT(.X, 1, 'kept'); OUTPUT = X",
        " OUTPUT(.X, 1,, 'made')",
        " INPUT(.X, 1,, '|echo > made')",
        " OUTPUT(.X, 1, '!*echo > made')",
        " HOST(1, 'echo > made')",
        " EXIT('echo > made')",
        " OUTPUT = HOST(4, 'PATH')",
        " DELETE('kept')",
        " RENAME('made', 'kept')",
        " FILE('kept')",
        " FILE_ISDIR('.')",
        " &ERRLIMIT = 9; EVAL(\"APPLY('DELETE', 'kept')\")",
    ];
    for attempt in attempts {
        let ran = run_in(&scratch, format!("{attempt}\nEND\n"), &["--sandbox"], "");
        assert_eq!(
            (ran.status, ran.stdout.as_str(), ran.error()),
            (Some(1), "", Some("sandbox")),
            "{attempt}"
        );
    }
    assert!(Path::new(&scratch.path("kept")).exists() && !Path::new(&scratch.path("made")).exists());
    assert_eq!(run_in(&scratch, COPY, &["--sandbox"], "line\n"), done("line\n"));
}

#[cfg(target_os = "linux")]
mod on_linux {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    use super::*;

    fn shell(scratch: &Scratch, text: &str, line: &str) -> Ran {
        scratch.file("main.sno", text);
        run(Command::new("sh").args(["-c", line, SMAL]).current_dir(scratch.path("")), "")
    }

    #[test]
    fn a_write_error_ends_the_run_and_a_closed_pipe_ends_it_quietly() {
        let scratch = Scratch::new();
        let endless = " &ERRLIMIT = 9\nL OUTPUT = 'x' :(L)\nEND";
        let runs = [
            (" OUTPUT = 'x'\nEND", "$0 run main.sno > /dev/full"),
            (endless, "$0 run main.sno > /dev/full"),
            (" OUTPUT(.F, 1,, '/dev/full'); F = 'x'\nEND", "$0 run main.sno"),
        ];
        for (text, line) in runs {
            let ran = shell(&scratch, text, line);
            assert_eq!((ran.status, ran.error()), (Some(2), Some("file")), "{text}");
        }
        assert_eq!(shell(&scratch, endless, "$0 run main.sno | head -n 1"), done("x\n"));
    }

    #[test]
    fn commands_and_pipes_keep_the_order_of_output() {
        let text = " OUTPUT = 1; HOST(1, 'echo 2'); INPUT(.I, 1,, '|echo 3'); OUTPUT = I\n OUTPUT(.O, 2,, '|cat'); O = 4; ENDFILE(2); OUTPUT = 5\nEND";
        assert_eq!(run_in(&Scratch::new(), text, &[], ""), done("1\n2\n3\n4\n5\n"));
    }

    #[test]
    fn ctrl_c_keeps_the_output_and_names_the_statement() {
        let scratch = Scratch::new();
        let endless = ["L X = 1 :(L)", " DUPL('a', 99) ARBNO('a' | 'aa' | 'aaa') $ X 'b'", " X = INPUT"];
        for (statement, engine) in endless.iter().flat_map(|text| ENGINE_FLAGS.map(|engine| (text, engine))) {
            let path =
                scratch.file("p.sno", format!(" TERMINAL = 'ready'; OUTPUT = 'kept'\n{statement}\nEND\n"));
            let mut command = Command::new(SMAL);
            command
                .args(["run", engine, &path])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped());
            let mut child = command.spawn().unwrap();
            let (_open, mut errors) = (
                child.stdin.take(),
                BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap),
            );
            assert_eq!(errors.next().unwrap(), "ready");
            std::thread::sleep(std::time::Duration::from_millis(300));
            assert!(Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
            let (shown, ran) = (errors.collect::<String>(), child.wait_with_output().unwrap());
            assert_eq!((ran.status.code(), &ran.stdout[..]), (Some(130), &b"kept\n"[..]), "{statement}");
            assert!(shown.contains("p.sno:2"), "{shown}");
        }
    }
}

#[test]
fn damaged_utf16_is_reported_after_the_lines_before_it() {
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let scratch = Scratch::new();
    let lone_surrogate = [&[0x00, 0xd8][..], &wide("c\nd\n")].concat();
    // The long text puts the damage in a later block.
    for (lines, damage) in [(1, &lone_surrogate[..]), (1, b"c"), (1, b"\x00\xd8"), (50_000, &lone_surrogate)]
    {
        let good = "ž😀\n".repeat(lines);
        let data = [&wide(&format!("\u{feff}{good}b"))[..], damage].concat();
        let place = format!(":{}: this is not UTF-16LE", lines + 1);
        for engine in ENGINE_FLAGS {
            let ran = run_in(&scratch, COPY, &[engine], &data);
            assert_eq!((ran.status, ran.error()), (Some(1), Some("encoding")));
            assert!(ran.stdout == good && ran.stderr.contains(&place), "{}", ran.stderr);
        }
        assert_eq!(run_in(&scratch, " OUTPUT = INPUT\nEND", &[], &data), done("ž😀\n"));
        scratch.file("data", &data);
        let ran = run_in(&scratch, "END", &["--set-file", "A=data"], "");
        assert!(ran.error() == Some("encoding") && ran.stderr.contains(&place), "{}", ran.stderr);
    }
    let past_the_end = " OUTPUT = INPUT; INPUT; INPUT\nEND";
    assert_eq!(run_in(&scratch, past_the_end, &[], wide("\u{feff}a")), done("a\n"));

    let program = [&wide("\u{feff} OUTPUT = 1\n* ")[..], &lone_surrogate[..6], &wide("END\n")].concat();
    assert_eq!(run_in(&scratch, program, &[], ""), done("1\n"));
    let checked = smal(&["check", &scratch.path("main.sno")], "").stderr;
    assert!(checked.starts_with("warning[encoding]") && checked.contains("main.sno:2:3"), "{checked}");
}
