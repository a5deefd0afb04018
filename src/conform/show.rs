//! A case and its failure, for people.

use std::collections::BTreeMap;

use super::{Case, Failure, Job, Observed, Variables, Verb};
use crate::run::Value;

/// How much of one text a report shows.
const MAX_LINES: usize = 60;
const MAX_COLUMNS: usize = 300;

/// The program, what was expected, what came, and the clauses.
pub fn show_failure(case: &Case, failure: &Failure) -> String {
    let mut shown = show_case(case);
    match failure {
        Failure::Trouble(trouble) => {
            shown += &format!("  {}\n", trouble.to_string().replace('\n', "\n    | "))
        }
        Failure::Wrong(Observed { output, error, variables, stderr, .. }) => {
            let variables = case.expected.variables.as_ref().map(|_| variables);
            shown += &show_result("got", &String::from_utf8_lossy(output), error.as_deref(), variables);
            shown += &first_difference(case.expected.output.as_bytes(), output).unwrap_or_default();
            shown.extend(error.as_ref().and_then(|_| standard_error(stderr)));
        }
    }
    shown.extend(case.clauses.iter().map(|id| format!("  clause: {id} (see `smal explain {id}`)\n")));
    shown
}

/// The job and what is expected of it.
pub(crate) fn show_case(Case { job, expected, .. }: &Case) -> String {
    show_job(job)
        + &show_result("expected", &expected.output, expected.error.as_deref(), expected.variables.as_ref())
}

fn show_job(job: &Job) -> String {
    let verb = (job.verb != Verb::Run).then(|| job.verb.name().to_owned());
    let how: Vec<_> = [job.lang.name().to_owned()].into_iter().chain(verb).chain(job.flags()).collect();
    let mut shown =
        block(&format!("program ({})", spelt_out(&how.join(" "))), job.program.trim_end_matches('\n'), "");
    if !job.input.is_empty() {
        shown += &data("input", &job.input);
    }
    shown
}

fn show_result(
    whose: &str,
    output: &str,
    error: Option<&str>,
    variables: Option<&BTreeMap<String, Value>>,
) -> String {
    let mut shown = if output.is_empty() { String::new() } else { data(&format!("{whose} output"), output) };
    shown += &match error {
        Some("") => format!("  {whose} an error with no `error[NAME]` line\n"),
        Some(name) => format!("  {whose} error: {}\n", spelt_out(name)),
        None if output.is_empty() => format!("  {whose} no output and no error\n"),
        None => String::new(),
    };
    shown.extend(variables.map(|all| format!("  {whose} variables: {}\n", Variables(all).to_json())));
    shown
}

/// The end of it, where a traceback has the cause.
fn standard_error(text: &str) -> Option<String> {
    let text = text.trim_end();
    match text.rmatch_indices('\n').nth(MAX_LINES - 1) {
        Some((cut, _)) => Some(block("standard error", &text[cut + 1..], " (its last lines)")),
        None => (!text.is_empty()).then(|| block("standard error", text, "")),
    }
}

fn data(title: &str, text: &str) -> String {
    text.strip_suffix('\n')
        .map_or_else(|| block(title, text, " (no last line end)"), |text| block(title, text, ""))
}

fn block(title: &str, text: &str, remark: &str) -> String {
    let mut shown = format!("  {title}{remark}:\n");
    let mut lines = text.split('\n');
    shown.extend(lines.by_ref().take(MAX_LINES).map(|line| format!("    | {}\n", spelt_out(line))));
    match lines.count() {
        0 => shown,
        more => format!("{shown}    … and {more} more lines\n"),
    }
}

/// A line with its control characters spelt out, so that it cannot steer a terminal.
fn spelt_out(line: &str) -> String {
    let (kept, cut) = line.split_at(line.floor_char_boundary(MAX_COLUMNS));
    let spelt =
        |c: char| if c.is_control() && c != '\t' { c.escape_default().collect() } else { c.to_string() };
    kept.chars().map(spelt).chain((!cut.is_empty()).then(|| "…".into())).collect()
}

/// Quoted, since the difference may be a blank, or lie past what the blocks show.
fn first_difference(expected: &[u8], came: &[u8]) -> Option<String> {
    let at = expected.iter().zip(came).take_while(|(a, b)| a == b).count();
    let line = memchr::memchr_iter(b'\n', &expected[..at]).count() + 1;
    let start = expected[..at].utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
    let [expected_here, came_here] =
        [expected, came].map(|text| String::from_utf8_lossy(&text[start..text.len().min(start + 24)]));
    (expected != came && !expected.is_empty() && !came.is_empty()).then(|| {
        format!("  the outputs part on line {line}: expected {expected_here:?}, got {came_here:?}\n")
    })
}
