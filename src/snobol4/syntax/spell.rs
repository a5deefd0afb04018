//! Prints an expression as SNOBOL4 source text.

use super::{Expr, Names, Operator};

/// Brackets stand around every operand that has a binary operator, needed or not.
pub(crate) fn spell(expr: &Expr, names: &Names) -> String {
    let joined = |operands: &[Expr], between: &str| {
        let spelt = operands.iter().map(|operand| match operand {
            Expr::Null if between == ", " => String::new(),
            _ => spell(operand, names),
        });
        spelt.collect::<Vec<_>>().join(between)
    };
    match expr {
        Expr::Null | Expr::Error(..) => "''".to_owned(),
        Expr::Integer(integer) => integer.to_string(),
        Expr::Real(real) => format!("{real:?}"),
        Expr::String(text) => spell_string(text),
        Expr::Variable(name) => names.shown(*name).into_owned(),
        Expr::Call(name, operands) => match (Operator::named(*name), names.shown(*name)) {
            (Some(Operator::Unary(_)), sign) => format!("{sign}{}", joined(operands, "")),
            (Some(Operator::Binary(_)), sign) => format!("({})", joined(operands, &format!(" {sign} "))),
            (None, function) => format!("{function}({})", joined(operands, ", ")),
        },
        Expr::Index(operands) => format!("{}<{}>", joined(&operands[..1], ""), joined(&operands[1..], ", ")),
        Expr::Concatenation(operands) => format!("({})", joined(operands, " ")),
        Expr::Alternation(operands) => format!("({})", joined(operands, " | ")),
        Expr::Selection(operands) => format!("({})", joined(operands, ", ")),
        Expr::Assign(operands) => format!("({})", joined(&**operands, " = ")),
        Expr::Match(operands) => format!("({})", joined(&**operands, " ? ")),
        Expr::Replace(operands) => {
            format!("({} = {})", joined(&operands[..2], " ? "), joined(&operands[2..], ""))
        }
    }
}

/// A string literal, in double quotes if the text holds only single ones.
pub(crate) fn spell_string(text: &[u8]) -> String {
    let quote = if text.contains(&b'\'') && !text.contains(&b'"') { '"' } else { '\'' };
    format!("{quote}{}{quote}", String::from_utf8_lossy(text))
}
