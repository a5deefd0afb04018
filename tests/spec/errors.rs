//! An error leads to the clause that is about its cause.
#![cfg(feature = "cli")]

use std::collections::BTreeSet;

use smal::internals::conform::built_in;
use smal::internals::spec::clauses;

use crate::common::{self, ENGINE_FLAGS, Scratch, smal_in};

/// Programs of SNOBOL4 without their `END`, each with its clause.
const SNOBOL4: &[(&str, &str)] = &[
    ("$X = 1", "source.label"),
    ("X = 1", "source.label"),
    ("A\nA", "source.label"),
    ("END 1 + 1", "source.end"),
    ("+ X", "source.continuation"),
    ("-PLUSOPS 0\n X = (1, 2)", "source.control"),
    ("-LINE", "source.control"),
    ("-ERRORS\n X = (", "source.control"),
    ("-BLOCKS", "source.control"),
    ("-INCLUDE none", "source.include"),
    ("-INCLUDE 'none'", "source.include"),
    (" X = 'open", "source.literal"),
    (" X = “a”", "source.literal"),
    (" X = 99999999999999999999", "source.literal"),
    (" X = A+B", "source.blanks"),
    (" X = (- 1)", "source.blanks"),
    (" X = 'a'B", "source.blanks"),
    (" X = (1", "source.brackets"),
    (" X = 1)", "source.brackets"),
    (" X = 1 +", "source.grammar"),
    (" X = A < B", "operator.precedence"),
    (" X = 1 :Q(L)", "goto.conditional"),
    (" :(NOWHERE)", "goto.undefined"),
    (" :($EQ(1, 2))", "goto.computed"),
    (" A = ARRAY(1) :(A<1>)", "goto.computed"),
    (" :<1>", "code.compile"),
    (" :(RETURN)", "function.return"),
    (" :(CONTINUE)", "error.setexit"),
    (" SETEXIT('NOWHERE')", "error.setexit"),
    (" 'a' + 1", "value.to-number"),
    (" 'is not a table' + 1", "value.to-number"),
    (" LEN(1.5)", "value.to-integer"),
    (" CHAR(-1)", "value.to-integer"),
    (" SIZE(ARB)", "value.to-string"),
    (" CONVERT(1, 'NONE')", "value.convert"),
    (" 1 / 0", "operator.arithmetic"),
    (" CHAR(256)", "library.char"),
    (" $''", "variable.indirect"),
    (" $ARB", "variable.indirect"),
    (" 1 = 2", "variable.required"),
    (" &NONE", "variable.keyword"),
    (" &PI = 3", "variable.keyword"),
    (" 'a' TABLE()", "pattern.value"),
    (" SPAN('')", "pattern.any"),
    (" ARRAY('x')", "array.create"),
    (" X<1>", "array.index"),
    (" ARRAY(1)<1, 1>", "array.index"),
    (" PROTOTYPE(1)", "array.prototype"),
    (" COPY(1)", "array.copy"),
    (" FREEZE(1)", "table.freeze"),
    (" SORT(ARRAY('1,1,1'))", "table.sort"),
    (" SORT(ARRAY('1,1'), 2)", "table.sort"),
    (" DATA('T')", "record.define"),
    (" DATA('T(F)'); F(1)", "record.field"),
    (" DATA('T(F)'); F()", "record.field"),
    (" NONE()", "function.call"),
    (" SIZE(1, 2)", "function.builtin"),
    (" DEFINE('F(')", "function.define"),
    (" DEFINE('F()'); F()", "function.define"),
    (" OPSYN('A', 'B', 3)", "function.opsyn"),
    (" 1 # 2", "function.opsyn"),
    (" ARG('SIZE', 1)", "function.inspect"),
    (" FIELD('SIZE', 1)", "function.inspect"),
    (" LOAD('F()')", "function.load"),
    (" EVAL(ARB)", "code.eval"),
    (" ENDFILE(6); OUTPUT = 1", "io.output"),
    (" INPUT(.X, -1)", "io.associate"),
    (" OUTPUT(.X, 1, 'name - copy')", "io.options"),
    (" EXIT(1)", "io.host"),
    (" DATE(3)", "io.clock"),
    (" &STLIMIT = 0; X", "limit.statements"),
    (" &MAXLNGTH = 1; X = 1 2", "limit.string"),
    (" TRACE(.X, 'NONE')", "trace.handler"),
];

fn diagnostics(scratch: &Scratch, args: &[&str]) -> Vec<(String, String)> {
    read_diagnostics(&smal_in(scratch, &[&["--message-format=json"], args].concat()).stderr)
}

/// The message and the clause of each diagnostic.
fn read_diagnostics(stderr: &str) -> Vec<(String, String)> {
    let read = |line| serde_json::from_str::<serde_json::Value>(line).unwrap_or_else(|_| panic!("{line}"));
    let text = |json: &serde_json::Value, key| json[key].as_str().unwrap_or_default().to_owned();
    stderr
        .lines()
        .filter(|line| line.starts_with('{'))
        .map(read)
        .map(|json| (text(&json, "message"), text(&json, "clause")))
        .collect()
}

#[test]
fn each_error_of_snobol4_leads_to_its_clause_and_each_cause_is_met() {
    let scratch = Scratch::new();
    for number in 0..=100 {
        scratch.file(&format!("{number}.inc"), format!("-INCLUDE '{}.inc'\n", number + 1));
    }
    let nested = format!(" {}1{}", "(".repeat(1001), ")".repeat(1001));
    let special = [
        ("a.sno", " X = 1\n".to_owned(), "source.end"),
        ("a.sno", format!("{nested}\nEND\n"), "source.brackets"),
        ("a.sno", "-INCLUDE '0.inc'\nEND\n".to_owned(), "source.include"),
        ("a.spt", "-NOFAIL\n EQ(1, 2)\nEND\n".to_owned(), "source.control"),
        ("a.spt", " P = *P 'b' | 'a'; 'a' P\nEND\n".to_owned(), "match.left-recursion"),
        ("a.sno", " DEFINE('F()')\nF F()\nEND\n".to_owned(), "function.recursion"),
    ];
    let usual = SNOBOL4.iter().map(|&(text, clause)| ("a.sno", format!("{text}\nEND\n"), clause));
    let mut messages = BTreeSet::new();
    for (name, program, clause) in usual.chain(special) {
        scratch.file(name, &program);
        for engine in ENGINE_FLAGS {
            let found = diagnostics(&scratch, &["run", engine, "--max-memory=50000000", name]).pop();
            let (message, found) = found.unwrap_or_else(|| panic!("{program} has no error"));
            assert_eq!(found, format!("snobol4.{clause}"), "{engine}: {program}{message}");
            messages.insert(message);
        }
    }
    scratch.file("a.sno", "-UNHEARD\nEND\n");
    let (warning, clause) = diagnostics(&scratch, &["check", "a.sno"]).remove(0);
    assert_eq!(clause, "snobol4.source.control");
    messages.insert(warning);

    let causes =
        clauses().iter().filter(|clause| clause.part() == "snobol4").flat_map(|clause| clause.causes());
    let stale: Vec<_> =
        causes.filter(|(_, phrase)| !messages.iter().any(|message| message.contains(phrase))).collect();
    assert_eq!(stale, [], "no message has these words");
}

#[test]
fn an_error_in_a_grammar_leads_to_the_clause_of_its_notation_or_method() {
    let scratch = Scratch::new();
    let grammars = [
        ("a.bnf", "<s> ::= <t>\n", "chart", "analysis.bnf.defined"),
        ("a.bnf", "::=\n", "chart", "analysis.bnf"),
        ("a.ebnf", "s = ( 'a' ;\n", "chart", "analysis.ebnf.operators"),
        ("a.ebnf", "s = t ;\n", "chart", "analysis.ebnf.defined"),
        ("a.abnf", "s = ( \"a\"\n", "chart", "analysis.abnf.rules"),
        ("a.irons", "a -> {\n", "chart", "analysis.irons.file"),
        ("a.bnf", "<s> ::= <s> | a\n", "two-tape", "analysis.two-tape.rules"),
        ("a.bnf", "<s> ::= a | \"\"\n", "two-tape", "analysis.two-tape.rules"),
        ("a.bnf", "<s> ::= a | \"\"\n", "top-down", "analysis.top-down.rules"),
    ];
    for (name, grammar, method, clause) in grammars {
        scratch.file(name, grammar);
        let found = diagnostics(&scratch, &["parse", name, "--method", method]);
        assert!(found.iter().any(|(_, found)| found == clause), "{grammar}{found:?}");
    }
}

/// SNOBOL4's causes are held to the programs above.
#[test]
fn each_cause_in_the_other_parts_is_met_by_a_case_that_leads_to_its_clause() {
    let scratch = Scratch::new();
    let mut met = Vec::new();
    for case in built_in().unwrap().iter().filter(|case| !case.id.starts_with("snobol4/") && !case.machine) {
        if case.expected.error.is_some() {
            let (job, flags) = (&case.job, case.job.flags());
            let file = scratch.file(&format!("case.{}", job.lang.extension()), &job.program);
            let flags: Vec<_> = flags.iter().map(String::as_str).collect();
            let args = [&["--message-format=json", job.verb.name(), &file], &flags[..]].concat();
            met.extend(read_diagnostics(&common::smal(&args, &job.input).stderr));
        }
    }
    let mut stale = Vec::new();
    for clause in clauses().iter().filter(|clause| clause.part() != "snobol4") {
        let is_met = |phrase| met.iter().any(|(message, id)| id == clause.id && message.contains(phrase));
        stale.extend(clause.causes().filter(|&(_, phrase)| !is_met(phrase)).map(|cause| (clause.id, cause)));
    }
    assert_eq!(stale, [], "no case leads from these words to their clause");
}
