//! A one-pass parser for well-formed statements, which speeds up start-up, `EVAL` and `CODE`.
//!
//! It returns the same tree as the grammar, or gives up and leaves the diagnosis to the grammar. An expression is first
//! parsed into postfix order, which allocates nothing and is enough to evaluate it once.

use std::ops::Range;

use super::build::{Labelled, Node, Parser};
use super::lines::{Item, Lines, Text, is_blank, is_letter, is_name_part};
use super::lookalikes::CodePage;
use super::{Dialect, Expr, Goto, Infix, Name, Names, Operator, Statement};
use crate::run::Engine;
use crate::snobol4::dialect::Switch;

/// Deeper brackets are left to the grammar, whose parser grows the stack as needed.
const MAX_BRACKETS: usize = 40;

/// The `usize` of an operation is its number of operands.
#[derive(Clone, Debug)]
pub(crate) enum Token {
    Integer(i64),
    Real(f64),
    /// The offsets of its contents in the text.
    String(Range<usize>),
    Variable(Name),
    /// A variable that is assigned and not read. Only the engine makes this token.
    Place(Name),
    Call(Name, usize),
    Index(usize),
    Selection(usize),
    Infix(Infix, usize),
}

/// An expression in postfix order, with buffers that are reused for the next one.
#[derive(Default)]
pub(crate) struct Postfix {
    pub tokens: Vec<Token>,
    pending: Vec<(Infix, usize)>,
}

impl Postfix {
    fn preallocated() -> Self {
        Self { tokens: Vec::with_capacity(32), pending: Vec::with_capacity(8) }
    }
}

pub(super) fn statement(parser: &mut Parser, text: &Text) -> Option<Labelled> {
    let mut postfix = Postfix::preallocated();
    let mut reader = Reader::new(parser, text, &mut postfix);
    let (mut label, mut statement) = Labelled::default();
    if is_letter(reader.peek()) || reader.peek().is_ascii_digit() {
        let name = reader.take_while(|byte| !is_blank(byte));
        label = Some(reader.parser.name(name));
    }
    if reader.blanks() && !reader.ended() && reader.peek() != b':' {
        reader.expression(reader.parser.blanks_end_subject(text))?;
        statement.body = Some(reader.tree()?);
    }
    if reader.eat(b':') {
        reader.gotos(&mut statement)?;
    }
    reader.ended().then_some((label, statement))
}

/// How many statements of a text are left to the grammar.
pub(crate) fn given_up(bytes: &[u8]) -> usize {
    let (mut lines, mut names) = (Lines::new(bytes, CodePage::default()), Names::new(&Dialect::default()));
    let mut parser = Parser { names: &mut names, dialect: Dialect::default(), engine: Engine::Fast };
    let is_left =
        |item: &Item| matches!(item, Item::Statement(Ok(text)) if statement(&mut parser, text).is_none());
    std::iter::from_fn(|| lines.next(&Dialect::default())).filter(is_left).count()
}

pub(super) fn evaluated(parser: &mut Parser, text: &Text) -> Option<Expr> {
    let mut postfix = Postfix::preallocated();
    let mut reader = Reader::new(parser, text, &mut postfix);
    reader.item().filter(|()| reader.ended())?;
    reader.tree()
}

pub(super) fn postfix(parser: &mut Parser, text: &Text, postfix: &mut Postfix) -> bool {
    let mut reader = Reader::new(parser, text, postfix);
    reader.item().is_some() && reader.ended()
}

struct Reader<'a, 'n> {
    parser: &'a mut Parser<'n>,
    plain: &'a [u8],
    bytes: &'a [u8],
    at: usize,
    brackets: usize,
    tokens: &'a mut Vec<Token>,
    pending: &'a mut Vec<(Infix, usize)>,
}

impl<'a, 'n> Reader<'a, 'n> {
    fn new(parser: &'a mut Parser<'n>, text: &'a Text, Postfix { tokens, pending }: &'a mut Postfix) -> Self {
        tokens.clear();
        pending.clear();
        Self { parser, plain: &text.plain, bytes: text.bytes, at: 0, brackets: 0, tokens, pending }
    }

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

    #[inline(always)]
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        self.at += self.plain[start..].iter().take_while(|&&byte| test(byte)).count();
        &self.bytes[start..self.at]
    }

    #[inline(always)]
    fn blanks(&mut self) -> bool {
        !self.take_while(is_blank).is_empty()
    }

    fn at_closer(&self) -> bool {
        self.ended() || matches!(self.peek(), b')' | b'>' | b']' | b',' | b':')
    }

    /// Builds a tree from the tokens parsed so far, and removes them.
    fn tree(&mut self) -> Option<Expr> {
        let mut nodes: Vec<Node> = Vec::with_capacity(8);
        for token in self.tokens.drain(..) {
            let height = nodes.len();
            let node = match token {
                Token::Integer(integer) => Node::leaf(Expr::Integer(integer)),
                Token::Real(real) => Node::leaf(Expr::Real(real)),
                Token::String(range) => Node::string(&self.bytes[range]),
                Token::Variable(name) | Token::Place(name) => Node::leaf(Expr::Variable(name)),
                Token::Call(name, count) => Node::call(name, nodes.drain(height - count..))?,
                Token::Index(count) => Node::list(nodes.drain(height - count..), Expr::Index)?,
                Token::Selection(count) => {
                    Node::selection(nodes.split_off(height - count), &self.parser.dialect)?
                }
                Token::Infix(infix, count) => {
                    let mut operands = nodes.drain(height - count..);
                    let first = operands.next()?;
                    operands.try_fold(first, |left, right| left.binary(infix, right))?
                }
            };
            nodes.push(node);
        }
        nodes.pop().map(|node| node.0)
    }

    fn gotos(&mut self, statement: &mut Statement) -> Option<()> {
        self.blanks();
        if matches!(self.peek(), b'(' | b'<' | b'[') {
            statement.success = Some(self.target()?);
            (statement.failure, statement.has_one_goto) = (statement.success.clone(), true);
            return Some(());
        }
        loop {
            let goto = match self.peek() {
                b'S' | b's' if statement.success.is_none() => &mut statement.success,
                b'F' | b'f' if statement.failure.is_none() => &mut statement.failure,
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
            self.expression(false)?;
            if open == b'(' { Goto::Computed(self.tree()?) } else { Goto::Direct(self.tree()?) }
        };
        self.eat(close).then_some(())?;
        self.blanks();
        Some(goto)
    }

    /// Also skips the blanks after the expression.
    fn expression(&mut self, mut at_subject: bool) -> Option<()> {
        let outer = self.pending.len();
        self.operand()?;
        while self.blanks() && !self.at_closer() {
            let infix = self.infix(at_subject);
            at_subject = at_subject && self.parser.is_within_subject(infix);
            self.reduce(outer, Some(infix));
            let mut count = 2;
            if let (Infix::Concatenate, Some(&Token::Infix(Infix::Concatenate, before))) =
                (infix, self.tokens.last())
            {
                self.tokens.pop();
                count = before + 1;
            }
            self.pending.push((infix, count));
            self.blanks();
            if infix == Infix::Assign && self.at_closer() {
                self.tokens.push(Token::String(0..0))
            } else {
                self.operand()?
            }
        }
        self.reduce(outer, None);
        Some(())
    }

    #[inline(always)]
    fn reduce(&mut self, outer: usize, next: Option<Infix>) {
        while self.pending.len() > outer
            && let Some((infix, count)) =
                self.pending.pop_if(|(infix, _)| infix.applies_before(next, &self.parser.dialect))
        {
            self.tokens.push(Token::Infix(infix, count));
        }
    }

    #[inline(always)]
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

    #[inline(always)]
    fn operand(&mut self) -> Option<()> {
        let signs = self.take_while(|byte| Operator::unary(&[byte]).is_some());
        match self.peek() {
            byte if is_letter(byte) => {
                let name = self.take_while(is_name_part);
                let name = self.parser.name(name);
                let token = if self.peek() == b'(' {
                    Token::Call(name, self.arguments()?)
                } else {
                    Token::Variable(name)
                };
                self.tokens.push(token);
            }
            b'0'..=b'9' => self.number()?,
            b'(' => {
                let count = self.list()?;
                let is_kept = count > 1 || self.parser.dialect.has(Switch::JoinsFromTheRight);
                self.tokens.extend(is_kept.then_some(Token::Selection(count)));
            }
            quote @ (b'\'' | b'"') => {
                self.at += 1;
                let length = self.take_while(|byte| byte != quote).len();
                self.tokens.push(Token::String(self.at - length..self.at));
                self.eat(quote).then_some(())?;
            }
            _ => return None,
        }
        while matches!(self.peek(), b'<' | b'[') {
            let count = self.list()?;
            self.tokens.push(Token::Index(count + 1));
        }
        for &sign in signs.iter().rev() {
            self.tokens.push(Token::Call(Operator::written(sign).name(), 1));
        }
        Some(())
    }

    #[inline(always)]
    fn number(&mut self) -> Option<()> {
        let start = self.at;
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        let token = if matches!(self.peek(), b'.' | b'e' | b'E') {
            Token::Real(self.real(start)?)
        } else {
            let step = |sum: i64, digit: &u8| sum.checked_mul(10)?.checked_add(i64::from(digit - b'0'));
            Token::Integer(digits.iter().try_fold(0, step)?)
        };
        self.tokens.push(token);
        Some(())
    }

    fn real(&mut self, start: usize) -> Option<f64> {
        if self.eat(b'.') {
            self.take_while(|byte| byte.is_ascii_digit());
        }
        if self.eat(b'e') || self.eat(b'E') {
            self.at += usize::from(matches!(self.peek(), b'+' | b'-'));
            self.take_while(|byte| byte.is_ascii_digit());
        }
        self.parser.real(&self.plain[start..self.at])
    }

    fn item(&mut self) -> Option<()> {
        self.blanks();
        if !self.at_closer() {
            return self.expression(false);
        }
        self.tokens.push(Token::String(0..0));
        Some(())
    }

    /// Returns the number of arguments. A single null argument counts as no argument.
    fn arguments(&mut self) -> Option<usize> {
        let count = self.list()?;
        let lone_null = self
            .tokens
            .pop_if(|last| count == 1 && matches!(last, Token::String(Range { start, end }) if start == end));
        Some(count - usize::from(lone_null.is_some()))
    }

    fn list(&mut self) -> Option<usize> {
        let close = closer(self.peek()).filter(|_| self.brackets < MAX_BRACKETS)?;
        let mut count = 0;
        self.at += 1;
        self.brackets += 1;
        while count == 0 || self.eat(b',') {
            self.item()?;
            count += 1;
        }
        self.brackets -= 1;
        self.eat(close).then_some(count)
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
