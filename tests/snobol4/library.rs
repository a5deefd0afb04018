//! SNOBOL4 through the library: both engines, the collector, and what an embedding program sees.

use smal::internals::snobol4::{exemptions_page, read, reference_page, tree};
use smal::snobol4::{Options, Program, Run, Scalar};
use smal::{Engine, Limits, Source};

use crate::common::snobol4::{program, run};
use crate::common::{self, ENGINES};

/// The memory is so small that the collector runs many times.
fn prints_in(memory: usize, text: &str, expected: &str) {
    for engine in ENGINES {
        let (output, outcome) = run(text, engine, Limits::default().max_memory(memory));
        assert_eq!(
            (output.as_str(), outcome.error().map(ToString::to_string)),
            (expected, None),
            "{engine:?}"
        );
    }
}

fn prints(text: &str, expected: &str) {
    prints_in(200 << 10, text, expected);
}

#[test]
fn the_reference_page_is_current() {
    is_current("reference.md", &reference_page());
}

#[test]
fn the_exemptions_page_is_current() {
    is_current("exemptions.md", &exemptions_page());
}

fn is_current(name: &str, page: &str) {
    let path = common::root().join("spec/src/snobol4").join(name);
    if std::env::var_os("SMAL_WRITE").is_some() {
        std::fs::write(&path, page).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == page, "renew it with SMAL_WRITE=1");
}

#[test]
fn the_grammar_and_the_direct_reader_agree() {
    const PIECES: [&str; 40] = [
        " ", " ", " ", " ", " ", "A", "b1", "F(", "(", ")", ")", "<", ">", "[", "]", ",", "'x'", "''", "\"",
        "1", "2.5", "1e", " = ", " =", " + ", " * ", " ** ", " | ", " . ", " ? ", " _ ", "-", "*", "$", " :",
        "S(", "(L)", ";", "\n+", "é",
    ];
    let (mut dice, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    let mut next = |bound: usize| dice.usize(..bound);
    let cases = common::cases(12_000);
    for _ in 0..cases {
        let statement: String = (0..=next(7)).map(|_| PIECES[next(PIECES.len())]).collect();
        let text = format!(" {}{statement}\nEND\n", ["", "X ", "X = Y"][next(3)]);
        let [fast, defined] = ENGINES.map(|engine| {
            read(text.as_bytes(), engine)
                .map(|program| tree(&program))
                .map_err(|error| error.first().message().to_owned())
        });
        assert_eq!(fast, defined, "{text}");
        accepted += u64::from(fast.is_ok());
    }
    assert!(accepted > cases / 20, "only {accepted} statements were well formed");
}

#[test]
fn cycles_are_reclaimed() {
    let text = "
        DATA('NODE(NEXT)')
L       N = NODE(); NEXT(N) = N
        T = TABLE(); T<T> = T
        A = ARRAY(2); A<1> = .A<2>; A<2> = A
        P = 'a' | *P
        I = LT(I, 20000) I + 1                  :S(L)
        OUTPUT = I
END";
    prints(text, "20000\n");
}

#[test]
fn what_eval_and_code_compile_is_reclaimed() {
    let text = "
L       I = LT(I, 3000) I + 1                   :F(DONE)
        E = EVAL('*(' I ' + SIZE(\"text\"))')
        S = S + EVAL(E) + EVAL('(EQ(1, 2), ' I ')')
        C = CODE('M S = S - ' I '; \"ab\" LEN(1) . X :(L)')    :(M)
DONE    OUTPUT = S
END";
    prints(text, &format!("{}\n", 3000 * 3001 / 2 + 4 * 3000));
}

#[test]
fn everything_survives_being_moved() {
    let text = "
        DATA('PAIR(HEAD,TAIL)'); DEFINE('CHURN()I,JUNK')        :(MAIN)
CHURN   JUNK = ARRAY(20, DUPL('junk', 50)); JUNK = TABLE()
        I = LT(I, 2000) I + 1                   :S(CHURN)F(RETURN)
MAIN    CHURN(); T = TABLE()
FILL    KEY = PAIR('k' K); KEYS = PAIR(KEY, KEYS); T<KEY> = 'v' K
        K = LT(K, 9) K + 1                      :S(FILL)
        A = ARRAY('-1:1,2'); NAME = .A<0,2>; FIELD = .HEAD(PAIR('lone' K)); ENTRY = .T<'e' K>
        WHOLE = 'prefix-' K '-suffix'; WHOLE '-' BREAK('-') . PART
        P = SPAN('ab' K) . A<1,1> *CHURN() ('-' K | 'z') $ SEEN *CHURN() REM . LAST
        CHURN(); $NAME = 'named'; $ENTRY = 'entered'
        &FULLSCAN = 1; ('ab' K '-' K 'end') P
        OUTPUT = ('x' K) CHURN() ('y' K) EVAL('(\"z\" K) CHURN() K')
        OUTPUT = T<HEAD(TAIL(KEYS))> ' ' A<0,2> ' ' $FIELD ' ' T<'e9'> ' ' PART
        OUTPUT = A<1,1> ' ' SEEN ' ' LAST
END";
    prints(text, "x9y9z99\nv8 named lone9 entered 9\nab9 -9 end\n");
}

#[test]
fn a_string_that_grows_in_place_leaves_its_copies_alone() {
    let text = "
L       I = LT(I, 3000) I + 1                   :F(DONE)
        OLD = S; S = S 'a'; OTHER = OLD 'b'
        T = 'c' T; BEFORE = T; T = 'd' T; ANOTHER = 'e' BEFORE
        U = '(' U ')'
        S 'b'                                   :S(END)
        T 'e'                                   :S(END)F(L)
DONE    OUTPUT = IDENT(S, DUPL('a', 3000)) IDENT(OTHER, DUPL('a', 2999) 'b') IDENT(T, DUPL('dc', 3000))
+           IDENT(ANOTHER, 'ec' DUPL('dc', 2999)) IDENT(U, DUPL('(', 3000) DUPL(')', 3000)) 'all right'
END";
    prints(text, "all right\n");
}

#[test]
fn a_list_of_a_million_cells_is_built_and_dropped() {
    let text = "
        DATA('CELL(NEXT)')
L       LIST = LT(I, 1000000) CELL(LIST)        :F(DROP)
        I = I + 1                               :(L)
DROP    LIST = ; I = 0
M       JUNK = LT(I, 200) DUPL('x', 1000000)    :F(END)
        I = I + 1                               :(M)
END";
    let (_, outcome) = run(text, Engine::Fast, Limits::default().max_memory(40 << 20));
    assert_eq!((outcome.string("I"), outcome.error().map(ToString::to_string)), (Some("200"), None));
}

#[test]
fn code_that_has_run_sees_each_change_of_meaning() {
    let text = "
        DEFINE('STEP(N)'); DEFINE('SHOW(A,B)'); DEFINE('LATE()'); DATA('BOX(IN)')       :(MAIN)
SHOW    SHOW = '<' A B '>'                      :(RETURN)
LATE    OUTPUT('W' 'ATCHED', 6); LATE = 'late'  :(RETURN)
STEP    X = SIZE(N) + 1; Y = IN(BOX(N))         :(THERE)
THERE   OUTPUT = X ' ' Y                        :(RETURN)
MAIN    STEP('a'); STEP('b'); STEP('c')
        OPSYN('SI' 'ZE', 'ORD'); STEP('a')
        OPSYN(CHAR(43), 'SHOW', 2); STEP('a')
        DEFINE('I' 'N(A)', 'ELSE'); STEP('a')
        OUTPUT('' 'Y', 6); STEP('a'); DETACH('Y')
        CODE('THERE OUTPUT = \"new\" :(RETURN)'); STEP('a')
        WATCHED = LATE() '!'                    :(END)
ELSE    IN = 'else'                             :(RETURN)
END";
    prints(text, "2 a\n2 b\n2 c\n98 a\n<971> a\n<971> else\nelse\n<971> else\nnew\nlate!\n");
}

#[test]
fn one_match_sees_each_kind_of_operand() {
    let text = "
        DEFINE('TRY(P,N)X,AT')                  :(MAIN)
TRY     '12ab12' TAB(N) P . X @AT               :F(NO)
        OUTPUT = X ' ' AT                       :(RETURN)
NO      OUTPUT = 'no'                           :(RETURN)
MAIN    TRY('12', 0); TRY('ab', 2); TRY(12, 4); TRY(SPAN('ab'), 2); TRY('b' | 'a', 2)
        TRY(ARB 'b', 1); TRY(*N, 1); TRY(LEN(9), 0); TRY(, 6); TRY('2', 5)
END";
    prints(text, "12 2\nab 4\n12 6\nab 4\na 3\n2ab 4\nno\nno\n 6\n2 6\n");
}

#[test]
fn elements_and_fields_can_be_associated() {
    let text = " DATA('BOX(IN)'); B = BOX(); A = ARRAY(1); INPUT(.IN(B), 5); OUTPUT(.A<1>, 6)\nL A<1> = IN(B) :S(L)\nEND";
    for engine in ENGINES {
        let mut output = Vec::new();
        let outcome = program(text).run(Run::new().engine(engine).input(&b"a\nb\n"[..]).output(&mut output));
        assert_eq!((&output[..], outcome.error().is_none()), (&b"a\nb\n"[..], true));
    }
}

#[test]
fn an_added_function_gives_fails_or_errs() {
    let text = " LOAD('twice(STRING)'); A = TWICE('ab') TWICE(4) TWICE(0.25); B = ~TWICE() 'failed'; TWICE(1, 2)\nEND";
    for engine in ENGINES {
        let mut calls = 0;
        let outcome =
            program(text).run(Run::new().engine(engine).set("given", "x").function("Twice", |arguments| {
                calls += 1;
                match arguments {
                    [] => Ok(None),
                    [Scalar::String(text)] => Ok(Some(Scalar::String(text.repeat(2)))),
                    [Scalar::Integer(integer)] => Ok(Some(Scalar::Integer(2 * integer))),
                    [Scalar::Real(real)] => Ok(Some(Scalar::Real(2.0 * real))),
                    _ => Err("too many".into()),
                }
            }));
        assert_eq!(
            ["A", "B", "GIVEN"].map(|name| outcome.string(name)),
            [Some("abab80.5"), Some("failed"), Some("x")]
        );
        let error = outcome.error().unwrap();
        assert_eq!((error.name(), error.message().ends_with("too many"), calls), ("argument", true, 5));
    }
}

#[test]
fn a_near_miss_gets_a_hint() {
    let misses = [
        ("OUTPUT = 1", "first column"),
        ("DEFINE('F(X)') = 1", "first column"),
        (" X = A+B", "blank on each side"),
        (" X=1", "blank on each side"),
        (" X = - 1", "no blank after it"),
        (" X = 'a''b'", "put a blank between"),
        (" X = SIZE(TRIM(Y) :(END)", "opened here"),
        (" X = A<1)", "opened here"),
        (" X = “a”", "plain quotes"),
        (" X = 'a", "never closed"),
        (" X > 1 :S(END)", "LT, LE, GT"),
        (" X :S END", ":S(L)F(M)"),
        ("LOOP X :(LOPO)", "did you mean `LOOP`"),
        (" X = REPLCE(X)", "did you mean `REPLACE`"),
        (" &ANCHRO = 1", "did you mean `ANCHOR`"),
    ];
    for (statement, hint) in misses {
        let source = Source::new("miss.sno", format!("{statement}\nEND"));
        let shown = match Program::parse(&source, &Options::new()) {
            Ok(program) => program.run(Run::new()).error().unwrap().to_string(),
            Err(error) => error.to_string(),
        };
        assert!(shown.contains(hint), "{shown}");
    }
}

#[test]
fn warnings_allow_for_what_a_program_defines() {
    let names = |text: &str| {
        program(text).warnings().iter().map(|warning| warning.name().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names(" F(G()) :(L)\nEND"), ["undefined function", "undefined function", "-label"]);
    let defined = " DEFINE('F()'); DATA('G(H)'); OPSYN(.J, .F); CODE('L K()'); DEFINE('K' '()')\n F(G(H(J(K())))) :S(L)F(RETURN)\nEND";
    assert_eq!(names(defined), [""; 0]);
}
