//! The warnings of `smal check`, which come from the program's text alone.
//!
//! This file finds undefined functions and labels. `mistakes` finds common mistakes of beginners, and `differences`
//! the places where the program's peer would behave differently. The other files are analyses that these use.

mod definitions;
mod differences;
mod flow;
mod mistakes;
mod variables;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::catalog::{Builtin, OWN_LABELS};
use super::syntax::{self, Expr, Listing, Name, Settings, Statement, is_name_part, targets};
use crate::text::{Diagnostic, nearest};

const MAX_WARNINGS: usize = 50;

/// `settings` are those with which the program was read.
pub(super) fn warnings(listing: &Listing, settings: &Settings) -> Vec<Diagnostic> {
    let names = &listing.names;
    let builtins = Builtin::ALL.iter().filter(|builtin| builtin.exists(&listing.dialect));
    let builtins = Vec::from_iter(builtins.map(|builtin| builtin.name()));
    let labels = listing.block.labels.iter().map(|&(label, _)| label);
    let labels = FxHashSet::from_iter(labels.chain(names.find_all(&OWN_LABELS)));
    let defined = FxHashSet::from_iter(definitions::defined_functions(listing));
    let functions = FxHashSet::from_iter(defined.iter().copied().chain(names.find_all(&builtins)));
    let mentioned = definitions::mentioned_names(listing);

    let damage = listing.files.iter().filter_map(|file| file.damage());
    let mut warnings = Vec::from_iter(damage.chain(listing.remarks.iter().cloned()));
    for statement in &listing.block.statements {
        let mut check = |name, kind, message, known: &FxHashSet<Name>, predefined: &[&str]| {
            if warnings.len() < MAX_WARNINGS && !known.contains(&name) && !mentioned.contains(&name) {
                let known: Vec<Cow<str>> = known.iter().map(|&name| names.shown(name)).collect();
                let candidates = known.iter().map(|name| &**name).chain(predefined.iter().copied());
                let warning = Diagnostic::warning(kind, format!("{message} `{}`", names.shown(name)));
                let suggestion = nearest(&names.shown(name), candidates);
                warnings.push(warning.at(listing.place(&statement.origin)).suggesting(suggestion));
            }
        };
        statement.walk(&mut |expr| {
            if let Expr::Call(name, _) = *expr
                && expr.operator().is_none()
            {
                check(name, "undefined function", "nothing defines the function", &functions, &builtins);
            }
        });
        for label in targets(statement) {
            check(label, "-label", "no statement has the label", &labels, &OWN_LABELS);
        }
    }
    warnings.extend(mistakes::mistakes(listing, &functions));
    if settings.dialect.peer().is_none() {
        let exact = Settings { dialect: settings.dialect.made_exact(), ..settings.clone() };
        warnings.extend(differences::differences(listing, &syntax::read_again(listing, &exact), &defined));
    }
    warnings.truncate(MAX_WARNINGS);
    warnings
}

impl Listing {
    /// Visits every expression of the program, with its statement.
    fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Expr, &'a Statement)) {
        for statement in &self.block.statements {
            statement.walk(&mut |expr| visit(expr, statement));
        }
    }

    /// The name that `text` spells, if the program has it.
    fn find(&self, text: &[u8]) -> Option<Name> {
        self.names.find(text, self.dialect.fold)
    }

    /// The program's names that occur as words in `text`.
    fn names_in(&self, text: &[u8]) -> impl Iterator<Item = Name> {
        text.split(|&byte| !is_name_part(byte)).filter_map(|word| self.find(word))
    }

    /// The text of a string literal, or of `.NAME`.
    fn literal<'a>(&'a self, expr: &'a Expr) -> Option<&'a [u8]> {
        match (expr, expr.unary(b'.')) {
            (Expr::String(text), _) => Some(text),
            (_, Some(&Expr::Variable(name))) => Some(self.names.text(name)),
            _ => None,
        }
    }

    fn is_call(&self, expr: &Expr, function: &[u8]) -> bool {
        matches!(*expr, Expr::Call(name, _) if self.names.text(name) == function)
    }
}
