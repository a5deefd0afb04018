//! The store against a model in which every variable has a copy of its own.

use std::collections::HashSet;
use std::ops::Range;

use super::Geometry;
use super::internals::RandomStore;
use crate::smal::engine::tables::Slot;

#[test]
fn every_value_survives_every_operation() {
    let held = |model: &[Vec<u8>]| model.iter().map(|value| value.len().next_multiple_of(5)).sum::<usize>();
    let mut compressions = 0;
    for seed in 0..300 {
        let mut run = RandomStore::new(seed, seed % 5 == 0);
        for step in 0..1000 {
            let before = held(&run.model);
            let done = run.step();
            let (store, model) = (&run.store, &run.model);
            if !done {
                assert!(before + held(model) > store.limit, "seed {seed}, step {step}: full too soon");
                break;
            }
            let values = (0..model.len() as u32).map(|index| store.value(Slot(index)));
            assert_eq!(&values.collect::<Vec<_>>(), model, "seed {seed}, step {step}");
            if store.geometry != Geometry::Bytes {
                let in_work_area = store.items.iter().filter(|item| item.position >= store.base);
                let values: HashSet<_> = in_work_area.map(|item| item.section()).collect();
                let words = |section: &Range<usize>| section.len().next_multiple_of(5);
                let used: usize = values.iter().chain(&store.free_table).map(words).sum();
                assert_eq!(used, store.area.len() - store.base, "seed {seed}, step {step}");
            }
        }
        compressions += run.store.compressions;
    }
    assert!(compressions > 1000);
}
