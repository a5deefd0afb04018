//! The reader's state that outlives the reading of the program, because `CODE` continues from it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Control, Settings};
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::syntax::{Expr, File, Goto, Statement};
use crate::text::{Diagnostic, MAX_SOURCE_BYTES};

const MAX_INCLUDE_DEPTH: usize = 100;

#[derive(Clone, Debug, Default)]
pub(crate) struct Modes {
    /// The number of the last statement that was read.
    pub number: usize,
    /// The operand of the last `-CASE` line, until the run has copied it to `&CASE`.
    pub case: Option<i64>,
    /// False from `-NOOPT` up to `-OPTIMIZE`.
    pub optimizes: bool,
    /// False after `-NOFAIL`: it is then an error if a statement without a goto fails.
    pub(super) may_fail: bool,
    pub(super) line: usize,
    pub(super) file_name: Arc<str>,
    /// The program's settings, with any folders that the dialect adds to the search for included files.
    pub(super) settings: Settings,
    included_names: FxHashSet<Vec<u8>>,
    /// The files that `-INCLUDE` has read so far.
    pub included_files: Vec<PathBuf>,
    /// The total size of the program's files so far.
    pub(super) size: usize,
}

impl Modes {
    pub(super) fn new(settings: &Settings) -> Self {
        Self { optimizes: true, may_fail: true, settings: settings.clone(), ..Self::default() }
    }

    /// Where `-INCLUDE` looks after the current folder.
    pub(crate) fn include_folders(&self) -> impl Iterator<Item = &Path> {
        let folders = self.settings.include_folders.iter().map(PathBuf::as_path);
        folders.filter(|folder| !folder.as_os_str().is_empty())
    }

    /// Each name is included only once. Trailing blanks count as part of the name here, but not when the file is opened.
    pub(super) fn is_new_include(&mut self, name: &[u8]) -> bool {
        self.settings.sandbox || self.included_names.insert(name.to_vec())
    }

    /// Finds and reads `name` for an including file that is in `folder`, and is itself nested `depth` deep.
    pub(super) fn read_include(
        &mut self,
        name: &str,
        folder: Option<&Path>,
        depth: usize,
    ) -> Result<File, Diagnostic> {
        if self.settings.sandbox {
            return Err(Diagnostic::error("sandbox", "a program in the sandbox cannot include files"));
        }
        let name = name.trim_ascii_end();
        // Neither peer searches the folder of the including file.
        let beside = folder.filter(|_| self.settings.dialect.peer().is_none());
        let folders = self.settings.include_folders.iter().map(PathBuf::as_path).chain(beside);
        let mut paths = std::iter::once(Path::new("")).chain(folders).map(|folder| folder.join(name));
        let path = paths.find(|path| path.is_file()).ok_or_else(|| {
            Diagnostic::error("include", format!("cannot find the file `{name}`"))
                .with_hint("name its folder with `-I` or in the variable SNOPATH")
        })?;
        let file = File::read(&path, self.settings.encoding)?;
        self.included_files.push(path);
        if depth == MAX_INCLUDE_DEPTH {
            let message = format!("files include one another more than {MAX_INCLUDE_DEPTH} deep");
            return Err(Diagnostic::limit("depth", message));
        }
        self.size += file.bytes.len();
        if self.size > MAX_SOURCE_BYTES {
            let message = format!("the program is larger than {} MiB", MAX_SOURCE_BYTES >> 20);
            return Err(Diagnostic::limit("too big", message));
        }
        Ok(file)
    }

    /// Obeys those controls that mean the same in a file and in the argument of `CODE`, and ignores the others.
    pub(super) fn obey(&mut self, control: Control, dialect: &mut Dialect) {
        match control {
            Control::Case(case) => (self.case, dialect.fold) = (Some(case), case != 0),
            Control::PlusOperators(on) => dialect.plus_operators = on,
            Control::Fail(on) => self.may_fail = on,
            Control::Optimize(on) => self.optimizes = on,
            _ => {}
        }
    }

    /// Adjusts a statement to these modes and the dialect. One that is left with no body and no goto is not executed.
    pub(super) fn apply(&self, mut statement: Statement, has_label: bool, dialect: &Dialect) -> Statement {
        let Statement { body, success, failure, .. } = &mut statement;
        if dialect.has(Switch::CountsLabels) {
            let expr = body.get_or_insert(Expr::Null);
            let is_literal = matches!(expr, Expr::Null | Expr::Integer(_) | Expr::Real(_) | Expr::String(_));
            body.take_if(|_| is_literal && !has_label && self.optimizes);
        }
        if dialect.has(Switch::SkipsLoneVariable) && matches!(body, Some(Expr::Variable(_))) {
            *body = Some(Expr::Null);
        }
        if !self.may_fail && body.is_some() && success.is_none() && failure.is_none() {
            *failure = Some(Goto::Computed(Expr::Error(Fault::NoFail)));
        }
        Statement { is_optimized: self.optimizes, ..statement }
    }
}
