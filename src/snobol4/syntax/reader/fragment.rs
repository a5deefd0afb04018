//! Builds a program around a single expression, such as the pattern of `smal grep`.

use std::sync::Arc;

use super::{Listing, Settings, diagnostic, read_program};
use crate::snobol4::syntax::{Expr, File, Names, Origin, Parser, Statement};
use crate::text::{Diagnostic, Error};

impl Listing {
    /// A program that does nothing.
    pub(crate) fn empty(settings: &Settings) -> Result<Self, Error> {
        let end = Names::new(&settings.dialect).own("END");
        read_program(File::new("program", &end, settings.encoding), settings)
    }

    /// Reads an expression, and adds it as the last statement before `END`. `name` is its file name in diagnostics.
    pub(crate) fn add_expression(
        &mut self,
        name: &str,
        text: &[u8],
        settings: &Settings,
    ) -> Result<Expr, Diagnostic> {
        let file = Arc::new(File::new(name, text, settings.encoding));
        let mut parser = Parser { names: &mut self.names, dialect: self.dialect, engine: settings.engine };
        let expr = parser.expression(&file.bytes).map_err(|error| diagnostic(&file, *error))?;
        let (span, file_name) = (0..file.bytes.len(), file.name.clone());
        let origin = Origin { file: self.files.len(), span, file_name, line: 1, is_compiled: false };
        self.files.push(file);
        let (index, body) = (self.block.statements.len() - 1, Some(expr.clone()));
        let statement =
            Statement { body, is_optimized: true, number: index + 1, origin, ..Default::default() };
        self.block.statements.insert(index, Arc::new(statement));
        self.block.labels.iter_mut().for_each(|(_, end)| *end += 1);
        Ok(expr)
    }
}
