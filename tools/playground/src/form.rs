//! A job as the texts that a reader edits, and that a link carries.

use serde::{Deserialize, Serialize};
use smal::internals::conform::{Job, Lang, Verb};
use toml::{Table, Value};

/// The "language" of one SNOBOL4 match: the program is the pattern, and the input the subject.
pub const PATTERN: &str = "pattern";

/// The flags that choose a dialect, in the order in which the page's list has them.
const DIALECTS: [&str; 3] = ["--gier", "--exact", "--spitbol"];

/// A module has 4 GiB of addresses for the values, their copies and the stack, and a phone has less.
pub const MAX_MEMORY: i64 = 256 << 20;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Fast,
    Reference,
    Formulas,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Form {
    pub lang: String,
    pub verb: Verb,
    /// Flags, as a shell would split them.
    pub dialect: String,
    /// More of them.
    pub options: String,
    pub program: String,
    pub input: String,
}

impl Form {
    pub fn of(job: &Job) -> Result<Self, String> {
        let flags = job.flags();
        let dialect: Vec<_> =
            DIALECTS.into_iter().filter(|own| flags.iter().any(|flag| flag == own)).collect();
        let quoted = |flag: &String| match flag.split_once('=') {
            Some((name, value)) => shlex::try_quote(value).map(|value| format!("{name}={value}")),
            None => Ok(flag.clone()),
        };
        let options = flags.iter().filter(|flag| !DIALECTS.contains(&flag.as_str())).map(quoted);
        Ok(Self {
            lang: job.lang.name().into(),
            verb: job.verb,
            dialect: dialect.join(" "),
            options: options.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?.join(" "),
            program: job.program.clone(),
            input: job.input.clone(),
        })
    }

    pub fn job(&self) -> Result<Job, String> {
        let lang = Lang::ALL.into_iter().find(|lang| lang.name() == self.lang);
        let lang = lang.ok_or_else(|| format!("there is no language `{}`", self.lang))?;
        let mut options = self.flags()?;
        options.entry("max-memory").or_insert(MAX_MEMORY.into());
        Ok(Job { lang, verb: self.verb, program: self.program.clone(), input: self.input.clone(), options })
    }

    /// The flags as a case has them. Each is `--name`, `--name=value` or `--name value`.
    pub fn flags(&self) -> Result<Table, String> {
        let words = shlex::split(&format!("{} {}", self.dialect, self.options));
        let mut words = words.ok_or("a quote in the options is not closed")?.into_iter().peekable();
        let mut flags = Table::new();
        while let Some(word) = words.next() {
            let flag = word.strip_prefix("--").ok_or_else(|| format!("`{word}` is no long option"))?;
            let (name, text) = match flag.split_once('=') {
                Some((name, text)) => (name, Some(text.to_owned())),
                None => (flag, words.next_if(|next| !next.starts_with("--"))),
            };
            let value = match (name, text) {
                (_, None) => true.into(),
                ("set" | "token", Some(text)) => {
                    let mut all = flags.get(name).and_then(Value::as_array).cloned().unwrap_or_default();
                    let texts = if name == "token" { text.split(',').collect() } else { vec![&*text] };
                    all.extend(texts.into_iter().map(Value::from));
                    all.into()
                }
                (_, Some(text)) if name.starts_with("max-") || ["random", "seed"].contains(&name) => text
                    .parse::<i64>()
                    .map_err(|_| format!("`--{name}` takes a number, not `{text}`"))?
                    .into(),
                (_, Some(text)) => text.into(),
            };
            flags.insert(name.into(), value);
        }
        Ok(flags)
    }
}
