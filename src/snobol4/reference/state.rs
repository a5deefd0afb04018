//! The state of a run.

use std::cell::{Cell, OnceCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::call::{Call, Definition};
use super::countdown::Countdown;
use super::errors::Interruption;
use super::evaluation::{Scope, Stage};
use super::memory::{Account, Shared};
use super::pattern::primitive_variable;
use super::structures::RecordType;
use super::trace::{Event, Request};
use super::value::{Code, Place, Value};
use crate::run::Limits;
use crate::snobol4::catalog::{Builtin, INITIAL_FILL, Keyword, PRIMITIVE_NAMES, Return};
use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::host::{Direction, Host, Link, Setup};
use crate::snobol4::peers::Exemption;
use crate::snobol4::syntax::{Expr, Listing, Modes, Name, Names};
use crate::text::Diagnostic;

// ANCHOR: meanings
/// What a name, or an operator, means in a call.
#[derive(Clone)]
pub(super) enum Function {
    Builtin(Builtin),
    Defined(Rc<Definition>),
    Constructor(Rc<RecordType>),
    Field(Name),
    /// One of those that the embedding program added.
    Added(usize),
}

/// What a name means in a goto.
#[derive(Clone)]
pub(super) enum Label {
    Statement(Code),
    Return(Return),
    Continue,
    SContinue,
    Abort,
}
// ANCHOR_END: meanings

/// The statement that SPITBOL shows in place of the one that was current at some step.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    pub step: u64,
    pub current: usize,
    pub number: usize,
    pub line: usize,
}

pub(super) struct State<'a> {
    // ANCHOR: state
    /// A variable that is missing is null.
    pub variables: HashMap<Name, Value>,
    pub functions: HashMap<Name, Function>,
    pub labels: HashMap<Name, Label>,
    /// Those that hold an integer. One that is missing is 0.
    pub keywords: HashMap<Keyword, i64>,
    pub error_text: Vec<u8>,
    /// `&FILL`.
    pub fill: Vec<u8>,
    /// How the last call ended.
    pub returned: Option<Return>,
    /// The names of the types that `DATA` has defined.
    pub types: HashSet<Name>,
    pub associations: HashMap<(Direction, Place), Link>,
    pub traces: HashMap<(Event, Place), Request>,
    /// The statement that is running, and the one before.
    pub current: Code,
    pub previous: Option<Code>,
    pub calls: Vec<Call>,
    /// The label given to `SETEXIT`, and the statement that was left for it.
    pub exit: Option<Name>,
    /// Where the trap leads that is on its way.
    pub destination: Option<Name>,
    /// How many calls were under way when the innermost `EVAL` began.
    pub evaluating: Option<usize>,
    /// What `BREAKPOINT` has said of each statement.
    pub breakpoints: std::collections::BTreeMap<usize, bool>,
    pub interruption: Option<Interruption>,
    /// How many of SPITBOL's grave errors there have been.
    pub grave_errors: usize,
    /// How many arrays, tables and records have been numbered.
    pub numbered: usize,
    // ANCHOR_END: state
    /// The names and operators that SPITBOL's `OPSYN` has been given.
    pub synonyms: HashSet<Name>,
    pub types_defined: usize,
    /// Where a field forgets, the first type that each applies to.
    pub first_types: HashMap<Name, usize>,
    pub shown: Option<Shown>,
    /// The variable that a report last gave an element the name of.
    pub holder: Cell<Option<Name>>,
    /// The values of the program's constants, by where they stand in its tree.
    pub constants: HashMap<*const Expr, Value>,
    pub scope: Scope,
    pub stage: Stage,
    pub countdown: Countdown,
    /// The first thing that the program has done on which its peer crashes.
    pub exemption: OnceCell<Exemption>,
    /// The next statement is not traced.
    pub skips_trace: bool,
    pub end: Code,
    pub names: Names,
    pub modes: Modes,
    pub listing: &'a Listing,
    pub dialect: Dialect,
    pub host: Host<'a>,

    pub limits: Limits,
    pub steps: u64,
    /// How often `SUCCEED` has been tried again.
    pub retries: u64,
    pub account: Account,
    /// What names and definitions take.
    pub kept_bytes: usize,
    /// How many matches failed, and how many succeeded.
    pub matches: [u64; 2],
    pub ending: Option<Diagnostic>,
    /// Who watches the next match.
    pub observer: Option<super::matching::observer::Observer>,
}

impl<'a> State<'a> {
    pub(super) fn new(listing: &'a Listing, setup: Setup<'a>, limits: Limits) -> Self {
        let statements = Shared::new(listing.block.statements.clone());
        let code = |index| Code { statements: statements.clone(), index };
        let mut state = Self {
            variables: HashMap::new(),
            functions: HashMap::new(),
            labels: HashMap::new(),
            keywords: HashMap::new(),
            error_text: Vec::new(),
            fill: INITIAL_FILL.into(),
            returned: None,
            types: HashSet::new(),
            types_defined: 0,
            first_types: HashMap::new(),
            associations: HashMap::new(),
            traces: HashMap::new(),
            current: code(listing.start),
            previous: None,
            calls: Vec::new(),
            exit: None,
            evaluating: None,
            breakpoints: Default::default(),
            interruption: None,
            destination: None,
            grave_errors: 0,
            numbered: 0,
            synonyms: HashSet::new(),
            shown: None,
            holder: Cell::new(None),
            constants: HashMap::new(),
            scope: Scope::default(),
            stage: Stage::default(),
            countdown: Countdown::default(),
            exemption: OnceCell::new(),
            skips_trace: false,
            end: code(statements.len() - 1),
            names: listing.names.clone(),
            modes: listing.modes.clone(),
            listing,
            dialect: listing.dialect,
            host: Host::new(setup, listing),
            limits,
            steps: 0,
            retries: 0,
            account: Account::new(),
            kept_bytes: 0,
            matches: [0; 2],
            ending: None,
            observer: None,
        };
        state.start();
        state
            .labels
            .extend(listing.block.labels.iter().map(|&(name, index)| (name, Label::Statement(code(index)))));
        state
    }

    // ANCHOR: start
    /// What every program starts with.
    fn start(&mut self) {
        let mut name = |text: &str| self.names.intern_own(text);
        for text in PRIMITIVE_NAMES {
            self.variables.extend(primitive_variable(text.as_bytes()).map(|pattern| (name(text), pattern)));
        }
        for &builtin in Builtin::ALL.iter().filter(|builtin| builtin.exists(&self.dialect)) {
            let name = builtin.operator().map_or_else(|| name(builtin.name()), |operator| operator.name());
            let function =
                if builtin == Builtin::Value { Function::Field(name) } else { Function::Builtin(builtin) };
            self.functions.insert(name, function);
        }
        self.labels.extend(
            [Return::Value, Return::Failure, Return::Name]
                .map(|kind| (name(kind.label()), Label::Return(kind))),
        );
        self.labels.extend([
            (name("CONTINUE"), Label::Continue),
            (name("SCONTINUE"), Label::SContinue),
            (name("ABORT"), Label::Abort),
        ]);
        for (text, direction, link) in Link::STANDARD {
            self.associations.insert((direction, Place::Variable(name(text))), link);
        }
        for (index, (text, _)) in self.host.setup.functions.iter().enumerate() {
            self.functions
                .insert(self.names.intern(text.as_bytes(), self.dialect.fold), Function::Added(index));
        }
        self.keywords.extend(
            Keyword::ALL.iter().filter_map(|&keyword| Some((keyword, keyword.initial_in(&self.dialect)?))),
        );
        self.keywords.extend(self.host.setup.keywords.iter().copied());
        self.keywords.extend(self.modes.case.take().map(|case| (Keyword::Case, case)));
        self.keywords.insert(Keyword::CompNo, self.end.statement().number as i64);
    }
    // ANCHOR_END: start

    pub(super) fn has(&self, switch: Switch) -> bool {
        self.dialect.has(switch)
    }

    /// Notes that the run has left what its peer defines, if it is that peer's.
    pub(super) fn exempt(&self, exemption: Exemption) {
        if exemption.profile() == self.dialect.profile {
            self.exemption.get_or_init(|| exemption);
        }
    }

    pub(super) fn show_as_current(&mut self, code: &Code) {
        let statement = code.statement();
        self.shown = Some(Shown {
            step: self.steps,
            current: self.current.statement().number,
            number: statement.number,
            line: statement.origin.line,
        });
    }

    /// The number and the line of the current statement, or of the one before, as the program sees them.
    pub(super) fn whereabouts_of(&self, is_previous: bool) -> (usize, usize) {
        let code = if is_previous { self.previous.as_ref() } else { Some(&self.current) };
        let own = code.map_or((0, 0), |code| (code.statement().number, code.statement().origin.line));
        match self.shown {
            Some(Shown { step, current, number, line })
                if step + u64::from(is_previous) == self.steps && current == own.0 =>
            {
                (number, line)
            }
            _ => own,
        }
    }

    /// Every value that the state holds itself.
    pub(super) fn held_values(&self) -> Vec<Value> {
        let saved = self.calls.iter().flat_map(|call| &call.saved);
        let tags = self.traces.values().map(|request| &request.tag);
        let places = self
            .associations
            .keys()
            .map(|(_, place)| place)
            .chain(self.traces.keys().map(|(_, place)| place));
        let labelled = self
            .labels
            .values()
            .filter_map(|label| if let Label::Statement(code) = label { Some(code) } else { None });
        let values = self.variables.values().chain(saved).chain(tags).chain(self.constants.values()).cloned();
        values.chain(places.cloned().map(Value::Name)).chain(labelled.cloned().map(Value::Code)).collect()
    }
}
