//! Tests of the book's formulas, and of the tool that checks and runs them.

mod checker;
mod command;
mod common;
mod mutants;
mod notation;
mod suite;
