//! The three tables that L_i and L_f share (Chovanec et al. 1973, 3.1).

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::gier;

/// An operand address: the place of an item in the operand table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot(pub u32);

impl Slot {
    pub(super) const EFFECT: Self = Self(0);

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The place of an item in the label table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LabelAddress(pub usize);

pub(super) enum OperandItem {
    Variable(String),
    /// Its position and length in the table of constants.
    Constant(Range<usize>),
}

pub(super) struct LabelItem {
    pub identifier: String,
    /// The index of the statement that the label marks. The third pass completes it.
    pub destination: Option<usize>,
}

pub(crate) struct Tables {
    /// The symbols of all constants. On the GIER, each begins a word.
    pub(super) constants: String,
    pub(super) operands: Vec<OperandItem>,
    pub(super) labels: Vec<LabelItem>,
    pub(super) gier: bool,
    variable_slots: FxHashMap<String, Slot>,
    constant_slots: FxHashMap<String, Slot>,
    label_addresses: FxHashMap<Vec<u8>, LabelAddress>,
}

impl Tables {
    pub(super) fn new(gier: bool) -> Self {
        let mut tables = Self {
            constants: String::new(),
            operands: Vec::new(),
            labels: Vec::new(),
            gier,
            variable_slots: FxHashMap::default(),
            constant_slots: FxHashMap::default(),
            label_addresses: FxHashMap::default(),
        };
        tables.variable("EFFECT");
        tables
    }

    fn add(&mut self, item: OperandItem) -> Slot {
        self.operands.push(item);
        Slot(u32::try_from(self.operands.len() - 1).expect("a source is too small for 2³² operands"))
    }

    pub(super) fn variable(&mut self, name: &str) -> Slot {
        self.find_variable(name).unwrap_or_else(|| {
            let slot = self.add(OperandItem::Variable(name.to_owned()));
            self.variable_slots.insert(name.to_owned(), slot);
            slot
        })
    }

    pub(super) fn constant(&mut self, symbols: &str) -> Slot {
        if let Some(&slot) = self.constant_slots.get(symbols) {
            return slot;
        }
        let position = self.constants.len();
        self.constants.push_str(symbols);
        while self.gier && !self.constants.len().is_multiple_of(gier::SYMBOLS_PER_WORD) {
            self.constants.push('\0');
        }
        let slot = self.add(OperandItem::Constant(position..position + symbols.len()));
        self.constant_slots.insert(symbols.to_owned(), slot);
        slot
    }

    pub(super) fn label(&mut self, identifier: &str) -> LabelAddress {
        *self.label_addresses.entry(identifier.into()).or_insert_with(|| {
            self.labels.push(LabelItem { identifier: identifier.to_owned(), destination: None });
            LabelAddress(self.labels.len() - 1)
        })
    }

    pub(super) fn find_variable(&self, name: &str) -> Option<Slot> {
        self.variable_slots.get(name).copied()
    }

    /// The statement that a value names.
    pub(super) fn destination_of(&self, symbols: &[u8]) -> Option<usize> {
        self.labels[self.label_addresses.get(symbols)?.0].destination
    }

    pub(super) fn constant_at(&self, slot: Slot) -> Option<&str> {
        match self.operands.get(slot.index())? {
            OperandItem::Constant(section) => Some(&self.constants[section.clone()]),
            OperandItem::Variable(_) => None,
        }
    }

    pub(super) fn variable_at(&self, slot: Slot) -> Option<&str> {
        match self.operands.get(slot.index())? {
            OperandItem::Variable(name) => Some(name),
            OperandItem::Constant(_) => None,
        }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = (Slot, &str)> {
        (0..).map(Slot).take(self.operands.len()).filter_map(|slot| Some((slot, self.variable_at(slot)?)))
    }

    /// The words of the GIER's drum that the constants take.
    pub(super) fn constant_words(&self) -> usize {
        self.constants.len() / gier::SYMBOLS_PER_WORD
    }

    /// The words of the GIER's buffer that the operand table and the label table take.
    pub(super) fn buffer_words(&self) -> usize {
        self.operands.len() + self.labels.len()
    }
}
