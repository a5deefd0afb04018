//! The part of the GIER that a run changes, as words (spec/src/gier/machine.md, The words).
//! A word is given by its 40 bits, since the two marks are never set.

use std::ops::Range;

use crate::run::{Context, Dialect, Outcome};
use crate::smal::engine::Machine;
use crate::smal::engine::gier::{ADDRESSES_PER_WORD, DRUM_WORDS, SYMBOLS_PER_WORD};
use crate::smal::engine::object::Object;
use crate::smal::engine::store::{Geometry, Specification, Store};
use crate::smal::engine::tables::Slot;
use crate::text::Source;

pub(crate) struct Image<'a> {
    /// The drum address of the first word of the work area.
    pub work_area_start: usize,
    pub work_area: Vec<u64>,
    /// The drum address after the free area.
    pub free_area_end: usize,
    /// Each item, with its name if it is a variable's.
    pub operand_table: Vec<(Option<&'a str>, u64)>,
    pub free_table: Vec<u64>,
    /// The entries that the free table has room for.
    pub free_table_size: usize,
}

/// Runs a program of the GIER profile, and shows `observer` the words after each statement that
/// ends without an error.
pub(crate) fn images_of_run(
    machine: &Machine,
    source: &Source,
    dialect: &Dialect,
    context: &mut Context<'_>,
    mut observer: impl FnMut(Image<'_>),
) -> Outcome {
    let addresses = Addresses::of(&machine.object);
    let observer = Box::new(|store: &Store| observer(addresses.image(store)));
    machine.run_observed(source, dialect, context, Some(observer)).0
}

/// Where the parts of a program lie on the drum.
pub(super) struct Addresses<'a> {
    object: &'a Object,
    /// The address of each statement, and last that of the work area.
    pub statements: Vec<usize>,
}

impl<'a> Addresses<'a> {
    pub(super) fn of(object: &'a Object) -> Self {
        let mut statements = vec![0];
        for entry in &object.entries {
            let words = entry.statement.addresses().len().div_ceil(ADDRESSES_PER_WORD);
            statements.push(statements[statements.len() - 1] + words);
        }
        Self { object, statements }
    }

    /// The constants end the drum.
    pub(super) fn constants(&self) -> usize {
        DRUM_WORDS - self.object.tables.constant_words()
    }

    pub(super) fn image(&self, store: &Store) -> Image<'a> {
        let Geometry::Words { free_table: free_table_size } = store.geometry else {
            unreachable!("only the GIER has words")
        };
        let (work_area, free_area, free_table) = store.layout();
        let work_area_start = self.statements[self.statements.len() - 1];
        let address = |byte: usize| match byte.checked_sub(work_area.start) {
            Some(offset) => work_area_start + offset / SYMBOLS_PER_WORD,
            None => self.constants() + byte / SYMBOLS_PER_WORD,
        };
        let string =
            |section: &Range<usize>| (address(section.start) as u64) << 24 | 2 << 16 | section.len() as u64;
        let item = |slot: Slot| match (store.item(slot).specification, store.item(slot).section()) {
            (Specification::Undefined, _) => 0,
            (Specification::False, _) => 4 << 16,
            (Specification::True, _) => 5 << 16,
            (_, section) if section.is_empty() => 1 << 16,
            (_, section) => string(&section),
        };
        let tables = &self.object.tables;
        let slots = (0..).map(Slot).take(tables.operands.len());
        Image {
            work_area_start,
            work_area: store
                .work_area()
                .as_chunks::<SYMBOLS_PER_WORD>()
                .0
                .iter()
                .map(|word| packed(word))
                .collect(),
            free_area_end: address(free_area.end),
            operand_table: slots.map(|slot| (tables.variable_at(slot), item(slot))).collect(),
            free_table: free_table.iter().map(string).collect(),
            free_table_size,
        }
    }
}

/// Up to five symbols, from the left end of a word.
pub(super) fn packed(symbols: &[u8]) -> u64 {
    (0..SYMBOLS_PER_WORD).fold(0, |bits, index| bits << 8 | u64::from(*symbols.get(index).unwrap_or(&0)))
}
