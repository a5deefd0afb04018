//! The state of a run (`snobol4.model.state`).

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::call::{Call, Definition};
use super::errors::Interruption;
use super::hooks::Hooks;
use super::keywords::Keywords;
use super::matching::observer::Observer;
use super::memory::{Shared, Usage};
use super::pattern::primitive_variable;
use super::peers::Peer;
use super::structures::RecordType;
use super::trace::{Event, Request};
use super::value::{Code, Identity, Place, Value};
use crate::run::Limits;
use crate::snobol4::catalog::{Builtin, Keyword, PRIMITIVE_NAMES, Return};
use crate::snobol4::dialect::Dialect;
use crate::snobol4::host::{Direction, Host, Link, Setup};
use crate::snobol4::syntax::{Listing, Modes, Name, Names};
use crate::text::Diagnostic;

// ANCHOR: meanings
/// What a name, or an operator, means in a call.
#[derive(Clone)]
pub enum Function {
    Builtin(Builtin),
    Defined(Rc<Definition>),
    Constructor(Rc<RecordType>),
    Selector(Name),
    /// One of those that the embedding program added.
    Added(usize),
}

/// What a name means in a goto.
#[derive(Clone)]
pub enum Label {
    Statement(Code),
    Return(Return),
    Continue,
    SContinue,
    Abort,
}
// ANCHOR_END: meanings

pub struct State<'a> {
    // ANCHOR: state
    /// A variable that is missing is null.
    pub variables: HashMap<Name, Value>,
    pub functions: HashMap<Name, Function>,
    pub labels: HashMap<Name, Label>,
    pub types: HashSet<Name>,
    pub keywords: Keywords,
    pub current: Code,
    pub previous: Option<Code>,
    pub calls: Vec<Call>,
    /// The inputs and the outputs.
    pub associations: HashMap<(Direction, Place), Link>,
    pub traces: HashMap<(Event, Place), Request>,
    pub exit: Option<Name>,
    pub interrupted: Option<Interruption>,
    // ANCHOR_END: state
    /// The end of the program has been caught, and no statement has begun since.
    pub is_after_end: bool,
    pub names: Names,
    pub source: Source<'a>,
    pub host: Host<'a>,
    pub usage: Usage,
    /// The error that has ended the run.
    pub ending: Option<Diagnostic>,
    /// Records the next match, for `smal match`.
    pub observer: Option<Observer>,
    pub hooks: &'static Hooks,
    pub peer: Peer,
}

/// The program, and the settings under which `EVAL` and `CODE` read more text.
pub struct Source<'a> {
    pub listing: &'a Listing,
    pub dialect: Dialect,
    pub modes: Modes,
    /// The statement `END`.
    pub end: Code,
    /// How the patterns and expressions of this run are compared.
    pub identity: Identity,
}

impl<'a> State<'a> {
    pub fn start(listing: &'a Listing, setup: Setup<'a>, limits: Limits) -> Self {
        let statements = Shared::new(listing.block.statements.clone());
        let code = |index| Code { statements: statements.clone(), index };
        let (hooks, identity, peer) = Peer::start(listing.dialect);
        let (dialect, modes, end) = (listing.dialect, listing.modes.clone(), code(statements.len() - 1));
        let mut state = Self {
            variables: HashMap::new(),
            functions: HashMap::new(),
            labels: HashMap::new(),
            types: HashSet::new(),
            keywords: Keywords::default(),
            current: code(listing.start),
            previous: None,
            calls: Vec::new(),
            associations: HashMap::new(),
            traces: HashMap::new(),
            exit: None,
            interrupted: None,
            is_after_end: false,
            names: listing.names.clone(),
            source: Source { listing, dialect, modes, end, identity },
            host: Host::new(setup, listing),
            usage: Usage::new(limits),
            ending: None,
            observer: None,
            hooks,
            peer,
        };
        state.predefine();
        let labels = listing.block.labels.iter();
        state.labels.extend(labels.map(|&(name, index)| (name, Label::Statement(code(index)))));
        state
    }

    /// Makes the variables, functions, labels, associations and keywords that every program starts with.
    fn predefine(&mut self) {
        let dialect = &self.source.dialect;
        let mut name = |text: &str| self.names.intern_own(text);
        for text in PRIMITIVE_NAMES {
            self.variables.extend(primitive_variable(text.as_bytes()).map(|pattern| (name(text), pattern)));
        }
        for &builtin in Builtin::ALL.iter().filter(|builtin| builtin.exists(dialect)) {
            let name = builtin.operator().map_or_else(|| name(builtin.name()), |operator| operator.name());
            let function =
                if builtin == Builtin::Value { Function::Selector(name) } else { Function::Builtin(builtin) };
            self.functions.insert(name, function);
        }
        for kind in [Return::Value, Return::Failure, Return::Name] {
            self.labels.insert(name(kind.label()), Label::Return(kind));
        }
        self.labels.insert(name("CONTINUE"), Label::Continue);
        self.labels.insert(name("SCONTINUE"), Label::SContinue);
        self.labels.insert(name("ABORT"), Label::Abort);
        for (text, direction, link) in Link::STANDARD {
            self.associations.insert((direction, Place::Variable(name(text))), link);
        }
        for (index, (text, _)) in self.host.setup.functions.iter().enumerate() {
            self.functions.insert(self.names.intern(text.as_bytes(), dialect.fold), Function::Added(index));
        }
        let keywords = &mut self.keywords.integers;
        keywords
            .extend(Keyword::ALL.iter().filter_map(|&keyword| Some((keyword, keyword.initial_in(dialect)?))));
        keywords.extend(self.host.setup.keywords.iter().copied());
        keywords.extend(self.source.modes.case.take().map(|case| (Keyword::Case, case)));
        keywords.insert(Keyword::CompNo, self.source.end.statement().number as i64);
    }

    /// The roots of what the program can reach.
    pub fn held_values(&self) -> Vec<Value> {
        let saved = self.calls.iter().flat_map(|call| &call.saved);
        let tags = self.traces.values().map(|request| &request.tag);
        let associated = self.associations.keys().map(|(_, place)| place);
        let places = associated.chain(self.traces.keys().map(|(_, place)| place));
        let mut values = self.peer.held_values();
        values.extend(self.variables.values().chain(saved).chain(tags).cloned());
        values.extend(places.cloned().map(Value::Name));
        values.extend(self.labels.values().filter_map(|label| match label {
            Label::Statement(code) => Some(Value::Code(code.clone())),
            _ => None,
        }));
        values
    }
}
