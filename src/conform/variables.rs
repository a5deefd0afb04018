//! Final variables as the JSON object of `--vars` and of the protocol.

use std::collections::BTreeMap;
#[cfg(feature = "cli")]
use std::{fs::File, io, path::Path};

use serde::{Serialize, Serializer};

use crate::run::Value;
#[cfg(feature = "cli")]
use crate::text::{Encoding, read_data};

/// Serializes as a map to strings and booleans, with no copy of a value.
pub(crate) struct Variables<'a>(pub &'a BTreeMap<String, Value>);

#[derive(Serialize)]
#[serde(untagged)]
enum Plain<'a> {
    String(&'a str),
    Logical(bool),
}

impl Serialize for Variables<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| match value {
            Value::String(text) => (name, Plain::String(text)),
            Value::Logical(truth) => (name, Plain::Logical(*truth)),
        }))
    }
}

#[cfg(feature = "cli")]
impl Variables<'_> {
    pub(super) fn to_json(&self) -> String {
        serde_json::to_string(self).expect("the keys are strings")
    }
}

/// Reads what a command wrote. A program that never ran leaves no file, and has no variables.
#[cfg(feature = "cli")]
pub(super) fn read(path: &Path) -> io::Result<BTreeMap<String, Value>> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(BTreeMap::new()),
        file => file?,
    };
    let text = read_data(file, "vars.json", Encoding::default(), usize::MAX)
        .map_err(|error| io::Error::other(error.message().to_owned()))?;
    let object: serde_json::Map<_, _> = serde_json::from_str(&text)?;
    let variable = |(name, value)| match value {
        serde_json::Value::String(text) => Ok((name, Value::String(text))),
        serde_json::Value::Bool(truth) => Ok((name, Value::Logical(truth))),
        _ => Err(io::Error::other(format!("`{name}` is neither a string nor a boolean"))),
    };
    object.into_iter().map(variable).collect()
}
