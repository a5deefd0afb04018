//! The GIER's drum and buffer after a run, word by word (spec/src/gier/machine.md, The words).

use std::fmt::Write;

use super::image::{Addresses, Image, packed};
use super::listing::Names;
use crate::run::{Context, Dialect, Outcome};
use crate::smal::engine::Machine;
use crate::smal::engine::gier::{ADDRESSES_PER_WORD, BUFFER_WORDS, SYMBOLS_PER_WORD};
use crate::smal::engine::object::{Address, Function};
use crate::smal::engine::tables::{LabelAddress, Slot};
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
    let addresses = Addresses::of(&machine.object);
    let image = addresses.image(&store);
    let mut listing = Listing { machine, image: &image, addresses: &addresses, names, text: String::new() };
    listing.drum();
    listing.buffer();
    (outcome, listing.text)
}

struct Listing<'a> {
    machine: &'a Machine,
    image: &'a Image<'a>,
    addresses: &'a Addresses<'a>,
    names: Names<'a>,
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

    fn symbols(&mut self, first: usize, words: impl Iterator<Item = u64>) {
        for (address, bits) in (first..).zip(words) {
            let symbols = &bits.to_be_bytes()[8 - SYMBOLS_PER_WORD..];
            let shown = self.names.string(String::from_utf8_lossy(symbols).trim_end_matches('\0'));
            self.word(address, bits, &shown);
        }
    }

    fn drum(&mut self) {
        self.heading("drum: object program");
        for (entry, &start) in self.machine.object.entries.iter().zip(&self.addresses.statements) {
            for (word, pair) in (start..).zip(entry.statement.addresses().chunks(ADDRESSES_PER_WORD)) {
                let half = |index: usize| pair.get(index).map_or(0, |&address| number(address) as u64);
                let meaning: Vec<_> = pair.iter().map(|&address| self.names.address(address)).collect();
                self.word(word, half(0) << 20 | half(1), &meaning.join(" "));
            }
        }
        self.heading("drum: work area");
        self.symbols(self.image.work_area_start, self.image.work_area.iter().copied());
        self.heading("drum: constants");
        let constants = self.names.tables.constants.as_bytes().chunks(SYMBOLS_PER_WORD);
        self.symbols(self.addresses.constants(), constants.map(packed));
    }

    fn buffer(&mut self) {
        let Image { operand_table, free_table, .. } = self.image;
        self.heading("buffer: operand table");
        for (address, &(_, bits)) in operand_table.iter().enumerate() {
            let name = self.names.operand(Slot(address as u32));
            self.word(address, bits, &format!("{name}  {}", meaning_of_item(bits)));
        }
        self.heading("buffer: free table");
        for (address, &bits) in (operand_table.len()..).zip(free_table) {
            self.word(address, bits, &meaning_of_item(bits));
        }
        self.heading("buffer: label table");
        for (index, label) in self.names.tables.labels.iter().enumerate().rev() {
            let address = Address::Label(LabelAddress(index));
            let destination = label.destination.map_or(0, |statement| self.addresses.statements[statement]);
            let meaning = format!("{}  destination {destination}", self.names.address(address));
            self.word(number(address), packed(label.identifier.as_bytes()) | destination as u64, &meaning);
        }
    }
}

fn meaning_of_item(bits: u64) -> String {
    match bits >> 16 & 0xff {
        0 => "undefined".into(),
        1 => "empty".into(),
        4 => "logical FALSE".into(),
        5 => "logical TRUE".into(),
        _ => format!("string at {}, length {}", bits >> 24, bits & 0xffff),
    }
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
