//! Parses a statement by `grammar.pest`.

use pest::Parser as _;
use pest::error::InputLocation;
use pest::iterators::{Pair, Pairs};

use super::build::{Labelled, MAX_NESTING, Node, Parsed, Parser, Pending, SyntaxError};
use super::{Expr, Goto, Infix, Operator, Text, hints};
use crate::snobol4::dialect::Switch;
use crate::text::memory;

#[derive(pest_derive::Parser)]
#[grammar = "snobol4/syntax/grammar.pest"]
struct Grammar;

/// An upper bound on the stack that one level of brackets needs, in an unoptimised build.
const STACK_PER_LEVEL: usize = 24 << 10;

pub(super) fn statement(parser: &mut Parser, text: &Text) -> Parsed<Labelled> {
    read(parser, text, Rule::statement, |walk, pairs| {
        let (mut label, mut statement) = Labelled::default();
        for pair in pairs {
            match pair.as_rule() {
                Rule::label => label = Some(walk.parser.name(walk.bytes(&pair))),
                Rule::expression => {
                    statement.body = Some(walk.expression(pair, walk.parser.blanks_end_subject(text))?.0)
                }
                Rule::success => statement.success = Some(walk.goto(inner(pair))?),
                Rule::failure => statement.failure = Some(walk.goto(inner(pair))?),
                Rule::EOI => {}
                _ => {
                    statement.success = Some(walk.goto(pair)?);
                    (statement.failure, statement.has_one_goto) = (statement.success.clone(), true);
                }
            }
        }
        Ok((label, statement))
    })
}

pub(super) fn evaluated(parser: &mut Parser, text: &Text) -> Parsed<Expr> {
    read(parser, text, Rule::evaluated, |walk, mut pairs| Ok(walk.node(pairs.next().expect("an item"))?.0))
}

fn read<T>(
    parser: &mut Parser,
    text: &Text,
    rule: Rule,
    build: impl FnOnce(&mut Walk, Pairs<Rule>) -> Parsed<T>,
) -> Parsed<T> {
    let depth = text.bracket_depth();
    if depth > MAX_NESTING {
        return Err(SyntaxError::too_deep(text.span()));
    }
    let stack = (depth + 4) * STACK_PER_LEVEL;
    // `stacker` panics if the system refuses it a new stack, so check for the memory first.
    if stacker::remaining_stack().is_none_or(|remaining| remaining < stack + STACK_PER_LEVEL)
        && !memory::system_has(2 * stack)
    {
        return Err(SyntaxError::lack_of_memory(text.span()));
    }
    stacker::maybe_grow(stack, stack, || match Grammar::parse(rule, &String::from_utf8_lossy(&text.plain)) {
        Ok(pairs) => build(&mut Walk { parser, text }, pairs),
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            Err(hints::explain(text, at, rule == Rule::statement))
        }
    })
}

fn inner(pair: Pair<Rule>) -> Pair<Rule> {
    pair.into_inner().next().expect("the rule has a part")
}

struct Walk<'a, 'n> {
    parser: &'a mut Parser<'n>,
    text: &'a Text<'a>,
}

impl<'a> Walk<'a, '_> {
    fn bytes(&self, pair: &Pair<Rule>) -> &'a [u8] {
        &self.text.bytes[pair.as_span().start()..pair.as_span().end()]
    }

    fn low_enough(&self, node: Option<Node>) -> Parsed<Node> {
        node.ok_or_else(|| SyntaxError::too_deep(self.text.span()))
    }

    fn goto(&mut self, pair: Pair<Rule>) -> Parsed<Goto> {
        Ok(match pair.as_rule() {
            Rule::label_name => Goto::Label(self.parser.name(self.bytes(&pair))),
            Rule::computed => Goto::Computed(self.node(inner(pair))?.0),
            _ => Goto::Direct(self.node(inner(pair))?.0),
        })
    }

    /// In the body of a statement, blanks after the first operand begin the pattern.
    fn expression(&mut self, pair: Pair<Rule>, mut at_subject: bool) -> Parsed<Node> {
        let mut pairs = pair.into_inner();
        let mut pending = Pending::new();
        loop {
            let operand = self.node(pairs.next().expect("an operand"))?;
            let infix = pairs.next().map(|operator| match operator.as_rule() {
                Rule::assign => Infix::Assign,
                Rule::concatenation if at_subject => Infix::Match,
                Rule::concatenation => Infix::Concatenate,
                _ => self.parser.infix(self.bytes(&operator)).expect("a sign is an operator"),
            });
            let left = self.low_enough(operand.reduce(&mut pending, infix, &self.parser.dialect))?;
            let Some(infix) = infix else { return Ok(left) };
            pending.push((left, infix));
            at_subject &= self.parser.is_within_subject(infix);
        }
    }

    fn operand(&mut self, pair: Pair<Rule>) -> Parsed<Node> {
        let signs = self.bytes(&pair);
        let mut pairs = pair.into_inner().peekable();
        let count = std::iter::from_fn(|| pairs.next_if(|pair| pair.as_rule() == Rule::unary)).count();
        let mut node = self.node(pairs.next().expect("an element"))?;
        for pair in pairs {
            let rule = pair.as_rule();
            let list = self.list(pair)?;
            node = self.low_enough(match (rule, &node.0) {
                (Rule::arguments, &Expr::Variable(name)) => {
                    Node::call(name, if let [Node(Expr::Null, ..)] = list[..] { Vec::new() } else { list })
                }
                _ => Node::list(std::iter::once(node).chain(list), Expr::Index),
            })?;
        }
        let apply = |node, &sign| Node::call(Operator::written(sign).name(), [node]);
        self.low_enough(signs[..count].iter().rev().try_fold(node, apply))
    }

    fn list(&mut self, pair: Pair<Rule>) -> Parsed<Vec<Node>> {
        pair.into_inner().map(|item| self.node(item)).collect()
    }

    fn node(&mut self, pair: Pair<Rule>) -> Parsed<Node> {
        let bytes = self.bytes(&pair);
        let start = self.text.start + pair.as_span().start();
        let error = |message| SyntaxError::new(message, start..start + bytes.len());
        let too_large = || error("this number is too large");
        Ok(match pair.as_rule() {
            Rule::expression => self.expression(pair, false)?,
            Rule::operand => self.operand(pair)?,
            Rule::selection => {
                let items = self.list(pair)?;
                self.low_enough(Node::selection(items, &self.parser.dialect))?
            }
            Rule::name => Node::leaf(Expr::Variable(self.parser.name(bytes))),
            Rule::integer => Node::leaf(Expr::Integer(pair.as_str().parse().map_err(|_| too_large())?)),
            Rule::real
                if pair.as_str().contains(['D', 'd']) && !self.parser.dialect.has(Switch::LooseNumerals) =>
            {
                return Err(error("only SPITBOL takes `D` for `E`"));
            }
            Rule::real => Node::leaf(Expr::Real(self.parser.real(bytes).ok_or_else(too_large)?)),
            Rule::string => Node::string(&bytes[1..bytes.len() - 1]),
            _ => Node::leaf(Expr::Null),
        })
    }
}
