//! The state of a run: what each name stands for, and how places are read and written.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::cache::Caches;
use super::clock::Clock;
use super::collector::Roots;
use super::errors::{Detail, Interruption};
use super::functions::{Definition, Distinct, RecordKind};
use super::keywords::Keywords;
use super::pattern::PRIMITIVE_VARIABLES;
use super::trace::Traces;
use super::units::Units;
use super::{Call, Fault, Function, Heap, Host, Keyword, Label, Result, Return, Stop, Tag, UnitId, Value};
use crate::run::{self, Engine, Limits, Outcome};
use crate::snobol4::syntax::{Dialect, Listing, Name, Names};
use crate::text::{Diagnostic, memory};

/// What a name costs in all the lists that it indexes.
const NAME_BYTES: usize = 64;

/// Why a variable cannot simply be read or written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Watch(u8);

impl Watch {
    pub(crate) const INPUT: Self = Self(1);
    pub(crate) const OUTPUT: Self = Self(2);
    pub(crate) const TRACE: Self = Self(4);
    /// Compiled code relies on there being no other reason.
    pub(crate) const RELIED_ON: Self = Self(8);
    /// It has been detached, and is likely to be associated again.
    pub(crate) const FICKLE: Self = Self(16);

    #[inline(always)]
    pub(crate) fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline(always)]
    pub(crate) fn on_write(self) -> bool {
        self.has(Self(Self::OUTPUT.0 | Self::TRACE.0))
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub(crate) fn remove(&mut self, other: Self) {
        self.0 &= !other.0;
    }
}

pub(crate) struct Runtime<'a> {
    pub heap: Heap,
    pub names: Names,
    /// These four are indexed by name.
    pub values: Vec<Value>,
    pub watches: Vec<Watch>,
    pub functions: Vec<Function>,
    pub labels: Vec<Label>,
    pub keywords: Keywords,
    pub clock: Clock,
    pub current: UnitId,
    pub previous: Option<UnitId>,
    pub calls: Vec<Call>,
    /// The values that calls have put aside.
    pub saved: Vec<Value>,
    pub returned: Option<Return>,
    pub definitions: Distinct<Definition>,
    pub records: Distinct<RecordKind>,
    pub traces: Traces,
    /// Some element or field has been traced, or associated.
    pub places_are_watched: bool,
    pub listing: &'a Listing,
    pub dialect: Dialect,
    /// Something has changed that compiled code may rely on. The engine looks at these, and
    /// resets them, after each built-in that alters; a collection empties the lists.
    pub redefined: Vec<Name>,
    pub relabelled: Vec<Name>,
    pub code_is_stale: bool,
    pub links_are_stale: bool,
    pub(super) engine: Engine,
    pub limits: Limits,
    pub(super) host: Host<'a>,
    pub(super) units: Units<'a>,
    pub(super) caches: Caches,
    /// How much the native stack has been extended.
    pub(super) stack_bytes: usize,
    /// When so much memory is in use, the system is asked again how much it has left.
    pub(super) next_probe: usize,
    /// The label given to `SETEXIT`.
    pub(super) exit: Option<Name>,
    pub(super) interruption: Option<Interruption>,
    pub(super) error_text: String,
    pub(super) detail: Cell<Detail>,
    pub(super) ending: Option<Diagnostic>,
}

impl<'a> Runtime<'a> {
    pub(crate) fn new(listing: &'a Listing, mut host: Host<'a>, engine: Engine, limits: Limits) -> Self {
        let mut runtime = Self {
            heap: Heap::new(limits.memory, &listing.block.statements),
            names: listing.names.clone(),
            values: Vec::new(),
            watches: Vec::new(),
            functions: Vec::new(),
            labels: Vec::new(),
            keywords: Keywords::new(),
            clock: Clock::default(),
            current: UnitId(listing.start as u32),
            previous: None,
            calls: Vec::new(),
            saved: Vec::new(),
            returned: None,
            definitions: Distinct::new(),
            records: Distinct::new(),
            traces: Traces::new(host.trace),
            listing,
            dialect: listing.dialect,
            redefined: Vec::new(),
            relabelled: Vec::new(),
            code_is_stale: false,
            places_are_watched: false,
            links_are_stale: false,
            engine,
            limits,
            units: Units::new(&mut host, listing),
            host,
            caches: Caches::default(),
            stack_bytes: 0,
            next_probe: 0,
            exit: None,
            interruption: None,
            error_text: String::new(),
            detail: Cell::default(),
            ending: None,
        };
        runtime.heap.spitbol_numbers = listing.dialect.spitbol;
        runtime.keywords[Keyword::Case] = listing.dialect.fold.into();
        runtime.keywords[Keyword::Trim] = listing.dialect.spitbol.into();
        runtime.keywords[Keyword::FullScan] = listing.dialect.spitbol.into();
        runtime.keywords[Keyword::CompNo] =
            listing.block.statements.last().map_or(0, |end| end.number as i64);
        for (name, pattern) in PRIMITIVE_VARIABLES {
            let name = runtime.known(name);
            runtime.values[name.index()] = pattern;
        }
        runtime.install_functions();
        runtime.install_associations();
        if runtime.is_short_of_memory() {
            runtime.units.hold_nothing_back();
        }
        runtime
    }

    /// One of the names that every program has.
    pub(super) fn known(&mut self, text: &str) -> Name {
        let name = self.names.intern(text.as_bytes(), false);
        self.cover_names();
        name
    }

    /// Gives each new name its variable, function and label.
    pub(crate) fn cover_names(&mut self) {
        let count = self.names.len();
        if count == self.values.len() {
            return;
        }
        self.heap.note((count - self.values.len()) * NAME_BYTES);
        self.values.resize(count, Value::NULL);
        self.watches.resize(count, if self.traces.everything { Watch::TRACE } else { Watch::default() });
        self.functions.resize(count, Function::Undefined);
        self.labels.resize(count, Label::Undefined);
    }

    pub(super) fn folds(&self) -> bool {
        self.keywords[Keyword::Case] != 0
    }

    pub(super) fn intern(&mut self, text: &[u8]) -> Result<Name> {
        if let Some(name) = self.names.find(text, self.folds()) {
            return Ok(name);
        }
        self.heap.charge(text.len())?;
        let Self { values, watches, functions, labels, names, .. } = self;
        let lists = || {
            values
                .try_reserve(1)
                .and(watches.try_reserve(1))
                .and(functions.try_reserve(1))
                .and(labels.try_reserve(1))
        };
        if !memory::granted(lists) || !names.make_room(text.len()) {
            return Err(Fault::Storage.into());
        }
        let name = self.names.intern(text, self.folds());
        self.cover_names();
        Ok(name)
    }

    /// The name that a string or a number spells.
    #[inline]
    pub(crate) fn name(&mut self, value: Value) -> Result<Name> {
        let string = self.string(value)?;
        match self.caches.names.get(&self.heap, string) {
            Some(name) => Ok(name),
            None => self.look_up(string),
        }
    }

    fn look_up(&mut self, string: Value) -> Result<Name> {
        if string.is_null() {
            return Err(self.fault(Fault::NullString, "the null string is no name"));
        }
        let name = match self.names.find(self.heap.bytes(string), self.folds()) {
            Some(name) => name,
            None => {
                let text = self.heap.bytes(string).to_vec();
                self.intern(&text)?
            }
        };
        self.caches.names.put(&self.heap, string, name);
        Ok(name)
    }

    /// `$value`, as a place.
    #[inline]
    pub(crate) fn indirect(&mut self, value: Value) -> Result<Value> {
        match value.is_name() {
            true => Ok(value),
            false if value.is_scalar() => self.name(value).map(Value::variable),
            false => Err(self.not_a("a name", value)),
        }
    }

    /// `.place`: the name of a variable is a string.
    pub(crate) fn name_value(&mut self, place: Value) -> Result<Value> {
        if place.is(Tag::Variable) {
            self.heap.literal(self.names.text(Name(place.data() as u32)))
        } else {
            Ok(place)
        }
    }

    #[inline(always)]
    fn at(&mut self, place: Value) -> &mut Value {
        match place.tag() {
            Tag::Cell => &mut self.heap.cells[place.data()],
            Tag::Entry => self.heap.entry(place),
            _ => &mut self.values[place.data()],
        }
    }

    /// Whether the place may be watched for this reason.
    #[inline(always)]
    pub(super) fn is_watched(&self, place: Value, reason: Watch) -> bool {
        if place.is(Tag::Variable) { self.watches[place.data()].has(reason) } else { self.places_are_watched }
    }

    /// The value at a place. One that is associated for input reads first, and fails at the end.
    #[inline(always)]
    pub(crate) fn load(&mut self, place: Value) -> Result<Value> {
        if place.is(Tag::Keyword) {
            return self.keyword(Keyword::at(place));
        }
        if self.is_watched(place, Watch::INPUT)
            && let Some(record) = self.read(place)?
        {
            *self.at(place) = record;
            return Ok(record);
        }
        Ok(*self.at(place))
    }

    /// Assigns, and writes if the place is associated for output. [`super::Evaluator::assign`] traces too.
    #[inline]
    pub(super) fn store(&mut self, place: Value, value: Value) -> Result<()> {
        if place.is(Tag::Keyword) {
            return self.set_keyword(Keyword::at(place), value);
        }
        *self.at(place) = value;
        if self.is_watched(place, Watch::OUTPUT) { self.write(place, value) } else { Ok(()) }
    }

    pub(super) fn watch_places(&mut self) {
        self.code_is_stale |= !std::mem::replace(&mut self.places_are_watched, true);
    }

    pub(super) fn watch(&mut self, name: Name, reason: Watch) {
        let watch = &mut self.watches[name.index()];
        if watch.has(Watch::RELIED_ON) && !watch.has(reason) {
            self.code_is_stale = true;
            watch.remove(Watch::RELIED_ON);
        }
        watch.add(reason);
    }

    /// Gives a variable a string before the run.
    pub(crate) fn preset(&mut self, name: &[u8], text: &[u8]) -> Result<()> {
        let name = self.intern(name)?;
        self.values[name.index()] = self.heap.string(text)?;
        Ok(())
    }

    /// Collects if that is worthwhile, and gives the units that died. Call it only between
    /// statements, when `heap.due` is set.
    pub(crate) fn collect(&mut self) -> Result<Option<Vec<UnitId>>> {
        if !self.heap.worth_collecting() {
            return Ok(None);
        }
        self.caches.clear();
        self.redefined.clear();
        self.relabelled.clear();
        let running =
            [Some(self.current), self.previous, self.interruption.map(|interruption| interruption.statement)];
        let Self { values, saved, traces, units, labels, calls, .. } = self;
        let places = traces.values().chain(units.places()).collect();
        let names = self.names.bytes();
        let dead =
            self.heap.collect(&mut RuntimeRoots { values, saved, places, labels, calls, running, names })?;
        if self.is_short_of_memory() {
            self.units.hold_nothing_back();
            self.flush_all()?;
        }
        Ok(Some(dead))
    }

    /// Trees and compiled code cannot take a refusal of memory, which then ends the process. So that no
    /// output is lost, none is held back once the system is short.
    pub(super) fn is_short_of_memory(&mut self) -> bool {
        // A smaller probe would make the C library give up mapping large blocks, which then grow by copying.
        const MARGIN: usize = 40 << 20;
        let used = self.heap.used();
        if used < self.next_probe {
            return false;
        }
        self.next_probe = used + used / 4;
        !memory::system_has(2 * used + MARGIN)
    }

    /// The variables that are not null, by name.
    pub(super) fn variables(&self) -> BTreeMap<&[u8], Value> {
        let names = self
            .names
            .all()
            .filter(|&name| !self.values[name.index()].is_null() && self.names.is_listed(name));
        names.map(|name| (self.names.text(name), self.values[name.index()])).collect()
    }

    /// Ends the run, after `stop`.
    pub(crate) fn finish(mut self, stop: Stop, with_variables: bool) -> Outcome {
        if let Stop::Error(fault) = stop {
            self.give_up(fault);
        }
        if self.keywords[Keyword::Dump] != 0 {
            // An error in writing is kept as the ending.
            let _ = self.dump("Dump of variables at termination\n\n");
        }
        let closed = self.units.close_all().err();
        let file = &self.listing.files[0];
        let untouched = |name: &[u8], value| {
            PRIMITIVE_VARIABLES.iter().any(|first| (first.0.as_bytes(), first.1) == (name, value))
        };
        let mut outcome = Outcome {
            steps: self.clock.steps(),
            error: self.ending.take().or(closed),
            code: self.keywords[Keyword::Code] as u8,
            ..Outcome::default()
        };
        if with_variables {
            let mut variables = self.variables();
            variables.retain(|name, value| !untouched(name, *value));
            let bytes =
                variables.values().filter(|value| value.is(Tag::String)).map(|value| value.len()).sum();
            let shown = variables.into_iter().map(|(name, value)| {
                (file.decode(name).into(), run::Value::String(file.decode(&self.image(value)).into()))
            });
            outcome.keep(shown, bytes, self.limits);
        }
        outcome
    }
}

struct RuntimeRoots<'a> {
    values: &'a mut Vec<Value>,
    saved: &'a mut Vec<Value>,
    /// Those that are traced or associated, and the tags of traces.
    places: Vec<&'a mut Value>,
    labels: &'a [Label],
    calls: &'a [Call],
    running: [Option<UnitId>; 3],
    /// The bytes of all names.
    names: usize,
}

impl Roots for RuntimeRoots<'_> {
    fn values(&mut self, mut visit: impl FnMut(&mut Value)) {
        self.values.iter_mut().for_each(&mut visit);
        self.saved.iter_mut().for_each(&mut visit);
        self.places.iter_mut().for_each(|place| visit(place));
    }

    fn units(&self, visit: impl FnMut(UnitId)) {
        let labelled = self
            .labels
            .iter()
            .filter_map(|label| if let Label::Statement(id) = label { Some(*id) } else { None });
        labelled
            .chain(self.calls.iter().map(|call| call.caller))
            .chain(self.running.into_iter().flatten())
            .for_each(visit);
    }

    fn bytes(&self) -> usize {
        self.names + self.values.len() * NAME_BYTES + size_of_val(&self.saved[..]) + size_of_val(self.calls)
    }
}
