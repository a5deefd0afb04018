//! The stages of the machine, readably and in the paper's terms: L_i, L_f, and the store.

mod listing;
mod map;
mod picture;

pub(crate) use listing::{intermediate, object};
pub(crate) use map::StoreMap;
