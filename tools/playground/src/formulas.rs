//! Runs a program by the book's formulas, and tells the page what came of it and which clauses it used.

use std::collections::HashMap;

use serde_json::{Value, json};
use smal::internals::conform::{Job, Lang, Observed, Verb};
use smal::internals::spec;
use smal_formulas::{Book, Formulas, Language, Problem, Settings};

use crate::form::{Form, MAX_MEMORY};
use crate::result::{link, parts};
use crate::streams::{Output, Terminal};

/// How deep evaluations may nest on a worker's own stack, of 500 KiB in Chromium. A level takes up to 550 bytes.
#[cfg(target_family = "wasm")]
const MAX_DEPTH: usize = 700;

pub fn run(form: &Form) -> Result<Value, String> {
    // Without the form's default limit on memory, which `settings` chooses by the language.
    let job = Job { options: form.flags()?, ..form.job()? };
    let (language, settings, book) = (language(&job)?, settings(job.clone())?, book()?);
    let language = settings.profile_of(language)?;
    let faulty = |problems: &[Problem]| format!("the formulas have a bug: {}", book.report(problems));
    let formulas = Formulas::read(&book, language).map_err(|problems| faulty(&problems))?;
    let (mut output, mut terminal) = (Output::default(), Terminal::default());
    let outcome = formulas.run(smal_formulas::Job {
        path: if job.lang == Lang::Snobol4 { "program.sno" } else { "program" }.as_ref(),
        program: job.program.as_bytes(),
        settings: &settings,
        input: &mut job.input.as_bytes(),
        output: &mut output,
        error_output: &mut terminal,
    });
    let outcome = outcome.map_err(|problem| faulty(&[problem]))?;
    let diagnostic = outcome.error.as_ref().map(|(name, message)| shown(name, message, job.part()));
    let error = outcome.error.map(|(name, _)| name);
    let observed =
        Observed { variables: outcome.variables, error, code: outcome.status, ..Observed::default() };
    let mut result = parts(&output, &terminal, &observed, Vec::from_iter(diagnostic));
    let clause = |id| spec::clauses().iter().find(|clause| clause.id == id);
    result["clauses"] = book.clauses(&outcome.reached).into_iter().filter_map(clause).map(link).collect();
    Ok(result)
}

fn book() -> Result<Book, String> {
    let pages = HashMap::<_, _>::from_iter(spec::pages());
    Book::from_pages(|path| {
        pages.get(path).map(|&text| text.into()).ok_or(format!("there is no page `{path}`"))
    })
}

fn language(job: &Job) -> Result<Language, String> {
    match (job.lang, job.verb) {
        (Lang::Smal, Verb::Run) => Ok(Language::Smal),
        (Lang::Snobol1, Verb::Run) => Ok(Language::Snobol1),
        (Lang::Snobol4, Verb::Run) => Ok(Language::Snobol4),
        _ => Err("the formulas run only programs of SMAL, SNOBOL I and SNOBOL4".into()),
    }
}

fn settings(mut job: Job) -> Result<Settings, String> {
    // This limit is the definition's own, and the formulas have none like it.
    job.options.remove("max-tuples");
    // The evaluator keeps a symbol in four bytes. SMAL's formulas count all four, but SNOBOL4's count one.
    let max_memory = if job.lang == Lang::Snobol4 { MAX_MEMORY / 4 } else { MAX_MEMORY };
    job.options.entry("max-memory").or_insert(max_memory.into());
    let settings = Settings::from_flags(&job.flags())?;
    if settings.units.iter().any(|units| !units.is_empty()) {
        return Err("the playground has no files for `--in` and `--out`".into());
    }
    Ok(Settings {
        is_in_sandbox: true,
        // A stack that Chromium makes for the module is twice as large as the worker's.
        #[cfg(target_family = "wasm")]
        max_depth: if crate::module::makes_stacks() { 2 * MAX_DEPTH } else { MAX_DEPTH },
        #[cfg(target_family = "wasm")]
        clock: Some(|| crate::module::clock()),
        ..settings
    })
}

/// An error as `smal-formulas` prints it, with the clause that defines it in `part` of the book.
fn shown(name: &str, message: &str, part: &str) -> Value {
    // The evaluator's limit on depth is far below those that the clauses state.
    let clause = spec::clauses_for_error(name).find(|clause| clause.part() == part && name != "depth");
    json!({ "text": format!("error[{name}]: {message}"), "isWarning": false, "clause": clause.map(link) })
}
