//! Recognises a set whose qualifiers give its members in the set's own order, so that `first` need not list them all.
//!
//! That is so if each variable takes its values in order, and a comparison of two members meets the variables in
//! the order in which the qualifiers bind them.

use crate::syntax::{Collection, Definitions, Expr, Form, Operator, Pattern, Qualifier, Shape, Slot};
use crate::types::Atom;

pub fn is_in_order(definitions: &Definitions, qualifiers: &[Qualifier], member: &Expr) -> bool {
    let varied =
        qualifiers.iter().map(|qualifier| varied(definitions, qualifier)).collect::<Option<Vec<_>>>();
    varied.is_some_and(|varied| Some(varied.concat()) == compared(member))
}

/// The variables that a qualifier varies, slowest first, if each takes its values in order.
fn varied(definitions: &Definitions, qualifier: &Qualifier) -> Option<Vec<Slot>> {
    let slot = |own: &Pattern| if let Shape::Bind(slot, _) = own.shape { Some(slot) } else { None };
    match qualifier {
        Qualifier::Generator(pattern, Expr { form: Form::Call(id, _), .. }) => {
            let is_set = definitions[*id].result.0.iter().all(|atom| matches!(atom, Atom::Set(_)));
            Some(vec![slot(pattern)?]).filter(|_| is_set)
        }
        Qualifier::Generator(..) => None,
        Qualifier::Condition(condition) => {
            let pieces = condition.cut().map_or(&[][..], |(_, pieces)| pieces).iter();
            // The other pieces decide the last.
            let free = Vec::from_iter(pieces.filter(|piece| !matches!(piece.shape, Shape::Equal(_))));
            free[..free.len().saturating_sub(1)].iter().copied().map(slot).collect()
        }
    }
}

/// The variables of `member`, in the order in which a comparison meets them, if it is made of nothing else.
fn compared(member: &Expr) -> Option<Vec<Slot>> {
    let parts = match &member.form {
        Form::Local(slot) => return Some(vec![*slot]),
        Form::Collection(Collection::Tuple | Collection::Sequence, parts) => &parts[..],
        Form::Binary(Operator::Append, parts) if matches!(parts[0].form, Form::Collection(..)) => &parts[..],
        _ => return None,
    };
    Some(parts.iter().map(compared).collect::<Option<Vec<_>>>()?.concat())
}
