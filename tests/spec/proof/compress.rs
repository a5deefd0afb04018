//! Real states of SMAL's store meet the invariants of the proof, and Coq compresses them as the
//! engine does.

use std::ops::Range;

use smal::internals::proved::{Compression, RandomStore, StoreState};

use super::{Proof, coq_list};
use crate::common::{self, Ran};

const ROOM: u8 = 0xff;

/// A state of the engine's store, and the state after the engine has compressed it.
#[derive(Clone)]
struct Case {
    way: Compression,
    before: StoreState,
    after: StoreState,
}

/// Each run is compressed several times, so later cases start from what `compress` has left.
fn cases(way: Compression, count: u64) -> Vec<Case> {
    let mut dice = fastrand::Rng::with_seed(1973 + way as u64);
    let mut cases = Vec::new();
    while (cases.len() as u64) < count {
        let mut run = RandomStore::new(dice.u64(..), way == Compression::ByTable);
        for _ in 0..8 {
            if !(0..dice.u8(1..16)).all(|_| run.step()) {
                break;
            }
            let before = run.state();
            run.compress(way);
            cases.push(Case { way, before, after: run.state() });
        }
    }
    cases.truncate(count as usize);
    cases
}

fn coq_store(state: &StoreState) -> String {
    let sections = |sections: &[Range<usize>]| {
        coq_list(sections.iter().map(|section| format!("at_ {} {}", section.start, section.len())))
    };
    // With `B`, Coq need not infer the type of each element.
    let bytes: String = state.area.iter().map(|byte| format!("(B x{byte:02x} ")).collect();
    let area = format!("{bytes}nil{}", ")".repeat(state.area.len()));
    format!("(Store {area} {} {} {})", state.base, sections(&state.items), sections(&state.free_table))
}

fn meets_the_invariant(way: Compression, state: &StoreState) -> String {
    let check = if way == Compression::ByTable { "check_table" } else { "check_items" };
    format!("{check} {} = true", coq_store(state))
}

fn claim(Case { way, before, after }: &Case) -> String {
    let (check, compress) = match way {
        Compression::ByTable => ("check_table", "compress_by_table insertion_sort".into()),
        Compression::KeepingRoom => ("check_items", format!("by_items Keep {}", before.large)),
        Compression::DroppingRoom => ("check_items", format!("by_items Drop {}", before.large)),
    };
    format!("outcome {check} ({compress}) {} = Some {}", coq_store(before), coq_store(after))
}

/// Has Coq compute both sides of each claim, and see that they are equal or that they differ.
fn compute(proof: &Proof, true_claims: &[String], false_claims: &[String]) -> Ran {
    const PRELUDE: &str = "From Coq Require Import List NArith. Import ListNotations.
        From Smal Require Import Sorting Store Runs CompressByTable CompressByItems StoreCheck.
        Definition B := @cons byte.
        Definition at_ (position size : N) := At (N.to_nat position) (N.to_nat size).
        Definition by_items := compress_by_items insertion_sort.
        Definition outcome (check : store -> bool) (compress : store -> store) s :=
          if check s then Some (compress s) else None.
        Ltac agree := match goal with |- _ = ?b => vm_cast_no_check (eq_refl b) end.\n";
    let holds = true_claims.iter().map(|claim| format!("Goal {claim}. agree. Qed.\n"));
    let fails = false_claims.iter().map(|claim| format!("Goal {claim}. agree. Fail Qed. Abort.\n"));
    proof.coq("Tie.v", &(PRELUDE.to_owned() + &holds.chain(fails).collect::<String>()))
}

/// The items in the work area that are not empty.
fn values(state: &StoreState) -> Vec<Range<usize>> {
    state.items.iter().filter(|item| !item.is_empty() && item.start >= state.base).cloned().collect()
}

fn any_two_values(state: &StoreState, test: impl Fn(&Range<usize>, &Range<usize>) -> bool) -> bool {
    let values = values(state);
    (0..values.len()).any(|i| (0..values.len()).any(|j| i != j && test(&values[i], &values[j])))
}

fn room(state: &StoreState) -> usize {
    state.area.iter().filter(|&&byte| byte == ROOM).count()
}

/// The cases have what makes `compress` hard.
fn assert_variety(way: Compression, cases: &[Case]) {
    let often = |what: &str, has: &dyn Fn(&StoreState, &StoreState) -> bool| {
        let count = cases.iter().filter(|case| has(&case.before, &case.after)).count();
        assert!(count * 40 >= cases.len(), "{way:?}: {count} of {} cases have {what}", cases.len());
    };
    often("values that move", &|before, after| values(before) != values(after));
    often("a shared value", &|before, _| any_two_values(before, |a, b| a == b));
    often("an empty value", &|before, _| before.items.iter().any(Range::is_empty));
    often("a variable in the constants", &|before, _| {
        let constants = before.items.iter().filter(|item| !item.is_empty() && item.end <= before.base);
        constants.count() > 2
    });
    if way == Compression::ByTable {
        often("three free sections", &|before, _| before.free_table.len() >= 3);
        return often("a table out of order", &|before, _| !before.free_table.is_sorted_by_key(|f| f.start));
    }
    often("a free section", &|before, _| !before.free_table.is_empty());
    often("a partial overlap", &|before, _| {
        any_two_values(before, |a, b| a.start < b.start && b.start < a.end && a.end < b.end)
    });
    often("a value inside another", &|before, _| {
        any_two_values(before, |a, b| a.start < b.start && b.end < a.end)
    });
    often("values that touch", &|before, _| any_two_values(before, |a, b| a.end == b.start));
    often("room that is dropped", &|before, after| room(after) < room(before));
    if way == Compression::KeepingRoom {
        often("room kept before a value", &|_, after| {
            values(after).iter().any(|v| after.area[v.start - 1] == ROOM)
        });
        often("room kept after a value", &|_, after| {
            values(after).iter().any(|v| after.area.get(v.end) == Some(&ROOM))
        });
    }
}

/// Claims that Coq must refuse: a result that is wrong in one place, and a state that is broken in one.
fn controls(cases: &[Case]) -> Vec<String> {
    let fit = |case: &&Case| !values(&case.before).is_empty() && !case.before.free_table.is_empty();
    let case = cases.iter().find(fit).unwrap();
    let wrong_result = |spoil: fn(&mut StoreState)| {
        let mut case = case.clone();
        spoil(&mut case.after);
        claim(&case)
    };
    let broken_state = |spoil: fn(&mut StoreState)| {
        let mut state = case.before.clone();
        spoil(&mut state);
        meets_the_invariant(case.way, &state)
    };
    let mut claims = vec![
        wrong_result(|state| state.area[state.base] ^= 1),
        wrong_result(|state| state.area.push(ROOM)),
        wrong_result(|state| state.items[0] = state.items[0].start + 1..state.items[0].end + 1),
        wrong_result(|state| state.free_table.push(0..1)),
        broken_state(|state| state.items.push(state.base - 1..state.base + 1)),
        broken_state(|state| state.items.push(state.base..state.area.len() + 1)),
    ];
    if case.way == Compression::ByTable {
        claims.extend([
            broken_state(|state| state.free_table.clear()),
            broken_state(|state| state.free_table.push(state.free_table[0].clone())),
            broken_state(|state| state.free_table.push(values(state)[0].clone())),
        ]);
    }
    claims
}

#[test]
#[ignore = "needs COQC"]
fn coq_compresses_real_states_of_the_store_as_the_engine_does() {
    let proof = Proof::new(&["StoreCheck"]);
    for (way, count) in
        [(Compression::ByTable, 120), (Compression::KeepingRoom, 240), (Compression::DroppingRoom, 120)]
    {
        let cases = cases(way, common::cases(count));
        assert_variety(way, &cases);
        let ran = compute(&proof, &Vec::from_iter(cases.iter().map(claim)), &controls(&cases));
        assert_eq!(ran.status, Some(0), "{way:?}: {}", ran.stderr);
    }
}
