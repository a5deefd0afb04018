//! Making, copying and converting arrays and tables (`snobol4.array.create`, `snobol4.table.convert`, `snobol4.value.convert`).

use std::cell::RefCell;
use std::ops::RangeInclusive;

use indexmap::IndexMap;

use super::*;

/// What the image of a table shows for a size that was not given.
const TABLE_SIZE: u32 = 10;

impl State<'_> {
    // ANCHOR: array
    pub fn array(&mut self, prototype: &Value, fill: &Value) -> Result<Value> {
        let dimension = |text: &str| {
            let (lower, upper): (i64, i64) = match text.split_once(':') {
                None => (1, text.parse().ok().filter(|&upper| upper >= 1)?),
                Some((lower, upper)) => (lower.parse().ok()?, upper.parse().ok()?),
            };
            (upper.checked_sub(lower)?.checked_add(1)? >= 0).then_some(lower..=upper)
        };
        let text = self.str(prototype)?;
        match String::from_utf8_lossy(&text).split(',').map(dimension).collect() {
            Some(bounds) => self.filled_array(text.to_vec(), bounds, fill),
            None => self.bad_prototype(&text, "'10' or '0:9,3'"),
        }
    }
    // ANCHOR_END: array

    pub fn filled_array(
        &mut self,
        prototype: Vec<u8>,
        bounds: Vec<RangeInclusive<i64>>,
        fill: &Value,
    ) -> Result<Value> {
        let count = bounds.iter().map(extent).fold(1, usize::saturating_mul);
        self.reserve(count.saturating_mul(size_of::<Value>()))?;
        let elements = vec![fill.clone(); count].into();
        Ok(Value::Array(self.usage.container(Array { prototype, bounds, elements })))
    }

    pub fn prototype(&mut self, array: &Value) -> Result<Value> {
        match array {
            Value::Array(array) => Ok(Value::string(&*array.prototype)),
            _ => self.error(Fault::Subscript, format!("{} is no array", self.describe(array))),
        }
    }

    // ANCHOR: table
    pub fn table(&mut self, size: &Value, increment: &Value, default: &Value) -> Result<Value> {
        let sizes = [self.nat(size)?, self.nat(increment)?]
            .map(|size| if size == 0 { TABLE_SIZE } else { size.try_into().unwrap_or(u32::MAX) });
        self.new_table(Table { entries: IndexMap::new(), default: default.clone(), sizes, frozen: false })
    }
    // ANCHOR_END: table

    pub fn freeze(&mut self, table: &Value, frozen: bool) -> Result<()> {
        let Value::Table(table) = table else { return self.not_a("a table", table) };
        table.borrow_mut().frozen = frozen;
        Ok(())
    }

    fn new_table(&mut self, table: Table) -> Result<Value> {
        let table = RefCell::new(table);
        self.reserve(table.bytes())?;
        Ok(Value::Table(self.usage.container(table)))
    }

    // ANCHOR: copy
    pub fn copy(&mut self, value: &Value) -> Result<Value> {
        match value {
            Value::Array(array) => {
                self.reserve(array.bytes())?;
                Ok(Value::Array(self.usage.container(Array::clone(array))))
            }
            Value::Table(table) => self.new_table(Table::clone(&table.borrow())),
            Value::Record(record) => Ok(Value::Record(self.usage.container((**record).clone()))),
            Value::Pattern(pattern) => self.new_pattern(pattern.kind.clone()),
            _ if value.is_scalar() => self.not_a("an object", value),
            _ => Ok(value.clone()),
        }
    }
    // ANCHOR_END: copy

    // ANCHOR: convert
    pub fn convert(&mut self, value: &Value, wanted: &Value) -> Result<Value> {
        let name = self.str(wanted)?;
        let number = self.as_number(value).ok_or(Stop::Fail);
        match (&name.to_ascii_uppercase()[..], value) {
            _ if name.eq_ignore_ascii_case(&self.type_of(value)) => Ok(value.clone()),
            (b"STRING", _) => Ok(Value::string(self.image(value))),
            (b"INTEGER", _) => self.as_integer(value).map(Value::Integer).ok_or(Stop::Fail),
            (b"REAL", _) => number.map(Number::real).map(Value::Real),
            (b"NUMERIC", _) => number.map(Value::from),
            (b"EXPRESSION", Value::String(text)) => self.compile(text).map(Value::Expression),
            (b"CODE", Value::String(text)) => self.code(text),
            (b"ARRAY", Value::Table(table)) => self.table_as_array(table).map(Value::Array),
            (b"TABLE", Value::Array(array)) => self.array_as_table(array, IndexMap::from_iter),
            _ if self.is_type(&name) => Err(Stop::Fail),
            _ => self.not_a("the name of a type", &Value::String(name)),
        }
    }
    // ANCHOR_END: convert

    /// Whether `CONVERT` takes `name` as its second argument.
    pub fn is_type(&self, name: &[u8]) -> bool {
        let built_in = "STRING INTEGER REAL NUMERIC EXPRESSION CODE ARRAY TABLE PATTERN NAME".split(' ');
        let defined = self.types.iter().map(|&defined| self.names.text(defined));
        built_in.map(str::as_bytes).chain(defined).any(|known| known.eq_ignore_ascii_case(name))
    }

    /// A row of key and value for each entry that is not null. Fails if there is none.
    pub fn table_as_array(&mut self, table: &RefCell<Table>) -> Result<Shared<Array>> {
        self.reserve(table.bytes())?;
        let table = table.borrow();
        let rows = table.entries.iter().filter(|(_, value)| !value.is_null());
        let elements: Vec<_> = rows.flat_map(|(key, value)| [key.clone(), value.clone()]).collect();
        let rows @ 1.. = elements.len() as i64 / 2 else { return Err(Stop::Fail) };
        let (prototype, bounds) = (format!("{rows},2").into(), vec![1..=rows, 1..=2]);
        Ok(self.usage.container(Array { prototype, bounds, elements: elements.into() }))
    }

    /// Fails unless the array has two columns. `entries` makes the table's entries of the rows.
    pub fn array_as_table(
        &mut self,
        array: &Array,
        entries: impl FnOnce(Vec<(Value, Value)>) -> IndexMap<Value, Value>,
    ) -> Result<Value> {
        let [rows, 2] = Vec::from_iter(array.bounds.iter().map(extent))[..] else { return Err(Stop::Fail) };
        let pairs =
            array.elements.borrow().as_chunks().0.iter().cloned().map(|[key, value]| (key, value)).collect();
        let sizes = [rows as u32, TABLE_SIZE];
        self.new_table(Table { entries: entries(pairs), default: Value::null(), sizes, frozen: false })
    }
}
