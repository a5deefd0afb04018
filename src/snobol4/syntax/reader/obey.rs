//! The effects of the control lines in a program's files.

use std::ops::Range;

use super::control::{Control, NO_BLOCKS, controls};
use super::{MAX_ERRORS, Reader, diagnostic};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::source::Problem;
use crate::snobol4::syntax::{File, Origin};
use crate::text::Diagnostic;

impl Reader<'_> {
    /// Obeys the controls of a line, up to the first error.
    pub(super) fn obey(&mut self, file: &File, line: Range<usize>, origin: &mut Origin, depth: usize) {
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
                Control::Include(name) if listing.modes.includes.is_new(name) => {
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
            None => self.listing.modes.includes.read(name, from.folder.as_deref(), depth)?.into(),
        };
        let is_as_written = self.listing.dialect.has(Switch::Csnobol4Lines);
        let name = if is_as_written { name.trim_ascii_end().into() } else { included.name.clone() };
        self.file(name, included, depth + 1);
        Ok(())
    }
}
