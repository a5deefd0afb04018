//! Which variables a program reads and which it may set, as far as its text tells.

use rustc_hash::FxHashSet;

use super::definitions::literal;
use crate::snobol4::syntax::{
    Expr, Goto, Listing, Name, OWN_VARIABLES, Operator, Origin, Statement, is_name_part,
};
use crate::text::{Diagnostic, Place};

pub(super) struct Variables<'a> {
    listing: &'a Listing,
    /// Each reading, in the order of the text.
    read: Vec<(Name, &'a Statement)>,
    pub set: FxHashSet<Name>,
    /// It assigns through `$`, and so may set any variable.
    pub sets_indirectly: bool,
}

impl<'a> Variables<'a> {
    pub(super) fn of(listing: &'a Listing) -> Self {
        let set = listing.names.find_all(&OWN_VARIABLES).into_iter().collect();
        let mut variables = Self { listing, read: Vec::new(), set, sets_indirectly: false };
        for statement in &listing.block.statements {
            statement.body.iter().for_each(|body| variables.value(body, statement));
            for goto in statement.gotos() {
                if let Goto::Computed(expr) | Goto::Direct(expr) = goto {
                    variables.value(expr, statement);
                }
            }
        }
        variables.names_in_strings();
        variables
    }

    /// A prototype names variables in a string, and so may the argument of `INPUT`, `EVAL` or `CODE`. Where that
    /// argument is computed, any string may.
    fn names_in_strings(&mut self) {
        let Listing { names, block, dialect, .. } = self.listing;
        let namers = names.find_all(&["DEFINE", "INPUT", "EVAL", "CODE", "CONVERT", "APPLY", "OPSYN"]);
        let (mut strings, mut naming) = (Vec::new(), Vec::new());
        let mut is_computed = names.find_own("NRETURN").is_some();
        for statement in &block.statements {
            statement.walk(&mut |expr| match expr {
                Expr::String(text) => strings.push(&**text),
                Expr::Call(name, arguments) if namers.contains(name) => {
                    match arguments.first().and_then(|first| literal(self.listing, first)) {
                        Some(text) => naming.push(text),
                        None => is_computed = true,
                    }
                }
                _ => {}
            });
        }
        let texts = if is_computed { strings } else { naming };
        let words = texts.into_iter().flat_map(|text| text.split(|&byte| !is_name_part(byte)));
        self.set.extend(words.filter_map(|word| names.find(word, dialect.fold)));
    }

    /// The first reading of each variable that nothing sets.
    pub(super) fn never_set(&self) -> impl Iterator<Item = (Name, &'a Statement)> + use<'a> {
        let mut seen = self.set.clone();
        self.read.clone().into_iter().filter(move |&(name, _)| seen.insert(name))
    }

    fn value(&mut self, expr: &'a Expr, statement: &'a Statement) {
        let operands = expr.operands();
        let target = match *expr {
            Expr::Variable(name) => return self.read.push((name, statement)),
            Expr::Assign(_) | Expr::Replace(_) => Some(0),
            Expr::Call(name, _) => match Operator::named(name) {
                Some(Operator::Unary(b'&')) if matches!(operands, [Expr::Variable(_)]) => return,
                Some(Operator::Unary(b'.' | b'@')) => Some(0),
                Some(Operator::Binary(b'.' | b'$')) => Some(1),
                _ => None,
            },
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
        match expr {
            Expr::Variable(name) => drop(self.set.insert(*name)),
            Expr::Call(name, operands) if *name == Operator::Unary(b'*').name() => {
                operands.iter().for_each(|operand| self.place(operand, statement));
            }
            _ => {
                self.sets_indirectly |=
                    matches!(expr, Expr::Call(name, _) if *name == Operator::Unary(b'$').name());
                self.value(expr, statement);
            }
        }
    }
}

impl Listing {
    /// Where a statement first spells a name outside its strings, or else the whole statement.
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

    /// Refuses a variable that nothing sets. On a command line it is a word whose quotes the shell took.
    pub(crate) fn refuse_unset(&self, given: &[&[u8]]) -> Result<(), Diagnostic> {
        let given: FxHashSet<Name> =
            given.iter().filter_map(|name| self.names.find(name, self.dialect.fold)).collect();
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
