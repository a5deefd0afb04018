//! The places where the program's peer would behave differently from plain `smal run`, as far as the text shows.

use rustc_hash::FxHashSet;

use crate::snobol4::catalog::{Builtin, Keyword, PRIMITIVE_NAMES};
use crate::snobol4::dialect::Switch;
use crate::snobol4::syntax::{Dialect, Expr, Listing, Name, Operator, Statement};
use crate::text::{Diagnostic, Error, Place};

const REPORTS: &str = "writes traces and dumps to standard output, in its own form";
const LOWER_CASE: &str = "spells types and kinds of return in lower case";

struct Search<'a> {
    listing: &'a Listing,
    /// The exact dialect of the peer.
    exact: Dialect,
    /// The functions that the program defines.
    defined: &'a FxHashSet<Name>,
}

/// `exact` is the same text as the peer reads it. Each kind of difference is reported once.
pub(super) fn differences(
    listing: &Listing,
    exact: &Result<Listing, Error>,
    defined: &FxHashSet<Name>,
) -> Vec<Diagnostic> {
    let search = Search { listing, exact: listing.dialect.made_exact(), defined };
    let mut found = Vec::from_iter(search.in_reading(exact));
    let mut told = FxHashSet::default();
    listing.walk(|expr, statement| {
        let what = search.in_expression(expr, statement).filter(|what| told.insert(what.clone()));
        found.extend(what.map(|what| (what, listing.place(&statement.origin))));
    });
    let (peer, command) =
        if listing.dialect.profile.is_spitbol() { ("SPITBOL", "sbl") } else { ("CSNOBOL4", "snobol4") };
    let warn = |(what, place): (String, Place)| {
        let hint = match what.contains("HOST(2") {
            true => format!(
                "count from `HOST(3)`, which is the program's first argument, or use `smal {command}`"
            ),
            false => format!("`smal {command}` and `smal run --exact` do as {peer} does"),
        };
        Diagnostic::warning("dialect", format!("unlike `smal run`, {peer} {what}")).at(place).with_hint(hint)
    };
    found.into_iter().map(warn).collect()
}

/// The value of an integer literal, with any minus signs before it.
fn integer(expr: &Expr) -> Option<i64> {
    match expr {
        &Expr::Integer(integer) => Some(integer),
        _ => integer(expr.unary(b'-')?).map(|it| -it),
    }
}

/// The statements that do something. The others are ignored, since some dialects drop them.
fn active_statements(listing: &Listing) -> Vec<&Statement> {
    let acts =
        |it: &&Statement| it.gotos().count() > 0 || it.body.iter().any(|body| !body.operands().is_empty());
    listing.block.statements.iter().map(|statement| &**statement).filter(acts).collect()
}

impl Search<'_> {
    fn in_reading(&self, exact: &Result<Listing, Error>) -> Option<(String, Place)> {
        let exact = match exact {
            Ok(exact) => exact,
            Err(error) => {
                let what = format!("rejects the program: {}", error.first().message());
                return error.first().place().map(|place| (what, place.clone()));
            }
        };
        if !exact.printout.text.is_empty() {
            return Some(("prints a listing after `-LIST`".into(), self.listing.files[0].place(0..0)));
        }
        let (ours, theirs) = (active_statements(self.listing), active_statements(exact));
        let key = |statement: &&Statement| (statement.origin.file, statement.origin.span.clone());
        let [our_keys, their_keys] = [&ours, &theirs].map(|all| FxHashSet::from_iter(all.iter().map(key)));
        if let Some(lost) = ours.iter().find(|statement| !their_keys.contains(&key(statement))) {
            return Some(("takes this for a comment".into(), self.listing.place(&lost.origin)));
        }
        theirs.iter().find_map(|statement| {
            let what = if statement.expressions().any(|it| it.contains(&|part| part.unary(b'=').is_some())) {
                "takes `=` with no blank after it for a unary operator"
            } else {
                (!our_keys.contains(&key(statement))).then_some("takes this for a statement")?
            };
            Some((what.into(), exact.place(&statement.origin)))
        })
    }

    /// The built-in that `expr` calls.
    fn builtin(&self, expr: &Expr) -> Option<Builtin> {
        let Expr::Call(name, _) = *expr else { return None };
        let Listing { names, dialect, .. } = self.listing;
        let is_it = |builtin: &Builtin| names.is_own(name, builtin.name()) && builtin.exists(dialect);
        let may_be_builtin = !self.defined.contains(&name) && expr.operator().is_none();
        Builtin::ALL.iter().copied().find(|builtin| may_be_builtin && is_it(builtin))
    }

    fn keyword(&self, expr: &Expr) -> Option<Keyword> {
        let Expr::Variable(name) = *expr.unary(b'&')? else { return None };
        Keyword::ALL.iter().copied().find(|keyword| self.listing.names.is_own(name, keyword.name()))
    }

    /// The peer's behaviour at this expression, if it differs.
    fn in_expression(&self, expr: &Expr, statement: &Statement) -> Option<String> {
        let has = |switch| self.exact.has(switch);
        let is_whole = statement.body.as_ref().is_some_and(|body| std::ptr::eq(body, expr));
        if let Some(builtin) = self.builtin(expr) {
            return self.in_call(builtin, expr.operands(), is_whole).or_else(|| self.in_comparison(expr));
        }
        let what = match (expr, self.keyword(expr)) {
            (_, Some(keyword)) if !keyword.exists(&self.exact) => {
                return Some(format!("has no `&{}`", keyword.name()));
            }
            (_, Some(Keyword::ErrType | Keyword::ErrText)) if has(Switch::SpitbolErrors) => {
                "has its own numbers and texts in `&ERRTYPE` and `&ERRTEXT`"
            }
            (_, Some(Keyword::StCount)) if has(Switch::CountsLabels) => {
                "counts other statements in `&STCOUNT`"
            }
            (&Expr::Variable(name), _)
                if is_whole && has(Switch::SkipsLoneVariable) && self.listing.names.is_own(name, "INPUT") =>
            {
                "reads no line for an `INPUT` that stands alone"
            }
            (Expr::Assign(operands), _) => self.in_assignment(&operands[0], &operands[1])?,
            (Expr::Call(name, operands), _) if *name == Operator::Binary(b'^').name() => {
                match (integer(&operands[0])?, integer(&operands[1])?) {
                    (1 | -1, ..0) if has(Switch::IntegersWrap) => "makes 0 of an integer to a negative power",
                    (0, 0) if has(Switch::SpitbolReals) => "takes `0 ** 0` for an error",
                    _ => return None,
                }
            }
            (Expr::Match(_), _) => return self.in_comparison(expr),
            _ => return None,
        };
        Some(what.into())
    }

    /// `is_whole` says that the call is the whole statement, so that its value is unused.
    fn in_call(&self, builtin: Builtin, arguments: &[Expr], is_whole: bool) -> Option<String> {
        use Builtin as B;
        let (has, name) = (|switch| self.exact.has(switch), builtin.name());
        let text = arguments.first().and_then(|first| self.listing.literal(first));
        // The built-in that the first argument names, as a prototype does or by itself.
        let word =
            text.and_then(|text| text.split(|&byte| byte == b'(').next()).unwrap_or_default().trim_ascii();
        let is_named =
            |it: &&Builtin| it.exists(&self.exact) && it.name().as_bytes().eq_ignore_ascii_case(word);
        let named = Builtin::ALL.iter().find(is_named);
        Some(match (builtin, arguments) {
            _ if !builtin.exists(&self.exact) => format!("has no function `{name}`"),
            _ if builtin.arity(&self.exact).is_some_and(|most| arguments.len() > most)
                && builtin.arity(&self.listing.dialect).is_none_or(|most| arguments.len() <= most) =>
            {
                format!("takes fewer arguments for `{name}`")
            }
            (B::Host, [Expr::Integer(2), index, ..]) => {
                format!("gives another word for `HOST(2, {})`", integer(index)?)
            }
            (B::Host, [Expr::Integer(1), ..]) if !is_whole => {
                "gives 256 times the status for `HOST(1, …)`".into()
            }
            (B::Trace, _) if arguments.get(3).is_none_or(|function| *function == Expr::Null) => {
                REPORTS.into()
            }
            (B::Dump, _) => REPORTS.into(),
            (B::Load, _) if !named.is_some_and(|named| named.is_loadable()) => {
                "loads native code, or lets the program go on without it".into()
            }
            (B::Eject, _) => "writes a form feed for `EJECT`".into(),
            (B::Set | B::ScaledSet, _) if has(Switch::SetIsInverted) => {
                format!("fails in `{name}` when that has moved")
            }
            (B::Define | B::Data, _) if has(Switch::StrictPrototypes) && text?.contains(&b' ') => {
                "takes no blank in a prototype".into()
            }
            (B::Define | B::Data | B::Opsyn | B::Unload, _) if has(Switch::ProtectsBuiltins) => {
                format!("does not let `{}` be redefined", named?.name())
            }
            _ => return None,
        })
    }

    fn in_assignment(&self, variable: &Expr, value: &Expr) -> Option<&'static str> {
        let has = |switch| self.exact.has(switch);
        let is_named =
            |text: &str| matches!(*variable, Expr::Variable(name) if self.listing.names.is_own(name, text));
        let parts =
            if let Expr::Concatenation(parts) = value { &parts[..] } else { std::slice::from_ref(value) };
        let prints = |test: &dyn Fn(&Expr) -> bool| is_named("OUTPUT") && parts.iter().any(test);
        let has_exponent =
            |part: &Expr| matches!(*part, Expr::Real(real) if real != 0.0 && !(0.1..1e15).contains(&real));
        Some(match self.keyword(variable).filter(|_| integer(value) != Some(0)) {
            Some(Keyword::Dump | Keyword::FTrace) => REPORTS,
            Some(Keyword::Abend) if has(Switch::Csnobol4Reports) => "ends with the status 134 after `&ABEND`",
            _ if has(Switch::ProtectsBuiltins) && PRIMITIVE_NAMES.into_iter().any(is_named) => {
                "does not let the variable of a primitive pattern be assigned"
            }
            _ if has(Switch::SpitbolReals) && prints(&has_exponent) => "prints such a real as `0.1e-2` is",
            _ if has(Switch::LowerCase) && prints(&|part| self.gives_own_name(part)) => LOWER_CASE,
            _ => return None,
        })
    }

    /// Whether `expr` yields the name of a type, or of a kind of return.
    fn gives_own_name(&self, expr: &Expr) -> bool {
        self.builtin(expr) == Some(Builtin::DataType) || self.keyword(expr) == Some(Keyword::RtnType)
    }

    /// Differences in a comparison or a match that has a string literal as one operand.
    fn in_comparison(&self, expr: &Expr) -> Option<String> {
        use Builtin as B;
        let ([Expr::String(_), other] | [other, Expr::String(_)]) = expr.operands() else { return None };
        let is_identity = matches!(self.builtin(expr), Some(B::Ident | B::Differ));
        let compares = matches!(expr, Expr::Match(_)) || matches!(self.builtin(expr), Some(B::Leq | B::Lne));
        if (is_identity || compares) && self.exact.has(Switch::LowerCase) && self.gives_own_name(other) {
            return Some(LOWER_CASE.into());
        }
        let differs = is_identity && other.unary(b'.').is_some() && self.exact.has(Switch::NaturalNames);
        differs.then(|| "takes `.X` for a name, which is identical to no string".into())
    }
}
