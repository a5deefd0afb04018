//! The grammar of the random programs. `{name}` in a form is a hole for a phrase of that sort.
//! A hole marked `!` is for a pattern that will be stored, or for text between quotes. It takes no
//! pattern variable, which could double a pattern on each turn, and no further quotes.
//!
//! Each expression is an element, so that it fits any hole. Strings come from the few symbols
//! `a b c ( )`, so that matches are common. The frame replaces `HERE` with the statement's own
//! label, `SKIP` with the label at its block's end, and `RESULT` with its function's name.

use super::{effects, probes, texts};

/// The first form is the simplest, to which shrinking leads.
pub(super) struct Sort {
    pub(super) forms: &'static [Form],
}

pub(super) struct Form {
    pub(super) weight: usize,
    pub(super) text: &'static str,
    pub(super) only: Only,
    /// What a statement counts as in the statistics.
    pub(super) kind: &'static str,
}

#[derive(Clone, Copy)]
pub(super) enum Only {
    Anywhere,
    /// Can reach a difference of the default dialect from CSNOBOL4.
    Exact,
    /// Reaches what is exempt, or could harm the files of one who runs a peer.
    Ours,
    /// Has a name that CSNOBOL4 gives to a function of BLOCKS.
    WithoutBlocks,
    /// In the exact dialect of this peer.
    Csnobol4,
    Spitbol,
    /// Inside a function.
    Body,
    /// Not within a hole that is marked `!`.
    Free,
}

macro_rules! sort {
    ($name:ident: $($kind:literal => $($weight:literal $($only:ident)? $text:literal),+;)+) => {
        pub(super) static $name: Sort = Sort {
            forms: &[$($(Form { weight: $weight, text: $text, only: sort!(@$($only)?), kind: $kind },)+)+],
        };
    };
    (@) => { Only::Anywhere };
    (@$only:ident) => { Only::$only };
}

pub(super) use sort;

pub(super) fn sort_of(hole: &str) -> &'static Sort {
    match hole.trim_end_matches('!') {
        "s" => &STRING,
        "i" => &INTEGER,
        "n" => &COUNT,
        "r" => &REAL,
        "c" => &SET,
        "t" => &TEST,
        "x" => &ANYTHING,
        "k" => &KEY,
        "p" => &PATTERN,
        "step" => &STEP,
        "many" => &MANY,
        "few" => &FEW,
        "knot" => &KNOT,
        "tail" => &TAIL,
        "sv" => &STRING_VARIABLE,
        "iv" => &INTEGER_VARIABLE,
        "long" => &LONG,
        "lv" => &LONG_VARIABLE,
        "go" => &GOTO,
        "e" => &effects::EFFECT,
        "change" => &effects::CHANGE,
        "switch" => &effects::SWITCH,
        "switching" => &effects::SWITCHING,
        "later" => &effects::LATER,
        "w" => &effects::WORD,
        "v" => &probes::VALUE,
        "digits" => &probes::DIGITS,
        "path" => &probes::PATH,
        "ordinal" => &probes::ORDINAL,
        "scale" => &probes::SCALE,
        "probe" => &probes::PROBE,
        "layout" => &texts::LAYOUT,
        "chain" => &texts::CHAIN,
        "operand" => &texts::OPERAND,
        "sign" => &texts::SIGN,
        "tokens" => &texts::TOKENS,
        "token" => &texts::TOKEN,
        "file" => &texts::FILE,
        "line" => &texts::LINE,
        "letters" => &texts::LETTERS,
        "flags" => &texts::FLAGS,
        "motion" => &texts::MOTION,
        _ => unreachable!("no sort is called {hole}"),
    }
}

sort! { SETTING:
    "setting" => 6 "&FULLSCAN = 1", 3 "&ANCHOR = 1", 1 "&TRIM = 1", 8 "&ERRLIMIT = 1000",
        2 Exact "&ERRLIMIT = 1000; SETEXIT(.CATCH)", 1 "&STLIMIT = &STCOUNT + 4{n}",
        1 Exact "&MAXLNGTH = 1{n}", 1 Exact "&MAXLNGTH = 20{n}",
        1 Exact "&TRACE = 9; TRACE('S1', 'VALUE', '!', 'WATCH')",
        1 "&TRACE = 9; TRACE('I2', 'VALUE', '!', 'WATCH')", 1 "&TRACE = 9; TRACE('F', 'CALL', '!', 'WATCH')";
}

sort! { STATEMENT:
    "output" => 1 "OUTPUT = S1", 10 "OUTPUT = {s}{go}", 4 "OUTPUT = {i}{go}", 2 "OUTPUT = {r}",
        3 "OUTPUT = {t} 'yes'", 2 "OUTPUT = DATATYPE({x})";
    "assignment" => 6 "{sv} = {s}{go}", 2 "S1 = S1 {s}", 2 "S2 = {s} S2", 1 "S3 = {s} S3 {s}", 1 "{sv} =",
        4 "{iv} = {i}{go}", 2 "I1 = {t} I1 + {n}{go}", 2 "I2 = GE(I2, 0) LT(I2, 4) I2 + 1 :S(HERE)", 1 "R = {r}",
        1 "M<{n},{n}> = M<{n},{n}> + 1", 3 "X = {x}", 2 "Y = {x}", 1 "NAME = .{sv}";
    "pattern assignment" => 4 "P1 = {p!}", 3 "P2 = {p!}", 1 "P2 = P1 {p!}", 1 "P1 = P1 | {s}";
    "structure" => 2 "T<{k}> = {s}", 1 "L = PAIR({s}, L)", 1 "L = DIFFER(TAIL(L)) TAIL(L)",
        1 "L = COPY(L)", 1 "TAIL(L) = L", 1 "X = A; A = COPY(A)", 1 Exact "COLLECT()",
        1 Exact "X = CONVERT(T, 'ARRAY'); OUTPUT = X<1,2> '|' X<2,2> '|' PROTOTYPE(X)",
        1 "OUTPUT = PROTOTYPE(CONVERT(T, 'ARRAY'))", 1 "X = SORT(A); OUTPUT = DATATYPE(X<2>)";
    "match" => 8 "{s} {p}{go}", 10 "{s} ({p} {p}) . OUTPUT{go}", 6 "S1 {p} . OUTPUT @I2{go}",
        3 "{s} POS(0) {p} . OUTPUT RPOS(0){go}", 3 "{s} {p} $ OUTPUT FAIL", 1 "{s} ? {p} . OUTPUT", 2 "{s} @OUTPUT {p} FAIL",
        1 "{s} ({w} | {w}) BREAKX({c}) $ OUTPUT {p}", 1 "{s} {step} $ S2 ({step} . S3 | {step} $ S3) {step}{go}",
        1 "P2 = {w} ('ab' | 'ac' | '') ('' | {w}); {s} (*P2 {step}) $ OUTPUT FAIL";
    "large pattern" => 2 "{s} {many} . OUTPUT {p}{go}", 1 "{s} {many} $ OUTPUT BREAKX({c}) @OUTPUT {p} FAIL",
        1 "P2 = {many}; S1 P2 . OUTPUT", 1 "P1 = P1 | {many!} | {many!}; P1 = {s} | P1 | {s}; S1 P1 $ OUTPUT FAIL",
        1 "(DUPL('a', 5 + {n}) {s}) (ARBNO({knot} . S2 {knot}) . S3 {tail}) . OUTPUT{go}";
    "replacement" => 8 "{sv} {p} = {s}{go}", 5 "{sv} {p} ={go}", 2 "S1 {p} . S2 = S2 {s}",
        1 "S1 LEN(1) . OUTPUT = :S(HERE)", 1 "S2 BREAK({c}) . S3 LEN(1) = :S(HERE)", 1 "S1 'ab' = 'ba' :S(HERE)";
    "long string" => 3 "{lv} = {long}", 2 "B1 = B1 {s}", 2 "B1 = {s} B1", 1 "B2 = B1; B1 = B1 {s}; B2 = B2 {s}",
        2 "{lv} {step} = {s}", 1 "{lv} POS(0) {step} =", 1 "B1 RPOS({n}) = {s}", 1 "B1 RTAB({n}) . {lv}",
        1 "B1 LEN({n}) REM . {lv}", 1 "B1 (BREAKX({c}) {step} RPOS({n})) . {lv}";
    "association" => 1 "OUTPUT(.S3, 6)", 1 "DETACH(.S3)", 1 Exact "INPUT{go}", 1 Exact "INPUT(.S2, 5); X = S2; DETACH(.S2)",
        1 "INPUT(.FI, 21, &FILE '.none[-m10 -l80]'){go}", 1 "INPUT(.FI, 21, &FILE '.none -k'){go}";
    "layout" => 5 "{layout}\tOUTPUT = &STNO ' ' &LASTNO ' ' &LINE", 2 Exact "{layout}\tOUTPUT = &STCOUNT";
    "chain" => 3 Exact "&ERRLIMIT = 1000; OPSYN('@', 'LPAD', 2); OPSYN('&', 'RPAD', 2); OPSYN('#', 'REMDR', 2); SHOW({chain})",
        2 Exact "&ERRLIMIT = 1000; {operand} {chain} :S(SKIP)", 1 Spitbol "&ERRLIMIT = 1000; {chain} {operand} :S(SKIP)";
    "text" => 2 Exact "&ERRLIMIT = 1000; SHOW(EVAL(\"{tokens}\")); OUTPUT = &ERRTYPE",
        2 Exact "&ERRLIMIT = 1000; SHOW(CODE(\" {tokens}\")); OUTPUT = &ERRTEXT";
    "file" => 6 Exact "&ERRLIMIT = 1000; {file}; OUTPUT = &ERRTYPE";
    "test" => 4 "{t}{go}";
    "probe" => 48 Exact "&ERRLIMIT = 1000; {probe}";
    "real" => 2 "OUTPUT = {digits} * {scale}", 1 "OUTPUT = -{digits} / {scale} ' ' {r} / 7";
    "identity" => 1 Exact "V1 = {w}; V2 = {w}; OUTPUT = (IDENT(P1 V1 V2, P1 {w} {w}) 'same', 'other')",
        1 Exact "V1 = {p!}; T<V1> = 'found'; OUTPUT = T<{p!}> T<V1>";
    "effect" => 8 Exact "OUTPUT = {e} {later}", 2 Exact "S2 = {s} {e} {later}{go}", 1 Exact "OUTPUT = ({e} {t} {later}, {later})",
        1 Exact "OUTPUT = ~({e} {t}) {later}", 1 Exact "S2 *{e} {p} = {later}", 1 Exact "OUTPUT = (S1 ? {p} . S2 *{e}) {later}",
        1 Exact "S1 ({p} | {e} {p} | {p}) . OUTPUT", 1 Exact "{e} :S($('SKIP' ?{later}))F($('SKIP' ?{later}))",
        1 Exact "OUTPUT = EVAL(*({e} {later}))", 1 Exact "OUTPUT = (S2 = {s}) {later}", 1 Exact "OUTPUT = S1 (1 / 0, {later})",
        3 Exact "{change}", 1 Exact "A<I1> = {e} A<I1> {later}";
    "switch in a loop" => 4 Ours "OUTPUT = {later} {switching} {later}; LT(TURN = TURN + 1, 20) :S(HERE); TURN =",
        1 Ours "OUTPUT = ({switching} {t} {later}, {later}) LT(TURN = TURN + 1, 20) :S(HERE); TURN =",
        2 Ours "OUTPUT = {switching} (DUPL('ab', 20) ? LEN(1) *({switching} {later}) FAIL, {later}) {later}";
    "garbage" => 1 Exact "DUPL('a', 150) LEN(1) *JUNK({w}) FAIL";
    "call" => 3 "F({s}, {i}){go}", 2 "OUTPUT = G({x})", 20 Body "RESULT = {s}{go}",
        1 "X = {s}; Y = {w}; WATCH(Y, X)", 1 Exact "WATCH({s}, {w}); DEFINE('WATCH(' (IDENT(V1) 'X,Y', 'Y,X') ')'); V1 = {w}";
    "code" => 1 "X = CODE(' OUTPUT = S1 I1; S2 = S3 S2 :(SKIP)') :<X>",
        2 ":<CODE(\" {sv!} {p!} = {s!} :(SKIP)\")>",
        1 "CODE('SKIP.NEW S1 LEN(1) = :(SKIP)') :(SKIP.NEW)";
    "setting" => 1 "&ANCHOR = {n}", 1 "&FULLSCAN = {n}", 4 "&ERRLIMIT = 0",
        1 "&ERRLIMIT = 1000; SETEXIT(.CATCH); I1 = 6 / I2 + X; SETEXIT()";
    "redefinition" => 1 "OPSYN('#', 'DUPL', 2); OPSYN('!', 'SIZE', 1); OUTPUT = {s} # !{c}",
        1 "OPSYN('-', '+', 2); OUTPUT = {i} - {i}", 1 Exact "DEFINE('F(S2,I2)S1')",
        1 "OPSYN('TRIM', 'REVERSE')", 1 "OPSYN('ANY', 'SPAN')";
}

sort! { GOTO:
    "" => 24 "", 3 " :S(SKIP)", 3 " :F(SKIP)", 1 " :F($'SKIP')", 1 " :S($('SKIP' S0))",
        3 Body " :S(RETURN)", 4 Body " :F(FRETURN)", 1 Body " :S(RETURN)F(FRETURN)";
}

sort! { STRING:
    "" => 4 "'a'", 2 "''", 2 "'b'", 3 "'ab'", 2 "'abcabc'", 2 "'aabba'", 1 "'(a)(b(c))a'", 1 "'a b '",
        1 "'abcabcabcabcaabbccbb'", 8 "S1", 5 "S2", 3 "S3", 1 "INPUT", 1 "$NAME",
        5 "{sv}", 8 "({s} {s})", 2 "({s} {s} {s})", 2 "({s} {i})", 1 "({r} {s})", 2 "({t} {s})",
        1 "DUPL({s}, {n})", 2 "SUBSTR({s}, {n}, {n})", 1 "REPLACE({s}, 'abc', 'bca')", 1 "REPLACE({s}, {c}, {c})",
        1 "REVERSE({s})", 1 "TRIM({s})", 1 "LPAD({s}, {n})", 1 "RPAD({s}, 5, {c})", 1 "CHAR(97 + {n})",
        3 "F({s}, {i})", 1 "F({s})", 1 "G({x})", 2 "NOTE({s})", 1 "APPLY('F', {s}, {i})", 1 "APPLY(.DUPL, {s}, {n})",
        1 "EVAL('S1 S2')", 2 Free "EVAL(\"{s!}\")", 1 "EVAL(*{s})", 1 "CONVERT({i}, 'STRING')",
        2 Exact "({e} {s})", 1 "({t} {s}, {s})", 1 "({sv} = {s})", 2 "({s} ? {p})", 1 "({sv} ? {p} = {s})";
}

sort! { STRING_VARIABLE:
    "" => 8 "S1", 5 "S2", 4 "S3", 1 "$NAME", 1 "$'s1'", 1 "HEAD(L)", 1 "REF()", 1 "A<2>",
        2 "A<{n}>", 2 "T<{k}>", 1 "ITEM(A, {n})", 1 "$('S' (1 + REMDR({n}, 3)))", 1 "REF({s})";
}

sort! { INTEGER:
    "" => 4 "1", 2 "0", 2 "2", 1 "-3", 1 "17", 1 "'4'", 1 "''", 5 "I1", 4 "I2", 1 "&FNCLEVEL",
        1 Exact "9223372036854775807", 1 Exact "4294967296",
        2 "{iv}", 4 "({i} + {i})", 3 "({i} - {i})", 2 "({i} * {n})", 1 "({i} / {i})", 1 "({n} ** {n})",
        1 "({i} + {n} * {n} - {i} / 2)", 1 Exact "({i} * {i})", 1 Exact "({i} ** {i})", 1 "REMDR({i}, {i})",
        1 "-{i}", 1 "+{i}", 3 "SIZE({s})", 1 "CONVERT({r}, 'INTEGER')", 1 "CONVERT({s}, 'INTEGER')",
        1 "({t} {i})", 1 "({iv} = {i})", 1 "NOTE({i})", 1 "EVAL({n} ' + I1')", 1 "(X + 1)",
        2 Free "EVAL(\"{i!}\")", 1 Free "EVAL({n} \" - {i!}\")", 1 Exact "(?COLLECT() {i})", 1 Exact "({e} {i})";
}

sort! { INTEGER_VARIABLE:
    "" => 5 "I1", 4 "I2", 1 "$'I1'", 1 "M<1,2>", 2 "M<{n},{n}>";
}

// A small number, so that lengths and subscripts are mostly in range.
sort! { COUNT:
    "" => 8 "1", 4 "0", 6 "2", 3 "3", 1 "REMDR({i}, 4)", 1 "REMDR(SIZE({s}), 4)";
}

sort! { REAL:
    "" => 2 "0.5", 1 "2.", 1 "-1.25", 1 "1E3", 1 "'2.5'", 4 "R", 1 Exact "1E308",
        2 "({r} + {i})", 2 "({r} * {r})", 1 "({i} - {r})", 1 "({r} / {r})", 1 "({r} ** {n})", 1 "-{r}",
        1 "CONVERT({i}, 'REAL')", 1 "SQRT({n})", 1 "CHOP({r})";
}

sort! { SET:
    "" => 4 "'a'", 3 "'b'", 3 "'ab'", 2 "'bc'", 1 "'()'", 1 "'abc( '", 1 "&LCASE", 1 "('c' S3)", 1 "('b' {s})";
}

sort! { KEY:
    "" => 3 "'a'", 3 "1", 1 "'1'", 1 "1.0", 1 "L", 1 "''", 2 "{s}", 1 "{i}";
}

sort! { TEST:
    "" => 2 "LT(I1, 3)", 1 "DIFFER(S3)", 1 "IDENT(S2)",
        2 "LT({i}, {i})", 1 "LE({i}, {r})", 2 "EQ({i}, {i})", 1 "NE({i}, {i})", 1 "GE({r}, {i})", 2 "GT({i}, {n})",
        2 "IDENT({s}, {s})", 2 "DIFFER({s}, {s})", 1 "DIFFER({k}, {k})", 1 Exact "IDENT({x}, {x})",
        1 "LGT({s}, {s})", 1 "LLE({s}, {i})", 1 "INTEGER({x})", 2 "~{t}", 1 "~{s}", 1 "?{x}", 1 "({t} {t})";
}

sort! { ANYTHING:
    "" => 2 "'a'", 2 "X", 1 "Y", 1 "A", 1 "T", 1 "L", 1 "P1",
        3 "{s}", 3 "{i}", 1 "{r}", 1 "{p!}", 1 "*{s}", 1 ".A<{n}>", 1 "LEAF({x}, {s})", 1 Exact "HEAD({x})",
        1 Exact "X<{n}>", 1 "X<2>", 1 "({t} {x})", 1 "({x} + {x})", 1 "SIZE({x})", 1 "ARRAY({n})", 1 Exact "({s} {x} {i})";
}

sort! { PATTERN:
    "" => 6 "'a'", 4 "'b'", 3 "'ab'", 1 "'bca'", 2 "''", 5 "ARB", 2 "REM", 2 "BAL", 1 "FENCE", 1 "FAIL", 1 "ABORT",
        3 "LEN(1)", 2 "ANY('ab')", 2 "SPAN('ab')", 2 "BREAK('c')", 2 "S3", 1 "*S3", 1 "@I2",
        3 Free "P1", 3 Free "P2", 2 Free "*P1", 1 "(LEN(1) *P2)", 1 "('a' *P1)",
        2 "{s}", 14 "({p} {p})", 4 "({p} {p} {p})", 12 "({p} | {p})", 2 "({p} | {p} | {p})",
        3 Exact "ARBNO({p})", 2 "ARBNO({step})", 2 "ARBNO({step} {p})", 1 "ARBNO({step} | {p} {step})",
        2 "LEN({n})", 2 "POS({n})", 2 "RPOS({n})", 2 "TAB({n})", 2 "RTAB({n})",
        2 "ANY({c})", 2 "NOTANY({c})", 3 "SPAN({c})", 3 "BREAK({c})", 2 "BREAKX({c})",
        7 "({p} . {sv})", 4 "({p} $ {sv})", 2 "({p} . OUTPUT)", 2 "({p} $ OUTPUT)", 1 "({p} . *{sv})", 1 "@{iv}",
        2 "*{p}", 2 "*{t}", 1 "*F({s})", 1 Exact "*?COLLECT()", 1 "LEN(*{n})", 1 "TAB(*{n})", 1 "SPAN(*{c})", 1 "BREAK(*{c})",
        1 Exact "*{e}", 1 Exact "({e} {p})", 1 Exact "*JUNK({p})", 1 "@OUTPUT", 1 "ANY(*{c})", 1 "NOTANY(*{c})", 1 "BREAKX(*{c})",
        1 "POS(*{n})", 1 "RPOS(*{n})", 1 "RTAB(*{n})", 2 Exact "FENCE({p})", 1 Exact "({p} $ S3 *S3)";
}

// A pattern that cannot match the null string. On one that can, CSNOBOL4's ARBNO may never end.
sort! { STEP:
    "" => 2 "'a'", 1 "'ab'", 2 "LEN(1)", 1 "BAL", 2 "ANY({c})", 1 "NOTANY({c})", 1 "SPAN({c})", 2 "({step} . {sv})";
}

// Choices that are wide enough for the engine to index their alternatives.
sort! { MANY:
    "" => 1 "'a'", 1 "('bca' | 'ab' | 'abc' | 'a' | 'c' | 'ab' 'c' | '(' | 'bb' | 'b' | 'cab' | 'aa' | 'abcabcabca')",
        6 "({few} | {few} | {p} | {few} | {few} {p} | {few})", 2 "({many} | {many} | {many} | {many} | {many})",
        1 "({w} {many} | {few} | {many} | {w} {many} | {few} | {few})";
}

sort! { FEW:
    "" => 1 "('a' | 'bc' | 'ab')", 1 "('abca' | 'b' | 'c' | '(a)')", 1 "('ca' | 'a' 'b' | 'bb' | 'aab' | '')",
        2 "({s} | {w} {p} | 'abc' | {w} {w})";
}

// A part without effects that can take a run of `a` in several ways. Repeated, it makes the engine remember failures.
sort! { KNOT:
    "" => 2 "'a'", 2 "('a' | 'aa')", 2 "('a' ARBNO('a'))", 1 "(LEN(1) ARB)", 1 "BAL", 1 Exact "(ANY('ab') | SPAN('a') | '')",
        1 "(LEN(1) BREAKX('a'))", 1 Exact "ARBNO('' | 'a')", 2 "({knot} | {knot})";
}

sort! { TAIL:
    "" => 1 "'b'", 1 "RPOS(0)", 1 "POS(1)", 1 "(POS(2) | 'c')", 1 "(ANY('bc') RPOS(1))", 1 "(POS({n}) {knot})";
}

// Long enough for the engine to extend it in place, while other values share its bytes.
sort! { LONG:
    "" => 2 "B1", 2 "B2", 1 "DUPL('abc', 64)", 2 "({long} {s})", 2 "({s} {long})", 1 "({long} {long})",
        1 "SUBSTR({long}, 1 + {n})", 1 "REVERSE({long})", 1 "({lv} = {long})";
}

sort! { LONG_VARIABLE:
    "" => 3 "B1", 2 "B2", 1 "T<'long'>";
}
