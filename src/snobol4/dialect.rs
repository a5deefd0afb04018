//! The dialects. Each way in which CSNOBOL4, SPITBOL and our default differ is a switch, and code asks
//! the switch, never which peer it is. The book's table of differences is made from this one.

/// What a program is taken to be written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Profile {
    /// CSNOBOL4's language with SPITBOL's extensions. Every switch is off.
    #[default]
    Default,
    /// The same, for a program that was written for SPITBOL.
    Spitbol,
}

const SPITBOL: &[Profile] = &[Profile::Spitbol];

macro_rules! switches {
    ($($switch:ident $name:literal in $profiles:ident: $about:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Switch {
            $(#[doc = $about] $switch,)*
        }

        impl Switch {
            pub(crate) const ALL: &[Self] = &[$(Self::$switch,)*];

            /// The profiles in which it is on.
            pub(crate) fn profiles(self) -> &'static [Profile] {
                match self { $(Self::$switch => $profiles,)* }
            }
        }
    };
}

switches! {
    QuestionEndsSubject "question-ends-subject" in SPITBOL: "In a statement with a binary `?`, all that stands before it is the subject.";
    BangIsPower "bang-is-power" in SPITBOL: "Binary `!` is the power, not the alternation.";
    TrimAndFullscan "trim-and-fullscan" in SPITBOL: "`&TRIM` and `&FULLSCAN` start as 1.";
    LooseNumerals "loose-numerals" in SPITBOL: "A string that spells a number may end in blanks, and have `D` for `E`.";
    DropsArguments "drops-arguments" in SPITBOL: "A built-in or a field drops the arguments that it has no use for.";
    AlwaysCounts "always-counts" in SPITBOL: "`&STCOUNT` counts also while `&STLIMIT` is negative.";
    EndIsNoTrap "end-is-no-trap" in SPITBOL: "`SETEXIT` does not catch the end of the program.";
    SettableErrorText "settable-error-text" in SPITBOL: "`&ERRTEXT` can be assigned.";
    CopiesAnything "copies-anything" in SPITBOL: "`COPY` of a string or a number gives it back.";
    ConvertsMore "converts-more" in SPITBOL: "`CONVERT` takes a string or a number to a PATTERN or a NAME, and fails for a type that there is not.";
    ClearKeepsPatterns "clear-keeps-patterns" in SPITBOL: "`CLEAR` leaves the primitive patterns.";
    ShortClock "short-clock" in SPITBOL: "`DATE()` has a year of two digits, and `TIME()` is an integer.";
    Channels "channels" in SPITBOL: "`INPUT` and `OUTPUT` take a channel of any name, apart from the standard streams, and a file with its options third. `ENDFILE` unties the channel's variables.";
}

/// What flags and control lines have chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// Names are folded to one case.
    pub fold: bool,
    /// Binary `?` matches.
    pub plus_operators: bool,
    pub profile: Profile,
    switches: u128,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { fold: true, plus_operators: true, profile: Profile::Default, switches: 0 }
    }
}

impl Dialect {
    pub(crate) fn with_profile(self, profile: Profile) -> Self {
        let on = Switch::ALL.iter().filter(|switch| switch.profiles().contains(&profile));
        Self { profile, switches: on.map(|&switch| 1 << switch as u32).sum(), ..self }
    }

    pub(crate) fn folding(self, fold: bool) -> Self {
        Self { fold, ..self }
    }

    #[inline(always)]
    pub(crate) fn has(&self, switch: Switch) -> bool {
        self.switches >> switch as u32 & 1 != 0
    }
}
