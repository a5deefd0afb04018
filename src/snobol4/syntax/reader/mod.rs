//! Reads a program up to `END`, and the text that `CODE` takes.

mod control;
mod fragment;
mod printout;
#[cfg(feature = "cli")]
pub(super) mod transcript;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use printout::Printout;

use super::build::{Fields, Flaw, Parsed};
use super::lines::{Item, Lines, begins_comment};
use super::lookalikes::CodePage;
use super::{
    Block, Dialect, Expr, File, Goto, Name, Names, Origin, Parser, Statement, hints, spitbol_rejection,
};
use crate::run::Engine;
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;
use crate::text::{Diagnostic, Encoding, Error, nearest};

const MAX_ERRORS: usize = 50;
pub(crate) const NO_END: &str = "the program has no END statement";

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub dialect: Dialect,
    pub include_folders: Vec<PathBuf>,
    pub encoding: Encoding,
    pub sandbox: bool,
    pub engine: Engine,
    /// The program is to run; and to run though it has errors, each of which it may then come to.
    pub execute: bool,
    pub tolerates_errors: bool,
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
    /// The errors that were tolerated, and the control lines that do nothing.
    pub remarks: Vec<Diagnostic>,
    /// What `-LIST` has printed.
    pub printout: Vec<u8>,
}

impl Listing {
    pub(crate) fn place(&self, origin: &Origin) -> crate::text::Place {
        self.files[origin.file].place(origin.span.clone())
    }
}

impl Block {
    fn add(&mut self, fields: Fields, number: usize, origin: impl FnOnce() -> Origin) {
        let Fields { label, body, success, failure, has_one_goto } = fields;
        self.labels.extend(label.map(|label| (label, self.statements.len())));
        if body.is_some() || success.is_some() || failure.is_some() {
            let body = body.or(Some(Expr::Null));
            self.statements.push(Arc::new(Statement {
                body,
                success,
                failure,
                has_one_goto,
                number,
                origin: origin(),
            }));
        }
    }

    fn end(&mut self, number: usize, origin: Origin) {
        self.statements.push(Arc::new(Statement {
            body: None,
            success: None,
            failure: None,
            has_one_goto: false,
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
    refuse_other_letters(bytes, true, &parser.dialect)?;
    let (mut lines, mut block) = (Lines::new(bytes, CodePage::default()), Block::default());
    loop {
        let at = lines.position();
        if parser.dialect.has(Switch::StrictCode)
            && bytes.get(at).is_some_and(|&first| begins_comment(first) || first == b'-')
        {
            return Err(Flaw::syntax("a label begins with a letter or a digit", at..at + 1));
        }
        let Some(item) = lines.next(&parser.dialect) else { break };
        let text = match item {
            Item::Statement(text) => text,
            Item::Control(span)
                if parser.dialect.has(Switch::SpitbolErrors)
                    && !bytes.get(span.start + 1).is_some_and(u8::is_ascii_alphabetic) =>
            {
                return Err(Flaw::syntax("a control line begins with a word", span));
            }
            Item::Control(_) => continue,
        };
        let fields = parser.statement(&text?)?;
        use_initial(fields.label, parser.names, &parser.dialect);
        if fields.label.is_some_and(|label| parser.names.is_own(label, "END")) {
            break;
        }
        last_number += 1;
        block.add(fields, last_number, || Origin { is_compiled: true, ..origin.clone() });
    }
    Ok((block, last_number + usize::from(parser.dialect.has(Switch::CountsLabels))))
}

/// SPITBOL makes a variable of the first letter of a label, which `DUMP(3)` shows.
fn use_initial(label: Option<Name>, names: &mut Names, dialect: &Dialect) {
    if let Some(label) = label.filter(|_| dialect.has(Switch::SpitbolReports)) {
        let initial = names.text(label)[0];
        if initial.is_ascii_alphabetic() {
            names.intern(&[initial], false);
        }
    }
}

/// In a text that SPITBOL compiles as it runs, a byte from 128 on is no letter.
fn refuse_other_letters(bytes: &[u8], are_statements: bool, dialect: &Dialect) -> Parsed<()> {
    if dialect.has(Switch::SpitbolErrors)
        && !bytes.is_ascii()
        && matches!(spitbol_rejection(bytes, are_statements, dialect), 214 | 230)
    {
        return Err(Flaw::syntax("a name is written in ASCII", 0..bytes.len()));
    }
    Ok(())
}

/// Reads the argument of `EVAL`.
pub(crate) fn read_expression(parser: &mut Parser, bytes: &[u8]) -> Parsed<Expr> {
    refuse_other_letters(bytes, false, &parser.dialect)?;
    parser.expression(bytes).or_else(|flaw| match bytes {
        [rest @ .., b')' | b'>' | b']' | b',' | b';'] if parser.dialect.has(Switch::StrictCode) => {
            parser.expression(rest)
        }
        _ => Err(flaw),
    })
}

pub(crate) fn read_program(file: File, settings: &Settings) -> Result<Listing, Error> {
    read_files(&mut std::iter::once(Ok(file)), settings)
}

/// Takes one file after another, until one of them has `END`.
pub(crate) fn read_files(
    files: &mut dyn Iterator<Item = Result<File, Diagnostic>>,
    settings: &Settings,
) -> Result<Listing, Error> {
    read(files, &[], settings)
}

/// Reads a program again by the grammar alone, from the files as they were.
pub(crate) fn read_by_grammar(listing: &Listing, settings: &Settings) -> Result<Listing, Error> {
    read(&mut std::iter::empty(), &listing.files, &Settings { engine: Engine::Reference, ..settings.clone() })
}

fn read(
    files: &mut dyn Iterator<Item = Result<File, Diagnostic>>,
    loaded: &[Arc<File>],
    settings: &Settings,
) -> Result<Listing, Error> {
    let listing = Listing {
        files: Vec::new(),
        names: Names::new(&settings.dialect),
        block: Block::default(),
        start: 0,
        dialect: settings.dialect,
        data: (0, 0),
        remarks: Vec::new(),
        printout: Vec::new(),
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
        execute: settings.execute,
        tolerates_errors: settings.tolerates_errors,
        hidden: false,
        may_fail: true,
        columns: None,
        ended: false,
        printout: Printout::default(),
    };
    while !reader.ended && reader.errors.len() < MAX_ERRORS {
        let loaded = loaded.get(reader.listing.files.len()).cloned().map(Ok);
        let Some(file) = loaded.or_else(|| Some(files.next()?.map(Arc::new))) else { break };
        reader.file(file?, 0);
    }
    let Reader { mut listing, mut errors, ended, execute, tolerates_errors, printout, .. } = reader;
    listing.printout = printout.text;
    if ended && tolerates_errors {
        listing.remarks.extend(errors.extract_if(.., |error| matches!(error.name(), "syntax" | "+label")));
    }
    if !ended && errors.is_empty() {
        let file = listing.files.first().ok_or_else(|| Diagnostic::usage("no program is named"))?;
        let size = file.bytes.trim_ascii_end().len();
        errors.push(
            Diagnostic::error("syntax", NO_END)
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
    tolerates_errors: bool,
    /// After `-HIDE`, statements have no numbers.
    hidden: bool,
    /// After `-NOFAIL`, a failure that no goto tests is an error.
    may_fail: bool,
    /// After `-IN72`, what stands further right is ignored.
    columns: Option<usize>,
    ended: bool,
    printout: Printout,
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
        let (mut counted, mut printed) = (0, 0);
        while !self.ended && self.errors.len() < MAX_ERRORS {
            lines.columns = self.columns;
            let Some(item) = lines.next(&self.listing.dialect) else { break };
            let start = match &item {
                Item::Control(span) => span.start,
                Item::Statement(_) => lines.statement_start,
            };
            origin.line += memchr::memchr_iter(b'\n', &file.bytes[counted..start]).count();
            counted = start;
            if self.listing.dialect.has(Switch::ListsProgram) {
                printed = self.print(&file.bytes, printed..start, &item);
            }
            let done = match item {
                Item::Control(span) => self.control(&file, span, &mut origin, depth),
                Item::Statement(text) => {
                    let Listing { names, dialect, .. } = &mut self.listing;
                    let mut parser = Parser { names, dialect: *dialect, engine: self.settings.engine };
                    text.and_then(|text| Ok((parser.statement(&text)?, text.span())))
                        .map_err(|flaw| {
                            self.flawed(&file, start, *hints::indented_comment(flaw, &file.bytes), &origin)
                        })
                        .and_then(|(fields, span)| self.statement(fields, Origin { span, ..origin.clone() }))
                }
            };
            self.errors.extend(done.err());
            if self.ended && self.listing.data == (0, 0) {
                let after = lines.line_end(lines.position().saturating_sub(1)) + 1;
                self.listing.data = (origin.file, after.min(file.bytes.len()));
            }
        }
        let end = if self.ended { lines.line_end(printed) } else { file.bytes.len() };
        self.printout.add(&file.bytes[printed..end], self.number);
        self.printout.end_line();
    }

    /// Prints the `gap` before an item, and the item. Gives how far that has come.
    fn print(&mut self, bytes: &[u8], gap: Range<usize>, item: &Item) -> usize {
        self.printout.add(&bytes[gap.clone()], self.number);
        match item {
            Item::Control(span) => {
                self.printout.add_control(&bytes[span.clone()]);
                bytes.len().min(span.end + 1)
            }
            Item::Statement(Ok(text)) => {
                self.printout.add_statement(text, self.number + 1, self.listing.dialect.fold);
                gap.end + text.bytes.len()
            }
            Item::Statement(Err(_)) => gap.end,
        }
    }

    fn statement(&mut self, mut fields: Fields, origin: Origin) -> Result<(), Diagnostic> {
        self.number += usize::from(!self.hidden);
        use_initial(fields.label, &mut self.listing.names, &self.listing.dialect);
        if let Some(label) = fields.label {
            if self.listing.names.is_own(label, "END") {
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
        if !self.may_fail && fields.body.is_some() && fields.success == fields.failure {
            fields.failure = Some(Goto::Computed(Expr::Error(Fault::NoFail)));
        }
        self.listing.block.add(fields, if self.hidden { 0 } else { self.number }, || origin);
        Ok(())
    }

    /// A statement that is not well formed keeps its label, and is an error when it is reached.
    fn flawed(&mut self, file: &File, start: usize, flaw: Flaw, origin: &Origin) -> Diagnostic {
        let label = file.bytes[start..]
            .split(|byte| b" \t\n;".contains(byte))
            .next()
            .filter(|label| label.first().is_some_and(u8::is_ascii_alphanumeric));
        let label = label.map(|label| self.listing.names.intern(label, self.listing.dialect.fold));
        self.number += 1;
        let fields = Fields { label, body: Some(Expr::Error(Fault::Flawed)), ..Fields::default() };
        self.listing.block.add(fields, self.number, || Origin { span: flaw.span.clone(), ..origin.clone() });
        diagnostic(file, flaw)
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
