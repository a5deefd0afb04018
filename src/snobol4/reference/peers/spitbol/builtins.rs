//! The built-ins that SPITBOL replaces (`snobol4.dialect.spitbol-library`).

use std::sync::Arc;

use super::errors::own_error;
use super::evaluation::{Compiled, compilation, evaluation};
use super::expression::{constants, deferred_place, index};
use super::{check_operand, is_vector, reports, trace};
use crate::snobol4::reference::peers::prelude::*;

pub fn invoke(state: &mut State, function: Function, given: &[Value], purpose: Purpose) -> Result<Yield> {
    match function {
        Function::Builtin(builtin) => invoke_builtin(state, builtin, given, purpose),
        Function::Defined(definition) => trace::call(state, &definition, given),
        Function::Constructor(kind) => {
            state.construct(kind, given).inspect(|record| state.peer.serials.add(record)).map(Yield::Value)
        }
        Function::Selector(field) => select(state, field, argument(given, 0)).map(Yield::Place),
        Function::Added(_) => (DEFAULT.invoke)(state, function, given, purpose),
    }
}

fn select(state: &mut State, field: Name, value: Value) -> Result<Place> {
    if state.peer.serials.is_too_old(&value, field) {
        return state.no_field(field, &value);
    }
    let has_field = matches!(&value, Value::Record(record) if record.kind.position(field).is_some());
    if !has_field && state.names.text(field) == b"VALUE" {
        check_operand(state, Operation::Indirection, &value)?;
    }
    state.select(field, &[value])
}

fn invoke_builtin(state: &mut State, builtin: Builtin, given: &[Value], purpose: Purpose) -> Result<Yield> {
    let arguments = filled_up(given);
    check(state, spitbol::checks(builtin), &arguments)?;
    observe(state, Observation::Builtin(builtin, &arguments));
    match builtin {
        Builtin::Item => index(state, given, purpose),
        Builtin::Indirect => {
            check_operand(state, Operation::Indirection, &arguments[0])?;
            state.builtin(builtin, given, purpose)
        }
        Builtin::Apply => state.builtin(builtin, given, purpose),
        Builtin::Eval => evaluate(state, &arguments[0], purpose),
        _ => {
            let value = result(state, builtin, &arguments)?;
            // An array that is converted to an array gets a new number too.
            if serials::makes_object(builtin) && (value != arguments[0] || matches!(value, Value::Array(_))) {
                state.peer.serials.add(&value);
            }
            Ok(Yield::Value(value))
        }
    }
}

#[inline(never)]
fn result(state: &mut State, builtin: Builtin, arguments: &Arguments) -> Result<Value> {
    use Builtin as B;
    let [a, b, c, _] = arguments;
    let null = |()| Value::null();
    match builtin {
        _ if is_arithmetic(builtin) => {
            let result = spitbol::binary(builtin, state.num(a)?, state.num(b)?);
            state.hosted(result).map(Value::from)
        }
        _ if is_unary_arithmetic(builtin) => {
            state.num(a).and_then(|operand| state.hosted(spitbol::unary(builtin, operand))).map(Value::from)
        }
        B::Dupl if !state.view(a).is_text() && state.int(b)? == 0 => copy_as_pattern(state, &Value::null()),
        B::Dupl if !state.view(a).is_text() && state.int(b)? == 1 => copy_as_pattern(state, a),
        B::Replace => {
            state.hosted(spitbol::check_translation(state.image(b).len(), state.image(c).len()))?;
            check_operand(state, Operation::Builtin(builtin), a)?;
            state.replace(a, b, c)
        }
        B::Lpad | B::Rpad if state.int(b)? > MAX_STRING as i64 => state.str(a).map(Value::String),

        B::Array => {
            let prototype =
                state.as_integer(a).map_or_else(|| state.image(a), |length| length.to_string().into());
            let bounds = state.hosted(spitbol::array_bounds(&prototype))?;
            state.filled_array(prototype, bounds, b)
        }
        B::Table => {
            let buckets =
                Some(state.int(a)?).filter(|&buckets| buckets != 0).unwrap_or(spitbol::BUCKETS.into());
            state.table(&Value::Integer(buckets), &Value::null(), c)
        }
        B::Prototype => Ok(match a {
            Value::Array(array) if is_vector(array) => Value::count(array.elements.borrow().len()),
            Value::Table(table) => Value::Integer(table.borrow().sizes[0].into()),
            _ => state.prototype(a)?,
        }),
        B::Convert => convert(state, a, b),
        B::Sort | B::Rsort => sort(state, builtin, arguments),
        B::Data => data(state, a).map(null),

        B::Define => define(state, a, b).map(null),
        B::Opsyn => opsyn(state, a, b, c).map(null),
        B::Unload => state.id(a).and_then(|name| put_function(state, name, None)).map(null),
        B::Load => match state.loaded_name(a).map(|name| state.functions.get(&name))? {
            Some(Function::Added(_)) => Ok(Value::null()),
            _ => own_error(state, spitbol::Error::CANNOT_LOAD),
        },
        B::Code if matches!(a, Value::Code(_)) => Ok(a.clone()),
        B::Code => state.as_string(a).ok_or(Stop::Fail).and_then(|text| code(state, &text)),
        B::Arg | B::Local | B::Field => {
            let (number, function) = (state.int(b)?, state.id(a)?);
            state.nth_name(builtin, function, number)
        }
        B::Trace | B::Stoptr => trace::set_trace(state, builtin, arguments).map(null),
        B::Dump => state.int(a).and_then(|level| reports::dump(state, level)).map(null),
        B::Clear => {
            state.hosted(spitbol::check_clear_list(&state.image(a)))?;
            plain_spitbol::result(state, builtin, arguments)
        }
        // The comparison is a subtraction, which may overflow.
        B::Collect => {
            let (limit, wanted) = (state.usage.limits.memory.try_into().unwrap_or(i64::MAX), state.int(a)?);
            test(limit.checked_sub(wanted).is_some()).and_then(|_| state.collect(a))
        }

        // There is no fourth argument, and the first is checked only once the file is open.
        B::Input | B::Output => {
            let direction = if builtin == B::Input { Direction::Input } else { Direction::Output };
            let link = state.open(direction, &filled_up(&arguments[..3]))?;
            check_operand(state, Operation::Builtin(builtin), a)?;
            state
                .ref_(a)
                .map(|place| state.associations.insert((direction, place), link))
                .map(|_| Value::null())
        }
        B::Eject => state.on_unit(a, spitbol::files::eject).map(null),
        B::Host => host(state, [a, b, c]),
        B::Exit if state.as_number(a).is_some() => own_error(state, spitbol::Error::CANNOT_SAVE),
        B::Date => state.int(a).and_then(|form| state.date(&Value::Integer(spitbol::date_form(form)))),
        _ => plain_spitbol::result(state, builtin, arguments),
    }
}

/// A new pattern, identical to no other, that matches as `value` does.
fn copy_as_pattern(state: &mut State, value: &Value) -> Result<Value> {
    state.pat(value).and_then(|pattern| state.new_pattern(pattern.kind.clone()))
}

fn convert(state: &mut State, value: &Value, wanted: &Value) -> Result<Value> {
    match spitbol::conversion(state, state.view(value), &state.image(wanted)).ok_or(Stop::Fail)? {
        Conversion::Same => Ok(value.clone()),
        Conversion::Default => state.convert(value, wanted),
        Conversion::String => state.str(value).map(Value::String),
        Conversion::Name => state.id(value).map(|name| Value::Name(Place::Variable(name))),
        Conversion::Expression => compile(state, &state.image(value)).map(Value::Expression),
        Conversion::Code => code(state, &state.image(value)),
        Conversion::Pattern => copy_as_pattern(state, value),
    }
}

/// `snobol4.dialect.sorts-by-bucket`. A record that lacks the field is its own key.
fn sort(state: &mut State, direction: Builtin, arguments: &Arguments) -> Result<Value> {
    let (array, key) = (state.sortable(&arguments[0])?, &arguments[1]);
    if let Value::Table(table) = &arguments[0] {
        let elements = array.elements.take();
        let order = spitbol::in_buckets(state, elements.as_chunks().0, table.borrow().sizes[0], true);
        array
            .elements
            .replace(order.into_iter().flat_map(|row| &elements[2 * row..][..2]).cloned().collect());
    }
    let column = state.hosted(sort_column(state, &array.bounds, key, is_vector(&array)))?;
    let field = if column.is_none() { Some(state.id(key)?) } else { None };
    let mut rows = state.rows(&array, Key::Column(column.unwrap_or(0)))?;
    for row in &mut rows {
        if let (Value::Record(record), Some(field)) = (&row.elements[0], field)
            && let Some(index) = record.kind.position(field)
        {
            row.key = record.fields.borrow()[index].clone();
        }
    }
    let rank = |key: &Value| {
        let is_vector = matches!(key, Value::Array(array) if is_vector(array));
        (spitbol::sort_rank(state.view(key), is_vector), state.peer.serials.of(key))
    };
    let order =
        |left: &Value, right: &Value| rank(left).cmp(&rank(right)).then_with(|| sort::order(left, right));
    sort::sort_rows(&mut rows, direction, order);
    observe(state, Observation::Sorted { arguments, rows: &rows, order: &order });
    Ok(state.array_of_rows(&array, &rows))
}

/// `snobol4.dialect.protects-builtins`.
fn put_function(state: &mut State, name: Name, function: Option<Function>) -> Result<()> {
    if let Some(&Function::Builtin(current)) = state.functions.get(&name) {
        state.hosted(spitbol::check_redefinition(&state.names, name, current))?;
    }
    trace::end_traces(state, name);
    state.put_function(name, function);
    Ok(())
}

fn define(state: &mut State, prototype: &Value, entry: &Value) -> Result<()> {
    // The label becomes a known name even if the prototype is wrong.
    if !entry.is_null() {
        state.id(entry)?;
    }
    let text = state.str(prototype)?;
    let definition =
        state.hosted(spitbol::function_prototype(&text)).and_then(|names| state.defined(&names, entry))?;
    put_function(state, definition.name, Some(Function::Defined(definition)))
}

fn data(state: &mut State, prototype: &Value) -> Result<()> {
    let text = state.str(prototype)?;
    let prototype = state.hosted(spitbol::record_prototype(&text))?;
    let kind = state.new_type(prototype.name, &prototype.parameters)?;
    serials::add_type(state, &kind);
    meanings(&kind).try_for_each(|(name, function)| put_function(state, name, Some(function)))
}

fn opsyn(state: &mut State, new: &Value, old: &Value, arity: &Value) -> Result<()> {
    let (arity, old) = (state.int(arity)?, state.id(old)?);
    let new = state.hosted(spitbol::free_operator(state, new, arity))?.map_or_else(|| state.id(new), Ok)?;
    state.peer.spitbol.synonyms.insert(new);
    put_function(state, new, state.functions.get(&old).cloned())
}

/// A number is compiled like any text, and the result can be a place.
fn evaluate(state: &mut State, value: &Value, purpose: Purpose) -> Result<Yield> {
    let expression = match value {
        Value::Expression(expression) => expression.clone(),
        _ => {
            check_operand(state, Operation::Builtin(Builtin::Eval), value)?;
            compile(state, &state.image(value))?
        }
    };
    evaluation(state, &expression, |state, expr| match purpose {
        Purpose::Place => deferred_place(state, expr).map(Yield::Place),
        Purpose::Value => state.value(expr).map(Yield::Value),
    })?
}

fn compile(state: &mut State, text: &[u8]) -> Result<Expression> {
    observe(state, Observation::Compiling(text));
    let expr = state
        .parse_expression(text)
        .and_then(|parsed| accepted(state, text, Compiled::Expression, parsed))?;
    let optimized = state.source.modes.optimizes.then_some(&expr);
    compilation(state, Compiled::Expression, |state| constants(state, optimized.into_iter()))?;
    Ok(state.unevaluated(Arc::from([expr])))
}

fn code(state: &mut State, text: &[u8]) -> Result<Value> {
    observe(state, Observation::Compiling(text));
    let block = state
        .parse_statements(text)
        .and_then(|parsed| accepted(state, text, Compiled::Statements, parsed))?;
    let optimized = block.statements.iter().flat_map(|statement| statement.optimized());
    compilation(state, Compiled::Statements, |state| constants(state, optimized))?;
    Ok(state.add_statements(block))
}

/// A syntax error is an error of the run. The statements before it keep their numbers.
fn accepted<T>(state: &mut State, text: &[u8], kind: Compiled, parsed: Parsed<T>) -> Result<T> {
    state.put_keyword(Keyword::CompNo, state.source.modes.number as i64);
    parsed.or_else(|error| {
        let number = error.spitbol_number();
        observe(state, Observation::Rejected(text, number));
        let detail = Detail::new(error.message).numbered(number);
        compilation(state, kind, |state| state.error_with(Fault::Compilation, detail))
    })
}
