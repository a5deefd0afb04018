//! Prints trees as text.

use super::{Expr, Goto, Names, Operator, Statement};

/// A statement as a tree in brackets, for `smal dump`.
pub(crate) fn show_statement(statement: &Statement, names: &Names) -> String {
    let Some(body) = &statement.body else { return "END".to_owned() };
    let mut text = show(body, names);
    for (condition, goto) in [("S", &statement.success), ("F", &statement.failure)] {
        text += &match goto {
            None => continue,
            Some(Goto::Label(label)) => format!(" :{condition}({})", names.shown(*label)),
            Some(Goto::Computed(expr)) => format!(" :{condition}({})", show(expr, names)),
            Some(Goto::Direct(expr)) => format!(" :{condition}<{}>", show(expr, names)),
        };
    }
    text
}

fn show(expr: &Expr, names: &Names) -> String {
    let head = match expr {
        Expr::Null => return "\"\"".to_owned(),
        Expr::Integer(integer) => return integer.to_string(),
        Expr::Real(real) => return format!("{real:?}"),
        Expr::String(text) => return format!("{:?}", String::from_utf8_lossy(text)),
        Expr::Variable(name) => return names.shown(*name).into_owned(),
        Expr::Call(name, _) if expr.operator().is_some() => &*names.shown(*name),
        Expr::Call(name, _) => &format!("call {}", names.shown(*name)),
        Expr::Error(..) => "error",
        Expr::Index(_) => "index",
        Expr::Concatenation(_) => "concatenate",
        Expr::Alternation(_) => "|",
        Expr::Selection(_) => "select",
        Expr::Assign(_) => "assign",
        Expr::Match(_) => "match",
        Expr::Replace(_) => "replace",
    };
    let operands = expr.operands().iter().map(|operand| format!(" {}", show(operand, names)));
    format!("({head}{})", String::from_iter(operands))
}

/// An expression as source text. Brackets stand around every operand that has a binary operator, needed or not.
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
