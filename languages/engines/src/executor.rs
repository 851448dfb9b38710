//! The engine that syncrete sees, and what the languages build their steps from.

use crate::languages::Language;
use crate::parts::Parts;
use crate::plain;
use rustc_hash::FxHashMap;
use syncrete::{Engine, Offer, Op, Path, Refusal, Reply, Spec, State, Successor, Term, Value, View};

/// The stream that the sampling language draws from.
pub const DRAWS: &str = "draws";

/// `run` is asked only for programs that end, but an interpreter with a bug may still go on for ever, and nothing can
/// stop a thread from outside.
const INTERPRETER_STEPS: usize = 1 << 14;

/// A program, or the outcome that it ended with, on one path.
#[derive(Clone)]
pub struct Config {
    pub program: Term,
    pub state: State,
    pub pc: Term,
    /// The paper's index `k`: how many draws the path has taken.
    pub drawn: i64,
    /// How often its loops have gone round.
    pub rounds: u32,
    /// A symbol for each value that it has chosen.
    pub any: Vec<Term>,
}

impl Config {
    pub fn new(program: &Term, state: State, pc: Term) -> Config {
        Config { program: program.clone(), state, pc, drawn: 0, rounds: 0, any: Vec::new() }
    }

    /// The same path, going on with `program`.
    pub fn then(self, program: &Term) -> Config {
        Config { program: program.clone(), ..self }
    }

    pub fn end(self, outcome: &str) -> Config {
        Config { program: Term::outcome(outcome), ..self }
    }

    /// The same path, in one more round of a loop.
    pub fn again(self, program: Term) -> Config {
        Config { program, rounds: self.rounds + 1, ..self }
    }

    pub fn set(mut self, variable: &Term, value: Term) -> Config {
        if let View::Var(name) = variable.view() {
            self.state.set(name, value);
        }
        self
    }

    /// The outermost statement's name and arguments.
    pub fn statement(&self) -> (&str, &[Term]) {
        match self.program.view() {
            View::Stmt(name, args) => (name, args),
            _ => ("", &[]),
        }
    }

    pub fn outcome(&self) -> Option<&str> {
        let (name, _) = self.statement();
        matches!(name, "done" | "error" | "trap" | "broke" | "thrown" | "failed" | "blocked" | "cut").then_some(name)
    }
}

/// A symbolic executor and an interpreter for one [`Language`] of statements.
pub struct Executor {
    pub(crate) name: &'static str,
    pub(crate) language: Language,
    pub(crate) parts: Parts,
    /// Every variable as itself.
    pub(crate) initial: State,
    pub(crate) unroll: u32,
    /// Terms that have been simplified, kept from one request to the next.
    pub(crate) cache: FxHashMap<Term, Term>,
    /// What a part wants to remember during one `explore` or one run of the interpreter.
    pub(crate) memo: FxHashMap<Term, Term>,
}

impl Executor {
    pub(crate) fn new(name: &'static str, language: Language, parts: Parts, spec: &Spec) -> Executor {
        let initial = spec.variables().map(|(name, sort)| (name, Term::var(name, sort))).collect();
        Executor { name, language, parts, initial, unroll: 0, cache: Default::default(), memo: Default::default() }
    }

    pub(crate) fn next(&mut self, config: &Config) -> Vec<Config> {
        (self.parts.statement)(self, config)
    }

    pub(crate) fn simple(&mut self, term: &Term) -> Term {
        (self.parts.simplify)(self, term)
    }

    pub(crate) fn value(&mut self, expression: &Term, state: &State) -> Term {
        (self.parts.value)(self, expression, state)
    }

    pub(crate) fn substitute_and_simplify(&mut self, expression: &Term, state: &State) -> Term {
        self.simple(&(self.parts.substitute)(expression, state))
    }

    pub(crate) fn assign(&mut self, config: Config, variable: &Term, expression: &Term) -> Config {
        let value = self.value(expression, &config.state);
        config.set(variable, value)
    }

    /// The path with a term over the initial values added to its condition, unless that cannot hold.
    pub(crate) fn assume(&mut self, config: &Config, guard: Term) -> Option<Config> {
        let feasible = (self.parts.feasible)(self, &config.pc, &guard);
        feasible.then(|| Config { pc: self.simple(&(config.pc.clone() & guard)), ..config.clone() })
    }

    pub(crate) fn split(&mut self, config: &Config, test: &Term) -> [Option<Config>; 2] {
        let guard = self.value(test, &config.state);
        [self.assume(config, guard.clone()), self.assume(config, !guard)]
    }

    /// What `yes` makes of the side where `test` holds, and `no` of the other.
    pub(crate) fn branch(
        &mut self,
        config: &Config,
        test: &Term,
        yes: impl FnOnce(Config) -> Config,
        no: impl FnOnce(Config) -> Config,
    ) -> Vec<Config> {
        let [holds, fails] = (self.parts.fork)(self, config, test);
        holds.map(yes).into_iter().chain(fails.map(no)).collect()
    }

    /// Goes on with `rest` where `expression` has a value, and ends with `error` elsewhere.
    pub(crate) fn checked(
        &mut self,
        config: &Config,
        expression: &Term,
        rest: impl FnOnce(&mut Executor, Config) -> Vec<Config>,
    ) -> Vec<Config> {
        let condition = (self.parts.defined)(self, expression);
        let [safe, unsafe_] = (self.parts.fork)(self, config, &condition);
        let mut next = safe.map(|safe| rest(self, safe)).unwrap_or_default();
        next.extend(unsafe_.map(|config| config.end("error")));
        next
    }

    /// The state with the stream moved on by the draws that were taken.
    fn settled(&mut self, config: &Config) -> State {
        match config.state.get(DRAWS) {
            Some(draws) if config.drawn > 0 => {
                let rest = self.simple(&Term::op(Op::Drop, [draws.clone(), config.drawn.into()]));
                config.state.clone().with(DRAWS, rest)
            }
            _ => config.state.clone(),
        }
    }

    /// The interpreter is the language's step on literals, where every operator folds and one side of a test is left.
    /// Where there is a choice, it takes each in turn.
    fn interpret(&self, program: &Term, state: &State<Value>, whole: bool) -> Reply<(Config, State<Value>)> {
        let parts = Parts {
            statement: self.parts.interpret,
            simplify: plain::simplify,
            rewrite: self.parts.evaluate,
            feasible: |_, _, guard| guard.eval(&State::new()) == Some(true.into()),
            havoc: |config| (config.clone(), (config.rounds as i64 * 3 - 2).into()),
            ..self.language.parts()
        };
        let (cache, memo) = Default::default();
        let mut interpreter = Executor { parts, initial: State::new(), cache, memo, ..*self };
        let mut config = Config::new(program, state.map(|_, value| value.clone().into()), true.into());
        for number in 0..INTERPRETER_STEPS {
            let mut steps = interpreter.next(&config);
            if steps.is_empty() || (steps.len() > 1 && !self.language.has_choice()) {
                return Err(Refusal::Error(format!("no single step from {}", config.program)));
            }
            config = steps.swap_remove(number % steps.len());
            if !whole || config.outcome().is_some() {
                let last = interpreter.settled(&config);
                let values = last.iter().map(|(name, term)| Some((name, term.value()?.clone()))).collect::<Option<_>>();
                return Ok((config, values.ok_or(Refusal::Unsupported("a number is too large".into()))?));
            }
        }
        Err(Refusal::Unsupported("the run is too long".into()))
    }
}

impl Engine for Executor {
    fn offer(&self) -> Offer {
        Offer::new(self.name, self.parts.offered.iter().copied())
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        self.memo.clear();
        let next = self.next(&Config::new(program, state.clone(), pc.clone()));
        let successor = |next: Config| {
            let state = if next.drawn > 0 { self.settled(&next) } else { next.state };
            Successor::new(next.program, state, next.pc).taking(next.any)
        };
        Ok(next.into_iter().map(successor).collect())
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        self.memo.clear();
        self.unroll = unroll;
        Ok((self.parts.explore)(self, program))
    }

    fn concrete_step(&mut self, program: &Term, state: &State<Value>) -> Reply<(Term, State<Value>)> {
        self.interpret(program, state, false).map(|(next, state)| (next.program, state))
    }

    fn run(&mut self, program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        self.interpret(program, state, true).map(|(end, state)| (end.statement().0.into(), state))
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        self.memo.clear();
        Ok(self.value(term, state))
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        Ok(self.simple(term))
    }
}
