//! Keywords (`snobol4.variable.keyword`).

use std::collections::HashMap;

use super::pattern::primitive_variable;
use super::value::{Code, Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Detail, Fault, Keyword, Operation, Return};
use crate::snobol4::syntax::Name;

/// The keywords that are stored. The others are constants, or are computed from the rest of the state.
#[derive(Default)]
pub struct Keywords {
    /// One that is missing is 0.
    pub integers: HashMap<Keyword, i64>,
    pub error_text: Vec<u8>,
    pub return_type: Option<Return>,
}

// ANCHOR: keywords
/// `contents(keyword(K))`.
pub fn keyword_value(state: &State, keyword: Keyword) -> Value {
    let (current, previous) = (state.current.statement(), state.previous.as_ref().map(Code::statement));
    match keyword {
        Keyword::Alphabet => Value::string(Vec::from_iter(0..=255)),
        Keyword::Digits => Value::string("0123456789"),
        Keyword::LCase => Value::string(Vec::from_iter(b'a'..=b'z')),
        Keyword::UCase => Value::string(Vec::from_iter(b'A'..=b'Z')),
        Keyword::MaxInt => Value::Integer(i64::MAX),
        Keyword::GcTime => Value::Real(0.0),
        Keyword::Pi => Value::Real(std::f64::consts::PI),
        Keyword::StNo => Value::count(current.number),
        Keyword::Line => Value::count(current.origin.line),
        Keyword::File => Value::string(&*current.origin.file_name),
        Keyword::LastNo => Value::count(previous.map_or(0, |previous| previous.number)),
        Keyword::LastLine => Value::count(previous.map_or(0, |previous| previous.origin.line)),
        Keyword::LastFile => Value::string(previous.map_or("", |previous| &previous.origin.file_name)),
        Keyword::StExec => Value::Integer(state.usage.steps as i64),
        Keyword::ErrText => Value::string(&*state.keywords.error_text),
        Keyword::RtnType => {
            Value::string(state.names.own(state.keywords.return_type.map_or("", Return::label)))
        }
        Keyword::Parm => Value::string(state.host.setup.arguments.join(&b' ')),
        _ => primitive_variable(keyword.name().as_bytes()).unwrap_or(Value::Integer(state.keyword(keyword))),
    }
}

/// `put(keyword(K), value)`.
pub fn set_keyword(state: &mut State, keyword: Keyword, value: &Value) -> Result<()> {
    if keyword.initial().is_none() {
        let cause = format!("`&{}` is protected", keyword.name());
        return state.error_in(Operation::KeywordAssignment, Fault::Variable, cause);
    }
    state.int(value).map(|integer| state.put_keyword(keyword, integer))
}
// ANCHOR_END: keywords

impl State<'_> {
    /// The value of a keyword that holds an integer.
    pub fn keyword(&self, keyword: Keyword) -> i64 {
        self.keywords.integers.get(&keyword).copied().unwrap_or(0)
    }

    /// `&K := integer`.
    pub fn put_keyword(&mut self, keyword: Keyword, integer: i64) {
        self.keywords.integers.insert(keyword, integer);
    }

    pub fn add_to_keyword(&mut self, keyword: Keyword, more: i64) {
        self.put_keyword(keyword, self.keyword(keyword).wrapping_add(more));
    }

    fn all_keywords(&self) -> impl Iterator<Item = Keyword> {
        Keyword::ALL.iter().copied().filter(|keyword| keyword.exists(&self.source.dialect))
    }

    pub fn find_keyword(&self, name: Name) -> Option<Keyword> {
        self.all_keywords()
            .find(|keyword| keyword.name().as_bytes().eq_ignore_ascii_case(self.names.text(name)))
    }

    /// The keyword with the name of a variable, in either case.
    pub fn keyword_named(&mut self, variable: &Place) -> Result<Keyword> {
        let Place::Variable(name) = *variable else {
            return self.error(Fault::Keyword, "only the name of a variable can be that of a keyword");
        };
        self.find_keyword(name).map_or_else(|| self.no_keyword(name), Ok)
    }

    pub fn no_keyword<T>(&mut self, name: Name) -> Result<T> {
        let detail = Detail::new(format!("there is no keyword `&{}`", self.names.shown(name)))
            .misspelling(self.names.text(name), self.all_keywords().map(|keyword| keyword.name().as_bytes()));
        self.error_with(Fault::Keyword, detail)
    }
}
