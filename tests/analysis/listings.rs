//! The results that Kopřiva 1966 prints, from the paper's own grammars.

use crate::common::{Ran, listings, smal};
use crate::{assert_fails, assert_prints};

fn run(verb: &str, file: &str, args: &[&str]) -> Ran {
    let path = listings().join(file);
    smal(&[&[verb, path.to_str().unwrap()], args].concat(), "")
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn each_listing_gives_its_result() {
    let code = "ZÁP-MAX;PŘN-T;ZÁP-B1;PŘN-TI;ZÁP-B2;ODČ-TI;DĚL-T;PŘN-T;ZÁP-A2;PŘN-TI;ZÁP-A1;NÁS-TI;SČT-T\n";
    let long = format!("--text a{}cd --count", "b".repeat(200));
    for (verb, file, args, expected) in [
        ("parse", "example-6.bnf", "--text abbcd --count", "3\n"),
        ("parse", "example-6.bnf", &long, "20100\n"),
        (
            "parse",
            "example-6.bnf",
            "--text abbcd --method top-down --format line",
            "S(A(a) B(b B(B(b c) d)))\n",
        ),
        ("parse", "number.bnf", "--text &1& --count", "2\n"),
        ("generate", "context.bnf", "--max-length 9", "aba\naabbaa\naaabbbaaa\n"),
        ("translate", "identifier.irons", "--text aaba", "A~TIIII,A~TIII,B~TII,A~TI\n"),
        ("translate", "expression.irons", "--text a1×a2+(b2-b1)/max", code),
    ] {
        let ran = run(verb, file, &args.split(' ').collect::<Vec<_>>());
        assert_prints(&ran, expected);
    }
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn the_two_tape_machine_makes_the_three_printed_runs() {
    let mut steps = Vec::new();
    for selective in [&[][..], &["--selective"]] {
        let args = [&["--text", "abbcd", "--method", "two-tape", "--count", "--trace"], selective].concat();
        let ran = run("parse", "example-6.bnf", &args);
        let runs: Vec<_> = ran.stderr.lines().filter_map(|line| line.strip_prefix("run ")).collect();
        assert_eq!(runs, ["3 9 4 9 12 5 10 7 2 1", "3 9 12 12 5 6 10 7 2 1", "3 9 12 12 5 10 7 6 2 1"]);
        assert!(ran.stderr.contains("  7. (d, B) → (B, Λ)\n") && ran.stderr.contains(" 10      d#  BbAS#\n"));
        steps.push(ran.stderr.rsplit(' ').nth(1).unwrap().parse::<u32>().unwrap());
    }
    assert!(steps[1] < steps[0], "the matrix must spare false paths: {steps:?}");
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn the_workers_are_hired_as_the_paper_tells() {
    let ran = run("parse", "example-6.bnf", &["--text", "abbcd", "--method", "top-down", "--trace"]);
    let hired: Vec<_> = ran.stderr.lines().filter(|line| line.contains("hires")).take(10).collect();
    let told =
        [(0, 'S'), (1, 'A'), (2, 'a'), (1, 'B'), (4, 'b'), (4, 'c'), (4, 'b'), (4, 'B'), (8, 'b'), (8, 'c')];
    let told: Vec<_> =
        (1..).zip(told).map(|(worker, (by, goal))| format!("P{by} hires P{worker} to find {goal}")).collect();
    assert_eq!(hired, told);
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn the_steps_of_a_translation_give_the_printed_outputs() {
    let ran = run("translate", "identifier.irons", &["--text", "aaba", "--trace"]);
    let outputs: Vec<_> = ran.stderr.lines().map(|line| line.rsplit(' ').next().unwrap()).collect();
    let last = "A~TIIII,A~TIII,B~TII,A~TI";
    assert_eq!(outputs, ["A~TI", "A~TI", "A~TI", "A~TII,A~TI", "B~TI", "A~TIII,A~TII,B~TI", "A~TI", last]);
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn the_table_makes_the_nine_printed_runs() {
    for (text, states) in [
        ("&&324&", "1 1 1 3 3 3 integer"),
        ("-0&", "1 2 3 integer"),
        ("&1.92&", "1 1 3 4 5 5 decimal"),
        ("&.01&", "1 1 4 5 5 decimal"),
        ("⏨-2&", "1 6 7 8 exponent"),
        ("+.5⏨+4&", "1 2 4 5 6 7 8 exponent"),
        ("&02.&", "1 1 3 3 4 alarm"),
        ("2⏨2.5&", "1 3 6 8 alarm"),
        ("++13&", "1 2 alarm"),
    ] {
        let ran = run("parse", "number.table", &["--text", text]);
        assert_eq!((ran.status, ran.stdout), (Some(states.ends_with("alarm").into()), format!("{states}\n")));
    }
}

#[test]
#[ignore = "needs SMAL_LISTINGS"]
fn the_table_for_numbers_agrees_with_their_grammar_and_is_minimal() {
    let table = listings().join("number.table");
    assert_prints(&run("generate", "number.bnf", &["--compare", table.to_str().unwrap()]), "agree\n");
    assert_eq!(run("generate", "number.bnf", &["--table"]).stdout.lines().count(), 1 + 8);
    let ran = run("generate", "number.bnf", &["--start", "number", "--compare", table.to_str().unwrap()]);
    assert_fails(&ran, 1, "disagree");
    assert_eq!(ran.stdout, "only the grammar accepts \"0\"\n");
}
