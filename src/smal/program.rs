//! A program of SMAL or SNOBOL I, on either engine: the one place that knows both.

use std::sync::Arc;

use crate::run::{AddedFunction, Call, Context, Dialect, Engine, Language, Outcome, Run, Trace, Units};
use crate::smal::engine::{Machine, translator};
use crate::smal::reference::smal::Smal;
use crate::smal::reference::snobol1::Snobol1;
use crate::smal::syntax;
use crate::text::{Alphabet, Diagnostic, Error, Interruptible, Source};

/// How to read a program or a pattern, and which engine gets it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) dialect: Dialect,
    pub(crate) engine: Engine,
}

impl Options {
    /// The fast engine and the Unicode alphabet.
    pub fn new(language: Language) -> Self {
        Self { dialect: Dialect { language, ..Dialect::default() }, engine: Engine::Fast }
    }

    /// Chooses between the engine and the definition.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Chooses the alphabet.
    pub fn alphabet(mut self, alphabet: Alphabet) -> Self {
        self.dialect.alphabet = alphabet;
        self
    }

    /// SMAL as the GIER compiler of 1973 had it, with the ALGOL alphabet and the machine's capacities.
    pub fn gier(mut self) -> Self {
        self.dialect.gier = true;
        self.alphabet(Alphabet::Algol)
    }

    /// Adds a function for `DO name OF x`. If it returns `Err`, the run ends with the error `function`.
    ///
    /// ```
    /// use smal::{Language, Options, Program, Run, Source};
    ///
    /// let options = Options::new(Language::Smal).function("upper", |call| {
    ///     let text = call.operand().ok_or("it needs a string")?;
    ///     call.assign(text.to_uppercase());
    ///     Ok(())
    /// });
    /// let source = Source::new("shout.smal", "START\nDO upper OF word\nFINISH");
    /// let outcome = Program::parse(&source, &options)?.run(Run::new().set("word", "žluť"));
    /// assert_eq!(outcome.string("word"), Some("ŽLUŤ"));
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn function(
        mut self,
        name: impl Into<String>,
        body: impl Fn(&mut Call<'_>) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        self.dialect.functions.push(AddedFunction { name: name.into(), body: Arc::new(body) });
        self
    }

    pub(crate) fn check(&self) -> Result<(), Diagnostic> {
        let Dialect { gier, language, alphabet, .. } = self.dialect;
        if gier && language != Language::Smal {
            return Err(Diagnostic::usage("the GIER profile is SMAL's alone")
                .with_hint("`--alphabet algol` gives its alphabet"));
        }
        if gier && alphabet != Alphabet::Algol {
            return Err(Diagnostic::usage("the GIER profile has only the ALGOL alphabet"));
        }
        Ok(())
    }

    /// Whether a run would take this variable.
    #[cfg(feature = "cli")]
    pub(crate) fn check_variable(&self, name: &str, text: &str) -> Result<(), Diagnostic> {
        // Any text is made of Unicode's symbols, so a copy would show nothing.
        let text = if self.dialect.alphabet == Alphabet::Unicode { "" } else { text };
        self.variable(name, text.to_owned()).map(drop)
    }

    /// A given variable as the engines know it: its name, and its value in symbols.
    pub(crate) fn variable(&self, name: &str, text: String) -> Result<(String, String), Diagnostic> {
        syntax::given_variable(name, text, &self.dialect)
    }
}

/// A checked program of SMAL or SNOBOL I, which can be run any number of times.
///
/// ```
/// use smal::{Language, Options, Program, Run, Source};
///
/// let text = "START
///     DO line OF pair
///     IN pair SEARCH FROM [[]] TO [[=]] FOR key
///     DO print OF key
/// FINISH";
/// let program = Program::parse(&Source::new("key.smal", text), &Options::new(Language::Smal))?;
/// let mut output = Vec::new();
/// let outcome = program.run(Run::new().input("colour=red\n".as_bytes()).output(&mut output));
/// assert!(outcome.error().is_none());
/// assert_eq!(output, b"colour\n");
/// # Ok::<(), smal::Error>(())
/// ```
pub struct Program {
    pub(crate) source: Source,
    pub(crate) options: Options,
    pub(crate) form: Form,
    warnings: Vec<Diagnostic>,
}

pub(crate) enum Form {
    Machine(Box<Machine>),
    Smal(Smal),
    Snobol1(Snobol1),
}

impl Program {
    /// Reads and checks a program. The fast engine reports every fault in it.
    pub fn parse(source: &Source, options: &Options) -> Result<Self, Error> {
        options.check()?;
        source.check_size()?;
        let dialect = &options.dialect;
        let machine = |object| Form::Machine(Box::new(Machine::new(object)));
        let (form, warnings) = match (dialect.language, options.engine) {
            (Language::Smal, Engine::Fast) => {
                let (intermediate, warnings) = translator::check(source, dialect)?;
                (machine(translator::third_pass(intermediate)), warnings)
            }
            (Language::Smal, Engine::Reference) => {
                let (smal, warnings) = Smal::check(source, dialect)?;
                (Form::Smal(smal), warnings)
            }
            (Language::Snobol1, engine) => {
                let (tree, warnings) = syntax::snobol1::program(source, dialect.alphabet)?;
                match engine {
                    Engine::Fast => (machine(translator::snobol1(&tree)), warnings),
                    Engine::Reference => (Form::Snobol1(Snobol1::new(tree)), warnings),
                }
            }
        };
        Ok(Self { source: source.clone(), options: options.clone(), form, warnings })
    }

    /// What the check found doubtful, such as a jump to no label.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Runs the program. Output written before an error is not lost.
    pub fn run(&self, run: Run<'_>) -> Outcome {
        let (source, dialect) = (&self.source, &self.options.dialect);
        self.within(run, |context| match &self.form {
            Form::Machine(machine) => machine.run(source, dialect, context),
            Form::Smal(smal) => smal.run(source, dialect, context),
            Form::Snobol1(snobol1) => snobol1.run(source, dialect, context),
        })
    }

    /// Sets up the surroundings for `engine`, and flushes the output after it.
    pub(crate) fn within(&self, run: Run<'_>, engine: impl FnOnce(&mut Context<'_>) -> Outcome) -> Outcome {
        let variables =
            run.variables.into_iter().map(|(name, text)| self.options.variable(&name, text)).collect();
        let mut context = Context {
            variables: match variables {
                Ok(variables) => variables,
                Err(error) => return Outcome { error: Some(error), ..Outcome::default() },
            },
            units: Units::new(run.inputs, run.outputs, run.encoding, self.options.dialect.alphabet),
            limits: run.limits,
            trace: run
                .trace
                .map(|writer| Trace { source: self.source.clone(), writer: Interruptible::new(writer) }),
            keep_variables: run.keep_variables,
        };
        let mut outcome = engine(&mut context);
        outcome.written_outputs = context.units.written();
        if let Err(lost) = context.units.flush() {
            outcome.error = Some(lost.after(outcome.error));
        }
        outcome
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program")
            .field("source", &self.source.name())
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
