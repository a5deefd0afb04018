//! Making, copying and converting arrays and tables (`snobol4.array.create`, `snobol4.table.convert`, `snobol4.value.convert`).

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::ops::RangeInclusive;

use indexmap::IndexMap;
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};

use crate::snobol4::catalog::{Fault, MAX_STRING};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::spitbol::BUCKETS;
use crate::snobol4::reference::memory::{Object, Shared};
use crate::snobol4::reference::numeral::Number;
use crate::snobol4::reference::structures::{Array, Table, extent};
use crate::snobol4::reference::value::Place;
use crate::snobol4::reference::{Result, State, Stop, Value};

/// What the image of a table shows for a size that was not given.
const TABLE_SIZE: u32 = 10;

// ANCHOR: array
/// `N` from 1 on, or `L:H`, which may be empty but no less.
fn bounds(text: &str) -> Option<RangeInclusive<i64>> {
    let (lower, upper): (i64, i64) = match text.split_once(':') {
        Some((lower, upper)) => (lower.parse().ok()?, upper.parse().ok()?),
        None => (1, text.parse().ok().filter(|&upper| upper >= 1)?),
    };
    (upper.checked_sub(lower)?.checked_add(1)? >= 0).then_some(lower..=upper)
}

impl State<'_> {
    pub(super) fn array(&mut self, prototype: &Value, fill: &Value) -> Result<Value> {
        if self.has(Switch::SpitbolLibrary) {
            return self.array_of_numbers(prototype, fill);
        }
        let text = self.string(prototype)?;
        let Some(bounds) = String::from_utf8_lossy(&text).split(',').map(bounds).collect::<Option<Vec<_>>>()
        else {
            return self.bad_prototype(&text, "'10' or '0:9,3'");
        };
        let count = bounds.iter().map(extent).fold(1, usize::saturating_mul);
        self.afford(count.saturating_mul(size_of::<Value>()))?;
        Ok(self.new_array(text.to_vec(), bounds, vec![fill.clone(); count]))
    }
    // ANCHOR_END: array

    /// A bound may be whatever spells a number, and no dimension may be empty.
    fn array_of_numbers(&mut self, prototype: &Value, fill: &Value) -> Result<Value> {
        let length = self.as_integer(prototype);
        let text = length.map_or(self.string(prototype)?.to_vec(), |length| length.to_string().into());
        let integer = |text: &[u8]| self.as_integer(&Value::string(text));
        let dimension = |text: &[u8]| {
            let colon = memchr::memchr(b':', text);
            let lower = colon.map_or(Some(1), |at| integer(&text[..at])).ok_or(65_u16)?;
            let upper = integer(&text[colon.map_or(0, |at| at + 1)..]).ok_or(66_u16)?;
            upper
                .checked_sub(lower)
                .filter(|span| (0..i64::MAX).contains(span))
                .map(|_| lower..=upper)
                .ok_or(67)
        };
        let bounds: Vec<_> = match text.split(|&byte| byte == b',').map(dimension).collect() {
            Ok(bounds) => bounds,
            Err(number) => return self.numbered_error(Fault::Prototype, number, ""),
        };
        let count = bounds.iter().map(extent).try_fold(1, usize::checked_mul);
        if length > Some(i64::MAX / 8) {
            self.exempt(Exemption::HugeArray);
        }
        let Some(count @ ..=MAX_STRING) = count else {
            return self.numbered_error(Fault::Prototype, 68, "");
        };
        self.afford(count.saturating_mul(size_of::<Value>()))?;
        Ok(self.new_array(text, bounds, vec![fill.clone(); count]))
    }

    pub(super) fn new_array(
        &mut self,
        prototype: Vec<u8>,
        bounds: Vec<RangeInclusive<i64>>,
        elements: Vec<Value>,
    ) -> Value {
        Value::Array(self.account.container(Array {
            prototype,
            bounds,
            elements: elements.into(),
            number: 0.into(),
        }))
    }

    pub(super) fn prototype(&mut self, array: &Value) -> Result<Value> {
        match array {
            Value::Array(array) if array.is_vector() && self.has(Switch::SpitbolLibrary) => {
                Ok(Value::count(array.elements.borrow().len()))
            }
            Value::Table(table) if self.has(Switch::SpitbolLibrary) => {
                Ok(Value::Integer(table.borrow().sizes[0].into()))
            }
            Value::Array(array) => Ok(Value::string(&*array.prototype)),
            _ => self.error(Fault::Subscript, format!("{} is no array", self.describe(array))),
        }
    }

    // ANCHOR: table
    pub(super) fn table(&mut self, size: &Value, increment: &Value, default: &Value) -> Result<Value> {
        let has_buckets = self.has(Switch::SpitbolLibrary);
        if [size, increment].iter().filter_map(|size| self.as_integer(size)).any(|size| size >= 1 << 27)
            || self.as_integer(increment).is_some_and(|increment| increment < -1)
        {
            self.exempt(Exemption::HugeTable);
        }
        let sizes = [self.natural(size)?, if has_buckets { 0 } else { self.natural(increment)? }];
        let usual = if has_buckets { BUCKETS } else { TABLE_SIZE };
        let sizes = sizes.map(|size| if size == 0 { usual } else { size.try_into().unwrap_or(u32::MAX) });
        self.new_table(Table {
            entries: IndexMap::new(),
            default: default.clone(),
            sizes,
            frozen: false,
            number: 0.into(),
        })
    }

    pub(super) fn freeze(&mut self, table: &Value, frozen: bool) -> Result<()> {
        let Value::Table(table) = table else { return self.not_a("a table", table) };
        table.borrow_mut().frozen = frozen;
        Ok(())
    }
    // ANCHOR_END: table

    fn new_table(&mut self, table: Table) -> Result<Value> {
        let table = RefCell::new(table);
        self.afford(table.bytes())?;
        Ok(Value::Table(self.account.container(table)))
    }

    // ANCHOR: copy
    pub(super) fn copy(&mut self, value: &Value) -> Result<Value> {
        match value {
            Value::Array(array) => {
                self.afford(array.bytes()).map(|()| Value::Array(self.account.container(Array::clone(array))))
            }
            Value::Record(record) => Ok(Value::Record(self.account.container((**record).clone()))),
            Value::Table(table) => {
                let table = table.borrow().clone();
                self.new_table(table)
            }
            Value::Pattern(pattern) => self.new_pattern(pattern.kind.clone()),
            _ if value.is_scalar() && !self.has(Switch::CopiesAnything) => self.not_a("an object", value),
            _ => Ok(value.clone()),
        }
    }
    // ANCHOR_END: copy

    // ANCHOR: convert
    pub(super) fn convert(&mut self, value: &Value, wanted: &Value) -> Result<Value> {
        let name = self.string(wanted)?;
        if self.has(Switch::SpitbolLibrary) {
            let name = self.names.folded(&name, self.folds());
            match (&*name, value) {
                _ if *name == self.data_type(value) => return Ok(value.clone()),
                (_, Value::Record(_)) => return Err(Stop::Fail),
                (b"pattern", Value::Expression(_)) => {
                    return self.pattern(value).and_then(|pattern| self.new_pattern(pattern.kind.clone()));
                }
                (b"array" | b"table" | b"integer" | b"real" | b"numeric", _) => {}
                _ if !value.is_text() => return Err(Stop::Fail),
                (b"string", _) => {}
                (b"pattern", _) => {
                    return self.pattern(value).and_then(|pattern| self.new_pattern(pattern.kind.clone()));
                }
                (b"name", _) => {
                    return self.name_unless_null(value).map(|name| Value::Name(Place::Variable(name)));
                }
                (b"expression", _) => {
                    return self.string(value).and_then(|text| self.expression(&text)).map(Value::Expression);
                }
                (b"code", _) => return self.string(value).and_then(|text| self.code(&text)),
                _ => return Err(Stop::Fail),
            }
        }
        let converts_more = self.has(Switch::ConvertsMore);
        let number = self.as_number(value).ok_or(Stop::Fail);
        match (&name.to_ascii_uppercase()[..], value) {
            _ if name.eq_ignore_ascii_case(&self.data_type(value)) => Ok(value.clone()),
            (b"STRING", _) => Ok(Value::string(self.image(value))),
            (b"INTEGER", _) => self.as_integer(value).map(Value::Integer).ok_or(Stop::Fail),
            (b"REAL", _) => number.map(Number::real).map(Value::Real),
            (b"NUMERIC", _) => number.map(Value::from),
            (b"ARRAY", Value::Table(table)) => self.table_as_array(table),
            (b"TABLE", Value::Array(array)) => self.array_as_table(array),
            (b"EXPRESSION", Value::String(text)) => self.expression(text).map(Value::Expression),
            (b"CODE", Value::String(text)) => self.code(text),
            (b"PATTERN" | b"NAME", _) if converts_more && value.is_scalar() => {
                self.string(value).map(Value::String)
            }
            (b"ARRAY" | b"TABLE" | b"EXPRESSION" | b"CODE" | b"PATTERN" | b"NAME", _) => Err(Stop::Fail),
            _ if converts_more
                || self.types.iter().any(|&own| self.names.text(own).eq_ignore_ascii_case(&name)) =>
            {
                Err(Stop::Fail)
            }
            _ => self.not_a("the name of a type", &Value::String(name)),
        }
    }

    /// A row of key and value for each entry that is not null. Fails if there is none.
    pub(super) fn table_as_array(&mut self, table: &Shared<RefCell<Table>>) -> Result<Value> {
        self.afford(table.bytes())?;
        let table = table.borrow();
        let rows = table.entries.iter().filter(|(_, value)| !value.is_null());
        let elements: Vec<_> = rows.flat_map(|(key, value)| [key.clone(), value.clone()]).collect();
        match elements.len() as i64 / 2 {
            0 => Err(Stop::Fail),
            rows => Ok(self.new_array(format!("{rows},2").into(), vec![1..=rows, 1..=2], elements)),
        }
    }

    /// Fails unless the array has two columns. Of two rows with one key, the later gives the value.
    fn array_as_table(&mut self, array: &Array) -> Result<Value> {
        let [rows, 2] = Vec::from_iter(array.bounds.iter().map(extent))[..] else { return Err(Stop::Fail) };
        let mut entries: IndexMap<Value, Value> = IndexMap::new();
        for (index, [key, value]) in array.elements.borrow().as_chunks().0.iter().cloned().enumerate() {
            if self.has(Switch::RepeatsKeys) && entries.contains_key(&key) {
                // Under another hash than its own, no subscript finds it.
                let hash = entries.hasher().hash_one(index);
                if let RawEntryMut::Vacant(entry) = entries.raw_entry_mut_v1().from_hash(hash, |_| false) {
                    entry.insert_hashed_nocheck(hash, key, value);
                }
            } else {
                entries.insert(key, value);
            }
        }
        self.new_table(Table {
            entries,
            default: Value::null(),
            sizes: [rows as u32, TABLE_SIZE],
            frozen: false,
            number: 0.into(),
        })
    }
    // ANCHOR_END: convert
}
