//! Each kind of file in each form that people save it in.

use crate::common::{Scratch, saved_forms, smal, source_forms};
use crate::{assert_fails, assert_prints, with_file};

/// A verb, an extension, a file with its spaces all between tokens, a text, and the result.
const KINDS: [(&str, &str, &str, &str, &str); 6] = [
    (
        "parse",
        "bnf",
        "<věta> ::= ž \"\\n\" <konec>\n<konec> ::= a\n | č\n",
        "ž\nč\n",
        "věta\n├─ ž\n├─ \"\\n\"\n└─ konec\n   └─ č\n",
    ),
    (
        "parse",
        "ebnf",
        "věta ::= 'ž' #xA (* pak *)\n  konec ;\nkonec ::= [#x61č] ;\n",
        "ž\nč\n",
        "věta\n├─ ž\n├─ \"\\n\"\n└─ konec\n   └─ č\n",
    ),
    ("parse", "table", "stav ž \"\\n\" č\n1 1 1 věta\n", "ž\nč\n", "1 1 1 věta\n"),
    ("translate", "irons", "ž \"\\n\" -> <a> { Ž }\n<a> č -> <věta> { e2[Ž <- Ž Ž] Č }\n", "ž\nč\n", "ŽŽČ\n"),
    (
        "parse",
        "abnf",
        "s = \"ž\" LF ; věta\n      t\nt = %x10D\n",
        "ž\nč",
        "s\n├─ ž\n├─ LF\n│  └─ \"\\n\"\n└─ t\n   └─ č\n",
    ),
    (
        "translate",
        "rules",
        "init_code: { int n = 1; #jedna\n}\nterminals:\n t {\"a\\n\" . l}\n _END_ {'\\0'}\nnonterminals: <s> <t>\n\
         rules:\n<s> -> <t> _END_ ->> {}\n<t> -> t ->> {\n if n out(\"věta\", n); fi\n}\n",
        "a\nb",
        "věta1",
    ),
];

#[test]
fn a_grammar_gives_the_same_in_every_form() {
    for (verb, extension, clean, text, expected) in KINDS {
        let mut forms = source_forms(clean);
        forms.push(("clean", clean.into()));
        for (form, bytes) in forms {
            let ran = with_file(verb, &format!("g.{extension}"), bytes, &[], text);
            assert_eq!(
                (ran.status, &*ran.stdout, &*ran.stderr),
                (Some(0), expected, ""),
                "{extension}, {form}"
            );
        }
        assert_prints(
            &with_file(verb, &format!("má věta.{}", extension.to_uppercase()), clean, &[], text),
            expected,
        );
        assert_prints(&with_file(verb, "grammar.txt", clean, &["--lang", extension], text), expected);
        assert_fails(&with_file(verb, "grammar.txt", clean, &[], text), 2, "usage");
    }
}

#[test]
fn a_text_gives_the_same_in_every_form_from_a_file_or_a_pipe() {
    for (verb, extension, grammar, clean, expected) in &KINDS[..4] {
        let (scratch, name) = (Scratch::new(), format!("g.{extension}"));
        for (_, bytes) in
            saved_forms(clean).into_iter().chain([("no last line end", clean.trim_end().into())])
        {
            assert_prints(
                &with_file(verb, &name, grammar, &[&scratch.file("můj text", &bytes)], ""),
                expected,
            );
            assert_prints(&with_file(verb, &name, grammar, &["-"], bytes), expected);
        }
    }
}

#[test]
fn a_table_to_compare_gives_the_same_in_every_form() {
    let scratch = Scratch::new();
    for (_, bytes) in source_forms("stav ž č\n1 1 věta\n") {
        let table = scratch.file("má tabulka.TABLE", bytes);
        assert_prints(
            &with_file("generate", "g.bnf", "<S> ::= ž <S> | č", &["--compare", &table], ""),
            "agree\n",
        );
    }
}

#[test]
fn a_text_under_a_rule_file_is_raw_bytes() {
    let rules = "init_code: {} terminals: t {!'\\0'} _END_ {'\\0'} nonterminals: <s> <l>\n\
        rules: <s> -> <l> _END_ ->> {} <l> -> ->> {} <l> -> <l> t ->> { out(rule_body(1)[0], \" \"); }";
    assert_prints(
        &with_file("translate", "g.rules", rules, &[], b"\xef\xbb\xbf\xff\r\n\x1a"),
        "239 187 191 255 13 10 26 ",
    );
}

#[test]
fn a_legacy_code_page_is_named_and_then_works() {
    for (verb, extension, grammar, text, expected) in KINDS {
        let legacy = |text| encoding_rs::WINDOWS_1250.encode(text).0;
        let name = format!("g.{extension}");
        let ran = with_file(verb, &name, legacy(grammar), &[], legacy(text));
        assert_fails(&ran, 1, "encoding");
        assert!(
            ran.stderr.contains(&format!("{name}:")) && ran.stderr.contains("--encoding"),
            "{}",
            ran.stderr
        );
        assert_prints(
            &with_file(verb, &name, legacy(grammar), &["--encoding", "windows-1250"], legacy(text)),
            expected,
        );
    }
    let ran = with_file("parse", "g.bnf", "<S> ::= a", &[], b"a\xe8");
    assert_fails(&ran, 1, "encoding");
    assert!(ran.stderr.contains(":1:2"), "{}", ran.stderr);
    let cyrillic = encoding_rs::WINDOWS_1251.encode("<дума> ::= я").0;
    assert_prints(
        &with_file("generate", "g.bnf", cyrillic, &["--max-length=1", "--encoding=windows-1251"], ""),
        "я\n",
    );
}

#[test]
fn a_missing_file_is_a_wrong_call() {
    assert_fails(&smal(&["parse", "missing.bnf", "--text", "a"], ""), 2, "file");
    assert_fails(&smal(&["parse", "examples/grammars/clock.bnf", "missing.txt"], ""), 2, "file");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_none() {
    let shell = |line: &str| {
        let mut command = std::process::Command::new("sh");
        crate::common::run(
            command
                .args(["-c", line, crate::common::SMAL])
                .current_dir(crate::common::root().join("examples/grammars")),
            "",
        )
    };
    for job in [
        "parse clock.bnf --text 12:00",
        "generate clock.bnf --table",
        "translate calculator.rules --text '1;'",
    ] {
        assert_fails(&shell(&format!("\"$0\" {job} >/dev/full")), 2, "file");
    }
    let ran = shell("\"$0\" generate arithmetic.bnf --max-length 4 | head -n 1");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("0\n", ""));
}

#[test]
fn an_option_that_does_not_fit_the_file_is_a_wrong_call() {
    for call in [
        "parse clock.bnf --start minute",
        "parse clock.bnf --selective",
        "parse clock.table --count",
        "parse calculator.rules --method top-down",
        "generate calculator.rules --table",
        "translate clock.bnf",
        "translate calculator.rules --execute",
        "translate accumulator.irons --execute --set X=one",
    ] {
        let call = call.replacen(' ', " examples/grammars/", 1);
        assert_fails(&smal(&call.split(' ').collect::<Vec<_>>(), ""), 2, "usage");
    }
}

#[test]
fn check_reads_each_kind_and_the_examples_draw_no_warning() {
    for path in crate::common::root().join("examples/grammars").read_dir().unwrap() {
        let ran = smal(&["check", path.unwrap().path().to_str().unwrap()], "");
        assert_eq!((ran.status, &*ran.stderr), (Some(0), ""));
    }
    assert_fails(&with_file("check", "g.rules", crate::init_code("int n = \"one\";"), &[], ""), 1, "type");
}
