//! The entry points for parsing a statement or an expression, and the construction of trees, which both parsers use.

use std::ops::Range;
use std::sync::Arc;

use super::{Dialect, Expr, Goto, Infix, Name, Names, Operator, Postfix, Statement, Text, direct, parse};
use crate::run::Engine;
use crate::snobol4::dialect::{Peer, Switch};
use crate::snobol4::peers::source::{self, Goal, Problem, Rejection};
use crate::snobol4::peers::spitbol;
use crate::text::memory;

/// How deep brackets and operators may nest.
pub(super) const MAX_NESTING: usize = 1000;

/// The reason why a text cannot be parsed.
#[derive(Debug, Default)]
pub(crate) struct SyntaxError {
    /// The name of the diagnostic: `syntax`, or that of a limit.
    pub name: &'static str,
    pub message: String,
    pub span: Range<usize>,
    pub hint: Option<String>,
    /// The offset of a bracket that is never closed.
    pub opened: Option<usize>,
    /// The same error as the dialect's peer describes it.
    pub rejection: Option<Rejection>,
}

impl SyntaxError {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> Box<Self> {
        Box::new(Self { name: "syntax", message: message.into(), span, ..Self::default() })
    }

    pub(super) fn too_deep(span: Range<usize>) -> Box<Self> {
        let error = Self::new(format!("this statement nests more than {MAX_NESTING} deep"), span);
        Box::new(Self { name: "depth", ..*error }).with_hint("give a part of it to a variable first")
    }

    pub(super) fn lack_of_memory(span: Range<usize>) -> Box<Self> {
        Box::new(Self { name: "too long string", ..*Self::new(memory::REFUSED, span) })
    }

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        self.name == "too long string"
    }

    pub(super) fn rejected_as(self, rejection: Option<Rejection>) -> Box<Self> {
        Box::new(Self { rejection, ..self })
    }

    pub(super) fn with_hint(self, hint: impl Into<String>) -> Box<Self> {
        Box::new(Self { hint: Some(hint.into()), ..self })
    }
}

pub(crate) type Parsed<T> = Result<T, Box<SyntaxError>>;

/// A label and a statement as written. The statement has no number or origin yet, and may have no body.
pub(super) type Labelled = (Option<Name>, Statement);

/// A tree, its height, and whether it is a list that takes no further operand.
pub(super) struct Node(pub Expr, pub usize, pub bool);

/// The operator stack: each operator with its left operand.
pub(super) type Pending = Vec<(Node, Infix)>;

pub(crate) struct Parser<'a> {
    pub names: &'a mut Names,
    pub dialect: Dialect,
    /// The definition always parses by the grammar. The engine tries `direct` first, and falls back on the grammar.
    pub engine: Engine,
}

impl Parser<'_> {
    pub(super) fn statement(&mut self, text: &Text) -> Parsed<Labelled> {
        self.in_dialect(text, Goal::Statement, |parser, text| {
            let direct = if parser.engine == Engine::Fast { direct::statement(parser, text) } else { None };
            let (label, mut statement) = direct.map_or_else(|| parse::statement(parser, text), Ok)?;
            parser.finish(&mut statement).map_err(|message| SyntaxError::new(message, text.span()))?;
            Ok((label, statement))
        })
    }

    /// Parses the argument of `EVAL`.
    pub(crate) fn expression(&mut self, bytes: &[u8]) -> Parsed<Expr> {
        self.in_dialect(&Text::expression(bytes)?, Goal::Expression, |parser, text| {
            let direct = if parser.engine == Engine::Fast { direct::evaluated(parser, text) } else { None };
            let mut expr = direct.map_or_else(|| parse::evaluated(parser, text), Ok)?;
            if parser.dialect.peer() == Some(Peer::Spitbol) {
                spitbol::source::finish_expression(&mut expr)
                    .map_err(|message| SyntaxError::new(message, text.span()))?;
            }
            Ok(expr)
        })
    }

    /// The fast path of `EVAL`: parses its argument into postfix order. If this returns false, use [`Self::expression`].
    pub(crate) fn postfix(&mut self, bytes: &[u8], postfix: &mut Postfix) -> bool {
        Text::expression(bytes).is_ok_and(|text| {
            source::scan(&text.plain, Goal::Expression, &self.dialect).is_ok_and(|it| it.is_empty())
                && direct::postfix(self, &text, postfix)
                && postfix.tokens.len() < MAX_NESTING
        })
    }

    /// Runs the peer's scanner, and then `parse` on the text as the grammar spells it. A text that the peer rejects
    /// is parsed too, since our own message is usually more helpful.
    fn in_dialect<T>(
        &mut self,
        text: &Text,
        goal: Goal,
        parse: impl FnOnce(&mut Self, &Text) -> Parsed<T>,
    ) -> Parsed<T> {
        let scanned = source::scan(&text.plain, goal, &self.dialect);
        let text = text.respelled(scanned.as_deref().unwrap_or_default());
        let parsed = if self.dialect.has(Switch::BlankBeforeBracket) {
            let body = if goal == Goal::Statement { text.label_length() } else { 0 };
            parse(self, &text.respelled(&spitbol::source::respell_brackets(&text, body)))
        } else {
            parse(self, &text)
        };
        let Err(rejection) = scanned else {
            return parsed.map_err(|error| match error.name {
                "syntax" => error.rejected_as(source::rejection(Problem::Unparsed, &self.dialect)),
                _ => error,
            });
        };
        let at = text.start + rejection.at.unwrap_or(0);
        let error = parsed.err().unwrap_or_else(|| {
            let message = rejection.text.trim_start_matches("syntax error: ").to_ascii_lowercase();
            SyntaxError::new(message, at..(at + 1).min(text.start + text.bytes.len()))
                .with_hint("only an exact dialect rejects this, as its peer does")
        });
        Err(error.rejected_as(Some(Rejection { at: Some(at), ..rejection })))
    }

    /// Applies the dialect's rules that need the tree of a statement. An error is a message.
    fn finish(&self, statement: &mut Statement) -> Result<(), &'static str> {
        let is_extension =
            |expr: &Expr| matches!(expr, Expr::Assign(_) | Expr::Replace(_) | Expr::Selection(_));
        let mut operands = statement.body.iter().flat_map(Expr::operands);
        if !self.dialect.plus_operators && operands.any(|operand| operand.contains(&is_extension)) {
            return Err("`(A, B)` and `=` within an expression need -PLUSOPS 1");
        }
        let Some(peer) = self.dialect.peer() else { return Ok(()) };
        // Both peers parse a goto as an expression, so one that begins with a digit is a number and not a label.
        for goto in [&mut statement.success, &mut statement.failure].into_iter().flatten() {
            if matches!(*goto, Goto::Label(name) if self.names.text(name)[0].is_ascii_digit()) {
                *goto = Goto::Computed(Expr::Null);
            }
        }
        if peer == Peer::Spitbol { spitbol::source::finish_statement(statement) } else { Ok(()) }
    }

    /// Whether the first blanks in the body of this statement end its subject.
    pub(super) fn blanks_end_subject(&self, text: &Text) -> bool {
        !self.dialect.has(Switch::QuestionEndsSubject) || spitbol::source::blanks_end_subject(text)
    }

    /// Whether the subject of a statement continues after this operator.
    pub(super) fn is_within_subject(&self, infix: Infix) -> bool {
        self.dialect.has(Switch::CompoundSubject)
            && matches!(infix, Infix::Sign(sign) if !b"&|".contains(&sign))
    }

    pub(super) fn name(&mut self, text: &[u8]) -> Name {
        self.names.intern(text, self.dialect.fold)
    }

    /// The value of a real literal, unless it is malformed or too large.
    pub(super) fn real(&self, text: &[u8]) -> Option<f64> {
        if self.dialect.has(Switch::SpitbolReals) {
            return spitbol::number(text).map(|number| number.real());
        }
        let text = str::from_utf8(text).ok()?;
        let real: f64 = text.parse().or_else(|_| text.replace(['D', 'd'], "e").parse()).ok()?;
        real.is_finite().then_some(real)
    }

    pub(super) fn infix(&self, text: &[u8]) -> Option<Infix> {
        Some(match Operator::binary(text, self.dialect)?.sign() {
            b'?' if self.dialect.plus_operators => Infix::Match,
            sign => Infix::Sign(sign),
        })
    }
}

/// A constructor returns `None` if the tree would be higher than [`MAX_NESTING`].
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
        let nodes = nodes.into_iter().inspect(|node| height = height.max(node.1));
        let operands = nodes.map(|node| node.0).collect();
        Self::above(make(operands), height)
    }

    pub(super) fn call(name: Name, arguments: impl IntoIterator<Item = Self>) -> Option<Self> {
        Self::list(arguments, |arguments| Expr::Call(name, arguments))
    }

    /// Brackets around one item matter only where lists are joined from the right: there `(A B) C` is not `A B C`.
    pub(super) fn selection(mut items: Vec<Self>, dialect: &Dialect) -> Option<Self> {
        if items.len() != 1 {
            return Self::list(items, Expr::Selection);
        }
        let Self(expr, height, _) = items.pop()?;
        Some(Self(expr, height, dialect.has(Switch::JoinsFromTheRight)))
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

    /// Applies the pending operators that bind tighter than `next`, or all of them if there is no next operator.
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
