//! Random runs of the store's operations, for its own tests and for the comparison of `compress`
//! with its counterpart in `spec/proof`. Long runs of edits on a few values reach states of
//! sharing that whole programs seldom do.

use std::ops::Range;

use fastrand::Rng;

use super::compress::Room;
use super::{Full, Geometry, Store};
use crate::run::Language;
use crate::smal::engine::object::Object;
use crate::smal::engine::tables::{Slot, Tables};

/// The variables have the first slots, and the constants the next.
const VARIABLES: usize = 6;
const CONSTANTS: [&str; 2] = ["CONSTANT", "K"];
const LONGEST: usize = 60;

/// The ways to compress. The first is the GIER's, and the others are the default geometry's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    ByTable,
    KeepingRoom,
    DroppingRoom,
}

/// The parts of a store that `compress` reads or changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoreState {
    pub area: Vec<u8>,
    pub base: usize,
    pub large: usize,
    pub items: Vec<Range<usize>>,
    pub free_table: Vec<Range<usize>>,
}

/// A store, beside a model in which every variable has a copy of its own.
pub struct RandomStore {
    pub(super) store: Store,
    pub(super) model: Vec<Vec<u8>>,
    dice: Rng,
}

fn slot(index: usize) -> Slot {
    Slot(index as u32)
}

fn part_of(dice: &mut Rng, value: &[u8]) -> Range<usize> {
    let start = if dice.u8(..4) == 0 { 0 } else { dice.usize(..=value.len()) };
    start..value.len().min(start + if dice.u8(..8) == 0 { LONGEST } else { dice.usize(..4) })
}

impl RandomStore {
    /// Every variable starts empty. The work area is small, so that it often fills.
    pub fn new(seed: u64, gier: bool) -> Self {
        let (mut dice, mut tables) = (Rng::with_seed(seed), Tables::new(gier));
        for index in tables.operands.len()..VARIABLES {
            tables.variable(&format!("v{index}"));
        }
        let mut model = vec![Vec::new(); VARIABLES];
        for constant in CONSTANTS {
            tables.constant(constant);
            model.push(constant.into());
        }
        let object = Object { language: Language::Smal, entries: Vec::new(), tables };
        let mut store = Store::new(&object, model.len(), dice.usize(300..1200));
        (0..VARIABLES).for_each(|index| store.read(slot(index), b"").expect("an empty value takes no space"));
        Self { store, model, dice }
    }

    /// One random operation on the store and on the model. False if the store is full.
    pub fn step(&mut self) -> bool {
        self.operate().is_ok()
    }

    fn operate(&mut self) -> Result<(), Full> {
        let Self { store, model, dice } = self;
        let [to, a, b] = [VARIABLES, model.len(), model.len()].map(|slots| dice.usize(..slots));
        let short_programs = store.geometry == Geometry::Bytes;
        let part = part_of(dice, &model[a]);
        match dice.u8(..19) {
            _ if model[to].len() > LONGEST || dice.u8(..6) == 0 => {
                model[to] = (0..dice.usize(..6)).map(|_| dice.u8(b'a'..=b'z')).collect();
                store.read(slot(to), &model[to])
            }
            0 => {
                model[to] = model[a].clone();
                store.copy(slot(to), slot(a))
            }
            1 | 2 if short_programs => {
                model[to] = [&*model[to], &model[a]].concat();
                store.append(slot(to), slot(a))
            }
            3 if to != a => {
                model[to] = model[a][part.clone()].to_vec();
                store.part(slot(to), slot(a), part)
            }
            4 if to != a && a < VARIABLES && short_programs => {
                model[to] = model[a].drain(..part.end).skip(part.start).collect();
                store.peel(slot(a), part.end, slot(to), part)
            }
            5..=7 => {
                let (to, with) = (if a >= VARIABLES || dice.u8(..8) == 0 { to } else { a }, &model[b]);
                model[to] = [&model[a][..part.start], with, &model[a][part.end..]].concat();
                store.replace(slot(to), slot(a), part, slot(b))
            }
            // As the variables of one left part get their value.
            8..=10 => {
                model[to] = model[a].clone();
                store.share(slot(to), slot(a));
                Ok(())
            }
            // A prefix and a suffix that overlap.
            11 | 12 if to != a && a < VARIABLES => {
                let length = model[a].len();
                let (start, end) = (dice.usize(..=length / 2), dice.usize(length / 2..=length));
                model[to] = model[a][..end].to_vec();
                model[a].drain(..start);
                store.part(slot(to), slot(a), 0..end)?;
                store.delete(slot(a), 0..start)
            }
            // A part that is too long to be copied.
            13 | 14 if to != a => {
                let middle = model[a].len() / 4..model[a].len() * 3 / 4;
                model[to] = model[a][middle.clone()].to_vec();
                store.part(slot(to), slot(a), middle)
            }
            choice => {
                let operands = if choice % 2 == 0 { [a, b] } else { [a, to] };
                model[to] = operands.map(|operand| &*model[operand]).concat();
                store.concatenate(slot(to), &operands.map(slot))
            }
        }
    }

    pub fn compress(&mut self, way: Compression) {
        match way {
            Compression::ByTable => self.store.compress_by_table(),
            Compression::KeepingRoom => self.store.compress_by_items(Room::Keep),
            Compression::DroppingRoom => self.store.compress_by_items(Room::Drop),
        }
    }

    pub fn state(&self) -> StoreState {
        let Store { area, base, large, items, free_table, .. } = &self.store;
        StoreState {
            area: area.clone(),
            base: *base,
            large: *large,
            items: items.iter().map(|item| item.section()).collect(),
            free_table: free_table.clone(),
        }
    }
}
