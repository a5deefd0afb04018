//! What SPITBOL prints about an error that ends a run, and its exit status.

use super::{error_number, error_text};
use crate::snobol4::catalog::{Detail, Fault};
use crate::snobol4::peers::{Notice, Progress};
use crate::snobol4::syntax::Origin;

/// The exit status for a program that is not run.
pub(crate) const REJECTED: u8 = 231;

/// The exit status after an error in reading a program. There is none for a missing `END` or include file.
#[cfg(feature = "cli")]
pub(crate) fn rejection_status(error: &crate::text::Diagnostic) -> Option<u8> {
    let is_in_text = error.message() != crate::snobol4::syntax::NO_END && error.name() != "include";
    (error.class() == crate::text::Class::Rejected && is_in_text).then_some(REJECTED)
}

pub(crate) fn notice(fault: Fault, detail: &Detail, at: Progress) -> Notice {
    let (Origin { file_name: file, line, .. }, statement) = (&at.statement.origin, at.statement.number);
    let number = error_number(fault, detail);
    let text = Some(error_text(number).as_bytes()).filter(|text| !text.is_empty()).unwrap_or(at.error_text);
    let message = [format!("{file}({line}) : error {number:03} -- ").as_bytes(), text, b"\n"].concat();
    if !at.has_begun {
        let on_output = [&message[..], b"\n"].concat();
        return Notice { on_output, on_error: message, status: REJECTED };
    }
    let mut place = format!(
        "in file              {file}\nin line              {line}\nin statement         {statement}\n"
    );
    place.extend(at.count.map(|count| format!("stmts executed       {count}\n")));
    Notice {
        on_output: [b"\n\n\n", &message[..], b"\n\n\n\n\n", place.as_bytes(), b"\n"].concat(),
        on_error: [&message[..], b"\n\n", place.as_bytes(), b"\n"].concat(),
        status: at.code as u8,
    }
}
