//! Cuts a file into tokens, and drops its comments.

use super::doubts::{Doubt, Doubts};
use super::literal::{self, Backslash};
use super::survey::{self, Bracket, Defined, Evidence, is_letter, line_ahead};
use crate::analysis::base::spelling::plain_name;
use crate::analysis::base::syntax;
use crate::analysis::grammar::characters::{self, Characters};
use crate::analysis::notation::draft::{MAX_NESTING, too_deep};
use crate::text::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    Word(&'a str),
    /// A name in angle brackets.
    Angled(String),
    Text(String),
    Class(Characters),
    /// ISO's `? … ?`.
    Prose,
    Arrow(&'static str),
    Empty,
    Ellipsis,
    /// `<?TOKENS?>`: the rules after it are tokens.
    Tokens,
    Sign(char),
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Blank,
    Line,
    BlankLine,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub gap: Gap,
    /// The bytes before it on its line.
    pub column: usize,
    pub comment: Option<Comment>,
}

/// A comment after a token, which matters if nothing else stands there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comment {
    /// It says that the alternative is empty.
    Empty,
    /// Any other on the token's line.
    Words(Span),
}

impl Token<'_> {
    pub(super) fn is(&self, signs: &str) -> bool {
        matches!(self.kind, Kind::Sign(sign) if signs.contains(sign))
    }

    /// Whether an operator can apply to what ends with it.
    pub(super) fn ends_operand(&self) -> bool {
        !matches!(self.kind, Kind::Arrow(_) | Kind::Sign(_) | Kind::Tokens) || self.is(")]}*+?.")
    }
}

const CLASS: Doubt = Doubt(
    "this is read as a class of characters, not as an option",
    "an option has quotes or names in it, as in `[ \"a\" ]`",
);
const OPTION: Doubt = Doubt(
    "this is read as an option, not as a class of characters",
    "write `[ x ]` or `x?` for the option, and `\"a\" | \"b\"` for the characters",
);
const ESCAPE: Doubt = Doubt(
    "a backslash in quotes is read as an escape, as in C",
    "a code is never in doubt: `#xA` is a line end, and `#x5C` a backslash",
);
const BACKSLASH: Doubt = Doubt("this backslash is read as itself, not as an escape", ESCAPE.1);
const QUOTES: Doubt = Doubt(
    "this is read as one terminal, though it looks like a part of a rule",
    "a quote that is a terminal stands in the other quotes: `'\"'`",
);
const COMMENT: Doubt = Doubt("this is read as a comment, not as a terminal", "quote the terminal");

struct Lexer<'a> {
    source: &'a Source,
    defined: &'a Defined<'a>,
    escapes: bool,
    /// The square brackets and the quotes that are not closed.
    open: usize,
    tokens: Vec<Token<'a>>,
    backslashes: Vec<(Backslash, Span)>,
    classes: Vec<(Evidence, Span)>,
    /// The options, and whether each could be a class.
    options: Vec<(bool, Span)>,
    doubts: Doubts,
}

pub(super) fn tokens<'a>(
    source: &'a Source,
    defined: &'a Defined,
) -> Result<(Vec<Token<'a>>, Doubts), Diagnostic> {
    let attempt = |escapes| {
        let (tokens, backslashes, classes, options, doubts) = Default::default();
        let mut lexer =
            Lexer { source, defined, escapes, open: 0, tokens, backslashes, classes, options, doubts };
        lexer.run().map(|()| lexer)
    };
    let mut lexer = attempt(true)?;
    if lexer.has(Backslash::Alone) && !lexer.has(Backslash::Quote) {
        lexer = attempt(false)?;
    }
    lexer.weigh();
    Ok((lexer.tokens, lexer.doubts))
}

impl<'a> Lexer<'a> {
    fn has(&self, kind: Backslash) -> bool {
        self.backslashes.iter().any(|&(known, _)| known == kind)
    }

    /// A reading is in doubt unless the rest of the file bears it out.
    fn weigh(&mut self) {
        let has_escapes = self.has(Backslash::Quote);
        for &(kind, span) in &self.backslashes {
            match kind {
                Backslash::Escape if !has_escapes => self.doubts.note(ESCAPE, span),
                Backslash::Itself => self.doubts.note(BACKSLASH, span),
                _ => {}
            }
        }
        let has_postfix = self
            .tokens
            .windows(2)
            .any(|pair| pair[0].ends_operand() && pair[1].is("*+?") && pair[1].gap == Gap::None);
        let is_w3c = has_postfix || self.classes.iter().any(|&(evidence, _)| evidence == Evidence::Sure);
        let has_ranges = self.classes.iter().any(|&(evidence, _)| evidence != Evidence::Weak);
        let is_word =
            |span: Span| self.source.text()[span.range()].chars().filter(|c| c.is_alphabetic()).count() > 2;
        for &(evidence, span) in &self.classes {
            let is_clear = match evidence {
                Evidence::Sure => true,
                Evidence::Range => is_w3c,
                // `[sign]` may be the option of a name that was forgotten.
                Evidence::Weak if !has_ranges && is_word(span) => false,
                Evidence::Weak => is_w3c && self.options.is_empty(),
                Evidence::RangeOfNames => false,
            };
            if !is_clear {
                self.doubts.note(CLASS, span);
            }
        }
        if (is_w3c || !self.classes.is_empty()) && self.options.iter().all(|&(or_class, _)| or_class) {
            self.options.iter().for_each(|&(_, span)| self.doubts.note(OPTION, span));
        }
    }

    fn run(&mut self) -> Result<(), Diagnostic> {
        let text = self.source.text();
        let (mut at, mut line_start, mut gap) = (0, 0, Gap::BlankLine);
        loop {
            let blanks = &text[at..text.len() - text[at..].trim_start().len()];
            gap = gap.max(match blanks.matches('\n').count() {
                0 if blanks.is_empty() => Gap::None,
                0 => Gap::Blank,
                1 => Gap::Line,
                _ => Gap::BlankLine,
            });
            line_start = blanks.rfind('\n').map_or(line_start, |end| at + end + 1);
            at += blanks.len();
            if at == text.len() {
                return Ok(());
            }
            if let Some(length) = self.comment(at, gap)? {
                let (span, says_empty) =
                    ((at..at + length).into(), says_empty(line_ahead(&text[at..at + length])));
                if let Some(last) = self.tokens.last_mut().filter(|last| last.comment != Some(Comment::Empty))
                {
                    last.comment = if says_empty {
                        Some(Comment::Empty)
                    } else {
                        last.comment.or((gap < Gap::Line).then_some(Comment::Words(span)))
                    };
                }
                (at, gap) = (at + length, gap.max(Gap::Blank));
                continue;
            }
            let (kind, length) = self.token(at, gap)?;
            let span = (at..at + length).into();
            self.watch_openings(&kind, span)?;
            self.tokens.push(Token { kind, span, gap, column: at - line_start, comment: None });
            (at, gap) = (at + length, Gap::None);
        }
    }

    /// Each of these signs costs a look along its line, so a flood of them is refused early.
    fn watch_openings(&mut self, kind: &Kind, span: Span) -> Result<(), Diagnostic> {
        match *kind {
            Kind::Sign(']') => self.open = self.open.saturating_sub(1),
            Kind::Sign(sign) if sign == '[' || literal::closers(sign).is_some() => self.open += 1,
            _ => {}
        }
        if self.open > MAX_NESTING { Err(too_deep(self.source, span)) } else { Ok(()) }
    }

    /// The length of a comment, of the W3C's note on a rule, or of a rule's number.
    fn comment(&mut self, at: usize, gap: Gap) -> Result<Option<usize>, Diagnostic> {
        let rest = &self.source.text()[at..];
        let line = || rest.find('\n').unwrap_or(rest.len());
        for (open, close) in [("(*", "*)"), ("/*", "*/"), ("<!--", "-->")] {
            if rest.starts_with(open) && !rest.starts_with("(*)") {
                let unclosed =
                    || syntax(self.source, at..at + open.len(), format!("no `{close}` closes this comment"));
                return enclosed(rest, open, close).ok_or_else(unclosed).map(Some);
            }
        }
        let is_code = literal::code(rest).is_some_and(|(_, length)| !rest[length..].starts_with(is_letter));
        if rest.starts_with("//") || rest.starts_with('#') && !is_code {
            let words = line_ahead(rest).trim_start_matches(['/', '#']).trim();
            let expects = self.tokens.last().is_some_and(|last| !last.ends_operand() && !last.is(";"));
            if gap < Gap::Line && (words.starts_with('|') || words.is_empty() && expects) {
                self.doubts.note(COMMENT, (at..at + line()).into());
            }
            return Ok(Some(line()));
        }
        if let Some(inside) = rest.strip_prefix('[').map(|_| line_ahead(rest)[1..].trim_start())
            && ["WFC:", "VC:", "wfc:", "vc:"].iter().any(|note| inside.starts_with(note))
        {
            return Ok(line_ahead(rest).find(']').map(|end| end + 1));
        }
        if gap < Gap::Line {
            return Ok(None);
        }
        let is_remark = match rest.strip_prefix(';') {
            Some(_) => self.tokens.last().is_none_or(|last| last.is(";")) || is_remark(&rest[1..line()]),
            None => rest.starts_with("--") && !rest.starts_with("-->") && !rest[..line()].contains('|'),
        };
        Ok(if is_remark { Some(line()) } else { rule_number(line_ahead(rest)) })
    }

    fn token(&mut self, at: usize, gap: Gap) -> Result<(Kind<'a>, usize), Diagnostic> {
        let rest = &self.source.text()[at..];
        let first = rest.chars().next().expect("the file goes on");
        let span = |length: usize| Span::from(at..at + length);
        if let Some(quoted) = literal::quoted(rest, self.escapes) {
            self.backslashes.extend(quoted.backslashes.iter().map(|&kind| (kind, span(quoted.length))));
            let names = || quoted.text.split('<').skip(1).filter_map(|part| Some(part.split_once('>')?.0));
            if quoted.text.contains(" | ") || names().any(|name| self.defined.has(name)) {
                self.doubts.note(QUOTES, span(quoted.length));
            }
            return Ok((Kind::Text(quoted.text), quoted.length));
        }
        let escaped = || literal::escape(rest).map(|(character, length)| (character.into(), length));
        if let Some((code, length)) = literal::code(rest).or_else(escaped)
            && !rest[length..].starts_with(is_letter)
        {
            let set = characters::coded(code, code);
            let only = characters::only(&set)
                .ok_or_else(|| syntax(self.source, span(length), "no Unicode character has this code"))?;
            return Ok((Kind::Text(only.into()), length));
        }
        let fixed = [
            ("...", Kind::Ellipsis),
            ("..", Kind::Ellipsis),
            ("…", Kind::Ellipsis),
            ("%empty", Kind::Empty),
            ("<?TOKENS?>", Kind::Tokens),
            ("(/", Kind::Sign('[')),
            ("/)", Kind::Sign(']')),
            ("(:", Kind::Sign('{')),
            (":)", Kind::Sign('}')),
            ("∣", Kind::Sign('|')),
            ("│", Kind::Sign('|')),
        ];
        if let Some((written, kind)) = fixed.into_iter().find(|(written, _)| rest.starts_with(written)) {
            return Ok((kind, written.len()));
        }
        if let Some(arrow) = survey::arrow(rest) {
            return Ok((Kind::Arrow(arrow), arrow.len()));
        }
        let found = match first {
            '[' => self.bracket(at)?,
            '<' | '⟨' | '〈' => self.angled(rest, first),
            '?' => self.prose(rest, gap).map(|length| (Kind::Prose, length)),
            _ if is_letter(first) => {
                let word = &rest[..self.defined.word(rest)];
                let is_empty = ["ε", "ϵ", "ɛ", "𝜀", "λ", "Λ"].contains(&word) && !self.defined.has(word);
                Some((if is_empty { Kind::Empty } else { Kind::Word(word) }, word.len()))
            }
            _ => None,
        };
        Ok(found.unwrap_or((Kind::Sign(first), first.len_utf8())))
    }

    fn bracket(&mut self, at: usize) -> Result<Option<(Kind<'a>, usize)>, Diagnostic> {
        let rest = &self.source.text()[at..];
        match survey::bracket(rest, self.defined) {
            Bracket::Option { or_class } => {
                let length = line_ahead(rest).find(']').map_or(1, |end| end + 1);
                self.options.push((or_class, (at..at + length).into()));
                Ok(None)
            }
            Bracket::Class { length, evidence } => {
                let span = Span::from(at..at + length);
                self.classes.push((evidence, span));
                let set = literal::class(&rest[1..length - 1]).map_err(|cause| {
                    syntax(self.source, span, cause)
                        .with_hint("a class reads `[a-z_#x100-#x17F]`, and an option `[ x ]`")
                })?;
                Ok(Some((Kind::Class(set), length)))
            }
        }
    }

    fn angled(&self, rest: &str, open: char) -> Option<(Kind<'a>, usize)> {
        let inside = &line_ahead(rest)[open.len_utf8()..];
        let end = inside.find(['<', '>', '⟨', '⟩', '〉', '|', '"'])?;
        let close = inside[end..].chars().next().filter(|close| matches!(close, '>' | '⟩' | '〉'))?;
        let name = plain_name(&inside[..end]);
        let is_name = inside.starts_with(is_letter)
            || !name.is_empty() && name.split(' ').all(|word| self.defined.has(word));
        is_name.then(|| (Kind::Angled(name), open.len_utf8() + end + close.len_utf8()))
    }

    /// A `?` opens words where it cannot be an operator.
    fn prose(&self, rest: &str, gap: Gap) -> Option<usize> {
        let end = line_ahead(rest)[1..].find('?')? + 1;
        let words = &rest[1..end];
        let is_operator = self.tokens.last().is_some_and(Token::ends_operand)
            && (gap == Gap::None || !words.starts_with(is_letter) || words.ends_with(' '));
        (!is_operator && words.contains(is_letter) && !words.trim_start().starts_with('|')).then_some(end + 1)
    }
}

fn says_empty(comment: &str) -> bool {
    let words: Vec<_> = comment.split(|c| !is_letter(c)).filter(|word| !word.is_empty()).take(4).collect();
    let names = ["empty", "epsilon", "ε", "nothing", "blank", "lambda"];
    words.len() < 4 && words.iter().any(|word| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
}

/// The length of the comment that `rest` begins with. ISO's comments nest, where that closes them.
fn enclosed(rest: &str, open: &str, close: &str) -> Option<usize> {
    let (mut depth, mut from) = (1, open.len());
    while let Some(length) = rest[from..].find(close) {
        depth += if open == "(*" { rest[from..from + length].matches("(* ").count() } else { 0 };
        (depth, from) = (depth - 1, from + length + close.len());
        if depth == 0 {
            return Some(from);
        }
    }
    None
}

/// Whether what follows a `;` at the start of a line is words, and not the next rule.
fn is_remark(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(';')
        || line.starts_with(is_letter) && !survey::ARROWS.iter().any(|arrow| line.contains(arrow))
}

/// The length of `[12]`, `(12)` or `12.` before the name and the arrow of a rule.
fn rule_number(line: &str) -> Option<usize> {
    let (number, rest) = line.split_once(char::is_whitespace)?;
    let digits = number.trim_start_matches(['[', '(']).strip_suffix([']', ')', '.'])?;
    let name = rest.trim_start().trim_start_matches(|c| is_letter(c) || "<>⟨⟩-".contains(c));
    let is_number =
        digits.starts_with(|c: char| c.is_ascii_digit()) && digits.chars().all(|c| is_letter(c) || c == '.');
    (is_number && name.len() < rest.trim_start().len() && survey::arrow(name.trim_start()).is_some())
        .then_some(number.len())
}
