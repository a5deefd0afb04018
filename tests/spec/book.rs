//! The built book has no dead link, needs no network, and states smal's version. `SMAL_BOOK` names its folder.
//! tools/spec/tests has the tests of the preprocessor alone.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{self, Scratch};

fn html_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { html_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "html")).collect()
}

/// Each tag's name and its value of `attribute`.
fn values<'a>(html: &'a str, attribute: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let start = format!(" {attribute}=\"");
    html.split('<').filter_map(move |text| {
        let (tag, _) = text.split_once('>')?;
        Some((tag.split(' ').next()?, tag.split_once(&start)?.1.split_once('"')?.0))
    })
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        bytes.extend(piece[2..].bytes());
    }
    String::from_utf8(bytes).unwrap()
}

/// The links that lead nowhere, and whatever a page would load from a network.
fn faults(book: &Path) -> Vec<String> {
    let read = |path: PathBuf| (path.canonicalize().unwrap(), fs::read_to_string(path).unwrap());
    let pages: BTreeMap<_, _> = html_files(book).into_iter().map(read).collect();
    assert!(!pages.is_empty(), "no book is in {}", book.display());
    let ids: BTreeSet<_> =
        pages.iter().flat_map(|(path, html)| values(html, "id").map(move |(_, id)| (path, id))).collect();
    let mut faults = Vec::new();
    for (path, html) in &pages {
        let links = values(html, "href").chain(values(html, "src")).filter(|&(tag, _)| tag != "base");
        for (tag, link) in links {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { path.clone() } else { path.with_file_name(percent_decoded(file)) };
            let sound = if link.contains("//") {
                tag == "a"
            } else {
                let has_anchor =
                    |target| anchor.is_empty() || ids.contains(&(&target, &*percent_decoded(anchor)));
                target.canonicalize().is_ok_and(has_anchor)
            };
            if !sound {
                faults.push(format!("{}: {link}", path.file_name().unwrap().display()));
            }
        }
    }
    faults
}

#[test]
#[ignore = "needs SMAL_BOOK"]
fn the_built_book_has_no_dead_link() {
    let faults = faults(common::needed("SMAL_BOOK").as_ref());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn built_page(path: &str) -> String {
    fs::read_to_string(Path::new(&common::needed("SMAL_BOOK")).join(path)).unwrap()
}

/// mdBook adds a number to an id that the print page has already, and the index would then not have that id.
#[test]
#[ignore = "needs SMAL_BOOK"]
fn each_declaration_has_its_own_anchor_and_is_in_the_index() {
    let (print, index) = (built_page("print.html"), built_page("names.html"));
    let ids = Vec::from_iter(values(&print, "id").filter(|&(tag, _)| tag == "dfn").map(|(_, id)| id));
    let links = values(&index, "href").filter_map(|(_, link)| Some(percent_decoded(link.split_once('#')?.1)));
    let listed = BTreeSet::from_iter(links);
    assert!(!ids.is_empty() && ids.len() == BTreeSet::from_iter(&ids).len());
    assert_eq!(Vec::from_iter(ids.into_iter().filter(|&id| !listed.contains(id))), [""; 0]);
}

#[test]
fn the_index_has_each_sign_and_word_of_the_notation() {
    let read = |path| fs::read_to_string(common::root().join(path)).unwrap();
    let (grammar, index) = (read("tools/formulas/src/read/notation.pest"), read("spec/src/names.md"));
    let listed = Vec::from_iter(index.split('`').skip(1).step_by(2)).join(" ");
    // The rules for words have the characters of names and numbers.
    let rules = grammar.split_once("// ANCHOR: words").unwrap().0;
    let signs =
        rules.split('"').skip(1).step_by(2).map(str::trim).filter(|sign| !["\\n", "()"].contains(sign));
    assert_eq!(Vec::from_iter(signs.filter(|sign| !listed.contains(sign))), [""; 0]);
}

#[test]
#[ignore = "needs SMAL_BOOK"]
fn the_table_of_conversions_is_the_one_that_the_engine_writes() {
    let program = common::root().join("spec/src/snobol4/conversions.sno");
    let ran = common::smal(&["run", program.to_str().unwrap()], "");
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    let rows = ran.stdout.lines().filter(|line| line.starts_with('|')).skip(2);
    let written = rows.flat_map(|row| row.trim_matches(['|', ' ']).split(" | "));

    let page = built_page("snobol4/values.html");
    let table = page.split_once("<th>ref</th>").unwrap().1.split_once("</table>").unwrap().0;
    let marks = [("<code>", "`"), ("</code>", "`"), ("&lt;", "<"), ("&gt;", ">")];
    let table = marks.iter().fold(table.to_owned(), |table, (html, mark)| table.replace(html, mark));
    let shown = table.split("<td>").skip(1).map(|cell| cell.split_once("</td>").unwrap().0);
    assert_eq!(Vec::from_iter(shown), Vec::from_iter(written));
}

#[test]
#[ignore = "needs SMAL_BOOK"]
fn the_built_book_states_the_version_of_smal() {
    let page = built_page("citing.html");
    let stated = page.split_once("This is version ").and_then(|(_, rest)| rest.split(' ').next());
    assert_eq!(stated, Some(env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_check_finds_each_kind_of_dead_link() {
    let scratch = Scratch::new();
    scratch.file("b.html", r#"<p id="é">"#);
    let sound = r##"<p id="x"><a href="#x"><a href="b.html#%C3%A9"><a href="https://example.org">"##;
    let dead = r##"<a href="c.html"><a href="b.html#x"><a href="#y"><script src="https://example.org">"##;
    scratch.file("a.html", [sound, dead].concat());
    let expected = ["c.html", "b.html#x", "#y", "https://example.org"].map(|link| format!("a.html: {link}"));
    assert_eq!(faults(scratch.path("").as_ref()), expected);
}
