//! CSNOBOL4's order of evaluation (`snobol4.dialect.meaning-first`, `snobol4.dialect.joins-as-it-goes`).

use std::mem::discriminant;

use super::matching::search;
use crate::snobol4::reference::peers::prelude::*;

pub fn eval(state: &mut State, expr: &Expr, purpose: Purpose) -> Result<Yield> {
    let value = match expr {
        Expr::Index(operands) => {
            return subscripts(state, operands).and_then(|all| index(state, &all, purpose));
        }
        Expr::Call(name, operands) => match state.special(*name, operands) {
            None => return call(state, *name, operands, purpose),
            Some(Builtin::Keyword) => match (DEFAULT.eval)(state, expr, purpose)? {
                // `snobol4.dialect.protected-are-values`.
                Yield::Place(Place::Keyword(keyword)) if keyword.initial().is_none() => {
                    Ok(state.keyword_value(keyword))
                }
                place => return Ok(place),
            },
            Some(operator @ (Builtin::Conditional | Builtin::Immediate)) => {
                let pattern = state.value(&operands[0]).and_then(|value| state.pat(&value))?;
                let target = state.target(&operands[1])?;
                state.assigning(operator, &Value::Pattern(pattern), target)
            }
            Some(_) => return (DEFAULT.eval)(state, expr, purpose),
        },
        Expr::Concatenation(operands) => concatenation(state, operands),
        Expr::Alternation(operands) => alternation(state, operands),
        Expr::Selection(operands) => selection(state, operands),
        Expr::Assign(operands) => assignment(state, operands),
        Expr::Match(operands) => matched_part(state, operands),
        Expr::Replace(operands) => replacement(state, operands),
        _ => return (DEFAULT.eval)(state, expr, purpose),
    }?;
    if let Expr::Match(_) | Expr::Replace(_) = expr {
        observe(state, Observation::ValueOfMatch(expr));
    }
    Ok(Yield::Value(value))
}

pub fn attempt(state: &mut State, work: Work) -> Result<Option<Value>> {
    unless_failed(losing_traps(state, work))
}

/// A trapped error travels as a failure, so the trap is lost where a failure is handled within a statement.
fn losing_traps<T>(state: &mut State, work: impl FnOnce(&mut State) -> Result<T>) -> Result<T> {
    match work(state) {
        Err(Stop::Trap) => {
            state.peer.destination = None;
            observe(state, Observation::TrapLost);
            Err(Stop::Fail)
        }
        result => result,
    }
}

/// Does `work` on an unevaluated expression. A lone variable needs no evaluation, and so loses no trap.
pub fn evaluation<T>(
    state: &mut State,
    expression: &Expression,
    work: impl FnOnce(&mut State, &Expr) -> Result<T>,
) -> Result<T> {
    match &expression.operand[0] {
        variable @ Expr::Variable(_) => work(state, variable),
        expr => losing_traps(state, |state| work(state, expr)),
    }
}

fn selection(state: &mut State, operands: &[Expr]) -> Result<Value> {
    let mut results = operands.iter().map(|operand| attempt(state, &mut |state| state.value(operand)));
    results.find_map(Result::transpose).unwrap_or(Err(Stop::Fail))
}

fn concatenation(state: &mut State, operands: &[Expr]) -> Result<Value> {
    let first = state.value(&operands[0])?;
    operands[1..]
        .iter()
        .try_fold(first, |left, right| state.value(right).and_then(|right| state.concat(left, right)))
}

/// The meaning of every `|` in `A | B | C` is looked up before `A` is evaluated.
fn alternation(state: &mut State, operands: &[Expr]) -> Result<Value> {
    let name = Operator::Binary(b'|').name();
    let function = admit(state, name, 2, true)?;
    let first = state.value(&operands[0])?;
    operands[1..].iter().try_fold(first, |left, right| {
        if let Function::Builtin(builtin) = function {
            check(state, csnobol4::checks(builtin), std::slice::from_ref(&left))?;
        }
        let arguments = [left, state.value(right)?];
        finish_call(state, name, function.clone(), &arguments, Purpose::Value)
            .and_then(|all| state.value_of(all))
    })
}

/// `snobol4.dialect.keywords-convert`.
fn assignment(state: &mut State, [variable, value]: &[Expr; 2]) -> Result<Value> {
    let (place, mut value) = (state.place(variable)?, state.value(value)?);
    if matches!(place, Place::Keyword(keyword) if keyword != Keyword::Fill) {
        value = Value::Integer(state.int(&value)?);
    }
    state.assign(&place, value.clone()).map(|()| value)
}

fn matched_part(state: &mut State, [subject, pattern]: &[Expr; 2]) -> Result<Value> {
    let (subject, pattern) = (state.value(subject)?, state.value(pattern)?);
    search(state, &subject, &pattern).map(|(subject, part)| Value::string(&subject[part]))
}

fn replacement(state: &mut State, [variable, pattern, replacement]: &[Expr; 3]) -> Result<Value> {
    let place = state.place(variable)?;
    let (subject, pattern) = (state.load(&place)?, state.value(pattern)?);
    let (subject, part) = search(state, &subject, &pattern)?;
    let replacement = state.value(replacement)?;
    // `snobol4.dialect.checks-lengths`.
    if let Some(text) = state.as_string(&replacement).filter(|_| part.len() < subject.len()) {
        state.check_length(subject.len() - part.len() + text.len())?;
    }
    state.splice(&place, &subject, part, replacement)
}

/// What a name means, if it may be called with `count` arguments.
pub fn admit(state: &mut State, name: Name, count: usize, in_text: bool) -> Result<Function> {
    let Some(function) = state.functions.get(&name).cloned() else { return state.no_meaning(name) };
    let callee = match function {
        Function::Builtin(builtin) => Callee::Builtin(builtin),
        Function::Selector(_) => Callee::Field,
        _ => Callee::Other,
    };
    state.hosted(csnobol4::admit(&state.names, &state.source.dialect, name, callee, count, in_text))?;
    Ok(function)
}

/// The null string is taken for the name of a function that is not defined.
pub fn function_name(state: &mut State, value: &Value) -> Result<Name> {
    if value.is_null() { state.folded(b"") } else { state.id(value) }
}

/// A built-in checks each argument before the next is evaluated. `APPLY` looks its function up at once, too.
fn call(state: &mut State, name: Name, operands: &[Expr], purpose: Purpose) -> Result<Yield> {
    let (function, mut arguments) = (admit(state, name, operands.len(), true)?, Vec::new());
    let mut applied_builtin = None;
    for operand in operands {
        if let Function::Builtin(builtin) = function {
            check(state, csnobol4::checks(builtin), &arguments)?;
            if let (Builtin::Apply, [applied]) = (builtin, &arguments[..]) {
                let applied = function_name(state, applied)?;
                if let None | Some(Function::Builtin(_)) = state.functions.get(&applied) {
                    applied_builtin = Some(admit(state, applied, operands.len() - 1, false)?);
                }
            }
        }
        arguments.push(state.value(operand)?);
    }
    match applied_builtin {
        Some(builtin) => state.deeper(|state| state.invoke(builtin, &arguments[1..], purpose)),
        None => finish_call(state, name, function, &arguments, purpose),
    }
}

/// If `found` is a built-in, it is called whatever the name means now. Any other meaning is looked up again.
fn finish_call(
    state: &mut State,
    name: Name,
    found: Function,
    arguments: &[Value],
    purpose: Purpose,
) -> Result<Yield> {
    if let Function::Builtin(_) = found {
        return state.invoke(found, arguments, purpose);
    }
    if state.functions.get(&name).map(discriminant) != Some(discriminant(&found)) {
        observe(state, Observation::Path(Exemption::MeaningChangesKind));
    }
    state.apply(name, arguments, purpose)
}

/// The array or table, and each subscript, is checked before the next is evaluated.
fn subscripts(state: &mut State, operands: &[Expr]) -> Result<Vec<Value>> {
    let mut values = Vec::new();
    for operand in operands {
        values.push(state.value(operand)?);
        match &values[..] {
            [Value::Array(_), .., subscript] => drop(state.int(subscript)?),
            [Value::Array(_)] => {}
            [Value::Table(_), ..] if operands.len() == 2 => {}
            _ => return state.bad_reference(&values[0], operands.len() - 1),
        }
    }
    Ok(values)
}

pub fn index(state: &mut State, values: &[Value], purpose: Purpose) -> Result<Yield> {
    match values {
        // `snobol4.dialect.reading-makes-entries`.
        [Value::Table(table), _] if !table.borrow().frozen => return state.index(values, Purpose::Place),
        [table @ Value::Table(_)] => return state.bad_reference(table, 0),
        [Value::Array(array), subscripts @ ..] if subscripts.len() > array.bounds.len() => {
            subscripts.iter().try_for_each(|subscript| state.int(subscript).map(drop))?;
        }
        _ => {}
    }
    state.index(values, purpose)
}
