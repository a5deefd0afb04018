//! The dialects. Each way in which CSNOBOL4 or SPITBOL differs from the default dialect is a switch, and
//! each switch is a clause of the book: spec/src/snobol4/dialects.md is generated from the list below.

/// An implementation that an exact dialect emulates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    Csnobol4,
    Spitbol,
}

/// What a program is taken to be written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Profile {
    /// CSNOBOL4's language with SPITBOL's extensions. Every switch is off.
    #[default]
    Default,
    /// The same, for a program that was written for SPITBOL.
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
    ($($switch:ident $name:literal in $profiles:ident: $about:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Switch {
            $(#[doc = $about] $switch,)*
        }

        impl Switch {
            pub(crate) const ALL: &[Self] = &[$(Self::$switch,)*];

            /// The last part of the id of its clause, and the name of its case.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$switch => $name,)* }
            }

            pub(crate) fn about(self) -> &'static str {
                match self { $(Self::$switch => $about,)* }
            }

            /// The profiles in which it is on.
            pub(crate) fn profiles(self) -> &'static [Profile] {
                match self { $(Self::$switch => $profiles,)* }
            }
        }
    };
}

switches! {
    QuestionEndsSubject "question-ends-subject" in SPITBOL: "In a statement with a binary `?`, all that \
        stands before it is the subject.";
    CompoundSubject "compound-subject" in SPITBOL: "The subject of a statement may have operators that bind \
        tighter than concatenation, as in `I + 1 PATTERN`. A statement such as `A B & C` matches nothing.";
    AtGroupsRight "at-groups-right" in SPITBOL: "`A @ B @ C` is `A @ (B @ C)`.";
    BangIsPower "bang-is-power" in SPITBOL: "Binary `!` is the power, not the alternation.";
    TrimAndFullscan "trim-and-fullscan" in SPITBOL: "`&TRIM` and `&FULLSCAN` start as 1.";
    LooseNumerals "loose-numerals" in SPITBOL: "A string that spells a number may end in blanks, and have \
        `D` for `E`. So may a literal have `D`.";
    DropsArguments "drops-arguments" in SPITBOL: "A built-in or a field drops the arguments that it has no use for.";
    AlwaysCounts "always-counts" in PLAIN_SPITBOL: "`&STCOUNT` counts also while `&STLIMIT` is negative.";
    EndIsNoTrap "end-is-no-trap" in SPITBOL: "`SETEXIT` does not catch the end of the program.";
    SettableErrorText "settable-error-text" in SPITBOL: "`&ERRTEXT` can be assigned.";
    CopiesAnything "copies-anything" in SPITBOL: "`COPY` of a string or a number gives it back.";
    ConvertsMore "converts-more" in SPITBOL: "`CONVERT` takes a string or a number to a PATTERN or a NAME, \
        and fails for a type that there is not.";
    ClearKeepsPatterns "clear-keeps-patterns" in SPITBOL: "`CLEAR` leaves the primitive patterns.";
    ShortClock "short-clock" in SPITBOL: "`DATE()` has a year of two digits, and `TIME()` is an integer.";
    Cards "cards" in SPITBOL: "After `-IN72`, only the first 72 columns of a line count. After `-NOFAIL`, it \
        is an error if a statement without a goto fails. Four letters tell a control, and commas may join several.";
    Channels "channels" in SPITBOL: "`INPUT` and `OUTPUT` take a channel of any name, apart from the \
        standard streams, and a file with its options third. `ENDFILE` unties the channel's variables.";
    BlankBeforeBracket "blank-before-bracket" in SPITBOL: "Blanks may stand before a subscript, and before \
        the bracket of a goto. `]` may close `<`, and `>` may close `[`.";
    AnyLocals "any-locals" in SPITBOL: "A local in a prototype is whatever stands between commas.";
    EvalFails "eval-fails" in SPITBOL: "An error in the expression that `EVAL` evaluates is a failure even \
        when `&ERRLIMIT` allows no more.";
    RealPowers "real-powers" in SPITBOL: "An integer to a negative power is a real.";
    NegativePads "negative-pads" in SPITBOL: "`LPAD` and `RPAD` take a negative length, and pad nothing.";
    RealPositions "real-positions" in SPITBOL: "`LEN`, `POS`, `RPOS`, `TAB` and `RTAB` take a real, which loses \
        its fraction.";
    NumbersSortFirst "numbers-sort-first" in SPITBOL: "`SORT` puts numbers before strings.";

    JoinsAsItGoes "joins-as-it-goes" in EXACT_CSNOBOL4: "In `A B C` and `A | B | C`, the first two are \
        joined before the third is evaluated.";
    IdentityByAddress "identity-by-address" in EXACT: "A pattern is identical only to itself, and an \
        unevaluated expression only to one from the same place in the text.";
    ReportsOnOutput "reports-on-output" in EXACT: "Traces and dumps go to standard output.";
    FieldsForget "fields-forget" in EXACT: "Each `DATA` makes a new type. A field whose name has meant something \
        else applies only to the types that were made since.";
    LeastInteger "least-integer" in EXACT: "Where an integer must stand, and in `CONVERT`, a real that is too \
        large becomes the least integer.";
    Csnobol4Syntax "csnobol4-syntax" in EXACT_CSNOBOL4: "The subject of a statement is one element, a blank must stand \
        before `:`, and digits in a goto are a number. `_` is `=` wherever it is no part of a name. `]` may close `<`, \
        and `>` may close `[`. An expression may end in one `)`, `>`, `]`, `,`, `:` or `;` too many.";
    Csnobol4Lines "csnobol4-lines" in EXACT_CSNOBOL4: "What follows `;` is read as a line is, so a second `;` \
        begins a comment. A mark that continues nothing is dropped. After `-HIDE`, a statement has the number of \
        the last one before. `-LINE` with no number does nothing, and after the number only a string may stand. \
        `-INCLUDE` does not look in the folder of the file that it stands in, and `&FILE` shows the name as it is \
        written.";
    Csnobol4Library "csnobol4-library" in EXACT_CSNOBOL4: "The built-ins and keywords are CSNOBOL4's, with \
        its numbers of arguments. One that wants a set or a variable takes no real, nor after `-PLUSOPS 0` \
        one that wants a string. `COPY` takes no table, `DUPL` no pattern and `REMDR` no real. A call \
        through a synonym or `APPLY` must give every argument. `HOST(1, command)` gives 256 times the exit \
        status. `&FILL` holds a string, which starts as a space. `TIME()` counts processor time.";
    MeaningFirst "meaning-first" in EXACT_CSNOBOL4: "A call finds whether its name means anything, and which \
        built-in, before it evaluates its arguments. A built-in checks each argument, and a reference its array \
        and each subscript, before the next is evaluated.";
    IntegersWrap "integers-wrap" in EXACT_CSNOBOL4: "Arithmetic on integers keeps the low 64 bits, and any \
        integer but 0 to a negative power is 0. A power is found by squaring, from the lowest bit of the exponent on, \
        and is an error if a product with one of the squares has the wrong sign.";
    CReals "c-reals" in EXACT_CSNOBOL4: "`LN`, `**` and the like may give an infinite real or `nan`. A \
        string spells a real as C's `strtod` reads it, so `inf`, `0x1F` and `0x1.8p3` do. \
        After `-PLUSOPS 0`, no blank may lead.";
    ReadingMakesEntries "reading-makes-entries" in EXACT_CSNOBOL4: "Reading a table makes the entry, which \
        fixes its place in the order. A table's image shows the size that it has grown to.";
    ProtectedAreValues "protected-are-values" in EXACT_CSNOBOL4: "A protected keyword is a value, and so has no name.";
    StrictPrototypes "strict-prototypes" in EXACT_CSNOBOL4: "A prototype for `DEFINE` or `DATA` may hold no blank.";
    FatalFails "fatal-fails" in EXACT_CSNOBOL4: "An error that `&FATALLIMIT` allows is a failure if \
        `SETEXIT` has named no label, and any other error that is caught sets `&FATAL` to 0.";
    TrapIsFailure "trap-is-failure" in EXACT_CSNOBOL4: "An error that `SETEXIT` traps is a failure, and leads \
        to the handler only when the statement has failed by it. So `&STFCOUNT` counts it, a match goes on \
        first, and a selection, a negation or an evaluation around the error loses the trap.";
    ChecksLengths "checks-lengths" in EXACT_CSNOBOL4: "`&MAXLNGTH` also bounds the result of every replacement \
        that keeps a part of its subject, and the length that is asked of `LPAD` or `RPAD`. It does not bound \
        `REPLACE` or `REVERSE`. If it is negative, even the null string is too long for `.`.";
    KeywordsConvert "keywords-convert" in EXACT_CSNOBOL4: "An assignment to a keyword gives the integer that \
        the keyword took.";
    RepeatsKeys "repeats-keys" in EXACT_CSNOBOL4: "A table that `CONVERT` makes of an array has an entry for \
        each row. Of those with one key, a subscript finds the first.";
    SortsByAge "sorts-by-age" in EXACT_CSNOBOL4: "`SORT` puts arrays, tables and records of one type in the \
        order in which they were made, and types of record in the order of their definitions. A null string \
        that is given as its second argument is the column 0.";
    BreakXInherits "breakx-inherits" in EXACT_CSNOBOL4: "In quickscan, a `BREAKX` that begins an alternative \
        takes over a mismatch of the alternatives before it, and so goes on though what follows it lacks \
        characters.";
    SkipsLoneVariable "skips-lone-variable" in EXACT_CSNOBOL4: "A variable that is the whole of a statement is not read.";
    TrimsWhiteSpace "trims-white-space" in EXACT_CSNOBOL4: "`TRIM` and `&TRIM` also take the bytes from 10 to 13.";
    SignedBytes "signed-bytes" in EXACT_CSNOBOL4: "In the order of strings, the bytes from 128 on come before the others.";
    StrictCode "strict-code" in EXACT_CSNOBOL4: "The text of `CODE` may hold no comment and no control line. If it is \
        rejected, its statements up to the fault are counted, and `&ERRTEXT` is CSNOBOL4's message. An expression \
        that is rejected leaves `&ERRTEXT` as it is.";
    ListsProgram "lists-program" in EXACT_CSNOBOL4: "From `-LIST` up to `-UNLIST` or `-HIDE`, the lines of the \
        program are printed before it runs: with their names folded, and after the number of their statement in \
        eight columns. `-EJECT` prints a form feed there.";
    StrictUnits "strict-units" in EXACT_CSNOBOL4: "A unit is a number from 1 to 256, the third argument of `INPUT` \
        and `OUTPUT` is never a file, and a unit that has been read to its end is closed until `REWIND`. `&TRIM` \
        shortens binary records too. Of the options, an unknown letter and anything in braces is passed over. It \
        is an error to close a pipe before its end if its command fails. `TERMINAL` reads from standard error, and fails \
        if that is not open for reading.";
    SetIsInverted "set-is-inverted" in EXACT_CSNOBOL4: "`SET` and `SSET` fail when they have moved. When they cannot, \
        they give the position, or -1 if the file has none.";
    LoadFails "load-fails" in EXACT_CSNOBOL4: "`LOAD` fails for native code, so that a program can do without. \
        `EXIT` fails for what is no string.";
    Csnobol4Reports "csnobol4-reports" in EXACT_CSNOBOL4: "A dump at the end begins with a form feed, and \
        shows that the end took 1 from `&ERRLIMIT`. `DUMP` lists only the variables, in the order of their hashes \
        (Jenkins 1997): by the low 13 bits, and then by the others. `&STNO` is traced only \
        where `BREAKPOINT` says, and while statements are counted. If `&ABEND` is not 0 at the end, the exit status is 134.";

    LowerCase "lower-case" in EXACT_SPITBOL: "Names are folded to lower case. The names of built-ins, \
        keywords, types and the labels that every program has are in lower case, also where nothing is \
        folded.";
    SpitbolSyntax "spitbol-syntax" in EXACT_SPITBOL: "Names are in ASCII, `\\` and `_` are no operators, a `:` needs a \
        goto, and digits in that are a number. `=` with no blank after it is a unary operator. Blanks before any `=` \
        that stands in no bracket end a subject, also in the text of `EVAL`.";
    SpitbolLines "spitbol-lines" in EXACT_SPITBOL: "Only `*` begins a comment, and no comment or control line may \
        stand before a continuation. A `;` at the end of a line begins no statement. A first line that begins with \
        `#!` is not counted. A control line with a wrong operand is an error, and `-PLUSOPS` does nothing. \
        `-INCLUDE` looks last in the folder of the program, not in that of the file that it stands in. Each text \
        of `CODE` counts as a further line of the program.";
    NaturalNames "natural-names" in EXACT_SPITBOL: "`.X` is a NAME, which is identical to no string. It \
        converts to the string that spells `X`.";
    SpitbolReals "spitbol-reals" in EXACT_SPITBOL: "A real is read a digit at a time and scaled by powers of ten, \
        each step rounded, and is printed by the reverse steps: as `0.5e-1` below a tenth and from 1e15 on. A \
        result that is too small to be normal is 0, which has no sign. A power is a repeated product if the \
        exponent is a natural number, and else `EXP(y * LN(x))`. The real 0 divided by 0 is 0. `0 ** 0` is an \
        error, and so is a result of `SQRT`, `LN` or `EXP` that is no finite real.";
    SpitbolLibrary "spitbol-library" in EXACT_SPITBOL: "The built-ins and keywords are SPITBOL's, and check \
        their arguments from the last to the first. The prototype of a vector or a table is an integer, and \
        a table has 11 buckets unless it is given a number. An array or a table prints as its type, and \
        does not convert to a string. A name in a prototype is any text, and a bound any number. `REPLACE` \
        with strings that do not fit is an error, and `EVAL` can give a variable. `TIME()` counts processor time.";
    SpitbolErrors "spitbol-errors" in EXACT_SPITBOL: "Errors have SPITBOL's numbers and texts, and \
        `&ERRLIMIT` and `SETEXIT` catch every one. Assigning to `&ERRTYPE` raises that error, with the text \
        of `&ERRTEXT` if the number has none. `SCONTINUE` is an error. One that ends the run is reported on standard output, and the exit status is still \
        `&CODE`.";
    EvaluationForgives "evaluation-forgives" in EXACT_SPITBOL: "Text that `EVAL`, `CODE` or `CONVERT` \
        rejects is an error. That is a failure even when `&ERRLIMIT` allows no more. So is any error from the \
        start of an evaluation, by `EVAL` or a deferred pattern, to the end of the next one that ends; a lone \
        variable needs no evaluation. Such an error fails the whole `EVAL` or match, unless a function that the \
        evaluation has called raises it, or the `EVAL` or match stands in a function and in no selection, \
        negation or evaluation. A rejection at such a place forgives all later errors in functions.";
    ContinuesWithin "continues-within" in EXACT_SPITBOL: "If the error was in a selection, a negation or an \
        evaluation, `CONTINUE` goes on there, as after a failure. But if a statement's goto for failure has to be \
        evaluated, it is error 332 to go on after an error in that, or in finding a label, or after one that \
        `&ERRLIMIT` counts and that fails a whole `EVAL` or match of the statement. Until the next statement \
        begins, `&STNO` and `&LINE` stay those of the handler.";
    ConstantsFirst "constants-first" in EXACT_SPITBOL: "Operators and most built-ins with constant operands \
        are evaluated as the text is compiled, so an error in one rejects the text, except from `-NOOPT` \
        up to `-OPTIMIZE`. A value where a variable must stand always does. A constant pattern in the program is \
        the same pattern each time. A program that is rejected has \
        the exit status 231, or 1 if it lacks `END` or a file that it includes.";
    ProtectsBuiltins "protects-builtins" in EXACT_SPITBOL: "It is an error to redefine a built-in or an \
        operator that has a meaning from the start, or to write `=` after the name of a primitive pattern's \
        variable.";
    ExpressionVariables "expression-variables" in EXACT_SPITBOL: "`*X` may stand where a variable must. It is the \
        variable that `X` gives each time that it is read or assigned.";
    JoinsFromTheRight "joins-from-the-right" in EXACT_SPITBOL: "In `A B C` and `A | B | C`, the last two are joined first. \
        So `(A B) C` is something else.";
    SubjectAfterPattern "subject-after-pattern" in EXACT_SPITBOL: "A replacement takes the value of its \
        subject after it has evaluated the pattern. What replaces must convert to a string, and the result \
        is one.";
    GotoCanFail "goto-can-fail" in EXACT_SPITBOL: "If the evaluation of a goto for success alone fails, the \
        statement has failed.";
    SortsByBucket "sorts-by-bucket" in EXACT_SPITBOL: "`SORT` takes the entries of a table from its last \
        bucket to its first, which decides the order of equal keys. A string's hash is the exclusive or of \
        its length and its first three words of eight bytes, and a number's is its absolute value as a \
        word. Types are in the order: matrix, code, expression, number, name, pattern, string, table, \
        vector, record.";
    CountsLabels "counts-labels" in EXACT_SPITBOL: "A label with nothing after it is a statement that is \
        carried out and counted, and so is `END`. The end of what `CODE` compiles takes a number too. \
        A statement that is empty or a lone literal is carried out only if it has a label or a goto, or after `-NOOPT`. \
        `&STLIMIT` starts as 2147483647.";
    CountsDown "counts-down" in EXACT_SPITBOL: "Statements are taken from what `&STLIMIT` has left in batches, \
        and it is an error if none are left after that, which raises `&STLIMIT` by 10. A batch is as long as \
        `&STLIMIT`, or is one statement if `&STCOUNT` is traced or there has been an error since the last batch \
        ended. Setting `&STLIMIT` ends a batch, and tracing `&STCOUNT` drops one uncounted. Nothing is taken \
        once less than nothing is left.";
    StrictChannels "strict-channels" in EXACT_SPITBOL: "No channel is open at the start, though the command \
        line or the environment may name its file. It is an error to use one that is not open, or to open \
        one that is, or to use one the other way. `EJECT` writes a form feed as a record. The name of a file ends at a \
        blank, output to `-` goes to standard error, and `-a` only begins at the end. `EXIT` of a number is an error. \
        `TERMINAL` reads from standard error, and fails if that is not open for reading.";
    SpitbolReports "spitbol-reports" in EXACT_SPITBOL: "Traces and dumps have SPITBOL's form, in which \
        arrays, tables and records are numbered as they are made. The first letter tells the kind of a \
        trace, and `ACCESS` is one. A value is traced before it is written, and a return after `&FNCLEVEL` \
        has fallen. `STOPTR` never fails. `DUMP(3)` lists every name that the program has used, and a higher level \
        nothing. A line of a report goes on in the next after 120 bytes.";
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
