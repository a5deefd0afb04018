//! Gathers extended rules while a file is read, and checks them as a whole.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::base::syntax;
use crate::analysis::grammar::characters::{self, Characters};
use crate::analysis::grammar::extended::{Alternative, Expression, Extended, Form, Terminal};
use crate::analysis::grammar::vocabulary::Vocabulary;
use crate::analysis::grammar::{Grammar, Meta};
use crate::text::{Diagnostic, Error, Source, Span, nearest};

/// Of brackets and operators within one another.
pub(super) const MAX_NESTING: usize = 200;
/// Writing out the counted repetitions may add this many symbols to a grammar.
const MAX_WRITTEN_OUT: usize = 200_000;

pub(super) fn too_deep(source: &Source, span: Span) -> Diagnostic {
    Diagnostic::limit("depth", format!("this is nested more than {MAX_NESTING} deep")).at(source.place(span))
}

/// `kept - excluded`.
struct Exclusion {
    kept: Expression,
    excluded: Expression,
}

pub(super) struct Draft<'a> {
    pub source: &'a Source,
    pub vocabulary: Vocabulary,
    pub alternatives: Vec<Alternative>,
    classes: Vec<Characters>,
    /// By the class that each will be.
    exclusions: FxHashMap<usize, Exclusion>,
    /// What the file describes in words.
    pub prose: Vec<Span>,
    pub tokens: Vec<Meta>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self {
            source,
            vocabulary: Vocabulary::default(),
            alternatives: Vec::new(),
            classes: Vec::new(),
            exclusions: FxHashMap::default(),
            prose: Vec::new(),
            tokens: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn class(&mut self, set: Characters) -> Form {
        self.classes.push(set);
        Form::Terminal(Terminal::Class(self.classes.len() - 1))
    }

    /// Its characters are found once all rules are known.
    pub(super) fn exclusion(&mut self, kept: Expression, excluded: Expression) -> Form {
        self.exclusions.insert(self.classes.len(), Exclusion { kept, excluded });
        self.class(Characters::empty())
    }

    /// The first alternative's place includes the rule's `head`.
    pub(super) fn define(&mut self, left: Meta, head: Span, rights: Vec<Expression>) {
        for (number, right) in rights.into_iter().enumerate() {
            let span = if number == 0 { head.to(right.span) } else { right.span };
            self.alternatives.push(Alternative { left, right, span });
        }
    }

    /// `how` says how to define a name in this notation.
    pub(super) fn finish(mut self, caseless_names: bool, how: &str) -> Result<Grammar, Error> {
        let first = self.alternatives.first();
        let start = first.ok_or_else(|| syntax(self.source, 0..0, "the file holds no rule"))?.left;
        let faults: Vec<_> = self.undefined(how).into_iter().chain(self.described(how)).collect();
        if !faults.is_empty() {
            // How the file was read may be why a name is missing.
            return Err(
                Error::unless_warnings([faults, self.warnings].concat()).expect_err("a fault is an error")
            );
        }
        let mut also_used = Vec::new();
        for part in self.exclusions.values().flat_map(|exclusion| [&exclusion.kept, &exclusion.excluded]) {
            part.each_name(&mut |name| also_used.push(name));
        }
        self.resolve_exclusions()?;
        let Vocabulary { names, mentions, .. } = self.vocabulary;
        let mut tokens = vec![false; names.len()];
        self.tokens.iter().for_each(|&token| tokens[token] = true);
        let rules = Extended {
            source: self.source.clone(),
            names: names.into_iter().collect(),
            mentions,
            alternatives: self.alternatives,
            classes: self.classes,
            start,
            also_used,
            caseless_names,
            tokens,
            skips_blanks: false,
        };
        refuse_long_repetitions(&rules)?;
        let mut grammar = Grammar::of(rules);
        grammar.warnings.splice(..0, self.warnings);
        Ok(grammar)
    }

    fn undefined(&self, how: &str) -> Option<Diagnostic> {
        const IN_MESSAGE: usize = 6;
        const SUGGESTIONS: usize = 20;
        const IN_NOTE: usize = 1000;
        let Vocabulary { names, mentions, .. } = &self.vocabulary;
        let defined: FxHashSet<Meta> = self.alternatives.iter().map(|alternative| alternative.left).collect();
        let missing: Vec<Meta> = (0..names.len()).filter(|name| !defined.contains(name)).collect();
        let list = |from: usize, most: usize| {
            let shown: Vec<_> =
                missing[from..].iter().take(most).map(|&name| format!("<{}>", names[name])).collect();
            match missing.len() - from - shown.len() {
                0 => shown.join(", "),
                more => format!("{} and {more} more", shown.join(", ")),
            }
        };
        let place = self.source.place(mentions[*missing.first()?]);
        let mut error =
            Diagnostic::error("undefined", format!("no rule defines {}", list(0, IN_MESSAGE))).at(place);
        if missing.len() > IN_MESSAGE {
            error = error.with_note(format!("the others are {}", list(IN_MESSAGE, IN_NOTE)));
        }
        for name in missing.iter().take(SUGGESTIONS).map(|&name| &names[name]) {
            if let Some(meant) = nearest(name, defined.iter().map(|&known| names[known].as_str())) {
                error = error.with_note(format!("for <{name}>, did you mean `{meant}`?"));
            }
        }
        Some(
            error.with_hint(format!(
                "give each a rule, such as {how}; a word that stands for itself is quoted"
            )),
        )
    }

    fn described(&self, how: &str) -> Option<Diagnostic> {
        const SHOWN: usize = 8;
        let (&first, others) = self.prose.split_first()?;
        let error = Diagnostic::error("undefined", "this is described in words, which no parser can follow");
        let error = others.iter().take(SHOWN).fold(error.at(self.source.place(first)), |error, &span| {
            error.with_related(self.source.place(span), "and so is this")
        });
        Some(error.with_hint(format!("spell it out, as in {how}")))
    }

    fn resolve_exclusions(&mut self) -> Result<(), Diagnostic> {
        let mut rights = vec![Vec::new(); self.vocabulary.names.len()];
        self.alternatives.iter().for_each(|alternative| rights[alternative.left].push(&alternative.right));
        let mut pending: Vec<_> = self.exclusions.keys().copied().collect();
        pending.sort_unstable();
        let mut resolver = Resolver {
            source: self.source,
            rights,
            names: FxHashMap::default(),
            classes: &mut self.classes,
            exclusions: std::mem::take(&mut self.exclusions),
            open: FxHashSet::default(),
            open_classes: FxHashSet::default(),
        };
        pending.into_iter().try_for_each(|class| resolver.class(class, 0).map(drop))
    }
}

/// Finds the characters of what stands on either side of an exclusion.
struct Resolver<'a> {
    source: &'a Source,
    rights: Vec<Vec<&'a Expression>>,
    names: FxHashMap<Meta, Characters>,
    classes: &'a mut [Characters],
    exclusions: FxHashMap<usize, Exclusion>,
    /// The names and the exclusions whose characters are being sought.
    open: FxHashSet<Meta>,
    open_classes: FxHashSet<usize>,
}

impl Resolver<'_> {
    fn class(&mut self, class: usize, depth: usize) -> Result<Characters, Diagnostic> {
        if let Some(Exclusion { kept, excluded }) = self.exclusions.remove(&class) {
            self.open_classes.insert(class);
            let whole = kept.span.to(excluded.span);
            let mut set = self.characters(&kept, whole, depth)?;
            set.difference(&self.characters(&excluded, whole, depth)?);
            self.classes[class] = set;
            self.open_classes.remove(&class);
        }
        Ok(self.classes[class].clone())
    }

    fn characters(&mut self, part: &Expression, whole: Span, depth: usize) -> Result<Characters, Diagnostic> {
        if depth > MAX_NESTING {
            return Err(too_deep(self.source, whole));
        }
        let parts: Vec<&Expression> = match &part.form {
            Form::Terminal(Terminal::Text(text)) if text.chars().nth(1).is_none() => {
                return Ok(characters::of(text.chars().map(|only| (only, only))));
            }
            &Form::Terminal(Terminal::Class(class)) if !self.open_classes.contains(&class) => {
                return self.class(class, depth + 1);
            }
            Form::Name(name) if self.names.contains_key(name) => return Ok(self.names[name].clone()),
            &Form::Name(name) if self.open.insert(name) => self.rights[name].clone(),
            Form::Choice(parts) => parts.iter().collect(),
            _ => {
                let error =
                    syntax(self.source, whole, "an exclusion needs single characters on both of its sides");
                return Err(error
                    .with_related(self.source.place(part.span), "this is no set of single characters")
                    .with_hint(
                        "a context-free rule cannot exclude longer strings: spell out what is allowed",
                    ));
            }
        };
        let mut ranges = Vec::new();
        for part in parts {
            ranges.extend_from_slice(self.characters(part, whole, depth + 1)?.ranges());
        }
        let set = Characters::new(ranges);
        if let Form::Name(name) = part.form {
            self.names.insert(name, set.clone());
        }
        Ok(set)
    }
}

fn refuse_long_repetitions(rules: &Extended) -> Result<(), Diagnostic> {
    /// The size as written, and as written out.
    fn sizes(expression: &Expression, nullable: &[bool]) -> (usize, usize) {
        let own = match &expression.form {
            Form::Terminal(Terminal::Text(text) | Terminal::Caseless(text)) => text.len(),
            _ => 1,
        };
        let copies = match &expression.form {
            Form::Repetition { body, least, most } => {
                let exact = if body.is_nullable(nullable) { *least } else { 0 };
                most.unwrap_or(*least).max(1).saturating_add(exact)
            }
            _ => 1,
        };
        expression.parts().iter().map(|part| sizes(part, nullable)).fold((own, own), |all, part| {
            (all.0 + part.0, all.1.saturating_add(part.1.saturating_mul(copies)))
        })
    }
    let (nullable, mut added) = (rules.nullable(), 0_usize);
    for Alternative { right, span, .. } in &rules.alternatives {
        let (written, written_out) = sizes(right, &nullable);
        added = added.saturating_add(written_out - written);
        if added > MAX_WRITTEN_OUT {
            let message = format!("written out, the repetitions have more than {MAX_WRITTEN_OUT} symbols");
            return Err(Diagnostic::limit("states", message)
                .at(rules.source.place(*span))
                .with_hint("leave out the upper bound, or repeat a rule that repeats"));
        }
    }
    Ok(())
}

/// A sequence or a choice of one part is that part.
pub(super) fn joined(
    form: fn(Vec<Expression>) -> Form,
    mut parts: Vec<Expression>,
    before: Span,
) -> Expression {
    match &parts[..] {
        [] => Form::EMPTY.at(before),
        [_] => parts.swap_remove(0),
        [first, .., last] => {
            let span = first.span.to(last.span);
            form(parts).at(span)
        }
    }
}
