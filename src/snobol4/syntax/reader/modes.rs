//! What control lines have chosen, and how far the reading has come. `CODE` goes on from there.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::include::Includes;
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::syntax::build::Fields;
use crate::snobol4::syntax::{Expr, Goto};

#[derive(Clone, Debug)]
pub(crate) struct Modes {
    /// Of the last statement.
    pub number: usize,
    /// What a `-CASE` line has given, until `&CASE` takes it.
    pub case: Option<i64>,
    /// Until `-NOOPT`.
    pub optimizes: bool,
    /// After `-NOFAIL`, it is an error if a statement without a goto fails.
    pub(super) may_fail: bool,
    pub(super) line: usize,
    pub(super) file_name: Arc<str>,
    pub(super) includes: Includes,
}

impl Modes {
    pub(super) fn new(includes: Includes) -> Self {
        Self {
            number: 0,
            case: None,
            optimizes: true,
            may_fail: true,
            line: 0,
            file_name: "".into(),
            includes,
        }
    }

    /// Where `-INCLUDE` looks after the current folder.
    pub(crate) fn include_folders(&self) -> impl Iterator<Item = &Path> {
        self.includes.folders.iter().map(PathBuf::as_path).filter(|folder| !folder.as_os_str().is_empty())
    }

    /// The files that `-INCLUDE` has read so far.
    pub(crate) fn included_files(&self) -> impl Iterator<Item = &Path> {
        self.includes.paths.iter().map(PathBuf::as_path)
    }

    /// A statement as these modes have it.
    pub(super) fn apply(&self, mut fields: Fields, dialect: &Dialect) -> Fields {
        if dialect.has(Switch::CountsLabels) {
            let body = fields.body.take().unwrap_or(Expr::Null);
            let is_idle = matches!(body, Expr::Null | Expr::Integer(_) | Expr::Real(_) | Expr::String(_));
            fields.body = Some(body).filter(|_| !is_idle || fields.label.is_some() || !self.optimizes);
        }
        if dialect.has(Switch::SkipsLoneVariable) && matches!(fields.body, Some(Expr::Variable(_))) {
            fields.body = Some(Expr::Null);
        }
        if !self.may_fail && fields.body.is_some() && fields.success.is_none() && fields.failure.is_none() {
            fields.failure = Some(Goto::Computed(Expr::Error(Fault::NoFail)));
        }
        Fields { is_optimized: self.optimizes, ..fields }
    }
}
