//! Functions of arrays, tables, records and data types.

use super::Action::{Alters, Form as Special, Plain, Predicate, Pure};
use super::sort::sort;
use super::{Arguments, Form, define, done};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::values::array::Dimension;
use crate::snobol4::engine::{Fault, Result, Runtime, Stop, Tag, Value};
use crate::snobol4::peers::spitbol::BUCKETS;

/// What the image of a table shows for a size that was not given.
const TABLE_SIZE: u32 = 10;

define! {
    Ident => Predicate(|rt, a| Ok(rt.heap.identical(a[0], a[1])));
    Differ => Predicate(|rt, a| Ok(!rt.heap.identical(a[0], a[1])));
    Vdiffer => Pure(|rt, a| if rt.heap.identical(a[0], a[1]) { Err(Stop::Fail) } else { Ok(a[0]) });
    DataType => Plain(data_type);
    Convert => Alters(|rt, a| made(rt, a, convert));
    Array => Plain(|rt, a| made(rt, a, |rt, a| rt.array(a[0], a[1])));
    Table => Plain(|rt, a| made(rt, a, table));
    Item => Special(Form::Item);
    Prototype => Plain(prototype);
    Copy => Plain(|rt, a| made(rt, a, copy));
    Sort => Plain(|rt, a| made(rt, a, |rt, a| sort(rt, a[0], a[1], false)));
    Rsort => Plain(|rt, a| made(rt, a, |rt, a| sort(rt, a[0], a[1], true)));
    Freeze => Plain(|rt, a| freeze(rt, a[0], true));
    Thaw => Plain(|rt, a| freeze(rt, a[0], false));
    Data => Alters(|rt, a| done(rt.define_record(a[0])));
    Value => Special(Form::Indirect);
}

/// What `make` gives, numbered if it is new.
#[inline(always)]
fn made(rt: &mut Runtime, a: &Arguments, make: super::Run) -> Result<Value> {
    // SPITBOL numbers an array anew that it converts to an array.
    let renumbers = a[0].is(Tag::Array) && rt.dialect.has(Switch::SpitbolReports);
    make(rt, a).map(|value| if value == a[0] && !renumbers { value } else { rt.with_number(value) })
}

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
    if rt.dialect.has(Switch::SpitbolLibrary) {
        let buckets = u32::try_from(rt.natural(a[0])?).ok().filter(|&buckets| buckets > 0);
        return rt.heap.new_table((buckets.unwrap_or(BUCKETS), BUCKETS), a[2]);
    }
    let size = |value| {
        let size = rt.natural(value).and_then(|_| rt.integer(value));
        size.map(|size| if size == 0 { TABLE_SIZE } else { size.try_into().unwrap_or(u32::MAX) })
    };
    rt.heap.new_table((size(a[0])?, size(a[1])?), a[2])
}

fn prototype(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let gives_numbers = rt.dialect.has(Switch::SpitbolLibrary);
    if gives_numbers && a[0].is(Tag::Table) {
        Ok(Value::integer(rt.heap.tables[a[0].data()].sizes.0.into()))
    } else if gives_numbers && rt.heap.is_vector(a[0]) {
        Ok(Value::count(rt.heap.elements(a[0]).len()))
    } else if a[0].is(Tag::Array) {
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

fn copy(rt: &mut Runtime, &[value, ..]: &Arguments) -> Result<Value> {
    let count = match value.tag() {
        Tag::Array => rt.heap.elements(value).end - value.data(),
        Tag::Record => value.record_fields(),
        Tag::Table => return rt.heap.add_table(rt.heap.tables[value.data()].clone()),
        _ if value.is_pattern() => return rt.heap.distinct(value),
        _ if value.is_scalar() && !rt.dialect.has(Switch::CopiesAnything) => {
            return Err(rt.not_a("an object", value));
        }
        _ => return Ok(value),
    };
    let at = rt.heap.make_cells(count)?;
    rt.heap.cells.extend_from_within(value.data()..value.data() + count);
    Ok(value.with_data(at))
}

fn convert(rt: &mut Runtime, &[value, wanted, ..]: &Arguments) -> Result<Value> {
    let wanted = rt.string(wanted)?;
    if rt.dialect.has(Switch::SpitbolLibrary)
        && let Some(converted) = convert_text(rt, value, wanted)
    {
        return converted;
    }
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
        b"ARRAY" if value.is(Tag::Table) => table_to_array(rt, value, false),
        b"TABLE" if value.is(Tag::Array) => array_to_table(rt, value),
        b"EXPRESSION" if value.is(Tag::String) => rt.compile_expression(value),
        b"CODE" if value.is(Tag::String) => rt.compile_code(value),
        b"PATTERN" | b"NAME" if value.is_scalar() && rt.dialect.has(Switch::ConvertsMore) => rt.string(value),
        b"ARRAY" | b"TABLE" | b"EXPRESSION" | b"CODE" | b"PATTERN" | b"NAME" => Err(Stop::Fail),
        _ if rt.dialect.has(Switch::ConvertsMore)
            || rt.defined.records.iter().any(|kind| rt.names.text(kind.name).eq_ignore_ascii_case(name)) =>
        {
            Err(Stop::Fail)
        }
        _ => Err(rt.not_a("the name of a type", wanted)),
    }
}

/// The conversions in which SPITBOL differs.
fn convert_text(rt: &mut Runtime, value: Value, wanted: Value) -> Option<Result<Value>> {
    let name = rt.names.folded(rt.heap.bytes(wanted), rt.folds());
    Some(match &*name {
        name if name == rt.data_type(value) => Ok(value),
        b"array" | b"table" | b"integer" | b"real" | b"numeric" if !value.is(Tag::Record) => return None,
        b"pattern" if value.is_text() || value.is(Tag::Expression) => rt.sequence(value, Value::NULL),
        b"string" if value.is_text() => rt.string(value),
        b"name" if value.is_text() && !value.is_null() => rt.name(value).map(Value::variable),
        b"expression" if value.is_text() => rt.string(value).and_then(|text| rt.compile_expression(text)),
        b"code" if value.is_text() => rt.string(value).and_then(|text| rt.compile_code(text)),
        _ => Err(Stop::Fail),
    })
}

/// A row for each entry that is not null, in the order of insertion or of the buckets. Fails if there is none.
pub(super) fn table_to_array(rt: &mut Runtime, table: Value, by_bucket: bool) -> Result<Value> {
    let heap = &mut rt.heap;
    let rows = heap.tables[table.data()].entries.iter().filter(|[_, value]| !value.is_null()).count();
    if rows == 0 {
        return Err(Stop::Fail);
    }
    let prototype = heap.literal(format!("{rows},2").as_bytes())?;
    let array =
        heap.new_array(prototype, &[rows, 2].map(|size| Dimension { lower: 1, size }), Value::NULL)?;
    let elements = heap.elements(array);
    if by_bucket {
        let (order, entries) = (heap.in_buckets(table, true), &heap.tables[table.data()].entries);
        std::iter::zip(heap.cells[elements].as_chunks_mut().0, order)
            .for_each(|(row, entry)| *row = entries[entry]);
        return Ok(array);
    }
    let entries = heap.tables[table.data()].entries.iter().filter(|[_, value]| !value.is_null());
    std::iter::zip(heap.cells[elements].as_chunks_mut().0, entries).for_each(|(row, entry)| *row = *entry);
    Ok(array)
}

fn array_to_table(rt: &mut Runtime, array: Value) -> Result<Value> {
    let heap = &mut rt.heap;
    let [rows, Dimension { size: 2, .. }] = heap.dimensions(array)[..] else { return Err(Stop::Fail) };
    let table = heap.new_table((rows.size as u32, TABLE_SIZE), Value::NULL)?;
    for row in heap.elements(array).step_by(2) {
        let place = if heap.dialect.has(Switch::RepeatsKeys) {
            heap.new_entry(table, heap.cells[row])?
        } else {
            heap.table_place(table, heap.cells[row])?
        };
        *heap.entry(place) = heap.cells[row + 1];
    }
    Ok(table)
}
