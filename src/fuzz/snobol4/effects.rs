//! What can change in the midst of a statement or a match, and what a later part of it may have relied on.
//! Names are computed, so that nothing can be foreseen from the text.

use super::forms::{Form, Only, Sort, sort};

// The null string, with an effect: by itself, in `EVAL`, in a function, or in a match.
sort! { EFFECT:
    "" => 1 "''", 1 "?G()", 5 "?({change})", 3 "?EVAL(*({change}))", 5 "DO(*({change}))", 1 "('' ? *?({change}))";
}

sort! { CHANGE:
    "" => 1 "S1 = 'changed'", 1 "I1 = 2",
        2 "OPSYN('SI' 'ZE', 'ORD')", 1 "OPSYN('TR' 'IM', 'REVERSE')", 1 "OPSYN('L' 'T', 'DUPL')", 1 "OPSYN('AN' 'Y', 'NOTANY')",
        1 "OPSYN('ARB' 'NO', 'FENCE')", 1 "UNLOAD('DU' 'PL')", 1 "DEFINE('SIZE' '(X)', 'G')", 1 "DEFINE('F' '(F)', 'NOTHING')",
        2 "DEFINE('HEAD' '(HEAD)', 'NOTHING')", 2 "DATA('PAIR' '(TAIL,HEAD)')", 1 "DATA('SIZE' '(TRIM)')",
        2 "OPSYN('' '+', '*', 2)", 1 "OPSYN('' '|', 'VDIFFER', 2)", 1 "OPSYN('' '|', 'F', 2)", 1 "OPSYN('' '.', '$', 2)",
        1 "OPSYN('' '~', '?', 1)", 1 "OPSYN('' '*', 'TRIM', 1)", 1 "OPSYN('REVER' 'SE', '.', 1)", 1 "OPSYN('' '$', 'TRIM', 1)",
        2 "OUTPUT('S' 2, 6)", 2 "INPUT('S' 3, 5)", 1 "INPUT(.A<2>, 5)", 1 "INPUT(.T<'a'>, 5)", 1 "INPUT(.HEAD(L), 5)",
        1 "OUTPUT(.A<1>, 6)", 1 "DETACH('S' 2)", 1 "FREEZE(T)",
        2 "?(&TRACE = 9) TRACE('S' 2, , , 'G')", 1 "?(&TRACE = 9) TRACE('S' 2)", 1 "?(&TRACE = 9) TRACE(.A<1>, , 'A1')",
        2 "?(&TRACE = 9) ?(&ERRLIMIT = 99) TRACE('ERRTYPE', 'K', , 'MEDDLE')", 1 "?(&TRACE = 9) TRACE('STFCOUNT', 'K', , 'G')",
        1 "?(&TRACE = 9) TRACE('STCOUNT', 'K')", 1 "?(&TRACE = 9) TRACE('STNO', 'K', , 'G')",
        1 "?(&TRACE = 9) TRACE('FNCLEVEL', 'K', , 'WATCH')", 1 "?(&TRACE = 9) TRACE('F', 'F', , 'G')",
        1 "?(&TRACE = 9) TRACE('SKIP', 'L', , 'G')", 1 "&FTRACE = 4",
        2 "&MAXLNGTH = 3", 1 "&ANCHOR = 1", 1 "&FULLSCAN = 1", 1 "&CASE = 0", 1 "&TRIM = 1", 1 "&INPUT = 0", 1 "&STLIMIT = &STCOUNT + 150",
        1 "CODE('NOTE OUTPUT = 7 :(RETURN)')";
}

// A change that is undone again, so that it invalidates code or unlinks calls on every turn of a loop. It gives the null string.
sort! { SWITCH:
    "" => 4 "?OPSYN('NEGATE', '~', 1) ?OPSYN('NEGATE', 'SIZE')", 1 "?(&FTRACE = 1) ?(&FTRACE = 0)",
        2 "?(V2 = &MAXLNGTH) ?(&MAXLNGTH = 1024) ?{later} ?(&MAXLNGTH = V2)", 1 "?(&FTRACE = 2) ?{later} ?(&FTRACE = 0)",
        2 "?OPSYN('NEGATE', '~', 1) ?NEGATE({t}) ?OPSYN('NEGATE', 'SIZE') ?NEGATE({s})",
        1 "?OUTPUT('S' 2, 6) ?{later} ?DETACH('S' 2)", 1 "?EVAL(EVAL('*(NEW' TURN ' 1)')) ?TRACE('NEW' TURN)",
        1 "?DEFINE('NOTE(NOTE)X') ?NOTE({s}) ?DEFINE('NOTE(NOTE)')";
}

// The same while other code is under way: in a call, an evaluation or a match.
sort! { SWITCHING:
    "" => 1 "''", 6 "({switch})", 3 "DO(*({switch} {later}))", 2 "?EVAL(*({switch} {later}))", 2 "('' ? *({switch}))",
        2 "({switching} {later} {switching})";
}

sort! { LATER:
    "" => 3 "SIZE('abc')", 1 "SIZE(S1)", 1 "TRIM('ab ')", 1 "(LT(1, 2) 'less')", 1 "DUPL('ab', 2)", 3 "HEAD(L)",
        3 "HEAD(PAIR('first', 'second'))", 2 "(2 + 3)", 1 "(I1 + I2)", 1 "DATATYPE('a' | 'b')", 1 "(~LT(2, 1) 'not')",
        1 "DATATYPE(*S1)", 1 "REVERSE(S1)", 1 "$'s1'", 2 "(S2 = 'set')", 3 "S3", 1 "A<2>", 1 "T<'a'>", 1 "(A<1> = 'set')",
        2 "('ab' 'cd')", 1 "(S1 ? ANY('b') . S2)", 1 "(S1 ? 'ab' 'ca')", 1 "(S1 G() S1)", 1 "F('f')", 6 "{s}", 4 "({later} {later})";
}

sort! { WORD:
    "" => 1 "'a'", 1 "'b'";
}
