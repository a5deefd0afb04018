//! SNOBOL4's programs in the abstract syntax of the book (`snobol4.model.syntax`), for `tools/formulas`.
//! All text is read by grammar.pest, in the default dialect.

use std::path::{Path, PathBuf};

use super::host::{Options, Target};
use super::syntax::{
    Block, Expr, File, Goto, Listing, Name, Operator, Origin, Parser, Settings, Statement, read_code,
    read_program,
};
use crate::run::{Engine, Tree};
use crate::text::{Encoding, Error};

/// A program that has been read, and what `EVAL` and `CODE` need to read more.
pub struct Reader(Listing);

impl Reader {
    /// Reads the `bytes` of the file `path`. `-INCLUDE` looks in the `folders`.
    pub fn new(
        path: &Path,
        bytes: &[u8],
        folds: bool,
        sandbox: bool,
        folders: &[PathBuf],
    ) -> Result<Self, Error> {
        let mut settings = Settings {
            sandbox,
            include_folders: folders.into(),
            engine: Engine::Reference,
            ..Settings::default()
        };
        settings.dialect.fold = folds;
        read_program(File::at(path, bytes, Encoding::default()), &settings).map(Self)
    }

    /// The program's block, the index of the statement to start at, and the first value of `&CASE`.
    pub fn program(&self) -> Tree {
        let Listing { block, start, modes, dialect, .. } = &self.0;
        let end = block.statements.last().map_or(0, |end| end.number);
        Tree::Tuple(vec![
            self.block(block, end),
            (*start).into(),
            Tree::Integer(modes.case.unwrap_or(dialect.fold.into())),
        ])
    }

    /// The lines that follow `END`.
    pub fn data_after_end(&self) -> Vec<u8> {
        let (file, start) = self.0.data;
        self.0.files[file].bytes[start..].into()
    }

    /// The argument of `EVAL` as an expression, or why it is none.
    pub fn expression(&mut self, text: &[u8], folds: bool) -> Tree {
        let Listing { names, dialect, .. } = &mut self.0;
        match (Parser { names, dialect: dialect.folding(folds), engine: Engine::Reference }).expression(text)
        {
            Ok(expr) => self.expr(&expr),
            Err(error) => Tree::node("rejected", [error.message.as_bytes().into()]),
        }
    }

    /// The argument of `CODE` as a block, or why it is none; and the number of its last `-CASE` line.
    /// The statements are numbered after `number`, and have the `line` and the `file`.
    pub fn code(&mut self, text: &[u8], folds: bool, number: usize, line: usize, file: &[u8]) -> Tree {
        let Listing { names, dialect, modes, .. } = &mut self.0;
        let origin = Origin { line, file_name: String::from_utf8_lossy(file).into(), ..Origin::default() };
        (modes.number, modes.case) = (number, None);
        let mut parser = Parser { names, dialect: dialect.folding(folds), engine: Engine::Reference };
        let block = match read_code(&mut parser, text, modes, &origin) {
            Ok(block) => self.block(&block, self.0.modes.number),
            Err(error) => Tree::node("rejected", [error.message.as_bytes().into()]),
        };
        Tree::Tuple(vec![block, self.0.modes.case.map(Tree::Integer).into()])
    }

    fn block(&self, block: &Block, last_number: usize) -> Tree {
        let statements = block.statements.iter().filter_map(|statement| self.statement(statement));
        let labels =
            Tree::list(&block.labels, |&(label, index)| Tree::Tuple(vec![self.name(label), index.into()]));
        Tree::node("block", [Tree::List(statements.collect()), labels, last_number.into()])
    }

    /// `END` gives none.
    fn statement(
        &self,
        Statement { body, success, failure, number, origin, .. }: &Statement,
    ) -> Option<Tree> {
        let [success, failure] = [success, failure].map(|goto| {
            Tree::from(goto.as_ref().map(|goto| match goto {
                Goto::Label(label) => Tree::node("to", [self.name(*label)]),
                Goto::Computed(expr) => Tree::node("computed", [self.expr(expr)]),
                Goto::Direct(expr) => Tree::node("direct", [self.expr(expr)]),
            }))
        });
        let (body, file) = (self.expr(body.as_ref()?), origin.file_name.as_bytes().into());
        Some(Tree::node("statement", [body, success, failure, (*number).into(), origin.line.into(), file]))
    }

    fn name(&self, name: Name) -> Tree {
        let text = self.0.names.text(name).into();
        match Operator::named(name) {
            Some(Operator::Unary(_)) => Tree::node("unary", [text]),
            Some(Operator::Binary(_)) => Tree::node("binary", [text]),
            None => text,
        }
    }

    fn expr(&self, expr: &Expr) -> Tree {
        let mut operands = Vec::from_iter(expr.operands().iter().map(|operand| self.expr(operand)));
        let chain = match expr {
            Expr::Null => return Tree::node("omitted", []),
            Expr::Integer(integer) => return Tree::node("constant", [Tree::Integer(*integer)]),
            Expr::Real(real) => return Tree::node("constant", [Tree::Real(*real)]),
            Expr::String(text) => return Tree::node("constant", [text[..].into()]),
            Expr::Variable(name) => return Tree::node("identifier", [self.name(*name)]),
            Expr::Call(name, _) => return Tree::node("call", [self.name(*name), Tree::List(operands)]),
            Expr::Assign(_) => return Tree::Node("assignment", operands),
            Expr::Match(_) => return Tree::Node("match", operands),
            Expr::Replace(_) => return Tree::Node("replacement", operands),
            Expr::Error(_) => return Tree::node("malformed", []),
            Expr::Index(_) => "reference",
            Expr::Concatenation(_) => "concatenation",
            Expr::Alternation(_) => "alternation",
            Expr::Selection(_) => "selection",
        };
        Tree::node(chain, [operands.remove(0), Tree::List(operands)])
    }
}

/// CSNOBOL4's option letters (`snobol4.io.options`), or `none` if the text has another form.
pub fn option_letters(text: &[u8]) -> Tree {
    Options::of_letters(text).map(options).into()
}

/// A file with its options in SPITBOL's form, or `none` if it is not clear where the name ends.
pub fn file_argument(text: &[u8]) -> Tree {
    let pair = Options::of_file(text, false).map(|(target, given)| {
        let file = match target {
            Target::Nothing => Tree::node("none", []),
            Target::Standard => Tree::node("standard", []),
            Target::Path(name) => Tree::node("path", [name.into()]),
            Target::Descriptor(number) => Tree::node("path", [format!("/dev/fd/{number}").as_bytes().into()]),
            Target::Command(line) | Target::Dialogue(line) => Tree::node("pipe", [line.into()]),
        };
        Tree::Tuple(vec![file, given.map(options).into()])
    });
    pair.into()
}

fn options(options: Options) -> Tree {
    let flags = [
        ("append", options.append),
        ("no-lines", options.binary),
        ("keep-ends", options.keep_ends),
        ("update", options.update),
        ("in-place", options.in_place),
        ("new-file", options.exclusive),
        ("packed", options.packer.is_some()),
    ];
    let flags = Tree::list(flags.into_iter().filter(|&(_, is_set)| is_set), |(flag, _)| Tree::node(flag, []));
    let [length, line_length] =
        [options.length, options.line_length].map(|length| length.map(Tree::from).into());
    Tree::node("options", [flags, length, line_length])
}
