//! Each limit of SNOBOL4 from both sides, and large jobs below the limits.

use smal::internals::snobol4::read;
use smal::snobol4::{Options, Program, Run};
use smal::{Engine, Limits, Source};

use crate::common::snobol4::{program, run};
use crate::common::{ENGINES, Scratch, smal};

/// The name of the error that ends these statements.
fn error(statements: &str, engine: Engine, limits: Limits) -> Option<String> {
    run(&format!("{statements}\nEND"), engine, limits).1.error().map(|error| error.name().to_owned())
}

#[test]
fn a_program_has_64_mib_with_what_it_includes() {
    let scratch = Scratch::new();
    let padded = |text: &str, size: usize| format!("*{}\n{text}", "x".repeat(size - text.len() - 2));
    for (extra, expected) in [(0, None), (1, Some("too big"))] {
        scratch.file("part.inc", padded("", (32 << 20) + extra));
        for text in [padded("END", (64 << 20) + extra), padded("-INCLUDE 'part.inc'\nEND", 32 << 20)] {
            let read = Program::read(scratch.file("main.sno", text), &Options::new());
            assert_eq!(read.as_ref().err().map(smal::Error::name), expected);
        }
    }
}

#[test]
fn files_include_one_another_a_hundred_deep_and_no_deeper() {
    let scratch = Scratch::new();
    scratch.file("1", " OUTPUT = 1\n");
    for level in 2..=101 {
        scratch.file(&level.to_string(), format!("-INCLUDE '{}'\n", level - 1));
    }
    let run = |levels| smal(&["run", &scratch.file("main.sno", format!("-INCLUDE '{levels}'\nEND"))], "");
    assert_eq!((run(100).status, &*run(100).stdout), (Some(0), "1\n"));
    assert_eq!((run(101).status, run(101).error()), (Some(3), Some("depth")));
}

#[test]
fn calls_nest_a_million_deep_and_no_deeper() {
    let text = |depth| format!(" DEFINE('F(N)') :(M)\nF F = GT(N, 1) F(N - 1) :(RETURN)\nM F({depth})\nEND");
    let error = |depth| {
        run(&text(depth), Engine::Fast, Limits::default()).1.error().map(|error| error.name().to_owned())
    };
    assert_eq!([error(1_000_000), error(1_000_001)], [None, Some("depth".into())]);
}

#[test]
fn every_endless_recursion_is_a_depth_error() {
    let recursions = [
        "DEFINE('F()'); F() :(END)\nF F()",
        "&FULLSCAN = 1; P = *P 'b' | 'a'; 'ab' P",
        "P = *P; 'ab' P",
        "N = *N; 'ab' LEN(N)",
        "E = 'EVAL(E)'; EVAL(E)",
        "E = *EVAL(E); EVAL(E)",
        "P = *('ab' ? P); 'ab' P",
    ];
    for (text, engine) in recursions.iter().flat_map(|text| ENGINES.map(|engine| (text, engine))) {
        // The native stack is bounded by the limit on memory, which keeps the definition's share of this test small.
        let memory = if engine == Engine::Fast { 128 << 20 } else { 16 << 20 };
        let (_, outcome) = run(&format!(" {text}\nEND"), engine, Limits::default().max_memory(memory));
        assert_eq!(outcome.error().map(|error| error.name()), Some("depth"), "{text} on {engine:?}");
    }
}

#[test]
fn expressions_nest_a_thousand_deep_and_no_deeper() {
    let shapes: [fn(usize) -> String; 4] = [
        |depth| format!("{}1{}", "SIZE(".repeat(depth), ")".repeat(depth)),
        |depth| format!("{}Y", "+".repeat(depth)),
        |depth| format!("Y{}", " + Y".repeat(depth)),
        |depth| format!("{}1", "Y = ".repeat(depth)),
    ];
    for (shape, engine) in shapes.iter().flat_map(|shape| ENGINES.map(|engine| (shape, engine))) {
        // The assignment to X is the thousandth level.
        let read = |depth| read(format!(" X = {}\nEND", shape(depth)).as_bytes(), engine);
        assert!(read(999).unwrap().run(Run::new().engine(engine)).string("X").is_some());
        for depth in [1000, 100_000] {
            assert!(read(depth).unwrap_err().first().is_limit());
        }
    }
}

#[test]
fn long_lists_of_operands_are_not_nesting() {
    let words =
        |separator| (0..5000).map(|number| format!("'<{number}>'")).collect::<Vec<_>>().join(separator);
    let text = format!(
        " P = {}\n S = X {}\n S P . A P . B RPOS(0)\n '<7>' ({}) . C\n OUTPUT = A B C\nEND",
        words(" | "),
        words(" X "),
        words(" | ")
    );
    let (output, _) = run(&text, Engine::Fast, Limits::default());
    assert_eq!(output, "<4998><4999><7>\n");
}

#[test]
fn memory_and_steps_have_limits() {
    for engine in ENGINES {
        let error = |text, limits| error(text, engine, limits);
        let small = Limits::default().max_memory(1 << 20);
        assert_eq!(error(" S = DUPL('x', 900000)", small), None);
        let hungry = [
            " S = DUPL('x', 1100000)",
            "L S = S S 'x' :(L)",
            " A = ARRAY('99999999999,99999999999')",
            " T = TABLE()\nL T<I = I + 1> = 1 :(L)",
            "L $(I = I + 1) = 1 :(L)",
        ];
        for text in hungry {
            assert_eq!(error(text, small).as_deref(), Some("too long string"), "{text}");
        }
        let three = Limits::default().max_steps(3);
        assert_eq!(error(" A; B; C", three), None);
        assert_eq!(error(" A; B; C; D", three).as_deref(), Some("steps"));
        assert_eq!(error(" 'a' SUCCEED FAIL", three).as_deref(), Some("steps"));
    }
}

#[test]
fn deferred_patterns_nest_a_million_deep_and_no_deeper() {
    // The innermost `*P` stands for the last `b`.
    let nested = |depth: usize| {
        let text = format!(
            " &ANCHOR = 1; P = 'b' | 'a' *P 'c'; (DUPL('a', {depth}) 'b' DUPL('c', {depth})) P :F(NO)"
        );
        error(&text, Engine::Fast, Limits::default())
    };
    assert_eq!([1_000_000, 1_000_001].map(nested), [None, Some("depth".into())]);
}

#[test]
fn the_native_stack_grows_with_the_limit_on_memory() {
    let text = " E = *(LT(N, 50000) ?(N = N + 1) EVAL(E), 'done'); EVAL(E)";
    for engine in ENGINES {
        let within = |memory| error(text, engine, Limits::default().max_memory(memory));
        assert_eq!([1 << 30, 8 << 20].map(within), [None, Some("depth".into())]);
    }
}

#[test]
fn the_definition_tries_so_many_patterns() {
    let scratch = Scratch::new();
    // With no byte in the subject, it tries the choice and each of its two sides once.
    let file = scratch.file("p.sno", " '' (FAIL | FAIL)\nEND");
    let within = |tries| smal(&["run", &file, "--engine=reference", "--max-tuples", tries], "");
    assert_eq!(
        (within("3").status, within("2").status, within("2").error()),
        (Some(0), Some(3), Some("tuples"))
    );
    assert!(within("2").stderr.contains("--engine fast"));
}

#[test]
fn names_definitions_channels_and_trees_count_as_memory() {
    let keepers = [
        "$(DUPL('x', 20000) I) = 1",
        "DEFINE('F' I '(A' DUPL(',A', 5000) ')')",
        "DATA('R' I '(A' DUPL(',A', 5000) ')')",
        "ENDFILE(DUPL('x', 20000) I)",
        "T<I> = EVAL('*(' I DUPL(' A', 500) ')')",
        "T<I> = CODE(' X = ' I DUPL(' A', 500))",
    ];
    for (keeper, engine) in keepers.iter().flat_map(|text| ENGINES.map(|engine| (text, engine))) {
        // Each turn keeps at least 16,000 bytes.
        let turns = |turns| {
            let text = format!(" T = TABLE()\nL {keeper}; I = LT(I, {turns}) I + 1 :S(L)");
            error(&text, engine, Limits::default().max_memory(1 << 20))
        };
        assert_eq!([10, 100].map(turns), [None, Some("too long string".into())], "{keeper}");
    }
}

#[test]
fn a_programs_own_limits() {
    for engine in ENGINES {
        let error = |text| error(text, engine, Limits::default());
        assert_eq!(error(" &MAXLNGTH = 9; DUPL('x', 9)"), None);
        assert_eq!(error(" &MAXLNGTH = 9; DUPL('x', 10)").as_deref(), Some("string overflow"));
        assert_eq!(error(" &STLIMIT = 2; A; B"), None);
        assert_eq!(error(" &STLIMIT = 2; A; B; C").as_deref(), Some("statement limit"));
    }
}

#[test]
fn a_string_of_4_gib_is_too_long() {
    let ample = Limits::default().max_memory(usize::MAX / 2);
    assert_eq!(error(" DUPL('x', 4294967296)", Engine::Fast, ample).as_deref(), Some("string overflow"));
}

#[test]
#[ignore = "it fills 4 GiB of memory"]
fn a_string_of_one_byte_less_is_not() {
    let text = " S = DUPL('x', 4294967295); S RPOS(1) @OUTPUT; S =\nEND";
    assert_eq!(run(text, Engine::Fast, Limits::default().max_memory(usize::MAX / 2)).0, "4294967294\n");
}

#[test]
fn a_record_has_65535_fields() {
    let fields = |count: usize| {
        error(
            &format!(" DATA('R(' DUPL('A,', {}) 'Z)'); Z(R()) = 1", count - 1),
            Engine::Fast,
            Limits::default(),
        )
    };
    assert_eq!([65_535, 65_536].map(fields), [None, Some("prototype".into())]);
}

#[test]
fn one_check_reports_fifty_errors_and_fifty_warnings() {
    let source = |line: &str, count| Source::new("p.sno", line.repeat(count) + "END");
    let errors =
        |count| Program::parse(&source(" X = (\n", count), &Options::new()).unwrap_err().diagnostics().len();
    let warnings = |count| program(source(" :(NOWHERE)\n", count).text()).warnings().len();
    assert_eq!(([49, 50, 51].map(errors), [49, 50, 51].map(warnings)), ([49, 50, 50], [49, 50, 50]));
}

/// Each of these makes all compiled code stale. That must not cost the length of the program.
#[test]
fn a_long_program_may_keep_changing_what_its_code_relies_on() {
    let changes = [
        " V# = 1; TRACE(.V#)\n",
        " OPSYN('G' #, 'SIZE'); G#(1); OPSYN('G' #, 'TRIM')\n",
        " :(L#)\nL# CODE('L# X = 1')\n",
    ];
    for change in changes {
        let text: String = (0..50_000).map(|number| change.replace('#', &number.to_string())).collect();
        assert_eq!(run(&(text + " OUTPUT = 'done'\nEND"), Engine::Fast, Limits::default()).0, "done\n");
    }
}

#[test]
fn a_pattern_may_have_a_hundred_thousand_parts() {
    let text = format!(" A = 'a'; DUPL(A, 100000) {} . OUTPUT\nEND", "(A | B) ".repeat(100_000));
    assert_eq!(run(&text, Engine::Fast, Limits::default()).0, "a\n");
}

#[test]
fn a_program_may_have_a_hundred_thousand_statements_and_a_line_a_hundred_megabytes() {
    let scratch = Scratch::new();
    let prints = |text: &str, input: &str| smal(&["run", &scratch.file("p.sno", text)], input).stdout;
    let statements: String =
        (0..100_000).map(|number| format!("L{number} N = N + 1 :(L{})\n", number + 1)).collect();
    assert_eq!(prints(&(statements + "L100000 OUTPUT = N\nEND\n"), ""), "100000\n");
    let text = " INPUT BREAK('!') . HEAD '!' REM . TAIL\n OUTPUT = SIZE(HEAD) TAIL\nEND\n";
    assert_eq!(prints(text, &("x".repeat(100_000_000) + "! bytes\n")), "100000000 bytes\n");
}

/// The first array dies, so that the collector moves the elements of the second.
#[test]
fn many_elements_are_traced_and_associated() {
    let text = " A = ARRAY(9); A = ARRAY(N = 20000); DEFINE('SEEN()'); &TRACE = 2 * N
L I = LT(I, N) I + 1 :F(GO)
 TRACE(.A<I>, 'VALUE', '', 'SEEN'); OUTPUT(.A<I>) :(L)
SEEN COUNT = COUNT + 1 :(RETURN)
GO STOPTR(.A<1>, 'VALUE'); DETACH(.A<2>)
M A<I> = SIZE(DUPL('x', 1000 + REMDR(I, 10))); I = GT(I, 1) I - 1 :S(M)
 OUTPUT = COUNT
END";
    let written = (1..=20_000).rev().filter(|&index| index != 2).map(|index| 1000 + index % 10);
    let expected: String = written.chain([19_999]).map(|number| format!("{number}\n")).collect();
    for engine in ENGINES {
        assert!(run(text, engine, Limits::default().max_memory(16 << 20)).0 == expected, "{engine:?}");
    }
}
