//! SPITBOL's order of evaluation, and its places (`snobol4.dialect.joins-from-the-right`,
//! `snobol4.dialect.subject-after-pattern`, `snobol4.dialect.expression-variables`).

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::errors::own_error;
use super::evaluation::evaluation;
use super::{check_operand, trace};
use crate::snobol4::peers::spitbol::constants::{constants_in, may_be_variable};
use crate::snobol4::reference::peers::prelude::*;

pub fn eval(state: &mut State, expr: &Expr, purpose: Purpose) -> Result<Yield> {
    let value = match expr {
        _ if let Some(value) = state.peer.spitbol.constants.get(&std::ptr::from_ref(expr)) => {
            Ok(value.clone())
        }
        Expr::Index(operands) => return state.values(operands).and_then(|all| index(state, &all, purpose)),
        Expr::Call(name, operands) => match (state.special(*name, operands), &operands[..]) {
            (Some(Builtin::Defer), [Expr::Variable(name)]) if purpose == Purpose::Place => {
                return Ok(Yield::Place(Place::Variable(*name)));
            }
            (Some(Builtin::Defer), _) if purpose == Purpose::Place => {
                return Ok(Yield::Place(expression_variable(state.unevaluated(operands.clone()))));
            }
            (Some(Builtin::Keyword), [variable]) => return keyword(state, variable).map(Yield::Place),
            (Some(operator @ (Builtin::Conditional | Builtin::Immediate)), [pattern, target]) => {
                let (pattern, target) = (state.value(pattern)?, state.target(target)?);
                check_operand(state, Operation::Builtin(operator), &pattern)?;
                state.assigning(operator, &pattern, target)
            }
            (None, _) if state.peer.spitbol.synonyms.contains(name) => {
                return synonym(state, *name, operands, purpose);
            }
            _ => return (DEFAULT.eval)(state, expr, purpose),
        },
        Expr::Concatenation(operands) => fold_from_the_right(state, operands, concat),
        Expr::Alternation(operands) => {
            fold_from_the_right(state, operands, |state, left, right| state.alternate(left, right))
        }
        Expr::Assign(operands) if is_protected(state, &operands[0]) => {
            state.value(&operands[1]).and_then(|_| own_error(state, spitbol::Error::PROTECTED_VARIABLE))
        }
        Expr::Match(operands) => {
            let (subject, pattern) = (state.value(&operands[0])?, state.value(&operands[1])?);
            search(state, &subject, &pattern).map(|(subject, part)| Value::string(&subject[part]))
        }
        Expr::Replace(operands) => replacement(state, operands),
        _ => return (DEFAULT.eval)(state, expr, purpose),
    };
    value.map(Yield::Value)
}

/// Evaluates the constant parts of `exprs`. Gives the value of each that is a node of the tree.
pub fn constants<'e>(
    state: &mut State,
    exprs: impl Iterator<Item = &'e Expr>,
) -> Result<Vec<(*const Expr, Value)>> {
    let mut values = Vec::new();
    for constant in Vec::from_iter(exprs.flat_map(|expr| constants_in(expr, &state.names))) {
        let value = state.value(&constant)?;
        if let Cow::Borrowed(constant) = constant {
            values.push((std::ptr::from_ref(constant), value));
        }
    }
    Ok(values)
}

/// The name of a keyword is in lower case, even where nothing is folded.
fn keyword(state: &mut State, variable: &Expr) -> Result<Place> {
    let variable = state.place(variable)?;
    match (state.keyword_named(&variable)?, variable) {
        (keyword, Place::Variable(name)) if !state.names.is_own(name, keyword.name()) => {
            state.no_keyword(name)
        }
        (keyword, _) => Ok(Place::Keyword(keyword)),
    }
}

/// An operator that `OPSYN` has tied to an undefined function is reported as that function would be.
fn synonym(state: &mut State, name: Name, operands: &[Expr], purpose: Purpose) -> Result<Yield> {
    let arguments = state.values(operands)?;
    if state.functions.contains_key(&name) {
        state.apply(name, &arguments, purpose)
    } else {
        state.no_function(name)
    }
}

fn is_protected(state: &State, variable: &Expr) -> bool {
    matches!(variable, Expr::Variable(name) if PRIMITIVE_NAMES.iter().any(|own| state.names.is_own(*name, own)))
}

fn fold_from_the_right(
    state: &mut State,
    operands: &[Expr],
    join: fn(&mut State, Value, Value) -> Result<Value>,
) -> Result<Value> {
    let mut values = state.values(operands)?;
    let last = values.pop().expect("a chain has operands");
    values.into_iter().try_rfold(last, |right, left| join(state, left, right))
}

fn concat(state: &mut State, left: Value, right: Value) -> Result<Value> {
    if !left.is_null() && !right.is_null() {
        check_operand(state, Operation::ConcatenationLeft, &left)?;
        check_operand(state, Operation::ConcatenationRight, &right)?;
    }
    state.concat(left, right)
}

fn search(state: &mut State, subject: &Value, pattern: &Value) -> Result<(Text, Range<usize>)> {
    check_operand(state, Operation::Pattern, pattern)?;
    check_operand(state, Operation::Subject, subject)?;
    state.search(subject, pattern)
}

fn replacement(state: &mut State, [variable, pattern, replacement]: &[Expr; 3]) -> Result<Value> {
    let (place, pattern) = (state.place(variable)?, state.value(pattern)?);
    let (subject, part) = state.load(&place).and_then(|subject| search(state, &subject, &pattern))?;
    let replacement = state.value(replacement)?;
    check_operand(state, Operation::Replacement, &replacement)?;
    state.str(&replacement).and_then(|text| state.splice(&place, &subject, part, Value::String(text)))
}

/// Every subscript must be given.
pub fn index(state: &mut State, values: &[Value], purpose: Purpose) -> Result<Yield> {
    match values {
        [container @ Value::Array(array), subscripts @ ..] if subscripts.len() == array.bounds.len() => {
            for (subscript, bounds) in subscripts.iter().zip(&array.bounds) {
                check_operand(state, Operation::Subscript, subscript)?;
                observe(state, Observation::Subscript { container, subscript });
                if !bounds.contains(&state.int(subscript)?) {
                    break;
                }
            }
        }
        [container @ Value::Table(_), subscript] => {
            observe(state, Observation::Subscript { container, subscript })
        }
        [container, subscripts @ ..] => return state.bad_reference(container, subscripts.len()),
        [] => {}
    }
    state.index(values, purpose)
}

/// `*X` as a place. It is a field of a record that holds `X`, whose type has no field names, unlike any of a program's.
fn expression_variable(expression: Expression) -> Place {
    let kind = Rc::new(RecordType { name: Operator::Unary(b'*').name(), fields: Vec::new() });
    Place::Field(Shared::new(Record { kind, fields: vec![Value::Expression(expression)].into() }), 0)
}

/// `X`, if the place is `*X`.
pub fn expression_of(place: &Place) -> Option<Expression> {
    let Place::Field(record, _) = place else { return None };
    match &record.fields.borrow()[..] {
        [Value::Expression(expression)] if record.kind.fields.is_empty() => Some(expression.clone()),
        _ => None,
    }
}

/// `place(e)` for the whole of an unevaluated expression.
pub fn deferred_place(state: &mut State, expr: &Expr) -> Result<Place> {
    if may_be_variable(expr) {
        return state.place(expr);
    }
    state.value(expr).and_then(|_| own_error(state, spitbol::Error::NO_DEFERRED_VARIABLE))
}

pub fn load(state: &mut State, place: &Place) -> Result<Value> {
    if let Some(expression) = expression_of(place) {
        return evaluation(state, &expression, |state, expr| state.value(expr))?;
    }
    (DEFAULT.load)(state, place)?;
    trace::access_event(state, place)?;
    Ok(state.contents(place))
}

/// An assignment is traced before it is written.
pub fn assign(state: &mut State, place: &Place, value: Value) -> Result<()> {
    if let Some(expression) = expression_of(place) {
        let place = evaluation(state, &expression, deferred_place)??;
        return state.deeper(|state| state.assign(&place, value));
    }
    state.put(place, value.clone())?;
    state.show_assignment(place)?;
    state.event(Event::Value, place)?;
    state.association(Direction::Output, place).map_or(Ok(()), |link| state.write(link, &state.image(&value)))
}

pub fn where_(state: &mut State, target: &Target) -> Result<Option<Place>> {
    match target {
        Target::Place(place) => Ok(Some(place.clone())),
        Target::Later(expression) => unless_failed(evaluation(state, expression, deferred_place)?),
    }
}

/// If the value makes no pattern, the error fails the whole match.
pub fn resolve(state: &mut State, expression: &Expression, primitive: Option<Builtin>) -> Result<Resolved> {
    let value = evaluation(state, expression, |state, expr| state.deferred_value(expr))?;
    let Some(value) = unless_failed(value)? else { return Ok(None) };
    match primitive {
        None => check_operand(state, Operation::DeferredPattern, &value)?,
        Some(primitive) => check(state, spitbol::deferred_checks(primitive), std::slice::from_ref(&value))?,
    }
    let value = plain_spitbol::without_fraction(state, primitive, &value)?;
    deferred_pattern(state, primitive, &value).map(Some)
}
