//! The cold functions of the engine that another dialect may replace. The replacements are in `peers`.
//!
//! Each is a free function in its own module, such as `errors::raise(engine, fault)`. The rest of the engine calls
//! it as a method, `engine.raise(fault)`, which goes through the table of the run's dialect.

use super::runtime::trace::{Event, Traced};
use super::runtime::{associations, code, functions, keywords, trace};
use super::{ChunkId, Engine, Fault, Function, Keyword, Label, Result, Return, Runtime, Stop, Value};
use super::{errors, events};
use crate::snobol4::host::UnitName;
use crate::snobol4::syntax::{Name, SyntaxError};

macro_rules! hooks {
    ($($module:ident::$name:ident($owner:ident $(, $parameter:ident: $type:ty)*) -> $result:ty;)*) => {
        pub(crate) struct Hooks {
            $(pub $name: fn(&mut $owner $(, $type)*) -> $result,)*
        }

        pub(super) const DEFAULT: Hooks = Hooks { $($name: $module::$name,)* };

        $(impl $owner<'_> {
            #[inline]
            pub(crate) fn $name(&mut self $(, $parameter: $type)*) -> $result {
                (self.hooks().$name)(self $(, $parameter)*)
            }
        })*
    };
}

impl Engine<'_> {
    fn hooks(&self) -> &'static Hooks {
        self.rt.hooks()
    }
}

hooks! {
    // Errors, and the end of a run.
    errors::raise(Engine, fault: Fault) -> Stop;
    errors::take_exit(Engine, exit: Name) -> Result<Label>;
    errors::leave_handler(Runtime, label: Label) -> Result<()>;
    errors::give_up(Runtime, fault: Fault) -> Stop;
    errors::end(Engine, statement: ChunkId) -> Stop;
    trace::after_program(Runtime) -> Result<()>;

    // Traces.
    events::assign_traced(Engine, place: Value, value: Value) -> Result<()>;
    events::function_event(Engine, traced: Traced, event: Event) -> Result<()>;
    events::trace_return(Engine, kind: Return) -> Result<()>;
    events::call_handler(Engine, handler: Name, arguments: &[Value]) -> Result<Value>;
    trace::report(Runtime, place: Value, tag: Value, event: Event) -> Result<()>;

    // Steps that several built-ins share.
    keywords::set_keyword(Runtime, keyword: Keyword, value: Value) -> Result<()>;
    functions::redefine(Runtime, name: Name, function: Function) -> Result<()>;
    functions::prototype(Runtime, string: Value, of_record: bool) -> Result<(Box<[Name]>, usize)>;
    associations::unit_name(Runtime, value: Value) -> Result<UnitName>;
    code::reject(Runtime, error: SyntaxError, are_statements: bool) -> Stop;
}
