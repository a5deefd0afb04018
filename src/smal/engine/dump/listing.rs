//! Listings of L_i and L_f with their tables (Chovanec et al. 1973, 3.1 and 3.3).

use std::fmt::Write;

use crate::run::{Dialect, Value, show};
use crate::smal::engine::Machine;
use crate::smal::engine::gier::SYMBOLS_PER_WORD;
use crate::smal::engine::object::{Address, Function};
use crate::smal::engine::tables::{LabelAddress, OperandItem, Slot, Tables};
use crate::smal::engine::translator::intermediate::{END, Intermediate, Word};

pub(crate) fn intermediate(intermediate: &Intermediate, dialect: &Dialect) -> String {
    let names = Names { tables: &intermediate.tables, dialect };
    let mut text = String::from("intermediate program\n  word  delimiter  operand\n");
    // Line ends before START and after FINISH take no word.
    let mut words = intermediate.words.as_slice();
    while let [(END, _), rest @ ..] | [rest @ .., (END, _)] = words {
        words = rest;
    }
    for (number, cell) in words.chunk_by(|(before, _), (word, _)| word.shares_cell_with(*before)).enumerate()
    {
        let (mut delimiter, mut operand) = ("", String::new());
        for &(word, _) in cell {
            match word {
                Word::Delimiter(word) => delimiter = word.spelling(),
                Word::Variable(slot) | Word::Constant(slot) => operand = names.operand(slot),
                Word::Label(label) => operand = names.label(label),
                Word::Function(function) => {
                    operand = function.map(|function| names.function(function)).unwrap_or_default()
                }
                Word::Faulty => {}
            }
        }
        let _ = writeln!(text, "{}", format!("{number:>6}  {delimiter:<9}  {operand}").trim_end());
    }
    text + &names.tables()
}

pub(crate) fn object(machine: &Machine, dialect: &Dialect) -> String {
    let names = Names { tables: &machine.object.tables, dialect };
    let mut text = String::from("object program\n");
    for (number, entry) in machine.object.entries.iter().enumerate() {
        let addresses = entry.statement.addresses().into_iter().map(|address| names.address(address));
        let mark = if entry.continues { '+' } else { ' ' };
        let _ = writeln!(text, "{number:>6}{mark} {}", addresses.collect::<Vec<_>>().join(" "));
    }
    text + &names.tables()
}

pub(super) struct Names<'a> {
    pub tables: &'a Tables,
    pub dialect: &'a Dialect,
}

impl Names<'_> {
    pub(super) fn address(&self, address: Address) -> String {
        match address {
            Address::Delimiter(delimiter) => delimiter.to_owned(),
            Address::Operand(operand) => self.operand(operand.slot),
            Address::Label(label) => self.label(label),
            Address::Function(function) => self.function(function),
        }
    }

    pub(super) fn string(&self, symbols: &str) -> String {
        show(&Value::String(self.dialect.alphabet.write(symbols).into()))
    }

    pub(super) fn operand(&self, slot: Slot) -> String {
        let constant = || self.string(self.tables.constant_at(slot).unwrap_or_default());
        format!("o{}:{}", slot.0, self.tables.variable_at(slot).map_or_else(constant, str::to_owned))
    }

    fn label(&self, label: LabelAddress) -> String {
        format!("l{}:{}", label.0, self.dialect.alphabet.write(&self.tables.labels[label.0].identifier))
    }

    fn function(&self, function: Function) -> String {
        let built_in = Function::BUILT_IN.iter().find(|(_, other)| *other == function);
        built_in.map_or_else(|| format!("{function:?}"), |(name, _)| (*name).to_owned())
    }

    fn tables(&self) -> String {
        let (unit, size) = if self.tables.gier { ("word", SYMBOLS_PER_WORD) } else { ("byte", 1) };
        let mut constants = format!("\nconstants table\n  {unit}  constant\n");
        let mut operands = String::from("\noperand table\n");
        for (number, item) in self.tables.operands.iter().enumerate() {
            let address = format!("o{number}");
            let _ = match item {
                OperandItem::Variable(name) => writeln!(operands, "{address:>6}  variable  {name}"),
                OperandItem::Constant(section) => {
                    let (position, symbols) = (section.start / size, &self.tables.constants[section.clone()]);
                    let _ = writeln!(constants, "{position:>6}  {}", self.string(symbols));
                    writeln!(
                        operands,
                        "{address:>6}  constant  position {position}, length {}",
                        symbols.chars().count()
                    )
                }
            };
        }
        let mut labels = String::from("\nlabel table\n");
        for (number, item) in self.tables.labels.iter().enumerate() {
            let destination =
                item.destination.map_or("not set".to_owned(), |statement| statement.to_string());
            let identifier = self.dialect.alphabet.write(&item.identifier);
            let _ = writeln!(labels, "{:>6}  {identifier}  destination {destination}", format!("l{number}"));
        }
        constants + &operands + &labels
    }
}
