//! What the engine does only on large patterns, tables and calls, held against the definition or against arithmetic.

use smal::snobol4::{Options, Program, Run};
use smal::{Engine, Limits, Source};

use crate::common::snobol4::run;

use crate::common;

fn output(text: &str, engine: Engine) -> String {
    let (output, outcome) = run(text, engine, Limits::default());
    assert_eq!(outcome.error().map(ToString::to_string), None, "{text}");
    output
}

fn agreed(text: &str) -> String {
    let expected = output(text, Engine::Reference);
    assert_eq!(output(text, Engine::Fast), expected, "{text}");
    expected
}

#[test]
fn a_choice_that_grows_at_either_end_offers_its_words_in_order() {
    for growth in ["P | WORD", "WORD | P", "(WORD ARB) | P | WORD"] {
        let shown = agreed(&format!(
            " P = FAIL; &ANCHOR = 1
L I = LT(I, 400) I + 1 :F(END)
 WORD = REMDR(I * I, 331); P = {growth}; JUNK = DUPL('x', 9000)
 (REMDR(I * 7, 331) 0) P $ OUTPUT FAIL :(L)
END"
        ));
        assert!(shown.lines().count() > 400, "{shown}");
    }
}

#[test]
fn a_choice_of_itself_is_not_written_out() {
    let text = " P = 'a' | 'b'\nL P = P | P; I = LT(I, 60) I + 1 :S(L)\n 'a' P . OUTPUT\nEND";
    assert_eq!(agreed(text), "a\n");
}

/// Each first fails in more ways than the engine tries before it remembers them, and then succeeds.
#[test]
fn remembering_failures_changes_no_match() {
    let knots =
        ["'a' ARBNO('a')", "ARB", "ARBNO('' | 'a')", "BAL", "BREAKX('a') LEN(1)", "LARGE", "LARGE . Y LARGE"];
    for knot in knots {
        for end in ["POS(1)", "POS(3) | 'b'", "POS(2) LEN(1) . X"] {
            let shown = agreed(&format!(
                " &FULLSCAN = 1; LARGE = 'aa' | 'a'
L LARGE = LARGE | ANY('z'); I = LT(I, 130) I + 1 :S(L)
 'aaaaaaaa' (ARBNO(({knot}) . X) . Y LEN(1) 'b' | ARB . Y ARBNO(({knot}) . X) ({end})) . OUTPUT
 OUTPUT = X '|' Y
END"
            ));
            assert!(shown.contains('|'), "{shown}");
        }
    }
}

/// Plain backtracking would try more than 2 ** 500 ways.
#[test]
fn nested_repetition_comes_to_an_end() {
    for knot in ["ARBNO('a') 'a'", "ARB", "ARBNO(ARBNO('' | 'a'))", "BAL . X", "'a' | 'aa' | LEN(1)"] {
        let text = format!(
            " &FULLSCAN = 1; S = DUPL('a', 600); P = ARBNO({knot})
 S P 'b' :S(END)
 (S 'cab') (POS(0) P 'b' RPOS(1) | 'ab') . OUTPUT
END"
        );
        assert_eq!(output(&text, Engine::Fast), "ab\n", "{knot}");
    }
}

#[test]
fn a_table_finds_each_kind_of_key_after_collections() {
    for key in [
        "I",
        "I - 150",
        "9223372036854775807 - 300 + I",
        "(LT(I, 40) I, I * 3)",
        "300 - I",
        "'k' | I",
        "SPAN(I)",
    ] {
        let text = format!(
            " T = TABLE()
FILL I = LT(I, 300) I + 1 :F(READ)
 T<{key}> = I; T<GT(I, 100) ARRAY(1)> = 0; JUNK = DUPL('x', 9000) :(FILL)
READ I = 0
NEXT I = LT(I, 300) I + 1 :F(DONE)
 SUM = SUM + T<{key}> + T<I + 0.5> :(NEXT)
DONE OUTPUT = GE(SUM, 300 * 301 / 2) SUM
END"
        );
        assert!(!agreed(&text).is_empty(), "{key}");
    }
}

/// The arguments are the function's own parameters in another order, so no order of assignments will do.
#[test]
fn a_call_may_pass_its_parameters_round_however_many_they_are() {
    for count in (1..=11).chain([125, 130]) {
        let names: Vec<_> = (0..count).map(|index| format!("P{index}")).collect();
        for turn in [1, 2, count - 1] {
            let turned: Vec<_> = (0..count).map(|index| &*names[(index + turn) % count]).collect();
            let values: Vec<_> = (0..count).map(|index| index.to_string()).collect();
            let text = format!(
                " DEFINE('F({})') :(MAIN)
F F = EQ(&FNCLEVEL, 6) P0 :S(RETURN)
 F = P0 ',' F({}) ',' P0 :(RETURN)
MAIN OUTPUT = F({})
END",
                names.join(","),
                turned.join(","),
                values.join(",")
            );
            let firsts = [0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0].map(|level| (level * turn % count).to_string());
            assert_eq!(agreed(&text), firsts.join(",") + "\n");
        }
    }
}

#[test]
fn a_call_follows_its_function_through_each_new_definition() {
    let text = " DEFINE('F(A,B)')
L OUTPUT = F(1, 2)
 I = LT(I, 11) I + 1 :F(END)
 DEFINE(EQ(I, 4) 'F(B,A)'); DEFINE(EQ(I, 8) 'F(A,A)') :(L)
F F = A '/' B :(RETURN)
END";
    assert_eq!(agreed(text), ["1/2\n", "2/1\n", "2/\n"].map(|line| line.repeat(4)).concat());
}

/// On each side of what a match may need before it takes the backtracking machine: captures, ways that wait, retries.
#[test]
fn small_patterns_and_larger_ones_match_alike() {
    let parts = [
        "LEN(1) . X",
        "(LEN(1) $ X | 'aa' . Y)",
        "('a' | LEN(1)) . Y",
        "(('a' . X) LEN(0)) . Y",
        "FENCE 'a' $ X",
    ];
    for (part, scan) in parts.into_iter().flat_map(|part| [(part, 0), (part, 1)]) {
        for count in [1, 4, 5, 8, 9] {
            let pattern = format!("{part} ").repeat(count);
            let shown = agreed(&format!(
                " &FULLSCAN = {scan}; P = {pattern}; S = DUPL('a', {count} + 1)
 (S 'c') P 'b'; OUTPUT = X '|' Y
 (S 'b') P 'b' . Z; OUTPUT = X '|' Y '|' Z
 S P; OUTPUT = X '|' Y
 (S 'b') P 'b' @N; OUTPUT = X '|' Y '|' N
 S P @N; OUTPUT = N
END"
            ));
            assert!(shown.ends_with(&format!("\n{count}\n")), "{shown}");
        }
    }
}

/// Its operations are far more than one chain of handlers may run.
#[test]
fn a_long_statement_runs_to_its_end() {
    assert_eq!(agreed(&format!(" X = 1\n OUTPUT = SIZE({})\nEND", "(X + 1) ".repeat(3000))), "3000\n");
}

/// CSNOBOL4 joins the first two operands before it evaluates the third, whose call then invalidates the code.
#[test]
fn a_test_that_has_been_joined_is_not_evaluated_again() {
    let text = " DEFINE('FLIP()'); OUTPUT = 1 (?FLIP() '' FLIP()) 2 :(END)
FLIP OUTPUT = 'call'; OPSYN('NOT', '~', 1); OPSYN('NOT', 'SIZE') :(RETURN)
END";
    let program = Program::parse(&Source::new("test.sno", text), &Options::new().exact(true)).unwrap();
    for engine in common::ENGINES {
        let mut output = Vec::new();
        let outcome = program
            .run(Run::new().engine(engine).limits(Limits::default().max_steps(99)).output(&mut output));
        assert_eq!(
            (&*String::from_utf8_lossy(&output), outcome.error().is_none()),
            ("call\ncall\n12\n", true)
        );
    }
}
