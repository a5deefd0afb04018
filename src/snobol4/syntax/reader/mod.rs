//! Reads a program up to `END`, and the text that `CODE` takes.

mod control;
mod fragment;
#[cfg(feature = "cli")]
pub(super) mod transcript;

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::{Fields, Flaw, Parsed};
use super::lines::{Item, Lines};
use super::lookalikes::CodePage;
use super::{Block, Dialect, Expr, File, Name, Names, Origin, Parser, Statement, hints};
use crate::run::Engine;
use crate::text::{Diagnostic, Encoding, Error, nearest};

const MAX_ERRORS: usize = 50;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub dialect: Dialect,
    pub include_folders: Vec<PathBuf>,
    pub encoding: Encoding,
    pub sandbox: bool,
    pub engine: Engine,
}

/// A program that has been read.
#[derive(Debug)]
pub(crate) struct Listing {
    pub files: Vec<Arc<File>>,
    pub names: Names,
    pub block: Block,
    /// The index of the first statement to run.
    pub start: usize,
    /// As the last control lines left it.
    pub dialect: Dialect,
    /// The file that holds `END`, and where the line after it starts.
    pub data: (usize, usize),
}

impl Listing {
    pub(crate) fn place(&self, origin: &Origin) -> crate::text::Place {
        self.files[origin.file].place(origin.span.clone())
    }
}

impl Block {
    fn add(&mut self, fields: Fields, number: usize, origin: impl FnOnce() -> Origin) {
        let Fields { label, body, success, failure } = fields;
        self.labels.extend(label.map(|label| (label, self.statements.len())));
        if body.is_some() || success.is_some() || failure.is_some() {
            let body = body.or(Some(Expr::Null));
            self.statements.push(Arc::new(Statement { body, success, failure, number, origin: origin() }));
        }
    }

    fn end(&mut self, number: usize, origin: Origin) {
        self.statements.push(Arc::new(Statement {
            body: None,
            success: None,
            failure: None,
            number,
            origin,
        }));
    }
}

/// Reads the argument of `CODE`, whose statements are numbered after `last_number`. It has no
/// statement for its end. The number of its last comes with it.
pub(crate) fn read_code(
    parser: &mut Parser,
    bytes: &[u8],
    mut last_number: usize,
    origin: &Origin,
) -> Parsed<(Block, usize)> {
    let (mut lines, mut block) = (Lines::new(bytes, CodePage::default()), Block::default());
    while let Some(item) = lines.next(parser.dialect.fold) {
        let Item::Statement(text) = item else { continue };
        let fields = parser.statement(&text?)?;
        if fields.label.is_some_and(|label| parser.names.text(label) == b"END") {
            break;
        }
        last_number += 1;
        block.add(fields, last_number, || Origin { is_compiled: true, ..origin.clone() });
    }
    Ok((block, last_number))
}

pub(crate) fn read_program(file: File, settings: &Settings) -> Result<Listing, Error> {
    read(Arc::new(file), &[], settings)
}

/// Reads a program again by the grammar alone, from the files as they were.
pub(crate) fn read_by_grammar(listing: &Listing, settings: &Settings) -> Result<Listing, Error> {
    read(
        listing.files[0].clone(),
        &listing.files,
        &Settings { engine: Engine::Reference, ..settings.clone() },
    )
}

fn read(file: Arc<File>, loaded: &[Arc<File>], settings: &Settings) -> Result<Listing, Error> {
    let listing = Listing {
        files: Vec::new(),
        names: Names::new(),
        block: Block::default(),
        start: 0,
        dialect: settings.dialect,
        data: (0, 0),
    };
    let mut reader = Reader {
        settings,
        loaded,
        listing,
        defined: FxHashMap::default(),
        included: FxHashSet::default(),
        errors: Vec::new(),
        number: 0,
        size: 0,
        execute: true,
        ended: false,
    };
    reader.file(file, 0);
    let Reader { mut listing, mut errors, ended, execute, .. } = reader;
    if !ended && errors.is_empty() {
        let (file, size) = (&listing.files[0], listing.files[0].bytes.trim_ascii_end().len());
        errors.push(
            Diagnostic::error("syntax", "the program has no END statement")
                .at(file.place(size..size))
                .with_hint("close it with a line that has `END` in the first column"),
        );
    }
    Error::unless_warnings(errors)?;
    if !execute {
        listing.start = listing.block.statements.len() - 1;
    }
    Ok(listing)
}

struct Reader<'a> {
    settings: &'a Settings,
    /// The files of an earlier reading, in the order in which it came to them.
    loaded: &'a [Arc<File>],
    listing: Listing,
    /// The file and the place of each label.
    defined: FxHashMap<Name, (usize, usize)>,
    included: FxHashSet<Vec<u8>>,
    errors: Vec<Diagnostic>,
    number: usize,
    size: usize,
    execute: bool,
    ended: bool,
}

impl Reader<'_> {
    fn file(&mut self, file: Arc<File>, depth: usize) {
        let mut origin = Origin {
            file: self.listing.files.len(),
            span: 0..0,
            file_name: file.name.clone(),
            line: 1,
            is_compiled: false,
        };
        self.size += file.bytes.len();
        self.listing.files.push(file.clone());
        let mut lines = Lines::new(&file.bytes, file.code_page);
        let mut counted = 0;
        while !self.ended && self.errors.len() < MAX_ERRORS {
            let Some(item) = lines.next(self.listing.dialect.fold) else { break };
            let start = match &item {
                Item::Control(span) => span.start,
                Item::Statement(text) => text.as_ref().map_or(counted, |text| text.start),
            };
            origin.line += memchr::memchr_iter(b'\n', &file.bytes[counted..start]).count();
            counted = start;
            let done = match item {
                Item::Control(span) => self.control(&file, span, &mut origin, depth),
                Item::Statement(text) => {
                    let Listing { names, dialect, .. } = &mut self.listing;
                    let mut parser = Parser { names, dialect: *dialect, engine: self.settings.engine };
                    text.and_then(|text| Ok((parser.statement(&text)?, text.span())))
                        .map_err(|flaw| diagnostic(&file, *hints::indented_comment(flaw, &file.bytes)))
                        .and_then(|(fields, span)| self.statement(fields, Origin { span, ..origin.clone() }))
                }
            };
            self.errors.extend(done.err());
            if self.ended && self.listing.data == (0, 0) {
                let after = lines.line_end(lines.position().saturating_sub(1)) + 1;
                self.listing.data = (origin.file, after.min(file.bytes.len()));
            }
        }
    }

    fn statement(&mut self, fields: Fields, origin: Origin) -> Result<(), Diagnostic> {
        self.number += 1;
        if let Some(label) = fields.label {
            if self.listing.names.text(label) == b"END" {
                return self.end(label, fields, origin);
            }
            if let Some((file, start)) = self.defined.insert(label, (origin.file, origin.span.start)) {
                let length = self.listing.names.text(label).len();
                let place = |file: usize, start| self.listing.files[file].place(start..start + length);
                return Err(Diagnostic::error(
                    "+label",
                    format!("the label `{}` is defined twice", self.listing.names.shown(label)),
                )
                .at(place(origin.file, origin.span.start))
                .with_related(place(file, start), "first here"));
            }
        }
        self.listing.block.add(fields, self.number, || origin);
        Ok(())
    }

    fn end(&mut self, label: Name, fields: Fields, origin: Origin) -> Result<(), Diagnostic> {
        self.ended = true;
        let block = &mut self.listing.block;
        block.labels.push((label, block.statements.len()));
        block.end(self.number, origin.clone());
        let Listing { block, names, .. } = &self.listing;
        let error = match fields.body {
            None => return Ok(()),
            Some(Expr::Variable(start)) => match block.labels.iter().find(|(label, _)| *label == start) {
                Some(&(_, index)) => {
                    self.listing.start = index;
                    return Ok(());
                }
                None => {
                    let labels: Vec<_> = block.labels.iter().map(|&(label, _)| names.shown(label)).collect();
                    Diagnostic::error(
                        "-label",
                        format!("no statement has the label `{}`", names.shown(start)),
                    )
                    .suggesting(nearest(&names.shown(start), labels.iter().map(|label| &**label)))
                }
            },
            Some(_) => Diagnostic::error("syntax", "only the label to start at may follow END"),
        };
        Err(error.at(self.listing.place(&origin)))
    }
}

fn diagnostic(file: &File, flaw: Flaw) -> Diagnostic {
    let make = if flaw.name == "syntax" { Diagnostic::error } else { Diagnostic::limit };
    let mut diagnostic = make(flaw.name, flaw.message).at(file.place(flaw.span));
    if let Some(opened) = flaw.opened {
        diagnostic = diagnostic.with_related(file.place(opened..opened + 1), "opened here");
    }
    flaw.hint.into_iter().fold(diagnostic, Diagnostic::with_hint)
}
