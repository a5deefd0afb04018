//! The fast engine. docs/engine.md follows a statement through it.
//!
//! A statement is compiled to bytecode when it is first reached (`op`, `compile`, `store`) and runs as threaded code
//! (`execute`): `handlers` do the common cases, and `slow_path` the rest. The code assumes that associations, traces and
//! the meanings of built-ins stay as they are, and is deoptimised when they change (`compile::deopt`). Calls use an
//! explicit stack (`call`, `call_cache`). Patterns are compiled for a backtracking machine (`matcher`).
#![deny(unsafe_code)]

mod builtins;
mod call;
mod call_cache;
mod compile;
mod control;
mod errors;
mod eval;
mod events;
mod execute;
mod failure;
mod handlers;
mod hooks;
#[cfg(feature = "cli")]
mod listing;
mod matcher;
mod memory;
mod op;
mod operations;
mod peers;
mod runtime;
mod slow_path;
mod store;
mod values;

use rustc_hash::FxHashMap;

use super::host::Setup;
use super::syntax::{Listing, Name};
use crate::run::{Limits, Outcome};

use super::catalog::{Builtin, Fault, Keyword, MAX_DEPTH, MAX_STRING, Number, Operation, Return, Severity};
use builtins::{Action, Form, Routine, routines};
use eval::Evaluated;
#[cfg(feature = "cli")]
pub(crate) use matcher::lines::LineMatcher;
#[cfg(feature = "cli")]
pub use matcher::probe::Probed;
#[cfg(feature = "cli")]
pub(super) use matcher::probe::probe;
use matcher::{History, Matcher};
use memory::cache::Cache;
use memory::heap::{ChunkId, Heap};
use runtime::fault::{Result, Stop};
use runtime::functions::{Call, Function, Label};
use runtime::state::Runtime;
use runtime::variables::Watch;
use store::Store;
use values::arithmetic::Arithmetic;
use values::pattern::{Set, Summary};
use values::value::{Tag, Value, as_count, as_index};

/// Whether code may assume that a function or a label keeps its current meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trust {
    /// Some code assumes so, and must be invalidated if the meaning changes.
    ReliedOn,
    /// The meaning has changed before, so code looks it up each time.
    Changeable,
}

impl Trust {
    /// Whether code may assume the current meaning of `name`. If so, this records that some does.
    fn rely(trusts: &mut FxHashMap<Name, Self>, name: Name) -> bool {
        *trusts.entry(name).or_insert(Self::ReliedOn) == Self::ReliedOn
    }
}

pub(crate) struct Engine<'a> {
    rt: Runtime<'a>,
    store: Store,
    matcher: Matcher,
    history: History,
    scratch: compile::Scratch,
    routines: Vec<&'static Routine>,
    functions: FxHashMap<Name, Trust>,
    labels: FxHashMap<Name, Trust>,
    /// The functions that call-site caches refer to.
    callees: FxHashMap<Name, Trust>,
    evaluated: Evaluated,
    /// A buffer for the operands of an operation that takes a list.
    gathered: Vec<Value>,
    /// The number of nested calls of `execute`.
    nesting: usize,
    /// The operation that last took the slow path. It may begin a statement, and so a collection, which must keep its code.
    slow_path_pc: usize,
}

/// Runs a program to its end.
pub(super) fn run(listing: &Listing, mut setup: Setup, limits: Limits) -> Outcome {
    let variables = std::mem::take(&mut setup.variables);
    let mut engine = Engine::new(Runtime::new(listing, setup, limits));
    let preset = variables.into_iter().try_for_each(|(name, text)| engine.rt.preset(&name, &text));
    let stop = preset.map_or_else(|stop| stop, |()| engine.run());
    engine.rt.finish(stop)
}

/// The code of each statement, as text.
#[cfg(feature = "cli")]
pub(super) fn code(listing: &Listing) -> std::result::Result<String, crate::text::Diagnostic> {
    let limits = Limits::default();
    Engine::new(Runtime::new(listing, Setup::default(), limits)).listing().map_err(|_| limits.out_of_memory())
}

impl<'a> Engine<'a> {
    fn new(mut rt: Runtime<'a>) -> Self {
        Self {
            functions: FxHashMap::default(),
            store: Store::new(&mut rt),
            routines: routines(&rt.dialect),
            rt,
            matcher: Matcher::new(),
            scratch: compile::Scratch::default(),
            labels: FxHashMap::default(),
            callees: FxHashMap::default(),
            evaluated: Evaluated::default(),
            gathered: Vec::new(),
            nesting: 0,
            slow_path_pc: 0,
            history: History::default(),
        }
    }

    fn run(&mut self) -> Stop {
        let printed = self.rt.write_report(&self.rt.listing.printout.text);
        if let Err(stop) = printed.and_then(|()| self.rt.evaluate_program_constants()) {
            return stop;
        }
        let start =
            self.go(Label::Statement(self.rt.position.current)).or_else(|stop| self.start_after(stop, None));
        start.and_then(|start| self.execute(start, None)).expect_err("only an expression yields")
    }

    /// Invalidates or unlinks the code whose assumptions no longer hold.
    fn revise(&mut self) {
        let changed = |trusts: &mut FxHashMap<Name, Trust>, names: &[Name]| {
            let was_relied_on = |name: &&Name| {
                trusts
                    .get_mut(name)
                    .is_some_and(|trust| std::mem::replace(trust, Trust::Changeable) == Trust::ReliedOn)
            };
            names.iter().filter(was_relied_on).count() > 0
        };
        let rt = &mut self.rt;
        let code = changed(&mut self.functions, &rt.assumptions.redefined)
            | std::mem::take(&mut rt.assumptions.code_is_stale);
        let links = changed(&mut self.labels, &rt.assumptions.relabelled)
            | changed(&mut self.callees, &rt.assumptions.redefined)
            | std::mem::take(&mut rt.assumptions.links_are_stale);
        rt.assumptions.redefined.clear();
        rt.assumptions.relabelled.clear();
        if code {
            self.store.invalidate();
        } else if links {
            self.store.unlink();
        }
    }
}
