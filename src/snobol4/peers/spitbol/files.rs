//! SPITBOL's rules for channels and files (`snobol4.dialect.strict-channels`), and its numbers for their errors.

use std::num::NonZeroUsize;

use crate::snobol4::catalog::Builtin;
use crate::snobol4::host::{
    Direction, FileArgument, Host, Io, Link, OUTPUT_UNIT, Options, Target, Trouble, UnitName, UnitProblem,
};

pub(crate) fn error_number(operation: Builtin, problem: UnitProblem) -> u16 {
    use {Builtin as B, UnitProblem as P};
    match (operation, problem) {
        (B::Input, P::AlreadyOpen) => 289,
        (B::Input, P::WrongDirection) => 117,
        (B::Input, _) => 116,
        (B::Output, P::AlreadyOpen) => 290,
        (B::Output, P::WrongDirection) => 161,
        (B::Output, _) => 160,
        (B::Eject, P::NotOpen) => 93,
        (B::Eject, _) => 94,
        (B::EndFile, _) => 98,
        (B::Rewind, P::NotOpen) => 174,
        (B::Rewind, _) => 175,
        (B::Backspace, P::NotOpen) => 317,
        (B::Backspace, P::CannotMove) => 318,
        (B::Backspace, _) => 319,
        // `SET`, of a channel that is not open.
        _ => 295,
    }
}

/// Parses the third argument of `INPUT` or `OUTPUT`. Unlike in [`Options::of_file`], a name ends at its first blank.
pub(crate) fn parse(text: &[u8]) -> Option<FileArgument<'_>> {
    let inner = text.strip_suffix(b"]").unwrap_or_default();
    let bracket = memchr::memrchr2(b'[', b']', inner).filter(|&at| inner[at] == b'[');
    let before = &text[..bracket.unwrap_or(text.len())];
    let (target, length) = match *before {
        [b'!'] | [b'!', _] => return None,
        [b'!', end, first, ..] if first == end => return None,
        [b'!', end, ref rest @ ..] => match memchr::memchr(end, rest) {
            Some(length) => (Target::Command(&rest[..length]), length + 3),
            None => (Target::Command(rest), before.len()),
        },
        _ => {
            let length = memchr::memchr(b' ', before).unwrap_or(before.len());
            (Target::path(&before[..length]), length)
        }
    };
    Options::with_flags(target, &text[length..])
}

/// The file that the command line or the environment supplies, if the channel is not open and `third` names no file.
pub(crate) fn external_file(host: &Host, unit: &UnitName, third: &[u8]) -> Option<Vec<u8>> {
    let UnitName::Channel { folded: name, written } = unit else { return None };
    if host.is_open_or_default(unit) || parse(third)?.0 != Target::Nothing {
        return None;
    }
    let value =
        |digits: &[u8]| str::from_utf8(digits).ok().filter(|it| !it.starts_with('+'))?.parse::<u64>().ok();
    let is_it = |channel: &[u8]| value(name).is_some() && value(channel) == value(name);
    let given = host.setup.channels.iter().find(|(channel, _)| is_it(channel));
    given.map(|(_, file)| file.clone()).or_else(|| host.environment(written).ok())
}

/// Checks that a channel's state allows a further association, which may be `opening` a file.
pub(crate) fn check_channel(host: &mut Host, number: usize, direction: Direction, opening: bool) -> Io<()> {
    let (problem, cause) = match (opening, host.unit(number)) {
        (true, Some(_)) if host.is_named(number) => (UnitProblem::AlreadyOpen, "the channel is open"),
        (false, None) => (UnitProblem::NotOpen, "the channel has no file"),
        (false, Some(unit)) if !unit.allows(direction) => {
            // The name no longer leads to the file, though the variables that are associated keep it.
            host.forget_name(number);
            (UnitProblem::WrongDirection, "the channel is open the other way")
        }
        _ => return Ok(()),
    };
    Err(Trouble::of_unit(direction.builtin(), problem, cause))
}

/// Adjusts the options of a file that is about to be opened, and returns the target that SPITBOL would open.
pub(crate) fn adapt<'t>(target: Target<'t>, direction: Direction, options: &mut Options) -> Io<Target<'t>> {
    options.reads_back &= !options.unbuffered || options.in_place;
    options.starts_at_end = options.append;
    match target {
        Target::Command(_) if options.update => Err(Trouble::Fail),
        Target::Standard if direction == Direction::Output => Ok(Target::Descriptor(2)),
        _ => Ok(target),
    }
}

pub(crate) fn eject(host: &mut Host, unit: UnitName) -> Io<()> {
    let link = if unit.is_null() {
        Link { binary: true, ..Link::to(OUTPUT_UNIT) }
    } else {
        let number = host.open_number(unit, Builtin::Eject)?;
        let cause = "the channel is not open for output";
        let unit = host.unit(number).filter(|unit| unit.writes);
        unit.ok_or_else(|| Trouble::of_unit(Builtin::Eject, UnitProblem::WrongDirection, cause))?.latest
    };
    host.write(link, b"\x0c")
}

/// Writes one line of a trace or a dump, broken at the width of the page.
pub(crate) fn write_wrapped(
    mut line: &[u8],
    width: Option<NonZeroUsize>,
    mut write: impl FnMut(&[u8]) -> Io<()>,
) -> Io<()> {
    let width = width.map_or(120, usize::from);
    while line.len() > width.saturating_add(1) {
        write(&[&line[..width], b"\n"].concat())?;
        line = &line[width..];
    }
    write(line)
}
