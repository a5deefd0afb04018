//! Someone else's implementation, reached through a command.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitStatus, Output};
use std::str::FromStr;
use std::time::{Duration, Instant};

use super::capture::Capture;
use super::peer::{Peer, without_times};
use super::process::Process;
use super::trouble::MAX_WRITTEN;
use super::{Job, Observed, Trouble, Verb, variables};
use crate::run::interrupt;

const FILE: &str = "{}";
const FLAGS: &str = "{flags}";
const VARS: &str = "{vars}";
const VERB: &str = "{verb}";

const POLL: Duration = Duration::from_millis(50);

/// The words of a command, with placeholders. No shell sees them, so a file name or an option
/// stays one argument whatever it holds.
#[derive(Clone, Debug)]
pub struct Outside {
    words: Vec<String>,
    is_exact: bool,
}

impl FromStr for Outside {
    type Err = String;

    fn from_str(command: &str) -> Result<Self, String> {
        let mut words = shlex::split(command).ok_or("a quote in it is not closed")?;
        if words.first().is_none_or(|program| program == FLAGS) {
            return Err("it names no program".into());
        }
        if words.iter().any(|word| word != FLAGS && word.contains(FLAGS)) {
            return Err(format!("{FLAGS} must be a word of its own"));
        }
        if let Some(word) = words.iter().find(|word| ["|", "<", ">", "&&", ";"].contains(&word.as_str())) {
            return Err(format!("no shell reads it, so `{word}` has no meaning; use a script"));
        }
        if !words.iter().any(|word| word.contains(FILE)) {
            words.push(FILE.into());
        }
        Ok(Self { words, is_exact: false })
    }
}

impl Outside {
    fn has(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    /// Whether the command tells its final variables.
    pub fn writes_variables(&self) -> bool {
        self.has(VARS)
    }

    /// Takes the command to be exact without being told so by a flag.
    pub(crate) fn exact(self, is_exact: bool) -> Self {
        Self { is_exact, ..self }
    }

    pub(crate) fn takes_flags(&self) -> bool {
        self.has(FLAGS)
    }

    /// The words that name a file, such as the command's script.
    pub(crate) fn named_files(&self) -> impl Iterator<Item = &Path> {
        self.words.iter().map(Path::new).filter(|path| path.is_file())
    }

    /// Why the command cannot do `job`, if it cannot.
    pub fn skips(&self, job: &Job, needs_variables: bool) -> Option<&'static str> {
        let needs = [
            (job.verb != Verb::Run, VERB, "the command has no {verb}"),
            (
                job.flags().iter().any(|flag| {
                    !(self.is_exact
                        && job.has_flag("exact")
                        && ["--exact", "--spitbol"].contains(&flag.as_str()))
                }),
                FLAGS,
                "the command has no {flags}",
            ),
            (needs_variables, VARS, "the command has no {vars}"),
        ];
        needs.into_iter().find(|&(needed, word, _)| needed && !self.has(word)).map(|(.., reason)| reason)
    }

    /// Runs the command on `job`. An error that it does not name has the empty name.
    ///
    /// The command has a process group of its own, which Ctrl-C and a hang-up do not reach: the caller
    /// catches those signals, and the command is stopped here.
    pub fn perform(&self, job: &Job, timeout: Duration) -> Result<Observed, Trouble> {
        let no_files = |error| Trouble::NotRun(format!("cannot use a temporary file: {error}"));
        let folder = tempfile::tempdir().map_err(no_files)?;
        let program = folder.path().join(format!("program.{}", job.lang.extension()));
        let [input, variables] = ["input", "vars.json"].map(|name| folder.path().join(name));
        let words = self.words_for(job, &program, &variables);
        let mut command = Command::new(&words[0]);
        fs::write(&program, &job.program).and_then(|()| fs::write(&input, &job.input)).map_err(no_files)?;
        command.args(&words[1..]).stdin(File::open(&input).map_err(no_files)?);

        let Output { status, stdout, stderr } = run(&mut command, timeout, &variables)?;
        let stderr = String::from_utf8_lossy(&stderr).into_owned();
        let (error, output) = match Peer::of(job) {
            None => (error_name(status, &stderr)?, stdout),
            Some(peer) => {
                // The name of the program shows in traces, and its folder is not the program's business.
                let stdout = without(&stdout, folder.path().join("").as_os_str().as_encoded_bytes());
                let own = peer.before_report(&stdout);
                let error = match (error_name(status, &stderr), status.code()) {
                    (Err(_) | Ok(None), Some(_)) if own.len() < stdout.len() => {
                        Some(name_in(&stderr).unwrap_or_default())
                    }
                    (Err(_), Some(231)) if peer == Peer::Spitbol => {
                        Some(name_in(&stderr).unwrap_or_default())
                    }
                    (error, _) => error?,
                };
                (error, without_times(own))
            }
        };
        Ok(Observed {
            error,
            output,
            stderr,
            variables: variables::read(&variables)
                .map_err(|error| Trouble::Crash(format!("its {VARS} file is not as agreed: {error}")))?,
            ..Observed::default()
        })
    }

    fn words_for(&self, job: &Job, program: &Path, variables: &Path) -> Vec<OsString> {
        let values =
            [(FILE, program.as_os_str()), (VARS, variables.as_ref()), (VERB, job.verb.name().as_ref())];
        let mut words = Vec::new();
        for (index, word) in self.words.iter().enumerate() {
            let takes_variables = word.contains(VARS)
                || word.starts_with('-') && self.words.get(index + 1).is_some_and(|next| next == VARS);
            if word == FLAGS {
                words.extend(job.flags().into_iter().map(OsString::from));
            } else if index == 0 || job.verb == Verb::Run || !takes_variables || word.contains(FILE) {
                words.push(fill(word, &values));
            }
        }
        words
    }
}

/// Fills the placeholders in one pass, so that braces in a value stay as they are.
fn fill(mut word: &str, values: &[(&str, &OsStr)]) -> OsString {
    let mut filled = OsString::new();
    while let Some((at, name, value)) =
        values.iter().filter_map(|&(name, value)| Some((word.find(name)?, name, value))).min()
    {
        filled.push(&word[..at]);
        filled.push(value);
        word = &word[at + name.len()..];
    }
    filled.push(word);
    filled
}

fn run(command: &mut Command, timeout: Duration, variables: &Path) -> Result<Output, Trouble> {
    let name = command.get_program().display().to_string();
    let not_run = |error| Trouble::NotRun(format!("cannot run `{name}`: {error}"));
    let heed_signals = || interrupt::check().map_err(|error| Trouble::NotRun(error.message().to_owned()));
    let (mut process, stdout, stderr) = Process::start(command).map_err(not_run)?;
    let mut streams = [Capture::start(stdout)?, Capture::start(stderr)?];
    let start = Instant::now();
    let status = loop {
        let status = process.wait(POLL.min(timeout)).map_err(not_run)?;
        streams.iter_mut().try_for_each(|stream| stream.gather(Duration::ZERO).map(drop))?;
        if fs::metadata(variables).is_ok_and(|file| file.len() > MAX_WRITTEN as u64) {
            return Err(Trouble::WroteTooMuch);
        }
        if let Some(status) = status {
            break status;
        }
        if start.elapsed() >= timeout {
            return Err(Trouble::TimeOut(timeout));
        }
        heed_signals()?;
    };
    // This ends its background children, which hold the pipes open. One that has left the group may
    // hold them for ever.
    drop(process);
    for stream in &mut streams {
        while !stream.gather(POLL)? && start.elapsed() < timeout {
            heed_signals()?;
        }
    }
    let [stdout, stderr] = streams.map(|stream| stream.bytes);
    Ok(Output { status, stdout, stderr })
}

fn without(text: &[u8], part: &[u8]) -> Vec<u8> {
    let (mut kept, mut from) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(text, part) {
        kept.extend(&text[from..at]);
        from = at + part.len();
    }
    kept.extend(&text[from..]);
    kept
}

fn name_in(errors: &str) -> Option<String> {
    errors.lines().find_map(|line| Some(line.strip_prefix("error[")?.split_once(']')?.0.to_owned()))
}

fn error_name(status: ExitStatus, errors: &str) -> Result<Option<String>, Trouble> {
    match (status.code(), name_in(errors)) {
        (Some(0), _) => Ok(None),
        (Some(1..=3), Some(name)) => Ok(Some(name)),
        (Some(1 | 3), None) => Ok(Some(String::new())),
        _ => {
            let said = errors.trim().lines().take(5).map(|line| &line[..line.floor_char_boundary(200)]);
            Err(Trouble::Crash(said.fold(status.to_string(), |text, line| text + "\n" + line)))
        }
    }
}
