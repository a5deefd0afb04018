//! The evaluator does what spec/src/notation.md says, also where no language's formulas would show it.

use smal_formulas::{Book, Formulas, Job, Language, Settings};

/// The value of a string expression, or the message of its fault. `more` may define further formulas.
fn value_with(more: &str, expression: &str) -> Result<String, String> {
    let page = format!(
        "```formula\ngiven decimal : integer → string\ngiven standard-output : identity\n\
         given send : identity, string → nothing\nforms ::= none | failed | trapped\nstate n : integer = 0\n\
         main, ending : () → nothing\nmain() = send(standard-output, {expression})\nending() = nothing\n{more}\n```\n"
    );
    let book =
        Book::from_pages(|path| Ok(if path == "SUMMARY.md" { "[A](a.md)".into() } else { page.clone() }))?;
    let formulas = Formulas::read(&book, Language::Smal).map_err(|problems| book.report(&problems))?;
    let (mut output, mut settings) = (Vec::new(), Settings::default());
    settings.max_depth = 100;
    let outcome = formulas.run(Job {
        path: "a.smal".as_ref(),
        program: b"START FINISH",
        settings: &settings,
        input: &mut &b""[..],
        output: &mut output,
        error_output: &mut Vec::new(),
    });
    match outcome.map_err(|problem| problem.message)?.error {
        Some((name, _)) => Err(name),
        None => Ok(String::from_utf8(output).unwrap()),
    }
}

#[track_caller]
fn assert_holds(condition: &str) {
    assert_eq!(
        value_with("", &format!(r#""yes" if ({condition}), otherwise "no""#)).as_deref(),
        Ok("yes"),
        "{condition}"
    );
}

#[test]
fn numbers_are_exact() {
    assert_holds("2⁶³ − 1 + 1 = 2⁶³ and 2⁶⁴ × 2⁶⁴ = 2¹²⁸");
    assert_holds("−7 div 2 = −3 and −7 rem 2 = −1");
    assert_holds("1 = 1.0 and not 1 ≡ 1.0 and 0.0 = −0.0 and not 0.0 ≡ −0.0");
    assert_holds("9007199254740992.0 < 2⁵³ + 1 and −1.5 < −1 < −0.5");
}

#[test]
fn a_set_is_in_order_and_a_map_is_not() {
    assert_holds(r#"[s | s ∈ {"b", "aa", "a", "b"}] = ["a", "b", "aa"]"#);
    assert_holds("[1] < [1, 0] < [2]");
    assert_holds("[k | k ∈ {2 ↦ 0, 1 ↦ 0} ∪ {2 ↦ 5}] = [2, 1] and ({2 ↦ 0} ∪ {2 ↦ 5})(2) = 5");
}

/// The evaluator lists a set lazily only if the qualifiers give its members in order.
#[test]
fn the_first_of_a_set_is_its_least_whatever_the_order_of_its_qualifiers() {
    assert_holds(r#"first({(a, b) | "xx" is a·b·_}) = (ε, ε)"#);
    assert_holds(r#"first({(b, a) | "xy" is a·b}) = (ε, "xy")"#);
    assert_holds(r#"first({b | "xy" is _·b}) = ε"#);
    assert_holds(r#"first({(b, a) | "xxy" is a·b·c, c = "y"}) = (ε, "xx")"#);
    assert_holds("first({x | x ∈ [3, 1, 2]}) = 1");
}

#[test]
fn first_works_out_no_later_member() {
    assert_holds("first([1 div (2 − x) | x ∈ [1, …, 2⁶²]]) = 1 and first([]) = none");
}

#[test]
fn a_stop_keeps_changes_but_with_takes_its_own_back() {
    assert_holds("(n := 1; fail) or else true; n = 1");
    assert_holds("outcome(with n := 1: n := n + 1; trap) = trapped and n = 0");
    assert_holds("outcome(trap or else 1) = trapped");
}

#[test]
fn with_takes_back_only_the_entry_that_it_has_changed() {
    let table = "state m : {string ↦ integer}\n```\n{{#table m}}\n\n| A | B |\n| - | - |\n| `a` | `1` |\n| `b` | `2` |\n\n```formula";
    assert_eq!(value_with(table, "(with a := 3: b := a); decimal(a)·decimal(b)"), Ok("13".into()));
}

#[test]
fn a_call_in_the_last_step_takes_no_stack() {
    let sum = "down : integer → integer\ndown(x) = 0 if x = 0, otherwise ";
    assert_eq!(value_with(&format!("{sum}down(x − 1)"), "decimal(down(100000))"), Ok("0".into()));
    assert_eq!(value_with(&format!("{sum}1 + down(x − 1)"), "decimal(down(100000))"), Err("depth".into()));
}

#[test]
fn an_operation_outside_its_domain_is_a_fault_of_the_formulas() {
    for expression in [r#""ab"[2]"#, r#""ab"[2..1]"#, "decimal(1 div 0)", "{1 ↦ ε}(2)", "undefined", "ε·1"]
    {
        assert!(value_with("", expression).is_err_and(|fault| fault.contains("not defined")), "{expression}");
    }
}
