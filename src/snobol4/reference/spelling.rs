//! A pattern value as SNOBOL4 text, with the place of each of its parts. Nothing here changes what a program computes.

use std::ops::Range;
use std::rc::Rc;

use super::State;
use super::pattern::{Kind, Pattern, Target};
use super::value::{Expression, Place, Value};
use crate::snobol4::catalog::Keyword;
use crate::snobol4::syntax::{spell, spell_string};

/// A pattern may share its parts, and so be exponentially longer as text. Past this length the rest is `…`.
const LONGEST: usize = 2000;
const DEEPEST: usize = 200;

/// The span of a pattern in the text, and the spans of its parts.
pub struct Part {
    pub span: Range<usize>,
    pub parts: Vec<Rc<Part>>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Alternation,
    Concatenation,
    Naming,
}

impl State<'_> {
    pub fn spell_pattern(&self, pattern: &Pattern) -> (String, Rc<Part>) {
        let mut text = String::new();
        let whole = self.spell_part(pattern, Precedence::Alternation, 0, &mut text);
        (text, whole)
    }

    fn spell_part(&self, pattern: &Pattern, least: Precedence, depth: usize, text: &mut String) -> Rc<Part> {
        use Precedence::{Alternation, Concatenation, Naming};
        let (own, before, inner, between, after) = match &pattern.kind {
            _ if text.len() > LONGEST || depth > DEEPEST => (Naming, "…".into(), vec![], "", String::new()),
            Kind::Alt(first, second) => (Alternation, String::new(), vec![first, second], " | ", "".into()),
            Kind::Seq(first, second) => (Concatenation, "".into(), vec![first, second], " ", "".into()),
            Kind::Cond(inner, target) => {
                (Naming, String::new(), vec![inner], "", format!(" . {}", self.spell_target(target)))
            }
            Kind::Imm(inner, target) => {
                (Naming, String::new(), vec![inner], "", format!(" $ {}", self.spell_target(target)))
            }
            Kind::Arbno(inner) => (Naming, "ARBNO(".into(), vec![inner], "", ")".into()),
            Kind::Once(inner) => (Naming, "FENCE(".into(), vec![inner], "", ")".into()),
            _ => (Naming, self.spell_primitive(pattern), vec![], "", String::new()),
        };
        let (open, close) = if own < least { ("(", ")") } else { ("", "") };
        let (start, within) = (text.len(), if before.is_empty() { own } else { Alternation });
        text.extend([open, &before]);
        let mut parts = Vec::new();
        for (inner, separator) in inner.into_iter().zip(["", between]) {
            text.push_str(separator);
            parts.push(self.spell_part(inner, within, depth + 1, text));
        }
        text.extend([&after, close]);
        Rc::new(Part { span: start..text.len(), parts })
    }

    fn spell_primitive(&self, pattern: &Pattern) -> String {
        match &pattern.kind {
            Kind::Lit(text) if text.len() > LONGEST => spell_string(&text[..LONGEST]) + "…",
            Kind::Lit(text) => spell_string(text),
            _ if self.is_rem(pattern) => "REM".into(),
            Kind::Counted(primitive, count) => format!("{}({count})", primitive.name()),
            Kind::Listed(primitive, set) => {
                format!("{}({})", primitive.name(), self.spell_set(set.iter().copied().collect()))
            }
            Kind::Cursor(target) => format!("@{}", self.spell_target(target)),
            Kind::Defer(expression) => self.spell_deferred(expression),
            Kind::Pending(primitive, expression) => {
                format!("{}({})", primitive.name(), self.spell_deferred(expression))
            }
            Kind::Arb => "ARB".into(),
            Kind::Bal => "BAL".into(),
            Kind::Fail => "FAIL".into(),
            Kind::Fence => "FENCE".into(),
            Kind::Abort => "ABORT".into(),
            Kind::Succeed => "SUCCEED".into(),
            _ => "…".into(),
        }
    }

    /// Only its address tells `REM` from `RTAB(0)`.
    fn is_rem(&self, pattern: &Pattern) -> bool {
        let rem = self.names.find_own("REM").map(|name| self.variable(name));
        matches!(pattern.kind, Kind::Counted(..))
            && matches!(rem, Some(Value::Pattern(rem)) if std::ptr::eq(&*rem, pattern))
    }

    /// A set that has all the letters of one case shows them as `&UCASE` or `&LCASE`.
    fn spell_set(&self, mut bytes: Vec<u8>) -> String {
        let mut operands = Vec::new();
        for (keyword, letters) in [(Keyword::UCase, b'A'..=b'Z'), (Keyword::LCase, b'a'..=b'z')] {
            if letters.clone().all(|letter| bytes.contains(&letter)) {
                bytes.retain(|byte| !letters.contains(byte));
                operands.push(format!("&{}", keyword.name()));
            }
        }
        operands.extend((!bytes.is_empty()).then(|| spell_string(&bytes)));
        operands.join(" ")
    }

    fn spell_deferred(&self, expression: &Expression) -> String {
        format!("*{}", spell(&expression.operand[0], &self.names))
    }

    pub fn spell_target(&self, target: &Target) -> String {
        match target {
            Target::Place(Place::Variable(name)) => self.names.shown(*name).into_owned(),
            Target::Place(Place::Keyword(keyword)) => format!("&{}", keyword.name()),
            Target::Place(_) => "…".into(),
            Target::Later(expression) => self.spell_deferred(expression),
        }
    }
}
