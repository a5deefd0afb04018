//! One reader for the forms of EBNF in use: the W3C's, ISO 14977's, Wirth's and the textbooks'
//! (clauses `analysis.ebnf.*`).
//!
//! Those forms give the same signs different meanings, so the file as a whole decides. `survey` finds the defined
//! words, `lexer` the tokens, `layout` the rules and the file's habits, `meaning` what each token is under those,
//! and `parser` the expressions. Each notes in `doubts` where it could have decided otherwise.

mod doubts;
mod layout;
mod lexer;
mod literal;
mod meaning;
mod parser;
mod survey;

use super::draft::Draft;
use crate::analysis::base::budget::admit;
use crate::analysis::grammar::Grammar;
use crate::text::{Error, Source};
use meaning::Interpreter;
use parser::{COMMA, Joints, Parser};

pub(crate) fn read(source: &Source) -> Result<Grammar, Error> {
    admit(source)?;
    let defined = survey::Defined::in_file(source.text());
    let (tokens, mut doubts) = lexer::tokens(source, &defined)?;
    let (rules, style) = layout::rules(source, &tokens, &mut doubts)?;
    let (mut draft, mut joints) = (Draft::new(source), Joints::default());
    for rule in &rules {
        let left = draft.vocabulary.meta(&rule.name, rule.head[0].span);
        let rest = &Interpreter { source, style: &style, doubts: &mut doubts }.pieces(rule)?;
        let (last, comment) = (rule.arrow().span, rule.arrow().comment);
        let parser =
            Parser { draft: &mut draft, doubts: &mut doubts, joints: &mut joints, rest, last, comment };
        let rights = parser.right_side(rule)?;
        draft.define(left, rule.head_span(), rights);
        draft.tokens.extend(rule.is_token.then_some(left));
    }
    if joints.without >= joints.commas.len() {
        joints.commas.iter().for_each(|&span| doubts.note(COMMA, span));
    }
    draft.warnings = doubts.warnings(source);
    draft.finish(false, "`name ::= [a-z]+`")
}
