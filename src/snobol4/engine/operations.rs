//! The common cases of operations that are too long to stand in their handlers.

use std::cmp::Ordering;

use super::op::{Slot, SlotList};
use super::{Arithmetic, Builtin, Engine, Heap, Number, Result, Routine, Runtime, Tag, Value, as_index};

impl Value {
    /// `SUBSTR`, if the arguments select a non-empty part of a string.
    #[inline(always)]
    pub(super) fn plain_substring(self, start: Self, length: Self) -> Option<Self> {
        let (start, length) = (as_index(start.as_integer()?).wrapping_sub(1), as_index(length.as_integer()?));
        (self.is(Tag::String) && start < self.len() && length.wrapping_sub(1) < self.len() - start)
            .then(|| self.slice(start, start + length))
    }
}

impl Arithmetic {
    /// The result on two reals. Gives `None` for a remainder or a result that is not a normal number, where dialects
    /// differ.
    #[inline(always)]
    pub(super) fn normal_result(self, left: f64, right: f64) -> Option<Value> {
        let result = (self != Self::Remainder).then(|| self.of_reals(left, right))?;
        result.is_normal().then(|| Value::real(result))
    }
}

impl Heap {
    /// The order of two values that convert to numbers.
    #[inline(never)]
    pub(super) fn mixed_order(&self, left: Value, right: Value) -> Option<Ordering> {
        if let Some(left) = self.as_small_integer(left)
            && let Some(right) = self.as_small_integer(right)
        {
            return Some(left.cmp(&right));
        }
        let number = |value| self.as_number(value).filter(|number: &Number| !number.real().is_nan());
        Some(number(left)?.compare(number(right)?))
    }
}

impl Runtime<'_> {
    /// Arithmetic on operands of different types, if all dialects agree on the result.
    #[inline(always)]
    pub(super) fn mixed_arithmetic_into(
        &mut self,
        to: Slot,
        operation: Arithmetic,
        left: Slot,
        right: Slot,
    ) -> Option<()> {
        let (left, right) = (self.values.peek(left), self.values.peek(right));
        let real = |value: Value| value.as_real().or(value.as_integer().map(|integer| integer as f64));
        let result = if left.is(Tag::Real) || right.is(Tag::Real) {
            operation.normal_result(real(left)?, real(right)?)?
        } else {
            let (left, right) = (self.heap.as_small_integer(left)?, self.heap.as_small_integer(right)?);
            Value::integer(operation.of_integers(left, right)?)
        };
        self.values.set(to, result);
        Some(())
    }

    #[inline(never)]
    pub(super) fn read_into(&mut self, to: Slot, variable: Slot) -> Result<()> {
        self.load_watched(Value::variable(variable.name())).map(|value| self.values.set(to, value))
    }

    pub(super) fn checked_indirect(&mut self, name: Value) -> Result<Value> {
        self.check(Builtin::Indirect, &[name]).and_then(|()| self.indirect(name))
    }

    /// `$(left right)`.
    #[inline(never)]
    pub(super) fn indirect_into(&mut self, to: Slot, left: Slot, right: Slot) -> Result<()> {
        let name = self.join(self.values.at(left), self.values.at(right))?;
        let place = match self.caches.short_names.get(&self.heap, name, Value::NULL) {
            Some(name) => Value::variable(name),
            None => self.checked_indirect(name)?,
        };
        self.values.set(to, place);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn primitive_into(
        &mut self,
        to: Slot,
        builtin: Builtin,
        tag: Tag,
        argument: Slot,
    ) -> Result<()> {
        let argument = self.values.at(argument);
        self.check(builtin, &[argument])?;
        self.primitive(tag, argument).map(|pattern| self.values.set(to, pattern))
    }

    #[inline(always)]
    fn join(&mut self, left: Value, right: Value) -> Result<Value> {
        if left.is_null() || right.is_null() {
            return Ok(if left.is_null() { right } else { left });
        }
        match right.as_integer() {
            _ if !left.is(Tag::String) => self.concatenate(left, right),
            Some(integer) => self.heap.join_integer(left, integer),
            None if right.is(Tag::String) => self.heap.join_two(left, right),
            None => self.concatenate(left, right),
        }
    }

    #[inline(never)]
    pub(super) fn join_into(&mut self, to: Slot, left: Slot, right: Slot) -> Result<()> {
        self.join(self.values.at(left), self.values.at(right)).map(|all| self.values.set(to, all))
    }

    #[inline(never)]
    pub(super) fn join_all_into(
        &mut self,
        to: Slot,
        parts: &[Slot],
        gathered: &mut Vec<Value>,
    ) -> Result<()> {
        let all = match self.heap.join_short(parts.iter().map(|&slot| self.values.peek(slot))) {
            Some(string) => string,
            None => self.join_all(parts, gathered)?,
        };
        self.values.set(to, all);
        Ok(())
    }

    #[inline(never)]
    fn join_all(&mut self, slots: &[Slot], parts: &mut Vec<Value>) -> Result<Value> {
        parts.clear();
        parts.extend(slots.iter().map(|&slot| self.values.at(slot)));
        if !parts.iter().all(|part| part.is_scalar())
            || parts.iter().filter(|part| !part.is_null()).count() < 2
        {
            return self.concatenate_all(parts);
        }
        for part in &mut *parts {
            *part = self.heap.spelled(*part)?;
        }
        self.heap.join(parts)
    }

    #[inline(never)]
    pub(super) fn builtin_into(
        &mut self,
        to: Slot,
        routine: &Routine,
        a: Slot,
        b: Slot,
        c: Slot,
    ) -> Result<()> {
        let arguments = [self.values.at(a), self.values.at(b), self.values.at(c), Value::NULL];
        routine.run(self, &arguments).map(|value| self.values.set(to, value.fetch()))
    }

    /// Builds a record. `fields` has a slot for each of its cells.
    #[inline(never)]
    pub(super) fn construct_into(&mut self, to: Slot, kind: u32, fields: &[Slot]) -> Result<()> {
        let at = self.heap.make_cells(fields.len())?;
        self.heap.cells.extend(fields.iter().map(|&slot| self.values.at(slot)));
        let record = self.with_number(Value::record(kind as usize, fields.len(), at));
        self.values.set(to, record);
        Ok(())
    }
}

impl Engine<'_> {
    /// Assigns to a variable, or sets a temporary.
    #[inline(always)]
    pub(super) fn write(&mut self, slot: Slot, value: Value) -> Result<()> {
        if self.rt.watches[slot.index()].on_write() {
            return self.assign_slow(Value::variable(slot.name()), value);
        }
        self.set(slot, value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn store_at(&mut self, place: Value, value: Value) -> Result<()> {
        let Some(own) = self.rt.unwatched(place) else { return self.assign_slow(place, value) };
        own.put(value);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn assign_slow(&mut self, place: Value, value: Value) -> Result<()> {
        if self.rt.assumptions.reads_run_code
            && let Some(expression) = self.rt.deferred_at(place)
        {
            return self.assign_deferred(expression, value);
        }
        let assigned = self.assign(place, value);
        if self.rt.assumptions.code_is_stale || self.rt.assumptions.links_are_stale {
            self.revise();
        }
        assigned
    }

    /// Gives `work` the values of `list`.
    #[inline(always)]
    pub(super) fn with_gathered<T>(
        &mut self,
        list: SlotList,
        work: impl FnOnce(&mut Self, &[Value]) -> T,
    ) -> T {
        let mut values = std::mem::take(&mut self.gathered);
        values.clear();
        values.extend(self.store.list(list).iter().map(|&slot| self.get(slot)));
        let result = work(self, &values);
        self.gathered = values;
        result
    }

    #[inline(never)]
    pub(super) fn match_only(&mut self, subject: Slot, site: u32) -> Result<()> {
        self.search(subject, site).map(drop)
    }

    #[inline(never)]
    pub(super) fn find_into(&mut self, subject: Slot, site: u32, string: Slot, bounds: Slot) -> Result<()> {
        let found = self.search(subject, site)?;
        self.set(string, found.subject);
        self.set(bounds, Value::new(Tag::Raw, found.start, found.end));
        Ok(())
    }

    #[inline(never)]
    pub(super) fn delete_into(&mut self, subject: Slot, site: u32, to: Slot) -> Result<()> {
        let found = self.search(subject, site)?;
        self.splice(to, found.subject, found.start, found.end, Value::NULL)
    }

    #[inline(never)]
    pub(super) fn splice_into(&mut self, to: Slot, string: Slot, bounds: Slot, with: Slot) -> Result<()> {
        let bounds = self.get(bounds);
        self.splice(to, self.get(string), bounds.extra(), bounds.data(), self.get(with))
    }

    #[inline(always)]
    fn splice(&mut self, to: Slot, subject: Value, start: usize, end: usize, with: Value) -> Result<()> {
        let value = if start == 0 && with.is_null() && subject.len() <= self.rt.heap.max_length {
            subject.slice(end, subject.len())
        } else {
            self.rt.replaced(subject, start, end, with)?
        };
        self.write(to, value)
    }
}
