//! The cases as plain files, for a test harness that reads no TOML.

use std::fs;
use std::path::Path;

use super::{Case, Variables, Verb};
use crate::text::Diagnostic;

/// Writes each case to the folder `folder/ID`. It overwrites nothing: `folder` must be new or empty.
pub(crate) fn export(cases: &[&Case], folder: &Path) -> Result<(), Diagnostic> {
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Diagnostic::usage(format!("{} is not empty", folder.display()))
            .with_hint("export to a new folder, so that no old case lingers among the new ones"));
    }
    for case in cases {
        let folder = folder.join(&case.id);
        for (name, content) in files(case) {
            let path = folder.join(name);
            fs::create_dir_all(&folder)
                .and_then(|()| fs::write(&path, content))
                .map_err(|error| Diagnostic::write(&path.display().to_string(), &error))?;
        }
    }
    Ok(())
}

fn files(case @ Case { job, expected, .. }: &Case) -> impl Iterator<Item = (String, Vec<u8>)> {
    let lines = |words: &[String]| (!words.is_empty()).then(|| words.join("\n") + "\n");
    let files = [
        (&*format!("program.{}", job.lang.extension()), Some(job.program.clone())),
        ("input", Some(job.input.clone())),
        ("error", lines(expected.error.as_slice())),
        ("vars.json", expected.variables.as_ref().map(|all| Variables(all).to_json() + "\n")),
        ("verb", (job.verb != Verb::Run).then(|| format!("{}\n", job.verb.name()))),
        (
            "flags",
            shlex::try_join(job.flags().iter().map(String::as_str))
                .ok()
                .filter(|flags| !flags.is_empty())
                .map(|flags| flags + "\n"),
        ),
        ("clauses", lines(&case.clauses)),
        ("extension", case.extension.then(String::new)),
        ("machine", case.machine.then(String::new)),
    ]
    .map(|(name, content)| Some((name.to_owned(), content?.into_bytes())));
    files.into_iter().flatten().chain([("output".to_owned(), expected.output.clone())])
}
