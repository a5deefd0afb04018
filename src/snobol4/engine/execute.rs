//! The loop that carries operations out. Each does its common case here, and leaves the rest to
//! the runtime.

use super::Engine;
use super::op::{FieldCache, Gate, Op, Slot};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::Builtin;
use crate::snobol4::engine::{Arithmetic, Evaluator, Fault, Keyword, Result, Stop, Tag, Value, Watch};
use crate::snobol4::syntax::Name;

impl Engine<'_> {
    #[inline(always)]
    pub(super) fn get(&self, slot: Slot) -> Value {
        self.rt.values.at(slot)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: Slot, value: Value) {
        self.rt.values.set(slot, value);
    }

    #[inline(always)]
    fn cell(&self, index: usize) -> Value {
        self.rt.heap.cells[index].fetch()
    }

    /// Runs from `start` until the code of an expression yields, or the run is over. `base` is the
    /// number of calls that were under way when that expression began.
    pub(super) fn execute(&mut self, start: Result<usize>, base: Option<usize>) -> Result<Value> {
        let mut pc = match start {
            Ok(pc) => pc,
            Err(stop) => {
                let stop = self.caught(stop);
                self.recover(stop, base)?
            }
        };
        loop {
            let stop = 'stop: {
                /// The value, or else on to `stop`.
                macro_rules! attempt {
                    ($result:expr) => {
                        match $result {
                            Ok(value) => value,
                            Err(stop) => break 'stop stop,
                        }
                    };
                }
                loop {
                    let mut instruction = self.store.instruction(pc);
                    if instruction.gate != Gate::Open {
                        if instruction.gate == Gate::Closed {
                            pc = attempt!(self.resume(pc));
                            continue;
                        }
                        if let Op::Enter { failed, statement, at } = instruction.op
                            && self.rt.begin_quickly(statement)
                        {
                            self.rt.keywords[Keyword::StFCount] += i64::from(failed);
                            pc = at as usize;
                            instruction = self.store.instruction(pc);
                        }
                    }
                    macro_rules! go {
                        ($pc:expr) => {{
                            pc = $pc;
                            continue;
                        }};
                    }
                    macro_rules! require {
                        ($test:expr) => {{
                            let fail = instruction.fail as usize;
                            if !$test {
                                // A branch, which the processor can predict, rather than a conditional move.
                                std::hint::black_box(());
                                go!(pc + fail)
                            }
                        }};
                    }
                    macro_rules! give {
                        ($to:expr, $result:expr) => {{
                            let value = attempt!($result);
                            self.set($to, value);
                        }};
                    }
                    macro_rules! arithmetic {
                        ($operation:ident, $to:expr, $left:expr, $right:expr) => {{
                            let (left, right) = (self.get($left), self.get($right));
                            let integers = left.as_integer().zip(right.as_integer());
                            match integers
                                .and_then(|(left, right)| Arithmetic::$operation.of_integers(left, right))
                            {
                                Some(integer) => self.set($to, Value::integer(integer)),
                                None => give!($to, self.arithmetic(Arithmetic::$operation, left, right)),
                            }
                        }};
                    }
                    macro_rules! compare {
                        ($relation:expr, $left:expr, $right:expr, $operator:tt) => {{
                            let (left, right) = (self.get($left), self.get($right));
                            match left.as_integer().zip(right.as_integer()) {
                                Some((left, right)) => require!(left $operator right),
                                None => attempt!(self.compare($relation, left, right)),
                            }
                        }};
                    }
                    match instruction.op {
                        Op::Enter { failed, statement, at } => {
                            self.rt.keywords[Keyword::StFCount] += i64::from(failed);
                            go!(if self.rt.begin_quickly(statement) {
                                at as usize
                            } else {
                                attempt!(self.enter_with_care(statement))
                            })
                        }
                        Op::Return { failed, kind } => {
                            self.rt.keywords[Keyword::StFCount] += i64::from(failed);
                            go!(attempt!(self.leave(kind)))
                        }
                        Op::Exit { failed } => go!(attempt!(self.exit(pc, failed))),
                        Op::Succeeded => attempt!(self.rt.show_outcome(true)),
                        Op::Failed => attempt!(self.statement_failed()),
                        Op::GotoName { place } => go!(attempt!(self.go_to_name(self.get(place)))),
                        Op::GotoCode { code } => go!(attempt!(
                            self.rt.code_start(self.get(code)).and_then(|start| self.enter(start))
                        )),
                        Op::GotoFailed => break 'stop Fault::GotoFailure.into(),
                        Op::Yield { from } => return Ok(self.get(from)),
                        Op::YieldFailure => return Err(Stop::Fail),
                        Op::Jump => go!(pc + instruction.fail as usize),
                        Op::NoVariable => break 'stop self.rt.no_variable(),
                        Op::Protected => break 'stop self.rt.numbered_fault(Fault::Variable, 42, ""),
                        Op::Raise { fault } => break 'stop self.rt.fault(fault, ""),
                        Op::Meaning { to, function, count } => {
                            give!(to, self.meaning(Name(function.0), count as usize))
                        }
                        Op::CheckArguments { meaning, arguments } => {
                            attempt!(self.check_arguments(meaning, arguments))
                        }
                        Op::CheckReference { operands, count } => {
                            attempt!(self.check_reference(operands, count as usize))
                        }

                        Op::Move { to, from } => self.set(to, self.get(from)),
                        Op::Read { to, variable } => {
                            match self.rt.watches[variable.index()].has(Watch::INPUT) {
                                true => give!(to, self.rt.load(Value::variable(Name(variable.0)))),
                                false => self.set(to, self.get(variable)),
                            }
                        }
                        Op::Write { variable, from } => attempt!(self.write(variable, self.get(from))),
                        Op::Load { to, place } => give!(to, self.rt.load(self.get(place))),
                        Op::Store { place, from } => attempt!(self.store_at(self.get(place), self.get(from))),
                        Op::Indirect { to, name } => give!(to, self.indirect(self.get(name))),
                        Op::JoinedName { to, left, right } => {
                            give!(to, self.joined_name(self.get(left), self.get(right)))
                        }
                        Op::NameOf { to, place } => give!(to, self.rt.name_value(self.get(place))),
                        Op::Keyword { as_place: true, to, place } => {
                            give!(to, self.rt.keyword_as_variable(self.get(place)))
                        }
                        Op::Keyword { to, place, .. } => give!(to, self.rt.keyword_place(self.get(place))),

                        Op::Add { to, left, right } => arithmetic!(Add, to, left, right),
                        Op::Subtract { to, left, right } => arithmetic!(Subtract, to, left, right),
                        Op::Multiply { to, left, right } => arithmetic!(Multiply, to, left, right),
                        Op::Divide { to, left, right } => arithmetic!(Divide, to, left, right),
                        Op::Remainder { to, left, right } => arithmetic!(Remainder, to, left, right),
                        Op::Less { relation, left, right } => compare!(relation, left, right, <),
                        Op::NotLess { relation, left, right } => compare!(relation, left, right, >=),
                        Op::Equal { relation, left, right } => compare!(relation, left, right, ==),
                        Op::NotEqual { relation, left, right } => compare!(relation, left, right, !=),
                        Op::Null { value } => require!(self.get(value).is_null()),
                        Op::NotNull { value } => require!(!self.get(value).is_null()),
                        Op::Identical { left, right } => {
                            require!(self.rt.heap.identical(self.get(left), self.get(right)))
                        }
                        Op::Different { left, right } => {
                            require!(!self.rt.heap.identical(self.get(left), self.get(right)))
                        }

                        Op::Join { to, left, right } => give!(to, self.join(self.get(left), self.get(right))),
                        Op::JoinAll { to, parts } => give!(to, self.join_all(parts)),
                        Op::Size { to, string } => match self.get(string) {
                            string if string.is(Tag::String) => self.set(to, Value::count(string.len())),
                            other => {
                                give!(to, self.run_builtin(Builtin::Size, [other, Value::NULL, Value::NULL]))
                            }
                        },
                        Op::Substring { to, arguments: [string, start, length] } => {
                            give!(to, self.substring([string, start, length].map(|slot| self.get(slot))))
                        }
                        Op::Builtin { builtin, to, arguments: [first, second, third] } => {
                            let arguments = [self.get(first), self.get(second), self.get(third), Value::NULL];
                            give!(to, self.routines[builtin as usize].run(&mut self.rt, &arguments));
                        }
                        Op::Call { function, plan, .. } => {
                            go!(attempt!(self.call(pc, function, plan)))
                        }

                        Op::Element { to, container, subscript } => {
                            let (container, subscript) = (self.get(container), self.get(subscript));
                            match self.rt.heap.vector_cell(container, subscript) {
                                Some(cell) => self.set(to, self.cell(cell)),
                                None if container.is(Tag::Table)
                                    && !self.rt.dialect.has(Switch::ReadingMakesEntries) =>
                                {
                                    self.set(to, self.rt.heap.table_value(container, subscript))
                                }
                                None => give!(to, self.rt.element(container, &[subscript])),
                            }
                        }
                        Op::ElementPlace { to, container, subscript } => {
                            give!(to, self.element_place(container, subscript))
                        }
                        Op::SetElement { container, subscript, from } => {
                            let place = attempt!(self.element_place(container, subscript));
                            attempt!(self.store_at(place, self.get(from)));
                        }
                        Op::Matrix { as_place, to, operands: [array, row, column] } => {
                            let (array, row, column) = (self.get(array), self.get(row), self.get(column));
                            match self.rt.heap.matrix_cell(array, row, column) {
                                Some(cell) => self.set(
                                    to,
                                    if as_place { Value::new(Tag::Cell, 0, cell) } else { self.cell(cell) },
                                ),
                                None => give!(to, self.item(&[array, row, column], as_place)),
                            }
                        }
                        Op::Item { as_place, to, operands } => give!(
                            to,
                            self.with_gathered(operands, |this, operands| this.item(operands, as_place))
                        ),
                        Op::Construct { to, kind, fields } => give!(to, self.construct(kind, fields)),
                        Op::Field { offset, to, record, cache } => {
                            match field_cell(self.get(record), cache, offset) {
                                Some(cell) => self.set(to, self.cell(cell)),
                                None => give!(
                                    to,
                                    self.find_field(pc, record, cache).and_then(|place| self.rt.load(place))
                                ),
                            }
                        }
                        Op::FieldPlace { offset, to, record, cache } => {
                            match field_cell(self.get(record), cache, offset) {
                                Some(cell) => self.set(to, Value::new(Tag::Cell, 0, cell)),
                                None => give!(to, self.find_field(pc, record, cache)),
                            }
                        }

                        Op::Primitive { builtin, tag, to, argument } => match self.get(argument).as_integer()
                        {
                            Some(count @ 0..=0xffff_ffff) if tag < Tag::Any => {
                                self.set(to, Value::new(tag, 0, super::as_count(count)))
                            }
                            _ => give!(to, self.primitive(builtin, tag, self.get(argument))),
                        },
                        Op::Capture { tag: Tag::Cursor, to, name, .. } => {
                            give!(to, self.rt.cursor(self.get(name)))
                        }
                        Op::Capture { tag, to, pattern, name } => {
                            give!(to, self.rt.enclosed(tag, self.get(pattern), self.get(name)))
                        }
                        Op::CheckPattern { pattern, error } => {
                            _ = attempt!(self.rt.numbered_pattern(self.get(pattern), error))
                        }
                        Op::Match { subject, site } => _ = attempt!(self.search(subject, site)),
                        Op::Find { subject, site, string, bounds } => {
                            let found = attempt!(self.search(subject, site));
                            self.set(string, found.subject);
                            self.set(bounds, Value::new(Tag::Raw, found.start, found.end));
                        }
                        Op::Delete { to, subject, site } => {
                            let found = attempt!(self.search(subject, site));
                            attempt!(self.splice(to, found.subject, found.start, found.end, Value::NULL));
                        }
                        Op::Part { to, string, bounds } => self.set(
                            to,
                            self.get(string).slice(self.get(bounds).extra(), self.get(bounds).data()),
                        ),
                        Op::Splice { to, string, bounds, with } => {
                            let bounds = self.get(bounds);
                            attempt!(self.splice(
                                to,
                                self.get(string),
                                bounds.extra(),
                                bounds.data(),
                                self.get(with)
                            ));
                        }
                    }
                    pc += 1;
                }
            };
            pc = match if stop == Stop::Fail { stop } else { self.caught(stop) } {
                Stop::Fail => pc + self.store.code.items[pc].fail as usize,
                stop => self.recover(stop, base)?,
            };
        }
    }
}

#[inline(always)]
fn field_cell(record: Value, cache: FieldCache, offset: u16) -> Option<usize> {
    (record.is(Tag::Record) && record.record_kind() == cache.kind as usize)
        .then(|| record.data() + usize::from(offset))
}
