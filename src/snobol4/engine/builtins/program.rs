//! Functions that define, inspect and trace the program itself.

use rustc_hash::FxHashSet;

use super::Action::{Alters, Form as Special, Plain};
use super::{Arguments, Form, define, done, succeed_if};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::values::pattern::PRIMITIVE_VARIABLES;
use crate::snobol4::engine::{Fault, Function, Label, Result, Runtime, Stop, Tag, Value, as_index};
use crate::snobol4::syntax::{Name, Operator, Prototype, without_blanks};
use crate::text::Diagnostic;

define! {
    Define => Alters(|rt, a| done(rt.define(a[0], a[1])));
    Opsyn => Alters(synonym);
    Unload => Alters(|rt, a| done(rt.function_name(a[0]).and_then(|name| rt.redefine(name, Function::Undefined))));
    Load => Alters(load);
    Apply => Special(Form::Apply);
    Eval => Special(Form::Eval);
    Code => Alters(code);
    Arg => Plain(|rt, a| variable(rt, a, false));
    Local => Plain(|rt, a| variable(rt, a, true));
    Field => Plain(field);
    Function => Plain(is_function);
    Label => Plain(|rt, a| labelled(rt, a).map(|_| Value::NULL));
    LabelCode => Plain(labelled);
    SetExit => Alters(set_exit);
    Trace => Alters(|rt, a| done(rt.start_trace(a[0], a[1], a[2], a[3])));
    Breakpoint => Plain(|rt, a| rt.breakpoint(a[0], a[1]));
    Stoptr => Plain(|rt, a| done(rt.stop_trace(a[0], a[1])));
    Dump => Plain(|rt, a| done(rt.integer(a[0]).and_then(|level| if level == 0 { Ok(()) } else { rt.dump(level, false) })));
    Clear => Alters(clear);
    Collect => Plain(collect);
}

fn code(rt: &mut Runtime, &[text, ..]: &Arguments) -> Result<Value> {
    if !text.is_text() && rt.dialect.has(Switch::SpitbolLibrary) {
        return if text.is(Tag::Code) { Ok(text) } else { Err(Stop::Fail) };
    }
    rt.string(text).and_then(|text| rt.compile_code(text))
}

fn synonym(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let arity = rt.integer(a[2])?;
    if rt.dialect.has(Switch::ProtectsBuiltins) {
        let (old, new) = (rt.name(a[1])?, without_meaning(rt, a[0], arity)?);
        rt.defined.synonyms.insert(new);
        return done(rt.redefine(new, rt.functions[old.index()]));
    }
    let takes_any = a[0].is_null() && rt.dialect.has(Switch::Csnobol4Library);
    if !takes_any && !(0..=2).contains(&arity) {
        return Err(rt.fault(Fault::Argument, "the arity is 0, 1 or 2"));
    }
    let undefines = a[1].is_null() && rt.dialect.has(Switch::Csnobol4Library);
    let mut name = |value| {
        let string = rt.string(value)?;
        let operator = match arity {
            1 => Operator::unary(rt.heap.bytes(string)),
            2 => Operator::binary(rt.heap.bytes(string), rt.dialect),
            _ => None,
        };
        operator.map_or_else(|| rt.name(string), |operator| Ok(operator.name()))
    };
    let (new, old) = (name(a[0])?, (!undefines).then(|| name(a[1])).transpose()?);
    done(rt.redefine(new, old.map_or(Function::Undefined, |old| rt.functions[old.index()])))
}

/// The name of a function, or of an operator that a program may define.
fn without_meaning(rt: &mut Runtime, value: Value, arity: i64) -> Result<Name> {
    if arity == 0 {
        return rt.name(value).map_err(|stop| rt.renumbered(stop, 155));
    }
    let (free, operator): (&[u8], fn(u8) -> Operator) =
        if arity == 1 { (b"!#%/|=", Operator::Unary) } else { (b"#%&@~", Operator::Binary) };
    match *rt.image(value) {
        [sign] if value.is_text() && free.contains(&sign) => Ok(operator(sign).name()),
        _ => Err(rt.numbered_fault(Fault::Argument, 156, "")),
    }
}

fn load(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let prototype = rt.string(a[0])?;
    if rt.dialect.has(Switch::LoadFails) && Prototype::external_name(rt.heap.bytes(prototype)).is_none() {
        return Err(Fault::Prototype.into());
    }
    let length = rt.heap.bytes(prototype).iter().take_while(|&&byte| byte != b'(').count();
    let name = rt.name(prototype.slice(0, length))?;
    if let Function::Host(_) = rt.functions[name.index()] {
        return Ok(Value::NULL);
    }
    if rt.dialect.has(Switch::SpitbolErrors) {
        return Err(rt.numbered_fault(Fault::Argument, 142, "native code cannot be loaded"));
    }
    if let Some(routine) =
        super::routines().find(|it| it.builtin.is_loadable() && rt.names.is_own(name, it.builtin.name()))
    {
        return done(rt.redefine(name, Function::Builtin(routine)));
    }
    if rt.dialect.has(Switch::LoadFails) {
        return Err(Stop::Fail);
    }
    let message = format!("LOAD cannot load native code for `{}`", rt.names.shown(name));
    Err(rt.halt(
        Diagnostic::error("unsupported", message)
            .with_hint("add the function through the library, with `Run::function`"),
    ))
}

fn is_function(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let name = if a[0].is_null() { return Err(Stop::Fail) } else { rt.name(a[0])? };
    succeed_if(rt.functions[name.index()] != Function::Undefined)
}

/// The function that `ARG`, `LOCAL` or `FIELD` asks about. No function has a name before its first.
fn asked(rt: &mut Runtime, a: &Arguments) -> Result<Name> {
    if rt.integer(a[1])? > 0 || rt.dialect.has(Switch::SpitbolLibrary) {
        rt.function_name(a[0])
    } else {
        Err(Stop::Fail)
    }
}

fn nth(rt: &mut Runtime, names: &[Name], number: Value) -> Result<Value> {
    let name = names.get(as_index(rt.integer(number)?).wrapping_sub(1)).ok_or(Stop::Fail)?;
    rt.name_value(Value::variable(*name))
}

fn variable(rt: &mut Runtime, a: &Arguments, local: bool) -> Result<Value> {
    let name = asked(rt, a)?;
    let Function::Defined(index) = rt.functions[name.index()] else {
        return Err(rt.numbered_fault(
            Fault::Argument,
            if local { 135 } else { 63 },
            format!("`{}` was not defined by DEFINE", rt.names.shown(name)),
        ));
    };
    let definition = rt.defined.functions[index].clone();
    let (parameters, locals) = definition.variables[1..].split_at(definition.parameters);
    nth(rt, if local { locals } else { parameters }, a[1])
}

fn field(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let name = asked(rt, a)?;
    let Function::Constructor(index) = rt.functions[name.index()] else {
        return Err(rt.numbered_fault(
            Fault::Argument,
            108,
            format!("`{}` was not defined by DATA", rt.names.shown(name)),
        ));
    };
    nth(rt, &rt.defined.records[index].fields.clone(), a[1])
}

fn labelled(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let name = if a[0].is_null() { return Err(Stop::Fail) } else { rt.name(a[0])? };
    match rt.labels[name.index()] {
        Label::Statement(id) => Ok(Value::new(Tag::Code, 0, id.index())),
        _ => Err(Stop::Fail),
    }
}

fn set_exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if rt.dialect.has(Switch::Csnobol4Library) && !a[0].is_scalar() {
        rt.errors.next_fault = Some(Fault::Argument);
        return Err(rt.not_a("a string", a[0]));
    }
    let label = if a[0].is_null() { None } else { Some(rt.name(a[0])?) };
    if let Some(label) = label.filter(|label| rt.labels[label.index()] == Label::Undefined) {
        return Err(rt.no_label(Fault::Argument, label));
    }
    if label.is_some() && rt.dialect.has(Switch::ContinuesWithin) {
        rt.assumptions.code_is_stale |= !std::mem::replace(&mut rt.assumptions.errors_run_code, true);
    }
    std::mem::replace(&mut rt.errors.exit, label)
        .map_or(Ok(Value::NULL), |old| rt.name_value(Value::variable(old)))
}

/// SPITBOL protects the primitive patterns.
fn clear(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let list = if rt.dialect.has(Switch::Csnobol4Library) { Value::NULL } else { rt.string(a[0])? };
    let protected = PRIMITIVE_VARIABLES
        .iter()
        .filter(|_| rt.dialect.has(Switch::ClearKeepsPatterns))
        .filter_map(|(name, _)| rt.names.find_own(name));
    let kept = || rt.heap.bytes(list).split(|&byte| byte == b',').map(without_blanks);
    if !list.is_null() && rt.dialect.has(Switch::SpitbolLibrary) && kept().any(|name| name.is_empty()) {
        return Err(rt.numbered_fault(Fault::Argument, 72, ""));
    }
    let kept: FxHashSet<_> =
        kept().filter_map(|name| rt.names.find(name, rt.folds())).chain(protected).collect();
    for name in rt.names.all().filter(|&name| rt.names.is_listed(name) && !kept.contains(&name)) {
        rt.values[name.index()] = Value::NULL;
    }
    Ok(Value::NULL)
}

/// The collector needs no telling, and the answer must not depend on when it last ran.
fn collect(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let free = i64::try_from(rt.limits.memory).unwrap_or(i64::MAX);
    if rt.dialect.has(Switch::Csnobol4Library) {
        rt.natural(a[0])?;
    }
    let least = if rt.dialect.has(Switch::SpitbolLibrary) { free - i64::MAX } else { i64::MIN };
    if (least..=free).contains(&rt.integer(a[0])?) { Ok(Value::integer(free)) } else { Err(Stop::Fail) }
}
