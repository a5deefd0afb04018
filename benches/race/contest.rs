//! Runs one program on every implementation in turn, and checks that they agree.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use crate::measure::{self, Cost};
use crate::programs::{Group, Program};
use crate::{Result, direct};

/// CSNOBOL4 cannot grow its stacks. Its heap keeps the default size: a larger one slows it down.
const CSNOBOL4_FLAGS: [&str; 5] = ["-b", "-P", "64k", "-S", "64k"];

/// A run that takes under a millisecond needs many more rounds to settle.
const START_UP_ROUNDS: usize = 40;

/// What one program cost on each implementation.
pub struct Row {
    pub program: Program,
    pub smal: Cost,
    pub spitbol: Option<Cost>,
    pub csnobol4: Option<Cost>,
    /// The same job with no interpreter: Rust for a SMAL program, `cat` for the copying filter.
    pub direct: Option<Cost>,
}

/// What one program cost `smal` on an input, and on ten times as much.
pub struct Scaling {
    pub program: Program,
    pub bytes: usize,
    pub small: Cost,
    pub large: Cost,
}

type CommandLine = Vec<OsString>;

pub struct Track {
    smal: OsString,
    spitbol: Option<OsString>,
    csnobol4: Option<OsString>,
    rounds: usize,
    scratch: tempfile::TempDir,
}

impl Track {
    pub fn new(rounds: usize) -> Result<Track> {
        let peer = |variable| {
            let path = std::env::var_os(variable).filter(|path| !path.is_empty());
            if path.is_none() {
                eprintln!("{variable} is not set, so that peer is left out");
            }
            path.map(from_anywhere)
        };
        Ok(Track {
            smal: std::env::var_os("SMAL_BIN").map_or(env!("CARGO_BIN_EXE_smal").into(), from_anywhere),
            spitbol: peer("SPITBOL"),
            csnobol4: peer("CSNOBOL4"),
            rounds,
            scratch: tempfile::tempdir()?,
        })
    }

    pub fn has_both_peers(&self) -> bool {
        self.spitbol.is_some() && self.csnobol4.is_some()
    }

    pub fn race(&self, program: &Program) -> Result<Row> {
        let input = self.input(program, 1)?;
        let twin = program.twin();
        let spitbol_flags = [&["-b"][..], program.real.map_or(&[][..], |real| real.flags)].concat();
        let is_for_csnobol4 = !matches!(program.group, Group::Real | Group::Shapes);
        let peer = |path: &Option<OsString>, flags| Some(command(path.as_ref()?, flags, &twin));
        let entrants = [
            ("smal", Some(self.ours(program))),
            ("SPITBOL", peer(&self.spitbol, &spitbol_flags)),
            ("CSNOBOL4", peer(&self.csnobol4, &CSNOBOL4_FLAGS).filter(|_| is_for_csnobol4)),
            ("the direct form", direct_form(program)?),
        ];
        let is_start_up = program.group == Group::Floor && program.input.is_none();
        let mut costs: [Option<Cost>; 4] = [None; 4];
        let mut agreed: Option<Vec<u8>> = None;
        for _ in 0..self.rounds * if is_start_up { START_UP_ROUNDS } else { 1 } {
            for ((name, line), best) in entrants.iter().zip(&mut costs) {
                let Some(line) = line else { continue };
                let (cost, output) = self.run(program, line, &input)?;
                match &agreed {
                    Some(ours) => compare(ours, name, &output)?,
                    None => agreed = Some(output),
                }
                *best = Some(best.map_or(cost, |best| best.merge(cost)));
            }
        }
        let [smal, spitbol, csnobol4, direct] = costs;
        let smal = smal.ok_or("no round was run")?;
        Ok(Row { program: program.clone(), smal, spitbol, csnobol4, direct })
    }

    /// The peers take quadratic time on some of these jobs, so only a direct form checks them.
    pub fn scale(&self, program: &Program) -> Result<Scaling> {
        let ours = self.ours(program);
        let inputs = [self.input(program, 1)?, self.input(program, 10)?];
        let mut costs: [Option<Cost>; 2] = [None; 2];
        for _ in 0..self.rounds {
            for (input, best) in inputs.iter().zip(&mut costs) {
                let (cost, output) = self.run(program, &ours, input)?;
                if let (None, Some(direct)) = (&best, direct_form(program)?) {
                    compare(&output, "the direct form", &self.run(program, &direct, input)?.1)?;
                }
                *best = Some(best.map_or(cost, |best| best.merge(cost)));
            }
        }
        let [Some(small), Some(large)] = costs else {
            return Err("no round was run".into());
        };
        let bytes = program.input.map_or(0, |(_, bytes)| bytes);
        Ok(Scaling { program: program.clone(), bytes, small, large })
    }

    fn ours(&self, program: &Program) -> CommandLine {
        let words = program.real.map_or(vec!["run"], |real| [&["sbl", "-b"][..], real.flags].concat());
        command(&self.smal, &words, &program.path)
    }

    fn input(&self, program: &Program, times: usize) -> Result<PathBuf> {
        let path = self.scratch.path().join(format!("input-{times}"));
        let text = match (program.real, program.input) {
            (Some(real), _) => real.prepare(self.scratch.path())?,
            (_, input) => input.map(|(kind, bytes)| kind.generate(bytes * times)).unwrap_or_default().into(),
        };
        fs::write(&path, text)?;
        Ok(path)
    }

    fn run(&self, program: &Program, line: &[OsString], input: &Path) -> Result<(Cost, Vec<u8>)> {
        let (folder, output) = (self.scratch.path(), self.scratch.path().join("output"));
        program.real.map_or(Ok(()), |real| real.clear(folder))?;
        let cost = measure::run(line, folder, input, &output)?;
        let output = fs::read(output)?;
        Ok((cost, if let Some(real) = program.real { real.result(folder, output)? } else { output }))
    }
}

/// Programs run in a folder of their own. A name that is no file here is left for `PATH`.
fn from_anywhere(program: OsString) -> OsString {
    fs::canonicalize(&program).map_or(program, Into::into)
}

fn command(program: &OsStr, flags: &[&str], last: impl AsRef<OsStr>) -> CommandLine {
    let mut line = vec![program.to_owned()];
    line.extend(flags.iter().map(OsString::from));
    line.push(last.as_ref().to_owned());
    line
}

fn direct_form(program: &Program) -> Result<Option<CommandLine>> {
    Ok(match program.group {
        Group::Real | Group::Snobol4 | Group::Untuned | Group::Shapes => None,
        Group::Floor => program.input.map(|_| vec!["cat".into()]),
        Group::Smal | Group::Linear => {
            Some(command(std::env::current_exe()?.as_os_str(), &[direct::FLAG], program.job()))
        }
    })
}

fn compare(ours: &[u8], name: &str, theirs: &[u8]) -> Result<()> {
    if ours == theirs {
        return Ok(());
    }
    let same = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
    let start = same.saturating_sub(30);
    let near = |text: &[u8]| text[start..text.len().min(same + 30)].escape_ascii().to_string();
    let (ours, theirs) = (near(ours), near(theirs));
    Err(format!("outputs differ at byte {same}: smal has \"{ours}\", {name} \"{theirs}\"").into())
}
