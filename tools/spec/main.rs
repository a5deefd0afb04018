//! The mdBook preprocessor of the specification: it sets clauses, cases and grammar rules.
//!
//! mdBook calls it as spec/book.toml says, and hands it the book as JSON. A directive or a
//! link that names nothing fails the build, and so does a clause that has gone.

mod cases;
mod grammar;
mod page;

use std::collections::BTreeSet;
use std::error::Error;
use std::io;
use std::process::ExitCode;

use serde_json::{Value, json};
use smal::internals::{conform, spec};

use page::Book;

fn main() -> ExitCode {
    // mdBook first asks `supports RENDERER`.
    if std::env::args().len() > 1 {
        return ExitCode::SUCCESS;
    }
    match preprocess() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn preprocess() -> Result<(), Box<dyn Error>> {
    let (_context, mut json): (Value, Value) = serde_json::from_reader(io::stdin().lock())?;
    let book = Book {
        clauses: spec::clauses(),
        cases: conform::built_in()?,
        rules: grammar::rules(include_str!("../../grammar.pest")),
    };
    if let Some(id) = include_str!("../../spec/clauses.txt").lines().find(|id| book.clause(id).is_none()) {
        return Err(format!("the clause `{id}` has gone, but ids are permanent").into());
    }
    set_chapters(&mut json["items"], &book)?;
    Ok(serde_json::to_writer(io::stdout().lock(), &json)?)
}

fn set_chapters(items: &mut Value, book: &Book) -> Result<(), String> {
    let items = items.as_array_mut().ok_or("this mdBook is not of version 0.5")?;
    for chapter in items.iter_mut().filter_map(|item| item.get_mut("Chapter")) {
        set_chapters(&mut chapter["sub_items"], book)?;
        let (Some(path), Some(text)) = (chapter["path"].as_str(), chapter["content"].as_str()) else {
            continue;
        };
        let (is_suite, page) = (path == cases::INDEX, book.set_page(path, text)?);
        chapter["content"] = page.into();
        if is_suite {
            chapter["sub_items"] = suite_chapters(book, &chapter["number"]).collect();
        }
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
