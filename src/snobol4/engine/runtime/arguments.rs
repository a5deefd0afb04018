//! How many arguments a call may have, and how a peer checks them.

use crate::snobol4::catalog::MAX_STRING;
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::engine::{Builtin, Fault, Function, Number, Result, Runtime, Stop, Tag, Value, Watch};
use crate::snobol4::peers::Check;
use crate::snobol4::peers::Requirement;
use crate::snobol4::syntax::Name;

/// The checks that a peer makes of the arguments of built-ins.
pub(crate) struct ArgumentChecks {
    pub are_on: bool,
    /// Indexed by built-in.
    harmless: Vec<Harmless>,
}

impl ArgumentChecks {
    pub(super) fn new(dialect: &Dialect) -> Self {
        let are_on = dialect.has(Switch::Csnobol4Library) || dialect.has(Switch::SpitbolLibrary);
        Self { are_on, harmless: Harmless::all(dialect) }
    }
}

/// For each position, the classes of value that pass all of a built-in's checks there.
#[derive(Clone, Copy)]
struct Harmless([u8; 4]);

impl Harmless {
    const NULL: u8 = 1;
    /// Any other string.
    const STRING: u8 = 2;
    const ZERO: u8 = 4;
    /// An integer above 0 that can be the length of a string.
    const COUNT: u8 = 8;
    const REAL: u8 = 16;
    const OTHER: u8 = 32;

    fn all(dialect: &Dialect) -> Vec<Self> {
        let of = |builtin: &Builtin| {
            let mut classes = [u8::MAX; 4];
            builtin
                .checks(dialect)
                .iter()
                .for_each(|check| classes[check.position] &= Self::meeting(check.requirement));
            Self(classes)
        };
        Builtin::ALL.iter().map(of).collect()
    }

    fn meeting(demand: Requirement) -> u8 {
        let (strings, integers) = (Self::NULL | Self::STRING, Self::ZERO | Self::COUNT);
        match demand {
            Requirement::Word | Requirement::WordOrExpression => strings | integers,
            Requirement::Text | Requirement::Pattern => strings | integers | Self::REAL,
            Requirement::NotNull | Requirement::Set => Self::STRING | integers,
            Requirement::Integer | Requirement::IntegerOrExpression | Requirement::InRange => {
                Self::NULL | integers
            }
            Requirement::Number => Self::NULL | integers | Self::REAL,
            Requirement::Whole | Requirement::WordOrName => integers,
            Requirement::Positive => Self::COUNT,
            _ => 0,
        }
    }

    #[inline(always)]
    fn covers(self, arguments: &[Value]) -> bool {
        let class = |value: &Value| match value.as_integer() {
            _ if value.is(Tag::String) => {
                if value.is_null() {
                    Self::NULL
                } else {
                    Self::STRING
                }
            }
            Some(0) => Self::ZERO,
            Some(integer) if integer as u64 <= MAX_STRING as u64 => Self::COUNT,
            _ => {
                if value.is(Tag::Real) {
                    Self::REAL
                } else {
                    Self::OTHER
                }
            }
        };
        std::iter::zip(self.0, arguments)
            .all(|(classes, value)| classes == u8::MAX || classes & class(value) != 0)
    }
}

impl Runtime<'_> {
    #[inline]
    pub(crate) fn check_count(&self, function: &[u8], most: Option<usize>, given: usize) -> Result<()> {
        let Some(most) = most.filter(|&most| given > most) else { return Ok(()) };
        Err(self.fault(
            Fault::ArgumentCount,
            format!("`{}` takes at most {most}, not {given}", String::from_utf8_lossy(function)),
        ))
    }

    /// Makes those checks of a built-in that are about the `arguments` so far.
    #[inline(always)]
    pub(crate) fn check(&self, builtin: Builtin, arguments: &[Value]) -> Result<()> {
        if !self.checks.are_on || self.checks.harmless[builtin as usize].covers(arguments) {
            return Ok(());
        }
        self.check_each(builtin.checks(&self.dialect), arguments)
    }

    #[inline(never)]
    pub(crate) fn check_each(&self, checks: &[Check], arguments: &[Value]) -> Result<()> {
        let mut ready = checks.iter().map_while(|check| Some((check, *arguments.get(check.position)?)));
        let Some((check, _)) = ready.find(|&(check, value)| !self.meets(value, check.requirement)) else {
            return Ok(());
        };
        let number = check.number.ok_or(Stop::Fail)?;
        let cause =
            format!("{} is not {}", self.describe(arguments[check.position]), check.requirement.wording());
        Err(self.numbered_fault(check.fault, number, cause))
    }

    /// An error with SPITBOL's `number`, unless the value passes the check.
    pub(crate) fn require(&self, value: Value, demand: Requirement, number: u16) -> Result<()> {
        self.check_each(
            &[Check { position: 0, requirement: demand, fault: Fault::DataType, number: Some(number) }],
            &[value],
        )
    }

    #[inline(always)]
    fn meets(&self, value: Value, demand: Requirement) -> bool {
        let integer = || value.as_integer().or_else(|| self.as_integer(value));
        let is_protected = |name: usize| self.watches[name].has(Watch::PROTECTED);
        match (demand, value.tag()) {
            (
                Requirement::Word | Requirement::WordOrExpression | Requirement::WordOrName,
                Tag::String | Tag::Integer,
            ) => true,
            (Requirement::Word, Tag::Real) => self.dialect.plus_operators,
            (Requirement::Integer | Requirement::Whole, Tag::Integer) => true,
            (Requirement::WordOrExpression, Tag::Expression) | (Requirement::Table, Tag::Table) => true,
            (Requirement::WordOrName, _) => value.is_name(),
            (Requirement::Something, _) => !value.is_null(),
            (Requirement::Text, _) => value.is_text(),
            (Requirement::Set | Requirement::IntegerOrExpression, Tag::Expression) => true,
            (Requirement::NotNull | Requirement::Set, _) => value.is_text() && !value.is_null(),
            (Requirement::Variable, Tag::Integer | Tag::Real | Tag::Entry) => true,
            (Requirement::Variable, Tag::Cell) => self.deferred_at(value).is_none(),
            (Requirement::Variable, Tag::Variable) => !is_protected(value.data()),
            (Requirement::Variable, Tag::String) => {
                !value.is_null()
                    && !self
                        .names
                        .find(self.heap.bytes(value), self.folds())
                        .is_some_and(|name| is_protected(name.index()))
            }
            (Requirement::Number, _) => self.as_number(value).is_some(),
            (Requirement::Integer | Requirement::IntegerOrExpression, _) => integer().is_some(),
            (Requirement::InRange, _) => integer().unwrap_or(0) as u64 <= MAX_STRING as u64,

            (Requirement::Positive, _) => matches!(integer(), Some(1..)),
            (Requirement::Byte, _) => matches!(integer(), Some(0..=255)),
            (Requirement::Container, Tag::Array | Tag::Table) => true,
            (Requirement::Whole, _) => matches!(self.heap.as_number(value), Some(Number::Integer(_))),
            (Requirement::Pattern, tag) => value.can_match() || tag == Tag::Variable,
            (Requirement::Block, tag) => {
                value.is_pattern() || matches!(tag, Tag::Array | Tag::Record | Tag::Code)
            }
            _ => false,
        }
    }

    /// Sees that CSNOBOL4 would begin this call. Only one in the text, by a built-in's own name, may leave arguments out.
    pub(crate) fn admit(&self, name: Name, count: usize, in_text: bool) -> Result<()> {
        let allowed = match self.functions[name.index()] {
            Function::Undefined => return Err(self.no_function(name)),
            Function::Field(_) => 1..=1,
            Function::Builtin(routine) => {
                let builtin = routine.builtin;
                let arity = match builtin {
                    Builtin::Sort | Builtin::Rsort => None,
                    Builtin::Apply => Some(count.max(2)),
                    _ => builtin.arity(&self.dialect),
                };
                let Some(arity) = arity else { return Ok(()) };
                let text = self.names.text(name);
                let is_own = |own: &&Builtin| {
                    own.name().as_bytes() == text && own.operator().is_none() && own.exists(&self.dialect)
                };
                let padded = Builtin::ALL
                    .iter()
                    .find(is_own)
                    .filter(|_| in_text)
                    .and_then(|own| own.arity(&self.dialect));
                if padded > Some(arity) {
                    return self.check_count(text, Some(arity), padded.unwrap_or(0));
                }
                (if padded == Some(arity) { 1 } else { arity })..=arity
            }
            _ => return Ok(()),
        };
        if allowed.contains(&count.max(1)) {
            return Ok(());
        }
        Err(self.fault(
            Fault::ArgumentCount,
            format!("`{}` takes {}, not {count}", self.names.shown(name), allowed.end()),
        ))
    }

    /// CSNOBOL4 keeps hold only of a built-in while it evaluates the arguments.
    pub(crate) fn found(&mut self, name: Name) -> Name {
        match self.functions[name.index()] {
            builtin @ Function::Builtin(_) => self.alias(builtin),
            _ => name,
        }
    }

    /// A name that means for good what `name` means now.
    pub(crate) fn alias(&mut self, function: Function) -> Name {
        if let Some(&alias) = self.defined.aliases.get(&function) {
            return alias;
        }
        let alias = self.names.unlisted(b"");
        self.cover_names();
        self.functions[alias.index()] = function;
        self.defined.aliases.insert(function, alias);
        alias
    }

    /// Checks an array or a table, and the first of its `count` subscripts.
    pub(crate) fn check_reference(&self, container: Value, subscripts: &[Value], count: usize) -> Result<()> {
        match container.tag() {
            Tag::Array => subscripts.iter().try_for_each(|&subscript| self.integer(subscript).map(drop)),
            Tag::Table if count == 1 => Ok(()),
            _ => Err(self.bad_reference(container, count)),
        }
    }
}
