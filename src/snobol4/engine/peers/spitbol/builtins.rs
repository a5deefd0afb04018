//! The built-ins that SPITBOL's exact dialect replaces. Each has had its arguments checked by [`spitbol::checks`].

use super::reports;
use crate::snobol4::catalog::{Operation, PRIMITIVE_NAMES};
use crate::snobol4::engine::builtins::Action::{Alters, Plain, Pure};
use crate::snobol4::engine::builtins::{Arguments, data, define, done, program, sort, strings, system};
use crate::snobol4::engine::peers::plain_spitbol::pad;
use crate::snobol4::engine::values::array::Dimension;
use crate::snobol4::engine::{Builtin, Function, Heap, MAX_STRING, Result, Runtime, Stop, Tag, Value};
use crate::snobol4::host::Direction;
use crate::snobol4::peers::Values;
use crate::snobol4::peers::spitbol::{self, BUCKETS, Conversion, Error};
use crate::snobol4::syntax::Name;

define! {
    Add | Subtract | Multiply | Divide | Power | Remdr =>
        Pure(|rt, a| rt.hosted(spitbol::binary(THIS, rt.number(a[0])?, rt.number(a[1])?)).map(Value::from));
    Minus | Chop | Sqrt | Exp | Ln | Sin | Cos | Tan | Atan =>
        Pure(|rt, a| rt.hosted(spitbol::unary(THIS, rt.number(a[0])?)).map(Value::from));
    Dupl => Plain(duplicate);
    Replace => Plain(replace);
    Lpad | Rpad => Plain(|rt, a| pad(rt, a, THIS, MAX_STRING as i64));
    Convert => Alters(convert);
    Array => Plain(array);
    Table => Plain(table);
    Prototype => Plain(prototype);
    Sort | Rsort => Plain(|rt, a| sort(rt, a[0], a[1], THIS));
    Define => Alters(define);
    Opsyn => Alters(synonym);
    Load => Alters(load);
    Code => Alters(code);
    Arg | Local | Field => Plain(|rt, a| program::nth_name(rt, a, THIS));
    SetExit => Alters(set_exit);
    Trace => Alters(reports::start_trace);
    Stoptr => Plain(reports::stop_trace);
    Dump => Plain(|rt, a| done(rt.integer(a[0]).and_then(|level| reports::dump(rt, level))));
    Clear => Alters(clear);
    Collect => Plain(|rt, a| program::collect(rt, a[0], program::free_memory(rt) - i64::MAX));
    Input => Alters(|rt, a| associate(rt, a, Direction::Input));
    Output => Alters(|rt, a| associate(rt, a, Direction::Output));
    Eject => Plain(|rt, a| done(rt.with_unit(a[0], |rt, unit| spitbol::files::eject(&mut rt.host, unit))));
    Host => Plain(host);
    Exit => Plain(exit);
    Date => Plain(|rt, a| system::date(rt, spitbol::date_form(rt.integer(a[0])?)));
}

/// The result for a pattern is always a new pattern.
fn duplicate(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    match (a[0].is_text(), rt.integer(a[1])?) {
        (false, 0) => rt.sequence(Value::NULL, Value::NULL),
        (false, 1) => rt.sequence(a[0], Value::NULL),
        _ => strings::duplicate(rt, a),
    }
}

fn replace(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let (from, to) = (rt.string(a[1])?, rt.string(a[2])?);
    rt.hosted(spitbol::check_translation(from.len(), to.len()))?;
    strings::replace(rt, a).map_err(|stop| rt.in_operation(stop, Operation::Builtin(Builtin::Replace)))
}

fn convert(rt: &mut Runtime, a @ &[value, wanted, ..]: &Arguments) -> Result<Value> {
    let wanted = rt.string(wanted)?;
    match spitbol::conversion(rt, rt.view(&value), rt.heap.bytes(wanted)).ok_or(Stop::Fail)? {
        // An array that is converted to an array gets a new serial number.
        Conversion::Same => Ok(if value.is(Tag::Array) { rt.with_number(value) } else { value }),
        Conversion::Default => data::convert(rt, a, Heap::table_place),
        Conversion::String => rt.string(value),
        Conversion::Name => rt.name(value).map(Value::variable),
        Conversion::Expression => rt.string(value).and_then(|text| rt.compile_expression(text)),
        Conversion::Code => rt.string(value).and_then(|text| rt.compile_code(text)),
        Conversion::Pattern => rt.sequence(value, Value::NULL),
    }
}

fn array(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let prototype = rt.string(rt.as_integer(a[0]).map_or(a[0], Value::integer))?;
    let bounds = rt.hosted(spitbol::array_bounds(rt.heap.bytes(prototype)))?.into_iter();
    let dimensions =
        bounds.map(|it| Dimension { lower: *it.start(), size: (it.end() - it.start() + 1) as usize });
    rt.heap.new_array(prototype, &Vec::from_iter(dimensions), a[1]).map(|array| rt.with_number(array))
}

fn table(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let buckets = u32::try_from(rt.natural(a[0])?).ok().filter(|&buckets| buckets > 0);
    rt.heap.new_table((buckets.unwrap_or(BUCKETS), BUCKETS), a[2]).map(|table| rt.with_number(table))
}

fn prototype(rt: &mut Runtime, &[container, ..]: &Arguments) -> Result<Value> {
    Ok(match container.tag() {
        Tag::Table => Value::integer(rt.heap.tables[container.data()].sizes.0.into()),
        _ if rt.heap.is_vector(container) => Value::count(rt.heap.elements(container).len()),
        _ => rt.heap.prototype(container),
    })
}

fn sort(rt: &mut Runtime, container: Value, key: Value, direction: Builtin) -> Result<Value> {
    let array = sort::as_array(rt, container)?;
    if container.is(Tag::Table) {
        let table = &rt.heap.tables[container.data()];
        let (order, rows) =
            (spitbol::in_buckets(rt, &table.entries, table.sizes.0, true), rt.heap.elements(array));
        std::iter::zip(rt.heap.cells[rows].as_chunks_mut().0, order)
            .for_each(|(row, entry)| *row = table.entries[entry]);
    }
    let by = match rt.sort_column(array, key, rt.heap.is_vector(array))? {
        Some(column) => sort::By::Column(column),
        None => sort::By::Field(rt.name(key)?, field_or_record),
    };
    sort::sorted(rt, array, by, direction, |rt, key| {
        let rank = spitbol::sort_rank(rt.view(&key), key.is(Tag::Array) && rt.heap.is_vector(key));
        sort::prefix(&rt.heap, key, rank, rt.heap.number(key).unwrap_or(0) as u64, 0)
    })
}

/// A record that lacks the field is its own key.
fn field_or_record(rt: &mut Runtime, field: Name, record: Value) -> Result<Value> {
    let offset = rt.defined.records[record.record_kind() as u32].fields.iter().position(|&own| own == field);
    Ok(offset.map_or(record, |offset| rt.heap.cells[record.data() + offset]))
}

fn define(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    // A dump lists the name of the entry label even after an error in the prototype.
    if !a[1].is_null() {
        rt.name(a[1])?;
    }
    done(rt.define(a[0], a[1]))
}

fn synonym(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let (arity, old) = (rt.integer(a[2])?, rt.name(a[1])?);
    let new = rt.hosted(spitbol::free_operator(rt, &a[0], arity))?.map_or_else(|| rt.name(a[0]), Ok)?;
    rt.defined.synonyms.insert(new);
    done(rt.redefine(new, rt.functions[old.index()]))
}

fn load(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let name = program::external_name(rt, a[0])?;
    let is_added = matches!(rt.functions[name.index()], Function::Host(_));
    if is_added { Ok(Value::NULL) } else { Err(rt.spitbol_error(Error::CANNOT_LOAD)) }
}

fn code(rt: &mut Runtime, &[value, ..]: &Arguments) -> Result<Value> {
    match value.tag() {
        Tag::Code => Ok(value),
        _ if value.is_text() => rt.string(value).and_then(|text| rt.compile_code(text)),
        _ => Err(Stop::Fail),
    }
}

/// The handler may run in the middle of a statement, so from now on any operation may run other code.
fn set_exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    program::set_exit(rt, a).inspect(|_| {
        if !a[0].is_null() {
            rt.assumptions.code_is_stale |= !std::mem::replace(&mut rt.assumptions.errors_run_code, true);
        }
    })
}

fn clear(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let list = rt.string(a[0])?;
    rt.hosted(spitbol::check_clear_list(rt.heap.bytes(list)))?;
    program::clear(rt, list, &PRIMITIVE_NAMES)
}

/// There is no fourth argument, and the first is checked only once the file is open.
fn associate(rt: &mut Runtime, a: &Arguments, direction: Direction) -> Result<Value> {
    let link = rt.open(direction, [a[0], a[1], a[2], Value::NULL])?;
    rt.hosted(spitbol::check_operand(rt, Operation::Builtin(direction.builtin()), &a[0]))?;
    done(rt.indirect(a[0]).map(|place| rt.attach(place, direction, link)))
}

fn host(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let answer = rt.host.answer_as_peer([a[0], a[1], a[2]].map(|value| rt.scalar(value)));
    rt.hosted(answer).and_then(|answer| rt.value_of_scalar(answer))
}

fn exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if rt.as_number(a[0]).is_some() { Err(rt.spitbol_error(Error::CANNOT_SAVE)) } else { system::exit(rt, a) }
}
