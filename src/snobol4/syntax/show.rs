//! A statement as a tree in brackets, for `smal dump`.

use super::{Expr, Goto, Names, Operator, Statement};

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
        Expr::Call(name, _) if Operator::named(*name).is_some() => &*names.shown(*name),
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
    let mut text = format!("({head}");
    for operand in expr.operands() {
        text.push(' ');
        text += &show(operand, names);
    }
    text + ")"
}
