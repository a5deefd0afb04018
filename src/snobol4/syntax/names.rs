//! Names of variables, labels and functions, interned as small numbers.

use std::borrow::Cow;
use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::{Dialect, Operator};
use crate::snobol4::dialect::Switch;
use crate::text::memory;

/// The variables that have a value or a file association when a program starts.
pub(crate) const OWN_VARIABLES: [&str; 10] =
    ["INPUT", "OUTPUT", "TERMINAL", "ABORT", "ARB", "BAL", "FAIL", "FENCE", "REM", "SUCCEED"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub u32);

impl Name {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// All names of a run. The first ones stand for the operators, and cannot be looked up by their text.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    text: Vec<u8>,
    bounds: Vec<usize>,
    index: HashTable<Name>,
    /// Whether the program itself has used each name.
    are_used: Vec<bool>,
    /// A cache of the names of one byte, which saves hashing them.
    short: [Option<Name>; 128],
    /// Names are folded to lower case, and the predefined names are spelt in lower case.
    lower: bool,
}

impl Names {
    pub(crate) fn new(dialect: &Dialect) -> Self {
        let mut names = Self {
            text: Vec::new(),
            bounds: vec![0],
            are_used: Vec::new(),
            index: HashTable::with_capacity(400),
            short: [None; 128],
            lower: dialect.has(Switch::LowerCase),
        };
        for operator in Operator::all() {
            names.unlisted(&[operator.sign()]);
        }
        names
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.len() as u32).map(Name)
    }

    pub(crate) fn text(&self, name: Name) -> &[u8] {
        &self.text[self.bounds[name.index()]..self.bounds[name.index() + 1]]
    }

    pub(crate) fn shown(&self, name: Name) -> Cow<'_, str> {
        String::from_utf8_lossy(self.text(name))
    }

    /// A new name that [`Self::find`] does not know.
    pub(crate) fn unlisted(&mut self, text: &[u8]) -> Name {
        self.text.extend_from_slice(text);
        self.bounds.push(self.text.len());
        self.are_used.push(false);
        Name(self.len() as u32 - 1)
    }

    pub(crate) fn is_listed(&self, name: Name) -> bool {
        self.find(self.text(name), false) == Some(name)
    }

    pub(crate) fn find(&self, text: &[u8], fold: bool) -> Option<Name> {
        let text = self.folded(text, fold);
        self.index.find(hash(&text), |&name| self.text(name) == &*text).copied()
    }

    /// The dialect's spelling of a predefined name, which is given in upper case.
    pub(crate) fn own<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        self.folded(text.as_bytes(), self.lower)
    }

    pub(crate) fn find_own(&self, text: &str) -> Option<Name> {
        self.find(text.as_bytes(), self.lower)
    }

    pub(crate) fn intern_own(&mut self, text: &str) -> Name {
        self.intern_by_hash(text.as_bytes(), self.lower)
    }

    pub(crate) fn mark_used(&mut self, name: Name) -> Name {
        self.are_used[name.index()] = true;
        name
    }

    pub(crate) fn is_used(&self, name: Name) -> bool {
        self.are_used[name.index()]
    }

    pub(crate) fn is_own(&self, name: Name, text: &str) -> bool {
        let own = |byte: u8| if self.lower { byte.to_ascii_lowercase() } else { byte };
        self.text(name).len() == text.len() && self.text(name).iter().copied().eq(text.bytes().map(own))
    }

    #[inline]
    pub(crate) fn folded<'t>(&self, text: &'t [u8], fold: bool) -> Cow<'t, [u8]> {
        match (fold, self.lower) {
            (true, false) if text.iter().any(u8::is_ascii_lowercase) => text.to_ascii_uppercase().into(),
            (true, true) if text.iter().any(u8::is_ascii_uppercase) => text.to_ascii_lowercase().into(),
            _ => text.into(),
        }
    }

    /// Those of the predefined names `texts` that have been interned.
    pub(crate) fn find_all(&self, texts: &[&str]) -> Vec<Name> {
        texts.iter().filter_map(|text| self.find_own(text)).collect()
    }

    #[inline]
    pub(crate) fn intern(&mut self, text: &[u8], fold: bool) -> Name {
        let &[byte @ 0..128] = text else {
            let name = self.intern_by_hash(text, fold);
            return self.mark_used(name);
        };
        let index = usize::from(match (fold, self.lower) {
            (false, _) => byte,
            (true, false) => byte.to_ascii_uppercase(),
            (true, true) => byte.to_ascii_lowercase(),
        });
        let name = self.short[index].unwrap_or_else(|| self.intern_by_hash(text, fold));
        self.short[index] = Some(name);
        self.mark_used(name)
    }

    fn intern_by_hash(&mut self, text: &[u8], fold: bool) -> Name {
        let text = self.folded(text, fold);
        self.find(&text, false).unwrap_or_else(|| {
            let name = self.unlisted(&text);
            let Self { text: all, bounds, index, .. } = self;
            index.insert_unique(hash(&text), name, |name| {
                hash(&all[bounds[name.index()]..bounds[name.index() + 1]])
            });
            name
        })
    }

    /// Makes room for one more name of `length` bytes, if memory allows.
    pub(crate) fn make_room(&mut self, length: usize) -> bool {
        let Self { text, bounds, index, are_used, .. } = self;
        memory::granted(|| text.try_reserve(length).and(bounds.try_reserve(1)).and(are_used.try_reserve(1)))
            && memory::granted(|| {
                index.try_reserve(1, |name| hash(&text[bounds[name.index()]..bounds[name.index() + 1]]))
            })
    }
}

#[inline]
fn hash(text: &[u8]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(text);
    hasher.finish()
}
