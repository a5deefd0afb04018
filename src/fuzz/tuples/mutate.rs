//! Sources with a little damage, for holding one front end against another.

use std::collections::BTreeSet;
use std::marker::PhantomData;

use quickcheck::{Arbitrary, Gen};

use super::{Flavour, Program};
use crate::conform::Job;
use crate::fuzz::dice::Dice;

#[rustfmt::skip]
const FRAGMENTS: [&str; 52] = [
    "AND", "PUT", "REPLACE", "SEARCH", "FOR", "DO", "GO", "ELSE", "TO", "BY", "IF", "INTO", "LENGTH", "IN", "FROM", "OF",
    "TOO", "START", "FINISH", "TRUE", "FALSE", "EFFECT", "GOTO", "[[", "]]", "[", "]", "[[[", "]]]", "⟦", "⟧", "[[]]", "[[1]]",
    "[[a[1]]]", "[[[[]]]]", "⟦[[⟧", "\n", "\n", " ", "\t", "∘", "\u{a0}", "x", "L1", "7", "ž", "٣", "\u{301}", "_", ",", "line", "out",
];

/// The job of a generated program whose text was then changed in one to three places.
#[derive(Clone, Debug)]
pub struct Mutated<F>(pub Job, pub PhantomData<F>);

impl<F: Flavour> Mutated<F> {
    /// A program that lacks one delimiter or sign. Each is as likely, however rare it is in programs.
    pub(super) fn without_a_delimiter(dice: &mut Gen) -> Self {
        let mut job = Program::<F>::small(dice);
        let mut words: Vec<_> = job.program.split_inclusive(char::is_whitespace).collect();
        let is_delimiter = |word: &&str| {
            !word.is_empty()
                && !word.contains(|c: char| c.is_lowercase() || c.is_numeric() || "[]⟦⟧".contains(c))
        };
        let delimiters: BTreeSet<_> = words.iter().map(|word| word.trim_end()).filter(is_delimiter).collect();
        if !delimiters.is_empty() {
            let lost = dice.pick(&Vec::from_iter(delimiters));
            let places: Vec<_> = (0..words.len()).filter(|&at| words[at].trim_end() == lost).collect();
            let at = dice.pick(&places);
            words[at] = &words[at][lost.len()..];
        }
        job.program = words.concat();
        Self(job, PhantomData)
    }
}

impl<F: Flavour> Arbitrary for Mutated<F> {
    fn arbitrary(dice: &mut Gen) -> Self {
        let mut job = Program::<F>::small(dice);
        for _ in 0..dice.pick(&[1, 1, 1, 2, 3]) {
            let by_words = dice.percent(50);
            let mut pieces: Vec<_> =
                job.program.split_inclusive(|c: char| !by_words || c.is_whitespace()).collect();
            let (at, other) = (dice.below(pieces.len()), dice.below(pieces.len()));
            let fragment = format!("{}{}", dice.pick(&FRAGMENTS), if by_words { " " } else { "" });
            match dice.below(6) {
                0 => pieces[at] = "",
                1 => pieces.swap(at, other),
                2 => pieces[at] = &fragment,
                _ => pieces.insert(at, &fragment),
            }
            job.program = pieces.concat();
        }
        Self(job, PhantomData)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let lines: Vec<_> = self.0.program.split_inclusive('\n').collect();
        let without =
            |at| Job { program: [&lines[..at], &lines[at + 1..]].concat().concat(), ..self.0.clone() };
        Box::new((0..lines.len()).map(|at| Self(without(at), PhantomData)).collect::<Vec<_>>().into_iter())
    }
}
