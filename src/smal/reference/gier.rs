//! The capacities of the GIER, as counts of words (Chovanec et al. 1973, 3.3, 3.4.1 and 4).
//! Nothing here has an address. Compress can close every gap, so what fits depends on sums alone.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::state::{Fallible, Symbols, Value};
use crate::run::faults;
use crate::smal::syntax::tree::{ByPattern, SimplePattern, SmalStatement, Token};
use crate::text::{Source, Span};

// ANCHOR: words
pub(crate) const DRUM: usize = 12_800;
pub(crate) const BUFFER: usize = 4096;
const SYMBOLS_PER_WORD: usize = 5;

fn words(symbols: usize) -> usize {
    symbols.div_ceil(SYMBOLS_PER_WORD)
}
// ANCHOR_END: words

/// The words that a program takes.
#[derive(Default)]
pub(crate) struct Sizes {
    /// The members of the operand table and the label table.
    tables: BTreeSet<Token>,
    intermediate: usize,
    constants: usize,
    object: usize,
    /// Why the translation stops, and at which token.
    overflow: Option<(Overflow, Span)>,
}

#[derive(Clone, Copy)]
enum Overflow {
    Buffer,
    Drum,
}

impl Sizes {
    // ANCHOR: first-pass
    pub(crate) fn of(tokens: &[(Token, Span)], statements: &[(SmalStatement, Span)]) -> Self {
        let mut sizes = Self::default();
        sizes.tables.insert(Token::Variable("EFFECT".into()));
        let mut before = &Token::LineEnd;
        for (token, span) in tokens {
            let is_delimiter = matches!(token, Token::Delimiter | Token::LineEnd);
            if is_delimiter || *before != Token::Delimiter {
                sizes.intermediate += 1;
            }
            let is_new = !is_delimiter && *token != Token::Function && sizes.tables.insert(token.clone());
            if let (Token::Constant(constant), true) = (token, is_new) {
                sizes.constants += words(constant.chars().count());
            }
            if sizes.in_buffer() > BUFFER {
                sizes.overflow.get_or_insert((Overflow::Buffer, *span));
            } else if sizes.on_drum() > DRUM {
                sizes.overflow.get_or_insert((Overflow::Drum, *span));
            }
            before = token;
        }
        sizes.object = statements.iter().map(|(statement, _)| addresses(statement).div_ceil(2)).sum();
        sizes
    }

    pub(crate) fn in_buffer(&self) -> usize {
        self.tables.len()
    }

    pub(crate) fn on_drum(&self) -> usize {
        self.intermediate + self.constants
    }
    // ANCHOR_END: first-pass

    pub(super) fn check(&self, source: &Source) -> Fallible<()> {
        match self.overflow {
            None => Ok(()),
            Some((Overflow::Buffer, span)) => {
                Err(faults::too_many_identifiers(BUFFER).at(source.place(span)))
            }
            Some((Overflow::Drum, span)) => Err(faults::program_too_big(DRUM).at(source.place(span))),
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn object_program(&self) -> usize {
        self.object
    }

    /// No result depends on this. The fuzzer holds the engine to it.
    #[cfg(feature = "cli")]
    pub(crate) fn free_table(&self) -> usize {
        BUFFER.saturating_sub(self.in_buffer()).min(64)
    }

    // ANCHOR: work-area
    pub(crate) fn work_area(&self, max_memory: usize) -> usize {
        DRUM.saturating_sub(self.object + self.constants).min(max_memory / SYMBOLS_PER_WORD)
    }

    /// The most symbols that a new string may have. A copy counts once, however many share it.
    pub(super) fn room(
        &self,
        max_memory: usize,
        variables: &BTreeMap<String, Value>,
        temporaries: &[Symbols],
    ) -> usize {
        let values = variables.iter().filter_map(|(name, value)| match value {
            Value::String(copy) if self.names(name) => Some(copy),
            _ => None,
        });
        let copies = values.chain(temporaries).map(|copy| (Rc::as_ptr(copy), words(copy.len())));
        let used: usize = BTreeMap::from_iter(copies).values().sum();
        (self.work_area(max_memory) - used) * SYMBOLS_PER_WORD
    }
    // ANCHOR_END: work-area

    /// Whether the variable has an item in the operand table.
    pub(crate) fn names(&self, variable: &str) -> bool {
        self.tables.contains(&Token::Variable(variable.into()))
    }
}

// ANCHOR: addresses
/// The length of a statement in the object program (3.3).
fn addresses(statement: &SmalStatement) -> usize {
    let of_simple_pattern = |simple: &SimplePattern| match simple {
        SimplePattern::Expression(left) => 1 + left.len(),
        SimplePattern::Hole { left, right, length: None, .. } => 3 + left.len() + right.len(),
        SimplePattern::Hole { left, right, length: Some(_), .. } => 5 + left.len() + right.len(),
    };
    match statement {
        SmalStatement::Simple(simple) => 2 + simple.left_part.len() + simple.value.len(),
        SmalStatement::ByPattern(ByPattern { pattern, replacement, .. }) => {
            let replacement = replacement.as_ref().map_or(0, |operands| 1 + operands.len());
            2 + pattern.iter().map(of_simple_pattern).sum::<usize>() + replacement
        }
        SmalStatement::Jump { condition: None, .. } => 3,
        SmalStatement::Jump { otherwise: None, .. } => 5,
        SmalStatement::Jump { .. } => 7,
        SmalStatement::Function { .. } => 4,
    }
}
// ANCHOR_END: addresses
