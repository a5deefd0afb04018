//! `smal grep`. Forms of output and exit statuses are those of POSIX grep and sed.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::common::{Ran, SMAL, Scratch, saved_forms, smal, smal_in};

const TEXT: &str = "x f(a(b)) y f(c)\nnothing\nf(open\n";

fn grep(args: &[&str], input: impl AsRef<[u8]>) -> Ran {
    smal(&[&["grep"], args].concat(), input)
}

#[track_caller]
fn prints(args: &[&str], input: &str, output: &str) {
    assert_eq!(grep(args, input), Ran { status: Some(0), stdout: output.into(), stderr: String::new() });
}

#[test]
fn options_select_and_show_lines() {
    let call = "'f(' BAL ')'";
    prints(&[call], TEXT, "x f(a(b)) y f(c)\n");
    prints(&["-no", call], TEXT, "1:f(a(b))\n1:f(c)\n");
    prints(&["-vn", call], TEXT, "2:nothing\n3:f(open\n");
    prints(&["-c", "'f('"], TEXT, "2\n");
    prints(&["-vc", "'f('"], TEXT, "1\n");
    prints(&["-q", call], TEXT, "");
    prints(&["-H", "'no'", "-"], TEXT, "(standard input):nothing\n");
    prints(&["--set", "W=ing", "W RPOS(0)"], TEXT, "nothing\n");
    prints(&["--color=always", "'th'"], TEXT, "no\x1b[1;31mth\x1b[0ming\n");
    prints(&["-o", "POS(0) 'a'"], "aaa\n", "a\n");
    prints(&["*GT(SIZE(LINE), 7)"], TEXT, "x f(a(b)) y f(c)\n");
    prints(&["LEN(1) $ C *C"], "abc\nabb\n", "abb\n");
}

#[test]
fn a_replacement_changes_the_first_match_or_all() {
    let swap = ["'f(' BAL . X ')'", "--replace", "'[' X ']'"];
    prints(&swap, TEXT, "x [a(b)] y f(c)\n");
    prints(&[&swap[..], &["-g"]].concat(), TEXT, "x [a(b)] y [c]\n");
    prints(&[&swap[..], &["-o"]].concat(), TEXT, "[a(b)]\n[c]\n");
    prints(&["SPAN('b') | ''", "-g", "--replace", "'-'"], "abč\n", "-a-č-\n");
    prints(&["'a' . X | 'b'", "--replace", "'<' X '>'"], "a\nb\n", "<a>\n<>\n");
    prints(&["POS(0)", "--replace", "(N = N + 1) ' '"], "a\nb\n", "1 a\n2 b\n");
    prints(&["SPAN(&DIGITS) . N", "--replace", "GT(N, 5) N * 2"], "3\n7\n", "14\n");
    prints(&["'b'", "--replace", ""], "abc\n", "ac\n");
}

#[test]
fn files_are_named_and_trouble_with_one_spares_the_others() {
    let folder = Scratch::new();
    folder.file("a", TEXT);
    folder.file("b", "other\n");
    let run = |args: &[&str]| {
        let ran = smal_in(&folder, &[&["grep"], args].concat());
        (ran.status.unwrap(), ran.stdout)
    };
    assert_eq!(run(&["-n", "'th'", "a", "b"]), (0, "a:2:nothing\nb:1:other\n".into()));
    assert_eq!(run(&["--no-filename", "'th'", "a", "b"]), (0, "nothing\nother\n".into()));
    assert_eq!(run(&["-c", "'f('", "a", "b"]), (0, "a:2\nb:0\n".into()));
    assert_eq!(run(&["-l", "'f('", "a", "b"]), (0, "a\n".into()));
    assert_eq!(run(&["'zz'", "a", "b"]), (1, String::new()));
    assert_eq!(run(&["'th'", "missing", ".", "b"]), (2, "b:other\n".into()));
}

#[test]
fn a_bad_pattern_is_trouble_and_is_explained() {
    for (args, name, words) in [
        (&["'a' ("][..], "syntax", "pattern:1:6"),
        (&["word"], "usage", "\"'word'\""),
        (&["'a'", "--replace", "b"], "usage", "replacement:1:1"),
        (&["LEN('x')"], "data type", "pattern:1:1"),
        (&["GT(SIZE(LINE), 3)"], "usage", "*GT"),
        (&["ARB . OUTPUT"], "usage", "-o --replace"),
        (&["HOST(4, 'HOME')"], "sandbox", "pattern:1:1"),
        (&["'no' . X", "--replace", "X + 1"], "data type", "at line 2 of"),
        (&["(P = *P 'a')"], "depth", "at line 1 of"),
    ] {
        let ran = grep(args, TEXT);
        assert!(ran.status == Some(2) && ran.error() == Some(name) && ran.stderr.contains(words), "{ran:?}");
    }
    assert_eq!(grep(&["SUCCEED FAIL", "--max-time", "0.2"], TEXT).status, Some(3));
    assert_eq!(grep(&["'b'", "--max-memory", "1M"], "a".repeat(2 << 20)).error(), Some("too long string"));
}

#[test]
fn text_is_read_as_people_save_it() {
    let clean = "žluť\nx\nžluť\n";
    let forms = saved_forms(clean).into_iter().filter(|(name, _)| !matches!(*name, "CR" | "Ctrl-Z"));
    for (name, bytes) in forms.chain([("no last line end", clean.trim_end().into())]) {
        let end = if name == "CRLF" || name.starts_with("UTF-16") { "\r\n" } else { "\n" };
        let printed = grep(&["-n", "POS(0) 'žluť' RPOS(0)"], bytes).stdout;
        assert_eq!(printed, format!("1:žluť{end}3:žluť{end}"), "{name}");
    }
    let damaged = grep(&["'a'"], b"\xff\xfea\0\n\0\0\xd8a\0");
    assert_eq!((damaged.status, damaged.error(), &*damaged.stdout), (Some(2), Some("encoding"), "a\n"));
}

#[test]
fn every_byte_outside_the_match_is_kept() {
    let text = "\u{feff}ab\r\nb\r\r\nc\r\nb\n";
    prints(&["'b'"], text, "\u{feff}ab\r\nb\r\r\nb\n");
    prints(&["-v", "'c'"], text, "\u{feff}ab\r\nb\r\r\nb\n");
    prints(&["-v", "ANY('b')"], text, "c\r\n");
    prints(&["'b' RPOS(0)", "--replace", "'X'"], text, "\u{feff}aX\r\nX\n");
    prints(&["RPOS(0)", "-g", "--replace", "'.'"], text, "\u{feff}ab.\r\nb\r.\r\nc.\r\nb.\n");
    prints(&["--color=always", "'c'"], text, "\x1b[1;31mc\x1b[0m\r\n");
    prints(&["-o", "LEN(1) RPOS(0)"], text, "b\n\r\nc\nb\n");
}

#[cfg(target_os = "linux")]
#[test]
fn standard_input_is_not_searched_if_it_is_the_output() {
    let folder = Scratch::new();
    let path = folder.file("a", TEXT);
    let run = |flag| {
        let (input, output) = (std::fs::File::open(&path), std::fs::File::options().append(true).open(&path));
        let mut command = Command::new(SMAL);
        command.args(["grep", flag, "'f'", "--max-time=5"]).stdin(input.unwrap()).stdout(output.unwrap());
        (command.output().unwrap().status.code(), std::fs::read_to_string(&path).unwrap())
    };
    assert!(run("--no-filename") == (Some(2), TEXT.into()));
    assert_eq!(run("-c"), (Some(0), format!("{TEXT}2\n")));
}

/// The text spans many blocks and collections, and the definition never sees the prefilter.
#[test]
fn lines_are_those_that_a_program_selects_on_the_definition() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut line =
        || (0..random.usize(..200)).map(|_| b"ab(),cdefg"[random.usize(..10)] as char).collect::<String>();
    let text: String = (0..1500).map(|_| line() + "\n").collect();
    for pattern in [
        "'abc'",
        "'abc' | 'gg' ANY('ab') | 'f(('",
        "'abc' | RPOS(0) 'a' | LEN(190)",
        "'a' ('bb' | 'cd') . X 'e'",
        "'g(' BAL $ X '),'",
        "'ab' LEN(2) $ X *X",
        "'aa' RPOS(0)",
    ] {
        let program = format!(
            "&FULLSCAN = 1\nL N = N + 1; S = INPUT :F(END)\nS ({pattern}) :F(L); OUTPUT = N ':' S :(L)"
        );
        let selected = smal(&["run", "--engine=reference", "-e", &program], &text).stdout;
        prints(&["-n", pattern], &text, &selected);
        let rest = 40 * (1500 - selected.lines().count());
        prints(&["-vc", pattern], &text.repeat(40), &format!("{rest}\n"));
    }
}

#[test]
fn a_line_is_printed_before_the_input_ends() {
    let mut command = Command::new(SMAL);
    let mut child =
        command.args(["grep", "'a'"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"b\na\n").unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "a");
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn the_output_is_not_searched_and_its_loss_is_trouble() {
    let folder = Scratch::new();
    let path = folder.file("a", TEXT);
    for output in [&*path, "/dev/full"] {
        let output = std::fs::File::options().append(true).open(output).unwrap();
        let ran = Command::new(SMAL).args(["grep", "'f'", &path]).stdout(output).output().unwrap();
        assert_eq!(ran.status.code(), Some(2));
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), TEXT);
}
