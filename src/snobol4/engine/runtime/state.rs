//! The state of a run, from its start to its outcome.

use rustc_hash::FxHashMap;

use super::associations::Associations;
use super::assumptions::Assumptions;
use super::clock::Clock;
use super::errors::Errors;
use super::functions::{CallStack, Definitions};
use super::keywords::Keywords;
use super::trace::Traces;
use crate::run::{self, Limits, Outcome};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::memory::cache::Caches;
use crate::snobol4::engine::peers::checks::ArgumentChecks;
use crate::snobol4::engine::values::pattern::PRIMITIVE_VARIABLES;
use crate::snobol4::engine::values::slots::Slots;
use crate::snobol4::engine::{ChunkId, Function, Heap, Keyword, Label, Stop, Tag, Value, Watch};
use crate::snobol4::host::{Host, Setup};
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::{Dialect, Listing, Modes, Names, Statement};

pub(crate) struct Runtime<'a> {
    // The program and its surroundings.
    pub listing: &'a Listing,
    pub dialect: Dialect,
    pub modes: Modes,
    pub limits: Limits,
    pub host: Host<'a>,
    pub stack: Stack,

    // The symbol table. The four lists are indexed by name.
    pub names: Names,
    pub values: Slots,
    pub watches: Vec<Watch>,
    pub functions: Vec<Function>,
    pub labels: Vec<Label>,

    pub heap: Heap,
    pub caches: Caches,
    /// The values of the program's constants, by the addresses of their expressions.
    pub constants: FxHashMap<usize, Value>,
    pub keywords: Keywords,
    pub defined: Definitions,
    pub associations: Associations,

    pub position: Position,
    pub clock: Clock,
    pub calls: CallStack,
    pub traces: Traces,
    pub errors: Errors,
    pub checks: ArgumentChecks,
    pub assumptions: Assumptions,
}

/// Where the run is in the program.
pub(crate) struct Position {
    pub current: ChunkId,
    pub previous: Option<ChunkId>,
    /// A step count and a statement number, and the number and the line that SPITBOL shows in their place.
    pub shown: Option<(u64, usize, [usize; 2])>,
}

impl<'a> Runtime<'a> {
    pub(crate) fn new(listing: &'a Listing, setup: Setup<'a>, limits: Limits) -> Self {
        let mut runtime = Self {
            listing,
            dialect: listing.dialect,
            modes: listing.modes.clone(),
            limits,
            stack: Stack::default(),
            names: listing.names.clone(),
            values: Slots::new(),
            watches: Vec::new(),
            functions: Vec::new(),
            labels: Vec::new(),
            heap: Heap::new(limits.memory, &listing.block.statements),
            caches: Caches::default(),
            constants: FxHashMap::default(),
            keywords: Keywords::new(&listing.dialect),
            defined: Definitions::new(&listing.dialect),
            associations: Associations::default(),
            position: Position { current: ChunkId(listing.start as u32), previous: None, shown: None },
            clock: Clock::default(),
            calls: CallStack::default(),
            traces: Traces::new(setup.trace),
            errors: Errors::default(),
            checks: ArgumentChecks::new(&listing.dialect),
            assumptions: Assumptions::default(),
            host: Host::new(setup, listing),
        };
        runtime.heap.dialect = listing.dialect;
        runtime.keywords[Keyword::CompNo] =
            listing.block.statements.last().map_or(0, |end| end.number as i64);
        for (name, pattern) in PRIMITIVE_VARIABLES {
            let name = runtime.known(name);
            runtime.values[name.index()] = pattern;
            if listing.dialect.has(Switch::ProtectsBuiltins) {
                runtime.watch(name, Watch::PROTECTED);
            }
        }
        let case = runtime.modes.case.take().map(|case| (Keyword::Case, case));
        for (keyword, integer) in std::mem::take(&mut runtime.host.setup.keywords).into_iter().chain(case) {
            runtime.store_keyword(keyword, integer);
        }
        runtime.install_functions();
        runtime.install_associations();
        // Nothing has been written yet, so nothing can fail.
        let _ = runtime.host.heed_memory(runtime.heap.used());
        runtime
    }

    /// The current statement.
    pub(crate) fn statement(&self) -> &Statement {
        self.heap.statement(self.position.current).0
    }

    /// `&FNCLEVEL`.
    pub(crate) fn level(&self) -> usize {
        self.calls.depth() - self.traces.calling
    }

    /// Ends the run, after `stop`.
    pub(crate) fn finish(mut self, stop: Stop) -> Outcome {
        if let Stop::Error(fault) = stop {
            self.give_up(fault);
        }
        self.host.end_program();
        // The host remembers a failed write, and any other error is kept as the ending.
        let _ = self.after_program();
        self.modes.included_files.iter().for_each(|path| self.host.note_file(path));
        let error = self.host.close_all(self.errors.ending.take());
        let file = &self.listing.files[0];
        let untouched = |name: &[u8], value| {
            let is_it =
                |&(own, first): &(&str, Value)| first == value && *self.listing.names.own(own) == *name;
            PRIMITIVE_VARIABLES.iter().any(is_it)
        };
        let mut outcome = Outcome {
            steps: self.clock.steps(),
            error,
            code: self.keywords[Keyword::Code] as u8,
            peer_status: self.host.peer_status,
            ..Outcome::default()
        };
        if self.host.setup.with_variables {
            let mut variables = self.variables();
            variables.retain(|name, value| !untouched(name, *value));
            let strings = variables.values().filter(|value| value.is(Tag::String));
            let bytes = strings.map(|value| value.len()).fold(0, usize::saturating_add);
            let shown = variables.into_iter().map(|(name, value)| {
                (file.decode(name).into(), run::Value::String(file.decode(&self.image(value)).into()))
            });
            outcome.keep(shown, bytes, self.limits);
        }
        outcome
    }
}
