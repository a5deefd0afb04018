//! Analysis from the top by Floyd's workers, who hire one another and are told to try again
//! (Kopřiva 1966, "Syntaktická analýza shora"; clauses `analysis.top-down.*`).

use crate::analysis::base::budget::Budget;
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::{Grammar, Meta, Symbol};
use crate::analysis::tree::Rightmost;
use crate::text::Diagnostic;

/// An index into the staff. Whoever is hired last is dismissed first, so the staff is a stack.
type Id = usize;

struct Worker {
    /// The paper's number: P1, P2, …. It is never used again.
    number: u64,
    goal: Symbol,
    /// None for P1, whose superior P0 holds the rule V → S #.
    superior: Option<Id>,
    /// Which symbol of the superior's rule the goal is, and who found the one before it.
    place: usize,
    predecessor: Option<Id>,
    /// Which of the goal's rules is being tried, and the subordinate hired last for it.
    alternative: usize,
    subordinate: Option<Id>,
}

#[derive(Clone, Copy)]
enum Message {
    Find,
    TryAgain,
    Success,
    Failure,
}

pub(crate) struct Workers<'a, 't> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    trace: &'a mut Trace<'t>,
    text: &'a str,
    /// What stands before this byte is crossed out.
    pointer: usize,
    staff: Vec<Worker>,
    hired: u64,
    /// The length of each rule's right side.
    lengths: Vec<usize>,
    /// By how much the text is longer than the string that the tree so far spells.
    room: isize,
}

impl<'a, 't> Workers<'a, 't> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        text: &'a str,
        budget: &'a Budget,
        trace: &'a mut Trace<'t>,
    ) -> Result<Self, Diagnostic> {
        grammar.refuse_empty_rule("top-down analysis")?;
        let lengths = grammar.rules.iter().map(|rule| grammar.spelt(rule).len()).collect();
        let room = text.chars().count().cast_signed() - 1;
        Ok(Self { grammar, budget, trace, text, pointer: 0, staff: Vec::new(), hired: 0, lengths, room })
    }

    /// The part of P0, who wants S and then the end marker. Each call after the first says "try again".
    pub(crate) fn next_tree(&mut self) -> Result<Option<Rightmost>, Diagnostic> {
        let mut next = match self.hired {
            0 => self.hire(None, 0, Symbol::Meta(self.grammar.start))?,
            _ => self.ask_again(0)?,
        };
        loop {
            self.budget.step()?;
            next = match next {
                (0, Message::Failure) => return Ok(None),
                (0, Message::Success) if self.finds_marker()? => return self.derivation().map(Some),
                (0, Message::Success) => self.ask_again(0)?,
                (id, message) => self.act(id, message)?,
            };
        }
    }

    // ANCHOR: act
    /// The paper's prescriptions 1 to 4. An order names who gets it, and a report who gives it.
    fn act(&mut self, id: Id, message: Message) -> Result<(Id, Message), Diagnostic> {
        let Worker { goal, superior, place, predecessor, subordinate, .. } = self.staff[id];
        let superior = superior.unwrap_or_default();
        match (message, goal) {
            (Message::Find, Symbol::Terminal(terminal)) => {
                let wanted = &self.grammar.terminals()[terminal];
                let found = self.text[self.pointer..].starts_with(wanted);
                self.pointer += if found { wanted.len() } else { 0 };
                self.report(id, found)
            }
            (Message::TryAgain, Symbol::Terminal(terminal)) => {
                self.pointer -= self.grammar.terminals()[terminal].len();
                self.report(id, false)
            }
            (Message::Find, Symbol::Meta(_)) => self.try_rules(id),
            (Message::TryAgain, Symbol::Meta(_)) => self.ask_again(subordinate.expect("it had success")),
            (Message::Success, _) => {
                match self.grammar.rules[self.rule_in_use(superior)].right.get(place + 1) {
                    Some(&next) => self.hire(Some(superior), place + 1, next),
                    None => self.report(superior, true),
                }
            }
            (Message::Failure, _) => {
                self.staff.pop();
                self.staff[superior].subordinate = predecessor;
                if let Some(predecessor) = predecessor {
                    return self.ask_again(predecessor);
                }
                self.room += self.growth(self.rule_in_use(superior));
                self.staff[superior].alternative += 1;
                self.try_rules(superior)
            }
        }
    }
    // ANCHOR_END: act

    /// Begins the worker's next rule that passes both guards, or reports failure.
    fn try_rules(&mut self, id: Id) -> Result<(Id, Message), Diagnostic> {
        let (grammar, number) = (self.grammar, self.staff[id].number);
        while let Some(rule) = self.rule(id) {
            let objection = match grammar.rules[rule].right[..] {
                _ if self.growth(rule) > self.room => "the string would be longer than the text",
                [Symbol::Meta(only)] if self.closes_cycle(id, only)? => "it would close a cycle",
                _ => {
                    self.room -= self.growth(rule);
                    return self.hire(Some(id), 0, grammar.rules[rule].right[0]);
                }
            };
            self.budget.step()?;
            self.trace.line(|| {
                format!("P{number} passes over {}: {objection}", grammar.show_rule(&grammar.rules[rule]))
            })?;
            self.staff[id].alternative += 1;
        }
        self.report(id, false)
    }

    /// Whether `meta` is the goal of this worker, or of a superior through one-symbol rules only.
    fn closes_cycle(&self, mut id: Id, meta: Meta) -> Result<bool, Diagnostic> {
        while self.staff[id].goal != Symbol::Meta(meta) {
            self.budget.step()?;
            match self.staff[id].superior {
                Some(superior) if self.lengths[self.rule_in_use(superior)] == 1 => id = superior,
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn rule(&self, id: Id) -> Option<usize> {
        let worker = &self.staff[id];
        self.grammar.alternatives[worker.goal.meta()?].get(worker.alternative).copied()
    }

    fn rule_in_use(&self, superior: Id) -> usize {
        self.rule(superior).expect("whoever has a subordinate has a rule")
    }

    fn growth(&self, rule: usize) -> isize {
        self.lengths[rule].cast_signed() - 1
    }

    fn hire(
        &mut self,
        superior: Option<Id>,
        place: usize,
        goal: Symbol,
    ) -> Result<(Id, Message), Diagnostic> {
        self.hired += 1;
        let (id, number) = (self.staff.len(), self.hired);
        let predecessor = superior.and_then(|superior| self.staff[superior].subordinate.replace(id));
        let worker = Worker { number, goal, superior, place, predecessor, alternative: 0, subordinate: None };
        self.budget.push(&mut self.staff, worker)?;
        let by = self.superior_number(id);
        self.trace.line(|| format!("P{by} hires P{number} to find {}", self.grammar.show(goal)))?;
        Ok((id, Message::Find))
    }

    fn ask_again(&mut self, id: Id) -> Result<(Id, Message), Diagnostic> {
        let (by, number) = (self.superior_number(id), self.staff[id].number);
        self.trace.line(|| format!("P{by} tells P{number} to try again"))?;
        Ok((id, Message::TryAgain))
    }

    fn report(&mut self, id: Id, success: bool) -> Result<(Id, Message), Diagnostic> {
        let (to, number) = (self.superior_number(id), self.staff[id].number);
        self.trace.line(|| format!("P{number} reports {} to P{to}", outcome(success)))?;
        Ok((id, if success { Message::Success } else { Message::Failure }))
    }

    fn finds_marker(&mut self) -> Result<bool, Diagnostic> {
        self.hired += 1;
        let (number, found) = (self.hired, self.pointer == self.text.len());
        self.trace
            .line(|| format!("P0 hires P{number} to find #\nP{number} reports {} to P0", outcome(found)))?;
        Ok(found)
    }

    fn superior_number(&self, id: Id) -> u64 {
        self.staff[id].superior.map_or(0, |superior| self.staff[superior].number)
    }

    /// The chart of who is whose superior is the derivation tree.
    fn derivation(&self) -> Result<Rightmost, Diagnostic> {
        self.budget.sweep(self.staff.len())?;
        let (mut rules, mut open) = (Vec::new(), vec![0]);
        while let Some(id) = open.pop() {
            rules.extend(self.rule(id).map(|rule| rule as u32));
            open.extend(self.staff[id].predecessor.into_iter().chain(self.staff[id].subordinate));
        }
        Ok(rules)
    }
}

fn outcome(success: bool) -> &'static str {
    if success { "success" } else { "failure" }
}
