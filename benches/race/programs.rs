//! Finds the benchmark programs. A comment `input: KIND BYTES[, linear]` names a program's input.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::inputs::Kind;
use crate::real::{self, Real};

/// All but the first are folders of `benches/programs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    /// SPITBOL's own programs, which CSNOBOL4 cannot run.
    Real,
    /// SNOBOL4 programs, which all three implementations run.
    Snobol4,
    /// The same, but the engine was not tuned on them.
    Untuned,
    /// Shapes of program on which an implementation can take far longer than the job needs.
    Shapes,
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
            Group::Real => "real",
            Group::Snobol4 => "snobol4",
            Group::Untuned => "untuned",
            Group::Shapes => "shapes",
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
    pub real: Option<&'static Real>,
}

impl Program {
    pub fn all() -> Result<Vec<Program>> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
        let mut programs = Vec::new();
        match real::checkout() {
            Some(checkout) => programs.extend(real::ALL.iter().map(|real| Program {
                group: Group::Real,
                path: checkout.join(real.program),
                input: None,
                linear: false,
                real: Some(real),
            })),
            None => eprintln!("SPITBOL_SOURCE is not set, so its programs are left out"),
        }
        for group in [Group::Snobol4, Group::Untuned, Group::Shapes, Group::Smal, Group::Floor, Group::Linear]
        {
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
            return Ok(Program { group, path, input: None, linear: false, real: None });
        };
        let input = header.trim_end_matches(", linear");
        let linear = input != header;
        let input = input
            .split_once(' ')
            .and_then(|(kind, bytes)| Some((Kind::named(kind)?, bytes.parse().ok()?)))
            .ok_or_else(|| format!("{}: cannot read `input: {header}`", path.display()))?;
        Ok(Program { group, path, input: Some(input), linear, real: None })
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
        if self.real.is_some() { self.path.clone() } else { self.path.with_extension("sno") }
    }
}
