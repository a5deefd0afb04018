//! SMAL's syntax tree, with the rules of sections 2 and 4.1 that a grammar cannot state.

use pest::Parser;

use super::failure::syntax_error;
use super::tree::{
    ByPattern, Destination, Expression, Length, Name, Operand, Program, SimpleAssignment, SimplePattern,
    SmalStatement, Token,
};
use super::{Grammar, Node, Rule, child, children, last};
use crate::run::{Dialect, MAX_NESTING, faults};
use crate::text::{Diagnostic, Source, Span};

/// The tokens from `START` to `FINISH`.
pub(crate) type Tokens = Vec<(Token, Span)>;

/// Only the GIER profile needs the tokens, so there are none without it.
pub(crate) fn program(
    source: &Source,
    dialect: &Dialect,
) -> Result<(Program<SmalStatement>, Tokens), Diagnostic> {
    let (builder, whole) = (Builder { source, dialect }, parse(Rule::program, source)?);
    let mut program = Program::new();
    for node in child(&whole, Rule::proper_program).into_inner() {
        match node.as_rule() {
            Rule::label => program.labels.push((builder.name(&node)?, program.statements.len())),
            Rule::new_line | Rule::comment => {}
            _ => program.statements.push((builder.statement(&node)?, node.as_span().into())),
        }
    }
    Ok((program, if dialect.gier { builder.tokens(whole)? } else { Vec::new() }))
}

pub(crate) fn pattern(source: &Source, dialect: &Dialect) -> Result<Vec<SimplePattern>, Diagnostic> {
    let pattern = Builder { source, dialect }.pattern(&parse(Rule::lone_pattern, source)?)?;
    if pattern.is_empty() {
        return Err(Diagnostic::error("syntax", "expected a pattern").at(source.place(0..0)));
    }
    Ok(pattern)
}

pub(crate) fn is_variable(text: &str) -> bool {
    Grammar::parse(Rule::lone_variable, text).is_ok()
}

// ANCHOR: significant
/// The part of an identifier that decides: under the GIER compiler, three symbols (4.1).
pub(crate) fn significant(identifier: &str, dialect: &Dialect) -> String {
    if dialect.gier { identifier.chars().take(3).collect() } else { identifier.to_owned() }
}

/// `EFFECT` is a symbol of its own, not an identifier, so it is never cut.
pub(crate) fn variable_name(variable: &str, dialect: &Dialect) -> String {
    if variable == "EFFECT" { variable.to_owned() } else { significant(variable, dialect) }
}
// ANCHOR_END: significant

fn parse(rule: Rule, source: &Source) -> Result<Node<'_>, Diagnostic> {
    let mut nodes = Grammar::parse(rule, source.text()).map_err(|failure| {
        let (error, at) = syntax_error(&failure, source, 0);
        if let Some(bracket) = too_deep(source.text()) {
            return faults::too_deep().at(source.place(bracket..bracket + 1));
        }
        if rule == Rule::lone_pattern {
            return error.with_hint("a pattern of SMAL reads `FROM [[left]] TO [[right]] FOR variable`");
        }
        let line_before = source.text()[..at].rsplit('\n').nth(1).unwrap_or_default();
        if line_before.split_whitespace().skip(1).any(|word| word == "TOO") {
            return error.with_hint(faults::TOO_JOINS_LINES);
        }
        error.with_hint("`smal check` names the fault as the 1973 compiler did")
    })?;
    Ok(nodes.next().expect("a rule that succeeds yields its node"))
}

/// Where the brackets of a text that the grammar refused pass the limit, if they do.
fn too_deep(text: &str) -> Option<usize> {
    // An ASCII bracket is half a string bracket.
    let mut halves = 0_usize;
    text.find(|c| {
        halves = match c {
            '⟦' => halves + 2,
            '[' => halves + 1,
            '⟧' => halves.saturating_sub(2),
            ']' => halves.saturating_sub(1),
            _ => halves,
        };
        halves / 2 > MAX_NESTING
    })
}

struct Builder<'a> {
    source: &'a Source,
    dialect: &'a Dialect,
}

impl Builder<'_> {
    fn at(&self, node: &Node<'_>, error: Diagnostic) -> Diagnostic {
        error.at(self.source.place(node.as_span()))
    }

    fn tokens(&self, program: Node<'_>) -> Result<Tokens, Diagnostic> {
        #[rustfmt::skip]
        const DELIMITERS: [Rule; 20] = [
            Rule::AND, Rule::DO, Rule::ELSE_BY, Rule::ELSE_TO, Rule::FINISH, Rule::FOR, Rule::FROM, Rule::GO_BY,
            Rule::GO_TO, Rule::IF, Rule::IN, Rule::INTO, Rule::LENGTH, Rule::OF, Rule::PUT, Rule::REPLACE,
            Rule::SEARCH, Rule::START, Rule::TO, Rule::logical_value,
        ];
        let mut tokens = Vec::new();
        for node in program.into_inner().flatten().skip_while(|node| node.as_rule() != Rule::START) {
            let token = match node.as_rule() {
                Rule::new_line => Token::LineEnd,
                Rule::function_identifier => Token::Function,
                Rule::string => Token::Constant(self.string(&node)?),
                Rule::variable => Token::Variable(self.name(&node)?.text),
                Rule::label | Rule::destination => Token::Label(self.name(&node)?.text),
                rule if DELIMITERS.contains(&rule) => Token::Delimiter,
                _ => continue,
            };
            tokens.push((token, node.as_span().into()));
            if node.as_rule() == Rule::FINISH {
                break;
            }
        }
        Ok(tokens)
    }

    fn statement(&self, node: &Node<'_>) -> Result<SmalStatement, Diagnostic> {
        Ok(match node.as_rule() {
            Rule::simple_assignment => self.simple_assignment(node, self.expression(&last(node))?)?,
            Rule::logical_value_assignment => {
                self.simple_assignment(node, vec![Operand::Variable(self.name(&last(node))?)])?
            }
            Rule::assignment_by_pattern => self.by_pattern(node, None)?,
            Rule::replace => self.by_pattern(&child(node, Rule::assignment_by_pattern), Some(last(node)))?,
            Rule::function_statement => SmalStatement::Function {
                name: self.name(&child(node, Rule::function_identifier))?,
                operand: self.operand(&last(node))?,
            },
            _ => self.jump(node)?,
        })
    }

    fn simple_assignment(&self, node: &Node<'_>, value: Expression) -> Result<SmalStatement, Diagnostic> {
        let left_part =
            children(&child(node, Rule::left_part), Rule::variable).map(|variable| self.name(&variable));
        Ok(SmalStatement::Simple(SimpleAssignment { left_part: left_part.collect::<Result<_, _>>()?, value }))
    }

    fn by_pattern(
        &self,
        node: &Node<'_>,
        replacement: Option<Node<'_>>,
    ) -> Result<SmalStatement, Diagnostic> {
        Ok(SmalStatement::ByPattern(ByPattern {
            subject: self.name(&child(node, Rule::variable))?,
            pattern: self.pattern(node)?,
            replacement: replacement.map(|node| self.expression(&node)).transpose()?,
        }))
    }

    fn pattern(&self, node: &Node<'_>) -> Result<Vec<SimplePattern>, Diagnostic> {
        let nodes = node.clone().into_inner().flatten();
        let simple: Vec<_> = nodes.filter(|node| node.as_rule() == Rule::simple_pattern).collect();
        if let Some(twenty_first) = simple.get(20).filter(|_| self.dialect.gier) {
            return Err(self.at(twenty_first, faults::too_many_simple_patterns()));
        }
        simple.iter().map(|node| self.simple_pattern(node)).collect()
    }

    fn simple_pattern(&self, node: &Node<'_>) -> Result<SimplePattern, Diagnostic> {
        let left = self.expression(&child(node, Rule::string_expression))?;
        let Some(right) = children(node, Rule::string_expression).nth(1) else {
            return Ok(SimplePattern::Expression(left));
        };
        let right = self.expression(&right)?;
        let hole = last(&last(node));
        let (variable, length) = match hole.as_rule() {
            Rule::variable => (self.name(&hole)?, None),
            _ => (self.name(&child(&hole, Rule::variable))?, Some(self.length(&last(&last(&hole)))?)),
        };
        Ok(SimplePattern::Hole { left, right, variable, length })
    }

    fn length(&self, node: &Node<'_>) -> Result<Length, Diagnostic> {
        match self.operand(node)? {
            Operand::Variable(name) => Ok(Length::Variable(name)),
            Operand::String(digits, _)
                if !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit()) =>
            {
                Ok(Length::Number(digits))
            }
            Operand::String(..) => Err(self.at(node, faults::bad_length())),
        }
    }

    fn jump(&self, node: &Node<'_>) -> Result<SmalStatement, Diagnostic> {
        let condition = |clause: Node<'_>| {
            self.name(&child(&clause, Rule::variable)).map(|name| (name, last(&clause).as_str() == "TRUE"))
        };
        Ok(SmalStatement::Jump {
            go: self.destination(&child(node, Rule::go_clause))?,
            condition: children(node, Rule::if_clause).next().map(condition).transpose()?,
            otherwise: children(node, Rule::else_clause)
                .next()
                .map(|node| self.destination(&node))
                .transpose()?,
        })
    }

    fn destination(&self, clause: &Node<'_>) -> Result<Destination, Diagnostic> {
        let node = last(clause);
        let name = self.name(&node)?;
        Ok(if node.as_rule() == Rule::variable {
            Destination::Indirect(name)
        } else {
            Destination::Direct(name)
        })
    }

    fn expression(&self, node: &Node<'_>) -> Result<Expression, Diagnostic> {
        children(node, Rule::operand).map(|operand| self.operand(&operand)).collect()
    }

    fn operand(&self, node: &Node<'_>) -> Result<Operand, Diagnostic> {
        let node = last(node);
        match node.as_rule() {
            Rule::string => Ok(Operand::String(self.string(&node)?, node.as_span().into())),
            _ => self.name(&node).map(Operand::Variable),
        }
    }

    fn string(&self, node: &Node<'_>) -> Result<String, Diagnostic> {
        let (text, span) = (self.source.text(), node.as_span());
        let separators = [' ', '∘', '\t', '\u{a0}', '\n'];
        let set_apart =
            text[..span.start()].ends_with(separators) && text[span.end()..].starts_with(separators);
        if self.dialect.gier && !set_apart {
            return Err(self.at(node, faults::no_termination()));
        }
        let open_string = last(node);
        let spelling: String = match open_string.as_rule() {
            Rule::open_string => open_string.as_str().to_owned(),
            _ => open_string.into_inner().flatten().map(|part| ascii_part(&part)).collect(),
        };
        self.dialect.alphabet.read(&spelling).map(Into::into).map_err(|error| self.at(node, error))
    }

    fn name(&self, node: &Node<'_>) -> Result<Name, Diagnostic> {
        self.dialect.alphabet.read(node.as_str()).map_err(|error| self.at(node, error))?;
        Ok(Name { text: variable_name(node.as_str(), self.dialect), span: node.as_span().into() })
    }
}

fn ascii_part<'a>(part: &Node<'a>) -> &'a str {
    match part.as_rule() {
        Rule::ascii_open => "⟦",
        Rule::ascii_close => "⟧",
        Rule::ascii_proper_string => part.as_str(),
        _ => "",
    }
}
