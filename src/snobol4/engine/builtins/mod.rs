//! The built-in functions and operators of the default dialect. A peer replaces some of them (`engine::peers`).

pub(super) mod data;
mod numbers;
mod operators;
mod patterns;
pub(super) mod program;
pub(super) mod sort;
pub(super) mod strings;
pub(super) mod system;

use crate::snobol4::catalog::Builtin;
use crate::snobol4::dialect::Dialect;
use crate::snobol4::engine::{Result, Runtime, Stop, Tag, Value, peers};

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
    /// Needs the compiler or the interpreter loop, not only the runtime.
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

    /// The tag of the pattern that it makes, if it is `.`, `$` or `@`.
    pub(crate) fn capture(self) -> Option<Tag> {
        match self {
            Self::Conditional => Some(Tag::Conditional),
            Self::Immediate => Some(Tag::Immediate),
            Self::Cursor => Some(Tag::Cursor),
            _ => None,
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

/// Makes a module's table of routines. `THIS` in an action is the built-in.
macro_rules! define {
    ($($($builtin:ident)|+ => $action:expr;)*) => {
        pub(crate) static ROUTINES: &[crate::snobol4::engine::Routine] = &[$($({
            const THIS: crate::snobol4::engine::Builtin = crate::snobol4::engine::Builtin::$builtin;
            crate::snobol4::engine::Routine { builtin: THIS, action: $action }
        },)+)*];
    };
}
pub(super) use define;

/// The routine of each built-in in a dialect, in the order of [`Builtin::ALL`].
pub(crate) fn routines(dialect: &Dialect) -> Vec<&'static Routine> {
    let groups = [operators::ROUTINES, numbers::ROUTINES, strings::ROUTINES, patterns::ROUTINES];
    let groups = groups.into_iter().chain([data::ROUTINES, program::ROUTINES, system::ROUTINES]);
    let mut routines = Vec::from_iter(groups.flatten());
    peers::replacements(dialect).for_each(|routine| routines[routine.builtin as usize] = routine);
    routines
}

impl Routine {
    #[inline(always)]
    pub(crate) fn run(&self, runtime: &mut Runtime, arguments: &Arguments) -> Result<Value> {
        runtime.check(self.builtin, arguments)?;
        self.run_unchecked(runtime, arguments)
    }

    /// Without a peer's checks. A form that is reached through `APPLY` has no operands to evaluate.
    #[inline(always)]
    pub(crate) fn run_unchecked(&self, runtime: &mut Runtime, arguments: &Arguments) -> Result<Value> {
        match self.action {
            Action::Pure(run) | Action::Plain(run) | Action::Alters(run) => run(runtime, arguments),
            Action::Predicate(test) => succeed_if(test(runtime, arguments)?),
            Action::Form(_) => Err(runtime.no_variable()),
        }
    }
}

fn succeed_if(condition: bool) -> Result<Value> {
    if condition { Ok(Value::NULL) } else { Err(Stop::Fail) }
}

/// The value of a function that is called for its effect.
pub(super) fn done(result: Result<()>) -> Result<Value> {
    result.map(|()| Value::NULL)
}

#[cfg(test)]
mod tests {
    use super::{Builtin, routines};

    #[test]
    fn each_built_in_has_its_routine_in_its_place() {
        assert_eq!(
            Vec::from_iter(routines(&Default::default()).iter().map(|routine| routine.builtin)),
            Builtin::ALL
        );
    }
}
