//! The cases in which a peer crashes, hangs or loses data, and which we therefore do not emulate. The fuzzer skips
//! a run that meets one. The book's list is made from this one.

use crate::snobol4::dialect::Profile;

macro_rules! exemptions {
    ($($exemption:ident in $profile:ident: $about:literal, $example:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Exemption {
            $($exemption,)*
        }

        impl Exemption {
            pub(crate) const ALL: &[Self] = &[$(Self::$exemption,)*];

            /// The dialect of the peer that goes wrong.
            pub(crate) fn profile(self) -> Profile {
                match self { $(Self::$exemption => Profile::$profile,)* }
            }

            pub(crate) fn about(self) -> &'static str {
                match self { $(Self::$exemption => $about,)* }
            }

            /// Statements that show it.
            pub(crate) fn example(self) -> &'static str {
                match self { $(Self::$exemption => $example,)* }
            }
        }
    };
}

exemptions! {
    NullRepetition in ExactCsnobol4: "in fullscan, a match backtracks into an `ARBNO` that has repeated the null string",
        " &FULLSCAN = 1; 'a' ARBNO('') FAIL";
    DeferredNumeral in ExactCsnobol4: "the deferred argument of `LEN` or the like is a string that spells no integer",
        " &ERRLIMIT = 9; X = 'x'; 'abc' TAB(*X) . Y";
    FailureAfterLostTrap in ExactCsnobol4: "a statement fails after a selection, a negation or an evaluation in it has discarded a trap",
        "L &ERRLIMIT = 9; SETEXIT(.L); EVAL('1 / 0')";
    MatchAfterTrap in ExactCsnobol4: "a match succeeds though an error in it was trapped",
        " &ERRLIMIT = 9; SETEXIT(.L); X = TABLE()\n OUTPUT = 'a' ? (*X | 'a')\nL";

    Backspace in ExactCsnobol4: "`BACKSPACE` is given a unit", " BACKSPACE(5)";
    Abend in ExactCsnobol4: "`&ABEND` is not 0 at the end", " &ABEND = 1";
    LeastByMinusOne in ExactCsnobol4: "the least integer is divided by -1", " OUTPUT = (-&MAXINT - 1) / -1";
    LongNumeral in ExactCsnobol4: "a string of more than 63 bytes is used as a number, and its first 63 bytes spell one",
        " OUTPUT = +(DUPL(0, 63) 1)";
    ValueAfterTrace in ExactCsnobol4: "the value of `?` is used after one of its assignments has been traced",
        " DEFINE('T()'); &TRACE = 9; TRACE('X', , , 'T')\n OUTPUT = 'ab' ? 'b' . X :(END)\nT 'cd' LEN(1) :(RETURN)";

    LongImmediate in ExactCsnobol4: "an immediate assignment is given a string that is longer than `&MAXLNGTH`",
        " &ERRLIMIT = 9; &FATALLIMIT = 9; &MAXLNGTH = 1; 'abc' LEN(2) $ X";
    FoldedText in ExactCsnobol4: "a string with lower-case names is compiled, which folds them in every variable that holds the string",
        " S = 'abc'; EVAL(S); OUTPUT = S";
    HugeOrdinal in ExactCsnobol4: "`ARG`, `LOCAL` or `FIELD` is given a number whose offset is too large for a word",
        " DATA('R(F)'); OUTPUT = FIELD('R', 1152921504606846977)";
    HugeLength in ExactCsnobol4: "in fullscan, `LEN` leads to a position that is too large for a word",
        " &FULLSCAN = 1; 'abc' LEN(1) LEN(9223372036854775807) . OUTPUT";
    StaleDeferred in ExactCsnobol4: "a match backtracks into a deferred pattern whose expression has since given another pattern",
        " P = ANY('ab'); 'abcab' ARBNO(*('a' *P)) FAIL";
    HugeTable in ExactCsnobol4: "the size of a table in bytes, or of its increment, is beyond the limit",
        " TABLE(9223372036854775807)";
    LateBreakpoint in ExactCsnobol4: "the first breakpoint is set beyond the last statement", " BREAKPOINT(2000000000, 1)";
    SortOfRecords in ExactCsnobol4: "records are sorted without a second argument, so that `SORT` reads a stale one",
        " DATA('R(F)'); A = ARRAY(2, R(2)); A<2> = R(1); SORT(A, .F); OUTPUT = F(SORT(A)<1>)";
    MeaningChangesKind in ExactCsnobol4: "a function is redefined as another kind of function while its arguments are evaluated",
        " DATA('R(F)'); F(DEFINE('F(X)', 'END') R())";

    HugeSubscript in ExactSpitbol: "the offset of an element of a vector is too large for a word",
        " A = ARRAY(1); X = 9223372036854775807; OUTPUT = (A<X>, 'fails')";
    QuotientOverflows in ExactSpitbol: "the least integer is divided by -1",
        " X = -9223372036854775807 - 1; OUTPUT = REMDR(X, -1)";
    KeyWithoutHash in ExactSpitbol: "the key of a table is the least integer, or the real 0",
        " T = TABLE(); X = -9223372036854775807 - 1; T<X> = 1";
    GotoFailsAfterContinue in ExactSpitbol: "`CONTINUE` leads to a goto whose evaluation fails",
        " &ERRLIMIT = 9; SETEXIT(.H); 1 / X :F($LT(1, X))\nH X = X :S($'CONTINUE')F(END)";
    OrderOfAddresses in ExactSpitbol: "the order in a dump or from `SORT` is that of addresses in memory",
        " P = LEN(X); A = ARRAY(2, LEN(X)); A<2> = P; OUTPUT = IDENT(SORT(A)<1>, P) 'older'";
    CommandName in ExactSpitbol: "`HOST` is asked for the name of the command", " OUTPUT = HOST(2)";
    HugeArray in ExactSpitbol: "the size of an array in bytes is too large for a word", " X = ARRAY(9223372036854775807)";
    HugePower in ExactSpitbol: "a power takes more than ten million multiplications",
        " X = 1; X = X ** 9223372036854775807";
    ErrorAfterRejection in ExactSpitbol: "an error occurs outside any evaluation, after a text was rejected inside a function",
        " DEFINE('F()') :(M)\nF CODE(' (') :(RETURN)\nM F(); 1 / X";
    FailureAfterRejection in ExactSpitbol: "an evaluation fails after an expression was rejected in a function",
        " DEFINE('F()') :(M)\nF EVAL('(') :(RETURN)\nM F(); 'a' *GT(X, 1)";
    StaleControl in ExactSpitbol: "a text is compiled after another was rejected for a malformed control line",
        " CODE('-%'); X = 1; OUTPUT = EVAL('X')";
    ContinueAfterRejection in ExactSpitbol: "`CONTINUE` follows an error in a text that a goto of a function compiles",
        " DEFINE('F()'); &ERRLIMIT = 9; SETEXIT(.H); F() :(END)\n\
          F :<CODE(' 1 / 0')>\nH OUTPUT = &ERRTYPE; SETEXIT(.H) :(CONTINUE)";
    NoEntryLabel in ExactSpitbol: "a function whose entry label is undefined is called, so that its variables are not restored",
        " &ERRLIMIT = 9; DEFINE('F(X)'); X = 'kept'; F('lent'); OUTPUT = X";
    SortUnties in ExactSpitbol: "an array with a traced or associated element is sorted, which ends the trace or the association",
        " A = ARRAY(2); OUTPUT(.A<1>); SORT(A); A<1> = 'lost'";
    EjectOfInput in ExactSpitbol: "`EJECT` is given an input channel, and overwrites the data that has been read",
        " INPUT(.I, 1, &FILE '.a[-u]'); ENDFILE(1); INPUT(.I, 1, &FILE '.a'); EJECT(1); OUTPUT = 'no error'";
    EndlessNoFail in ExactSpitbol: "a statement under `-NOFAIL` fails during an evaluation, which then never ends",
        " DEFINE('F()'); EVAL('F()') :(END)\n-NOFAIL\nF LT(2, 1)";
    ReturnFromEvaluation in ExactSpitbol: "the handler of an error in an evaluation returns from the function",
        " DEFINE('F()'); &ERRLIMIT = 9; SETEXIT(.H); F(); 1 / X :(END)\nF EVAL(*(1 / X))\nH :(RETURN)";
    StaleArray in ExactSpitbol: "a dump lists arrays after an error in a subscript, whose array then stays in memory",
        " &ERRLIMIT = 9; ARRAY('2,2')<1>; DUMP(2)";
    ContinueElsewhere in ExactSpitbol: "`CONTINUE` leads into the middle of a statement of another call",
        " DEFINE('F()') :(M)\nF X = 'a' (1 / Y, 'b')\nH :(RETURN)\nM &ERRLIMIT = 9; SETEXIT(.H); F() :(CONTINUE)";
}
