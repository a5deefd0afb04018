//! What can stop a run (Chovanec et al. 1973, 4.4). A fault is small and cheap to pass up; it
//! becomes a diagnostic only at the end.

use super::Interpreter;
use crate::run::faults;
use crate::smal::engine::object::{Address, Statement};
use crate::smal::engine::store::{Full, Geometry, Specification};
use crate::smal::engine::tables::Slot;
use crate::text::{Diagnostic, Source, Span, memory};

pub(super) enum Fault {
    /// The variable is undefined, or of the other kind.
    NoString(Slot),
    NoLogical(Slot),
    NoDecimal(Slot),
    Full(Full),
    Other(Diagnostic),
}

impl From<Full> for Fault {
    fn from(full: Full) -> Self {
        Self::Full(full)
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Other(diagnostic)
    }
}

impl Interpreter<'_, '_> {
    /// The diagnostic for a fault in the statement with the index `at`.
    pub(super) fn explain(&self, fault: Fault, at: Option<usize>, source: &Source) -> Diagnostic {
        let (error, slot) = match fault {
            Fault::NoString(slot) => (self.wrong_value(slot, faults::not_a_string), Some(slot)),
            Fault::NoLogical(slot) => (self.wrong_value(slot, faults::not_logical), Some(slot)),
            Fault::NoDecimal(slot) => (self.wrong_value(slot, faults::not_a_number), Some(slot)),
            Fault::Full(Full::Refused) => (memory::refusal(), None),
            Fault::Full(Full::AtLimit) if self.store.geometry == Geometry::Bytes => {
                (self.context.limits.out_of_memory(), None)
            }
            Fault::Full(Full::AtLimit) => (faults::work_area_full(), None),
            Fault::Other(error) => (error, None),
        };
        let Some(entry) = at.and_then(|at| self.object.entries.get(at)) else { return error };
        error
            .at(source
                .place(slot.and_then(|slot| place_of_read(&entry.statement, slot)).unwrap_or(entry.span)))
    }

    fn wrong_value(&self, slot: Slot, wrong_kind: fn(&str) -> Diagnostic) -> Diagnostic {
        let name = self.object.tables.variable_at(slot).unwrap_or_default();
        if self.store.item(slot).specification == Specification::Undefined {
            faults::undefined(name)
        } else {
            wrong_kind(name)
        }
    }
}

/// Where a statement first reads a variable, as opposed to assigning it.
fn place_of_read(statement: &Statement, slot: Slot) -> Option<Span> {
    let mut assigned = false;
    statement.addresses().into_iter().find_map(|address| match address {
        Address::Delimiter(delimiter) => {
            assigned = matches!(delimiter, "INTO" | "FOR");
            None
        }
        Address::Operand(operand) => {
            let read = !assigned;
            // FOR has one variable, and the right delimiter follows it.
            assigned &= matches!(statement, Statement::Into { .. });
            (read && operand.slot == slot).then_some(operand.span)
        }
        Address::Label(_) | Address::Function(_) => None,
    })
}
