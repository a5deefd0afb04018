//! Runs routines.

use std::io::Write;
use std::ops::Range;

use super::builtin::Builtin;
use super::code::{Instruction, Program, Routine, Target};
use super::format::format;
use super::token::{INTEGERS, integer};
use super::value::{Shared, Value, position};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::spelling::quote;
use crate::text::{Diagnostic, Span};

pub(crate) struct Machine<'a> {
    program: &'a Program,
    input: Input<'a>,
    budget: &'a Budget,
    out: &'a mut dyn Write,
    strings: Vec<Value<'a>>,
    variables: Vec<Value<'a>>,
    stack: Vec<Value<'a>>,
    /// The stretches of the text under the symbols of the rule being reduced, and where they end.
    parts: Vec<Range<usize>>,
    end: usize,
    /// A place in the text and its line. Reductions only move on, so each line end is counted once.
    counted: (usize, i64),
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        program: &'a Program,
        input: Input<'a>,
        budget: &'a Budget,
        out: &'a mut dyn Write,
    ) -> Result<Self, Diagnostic> {
        let strings =
            program.strings.iter().map(|bytes| Value::string(bytes, budget)).collect::<Result<_, _>>()?;
        let (variables, stack, parts) = Default::default();
        Ok(Self { program, input, budget, out, strings, variables, stack, parts, end: 0, counted: (0, 1) })
    }

    pub(crate) fn initialise(&mut self) -> Result<(), Diagnostic> {
        self.run(&self.program.init_code)
    }

    pub(crate) fn reduce(
        &mut self,
        rule: usize,
        parts: &[Range<usize>],
        end: usize,
    ) -> Result<(), Diagnostic> {
        parts.clone_into(&mut self.parts);
        self.end = end;
        self.variables.truncate(self.program.init_code.variables.len());
        self.run(&self.program.routines[rule]).map_err(|error| match error.class() {
            crate::text::Class::ClosedPipe => error,
            _ => error.with_related(
                self.input.place(parts.first().map_or(end, |first| first.start)..end),
                "while reducing this",
            ),
        })
    }

    fn run(&mut self, routine: &Routine) -> Result<(), Diagnostic> {
        self.budget.restart_steps();
        for &of in &routine.variables {
            self.variables.push(Value::zero(of, self.budget)?);
        }
        let mut next = 0;
        while let Some(&(instruction, span)) = routine.code.get(next) {
            let jump =
                self.execute(instruction, span).map_err(|error| error.at(self.program.source.place(span)))?;
            next = jump.unwrap_or(next + 1);
        }
        Ok(())
    }

    fn pop(&mut self) -> Value<'a> {
        self.stack.pop().expect("each operand left a value")
    }

    /// Gives the place of a jump that is taken.
    fn execute(&mut self, instruction: Instruction, span: Span) -> Result<Option<usize>, Diagnostic> {
        let budget = self.budget;
        let value = match instruction {
            Instruction::Int(number) => Value::Int(number),
            Instruction::String(index) => self.strings[index].clone(),
            Instruction::Zero(of) => Value::zero(of, budget)?,
            Instruction::Load(Target { variable, indices }) => {
                let mut indices = self.stack.drain(self.stack.len() - indices..);
                indices.try_fold(self.variables[variable].clone(), |whole, index| whole.at(index.int()))?
            }
            Instruction::Store(target, operator) => {
                let (right, place) = (self.pop(), self.place(target)?);
                match operator {
                    Some(operator) => place.operate(operator, &right, budget)?,
                    None => *place = right,
                }
                place.clone()
            }
            Instruction::Index => {
                let index = self.pop().int();
                self.pop().at(index)?
            }
            Instruction::Operate(operator) => {
                let (right, mut left) = (self.pop(), self.pop());
                left.operate(operator, &right, budget)?;
                left
            }
            Instruction::Call(builtin, count, target) => {
                let arguments = self.stack.split_off(self.stack.len() - count);
                match target {
                    Some(target) => change(builtin, self.place(target)?.array_mut(), &arguments)?,
                    None => self.call(builtin, &arguments, span)?,
                }
            }
            Instruction::Drop => {
                self.pop();
                return Ok(None);
            }
            Instruction::Jump(to) => return Ok(Some(to)),
            Instruction::JumpIfZero(to) => return Ok((self.pop().int() == 0).then_some(to)),
            Instruction::Repeat(to) => {
                budget.step()?;
                return Ok((self.pop().int() != 0).then_some(to));
            }
        };
        self.stack.push(value);
        Ok(None)
    }

    fn place(&mut self, Target { variable, indices }: Target) -> Result<&mut Value<'a>, Diagnostic> {
        let mut indices = self.stack.drain(self.stack.len() - indices..);
        indices.try_fold(&mut self.variables[variable], |whole, index| whole.at_mut(index.int()))
    }

    fn call(
        &mut self,
        builtin: Builtin,
        arguments: &[Value<'a>],
        span: Span,
    ) -> Result<Value<'a>, Diagnostic> {
        let budget = self.budget;
        match (builtin, arguments) {
            (Builtin::Out, _) => {
                arguments.iter().try_for_each(|value| value.write(self.out, budget)).map(|()| NO_VALUE)
            }
            (Builtin::Assert, [Value::Int(0)]) => {
                let source = &self.program.source;
                let (line, condition) = (source.line_at(span.start).0, &source.text()[span.range()]);
                Err(Diagnostic::error("assert", format!("the assertion on line {line} failed: {condition}")))
            }
            (Builtin::Assert, _) => Ok(NO_VALUE),
            (Builtin::Substr, [string, start, length]) => {
                Value::string(substring(string.bytes(), start.int(), length.int())?, budget)
            }
            (Builtin::Format, [pattern, numbers]) => format(pattern.bytes(), numbers.elements(), budget),
            (Builtin::RuleBody, [index]) => {
                let part = &self.parts[position(index.int(), self.parts.len(), "the rule")?];
                Value::string(&self.input.bytes[part.clone()], budget)
            }
            (Builtin::LineCnt, _) => {
                let (last, (counted, line)) = (self.end.saturating_sub(1), self.counted);
                self.counted = (
                    last,
                    line + memchr::memchr_iter(b'\n', &self.input.bytes[counted..last]).count() as i64,
                );
                Ok(Value::Int(self.counted.1))
            }
            (Builtin::ToInt, [string]) => {
                budget.sweep(string.size())?;
                let text = String::from_utf8_lossy(string.bytes());
                let refusal =
                    || Diagnostic::error("value", format!("{} is no integer of 64 bits", quote(&text)));
                integer(text.trim_ascii()).map(Value::Int).ok_or_else(|| refusal().with_hint(INTEGERS))
            }
            (Builtin::ToString, [number]) => Value::string(number.int().to_string().as_bytes(), budget),
            (Builtin::Empty | Builtin::Array, _) => Shared::new(arguments, budget).map(Value::Array),
            (Builtin::Size, [whole]) => Ok(Value::Int(whole.size() as i64)),
            (Builtin::GetIdx, [array, wanted]) => find(array.elements(), wanted, 0, budget),
            (Builtin::GetNextIdx, [array, wanted, from]) => {
                find(array.elements(), wanted, from.int(), budget)
            }
            _ => unreachable!("the arguments were checked"),
        }
    }
}

/// What a call without a value leaves, for the next instruction to drop.
const NO_VALUE: Value = Value::Int(0);

fn change<'a>(
    builtin: Builtin,
    array: &mut Shared<'a, Value<'a>>,
    arguments: &[Value<'a>],
) -> Result<Value<'a>, Diagnostic> {
    match builtin {
        Builtin::Push => array.append(arguments).map(|()| NO_VALUE),
        Builtin::Pop => {
            array.own()?.pop().ok_or_else(|| Diagnostic::error("index", "`pop` from an empty array"))
        }
        _ => {
            let (count, size) = (arguments[0].int(), array.items().len());
            let kept = usize::try_from(count).ok().and_then(|count| size.checked_sub(count));
            let kept = kept.ok_or_else(|| {
                Diagnostic::error("index", format!("cannot remove {count} of {size} elements"))
            })?;
            array.own()?.truncate(kept);
            Ok(NO_VALUE)
        }
    }
}

fn substring(bytes: &[u8], start: i64, length: i64) -> Result<&[u8], Diagnostic> {
    let part = || bytes.get(usize::try_from(start).ok()?..)?.get(..usize::try_from(length).ok()?);
    part().ok_or_else(|| {
        Diagnostic::error(
            "index",
            format!("a string of {} bytes has no {length} from position {start}", bytes.len()),
        )
    })
}

fn find<'a>(
    elements: &[Value<'a>],
    wanted: &Value<'a>,
    from: i64,
    budget: &Budget,
) -> Result<Value<'a>, Diagnostic> {
    let from = usize::try_from(from)
        .map_err(|_| Diagnostic::error("index", format!("there is no position {from}")))?;
    for (index, element) in elements.iter().enumerate().skip(from) {
        if element.equals(wanted, budget)? {
            return budget.sweep(index - from).map(|()| Value::Int(index as i64));
        }
    }
    budget.sweep(elements.len().saturating_sub(from)).map(|()| Value::Int(-1))
}
