//! The specification: its clauses and their cases, the built book, and the proofs.

#[path = "../common/mod.rs"]
mod common;

mod book;
mod clauses;
mod errors;
mod proof;
