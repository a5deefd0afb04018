//! The SNOBOL4 engine frees the code and the call plans that a program invalidates, and counts those that it must keep.
//!
//! The allocator is measured, since memory that is not counted never causes an error. These tests are
//! a binary of their own because the measuring allocator would slow down all the others.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use smal::snobol4::{Options, Program, Run};
use smal::{Engine, Limits, Source};

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Measured;

#[global_allocator]
static ALLOCATOR: Measured = Measured;

/// A run asks for a block of at least this size, only to see whether the system has it. It never touches the block.
const PROBE: usize = 32 << 20;

fn count(bytes: isize) {
    if bytes.unsigned_abs() >= PROBE {
        return;
    }
    let (held, peak) = HELD.get();
    HELD.set((held + bytes, peak.max(held + bytes)));
}

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Measured {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-layout.size().cast_signed());
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size.cast_signed() - layout.size().cast_signed());
        unsafe { System.realloc(pointer, layout, size) }
    }
}

const LIMIT: usize = 256 << 10;
/// Lists double their capacity as they grow, and a run takes some memory before its first statement.
const MOST: usize = 4 * LIMIT;
const FULL: &str = "too long string";

/// `FLIP` makes a name an operator that takes its operand unevaluated, and then a function again. No code survives that.
const FUNCTIONS: &str = "
        DEFINE('SAME(SAME)'); DEFINE('FLIP()'); OLD = &MAXLNGTH        :(MAIN)
FLIP    OPSYN('NOT', '~', 1); OPSYN('NOT', 'SIZE')
SAME                                                                    :(RETURN)
MAIN
";

/// The output of these statements, or the name of their error. The run must stay near its limit on memory.
#[track_caller]
fn run(statements: &str, options: &Options, engine: Engine) -> String {
    let source = Source::new("test.sno", format!("{FUNCTIONS}{statements}\nEND"));
    let (program, mut output) = (Program::parse(&source, options).unwrap(), Vec::new());
    HELD.set((0, 0));
    let outcome = program
        .run(Run::new().engine(engine).limits(Limits::default().max_memory(LIMIT)).output(&mut output));
    let peak = HELD.get().1.cast_unsigned();
    assert!(peak < MOST, "{peak} bytes on {engine:?} for {statements}");
    outcome.error().map_or_else(|| String::from_utf8(output).unwrap(), |error| error.name().to_owned())
}

fn fast(statements: &str) -> String {
    run(statements, &Options::new(), Engine::Fast)
}

fn repeated(statements: &str, turns: usize) -> String {
    format!("L I = I + 1\n {statements}\n LT(I, {turns}) :S(L)\n OUTPUT = Y")
}

#[test]
fn a_loop_may_switch_a_keyword_in_every_dialect() {
    let switches =
        ["&MAXLNGTH = 2000; Y = 'n' SAME(I); &MAXLNGTH = OLD", "&FTRACE = 9; &FTRACE = 0; Y = 'n' SAME(I)"];
    for (exact, spitbol) in [(false, false), (true, false), (false, true), (true, true)] {
        for switch in switches {
            let options = Options::new().exact(exact).spitbol(spitbol);
            assert_eq!(run(&repeated(switch, 10_000), &options, Engine::Fast), "n10000\n");
            assert_eq!(run(&repeated(switch, 100), &options, Engine::Reference), "n100\n");
        }
    }
}

#[test]
fn the_length_limit_holds_however_often_it_has_been_lifted() {
    let turn = "&MAXLNGTH = OLD; S = 'ab' 'cd'; S 'ab' 'cd' :F(END); &MAXLNGTH = 3; &ERRLIMIT = 2
        S = 'ab' 'cd' :S(END); S 'ab' 'cd' :S(END); Y = I";
    assert_eq!(fast(&repeated(turn, 20)), "20\n");
}

#[test]
fn code_that_a_loop_invalidates_is_freed() {
    for turn in [
        "FLIP(); Y = I",
        "Y = SAME(I) FLIP() SAME() FLIP()",
        "Y = EVAL(*(FLIP() SAME(I)))",
        "(I '.') BREAK('.') $ Y *FLIP()",
        "Y = I :($('NEXT' FLIP()))\nNEXT",
        ":<CODE(' Y = FLIP() SAME(I) :(NEXT)')>\nNEXT",
        "&TRACE = 9; TRACE(.NEXT, 'LABEL', , 'FLIP'); Y = I :(NEXT)\nNEXT",
    ] {
        assert_eq!(fast(&repeated(turn, 2000)), "2000\n", "{turn}");
    }
}

#[test]
fn code_is_freed_within_one_statement_and_within_one_call() {
    assert_eq!(fast("L LT(I = I + 1, 2000) FLIP() :S(L)\n OUTPUT = I"), "2000\n");
    assert_eq!(
        fast(" &FULLSCAN = 1; DUPL('a', 2000) LEN(1) *(FLIP() ?(I = I + 1)) FAIL\n OUTPUT = I"),
        "2000\n"
    );
    // The callers are invalidated on the first turn, and must still have their code and constants after the last.
    for call in ["LOOP()", "EVAL(*('' LOOP()))", "('a' ? *LOOP())"] {
        let text = format!(
            " DEFINE('LOOP()'); FLIP(); OUTPUT = '<' {call} I '>' :(END)
LOOP FLIP(); LT(I = I + 1, 2000) :S(LOOP)F(RETURN)"
        );
        assert_eq!(fast(&text), "<2000>\n", "{call}");
    }
}

/// `SUM(N)` is 1 + … + N, and does `switch` at each level.
fn recursion(switch: &str, main: &str) -> String {
    fast(&format!(
        " DEFINE('SUM(N)') :(GO)\nSUM {switch}\n SUM = GT(N, 0) SUM(N - 1) + N :(RETURN)\nGO\n{main}"
    ))
}

#[test]
fn code_that_a_recursion_keeps_is_counted_and_then_freed() {
    assert_eq!(recursion("FLIP()", " OUTPUT = SUM(5000)"), FULL);
    assert_eq!(recursion("FLIP()", &repeated("Y = SUM(20)", 100)), "210\n");
}

/// All levels wait in the same invalid code. As each returns, it finishes that statement in new code, which the garbage of the
/// next statement causes to be freed.
#[test]
fn the_rest_of_a_statement_is_compiled_again_after_it_has_been_freed() {
    let text = " DEFINE('TWICE(N)'); OUTPUT = TWICE(50) :(END)
TWICE EQ(N, 0) FLIP() :S(RETURN)
 TWICE = TWICE(N - 1) + 2
 DUPL('x', 40000)
 :(RETURN)";
    assert_eq!(fast(text), "100\n");
}

#[test]
fn a_recursion_that_switches_a_keyword_keeps_no_code_for_each_level() {
    for switch in ["&MAXLNGTH = 2000; &MAXLNGTH = OLD", "&FTRACE = 1; &FTRACE = 0"] {
        assert_eq!(recursion(switch, &repeated("Y = SUM(1000)", 10)), "500500\n");
    }
}

#[test]
fn traces_associations_and_breakpoints_are_counted() {
    for function in ["TRACE", "OUTPUT"] {
        let turn = format!("A = ARRAY(9); J = 0\nMORE {function}(.A<J = J + 1>) :S(MORE)");
        assert_eq!(fast(&repeated(&turn, 100_000)), FULL);
    }
    let breakpoints = repeated("CODE(' X'); BREAKPOINT(I, 1)", 20_000);
    assert_eq!(run(&breakpoints, &Options::new().exact(true), Engine::Fast), FULL);
}
