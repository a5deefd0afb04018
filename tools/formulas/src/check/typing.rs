//! Checks each equation against the signature of its formula.

use super::coverage::cover;
use super::operators;
use crate::book::Problem;
use crate::syntax::{Case, Change, Collection, Definition, Definitions, Equation, Expr, Form, Kind};
use crate::types::{Atom, Instance, Type};

pub type Checked<T = Type> = Result<T, Problem>;

/// What is known at one point of an equation.
#[derive(Clone)]
pub struct Context<'d> {
    pub definitions: &'d Definitions,
    /// The type of each slot of the frame.
    pub variables: Vec<Type>,
}

pub fn check(definitions: &Definitions) -> Vec<Problem> {
    let mut problems = Vec::new();
    for own in &definitions.all {
        let context = Context { definitions, variables: vec![Type::NEVER; own.slots] };
        let checked = own.equations.iter().map(|one| context.equation(one, own.parameters(), &own.result));
        let faults = Vec::from_iter(checked.filter_map(Result::err));
        if faults.is_empty() && !own.equations.is_empty() {
            problems.extend(cover(definitions, own).err());
        }
        problems.extend(faults);
        if let Kind::Family(members) = &own.kind {
            let strangers = members.iter().map(|&id| &definitions[id]).filter(|one| !is_member(one, own));
            problems.extend(strangers.map(|one| one.span.problem("this signature does not fit its family")));
        }
    }
    problems
}

fn is_member(member: &Definition, family: &Definition) -> bool {
    let fits = |own: &Type| Type::family(own.clone(), member.result.clone()).is_within(&family.result);
    member.parameters().iter().all(fits)
}

impl Context<'_> {
    fn equation(&self, equation: &Equation, parameters: &[Type], result: &Type) -> Checked {
        let mut inner = self.clone();
        for (pattern, parameter) in equation.parameters.iter().zip(parameters) {
            inner.bind(pattern, parameter)?;
        }
        inner.expect(&equation.body, result)
    }

    fn mismatch<T>(&self, expr: &Expr, found: &Type, wanted: &str) -> Checked<T> {
        let found = found.shown(self.definitions);
        Err(expr.span.problem(format!("this has the type {found}, but {wanted} is needed")))
    }

    fn misfits(&self, expr: &Expr, how: &str, types: [&Type; 2]) -> Problem {
        let [left, right] = types.map(|one| one.shown(self.definitions));
        expr.span.problem(format!("values of the types {left} and {right} cannot be {how} in this way"))
    }

    pub fn expect(&mut self, expr: &Expr, wanted: &Type) -> Checked {
        self.result(expr, Some(wanted))
    }

    pub fn infer(&mut self, expr: &Expr) -> Checked {
        self.result(expr, None)
    }

    /// `wanted` goes down to the last step and to each case, so a fault is reported at the smallest expression.
    fn result(&mut self, expr: &Expr, wanted: Option<&Type>) -> Checked {
        let found = self.type_of(expr, wanted)?;
        match wanted.filter(|wanted| !found.is_within(wanted)) {
            Some(wanted) => self.mismatch(expr, &found, &wanted.shown(self.definitions)),
            None => Ok(found),
        }
    }

    pub fn members(&mut self, expr: &Expr) -> Checked {
        let found = self.infer(expr)?;
        found.members().map_or_else(|| self.mismatch(expr, &found, "a collection"), Ok)
    }

    fn integers(&mut self, operands: &[Expr]) -> Checked<()> {
        operands.iter().try_for_each(|operand| self.expect(operand, &Atom::Integer.into()).map(drop))
    }

    /// The type of a constructor that the notation itself uses.
    fn constant(&self, expr: &Expr, name: &str) -> Checked {
        let found = self.definitions.find(name).map(|id| self.definitions[id].result.clone());
        found.ok_or_else(|| expr.span.problem(format!("`{name}` is not defined")))
    }

    fn type_of(&mut self, expr: &Expr, wanted: Option<&Type>) -> Checked {
        let (definitions, nothing) = (self.definitions, Type::from(Atom::Nothing));
        Ok(match &expr.form {
            Form::Literal(value) => value.literal_atom().into(),
            Form::Local(slot) => self.variables[*slot].clone(),
            Form::Function(id) => definitions[*id].own_type(),
            Form::Call(id, arguments) => self.call(&definitions[*id], arguments)?,
            Form::Apply(function, arguments) => self.apply(function, arguments)?,
            Form::Lambda(index) => self.lambda(expr, &definitions.lambdas[*index], wanted)?,
            Form::Collection(collection, members) => {
                collection_of(*collection, members.iter().map(|one| self.infer(one)).collect::<Checked<_>>()?)
            }
            Form::Comprehension(collection, all) => {
                collection_of(*collection, vec![self.qualifiers(&all.qualifiers)?.infer(&all.body)?])
            }
            Form::Range(ends) => {
                self.integers(&ends[..]).map(|()| Atom::Sequence(Atom::Integer.into()))?.into()
            }
            Form::Element(parts) => self.indexed(&parts[..])?.members().unwrap_or_default(),
            Form::Slice(parts) => self.indexed(&parts[..])?,
            Form::Size(operand) => self.members(operand).map(|_| Atom::Integer.into())?,
            Form::Minus(operand) => self.expect(operand, &Type::number())?,
            Form::Binary(operator, operands) => {
                let (left, right) = (&self.infer(&operands[0])?, &self.infer(&operands[1])?);
                let result = operators::result(*operator, left, right);
                result.ok_or_else(|| self.misfits(expr, "joined", [left, right]))?
            }
            Form::Compare(first, rest) => {
                let mut left = self.infer(first)?;
                for (relation, operand) in rest {
                    let right = self.infer(operand)?;
                    if !operators::relates(*relation, &left, &right) {
                        return Err(self.misfits(expr, "compared", [&left, &right]));
                    }
                    left = right;
                }
                Type::boolean()
            }
            Form::Is(..) | Form::Not(_) | Form::Logical(..) => {
                self.condition(expr).map(|_| Type::boolean())?
            }
            Form::OrElse(both) => self.result(&both[0], wanted)?.or(self.result(&both[1], wanted)?),
            Form::Quantified(_, all) => {
                self.qualifiers(&all.qualifiers)?.condition(&all.body).map(|_| Type::boolean())?
            }
            Form::ForEach(all) => self.qualifiers(&all.qualifiers)?.infer(&all.body).map(|_| nothing)?,
            Form::First(collection) => self.members(collection)?.or(self.constant(expr, "none")?),
            Form::Outcome(step) => {
                self.infer(step)?.or(self.constant(expr, "failed")?).or(self.constant(expr, "trapped")?)
            }
            Form::Stop(_) => Type::NEVER,
            Form::Cases(cases) => self.cases(expr, cases, wanted)?,
            Form::When(case) => match self.case(case, None)? {
                (_, None) => return Err(expr.span.problem("the condition of this step always holds")),
                (result, Some(otherwise)) if result.is_never() => {
                    *self = otherwise;
                    nothing
                }
                _ => nothing,
            },
            Form::Steps(steps, last) => {
                let mut inner = self.clone();
                for (step, next) in steps.iter().zip(steps.iter().skip(1).chain([&**last])) {
                    if inner.infer(step)?.is_never() {
                        return Err(next.span.problem("this step is never taken: the one before it stops"));
                    }
                }
                inner.result(last, wanted)?
            }
            Form::Bind(pattern, value) => {
                self.infer(value).and_then(|found| self.bind_always(pattern, &found)).map(|()| nothing)?
            }
            Form::Change(change) => self.change(change).map(|_| nothing)?,
            Form::With(changes, body) => {
                changes.iter().try_for_each(|change| self.change(change).map(drop))?;
                self.result(body, wanted)?
            }
        })
    }

    /// The type of the first of `parts`, a string or a sequence. The others are positions in it.
    fn indexed(&mut self, parts: &[Expr]) -> Checked {
        let (found, ()) = (self.infer(&parts[0])?, self.integers(&parts[1..])?);
        let has_positions = found.0.iter().all(|atom| matches!(atom, Atom::String | Atom::Sequence(_)));
        if has_positions { Ok(found) } else { self.mismatch(&parts[0], &found, "a string or a sequence") }
    }

    /// The arguments other than a `↦` decide what the type variables stand for.
    fn call(&mut self, called: &Definition, arguments: &[Expr]) -> Checked {
        let (mut instance, mut types) = (Instance::new(), Vec::new());
        for (argument, parameter) in arguments.iter().zip(called.parameters()) {
            let found = (!matches!(argument.form, Form::Lambda(_))).then(|| self.infer(argument));
            types.push(found.transpose()?.inspect(|found| parameter.admit(found, &mut instance)));
        }
        for ((argument, parameter), found) in arguments.iter().zip(called.parameters()).zip(types) {
            let parameter = parameter.instantiated(&instance);
            if !found.is_some_and(|found| found.is_within(&parameter)) {
                self.expect(argument, &parameter)?;
            }
        }
        Ok(called.result.instantiated(&instance))
    }

    fn apply(&mut self, function: &Expr, arguments: &[Expr]) -> Checked {
        let (found, count) = (self.infer(function)?, arguments.len());
        let (parameters, result) = match Vec::from_iter(&found.0)[..] {
            [Atom::Map(key, value)] if count == 1 => (std::slice::from_ref(key), value),
            [Atom::Function(parameters, result)] if count == parameters.len() => (&parameters[..], result),
            _ => return self.mismatch(function, &found, &format!("a function of {count} arguments")),
        };
        arguments.iter().zip(parameters).try_for_each(|(one, own)| self.expect(one, own).map(drop))?;
        Ok(result.clone())
    }

    /// A `↦` takes its type from what its context wants.
    fn lambda(&self, expr: &Expr, lambda: &Equation, wanted: Option<&Type>) -> Checked {
        match wanted.into_iter().flat_map(|all| &all.0).find(|atom| matches!(atom, Atom::Function(..))) {
            Some(function @ Atom::Function(parameters, result)) if parameters.len() == 1 => {
                let mut inner = self.clone();
                inner.bind_always(&lambda.parameters[0], &parameters[0])?;
                inner.expect(&lambda.body, result).map(|_| function.clone().into())
            }
            _ => Err(expr.span.problem("no function of one argument is needed here")),
        }
    }

    fn cases(&self, whole: &Expr, cases: &[Case], wanted: Option<&Type>) -> Checked {
        let (mut results, mut remaining) = (Type::NEVER, Some(self.clone()));
        for case in cases {
            let never =
                || case.result.span.problem("this case can never apply: the earlier ones leave nothing");
            let (result, rest) = remaining.ok_or_else(never)?.case(case, wanted)?;
            (results, remaining) = (results.or(result), rest);
        }
        let missing = || whole.span.problem("a case is missing: none of these conditions need hold");
        remaining.map_or(Ok(results), |_| Err(missing()))
    }

    /// The type of its result, and what is known if it does not apply.
    fn case(&self, case: &Case, wanted: Option<&Type>) -> Checked<(Type, Option<Self>)> {
        let always = || Ok((Some(self.clone()), None));
        let (holds, fails) = case.condition.as_ref().map_or_else(always, |own| self.condition(own))?;
        let mut holds = holds.ok_or_else(|| case.result.span.problem("this case can never apply"))?;
        Ok((holds.result(&case.result, wanted)?, fails))
    }

    fn change(&mut self, Change { state, key, value }: &Change) -> Checked {
        let whole = &self.definitions[*state].result;
        match (key, whole.0.first()) {
            (None, _) => self.expect(value, whole),
            (Some(key), Some(Atom::Map(keys, values))) => {
                self.expect(key, keys).and(self.expect(value, values))
            }
            (Some(key), _) => Err(key.span.problem("this state is no map, so it has no entries")),
        }
    }
}

fn collection_of(collection: Collection, members: Vec<Type>) -> Type {
    let all = Type::from_iter(members.iter().cloned());
    Type::from(match collection {
        Collection::Tuple => Atom::Tuple(members),
        Collection::Sequence => Atom::Sequence(all),
        Collection::Set => Atom::Set(all),
        Collection::Map => Atom::Map(all.part(0), all.part(1)),
    })
}
