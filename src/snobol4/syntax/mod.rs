//! From the bytes of a program to statements.
//!
//! `files` loads, `lines` cuts into statements, `grammar.pest` says what a statement is, and `reader`
//! puts the program together, obeying its control lines.

mod build;
mod constants;
mod direct;
mod files;
mod hints;
mod lines;
pub(super) mod literal;
mod lookalikes;
#[cfg(feature = "cli")]
mod margin;
mod names;
mod operators;
mod parse;
mod prototype;
mod reader;
mod show;
mod spell;
mod tree;

pub(super) use super::dialect::Dialect;
pub(super) use build::{Parsed, Parser};
pub(super) use constants::{Constants, may_be_variable};
pub(super) use direct::{Postfix, Token, given_up};
pub(super) use files::File;
pub(super) use lines::{is_blank, is_letter, is_name_part};
pub(super) use names::{Name, Names, OWN_VARIABLES};
pub(super) use operators::{Infix, Operator};
pub(super) use prototype::{Prototype, without_blanks};
#[cfg(feature = "cli")]
pub(crate) use reader::Refusal;
pub(super) use reader::{Listing, Modes, Settings, read_again, read_code, read_program};
#[cfg(feature = "cli")]
pub(super) use reader::{NO_END, read_files};
pub(super) use show::show_statement;
pub(super) use spell::{spell, spell_string};
pub(super) use tree::{Block, Expr, Goto, Origin, Statement, targets};
#[cfg(feature = "cli")]
pub(super) use {margin::Margin, reader::transcript::Transcript};
