//! What can be told without running: damaged text, gotos to no label, calls of functions that nothing defines, and `slips`.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::slips::slips;
use super::survey::{mentioned_names, redefined_names};
use super::{Expr, Goto, Listing, Name, Operator, Statement};
use crate::text::{Diagnostic, nearest};

const MAX_WARNINGS: usize = 50;

/// `builtins` and `own_labels` are the functions and the labels that every program has.
pub(crate) fn warnings(listing: &Listing, builtins: &[&str], own_labels: &[&str]) -> Vec<Diagnostic> {
    let names = &listing.names;

    let labels: FxHashSet<_> =
        listing.block.labels.iter().map(|&(label, _)| label).chain(names.find_all(own_labels)).collect();
    let functions: FxHashSet<_> =
        redefined_names(listing).into_iter().chain(names.find_all(builtins)).collect();
    let mentioned = mentioned_names(listing);
    let mut warnings: Vec<_> = listing
        .files
        .iter()
        .filter_map(|file| file.damage())
        .chain(listing.remarks.iter().cloned())
        .take(MAX_WARNINGS)
        .collect();
    let mut warn = |statement: &Statement,
                    name: Name,
                    kind,
                    message: String,
                    defined: &FxHashSet<Name>,
                    more: &[&str]| {
        if warnings.len() < MAX_WARNINGS && !defined.contains(&name) && !mentioned.contains(&name) {
            let candidates: Vec<Cow<str>> = defined.iter().map(|&name| names.shown(name)).collect();
            let candidates = candidates.iter().map(|name| &**name).chain(more.iter().copied());
            warnings.push(
                Diagnostic::warning(kind, message)
                    .at(listing.place(&statement.origin))
                    .suggesting(nearest(&names.shown(name), candidates)),
            );
        }
    };
    for statement in &listing.block.statements {
        statement.walk(&mut |expr| match *expr {
            Expr::Call(name, _) if Operator::named(name).is_none() && !functions.contains(&name) => {
                let message = format!("nothing defines the function `{}`", names.shown(name));
                warn(statement, name, "undefined function", message, &functions, builtins);
            }
            _ => {}
        });
        for goto in statement.gotos() {
            if let Goto::Label(name) = *goto
                && !labels.contains(&name)
            {
                let message = format!("no statement has the label `{}`", names.shown(name));
                warn(statement, name, "-label", message, &labels, own_labels);
            }
        }
    }
    warnings.extend(counted_words(listing).take(MAX_WARNINGS.saturating_sub(warnings.len())));
    warnings.extend(slips(listing, &functions, MAX_WARNINGS.saturating_sub(warnings.len())));
    warnings
}

/// `HOST(2, N)` with a constant counts on the words that a peer has before the program's own.
fn counted_words(listing: &Listing) -> impl Iterator<Item = Diagnostic> {
    let host = listing.names.find_own("HOST").filter(|_| !listing.dialect.profile.is_exact());
    listing.block.statements.iter().filter_map(move |statement| {
let mut found = false;
statement.walk(&mut |expr| {
found |= matches!(expr, Expr::Call(name, operands) if Some(*name) == host && matches!(operands[..], [Expr::Integer(2), Expr::Integer(_)]));
});
found.then(|| Diagnostic::warning("dialect", "`HOST(2, N)` gives another word under `smal run` than under `snobol4` or `sbl`")
.at(listing.place(&statement.origin)).with_hint("count from `HOST(3)`, which is the program's first argument, or use `smal snobol4`"))
})
}
