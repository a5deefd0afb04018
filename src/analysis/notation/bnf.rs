//! Reads a `.bnf` file: a context-free grammar, or a context grammar (clause `analysis.bnf`).

use super::likeness;
use crate::analysis::base::budget::admit;
use crate::analysis::base::syntax;
use crate::analysis::grammar::vocabulary::{SeenRules, Vocabulary};
use crate::analysis::grammar::{Grammar, Rule, Symbol};
use crate::analysis::notation::signs::{self, Sign, Token, extent};
use crate::text::{Diagnostic, Error, Source, Span};

pub(crate) enum Bnf {
    Free(Grammar),
    Context(ContextGrammar),
}

impl Bnf {
    /// With a context grammar, nothing but generating can be done.
    pub(crate) fn free(self) -> Result<Grammar, Diagnostic> {
        let grammar = match self {
            Self::Free(grammar) => return Ok(grammar),
            Self::Context(grammar) => grammar,
        };
        let span = grammar.productions.iter().find(|rule| rule.left.len() > 1).map(|rule| rule.span);
        Err(Diagnostic::error("context", "this rule has a context, and a context-free grammar is needed")
            .at(grammar.source.place(span.unwrap_or_default()))
            .with_hint("`smal generate` lists its phrases with `--max-length N`, and derives one with `--derive TEXT`"))
    }
}

/// A rule whose left side may be any string that holds a metavariable.
pub(crate) struct Production {
    pub left: Vec<Symbol>,
    pub right: Vec<Symbol>,
    pub span: Span,
}

/// Its start is the metavariable 0.
pub(crate) struct ContextGrammar {
    pub source: Source,
    pub vocabulary: Vocabulary,
    pub productions: Vec<Production>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) fn read(source: &Source) -> Result<Bnf, Error> {
    admit(source)?;
    let rules = rule_texts(source)?;
    let likeness = likeness::warning(source, &rules);
    Ok(match from_rules(source, rules, Vec::new())? {
        Bnf::Free(grammar) => Bnf::Free(Grammar { likeness, ..grammar }),
        context => context,
    })
}

/// Whether a file that is refused shows signs of another notation.
pub(super) fn looks_foreign(source: &Source) -> bool {
    let lines: Vec<_> = signs::token_lines(source).flatten().collect();
    let is_rule = |line: &Vec<Token>| matches!(line[0].sign, Sign::Meta(_));
    !lines.first().is_none_or(is_rule) || likeness::warning(source, &lines).is_some()
}

pub(super) fn from_rules(
    source: &Source,
    rules: Vec<Vec<Token>>,
    mut warnings: Vec<Diagnostic>,
) -> Result<Bnf, Error> {
    let (mut vocabulary, mut seen) = (Vocabulary::default(), SeenRules::default());
    let mut productions = Vec::new();
    for tokens in rules {
        warnings.extend(likeness::ellipsis(source, &tokens));
        warnings.extend(signs::typographic_quotes(source, &tokens));
        for rule in alternatives(source, &tokens, &mut vocabulary)? {
            match seen.repeat(&rule.left, &rule.right, source, rule.span) {
                Some(warning) => warnings.push(warning),
                None => productions.push(rule),
            }
        }
    }
    let first = productions.first().ok_or_else(|| syntax(source, 0..0, "the file holds no rule"))?;
    if first.left.len() > 1 {
        let message = "the first left side is the start, so it is one metavariable";
        return Err(syntax(source, vocabulary.mentions[0], message).into());
    }
    let rewritten = productions.iter().flat_map(|rule| &rule.left).filter_map(|symbol| symbol.meta());
    vocabulary.check_defined(source, rewritten)?;

    let free = |rule: &Production| match rule.left[..] {
        [Symbol::Meta(left)] => Some(Rule { left, right: rule.right.clone(), span: rule.span }),
        _ => None,
    };
    Ok(match productions.iter().map(free).collect() {
        Some(rules) => {
            let mut grammar = Grammar::assemble(source, vocabulary, rules, 0);
            grammar.warnings.splice(..0, warnings);
            Bnf::Free(grammar)
        }
        None => Bnf::Context(ContextGrammar { source: source.clone(), vocabulary, productions, warnings }),
    })
}

/// The tokens of each rule. A line without an arrow continues a rule if a `|` or the arrow stands at the break.
pub(super) fn rule_texts(source: &Source) -> Result<Vec<Vec<Token>>, Diagnostic> {
    let mut rules: Vec<Vec<Token>> = Vec::new();
    for line in signs::token_lines(source) {
        let line = line?;
        let has_arrow = line.iter().any(|token| token.sign == Sign::Arrow);
        let is_open =
            |rule: &[Token]| rule.last().is_some_and(|last| last.is('|') || last.sign == Sign::Arrow);
        match rules.last_mut() {
            Some(rule) if line[0].is('|') || is_open(rule) && !has_arrow => rule.extend(line),
            _ => rules.push(line),
        }
    }
    Ok(rules)
}

fn alternatives(
    source: &Source,
    tokens: &[Token],
    vocabulary: &mut Vocabulary,
) -> Result<Vec<Production>, Diagnostic> {
    let arrow = tokens.iter().position(|token| token.sign == Sign::Arrow).ok_or_else(|| {
        syntax(source, extent(tokens), "this rule has no `::=`")
            .with_hint("a rule reads `<name> ::= …`, and a line that continues one begins with `|`")
    })?;
    let left = signs::string(source, vocabulary, &tokens[..arrow])?;
    if !left.iter().any(|symbol| symbol.meta().is_some()) || tokens[..arrow].iter().any(|token| token.is('|'))
    {
        let error = syntax(
            source,
            extent(&tokens[..=arrow]),
            "the left side of a rule needs a metavariable, and no `|`",
        );
        return Err(error.with_hint("a metavariable is written in angle brackets: `<name>`"));
    }
    let mut before = arrow;
    let mut productions = Vec::new();
    for right in tokens[arrow + 1..].split(|token| token.is('|')) {
        if right.is_empty() {
            let error = syntax(source, tokens[before].span, "a right side is missing after this");
            return Err(error.with_hint(r#"the empty string is written `""`, and the terminal bar `"|"`"#));
        }
        let span = if before == arrow { tokens[0].span.to(extent(right)) } else { extent(right) };
        productions.push(Production {
            left: left.clone(),
            right: signs::string(source, vocabulary, right)?,
            span,
        });
        before += right.len() + 1;
    }
    Ok(productions)
}
