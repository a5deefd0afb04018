//! SNOBOL4, in all its dialects. Tests that fit the form of a conformance case are under conformance/ instead.

#[path = "../common/mod.rs"]
mod common;

mod command;
mod exact;
mod exact_files;
mod exact_system;
mod examples;
mod exhaustive;
mod files;
mod fuzz;
mod library;
mod limits;
mod peers;
mod recorded;
mod shortcuts;
mod terminal;
