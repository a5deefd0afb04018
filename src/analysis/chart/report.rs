//! What the chart parser tells people: its items, and why a text is no phrase.

use super::network::{NONE, Network, Shown, Step};
use super::recognizer::{Recognizer, Task};
use crate::analysis::base::input::Input;
use crate::analysis::base::spelling::{plain_name, quote, shown_name};
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::{Grammar, characters};
use crate::text::Diagnostic;

/// Writes an item as the stretch that it covers, and each of its rules with a dot.
pub(super) fn trace(
    grammar: &Grammar,
    network: &Network,
    task: Task,
    place: u32,
    trace: &mut Trace,
) -> Result<(), Diagnostic> {
    let (Task::Continue(item) | Task::Complete(item)) = task;
    let state = network.state(item.state);
    let diagram = network.diagram(state.diagram);
    if matches!(diagram.shown, Shown::Text | Shown::Token) {
        return Ok(());
    }
    let mut rights: Vec<_> = match task {
        Task::Complete(_) => state.accepts.iter().map(|&rule| dotted(grammar, rule, 0, u32::MAX)).collect(),
        Task::Continue(_) => (network.dots[item.state as usize].iter())
            .map(|dot| dotted(grammar, dot.alternative, dot.letters, dot.offset))
            .collect(),
    };
    rights.dedup();
    let left = shown_name(grammar.name(diagram.name));
    rights.iter().try_for_each(|right| trace.line(|| format!("{}..{place}  {left} → {right}", item.origin)))
}

/// A plain right side with a dot before its last `letters`, or an extended one with a dot at `offset`.
fn dotted(grammar: &Grammar, rule: u32, letters: u32, offset: u32) -> String {
    let Some(origin) = &grammar.origin else {
        let spelt = grammar.spelt(&grammar.rules[rule as usize]);
        let mut parts: Vec<_> = spelt.into_iter().map(|letter| grammar.show_letter(letter)).collect();
        parts.insert(parts.len() - letters as usize, "•".into());
        return parts.join(" ");
    };
    let span = origin.rules.alternatives[rule as usize].right.span;
    let (text, dot) = (grammar.source.text(), (offset as usize).clamp(span.start, span.end));
    plain_name(&format!("{} • {}", &text[span.start..dot], &text[dot..span.end]))
}

/// `recognizer` has read the first `read` bytes, as if the text ended there.
pub(super) fn no_phrase(
    grammar: &Grammar,
    network: &Network,
    recognizer: &Recognizer,
    input: Input,
    text: &str,
    read: usize,
) -> Diagnostic {
    let moves = recognizer.last_states().flat_map(|state| network.moves(state));
    let moves = moves.filter(|edge| edge.to[..Step::Skip as usize] != [NONE; 2]);
    let codes: Vec<_> = moves.map(|edge| characters::coded(edge.first, edge.last)).collect();
    let next = characters::Characters::new(codes.iter().flat_map(|set| set.iter().copied()));
    let shown = |character: char| match character {
        '\0'..='\u{ff}' => quote(&character.to_string()),
        _ if character.is_alphanumeric() || grammar.origin.is_none() => quote(&character.to_string()),
        _ => format!("U+{:04X}", u32::from(character)),
    };
    let mut expected = Vec::new();
    for range in next.iter() {
        if range.len() > 3 && grammar.origin.is_some() {
            expected.push(format!("{} to {}", shown(range.start()), shown(range.end())));
        } else {
            expected.extend((range.start()..=range.end()).map(shown));
        }
    }
    let is_phrase = recognizer.root().is_some();
    expected.extend(is_phrase.then(|| "the end of the text".to_owned()));
    let error = input.no_phrase(read..read + 1, &expected);
    let wants = |character| next.iter().any(|range| (range.start()..=range.end()).contains(&character));
    let hint = match &text[read..] {
        rest if rest.starts_with('\n') && wants('\r') => {
            "the grammar wants CR LF here, and the text has LF alone"
        }
        "\n" | "\r\n" if is_phrase => {
            "the text is a phrase up to its last line end: leave that out, or give `--skip-blanks`"
        }
        rest if !rest.starts_with(char::is_whitespace) => return error,
        _ if network.skips_blanks => "blanks are skipped between terminals and tokens, but not inside them",
        _ => "a blank is a symbol like any other; `--skip-blanks` lets blanks stand between terminals",
    };
    error.with_hint(hint)
}
