//! Pattern matching by enumeration (Chovanec et al. 1973, 2.4.1; Kostolanský 1967, 5.1.3).
//!
//! A 2n-tuple (U1, T1, …, Un, Tn) satisfies equation (2) if the subject is
//!
//! ```text
//! U1 S11 T1 S12  U2 S21 T2 S22  …  Un Sn1 Tn Sn2  Un+1
//! ```
//!
//! where Si1 and Si2 are the delimiters of simple pattern i. Of two tuples, the shorter is the
//! one with the shorter string in the first place where their lengths differ.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::run::{Limits, interrupt};
use crate::text::Diagnostic;

/// The enumeration is exponential in the number of simple patterns, and recurses once for each.
const MOST_SIMPLE_PATTERNS: usize = 1000;

// ANCHOR: types
/// A simple pattern whose expressions have been evaluated.
pub(crate) struct Simple<'a> {
    pub left: &'a [char],
    pub right: &'a [char],
    pub length: Option<usize>,
}

/// The pairs (Ui, Ti).
pub(crate) type Tuple<'s> = [(&'s [char], &'s [char])];
// ANCHOR_END: types

// ANCHOR: least
/// The match: the shortest tuple that satisfies equation (2) and the lengths.
pub(crate) fn least<'s>(
    subject: &'s [char],
    pattern: &[Simple<'_>],
    limits: Limits,
) -> Result<Option<Box<Tuple<'s>>>, Diagnostic> {
    let mut first = None;
    each(subject, pattern, limits, &mut |tuple| {
        first = Some(tuple.into());
        Break(())
    })?;
    Ok(first)
}

fn satisfies_lengths(tuple: &Tuple<'_>, pattern: &[Simple<'_>]) -> bool {
    tuple.iter().zip(pattern).all(|((_, t), simple)| simple.length.is_none_or(|length| t.len() == length))
}
// ANCHOR_END: least

/// Visits the tuples that satisfy equation (2) and the lengths, shortest first, until told to stop.
pub(crate) fn each<'s>(
    subject: &'s [char],
    pattern: &[Simple<'_>],
    limits: Limits,
    visit: &mut dyn FnMut(&Tuple<'s>) -> ControlFlow<()>,
) -> Result<(), Diagnostic> {
    if pattern.len() > MOST_SIMPLE_PATTERNS {
        return Err(too_large());
    }
    let mut search = Search { pattern, visit, tuple: Vec::new(), tries: 0..limits.tuples };
    match search.extend(subject) {
        Break(Stop::TooLarge) => Err(too_large()),
        Break(Stop::Interrupted) => interrupt::check(),
        Break(Stop::Asked) | Continue(()) => Ok(()),
    }
}

struct Search<'a, 's> {
    pattern: &'a [Simple<'a>],
    visit: &'a mut dyn FnMut(&Tuple<'s>) -> ControlFlow<()>,
    tuple: Vec<(&'s [char], &'s [char])>,
    tries: std::ops::Range<u64>,
}

enum Stop {
    Asked,
    TooLarge,
    Interrupted,
}

impl<'s> Search<'_, 's> {
    // ANCHOR: enumerate
    /// Completes the tuple in every way, where `rest` is what it leaves of the subject.
    fn extend(&mut self, rest: &'s [char]) -> ControlFlow<Stop> {
        let Some(simple) = self.pattern.get(self.tuple.len()) else {
            if satisfies_lengths(&self.tuple, self.pattern) {
                return (self.visit)(&self.tuple).map_break(|()| Stop::Asked);
            }
            return Continue(());
        };
        for (u, rest) in splits(rest) {
            self.count_try()?;
            let Some(rest) = rest.strip_prefix(simple.left) else { continue };
            for (t, rest) in splits(rest) {
                self.count_try()?;
                let Some(rest) = rest.strip_prefix(simple.right) else { continue };
                self.tuple.push((u, t));
                self.extend(rest)?;
                self.tuple.pop();
            }
        }
        Continue(())
    }
    // ANCHOR_END: enumerate

    fn count_try(&mut self) -> ControlFlow<Stop> {
        if interrupt::is_requested() {
            return Break(Stop::Interrupted);
        }
        if self.tries.next().is_some() { Continue(()) } else { Break(Stop::TooLarge) }
    }
}

// ANCHOR: splits
/// Every way to cut a string in two, the shortest first part first.
pub(super) fn splits(string: &[char]) -> impl Iterator<Item = (&[char], &[char])> {
    (0..=string.len()).map(|length| string.split_at(length))
}
// ANCHOR_END: splits

fn too_large() -> Diagnostic {
    Diagnostic::limit("tuples", "this match is too large for the definition, which tries every tuple")
        .with_hint(
            "use the fast engine, `--engine fast`, which matches in linear time; or raise `--max-tuples`",
        )
}
