//! Control lines, which begin with `-`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Reader;
use crate::snobol4::dialect::Switch;
use crate::snobol4::syntax::{File, Origin};
use crate::text::{Diagnostic, MAX_SOURCE_BYTES};

const MAX_INCLUDE_DEPTH: usize = 100;

/// SPITBOL knows each of these by its first four letters.
const SPITBOL_CONTROLS: [&str; 22] = [
    "CASE",
    "COPY",
    "DOUBLE",
    "EJECT",
    "ERRORS",
    "EXECUTE",
    "FAIL",
    "INCLUDE",
    "LINE",
    "LIST",
    "NOERRORS",
    "NOEXECUTE",
    "NOFAIL",
    "NOLIST",
    "NOOPT",
    "NOPRINT",
    "OPTIMIZE",
    "PRINT",
    "SINGLE",
    "SPACE",
    "STITL",
    "TITLE",
];

impl Reader<'_> {
    pub(super) fn control(
        &mut self,
        file: &File,
        line: Range<usize>,
        origin: &mut Origin,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let text = &file.bytes[line.clone()];
        let is_title = [b"-TITL", b"-STIT"]
            .iter()
            .any(|title| text.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(*title)));
        let is_list = self.listing.dialect.has(Switch::Cards)
            && !is_title
            && !text.iter().any(|byte| b"'\"".contains(byte));
        let mut start = line.start;
        for end in
            memchr::memchr_iter(b',', text).filter(|_| is_list).map(|at| line.start + at).chain([line.end])
        {
            self.one_control(file, start..end, origin, depth)?;
            start = end;
        }
        Ok(())
    }

    /// A control that only shapes a listing has no effect, and one that the dialect lacks draws a warning. `span`
    /// begins with the hyphen or the comma before it.
    fn one_control(
        &mut self,
        file: &File,
        span: Range<usize>,
        origin: &mut Origin,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let line = file.code_page.trim_start(&file.bytes[span.start + 1..span.end]);
        let (word, rest) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
        let digits =
            file.code_page.trim_start(rest).split(|byte| !byte.is_ascii_digit()).next().unwrap_or_default();
        let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<u32>().ok());
        let quoted = rest.iter().position(|byte| b"'\"".contains(byte)).and_then(|open| {
            let (quote, name) = (rest[open], &rest[open + 1..]);
            Some(&name[..memchr::memchr(quote, name)?])
        });
        let error = |name, message: &str| Diagnostic::error(name, message).at(file.place(span.clone()));
        let cards = self.listing.dialect.has(Switch::Cards);
        let name = word.to_ascii_uppercase();
        let known = SPITBOL_CONTROLS.iter().find(|known| cards && name.starts_with(&known.as_bytes()[..4]));
        match known.map_or(&name[..], |known| known.as_bytes()) {
            b"NOOPT" => self.listing.dialect = self.listing.dialect.without(Switch::ConstantsFirst),
            b"CASE" => self.listing.dialect.fold = number.is_some_and(|number| number != 0),
            b"PLUSOPS" => self.listing.dialect.plus_operators = number.is_some_and(|number| number != 0),
            b"EXECUTE" => self.execute = true,
            b"NOEXECUTE" => self.execute = false,
            b"ERRORS" | b"ERROR" => self.tolerates_errors = true,
            b"NOERRORS" | b"NOERROR" => self.tolerates_errors = false,
            b"HIDE" if !cards => self.hidden = true,
            b"LIST" => self.hidden = false,
            b"FAIL" if cards => self.may_fail = true,
            b"NOFAIL" if cards => self.may_fail = false,
            b"IN" if cards => {
                self.columns = number.map(|columns| columns as usize).filter(|&columns| columns > 0)
            }
            b"" | b"UNLIST" | b"NOLIST" | b"EJECT" | b"SPACE" | b"TITLE" | b"STITL" | b"SINGLE"
            | b"DOUBLE" => {}
            b"PRINT" | b"NOPRINT" | b"OPT" | b"OPTIMIZE" | b"NOBLOCKS" => {}
            b"BLOCKS" => return Err(error("unsupported", "the BLOCKS extension is not supported")),
            b"LINE" => {
                let number = number.ok_or_else(|| error("syntax", "-LINE needs a line number"))?;
                origin.line = (number as usize).saturating_sub(1);
                origin.file_name = quoted.map_or(origin.file_name.clone(), |name| file.decode(name).into());
            }
            b"INCLUDE" | b"COPY" => {
                let name =
                    quoted.ok_or_else(|| error("syntax", "the name of the file must stand in quotes"))?;
                self.include(file, name, depth).map_err(|error| error.at(file.place(span)))?;
            }
            _ if self.listing.remarks.len() < super::MAX_ERRORS => {
                let message =
                    format!("the control line `-{}` does nothing in this dialect", word.escape_ascii());
                self.listing.remarks.push(Diagnostic::warning("unsupported", message).at(file.place(span)));
            }
            _ => {}
        }
        Ok(())
    }

    /// Each name is included once. Blanks after it make it another name for the same file.
    fn include(&mut self, from: &File, name: &[u8], depth: usize) -> Result<(), Diagnostic> {
        if self.settings.sandbox {
            return Err(Diagnostic::error("sandbox", "a program in the sandbox cannot include files"));
        }
        if !self.included.insert(name.to_vec()) {
            return Ok(());
        }
        if let Some(file) = self.loaded.get(self.listing.files.len()) {
            self.file(file.clone(), depth + 1);
            return Ok(());
        }
        let name = from.decode(name.trim_ascii_end());
        let folders = self.settings.include_folders.iter().chain(&from.folder).map(PathBuf::as_path);
        let mut paths = std::iter::once(Path::new("")).chain(folders).map(|folder| folder.join(&*name));
        let path = paths.find(|path| path.is_file()).ok_or_else(|| {
            Diagnostic::error("include", format!("cannot find the file `{name}`"))
                .with_hint("name its folder with `-I` or in the variable SNOPATH")
        })?;
        let file = File::read(&path, self.settings.encoding)?;
        if depth == MAX_INCLUDE_DEPTH {
            return Err(Diagnostic::limit(
                "depth",
                format!("files include one another more than {MAX_INCLUDE_DEPTH} deep"),
            ));
        }
        if self.size + file.bytes.len() > MAX_SOURCE_BYTES {
            return Err(Diagnostic::limit(
                "too big",
                format!("the program is larger than {} MiB", MAX_SOURCE_BYTES >> 20),
            ));
        }
        self.file(file.into(), depth + 1);
        Ok(())
    }
}
