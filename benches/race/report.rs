//! The results as Markdown tables, for the terminal and for docs/performance.md.

use std::fs;
use std::path::Path;

use crate::contest::{Row, Scaling};
use crate::measure::Cost;
use crate::programs::Group;
use crate::{Result, plot};

const BEGIN: &str = "<!-- race: begin -->";
const END: &str = "<!-- race: end -->";

#[derive(Default)]
pub struct Results {
    pub rows: Vec<Row>,
    pub scalings: Vec<Scaling>,
}

impl Row {
    /// How many times as fast as the other `smal` was.
    pub fn speed_over(&self, other: Option<Cost>) -> Option<f64> {
        Some(other?.seconds / self.smal.seconds)
    }
}

impl Results {
    pub fn group(&self, group: Group) -> Vec<&Row> {
        self.rows.iter().filter(|row| row.program.group == group).collect()
    }

    pub fn markdown(&self) -> String {
        [
            races("SPITBOL's own programs", &self.group(Group::Real), None, true),
            races("Small programs that the engine was not tuned on", &self.group(Group::Untuned), None, true),
            races("Small programs that it was tuned on", &self.group(Group::Snobol4), None, true),
            races("Hard shapes", &self.group(Group::Shapes), None, false),
            races("SMAL, with the peers on its SNOBOL4 twin", &self.group(Group::Smal), Some("Rust"), true),
            races("Starting and copying", &self.group(Group::Floor), Some("cat"), false),
            scalings(&self.scalings),
        ]
        .concat()
    }

    /// Replaces what stands between the markers of docs/performance.md, and draws its plot.
    pub fn write_docs(&self, rounds: usize) -> Result<()> {
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
        let path = docs.join("performance.md");
        let page = fs::read_to_string(&path)?;
        let (Some((before, _)), Some((_, after))) = (page.split_once(BEGIN), page.split_once(END)) else {
            return Err(format!("{} lacks {BEGIN} or {END}", path.display()).into());
        };
        let (machine, tables) = (machine(), self.markdown());
        let method = format!("Measured on {machine}; the best of {rounds} rounds.");
        fs::write(path, format!("{before}{BEGIN}\n{method}\n\n{tables}{END}{after}"))?;
        Ok(fs::write(docs.join("performance.svg"), plot::draw(self))?)
    }
}

fn machine() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (os, arch) = (std::env::consts::OS, std::env::consts::ARCH);
    format!("{} ({arch}, {cores} cores, {os})", model.map_or("an unnamed processor", |(_, m)| m))
}

fn races(title: &str, rows: &[&Row], direct: Option<&str>, with_mean: bool) -> String {
    if rows.is_empty() {
        return String::new();
    }
    type Rival = fn(&Row) -> Option<Cost>;
    let mut rivals: Vec<(&str, Rival)> =
        vec![("SPITBOL", |row| row.spitbol), ("CSNOBOL4", |row| row.csnobol4)];
    rivals.extend(direct.map(|name| (name, (|row| row.direct) as Rival)));
    rivals.retain(|(_, cost)| rows.iter().any(|row| cost(row).is_some()));

    let mut head = vec!["Program".to_owned(), "smal ms".to_owned()];
    head.extend(rivals.iter().map(|(name, _)| format!("× {name}")));
    head.push("smal MB".to_owned());
    let mut lines = vec![head];
    for row in rows {
        let name = if row.program.group == Group::Floor { row.program.id() } else { row.program.job() };
        let mut line = vec![name, milliseconds(Some(row.smal))];
        line.extend(rivals.iter().map(|(_, cost)| figure(row.speed_over(cost(row)), 2)));
        line.push(figure(Some(row.smal.megabytes), 1));
        lines.push(line);
    }
    if with_mean {
        let mut line = vec![String::new(); 2];
        "**geometric mean**".clone_into(&mut line[0]);
        for (_, cost) in &rivals {
            let logarithms = rows.iter().map(|row| row.speed_over(cost(row)).map(f64::ln));
            let mean = logarithms.sum::<Option<f64>>().map(|sum| (sum / rows.len() as f64).exp());
            line.push(figure(mean, 2));
        }
        line.push(String::new());
        lines.push(line);
    }
    table(title, &lines)
}

fn scalings(rows: &[Scaling]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let head = ["Program", "Input MB", "ms", "ms at 10 ×", "Growth", "Peak MB at 10 ×"];
    let mut lines = vec![head.map(String::from).to_vec()];
    lines.extend(rows.iter().map(|row| {
        vec![
            row.program.id(),
            (row.bytes as f64 / 1e6).to_string(),
            milliseconds(Some(row.small)),
            milliseconds(Some(row.large)),
            figure(Some(row.large.seconds / row.small.seconds), 1),
            figure(Some(row.large.megabytes), 1),
        ]
    }));
    table("Ten times the input", &lines)
}

fn milliseconds(cost: Option<Cost>) -> String {
    let value = cost.map(|cost| cost.seconds * 1e3);
    figure(value, if value.is_some_and(|value| value < 10.0) { 2 } else { 0 })
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.decimals$}"))
}

/// The first line is the head. Columns are padded, so that a terminal shows them well too.
fn table(title: &str, lines: &[Vec<String>]) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<usize> = (0..lines[0].len()).filter_map(width).map(|w| w.max(3)).collect();
    let mut text = format!("### {title}\n\n");
    for (number, line) in lines.iter().enumerate() {
        text += &format!("| {:<1$} |", line[0], widths[0]);
        for (cell, width) in line.iter().zip(&widths).skip(1) {
            text += &format!(" {cell:>width$} |");
        }
        if number == 0 {
            text += &format!("\n| {} |", "-".repeat(widths[0]));
            text.extend(widths[1..].iter().map(|width| format!(" {}: |", "-".repeat(width - 1))));
        }
        text.push('\n');
    }
    text + "\n"
}
