//! SPITBOL evaluates constant expressions as it compiles, so an error in one rejects the text
//! (`snobol4.dialect.constants-first`). The engine compiles a statement only when it is reached, which is too late
//! for that, so it evaluates the constants here. It keeps the values of those in the program's own text.

use std::borrow::Cow;

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Action, ChunkId, Form, Function, Result, Runtime, Tag, Value};
use crate::snobol4::peers::spitbol::constants::constants_in;
use crate::snobol4::syntax::Expr;

impl Runtime<'_> {
    pub(crate) fn evaluate_program_constants(&mut self) -> Result<()> {
        let (start, statements) = (self.position.current, &self.listing.block.statements);
        let is_on = self.dialect.has(Switch::ConstantsFirst);
        for (index, statement) in statements.iter().enumerate().filter(|_| is_on) {
            self.position.current = ChunkId(index as u32);
            let constants = self.evaluate_constants(statement.optimized())?;
            self.constants.extend(constants);
        }
        self.position.current = start;
        Ok(())
    }

    pub(crate) fn evaluate_constants<'e>(
        &mut self,
        exprs: impl Iterator<Item = &'e Expr>,
    ) -> Result<Vec<(usize, Value)>> {
        let mut found = Vec::new();
        for expr in exprs.filter(|_| self.listing.dialect.has(Switch::ConstantsFirst)) {
            for constant in constants_in(expr, &self.names) {
                let value =
                    self.constant(&constant).inspect_err(|_| self.errors.stage.is_rejecting = true)?;
                if let Cow::Borrowed(constant) = constant {
                    found.push((std::ptr::from_ref(constant).addr(), value));
                }
            }
        }
        self.errors.stage.end_compilation();
        Ok(found)
    }

    /// The target of an assignment in a constant pattern: a variable, or `*E`.
    fn fixed_name(&mut self, expr: &Expr) -> Result<Value> {
        if let Expr::Variable(name) = *expr { Ok(Value::variable(name)) } else { self.constant(expr) }
    }

    fn constant(&mut self, expr: &Expr) -> Result<Value> {
        let routine = match *expr {
            Expr::Integer(integer) => return Ok(Value::integer(integer)),
            Expr::Real(real) => return Ok(Value::real(real)),
            Expr::String(ref text) => return self.heap.literal(text),
            Expr::Variable(name) => return Ok(self.values[name.index()]),
            Expr::Call(name, ref operands) => {
                let Function::Builtin(routine) = self.functions[name.index()] else {
                    return Err(self.no_function(name));
                };
                match (routine.action, &operands[..]) {
                    (Action::Form(Form::Defer), _) => return self.heap.expression(operands.clone()),
                    (Action::Form(Form::Name), &[Expr::Variable(name)]) => return Ok(Value::variable(name)),
                    (Action::Form(Form::Name), [keyword])
                        if let [Expr::Variable(name)] = *keyword.operands() =>
                    {
                        return self.keyword_place(Value::variable(name));
                    }
                    (Action::Form(Form::Keyword), &[Expr::Variable(name)]) => {
                        return self.keyword_place(Value::variable(name)).and_then(|place| self.load(place));
                    }
                    (Action::Form(form), [.., name])
                        if form.operands() == Some(operands.len())
                            && let Some(tag) = form.capture() =>
                    {
                        let inner =
                            if tag == Tag::Cursor { Value::NULL } else { self.constant(&operands[0])? };
                        return self.fixed_name(name).and_then(|name| self.capture(tag, inner, name));
                    }
                    _ => Some(routine),
                }
            }
            _ => None,
        };
        let values =
            expr.operands().iter().map(|operand| self.constant(operand)).collect::<Result<Vec<_>>>()?;
        match (routine, expr) {
            (Some(routine), _) => {
                self.arguments(routine.builtin, &values).and_then(|arguments| routine.run(self, &arguments))
            }
            (_, Expr::Alternation(_)) => {
                let (&last, earlier) = values.split_last().expect("there is an alternative");
                earlier.iter().try_rfold(last, |right, &left| self.choice(left, right))
            }
            _ => self.concatenate_all(&values),
        }
    }
}
