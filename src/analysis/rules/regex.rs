//! Turns a terminal's regular expression into the usual notation, over bytes (clause `routines.lexer.regex`).

use std::fmt::Write;

use crate::analysis::base::syntax;
use crate::analysis::routines::{MAX_NESTING, escape, too_deep};
use crate::text::{Diagnostic, Source, Span};

pub(super) fn translate(source: &Source, span: Span) -> Result<String, Diagnostic> {
    let mut reader = Reader { source, at: span.start, end: span.end, pattern: String::new() };
    // The two notations have the same precedence, so the operators carry over one by one.
    let mut brackets = Vec::new();
    loop {
        while reader.take('(') {
            brackets.push(reader.at - 1);
            if brackets.len() > MAX_NESTING {
                return Err(too_deep().at(source.place(reader.at - 1..reader.at)));
            }
            reader.pattern.push_str("(?:");
        }
        reader.component()?;
        loop {
            if reader.take('*') {
                while reader.take('*') {}
                reader.pattern.push('*');
            } else if !brackets.is_empty() && reader.take(')') {
                brackets.pop();
                reader.pattern.push(')');
            } else {
                break;
            }
        }
        if reader.take('+') {
            reader.pattern.push('|');
        } else if !reader.take('.') {
            return match brackets.pop() {
                _ if reader.at < reader.end => Err(reader.error("expected `.`, `+` or `*`")),
                Some(open) => Err(syntax(source, open..open + 1, "this `(` is not closed")),
                None => Ok(reader.pattern),
            };
        }
    }
}

struct Reader<'a> {
    source: &'a Source,
    at: usize,
    end: usize,
    pattern: String,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text()[self.at..self.end]
    }

    fn error(&self, message: &str) -> Diagnostic {
        syntax(self.source, self.at..self.at + 1, message)
    }

    /// Takes `sign` after any blanks.
    fn take(&mut self, sign: char) -> bool {
        self.at = self.end - self.rest().trim_start().len();
        self.take_here(sign)
    }

    fn take_here(&mut self, sign: char) -> bool {
        let found = self.rest().starts_with(sign);
        self.at += usize::from(found);
        found
    }

    fn component(&mut self) -> Result<(), Diagnostic> {
        let (open, first) = (self.at, self.rest().chars().next());
        self.at += first.map_or(0, char::len_utf8);
        match first {
            Some('e') => self.pattern.push_str("(?:)"),
            Some('w') => self.pattern.push_str(r"[\x08-\x0d\x20]"),
            Some('d') => self.pattern.push_str("[0-9]"),
            Some('l') => self.pattern.push_str("[a-zA-Z]"),
            Some('\'') => {
                let bytes = self.character(open)?;
                self.close('\'', open)?;
                self.write("(?:", &bytes, ")");
            }
            Some('!') if self.take_here('\'') => {
                let byte = self.byte(open)?;
                self.close('\'', open)?;
                self.write("[^", &[byte], "]");
            }
            Some('"') => {
                let mut bytes = Vec::new();
                while !self.take_here('"') {
                    bytes.extend(self.character(open)?);
                }
                self.write("(?:", &bytes, ")");
            }
            Some('<') => {
                let (low, high) = (self.byte(open)?, self.byte(open)?);
                self.close('>', open)?;
                if low > high {
                    return Err(syntax(self.source, open..self.at, "this range ends before it begins"));
                }
                self.write("[", &[low], "-");
                self.write("", &[high], "]");
            }
            Some(sign @ ('[' | '|')) => {
                let (before, close) = if sign == '[' { ("[", ']') } else { ("[^", '|') };
                let mut bytes = Vec::new();
                while !self.take_here(close) {
                    bytes.push(self.byte(open)?);
                }
                if bytes.is_empty() {
                    return Err(syntax(self.source, open..self.at, "this set is empty"));
                }
                self.write(before, &bytes, "]");
            }
            _ => {
                self.at = open;
                let hint =
                    r#"the components are 'c', !'c', "text", <az>, [set], |not in set|, e, w, d and l"#;
                return Err(self.error("expected a component of a regular expression").with_hint(hint));
            }
        }
        Ok(())
    }

    fn write(&mut self, before: &str, bytes: &[u8], after: &str) {
        self.pattern.push_str(before);
        bytes.iter().for_each(|byte| _ = write!(self.pattern, r"\x{byte:02x}"));
        self.pattern.push_str(after);
    }

    fn unclosed(&self, open: usize) -> Diagnostic {
        syntax(self.source, open..open + 1, "this is not closed where it should be")
            .with_hint(r"a `}` ends the expression, unless it is written `\}`")
    }

    fn close(&mut self, sign: char, open: usize) -> Result<(), Diagnostic> {
        if self.take_here(sign) { Ok(()) } else { Err(self.unclosed(open)) }
    }

    /// The bytes of one character: several, if it is not ASCII.
    fn character(&mut self, open: usize) -> Result<Vec<u8>, Diagnostic> {
        let character = self.rest().chars().next().ok_or_else(|| self.unclosed(open))?;
        let (bytes, length) = if character == '\\' {
            let (byte, length) =
                escape(self.rest().as_bytes()).ok_or_else(|| self.error("there is no such escape"))?;
            (vec![byte], length)
        } else {
            (character.to_string().into_bytes(), character.len_utf8())
        };
        self.at += length;
        Ok(bytes)
    }

    fn byte(&mut self, open: usize) -> Result<u8, Diagnostic> {
        let at = self.at;
        match self.character(open)?[..] {
            [byte] => Ok(byte),
            _ => Err(syntax(
                self.source,
                at..self.at,
                "a set or a range holds bytes, and this character is several",
            )
            .with_hint(r#"write it as an alternative, `+ "č"`, or give a byte as `\xe8`"#)),
        }
    }
}
