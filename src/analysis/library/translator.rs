//! Translation by either kind of rules.

use std::io::Write;

use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::trace::{Trace, output_error};
use crate::analysis::chart;
use crate::analysis::methods::irons::Irons;
use crate::analysis::routines::Program;
use crate::analysis::rules::RuleFile;
use crate::run::Limits;
use crate::text::{Diagnostic, Error, Source};

/// Translates texts, by Irons's rules or by a parser with semantic routines.
#[derive(Debug)]
pub struct Translator {
    rules: Rules,
    warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
enum Rules {
    Irons(Box<Irons>),
    Routines(Box<(RuleFile, Program)>),
}

impl Translator {
    /// Reads the text of an `.irons` file.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Translator};
    /// let rules = "a -> <word> { a }\nb -> <word> { b }\n<word> . <word> -> <pair> { e1 . e3 }";
    /// let mut output = Vec::new();
    /// Translator::irons(&Source::new("swap.irons", rules))?.translate(b"a.b", Limits::default(), &mut output)?;
    /// assert_eq!(output, b"b.a");
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn irons(source: &Source) -> Result<Self, Error> {
        let irons = Irons::read(source)?;
        Ok(Self { warnings: irons.grammar.warnings.clone(), rules: Rules::Irons(Box::new(irons)) })
    }

    /// Reads the text of a `.rules` file, and checks the types in its routines.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Translator};
    /// let rules = r#"
    ///     init_code: { int sum; }
    ///     terminals: number {d.d*}  _SKIP_ {w}  _END_ {'\0'}
    ///     nonterminals: <start> <all> <list>
    ///     rules:
    ///       <start> -> <all> _END_  ->> {}
    ///       <all> -> <list>         ->> { out(sum); }
    ///       <list> ->               ->> {}
    ///       <list> -> <list> number ->> { sum += to_int(rule_body(1)); }
    /// "#;
    /// let mut output = Vec::new();
    /// Translator::rules(&Source::new("sum.rules", rules))?.translate(b"20 3 100", Limits::default(), &mut output)?;
    /// assert_eq!(output, b"123");
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn rules(source: &Source) -> Result<Self, Error> {
        let file = RuleFile::read(source)?;
        let program = file.compile()?;
        let warnings = [&file.grammar.warnings[..], &program.warnings].concat();
        Ok(Self { rules: Rules::Routines(Box::new((file, program))), warnings })
    }

    /// What is odd about the rules, such as a conflict that a shift wins.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes the translation of `text`. Irons's rules read it as UTF-8, and use any one tree if it has several.
    pub fn translate(&self, text: &[u8], limits: Limits, out: &mut impl Write) -> Result<(), Error> {
        self.run(Input::unnamed(text), limits, out, &mut Trace::default()).map(drop)
    }

    /// Says whether the text was ambiguous.
    pub(crate) fn run(
        &self,
        input: Input,
        limits: Limits,
        out: &mut dyn Write,
        trace: &mut Trace,
    ) -> Result<bool, Error> {
        match &self.rules {
            Rules::Routines(both) => {
                both.0.translate(&both.1, input, limits, out, trace).map(|()| false).map_err(Error::from)
            }
            Rules::Irons(irons) => {
                let forest =
                    chart::parse(&irons.grammar, input, Budget::of_memory(limits), &mut Trace::default())?;
                let (tree, ambiguous) = (forest.tree()?, forest.is_ambiguous());
                drop(forest);
                let budget = Budget::new(limits, "the translation", "raise `--max-steps`");
                irons.trace(&tree, &budget, trace)?;
                out.write_all(irons.output(tree.root(), &budget)?.as_bytes()).map_err(output_error)?;
                Ok(ambiguous)
            }
        }
    }
}
