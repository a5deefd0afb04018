//! The code of each statement as text, for `smal dump`.

use super::compile::BODY;
use super::op::{Slot, SlotList};
use super::store::Instruction;
use super::{ChunkId, Engine, Result};
use crate::snobol4::syntax::Name;

impl Engine<'_> {
    /// The code that each statement would get if it were the first to run.
    pub(crate) fn listing(&mut self) -> Result<String> {
        let (listing, mut text) = (self.rt.listing, String::new());
        for (statement, id) in listing.block.statements.iter().zip(0..) {
            let file = &listing.files[statement.origin.file];
            let source = file.decode(&file.bytes[statement.origin.span.clone()]);
            text += &format!("{}: {source}\n", statement.number);
            if statement.body.is_some() {
                let start = self.statement_code(ChunkId(id), BODY)?;
                for pc in 0..self.store.code.len() - start {
                    let Instruction { op, fail, .. } = self.store.code[start + pc];
                    let otherwise =
                        if fail == 0 { String::new() } else { format!(" else {}", pc + fail as usize) };
                    text += &format!("{pc:6}  {}{otherwise}\n", self.with_names(&format!("{op:?}")));
                }
            }
        }
        Ok(text)
    }

    /// Replaces each `#…;`, which is how a slot or a list prints, with its names.
    fn with_names(&self, text: &str) -> String {
        let name = |piece: &str| {
            if let Some(Ok(list)) = piece.strip_prefix("list ").map(str::parse) {
                let names = self.store.list(SlotList(list)).iter().map(|&slot| self.slot_name(slot));
                return format!("({})", Vec::from_iter(names).join(", "));
            }
            let slot = piece.parse().map(|index| self.rt.values.slot(Name(index)));
            slot.map_or_else(|_| piece.to_owned(), |slot| self.slot_name(slot))
        };
        text.split(['#', ';']).map(name).collect()
    }

    fn slot_name(&self, slot: Slot) -> String {
        match self.store.temporaries.binary_search(&slot).ok() {
            Some(index) => format!("t{index}"),
            None if self.rt.names.text(slot.name()).is_empty() => {
                String::from_utf8_lossy(&self.rt.quoted(self.get(slot))).into_owned()
            }
            None => self.rt.names.shown(slot.name()).into_owned(),
        }
    }
}
