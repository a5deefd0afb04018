//! The built book has no dead link, needs no network, and states smal's version. `SMAL_BOOK` names its folder.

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

#[test]
#[ignore = "needs SMAL_BOOK"]
fn the_built_book_states_the_version_of_smal() {
    let page = fs::read_to_string(Path::new(&common::needed("SMAL_BOOK")).join("citing.html")).unwrap();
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
