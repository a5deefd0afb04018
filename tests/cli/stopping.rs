//! `--max-time` and signals end what would never end. No test measures a time: each would hang.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use crate::common::{ENGINE_FLAGS, Ran, SMAL, Scratch};

const SOON: &str = "--max-time=1";
const NO_END: &str = "18446744073709551614";
const LOUD: &str = "START\nagain DO print OF [[y]]\nGO TO again\nFINISH";

/// Its input stays open, and nobody reads its output.
fn start(scratch: &Scratch, args: &[&str]) -> Child {
    let mut command = Command::new(SMAL);
    command.args(args).current_dir(scratch.path("")).env("TMPDIR", scratch.path("tmp"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Reads nothing until the child has ended.
fn ended(mut child: Child) -> Ran {
    let _input = child.stdin.take();
    child.wait().unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

#[track_caller]
fn out_of_time(scratch: &Scratch, args: &[&str]) -> Ran {
    let ran = ended(start(scratch, &[args, &[SOON]].concat()));
    assert_eq!((ran.status, ran.error()), (Some(3), Some("time")), "{args:?}: {}", ran.stderr);
    ran
}

/// As [`out_of_time`], and the run itself has stopped: the last resort gives no hint.
#[track_caller]
fn stopped_in_good_order(scratch: &Scratch, args: &[&str]) -> Ran {
    let ran = out_of_time(scratch, args);
    assert!(ran.stderr.contains("--max-time"), "{args:?}: {}", ran.stderr);
    ran
}

fn fifo(scratch: &Scratch) -> String {
    let path = scratch.path("fifo");
    assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
    path
}

fn signal(name: &str, child: &Child) {
    let line = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
}

#[test]
fn max_time_ends_a_loop_in_each_language_and_keeps_its_results() {
    let scratch = Scratch::new();
    for (name, program, output) in [
        ("p.smal", "START\nDO print OF [[kept]]\nspin GO TO spin\nFINISH", "kept\n"),
        ("p.sn1", "L $x <- a !E L", ""),
        ("p.sno", " OUTPUT = 'kept'\nL :(L)\nEND", "kept\n"),
    ] {
        for engine in ENGINE_FLAGS {
            let vars = format!("{name}{engine}.json");
            let call = ["run", &scratch.file(name, program), engine, "--vars", &vars];
            assert_eq!(stopped_in_good_order(&scratch, &call).stdout, output);
            assert!(fs::exists(scratch.path(&vars)).unwrap());
        }
    }
}

#[test]
fn max_time_ends_a_match_of_the_definition() {
    let scratch = Scratch::new();
    let holes = "SEARCH FROM [[a]] TO [[a]] FOR x ".repeat(9);
    scratch.file("p.smal", format!("START\nIN s {holes} SEARCH [[b]]\nFINISH"));
    let given = format!("--set=s={}", "a".repeat(200));
    stopped_in_good_order(&scratch, &["run", "p.smal", ENGINE_FLAGS[1], &given, "--max-tuples", NO_END]);
}

#[test]
fn max_time_ends_the_workbench() {
    let scratch = Scratch::new();
    scratch.file("g.bnf", "<S> ::= <A> c\n<A> ::= a <A> | a <A> b | a <A> d | a");
    let rules = r"init_code: { do null while 1; } terminals: _END_ {'\0'} nonterminals: <s> rules: <s> -> _END_ ->> {}";
    scratch.file("g.rules", rules);
    let text = "a".repeat(60);
    for call in [
        &["parse", "g.bnf", "--method=top-down", "--text", &text][..],
        &["generate", "g.bnf", "--max-length=60"],
        &["translate", "g.rules", "--text="],
        &["translate", "g.rules"],
    ] {
        stopped_in_good_order(&scratch, &[call, &["--max-steps", NO_END]].concat());
    }
}

#[test]
fn max_time_ends_a_blocked_read_and_a_blocked_write() {
    let scratch = Scratch::new();
    scratch.file("reads.smal", "START\nDO line OF x\nFINISH");
    scratch.file("writes.smal", LOUD);
    for engine in ENGINE_FLAGS {
        stopped_in_good_order(&scratch, &["run", "reads.smal", engine]);
        stopped_in_good_order(&scratch, &["run", "writes.smal", engine]);
    }
    stopped_in_good_order(&scratch, &["run", "/dev/stdin", "--lang=smal"]);
    // Here the message itself cannot be written.
    let traced = ended(start(&scratch, &["run", "writes.smal", "--trace", SOON]));
    assert_eq!(traced.status, Some(3));
}

#[test]
fn max_time_ends_even_what_cannot_heed_it() {
    let scratch = Scratch::new();
    out_of_time(&scratch, &["run", &fifo(&scratch), "--lang=smal"]);
}

#[test]
fn a_run_that_ends_in_time_is_untouched() {
    let scratch = Scratch::new();
    scratch.file("p.smal", "START\nDO print OF [[a]]\nFINISH");
    for time in ["600", "1e18"] {
        let ran = ended(start(&scratch, &["run", "p.smal", "--max-time", time]));
        assert_eq!((ran.status, &*ran.stdout), (Some(0), "a\n"));
    }
    assert_eq!(ended(start(&scratch, &["run", "p.smal", "--max-time=0"])).status, Some(2));
}

#[test]
fn ctrl_c_ends_a_blocked_write() {
    let scratch = Scratch::new();
    // One statement writes more than a pipe holds, so its first byte shows that it will block.
    scratch.file("p.smal", format!("START\nDO print OF [[{}]]\nFINISH", "y".repeat(2 << 20)));
    let mut child = start(&scratch, &["run", "p.smal"]);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    signal("INT", &child);
    let ran = ended(child);
    assert_eq!((ran.status, ran.error()), (Some(130), Some("interrupted")));
}

#[test]
fn a_signal_to_conform_or_fuzz_ends_the_command_and_removes_its_folder() {
    let conform = ["conform", "--case=leftmost-before-shortest", "--command"];
    for call in [conform, ["fuzz", "--jobs=1", "--against"]] {
        for (name, ending) in
            [("TERM", (None, Some(15))), ("HUP", (None, Some(1))), ("INT", (Some(130), None))]
        {
            let scratch = Scratch::new();
            fs::create_dir(scratch.path("tmp")).unwrap();
            let fifo = fifo(&scratch);
            let script = scratch.file("slow.sh", "sleep 6000 >fifo & wait");
            let mut child =
                start(&scratch, &[&call[..], &[&format!("sh '{script}'"), "--timeout=6000"]].concat());
            // This opens when the background child has started, and ends when it is gone.
            let mut background = fs::File::open(fifo).unwrap();
            signal(name, &child);
            let status = child.wait().unwrap();
            assert_eq!((status.code(), status.signal()), ending, "{call:?}");
            assert_eq!(fs::read_dir(scratch.path("tmp")).unwrap().count(), 0, "{call:?} after {name}");
            background.read_to_end(&mut Vec::new()).unwrap();
        }
    }
}

/// Waits until the child has written to standard error, sends it each signal, and gives what else it writes.
fn stopped_by(names: &[&str], mut child: Child) -> (std::process::ExitStatus, Ran) {
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    names.iter().for_each(|name| signal(name, &child));
    let _input = child.stdin.take();
    (child.wait().unwrap(), ended(child))
}

#[test]
fn a_signal_that_ends_a_run_loses_no_output_no_file_and_no_variable() {
    // A write to `TERMINAL` flushes standard output, so the same statement then writes more.
    let program = " &ERRLIMIT = 9; OUTPUT(.F, 9, , 'file'); F = OUTPUT = 'kept'
 (TERMINAL = '') (OUTPUT = 'last') (F = 'last')\nL :(L)\nEND\n";
    // `timeout` sends its signal twice.
    for (names, number) in [(&["TERM"][..], 15), (&["HUP"], 1), (&["TERM", "TERM"], 15)] {
        for engine in ENGINE_FLAGS {
            for command in ["run", "snobol4", "sbl"] {
                let scratch = Scratch::new();
                scratch.file(
                    "p.sno",
                    if command == "sbl" { program.replace(", ,", ",") } else { program.into() },
                );
                let vars = (command == "run").then_some("--vars=vars");
                let call = Vec::from_iter([command, engine, "p.sno"].into_iter().chain(vars));
                let (status, ran) = stopped_by(names, start(&scratch, &call));
                assert_eq!((status.signal(), ran.error()), (Some(number), Some("interrupted")), "{call:?}");
                let read = |name| fs::read_to_string(scratch.path(name)).unwrap();
                assert_eq!([ran.stdout, read("file")], ["kept\nlast\n"; 2], "{call:?}");
                assert!(vars.is_none() || read("vars").contains(r#""F":"last""#));
            }
        }
    }
}

#[test]
fn a_signal_keeps_the_output_of_smal_and_the_file_that_it_edits() {
    let scratch = Scratch::new();
    scratch.file("data", "old");
    let write = |unit| format!("DO select OF [[{unit}]]\nDO output OF [[new]]\n");
    // A string that is larger than the buffer is written at once, and shows that the run has come so far.
    let sign = format!("DO select OF [[02]]\nDO output OF [[{}]]\n", "y".repeat(1 << 16));
    scratch.file("p.smal", format!("START\n{}{}{sign}spin GO TO spin\nFINISH", write("00"), write("01")));
    let mut child = start(&scratch, &["run", "p.smal", "--out=01=data", "--out=02=/dev/stderr"]);
    child.stderr.as_mut().unwrap().read_exact(&mut [0; (1 << 16) - 1]).unwrap();
    let (status, ran) = stopped_by(&["TERM"], child);
    assert_eq!((status.signal(), &*ran.stdout), (Some(15), "new"));
    assert_eq!(fs::read_to_string(scratch.path("data")).unwrap(), "old");
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
fn a_signal_to_grep_loses_no_line_that_it_has_found() {
    for (name, number) in [("TERM", 15), ("INT", 2)] {
        let scratch = Scratch::new();
        // The first line is larger than the buffer, and the match on the last one does not end.
        scratch.file("text", format!("{}\na\nb\n", "a".repeat(1 << 16)));
        let mut child = start(&scratch, &["grep", "'a' | SUCCEED FAIL", "text"]);
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 1 << 16]).unwrap();
        signal(name, &child);
        let status = child.wait().unwrap();
        assert_eq!((status.signal(), ended(child).stdout), (Some(number), "\na\n".into()));
    }
}

#[test]
fn a_second_ctrl_c_ends_what_cannot_heed_the_first() {
    let scratch = Scratch::new();
    scratch.file("p.sno", " TERMINAL = 1\nL :(L)\nEND\n");
    // Nobody reads this FIFO, so the run cannot end by writing its variables.
    let mut child = start(&scratch, &["run", "p.sno", "--vars", &fifo(&scratch)]);
    let mut stderr = child.stderr.take().unwrap();
    for length in [2, 1] {
        stderr.read_exact(&mut vec![0; length]).unwrap();
        signal("INT", &child);
    }
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}
