//! The functions of the whole run, and those that ask the host (`snobol4.variable.clear`, `snobol4.io.units`, `snobol4.io.host`).

use super::*;
use crate::snobol4::host::{Host, Trouble, UnitName};
use crate::text::Diagnostic;

impl State<'_> {
    // ANCHOR: clear
    pub fn clear(&mut self, kept: &Value) -> Result<()> {
        let list = self.str(kept)?;
        let names = list.split(|&byte| byte == b',').filter_map(|mut name| {
            while let [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t'] = name {
                name = rest;
            }
            self.names.find(name, self.folds())
        });
        self.variables = names.map(|name| (name, self.variable(name))).collect();
        Ok(())
    }
    // ANCHOR_END: clear

    pub fn collect(&mut self, wanted: &Value) -> Result<Value> {
        let limit = self.usage.limits.memory.try_into().unwrap_or(i64::MAX);
        test(self.int(wanted)? <= limit).map(|_| Value::Integer(limit))
    }

    pub fn on_unit<T>(
        &mut self,
        unit: &Value,
        action: impl FnOnce(&mut Host, UnitName) -> std::result::Result<T, Trouble>,
    ) -> Result<T> {
        let unit = self.unit(unit)?;
        let answer = action(&mut self.host, unit);
        self.hosted(answer)
    }

    pub fn sset(&mut self, unit: &Value, offset: &Value, whence: &Value, scale: &Value) -> Result<Value> {
        let (offset, whence, scale) = (self.int(offset)?, self.int(whence)?, self.int(scale)?);
        let offset = offset.checked_mul(scale).filter(|_| scale > 0).ok_or(Stop::Fail)?;
        let position = self.on_unit(unit, |host, unit| host.set(unit, offset, whence))?;
        Ok(Value::Integer(position / scale))
    }

    pub fn on_file(&mut self, action: FileAction, path: &Value) -> Result<Value> {
        let path = self.str(path)?;
        self.hosted(self.host.file(action, &path)).map(|()| Value::null())
    }

    pub fn file_newer(&mut self, path: &Value, other: &Value) -> Result<Value> {
        let (path, other) = (self.str(path)?, self.str(other)?);
        self.hosted(self.host.newer([&path, &other])).map(Value::Integer)
    }

    pub fn file_lib_find(&mut self, folder: &Value, name: &Value, extension: &Value) -> Result<Value> {
        let (folder, name, extension) = (self.str(folder)?, self.str(name)?, self.str(extension)?);
        self.hosted(self.host.find_in_library([&folder, &name, &extension])).map(Value::string)
    }

    // ANCHOR: host
    pub fn host(&mut self, code: &Value, argument: &Value) -> Result<Value> {
        if code.is_null() {
            return Ok(Value::string(Host::system()));
        }
        let text = match self.int(code)? {
            0 => self.host.parameter(),
            1 => return self.command(argument).map(Value::Integer),
            2 => {
                let index = usize::try_from(self.int(argument)?).ok();
                index.and_then(|index| self.host.setup.arguments.get(index)).ok_or(Stop::Fail)?.clone()
            }
            3 => return Ok(Value::count(self.host.setup.first_argument)),
            4 => self.str(argument).and_then(|name| self.hosted(self.host.environment(&name)))?,
            code => {
                let fact = self.host.fact(code, self.as_integer(argument)).ok_or(Stop::Fail)?;
                return self.value_of_scalar(fact);
            }
        };
        self.new(text.len(), || text)
    }

    pub fn exit(&mut self, line: &Value) -> Result<Value> {
        if let Value::Integer(_) = line {
            return Err(self.halt(Diagnostic::error("unsupported", "EXIT cannot save the running program")));
        }
        let status = self.command(line)?;
        self.put_keyword(Keyword::Code, status);
        Err(Stop::Halt)
    }
    // ANCHOR_END: host

    /// Runs a command of the shell, and gives its exit status.
    fn command(&mut self, line: &Value) -> Result<i64> {
        let status = self.str(line).map(|line| self.host.command(&line))?;
        self.hosted(status)
    }

    // ANCHOR: date
    pub fn date(&mut self, form: &Value) -> Result<Value> {
        let form = if form.is_null() { 1 } else { self.int(form)? };
        match Host::date(form) {
            Some(date) => Ok(Value::string(date)),
            None => self.error(Fault::Argument, "the form is 0, 1 or 2"),
        }
    }
    // ANCHOR_END: date
}
