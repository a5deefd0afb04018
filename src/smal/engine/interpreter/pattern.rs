//! Compiles an assignment by pattern to a chain of states.

use super::code::{Delimiter, Op, slots};
use crate::smal::engine::automaton::Searcher;
use crate::smal::engine::object::{self, Expression, Search};
use crate::smal::engine::tables::{Slot, Tables};

pub(super) struct Pattern {
    pub subject: Slot,
    /// What must be read or formed before the match, in the order of the statement.
    pub preparations: Box<[Preparation]>,
    pub states: Box<[State]>,
    /// The subject is assigned as a hole, so its original value must be kept in a register.
    pub subject_is_hole: bool,
    pub replacement: Option<Box<[Slot]>>,
}

pub(super) enum Preparation {
    /// The variable must hold a string.
    String(Slot),
    /// The variable must hold a decimal number.
    Decimal(Slot),
    /// A delimiter of several operands is formed in a register.
    Form(Slot, Box<[Slot]>),
}

pub(super) struct State {
    pub left: Delimiter,
    pub right: Delimiter,
    pub length: Length,
    pub hole: Option<Slot>,
}

#[derive(Clone, Copy)]
pub(super) enum Length {
    Any,
    Constant(usize),
    Of(Slot),
    Decimal(Slot),
}

/// Items after the operand table, for values that last no longer than a statement.
pub(super) struct Registers {
    /// Always the empty string.
    pub empty: Slot,
    pub subject: Slot,
    /// The changed part of a subject.
    pub window: Slot,
    /// For a replacement, or for input.
    pub value: Slot,
    delimiters: u32,
}

impl Registers {
    pub(super) fn after(tables: &Tables) -> Self {
        let first = tables.operands.len() as u32;
        Self {
            empty: Slot(first),
            subject: Slot(first + 1),
            window: Slot(first + 2),
            value: Slot(first + 3),
            delimiters: 0,
        }
    }

    fn delimiter(&mut self, number: u32) -> Slot {
        self.delimiters = self.delimiters.max(number + 1);
        Slot(self.value.0 + 1 + number)
    }

    /// The number of operands and registers together.
    pub(super) fn slots(&self) -> usize {
        (self.value.0 + 1 + self.delimiters) as usize
    }
}

/// A number too large to count is beyond any subject all the same.
pub(super) fn decimal(digits: &[u8]) -> usize {
    digits.iter().fold(0, |number, digit| number.saturating_mul(10).saturating_add(usize::from(digit - b'0')))
}

pub(super) fn compile(
    tables: &Tables,
    registers: &mut Registers,
    subject: Slot,
    searches: &[Search],
    replace: Option<&Expression>,
    general: bool,
) -> Op {
    let mut compiler =
        Compiler { tables, registers, preparations: vec![Preparation::String(subject)], formed: 0 };
    let states: Box<[_]> = searches.iter().map(|search| compiler.state(search)).collect();
    let plain = !general && compiler.formed == 0;
    let pattern = Pattern {
        subject,
        preparations: compiler.preparations.into(),
        subject_is_hole: states.iter().any(|state| state.hole == Some(subject)),
        states,
        replacement: replace.map(slots),
    };
    short(tables, &pattern).filter(|_| plain).unwrap_or_else(|| Op::In(Box::new(pattern)))
}

/// The short program for `pattern`, if it has one of the common shapes.
fn short(tables: &Tables, pattern: &Pattern) -> Option<Op> {
    let ([state], false) = (&*pattern.states, pattern.subject_is_hole) else { return None };
    let subject = pattern.subject;
    let empty = |slot| tables.constant_at(slot) == Some("");
    let again =
        |delimiter: &Delimiter| Delimiter { slot: delimiter.slot, searcher: delimiter.searcher.clone() };
    match (state.hole, pattern.replacement.as_deref(), state.length) {
        (None, None, _) => Some(Op::Contains { subject, needle: again(&state.left) }),
        (None, Some(&[with]), _) => Some(Op::Substitute { subject, needle: again(&state.left), with }),
        (Some(hole), Some(&[with]), length) if empty(with) && empty(state.left.slot) => match length {
            Length::Any => Some(Op::PeelTo { subject, right: again(&state.right), hole }),
            Length::Constant(length) if empty(state.right.slot) => {
                Some(Op::PeelLength { subject, length, hole })
            }
            _ => None,
        },
        _ => None,
    }
}

struct Compiler<'a> {
    tables: &'a Tables,
    registers: &'a mut Registers,
    preparations: Vec<Preparation>,
    formed: u32,
}

impl Compiler<'_> {
    fn state(&mut self, Search { left, hole }: &Search) -> State {
        let left = self.delimiter(left);
        let Some(hole) = hole else {
            let right = Delimiter { slot: self.registers.empty, searcher: Searcher::default() };
            return State { left, right, length: Length::Any, hole: None };
        };
        let right = self.delimiter(&hole.right);
        let length = hole.length.map_or(Length::Any, |length| self.length(length));
        State { left, right, length, hole: Some(hole.variable.slot) }
    }

    fn delimiter(&mut self, expression: &Expression) -> Delimiter {
        let slot = if let [operand] = expression[..] {
            if let Some(constant) = self.tables.constant_at(operand.slot) {
                return Delimiter { slot: operand.slot, searcher: Searcher::new(constant.as_bytes()) };
            }
            self.preparations.push(Preparation::String(operand.slot));
            operand.slot
        } else {
            let register = self.registers.delimiter(self.formed);
            self.formed += 1;
            self.preparations.push(Preparation::Form(register, slots(expression)));
            register
        };
        Delimiter { slot, searcher: Searcher::default() }
    }

    fn length(&mut self, length: object::Length) -> Length {
        match length {
            object::Length::Of(operand) => {
                self.preparations.push(Preparation::String(operand.slot));
                Length::Of(operand.slot)
            }
            object::Length::Decimal(operand) => match self.tables.constant_at(operand.slot) {
                Some(digits) => Length::Constant(decimal(digits.as_bytes())),
                None => {
                    self.preparations.push(Preparation::Decimal(operand.slot));
                    Length::Decimal(operand.slot)
                }
            },
        }
    }
}
