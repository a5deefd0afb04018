//! The message that CSNOBOL4 has for a text of `CODE` that is not well formed: that of the first fault from the left.

use super::take;
use crate::snobol4::syntax::Operator;
use crate::snobol4::syntax::lines::{is_blank, is_letter, is_name_part};

const BREAK: &str = "Erroneous or missing break character";
const CHARACTER: &str = "Illegal character in element";
const GOTO: &str = "Error in goto";
const UNFINISHED: &str = "Improperly terminated statement";

/// What ends an expression. The end of the text counts as `;`.
const BREAKS: &[u8] = b"=)>],:;";
/// What may follow a name or a number.
const TERMINATORS: &[u8] = b" \t)>],;";

type Read<T> = Result<T, &'static str>;

/// How many statements it has begun by then, and the message.
pub(crate) fn csnobol4_rejection(mut text: &[u8]) -> (usize, &'static str) {
    let mut count = 0;
    loop {
        count += 1;
        match statement(&mut text) {
            Err(message) => return (count, message),
            Ok(()) if text.is_empty() => return (count, BREAK),
            Ok(()) => {}
        }
    }
}

fn next(rest: &[u8]) -> u8 {
    rest.first().copied().unwrap_or(b';')
}

/// Takes blanks, and then a break if there is one.
fn take_break(rest: &mut &[u8]) -> Option<u8> {
    take(rest, is_blank);
    let byte = Some(next(rest)).filter(|byte| BREAKS.contains(byte))?;
    rest.split_off_first();
    Some(byte)
}

fn statement(rest: &mut &[u8]) -> Read<()> {
    let label = take(rest, |byte| !is_blank(byte) && byte != b';');
    if label.first().is_some_and(|&first| !is_letter(first) && !first.is_ascii_digit()) {
        return Err("Erroneous label");
    }
    match take_break(rest) {
        Some(b';') => return Ok(()),
        Some(b':') => {}
        Some(_) => return Err("Erroneous subject"),
        None => match expression(rest, true)? {
            b';' => return Ok(()),
            b':' => {}
            _ => return Err(BREAK),
        },
    }
    gotos(rest)
}

fn gotos(rest: &mut &[u8]) -> Read<()> {
    let mut taken = None;
    loop {
        match take_break(rest) {
            Some(b';') => return Ok(()),
            Some(_) => return Err(GOTO),
            None if taken == Some(b'(') => return Err(GOTO),
            None => {}
        }
        let letter = Some(next(rest).to_ascii_uppercase()).filter(|letter| b"SF".contains(letter));
        *rest = &rest[usize::from(letter.is_some())..];
        let &open = rest.split_off_first().ok_or(UNFINISHED)?;
        let is_misplaced = taken.is_some() && (letter.is_none() || letter == taken);
        if !b"(<[".contains(&open) || is_misplaced || !closes(open, expression(rest, false)?) {
            return Err(GOTO);
        }
        // After the second goto, as after one without a condition, nothing may follow.
        taken = Some(letter.filter(|_| taken.is_none()).unwrap_or(b'('));
    }
}

fn closes(open: u8, close: u8) -> bool {
    if open == b'(' { close == b')' } else { b">]".contains(&close) }
}

/// Gives the break that ends it. A `subject` is its first element.
fn expression(rest: &mut &[u8], mut subject: bool) -> Read<u8> {
    let (mut open, mut needs_operand) = (Vec::new(), false);
    loop {
        let mut found = take_break(rest);
        if found.is_some() && needs_operand {
            return Err(UNFINISHED);
        } else if found.is_none()
            && let Some(bracket) = element(rest)?
        {
            open.push(bracket);
            needs_operand = false;
            continue;
        }
        // An operand has ended.
        needs_operand = loop {
            let Some(byte) = found.take() else {
                match next(rest) {
                    bracket @ (b'<' | b'[') => {
                        open.push(bracket);
                        *rest = &rest[1..];
                        break false;
                    }
                    b'(' => return Err(BREAK),
                    byte if subject && open.is_empty() && !is_blank(byte) && byte != b';' => {
                        return Err(BREAK);
                    }
                    byte if !is_blank(byte) && !BREAKS.contains(&byte) => {
                        return Err("Binary operator missing or in error");
                    }
                    _ => found = take_break(rest),
                }
                let follows_subject = subject && open.is_empty();
                subject &= !follows_subject;
                if found.is_none() {
                    take_operator(rest, follows_subject);
                    break true;
                }
                continue;
            };
            match (byte, open.last()) {
                (b'=', _) | (b',', Some(_)) => break false,
                (_, None) => return Ok(byte),
                (_, Some(&bracket)) if closes(bracket, byte) => drop(open.pop()),
                _ => return Err(BREAK),
            }
        };
    }
}

/// Takes a binary operator, if there is one. Only `?` can follow the subject.
fn take_operator(rest: &mut &[u8], follows_subject: bool) {
    let length = if rest.starts_with(b"**") { 2 } else { 1 };
    let is_operator = if follows_subject { rest[0] == b'?' } else { Operator::unary(&rest[..1]).is_some() };
    if is_operator && rest.get(length).is_none_or(|&byte| is_blank(byte)) {
        *rest = &rest[length..];
    }
}

/// Takes an element with its unary operators, or its start. Gives the bracket that it opens.
fn element(rest: &mut &[u8]) -> Read<Option<u8>> {
    take(rest, |byte| Operator::unary(&[byte]).is_some());
    let opens: &[u8] = match next(rest) {
        b'(' => b"(",
        quote @ (b'\'' | b'"') => {
            *rest = &rest[memchr::memchr(quote, &rest[1..]).ok_or("Unclosed literal")? + 2..];
            return Ok(None);
        }
        b'0'..=b'9' => {
            number(rest)?;
            b""
        }
        first if is_letter(first) => {
            take(rest, is_name_part);
            b"(<["
        }
        _ => return Err(CHARACTER),
    };
    match next(rest) {
        bracket if opens.contains(&bracket) => Ok(rest.split_off_first().copied()),
        byte if TERMINATORS.contains(&byte) => Ok(None),
        _ => Err(CHARACTER),
    }
}

fn number(rest: &mut &[u8]) -> Read<()> {
    let text = take(rest, |byte| !TERMINATORS.contains(&byte));
    let text = str::from_utf8(text).map_err(|_| CHARACTER)?;
    let is_real = |text: &str| text.parse::<f64>().is_ok();
    match text.bytes().all(|byte| byte.is_ascii_digit()) {
        true => text.parse::<i64>().map(drop).map_err(|_| "Erroneous integer"),
        false if is_real(text) => Ok(()),
        false if text.ends_with(['+', '-']) && is_real(&format!("{text}0")) => Err("Erroneous real number"),
        false => Err(CHARACTER),
    }
}
