//! Conformance cases as the book shows them.

use smal::Value;
use smal::internals::conform::{Case, Verb};

use crate::page::{Book, code_block};

pub const INDEX: &str = "cases/index.md";

/// Some cases are long only to reach a capacity.
const MAX_BYTES: usize = 4000;

pub fn folder(case: &Case) -> &str {
    case.id.split('/').next().unwrap_or_default()
}

pub fn page_path(folder: &str) -> String {
    format!("cases/{folder}.md")
}

pub fn folder_page(book: &Book, name: &str) -> String {
    let mut page = format!("# Cases: {name}\n");
    let mut last_file = "";
    for case in book.cases.iter().filter(|case| folder(case) == name) {
        let file = case.id.rsplit_once('/').map_or("", |(file, _)| file);
        if std::mem::replace(&mut last_file, file) != file {
            page += &format!("\n## {file}\n");
        }
        let clauses: Vec<_> = case.clauses.iter().filter_map(|id| book.link(INDEX, id)).collect();
        let title =
            format!("<strong id=\"{}\">{}</strong> tests {}", case.id, case.name(), clauses.join(", "));
        page += &set_case(case, &title);
    }
    page
}

pub fn set_case(case @ Case { job, expected, .. }: &Case, title: &str) -> String {
    let verb = (job.verb != Verb::Run).then(|| job.verb.name().to_owned());
    let call: Vec<_> = verb.into_iter().chain(job.flags()).collect();
    let variables = expected.variables.as_ref().map(|variables| {
        let lines = variables.iter().map(|(name, value)| match value {
            Value::String(text) => format!("{name} = {}\n", serde_json::Value::from(text.as_str())),
            logical => {
                format!("{name} = {}\n", if *logical == Value::Logical(true) { "TRUE" } else { "FALSE" })
            }
        });
        if variables.is_empty() { "none".into() } else { lines.collect() }
    });
    let unless_empty = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    let parts = [
        ("Options", unless_empty(&call.join(" "))),
        ("Input", unless_empty(&job.input)),
        ("Output", unless_empty(&String::from_utf8_lossy(&expected.output))),
        ("Error", expected.error.clone()),
        ("Variables", variables),
    ];
    let parts: String = (parts.into_iter())
        .filter_map(|(name, text)| Some(format!("<dt>{name}</dt><dd>\n\n{}\n</dd>\n", block(&text?))))
        .collect();
    // A browser has no files, so such a case gets no Run button.
    let has_files = case.id.starts_with("snobol4/files/");
    let runnable = if has_files { String::new() } else { format!(" data-case=\"{}\"", case.id) };
    let capacity = if case.is_for_the_engine_alone() { " · machine only" } else { " · capacity" };
    let marks = [(case.extension, " · extension"), (case.machine, capacity), (has_files, " · needs files")];
    let marks: String = marks.into_iter().filter_map(|(set, mark)| set.then_some(mark)).collect();
    format!(
        "\n<div class=\"case\"{runnable}>\n\n{title}{marks}\n\n{}\n<dl>\n{parts}</dl>\n</div>\n",
        block(&job.program)
    )
}

fn block(text: &str) -> String {
    let (kept, cut) = text.split_at(text.floor_char_boundary(MAX_BYTES));
    let picture = |c: char| match c {
        '\t' | '\n' => c,
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(c)).unwrap_or(c),
        _ => c,
    };
    let more = if cut.is_empty() { String::new() } else { format!("… ({} more bytes)", cut.len()) };
    code_block("text", &(kept.chars().map(picture).collect::<String>() + &more))
}
