//! Chooses an interpretation program for each statement of L_f, before the run.
//!
//! Every statement has a general program. The commonest shapes also have a short one, and a
//! constant jump is folded into the statement before it.

use super::pattern::{self, Pattern, Registers};
use crate::smal::engine::automaton::Searcher;
use crate::smal::engine::object::{Expression, Function, Jump, Object, Statement, Target};
use crate::smal::engine::tables::Slot;

/// So many jumps in a row are folded. It also ends the folding of an endless loop.
const MOST_FOLDED: usize = 4;

pub(super) struct Code {
    /// One for each statement, and then [`Op::Finish`].
    pub instructions: Vec<Instruction>,
    /// The operands and the registers.
    pub slots: usize,
    pub registers: Registers,
}

pub(super) struct Instruction {
    pub op: Op,
    /// Where to go on, if the statement yields false (or nothing), and if it yields true.
    pub exits: [Exit; 2],
    /// 1 if this is a step.
    pub cost: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Exit {
    /// The statement that comes next.
    pub next: u32,
    /// Where the constant jumps from `next` on lead, and the steps up to that statement, with it.
    pub folded: u32,
    pub cost: u32,
}

/// A delimiter that is one operand.
pub(super) struct Delimiter {
    pub slot: Slot,
    pub searcher: Searcher,
}

#[repr(u8)]
pub(super) enum Op {
    /// An unconditional jump to a label.
    Pass,
    /// A conditional jump between labels.
    Test(Slot),
    /// Any jump. It reads its L_f.
    Go,
    Copy {
        to: Slot,
        from: Slot,
    },
    Append {
        to: Slot,
        operand: Slot,
    },
    Concatenate {
        to: Slot,
        operands: Box<[Slot]>,
    },
    /// Any simple assignment.
    Into {
        left_part: Box<[Slot]>,
        operands: Box<[Slot]>,
    },
    /// `IN subject SEARCH operand`.
    Contains {
        subject: Slot,
        needle: Delimiter,
    },
    /// `IN subject SEARCH operand REPLACE operand`.
    Substitute {
        subject: Slot,
        needle: Delimiter,
        with: Slot,
    },
    /// `IN subject SEARCH FROM [[]] TO operand FOR hole REPLACE [[]]`.
    PeelTo {
        subject: Slot,
        right: Delimiter,
        hole: Slot,
    },
    /// `IN subject SEARCH FROM [[]] TO [[]] FOR hole LENGTH [[n]] REPLACE [[]]`.
    PeelLength {
        subject: Slot,
        length: usize,
        hole: Slot,
    },
    /// Any assignment by pattern.
    In(Box<Pattern>),
    Output(Slot),
    Print(Slot),
    Line(Slot),
    /// Any function statement.
    Do(Function, Slot),
    Finish,
}

impl Op {
    /// Whether `EFFECT` then has the logical value that the statement yields.
    fn sets_effect(&self) -> bool {
        use Op::{Contains, In, Line, PeelLength, PeelTo, Substitute};
        matches!(
            self,
            Contains { .. } | Substitute { .. } | PeelTo { .. } | PeelLength { .. } | In(_) | Line(_)
        )
    }
}

pub(super) fn slots(expression: &Expression) -> Box<[Slot]> {
    expression.iter().map(|operand| operand.slot).collect()
}

impl Code {
    /// The short programs neither trace nor know the GIER's geometry, so `general` rules them out.
    pub(super) fn new(object: &Object, general: bool) -> Self {
        let mut registers = Registers::after(&object.tables);
        let mut instructions = Vec::with_capacity(object.entries.len() + 1);
        for (index, entry) in object.entries.iter().enumerate() {
            let mut next = [index + 1; 2];
            let op = match &entry.statement {
                Statement::Empty => Op::Pass,
                Statement::Go(jump) => constant_jump(object, jump, &mut next).unwrap_or(Op::Go),
                Statement::Into { left_part, value } => assignment(slots(left_part), slots(value), general),
                Statement::In { subject, pattern, replace } => pattern::compile(
                    &object.tables,
                    &mut registers,
                    subject.slot,
                    pattern,
                    replace.as_ref(),
                    general,
                ),
                &Statement::Do { function, operand } => match function {
                    Function::Output => Op::Output(operand.slot),
                    Function::Print => Op::Print(operand.slot),
                    Function::Line if !general => Op::Line(operand.slot),
                    _ => Op::Do(function, operand.slot),
                },
            };
            let exits = next.map(|next| Exit { next: next as u32, ..Exit::default() });
            instructions.push(Instruction { op, exits, cost: u32::from(!entry.continues) });
        }
        instructions.push(Instruction { op: Op::Finish, exits: Default::default(), cost: 0 });
        for index in 0..instructions.len() {
            instructions[index].exits = [false, true].map(|yielded| fold(&instructions, index, yielded));
        }
        Self { instructions, slots: registers.slots(), registers }
    }
}

fn assignment(left_part: Box<[Slot]>, operands: Box<[Slot]>, general: bool) -> Op {
    match (&*left_part, &*operands) {
        (&[to], &[from]) if !general => Op::Copy { to, from },
        (&[to], &[first, operand]) if !general && first == to => Op::Append { to, operand },
        (&[to], _) if !general => Op::Concatenate { to, operands },
        _ => Op::Into { left_part, operands },
    }
}

/// Fills in `next` for a jump whose destinations are known.
fn constant_jump(object: &Object, jump: &Jump, next: &mut [usize; 2]) -> Option<Op> {
    let following = next[0];
    let destination = |target| match target {
        Target::To(label) => {
            object.tables.labels[label.0].destination.or((!object.needs_labels()).then_some(following))
        }
        Target::By(_) => None,
    };
    let (go, otherwise) = (destination(jump.go)?, jump.otherwise.map_or(Some(following), destination)?);
    let op;
    (op, *next) = match jump.condition {
        None => (Op::Pass, [go, go]),
        Some((variable, true)) => (Op::Test(variable.slot), [otherwise, go]),
        Some((variable, false)) => (Op::Test(variable.slot), [go, otherwise]),
    };
    Some(op)
}

fn fold(instructions: &[Instruction], index: usize, yielded: bool) -> Exit {
    let next_of = |at: u32| instructions[at as usize].exits[usize::from(yielded)].next;
    let next = next_of(index as u32);
    let mut exit = Exit { next, folded: next, cost: instructions[next as usize].cost };
    for _ in 0..MOST_FOLDED {
        match instructions[exit.folded as usize].op {
            Op::Pass => {}
            Op::Test(Slot::EFFECT) if instructions[index].op.sets_effect() => {}
            _ => break,
        }
        exit.folded = next_of(exit.folded);
        exit.cost += instructions[exit.folded as usize].cost;
    }
    exit
}
