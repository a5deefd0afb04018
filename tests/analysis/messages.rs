//! Bad input gets its name, its place and a hint.

use crate::{assert_fails, init_code, with_file};

#[test]
fn an_error_says_where_and_what() {
    let sections = "init_code: {} terminals: n {d} _END_ {'\\0'} nonterminals: <s> <a> <b> rules: <s> -> <a> _END_ ->> {}\n";
    let conflict = format!("{sections}<a> -> n ->> {{}}\n<a> -> <b> ->> {{}}\n<b> -> n ->> {{}}");
    for (verb, name, file, error, parts) in [
        (
            "parse",
            "g.bnf",
            "<list> ::= x | x , <lsit>".into(),
            "undefined",
            &["g.bnf:1:20", "did you mean `list`"][..],
        ),
        ("parse", "g.bnf", "<S> ::= a\n<T> = b".into(), "syntax", &["g.bnf:2:1", "::="]),
        ("parse", "g.bnf", "<S> ::= <S a".into(), "syntax", &["g.bnf:1:9", "opens a name"]),
        (
            "parse",
            "g.bnf",
            "<S> ::= 1 a | 1 b | 1".into(),
            "no phrase",
            &[":1:2", r#""a", "b", the end of the text"#],
        ),
        ("parse", "g.table", "state 1\nA done".into(), "alarm", &[":1:2", "goes on after `done`"]),
        ("parse", "g.rules", conflict, "conflict", &["<a> -> n", "<b> -> n", "`_END_`"]),
        ("translate", "g.rules", init_code("int[] a;\npop(a);"), "index", &["g.rules:2:1", "empty array"]),
        ("translate", "g.rules", init_code("int n;\nout(7 / n);"), "division", &["g.rules:2:5"]),
        (
            "translate",
            "g.rules",
            init_code("\n\nassert(1 + 1 == 3);"),
            "assert",
            &["line 3", "failed: 1 + 1 == 3"],
        ),
        ("translate", "g.rules", init_code("out((1;"), "syntax", &["g.rules:1:19", "opened here"]),
        ("translate", "g.rules", init_code("out(“a”);"), "syntax", &["typographic"]),
        ("translate", "g.rules", init_code("to_strign(1);"), "undefined", &["did you mean `to_string`"]),
        ("translate", "g.rules", init_code("print('go')"), "syntax", &["Lua", "smal parse"]),
    ] {
        let ran = with_file(verb, name, &file, &[], "12");
        assert_fails(&ran, 1, error);
        assert!(parts.iter().all(|part| ran.stderr.contains(part)), "{parts:?}: {}", ran.stderr);
    }
}

#[test]
fn a_warning_does_not_stop_the_job() {
    let rules = "init_code: {} terminals: n {d} _END_ {'\\0'} nonterminals: <s> <e>\n\
        rules: <s> -> <e> _END_ ->> {}\n<e> -> <e> <e> ->> {}\n<e> -> n ->> {}";
    for (name, file, parts) in [
        ("g.bnf", "<S> ::= 1\n<T> ::= 2", &["warning[useless]", "g.bnf:2:1", "<T>"][..]),
        ("g.bnf", "<S> ::= 1 | <T>\n<T> ::= <T> 2", &["warning[useless]", "generates no string"]),
        ("g.bnf", "<S> ::= 1 | 1", &["warning[duplicate]", "g.bnf:1:13"]),
        ("g.bnf", "<S> ::= 1 | “if”", &["warning[quotes]"]),
        ("g.bnf", "<S> ::= 1 | <T>\n<T> ::= 1", &["warning[ambiguous]", "--all"]),
        ("g.table", "state 1 2\nA done alram", &["warning[undefined]", "did you mean `alarm`"]),
        ("g.table", "state 1\nA done\nB done", &["warning[useless]", "g.table:3:1"]),
        ("g.rules", rules, &["warning[conflict]", "<e> -> <e> <e>", "<e> -> n"]),
    ] {
        let ran = with_file("parse", name, file, &[], "1");
        assert!(
            ran.status == Some(0) && parts.iter().all(|part| ran.stderr.contains(part)),
            "{parts:?}: {}",
            ran.stderr
        );
    }
}

#[test]
fn check_lists_every_conflict_even_beside_routines_in_lua() {
    let names = ["a", "b", "c", "d", "e"];
    let terminals = names.map(|name| format!("{name} {{'{name}'}}\n")).concat();
    let rules = names.map(|name| format!("<e> -> <e> {name} <e> ->> {{print(1)}}\n")).concat();
    let file = format!(
        "init_code: {{}} terminals: {terminals} _END_ {{'\\0'}} nonterminals: <s> <e>\n\
 rules: <s> -> <e> _END_ ->> {{}} <e> -> a ->> {{}}\n{rules}"
    );
    let conflicts =
        |verb| with_file(verb, "g.rules", &file, &[], "a").stderr.matches("warning[conflict]").count();
    assert_eq!((conflicts("parse"), conflicts("check")), (3, 5));
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_output_and_names_the_loop() {
    use std::io::{BufRead, BufReader, Read};
    use std::process::{Command, Stdio};

    // The long line overflows the buffer, which shows that the routine is running.
    let code = "out(format(\"%70000d\\n\", array(1)), \"kept\");\ndo null while 1;";
    let scratch = crate::Scratch::new();
    let args =
        ["translate", &scratch.file("g.rules", init_code(code)), "--text=", "--max-steps=999999999999"];
    let mut child = Command::new(crate::common::SMAL)
        .args(args)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdout, mut rest) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    stdout.read_line(&mut String::new()).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(200));
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    stdout.read_to_string(&mut rest).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &*rest), (Some(130), "kept"));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("g.rules:2:9"));
}
