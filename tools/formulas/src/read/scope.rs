//! The names that are visible at a point of an equation.

use super::{Names, Node, Resolved, Rule, Usage};
use crate::book::Span;
use crate::syntax::{Branch, Definitions, Equation, Expr, Form, Id, Kind, Pattern, Slot, Stop};

struct Local<'a> {
    name: &'a str,
    slot: Slot,
    span: Span,
    is_used: bool,
}

pub struct Scope<'s, 'a> {
    pub names: &'s Names<'a>,
    pub definitions: &'s mut Definitions,
    pub usage: &'s mut Usage,
    /// The definitions that have been used, and whose equations are still to be resolved.
    pending: &'s mut Vec<Id>,
    locals: Vec<Local<'a>>,
    slots: usize,
    /// The state whose new value is being resolved. To read it there is no use of it.
    pub changing: Option<Id>,
}

impl<'s, 'a> Scope<'s, 'a> {
    pub fn new(
        names: &'s Names<'a>,
        definitions: &'s mut Definitions,
        usage: &'s mut Usage,
        pending: &'s mut Vec<Id>,
    ) -> Self {
        Self { names, definitions, usage, pending, locals: Vec::new(), slots: 0, changing: None }
    }

    /// Adds an equation to the definition `id`.
    pub fn equation(&mut self, id: Id, node: &Node<'a>) -> Resolved<()> {
        let children = node.children();
        let (name, body) = (children[0].name(), &children[children.len() - 1]);
        let parameters = children.get(1).filter(|part| part.rule() == Rule::parameters).map(Node::children);
        self.check_arity(&name, id, parameters.as_ref().map(Vec::len))?;
        if name.span() != self.definitions[id].span {
            self.usage.references.insert(name.span(), self.definitions[id].span);
        }
        self.slots = self.definitions[id].parameters().len();
        let (parameters, body) = self.sides(&parameters.unwrap_or_default(), body)?;
        // The first value of a state is no case: every run has it, though none may read it.
        let is_state = matches!(self.definitions[id].kind, Kind::State);
        let branch = self.branch(name.span(), !is_state && is_defined(&body));
        let definition = &mut self.definitions.all[id.0 as usize];
        definition.slots = definition.slots.max(self.slots);
        definition.equations.push(Equation { branch, parameters, body });
        Ok(())
    }

    /// The two sides of an equation or of a `↦`.
    pub fn sides(&mut self, left: &[Node<'a>], right: &Node<'a>) -> Resolved<(Vec<Pattern>, Expr)> {
        self.nested(|this| Ok((this.patterns(left)?, this.expression(right)?)))
    }

    /// Notes an equation or a case. One that no run needs to reach gets an empty span.
    pub fn branch(&mut self, span: Span, must_be_reached: bool) -> Branch {
        self.definitions.branches.push(if must_be_reached { span } else { Span { end: span.start, ..span } });
        self.definitions.branches.len() - 1
    }

    /// Runs `resolve`, and then forgets the variables that it has bound.
    pub fn nested<T>(&mut self, resolve: impl FnOnce(&mut Self) -> Resolved<T>) -> Resolved<T> {
        let outer = self.locals.len();
        let resolved = resolve(self)?;
        let idle = self.locals.drain(outer..).filter(|local| !local.is_used);
        self.usage
            .idle
            .extend(idle.map(|local| local.span.problem(format!("`{}` is never used", local.name))));
        Ok(resolved)
    }

    pub fn local(&mut self, name: &str) -> Option<Slot> {
        let local = self.locals.iter_mut().find(|local| local.name == name)?;
        local.is_used = true;
        Some(local.slot)
    }

    pub fn bind(&mut self, node: &Node<'a>) -> Resolved<Slot> {
        let name = node.text();
        if self.local(name).is_some() || self.names.term(name).is_some() || name.starts_with(['&', '↯']) {
            return node.error(format!("`{name}` cannot name a new variable here"));
        }
        self.locals.push(Local { name, slot: self.slots, span: node.span(), is_used: false });
        self.slots += 1;
        Ok(self.slots - 1)
    }

    /// The definition that `node` names. If that is an entry of a table, it is the table's map, and `true` says so.
    pub fn global(&mut self, node: &Node<'a>) -> Resolved<(Id, bool)> {
        let (id, span, is_entry) = match (self.names.term(node.text()), self.names.entry(node.text())) {
            (Some(id), _) => (id, self.definitions[id].span, false),
            (None, Some((map, span))) => (map, span, true),
            (None, None) => return node.error(format!("`{}` is not defined", node.text())),
        };
        self.usage.refer(node.span(), span);
        self.pending.push(id);
        Ok((id, is_entry))
    }

    pub fn note_reading(&mut self, id: Id) {
        if matches!(self.definitions[id].kind, Kind::State) && self.changing != Some(id) {
            self.usage.read.insert(id);
        }
    }

    /// `given` is `None` for a name without parentheses.
    pub fn check_arity(&self, name: &Node<'a>, id: Id, given: Option<usize>) -> Resolved<()> {
        let count = |count: Option<usize>| match count {
            None => "no list of arguments".into(),
            Some(1) => "1 argument".into(),
            Some(count) => format!("{count} arguments"),
        };
        match self.definitions[id].parameters.as_ref().map(Vec::len) {
            taken if taken == given => Ok(()),
            taken => {
                name.error(format!("`{}` takes {}, but has {}", name.text(), count(taken), count(given)))
            }
        }
    }
}

pub fn is_defined(result: &Expr) -> bool {
    !matches!(result.form, Form::Stop(Stop::Undefined))
}
