//! Arrays, tables and records, and the places in them (`snobol4.array.index`, `snobol4.table.create`, `snobol4.record.field`).

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use indexmap::IndexMap;

use super::expression::{Purpose, Yield};
use super::memory::{self, OVERHEAD, Object, Shared};
use super::value::{Place, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;
use crate::snobol4::syntax::Name;

// ANCHOR: structures
#[derive(Clone)]
pub(super) struct Array {
    pub prototype: Vec<u8>,
    pub bounds: Vec<RangeInclusive<i64>>,
    /// Row by row.
    pub elements: RefCell<Vec<Value>>,
    pub number: Cell<usize>,
}

#[derive(Clone)]
pub(super) struct Table {
    /// In the order in which they were made.
    pub entries: IndexMap<Value, Value>,
    /// What a key without an entry gives.
    pub default: Value,
    /// The arguments of `TABLE`, which only its image shows.
    pub sizes: [u32; 2],
    pub frozen: bool,
    pub number: Cell<usize>,
}

pub(super) struct RecordType {
    /// How many were defined before it.
    pub number: usize,
    pub name: Name,
    pub fields: Vec<Name>,
}

#[derive(Clone)]
pub(super) struct Record {
    pub kind: Rc<RecordType>,
    pub fields: RefCell<Vec<Value>>,
    pub number: Cell<usize>,
}
// ANCHOR_END: structures

/// How many subscripts lie within `bounds`.
pub(super) fn extent(bounds: &RangeInclusive<i64>) -> usize {
    (i128::from(*bounds.end()) - i128::from(*bounds.start()) + 1).try_into().unwrap_or(usize::MAX)
}

impl State<'_> {
    // ANCHOR: element
    /// `values` are an array or a table, and its subscripts. One that is missing is null.
    pub(super) fn element(&mut self, values: &[Value], purpose: Purpose) -> Result<Yield> {
        let value = |index: usize| values.get(index).cloned().unwrap_or_else(Value::null);
        match value(0) {
            Value::Array(array)
                if self.has(Switch::SpitbolLibrary) && values.len() != 1 + array.bounds.len() =>
            {
                self.bad_reference(&value(0), values.len() - 1)
            }
            Value::Table(_)
                if (self.has(Switch::SpitbolLibrary) || self.has(Switch::Csnobol4Library))
                    && values.len() != 2 =>
            {
                self.bad_reference(&value(0), values.len() - 1)
            }
            Value::Array(array) if values.len() <= 1 + array.bounds.len() => {
                let mut position = 0;
                for (index, bounds) in array.bounds.iter().enumerate() {
                    self.demand(&value(1 + index), Requirement::Integer, 238)?;
                    let subscript = self.integer(&value(1 + index))?;
                    if array.is_vector() && subscript.checked_mul(8).is_none() {
                        self.exempt(Exemption::HugeSubscript);
                    }
                    if !bounds.contains(&subscript) {
                        return Err(Stop::Fail);
                    }
                    position = position * extent(bounds) + subscript.abs_diff(*bounds.start()) as usize;
                }
                Ok(Yield::Place(Place::Element(array, position)))
            }
            Value::Table(table) if values.len() <= 2 => {
                if value(1) == Value::Integer(i64::MIN)
                    || matches!(value(1), Value::Real(real) if real == 0.0)
                {
                    self.exempt(Exemption::KeyWithoutHash);
                }
                let makes_entry = purpose == Purpose::Place
                    || self.has(Switch::ReadingMakesEntries) && !table.borrow().frozen;
                if !makes_entry && !table.borrow().entries.contains_key(&value(1)) {
                    return Ok(Yield::Value(table.borrow().default.clone()));
                }
                self.entry(&table, value(1)).map(Yield::Place)
            }
            Value::Array(_) if self.has(Switch::MeaningFirst) => {
                values[1..].iter().try_for_each(|subscript| self.integer(subscript).map(drop))?;
                self.bad_reference(&value(0), values.len() - 1)
            }
            other => self.bad_reference(&other, values.len().saturating_sub(1)),
        }
    }

    pub(super) fn bad_reference<T>(&mut self, container: &Value, subscripts: usize) -> Result<T> {
        let cause = format!("{} does not take {subscripts} subscripts", self.describe(container));
        match container {
            Value::Array(_) => self.error(Fault::ArgumentCount, cause),
            Value::Table(_) => self.numbered_error(Fault::ArgumentCount, 237, cause),
            _ => self.error(Fault::Subscript, format!("{} is no array or table", self.describe(container))),
        }
    }

    /// The entry for a key. It is made if there is none.
    pub(super) fn entry(&mut self, table: &Shared<RefCell<Table>>, key: Value) -> Result<Place> {
        if let Some(index) = table.borrow().entries.get_index_of(&key) {
            return Ok(Place::Entry(table.clone(), index));
        }
        if table.borrow().frozen {
            return self.error(Fault::Variable, "a frozen table takes no new entry");
        }
        self.afford(ENTRY_BYTES)?;
        memory::grown_by(ENTRY_BYTES);
        let default = table.borrow().default.clone();
        Ok(Place::Entry(table.clone(), table.borrow_mut().entries.insert_full(key, default).0))
    }
    // ANCHOR_END: element

    // ANCHOR: records
    /// Missing fields are null, and further values are dropped.
    pub(super) fn construct(&mut self, kind: Rc<RecordType>, values: &[Value]) -> Result<Value> {
        self.afford(kind.fields.len() * size_of::<Value>())?;
        let mut fields = values.to_vec();
        fields.resize(kind.fields.len(), Value::null());
        Ok(Value::Record(self.account.container(Record { kind, fields: fields.into(), number: 0.into() })))
    }

    /// `VALUE` is a field of every name, too.
    pub(super) fn field(&mut self, field: Name, arguments: &[Value]) -> Result<Place> {
        let name = self.names.shown(field).into_owned();
        let [value] =
            self.arguments(&name, Some(1).filter(|_| !self.has(Switch::DropsArguments)), arguments)?;
        if let Value::Record(record) = &value
            && self.first_types.get(&field).is_none_or(|&first| first <= record.kind.number)
            && let Some(index) = record.kind.fields.iter().position(|&own| own == field)
        {
            return Ok(Place::Field(record.clone(), index));
        }
        if name == "VALUE" && !(matches!(value, Value::Real(_)) && self.has(Switch::Csnobol4Library)) {
            return self.indirect(&value);
        }
        let fault = if value.is_null() { Fault::NullString } else { Fault::DataType };
        self.error(fault, format!("{} has no field `{name}`", self.describe(&value)))
    }
    // ANCHOR_END: records
}

/// SPITBOL's.
pub(super) fn string_hash(text: &[u8]) -> u64 {
    let bytes = text.iter().take(24).enumerate().map(|(index, &byte)| u64::from(byte) << (index % 8 * 8));
    bytes.fold(text.len() as u64, |hash, byte| hash ^ byte) & i64::MAX as u64
}

impl Table {
    /// The indices of the entries in each of SPITBOL's buckets (`snobol4.dialect.sorts-by-bucket`).
    pub(super) fn buckets(&self) -> BTreeMap<u64, Vec<usize>> {
        let hash = |key: &Value| match key {
            Value::String(text) => string_hash(text),
            Value::Integer(integer) => integer.unsigned_abs(),
            Value::Real(real) => (real.to_bits() as i64).unsigned_abs(),
            _ => 0,
        };
        let mut buckets = BTreeMap::<_, Vec<_>>::new();
        for (index, key) in self.entries.keys().enumerate() {
            buckets.entry(hash(key) % u64::from(self.sizes[0].max(1))).or_default().push(index);
        }
        buckets
    }
}

impl Array {
    /// It was made from a number.
    pub(super) fn is_vector(&self) -> bool {
        self.prototype.iter().all(u8::is_ascii_digit)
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
