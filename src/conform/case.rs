//! A case, and the TOML files that hold cases.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use serde::Deserialize;
use toml::Spanned;

use super::{Job, Lang, Observed, Variables, Verb};
use crate::run::Value;
use crate::text::{Class, Diagnostic, Source};

const FORMAT: i64 = 1;

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// `folder/file/name`.
    pub id: String,
    pub clauses: Vec<String>,
    pub job: Job,
    pub expected: Expected,
    /// It tests something of ours that the papers lack.
    pub extension: bool,
    /// It tests a capacity: of the GIER, or else of our engine.
    pub machine: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Expected {
    pub output: Vec<u8>,
    pub error: Option<String>,
    /// All the final variables, if the case looks at them.
    pub variables: Option<BTreeMap<String, Value>>,
}

impl Case {
    /// The case that expects of `job` what `observed` shows, variables included.
    pub fn expecting(id: impl Into<String>, job: Job, observed: &Observed) -> Self {
        let expected = Expected {
            output: observed.output.clone(),
            error: observed.error.clone(),
            variables: Some(observed.variables.clone()),
        };
        Self { id: id.into(), clauses: Vec::new(), job, expected, extension: false, machine: false }
    }

    /// Whether it tests a capacity of our engine, which the definition does not have.
    pub fn is_for_the_engine_alone(&self) -> bool {
        self.machine && !self.job.is_gier()
    }

    pub fn name(&self) -> &str {
        self.id.rsplit_once('/').map_or(&self.id, |(_, name)| name)
    }

    /// Whether it cites `clause`, or a clause whose id goes on from it after a dot.
    pub fn cites(&self, clause: &str) -> bool {
        let rests = self.clauses.iter().filter_map(|cited| cited.strip_prefix(clause));
        rests.into_iter().any(|rest| rest.is_empty() || rest.starts_with('.'))
    }
}

#[derive(Deserialize)]
struct Header {
    format: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<i64>,
    lang: Option<Lang>,
    #[serde(default)]
    case: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: Spanned<String>,
    #[serde(default)]
    clauses: Vec<String>,
    lang: Option<Lang>,
    #[serde(default)]
    verb: Verb,
    #[serde(default)]
    options: toml::Table,
    program: String,
    #[serde(default)]
    input: String,
    output: Option<Bytes>,
    error: Option<String>,
    vars: Option<toml::Table>,
    #[serde(default)]
    extension: bool,
    #[serde(default)]
    machine: bool,
}

/// What is no UTF-8 is written as a list of codes.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a string, or a list of codes from 0 to 255")]
enum Bytes {
    Text(String),
    Codes(Vec<u8>),
}

/// The cases of one file. Their ids begin with `prefix`.
pub fn parse_cases(source: &Source, prefix: &str) -> Result<Vec<Case>, Diagnostic> {
    let fault = |span: Range<usize>, message: &str| {
        Diagnostic::new(Class::Call, "case", message).at(source.place(span))
    };
    let toml_fault = |error: toml::de::Error| fault(error.span().unwrap_or_default(), error.message());
    let text = with_plain_blanks(source.text());
    // The format is read first, since a later one may have keys that this one lacks.
    let header: Header = toml::from_str(&text).map_err(toml_fault)?;
    if let Some(format) = header.format.filter(|format| *format.get_ref() != FORMAT) {
        return Err(fault(format.span(), &format!("this version of smal reads cases of format {FORMAT}")));
    }
    let file: File = toml::from_str(&text).map_err(toml_fault)?;
    let mut names = HashSet::new();
    let cases = file.case.into_iter().map(|entry| {
        let span = entry.name.span();
        if !names.insert(entry.name.get_ref().clone()) {
            return Err(fault(span, "an earlier case of this file has this name"));
        }
        entry.into_case(prefix, file.lang).map_err(|message| fault(span, &message))
    });
    cases.collect()
}

impl Entry {
    fn into_case(self, prefix: &str, file_lang: Option<Lang>) -> Result<Case, String> {
        let name = self.name.get_ref();
        // A name becomes a folder on export, and a line in a list of known failures.
        let forbidden = |c: char| c.is_control() || "/\\#".contains(c);
        if name.is_empty() || name.starts_with('.') || name.trim() != name || name.contains(forbidden) {
            return Err("a name has no `/`, `\\` or `#`, no blank at either end, and no dot first".into());
        }
        let lang = self.lang.or(file_lang).ok_or("neither this case nor its file gives `lang`")?;
        for (option, value) in &self.options {
            let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            if !values.iter().all(|value| value.is_bool() || value.is_integer() || value.is_str()) {
                return Err(format!("the option `{option}` must be a boolean, an integer or a string"));
            }
        }
        let variable = |(name, value)| match value {
            toml::Value::String(text) => Ok((name, Value::String(text))),
            toml::Value::Boolean(truth) => Ok((name, Value::Logical(truth))),
            _ => Err(format!("the variable `{name}` must be a string or a boolean")),
        };
        let variables = self.vars.map(|vars| vars.into_iter().map(variable).collect()).transpose()?;
        let output = match self.output {
            Some(Bytes::Text(text)) => text.into(),
            Some(Bytes::Codes(codes)) => codes,
            None => Vec::new(),
        };
        Ok(Case {
            id: format!("{prefix}/{name}"),
            clauses: self.clauses,
            job: Job {
                lang,
                verb: self.verb,
                program: self.program,
                input: self.input,
                options: self.options,
            },
            expected: Expected { output, error: self.error, variables },
            extension: self.extension,
            machine: self.machine,
        })
    }
}

/// A whole case file, which [`parse_cases`] reads back as `cases`.
pub fn write_cases(cases: &[Case]) -> String {
    let mut file = format!("format = {FORMAT}\n");
    for case @ Case { job, expected, .. } in cases {
        let text = |text: &str| (!text.is_empty()).then(|| text.into());
        let keys: [(&str, Option<toml::Value>); _] = [
            ("name", Some(case.name().into())),
            ("clauses", Some(case.clauses.clone().into())),
            ("lang", Some(job.lang.name().into())),
            ("verb", (job.verb != Verb::Run).then(|| job.verb.name().into())),
            ("options", (!job.options.is_empty()).then(|| job.options.clone().into())),
            ("program", Some(job.program.as_str().into())),
            ("input", text(&job.input)),
            (
                "output",
                str::from_utf8(&expected.output)
                    .map_or_else(|_| toml::Value::try_from(&expected.output).ok(), text),
            ),
            ("error", expected.error.as_deref().map(Into::into)),
            ("vars", expected.variables.as_ref().and_then(|all| toml::Value::try_from(Variables(all)).ok())),
            ("extension", case.extension.then(|| true.into())),
            ("machine", case.machine.then(|| true.into())),
        ];
        file.push_str("\n[[case]]\n");
        file.extend(keys.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}\n", value?))));
    }
    file
}

/// TOML has no no-break space between its tokens. Two blanks take its two bytes, so places stay right.
fn with_plain_blanks(text: &str) -> Cow<'_, str> {
    use toml_parser::lexer::TokenKind::{BasicString, LiteralString, MlBasicString, MlLiteralString};
    if !text.contains('\u{a0}') {
        return text.into();
    }
    let blanked = text.replace('\u{a0}', "  ");
    let tokens = toml_parser::Source::new(&blanked).lex().map(|token| {
        let is_string = matches!(token.kind(), BasicString | LiteralString | MlBasicString | MlLiteralString);
        let span = token.span().start()..token.span().end();
        text.get(span.clone()).filter(|_| is_string).unwrap_or(&blanked[span])
    });
    tokens.collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use quickcheck::{Gen, QuickCheck};

    use super::*;

    #[test]
    fn a_written_case_reads_back_whatever_its_text() {
        fn holds(picks: Vec<u8>, other: String, logical: bool) -> bool {
            let awkward = ["'''", "\"\"\"", "'", "\"", "\\", "\r", "\n", "\x1a", "\u{feff}", "\0", "α", " "];
            let text: String = picks.iter().map(|&pick| awkward[usize::from(pick) % awkward.len()]).collect();
            let options = [("set".into(), vec![text.clone()].into()), ("gier".into(), true.into())];
            let job = Job {
                lang: Lang::Snobol1,
                verb: if logical { Verb::Run } else { Verb::Parse },
                program: text.clone(),
                input: other.clone(),
                options: options.into_iter().collect(),
            };
            let observed = Observed {
                output: text.clone().into(),
                variables: [(other, Value::Logical(logical)), (text.clone(), Value::String(text))].into(),
                error: logical.then(|| "too long string".into()),
                ..Observed::default()
            };
            let cases = [Case { machine: logical, ..Case::expecting("a/b/c", job, &observed) }];
            parse_cases(&Source::new("b.toml", write_cases(&cases)), "a/b").is_ok_and(|read| read == cases)
        }
        let seeded = Gen::from_size_and_seed(8, 1973);
        QuickCheck::new().rng(seeded).tests(500).quickcheck(holds as fn(_, _, _) -> _);
    }
}
