//! Arrays, tables and records, and the places in them (`snobol4.array.index`, `snobol4.table.create`, `snobol4.record.field`).

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

use indexmap::IndexMap;

use super::call::argument;
use super::expression::{Purpose, Yield};
use super::memory::{self, OVERHEAD, Object, Shared};
use super::value::{Place, Value};
use super::{Result, State, test};
use crate::snobol4::catalog::{Fault, Operation};
use crate::snobol4::syntax::Name;

// ANCHOR: structures
#[derive(Clone)]
pub struct Array {
    pub prototype: Vec<u8>,
    pub bounds: Vec<RangeInclusive<i64>>,
    /// Row by row.
    pub elements: RefCell<Vec<Value>>,
}

#[derive(Clone)]
pub struct Table {
    /// In the order in which they were made.
    pub entries: IndexMap<Value, Value>,
    /// What a key without an entry gives.
    pub default: Value,
    /// The arguments of `TABLE`, which only its image shows.
    pub sizes: [u32; 2],
    pub frozen: bool,
}

pub struct RecordType {
    pub name: Name,
    pub fields: Vec<Name>,
}

#[derive(Clone)]
pub struct Record {
    pub kind: Rc<RecordType>,
    pub fields: RefCell<Vec<Value>>,
}
// ANCHOR_END: structures

/// How many subscripts lie within `bounds`.
pub fn extent(bounds: &RangeInclusive<i64>) -> usize {
    (i128::from(*bounds.end()) - i128::from(*bounds.start()) + 1).try_into().unwrap_or(usize::MAX)
}

impl State<'_> {
    // ANCHOR: index
    /// `values` are an array or a table, and its subscripts.
    pub fn index(&mut self, values: &[Value], purpose: Purpose) -> Result<Yield> {
        let subscripts = values.get(1..).unwrap_or_default();
        match argument(values, 0) {
            Value::Array(array) if subscripts.len() <= array.bounds.len() => {
                let mut position = 0;
                for (dimension, bounds) in array.bounds.iter().enumerate() {
                    let subscript = self.int(&argument(subscripts, dimension))?;
                    test(bounds.contains(&subscript))?;
                    position = position * extent(bounds) + subscript.abs_diff(*bounds.start()) as usize;
                }
                Ok(Yield::Place(Place::Element(array, position)))
            }
            Value::Table(table) if subscripts.len() <= 1 => {
                self.lookup(table, argument(subscripts, 0), purpose)
            }
            other => self.bad_reference(&other, subscripts.len()),
        }
    }
    // ANCHOR_END: index

    pub fn bad_reference<T>(&mut self, container: &Value, subscripts: usize) -> Result<T> {
        let cause = format!("{} does not take {subscripts} subscripts", self.describe(container));
        match container {
            Value::Array(_) => self.error(Fault::ArgumentCount, cause),
            Value::Table(_) => self.error_in(Operation::TableReference, Fault::ArgumentCount, cause),
            _ => self.error(Fault::Subscript, format!("{} is no array or table", self.describe(container))),
        }
    }

    // ANCHOR: lookup
    fn lookup(&mut self, table: Shared<RefCell<Table>>, key: Value, purpose: Purpose) -> Result<Yield> {
        let (index, default) = (table.borrow().entries.get_index_of(&key), table.borrow().default.clone());
        match index {
            Some(index) => Ok(Yield::Place(Place::Entry(table, index))),
            None if purpose == Purpose::Value => Ok(Yield::Value(default)),
            None if table.borrow().frozen => self.error(Fault::Variable, "a frozen table takes no new entry"),
            None => {
                self.reserve(ENTRY_BYTES)?;
                memory::grown_by(ENTRY_BYTES);
                let (index, _) = table.borrow_mut().entries.insert_full(key, default);
                Ok(Yield::Place(Place::Entry(table, index)))
            }
        }
    }
    // ANCHOR_END: lookup

    // ANCHOR: construct
    pub fn construct(&mut self, kind: Rc<RecordType>, values: &[Value]) -> Result<Value> {
        self.reserve(kind.fields.len() * size_of::<Value>())?;
        let fields = Vec::from_iter((0..kind.fields.len()).map(|index| argument(values, index)));
        Ok(Value::Record(self.usage.container(Record { kind, fields: fields.into() })))
    }
    // ANCHOR_END: construct

    // ANCHOR: select
    pub fn select(&mut self, field: Name, arguments: &[Value]) -> Result<Place> {
        let (name, value) = (self.names.shown(field).into_owned(), argument(arguments, 0));
        self.takes_at_most(1, &name, arguments)?;
        match &value {
            Value::Record(record) if let Some(index) = record.kind.position(field) => {
                Ok(Place::Field(record.clone(), index))
            }
            _ if name == "VALUE" => self.ref_(&value),
            _ => self.no_field(field, &value),
        }
    }
    // ANCHOR_END: select

    pub fn no_field<T>(&mut self, field: Name, value: &Value) -> Result<T> {
        let fault = if value.is_null() { Fault::NullString } else { Fault::DataType };
        self.error(fault, format!("{} has no field `{}`", self.describe(value), self.names.shown(field)))
    }
}

impl RecordType {
    pub fn position(&self, field: Name) -> Option<usize> {
        self.fields.iter().position(|&own| own == field)
    }
}

const ENTRY_BYTES: usize = OVERHEAD + size_of::<Value>();

impl Object for Array {
    fn bytes(&self) -> usize {
        self.prototype.len() + size_of_val(&self.elements.borrow()[..])
    }

    fn values(&self) -> Vec<Value> {
        self.elements.borrow().clone()
    }

    fn empty(&self) {
        self.elements.borrow_mut().fill(Value::Integer(0));
    }
}

impl Object for RefCell<Table> {
    fn bytes(&self) -> usize {
        size_of::<Table>() + self.borrow().entries.len() * ENTRY_BYTES
    }

    fn values(&self) -> Vec<Value> {
        let table = self.borrow();
        table.entries.keys().chain(table.entries.values()).chain([&table.default]).cloned().collect()
    }

    fn empty(&self) {
        self.borrow_mut().entries.clear();
    }
}

impl Object for Record {
    fn bytes(&self) -> usize {
        size_of_val(&self.fields.borrow()[..])
    }

    fn values(&self) -> Vec<Value> {
        self.fields.borrow().clone()
    }

    fn empty(&self) {
        self.fields.borrow_mut().fill(Value::Integer(0));
    }
}
