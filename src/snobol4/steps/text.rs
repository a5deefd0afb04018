//! A match for a terminal.

use std::fmt::Write as _;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::subject::{Characters, characters, shown, text_of, window};
use super::{Match, QUOTED, Step, clipped};

/// The parts of a wider pattern are not set under their places.
const WIDEST_PATTERN: usize = 70;

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// A line with the `mark` of each character's position under it.
fn marks(characters: &Characters, mark: impl Fn(usize) -> &'static str) -> String {
    characters.iter().map(|&(at, c)| mark(at).repeat(c.width().unwrap_or(1))).collect()
}

impl Match {
    /// The steps that were kept; then the subject, with `-` under the match and `^` under what variables took.
    pub fn to_text(&self) -> String {
        let subject = characters(&self.subject);
        let mut text = self.steps_as_text(&subject);
        if let Some(matched) = &self.matched {
            let mark = |at| match self.captures.iter().any(|capture| capture.taken.contains(&at)) {
                true => "^",
                false if matched.contains(&at) => "-",
                false => " ",
            };
            let _ = writeln!(text, "{}\n{}", text_of(&subject), marks(&subject, mark).trim_end());
        } else if self.error.is_none() {
            text += "no match\n";
        }
        for capture in &self.captures {
            let value = self.value(&capture.taken, capture.is_cursor);
            let _ = writeln!(text, "{}", shown(&format!("{} = {value}", capture.variable)));
        }
        text
    }

    /// A heading of subject and pattern, whenever they change, and a line under it for each step.
    fn steps_as_text(&self, subject: &Characters) -> String {
        let (mut text, mut heading) = (String::new(), None);
        for (step, number) in self.steps.iter().zip(1..) {
            let Step { start, taken, pattern, part, .. } = step;
            let (window, whole) = (window(subject, taken.end), &self.patterns[*pattern]);
            let characters = &subject[window.clone()];
            let (line, spelt) = (text_of(characters), shown(whole));
            if heading.replace((window.clone(), pattern)) != Some((window, pattern)) {
                let _ = writeln!(text, "      {line}   {spelt}");
            }
            let passed = &characters[..characters.partition_point(|&(at, _)| at < taken.end)];
            let mark = |at| match at {
                _ if at >= taken.start => "=",
                _ if at >= *start => "-",
                _ => " ",
            };
            let cursor = padded(&(marks(passed, mark) + "^"), line.width() + 3);
            let part = if spelt.width() > WIDEST_PATTERN {
                padded(&shown(&clipped(&whole[part.clone()])), QUOTED + 1)
            } else {
                let indent = " ".repeat(shown(&whole[..part.start]).width());
                padded(&(indent + &shown(&whole[part.clone()])), spelt.width())
            };
            let _ = writeln!(text, "{number:>4}  {cursor}{part}   {}", shown(&self.describe(step)));
        }
        if !self.steps.is_empty() {
            if self.steps_left_out > 0 {
                let _ = writeln!(text, "      and {} more steps", self.steps_left_out);
            }
            text.push('\n');
        }
        text
    }
}
