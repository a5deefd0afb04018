//! The command `smal-formulas`, on the protocol's cases and on real programs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::common::{BINARY, BOOK, root};

/// The exit status, standard output and standard error.
fn formulas(arguments: &[&str], input: Option<&Path>) -> (i32, String, String) {
    let input = input.map_or(Stdio::null(), |path| fs::File::open(path).unwrap().into());
    let ran = Command::new(BINARY).args(arguments).stdin(input).current_dir(root()).output().unwrap();
    (
        ran.status.code().unwrap(),
        String::from_utf8(ran.stdout).unwrap(),
        String::from_utf8(ran.stderr).unwrap(),
    )
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Runs each program in `folder` that has its output beside it, and counts them.
fn assert_outputs(folder: &Path) -> usize {
    let is_program = |path: &PathBuf| path.extension().is_some_and(|own| own == "smal" || own == "sno");
    let programs = Vec::from_iter(files(folder).into_iter().filter(is_program));
    for program in &programs {
        let input = ["txt", "in"]
            .map(|extension| program.with_extension(extension))
            .into_iter()
            .find(|path| path.exists());
        // The concordance in SMAL needs this variable.
        let given = if program.extension().unwrap() == "smal" { "--set=word=string" } else { "--sandbox" };
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        let ran = formulas(&["run", program.to_str().unwrap(), given], input.as_deref());
        assert_eq!(ran, (0, expected, String::new()), "{}", program.display());
    }
    programs.len()
}

fn variables(program: &Path, given: &str) -> Value {
    let (status, json, error) =
        formulas(&["run", program.to_str().unwrap(), "--set", given, "--vars", "-"], None);
    assert_eq!((status, &*error), (0, ""), "{}", program.display());
    serde_json::from_str(&json).unwrap()
}

#[test]
fn the_examples_run() {
    assert!(assert_outputs(&root().join("examples")) >= 11);
    let rows = [
        ("brackets.sn1", "$TEXT=f(a[1], (b))", "$OK", json!(true)),
        ("reverse.sn1", "αTEXT=kôň a vôl", "αRESULT", json!("lôv a ňôk")),
        ("roman.sn1", "αN=1967", "αROMAN", json!("MCMLXVII")),
    ];
    let folder = root().join("examples/snobol1");
    assert_eq!(files(&folder).len(), rows.len());
    for (name, given, variable, expected) in rows {
        assert_eq!(variables(&folder.join(name), given)[variable], expected, "{name}");
    }
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn the_papers_listings_run() {
    let folder = PathBuf::from(std::env::var_os("SMAL_LISTINGS").expect("SMAL_LISTINGS is not set"));
    assert_eq!(assert_outputs(&folder), 2);
    assert_eq!(variables(&folder.join("priority-sort.sn1"), "αUNUSED=")["βN"], "aabcc");
    for (text, corrections) in
        [("(a+(b+10.7)×r)×k", ""), ("(a+b", ")"), ("a+b)×c", "("), ("a++b", "a1+1"), ("a+", "a+1")]
    {
        assert_eq!(
            variables(&folder.join("expression-check.sn1"), &format!("αA={text}"))["αZTV"],
            corrections
        );
    }
}

/// A copy of the book, in which `change` has made each page's bytes of its path and its text.
fn copy_of_book(change: impl Fn(&str, &str) -> Vec<u8>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let summary = fs::read_to_string(root().join("spec/src/SUMMARY.md")).unwrap();
    for (path, text) in
        BOOK.pages.iter().map(|page| (&*page.path, &*page.text)).chain([("SUMMARY.md", &*summary)])
    {
        fs::create_dir_all(folder.path().join(path).parent().unwrap()).unwrap();
        fs::write(folder.path().join(path), change(path, text)).unwrap();
    }
    folder
}

#[test]
fn the_text_of_the_book_is_what_runs() {
    let book = copy_of_book(|_, text| {
        text.replace("print(s) = send(sink, s·LF)", "print(s) = send(sink, s·s)").into()
    });
    let program = book.path().join("a.smal");
    fs::write(&program, "START\nDO print OF [[ab]]\nFINISH").unwrap();
    let run = |more: &[&str]| formulas(&[&["run", program.to_str().unwrap()], more].concat(), None);
    assert_eq!(run(&["--book", book.path().to_str().unwrap()]).1, "abab");
    let (_, output, clauses) = run(&["--clauses"]);
    assert_eq!(output, "ab\n");
    assert!(
        clauses.lines().any(|id| id == "smal.function.print") && !clauses.contains("smal.match"),
        "{clauses}"
    );
}

#[test]
fn check_names_the_place_and_the_cause() {
    let book = copy_of_book(|_, text| {
        text.replace("print(s) = send(sink, s·LF)", "print(s) = send(snk, s·LF)").into()
    });
    let page = BOOK.pages.iter().find(|page| page.path == "smal/functions.md").unwrap();
    let line = page.text.lines().position(|line| line.starts_with("print(s) =")).unwrap() + 1;
    let report = format!("smal/functions.md:{line}:17: `snk` is not defined\n");
    let folder = book.path().to_str().unwrap();
    assert_eq!(formulas(&["check", "--book", folder], None), (1, String::new(), report.clone()));
    assert_eq!(
        formulas(&["run", "--book", folder, "examples/smal/hello.smal"], None),
        (70, String::new(), report)
    );
}

#[test]
fn a_book_may_be_saved_in_any_usual_way() {
    let book = copy_of_book(|path, text| {
        let text = format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n"));
        if path.len() % 2 == 0 {
            text.into()
        } else {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
    });
    let checked = formulas(&["check", "--book", book.path().to_str().unwrap()], None);
    assert_eq!((checked.0, &checked), (0, &formulas(&["check"], None)));
}

#[test]
fn units_are_bound_by_in_and_out() {
    let folder = tempfile::tempdir().unwrap();
    let [program, from, to] =
        ["a.smal", "from", "to"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&program, "START\nDO select OF [[12x]]\nDO line OF a\nDO print OF a\nFINISH").unwrap();
    fs::write(&from, "one\r\ntwo").unwrap();
    let ran = formulas(&["run", &program, &format!("--in=12={from}"), &format!("--out=12={to}")], None);
    assert_eq!((ran.0, &*ran.1, &*fs::read_to_string(to).unwrap()), (0, "", "one\n"));

    for flag in [format!("--out=12={from}"), format!("--vars={program}")] {
        let (status, _, report) = formulas(&["run", &program, &format!("--in=12={from}"), &flag], None);
        assert!(status == 2 && report.contains("cannot be written too"), "{flag}: {report}");
    }
    assert_eq!(fs::read_to_string(from).unwrap(), "one\r\ntwo");
}

/// No conformance case can do this, since the cases also run in the sandbox.
#[test]
#[cfg(unix)]
fn a_program_reaches_files_commands_and_the_environment() {
    let folder = tempfile::tempdir().unwrap();
    let program = "
 OUTPUT(.O, 20, , '|cat >a.txt'); O = 'piped'; ENDFILE(20)
 RENAME('b.txt', 'a.txt'); INPUT(.I, 21, , '|cat b.txt'); OUTPUT = I
 OUTPUT = FILE('b.txt') ~FILE('a.txt') FILE_ISDIR('.') ~FILE_ISDIR('b.txt') FILE_ABSPATH('/') 'files'
 HOST(1, 'touch -t 200001010000 old')
 OUTPUT = FILE_NEWER('b.txt', 'old') FILE_NEWER('old', 'b.txt') FILE_NEWER('old', 'old') FILE_NEWER('old', 'a.txt')
 OUTPUT = FILE_LIB_FIND('inner', 'b', '.txt') ' ' FILE_LIB_FIND('inner', 'old', '.txt')
 OUTPUT = HOST(1, 'exit 3') HOST(4, 'GREETING') HOST(0) DELETE('b.txt') ~DELETE('b.txt')
 EXIT('exit 5')
END
";
    fs::write(folder.path().join("a.sno"), program).unwrap();
    let mut command = Command::new(BINARY);
    command.args(["run", "a.sno", "--", "x", "y"]).env("GREETING", " hello ").current_dir(&folder);
    let ran = command.output().unwrap();
    let expected = "piped\nfiles\n100-1\n./b.txt ./old\n3 hello x y\n";
    assert_eq!((ran.status.code(), &*String::from_utf8_lossy(&ran.stdout)), (Some(5), expected));
}

#[test]
fn a_wrong_call_is_refused() {
    let hello = "examples/smal/hello.smal";
    for (arguments, error) in [
        (&[][..], "error[usage]: give the command"),
        (&["run", hello, "--exact"], "error[usage]: the formulas define only SNOBOL4's default"),
        (&["run", hello, "--gier", "--lang=snobol1"], "error[usage]: the GIER profile is SMAL's alone"),
        (&["run", hello, "--gier", "--alphabet=unicode"], "error[usage]: the GIER profile has only"),
        (&["run", hello, "--max-steps=many"], "error[usage]: cannot parse"),
        (&["run", "README.md"], "error[usage]: the formulas define no language `md`"),
        (&["run", "missing.sno"], "error[file]: missing.sno: "),
        (&["check", "--book", "missing"], "error[file]: missing"),
    ] {
        let (status, _, report) = formulas(arguments, None);
        assert!(status == 2 && report.starts_with(error), "{arguments:?}: {report}");
    }
}

/// tests/layout holds that the module `trees` leads to neither the definition nor the engine.
#[test]
fn the_tool_takes_only_trees_from_the_crate() {
    const ALLOWED: [&str; 8] =
        ["trees", "VERSION", "Alphabet", "Diagnostic", "Encoding", "Language", "Source", "Value"];
    let mut named = std::collections::BTreeSet::new();
    for file in files(&root().join("tools/formulas/src")) {
        let code = fs::read_to_string(&file).unwrap();
        assert!(
            !code.contains("smal as ") && !code.contains("#[path") && !code.contains("include!"),
            "{}",
            file.display()
        );
        for rest in code.split("smal::").skip(1) {
            let rest = rest.strip_prefix("internals::").unwrap_or(rest);
            let names = match rest.strip_prefix('{') {
                Some(list) => list.split('}').next().unwrap(),
                None => rest.split(|c: char| !c.is_alphanumeric() && c != '*').next().unwrap(),
            };
            named.extend(
                names.split(',').filter_map(|name| name.split_whitespace().next()).map(str::to_owned),
            );
        }
    }
    assert!(named.contains("trees"));
    named.retain(|name| !ALLOWED.contains(&&**name));
    assert_eq!(named, [].into());
}
