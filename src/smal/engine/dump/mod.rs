//! The stages of the machine, readably and in the paper's terms: L_i, L_f, and the store.

mod image;
mod listing;
mod map;
mod picture;
mod words;

pub(crate) use image::{Image, images_of_run};
pub(crate) use listing::{intermediate, object};
pub(crate) use map::StoreMap;
pub(crate) use words::words_after_run;
