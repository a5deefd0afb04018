//! The reader's state that outlives the reading of the program, because `CODE` continues from it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Control;
use super::include::Includes;
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::syntax::{Expr, Goto, Statement};

#[derive(Clone, Debug)]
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
    pub(super) includes: Includes,
}

impl Modes {
    pub(super) fn new(includes: Includes) -> Self {
        let file_name = Arc::default();
        Self { number: 0, case: None, optimizes: true, may_fail: true, line: 0, file_name, includes }
    }

    /// Where `-INCLUDE` looks after the current folder.
    pub(crate) fn include_folders(&self) -> impl Iterator<Item = &Path> {
        let folders = self.includes.settings.include_folders.iter().map(PathBuf::as_path);
        folders.filter(|folder| !folder.as_os_str().is_empty())
    }

    /// The files that `-INCLUDE` has read so far.
    pub(crate) fn included_files(&self) -> impl Iterator<Item = &Path> {
        self.includes.paths.iter().map(PathBuf::as_path)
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
