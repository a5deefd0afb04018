//! The words and signs of ABNF.

use crate::analysis::base::syntax;
use crate::analysis::grammar::characters::{self, Characters};
use crate::text::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    Name(&'a str),
    /// `=`, or with `adds`, `=/`.
    Defines {
        adds: bool,
    },
    Repeat {
        least: usize,
        most: Option<usize>,
    },
    Text {
        text: String,
        caseless: bool,
    },
    Codes(Characters),
    Prose(&'a str),
    Sign(char),
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    /// The blanks before it, if it is the first of its line.
    pub indent: Option<usize>,
}

pub(super) fn tokens(source: &Source) -> Result<Vec<Token<'_>>, Diagnostic> {
    let mut tokens = Vec::new();
    for (start, line) in super::super::signs::lines(source) {
        let mut rest = line.trim_start();
        let mut indent = Some(line[..line.len() - rest.len()].chars().count());
        while !rest.is_empty() && !rest.starts_with(';') {
            let at = start + line.len() - rest.len();
            let (kind, length) = token(rest).map_err(|(length, message, hint)| {
                syntax(source, at..at + length, message).with_hint(hint)
            })?;
            tokens.push(Token { kind, span: (at..at + length).into(), indent: indent.take() });
            rest = rest[length..].trim_start();
        }
    }
    Ok(tokens)
}

/// How much of the line is at fault, the cause, and a hint.
type Fault = (usize, String, &'static str);

const EBNF: &str = "if the file is not ABNF, `--lang ebnf` reads other notations";
const NUMBERS: &str = "a value reads `%x41`, `%d65` or `%b1000001`; a range `%x41-5A`; a string `%x41.42`";

fn token(rest: &str) -> Result<(Kind<'_>, usize), Fault> {
    let length_of = |is_part: fn(char) -> bool| rest.find(|c| !is_part(c)).unwrap_or(rest.len());
    let first = rest.chars().next().expect("the line goes on");
    Ok(match first {
        'A'..='Z' | 'a'..='z' => {
            let length = length_of(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
            (Kind::Name(&rest[..length]), length)
        }
        '0'..='9' | '*' => {
            let length = length_of(|c| c.is_ascii_digit() || c == '*');
            (repeat(&rest[..length]).map_err(|message| (length, message.into(), REPEATS))?, length)
        }
        '=' if rest.starts_with("=/") => (Kind::Defines { adds: true }, 2),
        '=' => (Kind::Defines { adds: false }, 1),
        '/' | '(' | ')' | '[' | ']' => (Kind::Sign(first), 1),
        '"' | '“' => quoted(rest, 0, true)?,
        '%' => match rest[1..].chars().next().map(|base| base.to_ascii_lowercase()) {
            Some(case @ ('s' | 'i')) if rest[2..].starts_with(['"', '“']) => quoted(rest, 2, case == 'i')?,
            base => {
                let length = length_of(|c| c.is_ascii_alphanumeric() || matches!(c, '%' | '-' | '.'));
                (value(base, &rest[..length]).map_err(|message| (length, message.into(), NUMBERS))?, length)
            }
        },
        '<' => match rest.find('>') {
            Some(end) => (Kind::Prose(&rest[1..end]), end + 1),
            None => {
                return Err((1, "no `>` closes this on its line".into(), "the terminal is written `\"<\"`"));
            }
        },
        _ => {
            let hint = match first {
                '|' => "ABNF parts alternatives by `/`; `--lang ebnf` reads `|`",
                '\'' => "ABNF quotes with `\"`, and writes that quote as `DQUOTE`; `--lang ebnf` reads `'`",
                '#' => "a comment begins with `;`, and HTTP's list `1#x` is `x *(OWS \",\" OWS x)`",
                '+' | '?' => "ABNF writes `1*x` and `[x]`; `--lang ebnf` reads `x+` and `x?`",
                _ => EBNF,
            };
            return Err((1, format!("`{}` has no meaning in ABNF", first.escape_default()), hint));
        }
    })
}

const REPEATS: &str = "a repetition stands before its element, as in `*x`, `1*x`, `2*4x` or `3x`";

fn repeat(written: &str) -> Result<Kind<'static>, &'static str> {
    let (least, most) = written.split_once('*').unwrap_or((written, written));
    // A number too long for a word is refused later, as any large one is.
    let number = |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
    match (number(least).unwrap_or(0), number(most)) {
        _ if most.contains('*') => Err("a repetition has one `*` at most"),
        (least, Some(most)) if least > most => Err("the least number of rounds is above the greatest"),
        (least, most) => Ok(Kind::Repeat { least, most }),
    }
}

fn quoted(rest: &str, prefix: usize, caseless: bool) -> Result<(Kind<'_>, usize), Fault> {
    let (open, close) = if rest[prefix..].starts_with('"') { ('"', '"') } else { ('“', '”') };
    let from = prefix + open.len_utf8();
    let Some(length) = rest[from..].find(close) else {
        let hint = "ABNF has no escapes: the quote itself is `DQUOTE`";
        return Err((from, "this quote is not closed on its line".into(), hint));
    };
    Ok((Kind::Text { text: rest[from..from + length].into(), caseless }, from + length + close.len_utf8()))
}

fn value(base: Option<char>, written: &str) -> Result<Kind<'static>, &'static str> {
    let radix = match base {
        Some('b') => 2,
        Some('d') => 10,
        Some('x') => 16,
        _ => return Err("`b`, `d` or `x` must follow this `%`, or `s` or `i` and a quote"),
    };
    let code = |digits: &str| match !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix)) {
        true => Ok(u32::from_str_radix(digits, radix).unwrap_or(u32::MAX)),
        false => Err("this is no number in its base"),
    };
    if let Some((first, last)) = written[2..].split_once('-') {
        let (first, last) = (code(first)?, code(last)?);
        return if first <= last {
            Ok(Kind::Codes(characters::coded(first, last)))
        } else {
            Err("this range runs backwards")
        };
    }
    let character = |digits| char::from_u32(code(digits)?).ok_or("no Unicode character has this code");
    Ok(Kind::Text {
        text: written[2..].split('.').map(character).collect::<Result<_, _>>()?,
        caseless: false,
    })
}
