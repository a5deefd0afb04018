//! SPITBOL's control lines, its rules for statements beyond those of `scanner`, and its report of the errors in a
//! program's text.

use super::constants::may_be_variable;
use super::scanner::control_error;
use super::{REJECTED, error_text};
use crate::snobol4::peers::Notice;
use crate::snobol4::peers::source::{Located, Problem, Rejection, Respellings};
use crate::snobol4::syntax::{
    Control, ControlText, Expr, Goto, Name, Names, Operator, Parsed, Statement, SyntaxError, Text, is_blank,
};

const CANNOT_INCLUDE: u16 = 285;
const MALFORMED_CONTROL: u16 = 247;

/// The full name of a control, which its first four letters identify (`snobol4.dialect.cards`).
pub(crate) fn control_name(word: &str) -> Option<&'static str> {
    const NAMES: &str = "CASE COPY DOUBLE EJECT ERRORS EXECUTE FAIL INCLUDE LINE LIST NOERRORS NOEXECUTE NOFAIL \
        NOLIST NOOPT NOPRINT OPTIMIZE PRINT SINGLE SPACE STITL TITLE";
    NAMES.split(' ').find(|name| word.starts_with(&name[..4]))
}

/// Whether a comma and another control may follow this one on its line.
pub(crate) fn may_be_followed(name: &str) -> bool {
    !matches!(name, "CASE" | "COPY" | "EJECT" | "INCLUDE" | "LINE" | "SPACE" | "STITL" | "TITLE")
}

/// The meaning of a control, where it differs from that in the default dialect (`snobol4.dialect.cards`,
/// `snobol4.dialect.spitbol-lines`).
pub(crate) fn control<'a>(text: &ControlText<'a>) -> Option<Parsed<Control<'a>>> {
    let error = |message, number| Err(text.error(message, Some(numbered(number))));
    Some(match &*text.name {
        "FAIL" | "NOFAIL" => Ok(Control::Fail(text.name == "FAIL")),
        "IN" => Ok(Control::Columns(text.number().filter(|&columns| columns > 0))),
        "HIDE" => Ok(Control::Unknown(text.word)),
        _ if !text.dialect.profile.is_exact() => return None,
        "PLUSOPS" | "BLOCKS" => Ok(Control::Unknown(text.word)),
        _ if text.is_bare() => return None,
        "" => error("a control line begins with a word", control_error(text.operands)),
        "CASE" if text.number().is_none() => error("-CASE needs a number", MALFORMED_CONTROL),
        "LINE" if text.has_stray_operand() || text.number() == Some(0) => Err(text.malformed_line()),
        _ => return None,
    })
}

/// Whether the first blanks of a statement's body end its subject. They do not if a binary `?` or `&` follows, which
/// binds less tightly (`snobol4.dialect.question-ends-subject`, `snobol4.dialect.compound-subject`).
pub(crate) fn blanks_end_subject(text: &Text) -> bool {
    let is_binary = |at: usize| text.plain.get(at + 1).copied().is_some_and(is_blank);
    let outermost = || text.nested(text.label_length()).filter(|&(_, _, depth)| depth == 0);
    memchr::memchr2(b'?', b'&', &text.plain).is_none()
        || !outermost()
            .take_while(|&(_, byte, _)| byte != b'=')
            .any(|(at, byte, _)| b"?&".contains(&byte) && is_binary(at))
}

/// Spells all subscripts with `<` and `>`, and moves the bracket of a subscript or a goto in front of any blanks before
/// it (`snobol4.dialect.blank-before-bracket`). The text before `from` is a label.
pub(crate) fn respell_brackets(text: &Text, from: usize) -> Respellings {
    let (mut respellings, mut in_gotos) = (Vec::new(), false);
    if memchr::memchr3(b'<', b'[', b']', &text.plain).or(memchr::memchr(b':', &text.plain)).is_none() {
        return respellings;
    }
    for (at, byte, depth) in text.nested(from) {
        in_gotos |= byte == b':';
        let bracket = match byte {
            b'<' | b'[' => b'<',
            b']' => b'>',
            b'(' if in_gotos && depth == 1 => b'(',
            _ => continue,
        };
        let blanks = text.plain[..at].trim_ascii_end().len();
        if bracket != b'>' && (from + 1..at).contains(&blanks) {
            respellings.extend([(blanks, bracket), (at, text.plain[blanks])]);
        } else if bracket != byte {
            respellings.push((at, bracket));
        }
    }
    respellings
}

/// Applies to a parsed statement the rules that need its tree. An error is a message.
pub(crate) fn finish_statement(statement: &mut Statement) -> Result<(), &'static str> {
    if let Some(Expr::Assign(operands)) = &mut statement.body {
        find_replacements(&mut operands[1]);
    }
    statement.body.iter().try_for_each(check_variables)?;
    statement.gotos().try_for_each(|goto| match goto {
        Goto::Computed(expr) if !may_be_variable(expr) => Err("a value stands where a label must"),
        Goto::Computed(expr) | Goto::Direct(expr) => check_variables(expr),
        Goto::Label(_) => Ok(()),
    })
}

/// The same for the argument of `EVAL`.
pub(crate) fn finish_expression(expr: &mut Expr) -> Result<(), &'static str> {
    find_replacements(expr);
    check_variables(expr)
}

/// Turns `S P = R` into a replacement wherever the `=` is outside all brackets, as in `X = S P = R`.
fn find_replacements(mut expr: &mut Expr) {
    loop {
        if let Expr::Assign(operands) = expr
            && let [Expr::Concatenation(parts), value] = &mut **operands
        {
            let (subject, value) = (parts.remove(0), std::mem::replace(value, Expr::Null));
            let pattern =
                if parts.len() == 1 { parts.remove(0) } else { Expr::Concatenation(std::mem::take(parts)) };
            *expr = Expr::Replace(Box::new([subject, pattern, value]));
        }
        expr = match expr {
            Expr::Assign(operands) => &mut operands[1],
            Expr::Replace(operands) => &mut operands[2],
            _ => return,
        };
    }
}

/// Rejects an operand that has to be a variable and cannot be one, however the functions are defined.
fn check_variables(expr: &Expr) -> Result<(), &'static str> {
    let variable = match (expr, expr.operator()) {
        (Expr::Assign(_) | Expr::Replace(_), _) => expr.operands().first(),
        (_, Some(Operator::Unary(b'.' | b'@' | b'&') | Operator::Binary(b'.' | b'$'))) => {
            expr.operands().last()
        }
        _ => None,
    };
    if variable.is_some_and(|variable| !may_be_variable(variable)) {
        return Err("a value stands where a variable must");
    }
    expr.operands().iter().try_for_each(check_variables)
}

/// SPITBOL creates a variable named by the first letter of each label, which `DUMP(3)` then lists.
pub(crate) fn use_initial(label: Name, names: &mut Names) {
    let initial = names.text(label)[0];
    if initial.is_ascii_alphabetic() {
        names.intern(&[initial], false);
    }
}

pub(super) fn numbered(number: u16) -> Rejection {
    Rejection { number: Some(number), text: error_text(number), at: None }
}

pub(crate) fn rejection(problem: Problem) -> Rejection {
    match problem {
        // The only error that the scanner cannot see is a value in the place of a variable.
        Problem::Unparsed => numbered(212),
        Problem::MalformedEnd => numbered(215),
        Problem::DuplicateLabel => numbered(217),
        Problem::IncludeOperand | Problem::LineOperand => numbered(MALFORMED_CONTROL),
        Problem::MissingInclude => numbered(CANNOT_INCLUDE),
        Problem::MissingEnd => {
            Rejection { number: None, text: "No END statement found in source file(s).", at: None }
        }
    }
}

impl SyntaxError {
    /// An error that SPITBOL has no number for counts as an illegal character.
    pub(crate) fn spitbol_number(&self) -> u16 {
        self.rejection.and_then(|rejection| rejection.number).unwrap_or(230)
    }
}

pub(crate) fn notice(errors: &[Located], lacks_end: bool) -> Notice {
    let mut notice = Notice { status: if lacks_end { 1 } else { REJECTED }, ..Notice::default() };
    for &Located { rejection: Rejection { number, text, at }, file, line, column, .. } in errors {
        let Some(number) = number else {
            notice.on_error.extend(format!("{text}\n").bytes());
            continue;
        };
        let column = if at.is_some() && column > 0 { format!(",{}", column + 1) } else { String::new() };
        let message = format!("{file}({line}{column}) : error {number:03} -- {text}\n\n");
        notice.on_output.extend(message.bytes());
        notice.on_error.extend(message.bytes());
        if number == CANNOT_INCLUDE {
            return Notice { status: 1, ..notice };
        }
    }
    notice
}
