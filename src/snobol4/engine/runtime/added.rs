//! Calls of the functions that the embedding program added.

use crate::snobol4::engine::{Fault, Number, Result, Runtime, Stop, Tag, Value};
use crate::snobol4::host::Scalar;

impl Runtime<'_> {
    pub(crate) fn call_host(&mut self, index: u32, arguments: &[Value]) -> Result<Value> {
        let scalar = |&value: &Value| match value.tag() {
            Tag::String => Ok(Scalar::String(self.heap.bytes(value).to_vec())),
            _ => match self.heap.as_number(value) {
                Some(Number::Integer(integer)) => Ok(Scalar::Integer(integer)),
                Some(Number::Real(real)) => Ok(Scalar::Real(real)),
                None => Err(self.not_a("a string or a number", value)),
            },
        };
        let arguments = arguments.iter().map(scalar).collect::<Result<Vec<_>>>()?;
        match (self.host.setup.functions[index as usize].1)(&arguments) {
            Ok(Some(Scalar::String(bytes))) => self.heap.string(&bytes),
            Ok(Some(Scalar::Integer(integer))) => Ok(Value::integer(integer)),
            Ok(Some(Scalar::Real(real))) if real.is_finite() => Ok(Value::real(real)),
            Ok(Some(Scalar::Real(real))) => {
                Err(self.fault(Fault::Arithmetic, format!("the function gave {real}")))
            }
            Ok(None) => Err(Stop::Fail),
            Err(cause) => Err(self.fault(Fault::Argument, cause)),
        }
    }
}
