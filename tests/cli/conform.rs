//! `smal conform` on implementations whose behaviour the test knows: each "program" here is a
//! shell script, and the implementation under test is `sh`.
#![cfg(unix)]

use std::fs;

use crate::common::{self, Ran, Scratch, smal};

/// A file `suite/f.toml` of SMAL cases, each given by its name, its script and its further keys.
fn suite(scratch: &Scratch, cases: &[(&str, &str, &str)]) -> String {
    let cases = cases.iter().map(|(name, script, keys)| {
        format!("[[case]]\nname = \"{name}\"\nprogram = '''{script}\n'''\n{keys}\n")
    });
    fs::create_dir_all(scratch.path("suite")).unwrap();
    scratch.file("suite/f.toml", format!("format = 1\nlang = \"smal\"\n{}", cases.collect::<String>()));
    scratch.path("suite")
}

fn conform(args: &[&str]) -> Ran {
    smal(&[&["conform"], args].concat(), "")
}

fn closing(ran: &Ran) -> (Option<i32>, &str) {
    (ran.status, ran.stdout.lines().last().unwrap_or(&ran.stderr))
}

/// For each case, `passed`, `skipped` or its kind of failure.
fn verdicts(cases: &[(&str, &str, &str)], args: &[&str]) -> Vec<String> {
    let scratch = Scratch::new();
    let ran = conform(&[&[&suite(&scratch, cases), "--json", "-"], args].concat());
    let report: serde_json::Value = serde_json::from_str(&ran.stdout).expect(&ran.stderr);
    let cases = report["cases"].as_array().unwrap().iter();
    cases.map(|case| case.get("kind").unwrap_or(&case["status"]).as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_crash_is_told_from_a_rejection() {
    let value = "error = 'value'";
    let cases = [
        ("named", "echo 'warning[x]: y' >&2; echo 'error[value]: z' >&2; exit 1", value),
        ("limit", "printf a; echo 'error[steps]: z' >&2; exit 3", "error = 'steps'\noutput = 'a'"),
        ("other name", "echo 'error[kind]: z' >&2; exit 1", value),
        ("no name", "exit 1", value),
        ("accepted", "echo 'error[value]: z' >&2", value),
        ("output lost", "echo 'error[value]: z' >&2; exit 1", "error = 'value'\noutput = 'a'"),
        ("panic", "echo 'error[value]: z' >&2; exit 101", value),
        ("wrong call", "exit 2", value),
        ("signal", "kill -TERM $$", value),
    ];
    let crashes = ["crash"; 3];
    let strict = [&["passed", "passed", "wrong", "wrong", "wrong", "wrong"][..], &crashes].concat();
    assert_eq!(verdicts(&cases, &["--command", "sh"]), strict);
    let lenient = [&["passed", "passed", "passed", "passed", "wrong", "wrong"][..], &crashes].concat();
    assert_eq!(verdicts(&cases, &["--command", "sh", "--any-error"]), lenient);
}

#[test]
fn syntax_passes_only_for_smals_grammar_errors() {
    let says = |name| format!("echo 'error[{name}]: z' >&2; exit 1");
    let cases = [
        ("a", &*says("syntax"), "error = '-operand'"),
        ("b", &says("basic"), "error = 'syntax'"),
        ("c", &says("syntax"), "error = '+label'"),
        ("d", &says("value"), "error = 'syntax'"),
        ("e", &says("syntax"), "error = 'jump'\nlang = 'snobol1'"),
    ];
    assert_eq!(verdicts(&cases, &["--command", "sh"]), ["passed", "passed", "wrong", "wrong", "wrong"]);
}

#[test]
fn an_endless_case_times_out_and_its_children_end() {
    let scratch = Scratch::new();
    let pipe = scratch.path("pipe");
    assert_eq!(common::run(std::process::Command::new("mkfifo").arg(&pipe), "").status, Some(0));
    let script = format!("sleep 600 > '{pipe}' & wait");
    std::thread::scope(|scope| {
        // The read ends only when the grandchild has let go of the pipe.
        scope.spawn(|| fs::read(&pipe).unwrap());
        assert_eq!(verdicts(&[("a", &script, "")], &["--command", "sh", "--timeout", "2"]), ["timeout"]);
    });
}

#[test]
fn a_background_child_ends_with_its_command() {
    let scratch = Scratch::new();
    let pipe = scratch.path("pipe");
    assert_eq!(common::run(std::process::Command::new("mkfifo").arg(&pipe), "").status, Some(0));
    let script = format!("exec 3> '{pipe}'; sleep 6000 & printf a");
    std::thread::scope(|scope| {
        scope.spawn(|| fs::read(&pipe).unwrap());
        let cases = [("a", &*script, "output = 'a'")];
        assert_eq!(verdicts(&cases, &["--command", "sh", "--timeout", "6000"]), ["passed"]);
    });
}

#[test]
fn a_command_may_open_its_streams_by_name() {
    let script = "printf a >/dev/stdout; printf b >/dev/stdout; echo 'error[value]: z' >/dev/stderr
                  echo more >/dev/stderr; exit 1";
    assert_eq!(
        verdicts(&[("a", script, "output = 'ab'\nerror = 'value'")], &["--command", "sh"]),
        ["passed"]
    );
}

#[test]
fn a_failure_shows_the_end_of_the_commands_standard_error() {
    let scratch = Scratch::new();
    let script = "seq 100 >&2; echo Key$((6 * 7))Error >&2; exit 1";
    let ran = conform(&[&suite(&scratch, &[("a", script, "")]), "--command", "sh"]);
    assert!(ran.stdout.contains("    | 100\n    | Key42Error\n"), "{}", ran.stdout);
}

#[test]
fn ctrl_c_ends_the_run_and_writes_no_report() {
    let scratch = Scratch::new();
    let suite = suite(&scratch, &[("a", "kill -INT $PPID; sleep 600", "")]);
    let ran = conform(&[&suite, "--command", "sh", "--timeout", "600", "--json", &scratch.path("report")]);
    assert_eq!((ran.status, ran.error()), (Some(130), Some("interrupted")));
    assert!(!fs::exists(scratch.path("report")).unwrap());
}

#[test]
fn a_slow_case_has_its_time() {
    let slow = [("a", "sleep 1", "")];
    assert_eq!(verdicts(&slow, &["--command", "sh", "--timeout", "60"]), ["passed"]);
    assert_eq!(verdicts(&slow, &["--command", "sh", "--timeout", "0.2"]), ["timeout"]);
}

#[test]
fn a_case_may_write_64_mib() {
    let zeros = |extra: usize| format!("head -c {} /dev/zero >&2", (64 << 20) + extra);
    let cases = [("a", &*zeros(0), ""), ("b", &zeros(1), ""), ("c", "yes", "")];
    assert_eq!(verdicts(&cases, &["--command", "sh", "--timeout", "60"]), ["passed", "crash", "crash"]);

    let lines =
        |last: &str| format!(" S = DUPL('x', 1048575)\nL OUTPUT = S; I = LT(I, 63) I + 1 :S(L)\n{last}\nEND");
    let own = [("a", lines("")), ("b", lines(" OUTPUT =")), ("c", lines(" :(L)"))];
    let cases = own.each_ref().map(|(name, text)| (*name, &**text, "lang = 'snobol4'"));
    assert_eq!(verdicts(&cases, &["--timeout", "60"]), ["wrong", "crash", "crash"]);
}

#[test]
fn a_case_file_and_a_list_of_known_failures_may_have_64_mib() {
    let scratch = Scratch::new();
    let suite = suite(&scratch, &[("a", "", "")]);
    for (extra, expected) in [(0, (Some(0), None)), (1, (Some(3), Some("too big")))] {
        let comment = scratch.file("comment", "#".repeat((64 << 20) + extra));
        for args in [[&*comment, "--any-error"], ["--known-failures", &comment]] {
            let ran = conform(&[&[&suite, "--command", "sh"][..], &args].concat());
            assert_eq!((ran.status, ran.error()), expected);
        }
    }
}

#[test]
fn placeholders_are_filled_or_their_cases_skipped() {
    let all = r#"printf '<%s>' "$@""#;
    let cases = [
        ("input", "cat", "input = 'ž'\noutput = 'ž'"),
        ("file", r#"printf "${0##*.}""#, "lang = 'snobol1'\noutput = 'sn1'"),
        (
            "flags",
            &format!("shift 3; {all}"),
            "options = { a = true, b = false, c = 9, set = ['x=$(y) {} *', '-z'] }\n\
             output = '<--a><--c=9><--set=x=$(y) {} *><--set=-z>'",
        ),
        ("vars", r#"echo '{"a": "x", "b": true}' > "$3""#, "vars = { a = 'x', b = true }"),
        ("verb", all, "verb = 'parse'\nlang = 'bnf'\noutput = '<parse>'"),
        ("one too many", r#"echo '{"a": "x", "b": true}' > "$3""#, "vars = { a = 'x' }"),
        ("no JSON", r#"echo '{' > "$3""#, "vars = {}"),
    ];
    let full = verdicts(&cases, &["--command", "sh {} {verb} --vars {vars} {flags}"]);
    assert_eq!(full, ["passed", "passed", "passed", "passed", "passed", "wrong", "crash"]);
    assert_eq!(verdicts(&cases, &["--command", "sh"]), [&["passed"; 2][..], &["skipped"; 5]].concat());
}

#[test]
fn a_temporary_folder_with_an_awkward_name_stays_one_argument() {
    let scratch = Scratch::new();
    let folder = scratch.path("it's {vars} $HOME");
    fs::create_dir(&folder).unwrap();
    let suite = suite(&scratch, &[("a", r#"printf $#"#, "output = '1'")]);
    let mut command = std::process::Command::new(common::SMAL);
    let ran =
        common::run(command.env("TMPDIR", folder).args(["conform", &suite, "--command", "sh {} {vars}"]), "");
    assert_eq!(closing(&ran), (Some(0), "1 passed, 0 failed"));
}

#[test]
fn a_failure_shows_the_program_both_results_and_the_clause() {
    let scratch = Scratch::new();
    let suite =
        suite(&scratch, &[("a", r"printf 'one\ntwo \033'", "output = \"one\\ntwo\\n\"\nclauses = ['x.y']")]);
    let expected = r#"FAIL suite/f/a (wrong)
  program (smal):
    | printf 'one\ntwo \033'
  expected output:
    | one
    | two
  got output (no last line end):
    | one
    | two \u{1b}
  the outputs part on line 2: expected "\n", got " \u{1b}"
  clause: x.y (see `smal explain x.y`)

0 passed, 1 failed
"#;
    let ran = conform(&[&suite, "--command", "sh"]);
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(1), expected));
}

#[test]
fn filters_choose_cases() {
    let scratch = Scratch::new();
    let cases = [
        ("a", "", "clauses = ['p.match.one']"),
        ("b", "", "clauses = ['p.matching']\nlang = 'snobol1'\nextension = true"),
        ("c", "", "options = { gier = true }\nmachine = true"),
    ];
    let suite = suite(&scratch, &cases);
    let chosen: [(&[&str], &str); _] = [
        (&[], "abc"),
        (&["--lang", "snobol1"], "b"),
        (&["--lang", "snobol1,smal"], "abc"),
        (&["--profile", "gier"], "c"),
        (&["--profile", "default"], "ab"),
        (&["--clause", "p.match"], "a"),
        (&["--case", "f/b"], "b"),
        (&["--no-extensions"], "ac"),
        (&["--no-machine"], "ab"),
    ];
    for (args, names) in chosen {
        let listed = conform(&[&[&suite, "--list"], args].concat()).stdout;
        assert_eq!(listed.replace("suite/f/", "").replace('\n', ""), names, "{args:?}");
    }
    let run = |args: &[&str]| conform(&[&[&suite, "--command", "sh {} {flags}"], args].concat());
    assert_eq!(closing(&run(&["--no-extensions"])), (Some(0), "2 passed, 0 failed, 1 skipped"));
    assert_eq!(closing(&run(&["--lang", "bnf"])), (Some(1), "0 passed, 0 failed"));
    assert_eq!(closing(&run(&["--case", "f/c", "--no-machine"])), (Some(1), "0 passed, 0 failed, 1 skipped"));
}

#[test]
fn known_failures_pass_and_stale_entries_fail() {
    let scratch = Scratch::new();
    let suite = suite(&scratch, &[("good", "", ""), ("bad", "exit 1", ""), ("worse", "exit 9", "")]);
    let list = scratch.path("known");
    let run =
        |args: &[&str]| conform(&[&[&suite, "--command", "sh", "--known-failures", &list], args].concat());
    assert_eq!(run(&[]).error(), Some("file"));
    assert_eq!(closing(&run(&["--update-known-failures"])), (Some(0), "1 passed, 0 failed, 2 skipped"));
    assert_eq!(fs::read_to_string(&list).unwrap(), "suite/f/bad\nsuite/f/worse\n");

    scratch.file("known", "\u{feff}# why\r\nsuite/f/bad # not yet\r\nsuite/f/good\r\n\r\nsuite/f/gone");
    let ran = run(&[]);
    assert_eq!(closing(&ran), (Some(1), "0 passed, 3 failed, 1 skipped"));
    for line in ["FAIL suite/f/worse", "STALE suite/f/good", "STALE suite/f/gone"] {
        assert!(ran.stdout.contains(line), "{}", ran.stdout);
    }
    // An update under a filter keeps what it did not try.
    run(&["--update-known-failures", "--case", "good"]);
    assert_eq!(fs::read_to_string(&list).unwrap(), "# why\nsuite/f/bad # not yet\n\n");
}

#[test]
fn junit_keeps_awkward_text_as_text() {
    let scratch = Scratch::new();
    let cases = [("<a&b>", r"printf ']]></failure>\001'", ""), ("ok", "", ""), ("vars", "", "vars = {}")];
    let ran = conform(&[&suite(&scratch, &cases), "--command", "sh", "--junit", "-"]);
    let report = roxmltree::Document::parse(&ran.stdout).unwrap();
    let find = |tag| report.descendants().find(|node| node.has_tag_name(tag)).unwrap();
    let counts = ["tests", "failures", "skipped"].map(|name| find("testsuite").attribute(name).unwrap());
    assert_eq!(counts, ["3", "1", "1"]);
    assert_eq!(find("testcase").attribute("name"), Some("<a&b>"));
    assert!(find("failure").text().unwrap().contains(r"]]></failure>\u{1}"));
    assert!(ran.stderr.ends_with("1 passed, 1 failed, 1 skipped\n"));
}

/// The lists are from `junit-10.xsd`, the schema of Jenkins's xUnit plugin.
#[test]
fn junit_has_times_and_only_the_attributes_that_its_schema_allows() {
    let scratch = Scratch::new();
    let cases = [("slow", "sleep 0.2", ""), ("wrong", "echo", ""), ("vars", "", "vars = {}")];
    let ran = conform(&[&suite(&scratch, &cases), "--command", "sh", "--junit", "-"]);
    let report = roxmltree::Document::parse(&ran.stdout).unwrap();
    for element in report.descendants().filter(roxmltree::Node::is_element) {
        let allowed: &[&str] = match element.tag_name().name() {
            "testsuites" => &["name", "time", "tests", "failures", "errors"],
            "testsuite" => &["name", "time", "tests", "failures", "errors", "skipped"],
            "testcase" => &["name", "time", "classname"],
            "failure" | "skipped" => &["type", "message"],
            other => panic!("the element {other}"),
        };
        assert!(element.attributes().all(|attribute| allowed.contains(&attribute.name())), "{element:?}");
        if allowed.contains(&"time") {
            let least = if matches!(element.attribute("name"), Some("wrong" | "vars")) { 0.0 } else { 0.2 };
            assert!(element.attribute("time").unwrap().parse::<f64>().unwrap() >= least, "{element:?}");
        }
    }
}

#[test]
fn export_writes_plain_files_and_overwrites_none() {
    let scratch = Scratch::new();
    let keys = "input = 'i'\nerror = 'kind'\nvars = { a = true }\noptions = { gier = true, set = 'a b' }\nmachine = true";
    let args = [&*suite(&scratch, &[("a", "p", keys)]), "--export", &scratch.path("out")];
    assert_eq!(conform(&args).status, Some(0));
    let mut files: Vec<_> = (fs::read_dir(scratch.path("out/suite/f/a")).unwrap().map(Result::unwrap))
        .map(|file| format!("{}: {}", file.file_name().display(), fs::read_to_string(file.path()).unwrap()))
        .collect();
    files.sort();
    let expected = [
        "error: kind\n",
        "flags: --gier '--set=a b'\n",
        "input: i",
        "machine: ",
        "output: ",
        "program.smal: p\n",
        "vars.json: {\"a\":true}\n",
    ];
    assert_eq!(files, expected);
    assert_eq!(conform(&args).error(), Some("usage"));
}

/// The case passes only if the no-break space in its strings stays what it is.
const SAVED: &str = "lang = 'smal' # it's\n[[case]]\nname = 'ž'\nclauses = [ 'a' , 'b' ]\n\
    program = \"echo\\u0020'ž\u{a0}'\"\noutput = \"ž\\u00a0\\n\"\n";

#[test]
fn a_case_file_reads_the_same_however_it_was_saved() {
    let scratch = Scratch::new();
    for (form, bytes) in common::source_forms(SAVED) {
        fs::create_dir(scratch.path(form)).unwrap();
        let file = scratch.file(&format!("{form}/mé případy.TOML"), bytes);
        for path in [file, scratch.path(form)] {
            assert_eq!(
                closing(&conform(&[&path, "--command", "sh"])),
                (Some(0), "1 passed, 0 failed"),
                "{form}"
            );
        }
    }
    let lines = "lang = 'smal'\n[[case]]\nname = 'a'\nprogram = '''\ncat\n'''\ninput = '''\na\n'''\noutput = \"a\\n\"\n";
    for (form, bytes) in common::saved_forms(lines) {
        let ran = conform(&[&scratch.file("f.toml", bytes), "--command", "sh"]);
        assert_eq!(closing(&ran), (Some(0), "1 passed, 0 failed"), "{form}");
    }
}

#[test]
fn known_failures_read_the_same_however_they_were_saved() {
    let scratch = Scratch::new();
    let suite = suite(&scratch, &[("good", "", ""), ("zlý", "exit 1", ""), ("horší", "exit 1", "")]);
    for (form, bytes) in common::source_forms(" suite/f/zlý # why\nsuite/f/horší\n") {
        let list = scratch.file("známé chyby.TXT", bytes);
        let run = |flags: &[&str]| {
            conform(&[&[&suite, "--command", "sh", "--known-failures", &list], flags].concat())
        };
        assert_eq!(closing(&run(&[])), (Some(0), "1 passed, 0 failed, 2 skipped"), "{form}");
        run(&["--update-known-failures"]);
        assert_eq!(fs::read_to_string(&list).unwrap().starts_with("#!"), form == "#! line");
    }
}

#[test]
fn a_commands_variables_read_the_same_however_it_saved_them() {
    let scratch = Scratch::new();
    for (form, bytes) in common::saved_forms("{\n\"a\": \"ž\"\n}\n") {
        let script = format!("cp '{}' \"$1\"", scratch.file("saved", bytes));
        assert_eq!(
            verdicts(&[("a", &script, "vars = { a = 'ž' }")], &["--command", "sh {} {vars}"]),
            ["passed"],
            "{form}"
        );
    }
}

#[test]
fn a_legacy_code_page_is_refused_at_its_place_and_read_when_named() {
    let scratch = Scratch::new();
    for (page, word) in [(encoding_rs::WINDOWS_1250, "kůň"), (encoding_rs::WINDOWS_1251, "език")] {
        let text = format!(
            "lang = 'smal'\n[[case]]\nname = '{word}'\nprogram = 'exit 1'\n[[case]]\nname = 'a'\nprogram = ''"
        );
        fs::create_dir_all(scratch.path("suite")).unwrap();
        let file = scratch.file("suite/f.toml", page.encode(&text).0);
        let ran = conform(&[&file]);
        assert_eq!((ran.status, ran.error()), (Some(1), Some("encoding")));
        assert!(ran.stderr.contains("f.toml:3:") && ran.stderr.contains("--encoding"), "{}", ran.stderr);

        let list = scratch.file("known", page.encode(&format!("suite/f/{word}\n")).0);
        let named = [&file, "--command", "sh", "--encoding", page.name(), "--known-failures", &list];
        // The list stays readable after it has been written anew.
        for flags in [&[][..], &["--update-known-failures"], &[]] {
            assert_eq!(
                closing(&conform(&[&named, flags].concat())),
                (Some(0), "1 passed, 0 failed, 1 skipped")
            );
        }
    }
}

#[test]
fn a_faulty_case_file_is_refused_with_the_place() {
    let scratch = Scratch::new();
    let case = "[[case]]\nname = 'a'\nprogram = ''\n";
    let faults = [
        ("format = 2\nnew = 1".to_owned(), "f.toml:1:10", "format 1"),
        (format!("lang = 'smal'\n{case}outptu = ''"), "f.toml:5:1", "outptu"),
        (format!("lang = 'cobol'\n{case}"), "f.toml:1:8", "cobol"),
        (case.to_owned(), "f.toml:2:8", "`lang`"),
        (format!("lang = 'smal'\n{case}{case}"), "f.toml:6:8", "earlier case"),
        (format!("lang = 'smal'\n{}", case.replace("'a'", "'../a'")), "f.toml:3:8", "a name"),
        (format!("lang = 'smal'\n{case}vars = {{ n = 1 }}"), "f.toml:3:8", "`n`"),
        (format!("lang = 'smal'\n{case}options = {{ n = [[]] }}"), "f.toml:3:8", "`n`"),
    ];
    for (text, place, cause) in faults {
        let ran = conform(&[&scratch.file("f.toml", text)]);
        assert_eq!((ran.status, ran.error()), (Some(2), Some("case")), "{cause}");
        assert!(ran.stderr.contains(place) && ran.stderr.contains(cause), "{}", ran.stderr);
    }
    assert_eq!(conform(&[&scratch.path("absent")]).error(), Some("file"));
}

#[test]
fn a_malformed_command_is_a_wrong_call() {
    for command in ["", "sh 'a", "sh x{flags}", "sh {} | cat", "./no-such-program"] {
        assert_eq!(conform(&["--command", command]).status, Some(2), "{command}");
    }
}

#[test]
fn the_built_in_suite_passes_through_the_protocol_and_fails_trivial_commands() {
    let command = format!("'{}' {{verb}} {{}} {{flags}} --vars {{vars}}", common::SMAL);
    let ran = conform(&["--command", &command, "--timeout", "60"]);
    let (status, line) = closing(&ran);
    assert!(status == Some(0) && line.ends_with(" passed, 0 failed"), "{}", ran.stdout);
    for command in ["true", "false"] {
        assert_eq!(conform(&["--command", command, "--lang", "smal"]).status, Some(1), "{command}");
    }
}
