//! Where cases come from: the suite built into the binary, or files and folders.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use include_dir::{Dir, DirEntry, File, include_dir};

use super::{Case, parse_cases};
use crate::text::{Class, Diagnostic, Encoding, Error, Source};

static SUITE: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/conformance");

/// The built-in suite, file by file in the order of their names.
pub fn built_in() -> Result<&'static [Case], Error> {
    static CASES: LazyLock<Result<Vec<Case>, Error>> = LazyLock::new(|| {
        let mut cases = Vec::new();
        gather_built_in(&SUITE, &mut cases)?;
        Ok(cases)
    });
    CASES.as_deref().map_err(Error::clone)
}

/// One case of that suite, for which only its own file is read.
pub fn built_in_case(id: &str) -> Option<Case> {
    let file = SUITE.get_file(format!("{}.toml", id.rsplit_once('/')?.0))?;
    cases_of(file).ok()?.into_iter().find(|case| case.id == id)
}

fn gather_built_in(folder: &Dir<'_>, cases: &mut Vec<Case>) -> Result<(), Error> {
    for entry in folder.entries() {
        match entry {
            DirEntry::Dir(folder) => gather_built_in(folder, cases)?,
            DirEntry::File(file) if is_case_file(file.path()) => cases.extend(cases_of(file)?),
            DirEntry::File(_) => {}
        }
    }
    Ok(())
}

fn cases_of(file: &File<'_>) -> Result<Vec<Case>, Error> {
    let name = format!("conformance/{}", file.path().display());
    let source = Source::decode(&name, file.contents(), Encoding::default())?;
    Ok(parse_cases(&source, &prefix(file.path()))?)
}

/// The cases of the named files, and of every `.toml` file under the named folders.
pub fn load(paths: &[PathBuf], encoding: Encoding) -> Result<Vec<Case>, Error> {
    let mut cases = Vec::new();
    let mut ids = HashSet::new();
    for (path, whole_path) in case_files(paths)? {
        for case in parse_cases(&Source::read(&path, encoding)?, &prefix(&whole_path))? {
            if !ids.insert(case.id.clone()) {
                let message = format!("{}: another file has a case `{}` too", path.display(), case.id);
                let hint = "an id is the folder's name, the file's and the case's: change one of them";
                return Err(Diagnostic::new(Class::Call, "case", message).with_hint(hint).into());
            }
            cases.push(case);
        }
    }
    Ok(cases)
}

/// Each file of cases, as it was named and by its whole path.
pub(crate) fn case_files(paths: &[PathBuf]) -> Result<Vec<(PathBuf, PathBuf)>, Diagnostic> {
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    paths.iter().try_for_each(|path| find_files(path, &mut seen, &mut files))?;
    Ok(files)
}

/// Finds each file once, even where links form a cycle.
fn find_files(
    path: &Path,
    seen: &mut HashSet<PathBuf>,
    files: &mut Vec<(PathBuf, PathBuf)>,
) -> Result<(), Diagnostic> {
    let unreadable = |error| Diagnostic::read(&path.display().to_string(), &error);
    let whole_path = fs::canonicalize(path).map_err(unreadable)?;
    if !seen.insert(whole_path.clone()) {
        return Ok(());
    }
    if !path.is_dir() {
        files.push((path.to_owned(), whole_path));
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(unreadable)?;
    entries.sort();
    for entry in entries {
        let hidden = entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        if !hidden && (entry.is_dir() || is_case_file(&entry)) {
            find_files(&entry, seen, files)?;
        }
    }
    Ok(())
}

fn is_case_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// `folder/file`, so that a case has one id however its file is reached.
fn prefix(path: &Path) -> String {
    let names = [path.parent().and_then(Path::file_name), path.file_stem()];
    let names: Vec<_> = names.into_iter().flatten().map(|name| name.to_string_lossy()).collect();
    names.join("/")
}
