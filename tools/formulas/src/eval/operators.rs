//! The operators and relations of the notation. Each gives `None` for operands that it does not take.

use num_traits::Zero;

use super::value::{Map, Value};
use crate::syntax::{Collection, Operator, Relation};

pub fn binary(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    use Operator::{
        Add, Append, Concatenate, Difference, Divide, Multiply, Quotient, Remainder, Subtract, Union,
    };
    use Value::{Integer, Real, Sequence, Set, String};
    Some(match (operator, left, right) {
        (Add, Integer(left), Integer(right)) if let Some(sum) = left.checked_add(*right) => Integer(sum),
        (Subtract, Integer(left), Integer(right)) if let Some(rest) = left.checked_sub(*right) => {
            Integer(rest)
        }
        (Add, Real(left), Real(right)) => Real(left + right),
        (Subtract, Real(left), Real(right)) => Real(left - right),
        (Multiply, Real(left), Real(right)) => Real(left * right),
        (Divide, Real(left), Real(right)) => Real(left / right),
        (Concatenate, String(left), String(right)) => String([&left[..], right].concat().into()),
        (Append, Sequence(left), Sequence(right)) => Sequence([&left[..], right].concat().into()),
        (Union, Set(left), Set(right)) => Value::set([&left[..], right].concat()),
        (Union, Value::Map(left), Value::Map(right)) => Value::Map(
            left.iter()
                .chain(right.iter())
                .map(|(key, value)| (key.clone(), value.clone()))
                .collect::<Map>()
                .into(),
        ),
        (Difference, Set(members), Set(_)) => Value::set(
            members.iter().filter(|member| contains(right, member) == Some(false)).cloned().collect(),
        ),
        (Difference, Value::Map(entries), Set(keys)) => {
            let mut entries = Map::clone(entries);
            entries.retain(|key, _| !keys.contains(key));
            Value::Map(entries.into())
        }
        _ => {
            let (left, right) = (left.integer()?, right.integer()?);
            Value::from(match operator {
                Add => left + right,
                Subtract => left - right,
                Multiply => left * right,
                Quotient if !right.is_zero() => left / right,
                Remainder if !right.is_zero() => left % right,
                _ => return None,
            })
        }
    })
}

pub fn minus(operand: &Value) -> Option<Value> {
    if let Value::Real(real) = operand {
        Some(Value::Real(-real))
    } else {
        Some((-operand.integer()?).into())
    }
}

pub fn holds(relation: Relation, left: &Value, right: &Value) -> Option<bool> {
    Some(match relation {
        Relation::Identical => left == right,
        Relation::In => contains(right, left)?,
        Relation::NotIn => !contains(right, left)?,
        Relation::Equal => left.order(right).is_eq(),
        Relation::Unequal => left.order(right).is_ne(),
        Relation::Less => left.order(right).is_lt(),
        Relation::AtMost => left.order(right).is_le(),
        Relation::Greater => left.order(right).is_gt(),
        Relation::AtLeast => left.order(right).is_ge(),
    })
}

fn contains(collection: &Value, member: &Value) -> Option<bool> {
    Some(match collection {
        Value::String(symbols) => {
            matches!(member, Value::String(one) if one.len() == 1 && symbols.contains(&one[0]))
        }
        Value::Sequence(members) => members.iter().any(|one| one.order(member).is_eq()),
        Value::Set(members) => members.binary_search_by(|one| one.order(member)).is_ok(),
        Value::Map(entries) => entries.contains_key(member),
        _ => return None,
    })
}

pub fn slice(whole: &Value, from: &Value, to: &Value) -> Option<Value> {
    let part = Some(from.index()?..to.index()?)
        .filter(|part| part.start <= part.end && Some(part.end) <= whole.size())?;
    match whole {
        Value::String(symbols) => Some(Value::String(symbols.part(part))),
        Value::Sequence(members) => Some(Value::Sequence(members.part(part))),
        _ => None,
    }
}

pub fn collect(collection: Collection, members: Vec<Value>) -> Option<Value> {
    let entry = |member| match member {
        Value::Tuple(pair) => Some((pair.first()?.clone(), pair.get(1)?.clone())),
        _ => None,
    };
    Some(match collection {
        Collection::Tuple => Value::Tuple(members.into()),
        Collection::Sequence => Value::Sequence(members.into()),
        Collection::Set => Value::set(members),
        Collection::Map => Value::Map(members.into_iter().map(entry).collect::<Option<Map>>()?.into()),
    })
}
