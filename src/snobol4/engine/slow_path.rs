//! The slow path: the operations, and the cases of operations, that have no handler.

use super::failure::Extent;
use super::op::{FieldCache, Op, Slot, SlotList};
use super::{Arithmetic, Builtin, Engine, Fault, Function, Keyword, Result, Tag, Value};
use crate::snobol4::peers::spitbol;

impl Engine<'_> {
    /// Runs the operation at `pc`, and gives where to continue.
    #[inline(never)]
    pub(super) fn slow_path(&mut self, pc: usize) -> Result<usize> {
        match self.store.code[pc].op {
            Op::Enter { failed, statement, .. } => {
                self.rt.keywords[Keyword::StFCount] += i64::from(failed);
                self.enter_slow(statement)
            }
            Op::Return { failed, kind } => {
                self.rt.keywords[Keyword::StFCount] += i64::from(failed);
                self.return_slow(kind)
            }
            Op::Call { .. } => self.call_slow(pc),
            Op::Exit { failed } => self.exit(pc, failed),
            Op::GotoName { place } => self.go_to_name(self.get(place)),
            Op::GotoCode { code } => self.rt.code_start(self.get(code)).and_then(|start| self.enter(start)),
            _ => self.act(pc).map(|()| pc + 1),
        }
    }

    /// Runs an operation that is not a jump.
    fn act(&mut self, pc: usize) -> Result<()> {
        let (to, result) = match self.store.code[pc].op {
            Op::Succeeded => return self.rt.show_outcome(true),
            Op::Failed => return self.statement_failed(),
            Op::GotoFailed => return Err(Fault::GotoFailure.into()),
            Op::NoVariable => return Err(self.rt.no_variable()),
            Op::Protected => return Err(self.rt.spitbol_error(spitbol::Error::PROTECTED_VARIABLE)),
            Op::Raise { fault } => return Err(self.rt.fault(fault, "")),
            Op::CheckArguments { meaning, arguments } => return self.check_arguments(meaning, arguments),
            Op::CheckReference { operands, count } => {
                return self.with_gathered(operands, |this, operands| {
                    this.rt.check_reference(operands[0], &operands[1..], count as usize)
                });
            }
            Op::CheckPattern { pattern, operation } => {
                return self.rt.pattern_for(self.get(pattern), operation).map(drop);
            }
            Op::Store { place, from } => {
                self.rt.errors.stage.is_enclosed = self.extent(pc) == Extent::Part;
                return self.store_at(self.get(place), self.get(from));
            }
            Op::NoDeferredVariable => {
                return Err(self.rt.spitbol_error(spitbol::Error::NO_DEFERRED_VARIABLE));
            }
            Op::SetElement { container, subscript, from } => {
                let place = self.item(&[self.get(container), self.get(subscript)], true)?;
                return self.store_at(place, self.get(from));
            }
            Op::Less { relation, left, right }
            | Op::NotLess { relation, left, right }
            | Op::Equal { relation, left, right }
            | Op::NotEqual { relation, left, right } => {
                // The compiler has exchanged the operands of `GT` and `LE`.
                let is_exchanged = matches!(relation, Builtin::Gt | Builtin::Le);
                let operands = if is_exchanged { [right, left] } else { [left, right] };
                return self.run_builtin(relation, &operands).map(drop);
            }
            Op::SameText { wanted, left, right } => {
                let relation = if wanted { Builtin::Leq } else { Builtin::Lne };
                return self.run_builtin(relation, &[left, right]).map(drop);
            }

            Op::Meaning { to, function, count } => (to, self.meaning(function, count as usize)),
            Op::Applied { to, meaning, name, count } => {
                (to, self.hold_applied(meaning, name, count as usize))
            }
            Op::Load { to, place } => (to, self.rt.load(self.get(place))),
            Op::Converted { to, place, from }
                if self.get(place).is(Tag::Keyword) && self.get(place) != Keyword::Fill.place() =>
            {
                (to, self.rt.integer(self.get(from)).map(Value::integer))
            }
            Op::Converted { to, from, .. } => (to, Ok(self.get(from))),
            Op::DeferredPlace { to, expression } => (to, self.deferred_place(self.get(expression))),
            Op::NameOf { to, place } => (to, self.rt.name_value(self.get(place))),
            Op::Keyword { as_place, to, place } => (to, self.rt.keyword_for(self.get(place), as_place)),
            Op::Add { to, left, right } => (to, self.arithmetic(Arithmetic::Add, left, right)),
            Op::Subtract { to, left, right } => (to, self.arithmetic(Arithmetic::Subtract, left, right)),
            Op::Multiply { to, left, right } => (to, self.arithmetic(Arithmetic::Multiply, left, right)),
            Op::Divide { to, left, right } => (to, self.arithmetic(Arithmetic::Divide, left, right)),
            Op::Remainder { to, left, right } => (to, self.arithmetic(Arithmetic::Remainder, left, right)),
            Op::Size { to, string } => (to, self.run_builtin(Builtin::Size, &[string])),
            Op::Substring { to, arguments } => (to, self.run_builtin(Builtin::Substr, &arguments)),
            Op::Element { to, container, subscript } => {
                (to, self.item(&[self.get(container), self.get(subscript)], false))
            }
            Op::ElementPlace { to, container, subscript } => {
                (to, self.item(&[self.get(container), self.get(subscript)], true))
            }
            Op::Matrix { as_place, to, operands } => {
                (to, self.item(&operands.map(|slot| self.get(slot)), as_place))
            }
            Op::Item { as_place, to, operands } => {
                (to, self.with_gathered(operands, |this, operands| this.item(operands, as_place)))
            }
            Op::Field { to, record, cache, .. } => {
                (to, self.find_field(pc, record, cache).and_then(|place| self.rt.load(place)))
            }
            Op::FieldPlace { to, record, cache, .. } => (to, self.find_field(pc, record, cache)),
            Op::Capture { tag, to, pattern, name } => {
                (to, self.rt.capture(tag, self.get(pattern), self.get(name)))
            }
            op => unreachable!("the handler of {op:?} does every case"),
        };
        result.map(|value| self.set(to, value))
    }

    fn arithmetic(&mut self, operation: Arithmetic, left: Slot, right: Slot) -> Result<Value> {
        let (left, right) = (self.get(left), self.get(right));
        if operation == Arithmetic::Remainder {
            self.rt.check(Builtin::Remdr, &[left, right])?;
        }
        // The other operations only check that their operands are numbers, so those checks can wait for an error.
        self.routines[operation.builtin() as usize]
            .run_unchecked(&mut self.rt, &[left, right, Value::NULL, Value::NULL])
            .or_else(|stop| self.rt.check(operation.builtin(), &[left, right]).and(Err(stop)))
    }

    fn run_builtin(&mut self, builtin: Builtin, slots: &[Slot]) -> Result<Value> {
        let arguments =
            std::array::from_fn(|index| slots.get(index).map_or(Value::NULL, |&slot| self.get(slot)));
        self.routines[builtin as usize].run(&mut self.rt, &arguments)
    }

    fn meaning(&mut self, function: Slot, count: usize) -> Result<Value> {
        self.rt.admit(function.name(), count, true)?;
        Ok(Value::variable(self.rt.found(function.name())))
    }

    fn check_arguments(&mut self, meaning: Slot, arguments: SlotList) -> Result<()> {
        let Function::Builtin(routine) = self.rt.functions[self.get(meaning).data()] else { return Ok(()) };
        self.with_gathered(arguments, |this, arguments| {
            if routine.builtin == Builtin::Apply && arguments[0].is(Tag::Variable) {
                return Ok(());
            }
            this.rt.check(routine.builtin, arguments)?;
            let (Builtin::Apply, &[applied, ..]) = (routine.builtin, arguments) else { return Ok(()) };
            let name = this.rt.function_name(applied)?;
            let is_defined = this.rt.functions[name.index()] != Function::Undefined;
            if is_defined { Ok(()) } else { Err(this.rt.no_function(name)) }
        })
    }

    fn hold_applied(&mut self, meaning: Slot, name: Slot, count: usize) -> Result<Value> {
        let (meaning, value) = (self.rt.functions[self.get(meaning).data()], self.get(name));
        if !meaning.is(Builtin::Apply) || value.is(Tag::Variable) {
            return Ok(value);
        }
        let name = self.rt.function_name(value)?;
        let Function::Builtin(_) = self.rt.functions[name.index()] else { return Ok(value) };
        self.rt.admit(name, count, false)?;
        Ok(Value::variable(self.rt.found(name)))
    }

    fn item(&mut self, operands: &[Value], as_place: bool) -> Result<Value> {
        if as_place {
            self.rt.element_place(operands[0], &operands[1..])
        } else {
            self.rt.element(operands[0], &operands[1..])
        }
    }

    /// Looks up a field, and updates the inline cache of the operation at `pc`.
    fn find_field(&mut self, pc: usize, record: Slot, FieldCache { field, .. }: FieldCache) -> Result<Value> {
        let record = self.get(record);
        let place = self.rt.field_place(field.name(), &[record])?;
        if let Op::Field { offset, cache, .. } | Op::FieldPlace { offset, cache, .. } =
            self.store.code.op_mut(pc)
            && record.is(Tag::Record)
        {
            (*offset, cache.kind) = ((place.data() - record.data()) as u16, record.record_kind() as u32);
        }
        Ok(place)
    }
}
