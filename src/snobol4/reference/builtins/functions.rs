//! The built-ins that define and inspect functions and types (`snobol4.function.define`, `snobol4.function.opsyn`,
//! `snobol4.record.define`, `snobol4.function.inspect`).

use std::rc::Rc;

use super::*;
use crate::snobol4::report;
use crate::snobol4::syntax::{Name, Operator, Prototype};
use crate::text::Diagnostic;

pub const DEFINE_EXAMPLE: &str = "'NAME(A,B)LOCAL'";
pub const DATA_EXAMPLE: &str = "'NAME(FIELD,FIELD)'";

// ANCHOR: prototype
fn prototype(text: &[u8]) -> Option<Prototype<'_>> {
    with_any_locals(text).filter(|prototype| prototype.locals.iter().all(is_name))
}

pub fn with_any_locals(text: &[u8]) -> Option<Prototype<'_>> {
    let (head, rest) = text.split_at(text.iter().position(|&byte| byte == b'(')?);
    let (parameters, locals) = rest.split_at(rest.iter().position(|&byte| byte == b')')?);
    let [head, parameters, locals] = [head, &parameters[1..], &locals[1..]].map(|list| {
        Vec::from_iter(
            list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).filter(|name| !name.is_empty()),
        )
    });
    let [name] = head[..] else { return None };
    (is_name(&name) && parameters.iter().all(is_name)).then_some(Prototype { name, parameters, locals })
}

fn is_name(name: &&[u8]) -> bool {
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || byte >= 127;
    is_letter(name[0]) && name.iter().all(|&byte| is_letter(byte) || b"0123456789._".contains(&byte))
}
// ANCHOR_END: prototype

impl State<'_> {
    pub fn bad_prototype<T>(&mut self, text: &[u8], example: &str) -> Result<T> {
        let text = report::quotation(self.source.listing, text);
        self.error(Fault::Prototype, format!("{text} is not of the form {example}"))
    }

    fn all_folded(&mut self, names: &[&[u8]]) -> Result<Vec<Name>> {
        names.iter().map(|name| self.folded(name)).collect()
    }

    /// `functions(name) := function`. The definition counts against the limit on memory.
    pub fn put_function(&mut self, name: Name, function: Option<Function>) {
        let bytes = |function: &Function| match function {
            Function::Defined(definition) => OVERHEAD + definition.variables().count() * size_of::<Name>(),
            Function::Constructor(kind) => OVERHEAD + size_of_val(&kind.fields[..]),
            _ => 0,
        };
        self.usage.table_bytes += function.as_ref().map_or(0, bytes);
        self.usage.table_bytes -= self.functions.remove(&name).as_ref().map_or(0, bytes);
        self.functions.extend(function.map(|function| (name, function)));
    }

    // ANCHOR: define
    pub fn define(&mut self, text: &Value, entry: &Value) -> Result<()> {
        let text = self.str(text)?;
        let Some(prototype) = prototype(&text) else { return self.bad_prototype(&text, DEFINE_EXAMPLE) };
        let definition = self.defined(&prototype, entry)?;
        self.put_function(definition.name, Some(Function::Defined(definition)));
        Ok(())
    }

    pub fn defined(&mut self, prototype: &Prototype, entry: &Value) -> Result<Rc<Definition>> {
        let name = self.folded(prototype.name)?;
        let (parameters, locals) =
            (self.all_folded(&prototype.parameters)?, self.all_folded(&prototype.locals)?);
        let entry = if entry.is_null() { name } else { self.id(entry)? };
        Ok(Rc::new(Definition { name, parameters, locals, entry }))
    }
    // ANCHOR_END: define

    // ANCHOR: data
    pub fn data(&mut self, text: &Value) -> Result<()> {
        let kind = self.record_type(text)?;
        meanings(&kind).for_each(|(name, function)| self.put_function(name, Some(function)));
        Ok(())
    }

    pub fn record_type(&mut self, text: &Value) -> Result<Rc<RecordType>> {
        let text = self.str(text)?;
        match prototype(&text) {
            Some(Prototype { name, parameters: fields, locals })
                if (1..=MAX_FIELDS).contains(&fields.len()) && locals.is_empty() =>
            {
                self.new_type(name, &fields)
            }
            _ => self.bad_prototype(&text, DATA_EXAMPLE),
        }
    }
    // ANCHOR_END: data

    pub fn new_type(&mut self, name: &[u8], fields: &[&[u8]]) -> Result<Rc<RecordType>> {
        let kind = RecordType { name: self.folded(name)?, fields: self.all_folded(fields)? };
        self.types.insert(kind.name);
        Ok(Rc::new(kind))
    }

    // ANCHOR: opsyn
    pub fn opsyn(&mut self, new: &Value, old: &Value, arity: &Value) -> Result<()> {
        let arity @ 0..=2 = self.int(arity)? else {
            return self.error(Fault::Argument, "the arity is 0, 1 or 2");
        };
        let (new, old) = (self.named(new, arity)?, self.named(old, arity)?);
        self.put_function(new, self.functions.get(&old).cloned());
        Ok(())
    }

    pub fn named(&mut self, value: &Value, arity: i64) -> Result<Name> {
        let sign = self.str(value)?;
        let operator = match arity {
            1 => Operator::unary(&sign),
            2 => Operator::binary(&sign, self.source.dialect),
            _ => None,
        };
        operator.map_or_else(|| self.id(value), |operator| Ok(operator.name()))
    }
    // ANCHOR_END: opsyn

    /// `LOAD`.
    pub fn load_function(&mut self, prototype: &Value) -> Result<()> {
        let name = self.loaded_name(prototype)?;
        if self.reload(name) {
            return Ok(());
        }
        let message = format!("LOAD cannot load native code for `{}`", self.names.shown(name));
        let hint = "add the function through the library, with `Run::function`";
        Err(self.halt(Diagnostic::error("unsupported", message).with_hint(hint)))
    }

    pub fn loaded_name(&mut self, prototype: &Value) -> Result<Name> {
        let text = self.str(prototype)?;
        self.id(&Value::string(text.split(|&byte| byte == b'(').next().unwrap_or_default()))
    }

    /// Whether `name` was added through the library, or is a loadable built-in. That gets its meaning back.
    pub fn reload(&mut self, name: Name) -> bool {
        if let Some(Function::Added(_)) = self.functions.get(&name) {
            return true;
        }
        let is_it = |builtin: &&Builtin| builtin.is_loadable() && self.names.is_own(name, builtin.name());
        let Some(&builtin) = Builtin::ALL.iter().find(is_it) else { return false };
        self.put_function(name, Some(Function::Builtin(builtin)));
        true
    }

    // ANCHOR: inspect
    /// `ARG`, `LOCAL` and `FIELD`.
    pub fn nth(&mut self, list: Builtin, function: &Value, number: &Value) -> Result<Value> {
        let number = self.int(number)?;
        test(number >= 1)?;
        self.id(function).and_then(|function| self.nth_name(list, function, number))
    }

    pub fn nth_name(&mut self, list: Builtin, function: Name, number: i64) -> Result<Value> {
        let names = match (list, self.functions.get(&function)) {
            (Builtin::Arg, Some(Function::Defined(definition))) => &definition.parameters,
            (Builtin::Local, Some(Function::Defined(definition))) => &definition.locals,
            (Builtin::Field, Some(Function::Constructor(kind))) => &kind.fields,
            _ => {
                let definer = if list == Builtin::Field { "DATA" } else { "DEFINE" };
                let cause = format!("`{}` was not defined by {definer}", self.names.shown(function));
                return self.error_in(Operation::Builtin(list), Fault::Argument, cause);
            }
        };
        let name = usize::try_from(number - 1).ok().and_then(|index| names.get(index)).ok_or(Stop::Fail)?;
        Ok(self.name_of(Place::Variable(*name)))
    }

    pub fn function(&mut self, name: &Value) -> Result<Value> {
        test(!name.is_null())?;
        self.id(name).and_then(|name| test(self.functions.contains_key(&name)))
    }

    pub fn labelcode(&mut self, label: &Value) -> Result<Value> {
        test(!label.is_null())?;
        match self.id(label).map(|label| self.labels.get(&label))? {
            Some(Label::Statement(code)) => Ok(Value::Code(code.clone())),
            _ => Err(Stop::Fail),
        }
    }
    // ANCHOR_END: inspect
}

/// The constructor and the selectors of a type, in the order in which `DATA` defines them.
pub fn meanings(kind: &Rc<RecordType>) -> impl Iterator<Item = (Name, Function)> {
    let selectors = kind.fields.iter().rev().map(|&field| (field, Function::Selector(field)));
    [(kind.name, Function::Constructor(kind.clone()))].into_iter().chain(selectors)
}
