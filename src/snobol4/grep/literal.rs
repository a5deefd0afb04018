//! A string that every match of a pattern holds.

use crate::snobol4::syntax::{Expr, Names, Operator};

/// The longest that the text of `pattern` shows. There is none if a match that fails could be noticed.
pub(super) fn required<'a>(pattern: &'a Expr, names: &Names) -> Option<&'a [u8]> {
    let mut has_effects = false;
    pattern.walk(&mut |expr| {
        has_effects |= match *expr {
            // What is deferred may do anything, and a function may be given another meaning.
            Expr::Call(name, _) => {
                Operator::named(name) == Some(Operator::Unary(b'*'))
                    || matches!(names.text(name), b"EVAL" | b"CONVERT" | b"APPLY" | b"OPSYN")
            }
            _ => false,
        }
    });
    longest(pattern).filter(|_| !has_effects)
}

fn longest(pattern: &Expr) -> Option<&[u8]> {
    match pattern {
        Expr::String(text) => Some(text),
        Expr::Concatenation(operands) => operands.iter().filter_map(longest).max_by_key(|text| text.len()),
        Expr::Call(name, operands)
            if matches!(Operator::named(*name), Some(Operator::Binary(b'.' | b'$'))) =>
        {
            longest(&operands[0])
        }
        _ => None,
    }
}
