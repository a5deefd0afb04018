//! Says what grammar.pest expected where it gave up.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::Rule;
use crate::text::{Diagnostic, Source};

/// The error `syntax`, for a failure in the text that begins at `offset` of `source`.
pub(super) fn syntax_error(failure: &Error<Rule>, source: &Source, offset: usize) -> (Diagnostic, usize) {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = failure.location;
    let mut expected = Vec::new();
    if let ErrorVariant::ParsingError { positives, .. } = &failure.variant {
        for name in positives.iter().filter_map(|&rule| describe(rule)) {
            if !expected.contains(&name) {
                expected.push(name);
            }
        }
    }
    let message = match expected.split_last() {
        None => "this cannot stand here".to_owned(),
        Some((only, [])) => format!("expected {only}"),
        Some((last, others)) => format!("expected {} or {last}", others.join(", ")),
    };
    let at = offset + at;
    (Diagnostic::error("syntax", message).at(source.place(at..at + 1)), at)
}

fn describe(rule: Rule) -> Option<String> {
    let name = match rule {
        Rule::comment | Rule::sn1_quoted | Rule::sn1_plain => return None,
        Rule::EOI => "the end",
        Rule::sn1_star => "`*`",
        Rule::sn1_backslash => "`\\`",
        Rule::sn1_replace => "`≐`",
        Rule::sn1_assign => "`⇐`",
        Rule::sn1_match => "`⇓`",
        Rule::sn1_and => "`&`",
        Rule::sn1_then => "`⋏`",
        Rule::sn1_end => "`∴`",
        Rule::sn1_designate | Rule::sn1_designation => "`⊤`",
        Rule::sn1_if_true | Rule::sn1_if_false | Rule::sn1_always => "a jump",
        Rule::sn1_conditional_jump | Rule::sn1_unconditional_jump => "a jump",
        Rule::sn1_identifier_sign => "identifier",
        _ => return Some(format!("{rule:?}").trim_start_matches("sn1_").replace('_', " ")),
    };
    Some(name.to_owned())
}
