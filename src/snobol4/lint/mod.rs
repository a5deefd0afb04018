//! What can be told without running: damaged text, gotos to no label, calls of functions that nothing defines, `mistakes` and
//! `differences`.

mod definitions;
mod differences;
mod flow;
mod mistakes;
mod variables;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::syntax::{Expr, Goto, Listing, Name, Operator, Statement};
use crate::text::{Diagnostic, Error, nearest};
use definitions::{mentioned_names, redefined_names};
use differences::differences;
use mistakes::mistakes;

const MAX_WARNINGS: usize = 50;

/// `builtins` and `own_labels` are the functions and the labels that every program has. `exact` is the program as its peer
/// reads it, unless `listing` is.
pub(crate) fn warnings(
    listing: &Listing,
    exact: Option<Result<Listing, Error>>,
    builtins: &[&str],
    own_labels: &[&str],
) -> Vec<Diagnostic> {
    let names = &listing.names;

    let labels: FxHashSet<_> =
        listing.block.labels.iter().map(|&(label, _)| label).chain(names.find_all(own_labels)).collect();
    let defined = FxHashSet::from_iter(redefined_names(listing));
    let functions: FxHashSet<_> = defined.iter().copied().chain(names.find_all(builtins)).collect();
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
    warnings.extend(mistakes(listing, &functions, MAX_WARNINGS.saturating_sub(warnings.len())));
    let differences = exact.map(|exact| differences(listing, &exact, &defined)).unwrap_or_default();
    warnings.extend(differences.into_iter().take(MAX_WARNINGS.saturating_sub(warnings.len())));
    warnings
}
