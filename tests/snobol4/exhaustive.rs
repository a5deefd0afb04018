//! Every built-in, operator and keyword with every type of argument, in each dialect: the engine against the definition.
//!
//! Each operation gets a small program that loops over lists of arguments, and prints each result or error. An error
//! that cannot be caught ends the run, and the program is then run again on the remaining lists.
//!
//! `SMAL_PROGRAMS=FOLDER` also writes each run there as a complete program, so that two builds of smal can be compared.
//! Give those programs `--sandbox --max-memory 200000` and the flags of their dialect.
#![cfg(feature = "cli")]

use std::collections::HashSet;
use std::path::Path;
use std::{env, fs};

use smal::internals::conform::Job;
use smal::internals::fuzz::snobol4::{Operation, keyword_names};
use smal::snobol4::{Options, Program, Run};
use smal::{Engine, Limits, Source};

use crate::common::ENGINES;

#[rustfmt::skip]
const VALUES: [&str; 46] = [
    // One value of each type. The null string counts as a type, since it stands for an omitted argument.
    "''", "'abc'", "2", "2.5", "PAT", "ARR", "TBL", ".ARR<1>", "*VAR", "COD", "REC",
    // Values at the edges of conversions and range checks, and strings that name something in the program.
    "0", "1", "-1", "5", "9223372036854775807", "(-9223372036854775807 - 1)", "0.0", "-1.5", "2.0", "1E300",
    "'3'", "' 2 '", "'2.5'", "'99999999999999999999'", "'FUN'", "'VAR'", "'INTEGER'", "'NEW(X)'", "GRID", ".&ANCHOR",
    // More of them, for operations with one argument.
    "255", "256", "4294967296", "-0.0", "1E-300", "9223372036854775807.0", "'-2'", "'+.5'", "'1e1'", "' '", "'2,2'",
    "'fun'", "CHAR(200)", "ARB", "*LT(2, 1)",
];

/// How many of [`VALUES`] are in the first group, and in the first two. [`covering`] needs both to be prime.
const TYPES: usize = 11;
const TYPES_AND_EDGES: usize = 31;

/// The engine compiles an operation differently if its second argument is a literal.
const LITERALS: [&str; 4] = ["''", "'abc'", "2", "2.5"];

/// Operations that have only a syntax, and so are not in the catalog, each with its number of arguments.
const SYNTAX: [(usize, &str); 12] = [
    (2, "R = A B"),
    (3, "R = A B C"),
    (2, "R = A<B>"),
    (3, "R = A<B, C>"),
    (3, "A<B> = C :F(FAILED); R = A<B>"),
    (2, "$A = B :F(FAILED); R = $A"),
    (2, "R = A ? B"),
    (3, "A B = C :F(FAILED); R = A"),
    (1, "R = HEAD(A)"),
    (2, "HEAD(A) = B :F(FAILED); R = HEAD(A)"),
    (1, ":($A)"),
    (1, ":<A>"),
];

/// `-NOOPT` keeps SPITBOL from evaluating a call without variables at compile time, where an error cannot be caught.
const PROLOGUE: &str = "-NOOPT
        DEFINE('FUN(X,Y)Z'); DATA('PAIR(HEAD,TAIL)'); VAR = 'b'; REC = PAIR('h', 1)
        ARR = ARRAY(3, 'b'); ARR<2> = 1; GRID = ARRAY('0:2,2', 'g'); GRID<1,2> = 'a'
        TBL = TABLE(); TBL<'abc'> = 1; TBL<2> = 'two'; PAT = 'b' | LEN(2)
        COD = CODE(' OUTPUT = 1 :(TRY)'); VALUES = TABLE(); AT = 0; &ERRLIMIT = 10000
";

/// Prints the result `R` according to its type, or else the last error and how many errors there have been.
const EPILOGUE: &str = "
        OUTPUT = DATATYPE(R) :($('SHOW.' DATATYPE(R)))
FAILED  OUTPUT = 'failed ' &ERRLIMIT ' ' &ERRTYPE ' ' &ERRTEXT :(TRY)
SHOW.PATTERN    'abc 2.5' R . OUTPUT :S(TRY)F(FAILED)
SHOW.EXPRESSION OUTPUT = EVAL(R) :S(TRY)F(FAILED)
SHOW.NAME       OUTPUT = $R :S(TRY)F(FAILED)
SHOW.TABLE      OUTPUT = R<'abc'>; OUTPUT = R<'none'> :(TRY)
SHOW.PAIR       OUTPUT = HEAD(R) :(TRY)
SHOW.ARRAY      (OUTPUT = PROTOTYPE(R)) BREAK(',') :S(SHOW.ROWS)
        OUTPUT = R<1>; OUTPUT = R<2> :(TRY)
SHOW.ROWS       OUTPUT = R<1,1>; OUTPUT = R<2,2> :(TRY)
SHOW.CODE       :(TRY)
SHOW.STRING     OUTPUT = R :(TRY)
SHOW.INTEGER    OUTPUT = R :(TRY)
SHOW.REAL       OUTPUT = R :(TRY)
FUN     FUN = X :(RETURN)
END
";

const ARGUMENTS: [&str; 5] = ["A", "B", "C", "D", "E"];
/// Begins each list of arguments. The program prints a list before it tries it.
const MARK: &str = "#:";
/// The limit on memory. It is low so that a huge argument exhausts it quickly.
const MEMORY: usize = 200_000;

/// In a list of arguments, each of [`VALUES`] is written as the letter at its index.
const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

fn letter(index: usize) -> char {
    LETTERS.as_bytes()[index].into()
}

fn value(letter: char) -> &'static str {
    VALUES[LETTERS.find(letter).unwrap()]
}

/// Lists of `length` of the first `count` values, such that any `strength` positions hold every combination of them.
///
/// This is an orthogonal array: each list is a polynomial modulo `count`, evaluated at its positions.
fn covering(count: usize, length: usize, strength: usize) -> Vec<String> {
    let strength = strength.min(length) as u32;
    let list = |number: usize| {
        let coefficients = (0..strength).map(|place| number / count.pow(place) % count);
        let at = |position| coefficients.clone().fold(0, |sum, coefficient| sum * position + coefficient);
        (0..length).map(|position| letter(at(position) % count)).collect()
    };
    (0..count.pow(strength)).map(list).collect()
}

#[test]
fn any_three_positions_hold_every_combination_of_types_and_any_two_of_edges() {
    for (count, strength) in [(TYPES, 3), (TYPES_AND_EDGES, 2)] {
        let lists = covering(count, 4, strength);
        for positions in (0..16u8).filter(|bits| bits.count_ones() as usize == strength) {
            let chosen = |list: &String| -> String {
                list.char_indices().filter(|(at, _)| positions >> at & 1 == 1).map(|(_, it)| it).collect()
            };
            let combinations: HashSet<_> = lists.iter().map(chosen).collect();
            assert_eq!(combinations.len(), count.pow(strength as u32), "{positions:04b}");
        }
    }
}

/// One statement, and the lists of arguments to run it with.
struct Trial {
    statement: String,
    lists: Vec<String>,
}

impl Trial {
    fn thorough(statement: String, arity: usize) -> Self {
        let lists = match arity {
            0 | 1 => covering(VALUES.len(), arity, 1),
            2 => covering(TYPES_AND_EDGES, arity, 2),
            _ => [covering(TYPES, arity, 3), covering(TYPES_AND_EDGES, arity, 2)].concat(),
        };
        Self { statement, lists }
    }

    fn of_builtin(operation: &Operation) -> Vec<Self> {
        let arity = operation.arity();
        let call = |count: usize, literal: Option<&str>| {
            let arguments = ARGUMENTS[..count].iter().copied().chain(literal).map(str::to_owned);
            format!("R = {}", operation.call(&Vec::from_iter(arguments)))
        };
        let mut trials = vec![Self::thorough(call(arity, None), arity)];
        if !operation.is_operator() {
            // Too few arguments, and one too many. The peers' functions do not all take as many as ours.
            for count in (0..arity).chain([arity + 1]) {
                let lists = if count > arity { vec!["c".repeat(count)] } else { covering(TYPES, count, 2) };
                trials.push(Self { statement: call(count, None), lists });
            }
        }
        if arity == 2 && !operation.takes_a_variable() {
            let lists = covering(TYPES_AND_EDGES, 1, 1);
            trials.extend(LITERALS.map(|it| Self { statement: call(1, Some(it)), lists: lists.clone() }));
        }
        trials
    }

    fn all() -> Vec<Self> {
        let builtins = Operation::all().flat_map(|operation| Self::of_builtin(&operation));
        let keywords = keyword_names().map(|name| {
            Self::thorough(format!("OLD = &{name}; &{name} = A :F(FAILED); R = &{name}; &{name} = OLD"), 1)
        });
        let syntax = SYNTAX.map(|(arity, statement)| Self::thorough(statement.into(), arity));
        builtins.chain(keywords).chain(syntax).collect()
    }

    /// The program, which takes its lists from the variable `LISTS`.
    fn program(&self) -> String {
        let mut text = PROLOGUE.to_owned();
        let used = self.lists.concat();
        for letter in LETTERS.chars().filter(|&letter| used.contains(letter)) {
            text += &format!(" VALUES<'{letter}'> = {}\n", value(letter));
        }
        let names = &ARGUMENTS[..self.lists[0].len()];
        let letters: String = names.iter().map(|name| format!(" LEN(1) . {name}")).collect();
        text += &format!(" NEXT = FENCE TAB(*AT) ('{MARK}'{letters}) . OUTPUT @AT\n");
        // `CLEAR` empties all variables, and a null pattern would match for ever.
        text += "TRY (DIFFER(LISTS) LISTS) NEXT :F(END)\n";
        text.extend(names.iter().map(|name| format!(" {name} = VALUES<{name}>\n")));
        let goto = if self.statement.starts_with(':') { "" } else { " :F(FAILED)" };
        format!("{text} {}{goto}{EPILOGUE}", self.statement)
    }
}

/// All that a run shows.
#[derive(Debug, PartialEq)]
struct Observed {
    /// The output for each list that was tried, beginning with the list itself.
    results: Vec<String>,
    terminal: String,
    /// The name and the message of the error that ended the run.
    error: Option<(String, String)>,
    code: u8,
    steps: u64,
}

fn marked(lists: &[String]) -> String {
    lists.iter().flat_map(|list| [MARK, list]).collect()
}

fn run(program: &Program, engine: Engine, lists: &str) -> Observed {
    let (mut output, mut terminal) = (Vec::new(), Vec::new());
    let run = Run::new().engine(engine).limits(Limits::default().max_memory(MEMORY).max_steps(100_000));
    let outcome = program.run(run.set("LISTS", lists).output(&mut output).terminal(&mut terminal));
    // Latin-1 keeps all bytes apart.
    let text = |bytes: Vec<u8>| encoding_rs::mem::decode_latin1(&bytes).into_owned();
    let mut results = vec![String::new()];
    for line in text(output).split_inclusive('\n') {
        // A line of a dump may begin with a mark too, but then it has more of `LISTS` or a quote.
        if line.strip_prefix(MARK).is_some_and(|list| list.trim_end().chars().all(char::is_alphabetic)) {
            results.push(String::new());
        }
        *results.last_mut().unwrap() += line;
    }
    assert_eq!(results.remove(0), "", "nothing is printed before the first list");
    Observed {
        results,
        terminal: text(Job::comparable_stderr(&terminal)),
        error: outcome.error().map(|error| (error.name().into(), error.message().into())),
        code: outcome.code(),
        steps: outcome.steps(),
    }
}

/// A new run costs as much as dozens of lists, and some operations end the run for nearly every list. So once the list
/// `tried` has met one of these errors, we skip the lists that can only meet it again.
fn repeats(error: &str, tried: &str, list: &str) -> bool {
    let type_of = |letter| match value(letter) {
        text if text.parse::<i64>().is_ok() => "integer",
        text if text.parse::<f64>().is_ok() => "real",
        text if text.starts_with('\'') && text != "''" => "string",
        text => text,
    };
    match error {
        // Any name of a file, a command or native code is refused.
        "sandbox" | "unsupported" => tried.chars().map(type_of).eq(list.chars().map(type_of)),
        // The number of arguments is fixed, and only the array decides how many subscripts are right.
        "argument count" => tried.chars().next() == list.chars().next(),
        _ => false,
    }
}

fn export(path: &Path, program: &str, lists: &[String]) {
    let lines = lists.chunks(16).map(|lists| format!(" LISTS = LISTS '{}'\n", marked(lists)));
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, String::from_iter(lines) + program).unwrap();
}

fn compare_in(dialect: &str, options: Options) {
    let options = options.sandbox(true);
    let folder = env::var_os("SMAL_PROGRAMS").map(|folder| Path::new(&folder).join(dialect));
    let (mut planned, mut compared, mut failed) = (0, 0, 0);
    for (number, trial) in Trial::all().into_iter().enumerate() {
        let text = trial.program();
        let program = Program::parse(&Source::new("test.sno", &text), &options);
        let Trial { statement, mut lists } = trial;
        let program = program.unwrap_or_else(|error| panic!("{statement}: {error}"));
        planned += lists.len();
        while !lists.is_empty() {
            let remaining = marked(&lists);
            let [fast, reference] = ENGINES.map(|engine| run(&program, engine, &remaining));
            let context = |list: &str| {
                let values = Vec::from_iter(list.chars().map(value));
                format!("the engine (left) and the definition differ on `{statement}` with {values:?}")
            };
            for ((fast, reference), list) in fast.results.iter().zip(&reference.results).zip(&lists) {
                assert_eq!(fast, reference, "{}", context(list));
            }
            let tried = Vec::from_iter(lists.drain(..reference.results.len()));
            let last = tried.last().unwrap_or_else(|| panic!("`{statement}` was not reached: {reference:?}"));
            assert_eq!(fast, reference, "{}", context(last));

            if let Some(folder) = &folder {
                export(&folder.join(format!("{number:03}-{compared:06}.sno")), &text, &tried);
            }
            if let Some((error, _)) = &reference.error {
                lists.retain(|list| !repeats(error, last, list));
            }
            compared += tried.len();
            failed += reference.results.iter().filter(|result| result.contains("\nfailed ")).count();
        }
    }
    // Agreement would mean little if most lists were skipped, or if a fault in the program made all of them fail.
    assert!(
        compared > planned * 95 / 100 && failed < compared * 9 / 10,
        "of {planned} lists, {compared} were compared and {failed} failed"
    );
}

#[test]
fn the_default_dialect() {
    compare_in("default", Options::new());
}

#[test]
fn csnobol4s_exact_dialect() {
    compare_in("exact", Options::new().exact(true));
}

#[test]
fn spitbol_programs() {
    compare_in("spitbol", Options::new().spitbol(true));
}

#[test]
fn spitbols_exact_dialect() {
    compare_in("exact-spitbol", Options::new().exact(true).spitbol(true));
}
