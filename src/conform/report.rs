//! The verdicts of a run: their sum, and the reports in JSON and JUnit XML.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::json;

use super::{Case, KnownFailures, Verdict, show_failure};
use crate::text::escape_xml;

/// All the verdicts of one run.
pub(crate) struct Run<'a> {
    entries: Vec<Entry<'a>>,
}

struct Entry<'a> {
    id: &'a str,
    clauses: &'a [String],
    status: Status,
    time: Duration,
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
        times: &[Duration],
        known: &KnownFailures,
        stale: &'a [(String, &'static str)],
    ) -> Self {
        let tried = verdicts.iter().zip(times).filter_map(|((case, verdict), &time)| {
            let status = match verdict {
                Verdict::Passed if stale.iter().any(|(id, _)| *id == case.id) => return None,
                Verdict::Passed => Status::Passed,
                Verdict::Skipped(reason) => Status::Skipped(reason),
                Verdict::Failed(_) if known.contains(case) => Status::Skipped("it is a known failure"),
                Verdict::Failed(failure) => {
                    Status::Failed { kind: failure.kind(), detail: show_failure(case, failure) }
                }
            };
            Some(Entry { id: &case.id, clauses: &case.clauses, status, time })
        });
        let stale = stale.iter().map(|(id, why)| Entry {
            id,
            clauses: &[],
            status: Status::Failed { kind: "stale", detail: (*why).to_owned() },
            time: Duration::ZERO,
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
        let cases = self.entries.iter().map(|Entry { id, clauses, status, .. }| match status {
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

    /// It follows the schema of Jenkins's xUnit plugin, `junit-10.xsd`, where only a `testsuite` counts its skipped cases.
    pub(crate) fn to_junit(&self) -> String {
        let [passed, failed, skipped] = self.counts();
        let seconds = |time: Duration| format!("{:.3}", time.as_secs_f64());
        let (tests, time) =
            (passed + failed + skipped, seconds(self.entries.iter().map(|entry| entry.time).sum()));
        let totals = format!(r#"tests="{tests}" failures="{failed}" errors="0" time="{time}""#);
        let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n");
        xml += &format!("<testsuite name=\"smal conform\" {totals} skipped=\"{skipped}\">\n");
        for Entry { id, status, time, .. } in &self.entries {
            let (file, name) = id.rsplit_once('/').unwrap_or(("", id));
            let inside = match status {
                Status::Passed => String::new(),
                Status::Skipped(reason) => format!(r#"<skipped message="{}"/>"#, escape_xml(reason)),
                Status::Failed { kind, detail } => {
                    format!(r#"<failure type="{kind}" message="{kind}">{}</failure>"#, escape_xml(detail))
                }
            };
            let ([file, name], time) = ([file, name].map(escape_xml), seconds(*time));
            xml += &format!(
                "<testcase classname=\"{file}\" name=\"{name}\" time=\"{time}\">{inside}</testcase>\n"
            );
        }
        xml + "</testsuite>\n</testsuites>\n"
    }
}
