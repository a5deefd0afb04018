//! The dialect of `--spitbol` without `--exact`: the default, with the few of SPITBOL's rules that programs rely on.
//! SPITBOL's exact dialect builds on it.

use std::cmp::Ordering;

use crate::snobol4::reference::peers::prelude::*;

pub const HOOKS: Hooks =
    Hooks { as_number, unit, set_keyword, invoke, raise, step, begin, resolve, ..DEFAULT };

/// `snobol4.dialect.loose-numerals`.
fn as_number(state: &State, value: &Value) -> Option<Number> {
    match value {
        Value::String(text) => numeral::spelled(&spitbol::tidied_numeral(text)),
        _ => (DEFAULT.as_number)(state, value),
    }
}

fn unit(state: &mut State, value: &Value) -> Result<UnitName> {
    if let Some(number) = state.as_integer(value) {
        Ok(UnitName::Number(number))
    } else {
        channel(state, value)
    }
}

/// The name of a channel is folded as any name is.
pub fn channel(state: &mut State, value: &Value) -> Result<UnitName> {
    let name = state.str(value)?;
    Ok(UnitName::Channel { folded: state.names.folded(&name, state.folds()).into(), written: name.to_vec() })
}

/// `snobol4.dialect.settable-error-text`.
pub fn set_keyword(state: &mut State, keyword: Keyword, value: &Value) -> Result<()> {
    match keyword {
        Keyword::ErrText => state.str(value).map(|text| state.keywords.error_text = text.to_vec()),
        _ => (DEFAULT.set_keyword)(state, keyword, value),
    }
}

/// `snobol4.dialect.drops-arguments`.
fn invoke(state: &mut State, function: Function, given: &[Value], purpose: Purpose) -> Result<Yield> {
    match function {
        Function::Builtin(Builtin::Eval)
            if matches!(given, [Value::String(_) | Value::Expression(_), ..]) =>
        {
            let outer = state.peer.eval_level.replace(state.calls.len());
            let result = state.evaluate(&given[0]);
            state.peer.eval_level = outer;
            result.map(Yield::Value)
        }
        Function::Builtin(builtin @ (Builtin::Item | Builtin::Indirect | Builtin::Apply | Builtin::Eval)) => {
            state.builtin(builtin, given, purpose)
        }
        Function::Builtin(builtin) => result(state, builtin, &filled_up(given)).map(Yield::Value),
        Function::Selector(field) => state.select(field, &given[..given.len().min(1)]).map(Yield::Place),
        _ => (DEFAULT.invoke)(state, function, given, purpose),
    }
}

/// The built-ins that are replaced.
#[inline(never)]
pub fn result(state: &mut State, builtin: Builtin, arguments: &Arguments) -> Result<Value> {
    use Builtin as B;
    let [a, b, c, _] = arguments;
    match builtin {
        B::Power if let Some(real) = negative_power(state, a, b) => Ok(Value::Real(real)),
        B::Lpad | B::Rpad if state.as_integer(b).is_some_and(i64::is_negative) => {
            state.pad(builtin, a, &Value::Integer(0), c)
        }
        _ if takes_count(builtin) => {
            without_fraction(state, Some(builtin), a).and_then(|count| state.new_primitive(builtin, &count))
        }
        B::Copy if a.is_scalar() => Ok(a.clone()),
        B::Convert => match &state.str(b)?.to_ascii_uppercase()[..] {
            b"PATTERN" | b"NAME" if a.is_scalar() => state.str(a).map(Value::String),
            name if !state.is_type(name) => Err(Stop::Fail),
            _ => state.convert(a, b),
        },
        B::Sort | B::Rsort => {
            let array = state.sortable(a)?;
            let mut rows = state.key(&array, b).and_then(|key| state.rows(&array, key))?;
            sort::sort_rows(&mut rows, builtin, numbers_first);
            Ok(state.array_of_rows(&array, &rows))
        }
        B::Define => {
            let text = state.str(a)?;
            let Some(prototype) = with_any_locals(&text) else {
                return state.bad_prototype(&text, DEFINE_EXAMPLE);
            };
            let definition = state.defined(&prototype, b)?;
            state.put_function(definition.name, Some(Function::Defined(definition)));
            Ok(Value::null())
        }
        B::Clear => {
            let patterns = PRIMITIVE_NAMES.iter().filter_map(|name| state.names.find_own(name));
            let patterns = Vec::from_iter(patterns.map(|name| (name, state.variable(name))));
            state.clear(a)?;
            state.variables.extend(patterns);
            Ok(Value::null())
        }
        B::Date if a.is_null() => state.date(&Value::Integer(0)),
        B::Time => Ok(Value::Integer(state.host.milliseconds() as i64)),
        _ => state.result(builtin, arguments),
    }
}

fn negative_power(state: &State, base: &Value, exponent: &Value) -> Option<f64> {
    spitbol::negative_power(state.as_number(base)?, state.as_number(exponent)?)
}

fn numbers_first(left: &Value, right: &Value) -> Ordering {
    let is_number = |value: &Value| matches!(value, Value::Integer(_) | Value::Real(_));
    is_number(right).cmp(&is_number(left)).then_with(|| sort::order(left, right))
}

/// The argument of a primitive pattern (`snobol4.dialect.real-positions`).
pub fn without_fraction(state: &mut State, primitive: Option<Builtin>, argument: &Value) -> Result<Value> {
    match state.as_number(argument) {
        Some(Number::Real(_)) if primitive.is_some_and(takes_count) => {
            state.int(argument).map(Value::Integer)
        }
        _ => Ok(argument.clone()),
    }
}

fn resolve(state: &mut State, expression: &Expression, primitive: Option<Builtin>) -> Result<Resolved> {
    let value = state.deferred_value(&expression.operand[0]);
    let value = value.and_then(|value| without_fraction(state, primitive, &value));
    unless_failed(value.and_then(|value| deferred_pattern(state, primitive, &value)))
}

/// `snobol4.dialect.eval-fails`.
fn raise(state: &mut State, error: Error) -> Stop {
    let is_in_eval = state.peer.eval_level == Some(state.calls.len());
    if !is_in_eval || error.fault.severity() != Severity::Conditional || state.keyword(Keyword::ErrLimit) > 0
    {
        return (DEFAULT.raise)(state, error);
    }
    state.put_keyword(Keyword::ErrType, error.fault.number().into());
    state.keywords.error_text = error.fault.text().into();
    state.keyword_event(Keyword::ErrType).err().unwrap_or(Stop::Fail)
}

/// `snobol4.dialect.end-is-no-trap`.
fn step(state: &mut State, destination: Label) -> Result<Label> {
    match &destination {
        Label::Statement(code) if code.statement().body.is_none() => Err(Stop::Halt),
        _ => (DEFAULT.step)(state, destination),
    }
}

/// `snobol4.dialect.always-counts`.
fn begin(state: &mut State, code: Code) -> Result<()> {
    state.make_current(code)?;
    let limit = state.keyword(Keyword::StLimit);
    if (0..=state.keyword(Keyword::StCount)).contains(&limit) {
        return state.error(Fault::StatementLimit, format!("&STLIMIT is {limit}"));
    }
    state.add_to_keyword(Keyword::StCount, 1);
    state.count_step()?;
    state.keyword_event(Keyword::StNo)?;
    state.keyword_event(Keyword::StCount)
}
