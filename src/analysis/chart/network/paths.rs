//! The paths through a name's right sides, as a nondeterministic automaton in Thompson's manner.

use super::{Dot, Step};
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::Meta;
use crate::analysis::grammar::characters::{self, Characters};
use crate::analysis::grammar::extended::{Expression, Extended, Form, Terminal};
use crate::text::Diagnostic;

/// An index into [`Paths::points`].
pub(super) type Next = u32;

#[derive(Clone, Copy)]
pub(super) enum Letter {
    Char(char),
    /// An index into [`Paths::sets`].
    Set(u32),
}

#[derive(Clone, Copy)]
pub(super) enum Point {
    Read(Letter, Step, Next),
    Call(Meta, Next),
    Fork(Next, Next),
    /// From here to the next `Filled`, the text must not be empty.
    Open(Next),
    Filled(Next),
    Accept(u32),
    Dead,
}

/// What is known of the rules before any diagram is made.
pub(super) struct Facts<'a> {
    pub rules: &'a Extended,
    pub nullable: Vec<bool>,
    skipped_before_tokens: Vec<Characters>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(rules: &'a Extended) -> Self {
        let skipped_before_tokens =
            if rules.skips_blanks { rules.skipped_before_tokens() } else { Vec::new() };
        Self { rules, nullable: rules.nullable(), skipped_before_tokens }
    }
}

/// Everything is built from its end, with the point that follows it at hand.
pub(super) struct Paths<'a> {
    facts: &'a Facts<'a>,
    budget: &'a Budget,
    /// Blanks may stand before each leaf.
    spaced: bool,
    pub points: Vec<Point>,
    pub sets: Vec<Characters>,
    /// Where each point is, if that was asked for. Its `letters` count back from the alternative's end.
    pub dots: Option<Vec<Dot>>,
    here: Dot,
}

impl<'a> Paths<'a> {
    pub(super) fn new(facts: &'a Facts, spaced: bool, with_dots: bool, budget: &'a Budget) -> Self {
        let (dots, here) = (with_dots.then(Vec::new), Dot { alternative: 0, letters: 0, offset: 0 });
        Self { facts, budget, spaced, points: Vec::new(), sets: Vec::new(), dots, here }
    }

    pub(super) fn add(&mut self, point: Point) -> Result<Next, Diagnostic> {
        self.here.letters += u32::from(matches!(point, Point::Read(..) | Point::Call(..)));
        self.dots.iter_mut().for_each(|dots| dots.push(self.here));
        self.budget.push(&mut self.points, point)
    }

    /// With `filled`, only the paths that read something lead to an end.
    pub(super) fn alternatives(&mut self, numbers: &[usize], filled: bool) -> Result<Next, Diagnostic> {
        let mut entry = self.add(Point::Dead)?;
        for &number in numbers {
            self.here = Dot { alternative: number as u32, letters: 0, offset: 0 };
            let end = self.add(Point::Accept(number as u32))?;
            let right = &self.facts.rules.alternatives[number].right;
            let first = if filled { self.filled(right, end)? } else { self.expression(right, end)? };
            entry = self.add(Point::Fork(first, entry))?;
        }
        Ok(entry)
    }

    /// The start, and the blanks that end the text.
    pub(super) fn text(&mut self) -> Result<Next, Diagnostic> {
        let end = self.add(Point::Accept(0))?;
        let blanks = self.blanks(characters::blanks(), end)?;
        self.name(self.facts.rules.start, blanks)
    }

    fn expression(&mut self, expression: &Expression, next: Next) -> Result<Next, Diagnostic> {
        self.here.offset = expression.span.start as u32;
        match &expression.form {
            Form::Terminal(terminal) => self.terminal(terminal, next),
            &Form::Name(name) => self.name(name, next),
            Form::Sequence(parts) => parts.iter().try_rfold(next, |next, part| self.expression(part, next)),
            Form::Choice(parts) => parts.iter().try_fold(self.add(Point::Dead)?, |others, part| {
                let entry = self.expression(part, next)?;
                self.add(Point::Fork(entry, others))
            }),
            &Form::Repetition { ref body, least, most } => self.repetition(body, least, most, next),
        }
    }

    fn repetition(
        &mut self,
        body: &Expression,
        least: usize,
        most: Option<usize>,
        next: Next,
    ) -> Result<Next, Diagnostic> {
        let nullable = body.is_nullable(&self.facts.nullable);
        let round = |paths: &mut Self, next| match nullable {
            true => paths.filled(body, next),
            false => paths.expression(body, next),
        };
        let (mut entry, mut required) = (next, least);
        if let Some(most) = most {
            for _ in least..most {
                let more = round(self, entry)?;
                entry = self.add(Point::Fork(more, next))?;
            }
        } else {
            // The loop serves as the last required round too, or nested loops would double at each level.
            let fork = self.add(Point::Dead)?;
            let more = round(self, fork)?;
            self.points[fork as usize] = Point::Fork(more, next);
            (entry, required) = least.checked_sub(1).map_or((fork, 0), |others| (more, others));
        }
        entry = (0..required).try_fold(entry, |next, _| round(self, next))?;
        if !nullable || least == 0 {
            return Ok(entry);
        }
        // A round may be empty only where there are no more than there must be.
        let exact = (0..least).try_fold(next, |next, _| self.expression(body, next))?;
        self.add(Point::Fork(entry, exact))
    }

    fn filled(&mut self, expression: &Expression, next: Next) -> Result<Next, Diagnostic> {
        let end = self.add(Point::Filled(next))?;
        let entry = self.expression(expression, end)?;
        self.add(Point::Open(entry))
    }

    fn terminal(&mut self, terminal: &Terminal, mut next: Next) -> Result<Next, Diagnostic> {
        let rules = self.facts.rules;
        let letters: Vec<_> = match terminal {
            Terminal::Text(text) => text.chars().map(Letter::Char).collect(),
            _ => rules.spelt(terminal).into_iter().map(|set| self.set(set)).collect::<Result<_, _>>()?,
        };
        for (place, &letter) in letters.iter().enumerate().rev() {
            let step = if place == 0 { Step::BeginLeaf } else { Step::ContinueLeaf };
            next = self.add(Point::Read(letter, step, next))?;
        }
        if self.spaced { self.blanks(rules.skipped_before(terminal), next) } else { Ok(next) }
    }

    fn name(&mut self, name: Meta, next: Next) -> Result<Next, Diagnostic> {
        let call = self.add(Point::Call(name, next))?;
        if !(self.spaced && self.facts.rules.tokens[name]) {
            return Ok(call);
        }
        // An empty token stands before the blanks.
        let end = self.add(Point::Filled(next))?;
        let token = self.add(Point::Call(name, end))?;
        let token = self.add(Point::Open(token))?;
        let blanks = self.blanks(self.facts.skipped_before_tokens[name].clone(), token)?;
        self.add(Point::Fork(call, blanks))
    }

    /// Any number of these blanks.
    fn blanks(&mut self, set: Characters, next: Next) -> Result<Next, Diagnostic> {
        let (letter, fork) = (self.set(set)?, self.add(Point::Dead)?);
        self.points[fork as usize] = Point::Fork(self.add(Point::Read(letter, Step::Skip, fork))?, next);
        Ok(fork)
    }

    fn set(&mut self, set: Characters) -> Result<Letter, Diagnostic> {
        self.budget.hold(size_of_val(set.ranges()))?;
        self.budget.push(&mut self.sets, set).map(Letter::Set)
    }
}
