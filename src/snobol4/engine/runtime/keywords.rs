//! The keywords, as places that are read and assigned.

use crate::snobol4::catalog::{Detail, INITIAL_FILL, Keyword, MAX_STRING};
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::engine::values::pattern::PRIMITIVE_VARIABLES;
use crate::snobol4::engine::{ChunkId, Fault, Operation, Result, Runtime, Tag, Value, as_index};
use crate::snobol4::peers::spitbol;

impl Keyword {
    pub(crate) fn place(self) -> Value {
        Value::new(Tag::Keyword, 0, self as usize)
    }

    pub(crate) fn at(place: Value) -> Self {
        Self::ALL[place.data()]
    }

    /// The keyword at `place`, if programs often set it and storing a small natural number in it has no side effect.
    #[inline(always)]
    pub(crate) fn plain_at(place: Value) -> Option<Self> {
        [Self::Anchor, Self::Trim, Self::ErrLimit].into_iter().find(|keyword| keyword.place() == place)
    }

    /// The value of a keyword that never changes.
    pub(crate) fn constant(self) -> Option<Value> {
        Some(match self {
            Self::Alphabet => Value::alphabet(0, 255),
            Self::Digits => Value::alphabet(b'0', b'9'),
            Self::LCase => Value::alphabet(b'a', b'z'),
            Self::UCase => Value::alphabet(b'A', b'Z'),
            Self::MaxInt => Value::integer(i64::MAX),
            Self::GcTime => Value::real(0.0),
            Self::Pi => Value::real(std::f64::consts::PI),
            Self::Abort | Self::Arb | Self::Bal | Self::Fail | Self::Fence | Self::Rem | Self::Succeed => {
                PRIMITIVE_VARIABLES.iter().find(|(name, _)| *name == self.name())?.1
            }
            _ => return None,
        })
    }
}

/// The values of the keywords that are stored. An index gives those that are integers.
pub(crate) struct Keywords {
    integers: [i64; Keyword::ALL.len()],
    pub fill: Vec<u8>,
}

impl Keywords {
    pub(crate) fn new(dialect: &Dialect) -> Self {
        let integers = std::array::from_fn(|index| Keyword::ALL[index].initial_in(dialect).unwrap_or(0));
        Self { integers, fill: INITIAL_FILL.into() }
    }
}

impl std::ops::Index<Keyword> for Keywords {
    type Output = i64;

    #[inline(always)]
    fn index(&self, keyword: Keyword) -> &i64 {
        &self.integers[keyword as usize]
    }
}

impl std::ops::IndexMut<Keyword> for Keywords {
    #[inline(always)]
    fn index_mut(&mut self, keyword: Keyword) -> &mut i64 {
        &mut self.integers[keyword as usize]
    }
}

impl Runtime<'_> {
    /// The place of `&NAME`, given the place of `NAME`.
    pub(crate) fn keyword_place(&self, variable: Value) -> Result<Value> {
        if !variable.is(Tag::Variable) {
            return Err(self.fault(Fault::Keyword, "only the name of a variable can be that of a keyword"));
        }
        let name = variable.name();
        let is_it = |keyword: &&Keyword| {
            keyword.name().as_bytes().eq_ignore_ascii_case(self.names.text(name))
                && keyword.exists(&self.dialect)
                && (!self.dialect.has(Switch::LowerCase) || self.names.is_own(name, keyword.name()))
        };
        Keyword::ALL.iter().find(is_it).map(|keyword| keyword.place()).ok_or_else(|| {
            let detail = Detail::new(format!("there is no keyword `&{}`", self.names.shown(name)));
            let known = Keyword::ALL.iter().map(|keyword| keyword.name().as_bytes());
            self.misspelt(Fault::Keyword, detail, name, known)
        })
    }

    /// The same for `&NAME` in the program, where `as_place` says that it is assigned or that its name is taken.
    pub(crate) fn keyword_for(&self, variable: Value, as_place: bool) -> Result<Value> {
        let place = self.keyword_place(variable)?;
        let is_value = Keyword::at(place).initial().is_none() && self.dialect.has(Switch::ProtectedAreValues);
        if as_place && is_value { Err(self.no_variable()) } else { Ok(place) }
    }

    /// The number and the line that the program sees for a statement that began `ago` steps ago.
    pub(crate) fn shown_position(&self, statement: Option<ChunkId>, ago: u64) -> [usize; 2] {
        let own = statement.map(|id| self.heap.statement(id).0).map(|own| [own.number, own.origin.line]);
        match (self.position.shown, own.unwrap_or_default()) {
            (Some((step, number, shown)), [own, _]) if number == own && step + ago == self.clock.steps() => {
                shown
            }
            (_, own) => own,
        }
    }

    /// Until the next statement begins, `&STNO` and `&LINE` show `statement` in place of the current one.
    pub(crate) fn show_position_of(&mut self, statement: ChunkId) {
        let [own, other] = [self.position.current, statement].map(|id| self.heap.statement(id).0);
        self.position.shown = Some((self.clock.steps(), own.number, [other.number, other.origin.line]));
    }

    pub(crate) fn keyword(&mut self, keyword: Keyword) -> Result<Value> {
        let (current, previous) = (Some(self.position.current), self.position.previous);
        Ok(match keyword {
            Keyword::StNo => Value::count(self.shown_position(current, 0)[0]),
            Keyword::Line => Value::count(self.shown_position(current, 0)[1]),
            Keyword::LastNo => Value::count(self.shown_position(previous, 1)[0]),
            Keyword::LastLine => Value::count(self.shown_position(previous, 1)[1]),
            Keyword::FncLevel => Value::count(self.level()),
            Keyword::StExec => Value::integer(self.clock.steps() as i64),
            Keyword::StCount => Value::integer(self.statement_count()),
            Keyword::File | Keyword::LastFile => {
                let statement = if keyword == Keyword::File { current } else { previous };
                let name = statement.map(|id| self.heap.statement(id).0.origin.file_name.to_string());
                self.heap.literal(name.unwrap_or_default().as_bytes())?
            }
            Keyword::ErrText => self.heap.literal(&self.errors.text)?,
            Keyword::Fill => self.heap.literal(&self.keywords.fill)?,
            Keyword::RtnType => {
                self.heap.literal(&self.names.own(self.calls.returned.map_or("", |kind| kind.label())))?
            }
            Keyword::Parm => self.heap.literal(&self.host.setup.arguments.join(&b' '))?,
            _ => keyword.constant().unwrap_or(Value::integer(self.keywords[keyword])),
        })
    }

    pub(crate) fn store_keyword(&mut self, keyword: Keyword, integer: i64) {
        match keyword {
            Keyword::StLimit => self.set_statement_limit(integer),
            Keyword::FTrace => self.assumptions.links_are_stale |= integer > 0 && self.keywords[keyword] <= 0,
            Keyword::Case if integer != self.keywords[keyword] => self.caches = Default::default(),
            Keyword::MaxLength => {
                let is_lifted = integer >= spitbol::MAX_LENGTH && self.dialect.has(Switch::SpitbolLibrary);
                let length = if is_lifted { MAX_STRING } else { as_index(integer.max(0)).min(MAX_STRING) };
                self.set_max_length(length);
            }
            _ => {}
        }
        self.keywords[keyword] = integer;
    }
}

pub(crate) fn set_keyword(rt: &mut Runtime, keyword: Keyword, value: Value) -> Result<()> {
    if keyword.initial().is_none() {
        let detail = Detail::new(format!("`&{}` is protected", keyword.name()));
        return Err(rt.error(Fault::Variable, detail.in_operation(Operation::KeywordAssignment)));
    }
    rt.integer(value).map(|integer| rt.store_keyword(keyword, integer))
}
