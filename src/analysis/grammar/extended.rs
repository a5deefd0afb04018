//! Rules as their author wrote them, with groups, repetitions and classes (clauses `analysis.extended.*`).

use std::collections::VecDeque;

use super::characters::{self, Characters};
use super::symbol::Meta;
use crate::text::{Source, Span};

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Terminal(Terminal),
    Name(Meta),
    /// With no parts, it is the empty string.
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repetition {
        body: Box<Expression>,
        least: usize,
        most: Option<usize>,
    },
}

/// What one leaf may hold. It is never empty.
#[derive(Clone, Debug)]
pub(crate) enum Terminal {
    Text(String),
    /// A text whose ASCII letters may have either case.
    Caseless(String),
    /// An index into [`Extended::classes`].
    Class(usize),
}

impl Form {
    pub(crate) const EMPTY: Self = Self::Sequence(Vec::new());

    pub(crate) fn text(text: String) -> Self {
        if text.is_empty() { Self::EMPTY } else { Self::Terminal(Terminal::Text(text)) }
    }

    pub(crate) fn at(self, span: impl Into<Span>) -> Expression {
        Expression { form: self, span: span.into() }
    }
}

impl Expression {
    pub(crate) fn repeated(self, least: usize, most: Option<usize>, span: Span) -> Self {
        Form::Repetition { body: Box::new(self), least, most }.at(span)
    }

    pub(crate) fn parts(&self) -> &[Self] {
        match &self.form {
            Form::Terminal(_) | Form::Name(_) => &[],
            Form::Sequence(parts) | Form::Choice(parts) => parts,
            Form::Repetition { body, .. } => std::slice::from_ref(body),
        }
    }

    pub(crate) fn each_name(&self, visit: &mut impl FnMut(Meta)) {
        match self.form {
            Form::Name(meta) => visit(meta),
            _ => self.parts().iter().for_each(|part| part.each_name(visit)),
        }
    }

    /// Whether the empty string is a value, given that for each name.
    pub(crate) fn is_nullable(&self, names: &[bool]) -> bool {
        match &self.form {
            Form::Terminal(_) => false,
            &Form::Name(meta) => names[meta],
            Form::Sequence(parts) => parts.iter().all(|part| part.is_nullable(names)),
            Form::Choice(parts) => parts.iter().any(|part| part.is_nullable(names)),
            Form::Repetition { body, least, .. } => *least == 0 || body.is_nullable(names),
        }
    }
}

/// One of the right sides that bars part, outside all brackets.
#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub left: Meta,
    pub right: Expression,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Extended {
    pub source: Source,
    pub names: Vec<String>,
    pub mentions: Vec<Span>,
    pub alternatives: Vec<Alternative>,
    pub classes: Vec<Characters>,
    pub start: Meta,
    /// The names that are in use though no right side shows it, as those of an exclusion are.
    pub also_used: Vec<Meta>,
    /// ABNF's names have no case.
    pub caseless_names: bool,
    /// Which names are tokens.
    pub tokens: Vec<bool>,
    pub skips_blanks: bool,
}

impl Extended {
    /// Which names have the empty string as a value.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        self.least_solution(false, |known, right, names| *known || right.is_nullable(names))
    }

    /// The characters that each place of a terminal may hold.
    pub(crate) fn spelt(&self, terminal: &Terminal) -> Vec<Characters> {
        match terminal {
            Terminal::Text(text) => text.chars().map(characters::one).collect(),
            Terminal::Caseless(text) => text.chars().map(characters::either_case).collect(),
            &Terminal::Class(class) => vec![self.classes[class].clone()],
        }
    }

    /// The blanks that may be skipped before a terminal. One that can be all blanks must take the first that
    /// it can, or the same tree would stand in several places.
    pub(crate) fn skipped_before(&self, terminal: &Terminal) -> Characters {
        let (places, mut skipped) = (self.spelt(terminal), characters::blanks());
        if places.iter().all(|place| !blanks_among(place.clone()).ranges().is_empty()) {
            skipped.difference(&places[0]);
        }
        skipped
    }

    /// For each name, the blanks that may be skipped before it if it is a token: those that cannot begin it.
    pub(crate) fn skipped_before_tokens(&self) -> Vec<Characters> {
        let nullable = self.nullable();
        let firsts = self.least_solution(Characters::empty(), |known, right, names| {
            let mut first = known.clone();
            self.add_first_blanks(right, names, &nullable, &mut first);
            first
        });
        let others = |mut first: Characters| {
            first.negate();
            blanks_among(first)
        };
        firsts.into_iter().map(others).collect()
    }

    fn add_first_blanks(
        &self,
        of: &Expression,
        names: &[Characters],
        nullable: &[bool],
        to: &mut Characters,
    ) {
        match &of.form {
            Form::Terminal(terminal) => to.union(&blanks_among(self.spelt(terminal).swap_remove(0))),
            &Form::Name(meta) => to.union(&names[meta]),
            Form::Repetition { most: Some(0), .. } => {}
            form => {
                for part in of.parts() {
                    self.add_first_blanks(part, names, nullable, to);
                    if matches!(form, Form::Sequence(_)) && !part.is_nullable(nullable) {
                        break;
                    }
                }
            }
        }
    }

    /// Widens each name's value by each of its right sides, until none changes.
    fn least_solution<T: Clone + PartialEq>(
        &self,
        bottom: T,
        widen: impl Fn(&T, &Expression, &[T]) -> T,
    ) -> Vec<T> {
        let mut users = vec![Vec::new(); self.names.len()];
        for (number, alternative) in self.alternatives.iter().enumerate() {
            alternative.right.each_name(&mut |meta| users[meta].push(number));
        }
        let mut values = vec![bottom; self.names.len()];
        let mut queue: VecDeque<_> = (0..self.alternatives.len()).rev().collect();
        let mut queued = vec![true; queue.len()];
        while let Some(number) = queue.pop_front() {
            queued[number] = false;
            let Alternative { left, right, .. } = &self.alternatives[number];
            let value = widen(&values[*left], right, &values);
            if value != values[*left] {
                values[*left] = value;
                queue
                    .extend(users[*left].iter().filter(|&&user| !std::mem::replace(&mut queued[user], true)));
            }
        }
        values
    }
}

fn blanks_among(mut set: Characters) -> Characters {
    set.intersect(&characters::blanks());
    set
}
