//! Which variables, elements and fields are tied to which units.

use indexmap::map::MutableKeys;
use rustc_hash::FxHashMap;

use super::trace::Traced;
use crate::snobol4::engine::builtins::strings::trimmed_length;
use crate::snobol4::engine::memory::roots::Places;
use crate::snobol4::engine::{Keyword, Result, Runtime, Stop, Tag, Value, Watch};
use crate::snobol4::host::{Direction, Link, Record, Trouble, UnitName};
use crate::snobol4::syntax::Name;

#[derive(Default)]
pub(crate) struct Associations {
    /// Indexed by direction.
    variables: [FxHashMap<Name, Link>; 2],
    pub places: [Places<Link>; 2],
    /// The last variable that was looked up, which is most often the next.
    recent: [Option<(Value, Link)>; 2],
}

impl Associations {
    #[inline(always)]
    fn link(&mut self, place: Value, direction: Direction) -> Option<Link> {
        match self.recent[direction as usize] {
            Some((recent, link)) if recent == place => Some(link),
            _ => self.look_up(place, direction),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, place: Value, direction: Direction) -> Option<Link> {
        if !place.is(Tag::Variable) {
            return self.places[direction as usize].get(&place).copied();
        }
        let link = *self.variables[direction as usize].get(&place.name())?;
        self.recent[direction as usize] = Some((place, link));
        Some(link)
    }

    pub(crate) fn places(&mut self) -> impl Iterator<Item = &mut Value> {
        self.places.iter_mut().flat_map(Places::iter_mut2).map(|(place, _)| place)
    }
}

fn reason(direction: Direction) -> Watch {
    if direction == Direction::Input { Watch::INPUT } else { Watch::OUTPUT }
}

impl Runtime<'_> {
    /// Converts an answer of the host, or of a peer's code, to the engine's result.
    #[inline(always)]
    pub(crate) fn hosted<T>(&mut self, answer: std::result::Result<T, Trouble>) -> Result<T> {
        answer.map_err(|trouble| self.troubled(trouble))
    }

    fn troubled(&mut self, trouble: Trouble) -> Stop {
        match trouble {
            Trouble::Fail => Stop::Fail,
            Trouble::Halt(diagnostic) => self.halt(diagnostic),
            Trouble::Error(fault, detail) => self.error(fault, *detail),
        }
    }

    pub(crate) fn install_associations(&mut self) {
        for (name, direction, link) in Link::STANDARD {
            let name = self.known(name);
            self.attach(Value::variable(name), direction, link);
        }
    }

    pub(crate) fn attach(&mut self, place: Value, direction: Direction, link: Link) {
        if !place.is(Tag::Variable) {
            self.associations.places[direction as usize].insert(place, link);
            return self.watch_places();
        }
        let name = place.name();
        self.associations.recent[direction as usize] = None;
        self.associations.variables[direction as usize].insert(name, link);
        self.watch(name, reason(direction));
    }

    pub(crate) fn detach(&mut self, place: Value, direction: Direction) {
        if !place.is(Tag::Variable) {
            self.associations.places[direction as usize].swap_remove(&place);
            return;
        }
        let name = place.name();
        self.watches[name.index()].add(Watch::DETACHED);
        if direction == Direction::Output || self.traces.request(Traced::Access, place).is_none() {
            self.watches[name.index()].remove(reason(direction));
        }
        self.associations.recent[direction as usize] = None;
        self.associations.variables[direction as usize].remove(&name);
    }

    /// The channel that a value names.
    pub(crate) fn channel(&mut self, value: Value, fold: bool) -> Result<UnitName> {
        let name = self.string(value)?;
        let name = self.heap.bytes(name);
        Ok(UnitName::Channel { folded: self.names.folded(name, fold).into(), written: name.into() })
    }

    /// Asks the host about a unit, and charges the heap if the host keeps the name of a new channel.
    pub(crate) fn with_unit<T>(
        &mut self,
        unit: Value,
        ask: impl FnOnce(&mut Self, UnitName) -> std::result::Result<T, Trouble>,
    ) -> Result<T> {
        let (unit, before) = (self.unit_name(unit)?, self.host.channel_bytes);
        let answer = ask(self, unit);
        self.heap.charge_for_good(self.host.channel_bytes - before)?;
        self.hosted(answer)
    }

    /// `INPUT` and `OUTPUT`.
    pub(crate) fn associate(&mut self, direction: Direction, arguments: [Value; 4]) -> Result<()> {
        let place = self.indirect(arguments[0])?;
        self.open(direction, arguments).map(|link| self.attach(place, direction, link))
    }

    /// Finds or opens the unit that the arguments of `INPUT` or `OUTPUT` name.
    pub(crate) fn open(
        &mut self,
        direction: Direction,
        [variable, unit, third, fourth]: [Value; 4],
    ) -> Result<Link> {
        let texts = [self.string(third)?, self.string(fourth)?];
        self.with_unit(unit, |rt, unit| {
            let name = rt.image(variable).into_owned();
            rt.host.associate(direction, &name, unit, texts.map(|text| rt.heap.bytes(text)))
        })
    }

    pub(crate) fn close_unit(&mut self, unit: Value) -> Result<()> {
        self.with_unit(unit, |rt, unit| {
            let (untied, closed) = rt.host.close(unit);
            for direction in [Direction::Input, Direction::Output].into_iter().filter(|_| untied.is_some()) {
                let Associations { variables, places, .. } = &rt.associations;
                let variables =
                    variables[direction as usize].iter().map(|(&name, link)| (Value::variable(name), link));
                let all =
                    variables.chain(places[direction as usize].iter().map(|(&place, link)| (place, link)));
                let tied = all.filter(|(_, link)| Some(link.unit) == untied).map(|(place, _)| place);
                Vec::from_iter(tied).into_iter().for_each(|place| rt.detach(place, direction));
            }
            closed
        })
    }

    /// Reads the next value of a place, if it is associated for input. It fails at the end of the input.
    #[inline(always)]
    pub(crate) fn read(&mut self, place: Value) -> Result<Option<Value>> {
        let link = self.associations.link(place, Direction::Input);
        let Some(link) = link.filter(|_| self.keywords[Keyword::Input] != 0) else { return Ok(None) };
        let Record { mut bytes, is_line } = match self.host.read(link, self.heap.available()) {
            Ok(record) => record,
            Err(trouble) => return Err(self.troubled(trouble)),
        };
        if is_line && self.keywords[Keyword::Trim] != 0 {
            bytes = &bytes[..trimmed_length(bytes, &self.dialect)];
        }
        self.heap.string(bytes).map(Some)
    }

    /// Writes the value that a place was given, if it is associated for output.
    pub(crate) fn write(&mut self, place: Value, value: Value) -> Result<()> {
        let link = self.associations.link(place, Direction::Output);
        let Some(link) = link.filter(|_| self.keywords[Keyword::Output] != 0) else { return Ok(()) };
        let string = self.printed(value)?;
        let written = self.host.write(link, self.heap.bytes(string));
        self.hosted(written)
    }

    pub(crate) fn write_report(&mut self, text: &[u8]) -> Result<()> {
        let written = self.host.report(text);
        self.hosted(written)
    }

    pub(crate) fn flush_all(&mut self) -> Result<()> {
        let flushed = self.host.flush_all();
        self.hosted(flushed)
    }
}

pub(crate) fn unit_name(rt: &mut Runtime, value: Value) -> Result<UnitName> {
    rt.as_integer(value).map(UnitName::Number).map_or_else(|| rt.channel(value, false), Ok)
}
