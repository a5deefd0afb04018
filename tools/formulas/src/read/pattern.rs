//! Resolves patterns, which bind the variables of an equation.

use super::{Node, Resolved, Rule, Scope};
use crate::syntax::{Kind, Pattern, Shape};
use crate::types::{Atom, Type};

impl<'a> Scope<'_, 'a> {
    pub fn patterns(&mut self, nodes: &[Node<'a>]) -> Resolved<Vec<Pattern>> {
        nodes.iter().map(|node| self.pattern(node)).collect()
    }

    pub fn pattern(&mut self, node: &Node<'a>) -> Resolved<Pattern> {
        let shape = match (node.rule(), &node.children()[..]) {
            (Rule::pattern | Rule::alternatives, [only]) => return self.pattern(only),
            (Rule::pattern, [front, prefix, rest]) if prefix.rule() == Rule::prefix => {
                if front.rule() != Rule::list_pattern {
                    return front.error("in a pattern, only a list in brackets can stand before `++`");
                }
                Shape::Sequence(self.patterns(&front.children())?, Some(self.pattern(rest)?.into()))
            }
            (Rule::pattern, pieces) => {
                let pieces = self.patterns(pieces)?;
                let is_piece =
                    |shape: &Shape| matches!(shape, Shape::Any | Shape::Bind(..) | Shape::Equal(_));
                if let Some(piece) = pieces.iter().find(|piece| !is_piece(&piece.shape)) {
                    return Err(piece.span.problem("a piece of a string is a variable, a constant or `_`"));
                }
                Shape::Pieces(pieces)
            }
            // No variable that they bind can be used, since it may have no value.
            (Rule::alternatives, alternatives) => {
                Shape::Either(self.nested(|this| this.patterns(alternatives))?)
            }
            (Rule::wildcard, _) => Shape::Any,
            (Rule::typed, [name, union]) => {
                let limit = self.tested_type(union)?;
                Shape::Bind(self.bind(name)?, Some(limit))
            }
            (Rule::list_pattern, members) => Shape::Sequence(self.patterns(members)?, None),
            (Rule::tuple_pattern, [parameters]) => match &parameters.children()[..] {
                [only] => return self.pattern(only),
                parts => Shape::Tuple(self.patterns(parts)?),
            },
            (Rule::form_pattern, [applied, parameters]) => {
                let (name, fields) = (applied.name(), parameters.children());
                let (id, _) = self.global(&name)?;
                if !matches!(self.definitions[id].kind, Kind::Constructor) {
                    return name.error(format!("`{}` is no constructor", name.text()));
                }
                self.check_arity(&name, id, Some(fields.len()))?;
                Shape::Form(id, self.patterns(&fields)?)
            }
            (Rule::name, _) => self.name_pattern(node)?,
            _ => Shape::Equal(self.expression(node)?.into()),
        };
        Ok(Pattern { span: node.span(), shape })
    }

    fn name_pattern(&mut self, node: &Node<'a>) -> Resolved<Shape> {
        let name = node.text();
        Ok(match self.names.term(name).map(|id| self.definitions[id].kind.clone()) {
            _ if let Ok(truth) = name.parse() => Shape::Within(Atom::Boolean(truth).into()),
            _ if self.names.is_type(name) => Shape::Within(self.tested_type(node)?),
            Some(Kind::Constructor) => Shape::Within(Atom::Form(self.global(node)?.0).into()),
            Some(_) => Shape::Equal(self.expression(node)?.into()),
            None if self.local(name).is_some() => Shape::Equal(self.expression(node)?.into()),
            None => Shape::Bind(self.bind(node)?, None),
        })
    }

    /// A type that a pattern tests for. The test looks only at the outermost form of a value.
    fn tested_type(&mut self, node: &Node<'a>) -> Resolved<Type> {
        let tested = self.names.type_of(node, self.usage)?;
        let is_simple = |atom: &Atom| *atom < Atom::Sequence(Type::NEVER);
        if !tested.0.iter().all(is_simple) {
            return node.error("a pattern cannot test for the type of a collection or a function");
        }
        Ok(tested)
    }
}
