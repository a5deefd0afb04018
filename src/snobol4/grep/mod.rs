//! A pattern as a filter of lines, for `smal grep`. The engine's matcher decides on each line, but sees
//! only those that the prefilter lets through.

mod prefilter;

use super::Options;
pub(crate) use super::engine::LineMatcher;
use super::syntax::{Expr, Listing, Name, Operator};
use crate::run::Limits;
use crate::text::{Diagnostic, Error};
pub(crate) use prefilter::Prefilter;

/// The variable that holds the whole line.
const LINE: &[u8] = b"LINE";

pub(crate) struct Filter<'a> {
    listing: Listing,
    pattern: Expr,
    variables: Vec<(&'a [u8], &'a [u8])>,
}

impl<'a> Filter<'a> {
    pub(crate) fn read(
        pattern: &[u8],
        replacement: Option<&[u8]>,
        variables: Vec<(&'a [u8], &'a [u8])>,
    ) -> Result<Self, Error> {
        let settings = Options::new().sandbox(true).0;
        let mut listing = Listing::empty(&settings)?;
        let pattern = listing.add_expression("pattern", pattern, &settings)?;
        if let Some(replacement) = replacement {
            listing.add_expression("replacement", replacement, &settings)?;
        }
        listing.refuse_unset(variables.iter().map(|&(name, _)| name).chain([LINE]))?;
        let is_named = |name: &&str| listing.names.find(name.as_bytes(), false).is_some();
        if let Some(name) = ["INPUT", "OUTPUT", "TERMINAL"].into_iter().find(is_named) {
            let message = format!("`grep` does the reading and the writing, so there is no {name}");
            let hint = "the line is LINE; to print what the variable X took, give `-o --replace X`";
            return Err(Diagnostic::usage(message).with_hint(hint).into());
        }
        Ok(Self { listing, pattern, variables })
    }

    pub(crate) fn prefilter(&self) -> Option<Prefilter<'_>> {
        Prefilter::of(&self.pattern, &self.listing.names)
    }

    pub(crate) fn matcher(&self, limits: Limits) -> Result<LineMatcher<'_>, Diagnostic> {
        let line = self.listing.names.find(LINE, false);
        LineMatcher::new(&self.listing, &self.variables, line, self.captures(), limits)?.ok_or_else(|| {
            Diagnostic::usage("this pattern fails while it is built, before any line is read")
                .at(self.listing.place(&self.listing.block.statements[0].origin))
                .with_hint("a `*` before a test puts it off until the match, as in `*GT(SIZE(LINE), 80)`")
        })
    }

    /// The variables that the pattern assigns, which must not keep what they took of an earlier line.
    fn captures(&self) -> Vec<Name> {
        let mut captures = Vec::new();
        self.pattern.walk(&mut |expr| {
            if let Some(Operator::Binary(b'.' | b'$') | Operator::Unary(b'@')) = expr.operator()
                && let Some(&Expr::Variable(name)) = expr.operands().last()
                && self.listing.names.text(name) != LINE
            {
                captures.push(name);
            }
        });
        captures
    }
}
