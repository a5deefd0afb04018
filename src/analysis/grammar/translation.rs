//! The meaning of extended rules: their translation to plain ones (clause `analysis.extended.plain`).
//!
//! Each part of a right side becomes the plain right sides of its values that are not the empty string, and a
//! flag for that one. So only a rule that its author lets be empty gives an empty rule.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Grammar;
use super::characters::{self, Characters};
use super::extended::{Expression, Extended, Form, Terminal};
use super::symbol::{Meta, Rule, Symbol};
use super::vocabulary::Vocabulary;
use crate::text::Span;

/// What a metavariable of the translation is in the author's tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The vertex of a name.
    Name,
    /// Nothing: its children take its place.
    Part,
    /// The same, but a derivation in which it is empty gives no tree.
    Round,
    /// One leaf, which holds all the text below it.
    Leaf,
    /// A blank that is skipped.
    Blank,
}

/// How a translation's metavariables and rules lead back to the author's. The first ones are the author's own.
#[derive(Debug)]
pub(crate) struct Origin {
    pub rules: Arc<Extended>,
    /// Each metavariable's purpose, and the name for which it was made.
    pub metas: Vec<(Purpose, Meta)>,
    /// The alternative for which each rule was made.
    pub alternatives: Vec<u32>,
    /// The metavariables that stand for one character of a set.
    pub classes: FxHashMap<Meta, Characters>,
}

#[derive(Clone, Default)]
struct Sides {
    sides: Vec<Vec<Symbol>>,
    or_empty: bool,
}

impl Sides {
    const EMPTY: Self = Self { sides: Vec::new(), or_empty: true };

    fn of(side: impl Into<Vec<Symbol>>) -> Self {
        Self { sides: vec![side.into()], or_empty: false }
    }

    fn or(mut self, other: Self) -> Self {
        self.sides.extend(other.sides);
        Self { or_empty: self.or_empty || other.or_empty, ..self }
    }
}

struct Translator<'a> {
    extended: &'a Extended,
    alphabet: &'a Characters,
    nullable: Vec<bool>,
    skipped_before_tokens: Vec<Characters>,
    vocabulary: Vocabulary,
    rules: Vec<Rule>,
    origin: Origin,
    /// The metavariable that was made for each set and purpose.
    sets: FxHashMap<(Vec<(char, char)>, bool), Symbol>,
    /// The alternative at hand, and whether blanks may stand between its terminals.
    alternative: usize,
    spaced: bool,
}

/// A class gets a rule for its first character, and for each of `alphabet` that it holds: a job needs no others.
pub(crate) fn translate(extended: Arc<Extended>, alphabet: &Characters) -> Grammar {
    let names = extended.names.len();
    let mut translator = Translator {
        extended: &extended,
        alphabet,
        nullable: extended.nullable(),
        skipped_before_tokens: if extended.skips_blanks {
            extended.skipped_before_tokens()
        } else {
            Vec::new()
        },
        vocabulary: Vocabulary::default(),
        rules: Vec::new(),
        origin: Origin {
            rules: extended.clone(),
            metas: Vec::new(),
            alternatives: Vec::new(),
            classes: FxHashMap::default(),
        },
        sets: FxHashMap::default(),
        alternative: 0,
        spaced: false,
    };
    // Where blanks are skipped each name is there twice: as it is inside a token, and then as it is outside.
    let copies = &[false, true][..=usize::from(extended.skips_blanks)];
    for _ in copies {
        (0..names).for_each(|name| _ = translator.meta(Purpose::Name, name));
    }
    for &spaced in copies {
        for (number, alternative) in extended.alternatives.iter().enumerate() {
            (translator.alternative, translator.spaced) = (number, spaced);
            let Sides { sides, or_empty } = translator.sides(&alternative.right);
            for side in sides.into_iter().chain(or_empty.then(Vec::new)) {
                translator.rule(alternative.left + names * usize::from(spaced), side);
            }
        }
    }
    let mut start = extended.start;
    if extended.skips_blanks {
        let phrase = translator.sides(&Form::Name(start).at(Span::default()));
        let end = translator.blanks(&characters::blanks());
        let whole = translator.sequence(phrase, end);
        start = translator.meta(Purpose::Part, start);
        whole.sides.into_iter().for_each(|side| translator.rule(start, side));
    }
    let Translator { vocabulary, rules, origin, .. } = translator;
    Grammar {
        origin: Some(Arc::new(origin)),
        ..Grammar::unchecked(&extended.source, vocabulary, rules, start)
    }
}

impl Translator<'_> {
    // ANCHOR: sides
    fn sides(&mut self, expression: &Expression) -> Sides {
        match &expression.form {
            Form::Terminal(terminal) => self.terminal(terminal),
            &Form::Name(name) => self.name(name),
            Form::Choice(parts) => parts.iter().fold(Sides::default(), |all, part| all.or(self.sides(part))),
            Form::Sequence(parts) => parts.iter().fold(Sides::EMPTY, |all, part| {
                let next = self.sides(part);
                self.sequence(all, next)
            }),
            &Form::Repetition { ref body, least, most } => {
                let sides = self.sides(body);
                let once = self.helper(Purpose::Part, sides);
                let exact = self.times(&once, least);
                let more = most.map(|most| most - least);
                let round = match body.is_nullable(&self.nullable) {
                    _ if more == Some(0) => return exact,
                    true => self.helper(Purpose::Round, Sides { or_empty: false, ..once }),
                    false => once,
                };
                let (first, others) = (self.times(&round, least), self.one_to(more, &round));
                exact.or(self.sequence(first, others))
            }
        }
    }

    fn sequence(&mut self, first: Sides, second: Sides) -> Sides {
        let [first, second] = [first, second].map(|part| match part.sides.len() {
            ..=1 => part,
            _ => self.helper(Purpose::Part, part),
        });
        let mut shorter = Sides { sides: Vec::new(), or_empty: first.or_empty && second.or_empty };
        shorter.sides.extend(first.sides.iter().filter(|_| second.or_empty).cloned());
        shorter.sides.extend(second.sides.iter().filter(|_| first.or_empty).cloned());
        let both = first.sides.into_iter().zip(second.sides).map(|(mut side, rest)| {
            side.extend(rest);
            side
        });
        Sides { sides: both.collect(), or_empty: false }.or(shorter)
    }

    /// From one to `most` rounds, or to any number.
    fn one_to(&mut self, most: Option<usize>, round: &Sides) -> Sides {
        match most {
            Some(most) => {
                (1..most).fold(round.clone(), |fewer, _| self.sequence(round.clone(), fewer.or(Sides::EMPTY)))
            }
            None => {
                let rounds = self.meta(Purpose::Part, self.owner());
                let longer = self.sequence(Sides::of([Symbol::Meta(rounds)]), round.clone());
                round.clone().or(longer).sides.into_iter().for_each(|side| self.rule(rounds, side));
                Sides::of([Symbol::Meta(rounds)])
            }
        }
    }
    // ANCHOR_END: sides

    fn times(&mut self, part: &Sides, times: usize) -> Sides {
        (0..times).fold(Sides::EMPTY, |all, _| self.sequence(all, part.clone()))
    }

    fn terminal(&mut self, terminal: &Terminal) -> Sides {
        let leaf = match terminal {
            Terminal::Text(text) => Sides::of([self.vocabulary.terminal(text)]),
            _ => {
                let places = self.extended.spelt(terminal);
                let side: Vec<_> = places.iter().map(|set| self.class(set, Purpose::Leaf)).collect();
                self.helper(Purpose::Leaf, Sides::of(side))
            }
        };
        if !self.spaced {
            return leaf;
        }
        let blanks = self.blanks(&self.extended.skipped_before(terminal));
        self.sequence(blanks, leaf)
    }

    fn name(&mut self, name: Meta) -> Sides {
        match (self.spaced, self.extended.tokens[name]) {
            (false, _) => Sides::of([Symbol::Meta(name)]),
            (true, false) => Sides::of([Symbol::Meta(self.extended.names.len() + name)]),
            (true, true) => {
                // An empty token stands before the blanks.
                let token = Sides::of([Symbol::Meta(name)]);
                let blanks = self.blanks(&self.skipped_before_tokens[name].clone());
                let filled = self.helper(Purpose::Round, token.clone());
                token.or(self.sequence(Sides { or_empty: false, ..blanks }, filled))
            }
        }
    }

    /// Any number of these blanks.
    fn blanks(&mut self, set: &Characters) -> Sides {
        let blank = Sides::of([self.class(set, Purpose::Blank)]);
        self.one_to(None, &blank).or(Sides::EMPTY)
    }

    fn class(&mut self, set: &Characters, purpose: Purpose) -> Symbol {
        let key = (set.iter().map(|range| (range.start(), range.end())).collect(), purpose == Purpose::Blank);
        if let Some(&known) = self.sets.get(&key) {
            return known;
        }
        let (meta, mut needed) = (self.meta(purpose, self.owner()), set.clone());
        needed.intersect(self.alphabet);
        needed.union(&characters::of(characters::members(set).next().map(|first| (first, first))));
        for character in characters::members(&needed) {
            let terminal = self.vocabulary.terminal(character);
            self.rule(meta, vec![terminal]);
        }
        self.origin.classes.insert(meta, set.clone());
        *self.sets.entry(key).or_insert(Symbol::Meta(meta))
    }

    /// One symbol in place of the sides.
    fn helper(&mut self, purpose: Purpose, part: Sides) -> Sides {
        if purpose != Purpose::Round && matches!(&part.sides[..], [side] if side.len() == 1) {
            return part;
        }
        let meta = self.meta(purpose, self.owner());
        part.sides.into_iter().for_each(|side| self.rule(meta, side));
        Sides { or_empty: part.or_empty, ..Sides::of([Symbol::Meta(meta)]) }
    }

    fn owner(&self) -> Meta {
        self.extended.alternatives[self.alternative].left
    }

    fn meta(&mut self, purpose: Purpose, owner: Meta) -> Meta {
        let (meta, names) = (self.origin.metas.len(), self.extended.names.len());
        let written = &self.extended.names[owner];
        let mut name = match meta.checked_sub(names) {
            None => written.clone(),
            Some(helpers) => format!("{written:.40}·{}", helpers + 1),
        };
        while self.vocabulary.names.contains(&name) {
            name.push('\'');
        }
        self.origin.metas.push((purpose, owner));
        self.vocabulary.meta(&name, self.extended.mentions[owner])
    }

    fn rule(&mut self, left: Meta, right: Vec<Symbol>) {
        self.rules.push(Rule { left, right, span: self.extended.alternatives[self.alternative].span });
        self.origin.alternatives.push(self.alternative as u32);
    }
}
