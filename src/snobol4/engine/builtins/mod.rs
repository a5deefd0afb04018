//! The built-in functions and operators, as the engine does them.

mod data;
mod numbers;
mod operators;
mod patterns;
mod program;
mod sort;
mod strings;
mod system;

pub(super) use strings::trimmed_length;

use crate::snobol4::catalog::Builtin;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Result, Runtime, Value};

/// The most arguments that a built-in takes.
const MAX_ARITY: usize = 4;

/// Missing arguments are null.
pub(crate) type Arguments = [Value; MAX_ARITY];
type Run = fn(&mut Runtime, &Arguments) -> Result<Value>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// The same arguments always give an identical result, and nothing else happens.
    Pure(Run),
    /// Gives the null string or fails, and is pure.
    Predicate(fn(&mut Runtime, &Arguments) -> Result<bool>),
    /// Changes no variable, association, function or label.
    Plain(Run),
    /// May change those.
    Alters(Run),
    /// What only an engine can do.
    Form(Form),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    // These take values.
    Apply,
    Eval,
    Item,
    Indirect,
    // These take their operands unevaluated.
    Name,
    Defer,
    Keyword,
    Not,
    Query,
    Cursor,
    Conditional,
    Immediate,
}

impl Form {
    /// How many operands it takes unevaluated.
    pub(crate) fn operands(self) -> Option<usize> {
        match self {
            Self::Apply | Self::Eval | Self::Item | Self::Indirect => None,
            Self::Conditional | Self::Immediate => Some(2),
            _ => Some(1),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Routine {
    pub builtin: Builtin,
    pub action: Action,
}

impl Eq for Routine {}

impl std::hash::Hash for Routine {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.builtin.hash(state);
    }
}

impl PartialEq for Routine {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

macro_rules! define {
    ($($builtin:ident => $action:expr;)*) => {
        pub(super) static ROUTINES: &[super::Routine] = &[$(super::Routine { builtin: super::Builtin::$builtin, action: $action }),*];
    };
}
use define;

/// In the order of [`Builtin::ALL`].
pub(crate) fn routines() -> impl Iterator<Item = &'static Routine> {
    [
        operators::ROUTINES,
        numbers::ROUTINES,
        strings::ROUTINES,
        patterns::ROUTINES,
        data::ROUTINES,
        program::ROUTINES,
        system::ROUTINES,
    ]
    .into_iter()
    .flatten()
}

impl Routine {
    /// With all its arguments. A form that is reached through `APPLY` has no operands to evaluate.
    #[inline(always)]
    pub(crate) fn run(&self, runtime: &mut Runtime, arguments: &Arguments) -> Result<Value> {
        runtime.check(self.builtin, arguments)?;
        match self.action {
            Action::Pure(run) | Action::Plain(run) | Action::Alters(run) => run(runtime, arguments),
            Action::Predicate(test) => succeed_if(test(runtime, arguments)?),
            Action::Form(_) => Err(runtime.no_variable()),
        }
    }
}

impl Runtime<'_> {
    pub(crate) fn arguments(&self, builtin: Builtin, given: &[Value]) -> Result<Arguments> {
        if let (Builtin::Sort | Builtin::Rsort, &[container, key, ..]) = (builtin, given)
            && self.dialect.has(Switch::SortsByAge)
        {
            self.check(builtin, given)?;
            let is_empty = || {
                container.is(super::Tag::Table)
                    && self.heap.tables[container.data()].entries.iter().all(|[_, value]| value.is_null())
            };
            if key.is_null() && given.len() == 2 || given.len() > 2 && is_empty() {
                return Ok([container, Value::integer(0), Value::NULL, Value::NULL]);
            }
        }
        self.check_count(builtin.name().as_bytes(), builtin.arity(&self.dialect), given.len())?;
        Ok(std::array::from_fn(|index| given.get(index).copied().unwrap_or_default()))
    }
}

fn succeed_if(condition: bool) -> Result<Value> {
    if condition { Ok(Value::NULL) } else { Err(crate::snobol4::engine::Stop::Fail) }
}

/// The value of a function that is called for its effect.
fn done(result: Result<()>) -> Result<Value> {
    result.map(|()| Value::NULL)
}

#[cfg(test)]
mod tests {
    use super::{Builtin, routines};

    #[test]
    fn each_built_in_has_its_routine_in_its_place() {
        assert_eq!(routines().map(|routine| routine.builtin).collect::<Vec<_>>(), Builtin::ALL);
    }
}
