//! Decides whether some patterns leave a value unmatched, by the algorithm of Maranget 2007, "Warnings for pattern
//! matching", section 3.

use crate::book::Problem;
use crate::eval::Value;
use crate::syntax::{Definition, Definitions, Form, Pattern, Shape};
use crate::types::{Atom, Type};

/// A pattern, reduced to what decides the values that it matches.
#[derive(Clone)]
enum Skeleton {
    Any,
    Within(Type),
    Literal(Value),
    /// A tuple, or what one constructor makes, with its parts.
    Parts(Option<Atom>, Vec<Skeleton>),
    Empty,
    /// The first member of a sequence, and the rest.
    Pair(Vec<Skeleton>),
    Either(Vec<Skeleton>),
    /// It matches some values, but which ones is known only in a run.
    Unknown,
}

/// One of the ways to make a value of a type.
enum Head<'t> {
    Atom(&'t Atom),
    Empty,
    Pair(&'t Atom, &'t Type),
    Literal(&'t Atom, &'t Value),
}

impl From<&Pattern> for Skeleton {
    fn from(pattern: &Pattern) -> Self {
        let all = |patterns: &[Pattern]| patterns.iter().map(Self::from).collect();
        match &pattern.shape {
            Shape::Any | Shape::Bind(_, None) => Self::Any,
            Shape::Bind(_, Some(limit)) | Shape::Within(limit) => Self::Within(limit.clone()),
            Shape::Equal(expr) if let Form::Literal(value) = &expr.form => Self::Literal(value.clone()),
            Shape::Equal(_) | Shape::Pieces(_) => Self::Unknown,
            Shape::Form(id, fields) => Self::Parts(Some(Atom::Form(*id)), all(fields)),
            Shape::Tuple(parts) => Self::Parts(None, all(parts)),
            Shape::Sequence(front, rest) => {
                let rest = rest.as_deref().map_or(Self::Empty, Self::from);
                front.iter().rfold(rest, |rest, member| Self::Pair(vec![member.into(), rest]))
            }
            Shape::Either(alternatives) => Self::Either(all(alternatives)),
        }
    }
}

impl Skeleton {
    /// What the parts of a value with this head must match, for each alternative that can match it.
    /// `may_match` is the answer for an `Unknown`.
    fn parts(&self, head: &Head, count: usize, may_match: bool) -> Vec<Vec<Self>> {
        let atom = match head {
            Head::Atom(atom) | Head::Literal(atom, _) => Some(*atom),
            Head::Empty | Head::Pair(..) => None,
        };
        let matches_all = match (self, head) {
            (Self::Either(all), _) => {
                return all.iter().flat_map(|one| one.parts(head, count, may_match)).collect();
            }
            (Self::Pair(parts), Head::Pair(..)) => return vec![parts.clone()],
            (Self::Parts(form, parts), Head::Atom(atom))
                if form.as_ref().map_or(matches!(atom, Atom::Tuple(_)), |form| form == *atom) =>
            {
                return Vec::from_iter((parts.len() == count).then(|| parts.clone()));
            }
            (Self::Any, _) | (Self::Empty, Head::Empty) => true,
            (Self::Within(limit), _) => atom.is_some_and(|atom| limit.0.contains(atom)),
            (Self::Literal(own), Head::Literal(_, other)) => own == *other,
            (Self::Unknown, _) => may_match,
            _ => false,
        };
        Vec::from_iter(matches_all.then(|| vec![Self::Any; count]))
    }

    fn literals<'s>(&'s self, found: &mut Vec<&'s Value>) {
        match self {
            Self::Literal(value) => found.push(value),
            Self::Either(all) => all.iter().for_each(|one| one.literals(found)),
            _ => {}
        }
    }
}

/// Each equation of a formula must apply to some arguments, and some equation to all.
pub fn cover(definitions: &Definitions, formula: &Definition) -> Result<(), Problem> {
    let (parameters, mut earlier) = (formula.parameters(), Vec::new());
    for equation in &formula.equations {
        let row = Vec::from_iter(equation.parameters.iter().map(Skeleton::from));
        let fault = "this equation can never apply: the earlier ones take all its arguments";
        unmatched(definitions, &earlier, &row, parameters)
            .ok_or(definitions.branches[equation.branch].problem(fault))?;
        earlier.push(row);
    }
    let missing = unmatched(definitions, &earlier, &vec![Skeleton::Any; parameters.len()], parameters);
    let fault = |all: Vec<_>| {
        format!("a case is missing: no equation applies to `{}({})`", formula.name, all.join(", "))
    };
    missing.map_or(Ok(()), |all| Err(formula.span.problem(fault(all))))
}

/// A value of the type `subject` that the pattern does not match.
pub fn left_by(definitions: &Definitions, pattern: &Pattern, subject: &Type) -> Option<String> {
    unmatched(definitions, &[vec![pattern.into()]], &[Skeleton::Any], std::slice::from_ref(subject))?.pop()
}

/// Values of the `types` that match `row` and none of the `earlier` rows, written as patterns.
fn unmatched(
    definitions: &Definitions,
    earlier: &[Vec<Skeleton>],
    row: &[Skeleton],
    types: &[Type],
) -> Option<Vec<String>> {
    let ([first, row @ ..], [column, types @ ..]) = (row, types) else {
        return earlier.is_empty().then(Vec::new);
    };
    let is_any = |skeleton: &Skeleton| matches!(skeleton, Skeleton::Any);
    if is_any(first) && earlier.iter().all(|other| matches!(other[0], Skeleton::Any | Skeleton::Unknown)) {
        let rests = earlier.iter().filter(|other| is_any(&other[0])).map(|other| other[1..].to_vec());
        let found = unmatched(definitions, &Vec::from_iter(rests), row, types)?;
        return Some([vec!["_".into()], found].concat());
    }
    let mut literals = Vec::new();
    first.literals(&mut literals);
    let heads = column.0.iter().flat_map(|atom| match atom {
        Atom::Sequence(member) => vec![Head::Empty, Head::Pair(atom, member)],
        _ => {
            let own = literals.iter().filter(|literal| literal.has(&atom.into()));
            own.map(|literal| Head::Literal(atom, literal)).chain([Head::Atom(atom)]).collect()
        }
    });
    heads.into_iter().find_map(|head| {
        let fields = match head {
            Head::Atom(Atom::Form(id)) => definitions[*id].parameters().to_vec(),
            Head::Atom(Atom::Tuple(parts)) => parts.clone(),
            Head::Pair(sequence, member) => vec![member.clone(), sequence.into()],
            _ => Vec::new(),
        };
        let own = first.parts(&head, fields.len(), true);
        let expanded = earlier.iter().filter(|_| !own.is_empty()).flat_map(|other| {
            other[0].parts(&head, fields.len(), false).into_iter().map(|parts| [&parts, &other[1..]].concat())
        });
        let (earlier, types) = (Vec::from_iter(expanded), [&fields, types].concat());
        let mut found =
            own.iter().find_map(|parts| unmatched(definitions, &earlier, &[parts, row].concat(), &types))?;
        let parts = Vec::from_iter(found.drain(..fields.len()));
        let whole = match head {
            Head::Empty => "[]".into(),
            Head::Pair(..) => format!("[{}] ++ {}", parts[0], parts[1]),
            Head::Atom(Atom::Tuple(_)) => format!("({})", parts.join(", ")),
            Head::Atom(atom) if !parts.is_empty() => {
                format!("{}({})", atom.shown(definitions), parts.join(", "))
            }
            Head::Atom(atom) | Head::Literal(atom, _) => atom.shown(definitions),
        };
        Some([vec![whole], found].concat())
    })
}
