//! A search, over many lines at once, for strings of which every match of a pattern holds one.

use aho_corasick::{AhoCorasick, MatchKind};
use memchr::memmem::Finder;

use crate::snobol4::syntax::{Expr, Names, Operator};

pub(crate) enum Prefilter<'a> {
    One(Box<Finder<'a>>),
    Several(AhoCorasick),
}

impl<'a> Prefilter<'a> {
    /// There is none if the text of the pattern shows no such strings, or if a match that fails could be noticed.
    pub(super) fn of(pattern: &'a Expr, names: &Names) -> Option<Self> {
        let mut has_effects = false;
        pattern.walk(&mut |expr| {
            // What is deferred may do anything, and an operator may be given another meaning.
            if let Expr::Call(name, _) = *expr {
                has_effects |= Operator::named(name) == Some(Operator::Unary(b'*'))
                    || matches!(names.text(name), b"EVAL" | b"CONVERT" | b"APPLY" | b"OPSYN");
            }
        });
        match required(pattern).filter(|_| !has_effects)?[..] {
            [text] => Some(Self::One(Box::new(Finder::new(text)))),
            ref texts => AhoCorasick::builder()
                .match_kind(MatchKind::LeftmostFirst)
                .build(texts)
                .ok()
                .map(Self::Several),
        }
    }

    /// Where the first of the strings begins.
    #[inline]
    pub(crate) fn find(&self, text: &[u8]) -> Option<usize> {
        match self {
            Self::One(finder) => finder.find(text),
            Self::Several(automaton) => automaton.find(text).map(|found| found.start()),
        }
    }
}

fn required(pattern: &Expr) -> Option<Vec<&[u8]>> {
    match pattern {
        Expr::String(text) => Some(vec![text]),
        // Long strings are rare ones.
        Expr::Concatenation(operands) => {
            operands.iter().filter_map(required).max_by_key(|texts| texts.iter().map(|text| text.len()).min())
        }
        Expr::Alternation(operands) => {
            Some(operands.iter().map(required).collect::<Option<Vec<_>>>()?.concat())
        }
        Expr::Call(name, operands)
            if matches!(Operator::named(*name), Some(Operator::Binary(b'.' | b'$'))) =>
        {
            required(&operands[0])
        }
        _ => None,
    }
}
