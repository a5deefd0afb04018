//! The subexpressions that SPITBOL evaluates at compile time (`snobol4.dialect.constants-first`).

use std::borrow::Cow;
use std::sync::LazyLock;

use crate::snobol4::catalog::{Builtin, PRIMITIVE_NAMES};
use crate::snobol4::syntax::{Expr, Name, Names, Operator};

/// The maximal constant subexpressions of `expr`, from left to right, except for literals and plain names.
pub(crate) fn constants_in<'e>(expr: &'e Expr, names: &Names) -> Vec<Cow<'e, Expr>> {
    let mut found = Vec::new();
    collect(expr, names, &mut found);
    found
}

/// Adds those subexpressions to `found`, and returns whether all of `expr` is constant.
fn collect<'e>(expr: &'e Expr, names: &Names, found: &mut Vec<Cow<'e, Expr>>) -> bool {
    let start = found.len();
    let are_constant = Vec::from_iter(expr.operands().iter().map(|operand| collect(operand, names, found)));
    let all_constant = !are_constant.contains(&false);
    let is_own = |name, texts: &[&str]| texts.iter().any(|text| names.is_own(name, text));
    let is_evaluated = match expr {
        Expr::Null | Expr::Integer(_) | Expr::Real(_) | Expr::String(_) => return true,
        &Expr::Variable(name) => return is_own(name, &PRIMITIVE_NAMES),
        Expr::Call(name, operands) => match (Operator::named(*name), &operands[..]) {
            (Some(Operator::Unary(b'*')), _) | (Some(Operator::Unary(b'.')), [Expr::Variable(_)]) => {
                return true;
            }
            (Some(Operator::Unary(b'.')), [operand]) if operand.unary(b'&').is_some() => {
                return matches!(operand.operands(), [Expr::Variable(_)]);
            }
            (Some(Operator::Unary(b'@')), [name]) => is_fixed_name(name),
            (Some(Operator::Binary(b'.' | b'$')), [_, name]) => are_constant[0] && is_fixed_name(name),
            (Some(Operator::Unary(b'&')), &[Expr::Variable(keyword)]) => {
                return all_constant || is_own(keyword, &["ALPHABET", "LCASE", "UCASE"]);
            }
            _ => all_constant && is_evaluated_early(*name, names),
        },
        Expr::Concatenation(operands) if !all_constant => {
            // Concatenation groups to the right, so trailing constant operands form a constant of their own.
            let last = are_constant.iter().rev().take_while(|&&is_constant| is_constant).count();
            let tail = &operands[operands.len() - last..];
            found.extend((last > 1).then(|| Cow::Owned(Expr::Concatenation(tail.into()))));
            false
        }
        Expr::Concatenation(_) | Expr::Alternation(_) => all_constant,
        _ => false,
    };
    if is_evaluated {
        // A deferred operand is not evaluated with `expr`, so the constants found inside it must stay.
        let defers = expr.contains(&|part| part.unary(b'*').is_some());
        found.truncate(if defers { found.len() } else { start });
        found.push(Cow::Borrowed(expr));
    }
    is_evaluated
}

fn is_evaluated_early(name: Name, names: &Names) -> bool {
    static EARLY: LazyLock<Vec<(Option<Operator>, &str)>> = LazyLock::new(|| {
        let early = Builtin::ALL.iter().filter(|builtin| builtin.is_evaluated_early());
        early.map(|builtin| (builtin.operator(), builtin.name())).collect()
    });
    let (operator, text) = (Operator::named(name), names.text(name));
    EARLY.iter().any(|&(own, own_text)| match operator {
        Some(_) => own == operator,
        None => own_text.as_bytes().eq_ignore_ascii_case(text) && names.is_own(name, own_text),
    })
}

/// Whether the target of an assignment in a pattern is `X` or `*E`, which need no evaluation.
fn is_fixed_name(expr: &Expr) -> bool {
    matches!(expr, Expr::Variable(_)) || expr.unary(b'*').is_some()
}

/// Whether an expression can yield a variable, under some definition of its functions and free operators.
pub(crate) fn may_be_variable(expr: &Expr) -> bool {
    match expr {
        Expr::Variable(_) | Expr::Index(_) => true,
        Expr::Call(name, _) => match Operator::named(*name) {
            Some(Operator::Unary(sign)) => !b"+-.@~?".contains(&sign),
            Some(Operator::Binary(sign)) => b"@&#%~".contains(&sign),
            None => true,
        },
        _ => false,
    }
}
