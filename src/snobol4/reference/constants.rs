//! What is evaluated as it is compiled (`snobol4.dialect.constants-first`).

use std::borrow::Cow;

use super::{Result, State, Value};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::spitbol::constants::Constants;
use crate::snobol4::syntax::Expr;

impl State<'_> {
    /// Gives each constant with its value.
    pub(super) fn evaluate_constants<'e>(
        &mut self,
        exprs: impl Iterator<Item = &'e Expr>,
    ) -> Result<Vec<(*const Expr, Value)>> {
        if !self.has(Switch::ConstantsFirst) {
            return Ok(Vec::new());
        }
        let constants: Vec<_> = exprs.flat_map(|expr| Constants::new(&self.names).of(expr)).collect();
        let mut values = Vec::new();
        for constant in constants {
            let value = self.value(&constant)?;
            if let Cow::Borrowed(constant) = constant {
                values.push((std::ptr::from_ref(constant), value));
            }
        }
        Ok(values)
    }
}
