//! `SORT` and `RSORT`. Rows with equal keys keep their order.

use std::cmp::Ordering;

use super::data::table_to_array;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Fault, Heap, Result, Runtime, Tag, Value, as_index};
use crate::snobol4::engine::{Function, Number};
use crate::snobol4::syntax::Expr;

pub(super) fn sort(rt: &mut Runtime, container: Value, key: Value, falling: bool) -> Result<Value> {
    let array = match container.tag() {
        Tag::Array => container,
        Tag::Table => table_to_array(rt, container, rt.dialect.has(Switch::SortsByBucket))?,
        _ => {
            return Err(
                rt.fault(Fault::Subscript, format!("{} is no array or table", rt.describe(container)))
            );
        }
    };
    let dimensions = rt.heap.dimensions(array);
    let (strict, number) = (rt.dialect.has(Switch::Csnobol4Library) && !key.is_null(), rt.as_integer(key));
    let function = key
        .is(Tag::String)
        .then(|| rt.names.find(rt.heap.bytes(key), false))
        .flatten()
        .map(|name| rt.functions[name.index()]);
    let is_loose = rt.dialect.has(Switch::SpitbolLibrary);
    let (width, column, field) = match dimensions[..] {
        [_] if is_loose && (key.is_null() || !rt.heap.is_vector(array)) => (1, 0, None),
        [_] if is_loose => (1, 0, Some(rt.name(key).map_err(|stop| rt.renumbered(stop, 257))?)),
        [_, _] if is_loose && number.is_none() => (0, 0, None),
        [_] if strict && !matches!(function, Some(Function::Field(_))) => {
            (1, usize::from(number != Some(1)), None)
        }
        [_, _] if strict && number.is_none() => (0, 0, None),
        [_] if key.is_null() || key.as_integer() == Some(1) => (1, 0, None),
        [_] => (1, 0, Some(rt.name(key)?)),
        [_, columns] => {
            let column =
                if key.is_null() { 0 } else { as_index(rt.integer(key)?.wrapping_sub(columns.lower)) };
            (columns.size, column, None)
        }
        _ => {
            return Err(rt.numbered_fault(
                Fault::Argument,
                256,
                "only an array of one or two dimensions can be sorted",
            ));
        }
    };
    if column >= width {
        return Err(rt.numbered_fault(
            Fault::Argument,
            258,
            format!("the array has no column {}", rt.describe(key)),
        ));
    }
    let (mut keys, mut rows) = (Vec::new(), Vec::new());
    rt.heap.reserve(&mut keys, dimensions[0].size)?;
    rt.heap.reserve(&mut rows, dimensions[0].size)?;
    for row in rt.heap.elements(array).step_by(width) {
        let mut key = rt.heap.cells[row + column];
        match field.filter(|_| key.is(Tag::Record)) {
            Some(field) if is_loose => {
                let offset =
                    rt.defined.records[key.record_kind() as u32].fields.iter().position(|&own| own == field);
                key = offset.map_or(key, |offset| rt.heap.cells[key.data() + offset]);
            }
            Some(field) => key = rt.field_place(field, &[key]).map(|place| *rt.at(place))?,
            None => {}
        }
        let prefix = prefix(&rt.heap, key);
        rows.push(u128::from(if falling { !prefix } else { prefix }) << 64 | keys.len() as u128);
        keys.push(key);
    }
    let (heap, index) = (&mut rt.heap, |row: &u128| *row as usize);
    rows.sort_unstable();
    for alike in rows.chunk_by_mut(|left, right| left >> 64 == right >> 64) {
        alike.sort_unstable_by(|left, right| {
            let order = order(heap, keys[index(left)], keys[index(right)]);
            (if falling { order.reverse() } else { order }).then(left.cmp(right))
        });
    }
    let sorted = heap.new_array(heap.prototype(array), &dimensions, Value::NULL)?;
    let (from, to) = (heap.elements(array).start, heap.elements(sorted).start);
    for (position, row) in rows.iter().enumerate() {
        for column in 0..width {
            heap.cells[to + position * width + column] = heap.cells[from + index(row) * width + column];
        }
    }
    Ok(sorted)
}

/// A number that orders most keys: the rank of the type, then the first bytes of a string or the first bits of a number.
fn prefix(heap: &Heap, key: Value) -> u64 {
    let (mut bytes, by_bucket) = ([0; 8], heap.dialect.has(Switch::SortsByBucket));
    if heap.dialect.has(Switch::SortsByAge) {
        let kind = if key.is(Tag::Record) { key.record_kind() as u64 } else { 0 };
        bytes = (kind << 40 | heap.number(key).unwrap_or(0) as u64).to_be_bytes();
    } else if by_bucket {
        bytes = (heap.number(key).unwrap_or(0) as u64).to_be_bytes();
    }
    if let Some(real) = key.as_integer().map(|integer| integer as f64).or(key.as_real()) {
        // Adding 0 takes the sign from a zero.
        let bits = if real.is_nan() { u64::MAX >> 1 } else { (real + 0.0).to_bits() };
        bytes = ((if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }) >> 8).to_be_bytes();
    }
    bytes[0] = match key.tag() {
        _ if by_bucket => spitbol_rank(heap, key),
        Tag::Integer | Tag::Real if heap.dialect.has(Switch::NumbersSortFirst) => 0,
        Tag::String => 1,
        _ if key.is_pattern() => 2,
        Tag::Array => 3,
        Tag::Table => 4,
        Tag::Integer | Tag::Real => 5,
        Tag::Code => 6,
        _ if key.is_name() => 7,
        Tag::Expression => 8,
        _ => 9,
    };
    if key.is(Tag::String) {
        let sign = u8::from(heap.dialect.has(Switch::SignedBytes)) << 7;
        std::iter::zip(&mut bytes[1..], heap.bytes(key)).for_each(|(to, from)| *to = from ^ sign);
    }
    u64::from_be_bytes(bytes)
}

fn spitbol_rank(heap: &Heap, key: Value) -> u8 {
    match key.tag() {
        Tag::Array => {
            if heap.is_vector(key) {
                9
            } else {
                0
            }
        }
        Tag::Code => 1,
        Tag::Expression => {
            if matches!(heap.operand(key)[0], Expr::Variable(_)) {
                7
            } else {
                2
            }
        }
        Tag::Integer | Tag::Real => 3,
        Tag::String => 6,
        Tag::Table => 8,
        Tag::Record => 10,
        _ => 4 + u8::from(key.is_pattern()),
    }
}

/// Of two keys of one rank.
fn order(heap: &Heap, left: Value, right: Value) -> Ordering {
    if left == right {
        return Ordering::Equal;
    } else if left.is(Tag::String) {
        return heap.order(left, right);
    }
    // Going through reals alone would make large integers equal to a real but not to each other.
    let exact = |value| {
        heap.as_number(value).map(|number| match number {
            Number::Integer(integer) => (false, integer as f64, i128::from(integer)),
            Number::Real(real) if real.is_nan() => (true, 0.0, 0),
            Number::Real(real) => (false, real, real as i128),
        })
    };
    exact(left).partial_cmp(&exact(right)).unwrap_or(Ordering::Equal)
}
