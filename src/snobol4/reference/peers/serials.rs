//! The serial numbers of objects and of record types. Both peers sort by them, and SPITBOL prints them.

use std::collections::HashMap;
use std::rc::Rc;

use crate::snobol4::catalog::Builtin;
use crate::snobol4::reference::state::Function;
use crate::snobol4::reference::structures::RecordType;
use crate::snobol4::reference::{State, Value};
use crate::snobol4::syntax::Name;

/// The maps go by address. An address may be used again, but then the new object gets a new entry.
#[derive(Default)]
pub struct Serials {
    objects: HashMap<usize, usize>,
    object_count: usize,
    types: HashMap<*const RecordType, usize>,
    type_count: usize,
    /// For a field whose name once meant something else, the first type that it applies to.
    first_types: HashMap<Name, usize>,
}

fn address(value: &Value) -> Option<usize> {
    match value {
        Value::Array(array) => Some(array.address()),
        Value::Table(table) => Some(table.address()),
        Value::Record(record) => Some(record.address()),
        _ => None,
    }
}

/// Whether the result of a built-in may be a new object.
pub fn makes_object(builtin: Builtin) -> bool {
    use Builtin as B;
    matches!(builtin, B::Array | B::Table | B::Copy | B::Convert | B::Sort | B::Rsort)
}

impl Serials {
    /// Gives an array, a table or a record the next number.
    pub fn add(&mut self, value: &Value) {
        if let Some(address) = address(value) {
            self.object_count += 1;
            self.objects.insert(address, self.object_count);
        }
    }

    pub fn of(&self, value: &Value) -> Option<usize> {
        self.objects.get(&address(value)?).copied()
    }

    pub fn of_type(&self, value: &Value) -> Option<usize> {
        let Value::Record(record) = value else { return None };
        self.types.get(&Rc::as_ptr(&record.kind)).copied()
    }

    /// Whether `value` is a record of a type that is too old for `field` (`snobol4.dialect.fields-forget`).
    pub fn is_too_old(&self, value: &Value, field: Name) -> bool {
        self.of_type(value).zip(self.first_types.get(&field)).is_some_and(|(serial, &first)| serial < first)
    }
}

/// Numbers a type that `DATA` is about to define.
pub fn add_type(state: &mut State, kind: &Rc<RecordType>) {
    let serials = &mut state.peer.serials;
    serials.type_count += 1;
    serials.types.insert(Rc::as_ptr(kind), serials.type_count);
    for &field in &kind.fields {
        if !matches!(state.functions.get(&field), Some(Function::Selector(_))) {
            serials.first_types.insert(field, serials.type_count);
        }
    }
}
