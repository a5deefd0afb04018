//! The organisation program: the loop that passes from statement to statement and counts steps.

use super::code::{Instruction, Op};
use super::{Fault, Interpreter};
use crate::run::interrupt;
use crate::smal::engine::tables::Slot;

/// Steps are granted so many at a time. The step limit, Ctrl-C, the trace and the observer
/// are looked after between grants, and so cost nothing in the loop. A search and a concatenation take time in
/// proportion to their values, so each of those looks for Ctrl-C too.
const GRANT: u64 = 256;

impl Interpreter<'_, '_> {
    /// Runs the program. A fault comes with the index of its statement.
    pub(super) fn organise(&mut self, instructions: &[Instruction]) -> Result<(), (usize, Fault)> {
        let (mut at, mut granted) = (0, 0);
        let ended = self.run_from(instructions, &mut at, &mut granted);
        self.steps -= u64::from(granted);
        ended.map_err(|fault| (at, fault))
    }

    #[inline(always)]
    fn run_from(
        &mut self,
        instructions: &[Instruction],
        at: &mut usize,
        granted: &mut u32,
    ) -> Result<(), Fault> {
        'step: loop {
            let mut instruction = &instructions[*at];
            if *granted < instruction.cost {
                *granted = self.grant(*at)?;
            }
            *granted -= instruction.cost;
            loop {
                let yielded = match &instruction.op {
                    Op::Pass => false,
                    &Op::Test(variable) => self.logical(variable)?,
                    Op::Go => {
                        *at = self.go(*at)?;
                        continue 'step;
                    }
                    &Op::Copy { to, from } => self.copy(to, from).map(|()| false)?,
                    &Op::Append { to, operand } => self.append(to, operand).map(|()| false)?,
                    Op::Concatenate { to, operands } => self.concatenate(*to, operands).map(|()| false)?,
                    Op::Into { left_part, operands } => self.assign(left_part, operands).map(|()| false)?,
                    Op::Contains { subject, needle } => {
                        self.contains(*subject, needle).map(|found| self.effect(found))?
                    }
                    Op::Substitute { subject, needle, with } => {
                        self.substitute(*subject, needle, *with).map(|found| self.effect(found))?
                    }
                    Op::PeelTo { subject, right, hole } => {
                        self.peel_to(*subject, right, *hole).map(|found| self.effect(found))?
                    }
                    &Op::PeelLength { subject, length, hole } => {
                        self.peel_length(subject, length, hole).map(|found| self.effect(found))?
                    }
                    Op::In(pattern) => self.by_pattern(pattern)?,
                    &Op::Output(operand) => self.output(operand).map(|()| false)?,
                    &Op::Print(operand) => self.print(operand).map(|()| false)?,
                    &Op::Line(variable) => self.line(variable).map(|found| self.effect(found))?,
                    &Op::Do(function, operand) => self.function(function, operand).map(|()| false)?,
                    Op::Finish => return Ok(()),
                };
                let exit = instruction.exits[usize::from(yielded)];
                if *granted < exit.cost {
                    *at = exit.next as usize;
                    continue 'step;
                }
                *granted -= exit.cost;
                *at = exit.folded as usize;
                instruction = &instructions[*at];
            }
        }
    }

    #[inline(always)]
    pub(super) fn effect(&mut self, logical: bool) -> bool {
        self.store.set_logical(Slot::EFFECT, logical);
        logical
    }

    /// Grants at least one more step, the first of which is the statement `at`.
    #[inline(never)]
    fn grant(&mut self, at: usize) -> Result<u32, Fault> {
        interrupt::check()?;
        self.observe();
        let most = if self.observer.is_some() { 1 } else { GRANT };
        let mut grant = most.min(self.context.limits.steps - self.steps);
        if grant == 0 {
            return Err(self.context.limits.out_of_steps().into());
        }
        if let Some(trace) = &mut self.context.trace {
            trace.statement(self.object.entries[at].span)?;
            grant = 1;
        }
        self.steps += grant;
        Ok(grant as u32)
    }
}
