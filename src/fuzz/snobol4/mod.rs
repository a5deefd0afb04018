//! Random SNOBOL4 programs, for comparing the two engines with each other and with a peer.
//!
//! A program is a fixed frame filled with random statements. The frame declares typed variables,
//! bounds every loop and all recursion, and prints the final state. So a program ends by itself, and a
//! wrong value shows in its output. `forms`, `effects`, `probes` and `texts` are the grammar, and
//! `phrase` grows and shrinks its trees.

mod effects;
mod forms;
mod phrase;
mod probes;
mod texts;

use std::fmt::{self, Write};
use std::marker::PhantomData;

use quickcheck::{Arbitrary, Gen};

use super::Sample;
use super::dice::Dice;
use crate::conform::{Job, Lang, Observed, Verb};
use crate::snobol4::Profile;
use phrase::{Against, Context, Phrase};
pub use probes::{Operation, keyword_names};

/// A program in our whole dialect.
pub type Program<D = Plain> = Generated<false, D>;

/// A program for a peer. Unless its dialect is exact, it keeps clear of the differences that docs/snobol4.md lists.
pub type PortableProgram<D = Plain> = Generated<true, D>;

/// What a program is run as.
pub trait Dialect: Clone + Send + 'static {
    /// The flags of `smal run` that choose it.
    const FLAGS: &[&str];
}

#[derive(Clone)]
pub struct Plain;

#[derive(Clone)]
pub struct Exact;

#[derive(Clone)]
pub struct Spitbol;

#[derive(Clone)]
pub struct ExactSpitbol;

impl Dialect for Plain {
    const FLAGS: &[&str] = &[];
}

impl Dialect for Exact {
    const FLAGS: &[&str] = &["exact"];
}

impl Dialect for Spitbol {
    const FLAGS: &[&str] = &["spitbol"];
}

impl Dialect for ExactSpitbol {
    const FLAGS: &[&str] = &["exact", "spitbol"];
}

#[derive(Clone)]
pub struct Generated<const PORTABLE: bool, D> {
    blocks: Vec<Block>,
    spares_constants: bool,
    dialect: PhantomData<D>,
}

/// Statements that run in order, unless one skips to the block's end.
#[derive(Clone)]
struct Block {
    role: Role,
    statements: Vec<Phrase>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Once,
    /// Runs three times, so that the engine's caches are filled, used and made stale.
    Loop,
    /// The body of the function with this name.
    Body(&'static str),
}

const PROLOGUE: &str = "\
\tDEFINE('F(S1,I1)S3'); DEFINE('G(X)I2'); DEFINE('REF(S2)'); DEFINE('NOTE(NOTE)')
\tDEFINE('WATCH(X,Y)'); DATA('PAIR(HEAD,TAIL)'); DATA('LEAF(TAG,HEAD)'); FUEL = '.........'
\tDEFINE('SHOW(X)'); DEFINE('DO(X)'); DEFINE('JUNK(JUNK)X'); DEFINE('MEDDLE()')
\tS1 = 'abcab'; S2 = 'b(a)'; S3 = 'a'; I1 = 1; I2 = 2; R = 1.5; NAME = 'S2'
\tP1 = ANY('ab'); P2 = 'a' | 'bc'; A = ARRAY(3, 'ba'); M = ARRAY('0:1,2', 1)
\tT = TABLE(); T<'a'> = 'c'; T<1> = 'ab'; L = PAIR('a', PAIR('b'))
\tB1 = DUPL('ab', 95) 'c'; B2 = B1 B1; LABELLED = CODE(' OUTPUT = 1')
\tMIXED = ARRAY(5); MIXED<1> = 'b'; MIXED<2> = 2.5; MIXED<3> = L; MIXED<4> = 2; MIXED<5> = 'ab'
\tTIES = ARRAY('3,2', 1); TIES<1,1> = 'b'; TIES<2,1> = 'a'; TIES<3,1> = 'b'; TIES<3,2> = 0
\tPAIRS = ARRAY(3, L); PAIRS<2> = PAIR('b', 2); PAIRS<3> = PAIR('a', 3)
";

const EPILOGUE: &str = "\
\tOUTPUT = S1 '|' S2 '|' S3 '|' I1 '|' I2 '|' R '|' DATATYPE(X) '|' DATATYPE(Y)
\tOUTPUT = A<1> '|' A<2> '|' A<3> '|' M<0,1> M<0,2> M<1,1> M<1,2> '|' T<'a'> '|' T<1>
\tOUTPUT = B1; OUTPUT = B2; OUTPUT = T<'long'>
\tOUTPUT = HEAD(L) '|' FUEL '|' &ERRTYPE '|' &TRIM; SETEXIT() :(END)
NOTE\tOUTPUT = NOTE :(RETURN)
SHOW\tOUTPUT = DATATYPE(X); OUTPUT = X
\tIDENT(DATATYPE(X), DATATYPE(ARB)) :F(SHOW.ARRAY)
\t'abc(a) 12' X . OUTPUT :(RETURN)
SHOW.ARRAY\tIDENT(DATATYPE(X), DATATYPE(A)) :F(RETURN)
\tPROTOTYPE(X) ',' :S(SHOW.ROWS)
\tOUTPUT = X<1>; OUTPUT = X<2>; OUTPUT = X<3>; OUTPUT = X<4> :(RETURN)
SHOW.ROWS\tOUTPUT = X<1,1>; OUTPUT = X<1,2>; OUTPUT = X<2,1> :(RETURN)
DO\tEVAL(X)
NOTHING\t:(RETURN)
JUNK\tX = LPAD(X, 9000) :(RETURN)
MEDDLE\tS1 = 'meddled'; G() :(RETURN)
WATCH\tOUTPUT = X Y; &TRIM = 1 :(RETURN)
REF\tREF = DIFFER(S2) .A<2> :S(NRETURN)
\tREF = .S3 :(NRETURN)
CATCH\tOUTPUT = 'error ' &ERRTYPE; SETEXIT(.CATCH) :(CONTINUE)
";

const TIGHT_MEMORY: u32 = 60_000;
/// Less than a statement of the kind "garbage" leaves behind.
const AMPLE_MEMORY: u32 = 1_000_000;
/// A peer cuts a line at 1,024 bytes, and the frame adds labels.
const LONGEST_LINE: usize = 950;
const MAX_STEPS: u32 = 3000;
/// Of the definition, in one match. Far fewer make the engine remember its failures.
const MAX_TRIES: u32 = 100_000;

const INPUT: &str = "abc\n\n(a)b  \n12\n";

impl<const PORTABLE: bool, D: Dialect> Arbitrary for Generated<PORTABLE, D> {
    fn arbitrary(g: &mut Gen) -> Self {
        let is_spitbol = D::FLAGS == ExactSpitbol::FLAGS;
        let context = Context::new(
            match PORTABLE {
                false => Against::Engine,
                true if is_spitbol => Against::Spitbol,
                true if D::FLAGS == Exact::FLAGS => Against::Csnobol4,
                true => Against::Csnobol4ByDefault,
            },
            Profile::of(D::FLAGS.contains(&"spitbol"), D::FLAGS.contains(&"exact")),
        );
        let settings = (0..g.below(4)).map(|_| Phrase::grow(g, &forms::SETTING, context, 1));
        let mut blocks = vec![Block { role: Role::Once, statements: settings.collect() }];
        for _ in 0..=g.below(3) {
            let role = if g.below(2) == 0 { Role::Once } else { Role::Loop };
            blocks.push(Block::grow(g, role, context, 10));
        }
        blocks.extend(["F", "G"].map(|name| Block::grow(g, Role::Body(name), context.in_body(), 3)));
        // Most programs have an error in some constant, for which SPITBOL would not run them.
        // It compiles on after one, and takes minutes over a huge power.
        let is_huge = |text: String| {
            text.contains(" ** ")
                && ["4294967296", "9223372036854775807"].iter().any(|huge| text.contains(huge))
        };
        let has_huge_power =
            || blocks.iter().flat_map(|block| &block.statements).map(Phrase::to_string).any(is_huge);
        Self {
            spares_constants: is_spitbol && (g.below(8) > 0 || has_huge_power()),
            blocks,
            dialect: PhantomData,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new((0..self.blocks.len()).flat_map(move |index| {
            let whole = whole.clone();
            whole.blocks[index].smaller().into_iter().map(move |block| {
                let mut program = whole.clone();
                program.blocks[index] = block;
                program
            })
        }))
    }
}

/// Every kind that [`Sample::statement_kinds`] can name, some of them repeatedly.
pub fn all_statement_kinds() -> impl Iterator<Item = &'static str> {
    forms::STATEMENT.forms.iter().map(|form| form.kind)
}

impl<D: Dialect> Program<D> {
    /// A program with one probe for each of these [`Sample::goals`]. Chance alone takes very long to reach them all.
    pub fn aimed_at<'a>(g: &mut Gen, goals: impl IntoIterator<Item = &'a str>) -> Self {
        let profile = Profile::of(D::FLAGS.contains(&"spitbol"), D::FLAGS.contains(&"exact"));
        let context = Context::new(Against::Engine, profile);
        let statements = goals.into_iter().map(|goal| probes::aimed_at(g, goal, context)).collect();
        let bodies = ["F", "G"].map(|name| Block { role: Role::Body(name), statements: Vec::new() });
        Self {
            blocks: [Block { role: Role::Once, statements }].into_iter().chain(bodies).collect(),
            spares_constants: D::FLAGS == ExactSpitbol::FLAGS,
            dialect: PhantomData,
        }
    }
}

impl Block {
    fn grow(g: &mut Gen, role: Role, context: Context, most: usize) -> Self {
        let statements = (0..=g.below(most)).map(|_| {
            loop {
                let depth = 1 + g.below(4);
                let statement = Phrase::grow(g, &forms::STATEMENT, context, depth);
                if !context.is_for_peer() || statement.to_string().len() <= LONGEST_LINE {
                    break statement;
                }
            }
        });
        Self { role, statements: statements.collect() }
    }

    /// The boldest cuts come first.
    fn smaller(&self) -> Vec<Self> {
        let with = |statements| Self { role: self.role, statements };
        let mut blocks = Vec::new();
        if self.statements.len() > 1 {
            blocks.push(with(Vec::new()));
        }
        for index in 0..self.statements.len() {
            blocks.push(with([&self.statements[..index], &self.statements[index + 1..]].concat()));
        }
        if self.role == Role::Loop {
            blocks.push(Self { role: Role::Once, ..self.clone() });
        }
        for (index, statement) in self.statements.iter().enumerate() {
            blocks.extend(statement.smaller().into_iter().map(|statement| {
                let mut statements = self.statements.clone();
                statements[index] = statement;
                with(statements)
            }));
        }
        blocks
    }

    fn write(&self, number: usize, out: &mut impl Write) -> fmt::Result {
        let mut result = "Y";
        match self.role {
            Role::Body(name) => {
                result = name;
                writeln!(out, "{name}\tFUEL '.' = :F(FRETURN)")?;
            }
            _ if self.statements.is_empty() => return Ok(()),
            Role::Loop => writeln!(out, "LOOP{number}")?,
            Role::Once => {}
        }
        let skip = format!("SKIP{number}");
        for (index, statement) in self.statements.iter().enumerate() {
            let (text, here) = (statement.to_string(), format!("AT{number}.{index}"));
            let label = if text.contains("HERE") { here.as_str() } else { "" };
            let text = text.replace("HERE", &here).replace("SKIP", &skip).replace("RESULT", result);
            writeln!(out, "{label}\t{text}")?;
        }
        match self.role {
            Role::Once => writeln!(out, "{skip}"),
            Role::Loop => {
                writeln!(out, "{skip}\tC{number} = C{number} '.'; C{number} '...' :F(LOOP{number})")
            }
            Role::Body(_) => writeln!(out, "{skip}\t:(RETURN)"),
        }
    }
}

/// The program's text.
impl<const PORTABLE: bool, D: Dialect> fmt::Debug for Generated<PORTABLE, D> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.spares_constants { "-NOOPT\n" } else { "" })?;
        out.write_str(PROLOGUE)?;
        let (bodies, main): (Vec<_>, Vec<_>) =
            self.blocks.iter().enumerate().partition(|(_, block)| matches!(block.role, Role::Body(_)));
        main.iter().try_for_each(|(number, block)| block.write(*number, out))?;
        out.write_str(EPILOGUE)?;
        bodies.iter().try_for_each(|(number, block)| block.write(*number, out))?;
        out.write_str("END\n")
    }
}

impl<const PORTABLE: bool, D: Dialect> Sample for Generated<PORTABLE, D> {
    fn job(&self) -> Job {
        let (program, input) = (format!("{self:?}"), INPUT.to_owned());
        // A probe or an effect can undo the frame's own bounds.
        let mut options = if PORTABLE && D::FLAGS.is_empty() {
            toml::Table::new()
        } else {
            [("max-steps".into(), MAX_STEPS.into())].into_iter().collect()
        };
        options.insert("max-tuples".into(), MAX_TRIES.into());
        options.extend(D::FLAGS.iter().map(|&flag| (flag.into(), true.into())));
        Job { lang: Lang::Snobol4, verb: Verb::Run, program, input, options }
    }

    fn statement_kinds(&self) -> Vec<&'static str> {
        self.blocks.iter().flat_map(|block| &block.statements).map(Phrase::kind).collect()
    }

    /// So little that the collector runs often.
    fn tight_memory(&self) -> Option<u32> {
        Some(TIGHT_MEMORY)
    }

    fn ample_memory(&self) -> Option<u32> {
        self.statement_kinds().contains(&"garbage").then_some(AMPLE_MEMORY)
    }

    fn goals() -> Vec<String> {
        if PORTABLE { Vec::new() } else { probes::goals() }
    }

    fn reached(&self, observed: &Observed) -> Vec<String> {
        probes::reached(&observed.output)
    }
}
