//! Places that read and write (`snobol4.io.input`, `snobol4.io.output`, `snobol4.io.associate`).

use super::expression::Purpose;
use super::state::Function;
use super::value::{Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Builtin, Keyword};
use crate::snobol4::host::{Direction, Link, Record, UnitName};

/// A number is a unit, and any other string is the name of a channel.
pub fn unit(state: &mut State, value: &Value) -> Result<UnitName> {
    if let Some(number) = state.as_integer(value) {
        return Ok(UnitName::Number(number));
    }
    let name = state.str(value)?;
    Ok(UnitName::Channel { folded: name.to_vec(), written: name.to_vec() })
}

impl State<'_> {
    /// `inputs(place)` while `&INPUT` is not 0, or `outputs(place)` while `&OUTPUT` is not 0.
    pub fn association(&self, direction: Direction, place: &Place) -> Option<Link> {
        let enabled = if direction == Direction::Input { Keyword::Input } else { Keyword::Output };
        let link = self.associations.get(&(direction, place.clone()))?;
        Some(*link).filter(|_| self.keyword(enabled) != 0 && !matches!(place, Place::Keyword(_)))
    }

    // ANCHOR: read
    pub fn read(&mut self, link: Link) -> Result<Value> {
        let record = self.host.read(link, self.usage.limits.memory);
        let record = record.map(|Record { bytes, is_line }| (bytes.to_vec(), is_line));
        let (mut bytes, is_line) = self.hosted(record)?;
        if is_line && self.keyword(Keyword::Trim) != 0 {
            let trimmed =
                self.invoke(Function::Builtin(Builtin::Trim), &[Value::string(bytes)], Purpose::Value)?;
            bytes = self.value_of(trimmed).map(|trimmed| self.image(&trimmed))?;
        }
        self.new(bytes.len(), || bytes)
    }
    // ANCHOR_END: read

    pub fn write(&mut self, link: Link, bytes: &[u8]) -> Result<()> {
        let written = self.host.write(link, bytes);
        self.hosted(written)
    }

    // ANCHOR: associate
    /// `INPUT` and `OUTPUT`.
    pub fn associate(&mut self, direction: Direction, arguments: &[Value; 4]) -> Result<()> {
        let place = self.ref_(&arguments[0])?;
        let link = self.open(direction, arguments)?;
        self.associations.insert((direction, place), link);
        Ok(())
    }

    pub fn open(&mut self, direction: Direction, [name, unit, options, file]: &[Value; 4]) -> Result<Link> {
        let (options, file, unit) = (self.str(options)?, self.str(file)?, self.unit(unit)?);
        let link = self.host.associate(direction, &self.image(name), unit, [&options, &file]);
        self.hosted(link)
    }

    pub fn detach(&mut self, variable: &Value) -> Result<()> {
        let place = self.ref_(variable)?;
        self.associations.remove(&(Direction::Input, place.clone()));
        self.associations.remove(&(Direction::Output, place));
        Ok(())
    }
    // ANCHOR_END: associate

    pub fn endfile(&mut self, unit: &Value) -> Result<()> {
        let unit = self.unit(unit)?;
        let (detached, closed) = self.host.close(unit);
        self.associations.retain(|_, link| Some(link.unit) != detached);
        self.hosted(closed)
    }
}
