//! Does a job or a match, and tells the page what came of it.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::{Value, json};
use smal::internals::conform::{Case, Job, Naming, Observed, Verdict};
use smal::internals::snobol4::Question;
use smal::internals::spec::{self, Clause};
use smal::{Diagnostic, Engine};

use crate::form::Form;
use crate::streams::{Output, Terminal};

/// A page is slow with more steps of a match than this.
const MOST_STEPS: usize = 2000;
/// How many variables are shown, and how many bytes of each.
const MOST_VARIABLES: usize = 1000;
const MAX_VALUE: usize = 2000;

pub fn of_job(job: &Job, engine: Engine, case: Option<&Case>) -> Result<Value, String> {
    let (mut output, mut terminal) = (Output::default(), Terminal::default());
    let (mut diagnostics, mut is_at_limit) = (Vec::new(), false);
    let mut tell = |told: &[Diagnostic]| {
        is_at_limit |= told.iter().any(Diagnostic::is_limit);
        diagnostics.extend(told.iter().map(|one| shown(one, job.part())));
    };
    let observed = job.perform_into(engine, &mut output, &mut terminal, &mut tell)?;
    // Wrong options are refused before either side begins.
    let is_one_method = job.has_one_method()
        || observed.error.as_deref() == Some("usage")
        || engine == Engine::Reference && !job.has_independent_definition();
    let comparable = job.comparable(&output.bytes);
    let mut result = parts(&output, &terminal, &observed, diagnostics);
    result["digest"] = digest(&comparable, &terminal, &observed).into();
    result["isOneMethod"] = is_one_method.into();
    result["isAtLimit"] = (is_at_limit || output.is_cut || terminal.left_out > 0).into();
    if let Some(case) = case {
        let naming = if engine == Engine::Fast { Naming::Exact } else { Naming::SyntaxSuffices };
        let verdict = case.judge(Observed { output: comparable, ..observed }, naming);
        result["passed"] = (verdict == Verdict::Passed && !output.is_cut).into();
    }
    Ok(result)
}

/// The parts of a result that the page shows for every side.
pub fn parts(output: &Output, terminal: &Terminal, observed: &Observed, diagnostics: Vec<Value>) -> Value {
    let variables =
        observed.variables.iter().take(MOST_VARIABLES).map(|(name, value)| [name.clone(), spelt(value)]);
    json!({
        "output": String::from_utf8_lossy(&output.bytes),
        "terminal": String::from_utf8_lossy(&terminal.bytes),
        "terminalLeftOut": terminal.left_out,
        "variables": variables.collect::<Vec<_>>(),
        "variablesLeftOut": observed.variables.len().saturating_sub(MOST_VARIABLES),
        "exitStatus": observed.error.is_none().then_some(observed.code),
        "diagnostics": diagnostics,
    })
}

/// A hash of everything that the two sides must agree on. The page cannot compare what it shows, since that is
/// shortened, and has one character for every byte that is not UTF-8.
fn digest(output: &[u8], terminal: &Terminal, observed: &Observed) -> String {
    // Traces whose times have different lengths are cut at different places.
    let stderr = (terminal.left_out == 0).then(|| Job::comparable_stderr(&terminal.bytes));
    let mut hasher = DefaultHasher::new();
    (output, stderr, &observed.error, observed.code).hash(&mut hasher);
    for (name, value) in &observed.variables {
        match value {
            smal::Value::String(text) => (name, text).hash(&mut hasher),
            logical => (name, *logical == smal::Value::Logical(true)).hash(&mut hasher),
        }
    }
    format!("{:016x}", hasher.finish())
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
        "diagnostics": told.iter().map(|one| shown(one, "snobol4")).collect::<Vec<_>>(),
    }))
}

/// A diagnostic as the command prints it, with its clause.
fn shown(diagnostic: &Diagnostic, part: &str) -> Value {
    let clause = spec::clause_for(diagnostic, Some(part)).map(link);
    json!({ "text": diagnostic.to_string(), "isWarning": diagnostic.is_warning(), "clause": clause })
}

/// A clause's id, and its address in the book.
pub fn link(clause: &Clause) -> Value {
    json!({ "id": clause.id, "address": format!("{}.html#{}", clause.page.trim_end_matches(".md"), clause.id) })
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
