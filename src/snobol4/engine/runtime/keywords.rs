//! The keywords, each defined once. The reference page is made from this list.

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::memory::heap::MAX_STRING;
use crate::snobol4::engine::values::pattern::PRIMITIVE_VARIABLES;
use crate::snobol4::engine::{Fault, Result, Runtime, Tag, Value};
use crate::snobol4::syntax::Name;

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
        Abend "ABEND" = 0, "Has no effect.";
        Anchor "ANCHOR" = 0, "If not zero, a match must begin at the start of the subject.";
        Case "CASE" = 1, "If not zero, names made at run time are folded to upper case. It starts as the last `-CASE` left it.";
        Code "CODE" = 0, "The exit status.";
        Dump "DUMP" = 0, "If not zero, the variables are listed on standard error at the end.";
        ErrLimit "ERRLIMIT" = 0, "How many more errors become failure, or go to the label given to `SETEXIT`.";
        FatalLimit "FATALLIMIT" = 0, "How many more grave errors go to the label given to `SETEXIT`.";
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
        Fatal "FATAL", "1 once `SETEXIT` has caught a grave error.";
        Fence "FENCE", "The first value of `FENCE`.";
        File "FILE", "The file of this statement.";
        FncLevel "FNCLEVEL", "How many calls have not yet returned.";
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

impl Keyword {
    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        Self::ALL.iter().copied().find(|keyword| keyword.name().as_bytes().eq_ignore_ascii_case(name))
    }

    pub(crate) fn place(self) -> Value {
        Value::new(Tag::Keyword, 0, self as usize)
    }

    pub(crate) fn at(place: Value) -> Self {
        Self::ALL[place.data()]
    }

    /// The value of a keyword that never changes.
    pub(crate) fn constant(self) -> Option<Value> {
        Some(match self {
            Self::Alphabet => Value::alphabet(0, 255),
            Self::Digits => Value::alphabet(b'0', b'9'),
            Self::LCase => Value::alphabet(b'a', b'z'),
            Self::UCase => Value::alphabet(b'A', b'Z'),
            Self::MaxInt => Value::integer(i64::MAX),
            Self::Pi => Value::real(std::f64::consts::PI),
            Self::Abort | Self::Arb | Self::Bal | Self::Fail | Self::Fence | Self::Rem | Self::Succeed => {
                PRIMITIVE_VARIABLES.iter().find(|(name, _)| *name == self.name())?.1
            }
            _ => return None,
        })
    }
}

/// The values of the keywords that are stored as integers.
pub(crate) struct Keywords([i64; Keyword::ALL.len()]);

impl Keywords {
    pub(crate) fn new() -> Self {
        Self(std::array::from_fn(|index| Keyword::ALL[index].initial().unwrap_or(0)))
    }
}

impl std::ops::Index<Keyword> for Keywords {
    type Output = i64;

    #[inline(always)]
    fn index(&self, keyword: Keyword) -> &i64 {
        &self.0[keyword as usize]
    }
}

impl std::ops::IndexMut<Keyword> for Keywords {
    #[inline(always)]
    fn index_mut(&mut self, keyword: Keyword) -> &mut i64 {
        &mut self.0[keyword as usize]
    }
}

impl Runtime<'_> {
    /// The place of `&NAME`, given the place of `NAME`.
    pub(crate) fn keyword_place(&self, variable: Value) -> Result<Value> {
        let name = variable.is(Tag::Variable).then(|| Name(variable.data() as u32));
        let keyword = name.and_then(|name| Keyword::named(self.names.text(name)));
        keyword.map(Keyword::place).ok_or_else(|| {
            let name = name.map(|name| self.names.shown(name)).unwrap_or_default();
            self.misspelt(
                Fault::Keyword,
                format!("there is no keyword `&{name}`"),
                &name,
                Keyword::ALL.iter().map(|keyword| keyword.name().into()),
            )
        })
    }

    pub(crate) fn keyword(&mut self, keyword: Keyword) -> Result<Value> {
        let (current, previous) =
            (self.heap.statement(self.current).0, self.previous.map(|id| self.heap.statement(id).0));
        let text = match keyword {
            Keyword::StNo => return Ok(Value::count(current.number)),
            Keyword::Line => return Ok(Value::count(current.origin.line)),
            Keyword::LastNo => return Ok(Value::count(previous.map_or(0, |statement| statement.number))),
            Keyword::LastLine => {
                return Ok(Value::count(previous.map_or(0, |statement| statement.origin.line)));
            }
            Keyword::FncLevel => return Ok(Value::count(self.calls.len() - self.traces.calling)),
            Keyword::StExec => return Ok(Value::integer(self.clock.steps() as i64)),
            Keyword::StCount => return Ok(Value::integer(self.statement_count())),
            Keyword::File => current.origin.file_name.to_string(),
            Keyword::LastFile => {
                previous.map(|statement| statement.origin.file_name.to_string()).unwrap_or_default()
            }
            Keyword::ErrText => self.error_text.clone(),
            Keyword::RtnType => self.returned.map_or("", |kind| kind.label()).to_owned(),
            Keyword::Parm => return self.heap.literal(&self.host.setup.arguments.join(&b' ')),
            _ => return Ok(keyword.constant().unwrap_or(Value::integer(self.keywords[keyword]))),
        };
        self.heap.literal(text.as_bytes())
    }

    pub(crate) fn set_keyword(&mut self, keyword: Keyword, value: Value) -> Result<()> {
        if keyword == Keyword::ErrText && self.dialect.has(Switch::SettableErrorText) {
            let text = self.string(value)?;
            self.error_text = String::from_utf8_lossy(self.heap.bytes(text)).into_owned();
            return Ok(());
        }
        if keyword.initial().is_none() {
            return Err(self.fault(Fault::Variable, format!("`&{}` is protected", keyword.name())));
        }
        let integer = self.integer(value)?;
        match keyword {
            Keyword::StLimit => self.restart_count(),
            Keyword::FTrace => self.links_are_stale |= integer > 0 && self.keywords[keyword] <= 0,
            Keyword::Case if integer != self.keywords[keyword] => self.caches.clear(),
            Keyword::MaxLength => {
                let length = (integer.max(0) as usize).min(MAX_STRING);
                self.code_is_stale |= self.heap.max_length == MAX_STRING && length < MAX_STRING;
                self.heap.max_length = length;
            }
            _ => {}
        }
        self.keywords[keyword] = integer;
        Ok(())
    }
}
