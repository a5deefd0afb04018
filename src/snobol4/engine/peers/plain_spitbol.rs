//! The dialect of `--spitbol` without `--exact`: the default, with the few of SPITBOL's rules that programs rely on.
//! SPITBOL's exact dialect builds on it.

use crate::snobol4::catalog::PRIMITIVE_NAMES;
use crate::snobol4::engine::builtins::Action::{Alters, Plain, Pure};
use crate::snobol4::engine::builtins::{Arguments, data, define, program, sort, strings, system};
use crate::snobol4::engine::hooks::{DEFAULT, Hooks};
use crate::snobol4::engine::{
    Arithmetic, Builtin, Engine, Fault, Heap, Keyword, Result, Runtime, Severity, Stop, Tag, Value,
};
use crate::snobol4::host::UnitName;
use crate::snobol4::peers::spitbol;

pub(super) const HOOKS: Hooks = Hooks {
    raise,
    // `snobol4.dialect.end-is-no-trap`.
    end: |_, _| Stop::Halt,
    set_keyword,
    prototype: |rt, string, of_record| rt.read_prototype(string, of_record, true),
    unit_name: |rt, value| {
        rt.as_integer(value).map(UnitName::Number).map_or_else(|| rt.channel(value, rt.folds()), Ok)
    },
    ..DEFAULT
};

define! {
    Power => Pure(power);
    Lpad | Rpad => Plain(|rt, a| pad(rt, a, THIS, i64::MAX));
    Copy => Plain(|rt, a| if a[0].is_scalar() { Ok(a[0]) } else { data::copy(rt, a) });
    Convert => Alters(convert);
    Sort | Rsort => Plain(|rt, a| sort::sort(rt, a, THIS, numbers_first));
    Clear => Alters(|rt, a| program::clear(rt, a[0], &PRIMITIVE_NAMES));
    Date => Plain(|rt, a| system::date(rt, rt.integer(a[0])?));
    Time => Plain(|rt, _| Ok(Value::integer(rt.host.milliseconds() as i64)));
}

/// `snobol4.dialect.eval-fails`.
fn raise(engine: &mut Engine, fault: Fault) -> Stop {
    let is_in_eval = engine.rt.errors.evaluating == Some(engine.rt.calls.depth());
    if !is_in_eval || fault.severity() != Severity::Conditional || engine.rt.may_catch(fault) {
        return (DEFAULT.raise)(engine, fault);
    }
    engine.record_error(fault).err().unwrap_or(Stop::Fail)
}

/// `snobol4.dialect.settable-error-text`.
pub(super) fn set_keyword(rt: &mut Runtime, keyword: Keyword, value: Value) -> Result<()> {
    match keyword {
        Keyword::ErrText => rt.string(value).map(|text| rt.errors.text = rt.heap.bytes(text).to_vec()),
        _ => (DEFAULT.set_keyword)(rt, keyword, value),
    }
}

fn power(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let real = spitbol::negative_power(rt.number(a[0])?, rt.number(a[1])?);
    real.map_or_else(|| rt.arithmetic(Arithmetic::Power, a[0], a[1]), |real| Ok(Value::real(real)))
}

/// A length that is negative or above `most` pads nothing.
pub(super) fn pad(rt: &mut Runtime, a: &Arguments, side: Builtin, most: i64) -> Result<Value> {
    let (string, length) = (rt.string(a[0])?, rt.integer(a[1])?);
    let length = Value::integer(if (0..=most).contains(&length) { length } else { 0 });
    strings::pad(rt, &[string, length, a[2], a[3]], side)
}

fn convert(rt: &mut Runtime, a @ &[value, wanted, ..]: &Arguments) -> Result<Value> {
    let is = |rt: &Runtime, name: &[u8]| rt.image(wanted).eq_ignore_ascii_case(name);
    match data::convert(rt, a, Heap::table_place) {
        Err(Stop::Fail) if value.is_scalar() && (is(rt, b"PATTERN") || is(rt, b"NAME")) => rt.string(value),
        // There is no such type.
        Err(Stop::Error(Fault::DataType)) if wanted.is_text() => {
            rt.forget_fault();
            Err(Stop::Fail)
        }
        result => result,
    }
}

fn numbers_first(rt: &Runtime, key: Value) -> u64 {
    let is_number = key.is(Tag::Integer) || key.is(Tag::Real);
    sort::prefix(&rt.heap, key, if is_number { 0 } else { sort::rank(key) }, 0, 0)
}
