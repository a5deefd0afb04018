//! Collects the names of a language: its types, constructors, states and formulas.
//!
//! Types have a name space of their own, so `value` can be both a type and a formula.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Node, Resolved, Rule, Usage, all};
use crate::book::{Book, Problem, Span};
use crate::eval;
use crate::syntax::{Definition, Definitions, Id, Kind};
use crate::types::{Atom, Type};

/// Words of the notation that look like names.
const RESERVED: [&str; 9] =
    ["true", "false", "nothing", "fail", "trap", "halt", "undefined", "first", "outcome"];

enum Declaration<'a> {
    /// With its signature, if it has one.
    Formula(Option<Node<'a>>),
    State(Node<'a>),
    Given(Node<'a>),
    Family(Node<'a>),
    Constructor(Vec<Node<'a>>),
    /// The name of the constructor, the index of the field, and its type.
    Selector(&'a str, usize, Node<'a>),
}

struct Term<'a> {
    name: Node<'a>,
    folder: usize,
    declaration: Declaration<'a>,
    equations: Vec<Node<'a>>,
}

#[derive(Default)]
pub struct Names<'a> {
    terms: IndexMap<&'a str, Term<'a>, rustc_hash::FxBuildHasher>,
    /// The `::=` item of each type, and its folder.
    types: FxHashMap<&'a str, (Node<'a>, usize)>,
    /// The entries that tables name, each with its map and its place.
    entries: FxHashMap<&'a str, (&'a str, Span)>,
}

impl<'a> Names<'a> {
    /// `folders` holds the items of each folder.
    pub fn declare(
        book: &'a Book,
        folders: &[Vec<Node<'a>>],
        definitions: &mut Definitions,
        usage: &mut Usage,
    ) -> Result<Self, Vec<Problem>> {
        let mut names = Self::default();
        for (folder, items) in folders.iter().enumerate() {
            all(items.iter().map(|item| names.declare_item(item, folder)))?;
            all(items.iter().map(|item| names.complete_item(item, folder)))?;
            for (map, entries) in items.iter().filter_map(|item| item.block.entries.as_ref()) {
                names.entries.extend(entries.iter().map(|&span| (book.text(span), (map.as_str(), span))));
            }
        }
        let types = names.types.iter().map(|(&name, (item, _))| {
            usage.declared.insert(item.children()[0].span(), name.into());
            Ok((name.to_owned(), names.union(&item.children()[1..], usage, &mut vec![name])?))
        });
        definitions.types = all(types)?;
        definitions.types.sort();
        definitions.all = all(names.terms.values().map(|term| names.definition(term, usage)))?;
        usage.declared.extend(definitions.all.iter().map(|one| (one.span, one.name.clone())));
        usage.declared.extend(names.entries.iter().map(|(&name, &(_, span))| (span, name.into())));
        // A table lists all its entries, whether or not a formula names them.
        usage.used.extend(names.entries.values().map(|&(_, span)| span));
        Ok(names)
    }

    pub fn term(&self, name: &str) -> Option<Id> {
        self.terms.get_index_of(name).map(|index| Id(index as u32))
    }

    /// The map that has an entry of this name, and the entry's place.
    pub fn entry(&self, name: &str) -> Option<(Id, Span)> {
        self.entries.get(name).and_then(|&(map, span)| Some((self.term(map)?, span)))
    }

    pub fn is_type(&self, name: &str) -> bool {
        self.types.contains_key(name) || Type::basic(name).is_some()
    }

    pub fn equations(&self, id: Id) -> &[Node<'a>] {
        &self.terms[id.0 as usize].equations
    }

    fn add(&mut self, name: &Node<'a>, folder: usize, what: Declaration<'a>) -> Resolved<&mut Term<'a>> {
        let text = name.text();
        // The first folder is the notation's own, which no language may change.
        let is_taken = self.terms.get(text).is_some_and(|term| [0, folder].contains(&term.folder));
        if is_taken || RESERVED.contains(&text) {
            return name.error(format!("`{text}` is defined already"));
        }
        let term = Term { name: name.clone(), folder, declaration: what, equations: Vec::new() };
        Ok(self.terms.entry(text).insert_entry(term).into_mut())
    }

    fn declare_item(&mut self, item: &Node<'a>, folder: usize) -> Resolved<()> {
        let signature =
            if item.rule() == Rule::given { item.children().swap_remove(0) } else { item.clone() };
        match (item.rule(), &signature.children()[..]) {
            (Rule::syntax, [name, forms @ ..]) => {
                if self.types.insert(name.text(), (item.clone(), folder)).is_some_and(|old| old.1 == folder) {
                    return name.error(format!("the type `{}` is defined already", name.text()));
                }
                let mut constructors = forms.iter().filter(|form| form.rule() == Rule::constructor);
                constructors.try_for_each(|constructor| self.declare_constructor(constructor, folder))?;
            }
            (Rule::state, [name, kind, start @ ..]) => {
                let term = self.add(name, folder, Declaration::State(kind.clone()))?;
                term.equations.extend(start.iter().map(|_| item.clone()));
            }
            (Rule::family, [name, kind]) => _ = self.add(name, folder, Declaration::Family(kind.clone()))?,
            (Rule::given | Rule::signature, [names @ .., kind]) => {
                for name in names {
                    let declaration = match item.rule() {
                        Rule::given => Declaration::Given(kind.clone()),
                        _ => Declaration::Formula(Some(kind.clone())),
                    };
                    self.add(name, folder, declaration)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn declare_constructor(&mut self, constructor: &Node<'a>, folder: usize) -> Resolved<()> {
        let (children, mut types) = (constructor.children(), Vec::new());
        let name = children[0].name();
        for (index, field) in children[1..].iter().enumerate() {
            let parts = field.children();
            if let [selector, kind] = &parts[..] {
                self.add(selector, folder, Declaration::Selector(name.text(), index, kind.clone()))?;
            }
            types.extend(parts.last().cloned());
        }
        self.add(&name, folder, Declaration::Constructor(types)).map(drop)
    }

    /// Takes in what may come before its declaration: an equation, and a name in a union.
    fn complete_item(&mut self, item: &Node<'a>, folder: usize) -> Resolved<()> {
        let children = item.children();
        if item.rule() == Rule::syntax {
            for name in children[1..].iter().filter(|form| form.rule() == Rule::name) {
                if !self.is_type(name.text()) && self.term(name.text()).is_none() {
                    self.add(name, folder, Declaration::Constructor(Vec::new()))?;
                }
            }
        } else if item.rule() == Rule::equation {
            let name = children[0].name();
            let term = match self.terms.get_mut(name.text()) {
                Some(term) if term.folder == folder => term,
                _ => self.add(&name, folder, Declaration::Formula(None))?,
            };
            if !matches!(term.declaration, Declaration::Formula(_) | Declaration::State(_)) {
                return name.error(format!("`{}` is no formula, so it can have no equation", name.text()));
            }
            term.equations.push(item.clone());
        }
        Ok(())
    }

    /// The parameters of a formula's first equation, if its name is in capitals and it has a list of them.
    fn as_member(term: &Term<'a>) -> Option<usize> {
        let is_capitals = term.name.text().chars().all(|c| c.is_ascii_uppercase() || c == '_');
        let children = term.equations.first().filter(|_| is_capitals)?.children();
        (children[1].rule() == Rule::parameters).then(|| children[1].children().len())
    }

    fn definition(&self, term: &Term<'a>, usage: &mut Usage) -> Resolved<Definition> {
        let name = term.name.text();

        let (kind, (parameters, result)) = match &term.declaration {
            Declaration::Formula(_) | Declaration::State(_) if term.equations.is_empty() => {
                return term.name.error(format!("`{name}` has no equation"));
            }
            Declaration::Formula(Some(signature)) => (Kind::Formula, self.signature(signature, usage)?),
            Declaration::Formula(None) if name.starts_with('↯') => (Kind::Formula, (None, Type::NEVER)),
            Declaration::Formula(None) => {
                let family = self.terms.values().find_map(|other| match &other.declaration {
                    Declaration::Family(arrow) => Some(arrow),
                    _ => None,
                });
                let (Some(arrow), Some(count)) = (family, Self::as_member(term)) else {
                    return term.name.error(format!("`{name}` has no signature"));
                };
                let (parameters, result) = self.signature(arrow, usage)?;
                (Kind::Formula, (Some(vec![parameters.into_iter().flatten().collect(); count]), result))
            }
            Declaration::State(kind) => (Kind::State, self.signature(kind, usage)?),
            Declaration::Given(signature) => match eval::primitive(name) {
                Some(primitive) => (Kind::Given(primitive), self.signature(signature, usage)?),
                None => return term.name.error(format!("the evaluator has no primitive `{name}`")),
            },
            Declaration::Family(arrow) => {
                let (parameters, result) = self.signature(arrow, usage)?;

                let members = self.terms.values().filter(|other| Self::as_member(other).is_some());
                let members = members.filter_map(|member| self.term(member.name.text())).collect();
                (
                    Kind::Family(members),
                    (None, Type::family(parameters.into_iter().flatten().collect(), result)),
                )
            }
            Declaration::Constructor(fields) => {
                let fields = fields.iter().map(|field| self.type_of(field, usage));
                let fields = Some(fields.collect::<Resolved<Vec<_>>>()?).filter(|fields| !fields.is_empty());
                (Kind::Constructor, (fields, self.form(name)))
            }
            Declaration::Selector(constructor, index, field) => {
                (Kind::Selector(*index), (Some(vec![self.form(constructor)]), self.type_of(field, usage)?))
            }
        };
        let (name, span) = (name.to_owned(), term.name.span());
        Ok(Definition { name, span, kind, parameters, result, equations: Vec::new(), slots: 0 })
    }

    /// The type of all that a constructor makes.
    fn form(&self, constructor: &str) -> Type {
        self.term(constructor).map(|id| Atom::Form(id).into()).unwrap_or_default()
    }

    fn signature(&self, node: &Node<'a>, usage: &mut Usage) -> Resolved<(Option<Vec<Type>>, Type)> {
        if node.rule() != Rule::arrow {
            return Ok((None, self.type_of(node, usage)?));
        }
        let types = node.children().into_iter().map(|part| self.type_of(&part, usage));
        let mut types = types.collect::<Resolved<Vec<_>>>()?;
        let result = types.pop().unwrap_or_default();
        Ok((Some(types), result))
    }

    pub fn type_of(&self, node: &Node<'a>, usage: &mut Usage) -> Resolved<Type> {
        self.union(std::slice::from_ref(node), usage, &mut Vec::new())
    }

    /// `within` holds the types whose definitions are being expanded.
    fn union(&self, nodes: &[Node<'a>], usage: &mut Usage, within: &mut Vec<&'a str>) -> Resolved<Type> {
        nodes.iter().map(|node| self.alternative(node, usage, within)).collect()
    }

    fn alternative(&self, node: &Node<'a>, usage: &mut Usage, within: &mut Vec<&'a str>) -> Resolved<Type> {
        let children = node.children();
        match node.rule() {
            Rule::name => return self.named(node, usage, within),
            Rule::union | Rule::result => return self.union(&children, usage, within),
            Rule::constructor => return Ok(self.form(children[0].name().text())),
            _ => {}
        }
        let parts = children.iter().map(|part| self.alternative(part, usage, within));
        let mut parts = parts.collect::<Resolved<Vec<_>>>()?;
        let last = parts.pop().unwrap_or_default();
        Ok(Type::from(match node.rule() {
            Rule::sequence_type => Atom::Sequence(last),
            Rule::set_type if let Some(key) = parts.pop() => Atom::Map(key, last),
            Rule::set_type => Atom::Set(last),
            _ if children.last().is_some_and(|own| own.rule() == Rule::result) => Atom::Function(parts, last),
            _ => Atom::Tuple([parts, vec![last]].concat()),
        }))
    }

    fn named(&self, node: &Node<'a>, usage: &mut Usage, within: &mut Vec<&'a str>) -> Resolved<Type> {
        let name = node.text();
        if let Some(basic) = Type::basic(name) {
            return Ok(basic);
        } else if within.contains(&name) {
            return node.error(format!("the type `{name}` holds itself, but not within a constructor"));
        } else if let Some((item, _)) = self.types.get(name) {
            let children = item.children();
            usage.refer(node.span(), children[0].span());
            within.push(name);
            let union = self.union(&children[1..], usage, within);
            within.pop();
            return union;
        }
        match self.terms.get_full(name) {
            Some((index, _, Term { declaration: Declaration::Constructor(_), name, .. })) => {
                if name.span() != node.span() {
                    usage.references.insert(node.span(), name.span());
                }
                Ok(Atom::Form(Id(index as u32)).into())
            }
            _ => node.error(format!("there is no type `{name}`")),
        }
    }
}
