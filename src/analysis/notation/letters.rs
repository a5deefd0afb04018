//! Grammars as Kopřiva prints them, `S → AB`: each capital is a metavariable, and each other character a terminal
//! (clause `analysis.letters`).

use super::bnf::{self, Bnf};
use super::signs::{Sign, Token};
use crate::text::{Diagnostic, Error, Source};

/// The grammar, if the file is written so.
pub(super) fn read(source: &Source) -> Option<Result<Bnf, Error>> {
    let mut rules = bnf::rule_texts(source).ok()?;
    for rule in &mut rules {
        // The paper numbers its rules.
        let digits = rule.iter().take_while(|token| matches!(token.sign, Sign::Bare('0'..='9'))).count();
        rule.drain(..if digits > 0 && rule.get(digits)?.is('.') { digits + 1 } else { 0 });
    }
    if !is_in_letters(source, &rules)? {
        return None;
    }
    let mut operator = None;
    for token in rules.iter_mut().flatten() {
        match token.sign {
            Sign::Bare(capital @ 'A'..='Z') => token.sign = Sign::Meta(capital.into()),
            Sign::Bare('ε' | 'ϵ' | 'λ' | 'Λ') => token.sign = Sign::Quoted(String::new()),
            Sign::Bare('*' | '+' | '?' | '(' | '[' | '{' | ';') => _ = operator.get_or_insert(token.span),
            _ => {}
        }
    }
    let warning = operator.map(|span| {
        Diagnostic::warning("reading", "each capital is read as a metavariable, and every sign as a terminal")
            .at(source.place(span))
            .with_hint("in a file whose terminals are quoted, a bare sign is an operator")
    });
    Some(bnf::from_rules(source, rules, warning.into_iter().collect()))
}

fn is_in_letters(source: &Source, rules: &[Vec<Token>]) -> Option<bool> {
    let is_plain = |token: &Token| matches!(token.sign, Sign::Bare(_) | Sign::Arrow) && !token.is('\'');
    let (mut lefts, mut words) = (Vec::new(), Vec::new());
    for rule in rules {
        let arrow =
            rule.iter().position(|token| token.sign == Sign::Arrow).filter(|_| rule.iter().all(is_plain))?;
        let (left, right) = (&rule[..arrow], &rule[arrow + 1..]);
        lefts.push(&source.text()[left.first()?.span.start..left.last()?.span.end]);
        let is_letter =
            |token: &Token| matches!(token.sign, Sign::Bare(letter) if letter.is_ascii_alphanumeric());
        let runs = right.chunk_by(|a, b| a.span.end == b.span.start && is_letter(a) && is_letter(b));
        words.extend(
            runs.filter(|run| is_letter(&run[0]))
                .map(|run| &source.text()[run[0].span.start..run[run.len() - 1].span.end]),
        );
    }
    let has_capital = |word: &str| word.contains(|c: char| c.is_ascii_uppercase());
    // Where the capitals of the left sides also make up longer words, those words are no names.
    let capitals: String =
        ('A'..='Z').filter(|&capital| lefts.iter().any(|left| left.contains(capital))).collect();
    let is_spelt = |word: &str| word.chars().all(|c| !c.is_ascii_uppercase() || capitals.contains(c));
    let singles: Vec<_> = lefts.iter().filter(|left| left.len() == 1).collect();
    let is_context =
        |left: &&str| left.len() <= 8 && left.chars().filter(char::is_ascii_lowercase).count() <= 1;
    Some(
        lefts.first()?.len() == 1
            && lefts.iter().all(|left| {
                has_capital(left)
                    && left.chars().all(|c| c.is_ascii_alphabetic() || c == ' ')
                    && is_context(left)
            })
            && !words.iter().any(|word| ["epsilon", "eps", "empty"].contains(&&*word.to_lowercase()))
            && words.iter().any(|word| has_capital(word))
            && match singles.len() == lefts.len() {
                true => {
                    words.iter().all(|word| word.len() == 1) && !has_operator(rules)
                        || words.iter().any(|word| word.len() > 1 && has_capital(word) && is_spelt(word))
                }
                false => words.iter().all(|word| is_spelt(word)) && is_context_grammar(&lefts, &words),
            },
    )
}

fn has_operator(rules: &[Vec<Token>]) -> bool {
    rules
        .iter()
        .flatten()
        .any(|token| matches!(token.sign, Sign::Bare(sign) if sign != '|' && !sign.is_alphanumeric()))
}

/// `NP → D N` names a rule, and `AB → BA` does not: there, some longer word of capitals is no left side.
fn is_context_grammar(lefts: &[&str], words: &[&str]) -> bool {
    let lefts: rustc_hash::FxHashSet<_> = lefts.iter().collect();
    let mut long =
        words.iter().filter(|word| word.len() > 1 && word.contains(|c: char| c.is_ascii_uppercase()));
    lefts.iter().any(|left| left.contains(' ')) || long.any(|word| !lefts.contains(word))
}
