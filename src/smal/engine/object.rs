//! L_f, the object program (Chovanec et al. 1973, 3.3).
//!
//! SNOBOL I needs three additions: [`Entry::continues`], [`Statement::Empty`], and a variable in
//! [`Length::Decimal`]. Its other differences follow from [`Object::language`].

use super::gier;
use super::tables::{LabelAddress, Slot, Tables};
use crate::run::Language;
use crate::text::Span;

pub(crate) struct Object {
    pub(super) language: Language,
    pub(super) entries: Vec<Entry>,
    pub(super) tables: Tables,
}

pub(super) struct Entry {
    pub statement: Statement,
    pub span: Span,
    /// This carries on the source statement before it, so it is no step of its own.
    pub continues: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub slot: Slot,
    pub span: Span,
}

pub(super) type Expression = Vec<Operand>;

pub(super) enum Statement {
    Into { left_part: Vec<Operand>, value: Expression },
    In { subject: Operand, pattern: Vec<Search>, replace: Option<Expression> },
    Go(Jump),
    Do { function: Function, operand: Operand },
    Empty,
}

pub(super) struct Search {
    pub left: Expression,
    pub hole: Option<Hole>,
}

pub(super) struct Hole {
    pub variable: Operand,
    pub length: Option<Length>,
    pub right: Expression,
}

#[derive(Clone, Copy)]
pub(super) enum Length {
    /// The length of the operand's value.
    Of(Operand),
    /// The operand's value, read as a decimal number.
    Decimal(Operand),
}

pub(super) struct Jump {
    pub condition: Option<(Operand, bool)>,
    pub go: Target,
    pub otherwise: Option<Target>,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    To(LabelAddress),
    By(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Select,
    Input,
    Lyn,
    Output,
    Length,
    Line,
    Print,
    /// The index of a function that the embedding program added.
    Added(usize),
}

impl Function {
    pub(super) const BUILT_IN: [(&str, Self); 7] = [
        ("select", Self::Select),
        ("input", Self::Input),
        ("lyn", Self::Lyn),
        ("output", Self::Output),
        ("length", Self::Length),
        ("line", Self::Line),
        ("print", Self::Print),
    ];

    pub(super) fn needs_variable(self) -> bool {
        matches!(self, Self::Input | Self::Lyn | Self::Line)
    }
}

/// One address of the object program, which 3.3 defines as a sequence of them.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the dump shows them all"))]
pub(super) enum Address {
    Delimiter(&'static str),
    Operand(Operand),
    Label(LabelAddress),
    Function(Function),
}

impl Statement {
    /// The statement address and the parameter list, in the order of 3.3.
    pub(super) fn addresses(&self) -> Vec<Address> {
        let mut list = Vec::new();
        let mut put = |delimiter: Option<&'static str>, operands: &[Operand]| {
            list.extend(delimiter.map(Address::Delimiter));
            list.extend(operands.iter().copied().map(Address::Operand));
        };
        match self {
            Self::Into { left_part, value } => {
                put(Some("INTO"), left_part);
                put(Some("PUT"), value);
            }
            Self::In { subject, pattern, replace } => {
                put(Some("IN"), &[*subject]);
                for Search { left, hole } in pattern {
                    put(Some("SEARCH"), left);
                    let Some(Hole { variable, length, right }) = hole else { continue };
                    put(Some("FOR"), &[*variable]);
                    if let Some(Length::Of(operand) | Length::Decimal(operand)) = length {
                        put(Some("LENGTH"), &[*operand]);
                    }
                    put(None, right);
                }
                if let Some(replace) = replace {
                    put(Some("REPLACE"), replace);
                }
            }
            Self::Go(Jump { condition, go, otherwise }) => {
                put(Some("GO"), &[]);
                if let Some((variable, wanted)) = condition {
                    put(Some(if *wanted { "TRUE" } else { "FALSE" }), &[*variable]);
                }
                list.extend(go.addresses("GO∘TO", "GO∘BY"));
                list.extend(otherwise.iter().flat_map(|target| target.addresses("ELSE∘TO", "ELSE∘BY")));
            }
            Self::Do { function, operand } => {
                list.extend([Address::Delimiter("DO"), Address::Function(*function)]);
                list.extend([Address::Delimiter("OF"), Address::Operand(*operand)]);
            }
            Self::Empty => put(Some("EMPTY"), &[]),
        }
        list
    }
}

impl Target {
    fn addresses(self, to: &'static str, by: &'static str) -> [Address; 2] {
        match self {
            Self::To(label) => [Address::Delimiter(to), Address::Label(label)],
            Self::By(variable) => [Address::Delimiter(by), Address::Operand(variable)],
        }
    }
}

impl Object {
    /// The words of the GIER's drum that the object program takes.
    pub(super) fn words(&self) -> usize {
        self.entries
            .iter()
            .map(|entry| entry.statement.addresses().len().div_ceil(gier::ADDRESSES_PER_WORD))
            .sum()
    }

    /// A jump to no label has no effect in SMAL (2.4.2), but is an error on the GIER and in SNOBOL I.
    pub(super) fn needs_labels(&self) -> bool {
        self.tables.gier || self.language == Language::Snobol1
    }
}
