//! What is evaluated as it is compiled (`snobol4.dialect.constants-first`).

use super::{Result, State};
use crate::snobol4::dialect::Switch;
use crate::snobol4::syntax::{Constants, Expr};

impl State<'_> {
    /// A constant has no effect but its error, so its value is found again where it is needed.
    pub(super) fn evaluate_constants<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) -> Result<()> {
        if !self.has(Switch::ConstantsFirst) {
            return Ok(());
        }
        let constants: Vec<_> = exprs.flat_map(|expr| Constants::new(&self.names).of(expr)).collect();
        constants.into_iter().try_for_each(|constant| self.value(constant).map(drop))
    }
}
