//! The store against a model in which every variable has a copy of its own. Long runs of edits
//! on a few values reach states of sharing that whole programs seldom do.

use std::ops::Range;

use fastrand::Rng;

use super::{Full, Geometry, Store};
use crate::run::Language;
use crate::smal::engine::object::Object;
use crate::smal::engine::tables::{Slot, Tables};

const SLOTS: usize = 5;
const LONGEST: usize = 60;

fn part_of(dice: &mut Rng, value: &[u8]) -> Range<usize> {
    let start = if dice.u8(..4) == 0 { 0 } else { dice.usize(..=value.len()) };
    start..value.len().min(start + if dice.u8(..8) == 0 { LONGEST } else { dice.usize(..4) })
}

/// One random operation on both.
fn operate(dice: &mut Rng, store: &mut Store, model: &mut [Vec<u8>]) -> Result<(), Full> {
    let slot = |index: usize| Slot(index as u32);
    let [to, a, b] = [(); 3].map(|()| dice.usize(..SLOTS));
    let short_programs = store.geometry == Geometry::Bytes;
    let part = part_of(dice, &model[a]);
    match dice.u8(..12) {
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
        4 if to != a && short_programs => {
            model[to] = model[a].drain(..part.end).skip(part.start).collect();
            store.peel(slot(a), part.end, slot(to), part)
        }
        5..=7 => {
            let (to, with) = (if dice.u8(..8) == 0 { to } else { a }, &model[b]);
            model[to] = [&model[a][..part.start], with, &model[a][part.end..]].concat();
            store.replace(slot(to), slot(a), part, slot(b))
        }
        choice => {
            let operands = if choice % 2 == 0 { [a, b] } else { [a, to] };
            model[to] = operands.map(|operand| &*model[operand]).concat();
            store.concatenate(slot(to), &operands.map(slot))
        }
    }
}

#[test]
fn every_value_survives_every_operation() {
    let mut compressions = 0;
    for seed in 0..300 {
        let mut dice = Rng::with_seed(seed);
        let object =
            Object { language: Language::Smal, entries: Vec::new(), tables: Tables::new(seed % 5 == 0) };
        let mut store = Store::new(&object, SLOTS, dice.usize(300..1200));
        let mut model = vec![Vec::new(); SLOTS];
        let slots = || (0..SLOTS as u32).map(Slot);
        slots().for_each(|slot| store.read(slot, b"").unwrap());
        for step in 0..1000 {
            let held =
                |model: &[Vec<u8>]| model.iter().map(|value| value.len().next_multiple_of(5)).sum::<usize>();
            let before = held(&model);
            if operate(&mut dice, &mut store, &mut model).is_err() {
                assert!(before + held(&model) > store.limit, "seed {seed}, step {step}: full too soon");
                break;
            }
            assert_eq!(
                slots().map(|slot| store.value(slot)).collect::<Vec<_>>(),
                model,
                "seed {seed}, step {step}"
            );
            if store.geometry != Geometry::Bytes {
                let words = |section: &Range<usize>| section.len().next_multiple_of(5);
                let freed: usize = store.free_table.iter().map(words).sum();
                assert_eq!(held(&model) + freed, store.area.len() - store.base, "seed {seed}, step {step}");
            }
        }
        compressions += store.compressions;
    }
    assert!(compressions > 1000);
}
