//! Keywords (`snobol4.variable.keyword`).

use super::pattern::primitive_variable;
use super::value::{Code, Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Detail, Fault, Keyword, Return};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Requirement;
use crate::snobol4::syntax::Name;

impl State<'_> {
    /// One that holds an integer.
    pub(super) fn keyword(&self, keyword: Keyword) -> i64 {
        self.keywords.get(&keyword).copied().unwrap_or(0)
    }

    pub(super) fn add_to_keyword(&mut self, keyword: Keyword, more: i64) {
        self.keywords.insert(keyword, self.keyword(keyword).wrapping_add(more));
    }

    pub(super) fn find_keyword(&self, name: Name) -> Option<Keyword> {
        Keyword::ALL.iter().copied().filter(|keyword| keyword.exists(&self.dialect)).find(|keyword| {
            if self.has(Switch::LowerCase) {
                self.names.is_own(name, keyword.name())
            } else {
                keyword.name().as_bytes().eq_ignore_ascii_case(self.names.text(name))
            }
        })
    }

    /// The keyword with the name of a variable, in either case.
    pub(super) fn keyword_named(&mut self, variable: &Place) -> Result<Keyword> {
        let Place::Variable(name) = *variable else {
            return self.error(Fault::Keyword, "only the name of a variable can be that of a keyword");
        };
        if let Some(keyword) = self.find_keyword(name) {
            return Ok(keyword);
        }
        let text = self.names.text(name);
        let known = Keyword::ALL
            .iter()
            .filter(|keyword| keyword.exists(&self.dialect))
            .map(|keyword| keyword.name().as_bytes());
        let detail = Detail::new(format!("there is no keyword `&{}`", self.names.shown(name)));
        Err(self.raise(Fault::Keyword, detail.misspelling(text, known)))
    }

    // ANCHOR: keywords
    pub(super) fn keyword_value(&self, keyword: Keyword) -> Value {
        let (current, previous) = (self.current.statement(), self.previous.as_ref().map(Code::statement));
        match keyword {
            Keyword::Alphabet => Value::string(Vec::from_iter(0..=255)),
            Keyword::Digits => Value::string("0123456789"),
            Keyword::LCase => Value::string(Vec::from_iter(b'a'..=b'z')),
            Keyword::UCase => Value::string(Vec::from_iter(b'A'..=b'Z')),
            Keyword::MaxInt => Value::Integer(i64::MAX),
            Keyword::GcTime => Value::Real(0.0),
            Keyword::Pi => Value::Real(std::f64::consts::PI),
            Keyword::StNo => Value::count(self.whereabouts_of(false).0),
            Keyword::Line => Value::count(self.whereabouts_of(false).1),
            Keyword::File => Value::string(&*current.origin.file_name),
            Keyword::LastNo => Value::count(self.whereabouts_of(true).0),
            Keyword::LastLine => Value::count(self.whereabouts_of(true).1),
            Keyword::LastFile => Value::string(previous.map_or("", |statement| &statement.origin.file_name)),
            Keyword::StExec => Value::Integer(self.steps as i64),
            Keyword::ErrText => Value::string(&*self.error_text),
            Keyword::Fill => Value::string(&*self.fill),
            Keyword::RtnType => Value::string(self.names.own(self.returned.map_or("", Return::label))),
            Keyword::Parm => Value::string(self.host.setup.arguments.join(&b' ')),
            _ => {
                primitive_variable(keyword.name().as_bytes()).unwrap_or(Value::Integer(self.keyword(keyword)))
            }
        }
    }

    pub(super) fn set_keyword(&mut self, keyword: Keyword, value: &Value) -> Result<()> {
        if self.has(Switch::SpitbolErrors) {
            self.check_keyword(keyword, value)?;
        }
        if keyword == Keyword::ErrText && self.has(Switch::SettableErrorText) {
            self.error_text = self.string(value)?.to_vec();
        } else if keyword == Keyword::Fill {
            self.fill = self.string(value)?.to_vec();
        } else if keyword.initial().is_some() {
            let integer = self.integer(value)?;
            self.keywords.insert(keyword, integer);
            if keyword == Keyword::StLimit && self.has(Switch::CountsDown) {
                self.renew_countdown();
            }
        } else {
            return self.numbered_error(Fault::Variable, 209, format!("`&{}` is protected", keyword.name()));
        }
        Ok(())
    }
    // ANCHOR_END: keywords

    fn check_keyword(&mut self, keyword: Keyword, value: &Value) -> Result<()> {
        if keyword == Keyword::ErrText {
            return self.demand(value, Requirement::Text, 211);
        }
        self.demand(value, Requirement::Integer, 208)?;
        if keyword != Keyword::StLimit {
            self.demand(value, Requirement::InRange, 210)?;
        }
        let number = match (keyword, self.integer(value)?) {
            (Keyword::ErrType, number @ ..1000) => number as u16,
            (Keyword::ErrType, _) | (Keyword::Profile, 3..) => 210,
            (Keyword::MaxLength, ..1024) => 287,
            (Keyword::FullScan, 0) => 274,
            _ => return Ok(()),
        };
        self.numbered_error(Fault::Argument, number, "")
    }
}
