//! The names and the parameters of the built-in functions and operators. The reference page is made from this list.

use crate::snobol4::dialect::Dialect;
use crate::snobol4::syntax::Operator;

macro_rules! builtins {
    ($($title:literal { $($builtin:ident $name:literal($($parameter:ident),*) $about:literal;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Builtin {
            $($($builtin,)*)*
        }

        impl Builtin {
            pub(crate) const ALL: &[Self] = &[$($(Self::$builtin,)*)*];
            pub(crate) const GROUPS: &[(&str, &[Self])] = &[$(($title, &[$(Self::$builtin,)*]),)*];

            pub(crate) const fn name(self) -> &'static str {
                match self { $($(Self::$builtin => $name,)*)* }
            }

            pub(crate) const fn parameters(self) -> &'static [&'static str] {
                match self { $($(Self::$builtin => &[$(stringify!($parameter)),*],)*)* }
            }

            pub(crate) fn about(self) -> &'static str {
                match self { $($(Self::$builtin => $about,)*)* }
            }
        }
    };
}

builtins! {
    "Operators" {
        Add "+"(a, b) "The sum.";
        Subtract "-"(a, b) "The difference.";
        Multiply "*"(a, b) "The product.";
        Divide "/"(a, b) "The quotient; of integers, without its fraction.";
        Power "**"(a, b) "The power. `^` is the same.";
        Alternation "|"(p, q) "Matches `p`, or else `q`.";
        Conditional "."(p, name) "Matches `p`, and assigns what it matched once the whole match succeeds.";
        Immediate "$"(p, name) "Matches `p`, and assigns what it matched at once.";
        Plus "+"(a) "The number.";
        Minus "-"(a) "The number with the other sign.";
        Indirect "$"(name) "The variable that has this name.";
        Name "."(variable) "The name of the variable.";
        Keyword "&"(name) "The keyword.";
        Defer "*"(x) "The expression, unevaluated.";
        Cursor "@"(name) "Matches the null string, and assigns the cursor at once.";
        Not "~"(x) "Succeeds if `x` fails, and fails if it succeeds. `\\` is the same.";
        Query "?"(x) "The null string, if `x` succeeds.";
    }
    "Numbers" {
        Eq "EQ"(a, b) "Succeeds if a = b.";
        Ne "NE"(a, b) "Succeeds if a ≠ b.";
        Lt "LT"(a, b) "Succeeds if a < b.";
        Le "LE"(a, b) "Succeeds if a ≤ b.";
        Gt "GT"(a, b) "Succeeds if a > b.";
        Ge "GE"(a, b) "Succeeds if a ≥ b.";
        Integer "INTEGER"(x) "Succeeds if `x` is an integer or spells one.";
        Remdr "REMDR"(a, b) "The remainder of a / b, with the sign of `a`.";
        Chop "CHOP"(x) "The real without its fraction.";
        Sqrt "SQRT"(x) "The square root. Fails if `x` is negative.";
        Exp "EXP"(x) "e to the power `x`. Fails if that is too large.";
        Ln "LN"(x) "The natural logarithm. Fails unless `x` is positive.";
        Log "LOG"(x) "The same as `LN`.";
        Sin "SIN"(x) "The sine of `x` radians.";
        Cos "COS"(x) "The cosine of `x` radians.";
        Tan "TAN"(x) "The tangent of `x` radians.";
        Atan "ATAN"(x) "The angle, in radians, whose tangent is `x`.";
    }
    "Strings" {
        Size "SIZE"(s) "The number of bytes.";
        Substr "SUBSTR"(s, start, length) "The part from `start`, counted from 1; to the end, if `length` \
            is 0. Fails if there is no such part.";
        Trim "TRIM"(s) "Without blanks and tabs at its end.";
        Dupl "DUPL"(s, n) "The string, or the pattern, `n` times. Fails if `n` is negative.";
        Replace "REPLACE"(s, from, to) "With each byte of `from` changed to its counterpart in `to`. Fails \
            unless those have one length, above 0.";
        Reverse "REVERSE"(s) "Last byte first.";
        Lpad "LPAD"(s, length, pad) "Filled up on the left with the first byte of `pad`, or with blanks.";
        Rpad "RPAD"(s, length, pad) "Filled up on the right.";
        Char "CHAR"(n) "The byte with the code `n`.";
        Ord "ORD"(s) "The code of the first byte. Fails if there is none.";
        Leq "LEQ"(s, t) "Succeeds if the strings are equal.";
        Lne "LNE"(s, t) "Succeeds if the strings differ.";
        Llt "LLT"(s, t) "Succeeds if `s` sorts before `t`, byte by byte.";
        Lle "LLE"(s, t) "Succeeds unless `s` sorts after `t`.";
        Lgt "LGT"(s, t) "Succeeds if `s` sorts after `t`.";
        Lge "LGE"(s, t) "Succeeds unless `s` sorts before `t`.";
    }
    "Patterns" {
        Len "LEN"(n) "Matches `n` bytes.";
        Pos "POS"(n) "Matches the null string `n` bytes after the start.";
        Rpos "RPOS"(n) "Matches the null string `n` bytes before the end.";
        Tab "TAB"(n) "Matches up to `n` bytes after the start.";
        Rtab "RTAB"(n) "Matches up to `n` bytes before the end.";
        Any "ANY"(set) "Matches one byte of `set`.";
        NotAny "NOTANY"(set) "Matches one byte that is not in `set`.";
        Span "SPAN"(set) "Matches the longest run of bytes of `set`, at least one.";
        Break "BREAK"(set) "Matches up to the next byte of `set`.";
        BreakX "BREAKX"(set) "Matches up to the next byte of `set`, or else up to a later one.";
        Arbno "ARBNO"(p) "Matches `p` any number of times, the fewest first.";
        Fence "FENCE"(p) "Matches `p` in its first way only.";
    }
    "Data" {
        Ident "IDENT"(x, y) "Succeeds if the two are identical.";
        Differ "DIFFER"(x, y) "Succeeds unless the two are identical.";
        Vdiffer "VDIFFER"(x, y) "`x`, unless the two are identical.";
        DataType "DATATYPE"(x) "The name of the type.";
        Convert "CONVERT"(x, type_name) "`x` as a STRING, INTEGER, REAL, NUMERIC, ARRAY, TABLE, EXPRESSION \
            or CODE. Fails if it has no such form.";
        Array "ARRAY"(prototype, x) "An array with bounds such as `'10'` or `'0:9,3'`, filled with `x`.";
        Table "TABLE"(size, increment, x) "A table, where a key without an entry gives `x`. The sizes have no effect.";
        Item "ITEM"(container, subscripts) "The element of an array or a table.";
        Prototype "PROTOTYPE"(array) "The bounds, as given to `ARRAY`.";
        Copy "COPY"(x) "A new array, table or record with the same elements.";
        Sort "SORT"(container, key) "A new array, with rows in rising order of a column or a field. Fails for an empty table.";
        Rsort "RSORT"(container, key) "The same, in falling order.";
        Freeze "FREEZE"(table) "Makes a new entry an error.";
        Thaw "THAW"(table) "Undoes `FREEZE`.";
        Data "DATA"(prototype) "Defines a type of record, such as `'NODE(VALUE,NEXT)'`, with a function for each field.";
        Value "VALUE"(name) "The variable with this name, or the field `VALUE` of a record.";
    }
    "Functions, code and tracing" {
        Define "DEFINE"(prototype, label) "Defines a function, such as `'F(A,B)LOCAL'`, that begins at \
            `label` or else at its own name.";
        Opsyn "OPSYN"(new, old, arity) "Gives `new` the present meaning of `old`. With an arity of 1 or 2, \
            either may be an operator.";
        Unload "UNLOAD"(name) "Makes the function undefined.";
        Load "LOAD"(prototype, file) "Succeeds for a function that was added through the library, and restores a built-in \
            that CSNOBOL4 loads, such as `SQRT`. Native code is not supported.";
        Apply "APPLY"(name, arguments) "Calls the function.";
        Eval "EVAL"(x) "The value of an expression, or of a string that spells one. Fails if it spells none.";
        Code "CODE"(text) "Compiles statements, with `;` between them, for a direct goto. Fails if they are not well formed.";
        Arg "ARG"(name, n) "The name of a function's parameter. Fails if there are not so many.";
        Local "LOCAL"(name, n) "The name of a function's local variable.";
        Field "FIELD"(name, n) "The name of a field of a type.";
        Function "FUNCTION"(name) "Succeeds if the function is defined.";
        Label "LABEL"(name) "Succeeds if a statement has this label.";
        LabelCode "LABELCODE"(name) "The code at this label. Fails if there is none.";
        SetExit "SETEXIT"(label) "Sends the next error that `&ERRLIMIT` allows to `label`. Gives the previous label.";
        Trace "TRACE"(name, kind, tag, function) "Traces a VALUE, CALL, RETURN, FUNCTION, LABEL or KEYWORD, \
            by a call of `function(name, tag)` or by a line on standard error (with `--exact`, on standard output).";
        Breakpoint "BREAKPOINT"(statement, on) "Only with `--exact`: says whether `&STNO` is traced at the \
            statement with that number. Gives what it said before.";
        Stoptr "STOPTR"(name, kind) "Ends a trace. Fails if there is none.";
        Dump "DUMP"(n) "Lists the variables on standard error (with `--exact`, on standard output), unless `n` is 0.";
        Clear "CLEAR"(kept) "Makes every variable null, but for those in the list `kept`.";
        Collect "COLLECT"(n) "The limit on memory, in bytes. Fails if that is less than `n`.";
    }
    "Files and the system" {
        Input "INPUT"(name, unit, options, file) "Makes the variable read from the unit, which it opens on \
            `file` if that is given. `(name, unit, file)` works too. Fails if it cannot be opened.";
        Output "OUTPUT"(name, unit, options, file) "Makes the variable write to the unit. Options: `A` \
            append, `B` binary, `C` a byte at a time, `T` no line ends, `U` update, `W` unbuffered, `X` a \
            new file only, and a record length.";
        Detach "DETACH"(name) "Ends the variable's associations.";
        EndFile "ENDFILE"(unit) "Closes the unit.";
        Rewind "REWIND"(unit) "Goes back to the start of the unit's file.";
        Backspace "BACKSPACE"(unit) "Goes back one record.";
        Set "SET"(unit, offset, whence) "Goes to `offset` from the start (0), from here (1) or from the end \
            (2), and gives the position. Fails if it cannot.";
        ScaledSet "SSET"(unit, offset, whence, scale) "`SET`, with the offset and the position in units of `scale` bytes.";
        Eject "EJECT"(unit) "Has no effect, since there are no pages.";
        FindUnit "IO_FINDUNIT"() "A unit that is not open.";
        File "FILE"(path) "Succeeds if the file exists.";
        IsFolder "FILE_ISDIR"(path) "Succeeds if it is a folder.";
        IsAbsolute "FILE_ABSPATH"(path) "Succeeds if the path is absolute.";
        Newer "FILE_NEWER"(path, other) "1 if the file has changed later than the other, -1 if there is no other, else 0.";
        FindFile "FILE_LIB_FIND"(folder, name, extension) "The path of a file where `-INCLUDE` looks, or in that folder \
            there; with the extension, or else without. Fails if there is none.";
        Listen "SERV_LISTEN"(family, kind, service) "Fails, since there are no sockets.";
        ExternalType "EXTERNAL_DATATYPE"(x) "Fails, since no value comes from native code.";
        ExternalName "EXTERNAL_MODULE_NAME"(x) "Fails in the same way.";
        ExternalPath "EXTERNAL_MODULE_PATH"(x) "Fails in the same way.";
        Delete "DELETE"(path) "Removes the file, or fails.";
        Rename "RENAME"(new, old) "Renames the file, or fails.";
        Host "HOST"(n, x, y) "`HOST()` names the system; `HOST(0)` gives the text of `-u`, or the \
            arguments; `HOST(1, command)` runs it and gives its status; `HOST(2, i)` gives a word of the \
            command line; `HOST(3)` the index of the program's first; `HOST(4, name)` an environment \
            variable.";
        Exit "EXIT"(command) "Runs the command, and ends the program with its status.";
        Date "DATE"(form) "The local date and time: as `MM/DD/YYYY HH:MM:SS`; with 0, `MM/DD/YY …`; with 2, `YYYY-MM-DD …`.";
        Time "TIME"() "The milliseconds since the start: a real, or in a SPITBOL program an integer.";
    }
}

impl Builtin {
    /// Whether `LOAD` restores it. In CSNOBOL4 these are native code that is loaded at the start.
    pub(crate) fn is_loadable(self) -> bool {
        use Builtin as B;
        matches!(
            self,
            B::Chop | B::Sqrt | B::Exp | B::Ln | B::Log | B::Sin | B::Cos | B::Tan | B::Atan | B::Ord
        ) || matches!(
            self,
            B::File | B::IsFolder | B::IsAbsolute | B::Newer | B::FindFile | B::Delete | B::Rename
        ) || matches!(self, B::Breakpoint | B::Host | B::Exit | B::FindUnit | B::ScaledSet | B::Listen)
            || matches!(self, B::ExternalType | B::ExternalName | B::ExternalPath)
    }

    pub(crate) fn operator(self) -> Option<Operator> {
        match self.parameters().len() {
            1 => Operator::unary(self.name().as_bytes()),
            _ => Operator::binary(self.name().as_bytes(), Dialect::default()),
        }
    }
}
