//! Places that read and write (`snobol4.io.input`, `snobol4.io.output`, `snobol4.io.associate`).

use super::value::{Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::Keyword;
use crate::snobol4::dialect::Switch;
use crate::snobol4::host::{Direction, Link, Record, UnitName};
use crate::snobol4::peers::Requirement;

impl State<'_> {
    // ANCHOR: transfer
    /// No keyword is ever read or written.
    fn link(&self, direction: Direction, place: &Place, switch: Keyword) -> Option<Link> {
        let link = self.associations.get(&(direction, place.clone()))?;
        Some(*link).filter(|_| self.keyword(switch) != 0 && !matches!(place, Place::Keyword(_)))
    }

    /// The next record, if the place is associated for input.
    pub(super) fn read(&mut self, place: &Place) -> Result<Option<Value>> {
        let Some(link) = self.link(Direction::Input, place, Keyword::Input) else { return Ok(None) };
        let record = self
            .host
            .read(link, self.limits.memory)
            .map(|Record { bytes, is_line }| (bytes.to_vec(), is_line));
        let (mut bytes, is_line) = self.hosted(record)?;
        if is_line && self.keyword(Keyword::Trim) != 0 {
            bytes.truncate(self.trimmed(&bytes).len());
        }
        self.new_string(bytes.len(), || bytes).map(Some)
    }

    pub(super) fn write(&mut self, place: &Place, value: &Value) -> Result<()> {
        let Some(link) = self.link(Direction::Output, place, Keyword::Output) else { return Ok(()) };
        let written = self.host.write(link, &self.image(value));
        self.hosted(written)
    }
    // ANCHOR_END: transfer

    // ANCHOR: associate
    /// `INPUT` and `OUTPUT`.
    pub(super) fn associate(
        &mut self,
        direction: Direction,
        [variable, unit, third, fourth]: &[Value; 4],
    ) -> Result<()> {
        // SPITBOL takes no fourth argument, and looks at the first only when it has the file.
        let is_late = self.has(Switch::StrictChannels);
        if !is_late {
            self.indirect(variable)?;
        }
        let is_no_unit =
            direction == Direction::Input && self.has(Switch::StrictUnits) && self.integer(unit)? < 0;
        let fourth = if is_late || is_no_unit { &Value::null() } else { fourth };
        let (third, fourth, unit) = (self.string(third)?, self.string(fourth)?, self.unit(unit)?);
        let link = self.host.associate(direction, &self.image(variable), unit, [&third, &fourth]);
        let link = self.hosted(link)?;
        self.demand(variable, Requirement::Variable, if direction == Direction::Input { 115 } else { 159 })?;
        let place = self.indirect(variable)?;
        self.associations.insert((direction, place), link);
        Ok(())
    }

    pub(super) fn detach(&mut self, variable: &Value) -> Result<()> {
        let place = self.indirect(variable)?;
        self.associations.remove(&(Direction::Input, place.clone()));
        self.associations.remove(&(Direction::Output, place));
        Ok(())
    }

    pub(super) fn end_file(&mut self, unit: &Value) -> Result<()> {
        let unit = self.unit(unit)?;
        let (untied, closed) = self.host.close(unit);
        self.associations.retain(|_, link| Some(link.unit) != untied);
        self.hosted(closed)
    }

    /// A number is a unit, and any other string a channel.
    pub(super) fn unit(&mut self, value: &Value) -> Result<UnitName> {
        if let Some(number) = self.as_integer(value).filter(|_| !self.has(Switch::StrictChannels)) {
            return Ok(UnitName::Number(number));
        }
        let name = self.string(value)?;
        if self.has(Switch::SpitbolReports) && !name.is_empty() {
            self.intern(&name)?;
        }
        let folded = self.names.folded(&name, self.folds() && self.has(Switch::Channels)).into();
        Ok(UnitName::Channel { folded, written: name.to_vec() })
    }
    // ANCHOR_END: associate
}
