//! Symbols, and the rules that are made of them.

use crate::text::Span;

/// An index into the metavariables, which are numbered as the file first mentions them.
pub(crate) type Meta = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Terminal(usize),
    Meta(Meta),
}

impl Symbol {
    pub(crate) fn meta(self) -> Option<Meta> {
        match self {
            Self::Meta(meta) => Some(meta),
            Self::Terminal(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub left: Meta,
    pub right: Vec<Symbol>,
    pub span: Span,
}

impl Rule {
    pub(crate) fn metas(&self) -> impl Iterator<Item = Meta> {
        self.right.iter().filter_map(|symbol| symbol.meta())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Letter {
    Char(char),
    Meta(Meta),
}
