//! `SORT` and `RSORT`. Rows with equal keys keep their order.

use std::cmp::Ordering;

use super::Arguments;
use super::data::table_to_array;
use crate::snobol4::catalog::Detail;
use crate::snobol4::engine::{Builtin, Fault, Heap, Number, Result, Runtime, Tag, Value, as_index};
use crate::snobol4::syntax::Name;

/// Where the key of a row is.
pub(crate) enum By {
    /// Counted from 0.
    Column(usize),
    /// A field of each record in a vector, and the function that reads it.
    Field(Name, fn(&mut Runtime, Name, Value) -> Result<Value>),
}

/// Gives the [`prefix`] of a key.
type Prefix = fn(&Runtime, Value) -> u64;

pub(crate) fn sort(
    rt: &mut Runtime,
    &[container, key, ..]: &Arguments,
    direction: Builtin,
    prefix: Prefix,
) -> Result<Value> {
    let array = as_array(rt, container)?;
    let by = match rt.heap.dimensions(array)[..] {
        [_] if key.is_null() || key.as_integer() == Some(1) => By::Column(0),
        [_] => By::Field(rt.name(key)?, field_value),
        [_, columns] => {
            let column =
                if key.is_null() { 0 } else { as_index(rt.integer(key)?.wrapping_sub(columns.lower)) };
            if column >= columns.size {
                return Err(rt.error(Fault::Argument, Detail::no_column(&rt.describe(key))));
            }
            By::Column(column)
        }
        _ => return Err(rt.error(Fault::Argument, Detail::unsortable())),
    };
    sorted(rt, array, by, direction, prefix)
}

pub(crate) fn field_value(rt: &mut Runtime, field: Name, record: Value) -> Result<Value> {
    rt.field_place(field, &[record]).map(|place| *rt.at(place))
}

pub(crate) fn as_array(rt: &mut Runtime, container: Value) -> Result<Value> {
    match container.tag() {
        Tag::Array => Ok(container),
        Tag::Table => table_to_array(rt, container),
        _ => Err(rt.fault(Fault::Subscript, format!("{} is no array or table", rt.describe(container)))),
    }
}

/// Sorts by the prefixes of the keys first, and compares whole keys only where those are equal.
pub(crate) fn sorted(
    rt: &mut Runtime,
    array: Value,
    by: By,
    direction: Builtin,
    prefix: impl Fn(&Runtime, Value) -> u64,
) -> Result<Value> {
    let (dimensions, falling) = (rt.heap.dimensions(array), direction == Builtin::Rsort);
    let width = dimensions.get(1).map_or(1, |columns| columns.size);
    let (mut keys, mut rows) = (Vec::new(), Vec::new());
    rt.heap.reserve(&mut keys, dimensions[0].size)?;
    rt.heap.reserve(&mut rows, dimensions[0].size)?;
    for row in rt.heap.elements(array).step_by(width) {
        let key = match (&by, rt.heap.cells[row]) {
            (&By::Column(column), _) => rt.heap.cells[row + column],
            (&By::Field(field, read), record) if record.is(Tag::Record) => read(rt, field, record)?,
            (_, other) => other,
        };
        let prefix = prefix(rt, key);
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
    Ok(rt.with_number(sorted))
}

/// A number that orders most keys. Its first byte is the `rank` of the type. The other seven are the first bits of
/// a number, the first bytes of a string with the bits of `flip` inverted, or else the `age` of the key.
#[inline]
pub(crate) fn prefix(heap: &Heap, key: Value, rank: u8, age: u64, flip: u8) -> u64 {
    let mut bytes = age.to_be_bytes();
    if let Some(real) = key.as_integer().map(|integer| integer as f64).or(key.as_real()) {
        // Adding 0 turns -0 into 0.
        let bits = if real.is_nan() { u64::MAX >> 1 } else { (real + 0.0).to_bits() };
        bytes = ((if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }) >> 8).to_be_bytes();
    }
    bytes[0] = rank;
    if key.is(Tag::String) {
        std::iter::zip(&mut bytes[1..], heap.bytes(key)).for_each(|(to, from)| *to = from ^ flip);
    }
    u64::from_be_bytes(bytes)
}

pub(crate) fn rank(key: Value) -> u8 {
    match key.tag() {
        Tag::String => 1,
        _ if key.is_pattern() => 2,
        Tag::Array => 3,
        Tag::Table => 4,
        Tag::Integer | Tag::Real => 5,
        Tag::Code => 6,
        _ if key.is_name() => 7,
        Tag::Expression => 8,
        _ => 9,
    }
}

/// The order of two keys with equal prefixes.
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
