//! Reading a program.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::dialect::Profile;
use super::syntax::{self, File, Listing, Settings};
use crate::run::Engine;
use crate::text::{Diagnostic, Encoding, Error, Source};

/// How a program is read. By default names are folded, and the program is not in a sandbox.
///
/// ```
/// use smal::Source;
/// use smal::snobol4::{Options, Program, Run};
///
/// let source = Source::new("stranger.sno", " HOST(1, 'echo hello')\nEND");
/// let program = Program::parse(&source, &Options::new().sandbox(true))?;
/// assert_eq!(program.run(Run::new()).error().map(|error| error.name()), Some("sandbox"));
/// # Ok::<(), smal::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options(pub(super) Settings);

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether names are folded to upper case, until a `-CASE` line says otherwise.
    pub fn fold_case(mut self, fold: bool) -> Self {
        self.0.dialect.fold = fold;
        self
    }

    /// Takes the program as written for SPITBOL: `&TRIM` and `&FULLSCAN` start as 1, for one thing.
    /// [`Program::read`] sets this for `.spt` and `.sbl` files.
    pub fn spitbol(mut self, spitbol: bool) -> Self {
        self.0.dialect = self.0.dialect.with_profile(Profile::of(spitbol, self.0.dialect.profile.is_exact()));
        self
    }

    /// Takes the program exactly as CSNOBOL4 does, or with [`Self::spitbol`] as SPITBOL does.
    ///
    /// ```
    /// use smal::snobol4::{Options, Program, Run};
    ///
    /// let source = smal::Source::new("wrap.sno", " X = &MAXINT + 1\nEND");
    /// let program = Program::parse(&source, &Options::new().exact(true))?;
    /// assert_eq!(program.run(Run::new()).string("X"), Some("-9223372036854775808"));
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn exact(mut self, exact: bool) -> Self {
        self.0.dialect = self.0.dialect.with_profile(Profile::of(self.0.dialect.profile.is_spitbol(), exact));
        self
    }

    /// Adds a folder where `-INCLUDE` looks, after the current one and before that of the including file.
    pub fn include_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.include_folders.push(folder.into());
        self
    }

    /// Denies the program all files, commands and the environment, as it is read and as it runs.
    pub fn sandbox(mut self, sandbox: bool) -> Self {
        self.0.sandbox = sandbox;
        self
    }

    /// How diagnostics and final variables show bytes above 127. The program itself sees bytes.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.0.encoding = encoding;
        self
    }

    /// Whose way of reading to use. Both give the same program.
    pub(crate) fn engine(mut self, engine: Engine) -> Self {
        self.0.engine = engine;
        self
    }
}

/// A program that is well formed. It can be run any number of times.
#[derive(Debug)]
pub struct Program {
    pub(super) listing: Listing,
    pub(super) settings: Settings,
    /// What the definition runs, if `listing` was read in the engine's way.
    by_grammar: OnceLock<Result<Listing, Error>>,
}

impl Program {
    /// Reads a program from text.
    pub fn parse(source: &Source, options: &Options) -> Result<Self, Error> {
        source.check_size()?;
        Self::from_file(File::new(source.name(), source.text().as_bytes(), Encoding::default()), options)
    }

    /// Reads a program from a file, whatever bytes it holds.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let is_spitbol = options.0.dialect.profile.is_spitbol() || Self::is_for_spitbol(path);
        Self::from_file(File::read(path, options.0.encoding)?, &options.clone().spitbol(is_spitbol))
    }

    pub(crate) fn is_for_spitbol(path: &Path) -> bool {
        path.extension()
            .is_some_and(|found| ["spt", "sbl"].iter().any(|known| found.eq_ignore_ascii_case(known)))
    }

    /// Reads a program from any bytes.
    pub(crate) fn from_bytes(name: &str, bytes: &[u8], options: &Options) -> Result<Self, Error> {
        Self::from_file(File::new(name, bytes, options.0.encoding), options)
    }

    fn from_file(file: File, options: &Options) -> Result<Self, Error> {
        let listing = syntax::read_program(file, &options.0)?;
        Ok(Self { listing, settings: options.0.clone(), by_grammar: OnceLock::new() })
    }

    /// The program as `grammar.pest` alone reads it.
    pub(super) fn by_grammar(&self) -> Result<&Listing, &Error> {
        if self.settings.engine == Engine::Reference {
            return Ok(&self.listing);
        }
        let settings = || Settings { engine: Engine::Reference, ..self.settings.clone() };
        self.by_grammar.get_or_init(|| syntax::read_again(&self.listing, &settings())).as_ref()
    }

    /// Damaged UTF-16, gotos to no label, calls of functions that nothing defines, variables that nothing sets, common mistakes,
    /// and what the program's peer would do otherwise.
    ///
    /// ```
    /// let source = smal::Source::new("typo.sno", "LOOP OUTPUT = INPUT :S(LOPO)\nEND");
    /// assert_eq!(smal::snobol4::Program::parse(&source, &Default::default())?.warnings()[0].name(), "-label");
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Diagnostic> {
        super::lint::warnings(&self.listing, &self.settings)
    }

    /// The errors that the program is run in spite of, and the control lines that do nothing.
    #[cfg(feature = "suite")]
    pub(crate) fn remarks(&self) -> &[Diagnostic] {
        &self.listing.remarks
    }

    /// Each statement as a tree, with its number and its labels.
    pub(crate) fn tree(&self) -> String {
        let Listing { block, names, .. } = &self.listing;
        let (mut labels, mut text) = (block.labels.iter().peekable(), String::new());
        for (index, statement) in block.statements.iter().enumerate() {
            while let Some((label, _)) = labels.next_if(|(_, labelled)| *labelled == index) {
                text += &format!("{}:\n", names.shown(*label));
            }
            text += &format!("{:6}  {}\n", statement.number, syntax::show_statement(statement, names));
        }
        text
    }
}

/// What only a peer's own command line asks for.
#[cfg(feature = "cli")]
impl Options {
    /// Whether the program is run, and whether it is in spite of errors, until a control line says otherwise.
    pub(crate) fn running(mut self, execute: bool, tolerates_errors: bool) -> Self {
        (self.0.only_compiles, self.0.tolerates_errors) = (!execute, tolerates_errors);
        self
    }

    pub(crate) fn plus_operators(mut self, plus_operators: bool) -> Self {
        self.0.dialect.plus_operators = plus_operators;
        self
    }
}

#[cfg(feature = "cli")]
impl Program {
    /// Reads one program from several texts, each with its path, and takes no more of them than it needs to come to `END`.
    pub(crate) fn from_texts(
        texts: &mut dyn Iterator<Item = Result<(PathBuf, Vec<u8>), Diagnostic>>,
        options: &Options,
    ) -> Result<Self, syntax::Refusal> {
        let mut files =
            texts.map(|text| text.map(|(path, bytes)| File::at(&path, &bytes, options.0.encoding)));
        let listing = syntax::read_files(&mut files, &[], &options.0)?;
        Ok(Self { listing, settings: options.0.clone(), by_grammar: OnceLock::new() })
    }

    pub(crate) fn included_files(&self) -> impl Iterator<Item = &Path> {
        self.listing.modes.included_files.iter().map(PathBuf::as_path)
    }

    /// The peer's report of the errors that the program is run in spite of.
    pub(crate) fn notice(&self) -> Option<&super::Notice> {
        self.listing.notice.as_ref()
    }

    /// Nothing has said that it is not to run.
    pub(crate) fn executes(&self) -> bool {
        self.listing.executes
    }
}
