//! Every built-in and every keyword, with every type of argument. A probe prints what it is about to try,
//! so the output tells what a program has reached.

use std::sync::LazyLock;

use quickcheck::Gen;

use super::forms::{Form, Only, STATEMENT, Sort, sort};
use super::phrase::{Context, Phrase};
use crate::snobol4::catalog::{Builtin, Keyword};

/// Begins the line that a probe prints.
const MARK: &str = "# ";

/// Each type, with a form of [`VALUE`] that has it.
const TYPES: [(&str, &str); 10] = [
    ("STRING", "'a'"),
    ("INTEGER", "2"),
    ("REAL", "0.5"),
    ("PATTERN", "P1"),
    ("ARRAY", "A"),
    ("TABLE", "T"),
    ("NAME", ".A<1>"),
    ("EXPRESSION", "*S1"),
    ("CODE", "LABELLED"),
    ("PAIR", "L"),
];

sort! { VALUE:
    "" => 3 "'abc'", 4 "''", 2 "'a'", 1 "'cb a '", 1 "'S1'", 1 "'f'", 1 "'PAIR'", 1 "'HEAD'", 1 "'NOTE'", 1 "'TRIM'",
        1 "'3'", 1 "' 2'", 1 "'2 '", 1 "'-2'", 1 "'+.5'", 1 "'2.5'", 1 "'1e1'", 1 "'1D1'", 1 "'1E'", 1 "'99999999999999999999'",
        1 "'INTEGER'", 1 "'real'", 1 "'STRING'", 1 "'NUMERIC'", 1 "'ARRAY'", 1 "'TABLE'",
        1 "'CODE'", 1 "'EXPRESSION'", 1 "'PATTERN'",
        1 "'K'", 1 "'CALL'", 1 "'2,2'", 1 "'-1:1'", 1 "'Q(A, B)'", 1 "'Q(A)B,C'", 1 "'+'",
        1 "'I1 + 1'", 1 "' S1 = 1'", 1 Exact "CHAR(200)", 1 Exact "('a' CHAR(13))", 1 Exact "(CHAR(12) 2)",
        1 Exact "'0x-1'", 1 Exact "'0x1.8p1'", 1 Exact "(2 CHAR(9))", 1 Exact "('S1' CHAR(0))",
        3 "0", 5 "1", 5 "2", 2 "3", 2 "-1", 1 "5", 1 "6", 1 "97", 1 "256", 1 "-7",
        1 Exact "9223372036854775807", 1 "(-9223372036854775807 - 1)",
        2 "0.5", 2 "2.0", 1 "0.0", 1 "-0.0", 1 "-1.5", 1 "2.75", 1 Exact "1E300", 1 "1E-300", 1 Exact "9223372036854775807.0",
        2 "P1", 1 "ARB", 1 "LEN(1)", 1 "('a' | 'b')", 2 "A", 2 "M", 2 "MIXED", 4 "T", 1 "TABLE()", 4 "L",
        1 ".A<1>", 1 ".T<'a'>", 1 ".HEAD(L)", 1 Exact ".&ANCHOR", 2 ".S1", 2 "*S1", 2 Exact "*(I1 + 1)", 3 "LABELLED";
}

// A peer has no sandbox, so it gets no name that a file or a command of the user's could have.
sort! { PATH:
    "" => 4 "''", 1 "'/dev/null/none'", 1 "P1", 1 "A", 1 "T", 1 "L", 1 "*S1", 1 "LABELLED", 60 Ours "{v}";
}

sort! { ORDINAL:
    "" => 1 "0", 4 "1", 4 "2", 1 "3";
}

sort! { DIGITS:
    "" => 1 "1.0", 1 "9.999999999999995", 1 "9.99999999999999", 1 "1.000000000000005", 1 "1.234567890123456",
        1 "(1.0 / 3)", 1 "(2.0 / 3)", 1 "2.5", 2 "({digits} * {digits})", 2 "({digits} - {digits})";
}

sort! { SCALE:
    "" => 2 "1", 1 "1E-3", 2 "1E-4", 2 "1E-5", 1 "1E5", 1 "1E13", 2 "1E14", 2 "1E15", 1 "1E16",
        1 "1E-100", 1 "1E100", 2 "10.0 ** {i}";
}

/// Calls whose arguments must fit one another, which values taken at random seldom do.
const FITTING: [&str; 12] = [
    "SORT(TIES)",
    "RSORT(TIES)",
    "SORT(TIES, {ordinal})",
    "RSORT(TIES, {ordinal})",
    "RSORT(CONVERT(TIES, 'TABLE'), {ordinal})",
    "TAIL(SORT(PAIRS, 'HEAD')<{ordinal}>)",
    "TAIL(RSORT(PAIRS, 'HEAD')<{ordinal}>)",
    "ARG('F', {ordinal})",
    "LOCAL('F', {ordinal})",
    "FIELD('PAIR', {ordinal})",
    "SUBSTR(S1, {ordinal}, {ordinal})",
    "ITEM(TIES, {ordinal}, {ordinal})",
];

/// A probe with one of these is not for a peer. They reach native code, the name of the implementation, and times.
const EXEMPT: &[&str] = &["(LOAD(", "&PARM", "&GCTIME", "&PROFILE"];

/// The holes for the first `count` arguments.
fn holes(builtin: Builtin, count: usize) -> Vec<String> {
    let first_path = match builtin {
        Builtin::Delete | Builtin::Rename | Builtin::Exit => 0,
        Builtin::Host => 1,
        Builtin::Input | Builtin::Output => 2,
        _ => count,
    };
    (0..count).map(|position| if position < first_path { "{v}" } else { "{path}" }.to_owned()).collect()
}

/// How many arguments to try a built-in with.
fn arity(builtin: Builtin) -> usize {
    builtin.parameters().len()
}

fn call(builtin: Builtin, arguments: &[String]) -> String {
    let call = match (builtin.operator(), arguments) {
        (Some(_), [operand]) => format!("{}({operand})", builtin.name()),
        (Some(_), [left, right]) => format!("{left} {} {right}", builtin.name()),
        _ => format!("{}({})", builtin.name(), arguments.join(", ")),
    };
    // What the clock says is not the same twice, and the memory and the command are not those of the definition.
    if matches!(builtin, Builtin::Date | Builtin::Time | Builtin::Collect | Builtin::Host) {
        format!("DATATYPE({call})")
    } else {
        call
    }
}

/// Tells a unary operator from the binary one.
fn title(builtin: Builtin) -> String {
    if builtin.operator().is_some() {
        format!("{}/{}", builtin.name(), arity(builtin))
    } else {
        builtin.name().to_owned()
    }
}

/// The arguments go through variables, so that their types can be printed.
fn announced(title: &str, holes: &[String], attempt: &str) -> String {
    let variables: String = (1..).zip(holes).map(|(number, hole)| format!("V{number} = {hole}; ")).collect();
    let types: String = (1..=holes.len()).map(|number| format!(" ' ' DATATYPE(V{number})")).collect();
    format!("{variables}OUTPUT = '{MARK}{title}'{types}; {}", shown(attempt))
}

fn shown(attempt: &str) -> String {
    format!("SHOW({attempt}); OUTPUT = &ERRTYPE")
}

pub(super) static PROBE: LazyLock<Sort> = LazyLock::new(|| {
    let mut texts = vec![(1, "SHOW(S1)".to_owned())];
    for &builtin in Builtin::ALL {
        let count = arity(builtin);
        let variables: Vec<_> = (1..=count).map(|number| format!("V{number}")).collect();
        let constants = |count| call(builtin, &holes(builtin, count));
        texts.push((
            4 * count.max(1),
            announced(&title(builtin), &holes(builtin, count), &call(builtin, &variables)),
        ));
        texts.push((2 * count.max(1), shown(&constants(count))));
        if builtin.operator().is_none() {
            texts.extend(
                (0..=count + 1).filter(|&other| other != count).map(|count| (1, shown(&constants(count)))),
            );
        }
    }
    texts.push((1, format!("&FILL = 'x' S1; {}", shown("&FILL"))));
    for keyword in keywords() {
        let name = format!("&{}", keyword.name());
        // The runner takes most exit statuses for a crash.
        let last = if *keyword == Keyword::Code { "; &CODE = 0" } else { "" };
        texts.push((
            2,
            format!(
                "{}; {}{last}",
                announced(&name, &["{v}".to_owned()], &format!("{name} = V1")),
                shown(&name)
            ),
        ));
    }
    let others = [
        "{v} {v}",
        "{v} {v} {v}",
        "({v})<{v}>",
        "({v})<{v}, {v}>",
        "({v})<{v}> = {v}",
        "$({v}) = {v}",
        "{v} ? {v}",
        "HEAD({v})",
    ];
    texts.extend(others.map(|attempt| (12, shown(attempt))));
    texts.extend(FITTING.map(|attempt| (24, shown(attempt))));
    let form = |(weight, text): (usize, String)| {
        let only = match EXEMPT.iter().any(|word| text.contains(word)) {
            true => Only::Ours,
            false if text.contains("(EJECT(") => Only::WithoutBlocks,
            false => Only::Anywhere,
        };
        Form { weight, text: text.leak(), only, kind: "" }
    };
    Sort { forms: Vec::leak(texts.into_iter().map(form).collect()) }
});

/// Those that are given values of every type. For `&FILL` that is a known difference from CSNOBOL4.
fn keywords() -> impl Iterator<Item = &'static Keyword> {
    Keyword::ALL.iter().filter(|&&keyword| keyword != Keyword::Fill)
}

fn goal(title: &str, position: usize, kind: &str) -> String {
    format!("{title} with {kind} as argument {}", position + 1)
}

pub(super) fn goals() -> Vec<String> {
    let builtins = Builtin::ALL.iter().map(|&builtin| (title(builtin), arity(builtin)));
    let all = builtins.chain(keywords().map(|keyword| (format!("&{}", keyword.name()), 1)));
    let each = |(title, count): (String, usize)| {
        let typed = (0..count).flat_map(|position| TYPES.map(|(kind, _)| goal(&title, position, kind)));
        typed.chain([title.clone()]).collect::<Vec<_>>()
    };
    all.flat_map(each).collect()
}

/// A statement that reaches the goal `wanted`. The arguments that the goal does not mention are random.
pub(super) fn aimed_at(g: &mut Gen, wanted: &str, context: Context) -> Phrase {
    let title = wanted.split(' ').next().unwrap_or(wanted);
    let announcement = format!("'{MARK}{title}'");
    let probe = Phrase::of_form(
        &PROBE,
        |text| text.contains(&announcement),
        |position| match TYPES.iter().find(|(kind, _)| goal(title, position, kind) == wanted) {
            Some(&(_, value)) => Phrase::of_form(&VALUE, |text| text == value, |_| unreachable!("no holes")),
            None => Phrase::grow(g, &VALUE, context, 0),
        },
    );
    Phrase::of_form(&STATEMENT, |text| text.contains("{probe}"), |_| probe.clone())
}

/// A built-in function or operator, for a test that chooses the arguments itself.
pub struct Operation(Builtin);

impl Operation {
    /// Every built-in of the catalog.
    pub fn all() -> impl Iterator<Item = Self> {
        Builtin::ALL.iter().copied().map(Self)
    }

    pub fn title(&self) -> String {
        title(self.0)
    }

    pub fn arity(&self) -> usize {
        arity(self.0)
    }

    pub fn is_operator(&self) -> bool {
        self.0.operator().is_some()
    }

    /// Whether its last operand must be a variable, and so cannot be a literal.
    pub fn takes_a_variable(&self) -> bool {
        use Builtin::{Conditional, Cursor, Immediate, Keyword, Name};
        matches!(self.0, Conditional | Cursor | Immediate | Keyword | Name)
    }

    /// The expression that applies it to `arguments`. If the result may differ between runs, it gives only its type.
    pub fn call(&self, arguments: &[String]) -> String {
        call(self.0, arguments)
    }
}

/// The name of every keyword of the catalog.
pub fn keyword_names() -> impl Iterator<Item = &'static str> {
    Keyword::ALL.iter().map(|keyword| keyword.name())
}

pub(super) fn reached(output: &[u8]) -> Vec<String> {
    let each = |line: &str| {
        let (title, types) = line.split_once(' ').unwrap_or((line, ""));
        let typed = types
            .split(' ')
            .enumerate()
            .map(|(position, kind)| goal(title, position, &kind.to_ascii_uppercase()));
        typed.chain([title.to_owned()]).collect::<Vec<_>>()
    };
    String::from_utf8_lossy(output)
        .lines()
        .filter_map(|line| line.strip_prefix(MARK))
        .flat_map(each)
        .collect()
}
