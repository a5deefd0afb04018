//! A match for programs.

use std::ops::Range;

use serde_json::{Value, json};

use super::{Event, Match, Step};

fn pair(range: &Range<usize>) -> [usize; 2] {
    [range.start, range.end]
}

impl Match {
    /// One object. Its positions count bytes, also where a text has had bad UTF-8 replaced.
    pub fn to_json(&self) -> Value {
        let text = |range: &Range<usize>| String::from_utf8_lossy(&self.subject[range.clone()]);
        let captures = self.captures.iter().map(|capture| {
            let value =
                if capture.is_cursor { json!(capture.taken.end) } else { json!(text(&capture.taken)) };
            json!({ "variable": capture.variable, "value": value, "span": pair(&capture.taken) })
        });
        json!({
            "verdict": self.verdict(),
            "subject": text(&(0..self.subject.len())),
            "span": self.matched.as_ref().map(pair),
            "captures": captures.collect::<Value>(),
            "patterns": self.patterns,
            "steps": self.steps.iter().map(|step| self.step_as_json(step)).collect::<Value>(),
            "steps_left_out": self.steps_left_out,
            "error": self.error.as_ref().map(|error| error.message()),
        })
    }

    fn step_as_json(&self, step: &Step) -> Value {
        let mut json = json!({
            "event": step.event.name(),
            "start": step.start,
            "span": pair(&step.taken),
            "pattern": step.pattern,
            "part": pair(&step.part),
            "text": self.describe(step),
        });
        match &step.event {
            Event::Note { variable } | Event::Assign { variable, .. } => json["variable"] = json!(variable),
            Event::Evaluate { pattern } => json["value"] = json!(pattern),
            Event::TooShort { needed } => json["needed"] = json!(needed),
            _ => {}
        }
        json
    }
}
