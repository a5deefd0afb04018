//! Trees over the grammar in [`forms`](super::forms): how they grow, shrink and print.

use std::fmt;

use quickcheck::Gen;

use super::forms::{self, Form, Only, Sort};
use crate::fuzz::dice::Dice;
use crate::snobol4::Profile;

/// What the definition is held against.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Against {
    Engine,
    /// The definition is in the default dialect.
    Csnobol4ByDefault,
    Csnobol4,
    Spitbol,
}

/// Where a phrase stands, which decides the forms that it may take.
#[derive(Clone, Copy)]
pub(super) struct Context {
    against: Against,
    profile: Profile,
    in_body: bool,
    /// Within a hole that is marked `!`.
    confined: bool,
}

impl Context {
    pub(super) fn new(against: Against, profile: Profile) -> Self {
        Self { against, profile, in_body: false, confined: false }
    }

    pub(super) fn in_body(self) -> Self {
        Self { in_body: true, ..self }
    }

    pub(super) fn is_for_peer(self) -> bool {
        self.against != Against::Engine
    }

    fn allows(self, form: &Form) -> bool {
        match form.only {
            Only::Anywhere => true,
            Only::Exact => self.against != Against::Csnobol4ByDefault,
            Only::WithoutBlocks => matches!(self.against, Against::Engine | Against::Spitbol),
            Only::Ours => self.against == Against::Engine,
            Only::Csnobol4 => self.profile == Profile::ExactCsnobol4,
            Only::Spitbol => self.profile == Profile::ExactSpitbol,
            Only::Body => self.in_body,
            Only::Free => !self.confined,
        }
    }
}

/// A form with a phrase for each of its holes.
#[derive(Clone)]
pub(super) struct Phrase {
    sort: &'static Sort,
    form: &'static Form,
    parts: Vec<Phrase>,
}

impl Form {
    /// The text between the holes, with the holes' names at the odd places.
    fn pieces(&self) -> impl Iterator<Item = &'static str> {
        self.text.split(['{', '}'])
    }

    fn holes(&self) -> impl Iterator<Item = &'static str> {
        self.pieces().skip(1).step_by(2)
    }
}

impl Phrase {
    /// At depth 0, only forms without holes are taken.
    pub(super) fn grow(g: &mut Gen, sort: &'static Sort, context: Context, depth: usize) -> Self {
        let fits = |form: &&Form| context.allows(form) && (depth > 0 || form.holes().next().is_none());
        let mut lot = g.below(sort.forms.iter().filter(fits).map(|form| form.weight).sum());
        let is_drawn = |form: &&Form| lot.checked_sub(form.weight).map(|rest| lot = rest).is_none();
        let form = sort.forms.iter().filter(fits).find(is_drawn).expect("the lot is less than the sum");
        let parts = form.holes().map(|hole| {
            let context = Context { confined: context.confined || hole.ends_with('!'), ..context };
            // These need their holes at any depth.
            let least = usize::from(
                matches!(hole, "tokens" | "file" | "chain" | "switching") && !form.kind.is_empty(),
            );
            Self::grow(
                g,
                forms::sort_of(hole),
                context,
                if hole == "probe" { 1 } else { (depth - 1).max(least) },
            )
        });
        Self { sort, form, parts: parts.collect() }
    }

    /// The first form of `sort` whose text is wanted, with `part(n)` in its hole number `n`.
    pub(super) fn of_form(
        sort: &'static Sort,
        is_wanted: impl Fn(&str) -> bool,
        part: impl FnMut(usize) -> Self,
    ) -> Self {
        let form = sort.forms.iter().find(|form| is_wanted(form.text)).expect("the sort has such a form");
        Self { sort, form, parts: (0..form.holes().count()).map(part).collect() }
    }

    pub(super) fn kind(&self) -> &'static str {
        self.form.kind
    }

    /// Phrases of the same sort that are simpler: its first form, its own parts of that sort, and
    /// itself with one part made simpler.
    pub(super) fn smaller(&self) -> Vec<Self> {
        let mut phrases = Vec::new();
        let simplest = &self.sort.forms[0];
        if !std::ptr::eq(self.form, simplest) {
            phrases.push(Self { sort: self.sort, form: simplest, parts: Vec::new() });
        }
        self.collect_parts(self.sort, &mut phrases);
        for (index, part) in self.parts.iter().enumerate() {
            phrases.extend(part.smaller().into_iter().map(|part| {
                let mut phrase = self.clone();
                phrase.parts[index] = part;
                phrase
            }));
        }
        phrases
    }

    fn collect_parts(&self, sort: &Sort, found: &mut Vec<Self>) {
        for part in &self.parts {
            if std::ptr::eq(part.sort, sort) {
                found.push(part.clone());
            } else {
                part.collect_parts(sort, found);
            }
        }
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut parts = self.parts.iter();
        self.form.pieces().step_by(2).try_for_each(|text| {
            out.write_str(text)?;
            parts.next().map_or(Ok(()), |part| part.fmt(out))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_hole_names_a_sort_whose_first_form_is_a_plain_leaf() {
        let mut sorts = vec![&forms::STATEMENT, &forms::SETTING];
        let mut next = 0;
        while let Some(&sort) = sorts.get(next) {
            next += 1;
            let first = &sort.forms[0];
            assert!(first.holes().next().is_none() && matches!(first.only, Only::Anywhere), "{}", first.text);
            for part in sort.forms.iter().flat_map(Form::holes).map(forms::sort_of) {
                if !sorts.iter().any(|&known| std::ptr::eq(known, part)) {
                    sorts.push(part);
                }
            }
        }
    }
}
