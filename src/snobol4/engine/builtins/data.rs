//! Functions of arrays, tables, records and data types.

use super::Action::{Alters, Form as Special, Plain, Predicate, Pure};
use super::{Arguments, Form, define, done, sort};
use crate::snobol4::engine::values::array::Dimension;
use crate::snobol4::engine::{Fault, Heap, Result, Runtime, Stop, Tag, Value};

/// The size and the increment that a table prints with if `TABLE` was given none.
const TABLE_SIZE: u32 = 10;

define! {
    Ident => Predicate(|rt, a| Ok(rt.heap.identical(a[0], a[1])));
    Differ => Predicate(|rt, a| Ok(!rt.heap.identical(a[0], a[1])));
    Vdiffer => Pure(|rt, a| if rt.heap.identical(a[0], a[1]) { Err(Stop::Fail) } else { Ok(a[0]) });
    DataType => Plain(data_type);
    Convert => Alters(|rt, a| convert(rt, a, Heap::table_place));
    Array => Plain(|rt, a| rt.array(a[0], a[1]).map(|array| rt.with_number(array)));
    Table => Plain(table);
    Item => Special(Form::Item);
    Prototype => Plain(prototype);
    Copy => Plain(copy);
    Sort | Rsort => Plain(|rt, a| sort::sort(rt, a, THIS, |rt, key| sort::prefix(&rt.heap, key, sort::rank(key), 0, 0)));
    Freeze => Plain(|rt, a| freeze(rt, a[0], true));
    Thaw => Plain(|rt, a| freeze(rt, a[0], false));
    Data => Alters(|rt, a| done(rt.define_record(a[0])));
    Value => Special(Form::Indirect);
}

/// Finds or makes the entry for a key in a table.
type Entry = fn(&mut Heap, Value, Value) -> Result<Value>;

fn data_type(rt: &mut Runtime, &[value, ..]: &Arguments) -> Result<Value> {
    let index =
        if value.is(Tag::Record) { Tag::Raw as usize + value.record_kind() } else { value.tag() as usize };
    if let Some(&name) = rt.caches.type_names.get(index).filter(|name| !name.is_null()) {
        return Ok(name);
    }
    let text = rt.data_type(value).to_owned();
    let (name, known) = (rt.heap.literal(&text)?, &mut rt.caches.type_names);
    known.resize(known.len().max(index + 1), Value::NULL);
    known[index] = name;
    Ok(name)
}

fn table(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let size = |value| {
        let size = rt.natural(value).and_then(|_| rt.integer(value));
        size.map(|size| if size == 0 { TABLE_SIZE } else { size.try_into().unwrap_or(u32::MAX) })
    };
    rt.heap.new_table((size(a[0])?, size(a[1])?), a[2]).map(|table| rt.with_number(table))
}

fn prototype(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].is(Tag::Array) {
        Ok(rt.heap.prototype(a[0]))
    } else {
        Err(rt.fault(Fault::Subscript, format!("{} is no array", rt.describe(a[0]))))
    }
}

fn freeze(rt: &mut Runtime, table: Value, frozen: bool) -> Result<Value> {
    if !table.is(Tag::Table) {
        return Err(rt.not_a("a table", table));
    }
    rt.heap.tables[table.data()].frozen = frozen;
    Ok(Value::NULL)
}

pub(crate) fn copy(rt: &mut Runtime, &[value, ..]: &Arguments) -> Result<Value> {
    let count = match value.tag() {
        Tag::Array => rt.heap.elements(value).end - value.data(),
        Tag::Record => value.record_fields(),
        Tag::Table => {
            return rt.heap.add_table(rt.heap.tables[value.data()].clone()).map(|copy| rt.with_number(copy));
        }
        _ if value.is_pattern() => return rt.heap.distinct(value),
        _ if value.is_scalar() => return Err(rt.not_a("an object", value)),
        _ => return Ok(value),
    };
    let at = rt.heap.make_cells(count)?;
    rt.heap.cells.extend_from_within(value.data()..value.data() + count);
    Ok(rt.with_number(value.with_data(at)))
}

pub(crate) fn convert(rt: &mut Runtime, &[value, wanted, ..]: &Arguments, entry: Entry) -> Result<Value> {
    let wanted = rt.string(wanted)?;
    let (name, mut folded) = (rt.heap.bytes(wanted), [0; "EXPRESSION".len()]);
    if name.eq_ignore_ascii_case(rt.data_type(value)) {
        return Ok(value);
    }
    std::iter::zip(&mut folded, name).for_each(|(folded, byte)| *folded = byte.to_ascii_uppercase());
    let number = |rt: &Runtime| rt.as_number(value).ok_or(Stop::Fail);
    match folded.get(..name.len()).unwrap_or_default() {
        b"STRING" => rt.printed(value),
        b"INTEGER" => rt.as_integer(value).map(Value::integer).ok_or(Stop::Fail),
        b"REAL" => Ok(Value::real(number(rt)?.real())),
        b"NUMERIC" => number(rt).map(Value::from),
        b"ARRAY" if value.is(Tag::Table) => table_to_array(rt, value).map(|array| rt.with_number(array)),
        b"TABLE" if value.is(Tag::Array) => array_to_table(rt, value, entry),
        b"EXPRESSION" if value.is(Tag::String) => rt.compile_expression(value),
        b"CODE" if value.is(Tag::String) => rt.compile_code(value),
        b"ARRAY" | b"TABLE" | b"EXPRESSION" | b"CODE" | b"PATTERN" | b"NAME" => Err(Stop::Fail),
        _ if rt.defined.records.iter().any(|kind| rt.names.text(kind.name).eq_ignore_ascii_case(name)) => {
            Err(Stop::Fail)
        }
        _ => Err(rt.not_a("the name of a type", wanted)),
    }
}

/// A row for each entry that is not null, in the order of insertion. Fails if there is none.
pub(super) fn table_to_array(rt: &mut Runtime, table: Value) -> Result<Value> {
    let heap = &mut rt.heap;
    let rows = heap.tables[table.data()].entries.iter().filter(|[_, value]| !value.is_null()).count();
    if rows == 0 {
        return Err(Stop::Fail);
    }
    let prototype = heap.literal(format!("{rows},2").as_bytes())?;
    let array =
        heap.new_array(prototype, &[rows, 2].map(|size| Dimension { lower: 1, size }), Value::NULL)?;
    let elements = heap.elements(array);
    let entries = heap.tables[table.data()].entries.iter().filter(|[_, value]| !value.is_null());
    std::iter::zip(heap.cells[elements].as_chunks_mut().0, entries).for_each(|(row, entry)| *row = *entry);
    Ok(array)
}

fn array_to_table(rt: &mut Runtime, array: Value, entry: Entry) -> Result<Value> {
    let heap = &mut rt.heap;
    let [rows, Dimension { size: 2, .. }] = heap.dimensions(array)[..] else { return Err(Stop::Fail) };
    let table = heap.new_table((rows.size as u32, TABLE_SIZE), Value::NULL)?;
    for row in heap.elements(array).step_by(2) {
        let place = entry(heap, table, heap.cells[row])?;
        *heap.entry(place) = heap.cells[row + 1];
    }
    Ok(rt.with_number(table))
}
