//! The state of a run, from its start to its outcome.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::Harmless;
use super::associations::Associations;
use super::clock::Clock;
use super::errors::Interruption;
use super::functions::{Definition, Distinct, RecordKind};
use super::keywords::Keywords;
use super::stage::Stage;
use super::trace::Traces;
use crate::run::{self, Limits, Outcome};
use crate::snobol4::catalog::Detail;
use crate::snobol4::catalog::INITIAL_FILL;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::memory::cache::Caches;
use crate::snobol4::engine::values::pattern::PRIMITIVE_VARIABLES;
use crate::snobol4::engine::values::slots::Slots;
use crate::snobol4::engine::{
    Call, ChunkId, Fault, Function, Heap, Keyword, Label, Return, Stop, Tag, Value, Watch,
};
use crate::snobol4::host::{Host, Setup};
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::{Dialect, Listing, Modes, Name, Names};
use crate::text::Diagnostic;

pub(crate) struct Runtime<'a> {
    pub heap: Heap,
    pub names: Names,
    pub modes: Modes,
    /// These four are indexed by name.
    pub values: Slots,
    pub watches: Vec<Watch>,
    pub functions: Vec<Function>,
    pub labels: Vec<Label>,
    pub keywords: Keywords,
    pub clock: Clock,
    pub current: ChunkId,
    pub previous: Option<ChunkId>,
    pub calls: Vec<Call>,
    /// The values that calls have put aside.
    pub saved: Vec<Value>,
    pub returned: Option<Return>,
    pub definitions: Distinct<Definition>,
    pub records: Distinct<RecordKind>,
    /// Where a field forgets, the first kind of record that each applies to.
    pub(crate) first_kinds: FxHashMap<Name, u32>,
    pub traces: Traces,
    /// Some element or field has been traced, or associated.
    pub places_are_watched: bool,
    /// Any operation may run other code before it fails: a trace of `&ERRTYPE`, or a handler.
    pub errors_run_code: bool,
    /// Some built-ins demand more of their arguments than they need.
    pub checks_arguments: bool,
    /// For each built-in, the arguments that need no checking.
    pub(crate) harmless: Vec<Harmless>,
    pub(crate) aliases: FxHashMap<Function, Name>,
    pub listing: &'a Listing,
    pub dialect: Dialect,
    /// Something has changed that compiled code may rely on. The engine looks at these, and
    /// resets them, after each built-in that alters; a collection empties the lists.
    pub redefined: Vec<Name>,
    pub relabelled: Vec<Name>,
    pub code_is_stale: bool,
    pub links_are_stale: bool,
    /// How often a change of `&MAXLNGTH` has invalidated the code.
    pub(super) length_deoptimisations: u32,

    pub limits: Limits,
    pub(crate) host: Host<'a>,
    pub(crate) associations: Associations,
    pub(crate) caches: Caches,
    pub stack: Stack,

    /// The label given to `SETEXIT`.
    pub(crate) exit: Option<Name>,
    /// How many calls were under way when the innermost `EVAL` that forgives errors began.
    pub(crate) evaluating: Option<usize>,
    /// What `BREAKPOINT` has said of each statement.
    pub(crate) breakpoints: FxHashMap<usize, bool>,
    pub(crate) interruption: Option<Interruption>,
    /// A step, the number of its statement, and the number and the line that SPITBOL shows instead.
    pub(crate) shown: Option<(u64, usize, [usize; 2])>,
    /// The values of the program's constants, by the addresses of their expressions.
    pub(crate) constants: FxHashMap<usize, Value>,
    pub(crate) error_text: Vec<u8>,
    /// `&FILL`.
    pub(crate) fill: Vec<u8>,
    /// Where the trap leads that is on its way.
    pub(crate) destination: Option<Name>,
    /// An error that follows the one that is on its way.
    pub(crate) next_fault: Option<Fault>,
    pub(crate) stage: Stage,
    /// For each statement that waits for a handler, how many calls were under way.
    pub(crate) waiting: Vec<usize>,
    /// Some statement has waited, so a return may have to end that first.
    pub(crate) has_waited: bool,
    /// Some `ACCESS` trace has a function, or some place stands for an expression.
    pub(crate) reads_run_code: bool,
    /// What SPITBOL's `OPSYN` has been given.
    pub(crate) synonyms: FxHashSet<Name>,
    /// How many of SPITBOL's grave errors there have been.
    pub(crate) grave_errors: usize,
    /// How many arrays, tables and records have been numbered, where they are.
    pub(crate) numbered: Option<usize>,
    pub(crate) detail: Cell<Detail>,
    pub(crate) ending: Option<Diagnostic>,
}

impl<'a> Runtime<'a> {
    pub(crate) fn new(listing: &'a Listing, setup: Setup<'a>, limits: Limits) -> Self {
        let mut runtime = Self {
            heap: Heap::new(limits.memory, &listing.block.statements),
            names: listing.names.clone(),
            modes: listing.modes.clone(),
            values: Slots::default(),
            watches: Vec::new(),
            functions: Vec::new(),
            labels: Vec::new(),
            keywords: Keywords::new(&listing.dialect),
            clock: Clock::default(),
            current: ChunkId(listing.start as u32),
            previous: None,
            calls: Vec::new(),
            saved: Vec::new(),
            returned: None,
            definitions: Distinct::new(),
            records: Distinct::new(),
            traces: Traces::new(setup.trace),
            listing,
            dialect: listing.dialect,
            redefined: Vec::new(),
            relabelled: Vec::new(),
            code_is_stale: false,
            places_are_watched: false,
            errors_run_code: false,
            checks_arguments: listing.dialect.has(Switch::Csnobol4Library)
                || listing.dialect.has(Switch::SpitbolLibrary),
            harmless: Harmless::all(&listing.dialect),
            aliases: FxHashMap::default(),
            links_are_stale: false,
            length_deoptimisations: 0,
            limits,
            associations: Associations::new(),
            host: Host::new(setup, listing),
            caches: Caches::default(),
            stack: Stack::default(),

            exit: None,
            evaluating: None,
            breakpoints: FxHashMap::default(),
            interruption: None,
            shown: None,
            constants: FxHashMap::default(),
            error_text: Vec::new(),
            fill: INITIAL_FILL.into(),
            destination: None,
            next_fault: None,
            first_kinds: FxHashMap::default(),
            stage: Stage::default(),
            waiting: Vec::new(),
            has_waited: false,
            reads_run_code: false,
            synonyms: FxHashSet::default(),
            grave_errors: 0,
            numbered: [Switch::SpitbolReports, Switch::SortsByAge]
                .into_iter()
                .any(|switch| listing.dialect.has(switch))
                .then_some(0),
            detail: Cell::default(),
            ending: None,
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

    /// Ends the run, after `stop`.
    pub(crate) fn finish(mut self, stop: Stop) -> Outcome {
        if let Stop::Error(fault) = stop {
            self.give_up(fault);
        }
        self.host.end_program();
        if self.keywords[Keyword::Dump] != 0 {
            // The host keeps a failed write, and any other stop is kept as the ending.
            let _ = self.dump(self.keywords[Keyword::Dump], true);
        }
        if self.keywords[Keyword::Abend] != 0 && self.dialect.has(Switch::Csnobol4Reports) {
            self.keywords[Keyword::Code] = self.host.abort();
        }
        self.modes.included_files().for_each(|path| self.host.note_file(path));
        let error = self.host.close_all(self.ending.take());
        let file = &self.listing.files[0];
        let untouched = |name: &[u8], value| {
            PRIMITIVE_VARIABLES
                .iter()
                .any(|first| (&*self.listing.names.own(first.0), first.1) == (name, value))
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
            let bytes = variables
                .values()
                .filter(|value| value.is(Tag::String))
                .map(|value| value.len())
                .fold(0, usize::saturating_add);
            let shown = variables.into_iter().map(|(name, value)| {
                (file.decode(name).into(), run::Value::String(file.decode(&self.image(value)).into()))
            });
            outcome.keep(shown, bytes, self.limits);
        }
        outcome
    }
}
