//! The output of `smal grep`, in grep's own form and colours.

use std::io::{self, BufWriter, Write};

use clap::ColorChoice;

use crate::cli::process::streams::{StandardOutput, Unread, stdout_error};
use crate::text::Diagnostic;

#[derive(Clone, Copy)]
pub(super) enum Style {
    Plain,
    Match,
    Name,
    Number,
    Separator,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Prefix {
    pub number: Option<u64>,
    /// The byte-order mark of UTF-8.
    pub mark: bool,
}

pub(super) struct Printer {
    out: BufWriter<StandardOutput>,
    pub has_colour: bool,
}

impl Printer {
    pub(super) fn new(choice: ColorChoice) -> Self {
        let has_colour = match choice {
            ColorChoice::Auto => anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
            choice => choice == ColorChoice::Always,
        };
        Self { out: BufWriter::with_capacity(1 << 16, StandardOutput::new(Unread::Stop)), has_colour }
    }

    #[inline]
    pub(super) fn print(&mut self, style: Style, text: &[u8]) -> Result<(), Diagnostic> {
        let colour: &[u8] = match style {
            Style::Match => b"\x1b[1;31m",
            Style::Name => b"\x1b[35m",
            Style::Number => b"\x1b[32m",
            Style::Separator => b"\x1b[36m",
            Style::Plain => b"",
        };
        if self.has_colour && !colour.is_empty() && !text.is_empty() {
            [colour, text, b"\x1b[0m"].into_iter().try_for_each(|bytes| self.out.write_all(bytes))
        } else {
            self.out.write_all(text)
        }
        .map_err(stdout_error)
    }

    #[inline]
    pub(super) fn begin_line(
        &mut self,
        name: Option<&str>,
        Prefix { number, mark }: Prefix,
    ) -> Result<(), Diagnostic> {
        if mark {
            self.print(Style::Plain, "\u{feff}".as_bytes())?;
        }
        if let Some(name) = name {
            self.print(Style::Name, name.as_bytes())?;
            self.print(Style::Separator, b":")?;
        }
        if let Some(number) = number {
            self.print(Style::Number, itoa::Buffer::new().format(number).as_bytes())?;
            self.print(Style::Separator, b":")?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn end_line(&mut self, style: Style, text: &[u8]) -> Result<(), Diagnostic> {
        self.print(style, text)?;
        self.print(Style::Plain, b"\n")
    }

    pub(super) fn flush(&mut self) -> Result<(), Diagnostic> {
        self.out.flush().map_err(stdout_error)
    }
}
