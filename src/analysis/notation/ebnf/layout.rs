//! Finds where each rule begins and ends, and the habits of the file as a whole.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::doubts::{Doubt, Doubts};
use super::lexer::{Gap, Kind, Token};
use crate::analysis::base::syntax;
use crate::text::{Diagnostic, Source, Span};

/// A name has no more words than this.
pub(super) const MAX_WORDS: usize = 8;

pub(super) struct Rule<'a> {
    pub name: String,
    /// The name's tokens and the arrow.
    pub head: &'a [Token<'a>],
    /// Without the closing mark.
    pub right: &'a [Token<'a>],
    pub is_token: bool,
    is_closed: bool,
}

impl Rule<'_> {
    pub(super) fn arrow(&self) -> &Token<'_> {
        &self.head[self.head.len() - 1]
    }

    pub(super) fn head_span(&self) -> Span {
        self.head[0].span.to(self.arrow().span)
    }
}

pub(super) struct Style {
    pub defined: FxHashSet<String>,
    /// Terminals are in quotes, so a sign that is not is an operator.
    pub quotes: bool,
    pub bars: bool,
    /// Names are in angle brackets.
    pub angled: bool,
    /// Names begin with a capital, and nothing is in quotes.
    pub capitals: bool,
    /// Some name has several words and no brackets.
    pub phrases: bool,
}

const MARK: Doubt = Doubt("this is read as the end of the rule, not as a terminal", "quote the terminal");
const AGAIN: Doubt = Doubt(
    "this name has a rule further up, and this one is read as more alternatives",
    "put the rules of one name together, or take one out",
);
const LINES: Doubt =
    Doubt("these lines are read as one sequence, not as alternatives", "part alternatives by `|`");

pub(super) fn rules<'a>(
    source: &Source,
    tokens: &'a [Token<'a>],
    doubts: &mut Doubts,
) -> Result<(Vec<Rule<'a>>, Style), Diagnostic> {
    let heads = heads(tokens);
    let first = heads.first().map_or(tokens.len(), |head| head.start);
    if let Some(stray) = tokens[..first].iter().find(|token| token.kind != Kind::Tokens) {
        return Err(no_rule(source, stray));
    }
    let (mut rules, mut is_token) = (Vec::new(), first > 0);
    for (number, head) in heads.iter().enumerate() {
        let right = &tokens[head.end..heads.get(number + 1).map_or(tokens.len(), |next| next.start)];
        let (head, marker) =
            (&tokens[head.clone()], right.last().is_some_and(|last| last.kind == Kind::Tokens));
        let name = match &head[0].kind {
            Kind::Angled(name) => name.clone(),
            _ => words(&head[..head.len() - 1]),
        };
        rules.push(Rule {
            name,
            head,
            right: &right[..right.len() - usize::from(marker)],
            is_token,
            is_closed: false,
        });
        is_token |= marker;
    }
    let defined: FxHashSet<_> = rules.iter().map(|rule| rule.name.clone()).collect();
    let angled =
        2 * rules.iter().filter(|rule| matches!(rule.head[0].kind, Kind::Angled(_))).count() > rules.len();
    let count =
        |is_wanted: &dyn Fn(&Kind) -> bool| tokens.iter().filter(|token| is_wanted(&token.kind)).count();
    let quoted = count(&|kind| matches!(kind, Kind::Text(_) | Kind::Class(_)));
    let bare = count(
        &|kind| matches!(*kind, Kind::Word(word) if word.contains(char::is_lowercase) && !defined.contains(word)),
    );
    let quotes = quoted > 0 && !(angled && bare > quoted);
    let style = Style {
        defined,
        quotes,
        bars: tokens.iter().any(|token| token.is("|")),
        angled,
        capitals: !quotes && rules.iter().all(|rule| rule.name.starts_with(char::is_uppercase)),
        phrases: rules.iter().any(|rule| rule.head.len() > 2),
    };
    for mark in [";", "."] {
        close(&mut rules, mark, &style, doubts);
    }
    let mut seen = FxHashSet::default();
    for run in rules.chunk_by(|a, b| a.name == b.name).filter(|run| !seen.insert(&run[0].name)) {
        doubts.note(AGAIN, run[0].head[0].span);
    }
    rules.iter().try_for_each(|rule| check_lines(source, rule, doubts))?;
    Ok((rules, style))
}

pub(super) fn words(tokens: &[Token]) -> String {
    let word =
        |token: &Token| if let Kind::Word(word) = token.kind { word.to_owned() } else { String::new() };
    tokens.iter().map(word).collect::<Vec<_>>().join(" ")
}

fn no_rule(source: &Source, token: &Token) -> Diagnostic {
    let rest = &source.text()[token.span.start..];
    syntax(source, token.span, "this begins no rule").with_hint(match super::survey::line_ahead(rest) {
        line if line.contains("<-") => "`<-` is the arrow of a PEG, whose choices are ordered; write `::=` and `|` if order does not matter",
        line if line.starts_with(['?', '%', '@']) => "this is meant for a parser generator, such as Lark or yacc: keep only the rules, as `name ::= …`",
        _ => "a rule reads `name ::= …`; put anything else in a comment, `(* … *)` or `/* … */`",
    })
}

/// A head is a name and an arrow, at the start of a line or after a closing mark.
fn heads(tokens: &[Token]) -> Vec<std::ops::Range<usize>> {
    let head_at = |start: usize| {
        let is_word = |(index, token): &(usize, &Token)| {
            matches!(token.kind, Kind::Word(_)) && (*index == 0 || token.gap < Gap::Line)
        };
        let length = match tokens[start].kind {
            Kind::Angled(_) => 1,
            _ => tokens[start..].iter().enumerate().take(MAX_WORDS).take_while(is_word).count(),
        };
        let begins = tokens[start].gap >= Gap::Line || tokens[start - 1].is(";.");
        match tokens.get(start + length)?.kind {
            Kind::Arrow(arrow) if begins && length > 0 => Some((arrow, start..start + length + 1)),
            _ => None,
        }
    };
    let candidates: Vec<_> = (0..tokens.len()).filter_map(head_at).collect();
    let mut uses = IndexMap::<&str, (usize, usize)>::new();
    for (arrow, head) in &candidates {
        uses.entry(arrow).or_insert((0, tokens[head.start].column)).0 += 1;
    }
    // Another arrow than the file's own may be a terminal, on an indented line that continues a rule.
    let Some((&usual, &(_, margin))) = uses.iter().rev().max_by_key(|(_, (count, _))| count) else {
        return Vec::new();
    };
    let is_head = |(arrow, head): &(&str, std::ops::Range<usize>)| {
        *arrow == usual
            || tokens[head.start].column <= margin
            || head.start == 0
            || tokens[head.start - 1].is(";")
    };
    candidates.into_iter().filter(is_head).map(|(_, head)| head).collect()
}

/// Takes off a closing mark, if most rules have it. Among quoted terminals a last `;` can be nothing else.
fn close(rules: &mut [Rule], mark: &str, style: &Style, doubts: &mut Doubts) {
    let has_mark = |rule: &Rule| !rule.is_closed && rule.right.last().is_some_and(|last| last.is(mark));
    let is_habit = 2 * rules.iter().filter(|rule| has_mark(rule)).count() > rules.len();
    if !(is_habit || mark == ";" && style.quotes) {
        return;
    }
    for rule in rules.iter_mut().filter(|rule| has_mark(rule)) {
        let (last, right) = rule.right.split_last().expect("it has the mark");
        if !style.quotes || style.angled && !is_habit {
            doubts.note(MARK, last.span);
        }
        (rule.right, rule.is_closed) = (right, true);
    }
}

/// Without a closing mark, only its layout says where a rule ends.
fn check_lines(source: &Source, rule: &Rule, doubts: &mut Doubts) -> Result<(), Diagnostic> {
    let (mut depth, mut breaks) = (0_isize, Vec::new());
    for pair in rule.right.windows(2) {
        let [before, token] = pair else { continue };
        depth += isize::from(before.is("([{")) - isize::from(before.is(")]}"));
        if token.gap < Gap::Line || depth > 0 || before.is("|,/") || token.is("|,/") {
            continue;
        }
        let at_margin = token.column <= rule.head[0].column;
        if before.is(";") && at_margin || !rule.is_closed && at_margin && token.gap == Gap::BlankLine {
            return Err(no_rule(source, token));
        }
        breaks.push(token.span);
    }
    let begins_below = rule.right.first().is_some_and(|first| first.gap >= Gap::Line);
    if let Some(&first) = breaks.first().filter(|_| begins_below && !rule.is_closed) {
        doubts.note(LINES, first);
    }
    Ok(())
}
