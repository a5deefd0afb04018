//! A map of the store after a run: its sections, the live values, and the holes between them.

use std::fmt;
use std::ops::Range;

use crate::run::{Context, Dialect, Outcome, Value, show};
use crate::smal::engine::store::{Geometry, Store};
use crate::smal::engine::{Machine, gier};
use crate::text::Source;

/// Sizes and positions are in [`Self::unit`]s.
pub(crate) struct StoreMap {
    pub(super) unit: &'static str,
    pub(super) devices: Vec<Device>,
    /// The work area from its start: the live values, and the holes between them.
    pub(super) parts: Vec<Part>,
    pub(super) compressions: u64,
    free_table: usize,
    /// Variables whose values are not in the work area.
    elsewhere: Vec<String>,
}

/// The drum, the buffer, or memory.
pub(super) struct Device {
    pub name: &'static str,
    pub sections: Vec<Section>,
}

pub(super) struct Section {
    pub kind: Kind,
    pub name: &'static str,
    pub size: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Fixed,
    Work,
    Free,
}

pub(super) struct Part {
    pub section: Range<usize>,
    /// The variables that have this value, and the value. `None` for a hole.
    pub value: Option<(String, String)>,
}

impl Part {
    pub(super) fn caption(&self) -> String {
        self.value.as_ref().map_or("hole".to_owned(), |(variables, value)| format!("{variables} = {value}"))
    }
}

impl StoreMap {
    /// Runs the program, and maps the store that it leaves.
    pub(crate) fn after_run(
        machine: &Machine,
        source: &Source,
        dialect: &Dialect,
        context: &mut Context<'_>,
    ) -> (Outcome, Self) {
        context.keep_variables = true;
        let (outcome, store) = machine.run_keeping_store(source, dialect, context);
        let (work, _, free_table) = store.layout();
        let (mut live, mut elsewhere) = (Vec::new(), Vec::new());
        for (slot, name) in machine.object.tables.variables() {
            let Some(value) = outcome.variables.get(name) else { continue };
            let section = store.item(slot).section();
            if matches!(value, Value::String(_)) && !section.is_empty() && section.start >= work.start {
                live.push((section.start - work.start..section.end - work.start, name, show(value)));
            } else {
                elsewhere.push(format!("{name} = {}", show(value)));
            }
        }
        live.sort_by_key(|(section, ..)| (section.start, section.end));
        let map = Self {
            unit: if store.geometry == Geometry::Bytes { "byte" } else { "word" },
            devices: devices(machine, &store),
            parts: parts(&live, work.len(), store.unit()),
            compressions: store.compressions,
            free_table: free_table.len(),
            elsewhere,
        };
        (outcome, map)
    }
}

fn devices(machine: &Machine, store: &Store) -> Vec<Device> {
    let tables = &machine.object.tables;
    let section = |kind, name, size| Section { kind, name, size };
    let (work, free, _) = store.layout();
    let work = section(Kind::Work, "work area", work.len() / store.unit());
    let free = section(Kind::Free, "free area", free.len() / store.unit());
    let constants = section(Kind::Fixed, "constants", tables.constants.len() / store.unit());
    let Geometry::Words { free_table } = store.geometry else {
        return vec![Device { name: "memory", sections: vec![constants, work, free] }];
    };
    let drum = vec![section(Kind::Fixed, "object program", machine.object.words()), work, free, constants];
    let buffer = vec![
        section(Kind::Fixed, "operand table", tables.operands.len()),
        section(Kind::Fixed, "free table", free_table),
        section(Kind::Free, "unused", gier::BUFFER_WORDS - tables.buffer_words() - free_table),
        section(Kind::Fixed, "label table", tables.labels.len()),
    ];
    vec![Device { name: "drum", sections: drum }, Device { name: "buffer", sections: buffer }]
}

/// `live` is in bytes, and sorted.
fn parts(live: &[(Range<usize>, &str, String)], work: usize, unit: usize) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut covered = 0;
    for sharers in live.chunk_by(|a, b| a.0 == b.0) {
        let (bytes, _, value) = &sharers[0];
        let section = bytes.start / unit..bytes.end.div_ceil(unit);
        parts.push(Part { section: covered..section.start, value: None });
        covered = covered.max(section.end);
        let variables = sharers.iter().map(|(_, name, _)| *name).collect::<Vec<_>>().join(", ");
        parts.push(Part { section, value: Some((variables, value.clone())) });
    }
    parts.push(Part { section: covered..work / unit, value: None });
    parts.retain(|part| !part.section.is_empty());
    parts
}

impl fmt::Display for StoreMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.unit;
        for Device { name, sections } in &self.devices {
            writeln!(f, "{name}, in {unit}s")?;
            for Section { name, size, .. } in sections {
                writeln!(f, "  {name:<15}{size:>8}")?;
            }
        }
        writeln!(f, "\nwork area\n  position  {unit}s")?;
        for part in &self.parts {
            writeln!(f, "{:>10}{:>7}  {}", part.section.start, part.section.len(), part.caption())?;
        }
        if !self.elsewhere.is_empty() {
            writeln!(f, "\nheld in the variable item, or shared with a constant")?;
            self.elsewhere.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        writeln!(f, "\nentries in the free table: {}", self.free_table)?;
        writeln!(f, "runs of compress: {}", self.compressions)
    }
}
