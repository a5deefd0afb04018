//! The grammar workbench. What a case can say is in conformance/analysis and conformance/routines.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod extended;
mod files;
mod formats;
mod limits;
mod listings;
mod messages;
mod notations;
mod own_grammar;
mod random;
mod translation;
mod yapgen;

use common::{Ran, Scratch, smal};
use quickcheck::Gen;

fn seeded(seed: u64) -> Gen {
    Gen::from_size_and_seed(100, seed)
}

/// Runs `smal VERB FILE ARGS…` on a file with this name and content.
fn with_file(
    verb: &str,
    name: &str,
    content: impl AsRef<[u8]>,
    args: &[&str],
    input: impl AsRef<[u8]>,
) -> Ran {
    let scratch = Scratch::new();
    smal(&[&[verb, &scratch.file(name, content)], args].concat(), input)
}

/// A rule file that only runs `code`.
fn init_code(code: &str) -> String {
    format!(
        "init_code: {{{code}}}\nterminals: _END_ {{'\\0'}}\nnonterminals: <s>\nrules: <s> -> _END_ ->> {{}}\n"
    )
}

#[track_caller]
fn assert_prints(ran: &Ran, expected: &str) {
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(0), expected), "{}", ran.stderr);
}

#[track_caller]
fn assert_fails(ran: &Ran, status: i32, error: &str) {
    assert_eq!((ran.status, ran.error()), (Some(status), Some(error)), "{}", ran.stderr);
}
