//! Finds the benchmark programs. A comment `input: KIND BYTES[, linear]` names a program's input.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::inputs::Kind;

/// A folder of `benches/programs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// SNOBOL4 programs, which all three implementations run.
    Snobol4,
    /// SMAL programs; the peers run each one's twin.
    Smal,
    /// Start-up and copying, in both languages.
    Floor,
    /// Jobs that are measured only for their growth.
    Linear,
}

impl Group {
    fn folder(self) -> &'static str {
        match self {
            Group::Snobol4 => "snobol4",
            Group::Smal => "smal",
            Group::Floor => "floor",
            Group::Linear => "linear",
        }
    }
}

#[derive(Clone)]
pub struct Program {
    pub group: Group,
    pub path: PathBuf,
    pub input: Option<(Kind, usize)>,
    /// The job's cost is proportional to its input by nature.
    pub linear: bool,
}

impl Program {
    pub fn all() -> Result<Vec<Program>> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
        let mut programs = Vec::new();
        for group in [Group::Snobol4, Group::Smal, Group::Floor, Group::Linear] {
            let entries = fs::read_dir(root.join(group.folder()))?;
            let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
            paths.sort();
            for path in paths {
                match path.extension().and_then(|extension| extension.to_str()) {
                    Some("sno") if group == Group::Smal => {}
                    Some("sno" | "smal") => programs.push(Program::read(group, path)?),
                    _ => {}
                }
            }
        }
        Ok(programs)
    }

    fn read(group: Group, path: PathBuf) -> Result<Program> {
        let source = fs::read_to_string(&path)?;
        let header = source
            .lines()
            .find_map(|line| line.strip_prefix("* input: ").or_else(|| line.strip_prefix("TOO input: ")));
        let Some(header) = header else {
            return Ok(Program { group, path, input: None, linear: false });
        };
        let input = header.trim_end_matches(", linear");
        let linear = input != header;
        let input = input
            .split_once(' ')
            .and_then(|(kind, bytes)| Some((Kind::named(kind)?, bytes.parse().ok()?)))
            .ok_or_else(|| format!("{}: cannot read `input: {header}`", path.display()))?;
        Ok(Program { group, path, input: Some(input), linear })
    }

    pub fn is_raced(&self) -> bool {
        self.group != Group::Linear
    }

    /// The file's name without its extension.
    pub fn job(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn id(&self) -> String {
        let file = self.path.file_name().unwrap_or_default().to_string_lossy();
        format!("{}/{file}", self.group.folder())
    }

    /// The SNOBOL4 program for the same job: for a SNOBOL4 program, itself.
    pub fn twin(&self) -> PathBuf {
        self.path.with_extension("sno")
    }
}
