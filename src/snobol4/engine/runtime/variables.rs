//! The symbol table, and reading and writing places: variables, elements, fields and keywords.

use std::collections::BTreeMap;

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Fault, Function, Keyword, Label, Operation, Result, Runtime, Tag, Value};
use crate::snobol4::syntax::Name;
use crate::text::memory;

/// The memory that one name takes in all the lists of the symbol table.
pub(crate) const NAME_BYTES: usize = 64;

/// Why a variable cannot simply be read or written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Watch(u8);

impl Watch {
    pub(crate) const INPUT: Self = Self(1);
    pub(crate) const OUTPUT: Self = Self(2);
    pub(crate) const TRACE: Self = Self(4);
    /// Compiled code assumes that the variable is neither associated nor traced.
    pub(crate) const RELIED_ON: Self = Self(8);
    /// It has been detached, and is likely to be associated again.
    pub(crate) const DETACHED: Self = Self(16);
    /// Its name cannot stand before `=`.
    pub(crate) const PROTECTED: Self = Self(32);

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

impl Runtime<'_> {
    /// One of the names that every program has.
    pub(crate) fn known(&mut self, text: &str) -> Name {
        let name = self.names.intern_own(text);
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
        self.values.cover(count);
        self.watches.resize(count, if self.traces.everything { Watch::TRACE } else { Watch::default() });
        self.functions.resize(count, Function::Undefined);
        self.labels.resize(count, Label::Undefined);
    }

    pub(crate) fn folds(&self) -> bool {
        self.keywords[Keyword::Case] != 0
    }

    pub(crate) fn intern(&mut self, text: &[u8]) -> Result<Name> {
        if let Some(name) = self.names.find(text, self.folds()) {
            return Ok(self.names.mark_used(name));
        }
        self.heap.charge(text.len())?;
        let Self { values, watches, functions, labels, names, .. } = self;
        let lists = || {
            values.try_reserve(1).and(watches.try_reserve(1))?;
            functions.try_reserve(1).and(labels.try_reserve(1))
        };
        if !memory::granted(lists) || !names.make_room(text.len()) {
            return Err(Fault::Refusal.into());
        }
        let name = self.names.intern(text, self.folds());
        self.cover_names();
        Ok(name)
    }

    /// The name that a string or a number spells.
    #[inline]
    pub(crate) fn name(&mut self, value: Value) -> Result<Name> {
        if value.is(Tag::Variable) {
            return Ok(value.name());
        }
        let string = self.string(value)?;
        let known = self.caches.short_names.get(&self.heap, string, Value::NULL);
        match known.or_else(|| self.caches.names.get(&self.heap, string)) {
            Some(name) => Ok(name),
            None => self.look_up(string),
        }
    }

    /// The same for a function, whose name may be null in CSNOBOL4.
    pub(crate) fn function_name(&mut self, value: Value) -> Result<Name> {
        let is_null_name = value.is_null() && self.dialect.has(Switch::Csnobol4Library);
        if is_null_name { self.intern(b"") } else { self.name(value) }
    }

    fn look_up(&mut self, string: Value) -> Result<Name> {
        if string.is_null() {
            return Err(self.fault(Fault::NullString, "the null string is no name"));
        }
        let name = match self.names.find(self.heap.bytes(string), self.folds()) {
            Some(name) => self.names.mark_used(name),
            None => {
                let text = self.heap.bytes(string).to_vec();
                self.intern(&text)?
            }
        };
        if !self.caches.short_names.put(&self.heap, string, name) {
            self.caches.names.put(&self.heap, string, name);
        }
        Ok(name)
    }

    /// `$value`, as a place.
    #[inline]
    pub(crate) fn indirect(&mut self, value: Value) -> Result<Value> {
        let place = match value.is_name() {
            true => return Ok(value),
            false if value.is_scalar() => self.name(value).map(Value::variable),
            false => Err(self.not_a("a name", value)),
        };
        place.map_err(|stop| self.in_operation(stop, Operation::Indirection))
    }

    /// `.place`: the name of a variable is a string.
    pub(crate) fn name_value(&mut self, place: Value) -> Result<Value> {
        if place.is(Tag::Variable) && !self.dialect.has(Switch::NaturalNames) {
            self.heap.literal(self.names.text(place.name()))
        } else {
            Ok(place)
        }
    }

    #[inline(always)]
    pub(crate) fn at(&mut self, place: Value) -> &mut Value {
        match place.tag() {
            Tag::Cell => &mut self.heap.cells[place.data()],
            Tag::Entry => self.heap.entry(place),
            _ => &mut self.values[place.data()],
        }
    }

    /// Whether the place may be watched for this reason.
    #[inline(always)]
    pub(crate) fn is_watched(&self, place: Value, reason: Watch) -> bool {
        if place.is(Tag::Variable) {
            self.watches[place.data()].has(reason)
        } else {
            self.assumptions.places_are_watched
        }
    }

    /// The value at a place. One that is associated for input reads first, and fails at the end.
    #[inline(always)]
    pub(crate) fn load(&mut self, place: Value) -> Result<Value> {
        if place.is(Tag::Keyword) {
            return self.keyword(Keyword::at(place));
        }
        if self.is_watched(place, Watch::INPUT) {
            self.load_watched(place)
        } else {
            Ok(self.at(place).fetch())
        }
    }

    #[inline(never)]
    pub(crate) fn load_watched(&mut self, place: Value) -> Result<Value> {
        if let Some(record) = self.read(place)? {
            self.at(place).put(record);
        }
        if self.traces.any {
            self.trace_access(place)?;
        }
        Ok(self.at(place).fetch())
    }

    /// The value at a place, if reading or assigning it has no side effect.
    #[inline(always)]
    pub(crate) fn unwatched(&mut self, place: Value) -> Option<&mut Value> {
        if place.is(Tag::Variable) {
            let watch = *self.watches.get(place.data())?;
            self.values.get_mut(place.data()).filter(|_| !watch.has(Watch::INPUT) && !watch.on_write())
        } else if self.assumptions.places_are_watched {
            None
        } else if place.is(Tag::Cell) {
            self.heap.cells.get_mut(place.data())
        } else if place.is(Tag::Entry) {
            Some(&mut self.heap.tables.get_mut(place.data())?.entries.get_mut(place.extra())?[1])
        } else {
            None
        }
    }

    /// Assigns, and writes if the place is associated for output. `Engine::assign` traces too.
    #[inline]
    pub(crate) fn store(&mut self, place: Value, value: Value) -> Result<()> {
        self.put(place, value)?;
        if self.is_watched(place, Watch::OUTPUT) && !place.is(Tag::Keyword) {
            self.write(place, value)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn put(&mut self, place: Value, value: Value) -> Result<()> {
        match place.tag() {
            Tag::Keyword => return self.set_keyword(Keyword::at(place), value),
            _ => *self.at(place) = value,
        }
        Ok(())
    }

    pub(crate) fn watch_places(&mut self) {
        self.assumptions.code_is_stale |= !std::mem::replace(&mut self.assumptions.places_are_watched, true);
    }

    pub(crate) fn watch(&mut self, name: Name, reason: Watch) {
        let watch = &mut self.watches[name.index()];
        if watch.has(Watch::RELIED_ON) && !watch.has(reason) {
            self.assumptions.code_is_stale = true;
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

    /// The variables that are not null, by name.
    pub(crate) fn variables(&self) -> BTreeMap<&[u8], Value> {
        let listed = self.names.all().filter(|&name| self.names.is_listed(name));
        let all = listed.map(|name| (self.names.text(name), self.values[name.index()]));
        all.filter(|(_, value)| !value.is_null()).collect()
    }
}
