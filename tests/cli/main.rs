//! The commands of the binary as a user or a script sees them, and how its process treats pipes, files and signals.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod check;
mod closed_pipes;
mod commands;
mod conform;
mod docs;
mod editing_in_place;
mod fuzz;
mod grep;
mod match_steps;
mod one_liners;
mod overwriting;
mod repl;
mod stopping;
mod ulimit;
