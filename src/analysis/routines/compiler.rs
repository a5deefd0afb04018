//! Statements and declarations (manual, 2.3 and 2.4).

use indexmap::IndexMap;

use super::code::{Instruction, Program, Routine, Target};
use super::token::{Kind, Token, tokens};
use super::types::Type;
use super::{MAX_NESTING, too_deep};
use crate::analysis::base::syntax;
use crate::text::{Diagnostic, Error, Findings, Source, Span};

const KEYWORDS: [&str; 8] = ["int", "string", "if", "else", "fi", "do", "while", "null"];

type Variables<'a> = IndexMap<&'a str, Type>;

/// `routines` holds each rule's routine with the number of the rule's symbols.
pub(crate) fn compile(
    source: &Source,
    init_code: Span,
    routines: impl Iterator<Item = (Span, usize)>,
) -> Result<Program, Error> {
    let mut compiler = Compiler {
        source,
        tokens: Vec::new(),
        next: 0,
        depth: 0,
        in_condition: false,
        parts: 0,
        globals: Variables::new(),
        locals: Variables::new(),
        code: Vec::new(),
        strings: Vec::new(),
        findings: Findings::default(),
    };
    // Today's yapgen files fail in every routine, and one error with the reason says it all.
    let is_lua =
        ["print(", "table.insert(", "io.write(", " then\n"].iter().any(|sign| source.text().contains(sign));
    let note = "these routines seem to be in Lua; `smal parse` analyses a text without running them";
    let explained = |error: Diagnostic| Error::from(if is_lua { error.with_note(note) } else { error });
    let init_code = compiler.routine(init_code, 0).map_err(explained)?;
    compiler.globals = std::mem::take(&mut compiler.locals);
    let mut compiled = Vec::new();
    for (span, parts) in routines {
        match compiler.routine(span, parts) {
            Ok(routine) => compiled.push(routine),
            Err(error) if is_lua => return Err(explained(error)),
            Err(error) => compiler.findings.push(error),
        }
    }
    let warnings = compiler.findings.finish()?;
    Ok(Program { source: source.clone(), strings: compiler.strings, init_code, routines: compiled, warnings })
}

pub(super) struct Compiler<'a> {
    pub source: &'a Source,
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    /// The condition of an `if` is being read, which no sign parts from the statement after it.
    pub in_condition: bool,
    /// How many symbols the routine's rule has.
    pub parts: usize,
    globals: Variables<'a>,
    locals: Variables<'a>,
    pub code: Vec<(Instruction, Span)>,
    pub strings: Vec<Vec<u8>>,
    findings: Findings,
}

impl<'a> Compiler<'a> {
    fn routine(&mut self, span: Span, parts: usize) -> Result<Routine, Diagnostic> {
        (self.next, self.depth, self.in_condition, self.parts) = (0, 0, false, parts);
        self.locals.clear();
        let checked = tokens(self.source, span).and_then(|tokens| {
            self.tokens = tokens;
            self.statements()?;
            if self.peek().kind == Kind::End { Ok(()) } else { Err(self.expected("a statement")) }
        });
        let routine = Routine {
            code: std::mem::take(&mut self.code),
            variables: self.locals.values().copied().collect(),
        };
        checked.map(|()| routine)
    }

    fn statements(&mut self) -> Result<(), Diagnostic> {
        while self.peek().kind != Kind::End && !["else", "fi", "while"].contains(&self.peek().text) {
            match self.peek().text {
                "if" => self.nested(Self::conditional)?,
                "do" => self.nested(Self::repetition)?,
                "null" | ";" => _ = self.advance(),
                "int" | "string" => self.declaration()?,
                _ => {
                    let operand = self.expression()?;
                    self.discard(operand);
                    self.expect(";")?;
                }
            }
        }
        Ok(())
    }

    fn conditional(&mut self) -> Result<(), Diagnostic> {
        let open = self.advance().span;
        self.in_condition = true;
        let span = self.condition()?;
        self.in_condition = false;
        let mut pending = self.emit(Instruction::JumpIfZero(0), span);
        self.statements()?;
        if self.take("else") {
            let over = self.emit(Instruction::Jump(0), span);
            self.land(std::mem::replace(&mut pending, over));
            self.statements()?;
        }
        self.land(pending);
        self.close("fi", open).map(drop)
    }

    fn repetition(&mut self) -> Result<(), Diagnostic> {
        let (open, start) = (self.advance().span, self.code.len());
        self.statements()?;
        let close = self.close("while", open)?;
        let span = self.condition()?;
        self.emit(Instruction::Repeat(start), close.to(span));
        self.expect(";").map(drop)
    }

    fn condition(&mut self) -> Result<Span, Diagnostic> {
        let operand = self.expression()?;
        self.load_as(operand, Type::INT)
    }

    fn declaration(&mut self) -> Result<(), Diagnostic> {
        let mut declared = if self.advance().text == "int" { Type::INT } else { Type::STRING };
        while self.take("[") {
            let close = self.expect("]")?;
            declared = declared
                .array()
                .ok_or_else(|| self.type_error(close, "an array has at most two dimensions"))?;
        }
        loop {
            let Token { text: name, span, .. } =
                self.name().ok_or_else(|| self.expected("a variable's name"))?;
            if self.take("=") {
                let operand = self.assignment()?;
                self.load_as(operand, declared)?;
            } else {
                self.emit(Instruction::Zero(declared), span);
            }
            let (index, earlier) = self.locals.insert_full(name, declared);
            match earlier {
                Some(earlier) if earlier != declared => {
                    return Err(self.type_error(span, format!("`{name}` is already declared as {earlier}")));
                }
                Some(_) => {
                    let warning = Diagnostic::warning(
                        "duplicate",
                        format!("`{name}` is declared again, which only assigns it"),
                    );
                    self.findings.push(warning.at(self.source.place(span)));
                }
                None => {}
            }
            self.emit(
                Instruction::Store(Target { variable: self.globals.len() + index, indices: 0 }, None),
                span,
            );
            self.emit(Instruction::Drop, span);
            if !self.take(",") {
                return self.expect(";").map(drop);
            }
        }
    }

    /// A variable's number and type.
    pub(super) fn variable(&self, name: &str) -> Option<(usize, Type)> {
        let find = |variables: &Variables, first| {
            variables.get_full(name).map(|(index, _, &found)| (first + index, found))
        };
        find(&self.locals, self.globals.len()).or_else(|| find(&self.globals, 0))
    }

    pub(super) fn variable_names(&self) -> impl Iterator<Item = &'a str> {
        self.locals.keys().chain(self.globals.keys()).copied()
    }

    pub(super) fn emit(&mut self, instruction: Instruction, span: Span) -> usize {
        self.code.push((instruction, span));
        self.code.len() - 1
    }

    /// Makes the jump at `index` lead here.
    pub(super) fn land(&mut self, index: usize) {
        let here = self.code.len();
        if let Instruction::Jump(to) | Instruction::JumpIfZero(to) = &mut self.code[index].0 {
            *to = here;
        }
    }

    /// Every recursion of the compiler passes through here.
    pub(super) fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        if self.depth == MAX_NESTING {
            return Err(too_deep().at(self.source.place(self.peek().span)));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub(super) fn peek(&self) -> &Token<'a> {
        &self.tokens[self.next]
    }

    pub(super) fn advance(&mut self) -> Token<'a> {
        let token = self.peek().clone();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    pub(super) fn take(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.next += usize::from(found);
        found
    }

    pub(super) fn name(&mut self) -> Option<Token<'a>> {
        (self.peek().kind == Kind::Word && !KEYWORDS.contains(&self.peek().text)).then(|| self.advance())
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<Span, Diagnostic> {
        if self.peek().text == text {
            Ok(self.advance().span)
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    pub(super) fn close(&mut self, text: &str, open: Span) -> Result<Span, Diagnostic> {
        self.expect(text).map_err(|error| error.with_related(self.source.place(open), "opened here"))
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        syntax(self.source, self.peek().span, format!("expected {what}"))
    }

    pub(super) fn type_error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error("type", message).at(self.source.place(span))
    }
}
