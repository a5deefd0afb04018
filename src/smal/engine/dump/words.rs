//! The GIER's drum and buffer after a run, word by word (spec/src/gier/machine.md, The words).

use std::fmt::Write;
use std::ops::Range;

use super::listing::Names;
use crate::run::{Context, Dialect, Outcome};
use crate::smal::engine::Machine;
use crate::smal::engine::gier::{ADDRESSES_PER_WORD, BUFFER_WORDS, DRUM_WORDS, SYMBOLS_PER_WORD};
use crate::smal::engine::object::{Address, Function};
use crate::smal::engine::store::{Item, Specification, Store};
use crate::smal::engine::tables::{LabelAddress, OperandItem, Slot};
use crate::text::Source;

/// The addresses of the delimiters of L_f follow those of the buffer, and then come the functions.
const DELIMITERS: [&str; 17] = [
    "EMPTY",
    "INTO",
    "PUT",
    "IN",
    "SEARCH",
    "FOR",
    "LENGTH",
    "REPLACE",
    "GO",
    "TRUE",
    "FALSE",
    "GO∘TO",
    "GO∘BY",
    "ELSE∘TO",
    "ELSE∘BY",
    "DO",
    "OF",
];

/// Runs a program of the GIER profile, and lists the words that are then in use.
pub(crate) fn words_after_run(
    machine: &Machine,
    source: &Source,
    dialect: &Dialect,
    context: &mut Context<'_>,
) -> (Outcome, String) {
    let (outcome, store) = machine.run_keeping_store(source, dialect, context);
    let names = Names { tables: &machine.object.tables, dialect };
    let mut listing = Listing { machine, store: &store, names, starts: Vec::new(), text: String::new() };
    listing.drum();
    listing.buffer();
    (outcome, listing.text)
}

struct Listing<'a> {
    machine: &'a Machine,
    store: &'a Store,
    names: Names<'a>,
    /// The drum address of each statement, and last that of the work area.
    starts: Vec<usize>,
    text: String,
}

impl Listing<'_> {
    fn heading(&mut self, heading: &str) {
        let _ = writeln!(self.text, "{heading}");
    }

    /// The two marks are never set.
    fn word(&mut self, address: usize, bits: u64, meaning: &str) {
        let bytes = bits.to_be_bytes()[3..].iter().map(|byte| format!("{byte:08b}")).collect::<Vec<_>>();
        let _ = writeln!(self.text, "{address:>7}  {} 00  {meaning}", bytes.join(" "));
    }

    fn symbols(&mut self, first: usize, bytes: &[u8]) {
        for (address, symbols) in (first..).zip(bytes.chunks(SYMBOLS_PER_WORD)) {
            let shown = self.names.string(String::from_utf8_lossy(symbols).trim_end_matches('\0'));
            self.word(address, packed(symbols), &shown);
        }
    }

    fn drum(&mut self) {
        self.heading("drum: object program");
        let mut next = 0;
        for entry in &self.machine.object.entries {
            self.starts.push(next);
            for pair in entry.statement.addresses().chunks(ADDRESSES_PER_WORD) {
                let half = |index: usize| pair.get(index).map_or(0, |&address| number(address) as u64);
                let meaning: Vec<_> = pair.iter().map(|&address| self.names.address(address)).collect();
                self.word(next, half(0) << 20 | half(1), &meaning.join(" "));
                next += 1;
            }
        }
        self.starts.push(next);
        self.heading("drum: work area");
        self.symbols(next, self.store.work_area());
        self.heading("drum: constants");
        self.symbols(self.position(0), self.names.tables.constants.as_bytes());
    }

    fn buffer(&mut self) {
        let tables = self.names.tables;
        self.heading("buffer: operand table");
        for (address, operand) in tables.operands.iter().enumerate() {
            let slot = Slot(address as u32);
            let (bits, meaning) = match operand {
                OperandItem::Variable(_) => self.item(self.store.item(slot)),
                OperandItem::Constant(section) => self.string_item(section),
            };
            self.word(address, bits, &format!("{}  {meaning}", self.names.operand(slot)));
        }
        self.heading("buffer: free table");
        for (address, section) in (tables.operands.len()..).zip(self.store.layout().2) {
            let (bits, meaning) = self.string_item(section);
            self.word(address, bits, &meaning);
        }
        self.heading("buffer: label table");
        for (index, label) in tables.labels.iter().enumerate().rev() {
            let address = Address::Label(LabelAddress(index));
            let destination = label.destination.map_or(0, |statement| self.starts[statement]);
            let meaning = format!("{}  destination {destination}", self.names.address(address));
            self.word(number(address), packed(label.identifier.as_bytes()) | destination as u64, &meaning);
        }
    }

    fn item(&self, item: Item) -> (u64, String) {
        let (code, meaning) = match item.specification {
            Specification::Undefined => (0, "undefined"),
            Specification::Empty => (1, "empty"),
            Specification::String | Specification::Own => return self.string_item(&item.section()),
            Specification::False => (4, "logical FALSE"),
            Specification::True => (5, "logical TRUE"),
        };
        (code << 16, meaning.to_owned())
    }

    fn string_item(&self, section: &Range<usize>) -> (u64, String) {
        if section.is_empty() {
            return self.item(Item { specification: Specification::Empty, ..Item::UNDEFINED });
        }
        let (position, length) = (self.position(section.start) as u64, section.len() as u64);
        (position << 24 | 2 << 16 | length, format!("string at {position}, length {length}"))
    }

    /// The drum address of a byte of the store. The constants end the drum.
    fn position(&self, byte: usize) -> usize {
        match byte.checked_sub(self.store.layout().0.start) {
            Some(offset) => self.starts[self.starts.len() - 1] + offset / SYMBOLS_PER_WORD,
            None => DRUM_WORDS - self.names.tables.constant_words() + byte / SYMBOLS_PER_WORD,
        }
    }
}

/// Up to five symbols, from the left end of a word.
fn packed(symbols: &[u8]) -> u64 {
    (0..SYMBOLS_PER_WORD).fold(0, |bits, index| bits << 8 | u64::from(*symbols.get(index).unwrap_or(&0)))
}

/// The label table grows down from the end of the buffer.
fn number(address: Address) -> usize {
    let routines = DELIMITERS.iter().map(|&name| (name, None));
    let mut routines = routines.chain(Function::BUILT_IN.map(|(name, function)| (name, Some(function))));
    let routine = match address {
        Address::Operand(operand) => return operand.slot.index(),
        Address::Label(label) => return BUFFER_WORDS - 1 - label.0,
        Address::Delimiter(delimiter) => routines.position(|(name, _)| name == delimiter),
        Address::Function(function) => routines.position(|(_, other)| other == Some(function)),
    };
    BUFFER_WORDS + routine.expect("the command line adds no function")
}
