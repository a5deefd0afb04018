//! Does a job or a match, and tells the page what came of it.

use std::io::{self, Write};

use serde_json::{Value, json};
use smal::internals::conform::{Case, Job, Naming, Observed, Verdict};
use smal::internals::snobol4::Question;
use smal::internals::spec;
use smal::{Diagnostic, Engine};

use crate::form::Form;

/// A page is slow with more output than this, or with more steps of a match.
const MAX_OUTPUT: usize = 1 << 20;
const MOST_STEPS: usize = 2000;
/// How many variables are shown, and how many bytes of each.
const MOST_VARIABLES: usize = 1000;
const MAX_VALUE: usize = 2000;

/// Keeps what fits, and then fails, which ends the run.
#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    is_cut: bool,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = MAX_OUTPUT - self.bytes.len();
        if room == 0 && !bytes.is_empty() {
            self.is_cut = true;
            return Err(io::Error::other(format!("the page shows no more than {} MiB", MAX_OUTPUT >> 20)));
        }
        self.bytes.write(&bytes[..bytes.len().min(room)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn of_job(job: &Job, engine: Engine, case: Option<&Case>) -> Result<Value, String> {
    let (mut output, mut diagnostics) = (Output::default(), Vec::new());
    let mut tell = |told: &[Diagnostic]| diagnostics.extend(told.iter().map(|one| shown(one, job.part())));
    let observed = job.perform_into(engine, &mut output, &mut tell)?;
    let variables =
        observed.variables.iter().take(MOST_VARIABLES).map(|(name, value)| [name.clone(), spelt(value)]);
    let comparable = job.comparable(&output.bytes);
    let mut result = json!({
        "comparable": String::from_utf8_lossy(&comparable),
        "output": String::from_utf8_lossy(&output.bytes),
        "terminal": observed.stderr,
        "variables": variables.collect::<Vec<_>>(),
        "variablesLeftOut": observed.variables.len().saturating_sub(MOST_VARIABLES),
        "error": observed.error,
        "diagnostics": diagnostics,
    });
    if let Some(case) = case {
        let naming = if engine == Engine::Fast { Naming::Exact } else { Naming::SyntaxSuffices };
        let verdict = case.judge(Observed { output: comparable, ..observed }, naming);
        result["passed"] = (verdict == Verdict::Passed && !output.is_cut).into();
    }
    Ok(result)
}

pub fn of_match(form: &Form) -> Result<Value, String> {
    let flags = form.flags()?;
    let mut question = Question {
        pattern: form.program.trim().as_bytes(),
        subject: form.input.as_bytes(),
        most_steps: MOST_STEPS,
        ..Question::default()
    };
    for (name, value) in &flags {
        match (name.as_str(), value) {
            ("anchor", toml::Value::Boolean(_)) => question.anchor = true,
            ("fullscan", toml::Value::Boolean(_)) => question.fullscan = true,
            ("set", toml::Value::Array(bindings)) => {
                for binding in bindings.iter().filter_map(toml::Value::as_str) {
                    let (name, text) = binding.split_once('=').ok_or("`--set` takes NAME=TEXT")?;
                    question.variables.push((name.as_bytes(), text.as_bytes()));
                }
            }
            _ => return Err("a match takes only `--anchor`, `--fullscan` and `--set NAME=TEXT`".into()),
        }
    }
    let (steps, told) = match question.ask() {
        Ok(seen) => (Some(seen.to_html()), Vec::from_iter(seen.error)),
        Err(error) => (None, error.diagnostics().to_vec()),
    };
    Ok(json!({
        "steps": steps,
        "error": told.iter().find(|one| !one.is_warning()).map(Diagnostic::name),
        "diagnostics": told.iter().map(|one| shown(one, "snobol4")).collect::<Vec<_>>(),
    }))
}

/// A diagnostic as the command prints it, with its clause's id and address in the book.
fn shown(diagnostic: &Diagnostic, part: &str) -> Value {
    let clause = spec::clause_for(diagnostic, Some(part)).map(|clause| {
        json!({ "id": clause.id, "address": format!("{}.html#{}", clause.page.trim_end_matches(".md"), clause.id) })
    });
    json!({ "text": diagnostic.to_string(), "isWarning": diagnostic.is_warning(), "clause": clause })
}

/// A value as the book's examples show it.
fn spelt(value: &smal::Value) -> String {
    match value {
        smal::Value::String(text) => match text.split_at(text.floor_char_boundary(MAX_VALUE)) {
            (whole, "") => json!(whole).to_string(),
            (kept, cut) => format!("{} … ({} more bytes)", json!(kept), cut.len()),
        },
        smal::Value::Logical(true) => "TRUE".into(),
        _ => "FALSE".into(),
    }
}
