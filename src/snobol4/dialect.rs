//! The dialects. spec/src/snobol4/dialects.md states each way in which one differs from the default.
//!
//! In the definition, a dialect replaces whole functions (`reference/peers`). The engine does the same for built-ins
//! and for its hooks (`engine/peers`). Elsewhere in the engine, and in the reader, the host and the linter, the code
//! tests a [`Switch`].

/// An implementation that an exact dialect emulates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    Csnobol4,
    Spitbol,
}

/// The language that a program is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Profile {
    /// CSNOBOL4's language with SPITBOL's extensions. Every switch is off.
    #[default]
    Default,
    /// The default dialect, with the changes that most programs for SPITBOL need.
    Spitbol,
    /// CSNOBOL4 2.3.4.
    ExactCsnobol4,
    /// SPITBOL 4.0f.
    ExactSpitbol,
}

impl Profile {
    pub(crate) fn of(spitbol: bool, exact: bool) -> Self {
        match (spitbol, exact) {
            (false, false) => Self::Default,
            (true, false) => Self::Spitbol,
            (false, true) => Self::ExactCsnobol4,
            (true, true) => Self::ExactSpitbol,
        }
    }

    pub(crate) fn is_spitbol(self) -> bool {
        SPITBOL.contains(&self)
    }

    pub(crate) fn is_exact(self) -> bool {
        EXACT.contains(&self)
    }
}

const SPITBOL: &[Profile] = &[Profile::Spitbol, Profile::ExactSpitbol];
const EXACT: &[Profile] = &[Profile::ExactCsnobol4, Profile::ExactSpitbol];
const EXACT_CSNOBOL4: &[Profile] = &[Profile::ExactCsnobol4];
const EXACT_SPITBOL: &[Profile] = &[Profile::ExactSpitbol];
const PLAIN_SPITBOL: &[Profile] = &[Profile::Spitbol];

macro_rules! switches {
    ($($profiles:ident: $($switch:ident),*;)*) => {
        /// A difference from the default dialect, named after the clause `snobol4.dialect.…` that states it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Switch {
            $($($switch,)*)*
        }

        impl Switch {
            /// Each switch, with the profiles in which it is on.
            pub(crate) const ALL: &[(Self, &[Profile])] = &[$($((Self::$switch, $profiles),)*)*];
        }
    };
}

switches! {
    SPITBOL: QuestionEndsSubject, CompoundSubject, AtGroupsRight, BangIsPower, TrimAndFullscan, LooseNumerals,
        DropsArguments, Cards, Channels, BlankBeforeBracket, EvalFails, RealPositions;
    PLAIN_SPITBOL: AlwaysCounts;
    EXACT: IdentityByAddress, ReportsOnOutput, FieldsForget, LeastInteger;
    EXACT_CSNOBOL4: JoinsAsItGoes, Csnobol4Lines, Csnobol4Library, MeaningFirst, IntegersWrap, CReals,
        ReadingMakesEntries, ProtectedAreValues, StrictPrototypes, FatalFails, TrapIsFailure, ChecksLengths,
        KeywordsConvert, SortsByAge, BreakXInherits, SkipsLoneVariable, TrimsWhiteSpace, SignedBytes,
        StrictCode, ListsProgram, StrictUnits, SetIsInverted, Csnobol4Reports;
    EXACT_SPITBOL: LowerCase, SpitbolLines, NaturalNames, SpitbolReals, SpitbolLibrary, SpitbolErrors,
        EvaluationForgives, ContinuesWithin, ConstantsFirst, ProtectsBuiltins, ExpressionVariables,
        JoinsFromTheRight, SubjectAfterPattern, GotoCanFail, CountsLabels, CountsDown, StrictChannels,
        SpitbolReports;
}

/// A profile, with the settings that flags and control lines can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// Names are folded to one case.
    pub fold: bool,
    /// SPITBOL's operators are on: binary `?`, selection, and `=` inside an expression. `-PLUSOPS 0` turns them off.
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
        let on = Switch::ALL.iter().filter(|(_, profiles)| profiles.contains(&profile));
        Self { profile, switches: on.map(|&(switch, _)| 1 << switch as u32).sum(), ..self }
    }

    /// The peer that this dialect emulates, if it is exact.
    pub(crate) fn peer(&self) -> Option<Peer> {
        self.profile
            .is_exact()
            .then(|| if self.profile.is_spitbol() { Peer::Spitbol } else { Peer::Csnobol4 })
    }

    /// The exact dialect of the peer that the program is written for.
    pub(crate) fn made_exact(self) -> Self {
        self.with_profile(Profile::of(self.profile.is_spitbol(), true))
    }

    pub(crate) fn folding(self, fold: bool) -> Self {
        Self { fold, ..self }
    }

    #[inline(always)]
    pub(crate) fn has(&self, switch: Switch) -> bool {
        self.switches >> switch as u32 & 1 != 0
    }
}
