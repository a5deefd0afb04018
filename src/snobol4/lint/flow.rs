//! Where control can go in a program, as far as its gotos name labels.

use rustc_hash::FxHashMap;

use crate::snobol4::syntax::{Expr, Listing, Name, Operator, Prototype, Statement, targets};

pub(super) struct Flow<'a> {
    listing: &'a Listing,
    pub labels: FxHashMap<Name, usize>,
    /// Each function that a literal `DEFINE` names, with its entry.
    pub functions: Vec<(Name, Name)>,
}

impl<'a> Flow<'a> {
    pub(super) fn of(listing: &'a Listing) -> Self {
        let mut functions = Vec::new();
        for statement in &listing.block.statements {
            statement.walk(&mut |expr| functions.extend(definition(listing, expr)));
        }
        Self { listing, labels: listing.block.labels.iter().copied().collect(), functions }
    }

    /// Whether control may go from this statement to the one below it.
    pub(super) fn falls_through(&self, statement: &Statement) -> bool {
        statement.body.as_ref().is_some_and(|body| {
            let mut may_leave = false;
            body.walk(&mut |expr| may_leave |= self.calls(expr, b"EXIT"));
            !may_leave && (statement.success.is_none() || statement.failure.is_none() && self.may_fail(body))
        })
    }

    fn calls(&self, expr: &Expr, function: &[u8]) -> bool {
        matches!(*expr, Expr::Call(name, _) if self.listing.names.text(name) == function)
    }

    fn may_fail(&self, expr: &Expr) -> bool {
        match *expr {
            Expr::Variable(name) => matches!(self.listing.names.text(name), b"INPUT" | b"TERMINAL"),
            Expr::Match(_) | Expr::Replace(_) | Expr::Index(_) => true,
            Expr::Call(name, _) if Operator::named(name).is_none() && !self.calls(expr, b"DEFINE") => true,
            _ => expr.operands().iter().any(|operand| self.may_fail(operand)),
        }
    }

    /// For each statement, whether control gets there from `start` with no call.
    pub(super) fn reached_from(&self, start: usize) -> Vec<bool> {
        let statements = &self.listing.block.statements;
        let (mut reached, mut pending) = (vec![false; statements.len()], vec![start]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut reached[index], true) {
                pending.extend(targets(&statements[index]).filter_map(|label| self.labels.get(&label)));
                pending.extend(self.falls_through(&statements[index]).then_some(index + 1));
            }
        }
        reached
    }
}

fn definition(listing: &Listing, expr: &Expr) -> Option<(Name, Name)> {
    let Expr::Call(function, arguments) = expr else { return None };
    let literal = |expr| super::definitions::literal(listing, expr);
    let find = |text| listing.names.find(text, listing.dialect.fold);
    let prototype =
        arguments.first().filter(|_| listing.names.text(*function) == b"DEFINE").and_then(literal)?;
    let name = find(Prototype::parse(prototype, true)?.name);
    let entry = arguments.get(1).map_or(name, |entry| find(literal(entry)?))?;
    // A function that nothing calls has no name in the program.
    Some((name.unwrap_or(entry), entry))
}
