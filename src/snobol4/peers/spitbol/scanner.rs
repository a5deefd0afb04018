//! Recognises statements and expressions as SPITBOL does, with its error numbers (`snobol4.dialect.spitbol-syntax`).

use super::source::numbered;
use crate::snobol4::peers::source::{Cursor, Goal, Rejection, Respellings};
use crate::snobol4::syntax::is_blank;

type Read<T> = Result<T, u16>;

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Operand,
    /// A name with the bracket of its arguments.
    Call,
    LeftParenthesis,
    RightParenthesis,
    LeftBracket,
    RightBracket,
    Unary,
    Binary,
    Assignment,
    Comma,
    Colon,
    End,
}

/// The construct that encloses an expression.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Body,
    Goto,
    DirectGoto,
    Subscripts,
    Parentheses,
}

/// What an expression needs next.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    OperandOrNothing,
    Operand,
    Operator,
}

struct Scanner<'t> {
    cursor: Cursor<'t>,
    /// The last token, where it began, and whether blanks stood before it.
    last: Token,
    start: usize,
    has_blank: bool,
    respellings: Respellings,
}

pub(crate) fn scan(text: &[u8], goal: Goal) -> Result<Respellings, Rejection> {
    let mut scanner = Scanner::new(text);
    match if goal == Goal::Statement { scanner.statement() } else { scanner.whole_expression() } {
        Ok(()) => Ok(scanner.respellings),
        Err(number) => Err(Rejection { at: Some(scanner.start), ..numbered(number) }),
    }
}

/// The error number for a control line that has `text` in place of its name.
pub(super) fn control_error(text: &[u8]) -> u16 {
    Scanner { last: Token::End, ..Scanner::new(text) }.token().err().unwrap_or(247)
}

fn is_name_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"._".contains(&byte)
}

impl<'t> Scanner<'t> {
    fn new(text: &'t [u8]) -> Self {
        let cursor = Cursor { text, at: 0 };
        Self { cursor, last: Token::Comma, start: 0, has_blank: false, respellings: Vec::new() }
    }

    fn statement(&mut self) -> Read<()> {
        let label = self.cursor.take(|byte| !is_blank(byte));
        if label.first().is_some_and(|first| !first.is_ascii_alphanumeric()) {
            return Err(214);
        }
        if self.expression(Level::Body)? == Token::Colon { self.gotos() } else { Ok(()) }
    }

    fn whole_expression(&mut self) -> Read<()> {
        let is_whole = !matches!(self.cursor.text, [.., b':' | b';']) && {
            self.expression(Level::Body)?;
            self.cursor.rest().is_empty()
        };
        if is_whole { Ok(()) } else { Err(103) }
    }

    fn gotos(&mut self) -> Read<()> {
        let mut taken = [false; 2];
        loop {
            let start = self.cursor.at;
            self.cursor.take(is_blank);
            let outcomes = match self.cursor.peek().to_ascii_uppercase() {
                b';' => return if taken.contains(&true) { Ok(()) } else { Err(219) },
                // SPITBOL recognises `S` and `F` even inside a number, so they end it.
                b'0'..=b'9' => {
                    self.start = self.cursor.at;
                    let letter = self.cursor.rest().iter().position(|byte| b"SFsf".contains(byte));
                    self.cursor.text =
                        &self.cursor.text[..letter.map_or(self.cursor.text.len(), |at| self.start + at)];
                    return self.number().and(Err(234));
                }
                b'S' => 0..1,
                b'F' => 1..2,
                _ => 0..2,
            };
            self.cursor.at = if outcomes.len() == 1 { self.cursor.at + 1 } else { start };
            match self.token()? {
                Token::LeftParenthesis => self.expression(Level::Goto)?,
                Token::LeftBracket => self.expression(Level::DirectGoto)?,
                _ => return Err(234),
            };
            if taken[outcomes.clone()].contains(&true) {
                return Err(218);
            }
            taken[outcomes].fill(true);
        }
    }

    /// Returns the token that ends the expression.
    fn expression(&mut self, outermost: Level) -> Read<Token> {
        use Token as T;
        let (mut need, mut open) = (Need::OperandOrNothing, Vec::new());
        loop {
            let (token, level) = (self.token()?, open.last().copied().unwrap_or(outermost));
            need = match token {
                T::Operand | T::Call | T::LeftParenthesis | T::Unary
                    if need == Need::Operator && !self.has_blank =>
                {
                    return Err(220);
                }
                T::Operand => Need::Operator,
                T::Unary => Need::Operand,
                T::LeftBracket if need != Need::Operator => return Err(222),
                T::Call | T::LeftParenthesis | T::LeftBracket => {
                    open.push(if token == T::LeftBracket { Level::Subscripts } else { Level::Parentheses });
                    Need::OperandOrNothing
                }
                T::Binary if need == Need::Operator => Need::Operand,
                T::Assignment if need == Need::Operator => Need::OperandOrNothing,
                T::Binary | T::Assignment => return Err(221),
                _ if need == Need::Operand => return Err(221),
                T::Comma if open.is_empty() => return Err(223),
                T::Comma => Need::OperandOrNothing,
                T::RightParenthesis | T::RightBracket => match (token, level) {
                    (T::RightParenthesis, Level::Goto) | (T::RightBracket, Level::DirectGoto) => {
                        return Ok(token);
                    }
                    (T::RightParenthesis, Level::Parentheses) | (T::RightBracket, Level::Subscripts) => {
                        open.pop();
                        Need::Operator
                    }
                    (T::RightParenthesis, _) => return Err(224),
                    _ => return Err(225),
                },
                T::Colon | T::End => {
                    return match level {
                        Level::Body => Ok(token),
                        Level::Parentheses => Err(226),
                        Level::Goto => Err(227),
                        Level::DirectGoto => Err(228),
                        Level::Subscripts => Err(229),
                    };
                }
            };
        }
    }

    fn token(&mut self) -> Read<Token> {
        self.has_blank = !self.cursor.take(is_blank).is_empty();
        if !self.cursor.rest().is_empty() {
            self.start = self.cursor.at;
        }
        self.last = match self.cursor.peek() {
            b'\'' | b'"' => self.cursor.string().then_some(Token::Operand).ok_or(232_u16)?,
            b'0'..=b'9' => self.number()?,
            first if first.is_ascii_alphabetic() => self.name()?,
            sign if b"~?$.!^%*/#+-@|&=".contains(&sign) => self.operator(sign)?,
            byte => {
                self.cursor.step();
                match byte {
                    b'(' => Token::LeftParenthesis,
                    b')' => Token::RightParenthesis,
                    b'<' | b'[' => Token::LeftBracket,
                    b'>' | b']' => Token::RightBracket,
                    b',' => Token::Comma,
                    b':' => Token::Colon,
                    b';' => Token::End,
                    _ => return Err(230),
                }
            }
        };
        Ok(self.last)
    }

    fn name(&mut self) -> Read<Token> {
        self.cursor.take(is_name_part);
        match self.cursor.peek() {
            b'+' | b'-' => Err(233),
            b'(' => {
                self.cursor.step();
                Ok(Token::Call)
            }
            _ => Ok(Token::Operand),
        }
    }

    fn number(&mut self) -> Read<Token> {
        let number = self.cursor.take(|byte| is_name_part(byte) || b"+-".contains(&byte));
        super::number(number).map(|_| Token::Operand).ok_or(231)
    }

    fn operator(&mut self, sign: u8) -> Read<Token> {
        use Token as T;
        let is_power = matches!(self.cursor.rest(), [b'*', b'*'] | [b'*', b'*', b' ' | b'\t', ..]);
        self.cursor.at += 1 + usize::from(is_power);
        let is_binary = b" \t;:)>]".contains(&self.cursor.peek());
        let may_adjoin =
            matches!(self.last, T::Unary | T::LeftParenthesis | T::LeftBracket | T::Comma | T::Call);
        match (is_binary, sign) {
            _ if !self.has_blank && (is_binary || !may_adjoin) => Err(233),
            (true, b'=') => Ok(T::Assignment),
            (true, _) => Ok(T::Binary),
            (false, _) => {
                // The grammar has no unary `=`, so it sees `!`. The tree takes the operator from the original text.
                self.respellings.extend((sign == b'=').then_some((self.start, b'!')));
                Ok(T::Unary)
            }
        }
    }
}
