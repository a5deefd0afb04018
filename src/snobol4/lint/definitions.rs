//! What a program may define, as far as its text tells.

use rustc_hash::FxHashSet;

use crate::snobol4::syntax::{Expr, Listing, Name, Operator, Prototype, is_name_part};

const DEFINERS: [&[u8]; 5] = [b"DEFINE", b"DATA", b"OPSYN", b"LOAD", b"UNLOAD"];

/// The text of a string or of `.NAME`.
pub(super) fn literal<'a>(listing: &'a Listing, expr: &'a Expr) -> Option<&'a [u8]> {
    match expr {
        Expr::String(text) => Some(text),
        Expr::Call(name, operands) if *name == Operator::Unary(b'.').name() => match operands[0] {
            Expr::Variable(name) => Some(listing.names.text(name)),
            _ => None,
        },
        _ => None,
    }
}

/// The functions and operators that `text` would define, as a prototype or as a name.
fn defined_by(listing: &Listing, text: &[u8], fields: bool) -> Vec<Name> {
    let find = |text| listing.names.find(text, listing.dialect.fold);
    match Prototype::parse(text, true) {
        Some(Prototype { name, parameters, .. }) => {
            parameters.into_iter().filter(|_| fields).chain([name]).filter_map(find).collect()
        }
        None => {
            let operators = [Operator::unary(text), Operator::binary(text, listing.dialect)];
            operators.into_iter().flatten().map(Operator::name).chain(find(text)).collect()
        }
    }
}

/// The functions and operators that the program defines by a literal name.
pub(super) fn redefined_names(listing: &Listing) -> Vec<Name> {
    let definers = DEFINERS.map(|name| listing.names.find(name, false));
    let mut names = Vec::new();
    for statement in &listing.block.statements {
        statement.walk(&mut |expr| {
            if let Expr::Call(function, arguments) = expr
                && definers.contains(&Some(*function))
                && let Some(text) = arguments.first().and_then(|first| literal(listing, first))
            {
                names.extend(defined_by(listing, text, listing.names.text(*function) == b"DATA"));
            }
        });
    }
    names
}

/// A program that makes code, or defines under computed names, may define whatever its strings mention.
pub(super) fn mentioned_names(listing: &Listing) -> FxHashSet<Name> {
    let (mut computes, mut mentioned) = (false, FxHashSet::default());
    for statement in &listing.block.statements {
        statement.walk(&mut |expr| match expr {
            Expr::String(text) => {
                let words = text.split(|&byte| !is_name_part(byte));
                mentioned.extend(words.filter_map(|word| listing.names.find(word, listing.dialect.fold)));
            }
            Expr::Call(function, arguments) => {
                let name = listing.names.text(*function);
                let computed = arguments.first().is_some_and(|first| literal(listing, first).is_none());
                computes |= matches!(name, b"CODE" | b"EVAL") || DEFINERS.contains(&name) && computed;
            }
            _ => {}
        });
    }
    if computes { mentioned } else { FxHashSet::default() }
}
