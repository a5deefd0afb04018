//! `SORT` and `RSORT` (`snobol4.table.sort`).

use std::cmp::Ordering;

use super::*;
use crate::snobol4::syntax::Name;

// ANCHOR: order
pub fn order(left: &Value, right: &Value) -> Ordering {
    let rank = |value: &Value| match value {
        Value::String(_) => 0,
        Value::Pattern(_) => 1,
        Value::Array(_) => 2,
        Value::Table(_) => 3,
        Value::Integer(_) | Value::Real(_) => 4,
        Value::Code(_) => 5,
        Value::Name(_) => 6,
        Value::Expression(_) => 7,
        Value::Record(_) => 8,
    };
    let reals = |left: f64, right: f64| left.partial_cmp(&right).unwrap_or(Ordering::Equal);
    // Many large integers are nearest to one real, so the exact values decide.
    let mixed =
        |integer: i64, real: f64| reals(integer as f64, real).then(i128::from(integer).cmp(&(real as i128)));
    match (left, right) {
        (Value::String(left), Value::String(right)) => left[..].cmp(&right[..]),
        (Value::Integer(left), Value::Integer(right)) => left.cmp(right),
        (Value::Real(left), Value::Real(right)) => reals(*left, *right),
        (Value::Integer(left), Value::Real(right)) => mixed(*left, *right),
        (Value::Real(left), Value::Integer(right)) => mixed(*right, *left).reverse(),
        _ => rank(left).cmp(&rank(right)),
    }
}
// ANCHOR_END: order

/// Which part of a row is its key.
#[derive(Clone, Copy)]
pub enum Key {
    /// The element at this offset in the row.
    Column(usize),
    /// This field of the row's one element, if that is a record.
    Field(Name),
}

pub struct Row {
    pub key: Value,
    pub elements: Vec<Value>,
}

impl State<'_> {
    // ANCHOR: sort
    pub fn sort(&mut self, direction: Builtin, container: &Value, key: &Value) -> Result<Value> {
        let array = self.sortable(container)?;
        let key = self.key(&array, key)?;
        let mut rows = self.rows(&array, key)?;
        sort_rows(&mut rows, direction, order);
        Ok(self.array_of_rows(&array, &rows))
    }

    pub fn key(&mut self, array: &Array, key: &Value) -> Result<Key> {
        match &array.bounds[..] {
            [_] if key.is_null() || *key == Value::Integer(1) => Ok(Key::Column(0)),
            [_] => self.id(key).map(Key::Field),
            [_, columns] => match if key.is_null() { *columns.start() } else { self.int(key)? } {
                column if columns.contains(&column) => {
                    Ok(Key::Column(column.abs_diff(*columns.start()) as usize))
                }
                _ => self.error_with(Fault::Argument, Detail::no_column(&self.describe(key))),
            },
            _ => self.error_with(Fault::Argument, Detail::unsortable()),
        }
    }
    // ANCHOR_END: sort

    pub fn sortable(&mut self, container: &Value) -> Result<Shared<Array>> {
        match container {
            Value::Array(array) => Ok(array.clone()),
            Value::Table(table) => self.table_as_array(table),
            _ => self.bad_reference(container, 0),
        }
    }

    pub fn rows(&mut self, array: &Array, key: Key) -> Result<Vec<Row>> {
        self.reserve(3 * array.bytes())?;
        let elements = array.elements.borrow().clone();
        let row = |elements: &[Value]| {
            let key = match (key, &elements[0]) {
                (Key::Column(offset), _) => elements[offset].clone(),
                (Key::Field(field), Value::Record(_)) => {
                    match self.invoke(Function::Selector(field), elements, Purpose::Value)? {
                        Yield::Place(place) => self.contents(&place),
                        Yield::Value(value) => value,
                    }
                }
                (Key::Field(_), other) => other.clone(),
            };
            Ok(Row { key, elements: elements.to_vec() })
        };
        elements.chunks(array.bounds.get(1).map_or(1, extent)).map(row).collect()
    }

    /// A new array with the shape of `array`.
    pub fn array_of_rows(&mut self, array: &Array, rows: &[Row]) -> Value {
        let elements = Vec::from_iter(rows.iter().flat_map(|row| &row.elements).cloned()).into();
        let (prototype, bounds) = (array.prototype.clone(), array.bounds.clone());
        Value::Array(self.usage.container(Array { prototype, bounds, elements }))
    }
}

/// Rows with equal keys keep their order.
pub fn sort_rows(rows: &mut [Row], direction: Builtin, order: impl Fn(&Value, &Value) -> Ordering) {
    rows.sort_by(|left, right| match direction {
        Builtin::Sort => order(&left.key, &right.key),
        _ => order(&right.key, &left.key),
    });
}
