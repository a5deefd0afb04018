//! Resolves steps and expressions.

use num_bigint::BigInt;

use super::order::is_in_order;
use super::scope::is_defined;
use super::{Node, Resolved, Rule, Scope};
use crate::eval::Value;
use crate::syntax::{
    Case, Change, Collection, Comprehension, Connective, Equation, Expr, Form, Kind, Operator, Qualifier,
    Relation, Stop,
};

/// The greatest exponent that a number may be written with.
const MAX_EXPONENT: u32 = 1024;

impl<'a> Scope<'_, 'a> {
    /// An expression whose variables are not visible after it.
    pub fn expression(&mut self, node: &Node<'a>) -> Resolved<Expr> {
        self.nested(|this| this.open(node))
    }

    fn expressions(&mut self, nodes: &[Node<'a>]) -> Resolved<Vec<Expr>> {
        nodes.iter().map(|node| self.expression(node)).collect()
    }

    fn boxed(&mut self, node: &Node<'a>) -> Resolved<Box<Expr>> {
        self.expression(node).map(Box::new)
    }

    /// A step or a condition, whose variables stay visible: those of `←`, and those of `is` within `and`.
    fn open(&mut self, node: &Node<'a>) -> Resolved<Expr> {
        use Rule::{action, cases, choice, comparison, conjunction, disjunction, member, product, sum};
        let form = match (node.rule(), &node.children()[..]) {
            (Rule::steps | Rule::group, [only]) => return self.expression(only),
            (action | cases | choice | disjunction | conjunction, [only]) => return self.open(only),
            (comparison | sum | product | Rule::selection | member, [only]) => return self.open(only),
            (Rule::steps, [steps @ .., last]) => self.nested(|this| {
                let steps = steps.iter().map(|step| this.step(step)).collect::<Resolved<_>>()?;
                Ok(Form::Steps(steps, this.boxed(last)?))
            })?,
            (Rule::with, [changes @ .., body]) => {
                let changes = changes.iter().map(Node::children).map(|own| self.change(&own[0], &own[1]));
                Form::With(changes.collect::<Resolved<_>>()?, self.boxed(body)?)
            }
            (Rule::for_each, [qualifiers, body]) => Form::ForEach(self.comprehension(qualifiers, body)?),
            (Rule::binding, [pattern, value]) => {
                let value = self.boxed(value)?;
                Form::Bind(self.pattern(pattern)?, value)
            }
            (action, [parts @ .., when, condition]) if when.rule() == Rule::when => {
                Form::When(self.case(node, parts, Some(condition))?.into())
            }
            (action, parts) => return self.action(parts),
            (Rule::lambda, [parameter, body]) => {
                let (parameters, body) = self.sides(std::slice::from_ref(parameter), body)?;
                let branch = self.branch(node.span(), is_defined(&body));
                self.definitions.lambdas.push(Equation { branch, parameters, body });
                Form::Lambda(self.definitions.lambdas.len() - 1)
            }
            (cases, parts) => {
                let one = |pair: &[Node<'a>]| self.case(&pair[0], &pair[..1], pair.get(1));
                Form::Cases(parts.chunks(2).map(one).collect::<Resolved<_>>()?)
            }
            (choice, parts) => return Ok(to_the_right(Form::OrElse, self.expressions(parts)?)),
            (disjunction, parts) => {
                return Ok(to_the_right(
                    |both| Form::Logical(Connective::Or, both),
                    self.expressions(parts)?,
                ));
            }
            (conjunction, parts) => {
                let parts = parts.iter().map(|part| self.open(part)).collect::<Resolved<_>>()?;
                return Ok(to_the_right(|both| Form::Logical(Connective::And, both), parts));
            }
            (Rule::negation, [operand]) => Form::Not(self.boxed(operand)?),
            (Rule::quantified, [sign, qualifiers, body]) => {
                Form::Quantified(signed(sign, Connective::written)?, self.comprehension(qualifiers, body)?)
            }
            (comparison, [value, is, pattern]) if is.rule() == Rule::is => {
                let value = self.boxed(value)?;
                if is.text() == "is" {
                    Form::Is(value, self.pattern(pattern)?)
                } else {
                    let form = Form::Is(value, self.nested(|this| this.pattern(pattern))?);
                    Form::Not(Expr { span: node.span(), form }.into())
                }
            }
            (comparison, [first, rest @ ..]) => {
                let first = self.boxed(first)?;
                let link = |own: &[_]| Ok((signed(&own[0], Relation::written)?, self.expression(&own[1])?));
                Form::Compare(first, rest.chunks(2).map(link).collect::<Resolved<_>>()?)
            }
            (sum | product, [first, rest @ ..]) => {
                let first = self.expression(first)?;
                return rest.chunks(2).try_fold(first, |left, pair| {
                    let (operator, right) =
                        (signed(&pair[0], Operator::written)?, self.expression(&pair[1])?);
                    Ok(Expr { span: pair[0].span(), form: Form::Binary(operator, [left, right].into()) })
                });
            }
            (Rule::minus, [operand]) => Form::Minus(self.boxed(operand)?),
            (Rule::size, [operand]) => Form::Size(self.boxed(operand)?),
            (Rule::selection, [primary, suffixes @ ..]) => return self.selection(primary, suffixes),
            (Rule::group | member, parts) => Form::Collection(Collection::Tuple, self.expressions(parts)?),
            (Rule::sequence | Rule::set, parts) => self.collection(node, parts)?,
            (Rule::name, _) => self.name(node)?,
            _ => Form::Literal(literal(node)?),
        };
        Ok(Expr { span: node.span(), form })
    }

    fn step(&mut self, node: &Node<'a>) -> Resolved<Expr> {
        if node.rule() == Rule::binding { self.open(node) } else { self.expression(node) }
    }

    fn action(&mut self, parts: &[Node<'a>]) -> Resolved<Expr> {
        let [target, _, value] = parts else { return self.expression(&parts[0]) };
        Ok(Expr { span: target.span(), form: Form::Change(self.change(target, value)?.into()) })
    }

    fn change(&mut self, target: &Node<'a>, value: &Node<'a>) -> Resolved<Change> {
        let mut parts = vec![target.clone()];
        while let [only] = &parts[..]
            && !only.children().is_empty()
        {
            parts = only.children();
        }
        let refusal = || target.error("only a state, or an entry of one, can be changed");
        let (name, key) = match &parts[..] {
            [name] => (name, None),
            [name, key] if key.rule() == Rule::arguments && key.children().len() == 1 => {
                (name, Some(self.expression(&key.children()[0])?))
            }
            _ => return refusal(),
        };
        if name.rule() != Rule::name || self.local(name.text()).is_some() {
            return refusal();
        }
        let (state, is_entry) = self.global(name)?;
        if !matches!(self.definitions[state].kind, Kind::State) || is_entry && key.is_some() {
            return refusal();
        }
        self.usage.written.insert(state);
        let outer = self.changing.replace(state);
        let value = self.expression(value)?;
        self.changing = outer;
        Ok(Change { state, key: if is_entry { Some(key_of(name)) } else { key }, value })
    }

    /// The variables of a condition are visible in its result, which is written before it.
    fn case(
        &mut self,
        place: &Node<'a>,
        result: &[Node<'a>],
        condition: Option<&Node<'a>>,
    ) -> Resolved<Case> {
        self.nested(|this| {
            let condition = condition.map(|node| this.open(node)).transpose()?;
            let result = this.action(result)?;
            Ok(Case { branch: this.branch(place.span(), is_defined(&result)), condition, result })
        })
    }

    fn collection(&mut self, node: &Node<'a>, parts: &[Node<'a>]) -> Resolved<Form> {
        let members = parts.iter().filter(|part| part.rule() == Rule::member);
        let are_pairs = Vec::from_iter(members.map(|member| member.children().len() == 2));
        let collection = match node.rule() {
            Rule::sequence => Collection::Sequence,
            _ if !are_pairs.contains(&false) => Collection::Map,
            _ if !are_pairs.contains(&true) => Collection::Set,
            _ => return node.error("either all members have `↦`, or none has"),
        };
        Ok(match parts {
            [body, last] if last.rule() == Rule::qualifiers => {
                let mut all = self.comprehension(last, body)?;
                all.is_in_order =
                    collection == Collection::Sequence || collection == Collection::Set && all.is_in_order;
                Form::Comprehension(collection, all)
            }
            [from, last] if last.rule() == Rule::up_to => {
                Form::Range([self.expression(from)?, self.expression(&last.children()[0])?].into())
            }
            _ => Form::Collection(collection, self.expressions(parts)?),
        })
    }

    fn comprehension(&mut self, qualifiers: &Node<'a>, body: &Node<'a>) -> Resolved<Box<Comprehension>> {
        self.nested(|this| {
            let qualifiers = qualifiers.children().into_iter().map(|node| match &node.children()[..] {
                [pattern, source] if node.rule() == Rule::generator => {
                    let source = this.expression(source)?;
                    Ok(Qualifier::Generator(this.pattern(pattern)?, source))
                }
                _ => this.open(&node).map(Qualifier::Condition),
            });
            let qualifiers = qualifiers.collect::<Resolved<Vec<_>>>()?;
            let body = this.expression(body)?;
            let is_in_order = is_in_order(this.definitions, &qualifiers, &body);
            Ok(Comprehension { qualifiers, body, is_in_order }.into())
        })
    }

    fn selection(&mut self, primary: &Node<'a>, suffixes: &[Node<'a>]) -> Resolved<Expr> {
        let call = match suffixes[0].rule() {
            Rule::arguments if primary.rule() == Rule::name => self.call(primary, &suffixes[0].children())?,
            _ => None,
        };
        let (mut selected, rest) = match call {
            Some(form) => (Expr { span: primary.span(), form }, &suffixes[1..]),
            None => (self.expression(primary)?, suffixes),
        };
        for suffix in rest {
            let (span, parts) = (selected.span, suffix.children());
            let form = match (suffix.rule(), &parts[..]) {
                (Rule::subscript, [index]) => Form::Element([selected, self.expression(index)?].into()),
                (Rule::subscript, [from, to]) => {
                    Form::Slice([selected, self.expression(from)?, self.expression(to)?].into())
                }
                _ => Form::Apply(selected.into(), self.expressions(&parts)?),
            };
            selected = Expr { span, form };
        }
        Ok(selected)
    }

    /// The call of `name`, unless that is a value, such as a map.
    fn call(&mut self, name: &Node<'a>, arguments: &[Node<'a>]) -> Resolved<Option<Form>> {
        let has_parameters =
            self.names.term(name.text()).is_some_and(|id| self.definitions[id].parameters.is_some());
        Ok(Some(match (name.text(), arguments) {
            ("first", [collection]) => Form::First(self.boxed(collection)?),
            ("outcome", [step]) => Form::Outcome(self.boxed(step)?),
            ("first" | "outcome", _) => return name.error(format!("`{}` takes 1 argument", name.text())),
            _ if has_parameters => {
                let (id, _) = self.global(name)?;
                self.check_arity(name, id, Some(arguments.len()))?;
                Form::Call(id, self.expressions(arguments)?)
            }
            _ => return Ok(None),
        }))
    }

    fn name(&mut self, node: &Node<'a>) -> Resolved<Form> {
        Ok(match node.text() {
            "true" | "false" => Form::Literal(Value::Boolean(node.text() == "true")),
            "nothing" => Form::Literal(Value::Nothing),
            name if let Some(stop) = Stop::written(name) => Form::Stop(stop),
            name if let Some(slot) = self.local(name) => Form::Local(slot),
            _ => {
                let (id, is_entry) = self.global(node)?;
                self.note_reading(id);
                let whole = Expr { span: node.span(), form: Form::Call(id, Vec::new()) };
                match self.definitions[id].parameters.as_deref() {
                    _ if is_entry => Form::Apply(whole.into(), vec![key_of(node)]),
                    Some([]) => return node.error(format!("`{0}` is called as `{0}()`", node.text())),
                    Some(_) => Form::Function(id),
                    None => whole.form,
                }
            }
        })
    }
}

/// The key of the entry that a table has given this name.
fn key_of(name: &Node<'_>) -> Expr {
    Expr { span: name.span(), form: Form::Literal(name.text().into()) }
}

/// Groups a chain so that its last operand is a tail call.
fn to_the_right(join: fn(Box<[Expr; 2]>) -> Form, operands: Vec<Expr>) -> Expr {
    let joined = operands
        .into_iter()
        .rev()
        .reduce(|right, left| Expr { span: left.span, form: join([left, right].into()) });
    joined.expect("the grammar gives a chain two operands or more")
}

fn literal(node: &Node<'_>) -> Resolved<Value> {
    let text = node.text();
    Ok(match text {
        "ε" => "".into(),
        "∅" => Value::set(Vec::new()),
        _ if node.rule() == Rule::string => text[1..text.len() - 1].into(),
        _ if text.contains('.') => Value::Real(text.parse().unwrap_or_default()),
        _ => {
            let (base, raised) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
            let digits = raised.chars().filter_map(|raised| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|c| c == raised));
            let exponent = digits.map(|digit| digit as u32).reduce(|n, digit| (10 * n + digit).min(1 << 20));
            if exponent > Some(MAX_EXPONENT) {
                return node.error(format!("an exponent is at most {MAX_EXPONENT}"));
            }
            base.parse::<BigInt>().unwrap_or_default().pow(exponent.unwrap_or(1)).into()
        }
    })
}

/// The meaning of a sign.
fn signed<T>(sign: &Node<'_>, written: fn(&str) -> Option<T>) -> Resolved<T> {
    written(sign.text()).map_or_else(|| sign.error("this sign has no meaning"), Ok)
}
