//! From the pieces of a right side to its expressions, by recursive descent.

use super::doubts::{Doubt, Doubts};
use super::layout::Rule;
use super::lexer::{Comment, Gap, Kind};
use super::meaning::{Meaning, Piece, opener};
use crate::analysis::base::syntax;
use crate::analysis::grammar::characters;
use crate::analysis::grammar::extended::{Expression, Form};
use crate::analysis::notation::draft::{Draft, MAX_NESTING, joined, too_deep};
use crate::text::{Diagnostic, Span};

const LEADING_BAR: Doubt = Doubt(
    "this bar is read as mere layout, with no empty alternative before it",
    "write `ε` or `\"\"` for the empty string",
);
const NOTHING: Doubt =
    Doubt("an empty alternative is read after this", "write `ε` or `\"\"` if that is meant");
const REPEATED_OPTION: Doubt = Doubt(
    "this is read as an option that repeats, so it may be empty",
    "group with round brackets: `( x )+`",
);
pub(super) const COMMA: Doubt =
    Doubt("this comma is read as ISO's sign for a sequence, not as a terminal", "quote the terminal");

/// How the parts of the file's sequences are joined.
#[derive(Default)]
pub(super) struct Joints {
    pub commas: Vec<Span>,
    pub without: usize,
}

pub(super) struct Parser<'a, 's> {
    pub draft: &'a mut Draft<'s>,
    pub doubts: &'a mut Doubts,
    pub joints: &'a mut Joints,
    pub rest: &'a [Piece],
    /// The place of the last piece that was taken, and the comment after it.
    pub last: Span,
    pub comment: Option<Comment>,
}

/// An expression, and how many brackets and operators are nested in it.
type Nested = (Expression, usize);

impl<'a> Parser<'a, '_> {
    pub(super) fn right_side(mut self, rule: &Rule) -> Result<Vec<Expression>, Diagnostic> {
        if let Some(bar) =
            rule.right.first().filter(|first| first.is("|") && self.comment != Some(Comment::Empty))
        {
            // yacc leaves its empty alternative blank; others line all alternatives up below the name.
            if bar.gap >= Gap::Line && rule.arrow().kind != Kind::Arrow(":") {
                self.doubts.note(LEADING_BAR, bar.span);
                self.take(&Meaning::Bar);
            } else {
                self.doubts.note(NOTHING, self.last);
            }
        }
        if let (Some(Comment::Words(words)), []) = (self.comment, self.rest) {
            self.draft.prose.push(words);
        }
        let (alternatives, _) = self.alternatives(0)?;
        match self.rest.first() {
            Some(stray) => Err(syntax(self.draft.source, stray.span, "this closes no bracket")
                .with_hint("quote it if it is a terminal")),
            None => Ok(alternatives),
        }
    }

    fn next(&mut self) -> Option<&'a Piece> {
        let (piece, rest) = self.rest.split_first()?;
        (self.rest, self.last, self.comment) = (rest, piece.span, piece.comment);
        Some(piece)
    }

    fn take(&mut self, meaning: &Meaning) -> bool {
        self.rest.first().is_some_and(|next| next.meaning == *meaning) && self.next().is_some()
    }

    fn is_at_end(&self) -> bool {
        self.rest.first().is_none_or(|next| matches!(next.meaning, Meaning::Bar | Meaning::Close(_)))
    }

    /// `open` counts the brackets around it.
    fn alternatives(&mut self, open: usize) -> Result<(Vec<Expression>, usize), Diagnostic> {
        let (mut alternatives, mut deepest) = (Vec::new(), 0);
        loop {
            let mut parts = Vec::new();
            if self.is_at_end() && !alternatives.is_empty() && self.is_unexplained_gap() {
                self.doubts.note(NOTHING, self.last);
            }
            while !self.is_at_end() {
                let (part, depth) = self.exclusion(open)?;
                deepest = deepest.max(depth);
                parts.push(part);
                if self.take(&Meaning::Comma) {
                    self.joints.commas.push(self.last);
                } else {
                    self.joints.without += usize::from(!self.is_at_end());
                }
            }
            alternatives.push(joined(Form::Sequence, parts, self.last));
            if !self.take(&Meaning::Bar) {
                return Ok((alternatives, deepest));
            }
        }
    }

    /// An empty alternative may be a slip if it lies between two bars, or words if a comment stands for it.
    fn is_unexplained_gap(&self) -> bool {
        match self.comment {
            Some(comment) => comment != Comment::Empty,
            None => self.rest.first().is_some_and(|next| next.meaning == Meaning::Bar),
        }
    }

    fn deeper(&self, depth: usize) -> Result<usize, Diagnostic> {
        if depth < MAX_NESTING { Ok(depth + 1) } else { Err(too_deep(self.draft.source, self.last)) }
    }

    fn exclusion(&mut self, open: usize) -> Result<Nested, Diagnostic> {
        let (mut kept, depth) = self.repetition(open)?;
        while self.take(&Meaning::Minus) {
            let (excluded, _) = self.repetition(open)?;
            let span = kept.span.to(excluded.span);
            kept = self.draft.exclusion(kept, excluded).at(span);
        }
        Ok((kept, depth))
    }

    fn repetition(&mut self, open: usize) -> Result<Nested, Diagnostic> {
        let is_option = self.rest.first().is_some_and(|first| first.meaning == Meaning::Open('['));
        let (mut body, mut depth) = self.primary(open)?;
        while let Some(&Piece { meaning: Meaning::Repeat(least, most), span, .. }) = self.rest.first() {
            self.next();
            let span = body.span.to(span);
            if is_option && least > 0 {
                self.doubts.note(REPEATED_OPTION, span);
            }
            (body, depth) = (body.repeated(least, most, span), self.deeper(depth)?);
        }
        Ok((body, depth))
    }

    fn primary(&mut self, open: usize) -> Result<Nested, Diagnostic> {
        let (source, before) = (self.draft.source, self.last);
        let missing = || {
            syntax(source, before, "a name or a terminal is missing after this")
                .with_hint("quote it if it is a terminal")
        };
        let piece = self.next().ok_or_else(missing)?;
        let (form, depth) = match &piece.meaning {
            Meaning::Name(name) => (Form::Name(self.draft.vocabulary.meta(name, piece.span)), 0),
            Meaning::Text(text) => (Form::text(text.clone()), 0),
            Meaning::Class(set) => (self.draft.class(set.clone()), 0),
            Meaning::Prose => {
                self.draft.prose.push(piece.span);
                (Form::EMPTY, 0)
            }
            Meaning::Not => {
                let (excluded, _) = self.primary(self.deeper(open)?)?;
                let any = self.draft.class(characters::any()).at(piece.span);
                (self.draft.exclusion(any, excluded), 0)
            }
            &Meaning::Times(times) => {
                let (body, depth) = self.primary(self.deeper(open)?)?;
                (body.repeated(times, Some(times), piece.span).form, self.deeper(depth)?)
            }
            &Meaning::Open(bracket) => {
                let (alternatives, depth) = self.alternatives(self.deeper(open)?)?;
                if !self.next().is_some_and(|next| matches!(next.meaning, Meaning::Close(close) if opener(close).starts_with(bracket))) {
                    let error = syntax(source, piece.span, format!("this `{bracket}` is not closed"));
                    return Err(error.with_hint("quote it if it is a terminal"));
                }
                let inside = joined(Form::Choice, alternatives, piece.span);
                let form = match bracket {
                    '(' => inside.form,
                    _ => inside.repeated(0, (bracket == '[').then_some(1), piece.span).form,
                };
                (form, self.deeper(depth)?)
            }
            _ => return Err(missing()),
        };
        Ok((form.at(piece.span.to(self.last)), depth))
    }
}
