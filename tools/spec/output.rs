//! `{{#output FILE}}`: runs a SNOBOL4 program by the formulas, for a page to show what it writes.

use std::path::Path;
use std::{fs, io};

use smal_formulas::{Book, Formulas, Job, Language, Settings, with_deep_stack};

/// So that a program or a formula that never ends fails the build.
const MAX_CALLS: u64 = 20_000_000;

pub fn output(book: &Book, path: &Path) -> Result<String, String> {
    let ran = with_deep_stack(|| run(book, path)).unwrap_or_else(|error| Err(error.to_string()));
    ran.map_err(|fault| format!("{}: {fault}", path.display()))
}

fn run(book: &Book, path: &Path) -> Result<String, String> {
    let report = |problems: &[_]| book.report(problems);
    let formulas = Formulas::read(book, Language::Snobol4).map_err(|problems| report(&problems))?;
    let mut output = Vec::new();
    let job = Job {
        path,
        program: &fs::read(path).map_err(|error| error.to_string())?,
        settings: &Settings { is_in_sandbox: true, max_calls: MAX_CALLS, ..Settings::default() },
        input: &mut io::empty(),
        output: &mut output,
        error_output: &mut io::stderr(),
    };
    let outcome = formulas.run(job).map_err(|problem| report(&[problem]))?;
    match (outcome.error, outcome.status) {
        (Some((name, message)), _) => Err(format!("error[{name}]: {message}")),
        (None, 0) => String::from_utf8(output).map_err(|_| "its output is not UTF-8".into()),
        (None, status) => Err(format!("its exit status is {status}")),
    }
}
