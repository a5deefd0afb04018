//! `smal explain`.

use std::collections::BTreeSet;

use crate::cli::files::print;
use crate::cli::process::report::Status;
use crate::conform::{built_in, show_case};
use crate::spec::{self, Clause, Line};
use crate::text::{Diagnostic, Error, nearest};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// An error name, a clause id, or the start of ids such as smal.match [default: list them all]
    #[arg(allow_hyphen_values = true, num_args = 1..)]
    name: Vec<String>,
}

pub(crate) fn main(args: &Args) -> Result<Status, Error> {
    // Some names have spaces, and people paste `error[value]` whole.
    let name = args.name.join(" ");
    let name =
        name.split_once('[').and_then(|(_, rest)| rest.split_once(']')).map_or(&*name, |(name, _)| name);
    let clauses = spec::clauses();
    let mut named: Vec<_> =
        clauses.iter().filter(|clause| clause.id == name).chain(spec::clauses_for_error(name)).collect();
    let related = clauses.iter().filter(|clause| clause.causes().any(|(error, _)| error == name));
    let related: String = related.map(|clause| format!("    {}", title(clause))).collect();
    // The workbench borrows the names of the languages' errors, so its clauses come last.
    named.sort_by_key(|clause| matches!(clause.part(), "analysis" | "routines"));
    let mut text = named.into_iter().map(show).collect::<Result<Vec<_>, _>>()?.join("\n");
    if !related.is_empty() {
        text += &format!("\nThese clauses are about particular causes of it:\n\n{related}");
    }
    text.extend(command_error(name));
    if text.is_empty() {
        let under = format!("{}.", name.trim_end_matches('.'));
        text = clauses
            .iter()
            .filter(|clause| name.is_empty() || clause.id.starts_with(&under))
            .map(title)
            .collect();
    }
    if text.is_empty() {
        let names: BTreeSet<_> =
            clauses.iter().flat_map(|clause| clause.errors.iter().chain([&clause.id])).collect();
        return Err(Diagnostic::usage(format!("`{name}` is neither an error name nor a clause id"))
            .with_hint("`smal explain` alone lists them all")
            .suggesting(nearest(name, names.into_iter().copied()))
            .into());
    }
    print(text)?;
    Ok(Status::DONE)
}

/// The section of errors.md on an error of the command itself, which no clause defines.
fn command_error(name: &str) -> Option<String> {
    let (_, page) = spec::pages().into_iter().find(|&(path, _)| path == "errors.md")?;
    let section = page.split("\n## ").find_map(|section| section.strip_prefix(&format!("`{name}`")))?;
    Some(format!("error[{name}]\n\n{}\n", section.trim()))
}

fn title(clause: &Clause<'_>) -> String {
    let errors: String = clause.errors.iter().map(|name| format!(" error[{name}]")).collect();
    format!("{} ({}){errors}\n", clause.id, clause.source)
}

/// The prose, the formulas and the examples. Included code is the book's alone.
fn show(clause: &Clause<'_>) -> Result<String, Error> {
    let mut text = title(clause) + "\n";
    for line in &clause.body {
        match line {
            Line::Prose(prose) => text += &(spec::replace_links(prose, str::to_owned) + "\n"),
            Line::Code(code) if !code.trim_start().starts_with("{{#") => text += &format!("    {code}\n"),
            Line::Case(id) => {
                let case = built_in()?.iter().find(|case| case.id == *id);
                text.extend(case.map(|case| format!("\nExample {id}\n{}\n", show_case(case))));
            }
            _ => {}
        }
    }
    let paragraphs: Vec<_> =
        text.split("\n\n").map(|lines| lines.trim_matches('\n')).filter(|lines| !lines.is_empty()).collect();
    Ok(paragraphs.join("\n\n") + "\n")
}
