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
use crate::text::memory;

/// How deep brackets and operators may nest.
pub(super) const MAX_NESTING: usize = 1000;

/// Why a text is no statement.
#[derive(Debug)]
pub(crate) struct Flaw {
    pub name: &'static str,
    pub message: String,
    pub span: Range<usize>,
    pub hint: Option<String>,
    /// Where the bracket opened that is still open.
    pub opened: Option<usize>,
}

impl Flaw {
    pub(super) fn syntax(message: impl Into<String>, span: Range<usize>) -> Box<Self> {
        Box::new(Self { name: "syntax", message: message.into(), span, hint: None, opened: None })
    }

    pub(super) fn too_deep(span: Range<usize>) -> Box<Self> {
        let mut flaw = Self::syntax(format!("this statement nests more than {MAX_NESTING} deep"), span);
        flaw.name = "depth";
        flaw.hinting("give a part of it to a variable first")
    }

    pub(super) fn lack_of_memory(span: Range<usize>) -> Box<Self> {
        Box::new(Self { name: "too long string", ..*Self::syntax(memory::REFUSED, span) })
    }

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        self.name == "too long string"
    }

    pub(super) fn hinting(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }
}

pub(crate) type Parsed<T> = Result<T, Box<Flaw>>;

/// The fields of a statement as written.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Fields {
    pub label: Option<Name>,
    pub body: Option<Expr>,
    pub has_one_goto: bool,
    pub success: Option<Goto>,
    pub failure: Option<Goto>,
}

/// A tree and its height.
pub(super) struct Node(pub Expr, pub usize);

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
        let drawn_in = self.drawn_in(text, text.label_length());
        let text = drawn_in.as_ref().unwrap_or(text);
        let direct = if self.engine == Engine::Fast { direct::statement(self, text) } else { None };
        let mut fields = direct.map_or_else(|| parse::statement(self, text), Ok)?;
        if self.dialect.has(Switch::CountsLabels)
            && fields.label.is_some_and(|label| !self.names.is_own(label, "END"))
        {
            fields.body.get_or_insert(Expr::Null);
        }
        self.check_variables(fields.body.as_ref(), text)?;
        self.check_operators(fields.body.iter().flat_map(Expr::operands), text)?;
        Ok(fields)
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
            Err(Flaw::syntax("`(A, B)` and `=` within an expression need -PLUSOPS 1", text.span()))
        } else {
            Ok(())
        }
    }

    /// Reads the argument of `EVAL` into postfix order, if it is well formed and surely not too high.
    pub(crate) fn postfix(&mut self, bytes: &[u8], postfix: &mut Postfix) -> bool {
        Text::expression(bytes).is_ok_and(|text| direct::postfix(self, &text, postfix))
            && postfix.tokens.len() < MAX_NESTING
    }

    /// Reads the argument of `EVAL`.
    pub(crate) fn expression(&mut self, bytes: &[u8]) -> Parsed<Expr> {
        let text = Text::expression(bytes)?;
        let text = self.drawn_in(&text, 0).unwrap_or(text);
        let direct = if self.engine == Engine::Fast { direct::evaluated(self, &text) } else { None };
        let expr = direct.map_or_else(|| parse::evaluated(self, &text), Ok)?;
        self.check_variables(Some(&expr), &text).map(|()| expr)
    }

    fn check_variables(&self, expr: Option<&Expr>, text: &Text) -> Parsed<()> {
        if self.dialect.has(Switch::SpitbolErrors) && expr.is_some_and(constants::lacks_a_variable) {
            return Err(Flaw::syntax("a value stands where a variable must", text.span()));
        }
        Ok(())
    }

    /// Whether blanks end the subject of this statement. In SPITBOL, a `?` does if there is one.
    pub(super) fn blanks_end_subject(&self, text: &Text) -> bool {
        let (mut depth, blank) = (0, |at: usize| text.plain.get(at).copied().is_some_and(is_blank));
        if !self.dialect.has(Switch::QuestionEndsSubject) || !text.plain.contains(&b'?') {
            return true;
        }
        for (at, byte) in text.unquoted(text.label_length()) {
            match byte {
                b'(' | b'<' | b'[' => depth += 1,
                b')' | b'>' | b']' => depth -= 1,
                b'=' if depth == 0 => break,
                b'?' if depth == 0 && blank(at + 1) => return false,
                _ => {}
            }
        }
        true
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
        Self(expr, 0)
    }

    pub(super) fn string(text: &[u8]) -> Self {
        Self::leaf(if text.is_empty() { Expr::Null } else { Expr::String(text.into()) })
    }

    fn above(expr: Expr, height: usize) -> Option<Self> {
        (height < MAX_NESTING).then_some(Self(expr, height + 1))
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

    pub(super) fn selection(mut items: Vec<Self>) -> Option<Self> {
        if items.len() == 1 { items.pop() } else { Self::list(items, Expr::Selection) }
    }

    pub(super) fn index(self, mut subscripts: Vec<Self>) -> Option<Self> {
        subscripts.insert(0, self);
        Self::list(subscripts, Expr::Index)
    }

    pub(super) fn unary(self, sign: u8) -> Option<Self> {
        Self::above(Expr::Call(Operator::unary(&[sign])?.name(), Arc::new([self.0])), self.1)
    }

    pub(super) fn binary(self, infix: Infix, right: Self) -> Option<Self> {
        let (Self(left, left_height), Self(right, right_height)) = (self, right);
        let longer = |mut operands: Vec<Expr>, last| {
            operands.push(last);
            operands
        };
        let height = left_height.max(right_height);
        let same_level = left_height.saturating_sub(1).max(right_height);
        match (infix, left) {
            (Infix::Concatenate, Expr::Concatenation(all)) => {
                Self::above(Expr::Concatenation(longer(all, right)), same_level)
            }
            (Infix::Concatenate, left) => Self::above(Expr::Concatenation(vec![left, right]), height),
            (Infix::Sign(b'|'), Expr::Alternation(all)) => {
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
    pub(super) fn reduce(mut self, pending: &mut Pending, next: Option<Infix>) -> Option<Self> {
        while let Some((left, infix)) = pending.pop_if(|(_, infix)| infix.applies_before(next)) {
            self = left.binary(infix, self)?;
        }
        Some(self)
    }
}
