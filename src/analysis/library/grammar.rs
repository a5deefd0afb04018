//! What a caller can do with a [`Grammar`].

use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::trace::Trace;
use crate::analysis::chart::{self, Forest};
use crate::analysis::generate;
use crate::analysis::grammar::Grammar;
use crate::analysis::notation::{self, abnf};
use crate::run::Limits;
use crate::text::{Error, Source};

impl Grammar {
    /// Reads the text of a `.bnf` file.
    ///
    /// ```
    /// # use smal::{Source, analysis::Grammar};
    /// let error = Grammar::new(&Source::new("list.bnf", "<list> ::= x | x , <lsit>")).unwrap_err();
    /// assert_eq!((error.name(), error.first().position()), ("undefined", Some((1, 20))));
    /// ```
    pub fn new(source: &Source) -> Result<Self, Error> {
        Ok(notation::read_bnf(source)?.free()?)
    }

    /// Reads EBNF, in the form of the W3C, of ISO 14977, of Wirth or of the textbooks. Where the text can be read
    /// in two ways, [`Self::warnings`] says which was taken.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::ebnf(&Source::new("list.ebnf", "list ::= item (',' item)*\nitem ::= [a-z]"))?;
    /// assert_eq!(grammar.parse("a,b", Limits::default())?.tree()?.to_string(), "list(item(a) , item(b))");
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn ebnf(source: &Source) -> Result<Self, Error> {
        Ok(notation::read_ebnf(source)?.free()?)
    }

    /// Reads ABNF, as in RFC 5234 and RFC 7405. The core rules are at hand.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::abnf(&Source::new("size.abnf", r#"size = 1*DIGIT "kb""#))?;
    /// assert_eq!(grammar.parse("4KB", Limits::default())?.tree()?.to_string(), "size(DIGIT(4) KB)");
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn abnf(source: &Source) -> Result<Self, Error> {
        abnf::read(source)
    }

    /// Finds all derivation trees of `text`, or says how far it could be read.
    ///
    /// The time is linear for most unambiguous grammars, and cubic at worst.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::new(&Source::new("nest.bnf", "<A> ::= a b | a <A> b"))?;
    /// assert_eq!(grammar.parse("aabb", Limits::default())?.tree()?.to_string(), "A(a A(a b) b)");
    /// let error = grammar.parse("aaba", Limits::default()).unwrap_err();
    /// assert_eq!((error.name(), error.first().position()), ("no phrase", Some((1, 4))));
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn parse(&self, text: &str, limits: Limits) -> Result<Forest<'_>, Error> {
        Ok(chart::parse(
            self,
            Input::unnamed(text.as_bytes()),
            Budget::of_memory(limits),
            &mut Trace::default(),
        )?)
    }

    /// The phrases of at most `max_length` characters: shortest first, then in the order of their characters.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::new(&Source::new("nest.bnf", "<A> ::= a b | a <A> b"))?;
    /// assert_eq!(grammar.phrases(6, Limits::default())?, ["ab", "aabb", "aaabbb"]);
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn phrases(&self, max_length: usize, limits: Limits) -> Result<Vec<String>, Error> {
        let mut phrases = Vec::new();
        generate::free(self, max_length, limits, &mut |phrase| {
            phrases.push(phrase.to_owned());
            Ok(())
        })?;
        Ok(phrases)
    }
}
