//! `smal snobol4`, `smal sbl` and `--exact`. What is expected is what CSNOBOL4 2.3.4 or SPITBOL 4.0f does.
#![cfg(all(feature = "cli", unix))]

use std::process::Command;

use crate::common::{self, Ran, SMAL, Scratch, run, smal_in};

/// Calls a peer or smal through a link with this `name`.
fn linked(binary: &str, name: &str, scratch: &Scratch, words: &str, input: &str) -> Ran {
    let link = scratch.path(name);
    let _ = std::fs::remove_file(&link);
    std::os::unix::fs::symlink(binary, &link).unwrap();
    let mut command = Command::new(link);
    command.arg("-b").args(words.split_whitespace()).env_remove("SNOPATH").env_remove("SNOBOL_PRELOAD_PATH");
    run(command.current_dir(scratch.path("")), input)
}

fn check_command_lines(binary: &str) {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("lib")).unwrap();
    for (name, text) in [
        ("words.sno", " OUTPUT = HOST(2, 3) ' ' HOST(3) ' ' HOST(0)\nEND\n"),
        ("copy.sno", "L OUTPUT = INPUT :S(L)\nEND\nafter\n"),
        ("case.sno", " a = 'lower'; A = 'upper'; OUTPUT = a\nEND\n"),
        ("first.sno", " OUTPUT = 'first'\n"),
        ("lib/preload.sno", " OUTPUT = 'preloaded'\n"),
        ("flawed.sno", " OUTPUT = 'before'\n X = (\nEND\n"),
        ("status.sno", " OUTPUT = HOST(1, 'exit 3'); &CODE = 4\nEND\n"),
        ("error.sno", " OUTPUT = 'before'\n X = 1 / 0\nEND\n"),
        (
            "level.sno",
            " DEFINE('F()'); DEFINE('T()'); &TRACE = 9; TRACE('FNCLEVEL', 'KEYWORD', , 'T')\n F() :(END)\nF :(RETURN)\nT OUTPUT = &LASTNO :(RETURN)\nEND\n",
        ),
        (
            "break.sno",
            " DEFINE('T()'); &TRACE = 9; TRACE('STNO', 'KEYWORD', , 'T'); BREAKPOINT(6, 1)\nL X = X + 1\n &STLIMIT = LT(X, 2) 99 :S(L)\n :(END)\nT OUTPUT = X :(RETURN)\nEND\n",
        ),
    ] {
        scratch.file(name, text);
    }
    for (words, input, output, status) in [
        ("words.sno in -x", "", "in 3 in -x\n", 0),
        ("-utext words.sno", "", "words.sno 4 text\n", 0),
        ("-d 4m -P64k -S 64k copy.sno", "line\n", "line\n", 0),
        ("-r copy.sno", "", "after\n", 0),
        ("-r -r copy.sno", "", "", 0),
        ("", "L OUTPUT = INPUT :S(L)\nEND\ndata\n", "data\n", 0),
        ("case.sno", "", "upper\n", 0),
        ("-f case.sno", "", "lower\n", 0),
        ("-n case.sno", "", "", 0),
        ("-L first.sno case.sno", "", "first\nupper\n", 0),
        ("-M first.sno case.sno -- word", "", "first\nupper\n", 0),
        ("-I lib case.sno", "", "preloaded\nupper\n", 0),
        ("flawed.sno", "", "", 1),
        ("-k flawed.sno", "", "before\n", 1),
        ("status.sno", "", "768\n", 4),
        ("missing.sno", "", "", 1),
        ("level.sno", "", "5\n6\n", 0),
        ("break.sno", "", "2\n", 0),
    ] {
        let ran = linked(binary, "snobol4", &scratch, words, input);
        assert_eq!((ran.stdout.as_str(), ran.status), (output, Some(status)), "{words}: {}", ran.stderr);
    }
    let report = "error.sno:2: Error 2 in statement 2 at level 0\nError in arithmetic operation\n";
    assert_eq!(
        linked(binary, "snobol4", &scratch, "error.sno", ""),
        Ran { status: Some(1), stdout: "before\n".into(), stderr: report.into() }
    );
}

#[test]
fn a_link_takes_the_command_line_of_csnobol4() {
    check_command_lines(SMAL);
}

#[test]
#[ignore = "needs CSNOBOL4"]
fn csnobol4_takes_the_same_command_lines_and_passes_its_profile() {
    let peer = common::needed("CSNOBOL4");
    check_command_lines(&peer);
    let command = shlex::try_join([&peer, "-b"]).unwrap();
    let ran =
        smal_in(&Scratch::new(), &["conform", "--profile=csnobol4", "--any-error", "--command", &command]);
    assert!(ran.status == Some(0) && !ran.stdout.contains("skipped"), "{}", ran.stdout);
}

fn check_command_lines_of_spitbol(binary: &str) {
    let scratch = Scratch::new();
    for (name, text) in [
        ("words.sbl", " OUTPUT = HOST(0) ' ' HOST(2, HOST(3))\nEND\n"),
        ("copy.sbl", "L OUTPUT = INPUT :S(L)\nEND\nafter\n"),
        ("case.sbl", " a = 'lower'; A = 'upper'; output = a\nend\n"),
        ("channel.sbl", " INPUT(.IN, 1); OUTPUT = IN\nEND\n"),
        ("data", "from the channel\n"),
        ("status.sbl", " &CODE = 4\nEND\n"),
        ("wide.sbl", " &TRACE = 1; TRACE('X'); X = DUPL('x', 102)\nEND\n"),
        ("forgiven.sbl", " X = 0; 'a' (*EVAL('1 / X') | 'a') . OUTPUT\nEND\n"),
        ("numbers.sbl", " :<CODE(' OUTPUT = &STNO :(L)')>\nL :<CODE(' OUTPUT = &STNO')>\nEND\n"),
    ] {
        scratch.file(name, text);
    }
    let wide = format!("****3*******  x = '{}\nx'\n", "x".repeat(101));
    for (words, input, output, status) in [
        ("-u text words.sbl word", "", "text word\n", 0),
        ("-d4m -s64k copy.sbl", "line\n", "line\n", 0),
        ("-r copy.sbl", "", "after\n", 0),
        ("case.sbl", "", "upper\n", 0),
        ("-f case.sbl", "", "lower\n", 0),
        ("-1=data channel.sbl", "", "from the channel\n", 0),
        ("status.sbl", "", "", 4),
        ("wide.sbl", "", &wide, 0),
        ("forgiven.sbl", "", "a\n", 0),
        ("numbers.sbl", "", "4\n6\n", 0),
    ] {
        let ran = linked(binary, "sbl", &scratch, words, input);
        assert_eq!((ran.stdout.as_str(), ran.status), (output, Some(status)), "{words}: {}", ran.stderr);
    }
}

#[test]
fn a_link_takes_the_command_line_of_spitbol() {
    check_command_lines_of_spitbol(SMAL);
}

#[test]
#[ignore = "needs SPITBOL"]
fn spitbol_takes_the_same_command_lines_and_passes_its_profile() {
    let peer = common::needed("SPITBOL");
    check_command_lines_of_spitbol(&peer);
    let command = shlex::try_join([&peer, "-b"]).unwrap();
    let ran =
        smal_in(&Scratch::new(), &["conform", "--profile=spitbol", "--any-error", "--command", &command]);
    // One case needs `--sandbox`.
    assert!(ran.status == Some(0) && ran.stdout.ends_with(" 1 skipped\n"), "{}", ran.stdout);
}

/// As in CSNOBOL4's source since June 2026.
#[test]
fn a_real_stands_for_a_string_in_the_exact_dialect() {
    for engine in common::ENGINE_FLAGS {
        let ran = common::smal(&["run", engine, "--exact", "-e", "OUTPUT = LPAD(REVERSE(1.5), 5, 2.5)"], "");
        assert_eq!(ran.stdout, "225.1\n");
    }
}

#[test]
fn the_words_of_host_are_the_peers_only_when_exact_and_check_says_so() {
    let scratch = Scratch::new();
    scratch.file("word.sno", " OUTPUT = HOST(2, 2)\nEND\n");
    for words in [&["snobol4", "word.sno", "in"][..], &["run", "--exact", "word.sno", "in"]] {
        assert_eq!(smal_in(&scratch, words).stdout, "in\n");
    }
    assert!(smal_in(&scratch, &["check", "word.sno"]).stderr.starts_with("warning[dialect]"));
    assert_eq!(smal_in(&scratch, &["check", "--exact", "word.sno"]).stderr, "");
}

/// Each program is for the peer that its extension tells. With it stands what the warning says, if there is one.
#[test]
fn check_warns_where_the_text_shows_that_the_peer_gives_another_result() {
    let scratch = Scratch::new();
    for (extension, text, said) in [
        ("sno", " OUTPUT = HOST(1, 'exit 3')", "256 times"),
        ("sno", " HOST(1, 'exit 3'); OUTPUT = HOST(2, HOST(3)) 1", ""),
        ("sno", " INPUT :F(END)\n OUTPUT = 'not at the end'", "stands alone"),
        ("sno", " OUTPUT = 1 ** -1", "negative power"),
        ("sno", " &TRACE = 1; TRACE('X'); X = 1", "traces and dumps"),
        ("sno", " X = 1; &DUMP = 1", "traces and dumps"),
        ("sno", " &DUMP = 0; OUTPUT = DATATYPE(1)", ""),
        ("sno", " 'a' FENCE('a') . OUTPUT", "no function `FENCE`"),
        ("sno", " OUTPUT = TABLE(1, 1, 'x')<1>", "fewer arguments"),
        ("sno", " DATA('R(A, B)'); OUTPUT = B(R(1, 2))", "no blank"),
        ("sno", " OUTPUT = 1;; OUTPUT = 2", "for a comment"),
        ("sno", " OUTPUT = 1:(END)", "rejects the program"),
        ("sno", "-LIST\n OUTPUT = 1", "listing"),
        ("sno", " OUTPUT = 1; &ABEND = 1", "134"),
        ("sno", " LOAD('F()'); OUTPUT = 1", "native code"),
        ("sno", " LOAD('SQRT(REAL)REAL'); OUTPUT = SQRT(4)", ""),
        ("sno", " INPUT(.I, 9, , 'p.sno'); OUTPUT = SET(9, 1, 0)", "`SET`"),
        ("spt", " OUTPUT = IDENT(DATATYPE(1), 'INTEGER') 'yes'", "lower case"),
        ("spt", " OUTPUT = IDENT(DATATYPE(1), DATATYPE(2)) 0.5", ""),
        ("spt", " OUTPUT = 0.001", "0.1e-2"),
        ("spt", " OUTPUT = IDENT(.X, 'X') 'yes'", "for a name"),
        ("spt", " &ERRLIMIT = 1; X = 0; 1 / X; OUTPUT = &ERRTYPE", "its own numbers"),
        ("spt", " OPSYN('SIZE', 'TRIM'); OUTPUT = SIZE(1)", "`SIZE` be redefined"),
        ("spt", " REM = 1; OUTPUT = REM", "primitive pattern"),
        ("spt", " OUTPUT = ORD('a')", "no function `ORD`"),
        ("spt", " OUTPUT = &PI", "no `&PI`"),
        ("spt", " EJECT()", "form feed"),
        ("spt", " OUTPUT =1", "unary operator"),
        ("spt", "; OUTPUT = 1", "for a statement"),
        ("spt", "# a comment", "rejects the program"),
    ] {
        let name = format!("p.{extension}");
        scratch.file(&name, format!("{text}\nEND\n"));
        let warnings = smal_in(&scratch, &["check", &name]).stderr;
        let warning = warnings.lines().find(|line| line.starts_with("warning[dialect]"));
        assert!(
            warning.map_or(said.is_empty(), |line| !said.is_empty() && line.contains(said)),
            "{text}: {warnings}"
        );
        // A warning is due if and only if the results do differ.
        let [plain, exact] = [&["run", &name][..], &["run", "--exact", &name]]
            .map(|words| smal_in(&scratch, words))
            .map(|ran| (ran.stdout, ran.status));
        assert_eq!(plain == exact, said.is_empty(), "{text}: {plain:?}");
    }
}

#[test]
fn what_cannot_be_honoured_is_named() {
    let scratch = Scratch::new();
    scratch.file("control.sno", "-FANCY\nEND\n");
    for (words, named, status) in [
        (&["run", "control.sno"][..], "-FANCY", 0),
        (&["snobol4", "-B", "control.sno"], "BLOCKS", 1),
        (&["sbl", "-w", "control.sno"], "-w", 231),
    ] {
        let ran = smal_in(&scratch, words);
        assert!(ran.status == Some(status) && ran.stderr.contains(named), "{words:?}: {ran:?}");
    }
}

/// The output is SPITBOL's.
#[test]
fn the_name_of_a_type_is_folded_only_while_names_are() {
    let text = "l output = (convert(1, 'STRING'), 'fails')\n &case = 0\n i = lt(i, 1) i + 1 :s(l)\nend\n";
    let scratch = Scratch::new();
    for engine in common::ENGINE_FLAGS {
        let ran = common::smal(&["run", engine, "--exact", "--spitbol", &scratch.file("p.spt", text)], "");
        assert_eq!(ran.stdout, "1\nfails\n");
    }
}
