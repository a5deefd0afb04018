//! Compiles smal to WebAssembly, and adds it and its scripts to the book that mdBook has built.
//!
//! A page that is opened as a file may load scripts and nothing else. So the module goes into a script, as
//! Base64, and the scripts are joined into one where they would otherwise import each other.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde_json::Value;

const TARGET: &str = "wasm32-unknown-unknown";

/// The files of web/, each after those that it uses.
const SCRIPTS: [&str; 13] = [
    "elements", "keys", "worker", "runner", "results", "examples", "text", "fields", "drafts", "address",
    "shelf", "form", "start",
];

fn main() -> ExitCode {
    match install() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn install() -> Result<(), Box<dyn Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let root = here.ancestors().nth(2).ok_or("this tool is not in the checkout")?;
    let book = env::args_os().nth(1).map_or_else(|| root.join("spec").join("book"), PathBuf::from);
    let page = book.join("playground.html");
    if !page.is_file() {
        return Err(format!("there is no book in {}; run `mdbook build spec` first", book.display()).into());
    }
    let module = BASE64_STANDARD.encode(fs::read(compile(here)?)?);
    let scripts = SCRIPTS.map(|name| fs::read_to_string(here.join(format!("web/{name}.js"))));
    let scripts = scripts.into_iter().collect::<Result<String, _>>()?;
    let folder = book.join("run");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("module.js"), format!("var smalModule = \"{module}\";\n"))?;
    fs::write(folder.join("page.js"), format!("\"use strict\";\n(() => {{\n{scripts}}})();\n"))?;
    println!("The book runs: open {}", page.display());
    Ok(())
}

/// Gives the path of the module.
fn compile(package: &Path) -> Result<PathBuf, Box<dyn Error>> {
    let built = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args([
            "rustc",
            "--locked",
            "--lib",
            "--crate-type",
            "cdylib",
            "--profile",
            "web",
            "--target",
            TARGET,
        ])
        .arg("--message-format=json-render-diagnostics")
        .current_dir(package)
        .stderr(Stdio::inherit())
        .output()?;
    if !built.status.success() {
        return Err(format!("the module was not built; it needs `rustup target add {TARGET}`").into());
    }
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>().flatten();
    let files = messages.filter_map(|message| message["filenames"][0].as_str().map(PathBuf::from));
    let module = files.filter(|file| file.extension().is_some_and(|extension| extension == "wasm")).last();
    Ok(module.ok_or("cargo has named no module")?)
}
