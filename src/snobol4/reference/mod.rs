//! The definition of SNOBOL4: walks the tree, and matches by trying alternatives in order.

mod expression;
mod matcher;

use super::engine::{Call, Evaluator, Fault, Keyword, Label, Result, Return, Runtime, Stop, UnitId, Value};
use super::syntax::{Goto, Name};
use expression::Yield;

pub(super) struct Reference<'a> {
    pub rt: Runtime<'a>,
    /// How many matches failed, and how many succeeded.
    pub matches: [u64; 2],
}

impl<'a> Evaluator<'a> for Reference<'a> {
    fn runtime(&mut self) -> &mut Runtime<'a> {
        &mut self.rt
    }

    fn call_out(&mut self, function: Name, arguments: &[Value]) -> Result<Value> {
        let result = self.apply(function, arguments, false)?;
        self.read(result)
    }
}

impl<'a> Reference<'a> {
    pub(super) fn new(rt: Runtime<'a>) -> Self {
        Self { rt, matches: [0; 2] }
    }

    pub(super) fn run(&mut self) -> Stop {
        self.statements(Ok(Label::Statement(self.rt.current))).expect_err("only a function returns")
    }

    // ANCHOR: statements
    /// Goes from label to label until one of them returns from the function.
    fn statements(&mut self, mut next: Result<Label>) -> Result<Return> {
        loop {
            next = match next.map_err(|stop| self.caught(stop)) {
                Ok(Label::Statement(id)) => self.statement(id),
                Ok(Label::Return(kind)) => match self.returning(kind) {
                    Ok(()) => return Ok(kind),
                    Err(stop) => Err(stop),
                },
                Ok(label) => self.rt.leave_handler(label).and_then(|()| self.goto(label == Label::SContinue)),
                Err(Stop::Trap) => self.rt.take_exit(),
                Err(Stop::Fail) => Err(Fault::GotoFailure.into()),
                Err(stop) => return Err(stop),
            };
        }
    }

    /// Carries out a statement, and says where it leads.
    fn statement(&mut self, id: UnitId) -> Result<Label> {
        let statement = self.rt.heap.statement(id).0.clone();
        let Some(body) = &statement.body else { return Err(self.rt.end()) };
        self.begin(id)?;
        if self.rt.heap.due {
            self.rt.collect()?;
        }
        match self.value(body) {
            Ok(_) => self.goto(true),
            Err(Stop::Fail) => self.goto(false),
            Err(stop) => Err(stop),
        }
    }

    fn goto(&mut self, succeeded: bool) -> Result<Label> {
        let (statement, next) = self.rt.heap.statement(self.rt.current);
        let statement = statement.clone();
        if !succeeded {
            self.statement_failed()?;
        }
        let place = match if succeeded { &statement.success } else { &statement.failure } {
            None => return Ok(Label::Statement(next)),
            Some(Goto::Label(name)) => Value::variable(*name),
            Some(Goto::Computed(expr)) => self.place(expr)?,
            Some(Goto::Direct(expr)) => {
                let code = self.value(expr)?;
                return self.rt.code_start(code).map(Label::Statement);
            }
        };
        self.transfer(place)?;
        self.rt.label(place)
    }
    // ANCHOR_END: statements

    // ANCHOR: call
    /// A call lends new values to the function's name, its parameters and its locals.
    fn call(&mut self, index: u32, arguments: &[Value]) -> Result<Yield> {
        let entry = self.rt.entry(index)?;
        let definition = self.rt.definitions[index].clone();
        let old: Vec<_> =
            definition.variables.iter().map(|&name| (name, self.rt.values[name.index()])).collect();
        let mut new = [Value::NULL].iter().chain(arguments.iter().take(definition.parameters));
        for name in &definition.variables {
            self.rt.values[name.index()] = new.next().copied().unwrap_or(Value::NULL);
        }
        let caller = self.rt.current;
        self.rt.calls.push(Call { definition: index, caller, resume: 0, plan: 0 });

        // The values that the callers hold stay where they are.
        let floor = self.rt.heap.raise_floor();
        let first = self.called().map(|()| entry);
        let kind = self.statements(first)?;
        self.rt.heap.lower_floor(floor);

        let result = self.rt.values[definition.name().index()];
        for (name, value) in old {
            self.rt.values[name.index()] = value;
        }
        self.rt.calls.pop();
        (self.rt.current, self.rt.previous) = (caller, Some(caller));
        self.keyword_changed(Keyword::FncLevel)?;
        match kind {
            Return::Value => Ok(Yield::Value(result)),
            Return::Name => self.rt.indirect(result).map(Yield::Place),
            Return::Failure => Err(Stop::Fail),
        }
    }
    // ANCHOR_END: call
}
