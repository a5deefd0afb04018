//! `run`, `check`, `match` and `dump` for SMAL and SNOBOL I, as a user or a script sees them.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use crate::common::{self, ENGINE_FLAGS, Ran, SMAL, Scratch, smal};

/// Runs `command` on a SMAL program with these statements.
fn on(command: &str, statements: &str, flags: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let scratch = Scratch::new();
    let file = scratch.file("p.smal", format!("START\n{statements}\nFINISH\n"));
    smal(&[&[command, &file], flags].concat(), input)
}

fn names(ran: &Ran) -> Vec<&str> {
    ran.stderr.lines().filter_map(|line| Some(line.split_once("]: ")?.0.split_once('[')?.1)).collect()
}

#[test]
fn each_way_to_fail_has_its_status_and_keeps_the_output() {
    let rows: [(&str, &[&str], &[u8], _, _); 5] = [
        ("DO print OF nothing", &[], b"", "value", 1),
        ("DO line OF x\nDO line OF x", &[], b"good\nb\xe8d\n", "encoding", 1),
        ("again GO TO again", &["--max-steps=1000"], b"", "steps", 3),
        (
            "INTO x PUT [[ab]]\nagain INTO x PUT x AND x\nGO TO again",
            &["--max-memory=1M"],
            b"",
            "too long string",
            3,
        ),
        (
            "INTO x PUT [[ab]]\nagain INTO x PUT [[a]] AND x\nGO TO again",
            &["--max-memory=2K"],
            b"",
            "too long string",
            3,
        ),
    ];
    for (statements, flags, input, name, status) in rows {
        for engine in ENGINE_FLAGS {
            let ran = on(
                "run",
                &format!("DO print OF [[kept]]\n{statements}"),
                &[flags, &[engine]].concat(),
                input,
            );
            assert_eq!(
                (ran.error(), ran.status, &*ran.stdout),
                (Some(name), Some(status), "kept\n"),
                "{ran:?}"
            );
        }
    }
}

#[test]
fn a_wrong_call_exits_with_2() {
    let calls: [&[&str]; _] = [
        &["run"],
        &["run", "examples"],
        &["run", "examples/smal/swap.smal", "--max-memory=1.5G"],
        &["examples/smal/swap.smal"],
        &["run", "missing.smal"],
        &["run", "Cargo.toml"],
        &["run", "examples/snobol1/roman.sn1", "--gier"],
        &["run", "examples/snobol1/roman.sn1", "--set", "N=1"],
        &["run", "examples/smal/swap.smal", "--in", "01=missing.txt"],
        &["run", "examples/smal/swap.smal", "--set", "TO=1"],
        &["dump", "examples/smal/swap.smal", "--format", "svg"],
    ];
    for call in calls {
        let ran = smal(call, "");
        assert!(ran.status == Some(2) && ran.error().is_some(), "{call:?}: {ran:?}");
        let json = smal(&[&["--message-format", "json"], call].concat(), "").stderr;
        assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["name"].as_str(), ran.error());
    }
    assert!(smal(&["examples/smal/swap.smal"], "").stderr.contains("`smal run examples/smal/swap.smal`"));
}

#[test]
fn an_error_shows_the_line_the_place_and_a_hint() {
    for engine in ENGINE_FLAGS {
        let ran = on("run", "INTO a PUT [[ž]] AND b", &[engine], "");
        for part in
            ["error[value]: ", "p.smal:2:22", "2 | INTO a PUT [[ž]] AND b", "hint: ", "smal explain smal."]
        {
            assert!(ran.stderr.contains(part), "{part} is not in {}", ran.stderr);
        }
        let json: serde_json::Value =
            serde_json::from_str(&on("run", "INTO a PUT b", &[engine, "--message-format=json"], "").stderr)
                .unwrap();
        assert_eq!((&json["name"], &json["line"], &json["column"]), (&"value".into(), &2.into(), &12.into()));
    }
}

#[test]
fn check_reports_every_fault_once_and_runs_nothing() {
    let ran = on(
        "check",
        "DO print OF [[x]]\nINTO a b\nL\nL GO TO M\nINTO a PUT \"x\"\nDO prnt OF a\nPUT a",
        &[],
        "",
    );
    assert_eq!(names(&ran), ["assign", "+label", "-label", "compound", "function", "basic"]);
    assert_eq!((ran.status, &*ran.stdout), (Some(1), ""));

    let scratch = Scratch::new();
    let ran = smal(&["check", &scratch.file("p.sn1", "αA ⇐ a * b\nL\nL αA ⇐ 𝐓 L\nαA αB\n")], "");
    assert_eq!(names(&ran), ["syntax", "+label", "jump", "syntax"]);
}

#[test]
fn near_misses_get_a_hint() {
    let rows = [
        ("INTO a put [[x]]", "upper case"),
        ("into a PUT [[x]]", "upper case"),
        ("go to end", "upper case"),
        ("INTO a PUT “x”", "not in quotes"),
        ("INTO a PUT [[x\nDO print OF a", "2 | INTO a PUT [[x"),
        ("again\nGO TO agian", "did you mean `again`?"),
        ("DO pritn OF [[x]]", "did you mean `print`?"),
        ("INTO a PUT [[x]] TOO a remark\nDO print OF a", "joined two lines"),
        ("INTO a PUT [[x]] TOO a remark\nnext DO print OF a", "joined two lines"),
    ];
    for (statements, hint) in rows {
        let ran = on("check", statements, &[], "");
        assert!(ran.stderr.contains(hint), "{statements}: {}", ran.stderr);
    }
    let scratch = Scratch::new();
    for (line, hint) in [
        ("αA ⇓ a ⇒ b", "`≐`"),
        ("αA ⟸ b", "`⇐`"),
        ("αA := b", "`⇐`"),
        ("αA ⇐ 'b", "not closed"),
        ("DONE\n𝐄 DOEN", "`DONE`"),
    ] {
        let ran = smal(&["check", &scratch.file("p.sn1", line)], "");
        assert!(ran.stderr.contains(hint), "{line}: {}", ran.stderr);
    }
}

#[test]
fn identifiers_that_fall_together_draw_one_warning() {
    let statements = "INTO count PUT [[1]]\nINTO country PUT count\nINTO country PUT count";
    assert_eq!(names(&on("check", statements, &["--gier"], "")), ["collision"]);
    assert_eq!(on("check", statements, &[], "").stderr, "");
}

#[test]
fn units_are_bound_to_files() {
    for engine in ENGINE_FLAGS {
        let scratch = Scratch::new();
        let (from, to) = (scratch.file("from.txt", "filed\n"), scratch.path("to.txt"));
        let statements = "DO select OF [[01x]]\nDO line OF a\nDO line OF c\nDO select OF [[02]]\nDO line OF b\nDO print OF a\n\
                          DO select OF [[03]]\nDO print OF b";
        let ran = on(
            "run",
            statements,
            &[engine, &format!("--in=01={from}"), &format!("--out=02={to}")],
            "piped\n",
        );
        assert_eq!((&*ran.stdout, &*fs::read_to_string(&to).unwrap()), ("piped\n", "filed\n"));

        let ran =
            on("run", statements, &[engine, &format!("--in=01={from}"), &format!("--out=02={from}")], "");
        assert_eq!((ran.status, &*fs::read_to_string(&from).unwrap()), (Some(2), "filed\n"));
    }
}

#[test]
fn variables_are_written_as_json_even_after_an_error() {
    for engine in ENGINE_FLAGS {
        let scratch = Scratch::new();
        let (given, vars) = (scratch.file("given.txt", "\"\\\u{1}\r\n"), scratch.path("vars.json"));
        let flags = [engine, "--vars", &vars, "--set-file", &format!("a={given}"), "--set", "unused=x=y"];
        assert_eq!(on("run", "IN a SEARCH [[z]]\nINTO b PUT c", &flags, "").status, Some(1));
        let written: serde_json::Value = serde_json::from_slice(&fs::read(vars).unwrap()).unwrap();
        assert_eq!(written, serde_json::json!({ "a": "\"\\\u{1}\n", "EFFECT": false, "unused": "x=y" }));
    }
}

#[test]
fn the_trace_shows_statements_and_assignments() {
    let expected = "   2 | INTO s PUT [[a,b]]\n     |   s = ⟦a,b⟧\n   3 | IN s SEARCH FROM [[]] TO [[,]] FOR x REPLACE [[]]\n     \
                    |   x = ⟦a⟧\n     |   s = ⟦b⟧\n     |   EFFECT = TRUE\n";
    for engine in ENGINE_FLAGS {
        let ran = on(
            "run",
            "INTO s PUT [[a,b]]\nIN s SEARCH FROM [[]] TO [[,]] FOR x REPLACE [[]]",
            &["--trace", engine],
            "",
        );
        assert_eq!((&*ran.stderr, &*ran.stdout), (expected, ""));
    }
}

#[test]
fn match_draws_the_holes() {
    for engine in ENGINE_FLAGS {
        let ran = smal(
            &["match", "FROM [[(]] TO close FOR x SEARCH [[+]]", "語(ab) + (c)", "--set", "close=)", engine],
            "",
        );
        assert_eq!(ran.stdout, "語(ab) + (c)\n  -^^- -\nx = ⟦ab⟧\n");
        let ran = smal(&["match", "a * $x \\ 2 * b", "aab", engine], "");
        assert_eq!((ran.status, &*ran.stdout), (Some(1), "no match\n"));
    }
    let ran = smal(&["match", "--all", "SEARCH FROM [[a]] TO [[b]] FOR x", "aabb"], "");
    assert_eq!(
        ran.stdout,
        "   1  U1=⟦⟧ T1=⟦a⟧\n   2  U1=⟦⟧ T1=⟦ab⟧\n   3  U1=⟦a⟧ T1=⟦⟧\n   4  U1=⟦a⟧ T1=⟦b⟧\n"
    );
}

#[test]
fn dump_shows_each_stage_in_the_papers_terms() {
    let statements =
        "L IN s SEARCH FROM [[a]] TO t FOR x LENGTH [[2]] REPLACE t\nGO TO L IF EFFECT TRUE ELSE BY x";
    let stage = |stage| on("dump", statements, &["--stage", stage], "").stdout;
    assert!(stage("tree").contains("constant length string variable\n"));
    for part in ["intermediate program", "FROM       o2:⟦a⟧", "operand table", "label table"] {
        assert!(stage("intermediate").contains(part), "{part}");
    }
    // The order of the addresses is that of section 3.3.
    let object = "0  IN o1:s SEARCH o2:⟦a⟧ FOR o4:x LENGTH o5:⟦2⟧ o3:t REPLACE o3:t\n     1  GO TRUE o0:EFFECT GO∘TO l0:L ELSE∘BY o4:x";
    assert!(stage("object").contains(object), "{}", stage("object"));
}

#[test]
fn the_gier_store_holds_words_shares_a_left_part_and_leaves_holes() {
    let statements = "INTO a INTO b PUT [[abcdefg]]\nINTO c PUT [[x]]\nINTO c PUT [[<y>]]";
    let text = on("dump", statements, &["--stage=store", "--gier"], "").stdout;
    let parts =
        "         0      2  a, b = ⟦abcdefg⟧\n         2      1  hole\n         3      1  c = ⟦<y>⟧\n";
    assert!(
        text.contains(parts) && text.ends_with("entries in the free table: 1\nruns of compress: 0\n"),
        "{text}"
    );

    // The 64th dropped value fills the free table.
    for (assignments, runs) in [(64, 0), (65, 1)] {
        let text =
            on("dump", &"INTO c PUT [[x]]\n".repeat(assignments), &["--stage=store", "--gier"], "").stdout;
        assert!(text.ends_with(&format!("runs of compress: {runs}\n")), "{text}");
    }
}

/// The expected bits follow spec/src/gier/machine.md.
#[test]
fn the_gier_words_hold_addresses_symbols_and_the_four_kinds_of_item() {
    let statements =
        "INTO a PUT [[x]]\nINTO a PUT [[abcdefg]]\nend IN a SEARCH FROM [[a]] TO [[b]] FOR e\nINTO u PUT u";
    let text = on("dump", statements, &["--stage=words", "--gier"], "").stdout;
    let words = [
        "      0  00000001 00000000 00010000 00000000 00000001 00  INTO o1:a\n",
        "     10  01111000 00000000 00000000 00000000 00000000 00  ⟦x⟧\n",
        "     12  01100110 01100111 00000000 00000000 00000000 00  ⟦fg⟧\n",
        "  12799  01100010 00000000 00000000 00000000 00000000 00  ⟦b⟧\n",
        "      0  00000000 00000000 00000101 00000000 00000000 00  o0:EFFECT  logical TRUE\n",
        "      1  00000000 00001011 00000010 00000000 00000111 00  o1:a  string at 11, length 7\n",
        "  00000000 00000000 00000001 00000000 00000000 00  o6:e  empty\n",
        "  00000000 00000000 00000000 00000000 00000000 00  o7:u  undefined\n",
        "free table\n      8  00000000 00001010 00000010 00000000 00000001 00  string at 10, length 1\n",
        "   4095  01100101 01101110 01100100 00000000 00000100 00  l0:end  destination 4\n",
    ];
    for word in words {
        assert!(text.contains(word), "{word}{text}");
    }
    assert_eq!(on("dump", statements, &["--stage=words"], "").status, Some(2));
}

#[test]
fn a_value_stays_text_in_the_picture() {
    let svg = on("dump", "DO input OF x", &["--stage=store", "--format=svg"], "</text><a b='&\u{1}").stdout;
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(picture.descendants().any(|node| node.text() == Some("x = ⟦</text><a b='&␁⟧")), "{svg}");
}

fn start(scratch: &Scratch, statements: &str, engine: &str) -> Child {
    let file = scratch.file("p.smal", format!("START\n{statements}\nFINISH\n"));
    let mut command = Command::new(SMAL);
    command
        .args(["run", &file, engine])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for engine in ENGINE_FLAGS {
        let scratch = Scratch::new();
        let mut child = start(&scratch, "again DO print OF [[y]]\nGO TO again", engine);
        drop(child.stdout.take());
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]));
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_flushes_the_output_and_names_the_statement() {
    for engine in ENGINE_FLAGS {
        let scratch = Scratch::new();
        // The read flushes `ready`, and what follows it stays in the buffer until the signal.
        let mut child = start(
            &scratch,
            "DO print OF [[ready]]\nDO line OF x\nDO print OF [[kept]]\nspin GO TO spin",
            engine,
        );
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let mut text = String::new();
        output.read_line(&mut text).unwrap();
        drop(child.stdin.take());
        std::thread::sleep(std::time::Duration::from_secs(1));
        assert!(
            Command::new("sh")
                .args(["-c", "kill -INT $0", &child.id().to_string()])
                .status()
                .unwrap()
                .success()
        );
        output.read_to_string(&mut text).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &*text), (Some(130), "ready\nkept\n"));
        assert!(String::from_utf8_lossy(&ended.stderr).contains("5 | spin GO TO spin"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for call in ["--help", "--version", "man", "explain value"] {
        let ran =
            common::run(Command::new("sh").args(["-c", &format!("exec \"$0\" {call} >/dev/full"), SMAL]), "");
        assert_eq!((ran.error(), ran.status), (Some("file"), Some(2)), "{call}");
    }
    for engine in ENGINE_FLAGS {
        for flag in ["--out=01=/dev/full", "--vars=/dev/full"] {
            let ran = on("run", "DO select OF [[01]]\nDO print OF [[x]]", &[engine, flag], "");
            assert_eq!((ran.error(), ran.status), (Some("file"), Some(2)), "{flag}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn variables_are_written_whole_or_not_at_all() {
    // A folder under /dev holds plain files too.
    let folders = [tempfile::tempdir(), tempfile::tempdir_in("/dev/shm")];
    for folder in folders.into_iter().flatten() {
        let scratch = Scratch::new();
        scratch.file("p.smal", "START\nFINISH");
        let vars = folder.path().join("vars.json");
        let flags = ["run", "p.smal", "--vars", vars.to_str().unwrap(), "--set"];
        let run = |value: &str| {
            // Files of one block, and no signal for a longer one.
            common::smal_under(
                "-f 1; trap '' XFSZ",
                &scratch,
                &[&flags[..], &[&format!("a={value}")]].concat(),
            )
        };
        assert_eq!([run("new").status, run("old").status], [Some(0); 2]);
        assert_eq!(run(&"x".repeat(5000)).error(), Some("file"));
        assert_eq!(fs::read_to_string(&vars).unwrap(), "{\"a\":\"old\"}\n");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let coloured = |variables: &[(&str, &str)]| {
        let mut command = Command::new(SMAL);
        command
            .args(["run", "missing.smal"])
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE")
            .envs(variables.iter().copied());
        common::run(&mut command, "").stderr.contains('\x1b')
    };
    assert!(!coloured(&[]));
    assert!(coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    assert!(smal(&["completions", "bash"], "").stdout.contains("--max-steps"));
    assert!(smal(&["man"], "").stdout.contains("\\-\\-max\\-steps"));
}
