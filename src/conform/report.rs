//! Verdicts for people, and as JSON and JUnit XML.

use std::collections::BTreeMap;

use serde_json::json;

use super::case::variables_to_json;
use super::{Case, Failure, Job, KnownFailures, Observed, Verb, Verdict};
use crate::run::Value;
use crate::text::escape_xml;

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
        Failure::Wrong(Observed { output, error, variables, .. }) => {
            let variables = case.expected.variables.as_ref().map(|_| variables);
            shown += &show_result("got", &String::from_utf8_lossy(output), error.as_deref(), variables);
            shown += &first_difference(case.expected.output.as_bytes(), output).unwrap_or_default();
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
        block(&format!("program ({})", visible(&how.join(" "))), job.program.trim_end_matches('\n'), "");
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
        Some(name) => format!("  {whose} error: {}\n", visible(name)),
        None if output.is_empty() => format!("  {whose} no output and no error\n"),
        None => String::new(),
    };
    shown.extend(variables.map(|all| format!("  {whose} variables: {}\n", variables_to_json(all))));
    shown
}

fn data(title: &str, text: &str) -> String {
    text.strip_suffix('\n')
        .map_or_else(|| block(title, text, " (no last line end)"), |text| block(title, text, ""))
}

fn block(title: &str, text: &str, remark: &str) -> String {
    let mut shown = format!("  {title}{remark}:\n");
    let mut lines = text.split('\n');
    shown.extend(lines.by_ref().take(MAX_LINES).map(|line| format!("    | {}\n", visible(line))));
    match lines.count() {
        0 => shown,
        more => format!("{shown}    … and {more} more lines\n"),
    }
}

/// A line with its control characters spelt out, so that it cannot steer a terminal.
fn visible(line: &str) -> String {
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

/// All the verdicts of one run.
pub(crate) struct Run<'a> {
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    id: &'a str,
    clauses: &'a [String],
    status: Status,
}

enum Status {
    Passed,
    Failed { kind: &'static str, detail: String },
    Skipped(&'static str),
}

impl<'a> Run<'a> {
    /// A known failure counts as skipped, and a stale entry of that list as failed.
    pub(crate) fn new(
        verdicts: &[(&'a Case, Verdict)],
        known: &KnownFailures,
        stale: &'a [(String, &'static str)],
    ) -> Self {
        let tried = verdicts.iter().filter_map(|(case, verdict)| {
            let status = match verdict {
                Verdict::Passed if stale.iter().any(|(id, _)| *id == case.id) => return None,
                Verdict::Passed => Status::Passed,
                Verdict::Skipped(reason) => Status::Skipped(reason),
                Verdict::Failed(_) if known.contains(case) => Status::Skipped("it is a known failure"),
                Verdict::Failed(failure) => {
                    Status::Failed { kind: failure.kind(), detail: show_failure(case, failure) }
                }
            };
            Some(Entry { id: &case.id, clauses: &case.clauses, status })
        });
        let stale = stale.iter().map(|(id, why)| Entry {
            id,
            clauses: &[],
            status: Status::Failed { kind: "stale", detail: (*why).to_owned() },
        });
        Self { entries: tried.chain(stale).collect() }
    }

    /// How many passed, failed and were skipped.
    fn counts(&self) -> [usize; 3] {
        let mut counts = [0; 3];
        for entry in &self.entries {
            counts[match entry.status {
                Status::Passed => 0,
                Status::Failed { .. } => 1,
                Status::Skipped(_) => 2,
            }] += 1;
        }
        counts
    }

    pub(crate) fn succeeded(&self) -> bool {
        matches!(self.counts(), [passed, 0, _] if passed > 0)
    }

    /// Why cases were skipped, and then the closing line.
    pub(crate) fn summary(&self) -> String {
        let mut reasons = BTreeMap::<_, usize>::new();
        for entry in &self.entries {
            if let Status::Skipped(reason) = entry.status {
                *reasons.entry(reason).or_default() += 1;
            }
        }
        let why: String =
            reasons.iter().map(|(reason, count)| format!("skipped {count}: {reason}\n")).collect();
        match self.counts() {
            [0, 0, 0] => "no case was selected\n0 passed, 0 failed\n".into(),
            [passed, failed, 0] => format!("{passed} passed, {failed} failed\n"),
            [passed, failed, skipped] => {
                format!("{why}{passed} passed, {failed} failed, {skipped} skipped\n")
            }
        }
    }

    pub(crate) fn to_json(&self) -> String {
        let cases = self.entries.iter().map(|Entry { id, clauses, status }| match status {
            Status::Passed => json!({ "id": id, "clauses": clauses, "status": "passed" }),
            Status::Skipped(reason) => {
                json!({ "id": id, "clauses": clauses, "status": "skipped", "detail": reason })
            }
            Status::Failed { kind, detail } => {
                json!({ "id": id, "clauses": clauses, "status": "failed", "kind": kind, "detail": detail })
            }
        });
        let [passed, failed, skipped] = self.counts();
        let report = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "passed": passed,
            "failed": failed,
            "skipped": skipped,
            "cases": cases.collect::<Vec<_>>(),
        });
        format!("{report:#}\n")
    }

    pub(crate) fn to_junit(&self) -> String {
        let [passed, failed, skipped] = self.counts();
        let counts = format!(
            r#"tests="{}" failures="{failed}" errors="0" skipped="{skipped}""#,
            passed + failed + skipped
        );
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite name=\"smal conform\" {counts}>\n"
        );
        for Entry { id, status, .. } in &self.entries {
            let (file, name) = id.rsplit_once('/').unwrap_or(("", id));
            let inside = match status {
                Status::Passed => String::new(),
                Status::Skipped(reason) => format!(r#"<skipped message="{}"/>"#, escape_xml(reason)),
                Status::Failed { kind, detail } => {
                    format!(r#"<failure type="{kind}" message="{kind}">{}</failure>"#, escape_xml(detail))
                }
            };
            let [file, name] = [file, name].map(escape_xml);
            xml += &format!("<testcase classname=\"{file}\" name=\"{name}\">{inside}</testcase>\n");
        }
        xml + "</testsuite>\n</testsuites>\n"
    }
}
