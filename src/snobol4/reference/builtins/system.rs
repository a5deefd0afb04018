//! The functions that ask the host (`snobol4.io.associate`, `snobol4.io.host`).

use crate::snobol4::catalog::{Fault, Keyword};
use crate::snobol4::dialect::Switch;
use crate::snobol4::host::{Fact, FileAction, Host, Scalar, Trouble, UnitName};
use crate::snobol4::peers::Exemption;
use crate::snobol4::reference::{Result, State, Stop, Value};
use crate::text::Diagnostic;

impl State<'_> {
    pub(super) fn on_unit<T>(
        &mut self,
        unit: &Value,
        action: impl FnOnce(&mut Host, UnitName) -> std::result::Result<T, Trouble>,
    ) -> Result<T> {
        let unit = self.unit(unit)?;
        let answer = action(&mut self.host, unit);
        self.hosted(answer)
    }

    pub(super) fn set(
        &mut self,
        unit: &Value,
        offset: &Value,
        whence: &Value,
        scale: &Value,
    ) -> Result<Value> {
        let (offset, whence, scale) = (self.integer(offset)?, self.integer(whence)?, self.integer(scale)?);
        let scale = if scale == 0 && self.has(Switch::StrictUnits) { 1 } else { scale };
        let offset = offset
            .checked_mul(scale)
            .filter(|_| scale > 0 || self.has(Switch::StrictUnits))
            .ok_or(Stop::Fail)?;
        self.on_unit(unit, |host, unit| host.set(unit, offset, whence))
            .map(|position| Value::Integer(position / scale))
    }

    pub(super) fn on_file(&mut self, action: FileAction, path: &Value) -> Result<Value> {
        let path = self.string(path)?;
        self.hosted(self.host.file(action, &path)).map(|()| Value::null())
    }

    pub(super) fn newer(&mut self, path: &Value, other: &Value) -> Result<Value> {
        let (path, other) = (self.string(path)?, self.string(other)?);
        self.hosted(self.host.newer([&path, &other])).map(Value::Integer)
    }

    pub(super) fn find_in_library(&mut self, [folder, name, extension]: [&Value; 3]) -> Result<Value> {
        let (folder, name, extension) = (self.string(folder)?, self.string(name)?, self.string(extension)?);
        self.hosted(self.host.find_in_library([&folder, &name, &extension])).map(Value::string)
    }

    // ANCHOR: host
    pub(super) fn ask_host(&mut self, code: &Value, argument: &Value, third: &Value) -> Result<Value> {
        if self.host.answers_as_peer() {
            if self.as_integer(code) == Some(2) && argument.is_null() {
                self.exempt(Exemption::CommandName);
            }
            let answer = self.host.answer_as_peer([code, argument, third].map(Value::scalar));
            return self.hosted(answer).and_then(|answer| match answer {
                Scalar::String(text) if self.has(Switch::ChecksLengths) => Ok(Value::string(text)),
                answer => self.value_of_scalar(answer),
            });
        }
        if code.is_null() {
            return Ok(Value::string(Host::system()));
        }
        let text = match self.integer(code)? {
            0 => self.host.parameter(),
            1 => {
                let line = self.string(argument)?;
                let status = self.host.command(&line);
                return self.hosted(status).map(Value::Integer);
            }
            2 => {
                let index = usize::try_from(self.integer(argument)?).ok();
                index.and_then(|index| self.host.setup.arguments.get(index)).ok_or(Stop::Fail)?.clone()
            }
            3 => return Ok(Value::count(self.host.setup.first_argument)),
            4 => self.string(argument).and_then(|name| self.hosted(self.host.environment(&name)))?,
            code => match self.host.fact(code, self.as_integer(argument)).ok_or(Stop::Fail)? {
                Fact::Number(number) => return Ok(Value::Integer(number)),
                Fact::Text(text) => text.into(),
            },
        };
        self.new_string(text.len(), || text)
    }

    /// Runs a command, and ends the run with its status.
    pub(super) fn exit_by(&mut self, line: &Value) -> Result<Value> {
        if self.has(Switch::LoadFails) && !matches!(line, Value::String(_)) {
            return Err(Stop::Fail);
        }
        if self.has(Switch::StrictChannels) && self.as_number(line).is_some() {
            return self.numbered_error(Fault::Argument, 105, "the running program cannot be saved");
        }
        if let Value::Integer(_) = line {
            return Err(self.halt(Diagnostic::error("unsupported", "EXIT cannot save the running program")));
        }
        let line = self.string(line)?;
        let status = self.host.command(&line);
        let status = self.hosted(status)?;
        self.keywords.insert(Keyword::Code, status);
        Err(Stop::Halt)
    }
    // ANCHOR_END: host

    // ANCHOR: clock
    pub(super) fn date(&mut self, form: &Value) -> Result<Value> {
        let usual = if self.has(Switch::ShortClock) { 0 } else { 1 };
        let form = match form {
            Value::Integer(known @ 0..=2) => *known,
            _ if form.is_null() || self.has(Switch::Csnobol4Library) => usual,
            _ if self.has(Switch::SpitbolLibrary) => {
                Some(self.integer(form)?).filter(|form| (0..=2).contains(form)).unwrap_or(usual)
            }
            _ => self.integer(form)?,
        };
        Host::date(form)
            .map(Value::string)
            .map_or_else(|| self.error(Fault::Argument, "the form is 0, 1 or 2"), Ok)
    }

    pub(super) fn time(&self) -> Value {
        let time = self.host.milliseconds();
        if self.has(Switch::ShortClock) { Value::Integer(time as i64) } else { Value::Real(time) }
    }
    // ANCHOR_END: clock
}
