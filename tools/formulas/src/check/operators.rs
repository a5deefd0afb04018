//! The types of the notation's operators and relations.

use crate::syntax::{Operator, Relation};
use crate::types::{Atom, Type};

/// The type of the result, if the operator takes these operands. Integers and reals do not mix.
pub fn result(operator: Operator, left: &Type, right: &Type) -> Option<Type> {
    use Atom::{Integer, Map, Real, Sequence, Set, String};
    use Operator::{
        Add, Append, Concatenate, Difference, Divide, Multiply, Quotient, Remainder, Subtract, Union,
    };
    let join = |left: &Type, right: &Type| left.clone().or(right.clone());
    let of_atoms = |left: &Atom, right: &Atom| match (operator, left, right) {
        (Add | Subtract | Multiply | Quotient | Remainder, Integer, Integer) => Some(Integer),
        (Add | Subtract | Multiply | Divide, Real, Real) => Some(Real),
        (Concatenate, String, String) => Some(String),
        (Append, Sequence(left), Sequence(right)) => Some(Sequence(join(left, right))),
        (Union, Set(left), Set(right)) => Some(Set(join(left, right))),
        (Union, Map(keys, values), Map(more, others)) => Some(Map(join(keys, more), join(values, others))),
        (Difference, Set(own) | Map(own, _), Set(taken)) if own.overlaps(taken) => Some(left.clone()),
        _ => None,
    };
    left.each(|left| right.each(|right| of_atoms(left, right).map(Type::from)))
        .filter(|both| !both.is_never())
}

/// Whether the relation can hold between values of these types.
pub fn relates(relation: Relation, left: &Type, right: &Type) -> bool {
    let are_numbers = left.is_within(&Type::number()) && right.is_within(&Type::number());
    match relation {
        Relation::In | Relation::NotIn => right.members().is_some_and(|members| members.overlaps(left)),
        Relation::Identical => left.overlaps(right),
        Relation::Equal | Relation::Unequal => are_numbers || left.overlaps(right),
        _ => are_numbers || left == right && left.0.len() == 1,
    }
}
