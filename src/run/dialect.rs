//! The choices that decide which texts are programs of SMAL or SNOBOL I, and what they mean.

use std::fmt;
use std::sync::Arc;

use crate::text::{Alphabet, Diagnostic};

/// The most string brackets that may be open at once. grammar.pest has the same number.
pub(crate) const MAX_NESTING: usize = 1000;

/// The two languages that match by the least tuple.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// SMAL (Chovanec, Chudá, Kostolanský, Ondruš 1973).
    #[default]
    Smal,
    /// SNOBOL I (Kostolanský 1967).
    Snobol1,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Dialect {
    pub language: Language,
    pub alphabet: Alphabet,
    pub gier: bool,
    /// The functions that an embedding program added. They hide built-in ones.
    pub functions: Vec<AddedFunction>,
}

type Body = dyn Fn(&mut Call<'_>) -> Result<(), String> + Send + Sync;

#[derive(Clone)]
pub(crate) struct AddedFunction {
    pub name: String,
    pub body: Arc<Body>,
}

impl fmt::Debug for AddedFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// What an added function asked for: symbols for its operand, and a value for `EFFECT`.
pub(crate) struct Answer {
    pub assigned: Option<String>,
    pub effect: Option<bool>,
}

impl AddedFunction {
    /// Calls the function, which sees and gives text where the engines have symbols.
    pub(crate) fn call(&self, operand: Option<&str>, alphabet: Alphabet) -> Result<Answer, Diagnostic> {
        let operand = operand.map(|symbols| alphabet.write(symbols));
        let mut call = Call { operand: operand.as_deref(), assigned: None, effect: None };
        (self.body)(&mut call)
            .map_err(|cause| Diagnostic::error("function", format!("`{}` failed: {cause}", self.name)))?;
        let assigned = call.assigned.as_deref().map(|text| alphabet.read(text)).transpose();
        Ok(Answer { assigned: assigned?.map(Into::into), effect: call.effect })
    }
}

/// One execution of `DO f OF x`, as an added function sees it.
#[derive(Debug)]
pub struct Call<'a> {
    operand: Option<&'a str>,
    assigned: Option<String>,
    effect: Option<bool>,
}

impl<'a> Call<'a> {
    /// The value of `x`, unless it is undefined or logical.
    pub fn operand(&self) -> Option<&'a str> {
        self.operand
    }

    /// Gives `x` a new value. If `x` is a string, not a variable, the run ends with `+operand`.
    pub fn assign(&mut self, text: impl Into<String>) {
        self.assigned = Some(text.into());
    }

    /// Sets `EFFECT`, so that the program can branch on the call.
    pub fn set_effect(&mut self, effect: bool) {
        self.effect = Some(effect);
    }
}
