//! The names that the replacements use, from the definition and from the code that it shares with the engine.

pub(super) use super::exemptions::{Observation, observe};
pub(super) use super::{check, host, is_arithmetic, is_unary_arithmetic, plain_spitbol, serials};
pub(super) use crate::snobol4::catalog::{
    Builtin, Detail, Fault, INITIAL_FILL, Keyword, MAX_DEPTH, MAX_STRING, Number, Operation, PRIMITIVE_NAMES,
    Return, Severity,
};
pub(super) use crate::snobol4::host::{Direction, UnitName};
pub(super) use crate::snobol4::peers::csnobol4::{Breakpoints, Callee};
pub(super) use crate::snobol4::peers::spitbol::{Conversion, Count, Countdown, Moment, TraceKind};
pub(super) use crate::snobol4::peers::{Exemption, Values, csnobol4, sort_column, spitbol};
pub(super) use crate::snobol4::reference::builtins::functions::{
    DATA_EXAMPLE, DEFINE_EXAMPLE, meanings, with_any_locals,
};
pub(super) use crate::snobol4::reference::builtins::sort::{self, Key, Row};
pub(super) use crate::snobol4::reference::builtins::{Arguments, filled_up};
pub(super) use crate::snobol4::reference::call::{Definition, argument};
pub(super) use crate::snobol4::reference::errors::{Error, Interruption, catch};
pub(super) use crate::snobol4::reference::expression::{Purpose, Yield};
pub(super) use crate::snobol4::reference::hooks::{DEFAULT, Hooks, Work};
pub(super) use crate::snobol4::reference::matching::{At, Resolved, Search, Then, deferred_pattern};
pub(super) use crate::snobol4::reference::memory::Shared;
pub(super) use crate::snobol4::reference::pattern::{Kind, Pattern, Target, takes_count};
pub(super) use crate::snobol4::reference::state::{Function, Label};
pub(super) use crate::snobol4::reference::statement::{goto, run};
pub(super) use crate::snobol4::reference::structures::{Array, Record, RecordType};
pub(super) use crate::snobol4::reference::trace::{Event, Request, Watched};
pub(super) use crate::snobol4::reference::value::{Code, Expression, Place, Text};
pub(super) use crate::snobol4::reference::{Result, State, Stop, Value, numeral, peers, test, unless_failed};
pub(super) use crate::snobol4::syntax::{Expr, Goto, Name, Operator, Parsed};
