//! The variables that a program reads and those that it may set, as far as its text shows.

use rustc_hash::FxHashSet;

use crate::snobol4::syntax::{Expr, Listing, Name, OWN_VARIABLES, Operator, Origin, Statement, is_name_part};
use crate::text::{Diagnostic, Place};

pub(super) struct Variables<'a> {
    listing: &'a Listing,
    /// Each read of a variable, in the order of the text.
    read: Vec<(Name, &'a Statement)>,
    pub set: FxHashSet<Name>,
    /// The program assigns through `$`, and so may set any variable.
    pub sets_indirectly: bool,
}

impl<'a> Variables<'a> {
    pub(super) fn of(listing: &'a Listing) -> Self {
        let set = listing.names.find_all(&OWN_VARIABLES).into_iter().collect();
        let mut variables = Self { listing, read: Vec::new(), set, sets_indirectly: false };
        for statement in &listing.block.statements {
            statement.expressions().for_each(|expr| variables.value(expr, statement));
        }
        variables.names_in_strings();
        variables
    }

    /// Counts as set each variable that is named in a prototype, or in the first argument of `INPUT`, `EVAL` or the
    /// like. If any such argument is computed, every string in the program counts.
    fn names_in_strings(&mut self) {
        let (listing, names) = (self.listing, &self.listing.names);
        let namers = names.find_all(&["DEFINE", "INPUT", "EVAL", "CODE", "CONVERT", "APPLY", "OPSYN"]);
        let (mut strings, mut naming) = (Vec::new(), Vec::new());
        let mut is_computed = names.find_own("NRETURN").is_some();
        listing.walk(|expr, _| match expr {
            Expr::String(text) => strings.push(&**text),
            Expr::Call(name, arguments) if namers.contains(name) => {
                let text = arguments.first().and_then(|first| listing.literal(first));
                is_computed |= text.is_none();
                naming.extend(text);
            }
            _ => {}
        });
        let texts = if is_computed { strings } else { naming };
        self.set.extend(texts.into_iter().flat_map(|text| listing.names_in(text)));
    }

    /// The first read of each variable that nothing sets.
    pub(super) fn never_set(&self) -> impl Iterator<Item = (Name, &'a Statement)> + use<'a> {
        let mut seen = self.set.clone();
        self.read.clone().into_iter().filter(move |&(name, _)| seen.insert(name))
    }

    fn value(&mut self, expr: &'a Expr, statement: &'a Statement) {
        let operands = expr.operands();
        let target = match (expr, expr.operator()) {
            (&Expr::Variable(name), _) => return self.read.push((name, statement)),
            (_, Some(Operator::Unary(b'&'))) if matches!(operands, [Expr::Variable(_)]) => return,
            (Expr::Assign(_) | Expr::Replace(_), _) | (_, Some(Operator::Unary(b'.' | b'@'))) => Some(0),
            (_, Some(Operator::Binary(b'.' | b'$'))) => Some(1),
            _ => None,
        };
        for (index, operand) in operands.iter().enumerate() {
            match operand {
                // A replacement reads its subject, and cannot give it a first value.
                Expr::Variable(_) if matches!(expr, Expr::Replace(_)) => self.value(operand, statement),
                _ if Some(index) == target => self.place(operand, statement),
                _ => self.value(operand, statement),
            }
        }
    }

    fn place(&mut self, expr: &'a Expr, statement: &'a Statement) {
        if let Expr::Variable(name) = *expr {
            self.set.insert(name);
        } else if let Some(deferred) = expr.unary(b'*') {
            self.place(deferred, statement);
        } else {
            self.sets_indirectly |= expr.unary(b'$').is_some();
            self.value(expr, statement);
        }
    }
}

impl Listing {
    /// The first occurrence of a name in a statement, outside strings. If there is none, it is the whole statement.
    pub(super) fn place_of_name(&self, name: Name, origin: &Origin) -> Place {
        let (file, name) = (&self.files[origin.file], self.names.text(name));
        let (text, mut quote, mut start) = (&file.bytes[origin.span.clone()], None, origin.span.start);
        for word in text.chunk_by(|&left, &right| is_name_part(left) && is_name_part(right)) {
            match (quote, word[0]) {
                (None, byte @ (b'\'' | b'"')) => quote = Some(byte),
                (None, _) if word.eq_ignore_ascii_case(name) => return file.place(start..start + word.len()),
                (Some(open), byte) if open == byte => quote = None,
                _ => {}
            }
            start += word.len();
        }
        self.place(origin)
    }

    /// Rejects a variable that is neither set nor `given`. On a command line, it is usually a string whose quotes the
    /// shell has removed.
    pub(crate) fn refuse_unset<'a>(&self, given: impl Iterator<Item = &'a [u8]>) -> Result<(), Diagnostic> {
        let given = FxHashSet::from_iter(given.filter_map(|name| self.find(name)));
        let unset = Variables::of(self).never_set().find(|(name, _)| !given.contains(name));
        unset.map_or(Ok(()), |(name, statement)| {
            let place = self.place_of_name(name, &statement.origin);
            let word = place.source.text()[place.span.range()].to_owned();
            Err(Diagnostic::usage(format!("`{word}` is a variable, and has no value"))
                .at(place)
                .with_hint(format!("text needs quotes inside those of the shell: \"'{word}'\"")))
        })
    }
}
