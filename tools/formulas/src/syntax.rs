//! The formulas of one language, with every name resolved.

use std::ops::Index;

use crate::book::Span;
use crate::eval::{Primitive, Value};
use crate::types::{Atom, Type};

/// The index of a [`Definition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u32);

/// The index of a variable in the frame of its equation. The arguments come first.
pub type Slot = usize;

/// The index of an equation or a case in [`Definitions::branches`].
pub type Branch = usize;

#[derive(Default)]
pub struct Definitions {
    pub all: Vec<Definition>,
    pub types: Vec<(String, Type)>,
    /// Each is an equation with one parameter, in the frame of the equation around it.
    pub lambdas: Vec<Equation>,
    pub branches: Vec<Span>,
}

impl Definitions {
    pub fn find(&self, name: &str) -> Option<Id> {
        self.all.iter().position(|definition| definition.name == name).map(|index| Id(index as u32))
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.all.len() as u32).map(Id)
    }
}

impl Index<Id> for Definitions {
    type Output = Definition;

    fn index(&self, id: Id) -> &Definition {
        &self.all[id.0 as usize]
    }
}

pub struct Definition {
    pub name: String,
    pub span: Span,
    pub kind: Kind,
    /// `None` for a name that is written without parentheses.
    pub parameters: Option<Vec<Type>>,
    pub result: Type,
    /// Those of a formula, or the one for a state's first value. Empty if nothing uses the definition.
    pub equations: Vec<Equation>,
    /// The size of its frame.
    pub slots: usize,
}

impl Definition {
    pub fn parameters(&self) -> &[Type] {
        self.parameters.as_deref().unwrap_or_default()
    }

    /// The type of the name alone.
    pub fn own_type(&self) -> Type {
        match &self.parameters {
            Some(parameters) => Atom::Function(parameters.clone(), self.result.clone()).into(),
            None => self.result.clone(),
        }
    }
}

#[derive(Clone)]
pub enum Kind {
    Formula,
    State,
    Given(Primitive),
    Constructor,
    /// Gives the field with this index.
    Selector(usize),
    Family(Vec<Id>),
}

pub struct Equation {
    pub branch: Branch,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
}

pub struct Expr {
    pub span: Span,
    pub form: Form,
}

impl Expr {
    /// The string and its pieces, if this is `s is a·b`.
    pub fn cut(&self) -> Option<(&Self, &[Pattern])> {
        let Form::Is(text, Pattern { shape: Shape::Pieces(pieces), .. }) = &self.form else { return None };
        Some((text, pieces))
    }
}

pub enum Form {
    Literal(Value),
    Local(Slot),
    /// A definition with parameters, as a value.
    Function(Id),
    Call(Id, Vec<Expr>),
    /// The application of a map, or of a function that is a value.
    Apply(Box<Expr>, Vec<Expr>),
    Lambda(usize),
    Collection(Collection, Vec<Expr>),
    Comprehension(Collection, Box<Comprehension>),
    Range(Box<[Expr; 2]>),
    Element(Box<[Expr; 2]>),
    Slice(Box<[Expr; 3]>),
    Size(Box<Expr>),
    Minus(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// A chain such as `a ≤ b < c`.
    Compare(Box<Expr>, Vec<(Relation, Expr)>),
    Is(Box<Expr>, Pattern),
    Not(Box<Expr>),
    Logical(Connective, Box<[Expr; 2]>),
    OrElse(Box<[Expr; 2]>),
    /// `∀` joins its conditions by `and`, and `∃` by `or`.
    Quantified(Connective, Box<Comprehension>),
    ForEach(Box<Comprehension>),
    First(Box<Expr>),
    Outcome(Box<Expr>),
    Stop(Stop),
    Cases(Vec<Case>),
    /// `step, if condition`.
    When(Box<Case>),
    Steps(Vec<Expr>, Box<Expr>),
    Bind(Pattern, Box<Expr>),
    Change(Box<Change>),
    With(Vec<Change>, Box<Expr>),
}

/// The members of a map are pairs.
#[derive(Clone, Copy, PartialEq)]
pub enum Collection {
    Tuple,
    Sequence,
    Set,
    Map,
}

pub struct Comprehension {
    pub qualifiers: Vec<Qualifier>,
    pub body: Expr,
    /// The qualifiers give the members in the collection's own order.
    pub is_in_order: bool,
}

pub enum Qualifier {
    Generator(Pattern, Expr),
    Condition(Expr),
}

pub struct Case {
    pub branch: Branch,
    /// `None` for `otherwise`.
    pub condition: Option<Expr>,
    pub result: Expr,
}

pub struct Change {
    pub state: Id,
    /// The entry that changes, if the state is a map.
    pub key: Option<Expr>,
    pub value: Expr,
}

/// Defines an enum, and the sign or the word of each variant.
macro_rules! signs {
    ($name:ident: $($sign:literal $variant:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $name { $($variant),* }

        impl $name {
            pub fn written(text: &str) -> Option<Self> {
                [$(($sign, Self::$variant)),*].into_iter().find_map(|(sign, own)| (sign == text).then_some(own))
            }
        }
    };
}

signs! { Operator: "+" Add, "−" Subtract, "×" Multiply, "/" Divide, "div" Quotient, "rem" Remainder,
"·" Concatenate, "++" Append, "∪" Union, "∖" Difference }
signs! { Relation: "=" Equal, "≠" Unequal, "≡" Identical, "<" Less, "≤" AtMost, ">" Greater, "≥" AtLeast,
"∈" In, "∉" NotIn }
signs! { Connective: "∀" And, "∃" Or }
signs! { Stop: "fail" Fail, "trap" Trap, "halt" Halt, "undefined" Undefined }

pub struct Pattern {
    pub span: Span,
    pub shape: Shape,
}

pub enum Shape {
    Any,
    /// A new variable, which may be limited to a type.
    Bind(Slot, Option<Type>),
    Within(Type),
    /// A literal, a constant, or a variable that has a value already.
    Equal(Box<Expr>),
    Form(Id, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    /// The first members, and the rest.
    Sequence(Vec<Pattern>, Option<Box<Pattern>>),
    /// A string, cut into pieces.
    Pieces(Vec<Pattern>),
    Either(Vec<Pattern>),
}
