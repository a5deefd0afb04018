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
        // What is deferred may do anything, and an operator may be given another meaning.
        const INDIRECT: [&[u8]; 4] = [b"EVAL", b"CONVERT", b"APPLY", b"OPSYN"];
        let has_effects = pattern.contains(&|expr| {
            expr.unary(b'*').is_some()
                || matches!(*expr, Expr::Call(name, _) if INDIRECT.contains(&names.text(name)))
        });
        let texts = required(pattern).filter(|_| !has_effects)?;
        if let [text] = texts[..] {
            return Some(Self::One(Box::new(Finder::new(text))));
        }
        AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(texts).ok().map(Self::Several)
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
        _ if matches!(pattern.operator(), Some(Operator::Binary(b'.' | b'$'))) => {
            required(&pattern.operands()[0])
        }
        _ => None,
    }
}
