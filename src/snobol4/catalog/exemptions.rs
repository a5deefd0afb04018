//! What a program can do that leaves its peer with no behaviour to copy. The book's list is made from this one.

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

            /// Statements on which the peer crashes or does not end. Where it only spoils a value, they loop if it has.
            pub(crate) fn example(self) -> &'static str {
                match self { $(Self::$exemption => $example,)* }
            }
        }
    };
}

exemptions! {
    NullRepetition in ExactCsnobol4: "in fullscan, a match goes back into an `ARBNO` that has repeated the null string",
        " &FULLSCAN = 1; 'a' ARBNO('') FAIL";
    DeferredNumeral in ExactCsnobol4: "the deferred argument of `LEN` or the like is a string that spells no integer",
        " &ERRLIMIT = 9; X = 'x'; 'abc' TAB(*X) . Y";
    FailureAfterLostTrap in ExactCsnobol4: "a statement fails after it has lost a trap",
        "L &ERRLIMIT = 9; SETEXIT(.L); EVAL('1 / 0')";
    MatchAfterTrap in ExactCsnobol4: "a match succeeds though an error in it was trapped",
        " &ERRLIMIT = 9; SETEXIT(.L); X = TABLE()\n OUTPUT = 'a' ? (*X | 'a')\nL";

    Backspace in ExactCsnobol4: "`BACKSPACE` is given a unit", " BACKSPACE(5)";
    Abend in ExactCsnobol4: "`&ABEND` is not 0 at the end", " &ABEND = 1";
    HugeDuplication in ExactCsnobol4: "`DUPL` makes more than ten million copies of the null string",
        " DUPL('', 9223372036854775807)";
    LongNumeral in ExactCsnobol4: "a string is taken for a number whose first 63 bytes spell one, and there are more",
        " EQ(DUPL(0, 63) 1, 1) :S(END)\nL :(L)";
    ValueAfterTrace in ExactCsnobol4: "the value of `?` is used after one of its assignments has been traced",
        " DEFINE('T()'); &TRACE = 9; TRACE('X', , , 'T')\n IDENT(('ab' ? 'b' . X), 'b') :S(END)\nL :(L)\nT 'cd' LEN(1) :(RETURN)";

    HugeArray in ExactSpitbol: "the size of an array in bytes is too large for a word", " X = ARRAY(9223372036854775807)";
    HugePower in ExactSpitbol: "a power takes more than ten million multiplications",
        " X = 1; X = X ** 9223372036854775807";
    ErrorAfterRejection in ExactSpitbol: "an error comes outside functions after a text was rejected in one",
        " DEFINE('F()') :(M)\nF CODE(' (') :(RETURN)\nM F(); 1 / X";
    FailureAfterRejection in ExactSpitbol: "an evaluation fails after an expression was rejected in a function",
        " DEFINE('F()') :(M)\nF EVAL('(') :(RETURN)\nM F(); 'a' *GT(X, 1)";
    ContinueElsewhere in ExactSpitbol: "`CONTINUE` leads into the midst of a statement of another call",
        " DEFINE('F()') :(M)\nF X = 'a' (1 / Y, 'b')\nH :(RETURN)\nM &ERRLIMIT = 9; SETEXIT(.H); F() :(CONTINUE)";
}
