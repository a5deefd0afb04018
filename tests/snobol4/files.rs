//! SNOBOL4's files and commands, through the binary: nothing is lost, and no failure passes for a success.
//! The expected values are those of the peer that a program's extension names, unless a test says otherwise.
#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use crate::common::{self, ENGINE_FLAGS, Ran, SMAL, Scratch};

/// Has the shell run `line` on each engine, in a folder with the program and the `files`. There `$RUN`
/// runs the program, whose lines need no `END`.
fn each(name: &str, program: &str, files: &[(&str, &[u8])], line: &str, check: impl Fn(Ran, &Scratch)) {
    for engine in ENGINE_FLAGS {
        let folder = Scratch::new();
        folder.file(name, format!("{program}\nEND\n"));
        files.iter().for_each(|(name, bytes)| drop(folder.file(name, bytes)));
        let line = line.replace("$RUN", &format!("\"$0\" run {engine} {name}"));
        check(
            common::run(Command::new("sh").args(["-c", &line, SMAL]).current_dir(folder.path("")), ""),
            &folder,
        );
    }
}

fn prints(name: &str, program: &str, files: &[(&str, &[u8])], expected: &str) {
    each(name, program, files, "$RUN", |ran, _| {
        assert_eq!((ran.status, &*ran.stdout), (Some(0), expected), "{ran:?}")
    });
}

fn text(folder: &Scratch, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

fn count_files(folder: &Scratch) -> usize {
    fs::read_dir(folder.path("")).unwrap().count()
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn an_update_keeps_the_rest_of_the_file() {
    let program = " OUTPUT(.Q, 1, 'old[-u]'); Q = 'ONE'\n INPUT(.R, 2, 'new[-u]') :F(END)\n OUTPUT = 'made'";
    each("p.spt", program, &[("old", b"one\ntwo\n")], "$RUN", |ran, folder| {
        assert_eq!((&*ran.stdout, &*text(folder, "old")), ("made\n", "ONE\ntwo\n"));
    });
}

#[test]
fn a_name_with_bad_options_opens_no_other_file() {
    for name in ["d - copy", "d -copy", "d -final.txt", "d -2024"] {
        for program in ["p.spt", "p.sno"] {
            each(
                program,
                &format!(" OUTPUT(.Q, 2, '{name}')"),
                &[("d", b"kept\n")],
                "$RUN",
                |ran, folder| {
                    assert_eq!((ran.error(), &*text(folder, "d")), (Some("argument"), "kept\n"), "{name}");
                },
            );
        }
    }
}

/// Commit 33f4d6e gives these results, in both dialects.
#[test]
fn options_that_spitbol_rejects_still_open_the_file() {
    for program in ["p.spt", "p.sno"] {
        for name in ["d[-m10 -l4096]", "d [-z]", "d -m10 -z", "d[-l]", "d[-b]", "d[-e]", "d[-s]"] {
            let lines = format!(
                " INPUT(.P, 1, 'no{name}') :S(END)\n INPUT(.Q, 2, '{name}'); OUTPUT = Q
 OUTPUT(.R, 3, '{name}'); R = 'new'"
            );
            each(program, &lines, &[("d", b"old\n")], "$RUN", |ran, folder| {
                assert_eq!(
                    (ran.status, &*ran.stdout, &*text(folder, "d")),
                    (Some(0), "old\n", "new\n"),
                    "{name}"
                );
            });
        }
        for name in ["d[--a]", "d[-append]", "d[-m10,-a]", "d -z -a", "d --a", "d -sdn -a -z"] {
            each(
                program,
                &format!(" OUTPUT(.Q, 2, '{name}'); Q = 1"),
                &[("d", b"0\n")],
                "$RUN",
                |_, folder| {
                    assert_eq!(text(folder, "d"), "0\n1\n", "{name}");
                },
            );
        }
        prints(program, " INPUT(.Q, 2, 'd[-z -r2]'); OUTPUT = Q", &[("d", b"abc")], "ab\n");
        prints(program, " OUTPUT(.Q, 2, 'd[-f0]'); Q = 1", &[], "1\n");
        prints(program, " INPUT(.Q, 2, 'none[-a]') :S(END)\n OUTPUT = ~FILE('none') 1", &[], "1\n");
        prints(program, " INPUT(.Q, 2, '!*echo 1* -z'); OUTPUT = Q", &[], "1\n");
    }
}

/// So does it give these.
#[test]
fn a_name_that_resembles_options_is_a_name() {
    for program in ["p.spt", "p.sno"] {
        for name in ["d[1]", "text", "cat 2", "TEXT1"] {
            each(program, &format!(" OUTPUT(.Q, 2, '{name}'); Q = 1"), &[], "$RUN", |_, folder| {
                assert_eq!((&*text(folder, name), count_files(folder)), ("1\n", 2));
            });
        }
        prints(program, " INPUT(.Q, 2, 'no - such file') :S(END)\n OUTPUT = 'fails'", &[], "fails\n");
    }
}

/// By the clause `snobol4.io.options`.
#[test]
fn a_doubtful_name_is_read_whole() {
    let files: [(&str, &[u8]); 2] = [("d", b"other\n"), ("d - copy", b"copy\n")];
    prints("p.sno", " INPUT(.Q, 2, 'd - copy'); OUTPUT = Q", &files, "copy\n");
}

#[test]
fn closing_blanks_belong_to_a_name() {
    each("p.sno", " OUTPUT(.Q, 10, , 'd '); Q = 1", &[("d", b"kept\n")], "$RUN", |_, folder| {
        assert_eq!([text(folder, "d"), text(folder, "d ")], ["kept\n", "1\n"]);
    });
}

#[test]
fn options_are_no_name_of_a_file() {
    for options in ["'A', ''", "'T'", "'B,80'", "'(1X,132A1)'"] {
        each(
            "p.sno",
            &format!(" OUTPUT(.Q, 10, {options}) :S(END)\n OUTPUT = 'fails'"),
            &[],
            "$RUN",
            |ran, folder| {
                assert_eq!((&*ran.stdout, count_files(folder)), ("fails\n", 1));
            },
        );
    }
}

#[test]
fn only_the_dialect_s_own_mark_starts_a_command() {
    for (name, arguments, file) in [
        ("p.sno", ", '!xtouch ran'", "!xtouch ran"),
        ("p.sno", "'!xtouch'", "!xtouch"),
        ("p.spt", "'|true'", "|true"),
    ] {
        each(name, &format!(" OUTPUT(.Q, 10, {arguments}); Q = 1"), &[], "$RUN", |_, folder| {
            assert_eq!((&*text(folder, file), count_files(folder)), ("1\n", 2));
        });
    }
    prints("p.spt", " INPUT(.Q, 1, '!*echo one two* -r3'); OUTPUT = Q", &[], "one\n");
}

#[test]
fn channels_five_to_eight_leave_the_standard_streams_alone() {
    let program = " INPUT(.A, 5, 'in'); OUTPUT(.B, 6, 'b'); OUTPUT(.C, 7, 'c'); INPUT(.D, 8, 'in')
 B = A; C = D; OUTPUT = INPUT; TERMINAL = 'aside'; ENDFILE(6); B = 'untied'; OUTPUT = B";
    each("p.spt", program, &[("in", b"filed\n")], "echo piped | $RUN", |ran, folder| {
        assert_eq!((&*ran.stdout, &*ran.stderr), ("piped\nuntied\n", "aside\n"));
        assert_eq!([text(folder, "b"), text(folder, "c")], ["filed\n"; 2]);
    });
}

#[test]
fn a_free_unit_is_handed_out_once() {
    prints("p.sno", " OUTPUT(.Q, 255, , '-'); OUTPUT = IO_FINDUNIT() ' ' IO_FINDUNIT()", &[], "256 254\n");
}

#[test]
fn a_descriptor_is_shared_and_not_opened_anew() {
    for (name, redirection) in
        [("/dev/fd/2", "2>>"), ("/dev/fd/7", "7>>"), ("link", "2>>"), ("/dev/./stdout", ">>")]
    {
        let line = format!("ln -s /dev/stderr link; $RUN {redirection}log");
        each(
            "p.sno",
            &format!(" OUTPUT(.Q, 10, , '{name}'); Q = 'new'"),
            &[("log", b"old\n")],
            &line,
            |_, folder| {
                assert_eq!(text(folder, "log"), "old\nnew\n", "{name}");
            },
        );
    }
    each("p.spt", " OUTPUT(.Q, 1, '[-f7]'); Q = 'seven'", &[], "$RUN 7>log", |ran, folder| {
        assert_eq!((&*ran.stdout, &*text(folder, "log")), ("", "seven\n"));
    });
    prints("p.sno", " OUTPUT(.Q, 10, , '/dev/fd/4') :S(END)\n OUTPUT = 'not open'", &[], "not open\n");
}

/// By the clause `snobol4.limit.sandbox`.
#[test]
fn the_sandbox_keeps_what_the_caller_wrote_and_read() {
    for call in ["REWIND(6)", "SET(6, 0, 0)", "REWIND(7)"] {
        let program = format!(" {call}; OUTPUT = 'over'");
        each("p.sno", &program, &[], "{ echo caller; $RUN --sandbox; } >log", |ran, folder| {
            assert_eq!((ran.error(), &*text(folder, "log")), (Some("sandbox"), "caller\n"));
        });
    }
    let program = " X = INPUT; REWIND(5); OUTPUT = INPUT";
    each("p.sno", program, &[("in", b"secret\nours\n")], "{ read first; $RUN --sandbox; } <in", |ran, _| {
        assert_eq!(ran.stdout, "ours\n");
    });
}

/// The mark has two bytes, and so has each of these letters.
#[test]
fn a_position_in_utf16_is_that_of_the_file() {
    let file = utf16("\u{feff}one\nčtyři\nlast\n");
    let program = " INPUT(.Q, 10, , 'w'); X = Q; P = SET(10, 0, 1); OUTPUT = P ' ' Q
 SET(10, P, 0); OUTPUT = Q; BACKSPACE(10); OUTPUT = Q
 INPUT(.R, 11, , 'w'); SET(11, 22, 0); OUTPUT = R; REWIND(11); OUTPUT = R";
    prints("p.sno", program, &[("w", &file)], "10 čtyři\nčtyři\nčtyři\nlast\none\n");
    each(
        "p.sno",
        " INPUT(.Q, 10, 'U', 'w'); OUTPUT(.Q, 10); X = Q; Q = 'devět'",
        &[("w", &file)],
        "$RUN",
        |_, folder| {
            assert_eq!(fs::read(folder.path("w")).unwrap(), utf16("\u{feff}one\ndevět\nlast\n"));
        },
    );
}

#[test]
fn a_command_that_stops_reading_is_an_error() {
    let program = " OUTPUT(.Q, 10, , '|head -1')\nL Q = 'line' :(L)";
    each("p.sno", program, &[], "$RUN", |ran, _| {
        assert_eq!((ran.status, ran.error(), &*ran.stdout), (Some(2), Some("file"), "line\n"));
    });
}

#[test]
fn a_closed_standard_output_hides_no_other_loss() {
    let program = " OUTPUT(.Q, 10, , '/dev/full'); Q = 1\nL OUTPUT = 'line' :(L)";
    each("p.sno", program, &[], "{ $RUN; echo $? >status; } | head -1", |ran, folder| {
        assert_eq!((ran.error(), &*text(folder, "status")), (Some("file"), "2\n"));
    });
}

#[test]
fn a_failed_write_can_be_caught() {
    let open = " &ERRLIMIT = 1; OUTPUT(.Q, 10, , '/dev/full'); Q = 'a'";
    for rest in ["ENDFILE(10)", "Q = DUPL('b', 100000)", "HOST(1, 'true'); ENDFILE(10)"] {
        prints("p.sno", &format!("{open}; {rest} :S(END)\n OUTPUT = &ERRTYPE"), &[], "33\n");
    }
    each("p.sno", open, &[], "$RUN", |ran, _| assert_eq!((ran.status, ran.error()), (Some(2), Some("file"))));
}

#[test]
fn a_dump_that_cannot_be_written_is_an_error() {
    for program in [" &DUMP = 1", " &DUMP = 1; &ERRLIMIT = 9"] {
        each("p.sno", program, &[], "$RUN 2>/dev/full", |ran, _| {
            assert_eq!(ran.status, Some(2), "{program}")
        });
    }
}

/// Here SPITBOL itself exits with 0, and loses the output in silence.
#[test]
fn the_status_after_an_error_hides_no_loss_of_output() {
    for program in [
        " X = 0; 1 / X",
        " &DUMP = 2; X = DUPL('a', 100000)",
        "L OUTPUT = 1 :(L)",
        " &DUMP = 2; &ERRTYPE = 1",
    ] {
        each("p.spt", program, &[], "$RUN --exact >/dev/full", |ran, _| {
            assert!(ran.status != Some(0) && ran.stderr.contains("cannot write standard output"), "{ran:?}");
        });
    }
    each("p.sno", " OUTPUT = 1; 1 / 0", &[], "$RUN >/dev/full", |ran, _| {
        assert!(ran.error() == Some("arithmetic") && ran.stderr.contains("output was lost"), "{ran:?}");
    });
}

#[test]
fn lines_are_cut_and_broken_at_the_length_that_is_asked_for() {
    let program =
        " OUTPUT(.W, 1, 'f[-l3]'); W = 'abcdefgh'; ENDFILE(1); INPUT(.R, 1, 'f[-l2]')\nL OUTPUT = R :S(L)";
    prints("p.spt", program, &[], "ab\nde\ngh\n");
}

#[test]
fn a_command_is_read_and_written_in_turn() {
    prints("p.sno", " INPUT(.P, 10, 'U', '|head -1'); OUTPUT(.P, 10); P = 'echo'; OUTPUT = P", &[], "echo\n");
    prints("p.sno", " INPUT(.P, 10, , '||test -t 1 && echo terminal'); OUTPUT = P", &[], "terminal\n");
}

#[test]
fn a_packed_file_is_packed_and_a_damaged_one_is_an_error() {
    let program =
        " OUTPUT(.W, 10, 'z', 'f.gz'); W = 'packed'; ENDFILE(10); INPUT(.R, 10, 'z', 'f.gz'); OUTPUT = R
 INPUT(.R, 10, 'z', 'p.sno'); X = R";
    each("p.sno", program, &[], "$RUN; gzip -dc f.gz", |ran, _| {
        assert_eq!((ran.error(), &*ran.stdout), (Some("file"), "packed\npacked\n"));
    });
}

/// Each program says that it has begun, and then waits for ever.
const STUCK: [&str; 7] = [
    " INPUT(.Q, 10, , '|exec sleep 1000'); TERMINAL = 1; X = Q",
    " OUTPUT(.Q, 10, , '|exec sleep 1000'); TERMINAL = 1\nL Q = 'line' :(L)",
    " OUTPUT(.Q, 10, , '|exec sleep 1000'); TERMINAL = 1; ENDFILE(10)",
    " TERMINAL = 1; HOST(1, 'exec sleep 1000')",
    " HOST(1, 'mkfifo pipe'); TERMINAL = 1; INPUT(.Q, 10, , 'pipe')",
    " TERMINAL = 1\nL OUTPUT = 'nobody reads this' :(L)",
    " &FULLSCAN = 1; TERMINAL = 1; DUPL('a', 80) ARBNO(ARBNO('a' $ X) 'a') 'b'",
];

/// Gives the status of each. Standard error ends only when the commands have ended too.
fn statuses_when_stuck(flags: &[&str], act: impl Fn(rustix::process::Pid)) -> Vec<Option<i32>> {
    let run = |engine, program| {
        let folder = Scratch::new();
        let file = folder.file("p.sno", format!("{program}\nEND\n"));
        let mut command = Command::new(SMAL);
        command.args(["run", engine, &file]).args(flags).current_dir(folder.path(""));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut stderr = child.stderr.take().unwrap();
        stderr.read_exact(&mut [0; 2]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
        act(rustix::process::Pid::from_child(&child));
        stderr.read_to_end(&mut Vec::new()).unwrap();
        child.wait().unwrap().code()
    };
    ENGINE_FLAGS.into_iter().flat_map(|engine| STUCK.map(|program| run(engine, program))).collect()
}

#[test]
fn ctrl_c_ends_whatever_waits() {
    let press = |child| rustix::process::kill_process(child, rustix::process::Signal::INT).unwrap();
    assert_eq!(statuses_when_stuck(&[], press), [Some(130); 2 * STUCK.len()]);
}

#[test]
fn so_does_the_limit_on_time() {
    assert_eq!(statuses_when_stuck(&["--max-time=0.5"], drop), [Some(3); 2 * STUCK.len()]);
}

/// A zone's file by RFC 8536: no transitions, and one type that is nine hours ahead.
#[test]
fn the_date_is_that_of_a_named_zone() {
    let counts = [0_u32, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
    let zone = [&b"TZif"[..], &[0; 16], &counts, &(9 * 3600_i32).to_be_bytes(), b"\0\0JST\0"].concat();
    let line = "mkdir -p zones/Asia; mv zone zones/Asia/Tokyo; export TZDIR=$PWD/zones
        TZ=JST-9 $RUN; TZ=Asia/Tokyo $RUN; TZ=JST-9 $RUN";
    each("p.sno", " OUTPUT = DATE(2)", &[("zone", &zone)], line, |ran, _| {
        assert!(ran.stdout.lines().count() == 3 && ran.stdout.lines().is_sorted(), "{ran:?}");
    });
}

/// The GNU C library, and so each peer, takes the first of each pair as the second.
#[test]
fn the_date_is_local_for_each_zone_that_the_c_library_takes() {
    for (zone, same) in [
        ("AEST-10AEDT", "AEST-10AEDT,M3.2.0,M11.1.0"),
        ("AEST-10AEDT-12,", "AEST-10AEDT-12,M3.2.0,M11.1.0"),
        ("<-03>3<-02>", "BRT3BRST,M3.2.0,M11.1.0"),
        (":JST-9", "JST-9"),
        ("JST-9 ", "JST-9"),
        ("No/Such_Zone", "UTC0"),
    ] {
        let line = format!("TZ='{same}' $RUN; TZ='{zone}' $RUN; TZ='{same}' $RUN");
        each("p.sno", " OUTPUT = DATE(2)", &[], &line, |ran, _| {
            assert!(ran.stdout.lines().count() == 3 && ran.stdout.lines().is_sorted(), "{zone}: {ran:?}");
        });
    }
}

#[test]
fn memory_that_the_system_refuses_is_not_blamed_on_the_flag() {
    each("p.sno", " X = DUPL('a', 900000000)", &[], "ulimit -v 400000; $RUN", |ran, _| {
        assert_eq!(ran.status, Some(3));
        assert!(ran.stderr.contains("the system allows") && !ran.stderr.contains("--max-memory"), "{ran:?}");
    });
}
