//! Decides what each token of a right side means in this file: a name, a terminal or an operator.

use super::doubts::{Doubt, Doubts};
use super::layout::{MAX_WORDS, Rule, Style, words};
use super::lexer::{Comment, Gap, Kind, Token};
use crate::analysis::base::syntax;
use crate::analysis::grammar::characters::{self, Characters};
use crate::text::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Name(String),
    Text(String),
    Class(Characters),
    Prose,
    Open(char),
    Close(char),
    Bar,
    Comma,
    Minus,
    Not,
    Ellipsis,
    /// ISO's `3 *`, before its operand.
    Times(usize),
    /// After its operand.
    Repeat(usize, Option<usize>),
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub meaning: Meaning,
    pub span: Span,
    pub comment: Option<Comment>,
}

pub(super) const BARE: Doubt = Doubt(
    "this is no name that the file defines, so it is read as a terminal",
    "quote a terminal, and give a name its rule",
);
const BARE_SIGN: Doubt = Doubt(
    "this sign is read as a terminal, not as an operator",
    "in a file whose terminals are quoted, a bare sign is an operator",
);
const OPERATOR: Doubt = Doubt("this sign is read as an operator, not as a terminal", "quote the terminal");
const EMPTY: Doubt =
    Doubt("this is read as the empty string", "write `ε` or `\"\"` for that, or give the name a rule");
const ANY: Doubt = Doubt(
    "this dot is read as any one character",
    "write `[#x0-#x10FFFF]` for that, and `\".\"` for the terminal",
);
const DASH: Doubt =
    Doubt("this is read as a range, not as an exclusion", "write the range as `\"a\" … \"z\"`");
const SLASH: Doubt = Doubt("`/` is read as `|`: the alternatives have no order", "`--lang abnf` reads ABNF");
const BRACES: Doubt = Doubt(
    "these braces are read as a mere group, since an operator follows them",
    "write `{ x }` or `( x )*` for a repetition",
);

pub(super) struct Interpreter<'a> {
    pub source: &'a Source,
    pub style: &'a Style,
    pub doubts: &'a mut Doubts,
}

impl Interpreter<'_> {
    pub(super) fn pieces(&mut self, rule: &Rule) -> Result<Vec<Piece>, Diagnostic> {
        let (tokens, terminal_brackets) = (rule.right, self.terminal_brackets(rule.right));
        let (mut pieces, mut index) = (Vec::<Piece>::new(), 0);
        while index < tokens.len() {
            let rest = &tokens[index..];
            let (meaning, length) = match terminal_brackets[index] {
                true => self.bare(BARE_SIGN, &rest[..1]),
                false => self.meaning(rest, pieces.last().map(|last| &last.meaning))?,
            };
            index += length;
            pieces.push(Piece {
                meaning,
                span: rest[0].span.to(rest[length - 1].span),
                comment: rest[length - 1].comment,
            });
        }
        self.regroup_braces(&mut pieces);
        self.ranges(pieces)
    }

    /// Where nothing is quoted, a bracket is a terminal unless it has a partner and something to group.
    fn terminal_brackets(&self, tokens: &[Token]) -> Vec<bool> {
        let mut terminal: Vec<_> =
            tokens.iter().map(|token| !self.style.quotes && token.is("()[]{}")).collect();
        let mut open: Vec<(usize, bool)> = Vec::new();
        for (index, token) in tokens.iter().enumerate().filter(|_| !self.style.quotes) {
            let Kind::Sign(sign) = token.kind else { continue };
            match (sign, open.last_mut()) {
                ('(' | '[' | '{', _) => open.push((index, false)),
                ('|', Some((_, has_bar))) => *has_bar = true,
                (')' | ']' | '}', Some(&mut (first, has_bar))) if tokens[first].is(opener(sign)) => {
                    open.pop();
                    let repeats =
                        tokens.get(index + 1).is_some_and(|next| next.is("*+?") && next.gap == Gap::None);
                    let is_listed =
                        tokens[first + 1].is("|") || tokens[index - 1].is("|") || first + 1 == index;
                    if !is_listed && (sign != ')' || has_bar || repeats) {
                        (terminal[first], terminal[index]) = (false, false);
                    }
                }
                _ => {}
            }
        }
        terminal
    }

    fn text(&self, tokens: &[Token]) -> &str {
        &self.source.text()[tokens[0].span.to(tokens[tokens.len() - 1].span).range()]
    }

    fn doubted(&mut self, doubt: Doubt, tokens: &[Token], meaning: Meaning) -> (Meaning, usize) {
        self.doubts.note(doubt, tokens[0].span.to(tokens[tokens.len() - 1].span));
        (meaning, tokens.len())
    }

    fn bare(&mut self, doubt: Doubt, tokens: &[Token]) -> (Meaning, usize) {
        self.doubted(doubt, tokens, Meaning::Text(self.text(tokens).into()))
    }

    /// The meaning of the first tokens, and how many they are.
    fn meaning(&mut self, rest: &[Token], before: Option<&Meaning>) -> Result<(Meaning, usize), Diagnostic> {
        let after_operand = before.is_some_and(Meaning::ends_operand);
        let meaning = match &rest[0].kind {
            Kind::Word("r" | "re")
                if rest
                    .get(1)
                    .is_some_and(|next| next.gap == Gap::None && matches!(next.kind, Kind::Text(_))) =>
            {
                let error =
                    syntax(self.source, rest[0].span.to(rest[1].span), "this is a regular expression");
                return Err(error.with_hint("write it with classes and quotes: `[a-z]+`"));
            }
            Kind::Word(word) => return Ok(self.word(word, rest)),
            Kind::Angled(name) if self.names_nothing(name) => {
                return Ok(self.doubted(EMPTY, &rest[..1], Meaning::Text(String::new())));
            }
            Kind::Angled(name) => Meaning::Name(name.clone()),
            Kind::Text(text) => Meaning::Text(text.clone()),
            Kind::Class(set) => Meaning::Class(set.clone()),
            Kind::Prose => Meaning::Prose,
            Kind::Empty => Meaning::Text(String::new()),
            Kind::Ellipsis => Meaning::Ellipsis,
            Kind::Sign('|') => Meaning::Bar,
            Kind::Sign('{')
                if after_operand
                    && rest[0].gap == Gap::None
                    && let Some(bounds) = self.bounds(rest)? =>
            {
                return Ok(bounds);
            }
            &Kind::Sign(open @ ('(' | '[' | '{')) if !self.style.quotes => {
                return Ok(self.doubted(OPERATOR, &rest[..1], Meaning::Open(open)));
            }
            &Kind::Sign(open @ ('(' | '[' | '{')) => Meaning::Open(open),
            &Kind::Sign(close @ (')' | ']' | '}')) => Meaning::Close(close),
            Kind::Arrow("::=" | "→") | Kind::Tokens => return Err(self.stray(&rest[0])),
            _ if !self.style.quotes => return Ok(self.unquoted_sign(rest, after_operand)),
            _ => return self.operator(rest, before),
        };
        Ok((meaning, 1))
    }

    fn names_nothing(&self, name: &str) -> bool {
        ["empty", "epsilon", "eps", "ε"].contains(&&*name.to_lowercase())
            && !self.style.defined.contains(name)
    }

    fn word(&mut self, word: &str, rest: &[Token]) -> (Meaning, usize) {
        let Style { defined, quotes, angled, capitals, phrases, .. } = self.style;
        let run = rest
            .iter()
            .take(if *phrases { MAX_WORDS } else { 1 })
            .take_while(|token| matches!(token.kind, Kind::Word(_)))
            .count();
        let known = (1..=run).rev().find(|&length| defined.contains(&words(&rest[..length])));
        let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
        let is_token_name = word.len() > 1 && !word.contains(char::is_lowercase);
        match known {
            // Among names in brackets, `if` is a keyword even beside `<if>`.
            Some(_) if *angled && !quotes => self.bare(BARE, &rest[..1]),
            Some(length) => (Meaning::Name(words(&rest[..length])), length),
            None if self.names_nothing(word) => self.doubted(EMPTY, &rest[..1], Meaning::Text(String::new())),
            None if is_number && *quotes && rest.get(1).is_some_and(|next| next.is("*")) => {
                (Meaning::Times(word.parse().unwrap_or(usize::MAX)), 2)
            }
            None if is_number => (Meaning::Text(word.into()), 1),
            None if *angled && !(*quotes && is_token_name)
                || *capitals && !word.starts_with(char::is_uppercase) =>
            {
                self.bare(BARE, &rest[..1])
            }
            None => (Meaning::Name(words(&rest[..run])), run),
        }
    }

    /// `{3}`, `{3,}` or `{3,5}`.
    fn bounds(&self, rest: &[Token]) -> Result<Option<(Meaning, usize)>, Diagnostic> {
        let Some(end) = rest.iter().take(5).position(|token| token.is("}")) else { return Ok(None) };
        let inside = self.text(&rest[..=end]).trim_matches(['{', '}']);
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let number = |digits: &str| {
            let digits = digits.trim();
            (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
                .then(|| digits.parse().unwrap_or(usize::MAX))
        };
        match (number(least), number(most)) {
            (Some(least), Some(most)) if least > most => Err(syntax(
                self.source,
                rest[0].span.to(rest[end].span),
                "the least number of rounds is above the greatest",
            )),
            (Some(least), greatest) if greatest.is_some() || most.trim().is_empty() => {
                Ok(Some((Meaning::Repeat(least, greatest), end + 1)))
            }
            _ => Ok(None),
        }
    }

    /// Where nothing is quoted, a sign repeats only what it directly follows. Signs that touch are one terminal.
    fn unquoted_sign(&mut self, rest: &[Token], after_operand: bool) -> (Meaning, usize) {
        let touches = |token: &&Token| token.gap == Gap::None;
        let is_infix = rest.get(1).filter(touches).is_some_and(|next| !next.is("|)]}"));
        match repetition(&rest[0]) {
            Some(repeat) if after_operand && rest[0].gap == Gap::None && !is_infix => {
                self.doubted(OPERATOR, &rest[..1], repeat)
            }
            _ => {
                let is_sign = |token: &&Token| {
                    matches!(token.kind, Kind::Sign(_) | Kind::Arrow(_)) && !token.is("|()[]{}")
                };
                let length =
                    1 + rest[1..].iter().take_while(|token| touches(token) && is_sign(token)).count();
                self.bare(BARE_SIGN, &rest[..length])
            }
        }
    }

    fn operator(&mut self, rest: &[Token], before: Option<&Meaning>) -> Result<(Meaning, usize), Diagnostic> {
        let (token, after_operand) = (&rest[0], before.is_some_and(Meaning::ends_operand));
        let ends = rest.get(1).is_none_or(|next| next.is("|,)]}"));
        let meaning = match token.kind {
            _ if after_operand && let Some(repeat) = repetition(token) => {
                if matches!(before, Some(Meaning::Repeat(..)))
                    || token.gap > Gap::None && !ends && !token.is("?")
                {
                    return Ok(self.doubted(OPERATOR, &rest[..1], repeat));
                }
                repeat
            }
            Kind::Sign(',') if after_operand => Meaning::Comma,
            // ISO's `{ x }-` excludes the empty string.
            Kind::Sign('-') if ends && before == Some(&Meaning::Close('}')) => Meaning::Repeat(1, None),
            Kind::Sign('-' | '–' | '−') if after_operand => Meaning::Minus,
            Kind::Sign('~') => Meaning::Not,
            Kind::Sign('.') => return Ok(self.doubted(ANY, &rest[..1], Meaning::Class(characters::any()))),
            Kind::Sign('/') if after_operand && !self.style.bars => {
                return Ok(self.doubted(SLASH, &rest[..1], Meaning::Bar));
            }
            _ => return Err(self.stray(token)),
        };
        Ok((meaning, 1))
    }

    fn stray(&self, token: &Token) -> Diagnostic {
        let written = &self.source.text()[token.span.range()];
        let (message, hint) = match token.kind {
            Kind::Arrow(_) => (
                format!("this `{written}` is inside a rule"),
                "begin each rule on a new line with its name alone, and quote a terminal",
            ),
            Kind::Sign(';') => (
                "the rule goes on after this `;`".into(),
                "quote the terminal; a comment is `(* … *)`, and `--lang abnf` reads ABNF",
            ),
            Kind::Sign(quote) if super::literal::closers(quote).is_some() => (
                "this quote is not closed on its line".into(),
                "a quote that is a terminal stands in the other quotes: `'\"'`",
            ),
            Kind::Sign(sign) => (
                format!("`{}` has no meaning here", crate::text::visible(sign)),
                match sign {
                    '/' => {
                        "quote the terminal, or write a regular expression with classes and quotes: `[a-z]+`"
                    }
                    '!' | '&' => {
                        "quote the terminal; a context-free rule cannot look ahead, but `x - y` excludes characters"
                    }
                    '%' | '*' => "quote the terminal; `--lang abnf` reads `%x41` and `*x`",
                    '<' => {
                        "quote the terminal; a name in angle brackets begins with a letter, and `>` closes it on its line"
                    }
                    '^' => "quote the terminal; any character but a quote is `[^\"]`",
                    '\\' => "write a class in square brackets, such as `[\\d]`, or quote the terminal",
                    _ => "quote it if it is a terminal",
                },
            ),
            _ => ("this stands between rules, not inside one".into(), "put it on a line of its own"),
        };
        syntax(self.source, token.span, message).with_hint(hint)
    }

    /// `{ x }+` and `{ x }-` mean one round or more.
    fn regroup_braces(&mut self, pieces: &mut [Piece]) {
        let mut open = Vec::new();
        for index in 0..pieces.len() {
            match pieces[index].meaning {
                Meaning::Open('{') => open.push(index),
                Meaning::Close('}') => {
                    if let (Some(first), Some(&Meaning::Repeat(_, most))) =
                        (open.pop(), pieces.get(index + 1).map(|next| &next.meaning))
                    {
                        (pieces[first].meaning, pieces[index].meaning) =
                            (Meaning::Open('('), Meaning::Close(')'));
                        if most.is_some() {
                            self.doubts.note(BRACES, pieces[first].span.to(pieces[index + 1].span));
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// Joins `"a" … "z"`, `"a" | … | "z"` and `"a" - "z"` into classes.
    fn ranges(&mut self, pieces: Vec<Piece>) -> Result<Vec<Piece>, Diagnostic> {
        let (mut joined, mut rest) = (Vec::<Piece>::new(), pieces.into_iter().peekable());
        while let Some(piece) = rest.next() {
            // In `x - "a" - "z"`, the second dash excludes as the first does.
            let is_dash = piece.meaning == Meaning::Minus
                && joined.iter().nth_back(1).is_none_or(|before| before.meaning != Meaning::Minus)
                && joined.last().and_then(Piece::character).is_some()
                && rest.peek().and_then(Piece::character).is_some();
            if piece.meaning != Meaning::Ellipsis && !is_dash {
                joined.push(piece);
                continue;
            }
            let is_bar = |piece: &Piece| piece.meaning == Meaning::Bar;
            let barred = joined.pop_if(|last| is_bar(last)).is_some() | rest.next_if(is_bar).is_some();
            let ends = joined.pop().zip(rest.next());
            let range = ends.as_ref().and_then(|(first, last)| first.character().zip(last.character()));
            // A list may go on with "and so on", which is a range only among letters or digits.
            let kinds = [char::is_numeric, char::is_lowercase, char::is_uppercase];
            let is_range = |&(first, last): &(char, char)| {
                first < last && (!barred || kinds.iter().any(|is| is(first) && is(last)))
            };
            let (Some((first, last)), Some(range)) = (ends, range.filter(is_range)) else {
                let error =
                    syntax(self.source, piece.span, "this does not stand between the two ends of a range");
                return Err(error.with_hint("a range reads `\"a\" … \"z\"` or `[a-z]`, and a repetition `x*`; spell out anything else"));
            };
            if is_dash && joined.last().is_some_and(|open| open.meaning == Meaning::Open('[')) {
                let error = syntax(
                    self.source,
                    first.span.to(last.span),
                    "in square brackets, this can be a class or an optional range",
                );
                return Err(error.with_hint("write the class as `[a-z]`, and the option as `[a-z]?`"));
            }
            if is_dash {
                self.doubts.note(DASH, first.span.to(last.span));
            }
            joined.push(Piece {
                meaning: Meaning::Class(characters::of([range])),
                span: first.span.to(last.span),
                ..last
            });
        }
        Ok(joined)
    }
}

fn repetition(token: &Token) -> Option<Meaning> {
    match token.kind {
        Kind::Sign('*') => Some(Meaning::Repeat(0, None)),
        Kind::Sign('+') => Some(Meaning::Repeat(1, None)),
        Kind::Sign('?') => Some(Meaning::Repeat(0, Some(1))),
        _ => None,
    }
}

pub(super) fn opener(close: char) -> &'static str {
    match close {
        ')' => "(",
        ']' => "[",
        _ => "{",
    }
}

impl Meaning {
    fn ends_operand(&self) -> bool {
        matches!(
            self,
            Self::Name(_) | Self::Text(_) | Self::Class(_) | Self::Prose | Self::Close(_) | Self::Repeat(..)
        )
    }
}

impl Piece {
    fn character(&self) -> Option<char> {
        let Meaning::Text(text) = &self.meaning else { return None };
        text.parse().ok()
    }
}
