//! A match as one page that needs nothing else. It has no script: each step is a radio button, so the
//! browser's own arrow keys go through them, and the style sheet shows the one that is checked.

use std::fmt::Write as _;
use std::ops::Range;

use super::subject::{Characters, characters, shown, text_of, window};
use super::{Match, Step, clipped};
use crate::text::escape_xml;

/// A step shows this many bytes of a pattern on each side of the part.
const CONTEXT: usize = 200;

fn escaped(text: &str) -> String {
    escape_xml(&shown(text))
}

/// The characters, in a `span` for each run of positions that have one class.
fn classed(characters: &Characters, class: impl Fn(usize) -> &'static str) -> String {
    let runs = characters.chunk_by(|left, right| class(left.0) == class(right.0));
    runs.map(|run| format!("<span class=\"{}\">{}</span>", class(run[0].0), escape_xml(&text_of(run))))
        .collect()
}

fn ellipsis(is_cut: bool) -> &'static str {
    if is_cut { "…" } else { "" }
}

fn marked(pattern: &str, part: &Range<usize>) -> String {
    let from = pattern.floor_char_boundary(part.start.saturating_sub(CONTEXT));
    let to = pattern.floor_char_boundary(part.end + CONTEXT);
    let [before, part, after] =
        [from..part.start, part.clone(), part.end..to].map(|range| escaped(&pattern[range]));
    format!("{}{before}<mark>{part}</mark>{after}{}", ellipsis(from > 0), ellipsis(to < pattern.len()))
}

impl Match {
    /// The whole page.
    pub fn to_html(&self) -> String {
        let subject = characters(&self.subject);
        let pattern = self.patterns.first().map_or("", String::as_str);
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>SNOBOL4 match: {}</title>\n<style>\n{}</style>\n</head>\n<body>\n<ol>\n",
            escaped(&clipped(pattern)),
            include_str!("page.css"),
        );
        for (index, step) in self.steps.iter().enumerate() {
            let (part, words) = (&self.patterns[step.pattern][step.part.clone()], self.describe(step));
            let summary = format!("<code>{}</code> {}", escaped(&clipped(part)), escaped(&words));
            page += &self.item(index, step.event.name(), &summary, &self.step_as_html(step, &subject));
        }
        let class = if self.matched.is_some() { "match" } else { "fail" };
        let summary = match self.steps_left_out {
            more @ 1.. if !self.steps.is_empty() => {
                format!("after {more} more steps: <b>{}</b>", self.verdict())
            }
            _ => format!("<b>{}</b>", self.verdict()),
        };
        page += &self.item(self.steps.len(), class, &summary, &self.result_as_html(pattern, &subject));
        page + "</ol>\n</body>\n</html>\n"
    }

    /// A line of the list, with the picture that is shown while it is checked.
    fn item(&self, index: usize, class: &str, summary: &str, picture: &str) -> String {
        let button =
            |to: Option<usize>, text: &str| match to.filter(|&to| to <= self.steps.len() && to != index) {
                Some(to) => format!("<label for=\"s{to}\">{text}</label>"),
                None => format!("<span>{text}</span>"),
            };
        format!(
            "<li class=\"{class}\"><input type=\"radio\" name=\"step\" id=\"s{index}\"{}>\
             <label for=\"s{index}\">{summary}</label>\n\
             <section><nav>{}{}{}{} {} of {}. The arrow keys work too.</nav>\n<dl>{picture}</dl></section></li>\n",
            if index == 0 { " checked autofocus" } else { "" },
            button(Some(0), "First"),
            button(index.checked_sub(1), "Previous"),
            button(Some(index + 1), "Next"),
            button(Some(self.steps.len()), "Result"),
            index + 1,
            self.steps.len() + 1,
        )
    }

    fn step_as_html(&self, step: &Step, subject: &Characters) -> String {
        let window = window(subject, step.taken.end);
        let characters = &subject[window.clone()];
        let (passed, ahead) = characters.split_at(characters.partition_point(|&(at, _)| at < step.taken.end));
        let class = |at| match at {
            _ if at >= step.taken.start => "taken",
            _ if at >= step.start => "held",
            _ => "passed",
        };
        format!(
            "<dt>Subject</dt><dd><code>{}{}<span class=\"cursor\"></span>{}{}</code></dd>\
             <dt>{}</dt><dd><code>{}</code></dd><dt>Step</dt><dd>{}</dd>",
            ellipsis(window.start > 0),
            classed(passed, class),
            classed(ahead, |_| "ahead"),
            ellipsis(window.end < subject.len()),
            if step.pattern == 0 { "Pattern" } else { "Deferred" },
            marked(&self.patterns[step.pattern], &step.part),
            escaped(&self.describe(step)),
        )
    }

    fn result_as_html(&self, pattern: &str, subject: &Characters) -> String {
        let is_matched = |at| self.matched.as_ref().is_some_and(|matched| matched.contains(&at));
        let mut picture = format!(
            "<dt>Subject</dt><dd><code>{}</code></dd><dt>Pattern</dt><dd><code>{}</code></dd><dt>Result</dt><dd>{}</dd>",
            classed(subject, |at| if is_matched(at) { "taken" } else { "ahead" }),
            escaped(pattern),
            escaped(self.error.as_ref().map_or(self.verdict(), |error| error.message())),
        );
        for capture in &self.captures {
            let value = escaped(&self.value(&capture.taken, capture.is_cursor));
            let _ = write!(picture, "<dt>{}</dt><dd><code>{value}</code></dd>", escaped(&capture.variable));
        }
        picture
    }
}
