//! Each limit from both sides, and large inputs below the limits.

use crate::common::{Ran, smal};
use crate::{assert_fails, assert_prints, init_code, with_file};

fn parse(grammar: &str, args: &[&str], text: &str) -> Ran {
    with_file("parse", "g.bnf", grammar, args, text)
}

fn routine(code: &str, args: &[&str]) -> Ran {
    with_file("translate", "g.rules", init_code(code), args, "")
}

/// The chart parser keeps a record of all that it does, so memory in proportion to the text shows that the work is.
#[test]
fn recursion_on_either_side_is_linear() {
    let sums =
        std::fs::read_to_string(crate::common::root().join("examples/grammars/arithmetic.bnf")).unwrap();
    for (grammar, text) in [
        (&*sums, "12*(3+4)-".repeat(4_000) + "5"),
        ("<L> ::= x | x , <L>", "x,".repeat(18_000) + "x"),
        ("<L> ::= x <L> | \"\"", "x".repeat(36_000)),
        // Here one symbol of lookahead is no help.
        ("<S> ::= <L> x\n<L> ::= x <M> | x\n<M> ::= <L>", "x".repeat(36_000)),
    ] {
        let memory = format!("--max-memory={}", 400 * text.len());
        assert_prints(&parse(grammar, &["--count", &memory], &text), "1\n");
        let ran = parse(grammar, &["--format=line", &memory], &text);
        assert_eq!((ran.status, &*ran.stderr), (Some(0), ""));
    }
}

#[test]
fn a_hundred_thousand_nested_brackets_overflow_nothing() {
    let text = "(".repeat(100_000) + "x" + &")".repeat(100_000);
    let grammar = "<S> ::= ( <S> ) | x";
    for args in ["--format=tree", "--format=json --method=top-down"] {
        let ran = parse(grammar, &args.split(' ').collect::<Vec<_>>(), &text);
        assert_eq!(
            (ran.status, ran.stdout.matches(['S', 'x']).count() >= 100_002),
            (Some(0), true),
            "{args}"
        );
        assert!(ran.stdout.len() < 50 * text.len());
    }
    assert_prints(
        &with_file("translate", "g.irons", "x -> <S> { y }\n( <S> ) -> <S> { e2[y <- z] }", &[], &text),
        "z\n",
    );
    let ran = smal(
        &["translate", "examples/grammars/calculator.rules"],
        format!("a={};a;", text.replace('x', "7")),
    );
    assert_prints(&ran, "a = 7\n");
}

#[test]
fn a_long_chain_of_rules_and_a_long_expression_overflow_nothing() {
    let chain: String = (0..10_000).map(|number| format!("<{number}> ::= <{}>\n", number + 1)).collect();
    let chain = chain + "<10000> ::= a";
    assert_prints(&parse(&chain, &["--count"], "a"), "1\n");
    assert_prints(&with_file("generate", "g.bnf", &chain, &["--table"], ""), "state  a\n1      accept\n");
    for step in ["<{}> a", "a <{}>"] {
        let rule =
            |number: usize| format!("<{number}> ::= {}\n", step.replace("{}", &(number + 1).to_string()));
        let chain = (0..5_000).map(rule).collect::<String>() + "<5000> ::= b";
        let ran = with_file("generate", "g.bnf", chain, &["--table", "--max-steps=100000"], "");
        assert_eq!(ran.stdout.lines().count(), 1 + 5_001, "{}", ran.stderr);
    }
    assert_prints(&routine(&format!("out(0{});", "+1".repeat(20_000)), &[]), "20000");
}

#[test]
fn trees_listed() {
    // Five places with ten trees each, and perhaps one tree more.
    let ten: Vec<_> = (0..10).map(|number| format!("<D> ::= <{number}>\n<{number}> ::= a\n")).collect();
    let grammar = format!("<S> ::= <D> <D> <D> <D> <D>\n{}", ten.concat());
    let read = smal::analysis::Grammar::new(&smal::Source::new("g.bnf", &grammar)).unwrap();
    assert_eq!(read.parse("aaaaa", smal::Limits::default()).unwrap().trees().unwrap().len(), 100_000);
    let grammar = grammar + "<S> ::= \"aaaaa\"";
    assert_fails(&parse(&grammar, &["--all"], "aaaaa"), 3, "trees");
    assert_prints(&parse(&grammar, &["--count"], "aaaaa"), "100001\n");
}

#[test]
fn trees_counted() {
    // Each rule squares the count, which starts at two.
    let squares = |times: usize| {
        let rules: String =
            (0..times).map(|number| format!("<{number}> ::= <{0}> <{0}>\n", number + 1)).collect();
        smal::Source::new("g.bnf", format!("{rules}<{times}> ::= \"\" | <E>\n<E> ::= \"\""))
    };
    let count =
        |times| smal::analysis::Grammar::new(&squares(times))?.parse("", smal::Limits::default())?.count();
    assert!(!count(21).unwrap().is_infinite());
    assert_eq!(count(22).unwrap_err().name(), "trees");
}

#[test]
fn steps_of_a_search() {
    for method in ["--method=top-down", "--method=two-tape"] {
        let run = |length| {
            parse("<S> ::= <S> <S> | a", &[method, "--count", "--max-steps=20000"], &"a".repeat(length))
        };
        assert_prints(&run(5), "14\n");
        let ran = run(20);
        assert_fails(&ran, 3, "steps");
        assert!(ran.stderr.contains("--method chart"));
    }
    let generate = |length| {
        with_file("generate", "g.bnf", "<S> ::= <S> <S> | a | b", &[length, "--max-steps=20000"], "")
    };
    assert_eq!(generate("--max-length=5").stdout.lines().count(), 62);
    assert_fails(&generate("--max-length=50"), 3, "steps");
}

#[test]
fn steps_of_a_routine() {
    let code = "int n;\ndo null while ++n < 100; out(n);";
    assert_prints(&routine(code, &["--max-steps=100"]), "100");
    let ran = routine(code, &["--max-steps=99"]);
    assert_fails(&ran, 3, "steps");
    assert!(ran.stderr.contains("g.rules:2:9"));
    // Copying counts too, so the default limit ends this soon.
    let ran = routine("string s; do s = s + \"12345678\"; while 1;", &[]);
    assert_fails(&ran, 3, "steps");
    assert!(ran.stderr.contains("50000000"));
}

#[test]
fn steps_of_a_translation() {
    // A step for each of the tree's four metavariables.
    let translate =
        |steps| with_file("translate", "g.irons", "a -> <S> { b }\n<S> a -> <S> { e2 c }", &[steps], "aaaa");
    assert_prints(&translate("--max-steps=4"), "bccc\n");
    assert_fails(&translate("--max-steps=3"), 3, "steps");
}

#[test]
fn warnings_in_one_report() {
    let reported = |repeats| {
        with_file("check", "g.bnf", format!("<S> ::= a{}", "\n| a".repeat(repeats)), &[], "")
            .stderr
            .matches("warning[")
            .count()
    };
    assert_eq!([999, 1000, 1001].map(reported), [999, 1000, 1000]);
}

#[test]
fn memory() {
    let within = ["--max-memory=1M"];
    let doubled = |times| {
        routine(&format!("string s = \"x\"; int n; do s += s; while ++n < {times}; out(size(s));"), &within)
    };
    assert_prints(&doubled(18), "262144");
    assert_fails(&doubled(21), 3, "too long string");
    // What is no longer held does not count.
    assert_prints(
        &routine("int n; do string s = to_string(n); while ++n < 50000; out(s);", &within),
        "49999",
    );
    let pairs = |length| parse("<S> ::= <S> <S> | a", &[within[0], "--format=line"], &"a".repeat(length));
    assert_eq!(pairs(30).status, Some(0));
    assert_fails(&pairs(300), 3, "too long string");
    let twice = |length| {
        with_file(
            "translate",
            "g.irons",
            "a -> <S> { \"12345678\" }\n<S> a -> <S> { e2 e2 }",
            &within,
            "a".repeat(length),
        )
    };
    assert_eq!(twice(11).stdout.len(), 8 * 1024 + 1);
    assert_fails(&twice(60), 3, "too long string");
}

#[test]
fn nesting_in_a_rule_file() {
    let nested = |depth: usize, open: &str, inner: &str, close: &str| {
        open.repeat(depth) + inner + &close.repeat(depth)
    };
    for (open, inner, close, end) in [
        ("(", "1", ")", ";"),
        ("!", "1", "", ";"),
        ("if 1 ", "null", " fi", ""),
        ("do ", "null", " while 0;", ""),
    ] {
        assert_prints(&routine(&(nested(200, open, inner, close) + end), &[]), "");
        assert_fails(&routine(&(nested(201, open, inner, close) + end), &[]), 3, "depth");
    }
    let terminal = |depth| {
        init_code("")
            .replace("terminals: _", &format!("terminals: t {{{}}} _", nested(depth, "('a'+'b'.", "d", ")*")))
    };
    assert_prints(
        &with_file("parse", "g.rules", terminal(200).replace("-> _END_", "-> t _END_"), &["--count"], "ab"),
        "1\n",
    );
    assert_fails(&with_file("parse", "g.rules", terminal(201), &["--count"], ""), 3, "depth");
}

/// A library's caller may have a thread's small stack.
#[test]
fn the_deepest_routine_fits_the_stack_of_a_thread() {
    let code = format!("out({}1{});", "size(to_string(".repeat(99), "))".repeat(99));
    assert!(smal::analysis::Translator::rules(&smal::Source::new("g.rules", init_code(&code))).is_ok());
}

#[test]
fn states_of_a_table() {
    // A word of n letters needs n + 1 states.
    let word = |length| {
        with_file("generate", "g.bnf", format!("<S> ::= \"{}\"", "a".repeat(length)), &["--table"], "")
    };
    assert_eq!(word(99_999).stdout.lines().count(), 1 + 99_999);
    assert_fails(&word(100_000), 3, "states");
}

#[test]
fn states_of_a_lexer() {
    let word = |length| {
        let rules =
            init_code("").replace("terminals: _", &format!("terminals: t {{\"{}\"}} _", "a".repeat(length)));
        with_file("parse", "g.rules", rules, &["--count"], "")
    };
    assert_prints(&word(49_990), "1\n");
    assert_fails(&word(50_000), 3, "states");
}

#[test]
fn entries_of_a_parser() {
    // Each of the n places of the first rule predicts n rules, so the tables grow as n².
    let square = |n: usize| {
        let names: String = (0..n).map(|number| format!("<u{number}> ")).collect();
        let rules: String = (0..n).map(|number| format!("<t> -> a <u{number}> ->> {{}}\n")).collect();
        let file = format!(
            "init_code: {{}} terminals: a {{'a'}} _END_ {{'\\0'}} nonterminals: <s> <t> {names}\n\
             rules: <s> -> {} _END_ ->> {{}}\n{rules}",
            "<t> ".repeat(n)
        );
        with_file("parse", "g.rules", file, &["--count"], "")
    };
    assert_fails(&square(1_300), 1, "no phrase");
    assert_fails(&square(1_500), 3, "states");
}

#[test]
fn size_of_a_file() {
    use smal::internals::analysis::{Kind, check};
    // A file of one comment is read to its end, and only then found wanting.
    for (size, error) in [(64 << 20, "syntax"), ((64 << 20) + 1, "too big")] {
        let source = smal::Source::decode("g", &b"#".repeat(size), smal::Encoding::default()).unwrap();
        for &(_, kind) in Kind::NAMES {
            assert_eq!(check(kind, &source).unwrap_err().name(), error);
        }
    }
}
