//! Reads a program up to `END`.

mod code;
mod control;
mod fragment;
mod include;
mod modes;
mod notices;
mod obey;
mod printout;
#[cfg(feature = "cli")]
pub(super) mod transcript;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use code::read_code;
use include::Includes;
pub(crate) use modes::Modes;
use notices::Notices;
use printout::Printout;

use super::build::{Fields, SyntaxError};
use super::lines::{Item, Lines};
use super::{Block, Dialect, Expr, File, Name, Names, Origin, Parser, Statement, hints};
use crate::run::Engine;
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::scanner::Rejection;
use crate::snobol4::report::Notice;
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
    pub modes: Modes,
    /// The peer's report of the errors that were tolerated.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a peer's command line shows it"))]
    pub notice: Option<Notice>,
    /// No flag or control line has said that it is not to run.
    pub executes: bool,
}

/// Why a program cannot run, and how the peer says that.
pub(crate) struct Refusal {
    pub error: Error,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a peer's command line shows it"))]
    pub notice: Option<Notice>,
}

impl<E: Into<Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self { error: error.into(), notice: None }
    }
}

impl Listing {
    pub(crate) fn place(&self, origin: &Origin) -> crate::text::Place {
        self.files[origin.file].place(origin.span.clone())
    }
}

impl Block {
    fn add(&mut self, fields: Fields, number: usize, origin: impl FnOnce() -> Origin) {
        let Fields { label, body, success, failure, has_one_goto, is_optimized } = fields;
        self.labels.extend(label.map(|label| (label, self.statements.len())));
        if body.is_some() || success.is_some() || failure.is_some() {
            let body = body.or(Some(Expr::Null));
            self.statements.push(Arc::new(Statement {
                body,
                success,
                failure,
                has_one_goto,
                is_optimized,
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
            is_optimized: false,
            number,
            origin,
        }));
    }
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

pub(crate) fn read_program(file: File, settings: &Settings) -> Result<Listing, Error> {
    read_files(&mut std::iter::once(Ok(file)), settings).map_err(|refusal| refusal.error)
}

/// Takes one file after another, until one of them has `END`.
pub(crate) fn read_files(
    files: &mut dyn Iterator<Item = Result<File, Diagnostic>>,
    settings: &Settings,
) -> Result<Listing, Refusal> {
    read(files, &[], settings)
}

/// Reads a program again with other `settings`, from the files as they were.
pub(crate) fn read_again(listing: &Listing, settings: &Settings) -> Result<Listing, Error> {
    read(&mut std::iter::empty(), &listing.files, settings).map_err(|refusal| refusal.error)
}

fn read(
    files: &mut dyn Iterator<Item = Result<File, Diagnostic>>,
    loaded: &[Arc<File>],
    settings: &Settings,
) -> Result<Listing, Refusal> {
    let listing = Listing {
        files: Vec::new(),
        names: Names::new(&settings.dialect),
        block: Block::default(),
        start: 0,
        dialect: settings.dialect,
        data: (0, 0),
        remarks: Vec::new(),
        printout: Vec::new(),
        modes: Modes::new(Includes::new(settings)),
        notice: None,
        executes: settings.execute,
    };
    let mut reader = Reader {
        settings,
        loaded,
        listing,
        defined: FxHashMap::default(),
        errors: Vec::new(),
        notices: Notices::default(),
        tolerates_errors: settings.tolerates_errors,
        hidden: false,
        columns: None,
        ended: false,
        printout: Printout::default(),
    };
    while !reader.ended && reader.errors.len() < MAX_ERRORS {
        let loaded = loaded.get(reader.listing.files.len()).cloned().map(Ok);
        let Some(file) = loaded.or_else(|| Some(files.next()?.map(Arc::new))) else { break };
        let file = file?;
        let includes = &mut reader.listing.modes.includes;
        includes.size += file.bytes.len();
        if settings.dialect.has(Switch::SpitbolLines) {
            includes.folders.extend(file.folder.clone());
        }
        reader.file(file.name.clone(), file, 0);
    }
    reader.finish()
}

struct Reader<'a> {
    settings: &'a Settings,
    /// The files of an earlier reading, in the order in which it came to them.
    loaded: &'a [Arc<File>],
    listing: Listing,
    /// The file and the place of each label.
    defined: FxHashMap<Name, (usize, usize)>,
    errors: Vec<Diagnostic>,
    notices: Notices,
    tolerates_errors: bool,
    /// After `-HIDE`, statements have no numbers.
    hidden: bool,
    /// After `-IN72`, what stands further right is ignored.
    columns: Option<usize>,
    ended: bool,
    printout: Printout,
}

impl Reader<'_> {
    fn finish(mut self) -> Result<Listing, Refusal> {
        if !self.ended && self.errors.is_empty() {
            let file = self.listing.files.first().ok_or_else(|| Diagnostic::usage("no program is named"))?;
            let size = file.bytes.trim_ascii_end().len();
            self.errors.push(
                Diagnostic::error("syntax", NO_END)
                    .at(file.place(size..size))
                    .with_hint("close it with a line that has `END` in the first column"),
            );
            self.notices.add_missing_end(&self.listing.modes, &self.listing.dialect);
        }
        let Self { mut listing, mut errors, .. } = self;
        let lacks_end = !self.ended && errors.len() < MAX_ERRORS;
        let notice = self.notices.finish(errors.len(), lacks_end, &listing.dialect);
        if self.ended && self.tolerates_errors {
            listing
                .remarks
                .extend(errors.extract_if(.., |error| matches!(error.name(), "syntax" | "+label")));
        }
        if let Err(error) = Error::unless_warnings(errors) {
            return Err(Refusal { error, notice });
        }
        if !listing.executes {
            listing.start = listing.block.statements.len() - 1;
        }
        Ok(Listing { printout: self.printout.text, notice, ..listing })
    }

    /// `file_name` is what `&FILE` shows.
    fn file(&mut self, file_name: Arc<str>, file: Arc<File>, depth: usize) {
        let is_script = self.listing.dialect.has(Switch::SpitbolLines) && file.bytes.starts_with(b"#!");
        let mut origin = Origin {
            file: self.listing.files.len(),
            span: 0..0,
            file_name,
            line: usize::from(!is_script),
            is_compiled: false,
        };
        self.listing.files.push(file.clone());
        let mut lines = Lines::new(&file.bytes, file.code_page);
        let (mut counted, mut printed) = (0, 0);
        while !self.ended && self.errors.len() < MAX_ERRORS {
            lines.columns = self.columns;
            let Some(item) = lines.next(&self.listing.dialect) else { break };
            let start = lines.statement_start;
            origin.line += memchr::memchr_iter(b'\n', &file.bytes[counted..start]).count();
            counted = start;
            // A control line between the lines of a statement has been printed with those.
            if self.listing.dialect.has(Switch::ListsProgram) && printed <= start {
                printed = self.print(&file.bytes, printed..start, &item);
            }
            match item {
                Item::Control(line) => self.obey(&file, line, &mut origin, depth),
                Item::Statement(text) => {
                    let Listing { names, dialect, .. } = &mut self.listing;
                    let mut parser = Parser { names, dialect: *dialect, engine: self.settings.engine };
                    match text.and_then(|text| Ok((parser.statement(&text)?, text.span()))) {
                        Ok((fields, span)) => {
                            self.statement(fields, start, Origin { span, ..origin.clone() })
                        }
                        Err(error) => self.malformed_statement(
                            &file,
                            start,
                            *hints::indented_comment(error, &file.bytes),
                            &origin,
                        ),
                    }
                }
            }
            if self.ended && self.listing.data == (0, 0) {
                let after = lines.line_end(lines.position().saturating_sub(1)) + 1;
                self.listing.data = (origin.file, after.min(file.bytes.len()));
            }
        }
        let end = if self.ended { lines.line_end(printed) } else { file.bytes.len() };
        self.printout.add(&file.bytes[printed..end], self.listing.modes.number);
        self.printout.end_line();
        (self.listing.modes.line, self.listing.modes.file_name) = (origin.line, origin.file_name);
    }

    /// Notes an error in what begins at `start`.
    fn reject(&mut self, error: Diagnostic, rejection: Option<Rejection>, start: usize, origin: &Origin) {
        let Listing { files, dialect, .. } = &self.listing;
        self.errors.push(error);
        rejection
            .into_iter()
            .for_each(|it| self.notices.add(it, &files[origin.file].bytes, start, origin, dialect));
    }

    /// SPITBOL's number, or else CSNOBOL4's with its text.
    fn rejection(&self, spitbol: u16, number: Option<u16>, text: &'static str) -> Option<Rejection> {
        Some(if self.listing.dialect.has(Switch::SpitbolSyntax) {
            Rejection::of_spitbol(spitbol, None)
        } else {
            Rejection::of_csnobol4(number, text)
        })
    }

    /// Prints the `gap` before an item, and the item. Gives how far that has come.
    fn print(&mut self, bytes: &[u8], gap: Range<usize>, item: &Item) -> usize {
        let number = self.listing.modes.number;
        self.printout.add(&bytes[gap.clone()], number);
        match item {
            Item::Control(span) => {
                self.printout.add_control(&bytes[span.clone()]);
                bytes.len().min(span.end + 1)
            }
            Item::Statement(Ok(text)) => {
                self.printout.add_statement(text, number + 1, self.listing.dialect.fold);
                gap.end + text.bytes.len()
            }
            Item::Statement(Err(_)) => gap.end,
        }
    }

    fn statement(&mut self, mut fields: Fields, start: usize, origin: Origin) {
        self.listing.modes.number += usize::from(!self.hidden);
        use_initial(fields.label, &mut self.listing.names, &self.listing.dialect);
        if let Some(label) = fields.label {
            if self.listing.names.is_own(label, "END") {
                if let Err(error) = self.end(label, fields, &origin) {
                    let rejection = self.rejection(215, Some(27), "Erroneous END statement");
                    self.reject(error.at(self.listing.place(&origin)), rejection, start, &origin);
                }
                return;
            }
            if let Some((file, first)) = self.defined.insert(label, (origin.file, origin.span.start)) {
                let length = self.listing.names.text(label).len();
                let place = |file: usize, start| self.listing.files[file].place(start..start + length);
                let message = format!("the label `{}` is defined twice", self.listing.names.shown(label));
                let error = Diagnostic::error("+label", message)
                    .at(place(origin.file, origin.span.start))
                    .with_related(place(file, first), "first here");
                self.reject(error, self.rejection(217, None, "Previously defined label"), start, &origin);
                fields = Fields::malformed(None);
            }
        }
        let Listing { block, modes, dialect, .. } = &mut self.listing;
        let number = if self.hidden && !dialect.has(Switch::Csnobol4Lines) { 0 } else { modes.number };
        block.add(modes.apply(fields, dialect), number, || origin);
    }

    /// A statement that is not well formed keeps its label, and is an error when it is reached.
    fn malformed_statement(&mut self, file: &File, start: usize, error: SyntaxError, origin: &Origin) {
        let label = file.bytes[start..]
            .split(|byte| b" \t\n;".contains(byte))
            .next()
            .filter(|label| label.first().is_some_and(u8::is_ascii_alphanumeric));
        let Listing { block, modes, names, dialect, .. } = &mut self.listing;
        let label = label.map(|label| names.intern(label, dialect.fold));
        modes.number += 1;
        block.add(Fields::malformed(label), modes.number, || Origin {
            span: error.span.clone(),
            ..origin.clone()
        });
        let rejection = error.rejection;
        self.reject(diagnostic(file, error), rejection, start, origin);
    }

    fn end(&mut self, label: Name, fields: Fields, origin: &Origin) -> Result<(), Diagnostic> {
        self.ended = true;
        let Listing { block, names, modes, dialect, .. } = &mut self.listing;
        block.labels.push((label, block.statements.len()));
        block.end(modes.number, origin.clone());
        let refuses_gotos = dialect.has(Switch::Csnobol4Syntax) || dialect.has(Switch::SpitbolSyntax);
        let is_plain = !refuses_gotos || fields.success.is_none() && fields.failure.is_none();
        match fields.body {
            None if is_plain => Ok(()),
            Some(Expr::Variable(start)) if is_plain => {
                let &(_, index) =
                    block.labels.iter().find(|(label, _)| *label == start).ok_or_else(|| {
                        let labels: Vec<_> =
                            block.labels.iter().map(|&(label, _)| names.shown(label)).collect();
                        Diagnostic::error(
                            "-label",
                            format!("no statement has the label `{}`", names.shown(start)),
                        )
                        .suggesting(nearest(&names.shown(start), labels.iter().map(|label| &**label)))
                    })?;
                self.listing.start = index;
                Ok(())
            }
            _ => Err(Diagnostic::error("syntax", "only the label to start at may follow END")),
        }
    }
}

impl Fields {
    fn malformed(label: Option<Name>) -> Self {
        Self { label, body: Some(Expr::Error(Fault::Compilation)), ..Self::default() }
    }
}

fn diagnostic(file: &File, error: SyntaxError) -> Diagnostic {
    let make = if error.name == "syntax" { Diagnostic::error } else { Diagnostic::limit };
    let mut diagnostic = make(error.name, error.message).at(file.place(error.span));
    if let Some(opened) = error.opened {
        diagnostic = diagnostic.with_related(file.place(opened..opened + 1), "opened here");
    }
    error.hint.into_iter().fold(diagnostic, Diagnostic::with_hint)
}
