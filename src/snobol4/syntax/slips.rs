//! What beginners write that is well formed, and means something else than they meant.

use rustc_hash::FxHashSet;

use super::flow::{Flow, targets};
use super::lines::is_blank;
use super::variables::Variables;
use super::{Expr, Listing, Name, Operator, Statement, spell};
use crate::text::{Diagnostic, nearest};

/// Programs leave a variable unset to have a name for the null string.
const NULL_NAMES: [&str; 6] = ["NULL", "NUL", "NIL", "EMPTY", "EPSILON", "NOTHING"];
/// What other languages print with.
const PRINTING: [&str; 8] = ["PRINT", "PRINTLN", "PRINTF", "ECHO", "PUTS", "WRITE", "WRITELN", "SAY"];
const PRINT_HINT: &str = "to print, assign to OUTPUT: `OUTPUT = 'hello'`";

struct Search<'a> {
    listing: &'a Listing,
    flow: Flow<'a>,
    variables: Variables<'a>,
    /// The labels that gotos and definitions name.
    wanted: FxHashSet<Name>,
    /// The variables that a warning has explained already.
    explained: FxHashSet<Name>,
    warnings: Vec<Diagnostic>,
    most: usize,
}

/// At most `most` warnings. `functions` are all that the program can call.
pub(super) fn slips(listing: &Listing, functions: &FxHashSet<Name>, most: usize) -> Vec<Diagnostic> {
    let (flow, statements) = (Flow::of(listing), &listing.block.statements);
    let entries = flow.functions.iter().map(|&(_, entry)| entry);
    let wanted = statements.iter().flat_map(|statement| targets(statement)).chain(entries).collect();
    let (variables, explained) =
        (Variables::of(listing), listing.names.find_all(&NULL_NAMES).into_iter().collect());
    let mut search = Search { listing, flow, variables, wanted, explained, warnings: Vec::new(), most };
    let in_main = search.flow.reached_from(listing.start);
    for (statement, &is_in_main) in statements.iter().zip(&in_main) {
        search.margin(statement);
        statement.walk(&mut |expr| search.blanks(expr, statement, functions, is_in_main));
    }
    search.falling_into_bodies(&in_main);
    search.never_set();
    search.warnings
}

impl<'a> Search<'a> {
    fn text(&self, statement: &Statement) -> &'a [u8] {
        &self.listing.files[statement.origin.file].bytes[statement.origin.span.clone()]
    }

    fn has_room(&self) -> bool {
        self.warnings.len() < self.most
    }

    fn warn(&mut self, statement: &Statement, name: Option<Name>, message: String, hint: impl Into<String>) {
        self.explained.extend(name);
        if self.has_room() {
            let (listing, origin) = (self.listing, &statement.origin);
            let place =
                name.map_or_else(|| listing.place(origin), |name| listing.place_of_name(name, origin));
            self.warnings.push(Diagnostic::warning("spelling", message).at(place).with_hint(hint));
        }
    }

    /// What begins a statement, and was meant as a label, a comment or a command.
    fn margin(&mut self, statement: &Statement) {
        let (names, Some(body)) = (&self.listing.names, &statement.body) else { return };
        let text = self.text(statement);
        let first_word = text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let prints = PRINTING.iter().any(|word| first_word.eq_ignore_ascii_case(word.as_bytes()));
        let (is_match, has_goto) = (matches!(body, Expr::Match(_)), statement.gotos().next().is_some());
        let first =
            if matches!(body, Expr::Match(_) | Expr::Replace(_)) { &body.operands()[0] } else { body };
        match *first {
            _ if text.starts_with(b"*") => {
                body.walk(&mut |expr| {
                    self.explained.extend(if let Expr::Variable(name) = *expr { Some(name) } else { None })
                });
                self.warn(
                    statement,
                    None,
                    "this is a statement, and no comment".into(),
                    "a comment has its `*` in the first column",
                );
            }
            Expr::Variable(name) if self.wanted.contains(&name) && !self.flow.labels.contains_key(&name) => {
                let message =
                    format!("`{}` is indented, so it is a variable and no label", names.shown(name));
                self.warn(statement, Some(name), message, "a label stands in the first column");
            }
            Expr::Variable(name)
                if is_match
                    && prints
                    && names.text(name).eq_ignore_ascii_case(first_word)
                    && !self.variables.set.contains(&name)
                    || is_match
                        && !has_goto
                        && names.text(name) == b"OUTPUT"
                        && is_text(&body.operands()[1]) =>
            {
                let message = format!(
                    "this prints nothing: it looks for a pattern in the variable `{}`",
                    names.shown(name)
                );
                self.warn(statement, Some(name), message, PRINT_HINT);
            }
            _ if prints && is_text(body) && !has_goto => {
                let label = names
                    .find(first_word, self.listing.dialect.fold)
                    .filter(|label| self.flow.labels.contains_key(label));
                if let Some(label) = label {
                    let message = format!(
                        "this prints nothing: `{}` is a label, and the value is dropped",
                        names.shown(label)
                    );
                    self.warn(statement, Some(label), message, PRINT_HINT);
                }
            }
            _ => {}
        }
    }

    /// A blank too many before a bracket, or one too few after a sign.
    fn blanks(&mut self, expr: &Expr, statement: &Statement, functions: &FxHashSet<Name>, is_in_main: bool) {
        let names = &self.listing.names;
        let (Expr::Concatenation(_) | Expr::Match(_)) = expr else { return };
        for pair in
            expr.operands().windows(2).take_while(|_| self.warnings.len() < self.most).collect::<Vec<_>>()
        {
            // In its own body, a function's name is a variable.
            if let Expr::Variable(name) = pair[0]
                && functions.contains(&name)
                && !self.explained.contains(&name)
                && (!self.variables.set.contains(&name)
                    || is_in_main && self.flow.functions.iter().any(|defined| defined.0 == name))
                && self.is_before_bracket(name, statement)
            {
                let shown = names.shown(name);
                let message =
                    format!("with a blank before the bracket, `{shown}` is a variable and is not called");
                self.warn(statement, Some(name), message, format!("write `{shown}(…)`"));
            }
            if let Expr::Call(name, operands) = &pair[1]
                && let Some(Operator::Unary(sign)) = Operator::named(*name)
                && self
                    .text(statement)
                    .windows(3)
                    .any(|three| three[1] == sign && is_blank(three[0]) && !is_blank(three[2]))
                && (b"+-".contains(&sign) || b"*/".contains(&sign) && is_number(&operands[0]))
                && (is_number(&pair[0])
                    || matches!(pair[0], Expr::Variable(_))
                    || matches!(pair[0], Expr::Call(name, _) if names.text(name) == b"SIZE"))
            {
                let (left, sign, right) =
                    (spell(&pair[0], names), char::from(sign), spell(&operands[0], names));
                let message =
                    format!("`{left} {sign}{right}` is no arithmetic: it has two operands side by side");
                self.warn(
                    statement,
                    None,
                    message,
                    format!("write `{left} {sign} {right}`, or else `{left} ({sign}{right})`"),
                );
            }
        }
    }

    fn is_before_bracket(&self, name: Name, statement: &Statement) -> bool {
        let text = self.text(statement);
        let before = text.split_inclusive(|&byte| byte == b'(').filter_map(|piece| piece.strip_suffix(b"("));
        let mut words = before
            .filter(|piece| piece.last().is_some_and(u8::is_ascii_whitespace))
            .map(<[u8]>::trim_ascii_end);
        words.any(|word| {
            word.to_ascii_uppercase().ends_with(&self.listing.names.text(name).to_ascii_uppercase())
        })
    }

    fn falling_into_bodies(&mut self, in_main: &[bool]) {
        let Listing { block, names, start, .. } = self.listing;
        let returns = names.find_all(&["RETURN", "FRETURN", "NRETURN"]);
        let mut seen = FxHashSet::default();
        for &(function, entry) in &self.flow.functions {
            let Some(&index) = self.flow.labels.get(&entry).filter(|&&index| seen.insert(index)) else {
                continue;
            };
            let above = index
                .checked_sub(1)
                .filter(|&above| in_main[above] && self.flow.falls_through(&block.statements[above]));
            if !self.has_room() || above.is_none() && index != *start {
                continue;
            }
            let mut body = block
                .statements
                .iter()
                .zip(self.flow.reached_from(index))
                .filter(|&(_, is_reached)| is_reached);
            if body.any(|(statement, _)| targets(statement).any(|label| returns.contains(&label))) {
                let shown = names.shown(function);
                let warning = Diagnostic::warning(
                    "flow",
                    format!("control falls into the body of `{shown}` with no call"),
                )
                .at(self.listing.place(&block.statements[index].origin))
                .with_hint(format!(
                    "go around it: `:({shown}.END)` above the body, and the label `{shown}.END` below"
                ));
                let origin = above.map(|above| self.listing.place(&block.statements[above].origin));
                self.warnings.push(
                    origin
                        .into_iter()
                        .fold(warning, |warning, place| warning.with_related(place, "from here")),
                );
            }
        }
    }

    fn never_set(&mut self) {
        let names = &self.listing.names;
        let set: Vec<_> = self.variables.set.iter().map(|&name| names.shown(name)).collect();
        let unset = self.variables.never_set().filter(|(name, _)| !self.explained.contains(name));
        let room =
            if self.variables.sets_indirectly { 0 } else { self.most.saturating_sub(self.warnings.len()) };
        self.warnings.extend(unset.take(room).map(|(name, statement)| {
            let shown = names.shown(name);
            Diagnostic::warning(
                "unset",
                format!("`{shown}` is read, and nothing sets it, so it is the null string"),
            )
            .at(self.listing.place_of_name(name, &statement.origin))
            .with_hint("text needs quotes")
            .suggesting(nearest(&shown, set.iter().map(|name| &**name)))
        }));
    }
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr, Expr::Integer(_) | Expr::Real(_))
}

/// Whether it is made of strings, numbers and variables alone.
fn is_text(expr: &Expr) -> bool {
    match expr {
        Expr::Concatenation(operands) => operands.iter().all(is_text),
        Expr::Match(operands) => matches!(operands[0], Expr::String(_)) && is_text(&operands[1]),
        _ => matches!(expr, Expr::String(_) | Expr::Variable(_)) || is_number(expr),
    }
}
