//! What an author implements over their own types. No method that a law needs has a default, so none can be forgotten.

use std::fmt::Debug;

/// An interpreter and a symbolic executor over their author's own types.
///
/// Both step by small steps, and each symbolic step must match one concrete step. With [`Executor`] as well, the
/// author generates only programs and states.
pub trait Semantics {
    /// A program, or what is left of one. One that has ended is a program too.
    type Program: Clone + Debug + PartialEq;
    /// A concrete state.
    type State: Clone + Debug + PartialEq;
    /// A symbolic state, σ.
    type SymbolicState: Clone + Debug;
    /// A path condition, φ.
    type PathCondition: Clone + Debug;

    /// One concrete step, or `None` if the program has ended or is stuck. Only asked of states that satisfy φ.
    fn step(&self, program: &Self::Program, state: &Self::State) -> Option<(Self::Program, Self::State)>;

    /// The successors of one symbolic step, each with its whole path condition. A program that has ended has none.
    fn symbolic_step(
        &self,
        program: &Self::Program,
        sigma: &Self::SymbolicState,
        pc: &Self::PathCondition,
    ) -> Vec<(Self::Program, Self::SymbolicState, Self::PathCondition)>;

    /// `s∘σ`: each variable with the value that its term has in `state`.
    fn after(&self, state: &Self::State, sigma: &Self::SymbolicState) -> Self::State;

    /// Whether `state` satisfies `pc`.
    fn holds(&self, state: &Self::State, pc: &Self::PathCondition) -> bool;

    /// The form of a program that the symbolic side starts from. By default, the program itself.
    fn translate(&self, program: &Self::Program) -> Self::Program {
        program.clone()
    }

    /// The relation R of Definition 8, between a concrete and a symbolic program. By default, the symbolic one is the
    /// translation of the concrete one.
    fn related(&self, concrete: &Self::Program, symbolic: &Self::Program) -> bool {
        self.translate(concrete) == *symbolic
    }
}

/// One case for a [`Semantics`]: a program, σ, φ and an initial state.
pub type Sample<S> = (
    <S as Semantics>::Program,
    <S as Semantics>::SymbolicState,
    <S as Semantics>::PathCondition,
    <S as Semantics>::State,
);

/// A [`Semantics`] that says where symbolic execution starts. Every other σ and φ comes from stepping, so neither needs
/// a generator. [`check_executor`](crate::check_executor) checks it.
pub trait Executor: Semantics {
    /// The σ that maps each variable to itself, and the φ that every state satisfies.
    fn identity(&self) -> (Self::SymbolicState, Self::PathCondition);
}

/// An [`Executor`]'s substitution, for the laws `subst-expr` and `subst-bool`.
/// [`check_substitution`](crate::check_substitution) checks it.
pub trait Substitution: Executor {
    /// An expression.
    type Expr: Debug;
    /// The value of an expression.
    type Value: Debug + PartialEq;
    /// A condition, which may be of the type of an expression.
    type Condition: Debug;

    /// `expr` with σ applied. It may be simplified.
    fn substitute(&self, expr: &Self::Expr, sigma: &Self::SymbolicState) -> Self::Expr;

    /// The value of `expr` in `state`, or `None` where it is undefined.
    fn evaluate(&self, expr: &Self::Expr, state: &Self::State) -> Option<Self::Value>;

    /// `condition` with σ applied. It may be simplified.
    fn substitute_condition(&self, condition: &Self::Condition, sigma: &Self::SymbolicState) -> Self::Condition;

    /// Whether `condition` holds in `state`, or `None` where it is undefined.
    fn evaluate_condition(&self, condition: &Self::Condition, state: &Self::State) -> Option<bool>;
}

/// An interpreter, and a symbolic engine that explores whole programs and has no step to show.
/// [`check_explorer`](crate::check_explorer) checks it.
pub trait Explorer {
    /// A whole program.
    type Program: Debug;
    /// A concrete state.
    type State: Debug + PartialEq;
    /// A symbolic state, σ.
    type SymbolicState: Debug;
    /// A path condition, φ.
    type PathCondition: Debug;
    /// How a run ends. With only one way to end, it is `()`.
    type Outcome: Debug + PartialEq;

    /// A whole concrete run, or `None` if it has not ended within `steps`.
    fn run(&self, program: &Self::Program, state: &Self::State, steps: usize) -> Option<(Self::Outcome, Self::State)>;

    /// The paths of `program` from the identity. One that is given up after `steps` has no outcome, and its σ is not
    /// looked at. The two sides need not count their steps alike.
    #[allow(clippy::type_complexity)]
    fn explore(
        &self,
        program: &Self::Program,
        steps: usize,
    ) -> Vec<(Option<Self::Outcome>, Self::SymbolicState, Self::PathCondition)>;

    /// `s∘σ`: each variable with the value that its term has in `state`.
    fn after(&self, state: &Self::State, sigma: &Self::SymbolicState) -> Self::State;

    /// Whether `state` satisfies `pc`.
    fn holds(&self, state: &Self::State, pc: &Self::PathCondition) -> bool;

    /// The σ that maps each variable to itself, and the φ that every state satisfies.
    fn identity(&self) -> (Self::SymbolicState, Self::PathCondition);
}
