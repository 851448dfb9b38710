//! An engine as the laws see it: requests and answers over the terms of an arena.

use super::{Offer, Operation};
use crate::semantics::{CUT, Config, Successors};
use crate::term::{Arena, Exporter, Head, Id, Importer, Sort, Term, Variable};
use std::time::Instant;

/// One request. Each operation reads only some of the fields.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub operation: Operation,
    /// The program, or the expression.
    pub subject: Id,
    /// A term for every variable: literals for a concrete operation, and the identity where there is no state. For
    /// `explore` it is the identity, but for a literal at each variable that starts concrete.
    pub sigma: &'a [Id],
    /// For a batch: how many concrete states stand in `sigma`, one after another.
    pub batch: Option<usize>,
    pub pc: Id,
    pub unroll: u32,
}

impl<'a> Request<'a> {
    pub fn new(operation: Operation, subject: Id, sigma: &'a [Id]) -> Request<'a> {
        Request { operation, subject, sigma, batch: None, pc: Id::TRUE, unroll: 0 }
    }

    pub fn batch(operation: Operation, subject: Id, states: &'a [Id], count: usize) -> Request<'a> {
        Request { batch: Some(count), ..Request::new(operation, subject, states) }
    }

    pub fn step(program: Id, sigma: &'a [Id], pc: Id) -> Request<'a> {
        Request { pc, ..Request::new(Operation::Step, program, sigma) }
    }

    pub fn explore(program: Id, start: &'a [Id], unroll: u32) -> Request<'a> {
        Request { unroll, ..Request::new(Operation::Explore, program, start) }
    }

    /// The variables that an `explore` starts with concrete, each with its literal.
    pub fn concrete(&self, arena: &Arena) -> Vec<(usize, Id)> {
        if self.operation != Operation::Explore {
            return Vec::new();
        }
        self.sigma.iter().copied().enumerate().filter(|&(_, id)| arena.head(id) == Head::Lit).collect()
    }

    /// Its one state, or each of a batch.
    pub fn states(&self) -> impl Iterator<Item = &'a [Id]> + use<'a> {
        let sigma = self.sigma;
        let count = self.batch.unwrap_or(1);
        let width = sigma.len() / count.max(1);
        (0..count).map(move |place| &sigma[place * width..][..width])
    }

    /// The nodes of its terms as trees, without the entries of its state that are the identity.
    pub fn nodes(&self, arena: &Arena) -> u64 {
        let size = |id: Id| u64::from(arena.size(id));
        let mut nodes = size(self.subject);
        if self.pc != Id::TRUE {
            nodes += size(self.pc);
        }
        if !self.operation.is_concrete() {
            let changed = (0..).zip(self.sigma).filter(|&(var, &id)| arena.head(id) != Head::Var(var));
            nodes += changed.map(|(_, &id)| size(id)).sum::<u64>();
        }
        nodes
    }
}

/// A request that outlives its arena, for the history of a case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stored {
    operation: Operation,
    unroll: u32,
    batch: Option<usize>,
    /// The subject, the path condition, and then the state or the states.
    terms: Vec<Term>,
}

impl Stored {
    pub fn new(arena: &Arena, request: &Request<'_>) -> Stored {
        let mut exporter = Exporter::default();
        let ids = [request.subject, request.pc].into_iter().chain(request.sigma.iter().copied());
        let terms = ids.map(|id| exporter.term(arena, id)).collect();
        Stored { operation: request.operation, unroll: request.unroll, batch: request.batch, terms }
    }

    /// Brings the request into an arena of the same spec.
    pub fn with<T>(&self, arena: &mut Arena, then: impl FnOnce(&mut Arena, &Request<'_>) -> T) -> Option<T> {
        let mut importer = Importer::default();
        let ids: Vec<Id> = self.terms.iter().map(|term| importer.term(arena, term).ok()).collect::<Option<_>>()?;
        let Stored { operation, unroll, batch, .. } = *self;
        let request = Request { operation, subject: ids[0], pc: ids[1], sigma: &ids[2..], batch, unroll };
        Some(then(arena, &request))
    }
}

/// Every reply as a list of configurations. An operation with one result has one; a term stands as its program.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    pub configs: Successors,
    pub models: Vec<PathModel>,
    /// In place of `configs`, one for each state of a batch.
    pub batch: Vec<StateResult>,
    /// What the engine wants a finding to show. It is kept after a fault too.
    pub note: Option<String>,
    /// Whether a successor or a path has listed symbols in `any`.
    pub lists_symbols: bool,
    /// Whether the last path stands for all that the engine has left out.
    pub cuts_the_rest: bool,
}

/// What an engine says of one state of a batch.
#[derive(Clone, Debug)]
pub struct StateResult {
    /// The result, or why the engine declines.
    pub config: Result<Config, String>,
    pub note: Option<String>,
}

impl StateResult {
    /// From what became of the state as a request of its own. Any failure but a refusal is that of the whole batch.
    pub(super) fn of(asked: Result<(), Failure>, single: Answer) -> Result<StateResult, Failure> {
        let config = match asked {
            Ok(()) => Ok(single.configs.config(&single.configs.list[0])),
            Err(Failure::Unsupported(why)) => Err(why),
            Err(failure) => return Err(failure),
        };
        Ok(StateResult { config, note: single.note })
    }
}

/// Initial values that an engine says take one of its paths.
#[derive(Clone, Debug)]
pub struct PathModel {
    /// The place of the path in its answer.
    pub path: usize,
    /// One for every variable.
    pub literals: Vec<Id>,
}

impl Answer {
    /// The entry of a variable that the engine does not speak of. No expression is this term.
    pub const UNSTATED: Id = Id::DONE;

    #[inline]
    pub fn clear(&mut self) {
        self.configs.clear();
        self.models.clear();
        self.batch.clear();
        self.note = None;
        self.lists_symbols = false;
        self.cuts_the_rest = false;
    }

    /// Adds the value that `evaluate` gave for the next state, after checking that it is one that the term can have.
    pub(super) fn accept_value(&mut self, arena: &Arena, term: Id, value: Option<Id>) -> Result<(), String> {
        let config = match value {
            None => Err("`evaluate` gave no value".into()),
            Some(value) if arena.head(value) != Head::Lit => return Err("a value is not a literal".into()),
            Some(value) if arena.kind(value) != arena.kind(term) => {
                return Err(format!("a value is `{}`, and should be `{}`", arena.sort(value), arena.sort(term)));
            }
            Some(value) => Ok(Config::new(value, &[], Id::TRUE)),
        };
        self.batch.push(StateResult { config, note: None });
        Ok(())
    }

    /// Adds a configuration as an engine gave it, after checking that it is one that `request` can have.
    pub(super) fn accept(
        &mut self,
        arena: &Arena,
        request: &Request<'_>,
        (subject, pc): (Id, Id),
        entries: &[(usize, Id)],
    ) -> Result<(), String> {
        let operation = request.operation;
        let kind = |id: Id| arena.kind(id).map_or("a statement".to_string(), |sort| format!("`{sort}`"));
        let whole_run = matches!(operation, Operation::Explore | Operation::Run);
        if !whole_run && arena.kind(subject) != arena.kind(request.subject) {
            return Err(format!("the result is {}, and should be {}", kind(subject), kind(request.subject)));
        }
        if arena.kind(pc) != Some(Sort::Bool) {
            return Err(format!("a path condition is {}, and should be `Bool`", kind(pc)));
        }
        let kept = |(var, &id): (&Variable, _)| if !var.is_observed() && whole_run { Answer::UNSTATED } else { id };
        let mut sigma: smallvec::SmallVec<[Id; 8]> = arena.vars().iter().zip(request.sigma).map(kept).collect();
        fill(arena, &mut sigma, entries, operation.is_concrete())?;
        self.configs.push(subject, &sigma, pc);
        Ok(())
    }

    /// Says how many symbols the last configuration has listed in `any`.
    pub(super) fn accept_symbols(&mut self, count: usize) -> Result<(), Failure> {
        let too_many = |_| Failure::Unsupported("a path with over 65,535 symbols in `any`".into());
        self.configs.set_last_taken(count.try_into().map_err(too_many)?);
        self.lists_symbols |= count > 0;
        Ok(())
    }

    /// Takes back what each result says of a variable.
    pub(super) fn unstate(&mut self, var: usize) {
        self.configs.set_in_all(var, Answer::UNSTATED);
        for config in self.batch.iter_mut().filter_map(|result| result.config.as_mut().ok()) {
            config.sigma[var] = Answer::UNSTATED;
        }
    }

    /// Adds a cut path that admits just the states which no path so far does.
    pub(super) fn cut_the_rest(&mut self, arena: &mut Arena, request: &Request<'_>) -> Result<(), String> {
        let conditions: Vec<Id> = self.configs.list.iter().map(|path| path.pc).collect();
        let admitted = any_of(arena, &conditions);
        let rest = arena.not(admitted);
        self.cuts_the_rest = true;
        self.accept(arena, request, (CUT, rest), &[])
    }

    /// Gives the last path a model. A variable that started concrete has that value in it, whatever the engine says.
    pub(super) fn accept_model(
        &mut self,
        arena: &mut Arena,
        request: &Request<'_>,
        entries: &[(usize, Id)],
    ) -> Result<(), String> {
        let least = |variable: &Variable| match &variable.distribution {
            Some(distribution) => variable.constant(distribution.least()),
            None => variable.default_value(),
        };
        let mut model: Vec<Id> = (0..arena.vars().len()).map(|var| arena.lit(least(&arena.vars()[var]))).collect();
        fill(arena, &mut model, entries, true)?;
        fill(arena, &mut model, &request.concrete(arena), true)?;
        self.models.push(PathModel { path: self.configs.list.len() - 1, literals: model });
        Ok(())
    }
}

/// The disjunction as a balanced tree, which is shallow however many paths there are.
fn any_of(arena: &mut Arena, conditions: &[Id]) -> Id {
    match *conditions {
        [] => Id::FALSE,
        [only] => only,
        _ => {
            let (first, second) = conditions.split_at(conditions.len() / 2);
            let first = any_of(arena, first);
            let second = any_of(arena, second);
            arena.or(first, second)
        }
    }
}

/// Puts `entries` into `state`, if their sorts are right.
pub(super) fn fill(arena: &Arena, state: &mut [Id], entries: &[(usize, Id)], literals: bool) -> Result<(), String> {
    for &(var, id) in entries {
        let variable = &arena.vars()[var];
        if arena.kind(id) != Some(variable.sort) {
            let given = arena.kind(id).map_or("a statement".to_string(), |sort| format!("a term of `{sort}`"));
            return Err(format!("`{}` is `{}`, but the state gives it {given}", variable.name, variable.sort));
        }
        if literals && arena.head(id) != Head::Lit {
            return Err(format!("a concrete state holds literals, and the value of `{}` is not one", variable.name));
        }
        state[var] = id;
    }
    Ok(())
}

/// A reply to a batch has one of `what` for each state.
pub(super) fn check_count(request: &Request<'_>, what: &str, given: usize) -> Result<(), String> {
    let asked = request.batch.unwrap_or(1);
    if given == asked {
        return Ok(());
    }
    Err(format!("the number of {what} is {given}, and that of the request's states is {asked}"))
}

/// The outcome that a reply to `explore` or `run` names.
pub(super) fn outcome(arena: &mut Arena, operation: Operation, name: &str) -> Result<Id, Failure> {
    match arena.lookup(name) {
        Some(Head::Outcome(index)) => Ok(arena.outcome(index)),
        _ if name == "cut" && operation == Operation::Explore => Ok(CUT),
        _ if name == "cut" => Err(Failure::Unsupported("the run was cut".into())),
        _ => Err(format!("`{name}` is not an outcome; the spec has {}", arena.outcomes().join(", ")).into()),
    }
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The engine declines, for this reason.
    Unsupported(String),
    /// An `engine-fault`.
    Fault(String),
    /// An `engine-fault` that is slow to repeat.
    TimedOut(String),
    /// The request is past a limit of the harness, so it was not made. That is not the engine's doing.
    Limit,
}

pub const REPLIED_ERROR: &str = "it replied with an error: ";
pub const MALFORMED: &str = "its reply is not well formed: ";

impl From<String> for Failure {
    fn from(flaw: String) -> Failure {
        Failure::Fault(format!("{MALFORMED}{flaw}"))
    }
}

impl Failure {
    /// What went wrong, where it is not about a reply.
    pub fn flaw(self) -> String {
        match self {
            Failure::Fault(text) | Failure::TimedOut(text) => text.trim_start_matches(MALFORMED).to_string(),
            Failure::Unsupported(why) => format!("unsupported: {why}"),
            Failure::Limit => "it is past a limit".to_string(),
        }
    }
}

pub trait Backend {
    fn offer(&self) -> &Offer;

    /// Answers a request for an operation that is offered. `answer` starts empty.
    fn ask(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure>;

    /// The arena has been rolled back, so ids that were remembered mean nothing now.
    fn forget(&mut self) {}

    /// The next request goes to an engine that has seen no other, or has been reset since.
    fn restart(&mut self) {}

    /// Whether the last request cost the engine's process its life, so that repeating such a failure is costly.
    fn is_down(&self) -> bool {
        false
    }

    /// Past `deadline`, a request that would wait for a new process to start gives [`Failure::Limit`]. One that has
    /// been sent is awaited as usual.
    fn start_by(&mut self, _deadline: Option<Instant>) {}

    /// Drops an engine in this process. If that or an earlier drop panicked, gives the first `panicked at …`, once.
    fn retire(&mut self) -> Option<String> {
        None
    }

    /// Whether to give up on a reply early, while a hang is being shrunk.
    fn hurry(&mut self, _hurry: bool) {}

    /// The last of what the engine has written to standard error.
    fn stderr(&self) -> String {
        String::new()
    }
}
