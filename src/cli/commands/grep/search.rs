//! Goes through a file a block at a time, and prints the lines that are selected.

use std::io::Read;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use super::Args;
use super::printer::{Prefix, Printer, Style};
use crate::snobol4::grep::{LineMatcher, Prefilter};
use crate::text::{Diagnostic, LineBlocks, without_end};

pub(super) enum Trouble {
    /// The other files can still be searched.
    File(Diagnostic),
    Fatal(Diagnostic),
}

pub(super) struct Search<'a> {
    args: &'a Args,
    prefilter: Option<Prefilter<'a>>,
    matcher: LineMatcher<'a>,
    printer: Printer,
    pub prints_lines: bool,
    /// One line settles what is printed for its file.
    stops_early: bool,
    pub has_selected: bool,
    /// Of the file at hand: its name if that is printed, the number of the line, and the lines selected.
    name: Option<String>,
    number: u64,
    count: u64,
    /// The file's byte-order mark is printed with its first line, because that line would begin the output.
    keeps_mark: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        args: &'a Args,
        prefilter: Option<Prefilter<'a>>,
        matcher: LineMatcher<'a>,
        printer: Printer,
    ) -> Self {
        let stops_early = args.quiet || args.files_with_matches;
        let prints_lines = !(stops_early || args.count || args.invert_match && args.only_matching);
        Self {
            args,
            prefilter,
            matcher,
            printer,
            prints_lines,
            stops_early,
            has_selected: false,
            name: None,
            number: 0,
            count: 0,
            keeps_mark: false,
        }
    }

    pub(super) fn file(&mut self, mut blocks: LineBlocks<impl Read>, name: &str) -> Result<(), Trouble> {
        let is_named = self.args.with_filename || self.args.files.len() > 1 && !self.args.no_filename;
        (self.name, self.number, self.count) = (is_named.then(|| name.to_owned()), 0, 0);
        while !self.is_settled() {
            if blocks.next().map_err(Trouble::File)?.is_empty() {
                break;
            }
            let has_prefix = is_named || self.args.line_number;
            self.keeps_mark =
                blocks.has_utf8_mark() && !(self.has_selected || has_prefix || self.args.only_matching);
            let searched = self.block(blocks.current()).map_err(|error| match error.place() {
                Some(_) => error.with_note(format!("at line {} of {name}", self.number)),
                None => error,
            });
            self.has_selected |= self.count > 0;
            // The next read may wait, as behind `tail -f`.
            searched.and(self.printer.flush()).map_err(Trouble::Fatal)?;
        }
        self.summary(name).and_then(|()| self.printer.flush()).map_err(Trouble::Fatal)
    }

    fn is_settled(&self) -> bool {
        self.stops_early && self.count > 0
    }

    fn summary(&mut self, name: &str) -> Result<(), Diagnostic> {
        if self.args.files_with_matches && self.count > 0 && !self.args.quiet {
            self.printer.end_line(Style::Name, name.as_bytes())?;
        } else if self.args.count && !self.stops_early {
            self.printer.begin_line(self.name.as_deref(), Prefix::default())?;
            self.printer.end_line(Style::Plain, self.count.to_string().as_bytes())?;
        }
        Ok(())
    }

    fn block(&mut self, mut rest: &[u8]) -> Result<(), Diagnostic> {
        while !rest.is_empty() && !self.is_settled() {
            let mut hit = 0;
            if let Some(prefilter) = &self.prefilter {
                let Some(found) = prefilter.find(rest) else { return self.pass_over(rest) };
                let start = memrchr(b'\n', &rest[..found]).map_or(0, |end| end + 1);
                self.pass_over(&rest[..start])?;
                (rest, hit) = (&rest[start..], found - start);
            }
            let (line, after) =
                rest.split_at(memchr(b'\n', &rest[hit..]).map_or(rest.len(), |end| hit + end + 1));
            self.line(line)?;
            rest = after;
        }
        Ok(())
    }

    /// Lines that cannot match.
    #[inline]
    fn pass_over(&mut self, lines: &[u8]) -> Result<(), Diagnostic> {
        if !self.args.invert_match {
            self.number += memchr_iter(b'\n', lines).count() as u64;
            return Ok(());
        }
        let mut start = 0;
        for end in memchr_iter(b'\n', lines) {
            self.number += 1;
            self.select_whole(&lines[start..=end])?;
            start = end + 1;
        }
        Ok(())
    }

    /// What is printed before the text of the current line.
    fn prefix(&self) -> Prefix {
        Prefix {
            number: self.args.line_number.then_some(self.number),
            mark: self.keeps_mark && self.number == 1,
        }
    }

    fn select_whole(&mut self, line: &[u8]) -> Result<(), Diagnostic> {
        self.count += 1;
        if self.prints_lines {
            self.printer.begin_line(self.name.as_deref(), self.prefix())?;
            self.printer.print(Style::Plain, line)?;
        }
        Ok(())
    }

    /// The pattern does not see the end of the line, which is printed as it was read.
    fn line(&mut self, line: &[u8]) -> Result<(), Diagnostic> {
        self.number += 1;
        let needs_parts = self.args.replace.is_some()
            || self.prints_lines && (self.args.only_matching || self.printer.has_colour);
        match (self.matcher.first(without_end(line))?, self.args.invert_match) {
            (Some(first), false) if needs_parts => self.select_parts(line, first),
            (Some(_), false) | (None, true) => self.select_whole(line),
            _ => Ok(()),
        }
    }

    /// Prints a line with its matches set off, replaced, or alone. A match whose replacement fails is none.
    fn select_parts(&mut self, line: &[u8], first: Range<usize>) -> Result<(), Diagnostic> {
        let Args { only_matching, global, .. } = *self.args;
        let (replaces, prefix) = (self.args.replace.is_some(), self.prefix());
        // How much of the line is dealt with, once it is selected.
        let (mut found, mut done) = (Some(first), None);
        while let Some(part) = found {
            // As in sed, no null match comes right after another match.
            let text = match replaces {
                _ if part.is_empty() && done == Some(part.start) => None,
                true => self.matcher.replacement()?,
                false => Some(&line[part.clone()]),
            };
            if let Some(text) = text {
                if self.prints_lines && !(only_matching && text.is_empty()) {
                    if only_matching || done.is_none() {
                        self.printer.begin_line(self.name.as_deref(), prefix)?;
                    }
                    if only_matching {
                        self.printer.end_line(Style::Match, text)?;
                    } else {
                        self.printer.print(Style::Plain, &line[done.unwrap_or(0)..part.start])?;
                        self.printer.print(Style::Match, text)?;
                    }
                }
                done = Some(part.end);
                if replaces && !global && !only_matching {
                    break;
                }
            }
            found =
                self.matcher.next(if part.is_empty() { next_character(line, part.end) } else { part.end })?;
        }
        self.count += u64::from(done.is_some());
        match done {
            Some(done) if self.prints_lines && !only_matching => {
                self.printer.print(Style::Plain, &line[done..])
            }
            _ => Ok(()),
        }
    }
}

/// Null matches are not sought inside a character of UTF-8.
fn next_character(line: &[u8], at: usize) -> usize {
    at + 1 + line.iter().skip(at + 1).take_while(|&&byte| byte & 0xc0 == 0x80).count()
}
