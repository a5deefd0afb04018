//! Calls of the functions that the embedding program added.

use crate::snobol4::engine::{Fault, Number, Result, Runtime, Stop, Tag, Value};
use crate::snobol4::host::Scalar;

impl Runtime<'_> {
    pub(crate) fn call_host(&mut self, index: u32, arguments: &[Value]) -> Result<Value> {
        let scalar =
            |&value: &Value| self.scalar(value).ok_or_else(|| self.not_a("a string or a number", value));
        let arguments = arguments.iter().map(scalar).collect::<Result<Vec<_>>>()?;
        match (self.host.setup.functions[index as usize].1)(&arguments) {
            Ok(given) => self.value_of_scalar(given.ok_or(Stop::Fail)?),
            Err(cause) => Err(self.fault(Fault::Argument, cause)),
        }
    }

    pub(crate) fn scalar(&self, value: Value) -> Option<Scalar> {
        if value.is(Tag::String) {
            return Some(Scalar::String(self.heap.bytes(value).to_vec()));
        }
        self.heap.as_number(value).map(|number| match number {
            Number::Integer(integer) => Scalar::Integer(integer),
            Number::Real(real) => Scalar::Real(real),
        })
    }

    pub(crate) fn value_of_scalar(&mut self, scalar: Scalar) -> Result<Value> {
        match scalar {
            Scalar::String(bytes) => self.heap.string(&bytes),
            Scalar::Integer(integer) => Ok(Value::integer(integer)),
            Scalar::Real(real) if real.is_finite() => Ok(Value::real(real)),
            Scalar::Real(real) => Err(self.fault(Fault::Arithmetic, format!("the function gave {real}"))),
        }
    }
}
