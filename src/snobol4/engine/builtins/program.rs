//! Functions that define, inspect and trace the program itself.

use rustc_hash::FxHashSet;

use super::Action::{Alters, Form as Special, Plain};
use super::{Arguments, Form, define, done, routines, succeed_if};
use crate::snobol4::catalog::Detail;
use crate::snobol4::engine::{
    Builtin, Fault, Function, Label, Operation, Result, Runtime, Stop, Tag, Value, as_index, peers,
};
use crate::snobol4::syntax::{Name, Operator, without_blanks};
use crate::text::Diagnostic;

define! {
    Define => Alters(|rt, a| done(rt.define(a[0], a[1])));
    Opsyn => Alters(synonym);
    Unload => Alters(|rt, a| done(rt.function_name(a[0]).and_then(|name| rt.redefine(name, Function::Undefined))));
    Load => Alters(|rt, a| load(rt, a[0], unsupported));
    Apply => Special(Form::Apply);
    Eval => Special(Form::Eval);
    Code => Alters(|rt, a| rt.string(a[0]).and_then(|text| rt.compile_code(text)));
    Arg | Local | Field => Plain(|rt, a| if rt.integer(a[1])? > 0 { nth_name(rt, a, THIS) } else { Err(Stop::Fail) });
    Function => Plain(is_function);
    Label => Plain(|rt, a| labelled(rt, a).map(|_| Value::NULL));
    LabelCode => Plain(labelled);
    SetExit => Alters(set_exit);
    Trace => Alters(|rt, a| done(rt.traced(a[0], a[1]).and_then(|traced| rt.start_trace(traced, a))));
    Breakpoint => Plain(peers::csnobol4::builtins::breakpoint);
    Stoptr => Plain(|rt, a| done(rt.traced(a[0], a[1]).and_then(|traced| rt.stop_trace(traced))));
    Dump => Plain(|rt, a| done(if rt.integer(a[0])? == 0 { Ok(()) } else { rt.dump("") }));
    Clear => Alters(|rt, a| clear(rt, a[0], &[]));
    Collect => Plain(|rt, a| collect(rt, a[0], i64::MIN));
}

pub(crate) fn synonym(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let (new, old) = (callable(rt, a[0], a[2])?, callable(rt, a[1], a[2])?);
    done(rt.redefine(new, rt.functions[old.index()]))
}

/// The operator with this arity that a value spells, or else the function.
pub(crate) fn callable(rt: &mut Runtime, value: Value, arity: Value) -> Result<Name> {
    let arity @ 0..=2 = rt.integer(arity)? else {
        return Err(rt.fault(Fault::Argument, "the arity is 0, 1 or 2"));
    };
    let string = rt.string(value)?;
    let operator = match arity {
        1 => Operator::unary(rt.heap.bytes(string)),
        2 => Operator::binary(rt.heap.bytes(string), rt.dialect),
        _ => None,
    };
    operator.map_or_else(|| rt.name(string), |operator| Ok(operator.name()))
}

/// The name in a prototype for `LOAD`.
pub(crate) fn external_name(rt: &mut Runtime, prototype: Value) -> Result<Name> {
    let prototype = rt.string(prototype)?;
    let length = rt.heap.bytes(prototype).iter().take_while(|&&byte| byte != b'(').count();
    rt.name(prototype.slice(0, length))
}

/// `native` gives the result for a function that is neither added nor built in.
pub(crate) fn load(
    rt: &mut Runtime,
    prototype: Value,
    native: fn(&mut Runtime, Name) -> Stop,
) -> Result<Value> {
    let name = external_name(rt, prototype)?;
    let is_it = |builtin: Builtin| builtin.is_loadable() && rt.names.is_own(name, builtin.name());
    match (rt.functions[name.index()], routines(&rt.dialect).into_iter().find(|it| is_it(it.builtin))) {
        (Function::Host(_), _) => Ok(Value::NULL),
        (_, Some(routine)) => done(rt.redefine(name, Function::Builtin(routine))),
        (_, None) => Err(native(rt, name)),
    }
}

fn unsupported(rt: &mut Runtime, name: Name) -> Stop {
    let message = format!("LOAD cannot load native code for `{}`", rt.names.shown(name));
    let hint = "add the function through the library, with `Run::function`";
    rt.halt(Diagnostic::error("unsupported", message).with_hint(hint))
}

fn is_function(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let name = if a[0].is_null() { return Err(Stop::Fail) } else { rt.name(a[0])? };
    succeed_if(rt.functions[name.index()] != Function::Undefined)
}

/// `ARG`, `LOCAL` or `FIELD`.
pub(crate) fn nth_name(rt: &mut Runtime, a: &Arguments, list: Builtin) -> Result<Value> {
    let function = rt.function_name(a[0])?;
    let names = match (list, rt.functions[function.index()]) {
        (Builtin::Field, Function::Constructor(index)) => &rt.defined.records[index].fields,
        (Builtin::Arg, Function::Defined(index)) => rt.defined.functions[index].parameters_and_locals().0,
        (Builtin::Local, Function::Defined(index)) => rt.defined.functions[index].parameters_and_locals().1,
        _ => {
            let definer = if list == Builtin::Field { "DATA" } else { "DEFINE" };
            let detail = Detail::new(format!("`{}` was not defined by {definer}", rt.names.shown(function)));
            return Err(rt.error(Fault::Argument, detail.in_operation(Operation::Builtin(list))));
        }
    };
    let name = *names.get(as_index(rt.integer(a[1])?).wrapping_sub(1)).ok_or(Stop::Fail)?;
    rt.name_value(Value::variable(name))
}

fn labelled(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let name = if a[0].is_null() { return Err(Stop::Fail) } else { rt.name(a[0])? };
    match rt.labels[name.index()] {
        Label::Statement(id) => Ok(Value::new(Tag::Code, 0, id.index())),
        _ => Err(Stop::Fail),
    }
}

pub(crate) fn set_exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let label = if a[0].is_null() { None } else { Some(rt.name(a[0])?) };
    if let Some(label) = label.filter(|label| rt.labels[label.index()] == Label::Undefined) {
        return Err(rt.no_label(Fault::Argument, label));
    }
    std::mem::replace(&mut rt.errors.exit, label)
        .map_or(Ok(Value::NULL), |old| rt.name_value(Value::variable(old)))
}

/// Keeps the variables in the program's `list`, and the built-in ones in `protected`.
pub(crate) fn clear(rt: &mut Runtime, list: Value, protected: &[&str]) -> Result<Value> {
    let list = rt.string(list)?;
    let listed = rt.heap.bytes(list).split(|&byte| byte == b',').map(without_blanks);
    let mut kept: FxHashSet<_> = listed.filter_map(|name| rt.names.find(name, rt.folds())).collect();
    kept.extend(protected.iter().filter_map(|name| rt.names.find_own(name)));
    for name in rt.names.all().filter(|&name| rt.names.is_listed(name) && !kept.contains(&name)) {
        rt.values[name.index()] = Value::NULL;
    }
    Ok(Value::NULL)
}

/// `COLLECT` reports the limit on memory, so that its result does not depend on when the collector last ran.
pub(crate) fn free_memory(rt: &Runtime) -> i64 {
    i64::try_from(rt.limits.memory).unwrap_or(i64::MAX)
}

/// Fails if the amount that is `wanted` is not free, or is below `least`.
pub(crate) fn collect(rt: &Runtime, wanted: Value, least: i64) -> Result<Value> {
    let free = free_memory(rt);
    if (least..=free).contains(&rt.integer(wanted)?) { Ok(Value::integer(free)) } else { Err(Stop::Fail) }
}
