//! Whether a `.bnf` file looks written in another notation, whose signs it would take for terminals
//! (clause `analysis.bnf.likeness`).

use super::signs::{Sign, Token};
use crate::text::{Diagnostic, Source, Span};

const HINT: &str = "`--lang ebnf` reads the file as EBNF; or quote the terminal with `\"`";

/// The warning for the first sign that is in doubt.
pub(super) fn warning(source: &Source, rules: &[Vec<Token>]) -> Option<Diagnostic> {
    let closed = |mark| {
        rules.iter().all(|rule| {
            rule.last().is_some_and(|last| last.is(mark) && !rule[rule.len().saturating_sub(2)].is('|'))
        })
    };
    let closing = rules.first().and_then(|rule| rule.last()).filter(|_| closed(';') || closed('.'));
    let (span, meant) = (rules.iter().find_map(|rule| in_rule(source, rule)))
        .or_else(|| Some((closing?.span, "the end of a rule")))?;
    let message =
        format!("the file looks written in another notation: this is read as terminals, not as {meant}");
    Some(Diagnostic::warning("notation", message).at(source.place(span)).with_hint(HINT))
}

/// `a | b | … | z`, which is never meant as it is read.
pub(super) fn ellipsis(source: &Source, rule: &[Token]) -> Option<Diagnostic> {
    let is_ellipsis = |side: &&[Token]| match side {
        [only] => only.is('…'),
        _ => side.len() == 3 && side.iter().all(|token| token.is('.')),
    };
    let sides: Vec<_> = rule.split(|token| token.is('|')).collect();
    let found = sides.get(1..sides.len() - 1)?.iter().copied().find(is_ellipsis)?;
    let warning = Diagnostic::warning(
        "notation",
        "this is read as a terminal, not as what lies between its neighbours",
    );
    Some(
        warning
            .at(source.place(super::signs::extent(found)))
            .with_hint("`--lang ebnf` reads `a | b | … | z` as a range; or write each out"),
    )
}

fn in_rule(source: &Source, rule: &[Token]) -> Option<(Span, &'static str)> {
    let right = &rule[rule.iter().position(|token| token.sign == Sign::Arrow)? + 1..];
    let is_bare = |token: &Token| matches!(token.sign, Sign::Bare(_));
    let (mut open, mut quote): (Vec<(usize, bool)>, Option<usize>) = (Vec::new(), None);
    for (index, token) in right.iter().enumerate() {
        let Sign::Bare(sign) = token.sign else { continue };
        let (before, after) = (index.checked_sub(1).map(|before| &right[before]), right.get(index + 1));
        let touches_before = before.filter(|before| before.span.end == token.span.start);
        let touches_after = after.filter(|after| after.span.start == token.span.end);
        let is_alone = before.is_none_or(|before| before.is('|')) && after.is_none_or(|after| after.is('|'));
        let rest = &source.text()[token.span.start..];
        let from = |first: usize| right[first].span.to(token.span);
        match sign {
            '\'' | '`' | '‘' | '’' | '“' | '”' if !is_alone => match quote.replace(index) {
                Some(first) if index > first + 1 || token.span.start > right[first].span.end => {
                    return Some((from(first), "a quoted text"));
                }
                _ => {}
            },
            'ε' | 'ϵ' | 'λ' | 'Λ'
                if is_alone && !right.iter().any(|other| other.is('δ') || other.is('μ')) =>
            {
                return Some((token.span, "the empty string"));
            }
            '*' | '+' | '?'
                if touches_before
                    .is_some_and(|before| !is_bare(before) || before.is(')') || before.is(']'))
                    && touches_after.is_none_or(|after| after.is('|') || after.is(')')) =>
            {
                return Some((token.span, "a repetition or an option"));
            }
            '/' | '('
                if ["//", "/*", "(*"].iter().any(|open| rest.starts_with(open))
                    && right.get(index + 2).is_some_and(|next| !next.is('|')) =>
            {
                return Some(((token.span.start..token.span.start + 2).into(), "a comment"));
            }
            ',' if [before, after].iter().all(|side| side.is_some_and(|side| !is_bare(side)))
                && right.iter().any(
                    |other| matches!(&other.sign, Sign::Quoted(text) if !text.is_empty() && text != "|"),
                ) =>
            {
                return Some((token.span, "ISO's sign for a sequence"));
            }
            '.' if rest.starts_with("..")
                && [before, right.get(index + 2)].iter().flatten().any(|side| !is_bare(side)) =>
            {
                return Some((token.span, "a range or a repetition"));
            }
            '(' | '[' | '{' if !is_alone => open.push((index, false)),
            '|' => open.iter_mut().next_back().into_iter().for_each(|(_, has_bar)| *has_bar = true),
            ')' | ']' | '}' if let Some((first, has_bar)) = open.pop() => match sign {
                ')' if has_bar => return Some((from(first), "a group")),
                ']' if index > first + 1 => return Some((from(first), "an option or a class")),
                '}' if index > first + 1 => return Some((from(first), "a repetition")),
                _ => {}
            },
            _ if sign.is_alphabetic()
                && touches_before.is_none_or(
                    |before| !matches!(before.sign, Sign::Bare(letter) if letter.is_alphabetic()),
                ) =>
            {
                let word = &rest[..rest.find(|c: char| !c.is_alphabetic() && c != '_').unwrap_or(rest.len())];
                let span = (token.span.start..token.span.start + word.len()).into();
                if ["epsilon", "empty"].contains(&&*word.to_lowercase()) {
                    return Some((span, "the empty string"));
                } else if word.len() > 2 && word.chars().all(|c| c.is_uppercase() || c == '_') {
                    return Some((span, "the name of a token"));
                }
            }
            _ => {}
        }
    }
    None
}
