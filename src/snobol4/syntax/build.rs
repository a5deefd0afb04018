//! Puts operands and operators together into trees. Both ways to read a statement end here.

use std::ops::Range;
use std::sync::Arc;

use super::Dialect;
use super::constants;
use super::lines::{Text, is_blank};
use super::operators::Infix;
use super::{Expr, Goto, Name, Names, Operator, Postfix, direct, parse};
use crate::run::Engine;
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::scanner::{self, Goal, Rejection};
use crate::text::memory;

/// How deep brackets and operators may nest.
pub(super) const MAX_NESTING: usize = 1000;

/// Why a text is no statement.
#[derive(Debug)]
pub(crate) struct SyntaxError {
    pub name: &'static str,
    pub message: String,
    pub span: Range<usize>,
    pub hint: Option<String>,
    /// Where the bracket opened that is still open.
    pub opened: Option<usize>,
    /// What the dialect's peer says of it.
    pub rejection: Option<Rejection>,
}

impl SyntaxError {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> Box<Self> {
        Box::new(Self {
            name: "syntax",
            message: message.into(),
            span,
            hint: None,
            opened: None,
            rejection: None,
        })
    }

    pub(super) fn too_deep(span: Range<usize>) -> Box<Self> {
        let mut error = Self::new(format!("this statement nests more than {MAX_NESTING} deep"), span);
        error.name = "depth";
        error.with_hint("give a part of it to a variable first")
    }

    pub(super) fn lack_of_memory(span: Range<usize>) -> Box<Self> {
        Box::new(Self { name: "too long string", ..*Self::new(memory::REFUSED, span) })
    }

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        self.name == "too long string"
    }

    /// What SPITBOL has no number for is a character that it does not know.
    pub(crate) fn spitbol_number(&self) -> u16 {
        self.rejection.and_then(|rejection| rejection.number).unwrap_or(230)
    }

    pub(super) fn rejected_as(mut self: Box<Self>, rejection: Rejection) -> Box<Self> {
        self.rejection = Some(rejection);
        self
    }

    pub(super) fn with_hint(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }
}

pub(crate) type Parsed<T> = Result<T, Box<SyntaxError>>;

/// The fields of a statement as written.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Fields {
    pub label: Option<Name>,
    pub body: Option<Expr>,
    pub has_one_goto: bool,
    pub is_optimized: bool,
    pub success: Option<Goto>,
    pub failure: Option<Goto>,
}

/// A tree, its height, and whether it is a list that takes no further operand.
pub(super) struct Node(pub Expr, pub usize, pub bool);

/// Operands that wait for what stands to the right of their operator.
pub(super) type Pending = Vec<(Node, Infix)>;

pub(crate) struct Parser<'a> {
    pub names: &'a mut Names,
    pub dialect: Dialect,
    /// The definition reads by the grammar. The engine reads directly, and asks the grammar
    /// only about what it cannot read.
    pub engine: Engine,
}

impl Parser<'_> {
    pub(super) fn statement(&mut self, text: &Text) -> Parsed<Fields> {
        self.after_peer(text, Goal::Statement, |parser, text| {
            let drawn_in = parser.drawn_in(text, text.label_length());
            let text = drawn_in.as_ref().unwrap_or(text);
            let direct = if parser.engine == Engine::Fast { direct::statement(parser, text) } else { None };
            let mut fields = direct.map_or_else(|| parse::statement(parser, text), Ok)?;
            if let Some(Expr::Assign(operands)) = &mut fields.body {
                parser.find_replacements(&mut operands[1]);
            }
            parser.check_variables(fields.body.as_ref(), text)?;
            parser.check_operators(fields.body.iter().flat_map(Expr::operands), text)?;
            [&mut fields.success, &mut fields.failure]
                .into_iter()
                .flatten()
                .try_for_each(|goto| parser.check_goto(goto, text))?;
            Ok(fields)
        })
    }

    /// Lets `read` have a text that the dialect's peer takes, as the grammar spells it. Of one that the peer rejects,
    /// `read` may know more.
    fn after_peer<T>(
        &mut self,
        text: &Text,
        goal: Goal,
        read: impl FnOnce(&mut Self, &Text) -> Parsed<T>,
    ) -> Parsed<T> {
        match scanner::scan(&text.plain, goal, &self.dialect) {
            Ok(respellings) => {
                let respelled = (!respellings.is_empty()).then(|| text.respelled(&respellings));
                read(self, respelled.as_ref().unwrap_or(text)).map_err(|error| {
                    // What SPITBOL can scan is wrong only for a value where a variable must stand.
                    let is_value = self.dialect.has(Switch::SpitbolSyntax) && error.name == "syntax";
                    if is_value { error.rejected_as(Rejection::of_spitbol(212, None)) } else { error }
                })
            }
            Err(rejection) => {
                let at = text.start + rejection.at.unwrap_or(0);
                let error = read(self, text).err().unwrap_or_else(|| {
                    let span = at..(at + 1).min(text.start + text.bytes.len());
                    SyntaxError::new(
                        rejection.text.trim_start_matches("syntax error: ").to_ascii_lowercase(),
                        span,
                    )
                    .with_hint("only an exact dialect rejects this, as its peer does")
                });
                Err(error.rejected_as(Rejection { at: Some(at), ..rejection }))
            }
        }
    }

    /// For SPITBOL, blanks before any `=` that stands in no bracket end a subject.
    fn find_replacements(&self, mut expr: &mut Expr) {
        while self.dialect.has(Switch::SpitbolSyntax) {
            if let Expr::Assign(operands) = expr
                && let [Expr::Concatenation(parts), value] = &mut **operands
            {
                let (subject, value) = (parts.remove(0), std::mem::replace(value, Expr::Null));
                let pattern = if parts.len() == 1 {
                    parts.remove(0)
                } else {
                    Expr::Concatenation(std::mem::take(parts))
                };
                *expr = Expr::Replace(Box::new([subject, pattern, value]));
            }
            expr = match expr {
                Expr::Assign(operands) => &mut operands[1],
                Expr::Replace(operands) => &mut operands[2],
                _ => return,
            };
        }
    }

    /// The peers take a goto for an expression, in which digits are a number.
    fn check_goto(&self, goto: &mut Goto, text: &Text) -> Parsed<()> {
        let is_spitbol = self.dialect.has(Switch::SpitbolSyntax);
        if let Goto::Label(name) = *goto
            && (is_spitbol || self.dialect.has(Switch::Csnobol4Syntax))
            && self.names.text(name)[0].is_ascii_digit()
        {
            *goto = Goto::Computed(Expr::Null);
        }
        match goto {
            Goto::Computed(expr) if is_spitbol && !constants::may_be_variable(expr) => {
                Err(SyntaxError::new("a value stands where a label must", text.span()))
            }
            Goto::Computed(expr) | Goto::Direct(expr) => self.check_variables(Some(expr), text),
            Goto::Label(_) => Ok(()),
        }
    }

    fn drawn_in<'t>(&self, text: &Text<'t>, from: usize) -> Option<Text<'t>> {
        let may_differ =
            || memchr::memchr3(b'<', b'[', b']', &text.plain).or(memchr::memchr(b':', &text.plain)).is_some();
        (self.dialect.has(Switch::BlankBeforeBracket) && may_differ())
            .then(|| text.with_brackets_drawn_in(from))
    }

    /// Without SPITBOL's operators, an expression can neither assign nor select.
    fn check_operators<'e>(&self, exprs: impl Iterator<Item = &'e Expr>, text: &Text) -> Parsed<()> {
        let mut found = false;
        for expr in exprs.filter(|_| !self.dialect.plus_operators) {
            expr.walk(&mut |expr| {
                found |= matches!(expr, Expr::Assign(_) | Expr::Replace(_) | Expr::Selection(_))
            });
        }
        if found {
            Err(SyntaxError::new("`(A, B)` and `=` within an expression need -PLUSOPS 1", text.span()))
        } else {
            Ok(())
        }
    }

    /// Reads the argument of `EVAL` into postfix order, if it is well formed and surely not too high.
    pub(crate) fn postfix(&mut self, bytes: &[u8], postfix: &mut Postfix) -> bool {
        let suits_peer = |text: &Text| {
            scanner::scan(&text.plain, Goal::Expression, &self.dialect).is_ok_and(|it| it.is_empty())
        };
        Text::expression(bytes)
            .ok()
            .filter(suits_peer)
            .is_some_and(|text| direct::postfix(self, &text, postfix))
            && postfix.tokens.len() < MAX_NESTING
    }

    /// Reads the argument of `EVAL`.
    pub(crate) fn expression(&mut self, bytes: &[u8]) -> Parsed<Expr> {
        self.after_peer(&Text::expression(bytes)?, Goal::Expression, |parser, text| {
            let drawn_in = parser.drawn_in(text, 0);
            let text = drawn_in.as_ref().unwrap_or(text);
            let direct = if parser.engine == Engine::Fast { direct::evaluated(parser, text) } else { None };
            let mut expr = direct.map_or_else(|| parse::evaluated(parser, text), Ok)?;
            parser.find_replacements(&mut expr);
            parser.check_variables(Some(&expr), text).map(|()| expr)
        })
    }

    fn check_variables(&self, expr: Option<&Expr>, text: &Text) -> Parsed<()> {
        if self.dialect.has(Switch::SpitbolErrors) && expr.is_some_and(constants::lacks_a_variable) {
            return Err(SyntaxError::new("a value stands where a variable must", text.span()));
        }
        Ok(())
    }

    /// Whether blanks end the subject of this statement. In SPITBOL they do not if a `?` or a `&` binds less tightly.
    pub(super) fn blanks_end_subject(&self, text: &Text) -> bool {
        let (mut depth, blank) = (0, |at: usize| text.plain.get(at).copied().is_some_and(is_blank));
        if !self.dialect.has(Switch::QuestionEndsSubject)
            || memchr::memchr2(b'?', b'&', &text.plain).is_none()
        {
            return true;
        }
        for (at, byte) in text.unquoted(text.label_length()) {
            match byte {
                b'(' | b'<' | b'[' => depth += 1,
                b')' | b'>' | b']' => depth -= 1,
                b'=' if depth == 0 => break,
                b'?' if depth == 0 && blank(at + 1) => return false,
                b'&' if depth == 0 && blank(at + 1) && self.dialect.has(Switch::CompoundSubject) => {
                    return false;
                }
                _ => {}
            }
        }
        true
    }

    /// Whether the subject of a statement goes on past this operator.
    pub(super) fn is_within_subject(&self, infix: Infix) -> bool {
        self.dialect.has(Switch::CompoundSubject)
            && matches!(infix, Infix::Sign(sign) if !b"&|".contains(&sign))
    }

    pub(super) fn name(&mut self, text: &[u8]) -> Name {
        self.names.intern(text, self.dialect.fold)
    }

    pub(super) fn infix(&self, text: &[u8]) -> Option<Infix> {
        Some(match Operator::binary(text, self.dialect)?.sign() {
            b'?' if self.dialect.plus_operators => Infix::Match,
            sign => Infix::Sign(sign),
        })
    }
}

/// Each of these gives nothing if the tree would be too high.
impl Node {
    pub(super) fn leaf(expr: Expr) -> Self {
        Self(expr, 0, false)
    }

    pub(super) fn string(text: &[u8]) -> Self {
        Self::leaf(if text.is_empty() { Expr::Null } else { Expr::String(text.into()) })
    }

    fn above(expr: Expr, height: usize) -> Option<Self> {
        (height < MAX_NESTING).then_some(Self(expr, height + 1, false))
    }

    pub(super) fn list<C: FromIterator<Expr>>(
        nodes: impl IntoIterator<Item = Self>,
        make: impl FnOnce(C) -> Expr,
    ) -> Option<Self> {
        let mut height = 0;
        let operands = nodes
            .into_iter()
            .map(|node| {
                height = height.max(node.1);
                node.0
            })
            .collect();
        Self::above(make(operands), height)
    }

    pub(super) fn call(name: Name, arguments: impl IntoIterator<Item = Self>) -> Option<Self> {
        Self::list(arguments, |arguments| Expr::Call(name, arguments))
    }

    /// Where lists are joined from the right, `(A B) C` is not `A B C`.
    pub(super) fn selection(mut items: Vec<Self>, dialect: &Dialect) -> Option<Self> {
        if items.len() == 1 {
            items
                .pop()
                .map(|Self(expr, height, _)| Self(expr, height, dialect.has(Switch::JoinsFromTheRight)))
        } else {
            Self::list(items, Expr::Selection)
        }
    }

    pub(super) fn index(self, mut subscripts: Vec<Self>) -> Option<Self> {
        subscripts.insert(0, self);
        Self::list(subscripts, Expr::Index)
    }

    pub(super) fn unary(self, sign: u8) -> Option<Self> {
        Self::above(Expr::Call(Operator::written(sign).name(), Arc::new([self.0])), self.1)
    }

    pub(super) fn binary(self, infix: Infix, right: Self) -> Option<Self> {
        let (Self(left, left_height, is_closed), Self(right, right_height, _)) = (self, right);
        let longer = |mut operands: Vec<Expr>, last| {
            operands.push(last);
            operands
        };
        let height = left_height.max(right_height);
        let same_level = left_height.saturating_sub(1).max(right_height);
        match (infix, left) {
            (Infix::Concatenate, Expr::Concatenation(all)) if !is_closed => {
                Self::above(Expr::Concatenation(longer(all, right)), same_level)
            }
            (Infix::Concatenate, left) => Self::above(Expr::Concatenation(vec![left, right]), height),
            (Infix::Sign(b'|'), Expr::Alternation(all)) if !is_closed => {
                Self::above(Expr::Alternation(longer(all, right)), same_level)
            }
            (Infix::Sign(b'|'), left) => Self::above(Expr::Alternation(vec![left, right]), height),
            (Infix::Sign(sign), left) => {
                Self::above(Expr::Call(Operator::Binary(sign).name(), Arc::new([left, right])), height)
            }
            (Infix::Match, left) => Self::above(Expr::Match(Box::new([left, right])), height),
            (Infix::Assign, Expr::Match(operands)) => {
                let [subject, pattern] = *operands;
                Self::above(Expr::Replace(Box::new([subject, pattern, right])), same_level)
            }
            (Infix::Assign, left) => Self::above(Expr::Assign(Box::new([left, right])), height),
        }
    }

    /// Takes as left operands those of `pending` that bind tighter than `next`; all, at the end.
    pub(super) fn reduce(
        mut self,
        pending: &mut Pending,
        next: Option<Infix>,
        dialect: &Dialect,
    ) -> Option<Self> {
        while let Some((left, infix)) = pending.pop_if(|(_, infix)| infix.applies_before(next, dialect)) {
            self = left.binary(infix, self)?;
        }
        Some(self)
    }
}
