//! The functions and labels that a program may define as it runs, as far as its text shows.

use rustc_hash::FxHashSet;

use crate::snobol4::syntax::{Expr, Listing, Name, Operator, Prototype};

const DEFINERS: [&[u8]; 5] = [b"DEFINE", b"DATA", b"OPSYN", b"LOAD", b"UNLOAD"];

/// The functions and operators that `text` would define, as a prototype or as a name.
fn defined_by(listing: &Listing, text: &[u8], has_fields: bool) -> Vec<Name> {
    let Some(Prototype { name, parameters, .. }) = Prototype::parse(text, true) else {
        let operators = [Operator::unary(text), Operator::binary(text, listing.dialect)];
        return operators.into_iter().flatten().map(Operator::name).chain(listing.find(text)).collect();
    };
    parameters.into_iter().filter(|_| has_fields).chain([name]).filter_map(|it| listing.find(it)).collect()
}

/// The functions and operators that the program defines by a literal name.
pub(super) fn defined_functions(listing: &Listing) -> Vec<Name> {
    let mut names = Vec::new();
    listing.walk(|expr, _| {
        if DEFINERS.iter().any(|definer| listing.is_call(expr, definer))
            && let Some(text) = expr.operands().first().and_then(|first| listing.literal(first))
        {
            names.extend(defined_by(listing, text, listing.is_call(expr, b"DATA")));
        }
    });
    names
}

/// The names in a program's strings, if it compiles code or defines a computed name. It may define any of them.
pub(super) fn mentioned_names(listing: &Listing) -> FxHashSet<Name> {
    let (mut computes, mut mentioned) = (false, FxHashSet::default());
    listing.walk(|expr, _| match expr {
        Expr::String(text) => mentioned.extend(listing.names_in(text)),
        Expr::Call(function, arguments) => {
            let name = listing.names.text(*function);
            let computed = arguments.first().is_some_and(|first| listing.literal(first).is_none());
            computes |= matches!(name, b"CODE" | b"EVAL") || DEFINERS.contains(&name) && computed;
        }
        _ => {}
    });
    if computes { mentioned } else { FxHashSet::default() }
}
