//! Resolves steps and expressions.

use num_bigint::BigInt;

use super::scope::is_defined;
use super::{Node, Resolved, Rule, Scope};
use crate::eval::Value;
use crate::syntax::{
    Case, Change, Collection, Comprehension, Equation, Expr, Form, Kind, Operator, Pattern, Qualifier,
    Relation, Shape, Slot, Stop,
};
use crate::types::Atom;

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
        use Rule::{
            action, cases, choice, comparison, conjunction, disjunction, member, product, selection, sum,
        };
        let form = match (node.rule(), &node.children()[..]) {
            (Rule::steps | Rule::group, [only]) => return self.expression(only),
            (action | cases | choice | disjunction | conjunction | comparison, [only]) => {
                return self.open(only);
            }
            (sum | product | selection | member, [only]) => return self.open(only),
            (Rule::steps, [steps @ .., last]) => self.nested(|this| {
                let steps = steps.iter().map(|step| this.step(step)).collect::<Resolved<_>>()?;
                Ok(Form::Steps(steps, this.boxed(last)?))
            })?,
            (Rule::with, [changes @ .., body]) => {
                let changes =
                    changes.iter().map(Node::children).map(|parts| self.change(&parts[0], &parts[1]));
                Form::With(changes.collect::<Resolved<_>>()?, self.boxed(body)?)
            }
            (Rule::for_each, [qualifiers, body]) => Form::ForEach(self.comprehension(qualifiers, body)?),
            (Rule::binding, [pattern, value]) => {
                let value = self.boxed(value)?;
                Form::Bind(self.pattern(pattern)?, value)
            }
            (action, [parts @ .., when, condition]) if when.rule() == Rule::when => {
                Form::When(self.case(Some(condition), node, |this| this.action(parts))?.into())
            }
            (action, parts) => return self.action(parts),
            (Rule::lambda, [parameter, body]) => {
                let (parameter, body) =
                    self.nested(|this| Ok((this.pattern(parameter)?, this.expression(body)?)))?;
                let branch = self.branch(node.span(), is_defined(&body));
                self.definitions.lambdas.push(Equation { branch, parameters: vec![parameter], body });
                Form::Lambda(self.definitions.lambdas.len() - 1)
            }
            (cases, parts) => {
                let one =
                    |pair: &[Node<'a>]| self.case(pair.get(1), &pair[0], |this| this.expression(&pair[0]));
                Form::Cases(parts.chunks(2).map(one).collect::<Resolved<_>>()?)
            }
            (choice, parts) => return Ok(to_the_right(Form::OrElse, self.expressions(parts)?)),
            (disjunction, parts) => return Ok(to_the_right(Form::Or, self.expressions(parts)?)),
            (conjunction, parts) => {
                let parts = parts.iter().map(|part| self.open(part)).collect::<Resolved<_>>()?;
                return Ok(to_the_right(Form::And, parts));
            }
            (Rule::negation, [operand]) => Form::Not(self.boxed(operand)?),
            (Rule::quantified, [sign, qualifiers, body]) => {
                let quantified = if sign.text() == "∀" { Form::All } else { Form::Exists };
                quantified(self.comprehension(qualifiers, body)?)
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
                let rest =
                    rest.chunks(2).map(|pair| Ok((relation(pair[0].text()), self.expression(&pair[1])?)));
                Form::Compare(first, rest.collect::<Resolved<_>>()?)
            }
            (sum | product, [first, rest @ ..]) => {
                let first = self.expression(first)?;
                return rest.chunks(2).try_fold(first, |left, pair| {
                    let form =
                        Form::Binary(operator(pair[0].text()), [left, self.expression(&pair[1])?].into());
                    Ok(Expr { span: pair[0].span(), form })
                });
            }
            (Rule::minus, [operand]) => Form::Minus(self.boxed(operand)?),
            (Rule::size, [operand]) => Form::Size(self.boxed(operand)?),
            (selection, [primary, suffixes @ ..]) => return self.selection(primary, suffixes),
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
        condition: Option<&Node<'a>>,
        place: &Node<'a>,
        result: impl FnOnce(&mut Self) -> Resolved<Expr>,
    ) -> Resolved<Case> {
        self.nested(|this| {
            let (condition, result) = (condition.map(|node| this.open(node)).transpose()?, result(this)?);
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
                Form::Comprehension(collection, self.comprehension(last, body)?)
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
            let is_in_order = this.varied(&qualifiers).is_some_and(|varied| Some(varied) == compared(&body));
            Ok(Comprehension { qualifiers, body, is_in_order }.into())
        })
    }

    /// The variables that the qualifiers vary, slowest first, if each takes its values in the order of sets.
    fn varied(&self, qualifiers: &[Qualifier]) -> Option<Vec<Slot>> {
        let mut slots = Vec::new();
        for qualifier in qualifiers {
            match qualifier {
                Qualifier::Generator(Pattern { shape: Shape::Bind(slot, _), .. }, source) => {
                    let Form::Call(id, _) = source.form else { return None };
                    self.definitions[id]
                        .result
                        .0
                        .iter()
                        .all(|atom| matches!(atom, Atom::Set(_)))
                        .then_some(())?;
                    slots.push(*slot);
                }
                Qualifier::Generator(..) => return None,
                Qualifier::Condition(Expr {
                    form: Form::Is(_, Pattern { shape: Shape::Pieces(pieces), .. }),
                    ..
                }) => {
                    let mut free =
                        Vec::from_iter(pieces.iter().filter(|piece| !matches!(piece.shape, Shape::Equal(_))));
                    // The other pieces decide the last.
                    free.pop();
                    for piece in free {
                        let Shape::Bind(slot, _) = piece.shape else { return None };
                        slots.push(slot);
                    }
                }
                Qualifier::Condition(_) => {}
            }
        }
        Some(slots)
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
        Ok(Some(match (name.text(), arguments) {
            ("first", [collection]) => Form::First(self.boxed(collection)?),
            ("outcome", [step]) => Form::Outcome(self.boxed(step)?),
            ("first" | "outcome", _) => return name.error(format!("`{}` takes 1 argument", name.text())),
            (text, _)
                if self.names.term(text).is_some_and(|id| self.definitions[id].parameters.is_some()) =>
            {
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
            "fail" => Form::Stop(Stop::Fail),
            "trap" => Form::Stop(Stop::Trap),
            "halt" => Form::Stop(Stop::Halt),
            "undefined" => Form::Stop(Stop::Undefined),
            name if let Some(slot) = self.local(name) => Form::Local(slot),
            _ => {
                let (id, is_entry) = self.global(node)?;
                self.note_reading(id);
                let whole = Form::Call(id, Vec::new());
                match self.definitions[id].parameters.as_deref() {
                    _ if is_entry => {
                        Form::Apply(Expr { span: node.span(), form: whole }.into(), vec![key_of(node)])
                    }
                    Some([]) => return node.error(format!("`{0}` is called as `{0}()`", node.text())),
                    Some(_) => Form::Function(id),
                    None => whole,
                }
            }
        })
    }
}

/// The key of the entry that a table has given this name.
fn key_of(name: &Node<'_>) -> Expr {
    Expr { span: name.span(), form: Form::Literal(name.text().into()) }
}

/// The variables of `member`, in the order in which a comparison meets them, if it is made of nothing else.
fn compared(member: &Expr) -> Option<Vec<Slot>> {
    let parts = match &member.form {
        Form::Local(slot) => return Some(vec![*slot]),
        Form::Collection(Collection::Tuple | Collection::Sequence, parts) => &parts[..],
        Form::Binary(Operator::Append, parts) if matches!(parts[0].form, Form::Collection(..)) => &parts[..],
        _ => return None,
    };
    Some(parts.iter().map(compared).collect::<Option<Vec<_>>>()?.concat())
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

fn operator(sign: &str) -> Operator {
    match sign {
        "+" => Operator::Add,
        "−" => Operator::Subtract,
        "×" => Operator::Multiply,
        "/" => Operator::Divide,
        "div" => Operator::Quotient,
        "rem" => Operator::Remainder,
        "·" => Operator::Concatenate,
        "++" => Operator::Append,
        "∪" => Operator::Union,
        _ => Operator::Difference,
    }
}

fn relation(sign: &str) -> Relation {
    match sign {
        "=" => Relation::Equal,
        "≠" => Relation::Unequal,
        "≡" => Relation::Identical,
        "<" => Relation::Less,
        "≤" => Relation::AtMost,
        ">" => Relation::Greater,
        "≥" => Relation::AtLeast,
        "∈" => Relation::In,
        _ => Relation::NotIn,
    }
}
