//! The interpretation programs of the simple assignment and the jump.

use super::{Fault, Interpreter};
use crate::run::{faults, interrupt};
use crate::smal::engine::gier;
use crate::smal::engine::object::{Statement, Target};
use crate::smal::engine::store::Specification;
use crate::smal::engine::tables::Slot;

impl Interpreter<'_, '_> {
    #[inline(always)]
    fn defined(&self, slot: Slot) -> Result<(), Fault> {
        if self.store.item(slot).specification == Specification::Undefined {
            Err(Fault::NoString(slot))
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, to: Slot, from: Slot) -> Result<(), Fault> {
        self.defined(from)?;
        self.store.share(to, from);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn append(&mut self, to: Slot, operand: Slot) -> Result<(), Fault> {
        self.string(to)?;
        self.string(operand)?;
        Ok(self.store.append(to, operand)?)
    }

    #[inline(always)]
    pub(super) fn concatenate(&mut self, to: Slot, operands: &[Slot]) -> Result<(), Fault> {
        interrupt::check()?;
        operands.iter().try_for_each(|&operand| self.string(operand).map(drop))?;
        Ok(self.store.concatenate(to, operands)?)
    }

    /// The value is stored once, and every variable of the left part gets the same item.
    pub(super) fn assign(&mut self, left_part: &[Slot], operands: &[Slot]) -> Result<(), Fault> {
        let first = left_part[0];
        if let &[from] = operands {
            self.defined(from)?;
            self.store.copy(first, from)?;
        } else {
            self.concatenate(first, operands)?;
        }
        left_part.iter().try_for_each(|&variable| {
            self.store.share(variable, first);
            self.assigned(variable)
        })
    }

    /// Carries out the jump statement `at`, and yields the statement to follow it.
    pub(super) fn go(&mut self, at: usize) -> Result<usize, Fault> {
        let tables = &self.object.tables;
        let Statement::Go(jump) = &self.object.entries[at].statement else {
            unreachable!("only a jump gets here")
        };
        let taken = match jump.condition {
            Some((variable, wanted)) if self.logical(variable.slot)? != wanted => jump.otherwise,
            _ => Some(jump.go),
        };
        let mut label = match taken {
            None => return Ok(at + 1),
            Some(Target::To(label)) => tables.labels[label.0].identifier.as_bytes(),
            Some(Target::By(variable)) => self.symbols(variable.slot)?,
        };
        if tables.gier {
            label = &label[..label.len().min(gier::SIGNIFICANT_SYMBOLS)];
        }
        match tables.destination_of(label) {
            Some(destination) => Ok(destination),
            None if self.object.needs_labels() => {
                Err(faults::no_label(&self.dialect.alphabet.write(&String::from_utf8_lossy(label))).into())
            }
            None => Ok(at + 1),
        }
    }
}
