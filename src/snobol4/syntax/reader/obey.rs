//! What the control lines of a program do.

use std::ops::Range;

use super::control::{Control, controls};
use super::{MAX_ERRORS, Reader, diagnostic};
use crate::snobol4::dialect::Switch;
use crate::snobol4::syntax::{File, Origin};
use crate::text::Diagnostic;

impl Reader<'_> {
    pub(super) fn obey(&mut self, file: &File, line: Range<usize>, origin: &mut Origin, depth: usize) {
        for control in controls(&file.bytes, line.clone(), file.code_page, &self.listing.dialect) {
            let (error, rejection) = match control {
                Ok((control, span)) => match self.obey_one(control, file, span.clone(), origin, depth) {
                    Ok(()) => continue,
                    Err(error) => {
                        let rejection = self.rejection(285, Some(30), "Cannot open INCLUDE file");
                        let is_missing = error.name() == "include";
                        (error.at(file.place(span)), rejection.filter(|_| is_missing))
                    }
                },
                Err(error) => {
                    let rejection = error.rejection;
                    (diagnostic(file, *error), rejection)
                }
            };
            return self.reject(error, rejection, line.start, origin);
        }
    }

    fn obey_one(
        &mut self,
        control: Control,
        file: &File,
        span: Range<usize>,
        origin: &mut Origin,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let listing = &mut self.listing;
        match control {
            Control::Case(case) => (listing.modes.case, listing.dialect.fold) = (Some(case), case != 0),
            Control::PlusOperators(on) => listing.dialect.plus_operators = on,
            Control::Execute(on) => listing.executes = on,
            Control::Errors(on) => self.tolerates_errors = on,
            Control::Fail(on) => listing.modes.may_fail = on,
            Control::Optimize(on) => listing.modes.optimizes = on,
            Control::Hide(on) => self.hidden = on,
            Control::Columns(columns) => self.columns = columns,
            Control::Line(line, name) => {
                origin.line = line.saturating_sub(1);
                origin.file_name = name.map_or(origin.file_name.clone(), |name| file.decode(name).into());
            }
            Control::Include(name) if listing.modes.includes.is_new(name) => {
                let included = match self.loaded.get(listing.files.len()) {
                    Some(loaded) => loaded.clone(),
                    None => {
                        listing.modes.includes.read(&file.decode(name), file.folder.as_deref(), depth)?.into()
                    }
                };
                let is_as_written = listing.dialect.has(Switch::Csnobol4Lines);
                let name = if is_as_written {
                    file.decode(name.trim_ascii_end()).into()
                } else {
                    included.name.clone()
                };
                self.file(name, included, depth + 1);
            }
            Control::Blocks => return Err(Diagnostic::error("unsupported", Control::NO_BLOCKS)),
            Control::Unknown(word) if listing.remarks.len() < MAX_ERRORS => {
                let message =
                    format!("the control line `-{}` does nothing in this dialect", word.escape_ascii());
                listing.remarks.push(Diagnostic::warning("unsupported", message).at(file.place(span)));
            }
            Control::Include(_) | Control::Listing | Control::Unknown(_) => {}
        }
        Ok(())
    }
}
