//! The functions that define, compile and inspect the program itself (`snobol4.function.define`,
//! `snobol4.function.opsyn`, `snobol4.record.define`, `snobol4.code.eval`, `snobol4.code.compile`).

use std::rc::Rc;
use std::sync::Arc;

use crate::run::Engine;
use crate::snobol4::catalog::{Builtin, Fault, Keyword, MAX_FIELDS};
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::reference::call::Definition;
use crate::snobol4::reference::memory::{OVERHEAD, Shared};
use crate::snobol4::reference::pattern::PRIMITIVE_VARIABLES;
use crate::snobol4::reference::state::{Function, Label};
use crate::snobol4::reference::structures::RecordType;
use crate::snobol4::reference::value::{Code, Expression, Place};
use crate::snobol4::reference::{Result, State, Stop, Value, numeral};
use crate::snobol4::report;
use crate::snobol4::syntax::{Name, Operator, Parsed, Parser, read_code};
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
    fn give_meaning(&mut self, name: Name, function: Option<Function>) {
        let bytes = |function: &Function| match function {
            Function::Defined(definition) => OVERHEAD + definition.variables().count() * size_of::<Name>(),
            Function::Constructor(kind) => OVERHEAD + size_of_val(&kind.fields[..]),
            _ => 0,
        };
        self.kept_bytes += function.as_ref().map_or(0, bytes);
        self.kept_bytes -= self.functions.remove(&name).as_ref().map_or(0, bytes);
        self.functions.extend(function.map(|function| (name, function)));
    }

    // ANCHOR: define
    pub(super) fn define(&mut self, prototype: &Value, entry: &Value) -> Result<()> {
        let text = self.string(prototype)?;
        let Some([name, parameters, locals]) = lists(&text, self.dialect) else {
            return self.bad_prototype(&text, "'NAME(A,B)LOCAL'");
        };
        let (name, parameters, locals) =
            (self.intern(name[0])?, self.intern_all(&parameters)?, self.intern_all(&locals)?);
        let entry = if entry.is_null() { name } else { self.name(entry)? };
        self.give_meaning(
            name,
            Some(Function::Defined(Rc::new(Definition { name, parameters, locals, entry }))),
        );
        Ok(())
    }
    // ANCHOR_END: define

    // ANCHOR: data
    pub(super) fn define_type(&mut self, prototype: &Value) -> Result<()> {
        let text = self.string(prototype)?;
        let fits =
            |[_, fields, rest]: &[Vec<&[u8]>; 3]| (1..=MAX_FIELDS).contains(&fields.len()) && rest.is_empty();
        let Some([name, fields, _]) = lists(&text, self.dialect).filter(fits) else {
            return self.bad_prototype(&text, "'NAME(FIELD,FIELD)'");
        };
        let kind = Rc::new(RecordType { name: self.intern(name[0])?, fields: self.intern_all(&fields)? });
        self.types.insert(kind.name);
        self.give_meaning(kind.name, Some(Function::Constructor(kind.clone())));
        kind.fields.iter().for_each(|&field| self.give_meaning(field, Some(Function::Field(field))));
        Ok(())
    }
    // ANCHOR_END: data

    // ANCHOR: synonym
    pub(super) fn synonym(&mut self, new: &Value, old: &Value, arity: &Value) -> Result<()> {
        let arity = self.integer(arity)?;
        if !(0..=2).contains(&arity) {
            return self.error(Fault::Argument, "the arity is 0, 1 or 2");
        }
        let (new, old) = (self.function_or_operator(new, arity)?, self.function_or_operator(old, arity)?);
        self.give_meaning(new, self.functions.get(&old).cloned());
        Ok(())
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
        self.name(name).map(|name| self.give_meaning(name, None))
    }
    // ANCHOR_END: synonym

    /// `LOAD` finds only what the embedding program added.
    pub(super) fn load_function(&mut self, prototype: &Value) -> Result<()> {
        let text = self.string(prototype)?;
        let name = self.name(&Value::string(text.split(|&byte| byte == b'(').next().unwrap_or_default()))?;
        if let Some(Function::Added(_)) = self.functions.get(&name) {
            return Ok(());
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
    fn compile<T>(&mut self, text: &[u8], read: impl FnOnce(&mut Parser) -> Parsed<T>) -> Result<T> {
        self.afford(text.len().saturating_mul(16))?;
        let (dialect, before) =
            (self.dialect.folding(self.folds()), self.names.len() * OVERHEAD + self.names.bytes());
        let result = read(&mut Parser { names: &mut self.names, dialect, engine: Engine::Reference });
        self.kept_bytes += self.names.len() * OVERHEAD + self.names.bytes() - before;
        result.or_else(|flaw| {
            if flaw.is_lack_of_memory() {
                return self.error(Fault::Refusal, "");
            }
            self.error_text = flaw.message.into();
            Err(Stop::Fail)
        })
    }

    pub(super) fn expression(&mut self, text: &[u8]) -> Result<Expression> {
        self.compile(text, |parser| parser.expression(text)).map(|expr| self.unevaluated(Arc::from([expr])))
    }

    pub(super) fn eval(&mut self, value: &Value) -> Result<Value> {
        let expression = match value {
            Value::Integer(_) | Value::Real(_) => return Ok(value.clone()),
            Value::String(text) => match numeral::spelled(
                text,
                if self.has(Switch::CReals) { self.dialect } else { Dialect::default() },
            ) {
                Some(number) if !text.trim_ascii().is_empty() => return Ok(number.into()),
                _ => self.expression(text)?,
            },
            Value::Expression(expression) => expression.clone(),
            _ => return self.not_a("an expression", value),
        };
        let outer = self.evaluating.replace(self.calls.len());
        let result = self.value(&expression.operand[0]);
        self.evaluating = outer;
        result
    }

    /// The labels of the new statements take the place of earlier ones.
    pub(super) fn code(&mut self, text: &[u8]) -> Result<Value> {
        let (origin, compiled) = (self.current.statement().origin.clone(), self.keyword(Keyword::CompNo));
        let (block, compiled) =
            self.compile(text, |parser| read_code(parser, text, compiled as usize, &origin))?;
        self.keywords.insert(Keyword::CompNo, compiled as i64);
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
        let index = usize::try_from(self.integer(number)?.saturating_sub(1)).map_err(|_| Stop::Fail)?;
        let function = self.name(function)?;
        let names = match (list, self.functions.get(&function)) {
            (Builtin::Arg, Some(Function::Defined(definition))) => &definition.parameters,
            (Builtin::Local, Some(Function::Defined(definition))) => &definition.locals,
            (Builtin::Field, Some(Function::Constructor(kind))) => &kind.fields,
            _ => {
                let definer = if list == Builtin::Field { "DATA" } else { "DEFINE" };
                return self.error(
                    Fault::Argument,
                    format!("`{}` was not defined by {definer}", self.names.shown(function)),
                );
            }
        };
        names.get(index).map(|&name| self.name_of(Place::Variable(name))).ok_or(Stop::Fail)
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
        let patterns = PRIMITIVE_VARIABLES
            .into_iter()
            .filter(|_| self.has(Switch::ClearKeepsPatterns))
            .map(str::as_bytes);
        let kept = list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).chain(patterns);
        let kept: Vec<_> = kept.filter_map(|name| self.names.find(name, self.folds())).collect();
        self.variables = kept.into_iter().map(|name| (name, self.variable(name))).collect();
        Ok(())
    }

    /// Gives the limit on memory, and fails if more is wanted.
    pub(super) fn collect(&mut self, wanted: &Value) -> Result<Value> {
        let limit = self.limits.memory.try_into().unwrap_or(i64::MAX);
        if self.has(Switch::Csnobol4Library) {
            self.natural(wanted)?;
        }
        if self.integer(wanted)? <= limit { Ok(Value::Integer(limit)) } else { Err(Stop::Fail) }
    }
    // ANCHOR_END: clear
}
