//! The flow of control in a program. Only gotos that name a label directly are followed.

use rustc_hash::FxHashMap;

use crate::snobol4::syntax::{Expr, Listing, Name, Prototype, Statement, targets};

pub(super) struct Flow<'a> {
    listing: &'a Listing,
    pub labels: FxHashMap<Name, usize>,
    /// Each function that a literal `DEFINE` names, with its entry.
    pub functions: Vec<(Name, Name)>,
}

impl<'a> Flow<'a> {
    pub(super) fn of(listing: &'a Listing) -> Self {
        let mut functions = Vec::new();
        listing.walk(|expr, _| functions.extend(definition(listing, expr)));
        Self { listing, labels: listing.block.labels.iter().copied().collect(), functions }
    }

    /// Whether control may go from this statement to the one below it.
    pub(super) fn falls_through(&self, statement: &Statement) -> bool {
        statement.body.as_ref().is_some_and(|body| {
            let may_leave = body.contains(&|expr| self.listing.is_call(expr, b"EXIT"));
            !may_leave && (statement.success.is_none() || statement.failure.is_none() && self.may_fail(body))
        })
    }

    fn may_fail(&self, expr: &Expr) -> bool {
        match *expr {
            Expr::Variable(name) => matches!(self.listing.names.text(name), b"INPUT" | b"TERMINAL"),
            Expr::Match(_) | Expr::Replace(_) | Expr::Index(_) => true,
            Expr::Call(..) if expr.operator().is_none() && !self.listing.is_call(expr, b"DEFINE") => true,
            _ => expr.operands().iter().any(|operand| self.may_fail(operand)),
        }
    }

    /// For each statement, whether control can reach it from `start` without a call.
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

/// The function and the entry label of a call of `DEFINE` with literal arguments.
fn definition(listing: &Listing, expr: &Expr) -> Option<(Name, Name)> {
    let arguments = Some(expr.operands()).filter(|_| listing.is_call(expr, b"DEFINE"))?;
    let name = listing.find(Prototype::parse(listing.literal(arguments.first()?)?, true)?.name);
    let entry = arguments.get(1).map_or(name, |entry| listing.find(listing.literal(entry)?))?;
    // The name of a function that is never called is not among the program's names.
    Some((name.unwrap_or(entry), entry))
}
