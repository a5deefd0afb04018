//! Recognises statements and expressions as CSNOBOL4 does, with its messages (`snobol4.dialect.csnobol4-syntax`).
//!
//! A *break* is CSNOBOL4's term for a byte that ends an expression: `=`, `,`, `:`, `;` or a closing bracket.

use crate::snobol4::peers::source::{Cursor, Goal, Rejection, Respellings};
use crate::snobol4::syntax::{Dialect, Operator, is_blank, is_letter, is_name_part};

const BREAK: &str = "Erroneous or missing break character";
const CHARACTER: &str = "Illegal character in element";
const GOTO: &str = "Error in goto";
const UNFINISHED: &str = "Improperly terminated statement";

/// The bytes that may follow a name or a number.
const TERMINATORS: &[u8] = b" \t)>],;";

type Read<T> = Result<T, &'static str>;

#[derive(Clone, Copy, PartialEq)]
enum Open {
    Group,
    Arguments,
    Subscripts,
}

/// What follows an operand.
enum Next {
    Assignment,
    Operator,
    Break(u8),
}

struct Scanner<'t> {
    cursor: Cursor<'t>,
    plus_operators: bool,
    respellings: Respellings,
}

pub(crate) fn scan(text: &[u8], goal: Goal, dialect: &Dialect) -> Result<Respellings, Rejection> {
    let cursor = Cursor { text, at: 0 };
    let mut scanner = Scanner { cursor, plus_operators: dialect.plus_operators, respellings: Vec::new() };
    match if goal == Goal::Statement { scanner.statement() } else { scanner.whole_expression() } {
        Ok(()) => Ok(scanner.respellings),
        Err(text) => Err(Rejection { number: None, text, at: Some(scanner.cursor.at) }),
    }
}

impl Scanner<'_> {
    /// Consumes the next byte, and respells it as `byte` for the grammar.
    fn take_as(&mut self, byte: u8) {
        self.respellings.extend((self.cursor.peek() != byte).then_some((self.cursor.at, byte)));
        self.cursor.step();
    }

    /// Skips blanks, and consumes the break after them if there is one.
    fn take_break(&mut self) -> Option<u8> {
        self.cursor.take(is_blank);
        let byte = match self.cursor.peek() {
            b'_' => b'=',
            b']' => b'>',
            byte @ (b'=' | b')' | b'>' | b',' | b':' | b';') => byte,
            _ => return None,
        };
        self.take_as(byte);
        Some(byte)
    }

    fn is_at_blank(&self) -> bool {
        b" \t;".contains(&self.cursor.peek())
    }

    fn statement(&mut self) -> Read<()> {
        if !self.is_at_blank() && !is_letter(self.cursor.peek()) && !self.cursor.peek().is_ascii_digit() {
            return Err("Erroneous label");
        }
        self.cursor.take(|byte| !is_blank(byte));
        let end = match self.take_break() {
            None => self.body()?,
            Some(end @ (b';' | b':')) => end,
            Some(_) => return Err("Erroneous subject"),
        };
        match end {
            b';' => Ok(()),
            b':' => self.gotos(),
            _ => Err(BREAK),
        }
    }

    /// Reads the body of a statement, and returns the break that ends it.
    fn body(&mut self) -> Read<u8> {
        self.elements(false, true)?;
        if !self.is_at_blank() {
            return Err(BREAK);
        }
        let end = match self.take_break() {
            Some(end) => end,
            None if self.plus_operators
                && matches!(self.cursor.rest(), [b'?'] | [b'?', b' ' | b'\t', ..]) =>
            {
                self.cursor.step();
                return self.expression(false);
            }
            None => self.expression(true)?,
        };
        if end == b'=' { self.expression(true) } else { Ok(end) }
    }

    fn gotos(&mut self) -> Read<()> {
        let mut taken = None;
        loop {
            match self.take_break() {
                Some(b';') => return Ok(()),
                Some(_) => return Err(GOTO),
                None if taken == Some(b'(') => return Err(GOTO),
                None => {}
            }
            let letter =
                Some(self.cursor.peek().to_ascii_uppercase()).filter(|letter| b"SF".contains(letter));
            self.cursor.at += usize::from(letter.is_some());
            let (open, close) = match self.cursor.rest().first().ok_or(UNFINISHED)? {
                b'(' => (b'(', b')'),
                b'<' | b'[' => (b'<', b'>'),
                _ => return Err(GOTO),
            };
            self.take_as(open);
            let is_misplaced = taken.is_some() && (letter.is_none() || letter == taken);
            if is_misplaced || self.expression(true)? != close {
                return Err(GOTO);
            }
            // `(` records that nothing may follow: this goto is unconditional, or is the second.
            taken = Some(letter.filter(|_| taken.is_none()).unwrap_or(b'('));
        }
    }

    /// The text may end in any one break, which is ignored.
    fn whole_expression(&mut self) -> Read<()> {
        let length = self.cursor.text.len();
        let has_break = self.expression(true)? != b';' || self.cursor.text.ends_with(b";");
        self.respellings.extend(has_break.then(|| (length - 1, b' ')));
        if self.cursor.at == length { Ok(()) } else { Err(BREAK) }
    }

    /// Returns the break that ends the expression.
    fn expression(&mut self, may_be_null: bool) -> Read<u8> {
        self.elements(may_be_null, false).map(|end| end.unwrap_or(b';'))
    }

    /// Reads up to a break, and returns it. With `only_one`, it stops after one element.
    fn elements(&mut self, mut may_be_null: bool, only_one: bool) -> Read<Option<u8>> {
        let mut open = Vec::new();
        loop {
            let mut found = self.take_break();
            if found.is_some() && !may_be_null {
                return Err(UNFINISHED);
            } else if found.is_none()
                && let Some(bracket) = self.element()?
            {
                open.push(bracket);
                may_be_null = true;
                continue;
            }
            may_be_null = loop {
                match (found.take(), open.last()) {
                    (None, _) if b"<[".contains(&self.cursor.peek()) => {
                        self.take_as(b'<');
                        open.push(Open::Subscripts);
                        break true;
                    }
                    (None, _) if self.cursor.peek() == b'(' => return Err(BREAK),
                    (None, None) if only_one => return Ok(None),
                    (None, _) => match self.operator()? {
                        Next::Assignment => break true,
                        Next::Operator => break false,
                        Next::Break(byte) => found = Some(byte),
                    },
                    (end, None) => return Ok(end),
                    (Some(b','), Some(&bracket)) if bracket != Open::Group || self.plus_operators => {
                        break true;
                    }
                    (Some(b')'), Some(Open::Group | Open::Arguments))
                    | (Some(b'>'), Some(Open::Subscripts)) => {
                        open.pop();
                    }
                    _ => return Err(BREAK),
                }
            };
        }
    }

    /// Blanks that no binary operator follows are a concatenation.
    fn operator(&mut self) -> Read<Next> {
        let has_blank = self.is_at_blank();
        match self.take_break() {
            None | Some(b'=' | b':') if !has_blank => return Err("Binary operator missing or in error"),
            Some(b'=') if self.plus_operators => return Ok(Next::Assignment),
            Some(byte) => return Ok(Next::Break(byte)),
            None => {}
        }
        let rest = self.cursor.rest();
        let length = if rest.starts_with(b"**") { 2 } else { 1 };
        if Operator::unary(&rest[..1]).is_some() && rest.get(length).is_none_or(|&byte| is_blank(byte)) {
            self.cursor.at += length;
        }
        Ok(Next::Operator)
    }

    /// Reads an element with its unary operators. If it opens a bracket, this stops there and returns the kind.
    fn element(&mut self) -> Read<Option<Open>> {
        self.cursor.take(|byte| Operator::unary(&[byte]).is_some());
        let start = self.cursor.at;
        // For an illegal character, CSNOBOL4 points to the start of the element.
        self.primary().inspect_err(|&message| {
            self.cursor.at = if message == CHARACTER { start } else { self.cursor.at }
        })
    }

    fn primary(&mut self) -> Read<Option<Open>> {
        let open = match self.cursor.peek() {
            b'(' => Open::Group,
            b'\'' | b'"' => return self.cursor.string().then_some(None).ok_or("Unclosed literal"),
            b'0'..=b'9' => return self.number().map(|()| None),
            first if is_letter(first) => {
                self.cursor.take(is_name_part);
                match self.cursor.peek() {
                    b'(' => Open::Arguments,
                    byte if b"<[".contains(&byte) || TERMINATORS.contains(&byte) => return Ok(None),
                    _ => return Err(CHARACTER),
                }
            }
            _ => return Err(CHARACTER),
        };
        self.cursor.step();
        Ok(Some(open))
    }

    fn number(&mut self) -> Read<()> {
        let text = String::from_utf8_lossy(self.cursor.take(|byte| !TERMINATORS.contains(&byte)));
        let is_real = |text: &str| text.parse::<f64>().is_ok();
        let is_cut_short = text.ends_with(['+', '-']) || self.cursor.rest().is_empty();
        match text.bytes().all(|byte| byte.is_ascii_digit()) {
            true => text.parse::<i64>().map(drop).map_err(|_| "Erroneous integer"),
            false if is_real(&text) => Ok(()),
            false if is_cut_short && is_real(&format!("{text}0")) => Err("Erroneous real number"),
            false => Err(CHARACTER),
        }
    }
}
