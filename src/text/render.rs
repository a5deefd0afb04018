//! A diagnostic as people read it, and as JSON.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Place};

/// A longer line is shown only around the place, so that showing it costs little.
const LONG_LINE: usize = 400;
const CONTEXT: usize = 60;

impl Diagnostic {
    pub(crate) fn render(&self, colour: bool) -> String {
        let parts = &self.0;
        let level = if self.is_warning() { Level::WARNING } else { Level::ERROR };
        let message = clip(&parts.message);
        let mut group = Group::with_title(level.primary_title(message).id(parts.name));
        if let Some(place) = &parts.place {
            group = group.element(snippet(place, AnnotationKind::Primary, None));
        }
        for (place, label) in &parts.related {
            group = group.element(snippet(place, AnnotationKind::Context, Some(label)));
        }
        group = group.elements(parts.notes.iter().map(|note| Level::NOTE.message(note)));
        group =
            group.elements(parts.hint.iter().map(|hint| Level::HELP.with_name("hint").message(clip(hint))));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }

    #[cfg(feature = "cli")]
    pub(crate) fn to_json(&self) -> serde_json::Value {
        let (line, column) = self.position().unzip();
        serde_json::json!({
            "severity": if self.is_warning() { "warning" } else { "error" },
            "name": self.name(),
            "message": self.message(),
            "file": self.place().map(|place| place.source.name()),
            "line": line,
            "column": column,
            "notes": self.0.notes,
            "hint": self.0.hint,
        })
    }
}

/// A message may quote a name or a value of any length.
fn clip(text: &str) -> String {
    match text.char_indices().nth(LONG_LINE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first line of `place`, marked.
fn snippet<'a>(
    place: &'a Place,
    kind: AnnotationKind,
    label: Option<&'a str>,
) -> Snippet<'a, Annotation<'a>> {
    let Place { source, span } = place;
    let text = source.text();
    let (number, mut line) = source.line_at(span.start);
    let mut path = source.name().to_owned();
    if line.len() > LONG_LINE {
        line.end = text.floor_char_boundary(line.end.min(span.start + CONTEXT));
        if span.start - line.start > LONG_LINE {
            line.start = text.floor_char_boundary(span.start - CONTEXT);
            let skipped = place.line_and_column().1 - 1 - text[line.start..span.start].chars().count();
            path = format!("{path} (after {skipped} columns)");
        }
    }
    let marked = span.start - line.start..span.end.min(line.end) - line.start;
    Snippet::source(&text[line]).line_start(number).path(path).annotation(kind.span(marked).label(label))
}
