//! The functions that define, compile and inspect the program itself (`snobol4.function.define`,
//! `snobol4.function.opsyn`, `snobol4.record.define`, `snobol4.code.eval`, `snobol4.code.compile`).

use std::rc::Rc;
use std::sync::Arc;

use crate::run::Engine;
use crate::snobol4::catalog::{Builtin, Detail, Fault, Keyword, MAX_FIELDS, PRIMITIVE_NAMES};
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;
use crate::snobol4::reference::call::Definition;
use crate::snobol4::reference::evaluation::Compiled;
use crate::snobol4::reference::expression::{Purpose, Yield};
use crate::snobol4::reference::memory::{OVERHEAD, Shared};
use crate::snobol4::reference::state::{Function, Label};
use crate::snobol4::reference::structures::RecordType;
use crate::snobol4::reference::trace::Event;
use crate::snobol4::reference::value::{Code, Expression, Place};
use crate::snobol4::reference::{Result, State, Stop, Value, numeral};
use crate::snobol4::report;
use crate::snobol4::syntax::{Modes, Name, Operator, Parsed, Parser, Prototype, read_code};
use crate::text::Diagnostic;

// ANCHOR: prototype
/// The three lists of `NAME(A,B)C,D`. Blanks may stand beside a name, and commas need none between them.
fn lists(prototype: &[u8], dialect: Dialect) -> Option<[Vec<&[u8]>; 3]> {
    if dialect.has(Switch::StrictPrototypes) && prototype.iter().any(u8::is_ascii_whitespace) {
        return None;
    }
    let (head, rest) = prototype.split_at(prototype.iter().position(|&byte| byte == b'(')?);
    let (parameters, locals) = rest.split_at(rest.iter().position(|&byte| byte == b')')?);
    let lists = [head, &parameters[1..], &locals[1..]].map(|list| {
        Vec::from_iter(
            list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).filter(|name| !name.is_empty()),
        )
    });
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || byte >= 127;
    let is_name = |name: &&[u8]| {
        is_letter(name[0]) && name.iter().all(|&byte| is_letter(byte) || b"0123456789._".contains(&byte))
    };
    let checked = if dialect.has(Switch::AnyLocals) { &lists[..2] } else { &lists[..] };
    (lists[0].len() == 1 && checked.iter().flatten().all(is_name)).then_some(lists)
}
// ANCHOR_END: prototype

/// The same where a name is any text. What is wrong is told by how far it comes: 1 if there is no `(`, 2 if
/// there is no name before that, and 3 if there is no `)`.
fn any_lists(prototype: &[u8]) -> std::result::Result<[Vec<&[u8]>; 3], u16> {
    let (head, rest) = prototype.split_at(memchr::memchr(b'(', prototype).ok_or(1_u16)?);
    let name = Some(head.trim_ascii()).filter(|name| !name.is_empty()).ok_or(2_u16)?;
    let (parameters, locals) = rest.split_at(memchr::memchr(b')', rest).ok_or(3_u16)?);
    let [parameters, locals] = [parameters, locals]
        .map(|list| Vec::from_iter(list[1..].split(|&byte| byte == b',').map(<[u8]>::trim_ascii)));
    Ok([vec![name], parameters, locals])
}

fn has_lower_case_name(text: &[u8]) -> bool {
    let mut quote = None;
    text.iter().any(|&byte| {
        match (quote, byte) {
            (None, b'\'' | b'"') => quote = Some(byte),
            _ => _ = quote.take_if(|quote| *quote == byte),
        }
        quote.is_none() && byte.is_ascii_lowercase()
    })
}

impl State<'_> {
    pub(super) fn bad_prototype<T>(&mut self, text: &[u8], example: &str) -> Result<T> {
        self.error(
            Fault::Prototype,
            format!("{} is not of the form {example}", report::quotation(self.listing, text)),
        )
    }

    fn intern_all(&mut self, names: &[&[u8]]) -> Result<Vec<Name>> {
        names.iter().map(|name| self.intern(name)).collect()
    }

    /// Gives a name a meaning, or none, and keeps account of the memory.
    fn give_meaning(&mut self, name: Name, function: Option<Function>) -> Result<()> {
        let is_built_in = |builtin: &Builtin| {
            builtin.exists(&self.dialect)
                && builtin.operator().is_none()
                && self.names.is_own(name, builtin.name())
        };
        if self.has(Switch::ProtectsBuiltins) && Builtin::ALL.iter().any(is_built_in) {
            return self.numbered_error(
                Fault::Argument,
                248,
                format!("`{}` is built in", self.names.shown(name)),
            );
        }
        if self.has(Switch::SpitbolReports) {
            self.traces.remove(&(Event::Call, Place::Variable(name)));
            let request = self.traces.remove(&(Event::Return, Place::Variable(name)));
            for call in
                self.calls.iter_mut().filter(|call| call.definition.name == name && call.trace.is_none())
            {
                call.trace.clone_from(&request);
            }
        }
        let bytes = |function: &Function| match function {
            Function::Defined(definition) => OVERHEAD + definition.variables().count() * size_of::<Name>(),
            Function::Constructor(kind) => OVERHEAD + size_of_val(&kind.fields[..]),
            _ => 0,
        };
        self.kept_bytes += function.as_ref().map_or(0, bytes);
        self.kept_bytes -= self.functions.remove(&name).as_ref().map_or(0, bytes);
        self.functions.extend(function.map(|function| (name, function)));
        Ok(())
    }

    // ANCHOR: define
    pub(super) fn define(&mut self, prototype: &Value, entry: &Value) -> Result<()> {
        if self.has(Switch::SpitbolLibrary) && !entry.is_null() {
            self.name(entry)?;
        }
        let text = self.string(prototype)?;
        let [name, parameters, locals] = match (lists(&text, self.dialect), any_lists(&text)) {
            (_, Ok(lists)) if self.has(Switch::SpitbolLibrary) => {
                lists.map(|list| list.into_iter().filter(|name| !name.is_empty()).collect())
            }
            (_, Err(reach)) if self.has(Switch::SpitbolLibrary) => {
                return self.numbered_error(Fault::Prototype, 82 + reach, "");
            }
            (Some(lists), _) => lists,
            (None, _) => return self.bad_prototype(&text, "'NAME(A,B)LOCAL'"),
        };
        let (name, parameters, locals) =
            (self.intern(name[0])?, self.intern_all(&parameters)?, self.intern_all(&locals)?);
        let entry = if entry.is_null() { name } else { self.name(entry)? };
        self.give_meaning(
            name,
            Some(Function::Defined(Rc::new(Definition { name, parameters, locals, entry }))),
        )
    }
    // ANCHOR_END: define

    // ANCHOR: data
    pub(super) fn define_type(&mut self, prototype: &Value) -> Result<()> {
        let text = self.string(prototype)?;
        let fits =
            |[_, fields, rest]: &[Vec<&[u8]>; 3]| (1..=MAX_FIELDS).contains(&fields.len()) && rest.is_empty();
        let [name, fields, _] = match (lists(&text, self.dialect).filter(fits), any_lists(&text)) {
            (_, Ok(lists))
                if self.has(Switch::SpitbolLibrary)
                    && lists[1].len() < MAX_FIELDS
                    && !lists[1].contains(&&b""[..]) =>
            {
                lists
            }
            (_, scanned) if self.has(Switch::SpitbolLibrary) => {
                return self.numbered_error(Fault::Prototype, 76 + scanned.err().unwrap_or(4), "");
            }
            (Some(lists), _) => lists,
            (None, _) => return self.bad_prototype(&text, "'NAME(FIELD,FIELD)'"),
        };
        let kind = Rc::new(RecordType {
            number: self.types_defined,
            name: self.intern(name[0])?,
            fields: self.intern_all(&fields)?,
        });
        self.types_defined += 1;
        for &field in &kind.fields {
            if self.has(Switch::FieldsForget)
                && !matches!(self.functions.get(&field), Some(Function::Field(_)))
            {
                self.first_types.insert(field, kind.number);
            }
        }
        self.types.insert(kind.name);
        self.give_meaning(kind.name, Some(Function::Constructor(kind.clone())))?;
        kind.fields.iter().rev().try_for_each(|&field| self.give_meaning(field, Some(Function::Field(field))))
    }
    // ANCHOR_END: data

    // ANCHOR: synonym
    pub(super) fn synonym(&mut self, new: &Value, old: &Value, arity: &Value) -> Result<()> {
        let arity = self.integer(arity)?;
        if self.has(Switch::ProtectsBuiltins) {
            let (old, new) = (self.name(old)?, self.free_name(new, arity)?);
            self.synonyms.insert(new);
            return self.give_meaning(new, self.functions.get(&old).cloned());
        }
        if self.has(Switch::Csnobol4Library) && new.is_null() {
            return self.name(new).map(drop);
        }
        if !(0..=2).contains(&arity) {
            return self.error(Fault::Argument, "the arity is 0, 1 or 2");
        }
        let new = self.function_or_operator(new, arity)?;
        if old.is_null() && self.has(Switch::Csnobol4Library) {
            return self.give_meaning(new, None);
        }
        let old = self.function_or_operator(old, arity)?;
        self.give_meaning(new, self.functions.get(&old).cloned())
    }

    fn function_or_operator(&mut self, value: &Value, arity: i64) -> Result<Name> {
        let text = self.string(value)?;
        let operator = match arity {
            1 => Operator::unary(&text),
            2 => Operator::binary(&text, self.dialect),
            _ => None,
        };
        operator.map_or_else(|| self.name(value), |operator| Ok(operator.name()))
    }

    pub(super) fn unload(&mut self, name: &Value) -> Result<()> {
        self.function_name(name).and_then(|name| self.give_meaning(name, None))
    }
    // ANCHOR_END: synonym

    /// A name, or an operator that has no meaning at the start.
    fn free_name(&mut self, value: &Value, arity: i64) -> Result<Name> {
        match (arity, value.is_text().then(|| self.image(value)).as_deref()) {
            (0, _) => self.demand(value, Requirement::NotNull, 155).and_then(|()| self.name(value)),
            (1, Some(&[sign @ (b'|' | b'#' | b'%' | b'/' | b'!' | b'=')])) => {
                Ok(Operator::Unary(sign).name())
            }
            (2.., Some(&[sign @ (b'@' | b'&' | b'#' | b'%' | b'~')])) => Ok(Operator::Binary(sign).name()),
            _ => self.numbered_error(Fault::Argument, 156, ""),
        }
    }

    /// `LOAD` finds only what the embedding program added.
    pub(super) fn load_function(&mut self, prototype: &Value) -> Result<()> {
        let text = self.string(prototype)?;
        if self.has(Switch::LoadFails) && Prototype::external_name(&text).is_none() {
            return self.error(Fault::Prototype, "");
        }
        let name = self.name(&Value::string(text.split(|&byte| byte == b'(').next().unwrap_or_default()))?;
        if let Some(Function::Added(_)) = self.functions.get(&name) {
            return Ok(());
        }
        if self.has(Switch::SpitbolErrors) {
            return self.numbered_error(Fault::Argument, 142, "native code cannot be loaded");
        }
        let is_it = |builtin: &&Builtin| builtin.is_loadable() && self.names.is_own(name, builtin.name());
        if let Some(&builtin) = Builtin::ALL.iter().find(is_it) {
            return self.give_meaning(name, Some(Function::Builtin(builtin)));
        }
        if self.has(Switch::LoadFails) {
            return Err(Stop::Fail);
        }
        let error = Diagnostic::error(
            "unsupported",
            format!("LOAD cannot load native code for `{}`", self.names.shown(name)),
        );
        Err(self.halt(error.with_hint("add the function through the library, with `Run::function`")))
    }

    // ANCHOR: compile
    /// Fails, and sets `&ERRTEXT`, if `read` rejects the text.
    fn compile<T>(
        &mut self,
        text: &[u8],
        kind: Compiled,
        read: impl FnOnce(&mut Parser, &mut Modes) -> Parsed<T>,
    ) -> Result<T> {
        self.afford(text.len().saturating_mul(16))?;
        if self.stage.is_in_control {
            self.exempt(Exemption::StaleControl);
        }
        if self.folds() && has_lower_case_name(text) {
            self.exempt(Exemption::FoldedText);
        }
        let (dialect, before) =
            (self.dialect.folding(self.folds()), self.names.len() * OVERHEAD + self.names.bytes());
        self.modes.number = self.keyword(Keyword::CompNo) as usize;
        let result =
            read(&mut Parser { names: &mut self.names, dialect, engine: Engine::Reference }, &mut self.modes);
        if result.is_ok() || self.has(Switch::StrictCode) || self.has(Switch::CountsLabels) {
            self.keywords.insert(Keyword::CompNo, self.modes.number as i64);
        }
        self.keywords.extend(self.modes.case.take().map(|case| (Keyword::Case, case)));
        self.kept_bytes += self.names.len() * OVERHEAD + self.names.bytes() - before;
        result.or_else(|flaw| {
            if flaw.is_lack_of_memory() {
                return self.error(Fault::Refusal, "");
            }
            if self.has(Switch::EvaluationForgives) {
                let number = flaw.spitbol_number();
                self.stage.is_in_control |= number != 247 && text.starts_with(b"-");
                return self
                    .compilation(kind, |this| this.numbered_error(Fault::Compilation, number, flaw.message));
            }
            if !self.has(Switch::StrictCode) {
                self.error_text = flaw.message.into();
            } else if kind == Compiled::Statements {
                self.error_text =
                    flaw.rejection.map_or(flaw.message, |rejection| rejection.text.into()).into();
            }
            Err(Stop::Fail)
        })
    }

    pub(super) fn expression(&mut self, text: &[u8]) -> Result<Expression> {
        let expr = self.compile(text, Compiled::Expression, |parser, _| parser.expression(text))?;
        let optimized = self.modes.optimizes.then_some(&expr);
        self.compilation(Compiled::Expression, |this| this.evaluate_constants(optimized.into_iter()))?;
        Ok(self.unevaluated(Arc::from([expr])))
    }

    pub(super) fn eval(&mut self, value: &Value, purpose: Purpose) -> Result<Yield> {
        let by_text = self.has(Switch::SpitbolLibrary);
        let expression = match value {
            Value::Expression(expression) => expression.clone(),
            _ if by_text => {
                self.demand(value, Requirement::Text, 103)?;
                self.string(value).and_then(|text| self.expression(&text))?
            }
            Value::Integer(_) | Value::Real(_) => return Ok(Yield::Value(value.clone())),
            Value::String(text) => match numeral::spelled(
                text,
                if self.has(Switch::CReals) { self.dialect } else { Dialect::default() },
            ) {
                Some(number)
                    if !text.trim_ascii().is_empty() || !text.is_empty() && self.has(Switch::CReals) =>
                {
                    return Ok(Yield::Value(number.into()));
                }
                _ => self.expression(text)?,
            },
            _ => return self.not_a("an expression", value),
        };
        let outer = self.evaluating.replace(self.calls.len());
        let result = self.evaluation(&expression, |this, expr| match purpose {
            Purpose::Place if by_text => this.deferred_place(expr).map(Yield::Place),
            _ => this.value(expr).map(Yield::Value),
        });
        self.evaluating = outer;
        result?
    }

    /// The labels of the new statements take the place of earlier ones.
    pub(super) fn code(&mut self, text: &[u8]) -> Result<Value> {
        let origin = self.current.statement().origin.clone();
        let block = self
            .compile(text, Compiled::Statements, |parser, modes| read_code(parser, text, modes, &origin))?;
        self.compilation(Compiled::Statements, |this| {
            this.evaluate_constants(block.statements.iter().flat_map(|statement| statement.optimized()))
        })?;
        let statements = Shared::new(block.statements);
        for (name, index) in block.labels {
            self.labels
                .insert(name, Label::Statement(self.code_at(Code { statements: statements.clone(), index })));
        }
        Ok(Value::Code(self.code_at(Code { statements, index: 0 })))
    }
    // ANCHOR_END: compile

    // ANCHOR: inspect
    /// `ARG`, `LOCAL` and `FIELD`.
    pub(super) fn nth_name(&mut self, list: Builtin, function: &Value, number: &Value) -> Result<Value> {
        let index = usize::try_from(self.integer(number)?.saturating_sub(1)).ok();
        if self.integer(number)?.checked_mul(32).is_none() {
            self.exempt(Exemption::HugeOrdinal);
        }
        if index.is_none() && !self.has(Switch::SpitbolLibrary) {
            return Err(Stop::Fail);
        }
        let function = self.function_name(function)?;
        let names = match (list, self.functions.get(&function)) {
            (Builtin::Arg, Some(Function::Defined(definition))) => &definition.parameters,
            (Builtin::Local, Some(Function::Defined(definition))) => &definition.locals,
            (Builtin::Field, Some(Function::Constructor(kind))) => &kind.fields,
            _ => {
                let (definer, number) = match list {
                    Builtin::Arg => ("DEFINE", 63),
                    Builtin::Local => ("DEFINE", 135),
                    _ => ("DATA", 108),
                };
                return self.numbered_error(
                    Fault::Argument,
                    number,
                    format!("`{}` was not defined by {definer}", self.names.shown(function)),
                );
            }
        };
        index
            .and_then(|index| names.get(index))
            .map(|&name| self.name_of(Place::Variable(name)))
            .ok_or(Stop::Fail)
    }

    pub(super) fn name_unless_null(&mut self, value: &Value) -> Result<Name> {
        if value.is_null() { Err(Stop::Fail) } else { self.name(value) }
    }

    pub(super) fn labelled(&mut self, label: &Value) -> Result<Value> {
        let name = self.name_unless_null(label)?;
        if let Some(Label::Statement(code)) = self.labels.get(&name) {
            Ok(Value::Code(code.clone()))
        } else {
            Err(Stop::Fail)
        }
    }
    // ANCHOR_END: inspect

    // ANCHOR: set_exit
    pub(super) fn set_exit(&mut self, label: &Value) -> Result<Value> {
        if self.has(Switch::Csnobol4Library) && !label.is_scalar() {
            let first =
                self.raise(Fault::DataType, Detail::new(format!("{} is not a string", self.describe(label))));
            let second =
                if first == Stop::Halt { first } else { self.raise(Fault::Argument, Detail::new("")) };
            return Err(if second == Stop::Fail { first } else { second });
        }
        let label = if label.is_null() { None } else { Some(self.name(label)?) };
        if let Some(label) = label.filter(|label| !self.labels.contains_key(label)) {
            return self.no_label(Fault::Argument, label);
        }
        Ok(std::mem::replace(&mut self.exit, label)
            .map_or_else(Value::null, |old| self.name_of(Place::Variable(old))))
    }
    // ANCHOR_END: set_exit

    // ANCHOR: clear
    pub(super) fn clear(&mut self, kept: &Value) -> Result<()> {
        let list =
            self.string(&if self.has(Switch::Csnobol4Library) { Value::null() } else { kept.clone() })?;
        let listed = list.split(|&byte| byte == b',').map(|mut name| {
            while let [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t'] = name {
                name = rest;
            }
            name
        });
        if self.has(Switch::SpitbolLibrary) && !list.is_empty() && listed.clone().any(<[u8]>::is_empty) {
            return self.numbered_error(Fault::Argument, 72, "");
        }
        let patterns = PRIMITIVE_NAMES
            .into_iter()
            .filter(|_| self.has(Switch::ClearKeepsPatterns))
            .filter_map(|name| self.names.find_own(name));
        let kept: Vec<_> =
            listed.filter_map(|name| self.names.find(name, self.folds())).chain(patterns).collect();
        self.variables = kept.into_iter().map(|name| (name, self.variable(name))).collect();
        Ok(())
    }

    /// Gives the limit on memory, and fails if more is wanted.
    pub(super) fn collect(&mut self, wanted: &Value) -> Result<Value> {
        let limit = self.limits.memory.try_into().unwrap_or(i64::MAX);
        if self.has(Switch::Csnobol4Library) {
            self.natural(wanted)?;
        }
        let wanted = self.integer(wanted)?;
        if wanted <= limit && (limit.checked_sub(wanted).is_some() || !self.has(Switch::SpitbolLibrary)) {
            Ok(Value::Integer(limit))
        } else {
            Err(Stop::Fail)
        }
    }
    // ANCHOR_END: clear
}
