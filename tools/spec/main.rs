//! The mdBook preprocessor of the specification: it sets clauses, formulas, cases and grammar rules.
//!
//! mdBook calls it as spec/book.toml says, and hands it the book as JSON. A directive or a
//! link that names nothing fails the build, and so do a clause that has gone and a fault in a formula.

mod cases;
mod formulas;
mod grammar;
mod listings;
mod names;
mod output;
mod page;

use std::collections::BTreeSet;
use std::error::Error;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use serde_json::{Value, json};
use smal::internals::{conform, spec};
use smal_formulas::Page;

use formulas::Formulas;
use page::Book;

const WRONG_VERSION: &str = "this mdBook is not of version 0.5";

fn main() -> ExitCode {
    match preprocess() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn preprocess() -> Result<(), Box<dyn Error>> {
    let (context, mut json): (Value, Value) = serde_json::from_reader(io::stdin().lock())?;
    let mut pages = Vec::new();
    for_each_chapter(&mut json["items"], &mut |chapter| {
        let [path, text] = ["path", "content"].map(|key| chapter[key].as_str().unwrap_or_default());
        pages.push(Page { path: path.into(), text: text.replace("\r\n", "\n") });
        Ok(())
    })?;
    let root = Path::new(context["root"].as_str().ok_or(WRONG_VERSION)?);
    let book = Book {
        clauses: spec::clauses(),
        cases: conform::built_in()?,
        rules: grammar::rules(include_str!("../../grammar.pest")),
        formulas: Formulas::check(pages)?,
        folder: root.join(context["config"]["book"]["src"].as_str().unwrap_or("src")),
    };
    if let Some(id) = include_str!("../../spec/clauses.txt").lines().find(|id| book.clause(id).is_none()) {
        return Err(format!("the clause `{id}` has gone, but ids are permanent").into());
    }
    set_chapters(&mut json["items"], &book)?;
    Ok(serde_json::to_writer(io::stdout().lock(), &json)?)
}

fn set_chapters(items: &mut Value, book: &Book) -> Result<(), String> {
    let mut number = 0;
    for_each_chapter(items, &mut |chapter| {
        chapter["content"] = book.set_page(number)?.into();
        number += 1;
        Ok(())
    })?;
    // Last, because these pages have no number among those that were checked.
    for_each_chapter(items, &mut |chapter| {
        if chapter["path"] == cases::INDEX {
            chapter["sub_items"] = suite_chapters(book, &chapter["number"]).collect();
        }
        Ok(())
    })
}

/// Visits the chapters in the order of SUMMARY.md, which is also the order of the equations.
fn for_each_chapter(
    items: &mut Value,
    visit: &mut impl FnMut(&mut Value) -> Result<(), String>,
) -> Result<(), String> {
    let items = items.as_array_mut().ok_or(WRONG_VERSION)?;
    for chapter in items.iter_mut().filter_map(|item| item.get_mut("Chapter")) {
        visit(chapter)?;
        for_each_chapter(&mut chapter["sub_items"], visit)?;
    }
    Ok(())
}

/// One page for each folder of the suite.
fn suite_chapters(book: &Book, parent_number: &Value) -> impl Iterator<Item = Value> {
    let folders: BTreeSet<_> = book.cases.iter().map(cases::folder).collect();
    folders.into_iter().zip(1..).map(|(folder, number)| {
        json!({ "Chapter": {
            "name": folder,
            "content": cases::folder_page(book, folder),
            "number": [parent_number[0], number],
            "sub_items": [],
            "path": cases::page_path(folder),
            "source_path": null,
            "parent_names": [],
        }})
    })
}
