//! The dialects. Each way in which CSNOBOL4 or SPITBOL differs from the default dialect is a switch, and
//! each switch is a clause of the book: spec/src/snobol4/dialects.md is generated from the list below.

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

// Each description is Markdown. A line break that no `\` escapes begins an item of a list.
switches! {
    QuestionEndsSubject "question-ends-subject" in SPITBOL: "If a statement has a binary `?` outside brackets and \
        before any `=`, everything before the `?` is the subject.";
    CompoundSubject "compound-subject" in SPITBOL: "The subject of a statement may contain operators that bind tighter \
        than concatenation, as in `I + 1 PATTERN`. A statement such as `A B & C` is one expression, and not a match.";
    AtGroupsRight "at-groups-right" in SPITBOL: "`A @ B @ C` is `A @ (B @ C)`.";
    BangIsPower "bang-is-power" in SPITBOL: "Binary `!` means exponentiation, not alternation.";
    TrimAndFullscan "trim-and-fullscan" in SPITBOL: "`&TRIM` and `&FULLSCAN` start as 1.";
    LooseNumerals "loose-numerals" in SPITBOL: "A string that is converted to a number may have trailing blanks. In \
        such a string and in a real literal, `D` may introduce the exponent in place of `E`.";
    DropsArguments "drops-arguments" in SPITBOL: "Built-ins and field functions ignore extra arguments.";
    AlwaysCounts "always-counts" in PLAIN_SPITBOL: "`&STCOUNT` counts statements even while `&STLIMIT` is negative.";
    EndIsNoTrap "end-is-no-trap" in SPITBOL: "`SETEXIT` does not catch the end of the program.";
    SettableErrorText "settable-error-text" in SPITBOL: "`&ERRTEXT` can be assigned.";
    CopiesAnything "copies-anything" in SPITBOL: "`COPY` of a string or a number returns its argument.";
    ConvertsMore "converts-more" in SPITBOL: "`CONVERT` converts a string or a number to a PATTERN or a NAME, and \
        fails if it is given an unknown type.";
    ClearKeepsPatterns "clear-keeps-patterns" in SPITBOL: "`CLEAR` does not clear the variables that hold the \
        primitive patterns.";
    ShortClock "short-clock" in SPITBOL: "`DATE()` has a two-digit year, and `TIME()` is an integer.";
    Cards "cards" in SPITBOL: "Control lines follow SPITBOL's rules:
        - After `-IN72`, only the first 72 columns of each line are read. Any other number may stand for 72.
        - After `-NOFAIL`, the failure of a statement that has no goto is an error. `-FAIL` ends that.
        - The first four letters identify a control, and several controls may share a line, separated by commas.
        - `-HIDE` does nothing.";
    Channels "channels" in SPITBOL: "`INPUT` and `OUTPUT` take a channel as their second argument, and a file name \
        with its options as their third. Any string or number can name a channel, and channels are separate from the \
        standard streams. `ENDFILE` detaches the channel's variables.";
    BlankBeforeBracket "blank-before-bracket" in SPITBOL: "Blanks may precede the opening bracket of a subscript or a \
        goto. `]` may close `<`, and `>` may close `[`.";
    AnyLocals "any-locals" in SPITBOL: "The name of a local variable in a prototype may be any text between commas.";
    EvalFails "eval-fails" in SPITBOL: "If `EVAL` meets an error that `&ERRLIMIT` could catch, the error is a failure \
        even when `&ERRLIMIT` is 0.";
    RealPowers "real-powers" in SPITBOL: "An integer to a negative power is a real.";
    NegativePads "negative-pads" in SPITBOL: "`LPAD` and `RPAD` accept a negative length, and then add no padding.";
    RealPositions "real-positions" in SPITBOL: "`LEN`, `POS`, `RPOS`, `TAB` and `RTAB` accept a real, and truncate \
        it.";
    NumbersSortFirst "numbers-sort-first" in SPITBOL: "`SORT` puts numbers before strings.";

    JoinsAsItGoes "joins-as-it-goes" in EXACT_CSNOBOL4: "In `A B C` and `A | B | C`, the first two operands are \
        combined before the third is evaluated.";
    IdentityByAddress "identity-by-address" in EXACT: "A pattern is identical only to itself. Two unevaluated \
        expressions are identical only if they come from the same place in the program's text.";
    ReportsOnOutput "reports-on-output" in EXACT: "Traces and dumps go to standard output, not to standard error.";
    FieldsForget "fields-forget" in EXACT: "Each call of `DATA` makes a new type. If the name of a field is redefined \
        and then made a field again, it applies only to the types that are made from then on.";
    LeastInteger "least-integer" in EXACT: "A real that is too large for an integer becomes the least integer, \
        -9223372036854775808, in `CONVERT` and wherever an integer is required.";
    Csnobol4Syntax "csnobol4-syntax" in EXACT_CSNOBOL4: "Statements and expressions have CSNOBOL4's syntax:
        - The subject of a statement is a single element, and a blank must precede the `:` of the gotos.
        - A goto that begins with a digit is read as a number, so it cannot name a label.
        - `_` means `=` wherever it is not part of a name. `]` may close `<`, and `>` may close `[`.
        - A text that is compiled as an expression may end in one extra `)`, `>`, `]`, `,`, `:` or `;`, which is \
          ignored.";
    Csnobol4Lines "csnobol4-lines" in EXACT_CSNOBOL4: "Lines and control lines follow CSNOBOL4's rules:
        - The text after `;` is read like the start of a line, so a second `;` begins a comment.
        - A `+` or `.` that has no statement to continue is ignored.
        - After `-HIDE`, each statement has the number of the last statement before that line.
        - `-LINE` with no operand does nothing. After its number, only a file name in quotes may follow.
        - `-INCLUDE` does not search the folder of the including file, and `&FILE` is the name as it is written there.
        - `-ERROR` and `-NOERROR` do nothing, but `-ERRORS` and `-NOERRORS` work.";
    Csnobol4Library "csnobol4-library" in EXACT_CSNOBOL4: "The built-ins and keywords are CSNOBOL4's, and take its \
        numbers of arguments:
        - A real is not accepted as a set of characters or as the name of a variable. After `-PLUSOPS 0`, it is not \
          accepted as a string either.
        - `COPY` does not accept a table, `DUPL` a pattern, or `REMDR` a real.
        - A call of a built-in through a synonym or `APPLY` must supply every argument.
        - `HOST(1, command)` returns 256 times the exit status, and `TIME()` measures processor time.
        - The keyword `&FILL` exists, and holds a string, which is one space at the start.";
    MeaningFirst "meaning-first" in EXACT_CSNOBOL4: "A call looks up its function before it evaluates its arguments, \
        so an undefined function is an error first, and an argument cannot change which built-in is called. A built-in \
        checks each argument before the next is evaluated. In the same way, a subscripted reference checks its array, \
        and then each subscript.";
    IntegersWrap "integers-wrap" in EXACT_CSNOBOL4: "Integer arithmetic wraps around to 64 bits. Any integer except 0, \
        raised to a negative power, is 0. A power is computed by repeated squaring, from the lowest bit of the \
        exponent up, and is an error if multiplying by one of the squares wraps to the wrong sign.";
    CReals "c-reals" in EXACT_CSNOBOL4: "`LN`, `**` and similar functions may return an infinite real or `nan`. A \
        string is converted to a real as by C's `strtod`, so `inf`, `0x1F` and `0x1.8p3` are numbers. After `-PLUSOPS \
        0`, such a string may not begin with a blank.";
    ReadingMakesEntries "reading-makes-entries" in EXACT_CSNOBOL4: "Reading a missing key of a table creates its \
        entry, which fixes the key's place in the order of the entries. When a table is printed, it shows the size \
        that it has grown to.";
    ProtectedAreValues "protected-are-values" in EXACT_CSNOBOL4: "A protected keyword is a value and not a variable, \
        so `.&ALPHABET` is an error.";
    StrictPrototypes "strict-prototypes" in EXACT_CSNOBOL4: "A prototype for `DEFINE` or `DATA` may not contain white \
        space.";
    FatalFails "fatal-fails" in EXACT_CSNOBOL4: "An error that needs `&FATALLIMIT` to be caught is caught even if \
        `SETEXIT` has set no handler, and is then a failure. Catching any other error sets `&FATAL` to 0.";
    TrapIsFailure "trap-is-failure" in EXACT_CSNOBOL4: "An error that `SETEXIT` traps is first an ordinary failure, \
        and control goes to the handler only when the whole statement has failed. So:
        - `&STFCOUNT` counts the statement.
        - A match tries its remaining alternatives before the handler runs.
        - If the error is inside a selection, a negation, or the evaluation of an unevaluated expression, the trap is \
          lost and the handler does not run.";
    ChecksLengths "checks-lengths" in EXACT_CSNOBOL4: "`&MAXLNGTH` also limits the length that is asked of `LPAD` or \
        `RPAD`, and the result of every replacement that keeps a part of its subject. It does not limit the result of \
        `REPLACE` or `REVERSE`. If it is negative, even the null string is too long for an assignment by `.`.";
    KeywordsConvert "keywords-convert" in EXACT_CSNOBOL4: "The value of an assignment to a keyword is the integer that \
        the keyword was given, and not the unconverted right side.";
    RepeatsKeys "repeats-keys" in EXACT_CSNOBOL4: "When `CONVERT` makes a table of an array, every row becomes an \
        entry, even if its key is a duplicate. A subscript finds the first entry with that key.";
    SortsByAge "sorts-by-age" in EXACT_CSNOBOL4: "`SORT` orders arrays, tables and records of the same type by when \
        they were created, and records of different types by when the types were defined. An explicit null string as \
        its second argument means column 0.";
    BreakXInherits "breakx-inherits" in EXACT_CSNOBOL4: "In quickscan, `BREAKX` is normally not extended if the \
        pattern after it failed for lack of characters. But a `BREAKX` that begins an alternative is extended even \
        then, if an earlier alternative failed by a mismatch.";
    SkipsLoneVariable "skips-lone-variable" in EXACT_CSNOBOL4: "A statement whose body is a single variable does not \
        read that variable, so `INPUT` alone reads no line.";
    TrimsWhiteSpace "trims-white-space" in EXACT_CSNOBOL4: "`TRIM` and `&TRIM` also remove trailing bytes from 10 to \
        13: line feed, vertical tab, form feed and carriage return.";
    SignedBytes "signed-bytes" in EXACT_CSNOBOL4: "Strings are compared as signed bytes, so the bytes from 128 to 255 \
        come before all others.";
    StrictCode "strict-code" in EXACT_CSNOBOL4: "The argument of `CODE` may not contain comments or control lines. If \
        it is rejected, `&ERRTEXT` is set to CSNOBOL4's message, and its statements up to and including the malformed \
        one still use up statement numbers. A rejected expression leaves `&ERRTEXT` unchanged.";
    ListsProgram "lists-program" in EXACT_CSNOBOL4: "The lines from `-LIST` up to `-UNLIST` or `-HIDE` are printed \
        before the program runs. Names are folded, and each line begins with the number of its statement, in a field \
        of eight columns. `-EJECT` prints a form feed in this listing.";
    StrictUnits "strict-units" in EXACT_CSNOBOL4: "Input and output follow CSNOBOL4's rules:
        - A unit is a number from 1 to 256. A unit that has been read to its end counts as closed until `REWIND`.
        - The third argument of `INPUT` and `OUTPUT` is always options, never a file. Unknown letters and any text in \
          braces are ignored.
        - `&TRIM` applies to binary records too.
        - Closing a pipe that has not been read to its end is an error if its command fails.
        - `TERMINAL` reads from standard error, and fails if that is not open for reading.";
    SetIsInverted "set-is-inverted" in EXACT_CSNOBOL4: "Success and failure of `SET` and `SSET` are reversed. They \
        fail after they have moved the position. If they cannot move it, they return the current position, or -1 if \
        the file has none.";
    LoadFails "load-fails" in EXACT_CSNOBOL4: "`LOAD` of native code fails, so that a program can go on without it. \
        `EXIT` fails if its argument is not a string.";
    Csnobol4Reports "csnobol4-reports" in EXACT_CSNOBOL4: "Dumps and traces have CSNOBOL4's form:
        - The dump at the end of a run begins with a form feed. Reaching `END` subtracts 1 from a positive \
          `&ERRLIMIT`, and the dump shows that.
        - `DUMP` lists only the variables, ordered by the hash of their names (Jenkins 1997): first by its low 13 \
          bits, and then by the other bits.
        - `&STNO` is traced only at the statements that `BREAKPOINT` has marked, and only while statements are \
          counted.
        - If `&ABEND` is not 0 at the end, the exit status is 134.";

    LowerCase "lower-case" in EXACT_SPITBOL: "Names are folded to lower case. The names of built-ins, keywords, types \
        and predefined labels are in lower case, even while folding is off.";
    SpitbolSyntax "spitbol-syntax" in EXACT_SPITBOL: "Statements and expressions have SPITBOL's syntax:
        - Names consist of ASCII characters, and `\\` and `_` are not operators.
        - A goto must follow `:`. One that begins with a digit is read as a number, so it cannot name a label.
        - `=` with no blank after it is a unary operator.
        - `S P = R` is a replacement wherever its `=` is outside all brackets, as in `X = S P = R` or in the argument \
          of `EVAL`.";
    SpitbolLines "spitbol-lines" in EXACT_SPITBOL: "Lines and control lines follow SPITBOL's rules:
        - Only `*` begins a comment. A first line that begins with `#!` is skipped, and does not count for `&LINE`.
        - A continuation line must directly follow its statement, with no comment or control line between them.
        - A `;` at the end of a line does not begin an empty statement.
        - A control line with a malformed operand is an error. `-PLUSOPS` and `-BLOCKS` do nothing.
        - `-INCLUDE` searches the folder of the main program last, and does not search that of the including file.
        - For `&LINE`, each argument of `CODE` counts as one more line of the program.";
    NaturalNames "natural-names" in EXACT_SPITBOL: "`.X` is a value of type NAME, which is not identical to any \
        string. It converts to the string that spells `X`.";
    SpitbolReals "spitbol-reals" in EXACT_SPITBOL: "Reals are read, printed and computed as in SPITBOL:
        - A real is read one digit at a time and then scaled by powers of ten, with rounding at each step. Printing \
          reverses those steps. Below 0.1 and from 1e15 up, a real is printed with an exponent, as in `0.5e-1`.
        - A subnormal result becomes 0, and 0 has no sign. The real 0 divided by 0 is 0.
        - `x ** y` is computed by repeated multiplication if `y` is a natural number, and otherwise as `EXP(y * \
          LN(x))`.
        - `0 ** 0` is an error, and so is a result of `SQRT`, `LN` or `EXP` that is not a finite real.";
    SpitbolLibrary "spitbol-library" in EXACT_SPITBOL: "The built-ins and keywords are SPITBOL's, and check their \
        arguments from the last to the first:
        - `PROTOTYPE` of a table, or of an array that was made from a single number, is an integer. A table has 11 \
          buckets unless `TABLE` is given a number.
        - An array or a table prints as the name of its type, and does not convert to a string.
        - In a prototype, a name may be any text, and a bound may be any number.
        - `REPLACE` is an error if its second and third arguments are null or differ in length.
        - `EVAL` can return a variable, and `TIME()` measures processor time.";
    SpitbolErrors "spitbol-errors" in EXACT_SPITBOL: "Errors have SPITBOL's numbers and texts, and `&ERRLIMIT` and \
        `SETEXIT` can catch all of them:
        - Assigning a number to `&ERRTYPE` raises that error. If the number has no text, `&ERRTEXT` supplies it.
        - A goto to `SCONTINUE` is an error.
        - An error that ends the run is reported on standard output, and the exit status is still `&CODE`.";
    EvaluationForgives "evaluation-forgives" in EXACT_SPITBOL: "An error during an *evaluation* is a failure, even \
        when `&ERRLIMIT` is 0. An evaluation is the work of `EVAL`, of a deferred pattern other than a single \
        variable, or of compiling a text.
        - A text that `EVAL`, `CODE` or `CONVERT` rejects raises an error, to which this rule applies.
        - The rule holds from the start of an evaluation until any evaluation ends. So it stops early if an inner one \
          ends.
        - The error normally fails the whole `EVAL` or match. Only the erroneous operation fails if the error is in a \
          function that the evaluation has called, or if the `EVAL` or match is in a function and is not inside a \
          selection, a negation or another evaluation.
        - If a text is rejected in that last position, later errors inside functions are failures too.";
    ContinuesWithin "continues-within" in EXACT_SPITBOL: "If an error is trapped inside a selection, a negation or an \
        evaluation, a goto to `CONTINUE` resumes at that point, as if the operation had failed. Until the next \
        statement begins, `&STNO` and `&LINE` keep the values that they had in the handler. But if the failure goto of \
        the interrupted statement is computed or direct, continuing is error 332 after any of these:
        - An error in evaluating that goto, or in finding the label of either goto.
        - An error that `&ERRLIMIT` has counted, and that fails a whole `EVAL` or match of the statement.";
    ConstantsFirst "constants-first" in EXACT_SPITBOL: "Operators and most built-ins are evaluated at compile time if \
        their operands are constant, except from `-NOOPT` up to `-OPTIMIZE`.
        - An error in such a constant rejects the text. So does a value in the place of a variable, even after \
          `-NOOPT`.
        - A constant pattern in the program is the identical pattern each time that its statement runs.
        - A rejected program has the exit status 231, or 1 if it lacks `END` or an included file is missing.";
    ProtectsBuiltins "protects-builtins" in EXACT_SPITBOL: "It is an error to redefine a built-in or a predefined \
        operator. It is also an error to assign by `=` to the variable of a primitive pattern, as in `ARB = 1`; an \
        indirect assignment is allowed.";
    ExpressionVariables "expression-variables" in EXACT_SPITBOL: "`*X` may be used as a variable. `X` is evaluated to \
        find the actual variable each time that it is read or assigned.";
    JoinsFromTheRight "joins-from-the-right" in EXACT_SPITBOL: "In `A B C` and `A | B | C`, the last two operands are \
        combined first. So `A B C` is `A (B C)`, and can differ from `(A B) C`, for example in the error that it \
        raises.";
    SubjectAfterPattern "subject-after-pattern" in EXACT_SPITBOL: "A replacement reads the value of its subject after \
        it has evaluated the pattern. The new text must convert to a string, and the result is always a string.";
    GotoCanFail "goto-can-fail" in EXACT_SPITBOL: "If the evaluation of a success goto fails, the statement counts as \
        failed, and takes its failure goto. This does not apply to an unconditional goto.";
    SortsByBucket "sorts-by-bucket" in EXACT_SPITBOL: "`SORT` takes the entries of a table from its last hash bucket \
        to its first, which decides the order of rows that compare equal.
        - The hash of a string is the exclusive or of its length and its first three 8-byte words. The hash of a \
          number is the absolute value of its bits, read as an integer.
        - Values of different types sort in this order: array that is not a vector, code, expression, number, name, \
          pattern, string, table, vector, record. A vector is an array that was made from a single number.";
    CountsLabels "counts-labels" in EXACT_SPITBOL: "Statements are numbered and counted as in SPITBOL:
        - A label with nothing after it is a statement that is executed and counted, and so is `END`.
        - A statement that is empty or a single literal is executed only if it has a label or a goto, or follows \
          `-NOOPT`.
        - The end of each text that `CODE` compiles uses up a statement number.
        - `&STLIMIT` starts as 2147483647.";
    CountsDown "counts-down" in EXACT_SPITBOL: "The statement limit is checked at the end of each *batch* of \
        statements, and not at every statement. The check uses an *allowance*, which is set to `&STLIMIT - &STCOUNT` \
        whenever `&STLIMIT` is assigned.
        - At the end of a batch, its length is subtracted from the allowance. If that would leave 0 or less, it is an \
          error. `&STLIMIT` then grows by 10 and the allowance becomes 10, so that a handler has time to run.
        - A negative allowance is never checked, so setting `&STLIMIT` below `&STCOUNT` turns the limit off.
        - A batch has `&STLIMIT` statements. It has only one while `&STCOUNT` is traced, or if it is started early and \
          an error has occurred since a batch last ran to its end.
        - Assigning to `&STLIMIT` starts a new batch early. So does tracing `&STCOUNT`, and then the statements of the \
          unfinished batch are dropped from the count.";
    StrictChannels "strict-channels" in EXACT_SPITBOL: "Input and output follow SPITBOL's rules:
        - No channel is open at the start, though the command line or the environment may supply the name of its file.
        - It is an error to use a channel that is not open, to open one that is, or to use one in the wrong direction.
        - A file name ends at its first blank, and output to `-` goes to standard error.
        - With the option `-a`, writing starts at the end of the file, but `SET`, `REWIND` and `BACKSPACE` can move \
          it.
        - `EJECT` writes a form feed as a record. `EXIT` of a number is an error.
        - `TERMINAL` reads from standard error, and fails if that is not open for reading.";
    SpitbolReports "spitbol-reports" in EXACT_SPITBOL: "Traces and dumps have SPITBOL's form:
        - Arrays, tables and records are shown with a serial number, in the order of their creation.
        - Only the first letter of the kind of a trace counts, and `ACCESS` is a further kind. `STOPTR` never fails.
        - An assignment to an output variable is traced before the value is written. A return is traced after \
          `&FNCLEVEL` has been decremented.
        - `DUMP(3)` lists every name that the program has used. A level above 3 lists nothing.
        - A line that is longer than 120 bytes is continued on the next line.";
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
