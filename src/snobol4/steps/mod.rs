//! A match as the definition makes it, step by step: the steps as data, and their views as text, JSON and HTML.

mod html;
mod json;
mod subject;
mod text;

use std::ops::Range;

use super::syntax::{Listing, spell_string};
use super::{Options, reference};
use crate::run::Engine;
use crate::text::{Diagnostic, Error};

/// The match to make.
#[derive(Clone, Debug, Default)]
pub struct Question<'a> {
    /// An expression. It has no access to files, commands or the environment.
    pub pattern: &'a [u8],
    pub subject: &'a [u8],
    /// Names, with the strings that they hold.
    pub variables: Vec<(&'a [u8], &'a [u8])>,
    pub anchor: bool,
    pub fullscan: bool,
    /// How many steps to keep. The rest are only counted.
    pub most_steps: usize,
}

/// How a match went. Positions count bytes from 0.
#[derive(Clone, Debug, Default)]
pub struct Match {
    pub subject: Vec<u8>,
    /// The pattern as it was built, and then those that its deferred parts gave.
    pub patterns: Vec<String>,
    pub steps: Vec<Step>,
    pub steps_left_out: u64,
    pub matched: Option<Range<usize>>,
    /// What each variable took last, from left to right.
    pub captures: Vec<Capture>,
    /// What ended the match without a verdict.
    pub error: Option<Diagnostic>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capture {
    pub variable: String,
    pub taken: Range<usize>,
    /// It took the position, by `@`, and no text.
    pub is_cursor: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub event: Event,
    /// Where this attempt of the whole pattern began.
    pub start: usize,
    /// What the part holds of the subject. The cursor is at its end.
    pub taken: Range<usize>,
    /// An index into [`Match::patterns`], and the part of that text.
    pub pattern: usize,
    pub part: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The whole pattern is tried again, a byte further on.
    Start,
    /// The part matches at the cursor.
    Match,
    /// The part does not match at the cursor.
    Fail,
    /// What follows has failed, and the part matches in another way.
    Retry,
    /// What follows has failed, and the part has no other way.
    Back,
    /// `.` will assign, if the whole match succeeds.
    Note { variable: String },
    /// `$` or `@` assigns at once.
    Assign { variable: String, is_cursor: bool },
    /// A deferred part gives one of [`Match::patterns`].
    Evaluate { pattern: usize },
    /// The whole match is given up.
    Abort,
    /// Quickscan: the part and what follows it need more than is left of the subject.
    TooShort { needed: usize },
    /// Quickscan: what follows ran out of subject, so the part does not grow.
    NoLonger,
    /// Quickscan: the pattern ran out of subject, so it is not tried further on.
    NoLaterStart,
}

impl Question<'_> {
    /// Makes the match. It fails only if the pattern is not well formed, or reads a variable that nothing sets.
    pub fn ask(&self) -> Result<Match, Error> {
        let settings = Options::new().sandbox(true).engine(Engine::Reference).0;
        let mut listing = Listing::empty(&settings)?;
        let pattern = listing.add_expression("pattern", self.pattern, &settings)?;
        listing.refuse_unset(self.variables.iter().map(|&(name, _)| name))?;
        let mut seen = reference::watch(&listing, &pattern, self);
        seen.captures.sort_by_key(|capture| capture.taken.start);
        // The usual hint names options of `run`.
        let hint = "look for a repetition that never ends; `smal grep` matches with the engine";
        seen.error =
            seen.error.map(|error| if error.name() == "tuples" { error.with_hint(hint) } else { error });
        Ok(seen)
    }
}

impl Event {
    /// Its name in JSON, and its class in HTML.
    fn name(&self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Match => "match",
            Self::Fail => "fail",
            Self::Retry => "retry",
            Self::Back => "back",
            Self::Note { .. } => "note",
            Self::Assign { .. } => "assign",
            Self::Evaluate { .. } => "evaluate",
            Self::Abort => "abort",
            Self::TooShort { .. } => "too-short",
            Self::NoLonger => "no-longer",
            Self::NoLaterStart => "no-later-start",
        }
    }
}

/// A step quotes no more of the subject or of a pattern than this many bytes.
const QUOTED: usize = 40;

impl Match {
    fn value(&self, taken: &Range<usize>, is_cursor: bool) -> String {
        if is_cursor { taken.end.to_string() } else { spell_string(&self.subject[taken.clone()]) }
    }

    /// What happens in a step, in words.
    fn describe(&self, Step { event, taken, .. }: &Step) -> String {
        let quoted = |is_cursor| match taken.len() {
            ..=QUOTED => self.value(taken, is_cursor),
            length => format!("{length} bytes"),
        };
        match event {
            Event::Start => format!("starts again at {}", taken.end),
            Event::Match => format!("matches {}", quoted(false)),
            Event::Fail => "fails".into(),
            Event::Retry => format!("back: now matches {}", quoted(false)),
            Event::Back => "back: has no other way".into(),
            Event::Note { variable } => format!("notes {} for {variable}", quoted(false)),
            Event::Assign { variable, is_cursor } => format!("assigns {variable} = {}", quoted(*is_cursor)),
            Event::Evaluate { pattern } => format!("is now {}", clipped(&self.patterns[*pattern])),
            Event::Abort => "gives the whole match up".into(),
            Event::TooShort { needed } => {
                format!("quickscan: not tried, needs {needed} with {} left", self.subject.len() - taken.end)
            }
            Event::NoLonger => "quickscan: takes no more, the rest ran out of subject".into(),
            Event::NoLaterStart => "quickscan: no later start, the pattern ran out of subject".into(),
        }
    }

    fn verdict(&self) -> &'static str {
        match (&self.matched, &self.error) {
            (Some(_), _) => "match",
            (None, None) => "no match",
            (None, Some(_)) => "error",
        }
    }
}

fn clipped(text: &str) -> String {
    if text.len() > QUOTED {
        format!("{}…", &text[..text.floor_char_boundary(QUOTED)])
    } else {
        text.into()
    }
}
