//! The keywords. The reference page is made from this list.

use super::MAX_STRING;

/// `&FILL` at the start. That keyword holds a string, so the integer that the list below gives it is not used.
pub(crate) const INITIAL_FILL: &str = " ";

macro_rules! keywords {
    (settable { $($set:ident $set_name:literal = $initial:expr, $set_about:literal;)* }
     protected { $($get:ident $get_name:literal, $get_about:literal;)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Keyword {
            $($set,)*
            $($get,)*
        }

        impl Keyword {
            pub(crate) const ALL: &[Self] = &[$(Self::$set,)* $(Self::$get,)*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$set => $set_name,)* $(Self::$get => $get_name,)* }
            }

            pub(crate) fn about(self) -> &'static str {
                match self { $(Self::$set => $set_about,)* $(Self::$get => $get_about,)* }
            }

            /// The value at the start, for a keyword that programs may set.
            pub(crate) fn initial(self) -> Option<i64> {
                match self { $(Self::$set => Some($initial),)* _ => None }
            }
        }
    };
}

keywords! {
    settable {
        Abend "ABEND" = 0, "If not zero in CSNOBOL4's exact dialect, the exit status is 134.";
        Anchor "ANCHOR" = 0, "If not zero, a match must begin at the start of the subject.";
        Case "CASE" = 1, "If not zero, names made at run time are folded to upper case. It starts as the last `-CASE` left it.";
        Code "CODE" = 0, "The exit status.";
        Dump "DUMP" = 0, "If not zero, the variables are listed at the end, as by `DUMP`.";
        ErrLimit "ERRLIMIT" = 0, "How many more errors become failure, or go to the label given to `SETEXIT`.";
        FatalLimit "FATALLIMIT" = 0, "How many more unconditional errors go to the label given to `SETEXIT`.";
        Fill "FILL" = 0, "Only in CSNOBOL4's exact dialect. It holds a string, and has no effect.";
        FTrace "FTRACE" = 0, "How many more calls and returns are traced, of any function.";
        FullScan "FULLSCAN" = 0, "If not zero, matching uses no heuristics. It starts as 1 in a SPITBOL program.";
        GTrace "GTRACE" = 0, "Has no effect.";
        Input "INPUT" = 1, "If zero, variables associated for input read nothing.";
        MaxLength "MAXLNGTH" = MAX_STRING as i64, "The greatest length of a string.";
        Output "OUTPUT" = 1, "If zero, variables associated for output write nothing.";
        StLimit "STLIMIT" = -1, "The greatest value of `&STCOUNT`; none, if negative.";
        Trace "TRACE" = 0, "How many more of the events named to `TRACE` are traced.";
        Trim "TRIM" = 0, "If not zero, lines lose their trailing blanks as they are read. It starts as 1 in a SPITBOL program.";
        Profile "PROFILE" = 0, "Has no effect.";
        Compare "COMPARE" = 0, "Only in SPITBOL's exact dialect. Has no effect.";
    }
    protected {
        Abort "ABORT", "The first value of `ABORT`.";
        Alphabet "ALPHABET", "All 256 bytes, in order.";
        Arb "ARB", "The first value of `ARB`.";
        Bal "BAL", "The first value of `BAL`.";
        CompNo "COMPNO", "How many statements have been compiled.";
        Digits "DIGITS", "The ten digits.";
        ErrText "ERRTEXT", "The text of the last error, or why `EVAL` or `CODE` last rejected a text.";
        ErrType "ERRTYPE", "The number of the last error.";
        Fail "FAIL", "The first value of `FAIL`.";
        Fatal "FATAL", "1 once `SETEXIT` has caught an unconditional error.";
        Fence "FENCE", "The first value of `FENCE`.";
        File "FILE", "The file of this statement.";
        FncLevel "FNCLEVEL", "How many calls have not yet returned.";
        GcTime "GCTIME", "The real 0.";
        LastFile "LASTFILE", "The file of the previous statement.";
        LastLine "LASTLINE", "The line of the previous statement.";
        LastNo "LASTNO", "The number of the previous statement.";
        LCase "LCASE", "The 26 lower-case letters.";
        Line "LINE", "The line of this statement.";
        MaxInt "MAXINT", "The greatest integer.";
        Parm "PARM", "The command line.";
        Pi "PI", "π.";
        Rem "REM", "The first value of `REM`.";
        RtnType "RTNTYPE", "How the last function returned: `RETURN`, `FRETURN` or `NRETURN`.";
        StCount "STCOUNT", "How many statements have begun while `&STLIMIT` was not negative; in a SPITBOL program, all.";
        StExec "STEXEC", "How many statements have begun.";
        StFCount "STFCOUNT", "How many statements have failed.";
        StNo "STNO", "The number of this statement.";
        Succeed "SUCCEED", "The first value of `SUCCEED`.";
        UCase "UCASE", "The 26 upper-case letters.";
    }
}
