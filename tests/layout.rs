//! Imports point one way, and a definition never meets its engine (docs/architecture.md).

mod common;

use std::fs;
use std::path::Path;

/// From the bottom up. A module may import those in the rows before its own.
const LAYERS: [&[&str]; 6] =
    [&["text"], &["run"], &["smal", "snobol4", "analysis"], &["conform", "spec"], &["fuzz"], &["cli"]];

/// The code of all files at `path`, without comments and unit tests.
fn code(path: &Path) -> String {
    if let Ok(folder) = fs::read_dir(path) {
        return folder.map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path.with_extension("rs")).unwrap_or_default();
    let lines = text.lines().take_while(|&line| line != "#[cfg(test)]");
    lines.filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| [line, "\n"]).collect()
}

fn module(name: &str) -> String {
    let code = code(&common::root().join("src").join(name));
    assert!(!code.is_empty(), "there is no module {name}");
    code
}

#[test]
fn imports_point_one_way() {
    for (row, layer) in LAYERS.iter().enumerate() {
        for name in *layer {
            let code = module(name);
            for other in LAYERS[row..].concat().into_iter().filter(|other| other != name) {
                assert!(!code.contains(&format!("crate::{other}")), "{name} imports {other}");
            }
        }
    }
}

#[test]
fn the_snobol4_definition_and_engine_are_strangers() {
    for (name, other) in [("engine", "reference")] {
        assert!(
            !module(&format!("snobol4/{name}")).contains(&format!("::{other}::")),
            "{name} imports {other}"
        );
    }
}
