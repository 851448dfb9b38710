//! What the author of an engine in Rust implements: the protocol, method for method.

use crate::term::{State, Term, Value};

/// A symbolic execution engine, or a part of one, over syncrete's terms.
///
/// Every operation is optional, but [`Engine::offer`] must list those that are there: one that is offered and not
/// implemented is a fault, so a forgotten method cannot pass as skipped. A panic is an `engine-fault` finding.
///
/// In a state that the engine returns, a variable that is left out keeps what it had. `explore` and `run` may also
/// leave out a hidden variable, which is then not compared.
///
/// ```
/// use syncrete::{Engine, Offer, Op, Operation, Reply, Spec, Term, View};
///
/// struct Simplifier;
///
/// impl Engine for Simplifier {
///     fn offer(&self) -> Offer {
///         Offer::new("my simplifier", [Operation::Simplify])
///     }
///
///     fn simplify(&mut self, term: &Term) -> Reply<Term> {
///         Ok(term.fold(|node, args: &[Term]| match (node.view(), args) {
///             (View::Op(Op::Sub, _), [zero, e]) if *zero == Term::from(0) => e.clone(), // wrong
///             _ => node.with_args(args.iter().cloned()),
///         }))
///     }
/// }
///
/// let report = syncrete::check(&Spec::bundled("while")?).engine(|| Simplifier).seed(1).run();
/// assert_eq!(report.findings()[0].program(), "0 - x");
/// # Ok::<(), syncrete::Error>(())
/// ```
#[allow(unused_variables)]
pub trait Engine {
    /// What the engine does.
    fn offer(&self) -> Offer;

    /// The successors of one symbolic step. Each one's program must be the one that the rules give, node for node.
    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        missing(Operation::Step)
    }

    /// The paths of `program`, from every variable symbolic and the path condition true. `unroll` is the number of
    /// loop iterations worth following along one path, in all loops together.
    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        missing(Operation::Explore)
    }

    /// As [`Engine::explore`], but the variables of `concrete`, of which there is at least one, start at those values.
    /// Only asked of an engine that offers [`Offer::concrete_starts`].
    fn explore_from(&mut self, program: &Term, concrete: &State<Value>, unroll: u32) -> Reply<Vec<Path>> {
        Err(Refusal::Error("the engine offers concrete starts, but does not implement `explore_from`".into()))
    }

    /// One concrete step: the next program or the outcome, and the next state.
    fn concrete_step(&mut self, program: &Term, state: &State<Value>) -> Reply<(Term, State<Value>)> {
        missing(Operation::ConcreteStep)
    }

    /// A whole concrete run: the outcome's name and the last state. Only asked for programs that end.
    fn run(&mut self, program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        missing(Operation::Run)
    }

    /// `term` with all variables replaced at once. It may be simplified.
    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        missing(Operation::Substitute)
    }

    /// A term with the value of `term` wherever that is defined.
    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        missing(Operation::Simplify)
    }

    /// The value of `term` in each of `states`, in all of which it is defined. The engine may simplify it first.
    /// `None` leaves that state undecided.
    fn evaluate(&mut self, term: &Term, states: &[State<Value>]) -> Reply<Vec<Option<Value>>> {
        missing(Operation::Evaluate)
    }
}

fn missing<T>(operation: Operation) -> Reply<T> {
    Err(Refusal::Error(format!("the engine offers `{}`, but does not implement it", operation.name())))
}

/// An engine's answer.
pub type Reply<T> = Result<T, Refusal>;

/// Why an engine gives no result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The request is outside what the engine handles. The case is skipped, and counted under this reason.
    Unsupported(String),
    /// The engine failed. This is an `engine-fault` finding.
    Error(String),
}

/// A method of [`Engine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// [`Engine::step`].
    Step,
    /// [`Engine::explore`].
    Explore,
    /// [`Engine::concrete_step`].
    ConcreteStep,
    /// [`Engine::run`].
    Run,
    /// [`Engine::substitute`].
    Substitute,
    /// [`Engine::simplify`].
    Simplify,
    /// [`Engine::evaluate`].
    Evaluate,
}

impl Operation {
    /// Those of the first release, which are all that `serve` lists and that a benchmark times.
    pub(crate) const ORIGINAL: [Operation; 6] = {
        use Operation::*;
        [Step, Explore, ConcreteStep, Run, Substitute, Simplify]
    };

    pub(crate) fn name(self) -> &'static str {
        match self {
            Operation::Step => "step",
            Operation::Explore => "explore",
            Operation::ConcreteStep => "concrete-step",
            Operation::Run => "run",
            Operation::Substitute => "substitute",
            Operation::Simplify => "simplify",
            Operation::Evaluate => "evaluate",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Operation> {
        Operation::ORIGINAL.into_iter().chain([Operation::Evaluate]).find(|operation| operation.name() == name)
    }

    /// Whether a request is about an expression rather than a program.
    pub(crate) fn takes_term(self) -> bool {
        matches!(self, Operation::Substitute | Operation::Simplify | Operation::Evaluate)
    }

    pub(crate) fn takes_state(self) -> bool {
        !matches!(self, Operation::Explore | Operation::Simplify)
    }

    pub(crate) fn is_concrete(self) -> bool {
        matches!(self, Operation::ConcreteStep | Operation::Run | Operation::Evaluate)
    }
}

/// How an engine's paths relate to the program's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// They are the same.
    #[default]
    Exact,
    /// It may drop paths, so the completeness and coverage laws are skipped.
    Under,
    /// It may add paths, so the correctness, refinement and disjointness laws are skipped.
    Over,
}

/// What an engine says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Offer {
    pub(crate) name: String,
    pub(crate) operations: Vec<Operation>,
    pub(crate) mode: Mode,
    pub(crate) operators: Option<Vec<String>>,
    pub(crate) statements: Option<Vec<String>>,
    pub(crate) cuts_only_at_unroll: bool,
    pub(crate) concrete_starts: bool,
    /// Whether a child lists `reset`, which is no [`Operation`] since it checks no law.
    pub(crate) resets: bool,
    /// Whether a child asks for the states of `run` and `concrete-step` in batches.
    pub(crate) batches: bool,
    /// Whether a child asks for the text of the spec.
    pub(crate) wants_spec: bool,
    /// Whether a child has sent all other output elsewhere since its `hello`.
    pub(crate) redirects: bool,
    /// The variables whose last value a child cannot tell.
    pub(crate) untracked: Vec<String>,
}

impl Offer {
    /// An exact engine with these operations, which reads every operator but those that must be
    /// [listed](Offer::operators).
    pub fn new(name: &str, operations: impl IntoIterator<Item = Operation>) -> Offer {
        Offer { name: name.into(), operations: operations.into_iter().collect(), ..Offer::default() }
    }

    /// Declares that the engine may drop or add paths.
    #[must_use]
    pub fn mode(self, mode: Mode) -> Offer {
        Offer { mode, ..self }
    }

    /// Keeps generated terms to these expression operators and `fun`s, by name. An engine is sent `bvsmod`, and
    /// any operator that a later release adds, only if it is listed here.
    #[must_use]
    pub fn operators<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Offer {
        Offer { operators: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Keeps generated programs to these statements, by name. The report lists the rules of the others as untested.
    #[must_use]
    pub fn statements<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Offer {
        Offer { statements: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Declares that [`Engine::explore`] cuts a path only after `unroll` rounds, so that an earlier cut is a finding.
    #[must_use]
    pub fn cuts_only_at_unroll(self) -> Offer {
        Offer { cuts_only_at_unroll: true, ..self }
    }

    /// Asks that some explorations start with some variables concrete, which reaches the engine's constant folding.
    /// Those go to [`Engine::explore_from`], and the others to [`Engine::explore`].
    #[must_use]
    pub fn concrete_starts(self) -> Offer {
        Offer { concrete_starts: true, ..self }
    }

    pub(crate) fn has(&self, operation: Operation) -> bool {
        self.operations.contains(&operation)
    }

    /// Whether the engine reads `states` in place of `state` in a request for `operation`.
    pub(crate) fn takes_batch(&self, operation: Operation) -> bool {
        operation == Operation::Evaluate || (self.batches && operation.is_concrete())
    }
}

/// One result of [`Engine::step`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Successor {
    /// What is left to run, or the outcome.
    pub program: Term,
    /// Each variable as a term over the initial values.
    pub state: State,
    /// The whole path condition, not only what this step added.
    pub pc: Term,
    /// A variable for each value of `for any` that this step has taken, in order. Its name is none of the spec's.
    pub any: Vec<Term>,
}

impl Successor {
    /// A successor from its three parts.
    pub fn new(program: Term, state: State, pc: Term) -> Successor {
        Successor { program, state, pc, any: Vec::new() }
    }

    /// Sets [`Successor::any`](#structfield.any).
    #[must_use]
    pub fn taking(self, any: Vec<Term>) -> Successor {
        Successor { any, ..self }
    }
}

/// One result of [`Engine::explore`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// An outcome's name, or `cut`.
    pub outcome: String,
    /// Each variable as a term over the initial values.
    pub state: State,
    /// The condition on the initial values under which the path is taken.
    pub pc: Term,
    /// Initial values that take the path. A variable that it leaves out is zero, or for a stream the least value of
    /// its support.
    pub model: Option<State<Value>>,
    /// A variable for each value of `for any` that the path has taken, in order. Its name is none of the spec's.
    pub any: Vec<Term>,
}

impl Path {
    /// A path that ends with this outcome.
    pub fn new(outcome: &str, state: State, pc: Term) -> Path {
        Path { outcome: outcome.into(), state, pc, model: None, any: Vec::new() }
    }

    /// Sets [`Path::any`](#structfield.any).
    #[must_use]
    pub fn taking(self, any: Vec<Term>) -> Path {
        Path { any, ..self }
    }

    /// A path that the engine gave up on. It excuses only the states that satisfy `pc`.
    pub fn cut(pc: Term) -> Path {
        Path::new("cut", State::new(), pc)
    }
}
