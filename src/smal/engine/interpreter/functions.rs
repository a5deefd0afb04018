//! The interpretation programs of the functions (Chovanec et al. 1973, 4.5).

use super::{Fault, Interpreter};
use crate::run::faults;
use crate::smal::engine::automaton::{find_byte, symbols};
use crate::smal::engine::object::Function;
use crate::smal::engine::tables::Slot;

impl Interpreter<'_, '_> {
    pub(super) fn function(&mut self, function: Function, operand: Slot) -> Result<(), Fault> {
        match function {
            Function::Select => self.select(operand),
            Function::Input => self.input(operand).and_then(|()| self.assigned(operand)),
            Function::Lyn => self.lyn(operand).and_then(|()| self.assigned(operand)),
            Function::Output => self.output(operand),
            Function::Length => {
                let length = symbols::count(self.symbols(operand)?);
                Ok(self.context.units.write(itoa::Buffer::new().format(length).as_bytes())?)
            }
            Function::Line => {
                let there_was_one = self.line(operand)?;
                self.assigned(operand)?;
                self.effect(there_was_one);
                self.assigned(Slot::EFFECT)
            }
            Function::Print => self.print(operand),
            Function::Added(index) => self.added(index, operand),
        }
    }

    fn select(&mut self, operand: Slot) -> Result<(), Fault> {
        let value = self.store.bytes(self.string(operand)?);
        let unit = &value[..symbols::skip(value, 0, 2).unwrap_or(value.len())];
        self.context.units.select(&String::from_utf8_lossy(unit));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn output(&mut self, operand: Slot) -> Result<(), Fault> {
        let item = self.string(operand)?;
        Ok(self.context.units.write(self.store.bytes(item))?)
    }

    #[inline(always)]
    pub(super) fn print(&mut self, operand: Slot) -> Result<(), Fault> {
        self.output(operand)?;
        Ok(self.context.units.write(b"\n")?)
    }

    fn lyn(&mut self, variable: Slot) -> Result<(), Fault> {
        let available = self.context.units.available()?.as_bytes();
        let width = available.first().map_or(0, |&first| symbols::width(first));
        self.store.read(variable, &available[..width])?;
        self.context.units.consume(width);
        Ok(())
    }

    /// Yields whether there was a line.
    #[inline(always)]
    pub(super) fn line(&mut self, variable: Slot) -> Result<bool, Fault> {
        let available = self.context.units.available()?.as_bytes();
        let Some(end) = find_byte(available, b'\n') else {
            return self.read_until(variable, |block| Some((find_byte(block.as_bytes(), b'\n')?, 1)));
        };
        self.store.read(variable, &available[..end])?;
        self.context.units.consume(end + 1);
        Ok(true)
    }

    fn input(&mut self, variable: Slot) -> Result<(), Fault> {
        let (open, close) = self.dialect.alphabet.brackets();
        let last_byte = |bracket: char| bracket.encode_utf8(&mut [0; 4]).as_bytes()[bracket.len_utf8() - 1];
        let mut depth = 0_usize;
        let unmatched = |block: &str| {
            memchr::memchr2_iter(last_byte(open), last_byte(close), block.as_bytes()).find_map(|last| {
                let start = block.floor_char_boundary(last);
                if block[start..].starts_with(open) && last + 1 == start + open.len_utf8() {
                    depth += 1;
                } else if block[start..].starts_with(close) && last + 1 == start + close.len_utf8() {
                    let Some(outer) = depth.checked_sub(1) else { return Some((start, close.len_utf8())) };
                    depth = outer;
                }
                None
            })
        };
        self.read_until(variable, unmatched).map(drop)
    }

    /// Reads block after block until `find_end` gives the offset and the width of a closing
    /// symbol, which is consumed. Yields whether there was any input.
    #[inline(never)]
    fn read_until(
        &mut self,
        variable: Slot,
        mut find_end: impl FnMut(&str) -> Option<(usize, usize)>,
    ) -> Result<bool, Fault> {
        // The variable keeps its value if the input fails half way.
        let register = self.registers.value;
        self.store.read(register, b"")?;
        let mut any = false;
        loop {
            let block = self.context.units.available()?;
            any |= !block.is_empty();
            let end = find_end(block);
            let (length, closing) = end.unwrap_or((block.len(), 0));
            self.store.read_more(register, &block.as_bytes()[..length])?;
            self.context.units.consume(length + closing);
            if end.is_some() || length == 0 {
                self.store.transfer(variable, register);
                return Ok(any);
            }
        }
    }

    fn added(&mut self, index: usize, operand: Slot) -> Result<(), Fault> {
        let function = &self.dialect.functions[index];
        let value = self.store.item(operand).is_string().then(|| self.store.text(operand));
        let answer = function.call(value, self.dialect.alphabet)?;
        if let Some(symbols) = answer.assigned {
            self.object.tables.variable_at(operand).ok_or_else(|| faults::not_a_variable(&function.name))?;
            self.store.read(operand, symbols.as_bytes())?;
            self.assigned(operand)?;
        }
        if let Some(effect) = answer.effect {
            self.effect(effect);
            self.assigned(Slot::EFFECT)?;
        }
        Ok(())
    }
}
