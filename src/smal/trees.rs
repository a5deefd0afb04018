//! Programs of SMAL and SNOBOL I in the abstract syntax of the book, for `tools/formulas`.

use super::syntax::tree::{
    ByPattern, Destination, Expression, Length, Name, Operand, Program, SimpleAssignment, SimplePattern,
    SmalStatement, Snobol1Assignment, Snobol1Statement, Token,
};
use super::syntax::{self, smal, snobol1};
use crate::run::{Dialect, Language, Tree};
use crate::text::{Alphabet, DataReader, Diagnostic, Encoding, Error, Source, read_algol};

/// How a program is read.
#[derive(Clone, Copy)]
pub enum Profile {
    /// With none of the GIER's restrictions.
    Default(Language, Alphabet),
    /// As `--gier` reads SMAL.
    Gier,
}

impl Profile {
    fn dialect(self) -> Dialect {
        match self {
            Self::Default(language, alphabet) => Dialect { language, alphabet, ..Dialect::default() },
            Self::Gier => Dialect { gier: true, alphabet: Alphabet::Algol, ..Dialect::default() },
        }
    }
}

/// The statements of a program with its labels, and the tokens that the GIER profile counts.
pub fn program(source: &Source, profile: Profile) -> Result<(Tree, Tree), Error> {
    source.check_size()?;
    let dialect = &profile.dialect();
    Ok(match dialect.language {
        Language::Smal => {
            let (program, tokens) = smal::program(source, dialect)?;
            (whole(&program, smal_statement), Tree::list(&tokens, |(one, _)| token(one)))
        }
        Language::Snobol1 => {
            (whole(&snobol1::program(source, dialect.alphabet)?.0, snobol1_statement), Tree::List(Vec::new()))
        }
    })
}

/// The names and the texts of `--set`, in symbols.
pub fn presets(given: &[(String, String)], profile: Profile) -> Result<Tree, Diagnostic> {
    let dialect = profile.dialect();
    let pairs = given.iter().map(|(name, text)| {
        let (name, symbols) = syntax::given_variable(name, text.clone(), &dialect)?;
        Ok(Tree::Tuple(vec![Tree::Text(name), Tree::Text(symbols)]))
    });
    pairs.collect::<Result<_, _>>().map(Tree::List)
}

/// How the symbols of an alphabet are written.
pub fn spelling(symbols: &str, alphabet: Alphabet) -> String {
    alphabet.write(symbols).into()
}

/// The symbols of an input file (`smal.function.data`), up to any text that is malformed, and that fault.
pub fn data(bytes: &[u8], name: &str, alphabet: Alphabet) -> (String, Option<Diagnostic>) {
    let (mut reader, mut text) = (DataReader::new(bytes, name, Encoding::default()), String::new());
    let malformed = loop {
        match reader.fill(&mut text) {
            Ok(true) => {}
            ended => break ended.err(),
        }
    };
    if alphabet == Alphabet::Unicode {
        return (text, malformed);
    }
    let (symbols, _, foreign) = read_algol(&text, false);
    (symbols, foreign.or(malformed))
}

fn whole<S>(program: &Program<S>, statement: fn(&S) -> Tree) -> Tree {
    Tree::Tuple(vec![
        Tree::list(&program.statements, |(one, _)| statement(one)),
        Tree::list(&program.labels, |(label, index)| Tree::Tuple(vec![name(label), (index + 1).into()])),
    ])
}

fn token(token: &Token) -> Tree {
    let (form, text) = match token {
        Token::Delimiter => ("delimiter", None),
        Token::LineEnd => ("line-end", None),
        Token::Function => ("function-name", None),
        Token::Constant(symbols) => ("literal", Some(symbols)),
        Token::Variable(name) => ("variable", Some(name)),
        Token::Label(name) => ("label", Some(name)),
    };
    text.map_or_else(|| Tree::node(form, []), |text| Tree::node(form, [Tree::Text(text.clone())]))
}

fn name(name: &Name) -> Tree {
    Tree::Text(name.text.clone())
}

fn operand(operand: &Operand) -> Tree {
    match operand {
        Operand::String(text, _) => Tree::node("literal", [Tree::Text(text.clone())]),
        Operand::Variable(variable) => Tree::node("variable", [name(variable)]),
    }
}

fn expression(operands: &Expression) -> Tree {
    Tree::list(operands, operand)
}

fn simple_assignment(assignment: &SimpleAssignment) -> Tree {
    Tree::node("into", [Tree::list(&assignment.left_part, name), expression(&assignment.value)])
}

fn simple_pattern(pattern: &SimplePattern) -> Tree {
    match pattern {
        SimplePattern::Expression(left) => Tree::node("bare", [expression(left)]),
        SimplePattern::Hole { left, right, variable, length } => {
            let length = match length {
                None => Tree::node("any", []),
                Some(Length::Number(digits)) => Tree::node("literal", [Tree::Text(digits.clone())]),
                Some(Length::Variable(variable)) => Tree::node("variable", [name(variable)]),
            };
            Tree::node("hole", [expression(left), expression(right), name(variable), length])
        }
    }
}

fn by_pattern(ByPattern { subject, pattern, replacement }: &ByPattern) -> Tree {
    let replacement = replacement.as_ref().map(expression).into();
    Tree::node("search", [name(subject), Tree::list(pattern, simple_pattern), replacement])
}

fn destination(destination: &Destination) -> Tree {
    match destination {
        Destination::Direct(label) => Tree::node("to", [name(label)]),
        Destination::Indirect(variable) => Tree::node("by", [name(variable)]),
    }
}

fn smal_statement(statement: &SmalStatement) -> Tree {
    match statement {
        SmalStatement::Simple(assignment) => simple_assignment(assignment),
        SmalStatement::ByPattern(assignment) => by_pattern(assignment),
        SmalStatement::Function { name: function, operand: own } => {
            Tree::node("do", [name(function), operand(own)])
        }
        SmalStatement::Jump { go, condition: None, .. } => Tree::node("go", [destination(go)]),
        SmalStatement::Jump { go, condition: Some((variable, wanted)), otherwise } => {
            let otherwise = otherwise.as_ref().map(destination).into();
            Tree::node("go-if", [destination(go), name(variable), Tree::Boolean(*wanted), otherwise])
        }
    }
}

fn snobol1_statement(statement: &Snobol1Statement) -> Tree {
    let assignment = statement.assignment.as_ref().map(|assignment| match assignment {
        Snobol1Assignment::Simple(assignment) => simple_assignment(assignment),
        Snobol1Assignment::ByPattern(assignment) => by_pattern(assignment),
    });
    let conditional = statement.conditional.as_ref();
    let conditional =
        conditional.map(|(wanted, to)| Tree::node("when", [Tree::Boolean(*wanted), destination(to)]));
    let (designation, always) = (statement.designation.as_ref(), statement.unconditional.as_ref());
    let parts = [assignment, designation.map(name), conditional, always.map(destination)];
    Tree::node("parts", parts.map(Tree::from))
}
