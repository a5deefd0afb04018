//! Types. Each is a union of atoms, and one type is a subtype of another if the other includes its atoms.

use std::collections::{BTreeMap, BTreeSet};

use crate::syntax::{Definitions, Id};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Type(pub BTreeSet<Atom>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Nothing,
    Boolean(bool),
    Integer,
    Real,
    String,
    Identity,
    /// All that one constructor makes.
    Form(Id),
    Sequence(Type),
    Set(Type),
    Map(Type, Type),
    Tuple(Vec<Type>),
    Function(Vec<Type>, Type),
    /// `α` or `β`.
    Variable(char),
}

/// What each type variable stands for in one call.
pub type Instance = BTreeMap<char, Type>;

impl From<Atom> for Type {
    fn from(atom: Atom) -> Self {
        Self([atom].into())
    }
}

impl From<&Atom> for Type {
    fn from(atom: &Atom) -> Self {
        atom.clone().into()
    }
}

impl FromIterator<Type> for Type {
    fn from_iter<I: IntoIterator<Item = Self>>(types: I) -> Self {
        Self(types.into_iter().flat_map(|one| one.0).collect())
    }
}

impl Type {
    /// The type of a step that always stops.
    pub const NEVER: Self = Self(BTreeSet::new());

    pub fn boolean() -> Self {
        Self([Atom::Boolean(false), Atom::Boolean(true)].into())
    }

    pub fn number() -> Self {
        Self([Atom::Integer, Atom::Real].into())
    }

    /// The type of a family whose formulas take the one type, and give the other.
    pub fn family(parameter: Self, result: Self) -> Self {
        let function = Atom::Function(vec![Atom::Sequence(parameter).into()], result);
        Atom::Map(Atom::String.into(), Atom::Tuple(vec![Atom::Integer.into(), function.into()]).into()).into()
    }

    /// The types that every part of the book has.
    pub fn basic(name: &str) -> Option<Self> {
        Some(match name {
            "never" => Self::NEVER,
            "boolean" => Self::boolean(),
            "nothing" => Atom::Nothing.into(),
            "integer" => Atom::Integer.into(),
            "real" => Atom::Real.into(),
            "string" => Atom::String.into(),
            "identity" => Atom::Identity.into(),
            "α" | "β" => Atom::Variable(name.chars().next()?).into(),
            _ => return None,
        })
    }

    pub fn is_never(&self) -> bool {
        self.0.is_empty()
    }

    pub fn or(self, other: impl Into<Self>) -> Self {
        [self, other.into()].into_iter().collect()
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().all(|atom| other.0.contains(atom) || other.0.iter().any(|wide| atom.is_within(wide)))
    }

    /// Whether a value can have both types.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().any(|left| other.0.iter().any(|right| left.overlaps(right)))
    }

    /// The union of what `part` gives for each atom, unless it gives nothing for one.
    pub fn each(&self, part: impl FnMut(&Atom) -> Option<Self>) -> Option<Self> {
        self.0.iter().map(part).collect()
    }

    pub fn only(&self, fits: impl Fn(&Atom) -> bool) -> Self {
        Self(self.0.iter().filter(|atom| fits(atom)).cloned().collect())
    }

    /// The type of one part of its tuples.
    pub fn part(&self, index: usize) -> Self {
        let part = |atom: &Atom| if let Atom::Tuple(parts) = atom { parts.get(index).cloned() } else { None };
        self.0.iter().filter_map(part).collect()
    }

    /// The type of the members of a collection. Those of a map are its keys.
    pub fn members(&self) -> Option<Self> {
        self.each(|atom| match atom {
            Atom::String => Some(Atom::String.into()),
            Atom::Sequence(member) | Atom::Set(member) | Atom::Map(member, _) => Some(member.clone()),
            _ => None,
        })
    }

    /// Widens the variables of this parameter's type so that it includes `argument`.
    pub fn admit(&self, argument: &Self, instance: &mut Instance) {
        for given in argument.0.iter().filter(|own| !self.0.contains(own) || matches!(own, Atom::Variable(_)))
        {
            for atom in &self.0 {
                match (atom, given) {
                    (Atom::Variable(name), _) => instance.entry(*name).or_default().0.extend([given.clone()]),
                    (Atom::Sequence(own), Atom::Sequence(other)) | (Atom::Set(own), Atom::Set(other)) => {
                        own.admit(other, instance);
                    }
                    _ => {}
                }
            }
        }
    }

    pub fn instantiated(&self, instance: &Instance) -> Self {
        let one = |part: &Self| part.instantiated(instance);
        let all = |parts: &[Self]| parts.iter().map(one).collect();
        let atoms = self.0.iter().map(|atom| match atom {
            Atom::Variable(name) => instance.get(name).cloned().unwrap_or_default(),
            Atom::Sequence(member) => Atom::Sequence(one(member)).into(),
            Atom::Set(member) => Atom::Set(one(member)).into(),
            Atom::Map(key, value) => Atom::Map(one(key), one(value)).into(),
            Atom::Tuple(parts) => Atom::Tuple(all(parts)).into(),
            Atom::Function(parameters, result) => Atom::Function(all(parameters), one(result)).into(),
            _ => atom.into(),
        });
        atoms.collect()
    }

    /// Adds the constructors that a value of this type can hold, at any depth.
    pub fn add_forms(&self, definitions: &Definitions, forms: &mut BTreeSet<Id>) {
        for atom in &self.0 {
            let parts: Vec<&Self> = match atom {
                Atom::Form(id) if forms.insert(*id) => definitions[*id].parameters().iter().collect(),
                Atom::Sequence(member) | Atom::Set(member) => vec![member],
                Atom::Map(key, value) => vec![key, value],
                Atom::Tuple(parts) => parts.iter().collect(),
                _ => Vec::new(),
            };
            parts.into_iter().for_each(|part| part.add_forms(definitions, forms));
        }
    }

    /// In the notation, with the book's names for unions.
    pub fn shown(&self, definitions: &Definitions) -> String {
        let boolean = ("boolean".to_owned(), Self::boolean());
        let mut named = Vec::from_iter(definitions.types.iter().chain([&boolean]));
        named.sort_by_key(|(_, union)| std::cmp::Reverse(union.0.len()));
        let (mut rest, mut words) = (self.0.clone(), Vec::new());
        for (name, union) in named {
            if union.0.len() > 1 && union.0.is_subset(&rest) {
                rest.retain(|atom| !union.0.contains(atom));
                words.push(name.clone());
            }
        }
        words.extend(rest.iter().map(|atom| atom.shown(definitions)));
        if words.is_empty() { "never".into() } else { words.join(" | ") }
    }
}

impl Atom {
    fn is_within(&self, other: &Self) -> bool {
        let all = |own: &[Type], other: &[Type]| {
            own.len() == other.len() && own.iter().zip(other).all(|(own, other)| own.is_within(other))
        };
        match (self, other) {
            (Self::Sequence(own), Self::Sequence(other)) | (Self::Set(own), Self::Set(other)) => {
                own.is_within(other)
            }
            (Self::Map(key, value), Self::Map(keys, values)) => {
                key.is_within(keys) && value.is_within(values)
            }
            (Self::Tuple(own), Self::Tuple(other)) => all(own, other),
            (Self::Function(own, result), Self::Function(other, results)) => {
                all(other, own) && result.is_within(results)
            }
            _ => self == other,
        }
    }

    fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Sequence(own), Self::Sequence(other)) | (Self::Set(own), Self::Set(other)) => {
                own.is_never() || other.is_never() || own.overlaps(other)
            }
            (Self::Tuple(own), Self::Tuple(other)) => {
                own.len() == other.len() && own.iter().zip(other).all(|(own, other)| own.overlaps(other))
            }
            _ => self.is_within(other) || other.is_within(self),
        }
    }

    pub fn shown(&self, definitions: &Definitions) -> String {
        let one = |part: &Type| part.shown(definitions);
        let all = |parts: &[Type]| Vec::from_iter(parts.iter().map(one)).join(", ");
        match self {
            Self::Nothing => "nothing".into(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Integer => "integer".into(),
            Self::Real => "real".into(),
            Self::String => "string".into(),
            Self::Identity => "identity".into(),
            Self::Form(id) => definitions[*id].name.clone(),
            Self::Sequence(member) => format!("[{}]", one(member)),
            Self::Set(member) => format!("{{{}}}", one(member)),
            Self::Map(key, value) => format!("{{{} ↦ {}}}", one(key), one(value)),
            Self::Tuple(parts) => format!("({})", all(parts)),
            Self::Function(parameters, result) => format!("({} → {})", all(parameters), one(result)),
            Self::Variable(name) => name.to_string(),
        }
    }
}
