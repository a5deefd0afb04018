//! The number that SPITBOL gives a text that is not well formed: that of the first fault from the left.

use super::take;
use crate::snobol4::syntax::lines::is_blank;
use crate::snobol4::syntax::{Dialect, Operator, literal};

/// What came before a token.
#[derive(Clone, Copy, PartialEq)]
enum After {
    /// The start, a bracket or a comma, after which an operand may be left out.
    Opening,
    Operator,
    Assignment,
    Name,
    Operand,
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic()
}

fn is_name_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"._".contains(&byte)
}

/// For the argument of `CODE` if `are_statements`, and else for that of `EVAL`.
pub(crate) fn spitbol_rejection(text: &[u8], are_statements: bool, dialect: &Dialect) -> u16 {
    if !are_statements && matches!(text, [.., b':' | b';']) {
        return 103;
    }
    if are_statements && text.starts_with(b"-") {
        return if text.len() > 1 { token(&mut &text[1..], dialect).err().unwrap_or(247) } else { 247 };
    }
    let (mut rest, mut has_goto) = (text, false);
    while !rest.is_empty() {
        if are_statements {
            if !is_name_part(rest[0]) && !b" \t;*-".contains(&rest[0]) {
                return 214;
            }
            take(&mut rest, |byte| !is_blank(byte) && byte != b';');
        }
        match first_fault(&mut rest, dialect) {
            Some(number) => return number,
            None if !are_statements && !rest.is_empty() => return 103,
            None => has_goto |= !take(&mut rest, |byte| byte != b';').is_empty(),
        }
        rest = rest.get(1..).unwrap_or_default();
    }
    // All operators and brackets are in order.
    if has_goto { 234 } else { 212 }
}

/// Reads an expression up to the end, a `;` or a `:`.
fn first_fault(rest: &mut &[u8], dialect: &Dialect) -> Option<u16> {
    let (mut after, mut open) = (After::Opening, Vec::new());
    loop {
        let has_blank = !take(rest, is_blank).is_empty();
        let follows_operand = matches!(after, After::Name | After::Operand);
        let is_crowded = follows_operand && !has_blank;
        let byte = rest.first().copied().unwrap_or(b';');
        if after == After::Operator && b";:,)>]".contains(&byte) {
            return Some(221);
        }
        if b";:".contains(&byte) {
            return open.last().map(|&bracket| if bracket == b'(' { 226 } else { 229 });
        }
        let token = match token(rest, dialect) {
            Ok(token) => token,
            Err(number) => return Some(number),
        };
        after = match byte {
            b'(' if is_crowded && after != After::Name => return Some(220),
            b'<' | b'[' if !follows_operand => return Some(222),
            b'(' | b'<' | b'[' => {
                open.push(byte);
                After::Opening
            }
            b',' if open.is_empty() => return Some(223),
            b',' => After::Opening,
            b')' if open.pop() != Some(b'(') => return Some(224),
            b'>' | b']' if open.pop().is_none_or(|bracket| bracket == b'(') => return Some(225),
            b')' | b'>' | b']' => After::Operand,
            _ if byte == b'=' || token == b"**" || Operator::unary(token).is_some() => {
                let is_binary = rest.first().is_none_or(|next| b" \t;:)>]".contains(next));
                match (is_binary, follows_operand) {
                    _ if is_crowded => return Some(233),
                    (true, false) if !has_blank => return Some(233),
                    (true, false) => return Some(221),
                    (true, true) if byte == b'=' => After::Assignment,
                    _ => After::Operator,
                }
            }
            _ if is_crowded => return Some(220),
            _ if is_letter(byte) => After::Name,
            _ => After::Operand,
        };
    }
}

fn token<'t>(rest: &mut &'t [u8], dialect: &Dialect) -> Result<&'t [u8], u16> {
    let length = match **rest {
        [quote @ (b'\'' | b'"'), ref string @ ..] => memchr::memchr(quote, string).ok_or(232_u16)? + 2,
        [b'0'..=b'9', ..] => {
            let number = take(rest, |byte| is_name_part(byte) || b"+-".contains(&byte));
            let text = String::from_utf8_lossy(number);
            let is_real = text.parse::<f64>().is_ok() && !number.iter().all(u8::is_ascii_digit);
            let is_number = text.parse::<i64>().is_ok() || is_real && literal::real(&text, dialect).is_some();
            return if is_number { Ok(number) } else { Err(231) };
        }
        [first, ..] if is_letter(first) => return Ok(take(rest, is_name_part)),
        [b'*', b'*', b' ' | b'\t', ..] => 2,
        [sign, ..] if b"()<>[],=".contains(&sign) || Operator::unary(&[sign]).is_some() => 1,
        _ => return Err(230),
    };
    Ok(rest.split_off(..length).unwrap_or_default())
}
