//! The operations that are too long to stand in the loop.

use std::cmp::Ordering;

use super::Engine;
use super::op::{FieldCache, List, Op, Slot};
use crate::snobol4::engine::{Arithmetic, Evaluator, Result, Tag, Value};
use crate::snobol4::engine::{Builtin, Function, Number, Stop};
use crate::snobol4::syntax::Name;

impl Engine<'_> {
    #[inline(always)]
    pub(super) fn arithmetic(&mut self, operation: Arithmetic, left: Value, right: Value) -> Result<Value> {
        // What a remainder is, and a result that is not normal, the dialect decides.
        let reals = left.as_real().zip(right.as_real()).filter(|_| operation != Arithmetic::Remainder);
        match reals.map(|(left, right)| operation.of_reals(left, right)) {
            Some(real) if real.is_normal() => Ok(Value::real(real)),
            _ => self.other_arithmetic(operation, left, right),
        }
    }

    #[inline(never)]
    fn other_arithmetic(&mut self, operation: Arithmetic, left: Value, right: Value) -> Result<Value> {
        let integers = self.rt.heap.as_small_integer(left).zip(self.rt.heap.as_small_integer(right));
        if let Some(integer) = integers.and_then(|(left, right)| operation.of_integers(left, right)) {
            return Ok(Value::integer(integer));
        }
        // The checks are only of whether the operands are numbers, and so can wait until something is wrong.
        self.rt
            .arithmetic(operation, left, right)
            .or_else(|stop| self.rt.check(operation.builtin(), &[left, right]).and(Err(stop)))
    }

    /// The general way, for arguments that an operation of its own does not expect.
    #[inline(never)]
    pub(super) fn run_builtin(
        &mut self,
        builtin: Builtin,
        [first, second, third]: [Value; 3],
    ) -> Result<Value> {
        self.routines[builtin as usize].run(&mut self.rt, &[first, second, third, Value::NULL])
    }

    /// Of operands that are not both integers. Those of `GT` and `LE` come in the other order.
    #[inline(never)]
    pub(super) fn compare(&mut self, relation: Builtin, left: Value, right: Value) -> Result<()> {
        let (left, right) =
            if matches!(relation, Builtin::Gt | Builtin::Le) { (right, left) } else { (left, right) };
        let number = |value| {
            self.rt
                .heap
                .as_small_integer(value)
                .map(Number::Integer)
                .or_else(|| self.rt.heap.as_number(value))
        };
        let is_ordered = |number: &Number| !number.real().is_nan();
        let Some((left, right)) = number(left).filter(is_ordered).zip(number(right).filter(is_ordered))
        else {
            return self.run_builtin(relation, [left, right, Value::NULL]).map(drop);
        };
        let holds = match left.compare(right) {
            Ordering::Less => matches!(relation, Builtin::Lt | Builtin::Le | Builtin::Ne),
            Ordering::Equal => matches!(relation, Builtin::Le | Builtin::Eq | Builtin::Ge),
            Ordering::Greater => matches!(relation, Builtin::Gt | Builtin::Ge | Builtin::Ne),
        };
        if holds { Ok(()) } else { Err(Stop::Fail) }
    }

    #[inline(always)]
    pub(super) fn substring(&mut self, arguments @ [string, start, length]: [Value; 3]) -> Result<Value> {
        if string.is(Tag::String) && start.is(Tag::Integer) && length.is(Tag::Integer) {
            return self.rt.substring(string, start, length);
        }
        self.run_builtin(Builtin::Substr, arguments)
    }

    #[inline(always)]
    pub(super) fn indirect(&mut self, name: Value) -> Result<Value> {
        if let Some(name) = self.rt.caches.short_names.get(&self.rt.heap, name, Value::NULL) {
            return Ok(Value::variable(name));
        }
        self.rt.check(Builtin::Indirect, &[name]).and_then(|()| self.rt.indirect(name))
    }

    /// Builds no string if the name is short and has been seen.
    #[inline(never)]
    pub(super) fn joined_name(&mut self, left: Value, right: Value) -> Result<Value> {
        match self.rt.caches.short_names.get(&self.rt.heap, left, right) {
            Some(name) if left.len() + right.len() <= self.rt.heap.max_length => Ok(Value::variable(name)),
            _ => self.join(left, right).and_then(|name| self.indirect(name)),
        }
    }

    #[inline(always)]
    pub(super) fn primitive(&mut self, builtin: Builtin, tag: Tag, argument: Value) -> Result<Value> {
        self.rt.check(builtin, &[argument]).and_then(|()| self.rt.primitive(tag, argument))
    }

    #[inline(never)]
    pub(super) fn meaning(&mut self, function: Name, count: usize) -> Result<Value> {
        self.rt.admit(function, count, true)?;
        Ok(Value::variable(self.rt.alias(self.rt.functions[function.index()])))
    }

    #[inline(never)]
    pub(super) fn check_arguments(&mut self, meaning: Slot, arguments: List) -> Result<()> {
        let Function::Builtin(routine) = self.rt.functions[self.get(meaning).data()] else { return Ok(()) };
        self.with_gathered(arguments, |this, arguments| {
            this.rt.check(routine.builtin, arguments).map(|()| Value::NULL)
        })
        .map(drop)
    }

    #[inline(never)]
    pub(super) fn check_reference(&mut self, operands: List, count: usize) -> Result<()> {
        self.with_gathered(operands, |this, operands| {
            this.rt.check_reference(operands[0], &operands[1..], count).map(|()| Value::NULL)
        })
        .map(drop)
    }

    /// Assigns to a variable, or sets a temporary.
    #[inline(always)]
    pub(super) fn write(&mut self, slot: Slot, value: Value) -> Result<()> {
        if self.rt.watches[slot.index()].on_write() {
            return self.assign_with_care(Value::variable(Name(slot.0)), value);
        }
        self.set(slot, value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn store_at(&mut self, place: Value, value: Value) -> Result<()> {
        match place.tag() {
            Tag::Cell if !self.rt.places_are_watched => self.rt.heap.cells[place.data()].put(value),
            Tag::Entry if !self.rt.places_are_watched => self.rt.heap.entry(place).put(value),
            Tag::Variable => return self.write(Slot(place.data() as u32), value),
            _ => return self.assign_with_care(place, value),
        }
        Ok(())
    }

    #[inline(never)]
    fn assign_with_care(&mut self, place: Value, value: Value) -> Result<()> {
        let assigned = self.assign(place, value);
        if self.rt.code_is_stale || self.rt.links_are_stale {
            self.revise();
        }
        assigned
    }

    #[inline(always)]
    pub(super) fn join(&mut self, left: Value, right: Value) -> Result<Value> {
        if left.is(Tag::String) && right.is(Tag::String) && !left.is_null() && !right.is_null() {
            return self.rt.heap.join_two(left, right);
        }
        if let Some(integer) = right.as_integer()
            && left.is(Tag::String)
            && !left.is_null()
        {
            return self.rt.heap.join_integer(left, integer);
        }
        self.rt.concatenate(left, right)
    }

    #[inline(always)]
    pub(super) fn with_gathered(
        &mut self,
        list: List,
        work: impl FnOnce(&mut Self, &mut [Value]) -> Result<Value>,
    ) -> Result<Value> {
        let mut values = self.gather(list);
        let result = work(self, &mut values);
        self.gathered = values;
        result
    }

    #[inline(never)]
    pub(super) fn join_all(&mut self, parts: List) -> Result<Value> {
        if let Some(string) =
            self.rt.heap.join_short(self.store.list(parts).iter().map(|&slot| self.rt.values.at(slot)))
        {
            return Ok(string);
        }
        self.with_gathered(parts, |this, parts| {
            if !parts.iter().all(|part| part.is_scalar())
                || parts.iter().filter(|part| !part.is_null()).count() < 2
            {
                return this.rt.concatenate_all(parts);
            }
            for part in &mut *parts {
                *part = this.rt.heap.spelled(*part)?;
            }
            this.rt.heap.join(parts)
        })
    }

    #[inline(always)]
    pub(super) fn splice(
        &mut self,
        to: Slot,
        subject: Value,
        start: usize,
        end: usize,
        with: Value,
    ) -> Result<()> {
        let value = if start == 0 && with.is_null() {
            subject.slice(end, subject.len())
        } else {
            self.rt.replaced(subject, start, end, with)?
        };
        self.write(to, value)
    }

    #[inline(always)]
    pub(super) fn element_place(&mut self, container: Slot, subscript: Slot) -> Result<Value> {
        let (container, subscript) = (self.get(container), self.get(subscript));
        match self.rt.heap.vector_cell(container, subscript) {
            Some(cell) => Ok(Value::new(Tag::Cell, 0, cell)),
            None if container.is(Tag::Table) => self.rt.heap.table_place(container, subscript),
            None => self.rt.element_place(container, &[subscript]),
        }
    }

    pub(super) fn item(&mut self, operands: &[Value], as_place: bool) -> Result<Value> {
        if as_place {
            self.rt.element_place(operands[0], &operands[1..])
        } else {
            self.rt.element(operands[0], &operands[1..])
        }
    }

    /// The list has a slot for each field.
    #[inline(always)]
    pub(super) fn construct(&mut self, kind: u32, fields: List) -> Result<Value> {
        let fields = self.store.list(fields);
        let at = self.rt.heap.make_cells(fields.len())?;
        self.rt.heap.cells.extend(fields.iter().map(|&slot| self.rt.values.at(slot)));
        Ok(self.rt.with_number(Value::record(kind as usize, fields.len(), at)))
    }

    /// Looks a field up, and has the operation at `pc` remember where it is.
    #[inline(never)]
    pub(super) fn find_field(
        &mut self,
        pc: usize,
        record: Slot,
        FieldCache { field, .. }: FieldCache,
    ) -> Result<Value> {
        let record = self.get(record);
        let place = self.rt.field_place(Name(field.0), &[record])?;
        if let Op::Field { offset, cache, .. } | Op::FieldPlace { offset, cache, .. } =
            &mut self.store.code.items[pc].op
            && record.is(Tag::Record)
        {
            (*offset, cache.kind) = ((place.data() - record.data()) as u16, record.record_kind() as u32);
        }
        Ok(place)
    }
}
