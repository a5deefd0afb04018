//! Reads a well-formed statement in one pass, for the sake of start-up, `EVAL` and `CODE`.
//!
//! It gives the tree that the grammar gives, or nothing. It never says what is wrong.

use super::build::{Fields, Node, Parser, Pending};
use super::lines::{Text, is_blank, is_letter, is_name_part};
use super::operators::Infix;
use super::{Expr, Goto, Operator};

/// Deeper brackets are left to the grammar, which sees to its stack.
const MAX_BRACKETS: usize = 40;

pub(super) fn statement(parser: &mut Parser, text: &Text) -> Option<Fields> {
    let mut reader = Reader { parser, plain: &text.plain, bytes: text.bytes, at: 0, brackets: 0 };
    let mut fields = Fields::default();
    if is_letter(reader.peek()) || reader.peek().is_ascii_digit() {
        let label = reader.take_while(|byte| !is_blank(byte));
        fields.label = Some(reader.parser.name(label));
    }
    if reader.blanks() && !reader.ended() && reader.peek() != b':' {
        fields.body = Some(reader.expression(true)?.0);
    }
    if reader.eat(b':') {
        reader.gotos(&mut fields)?;
    }
    reader.ended().then_some(fields)
}

pub(super) fn evaluated(parser: &mut Parser, text: &Text) -> Option<Expr> {
    let mut reader = Reader { parser, plain: &text.plain, bytes: text.bytes, at: 0, brackets: 0 };
    let node = reader.item()?;
    reader.ended().then_some(node.0)
}

struct Reader<'a, 'n> {
    parser: &'a mut Parser<'n>,
    plain: &'a [u8],
    bytes: &'a [u8],
    at: usize,
    brackets: usize,
}

impl<'a> Reader<'a, '_> {
    fn ended(&self) -> bool {
        self.at == self.plain.len()
    }

    fn ahead(&self, distance: usize) -> u8 {
        self.plain.get(self.at + distance).copied().unwrap_or(0)
    }

    fn peek(&self) -> u8 {
        self.ahead(0)
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        self.at += self.plain[start..].iter().take_while(|&&byte| test(byte)).count();
        &self.bytes[start..self.at]
    }

    fn blanks(&mut self) -> bool {
        !self.take_while(is_blank).is_empty()
    }

    fn at_closer(&self) -> bool {
        self.ended() || matches!(self.peek(), b')' | b'>' | b']' | b',' | b':')
    }

    fn gotos(&mut self, fields: &mut Fields) -> Option<()> {
        self.blanks();
        if matches!(self.peek(), b'(' | b'<' | b'[') {
            fields.success = Some(self.target()?);
            fields.failure.clone_from(&fields.success);
            return Some(());
        }
        loop {
            let goto = match self.peek() {
                b'S' | b's' if fields.success.is_none() => &mut fields.success,
                b'F' | b'f' if fields.failure.is_none() => &mut fields.failure,
                _ => return Some(()),
            };
            self.at += 1;
            *goto = Some(self.target()?);
        }
    }

    fn target(&mut self) -> Option<Goto> {
        let open = self.peek();
        let close = closer(open)?;
        self.at += 1;
        self.blanks();
        let start = self.at;
        let begins_label = is_letter(self.peek()) || self.peek().is_ascii_digit();
        let label = self.take_while(is_name_part);
        self.blanks();
        let goto = if open == b'(' && begins_label && self.peek() == b')' {
            Goto::Label(self.parser.name(label))
        } else {
            self.at = start;
            let expr = self.expression(false)?.0;
            if open == b'(' { Goto::Computed(expr) } else { Goto::Direct(expr) }
        };
        self.eat(close).then_some(())?;
        self.blanks();
        Some(goto)
    }

    /// Takes the blanks after the expression too.
    fn expression(&mut self, mut at_subject: bool) -> Option<Node> {
        let mut pending = Pending::new();
        let mut operand = self.operand()?;
        while self.blanks() && !self.at_closer() {
            let infix = self.infix(at_subject);
            let left = operand.reduce(&mut pending, Some(infix))?;
            pending.push((left, infix));
            self.blanks();
            let omitted = infix == Infix::Assign && self.at_closer();
            operand = if omitted { Node::leaf(Expr::Null) } else { self.operand()? };
            at_subject = false;
        }
        operand.reduce(&mut pending, None)
    }

    fn infix(&mut self, at_subject: bool) -> Infix {
        if self.eat(b'=') {
            return Infix::Assign;
        }
        let length = if self.peek() == b'*' && self.ahead(1) == b'*' { 2 } else { 1 };
        if is_blank(self.ahead(length))
            && let Some(infix) = self.parser.infix(&self.plain[self.at..self.at + length])
        {
            self.at += length;
            return infix;
        }
        if at_subject { Infix::Match } else { Infix::Concatenate }
    }

    fn operand(&mut self) -> Option<Node> {
        let signs =
            self.take_while(|byte| !byte.is_ascii_alphanumeric() && Operator::unary(&[byte]).is_some());
        let mut node = match self.peek() {
            quote @ (b'\'' | b'"') => {
                self.at += 1;
                let string = self.take_while(|byte| byte != quote);
                self.eat(quote).then(|| Node::string(string))?
            }
            b'0'..=b'9' => Node::leaf(self.number()?),
            b'(' => Node::selection(self.list()?)?,
            byte if is_letter(byte) => {
                let name = self.take_while(is_name_part);
                let name = self.parser.name(name);
                if self.peek() == b'(' {
                    Node::call(name, self.list()?)?
                } else {
                    Node::leaf(Expr::Variable(name))
                }
            }
            _ => return None,
        };
        while matches!(self.peek(), b'<' | b'[') {
            node = node.index(self.list()?)?;
        }
        signs.iter().rev().try_fold(node, |node, &sign| node.unary(sign))
    }

    fn number(&mut self) -> Option<Expr> {
        let start = self.at;
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        if self.eat(b'.') {
            self.take_while(|byte| byte.is_ascii_digit());
        }
        if self.eat(b'e') || self.eat(b'E') {
            self.at += usize::from(matches!(self.peek(), b'+' | b'-'));
            self.take_while(|byte| byte.is_ascii_digit());
        }
        if self.at == start + digits.len() {
            let step = |sum: i64, digit: &u8| sum.checked_mul(10)?.checked_add(i64::from(digit - b'0'));
            return digits.iter().try_fold(0, step).map(Expr::Integer);
        }
        let real: f64 = str::from_utf8(&self.plain[start..self.at]).ok()?.parse().ok()?;
        real.is_finite().then_some(Expr::Real(real))
    }

    fn item(&mut self) -> Option<Node> {
        self.blanks();
        if self.at_closer() { Some(Node::leaf(Expr::Null)) } else { self.expression(false) }
    }

    fn list(&mut self) -> Option<Vec<Node>> {
        let close = closer(self.peek()).filter(|_| self.brackets < MAX_BRACKETS)?;
        self.at += 1;
        self.brackets += 1;
        let mut items = Vec::with_capacity(4);
        items.push(self.item()?);
        while self.eat(b',') {
            items.push(self.item()?);
        }
        self.brackets -= 1;
        self.eat(close).then_some(items)
    }
}

pub(super) fn closer(open: u8) -> Option<u8> {
    match open {
        b'(' => Some(b')'),
        b'<' => Some(b'>'),
        b'[' => Some(b']'),
        _ => None,
    }
}
