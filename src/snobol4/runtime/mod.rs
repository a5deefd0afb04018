//! What both engines share: values and their memory, variables, built-in functions, keywords,
//! input and output, tracing and errors. Nothing here evaluates an expression or matches a pattern.

mod arithmetic;
mod array;
mod builtins;
mod cache;
mod clock;
mod code;
mod collector;
mod convert;
mod errors;
mod events;
mod fault;
mod functions;
mod heap;
mod host;
mod identity;
mod keywords;
mod number;
mod pattern;
mod places;
mod roots;
mod state;
mod table;
mod text;
mod trace;
mod units;
mod value;
mod variables;

pub(super) use arithmetic::Arithmetic;
pub(super) use builtins::{Action, Builtin, Form, GROUPS, builtins};
pub(super) use cache::Cache;
pub(super) use events::Evaluator;
pub(super) use fault::{Fault, Result, Severity, Stop};
pub(super) use functions::{Call, Function, Label, MAX_DEPTH, Return};
pub(super) use heap::{Heap, MAX_STRING, UnitId};
pub(super) use host::Host;
pub use host::Scalar;
pub(super) use keywords::Keyword;
pub(super) use number::Number;
pub(super) use pattern::{Pattern, Set, Summary};
pub(super) use state::Runtime;
pub(super) use units::Device;
pub(super) use value::{Tag, Value};
pub(super) use variables::Watch;
