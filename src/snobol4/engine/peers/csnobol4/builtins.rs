//! The built-ins that CSNOBOL4 replaces, and its way of beginning a call. Each built-in here has had its arguments
//! checked by [`csnobol4::checks`].

use crate::snobol4::engine::builtins::Action::{Alters, Plain, Pure};
use crate::snobol4::engine::builtins::{Arguments, data, define, done, program, sort, strings, system};
use crate::snobol4::engine::runtime::trace::Traced;
use crate::snobol4::engine::{Builtin, Fault, Function, Heap, Keyword, Result, Runtime, Stop, Tag, Value};
use crate::snobol4::host::{Direction, Scalar};
use crate::snobol4::peers::Values;
use crate::snobol4::peers::csnobol4::{self, Callee};
use crate::snobol4::syntax::Name;

define! {
    Add | Subtract | Multiply | Divide | Power | Remdr =>
        Pure(|rt, a| rt.hosted(csnobol4::binary(THIS, rt.number(a[0])?, rt.number(a[1])?)).map(Value::from));
    Minus | Chop | Sqrt | Exp | Ln | Sin | Cos | Tan | Atan =>
        Pure(|rt, a| rt.hosted(csnobol4::unary(THIS, rt.number(a[0])?)).map(Value::from));
    Lpad | Rpad => Plain(|rt, a| pad(rt, a, THIS));
    Convert => Alters(|rt, a| data::convert(rt, a, Heap::new_entry));
    Sort | Rsort => Plain(|rt, a| sort(rt, a[0], a[1], THIS));
    Opsyn => Alters(synonym);
    Load => Alters(load);
    SetExit => Alters(set_exit);
    Trace => Alters(|rt, a| done(traced(rt, a).and_then(|traced| rt.start_trace(traced, a))));
    Stoptr => Plain(|rt, a| done(traced(rt, a).and_then(|traced| rt.stop_trace(traced))));
    Dump => Plain(dump);
    Clear => Alters(|rt, _| program::clear(rt, Value::NULL, &[]));
    Collect => Plain(|rt, a| rt.natural(a[0]).and_then(|_| program::collect(rt, a[0], i64::MIN)));
    // A negative unit is refused before the file is looked at.
    Input => Alters(|rt, a| {
        let file = if rt.integer(a[1])? < 0 { Value::NULL } else { a[3] };
        done(rt.associate(Direction::Input, [a[0], a[1], a[2], file]))
    });
    ScaledSet => Plain(scaled_set);
    Host => Plain(host);
    Exit => Plain(|rt, a| if a[0].is(Tag::String) { system::exit(rt, a) } else { Err(Stop::Fail) });
    Date => Plain(|rt, a| system::date(rt, csnobol4::date_form(rt.view(&a[0]))));
}

fn pad(rt: &mut Runtime, a: &Arguments, side: Builtin) -> Result<Value> {
    let length = rt.natural(a[1])?;
    rt.heap.check_length(length)?;
    strings::pad(rt, a, side)
}

fn sort(rt: &mut Runtime, container: Value, key: Value, direction: Builtin) -> Result<Value> {
    let array = sort::as_array(rt, container)?;
    let name = key.is(Tag::String).then(|| rt.names.find(rt.heap.bytes(key), false)).flatten();
    let field = name.filter(|name| matches!(rt.functions[name.index()], Function::Field(_)));
    let prefix = |rt: &Runtime, key: Value| {
        let kind = if key.is(Tag::Record) { key.record_kind() as u64 } else { 0 };
        let age = kind << 40 | rt.heap.number(key).unwrap_or(0) as u64;
        sort::prefix(&rt.heap, key, sort::rank(key), age, 0x80)
    };
    let by = match rt.sort_column(array, key, field.is_some())? {
        Some(column) => sort::By::Column(column),
        None => sort::By::Field(rt.name(key)?, sort::field_value),
    };
    sort::sorted(rt, array, by, direction, prefix)
}

/// A null `old` makes `new` undefined. A null `new` is an error, whatever the arity.
fn synonym(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    match *a {
        [new, ..] if new.is_null() => done(rt.name(new).map(drop)),
        [new, old, arity, _] if old.is_null() => {
            done(program::callable(rt, new, arity).and_then(|new| rt.redefine(new, Function::Undefined)))
        }
        _ => program::synonym(rt, a),
    }
}

fn load(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let prototype = rt.string(a[0])?;
    if !csnobol4::allows_external_prototype(rt.heap.bytes(prototype)) {
        return Err(Fault::Prototype.into());
    }
    program::load(rt, prototype, |_, _| Stop::Fail)
}

/// An argument that is no string is two errors in a row.
fn set_exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].is_scalar() {
        return program::set_exit(rt, a);
    }
    rt.errors.next_fault = Some(Fault::Argument);
    Err(rt.not_a("a string", a[0]))
}

/// Any name may be traced as anything. All names that are not those of variables count as one.
fn traced(rt: &mut Runtime, &[name, kind, ..]: &Arguments) -> Result<(Value, &'static [Traced])> {
    let place = rt.indirect(name)?;
    let keyword = rt.keyword_place(place);
    rt.forget_fault();
    let kinds = match (rt.trace_kinds(kind)?, keyword) {
        (kinds @ [Traced::Value], _) => return Ok((place, kinds)),
        (kinds @ [Traced::Keyword], Ok(keyword)) => return Ok((keyword, kinds)),
        ([Traced::Keyword], _) => &[Traced::UnknownKeyword],
        (kinds, _) => kinds,
    };
    Ok((if place.is(Tag::Variable) { place } else { Value::variable(rt.intern(b"")?) }, kinds))
}

pub(in crate::snobol4::engine) fn breakpoint(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let (statement, on) = (rt.integer(a[0])?, rt.integer(a[1])?);
    let previous = rt.traces.breakpoints.set(statement, on, rt.keywords[Keyword::CompNo]);
    rt.hosted(previous).map(Value::integer)
}

fn dump(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    done(if rt.integer(a[0])? == 0 { Ok(()) } else { rt.dump_variables(csnobol4::dump_order) })
}

fn scaled_set(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let is_unit = matches!(rt.integer(a[0])?, 1..=256);
    system::set(rt, a, |scale| is_unit.then_some(if scale == 0 { 1 } else { scale }))
}

/// `&MAXLNGTH` does not limit the answer.
fn host(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let answer = rt.host.answer_as_peer([a[0], a[1], a[2]].map(|value| rt.scalar(value)));
    match rt.hosted(answer)? {
        Scalar::String(text) => rt.heap.literal(&text),
        answer => rt.value_of_scalar(answer),
    }
}

impl Runtime<'_> {
    /// Checks that CSNOBOL4 would begin a call with `count` arguments.
    pub(crate) fn admit(&mut self, name: Name, count: usize, in_text: bool) -> Result<()> {
        let callee = match self.functions[name.index()] {
            Function::Undefined => return Err(self.no_function(name)),
            Function::Field(_) => Callee::Field,
            Function::Builtin(routine) => Callee::Builtin(routine.builtin),
            _ => Callee::Other,
        };
        self.hosted(csnobol4::admit(&self.names, &self.dialect, name, callee, count, in_text))
    }

    /// The name to call once the arguments are evaluated. A built-in is called even if they redefine its name.
    pub(crate) fn found(&mut self, name: Name) -> Name {
        match self.functions[name.index()] {
            builtin @ Function::Builtin(_) => self.alias(builtin),
            _ => name,
        }
    }

    /// Checks an array or a table, and those of its `count` subscripts that have been evaluated.
    pub(crate) fn check_reference(&self, container: Value, subscripts: &[Value], count: usize) -> Result<()> {
        match container.tag() {
            Tag::Array => subscripts.iter().try_for_each(|&subscript| self.integer(subscript).map(drop)),
            Tag::Table if count == 1 => Ok(()),
            _ => Err(self.bad_reference(container, count)),
        }
    }

    /// `SORT` checks its first argument before it counts them, and takes an explicit null key for the column 0.
    /// It fails for an empty table however many arguments there are. Gives the arguments to use instead, if any.
    pub(crate) fn sort_arguments(&mut self, builtin: Builtin, given: &[Value]) -> Result<Option<Arguments>> {
        let &[container, key, ..] = given else { return Ok(None) };
        self.check(builtin, given)?;
        let is_empty = || {
            container.is(Tag::Table)
                && self.heap.tables[container.data()].entries.iter().all(|[_, value]| value.is_null())
        };
        let is_replaced = if given.len() == 2 { key.is_null() } else { is_empty() };
        Ok(is_replaced.then_some([container, Value::integer(0), Value::NULL, Value::NULL]))
    }
}
