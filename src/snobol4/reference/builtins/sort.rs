//! `SORT` and `RSORT` (`snobol4.table.sort`).

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::snobol4::catalog::{Builtin, Fault};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;
use crate::snobol4::reference::memory::Object;
use crate::snobol4::reference::spitbol_reports::number_of;
use crate::snobol4::reference::state::Function;
use crate::snobol4::reference::structures::Table;
use crate::snobol4::reference::structures::extent;
use crate::snobol4::reference::value::Place;
use crate::snobol4::reference::{Result, State, Value};
use crate::snobol4::syntax::Expr;

// ANCHOR: order
/// Keys go by their type first. Strings and numbers have an order of their own, and other values none.
fn order(left: &Value, right: &Value, numbers_first: bool) -> Ordering {
    let rank = |value: &Value| match value {
        Value::Integer(_) | Value::Real(_) if numbers_first => -1,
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
    // By exact value, since many large integers are nearest to one real.
    let mixed = |integer: i64, real: f64| {
        by_size(integer as f64, real).then(i128::from(integer).cmp(&(real as i128)))
    };
    match (left, right) {
        (Value::String(left), Value::String(right)) => left[..].cmp(&right[..]),
        (Value::Integer(left), Value::Integer(right)) => left.cmp(right),
        (Value::Real(left), Value::Real(right)) => by_size(*left, *right),
        (Value::Integer(left), Value::Real(right)) => mixed(*left, *right),
        (Value::Real(left), Value::Integer(right)) => mixed(*right, *left).reverse(),
        _ => rank(left).cmp(&rank(right)),
    }
}

/// `snobol4.dialect.sorts-by-bucket`. Objects of one type are in the order in which they were made.
fn spitbol_order(left: &Value, right: &Value) -> Ordering {
    let rank = |value: &Value| match value {
        Value::Array(array) if !array.is_vector() => 0,
        Value::Code(_) => 1,
        Value::Expression(expression) if !matches!(expression.operand[0], Expr::Variable(_)) => 2,
        Value::Integer(_) | Value::Real(_) => 3,
        Value::Name(_) => 4,
        Value::Pattern(_) => 5,
        Value::String(_) => 6,
        Value::Expression(_) => 7,
        Value::Table(_) => 8,
        Value::Array(_) => 9,
        Value::Record(_) => 10,
    };
    (rank(left), number_of(left)).cmp(&(rank(right), number_of(right))).then_with(|| order(left, right, true))
}

fn by_size(left: f64, right: f64) -> Ordering {
    left.partial_cmp(&right).unwrap_or(left.is_nan().cmp(&right.is_nan()))
}
// ANCHOR_END: order

impl State<'_> {
    /// CSNOBOL4's `SORT` looks at its first argument before it counts them, and takes a null second one for 0.
    pub(super) fn with_column<'v>(
        &mut self,
        builtin: Builtin,
        given: &'v [Value],
    ) -> Result<Cow<'v, [Value]>> {
        if !matches!(builtin, Builtin::Sort | Builtin::Rsort) || !self.has(Switch::SortsByAge) {
            return Ok(given.into());
        }
        self.check(builtin, given)?;
        Ok(match given {
            [Value::Table(table), _, _, ..] if table.borrow().entries.values().all(Value::is_null) => {
                given[..1].into()
            }
            [container, key] if key.is_null() => vec![container.clone(), Value::Integer(0)].into(),
            _ => given.into(),
        })
    }

    // ANCHOR: sort
    /// `key` is a column of a matrix, or a field of the records in a vector. Rows with equal keys keep their order.
    pub(super) fn sort(&mut self, direction: Builtin, container: &Value, key: &Value) -> Result<Value> {
        let is_table = matches!(container, Value::Table(_));
        let whole = match container {
            Value::Array(_) => container.clone(),
            Value::Table(table) if self.has(Switch::SortsByBucket) => {
                let table = table.borrow().clone();
                let indices = table.buckets().into_values().rev().flatten();
                let entries = indices
                    .filter_map(|index| table.entries.get_index(index))
                    .map(|(key, value)| (key.clone(), value.clone()));
                let reordered = self.account.container(std::cell::RefCell::new(Table {
                    entries: entries.collect(),
                    ..table.clone()
                }));
                self.table_as_array(&reordered)?
            }
            Value::Table(table) => self.table_as_array(table)?,
            _ => {
                return self
                    .error(Fault::Subscript, format!("{} is no array or table", self.describe(container)));
            }
        };
        let Value::Array(array) = &whole else { unreachable!("a table converts to an array") };
        let number = self.as_integer(key);
        let is_field = || matches!(key, Value::String(text) if matches!(self.names.find(text, false).and_then(|name| self.functions.get(&name)), Some(Function::Field(_))));
        let is_strict = self.has(Switch::Csnobol4Library) && !key.is_null();
        let (columns, column, field) = match &array.bounds[..] {
            [_] if self.has(Switch::SpitbolLibrary) && (key.is_null() || !array.is_vector()) => {
                (1..=1, 1, None)
            }
            [_] if self.has(Switch::SpitbolLibrary) => {
                self.demand(key, Requirement::Text, 257)?;
                (1..=1, 1, Some(self.name(key)?))
            }
            [_, _] if self.has(Switch::SpitbolLibrary) && number.is_none() => {
                return self.numbered_error(Fault::Argument, 258, "");
            }
            [_] if is_strict && number.is_some() => (1..=1, number.unwrap_or(0), None),
            bounds if is_strict && number.is_none() && (bounds.len() > 1 || !is_field()) => (1..=1, 0, None),
            [_] if key.is_null() || *key == Value::Integer(1) => (1..=1, 1, None),
            [_] => (1..=1, 1, Some(self.name(key)?)),
            [_, columns] => {
                (columns.clone(), if key.is_null() { *columns.start() } else { self.integer(key)? }, None)
            }
            _ => {
                return self.numbered_error(
                    Fault::Argument,
                    256,
                    "only an array of one or two dimensions can be sorted",
                );
            }
        };
        if !columns.contains(&column) {
            return self.numbered_error(
                Fault::Argument,
                258,
                format!("the array has no column {}", self.describe(key)),
            );
        }
        let is_in_it =
            |place: &Place| matches!(place, Place::Element(own, _) if Value::Array(own.clone()) == whole);
        if self
            .traces
            .keys()
            .map(|key| &key.1)
            .chain(self.associations.keys().map(|key| &key.1))
            .any(is_in_it)
        {
            self.exempt(Exemption::SortUnties);
        }
        self.afford(3 * array.bytes())?;
        let (elements, mut rows) = (array.elements.borrow().clone(), Vec::new());
        for row in elements.chunks(extent(&columns)) {
            let key = match (&row[column.abs_diff(*columns.start()) as usize], field) {
                (whole @ Value::Record(record), Some(field)) if self.has(Switch::SpitbolLibrary) => {
                    let index = record.kind.fields.iter().position(|&own| own == field);
                    index.map_or(whole.clone(), |index| record.fields.borrow()[index].clone())
                }
                (record @ Value::Record(_), Some(field)) => {
                    self.field(field, std::slice::from_ref(record)).map(|place| self.contents(&place))?
                }
                (key, _) => key.clone(),
            };
            rows.push((
                if let Value::String(text) = &key { Value::string(self.collated(text)) } else { key },
                row,
            ));
        }
        let order = |left: &Value, right: &Value| {
            if self.has(Switch::SortsByBucket) {
                spitbol_order(left, right)
            } else if self.has(Switch::SortsByAge) {
                let age = |value: &Value| match value {
                    Value::Record(record) => (Some(record.kind.number), number_of(value)),
                    _ => (None, number_of(value)),
                };
                order(left, right, false).then(age(left).cmp(&age(right)))
            } else {
                order(left, right, self.has(Switch::NumbersSortFirst))
            }
        };
        rows.sort_by(
            |(left, _), (right, _)| {
                if direction == Builtin::Sort { order(left, right) } else { order(right, left) }
            },
        );
        let is_record = |(key, _): &(Value, _)| matches!(key, Value::Record(_));
        if key.is_null() && rows.iter().any(is_record) {
            self.exempt(Exemption::SortOfRecords);
        }
        let has_address = |key: &Value| !key.is_scalar();
        let is_tie = |[(left, first), (right, second)]: &[(Value, &[Value]); 2]| {
            order(left, right).is_eq()
                && (left != right || is_table && (has_address(&first[0]) || has_address(&second[0])))
        };
        if rows.array_windows().any(is_tie)
            && rows.iter().any(|(key, row)| has_address(key) || has_address(&row[0]))
        {
            self.exempt(Exemption::OrderOfAddresses);
        }
        let elements = rows.into_iter().flat_map(|(_, row)| row).cloned().collect();
        Ok(self.new_array(array.prototype.clone(), array.bounds.clone(), elements))
    }
    // ANCHOR_END: sort
}
