//! SMAL and SNOBOL I. Tests that fit the form of a conformance case are under conformance/ instead.

#[path = "../common/mod.rs"]
mod common;

mod differential;
mod examples;
mod library;
mod limits;
mod listings;
mod saved_files;
