//! Reads a program up to `END`.

mod code;
mod control;
mod fragment;
mod modes;
#[cfg(feature = "cli")]
pub(super) mod transcript;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use code::read_code;
pub(crate) use control::{Control, ControlText};
use control::{NO_BLOCKS, controls};
pub(crate) use modes::Modes;

use super::build::Labelled;
use super::lines::{Item, Lines};
use super::{Block, Dialect, Expr, File, Name, Names, Origin, Parser, Statement, SyntaxError, hints};
use crate::run::Engine;
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Notice;
use crate::snobol4::peers::csnobol4::listing::Printout;
use crate::snobol4::peers::source::{self, Located, Problem, Rejection};
use crate::snobol4::peers::spitbol;
use crate::text::{Diagnostic, Encoding, Error, nearest};

const MAX_ERRORS: usize = 50;
pub(crate) const NO_END: &str = "the program has no END statement";

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub dialect: Dialect,
    pub include_folders: Vec<PathBuf>,
    pub encoding: Encoding,
    pub sandbox: bool,
    pub engine: Engine,
    /// The initial state of `-NOEXECUTE`: the program is not to be run.
    pub only_compiles: bool,
    /// The initial state of `-ERRORS`: the program runs even if it has malformed statements.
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
    /// The dialect as the last control lines left it.
    pub dialect: Dialect,
    /// The file that holds `END`, and where the line after it starts.
    pub data: (usize, usize),
    /// The errors that were tolerated, and warnings about control lines that do nothing.
    pub remarks: Vec<Diagnostic>,
    /// The listing that `-LIST` asked for.
    pub printout: Printout,
    pub modes: Modes,
    /// The peer's report of the errors that were tolerated.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a peer's command line shows it"))]
    pub notice: Option<Notice>,
    /// False if a flag or `-NOEXECUTE` asks only for compilation.
    pub executes: bool,
}

/// The errors that keep a program from running, and the peer's report of them.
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
    /// An empty statement is left out, so its label leads to the next one.
    fn add(&mut self, label: Option<Name>, mut statement: Statement) {
        self.labels.extend(label.map(|label| (label, self.statements.len())));
        if statement.body.is_some() || statement.gotos().next().is_some() {
            statement.body.get_or_insert(Expr::Null);
            self.statements.push(Arc::new(statement));
        }
    }
}

fn note_label(label: Option<Name>, names: &mut Names, dialect: &Dialect) {
    if let Some(label) = label.filter(|_| dialect.has(Switch::SpitbolReports)) {
        spitbol::source::use_initial(label, names);
    }
}

pub(crate) fn read_program(file: File, settings: &Settings) -> Result<Listing, Error> {
    read_files(&mut std::iter::once(Ok(file)), &[], settings).map_err(|refusal| refusal.error)
}

/// Reads a program again with other `settings`, from the same bytes and not from the disk.
pub(crate) fn read_again(listing: &Listing, settings: &Settings) -> Result<Listing, Error> {
    read_files(&mut std::iter::empty(), &listing.files, settings).map_err(|refusal| refusal.error)
}

/// Reads one file after another, until one of them has `END`. The `loaded` files take the place of the first ones.
pub(crate) fn read_files(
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
        printout: Printout::default(),
        modes: Modes::new(settings),
        notice: None,
        executes: !settings.only_compiles,
    };
    let mut reader = Reader {
        loaded,
        listing,
        defined: FxHashMap::default(),
        errors: Vec::new(),
        rejections: Vec::new(),
        tolerates_errors: settings.tolerates_errors,
        hidden: false,
        columns: None,
        ended: false,
    };
    while !reader.ended && reader.errors.len() < MAX_ERRORS {
        let loaded = loaded.get(reader.listing.files.len()).cloned().map(Ok);
        let Some(file) = loaded.or_else(|| Some(files.next()?.map(Arc::new))) else { break };
        let file = file?;
        let modes = &mut reader.listing.modes;
        modes.size += file.bytes.len();
        if settings.dialect.has(Switch::SpitbolLines) {
            modes.settings.include_folders.extend(file.folder.clone());
        }
        reader.file(file.name.clone(), file, 0);
    }
    reader.finish()
}

struct Reader<'a> {
    /// The files of an earlier reading, in the order in which they were opened.
    loaded: &'a [Arc<File>],
    listing: Listing,
    /// The file and the place of each label.
    defined: FxHashMap<Name, (usize, usize)>,
    errors: Vec<Diagnostic>,
    /// Those of the errors that the peer has a description for, each with the start and the origin of its statement.
    rejections: Vec<(Rejection, usize, Origin)>,
    tolerates_errors: bool,
    /// After `-HIDE`, statements have no numbers.
    hidden: bool,
    /// After `-IN72`, the text beyond column 72 is ignored.
    columns: Option<usize>,
    ended: bool,
}

impl Reader<'_> {
    fn finish(mut self) -> Result<Listing, Refusal> {
        if !self.ended && self.errors.is_empty() {
            let file = self.listing.files.first().ok_or_else(|| Diagnostic::usage("no program is named"))?;
            let size = file.bytes.trim_ascii_end().len();
            let error = Diagnostic::error("syntax", NO_END)
                .at(file.place(size..size))
                .with_hint("close it with a line that has `END` in the first column");
            let Modes { line, file_name, .. } = &self.listing.modes;
            let origin = Origin { line: *line, file_name: file_name.clone(), ..Origin::default() };
            self.reject(self.rejection(Problem::MissingEnd), error, 0, &origin);
        }
        let notice = self.notice();
        let Self { mut listing, mut errors, .. } = self;
        if self.ended && self.tolerates_errors {
            let tolerated = errors.extract_if(.., |error| matches!(error.name(), "syntax" | "+label"));
            listing.remarks.extend(tolerated);
        }
        if let Err(error) = Error::unless_warnings(errors) {
            return Err(Refusal { error, notice });
        }
        if !listing.executes {
            listing.start = listing.block.statements.len() - 1;
        }
        Ok(Listing { notice, ..listing })
    }

    /// The peer's report, if there are errors and the peer has a description for each of them.
    fn notice(&self) -> Option<Notice> {
        let located = self.rejections.iter().map(|&(rejection, start, ref origin)| {
            let bytes = &self.listing.files[origin.file].bytes;
            let at = rejection.at.unwrap_or(start).clamp(start, bytes.len());
            let line = origin.line + memchr::memchr_iter(b'\n', &bytes[start..at]).count();
            let line_start = memchr::memrchr(b'\n', &bytes[..at]).map_or(0, |end| end + 1);
            let source = bytes[line_start..].split(|&byte| byte == b'\n').next().unwrap_or_default();
            Located { rejection, file: &origin.file_name, line, column: at - line_start, source }
        });
        let (located, count) = (Vec::from_iter(located), self.errors.len());
        source::notice(&located, !self.ended && count < MAX_ERRORS, &self.listing.dialect)
            .filter(|_| count > 0 && count == located.len())
    }

    /// Reads one file. `file_name` is the value of `&FILE`, and `depth` counts the files that include this one.
    fn file(&mut self, file_name: Arc<str>, file: Arc<File>, depth: usize) {
        let is_script = self.listing.dialect.has(Switch::SpitbolLines) && file.bytes.starts_with(b"#!");
        let (index, line) = (self.listing.files.len(), usize::from(!is_script));
        let mut origin = Origin { file: index, file_name, line, ..Origin::default() };
        self.listing.files.push(file.clone());
        let mut lines = Lines::new(&file.bytes, file.code_page);
        let (mut counted, mut printed) = (0, 0);
        while !self.ended && self.errors.len() < MAX_ERRORS {
            lines.columns = self.columns;
            let Some(item) = lines.next(&self.listing.dialect) else { break };
            let start = lines.statement_start;
            origin.line += memchr::memchr_iter(b'\n', &file.bytes[counted..start]).count();
            counted = start;
            let Listing { names, dialect, modes, printout, .. } = &mut self.listing;
            // A control line between the lines of a statement has already been listed with that statement.
            if dialect.has(Switch::ListsProgram) && printed <= start {
                printed = printout.add_item(&file.bytes, printed..start, &item, modes.number, dialect.fold);
            }
            let mut parser = Parser { names, dialect: *dialect, engine: modes.settings.engine };
            match item {
                Item::Control(line) => self.obey(&file, line, &mut origin, depth),
                Item::Statement(text) => match text.and_then(|it| Ok((parser.statement(&it)?, it.span()))) {
                    Ok((parsed, span)) => self.statement(parsed, start, Origin { span, ..origin.clone() }),
                    Err(error) => self.malformed_statement(&file, start, error, &origin),
                },
            }
            if self.ended && self.listing.data == (0, 0) {
                self.listing.data = (origin.file, lines.next_line());
            }
        }
        let end = if self.ended { lines.line_end(printed) } else { file.bytes.len() };
        self.listing.printout.end_file(&file.bytes[printed..end], self.listing.modes.number);
        (self.listing.modes.line, self.listing.modes.file_name) = (origin.line, origin.file_name);
    }

    /// Obeys the controls of a line, up to the first error.
    fn obey(&mut self, file: &File, line: Range<usize>, origin: &mut Origin, depth: usize) {
        for control in controls(&file.bytes, line.clone(), file.code_page, self.listing.dialect) {
            let (control, span) = match control {
                Ok(control) => control,
                Err(error) => {
                    return self.reject(error.rejection, diagnostic(file, *error), line.start, origin);
                }
            };
            let listing = &mut self.listing;
            match control {
                Control::Execute(on) => listing.executes = on,
                Control::Errors(on) => self.tolerates_errors = on,
                Control::Hide(on) => self.hidden = on,
                Control::Columns(columns) => self.columns = columns,
                Control::Line(line, name) => {
                    origin.line = line.saturating_sub(1);
                    origin.file_name = name.map_or(origin.file_name.clone(), |name| file.decode(name).into());
                }
                Control::Include(name) if listing.modes.is_new_include(name) => {
                    if let Err(error) = self.include(&file.decode(name), file, depth) {
                        let rejection =
                            self.rejection(Problem::MissingInclude).filter(|_| error.name() == "include");
                        return self.reject(rejection, error.at(file.place(span)), line.start, origin);
                    }
                }
                Control::Blocks => {
                    let error = Diagnostic::error("unsupported", NO_BLOCKS).at(file.place(span));
                    return self.reject(None, error, line.start, origin);
                }
                Control::Unknown(word) if listing.remarks.len() < MAX_ERRORS => {
                    let message =
                        format!("the control line `-{}` does nothing in this dialect", word.escape_ascii());
                    listing.remarks.push(Diagnostic::warning("unsupported", message).at(file.place(span)));
                }
                _ => listing.modes.obey(control, &mut listing.dialect),
            }
        }
    }

    fn include(&mut self, name: &str, from: &File, depth: usize) -> Result<(), Diagnostic> {
        let included = match self.loaded.get(self.listing.files.len()) {
            Some(loaded) => loaded.clone(),
            None => self.listing.modes.read_include(name, from.folder.as_deref(), depth)?.into(),
        };
        let is_as_written = self.listing.dialect.has(Switch::Csnobol4Lines);
        let name = if is_as_written { name.trim_ascii_end().into() } else { included.name.clone() };
        self.file(name, included, depth + 1);
        Ok(())
    }

    /// Records an error in the statement or control line that begins at offset `start`.
    fn reject(&mut self, rejection: Option<Rejection>, error: Diagnostic, start: usize, origin: &Origin) {
        self.errors.push(error);
        self.rejections.extend(rejection.map(|rejection| (rejection, start, origin.clone())));
    }

    fn rejection(&self, problem: Problem) -> Option<Rejection> {
        source::rejection(problem, &self.listing.dialect)
    }

    fn statement(&mut self, (mut label, mut statement): Labelled, start: usize, origin: Origin) {
        let Listing { files, names, modes, dialect, .. } = &mut self.listing;
        modes.number += usize::from(!self.hidden);
        note_label(label, names, dialect);
        if let Some(name) = label {
            if names.is_own(name, "END") {
                if let Err(error) = self.end(name, statement, origin.clone()) {
                    let error = error.at(self.listing.place(&origin));
                    self.reject(self.rejection(Problem::MalformedEnd), error, start, &origin);
                }
                return;
            }
            if let Some((file, first)) = self.defined.insert(name, (origin.file, origin.span.start)) {
                let place = |file: usize, start| files[file].place(start..start + names.text(name).len());
                let message = format!("the label `{}` is defined twice", names.shown(name));
                let error = Diagnostic::error("+label", message)
                    .at(place(origin.file, origin.span.start))
                    .with_related(place(file, first), "first here");
                self.reject(self.rejection(Problem::DuplicateLabel), error, start, &origin);
                (label, statement) = (None, malformed());
            }
        }
        let Listing { block, modes, dialect, .. } = &mut self.listing;
        let number = if self.hidden && !dialect.has(Switch::Csnobol4Lines) { 0 } else { modes.number };
        block.add(label, Statement { number, origin, ..modes.apply(statement, label.is_some(), dialect) });
    }

    /// A malformed statement keeps its label, and raises an error if the run reaches it.
    fn malformed_statement(&mut self, file: &File, start: usize, error: Box<SyntaxError>, origin: &Origin) {
        let word = file.bytes[start..].split(|byte| b" \t\n;".contains(byte)).next().unwrap_or_default();
        let Listing { block, modes, names, dialect, .. } = &mut self.listing;
        let label =
            word.first().is_some_and(u8::is_ascii_alphanumeric).then(|| names.intern(word, dialect.fold));
        modes.number += 1;
        let origin = Origin { span: error.span.clone(), ..origin.clone() };
        block.add(label, Statement { number: modes.number, origin: origin.clone(), ..malformed() });
        let error = hints::indented_comment(error, &file.bytes);
        self.reject(error.rejection, diagnostic(file, *error), start, &origin);
    }

    /// Reads the `END` statement, whose body may name the label at which the run starts.
    fn end(&mut self, label: Name, statement: Statement, origin: Origin) -> Result<(), Diagnostic> {
        self.ended = true;
        let Listing { block, names, modes, dialect, start, .. } = &mut self.listing;
        block.labels.push((label, block.statements.len()));
        block.statements.push(Arc::new(Statement { number: modes.number, origin, ..Statement::default() }));
        // The default dialect ignores a goto here, but both peers reject it.
        let is_plain = dialect.peer().is_none() || statement.gotos().next().is_none();
        let first = match statement.body {
            None if is_plain => return Ok(()),
            Some(Expr::Variable(first)) if is_plain => first,
            _ => return Err(Diagnostic::error("syntax", "only the label to start at may follow END")),
        };
        (_, *start) = *block.labels.iter().find(|(label, _)| *label == first).ok_or_else(|| {
            let labels: Vec<_> = block.labels.iter().map(|&(label, _)| names.shown(label)).collect();
            Diagnostic::error("-label", format!("no statement has the label `{}`", names.shown(first)))
                .suggesting(nearest(&names.shown(first), labels.iter().map(|label| &**label)))
        })?;
        Ok(())
    }
}

fn malformed() -> Statement {
    Statement { body: Some(Expr::Error(Fault::Compilation)), ..Statement::default() }
}

fn diagnostic(file: &File, error: SyntaxError) -> Diagnostic {
    let make = if error.name == "syntax" { Diagnostic::error } else { Diagnostic::limit };
    let mut diagnostic = make(error.name, error.message).at(file.place(error.span));
    if let Some(opened) = error.opened {
        diagnostic = diagnostic.with_related(file.place(opened..opened + 1), "opened here");
    }
    error.hint.into_iter().fold(diagnostic, Diagnostic::with_hint)
}
