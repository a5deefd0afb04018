//! What the readers of EBNF and ABNF say, and what the options for them do. Their meaning is in the cases.

use crate::common::{Ran, smal};
use crate::{assert_fails, assert_prints, with_file};

#[track_caller]
fn assert_says(ran: &Ran, parts: &[&str]) {
    assert!(parts.iter().all(|part| ran.stderr.contains(part)), "{parts:?}: {}", ran.stderr);
}

#[test]
fn a_file_that_can_be_read_in_two_ways_says_which_was_taken() {
    for (file, taken) in [
        ("s ::= [a-z]", "as a class"),
        ("s ::= [a-z]+\na ::= 'x'\nz ::= 'y'", "as a class"),
        ("s ::= [sign] '1'+", "as a class"),
        ("s ::= 'a' - 'z'", "as a range"),
        ("s ::= [ab] 'c'+\nab ::= 'x'", "as an option"),
        (r#"s ::= "\n""#, "as an escape"),
        (r#"s ::= "\d""#, "as itself"),
        ("<s> ::= \" <t> \"\n<t> ::= 1", "as one terminal"),
        ("<s> ::= 1 | # | 2", "as a comment"),
        ("<s> ::= go", "as a terminal"),
        ("<s> ::= <s> + 1 | 1", "not as an operator"),
        ("<s> ::= [ 1 ] 2", "as an operator"),
        ("s ::= t + t | 'x'\nt ::= 'y'", "as an operator"),
        ("<s> ::= 1 ;", "the end of the rule"),
        ("<s> ::= 1 | <empty>", "the empty string"),
        ("s ::= 'a' . 'b'", "any one character"),
        ("s = 'a' / 'b'", "no order"),
        ("s ::= 'a' 'b' , 'c'", "sign for a sequence"),
        ("s ::=\n | 'a'\n | 'b'", "mere layout"),
        ("s ::= | 'a'", "an empty alternative"),
        ("s ::= 'a' | | 'b'", "an empty alternative"),
        ("s:\n  'a' 'b'\n  'c'", "one sequence"),
        ("s ::= [ 'a' ]+", "may be empty"),
        ("s ::= { 'a' }?", "a mere group"),
        ("s ::= t\nt ::= 'a'\ns ::= 'b'", "more alternatives"),
        ("S → aS+ | b", "every sign as a terminal"),
    ] {
        let ran = with_file("check", "g.ebnf", file, &[], "");
        assert_eq!(ran.status, Some(0), "{file}: {}", ran.stderr);
        assert_says(&ran, &["warning[reading]", taken]);
    }
}

#[test]
fn a_file_with_one_reading_draws_no_warning() {
    for file in [
        "s ::= [a-z]+ [eE]? [^'] ('x' | #x20)*",
        "s = [ sign ], 'a', { 'b' } ;\nsign = '-' ;",
        "s = [sign] \"a\" {\"b\"} .\nsign = \"-\" .",
        "<s> ::= <t> [ \"x\" ]\n<t> ::= \"\\\"\" | \"\\n\" | ε",
        "s ::=\n    /* empty */\n  | 'a' s",
        "S → aSb | ε",
    ] {
        assert_eq!(with_file("check", "g.ebnf", file, &[], "").stderr, "", "{file}");
    }
}

#[test]
fn a_bnf_file_in_another_notation_warns_in_check_and_in_a_failed_parse() {
    for right in [
        "'0'",
        "[ \"-\" ] 1",
        "<s>+ | 1",
        "1 | ε",
        "1 ;",
        "{ <s> } 1",
        "( 1 | 2 )",
        "[a-z]",
        "1 // one",
        "NUMBER",
        "\"1\" , <s> | 1",
    ] {
        let file = format!("<s> ::= \"x\" | {right}");
        for ran in [with_file("check", "g.bnf", &file, &[], ""), with_file("parse", "g.bnf", &file, &[], "?")]
        {
            assert_says(&ran, &["warning[notation]", "--lang ebnf", "g.bnf:1:"]);
        }
        let ran = with_file("parse", "g.bnf", &file, &["-q"], "x");
        assert_eq!((ran.status, &*ran.stderr), (Some(0), ""), "{file}");
    }
    for file in ["<e> ::= <e> + <e> | <e>*<e> | ( <e> ) | 1", "<s> ::= ( | ) | [ | ] | ' | \"[\" <s> \"]\""] {
        assert_eq!(with_file("check", "g.bnf", file, &[], "").stderr, "", "{file}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    for (name, file, error, parts) in [
        (
            "g.ebnf",
            "s ::= nmae '(' ARGS ')'\nname ::= 'f'",
            "undefined",
            &["<nmae>, <ARGS>", "did you mean `name`", "give each a rule"][..],
        ),
        ("g.bnf", "s ::= t | 'x'", "undefined", &["g.bnf:1:7", "<t>"]),
        ("g.bnf", "S ::= a", "syntax", &["g.bnf:1:1"]),
        ("g.bnf", "<S> ::= a | | b", "syntax", &["--lang ebnf"]),
        ("g.ebnf", "s ::= 'a'\nt ::= /[a-z]+/", "syntax", &["g.ebnf:2:7", "regular expression"]),
        ("g.ebnf", r#"s ::= r"\".*\"""#, "syntax", &["regular expression"]),
        ("g.ebnf", "s <- 'a'", "syntax", &["PEG"]),
        ("g.ebnf", "s ::= !'a' 'b'", "syntax", &["look ahead"]),
        ("g.ebnf", "s = 'a' %x41", "syntax", &["--lang abnf"]),
        ("g.ebnf", "s ::= [[:alpha:]]", "syntax", &["named sets"]),
        ("g.abnf", "s = \"a\" | \"b\"", "syntax", &["g.abnf:1:9", "--lang ebnf"]),
        ("g.abnf", "s = t u", "undefined", &["<t>, <u>", "1*ALPHA"]),
    ] {
        let ran = with_file("check", name, file, &[], "");
        assert_fails(&ran, 1, error);
        assert_says(&ran, parts);
    }
}

#[test]
fn errors_speak_of_the_rules_as_written() {
    let ran = with_file("generate", "g.ebnf", "s ::= ('(' s ')')+ | 'x'", &["--table"], "");
    assert_fails(&ran, 1, "self-embedding");
    assert_says(&ran, &["<s> generates itself"]);
    let ran = with_file("check", "g.ebnf", "s ::= 'a'\nt ::= ('b' | 'c')* [d-f]+", &[], "");
    assert_eq!(ran.stderr.matches("warning[useless]").count(), 1);
    assert_says(&ran, &["<t> stands in no", "--start"]);
    assert_says(
        &with_file("parse", "g.ebnf", "s ::= [a-z]+ '!'", &[], "ab?"),
        &[r#"expected "!", "a" to "z""#],
    );
    let ran = with_file("parse", "g.ebnf", "s ::= 'a' 'b'*", &["--trace", "-q"], "ab");
    assert_says(&ran, &["0..1  <s> → 'a' • 'b'*\n", "0..2  <s> → 'a' 'b'* •\n"]);
}

#[test]
fn a_text_that_fails_at_a_blank_gets_a_hint() {
    assert_says(&with_file("parse", "g.bnf", "<s> ::= a b", &[], "a b"), &["--skip-blanks"]);
    assert_says(&with_file("parse", "g.bnf", "<s> ::= \"ab\"", &["--skip-blanks"], "a b"), &["not inside"]);
    assert_says(&with_file("parse", "g.abnf", "s = \"a\"", &[], "a\n"), &["last line end"]);
    assert_says(&with_file("parse", "g.abnf", "s = \"a\" CRLF", &[], "a\n"), &["CR LF"]);
}

#[test]
fn check_takes_each_kind_that_parse_does() {
    for (kind, file) in [
        ("bnf", "<s> ::= a"),
        ("ebnf", "s = 'a';"),
        ("abnf", "s = ALPHA"),
        ("table", "state a\n1 ok"),
        ("irons", "a -> <s> { b }"),
    ] {
        assert_prints(&with_file("check", "g.txt", file, &["--lang", kind], ""), "");
        assert_prints(&with_file("parse", "g.txt", file, &["--lang", kind, "-q"], "a"), "");
    }
    assert_prints(&with_file("check", "g.txt", crate::init_code(""), &["--lang", "rules"], ""), "");
}

#[test]
fn a_text_under_abnf_is_decoded_but_keeps_its_line_ends() {
    let file = "s = %x17E CRLF LF CR %x1A";
    let (text, count) = ("ž\r\n\n\r\x1a", &["--count"]);
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into(), format!("\u{feff}{text}").into_bytes(), utf16] {
        assert_prints(&with_file("parse", "g.abnf", file, count, bytes), "1\n");
    }
    let legacy = b"\x9e\r\n\n\r\x1a";
    assert_fails(&with_file("parse", "g.abnf", file, count, legacy), 1, "encoding");
    assert_prints(
        &with_file("parse", "g.abnf", file, &["--count", "--encoding=windows-1250"], legacy),
        "1\n",
    );
    assert_prints(
        &with_file("parse", "g.abnf", "s = %xC5.BE %xFF", &["--count", "--bytes"], b"\xc5\xbe\xff"),
        "1\n",
    );
}

#[test]
fn both_grammars_of_json_agree_with_serde() {
    let grammar = |extension: &str| format!("examples/grammars/json.{extension}");
    let random = |seed: &str| smal(&["generate", &grammar("ebnf"), "--random=40", "--seed", seed], "").stdout;
    let phrases = random("1");
    assert!(phrases == random("1") && phrases != random("2"));
    // serde refuses numbers beyond a double and lone surrogates, which the grammar allows, unless it only skims.
    let is_json = |text: &str| serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
    for phrase in phrases.lines() {
        assert!(is_json(phrase), "{phrase}");
        let cut: String =
            phrase.chars().enumerate().filter(|&(at, _)| at != phrase.len() / 3).map(|(_, c)| c).collect();
        for (text, extension) in [(phrase, "abnf"), (&cut, "abnf"), (&cut, "ebnf")] {
            let skip = if extension == "ebnf" { "--skip-blanks" } else { "--start=json" };
            assert_eq!(
                smal(&["parse", &grammar(extension), "-q", skip], text).status == Some(0),
                is_json(text),
                "{text}"
            );
        }
    }
}

#[test]
fn the_paper_as_printed_is_read_or_told_what_to_write() {
    let letters = "⟨písm⟩ → a | b | … | z";
    assert_says(&with_file("parse", "g.bnf", letters, &[], "a"), &["warning[notation]", "--lang ebnf"]);
    assert_prints(&with_file("parse", "g.bnf", letters, &["--lang=ebnf", "--format=line"], "q"), "písm(q)\n");
    let rules = "a → ⟨x⟩ {SČT-T}\n⟨x⟩ b → ⟨y⟩ {e₂[T ← TI], TI}";
    let ran = with_file("translate", "g.irons", rules, &[], "ab");
    assert_eq!(ran.stderr.matches("warning[quotes]").count(), 1);
    assert_says(&ran, &["write `\"SČT\"`"]);
    let ran = with_file("translate", "g.irons", rules.replace("SČT", "\"SČT\""), &[], "ab");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("SČT-TI,TI\n", ""));
}

#[test]
fn the_selective_machine_shows_its_matrix_and_lists_trees_as_it_runs() {
    let args = ["--method=two-tape", "--selective", "--trace", "--all", "--format=line"];
    let ran = with_file("parse", "g.bnf", "S → AB\nA → a | Ab\nB → bc | bB | Bd", &args, "abbcd");
    assert_says(
        &ran,
        &["P[X, Y]  S A B a b c d\nS        0 1 0 1 0 0 0\nA        0 1 0 1 0 0 0\nB        0 0 1 0 1 0 0\n"],
    );
    // The paper's three runs, in its order.
    let runs: Vec<_> = ran.stderr.lines().filter_map(|line| line.strip_prefix("run ")).collect();
    assert_eq!(runs, ["3 9 4 9 12 5 10 7 2 1", "3 9 12 12 5 6 10 7 2 1", "3 9 12 12 5 10 7 6 2 1"]);
    assert_prints(&ran, "S(A(A(a) b) B(B(b c) d))\nS(A(a) B(B(b B(b c)) d))\nS(A(a) B(b B(B(b c) d)))\n");
}

#[test]
fn a_brace_in_a_comment_or_a_string_of_a_routine_gets_the_hint() {
    let in_rule = |code: &str| crate::init_code("").replace("->> {}", &format!("->> {{{code}}}"));
    for (code, inside) in
        [("out(\"}\");", "string"), ("# a } b\n out(1);", "comment"), ("out(\"}<s>\");", "string")]
    {
        for file in [crate::init_code(code), in_rule(code)] {
            let ran = with_file("check", "g.rules", file, &[], "");
            assert_fails(&ran, 1, "syntax");
            assert_says(&ran, &[r"`\}`", &format!("stands in a {inside}")]);
        }
    }
}

/// The chart holds all that it does, so a small memory shows that the words share their beginning.
#[test]
fn words_with_a_common_prefix_take_little_memory() {
    let word = |number: usize| format!("commonprefix{number:04}");
    let words: Vec<_> = (0..2000).map(|number| format!("\"{}\"", word(number))).collect();
    let file = format!("<text> ::= <word> | <text> <word>\n<word> ::= {}", words.join(" | "));
    let text: String = (0..6000).map(|number| word(number * 7 % 2000)).collect();
    let ran = with_file("parse", "g.bnf", file, &["--format=line", "--max-memory=8M"], text);
    assert_eq!(ran.stdout.matches("word(").count(), 6000, "{}", ran.stderr);
}

#[test]
fn a_verdict_and_a_count_need_no_memory_for_what_has_been_read() {
    let text = format!("[{}0]", r#"{"key": [1.5, true]}, "#.repeat(5000));
    let run = |option| smal(&["parse", "examples/grammars/json.abnf", option, "--max-memory=512K"], &text);
    assert_prints(&run("--quiet"), "");
    // A blank between two marks belongs to either: before each `[` inside, and before each `{` but the first.
    assert_prints(&run("--count"), &format!("{}\n", num_bigint::BigUint::from(2_u8).pow(2 * 5000 - 1)));
    assert_fails(&run("--format=line"), 3, "too long string");
    let list = "x,".repeat(50_000) + "x";
    assert_prints(
        &with_file("parse", "g.bnf", "<L> ::= x | x , <L>", &["--count", "--max-memory=512K"], list),
        "1\n",
    );
}

#[test]
fn each_limit_from_both_sides() {
    let check = |name: &str, file: String| with_file("parse", name, file, &["--count"], "a");
    for (name, open, close) in
        [("g.ebnf", "(", ")"), ("g.ebnf", "[ ", " ]"), ("g.ebnf", "", "?"), ("g.abnf", "1*(", ")")]
    {
        let nested = |depth| check(name, format!("s = {}\"a\"{}", open.repeat(depth), close.repeat(depth)));
        assert_prints(&nested(200), "1\n");
        assert_fails(&nested(201), 3, "depth");
        assert_fails(&nested(100_000), 3, "depth");
    }
    assert_prints(&check("g.abnf", "s = *200001%x61".into()), "1\n");
    assert_fails(&check("g.abnf", "s = *200002%x61".into()), 3, "states");
    assert_fails(&check("g.abnf", "s = 99999999999999999999(99999999999999999999\"\")".into()), 3, "states");
    // To know the nth letter from the end takes 2ⁿ states.
    let from_end = |n: usize| check("g.ebnf", format!("s ::= 'a' | [ab]* 'a' [ab]{{{n}}}"));
    assert_prints(&from_end(10), "1\n");
    assert_fails(&from_end(40), 3, "states");
    let table = |last: u32| with_file("generate", "g.abnf", format!("s = %d1000-{last}"), &["--table"], "");
    assert_eq!(table(10_999).status, Some(0));
    assert_fails(&table(11_000), 3, "states");
}

/// A library's caller may have a thread's small stack.
#[test]
fn the_deepest_rule_fits_the_stack_of_a_thread() {
    let file = format!("s ::= {}'a'{}", "{ 'b' | 'c' ".repeat(200), " }".repeat(200));
    let grammar = smal::analysis::Grammar::ebnf(&smal::Source::new("g.ebnf", file)).unwrap();
    assert!(grammar.parse("bcb", smal::Limits::default()).is_ok());
}
