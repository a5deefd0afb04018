//! From the bytes of a program to statements.
//!
//! `files` loads a file, `lines` cuts it into statements, and `grammar.pest` defines a statement. `parse` parses one by
//! that grammar, and `direct` is a faster parser for the engine. `reader` assembles the program, and obeys its control lines.

mod build;
mod direct;
mod files;
mod hints;
mod lines;
mod lookalikes;
#[cfg(feature = "cli")]
mod margin;
mod names;
mod operators;
mod parse;
mod prototype;
mod reader;
mod show;
mod tree;

pub(super) use super::dialect::Dialect;
pub(super) use build::{Parsed, Parser, SyntaxError};
pub(super) use direct::{Postfix, Token, given_up};
pub(super) use files::File;
pub(super) use lines::{Item, Text, begins_comment, is_blank, is_letter, is_name_part};
pub(super) use names::{Name, Names, OWN_VARIABLES};
pub(super) use operators::{Infix, Operator};
pub(super) use prototype::{Prototype, without_blanks};
pub(super) use reader::{
    Control, ControlText, Listing, Modes, Settings, read_again, read_code, read_program,
};
pub(super) use show::{show_statement, spell, spell_string};
pub(super) use tree::{Block, Expr, Goto, Origin, Statement, targets};
#[cfg(feature = "cli")]
pub(crate) use {
    margin::complete_program,
    reader::{NO_END, Refusal, read_files, transcript::Transcript},
};
