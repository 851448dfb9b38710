//! Asking z3 or cvc5 whether some terms can hold together.

use super::Choice;
use super::encode::{Encoding, SHORT};
use super::model::{self, MAX_LENGTH, SolverModel};
use super::read::read_entry;
use super::sexp::Table;
use crate::Error;
use crate::cancel::Cancel;
use crate::process::{Process, Silence};
use crate::term::{Arena, Batch, Id, Sort, Val, Word};
use std::time::{Duration, Instant};

/// For one query, unless [`Solver::timeout`] is changed.
const TIMEOUT: Duration = Duration::from_secs(5);
/// A loaded machine may need this long to start a solver, and that must not look like a hard query.
const START_TIMEOUT: Duration = Duration::from_secs(30);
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

pub struct Solver {
    command: Vec<String>,
    /// `None` after a time-out or an error, until the next query.
    child: Option<Process>,
    pub timeout: Duration,
    cancel: Cancel,
}

impl Solver {
    /// Starts the chosen solver. It is an error only if one that was asked for by name does not start.
    pub fn start(choice: Choice, cancel: &Cancel) -> Result<Option<Solver>, Error> {
        let z3 = || Solver::with_command(&["z3", "-in", "-smt2"], cancel);
        let cvc5 = || Solver::with_command(&["cvc5", "--lang=smt2", "--incremental"], cancel);
        let named = |why| Error::Start(format!("{why}; install it, or pass `--solver none`"));
        match choice {
            Choice::None => Ok(None),
            Choice::Any => Ok(z3().or_else(|_| cvc5()).ok()),
            Choice::Z3 => z3().map(Some).map_err(named),
            Choice::Cvc5 => cvc5().map(Some).map_err(named),
        }
    }

    pub(super) fn with_command(words: &[&str], cancel: &Cancel) -> Result<Solver, String> {
        let command = words.iter().map(|word| word.to_string()).collect();
        let mut solver = Solver { command, child: None, timeout: TIMEOUT, cancel: cancel.clone() };
        solver.launch()?;
        Ok(solver)
    }

    pub fn name(&self) -> &str {
        &self.command[0]
    }

    fn launch(&mut self) -> Result<(), String> {
        let started =
            Process::start(&self.command, &self.cancel).map_err(|error| error.to_string()).and_then(|child| {
                self.child = Some(child);
                self.ask("(set-option :produce-models true) (set-logic ALL)", Instant::now() + START_TIMEOUT)
            });
        started.map(drop).map_err(|why| format!("cannot start the solver `{}`: {why}", self.name()))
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
                Err(Silence::TimedOut) => break "the solver timed out".into(),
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
        self.pop();
        solution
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
        if !self.check(&format!("(push 1)\n{}", encoding.commands), deadline)? {
            return Ok(Solution::Unsat);
        }
        let values = self.short_model(arena, &encoding, deadline)?.ok_or("the solver's model is too large")?;
        let allowed = arena.vars().iter().zip(&values).all(|(variable, value)| variable.allows(value));
        let state: Vec<Word> = values.into_iter().map(|value| arena.heap.pack(value)).collect();
        let mut batch = Batch::default();
        batch.load(&state, 1);
        if allowed && facts.iter().all(|&fact| batch.value(arena, fact, 0) == Word::TRUE) {
            Ok(Solution::Sat(state))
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
                let id = read_entry(arena, &table, *table.list(pair)?.get(1)?, &|_| None, Some(*sort), None).ok()?;
                arena.value(id)
            };
            pairs.iter().zip(asked).map(value).collect()
        });
        values.ok_or_else(|| "the solver's model holds a value that is not a literal, such as an irrational".into())
    }
}
