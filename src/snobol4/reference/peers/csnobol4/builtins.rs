//! The built-ins that CSNOBOL4 replaces (`snobol4.dialect.csnobol4-library`).

use std::hash::BuildHasher;
use std::sync::Arc;

use indexmap::IndexMap;
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};

use super::expression::{admit, evaluation, function_name, index};
use crate::snobol4::reference::peers::prelude::*;

pub fn invoke(state: &mut State, function: Function, given: &[Value], purpose: Purpose) -> Result<Yield> {
    match (&function, given) {
        (Function::Builtin(builtin), _) => invoke_builtin(state, *builtin, given, purpose),
        (Function::Constructor(kind), _) => state
            .construct(kind.clone(), given)
            .inspect(|record| state.peer.serials.add(record))
            .map(Yield::Value),
        (Function::Selector(field), [value])
            if matches!(value, Value::Real(_)) || state.peer.serials.is_too_old(value, *field) =>
        {
            state.no_field(*field, value)
        }
        _ => {
            let caller = state.peer.observer.statement.take();
            let result = (DEFAULT.invoke)(state, function, given, purpose);
            state.peer.observer.statement.set(caller);
            result
        }
    }
}

fn invoke_builtin(state: &mut State, builtin: Builtin, given: &[Value], purpose: Purpose) -> Result<Yield> {
    let mut arguments = filled_up(given);
    let mut count = given.len();
    // `SORT` looks at its first argument before it counts them, and takes a null second one for the column 0.
    if let Builtin::Sort | Builtin::Rsort = builtin {
        check(state, csnobol4::checks(builtin), given)?;
        match given {
            [Value::Table(table), ..] if table.borrow().entries.values().all(Value::is_null) => count = 1,
            [_, key] if key.is_null() => arguments[1] = Value::Integer(0),
            _ => {}
        }
    }
    if let Some(most) = builtin.arity(&state.source.dialect) {
        state.takes_at_most(most, builtin.name(), &given[..count])?;
    }
    check(state, csnobol4::checks(builtin), &arguments)?;
    observe(state, Observation::Builtin(builtin, &arguments));
    match builtin {
        Builtin::Item => index(state, given, purpose),
        Builtin::Indirect => state.builtin(builtin, given, purpose),
        Builtin::Apply => {
            let name = function_name(state, &arguments[0])?;
            admit(state, name, count.saturating_sub(1), false)?;
            state.deeper(|state| state.apply(name, &given[1..], purpose))
        }
        Builtin::Eval => evaluate(state, &arguments[0]).map(Yield::Value),
        _ => {
            let value = result(state, builtin, &arguments)?;
            if serials::makes_object(builtin) && value != arguments[0] {
                state.peer.serials.add(&value);
            }
            Ok(Yield::Value(value))
        }
    }
}

#[inline(never)]
fn result(state: &mut State, builtin: Builtin, arguments: &Arguments) -> Result<Value> {
    use Builtin as B;
    let [a, b, c, d] = arguments;
    let null = |()| Value::null();
    match builtin {
        _ if is_arithmetic(builtin) => {
            let result = csnobol4::binary(builtin, state.num(a)?, state.num(b)?);
            state.hosted(result).map(Value::from)
        }
        _ if is_unary_arithmetic(builtin) => {
            state.num(a).and_then(|operand| state.hosted(csnobol4::unary(builtin, operand))).map(Value::from)
        }
        B::Trim => {
            let text = state.str(a)?;
            let spaces = text.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
            Ok(Value::string(&text[..text.len() - spaces]))
        }
        B::Replace | B::Reverse => without_max_length(state, |state| state.result(builtin, arguments)),
        B::Lpad | B::Rpad => {
            state.nat(b).and_then(|length| state.check_length(length))?;
            state.pad(builtin, a, b, c)
        }
        B::Leq | B::Lne | B::Llt | B::Lle | B::Lgt | B::Lge => {
            let (left, right) = (signed(&state.str(a)?), signed(&state.str(b)?));
            state.compare_strings(builtin, &left, &right)
        }

        B::Convert => match (&state.str(b)?.to_ascii_uppercase()[..], a) {
            (b"EXPRESSION", Value::String(text)) => compile(state, text).map(Value::Expression),
            (b"CODE", Value::String(text)) => code(state, text),
            (b"TABLE", Value::Array(array)) => state.array_as_table(array, with_repeated_keys),
            _ => state.convert(a, b),
        },
        B::Sort | B::Rsort => sort(state, builtin, arguments),
        B::Define | B::Data if !csnobol4::allows_prototype(&state.image(a)) => {
            let example = if builtin == B::Define { DEFINE_EXAMPLE } else { DATA_EXAMPLE };
            state.bad_prototype(&state.image(a), example)
        }
        B::Data => {
            let kind = state.record_type(a)?;
            serials::add_type(state, &kind);
            meanings(&kind).for_each(|(name, function)| state.put_function(name, Some(function)));
            Ok(Value::null())
        }

        B::Opsyn if a.is_null() => state.id(a).map(|_| Value::null()),
        B::Opsyn if let (true, Some(arity @ 0..=2)) = (b.is_null(), state.as_integer(c)) => {
            state.named(a, arity).map(|name| state.put_function(name, None)).map(null)
        }
        B::Unload => function_name(state, a).map(|name| state.put_function(name, None)).map(null),
        B::Load if !csnobol4::allows_external_prototype(&state.image(a)) => state.error(Fault::Prototype, ""),
        B::Load => state.loaded_name(a).and_then(|name| test(state.reload(name))),
        B::Code => state.str(a).and_then(|text| code(state, &text)),
        B::Arg | B::Local | B::Field => {
            let number @ 1.. = state.int(b)? else { return Err(Stop::Fail) };
            function_name(state, a).and_then(|function| state.nth_name(builtin, function, number))
        }
        // It reports the wrong type, and then goes on to find that the value is no label.
        B::SetExit if !a.is_scalar() => match state.not_a("a string", a) {
            Err(Stop::Halt) => Err(Stop::Halt),
            first => state
                .error(Fault::Argument, "")
                .or_else(|stop| if stop == Stop::Fail { first } else { Err(stop) }),
        },
        B::Trace => watched(state, a, b).and_then(|watched| state.trace(watched, c, d)),
        B::Stoptr => watched(state, a, b).and_then(|watched| state.stoptr(watched)),
        B::Breakpoint => {
            let (statement, on, compiled) = (state.int(a)?, state.int(b)?, state.keyword(Keyword::CompNo));
            let before = state.peer.csnobol4.breakpoints.set(statement, on, compiled);
            state.hosted(before).map(Value::Integer)
        }
        B::Dump => {
            let mut variables = if state.int(a)? == 0 { Vec::new() } else { state.variable_list() };
            variables.sort_by_key(|(name, _)| csnobol4::dump_order(name));
            state.write_variables(variables).map(null)
        }
        B::Clear => state.clear(&Value::null()).map(null),
        B::Collect => state.nat(a).and_then(|_| state.collect(a)),

        // The unit is refused before the file is looked at.
        B::Input if state.int(b)? < 0 => {
            state.associate(Direction::Input, &filled_up(&arguments[..3])).map(null)
        }
        B::ScaledSet => {
            test((1..=256).contains(&state.int(a)?))?;
            let (offset, whence, scale) = (state.int(b)?, state.int(c)?, state.int(d)?);
            let scale = if scale == 0 { 1 } else { scale };
            let offset = offset.checked_mul(scale).ok_or(Stop::Fail)?;
            state.on_unit(a, |host, unit| host.set(unit, offset, whence)).map(|at| Value::Integer(at / scale))
        }
        B::Host => without_max_length(state, |state| host(state, [a, b, c])),
        B::Exit if !matches!(a, Value::String(_)) => Err(Stop::Fail),
        B::Date => state.date(&Value::Integer(csnobol4::date_form(state.view(a)))),
        _ => state.result(builtin, arguments),
    }
}

/// `snobol4.dialect.checks-lengths`. `work` must run none of the program's code.
fn without_max_length(state: &mut State, work: impl FnOnce(&mut State) -> Result<Value>) -> Result<Value> {
    let limit = state.keyword(Keyword::MaxLength);
    state.put_keyword(Keyword::MaxLength, i64::MAX);
    let result = work(state);
    state.put_keyword(Keyword::MaxLength, limit);
    result
}

/// A string that has the same order as `text` has if its bytes are signed (`snobol4.dialect.signed-bytes`).
fn signed(text: &[u8]) -> Value {
    Value::string(Vec::from_iter(text.iter().map(|byte| byte.wrapping_add(128))))
}

/// `snobol4.dialect.repeats-keys`. A repeated key is stored under a wrong hash, so that no subscript finds it.
fn with_repeated_keys(rows: Vec<(Value, Value)>) -> IndexMap<Value, Value> {
    let mut entries = IndexMap::new();
    for (index, (key, value)) in rows.into_iter().enumerate() {
        let hasher = entries.hasher();
        let hash = if entries.contains_key(&key) { hasher.hash_one(index) } else { hasher.hash_one(&key) };
        if let RawEntryMut::Vacant(entry) = entries.raw_entry_mut_v1().from_hash(hash, |_| false) {
            entry.insert_hashed_nocheck(hash, key, value);
        }
    }
    entries
}

/// `snobol4.dialect.sorts-by-age`.
fn sort(state: &mut State, direction: Builtin, arguments: &Arguments) -> Result<Value> {
    let (array, key) = (state.sortable(&arguments[0])?, &arguments[1]);
    let name = if let Value::String(text) = key { state.names.find(text, false) } else { None };
    let is_field = matches!(name.and_then(|name| state.functions.get(&name)), Some(Function::Selector(_)));
    let key = match state.hosted(sort_column(state, &array.bounds, key, is_field))? {
        Some(column) => Key::Column(column),
        None => Key::Field(state.id(key)?),
    };
    let mut rows = state.rows(&array, key)?;
    for row in &mut rows {
        if let Value::String(text) = &row.key {
            row.key = signed(text);
        }
    }
    let is_nan = |value: &Value| match value {
        Value::Real(real) => Some(real.is_nan()),
        _ => matches!(value, Value::Integer(_)).then_some(false),
    };
    let age = |value: &Value| (state.peer.serials.of_type(value), state.peer.serials.of(value));
    let order = |left: &Value, right: &Value| match is_nan(left).zip(is_nan(right)) {
        Some((left, right)) if left || right => left.cmp(&right),
        _ => sort::order(left, right).then(age(left).cmp(&age(right))),
    };
    sort::sort_rows(&mut rows, direction, order);
    observe(state, Observation::Sorted { arguments, rows: &rows, order: &order });
    Ok(state.array_of_rows(&array, &rows))
}

/// A trace of anything is accepted. If the name cannot have the event, the trace never fires.
fn watched(state: &mut State, name: &Value, kind: &Value) -> Result<Watched> {
    let (place, events) = (state.ref_(name)?, state.events(kind)?);
    let place = match (events[0], place) {
        (Event::Keyword, Place::Variable(name)) if let Some(keyword) = state.find_keyword(name) => {
            Place::Keyword(keyword)
        }
        (Event::Value, place) | (_, place @ Place::Variable(_)) => place,
        _ => Place::Variable(state.folded(b"")?),
    };
    Ok((events, place))
}

fn evaluate(state: &mut State, value: &Value) -> Result<Value> {
    let expression = match value {
        Value::Expression(expression) => expression.clone(),
        Value::String(text) => match csnobol4::number(text, &state.source.dialect) {
            Some(number) if !text.is_empty() => return Ok(number.into()),
            _ => compile(state, text)?,
        },
        _ => return state.evaluate(value),
    };
    evaluation(state, &expression, |state, expr| state.value(expr))
}

/// An expression that is rejected leaves `&ERRTEXT` as it is (`snobol4.dialect.strict-code`).
fn compile(state: &mut State, text: &[u8]) -> Result<Expression> {
    observe(state, Observation::Compiling(text));
    let expr = state.parse_expression(text)?.map_err(|_| Stop::Fail)?;
    Ok(state.unevaluated(Arc::from([expr])))
}

/// The statements before a syntax error keep their numbers.
fn code(state: &mut State, text: &[u8]) -> Result<Value> {
    observe(state, Observation::Compiling(text));
    match state.parse_statements(text)? {
        Ok(block) => Ok(state.add_statements(block)),
        Err(error) => {
            state.put_keyword(Keyword::CompNo, state.source.modes.number as i64);
            state.keywords.error_text =
                error.rejection.map_or(error.message, |rejection| rejection.text.into()).into();
            Err(Stop::Fail)
        }
    }
}
