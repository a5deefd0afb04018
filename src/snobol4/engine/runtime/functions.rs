//! What a name stands for as a function and as a label (Banchev, Functions).

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::snobol4::catalog::{Builtin, Detail, MAX_DEPTH, MAX_FIELDS, Return};
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::engine::{
    Action, ChunkId, Fault, Form, Heap, Operation, Result, Routine, Runtime, Tag, Value, routines,
};
use crate::snobol4::syntax::{Name, Prototype};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Undefined,
    Builtin(&'static Routine),
    /// An index of the definitions.
    Defined(u32),
    /// An index of the kinds of record.
    Constructor(u32),
    Field(Name),
    /// An index of the functions that the embedding program added.
    Host(u32),
}

impl Function {
    pub(crate) fn is(self, builtin: Builtin) -> bool {
        matches!(self, Self::Builtin(routine) if routine.builtin == builtin)
    }

    /// Whether a call of it redefines nothing and runs no other code.
    pub(crate) fn is_inert(self) -> bool {
        match self {
            Self::Builtin(routine) => {
                !matches!(routine.action, Action::Alters(_) | Action::Form(Form::Apply | Form::Eval))
            }
            Self::Defined(_) => false,
            _ => true,
        }
    }

    /// The form that this function is, if it takes that many unevaluated operands.
    pub(crate) fn form(self, operands: usize) -> Option<Form> {
        let Self::Builtin(&Routine { action: Action::Form(form), .. }) = self else { return None };
        (form.operands() == Some(operands)).then_some(form)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Undefined,
    Statement(ChunkId),
    Return(Return),
    /// Back from an error, by the failure goto of its statement.
    Continue,
    /// Back from an error, by the success goto of its statement.
    SContinue,
    /// Ends the run with the error, as if it had not been caught.
    Abort,
}

impl Label {
    /// The labels that every program has.
    pub(crate) const BUILT_IN: [(&str, Self); 6] = [
        (Return::Value.label(), Self::Return(Return::Value)),
        (Return::Failure.label(), Self::Return(Return::Failure)),
        (Return::Name.label(), Self::Return(Return::Name)),
        ("CONTINUE", Self::Continue),
        ("SCONTINUE", Self::SContinue),
        ("ABORT", Self::Abort),
    ];
}

/// A call that has not yet returned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub definition: u32,
    pub caller: ChunkId,
    /// The return address, and the call-site cache that says which variables to restore.
    pub resume: u32,
    pub cache: u32,
}

#[derive(Default)]
pub(crate) struct CallStack {
    pub frames: Vec<Call>,
    /// The values that calls have saved, and will restore. The collector takes them as roots.
    pub saved: Vec<Value>,
    /// `&RTNTYPE`.
    pub returned: Option<Return>,
}

impl CallStack {
    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }
}

/// The functions and record types that the program has defined.
pub(crate) struct Definitions {
    pub functions: Distinct<Definition>,
    pub records: Distinct<RecordKind>,
    /// With `Switch::FieldsForget`, the first kind of record that each field applies to.
    first_kinds: FxHashMap<Name, u32>,
    /// The hidden names that [`Runtime::alias`] has made.
    pub aliases: FxHashMap<Function, Name>,
    /// The new names that SPITBOL's `OPSYN` has been given.
    pub synonyms: FxHashSet<Name>,
    /// How many arrays, tables and records have been numbered, in the dialects that number them.
    pub numbered: Option<usize>,
}

impl Definitions {
    pub(super) fn new(dialect: &Dialect) -> Self {
        Self {
            functions: Distinct(IndexSet::default()),
            records: Distinct(IndexSet::default()),
            first_kinds: FxHashMap::default(),
            aliases: FxHashMap::default(),
            synonyms: FxHashSet::default(),
            numbered: (dialect.has(Switch::SpitbolReports) || dialect.has(Switch::SortsByAge)).then_some(0),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    pub entry: Name,
    /// The function's own name, then its parameters, then its locals.
    pub variables: Box<[Name]>,
    pub parameters: usize,
}

impl Definition {
    #[inline(always)]
    pub(crate) fn name(&self) -> Name {
        self.variables[0]
    }

    pub(crate) fn parameters_and_locals(&self) -> (&[Name], &[Name]) {
        self.variables[1..].split_at(self.parameters)
    }
}

/// A list without duplicates, so that `DEFINE` or `DATA` in a loop takes no memory.
pub(crate) struct Distinct<T>(IndexSet<T, FxBuildHasher>);

impl<T: Hash + Eq> Distinct<T> {
    /// Gives the index of `item`, and charges the heap for its `names` if it is new.
    fn add(&mut self, item: T, names: usize, heap: &mut Heap) -> Result<u32> {
        if let Some(index) = self.0.get_index_of(&item) {
            return Ok(index as u32);
        }
        heap.charge_for_good(3 * size_of::<T>() + names * size_of::<Name>())?;
        Ok(self.0.insert_full(item).0 as u32)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

impl<T> std::ops::Index<u32> for Distinct<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: u32) -> &T {
        &self.0[index as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RecordKind {
    pub name: Name,
    pub fields: Box<[Name]>,
    /// Tells equal prototypes apart, in the dialects where each `DATA` makes a new type.
    serial: usize,
}

impl Runtime<'_> {
    pub(crate) fn install_functions(&mut self) {
        let dialect = &self.listing.dialect;
        for routine in routines(&self.dialect).into_iter().filter(|routine| routine.builtin.exists(dialect)) {
            let builtin = routine.builtin;
            let name =
                builtin.operator().map_or_else(|| self.known(builtin.name()), |operator| operator.name());
            self.functions[name.index()] =
                if builtin == Builtin::Value { Function::Field(name) } else { Function::Builtin(routine) };
        }
        for index in 0..self.host.setup.functions.len() {
            let name = self.names.intern(self.host.setup.functions[index].0.as_bytes(), self.dialect.fold);
            self.cover_names();
            self.functions[name.index()] = Function::Host(index as u32);
        }
        for (name, label) in Label::BUILT_IN {
            let name = self.known(name);
            self.labels[name.index()] = label;
        }
        for &(name, index) in &self.listing.block.labels {
            self.labels[name.index()] = Label::Statement(ChunkId(index as u32));
        }
    }

    /// A hidden name that always means `function`.
    pub(crate) fn alias(&mut self, function: Function) -> Name {
        if let Some(&alias) = self.defined.aliases.get(&function) {
            return alias;
        }
        let alias = self.names.unlisted(b"");
        self.cover_names();
        self.functions[alias.index()] = function;
        self.defined.aliases.insert(function, alias);
        alias
    }

    #[inline]
    pub(crate) fn check_count(&self, function: &[u8], most: Option<usize>, given: usize) -> Result<()> {
        let Some(most) = most.filter(|&most| given > most) else { return Ok(()) };
        Err(self.error(Fault::ArgumentCount, Detail::too_many_arguments(function, most, given)))
    }

    /// `any_locals` is as for [`Prototype::parse`].
    pub(crate) fn read_prototype(
        &mut self,
        string: Value,
        of_record: bool,
        any_locals: bool,
    ) -> Result<(Box<[Name]>, usize)> {
        let text = self.heap.bytes(string).to_owned();
        let fits =
            |found: &Prototype| found.locals.is_empty() && (1..=MAX_FIELDS).contains(&found.parameters.len());
        let found = Prototype::parse(&text, any_locals).filter(|found| !of_record || fits(found));
        self.names_in(found.ok_or_else(|| self.bad_prototype(string, example_of_prototype(of_record)))?)
    }

    pub(crate) fn names_in(
        &mut self,
        Prototype { name, parameters, locals }: Prototype,
    ) -> Result<(Box<[Name]>, usize)> {
        let names = [&[name][..], &parameters, &locals].concat().into_iter().map(|name| self.intern(name));
        Ok((names.collect::<Result<_>>()?, parameters.len()))
    }

    fn entry_named(&mut self, function: Name, label: Value) -> Result<Name> {
        if label.is_null() { Ok(function) } else { self.name(label) }
    }

    pub(crate) fn define(&mut self, prototype: Value, entry: Value) -> Result<()> {
        let prototype = self.string(prototype)?;
        if let Some(index) = self.caches.definitions.get(&self.heap, prototype) {
            let name = self.defined.functions[index].name();
            if self.entry_named(name, entry)? == self.defined.functions[index].entry {
                return self.redefine(name, Function::Defined(index));
            }
        }
        let (variables, parameters) = self.prototype(prototype, false)?;
        let (name, entry) = (variables[0], self.entry_named(variables[0], entry)?);
        let count = variables.len();
        let index =
            self.defined.functions.add(Definition { entry, variables, parameters }, count, &mut self.heap)?;
        self.caches.definitions.put(&self.heap, prototype, index);
        self.redefine(name, Function::Defined(index))
    }

    pub(crate) fn define_record(&mut self, prototype: Value) -> Result<()> {
        let (names, count) = self.string(prototype).and_then(|string| self.prototype(string, true))?;
        let forgets = self.dialect.has(Switch::FieldsForget);
        let serial = if forgets { self.defined.records.0.len() } else { 0 };
        let kind = RecordKind { name: names[0], fields: names[1..].into(), serial };
        let index = self.defined.records.add(kind, count, &mut self.heap)?;
        let new = names[1..]
            .iter()
            .filter(|field| forgets && !matches!(self.functions[field.index()], Function::Field(_)));
        self.defined.first_kinds.extend(new.map(|&field| (field, index)));
        self.redefine(names[0], Function::Constructor(index))?;
        names[1..].iter().rev().try_for_each(|&field| self.redefine(field, Function::Field(field)))
    }

    /// Missing fields are null, and further values are dropped.
    pub(crate) fn construct(&mut self, kind: u32, values: &[Value]) -> Result<Value> {
        let count = self.record_cells(kind);
        let at = self.heap.make_cells(count)?;
        self.heap.cells.extend((0..count).map(|index| values.get(index).copied().unwrap_or_default()));
        Ok(self.with_number(Value::record(kind as usize, count, at)))
    }

    /// Gives a new array, table or record its serial number, in the dialects that number them.
    #[inline(always)]
    pub(crate) fn with_number(&mut self, value: Value) -> Value {
        if let Some(last) = self.defined.numbered {
            self.defined.numbered = Some(last + usize::from(self.heap.set_number(value, last + 1)));
        }
        value
    }

    /// A serial number takes a cell after the fields.
    pub(crate) fn record_cells(&self, kind: u32) -> usize {
        self.defined.records[kind].fields.len() + usize::from(self.defined.numbered.is_some())
    }

    /// `VALUE` is a field of every name, too.
    pub(crate) fn field_place(&mut self, field: Name, arguments: &[Value]) -> Result<Value> {
        let most = Some(1).filter(|_| !self.dialect.has(Switch::DropsArguments));
        self.check_count(self.names.text(field), most, arguments.len())?;
        let record = arguments.first().copied().unwrap_or_default();
        let kind = record.record_kind() as u32;
        let applies = record.is(Tag::Record) && self.defined.first_kinds.get(&field) <= Some(&kind);
        let fields = if applies { &*self.defined.records[kind].fields } else { &[] };
        match fields.iter().position(|&name| name == field) {
            Some(offset) => Ok(Value::new(Tag::Cell, 0, record.data() + offset)),
            None if self.names.text(field) == b"VALUE"
                && !(record.is(Tag::Real) && self.dialect.has(Switch::Csnobol4Library)) =>
            {
                self.indirect(record)
            }
            None => {
                let fault = if record.is_null() { Fault::NullString } else { Fault::DataType };
                let cause = format!("{} has no field `{}`", self.describe(record), self.names.shown(field));
                Err(self.fault(fault, cause))
            }
        }
    }

    /// The label at which a call begins. It is an error if there is none, or if calls are nested too deep.
    #[inline]
    pub(crate) fn entry(&self, definition: u32) -> Result<Label> {
        let entry = self.defined.functions[definition].entry;
        match self.labels[entry.index()] {
            _ if self.calls.depth() >= MAX_DEPTH => Err(self.too_deep(Fault::StackOverflow)),
            label @ (Label::Statement(_) | Label::Return(_)) => Ok(label),
            _ => Err(self.no_label(Fault::EntryPoint, entry)),
        }
    }

    /// Where `:(place)` leads.
    pub(crate) fn label(&self, place: Value) -> Result<Label> {
        if !place.is(Tag::Variable) {
            let detail = Detail::new("only the name of a variable can be a label");
            return Err(self.error(Fault::Goto, detail.in_operation(Operation::ComputedGoto)));
        }
        match self.labels[place.data()] {
            Label::Undefined => Err(self.no_label(Fault::Goto, place.name())),
            Label::Return(_) if self.calls.frames.is_empty() => Err(self.no_call()),
            label => Ok(label),
        }
    }
}

pub(crate) fn redefine(rt: &mut Runtime, name: Name, function: Function) -> Result<()> {
    if std::mem::replace(&mut rt.functions[name.index()], function) != function {
        rt.assumptions.redefined.push(name);
        rt.assumptions.code_is_stale |= function.form(1).or(function.form(2)).is_some();
    }
    Ok(())
}

/// The names of a prototype in order, and how many of them are parameters.
pub(crate) fn prototype(rt: &mut Runtime, string: Value, of_record: bool) -> Result<(Box<[Name]>, usize)> {
    rt.read_prototype(string, of_record, false)
}

pub(crate) fn example_of_prototype(of_record: bool) -> &'static str {
    if of_record { "'NAME(FIELD,FIELD)'" } else { "'NAME(A,B)LOCAL'" }
}
