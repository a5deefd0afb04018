//! Common mistakes of beginners: statements that are well formed, but do not mean what their author intended.

use rustc_hash::FxHashSet;

use super::MAX_WARNINGS;
use super::flow::Flow;
use super::variables::Variables;
use crate::snobol4::syntax::{
    Expr, Listing, Name, Operator, Statement, is_blank, is_name_part, spell, targets,
};
use crate::text::{Diagnostic, nearest};

/// Programs leave a variable unset to have a name for the null string.
const NULL_NAMES: [&str; 6] = ["NULL", "NUL", "NIL", "EMPTY", "EPSILON", "NOTHING"];
/// The commands that print in other languages.
const PRINTING: [&str; 8] = ["PRINT", "PRINTLN", "PRINTF", "ECHO", "PUTS", "WRITE", "WRITELN", "SAY"];

struct Search<'a> {
    listing: &'a Listing,
    flow: Flow<'a>,
    variables: Variables<'a>,
    /// The labels that gotos and definitions name.
    wanted: FxHashSet<Name>,
    /// The variables that a warning has explained already.
    explained: FxHashSet<Name>,
    warnings: Vec<Diagnostic>,
}

/// Returns at most [`MAX_WARNINGS`] warnings. `functions` holds every function that the program can call.
pub(super) fn mistakes(listing: &Listing, functions: &FxHashSet<Name>) -> Vec<Diagnostic> {
    let (flow, statements) = (Flow::of(listing), &listing.block.statements);
    let entries = flow.functions.iter().map(|&(_, entry)| entry);
    let wanted = statements.iter().flat_map(|statement| targets(statement)).chain(entries).collect();
    let (variables, explained) =
        (Variables::of(listing), listing.names.find_all(&NULL_NAMES).into_iter().collect());
    let mut search = Search { listing, flow, variables, wanted, explained, warnings: Vec::new() };
    let in_main = search.flow.reached_from(listing.start);
    for (statement, &is_in_main) in statements.iter().zip(&in_main) {
        let Some(body) = &statement.body else { continue };
        search.indented(statement, body);
        search.printing(statement, body);
        search.blank_before_bracket(statement, functions, is_in_main);
        search.no_blank_after_sign(statement);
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
        self.warnings.len() < MAX_WARNINGS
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

    /// A label or the `*` of a comment that is indented, and so is read as part of a statement.
    fn indented(&mut self, statement: &Statement, body: &Expr) {
        if self.text(statement).starts_with(b"*") {
            body.walk(&mut |expr| self.explained.extend(variable(expr)));
            let hint = "a comment has its `*` in the first column";
            self.warn(statement, None, "this is a statement, and no comment".into(), hint);
        }
        let first =
            if matches!(body, Expr::Match(_) | Expr::Replace(_)) { &body.operands()[0] } else { body };
        if let Some(name) =
            variable(first).filter(|name| self.wanted.contains(name) && !self.flow.labels.contains_key(name))
        {
            let message =
                format!("`{}` is indented, so it is a variable and no label", self.listing.names.shown(name));
            self.warn(statement, Some(name), message, "a label stands in the first column");
        }
    }

    /// `PRINT 'hello'`, indented or not, and `OUTPUT 'hello'`.
    fn printing(&mut self, statement: &Statement, body: &Expr) {
        let names = &self.listing.names;
        let word = self.text(statement).split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let Some(name) = self.listing.find(word) else { return };
        let is_command = PRINTING.iter().any(|command| word.eq_ignore_ascii_case(command.as_bytes()));
        let is_idle = |text| is_text(text) && statement.gotos().next().is_none();
        let cause = match body {
            Expr::Match(operands) if operands[0] == Expr::Variable(name) => {
                let is_output = names.text(name) == b"OUTPUT" && is_idle(&operands[1]);
                (is_output || is_command && !self.variables.set.contains(&name))
                    .then_some("the subject of a match")
            }
            _ => (is_command && is_idle(body) && self.flow.labels.contains_key(&name)).then_some("a label"),
        };
        if let Some(cause) = cause {
            let message = format!("this prints nothing: `{}` is {cause}", names.shown(name));
            self.warn(statement, Some(name), message, "to print, assign to OUTPUT: `OUTPUT = 'hello'`");
        }
    }

    /// `SIZE ('abc')`, which is a concatenation. In a function's body that may be intended, since its name is a variable.
    fn blank_before_bracket(&mut self, statement: &Statement, functions: &FxHashSet<Name>, is_in_main: bool) {
        let (listing, names) = (self.listing, &self.listing.names);
        let pieces = self.text(statement).split_inclusive(|&byte| byte == b'(');
        let spaced = pieces.filter(|piece| matches!(piece, [.., blank, b'('] if is_blank(*blank)));
        let words = spaced.filter_map(|piece| {
            piece[..piece.len() - 1].trim_ascii_end().rsplit(|&byte| !is_name_part(byte)).next()
        });
        let spaced = FxHashSet::from_iter(words.filter_map(|word| listing.find(word)));
        let operands = neighbours(statement).into_iter().filter_map(|(left, _)| variable(left));
        for name in operands.filter(|name| spaced.contains(name) && functions.contains(name)) {
            let is_defined = || self.flow.functions.iter().any(|&(function, _)| function == name);
            if !self.explained.contains(&name)
                && (!self.variables.set.contains(&name) || is_in_main && is_defined())
            {
                let shown = names.shown(name);
                let message =
                    format!("with a blank before the bracket, `{shown}` is a variable and is not called");
                self.warn(statement, Some(name), message, format!("write `{shown}(…)`"));
            }
        }
    }

    /// `N -1`. The tree is the same for `N (-1)`, so the text must show such a sign too.
    fn no_blank_after_sign(&mut self, statement: &Statement) {
        let names = &self.listing.names;
        let threes = self.text(statement).windows(3);
        let unary: FxHashSet<_> =
            threes.filter(|three| is_blank(three[0]) && !is_blank(three[2])).map(|three| three[1]).collect();
        for (left, right) in neighbours(statement) {
            if let (Some(Operator::Unary(sign)), [operand]) = (right.operator(), right.operands())
                && (b"+-".contains(&sign) || b"*/".contains(&sign) && is_number(operand))
                && (is_number(left) || variable(left).is_some() || self.listing.is_call(left, b"SIZE"))
                && unary.contains(&sign)
            {
                let (left, sign, right) = (spell(left, names), char::from(sign), spell(operand, names));
                let message =
                    format!("`{left} {sign}{right}` is no arithmetic: it has two operands side by side");
                let hint = format!("write `{left} {sign} {right}`, or else `{left} ({sign}{right})`");
                self.warn(statement, None, message, hint);
            }
        }
    }

    fn falling_into_bodies(&mut self, in_main: &[bool]) {
        let Listing { block, names, start, .. } = self.listing;
        let returns = names.find_all(&["RETURN", "FRETURN", "NRETURN"]);
        let mut seen = FxHashSet::default();
        for &(function, entry) in &self.flow.functions {
            let Some(&index) = self.flow.labels.get(&entry).filter(|&&index| seen.insert(index)) else {
                continue;
            };
            let falls = |&above: &usize| in_main[above] && self.flow.falls_through(&block.statements[above]);
            let above = index.checked_sub(1).filter(falls);
            if !self.has_room() || above.is_none() && index != *start {
                continue;
            }
            let can_return = |statement| targets(statement).any(|label| returns.contains(&label));
            let mut body = block.statements.iter().zip(self.flow.reached_from(index));
            if body.any(|(statement, is_reached)| is_reached && can_return(statement)) {
                let place = |index: usize| self.listing.place(&block.statements[index].origin);
                let shown = names.shown(function);
                let message = format!("control falls into the body of `{shown}` with no call");
                let hint = format!(
                    "go around it: `:({shown}.END)` above the body, and the label `{shown}.END` below"
                );
                let mut warning = Diagnostic::warning("flow", message).at(place(index)).with_hint(hint);
                if let Some(above) = above {
                    warning = warning.with_related(place(above), "from here");
                }
                self.warnings.push(warning);
            }
        }
    }

    fn never_set(&mut self) {
        let names = &self.listing.names;
        let set: Vec<_> = self.variables.set.iter().map(|&name| names.shown(name)).collect();
        let unset = self.variables.never_set().filter(|(name, _)| !self.explained.contains(name));
        let room = if self.variables.sets_indirectly { 0 } else { MAX_WARNINGS - self.warnings.len() };
        self.warnings.extend(unset.take(room).map(|(name, statement)| {
            let shown = names.shown(name);
            let message = format!("`{shown}` is read, and nothing sets it, so it is the null string");
            Diagnostic::warning("unset", message)
                .at(self.listing.place_of_name(name, &statement.origin))
                .with_hint("text needs quotes")
                .suggesting(nearest(&shown, set.iter().map(|name| &**name)))
        }));
    }
}

/// The pairs of operands that are separated only by blanks.
fn neighbours(statement: &Statement) -> Vec<(&Expr, &Expr)> {
    let mut pairs = Vec::new();
    statement.walk(&mut |expr| {
        if let Expr::Concatenation(_) | Expr::Match(_) = expr {
            pairs.extend(expr.operands().iter().zip(&expr.operands()[1..]));
        }
    });
    pairs
}

fn variable(expr: &Expr) -> Option<Name> {
    if let Expr::Variable(name) = *expr { Some(name) } else { None }
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr, Expr::Integer(_) | Expr::Real(_))
}

/// Whether an expression consists of strings, numbers and variables alone.
fn is_text(expr: &Expr) -> bool {
    match expr {
        Expr::Concatenation(operands) => operands.iter().all(is_text),
        Expr::Match(operands) => matches!(operands[0], Expr::String(_)) && is_text(&operands[1]),
        _ => matches!(expr, Expr::String(_) | Expr::Variable(_)) || is_number(expr),
    }
}
