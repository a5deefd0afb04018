//! Checks each equation against the signature of its formula.

use super::coverage::{Skeleton, unmatched};
use super::operators;
use crate::book::Problem;
use crate::syntax::{Case, Change, Collection, Definition, Definitions, Equation, Expr, Form, Kind};
use crate::types::{Atom, Instance, Type};

pub type Checked<T> = Result<T, Problem>;

/// The type of each slot of a frame.
pub type Variables = Vec<Type>;

pub struct Checker<'d> {
    pub definitions: &'d Definitions,
}

pub fn check(definitions: &Definitions) -> Vec<Problem> {
    let (checker, mut problems) = (Checker { definitions }, Vec::new());
    for definition in &definitions.all {
        let (parameters, variables) = (definition.parameters(), vec![Type::NEVER; definition.slots]);
        let equations = definition.equations.iter();
        let before = problems.len();
        problems.extend(
            equations
                .filter_map(|one| checker.equation(one, parameters, &definition.result, &variables).err()),
        );
        if problems.len() == before && !definition.equations.is_empty() {
            problems.extend(checker.cover(definition).err());
        }
        if let Kind::Family(members) = &definition.kind {
            let strangers =
                members.iter().map(|&id| &definitions[id]).filter(|one| !is_member(one, definition));
            let fault = format!("this signature does not fit the family `{}`", definition.name);
            problems.extend(strangers.map(|stranger| stranger.span.problem(&fault)));
        }
    }
    problems
}

fn is_member(member: &Definition, family: &Definition) -> bool {
    let entry = |parameter: Type| {
        let function = Atom::Function(vec![Atom::Sequence(parameter).into()], member.result.clone());
        Type::from(Atom::Map(
            Atom::String.into(),
            Atom::Tuple(vec![Atom::Integer.into(), function.into()]).into(),
        ))
    };
    member.parameters().iter().all(|parameter| entry(parameter.clone()).is_within(&family.result))
}

impl Checker<'_> {
    fn equation(
        &self,
        equation: &Equation,
        parameters: &[Type],
        result: &Type,
        outer: &Variables,
    ) -> Checked<Type> {
        let mut variables = outer.clone();
        for (pattern, parameter) in equation.parameters.iter().zip(parameters) {
            self.bind(pattern, parameter, &mut variables)?;
        }
        self.expect(&equation.body, &mut variables, result)
    }

    /// Each equation must apply to some arguments, and some equation to all.
    fn cover(&self, definition: &Definition) -> Checked<()> {
        let (parameters, mut earlier) = (definition.parameters(), Vec::new());
        for equation in &definition.equations {
            let row = Vec::from_iter(equation.parameters.iter().map(Skeleton::from));
            if unmatched(self.definitions, &earlier, &row, parameters).is_none() {
                let fault = "this equation can never apply: the earlier ones take all its arguments";
                return Err(self.definitions.branches[equation.branch].problem(fault));
            }
            earlier.push(row);
        }
        match unmatched(self.definitions, &earlier, &vec![Skeleton::Any; parameters.len()], parameters) {
            Some(missing) => {
                let call = format!("{}({})", definition.name, missing.join(", "));
                Err(definition.span.problem(format!("a case is missing: no equation applies to `{call}`")))
            }
            None => Ok(()),
        }
    }

    fn mismatch(&self, expr: &Expr, found: &Type, wanted: &str) -> Problem {
        expr.span
            .problem(format!("this has the type {}, but {wanted} is needed", found.shown(self.definitions)))
    }

    pub fn expect(&self, expr: &Expr, variables: &mut Variables, wanted: &Type) -> Checked<Type> {
        let found = self.infer(expr, variables, Some(wanted))?;
        if found.is_within(wanted) {
            Ok(found)
        } else {
            Err(self.mismatch(expr, &found, &wanted.shown(self.definitions)))
        }
    }

    /// For the last step or a case, so that a fault is reported at the smallest expression.
    fn result(&self, expr: &Expr, variables: &mut Variables, wanted: Option<&Type>) -> Checked<Type> {
        match wanted {
            Some(wanted) => self.expect(expr, variables, wanted),
            None => self.infer(expr, variables, None),
        }
    }

    /// What `part` gives for the atoms of the expression's type, all of which must be of the `kind` that it takes.
    fn select(
        &self,
        expr: &Expr,
        variables: &mut Variables,
        kind: &str,
        part: impl FnMut(&Atom) -> Option<Type>,
    ) -> Checked<Type> {
        let found = self.infer(expr, variables, None)?;
        found.each(part).ok_or_else(|| self.mismatch(expr, &found, kind))
    }

    pub fn members(&self, expr: &Expr, variables: &mut Variables) -> Checked<Type> {
        self.select(expr, variables, "a collection", |atom| Type::from(atom.clone()).members())
    }

    fn constant(&self, expr: &Expr, name: &str) -> Checked<Type> {
        let id = self
            .definitions
            .find(name)
            .ok_or_else(|| expr.span.problem(format!("`{name}` is not defined")))?;
        Ok(self.definitions[id].result.clone())
    }

    /// `wanted` is the type that the context needs, which a `↦` takes its own from.
    pub fn infer(&self, expr: &Expr, variables: &mut Variables, wanted: Option<&Type>) -> Checked<Type> {
        let integer = Type::from(Atom::Integer);
        let nothing = Type::from(Atom::Nothing);
        Ok(match &expr.form {
            Form::Literal(value) => value.literal_atom().into(),
            Form::Local(slot) => variables[*slot].clone(),
            Form::Function(id) => self.definitions[*id].own_type(),
            Form::Call(id, arguments) => self.call(
                self.definitions[*id].parameters(),
                &self.definitions[*id].result,
                arguments,
                variables,
            )?,
            Form::Apply(function, arguments) => {
                let found = self.infer(function, variables, None)?;
                let (parameters, result) = match Vec::from_iter(&found.0)[..] {
                    [Atom::Map(key, value)] => (std::slice::from_ref(key), value),
                    [Atom::Function(parameters, result)] => (&parameters[..], result),
                    _ => return Err(self.mismatch(function, &found, "a function or a map")),
                };
                if parameters.len() != arguments.len() {
                    return Err(self.mismatch(
                        function,
                        &found,
                        &format!("a function of {}", arguments.len()),
                    ));
                }
                arguments
                    .iter()
                    .zip(parameters)
                    .try_for_each(|(one, own)| self.expect(one, variables, own).map(drop))?;
                result.clone()
            }
            Form::Lambda(index) => self.lambda(expr, &self.definitions.lambdas[*index], variables, wanted)?,
            Form::Collection(collection, members) => {
                let members = members.iter().map(|member| self.infer(member, variables, None));
                collection_of(*collection, members.collect::<Checked<_>>()?)
            }
            Form::Comprehension(collection, all) => {
                let member =
                    self.infer(&all.body, &mut self.qualifiers(&all.qualifiers, variables)?, None)?;
                collection_of(*collection, vec![member])
            }
            Form::Range(bounds) => {
                bounds.iter().try_for_each(|bound| self.expect(bound, variables, &integer).map(drop))?;
                Atom::Sequence(integer).into()
            }
            Form::Element(parts) => self.indexed(&parts[..], variables)?.members().unwrap_or_default(),
            Form::Slice(parts) => self.indexed(&parts[..], variables)?,
            Form::Size(operand) => self.members(operand, variables).map(|_| integer)?,
            Form::Minus(operand) => self.expect(operand, variables, &integer.or(Atom::Real))?,
            Form::Binary(operator, operands) => {
                let (left, right) =
                    (self.infer(&operands[0], variables, None)?, self.infer(&operands[1], variables, None)?);
                operators::result(*operator, &left, &right)
                    .ok_or_else(|| self.misfits(expr, "joined", [&left, &right]))?
            }
            Form::Compare(first, rest) => {
                let mut left = self.infer(first, variables, None)?;
                for (relation, operand) in rest {
                    let right = self.infer(operand, variables, None)?;
                    if !operators::relates(*relation, &left, &right) {
                        return Err(self.misfits(expr, "compared", [&left, &right]));
                    }
                    left = right;
                }
                Type::boolean()
            }
            Form::Is(..) | Form::Not(_) | Form::And(_) | Form::Or(_) => {
                self.condition(expr, variables).map(|_| Type::boolean())?
            }
            Form::OrElse(operands) => self.result(&operands[0], variables, wanted)?.or(self.result(
                &operands[1],
                variables,
                wanted,
            )?),
            Form::All(all) | Form::Exists(all) => self
                .condition(&all.body, &self.qualifiers(&all.qualifiers, variables)?)
                .map(|_| Type::boolean())?,
            Form::ForEach(all) => self
                .infer(&all.body, &mut self.qualifiers(&all.qualifiers, variables)?, None)
                .map(|_| nothing)?,
            Form::First(collection) => self.members(collection, variables)?.or(self.constant(expr, "none")?),
            Form::Outcome(step) => {
                let stops = self.constant(expr, "failed")?.or(self.constant(expr, "trapped")?);
                self.infer(step, variables, None)?.or(stops)
            }
            Form::Stop(_) => Type::NEVER,
            Form::Cases(cases) => self.cases(expr, cases, variables, wanted)?,
            Form::When(case) => {
                let (result, Some(otherwise)) = self.case(case, variables, None)? else {
                    return Err(expr.span.problem("the condition of this step always holds"));
                };
                if result.is_never() {
                    *variables = otherwise;
                }
                nothing
            }
            Form::Steps(steps, last) => {
                let mut variables = variables.clone();
                for (step, next) in steps.iter().zip(steps.iter().skip(1).chain([&**last])) {
                    if self.infer(step, &mut variables, None)?.is_never() {
                        return Err(next
                            .span
                            .problem("this step is never taken: the one before it always stops"));
                    }
                }
                self.result(last, &mut variables, wanted)?
            }
            Form::Bind(pattern, value) => {
                let found = self.infer(value, variables, None)?;
                self.bind(pattern, &found, variables)?;
                match self.left_by(pattern, &found) {
                    Some(value) => {
                        return Err(pattern
                            .span
                            .problem(format!("a case is missing: `{value}` does not match")));
                    }
                    None => nothing,
                }
            }
            Form::Change(change) => self.change(change, variables).map(|()| nothing)?,
            Form::With(changes, body) => {
                changes.iter().try_for_each(|change| self.change(change, variables))?;
                self.result(body, variables, wanted)?
            }
        })
    }

    fn misfits(&self, expr: &Expr, how: &str, types: [&Type; 2]) -> Problem {
        let [left, right] = types.map(|one| one.shown(self.definitions));
        expr.span.problem(format!("values of the types {left} and {right} cannot be {how} in this way"))
    }

    /// The type of the first of `parts`, a string or a sequence. The others are positions in it.
    fn indexed(&self, parts: &[Expr], variables: &mut Variables) -> Checked<Type> {
        parts[1..]
            .iter()
            .try_for_each(|position| self.expect(position, variables, &Atom::Integer.into()).map(drop))?;
        self.select(&parts[0], variables, "a string or a sequence", |atom| {
            matches!(atom, Atom::String | Atom::Sequence(_)).then(|| atom.clone().into())
        })
    }

    /// The arguments other than a `↦` decide what the type variables stand for.
    fn call(
        &self,
        parameters: &[Type],
        result: &Type,
        arguments: &[Expr],
        variables: &mut Variables,
    ) -> Checked<Type> {
        let (mut instance, mut types) = (Instance::new(), Vec::new());
        for (argument, parameter) in arguments.iter().zip(parameters) {
            let is_lambda = matches!(argument.form, Form::Lambda(_));
            let found = (!is_lambda).then(|| self.infer(argument, variables, None)).transpose()?;
            found.iter().for_each(|found| parameter.admit(found, &mut instance));
            types.push(found);
        }
        for ((argument, parameter), found) in arguments.iter().zip(parameters).zip(types) {
            let parameter = parameter.instantiated(&instance);
            if !found.is_some_and(|found| found.is_within(&parameter)) {
                self.expect(argument, variables, &parameter)?;
            }
        }
        Ok(result.instantiated(&instance))
    }

    fn lambda(
        &self,
        expr: &Expr,
        lambda: &Equation,
        variables: &Variables,
        wanted: Option<&Type>,
    ) -> Checked<Type> {
        let function =
            wanted.and_then(|wanted| wanted.0.iter().find(|atom| matches!(atom, Atom::Function(..))));
        match function {
            Some(function @ Atom::Function(parameters, result)) if parameters.len() == 1 => {
                self.equation(lambda, parameters, result, variables)?;
                match self.left_by(&lambda.parameters[0], &parameters[0]) {
                    Some(value) => {
                        Err(expr.span.problem(format!("a case is missing: `{value}` does not match")))
                    }
                    None => Ok(function.clone().into()),
                }
            }
            _ => Err(expr.span.problem("no function of one argument is needed here")),
        }
    }

    fn cases(
        &self,
        whole: &Expr,
        cases: &[Case],
        variables: &Variables,
        wanted: Option<&Type>,
    ) -> Checked<Type> {
        let (mut results, mut remaining) = (Type::NEVER, Some(variables.clone()));
        for case in cases {
            let never =
                || case.result.span.problem("this case can never apply: the earlier ones leave nothing");
            let (result, rest) = self.case(case, &remaining.ok_or_else(never)?, wanted)?;
            (results, remaining) = (results.or(result), rest);
        }
        match remaining {
            Some(_) => {
                Err(whole.span.problem("a case is missing: it can be that none of these conditions holds"))
            }
            None => Ok(results),
        }
    }

    /// The type of its result, and those of the variables if it does not apply.
    fn case(
        &self,
        case: &Case,
        variables: &Variables,
        wanted: Option<&Type>,
    ) -> Checked<(Type, Option<Variables>)> {
        let (holds, fails) = match &case.condition {
            Some(condition) => self.condition(condition, variables)?,
            None => (Some(variables.clone()), None),
        };
        let mut holds = holds.ok_or_else(|| case.result.span.problem("this case can never apply"))?;
        Ok((self.result(&case.result, &mut holds, wanted)?, fails))
    }

    fn change(&self, Change { state, key, value }: &Change, variables: &mut Variables) -> Checked<()> {
        let whole = &self.definitions[*state].result;
        match (key, whole.0.first()) {
            (None, _) => self.expect(value, variables, whole).map(drop),
            (Some(key), Some(Atom::Map(keys, values))) => {
                self.expect(key, variables, keys)?;
                self.expect(value, variables, values).map(drop)
            }
            (Some(key), _) => Err(key.span.problem("this state is no map, so it has no entries")),
        }
    }
}

fn collection_of(collection: Collection, members: Vec<Type>) -> Type {
    let part = |index: usize| {
        let atoms = members.iter().flat_map(|member| &member.0);
        atoms
            .filter_map(|atom| if let Atom::Tuple(pair) = atom { pair.get(index).cloned() } else { None })
            .collect()
    };
    Type::from(match collection {
        Collection::Tuple => Atom::Tuple(members),
        Collection::Sequence => Atom::Sequence(members.into_iter().collect()),
        Collection::Set => Atom::Set(members.into_iter().collect()),
        Collection::Map => Atom::Map(part(0), part(1)),
    })
}
