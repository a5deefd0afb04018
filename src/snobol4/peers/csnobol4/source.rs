//! CSNOBOL4's control lines, and its report of the errors in a program's text.

use crate::snobol4::peers::Notice;
use crate::snobol4::peers::source::{Located, Problem, Rejection};
use crate::snobol4::syntax::{Control, ControlText, Parsed};

/// The meaning of a control, where it differs from that in the default dialect (`snobol4.dialect.csnobol4-lines`).
pub(crate) fn control<'a>(text: &ControlText<'a>) -> Option<Parsed<Control<'a>>> {
    match &*text.name {
        "ERROR" | "NOERROR" => Some(Ok(Control::Unknown(text.word))),
        "LINE" if text.is_bare() => Some(Ok(Control::Unknown(text.word))),
        "LINE" if text.has_stray_operand() => Some(Err(text.malformed_line())),
        _ => None,
    }
}

pub(crate) fn rejection(problem: Problem) -> Option<Rejection> {
    let (number, text) = match problem {
        Problem::MalformedEnd => (Some(27), "Erroneous END statement"),
        Problem::IncludeOperand => (Some(29), "Erroneous INCLUDE statement"),
        Problem::MissingInclude => (Some(30), "Cannot open INCLUDE file"),
        Problem::LineOperand => (Some(31), "Erroneous LINE statement"),
        Problem::MissingEnd => (Some(32), "Missing END statement"),
        Problem::DuplicateLabel => (None, "Previously defined label"),
        Problem::Unparsed => return None,
    };
    Some(Rejection { number, text, at: None })
}

pub(crate) fn notice(errors: &[Located]) -> Notice {
    /// The columns in which a listing has the number of the statement.
    const MARGIN: &str = "        ";
    const LONGEST_LINE: usize = 1024;
    let (mut report, mut last) = (String::new(), "ERRORS DETECTED IN SOURCE PROGRAM\n\n".to_owned());
    for &Located { rejection: Rejection { number, text, .. }, file, line, column, source } in errors {
        if let Some(number) = number {
            last = format!("{file}:{line}: Error {number} in statement 0 at level 0\n{text}\n");
            break;
        }
        let source = &source[..source.len().min(LONGEST_LINE)];
        let blank = |&byte| if byte == b'\t' { '\t' } else { ' ' };
        let indent: String = source.iter().take(column).map(blank).collect();
        let source = String::from_utf8_lossy(source);
        report += &format!("{MARGIN}{source}\n{MARGIN}{indent}^\n{file}:{line}: *** {text}\n\n");
    }
    Notice { on_error: (report + &last).into(), status: 1, ..Notice::default() }
}
