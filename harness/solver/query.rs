//! Asking z3 or cvc5 whether some terms can hold together.

use super::Choice;
use super::encode::{Encoding, SHORT};
use super::model::{self, MAX_LENGTH, SolverModel};
use super::read::read_entry;
use super::sexp::Table;
use super::trouble;
use crate::Error;
use crate::cancel::Cancel;
use crate::process::{Process, Program, Silence};
use crate::term::{Arena, Batch, Id, Sort, Val, Word};
use std::time::{Duration, Instant};

const Z3: &[&str] = &["z3", "-in", "-smt2"];
const CVC5: &[&str] = &["cvc5", "--lang=smt2", "--incremental"];
const GREETING: &str = "(set-option :produce-models true) (set-logic ALL)";
/// For one query, unless [`Solver::timeout`] is changed. Its [`Work`] should run out long before.
const TIMEOUT: Duration = Duration::from_secs(20);
/// A loaded machine may need this long to start a solver, and that must not look like a hard query.
const LEAST_START_TIMEOUT: Duration = Duration::from_secs(5);
/// For a query with no assertions, which a solver that works answers in milliseconds.
const EMPTY_QUERY_TIMEOUT: Duration = Duration::from_secs(2);
/// The bounds on lengths under which a shorter model is asked for.
const LENGTH_BOUNDS: [u64; 3] = [SHORT, 64, MAX_LENGTH];
/// The solver echoes this after each reply, so that an error can never be taken for the next answer.
const END: &str = "end-of-reply";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// A state over the arena's variables, within their distributions, in which evaluation finds that every term holds.
    Sat(Vec<Word>),
    Unsat,
    /// Why there is neither a model nor a proof.
    Unknown(String),
}

/// How much of its own resource count a solver may spend on a query. Unlike time, that is the same on a busy machine.
#[derive(Clone, Copy)]
struct Work {
    z3: u64,
    cvc5: u64,
}

/// About a second, for the few questions of a lint; and about a tenth, for those about each case.
const THOROUGH: Work = Work { z3: 4_000_000, cvc5: 400_000 };
const QUICK: Work = Work { z3: 400_000, cvc5: 40_000 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolverKind {
    Z3,
    Cvc5,
}

impl SolverKind {
    fn command(self) -> &'static [&'static str] {
        match self {
            SolverKind::Z3 => Z3,
            SolverKind::Cvc5 => CVC5,
        }
    }

    pub fn name(self) -> &'static str {
        self.command()[0]
    }
}

pub struct Solver {
    /// If this bounds its queries, each also starts afresh, so that its answer does not depend on those before.
    work: Option<Work>,
    command: Vec<String>,
    /// `None` after a time-out or an error, until the next query.
    child: Option<Process>,
    health: Health,
    pub timeout: Duration,
    cancel: Cancel,
}

#[derive(PartialEq)]
enum Health {
    Answering,
    /// Its last wait ran out. Either the query was hard, or it answers none.
    TimedOut,
    /// It is asked no more, for this reason.
    GivenUp(String),
}

impl Solver {
    /// Starts the chosen solver. It is an error only if one that was asked for by name does not start.
    pub fn start(choice: Choice, cancel: &Cancel) -> Result<Option<Solver>, Error> {
        let solver = Solver::start_with_timeout(choice, LEAST_START_TIMEOUT, cancel)?;
        Ok(solver.map(|solver| Solver { work: Some(THOROUGH), timeout: TIMEOUT, ..solver }))
    }

    /// One that gives up soon, and starts with its first query.
    pub fn for_proofs(kind: SolverKind, cancel: &Cancel) -> Solver {
        Solver { work: Some(QUICK), ..Solver::new(kind.command(), TIMEOUT, cancel) }
    }

    /// One that only time bounds.
    pub fn start_with_timeout(choice: Choice, timeout: Duration, cancel: &Cancel) -> Result<Option<Solver>, Error> {
        let named = |words: &[&str]| {
            let mut solver = Solver::new(words, timeout, cancel);
            let started = solver.launch();
            let advice = if solver.why_given_up().is_some() { "repair it" } else { "install it" };
            started.map_err(|why| Error::Start(format!("{why}; {advice}, or pass `--solver none`")))?;
            Ok(Some(solver))
        };
        match choice {
            Choice::None => Ok(None),
            Choice::Any => Ok(Solver::first_on_path(timeout, cancel)),
            Choice::Z3 => named(Z3),
            Choice::Cvc5 => named(CVC5),
        }
    }

    /// The first that starts. Failing that, one that is there but silent, so that each query says so.
    fn first_on_path(timeout: Duration, cancel: &Cancel) -> Option<Solver> {
        let mut silent = None;
        for words in [Z3, CVC5] {
            let mut solver = Solver::new(words, timeout, cancel);
            if solver.launch().is_ok() {
                return Some(solver);
            }
            if silent.is_none() && solver.why_given_up().is_some() {
                silent = Some(solver);
            }
        }
        silent
    }

    /// It is launched by its first query, if not before.
    pub(super) fn new(words: &[&str], timeout: Duration, cancel: &Cancel) -> Solver {
        let command: Vec<String> = words.iter().map(|word| word.to_string()).collect();
        let health = trouble::why_given_up(&command[0]).map_or(Health::Answering, Health::GivenUp);
        Solver { work: None, command, child: None, health, timeout, cancel: cancel.clone() }
    }

    pub fn name(&self) -> &str {
        &self.command[0]
    }

    pub fn kind(&self) -> SolverKind {
        if self.name() == SolverKind::Cvc5.name() { SolverKind::Cvc5 } else { SolverKind::Z3 }
    }

    /// Why it is asked no more, if it has turned out to answer nothing.
    pub fn why_given_up(&self) -> Option<&str> {
        if let Health::GivenUp(why) = &self.health { Some(why) } else { None }
    }

    /// Starts the child. After a time-out it must also answer an empty query, or each later one would wait in vain.
    fn launch(&mut self) -> Result<(), String> {
        if let Health::GivenUp(why) = &self.health {
            return Err(why.clone());
        }
        let is_suspect = std::mem::replace(&mut self.health, Health::Answering) == Health::TimedOut;
        let started = self.greet().and_then(|()| if is_suspect { self.ask_empty_query() } else { Ok(()) });
        if self.health == Health::TimedOut {
            let when = if is_suspect { "even on an empty question" } else { "as it started" };
            let why = format!("the solver `{}` timed out {when}, so it is asked no more", self.name());
            trouble::give_up(self.name(), &why);
            self.health = Health::GivenUp(why.clone());
            return Err(why);
        }
        started.map_err(|why| format!("cannot start the solver `{}`: {why}", self.name()))
    }

    fn greet(&mut self) -> Result<(), String> {
        self.child =
            Some(Process::start(&Program::new(&self.command), &self.cancel).map_err(|error| error.to_string())?);
        let patience = if self.work.is_some() { LEAST_START_TIMEOUT } else { self.timeout.max(LEAST_START_TIMEOUT) };
        self.ask(GREETING, Instant::now() + patience).map(drop)
    }

    fn ask_empty_query(&mut self) -> Result<(), String> {
        self.ask("(check-sat)", Instant::now() + EMPTY_QUERY_TIMEOUT).map(drop)
    }

    /// Sends commands, and gives what they print. After any fault the child's state is unknown, so it is dropped.
    fn ask(&mut self, commands: &str, deadline: Instant) -> Result<String, String> {
        let mut child = self.child.take().ok_or("the solver has stopped")?;
        child.send(&format!("{commands}\n(echo \"{END}\")"));
        let mut reply = String::new();
        let fault = loop {
            match child.line(deadline).as_deref().map(String::from_utf8_lossy) {
                Ok(line) if line.trim().trim_matches('"') == END => {
                    self.child = Some(child);
                    return Ok(reply);
                }
                Ok(line) if line.trim_start().starts_with("(error") => {
                    break format!("the solver reported {}", line.chars().take(200).collect::<String>());
                }
                Ok(line) if reply.len() < crate::process::MAX_LINE => reply.extend([&*line, "\n"]),
                Ok(_) | Err(Silence::TooLong) => break "the solver's reply is too long".into(),
                Err(Silence::TimedOut) => {
                    self.health = Health::TimedOut;
                    break "the solver timed out".into();
                }
                Err(Silence::Interrupted) => break "the run was interrupted".into(),
                Err(Silence::Ended(how)) => break format!("the solver {how}"),
            }
        };
        child.condemn();
        Err(fault)
    }

    /// Whether some state satisfies all of `facts`, which are evaluated totally.
    pub fn solve(&mut self, arena: &mut Arena, facts: &[Id]) -> Solution {
        let solution = self.decide(arena, facts).unwrap_or_else(Solution::Unknown);
        if self.work.is_none() {
            self.pop();
        }
        if self.health == Health::TimedOut && matches!(solution, Solution::Unknown(_)) {
            trouble::warn(&format!("the solver `{}` timed out, so a question stays open", self.name()));
        }
        solution
    }

    /// The next query does not go on past this instant.
    pub fn end_by(&mut self, deadline: Instant) {
        self.timeout = self.timeout.min(deadline.saturating_duration_since(Instant::now()));
    }

    /// The commands that begin a query.
    fn opening(&self) -> String {
        match (self.work, self.kind()) {
            (None, _) => "(push 1)".into(),
            (Some(work), SolverKind::Z3) => format!("(reset) (set-option :rlimit {}) {GREETING}", work.z3),
            (Some(work), SolverKind::Cvc5) => format!("(reset) (set-option :rlimit-per {}) {GREETING}", work.cvc5),
        }
    }

    fn pop(&self) {
        if let Some(child) = &self.child {
            child.send("(pop 1)");
        }
    }

    fn decide(&mut self, arena: &mut Arena, facts: &[Id]) -> Result<Solution, String> {
        if self.child.is_none() {
            self.launch()?;
        }
        let encoding = Encoding::new(arena, facts);
        let deadline = Instant::now() + self.timeout;
        if !self.check(&format!("{}\n{}", self.opening(), encoding.commands), deadline)? {
            return Ok(Solution::Unsat);
        }
        let values = self.short_model(arena, &encoding, deadline)?.ok_or("the solver's model is too large")?;
        let allowed = arena.vars().iter().zip(&values).all(|(variable, value)| variable.allows(value));
        let state: Vec<Word> = values.into_iter().map(|value| arena.heap.pack(value)).collect();
        let mut batch = Batch::default();
        batch.load(&state, 1);
        if allowed && facts.iter().all(|&fact| batch.value(arena, fact, 0) == Word::TRUE) {
            Ok(Solution::Sat(state))
        } else if let Some(op) = encoding.left_open {
            Err(format!("a `{}` is too wide for the solver", op.name()))
        } else {
            Err("evaluation does not confirm the solver's model".into())
        }
    }

    /// A length that nothing bounds may come back in the thousands, and people read these models.
    fn short_model(
        &mut self,
        arena: &mut Arena,
        encoding: &Encoding,
        deadline: Instant,
    ) -> Result<Option<Vec<Val>>, String> {
        let first = self.model(arena, encoding, deadline)?;
        for bound in LENGTH_BOUNDS.into_iter().filter(|&bound| bound < first.largest_size) {
            let limits: String = encoding.sizes.iter().map(|size| format!("(assert (<= {size} {bound}))")).collect();
            let shorter = match self.check(&format!("(push 1) {limits}"), deadline) {
                Ok(true) => self.model(arena, encoding, deadline).ok().and_then(|model| model.state),
                Ok(false) | Err(_) => None,
            };
            self.pop();
            if shorter.is_some() {
                return Ok(shorter);
            }
        }
        Ok(first.state)
    }

    fn check(&mut self, commands: &str, deadline: Instant) -> Result<bool, String> {
        match self.ask(&format!("{commands}(check-sat)"), deadline)?.trim() {
            "sat" => Ok(true),
            "unsat" => Ok(false),
            other => Err(format!("the solver answered `{}`", other.chars().take(200).collect::<String>())),
        }
    }

    fn model(&mut self, arena: &mut Arena, encoding: &Encoding, deadline: Instant) -> Result<SolverModel, String> {
        if encoding.draws > MAX_LENGTH {
            return Ok(SolverModel { state: None, largest_size: 0 });
        }
        let asked = model::questions(arena, encoding);
        let answers = self.values(arena, &asked, deadline)?;
        Ok(model::assemble(arena, encoding, answers))
    }

    fn values(&mut self, arena: &mut Arena, asked: &[(String, Sort)], deadline: Instant) -> Result<Vec<Val>, String> {
        if asked.is_empty() {
            return Ok(Vec::new());
        }
        let terms: Vec<&str> = asked.iter().map(|(term, _)| term.as_str()).collect();
        let reply = self.ask(&format!("(get-value ({}))", terms.join(" ")), deadline)?;
        let values = Table::parse(&reply).ok().and_then(|table| {
            let pairs = table.list(table.root()).filter(|pairs| pairs.len() == asked.len())?;
            let value = |(&pair, (_, sort)): (&usize, &(String, Sort))| {
                let id =
                    read_entry(arena, &table, *table.list(pair)?.get(1)?, &|_| None, None, Some(*sort), None).ok()?;
                arena.value(id)
            };
            pairs.iter().zip(asked).map(value).collect()
        });
        values.ok_or_else(|| "the solver's model holds a value that is not a literal, such as an irrational".into())
    }
}
