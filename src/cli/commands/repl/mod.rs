//! `smal repl`.

mod keyboard;
mod pipe;
mod screen;
mod terminal;

use std::cell::RefCell;
use std::io;

use crate::cli::options::LimitOptions;
use crate::cli::options::language::Lang;
use crate::cli::options::script::Script;
use crate::cli::options::snobol4;
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::signal;
use crate::cli::process::streams::print_aside;
use crate::run::session::{Pending, Reply, Session};
use crate::run::{Engine, Limits, Outcome, faults};
use crate::text::{Class, Encoding, Error, Source, interrupt};
use crate::{Language, Options, Program, Run};
use keyboard::{Data, Keyboard, Typed};
use screen::Screen;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The language: snobol4 or smal
    #[arg(long, value_enum, default_value = "snobol4", hide_possible_values = true)]
    lang: Lang,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    snobol4: snobol4::Flags,
}

pub(crate) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    let name = match args.lang {
        Lang::Snobol4 => "snobol4",
        Lang::Smal => "smal",
        Lang::Snobol1 => return Err(crate::Diagnostic::usage("`repl` takes SNOBOL4 and SMAL").into()),
    };
    args.limits.time.start_clock();
    reporter.set_language(name);
    let keyboard = RefCell::new(Keyboard::new(name)?);
    let prompt = Prompt { keyboard: &keyboard, lang: args.lang, name, reporter };
    // Ctrl-C ends a match that takes too long.
    let limits = Limits { tuples: u64::MAX, ..args.limits.get() };
    let (input, output) = (Data::new(&keyboard), Screen::new());
    if args.lang == Lang::Snobol4 {
        let empty = Script::Text { name: "prompt", bytes: b"END".to_vec() };
        let program = args.snobol4.read(&empty, Encoding::default(), Engine::Reference)?;
        let mut session = crate::snobol4::Session::new(&program, (input, output, io::stderr()), limits);
        let status = prompt.converse(&mut session);
        return session.close().filter(|lost| !lost.is_quiet()).map_or(status, |lost| Err(lost.into()));
    }
    reporter.warn_of_idle_flags(args.snobol4.given(), "SNOBOL4");
    let options = Options::new(Language::Smal);
    let (program, mut status) =
        (Program::parse(&Source::new("prompt", "START FINISH"), &options)?, Ok(Status::DONE));
    // Each line has flushed its own output, and reported its own loss.
    let _ = program.within(Run::new().input(input).output(output).limits(limits), |context| {
        status = prompt.converse(&mut crate::smal::session::Session::new(&options, context));
        Outcome::default()
    });
    status
}

struct Prompt<'a> {
    keyboard: &'a RefCell<Keyboard>,
    lang: Lang,
    name: &'a str,
    reporter: &'a Reporter,
}

impl Prompt<'_> {
    fn converse(&self, session: &mut dyn Session) -> Result<Status, Error> {
        let is_terminal = self.keyboard.borrow().is_terminal();
        if is_terminal {
            print_aside(
                "Type a statement or an expression. Ctrl-C stops one that runs, and Ctrl-D leaves.\n",
            );
        }
        let mut out = Screen::new();
        while let Some(line) = self.next_line(session)? {
            signal::catch_ctrl_c();
            match session.enter(&line) {
                Ok(Reply::End) => break,
                Ok(Reply::Lines(lines)) => {
                    lines.into_iter().try_for_each(|line| out.print(&(line + "\n")))?
                }
                Err(error) if error.first().class() == Class::ClosedPipe => return Err(error),
                Err(error) if error.first().is_limit() && interrupt::is_out_of_time() => return Err(error),
                Err(error) if error.first().class() == Class::Interrupted && !interrupt::is_ctrl_c() => {
                    return Err(error);
                }
                Err(error) => self.reporter.show(error.diagnostics()),
            }
            if interrupt::is_ctrl_c() {
                signal::go_on();
                if is_terminal {
                    self.keyboard.borrow_mut().drop_lines_ahead();
                }
            }
            interrupt::check()?;
        }
        match session.pending() {
            Some(Pending::Label(label)) if !is_terminal => {
                Err(faults::no_label(&label).with_hint("the lines after the jump to it were not run").into())
            }
            Some(Pending::Rest) if !is_terminal && self.lang == Lang::Smal => {
                Err(crate::Diagnostic::error("syntax", "the input ends inside a string or a statement")
                    .into())
            }
            _ => Ok(Status::DONE),
        }
    }

    fn next_line(&self, session: &mut dyn Session) -> Result<Option<Vec<u8>>, Error> {
        let mut keyboard = self.keyboard.borrow_mut();
        loop {
            let (pending, is_typing) = (session.pending(), keyboard.is_typing());
            let prompt = match &pending {
                None => format!("{}> ", self.name),
                Some(Pending::Label(label)) => format!("until {label}> "),
                Some(Pending::Rest) => format!("{:.<1$}> ", "", self.name.len()),
            };
            // On a terminal that is too simple for editing, Ctrl-C at the prompt is a signal. The system drops the line.
            if is_typing {
                signal::catch_ctrl_c();
            }
            let typed = signal::idle(|| keyboard.read(Some(&prompt)))?;
            if is_typing && interrupt::is_ctrl_c() {
                signal::go_on();
                session.cancel();
            }
            match typed {
                Typed::Undecodable(error) => self.reporter.show(&[error]),
                Typed::End => return Ok(None),
                Typed::CtrlC => session.cancel(),
                Typed::Line(line)
                    if is_typing && line.is_empty() && matches!(pending, Some(Pending::Label(_))) =>
                {
                    session.cancel()
                }
                Typed::Line(mut line) => {
                    while let Some(more) =
                        (self.lang == Lang::Snobol4).then(|| keyboard.continuation()).flatten()
                    {
                        line.extend(b"\n".iter().chain(&more));
                    }
                    return Ok(Some(line));
                }
            }
        }
    }
}
