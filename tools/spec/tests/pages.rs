//! Runs the preprocessor as mdBook does, on the book's pages and a page of the test's own.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use smal_formulas::Book;

const PAGE: &str = "snobol4/test.md";

/// The Markdown that the preprocessor makes of `text`, or its message. `program` is in the file `test.sno`.
fn set_with(text: &str, program: &str) -> Result<String, String> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../spec/src");
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("src/snobol4");
    fs::create_dir_all(&folder).unwrap();
    fs::copy(source.join("snobol4/conversions.sno"), folder.join("conversions.sno")).unwrap();
    fs::write(folder.join("test.sno"), program).unwrap();

    let chapter =
        |path: &str, text: &str| json!({ "Chapter": { "path": path, "content": text, "sub_items": [] } });
    let pages = Book::read(&source).unwrap().pages;
    let mut items = Vec::from_iter(pages.iter().map(|page| chapter(&page.path, &page.text)));
    items.push(chapter(PAGE, text));
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(json!([{ "root": root.path() }, { "items": items }]).to_string().as_bytes()).unwrap();
    input.rewind().unwrap();

    let ran = Command::new(env!("CARGO_BIN_EXE_smal-spec")).stdin(input).output().unwrap();
    if !ran.status.success() {
        return Err(String::from_utf8(ran.stderr).unwrap());
    }
    let book: Value = serde_json::from_slice(&ran.stdout).unwrap();
    Ok(book["items"][pages.len()]["Chapter"]["content"].as_str().unwrap().into())
}

fn set(text: &str) -> Result<String, String> {
    set_with(text, "")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "there is no {part} in\n{text}"));
}

#[test]
fn a_broken_formula_fails_the_build_with_its_place_and_cause() {
    let message = set("# Test\n\n```formula\nPROBE(v) = missing(v)\n```\n").unwrap_err();
    assert_eq!(message, "error: snobol4/test.md:4:12: `missing` is not defined\n");
}

#[test]
fn a_fault_after_a_formula_has_its_own_line_number() {
    let message = set("```formula\nPROBE(v) = v\n```\n[[no.such.clause]]\n").unwrap_err();
    assert_has(&message, &["snobol4/test.md:4: there is no `no.such.clause`"]);
}

#[test]
fn a_name_links_to_its_declaration_in_its_own_name_space() {
    let text = "```formula\nprobe ::= string\nprobe : value → probe\nprobe(v) = image(v)\n\
                PROBE(v) = probe(v) if &TRIM = min(0, 1), otherwise ↯data-type\n```\n";
    let parts = [
        r#"<dfn id="type.snobol4.probe">"#,
        r#"<span class="signature"><dfn id="def.snobol4.probe">"#,
        r##"<a href="#type.snobol4.probe">probe</a></span>"##,
        "\n<a href=\"#def.snobol4.probe\">",
        r#""../snobol4/values.md#def.snobol4.image""#,
        r#""../snobol4/keywords.md#keyword.snobol4.TRIM""#,
        r#""../snobol4/errors.md#error.snobol4.data-type""#,
        r#""../notation.md#def.min""#,
    ];
    assert_has(&set(text).unwrap(), &parts);
}

#[test]
fn the_text_of_a_formula_is_no_markup() {
    let page = set("```formula\nPROBE(_) = \"-- <b>{{#include x}}[[a.b]]\" -- so <i>\n```\n").unwrap();
    assert!(!["<b>", "<i>", "{{", "[["].iter().any(|markup| page.contains(markup)), "{page}");
    assert_has(&page, &[r#"<span class="comment">&#45;&#45; so &#60;i&#62;</span>"#]);
}

#[test]
fn a_table_has_links_and_bars_in_its_cells() {
    let page = set("{{#table}}\n| A | B |\n| --- | --- |\n| `PROBE(v)` | `\\|str(v)\\|` |\n").unwrap();
    let cell = r#"| <code class="nohighlight">&#124;<a href="../snobol4/values.md#def.snobol4.str">str</a>"#;
    assert_has(&page, &["<div class=\"formula-table\"></div>\n\n| A", cell, "&#124;</code> |"]);
}

#[test]
fn consecutive_excerpts_share_a_closed_fold_and_an_informal_block_has_a_label() {
    let rust = "```rust\nfn f() {}\n```\n\n";
    let page = set(&format!("{rust}{rust}Prose.\n\n{rust}```informal\nx\n```\n")).unwrap();
    let marks = ["<details class=\"rust\">", "</details>", "```rust", "Prose.", "<small>informal", "</div>"];
    let found = page.lines().filter_map(|line| marks.iter().position(|mark| line.contains(mark)));
    assert_eq!(Vec::from_iter(found), [0, 2, 2, 1, 3, 0, 2, 1, 4, 5], "{page}");
}

#[test]
fn the_index_describes_each_kind_of_name() {
    let text = "```formula\nprobe ::= string\n        | probed -- no more\n\
                probe : probe → value -- a comment\nprobe(_) = 1\nPROBE(_) = probe(probed)\n```\n\n{{#name-index}}";
    let rows = [
        "| [`probe`](#type.snobol4.probe) | type |",
        "| [`probe`](#def.snobol4.probe) |  <code>probe → value</code> |",
        "| [`probed`](#def.snobol4.probed) | part of the type <code>probe</code> |",
        "#keyword.snobol4.TRIM) | entry of a table |",
        "#error.snobol4.data-type) | error |",
    ];
    assert_has(&set(text).unwrap(), &rows);
}

#[test]
fn a_page_shows_the_output_of_a_program() {
    assert_eq!(set_with("{{#output test.sno}}", " OUTPUT = 6 * 7\nEND\n").unwrap().trim(), "42");
}

#[test]
fn a_program_that_goes_wrong_fails_the_build() {
    let faults = [
        (" X = 1 / 0\nEND\n", "error[arithmetic]"),
        (" &CODE = 3\nEND\n", "its exit status is 3"),
        ("AGAIN :(AGAIN)\nEND\n", "error["),
    ];
    for (program, cause) in faults {
        let message = set_with("{{#output test.sno}}", program).unwrap_err();
        assert_has(&message, &["snobol4/test.md:1: ", "test.sno: ", cause]);
    }
    assert_has(&set("{{#output missing.sno}}").unwrap_err(), &["snobol4/test.md:1: ", "missing.sno: "]);
}
