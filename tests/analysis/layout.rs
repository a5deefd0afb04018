//! Imports between the folders of src/analysis point one way.

use std::fs;
use std::path::Path;

/// From the bottom up. A folder may import those in the rows before its own.
const LAYERS: [&[&str]; 6] = [
    &["base"],
    &["grammar"],
    &["notation", "routines", "tree"],
    &["chart", "generate", "methods", "rules"],
    &["library"],
    &["job"],
];

/// The folders that the files below `path` name. `depth` is how many `super`s lead out of their own.
fn imports(path: &Path, depth: usize) -> Vec<String> {
    if let Ok(folder) = fs::read_dir(path) {
        return folder.flat_map(|entry| imports(&entry.unwrap().path(), depth + 1)).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let way_out = "super::".repeat(depth - usize::from(path.ends_with("mod.rs")));
    let paths = text.split("crate::analysis::").skip(1).chain(text.split(&way_out).skip(1));
    paths.map(|path| path.chars().take_while(char::is_ascii_alphabetic).collect()).collect()
}

#[test]
fn imports_point_one_way() {
    let root = crate::common::root().join("src/analysis");
    for path in fs::read_dir(&root).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let row = LAYERS.iter().position(|layer| layer.contains(&name)).expect("each folder has a row");
        for other in imports(&path, 1) {
            assert!(other == name || LAYERS[..row].concat().contains(&&*other), "{name} imports {other}");
        }
    }
}
