//! Which laws there are, what each says, and which are checked together.

use crate::case::{Parts, Start};
use crate::engine::{Mode, Offer, Operation};
use enumset::{EnumSet, EnumSetType};

/// What a law tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The spec's rules.
    Language,
    /// This harness: the paper's theorem says that these hold for any spec in the format.
    Derivation,
    /// The engine under test, or else the derived one.
    Engine,
}

macro_rules! laws {
    ($($variant:ident $name:literal $subject:ident $words:literal,)*) => {
        #[derive(EnumSetType, Debug, Hash, PartialOrd, Ord)]
        pub enum Law { $($variant,)* }

        impl Law {
            pub const ALL: &[Law] = &[$(Law::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Law::$variant => $name,)* }
            }

            pub fn subject(self) -> Subject {
                match self { $(Law::$variant => Subject::$subject,)* }
            }

            /// What the law says.
            pub fn words(self) -> &'static str {
                match self { $(Law::$variant => $words,)* }
            }
        }
    };
}

laws! {
    SubstExpr "subst-expr" Engine "an expression with σ applied has, in s, the value that it has in s∘σ",
    SubstBool "subst-bool" Engine "a condition with σ applied holds in s exactly when it holds in s∘σ",
    MetaSubst "meta-subst" Derivation "a rule's output is the same from symbolic states as from the matching concrete ones",
    StepComplete "step-complete" Engine "if s satisfies φ, some successor that admits s matches the concrete step",
    StepCorrect "step-correct" Engine "if s satisfies φ, every successor that admits s matches the concrete step",
    PcCoverage "pc-coverage" Engine "if s satisfies φ, some successor admits s",
    PcRefinement "pc-refinement" Engine "if s violates φ, no successor admits s",
    PcDisjoint "pc-disjoint" Engine "at most one successor admits s",
    RunComplete "run-complete" Engine "some path admits s, and agrees with the concrete run",
    RunCorrect "run-correct" Engine "every path that admits s agrees with the concrete run",
    RunDisjoint "run-disjoint" Engine "at most one path admits s",
    PathModel "path-model" Engine "the model of a path satisfies that path's condition",
    PathMass "path-mass" Engine "the probabilities of the paths sum to one, and give the spec's distribution",
    LiteralAgreement "literal-agreement" Derivation "the fast step and Definition 7 pick the same successor for s",
    ConcreteAgreement "concrete-agreement" Engine "the interpreter steps, and ends, as the spec does",
    SimplifySound "simplify-sound" Engine "a simplified term has the original's value wherever that is defined",
    Definedness "definedness" Language "no run applies a rule whose trigger or output is undefined",
    FreshSamples "fresh-samples" Language "no run takes the same element of a stream twice",
    Example "example" Language "each example ends as the spec says",
    Claim "claim" Language "the two sides of a claim end with the same outcome and variables",
    EngineFault "engine-fault" Engine "the engine answers each request in time, with a well-formed reply",
    RulePartition "rule-partition" Language "some rule applies at each step of a run",
    OracleAgreement "oracle-agreement" Derivation "the fast concrete step and Definition 4 give the same step",
}

impl Law {
    pub fn named(name: &str) -> Option<Law> {
        Law::ALL.iter().copied().find(|law| law.name() == name)
    }

    /// A pseudo-law has no counts of its own. It is always on, and is listed only when it fails.
    pub fn is_pseudo(self) -> bool {
        matches!(self, Law::EngineFault | Law::RulePartition | Law::OracleAgreement)
    }

    /// Whether it compares what the engine computes with the concrete side, and not only which states it admits.
    pub(super) fn compares_results(self) -> bool {
        use Law::*;
        matches!(self, SubstExpr | SubstBool | StepCorrect | RunCorrect | ConcreteAgreement | SimplifySound)
    }

    /// Whether an engine in this mode is allowed to break the law.
    pub fn is_excused_by(self, mode: Mode) -> bool {
        use Law::*;
        match mode {
            Mode::Exact => false,
            Mode::Under => matches!(self, StepComplete | PcCoverage | RunComplete),
            Mode::Over => matches!(self, StepCorrect | RunCorrect | PcRefinement | PcDisjoint | RunDisjoint),
        }
    }
}

/// Laws that are checked together, from the same requests. A case goes through them in this order.
#[derive(EnumSetType, Debug, Hash, PartialOrd, Ord)]
pub enum Family {
    Oracle,
    Audit,
    Claim,
    MetaSubst,
    Literal,
    Simplify,
    Evaluate,
    Substitute,
    Step,
    ConcreteStep,
    Run,
    /// The laws about runs, by iterating `step`.
    Iterate,
    Explore,
    Mass,
}

impl Family {
    pub const ALL: EnumSet<Family> = EnumSet::all();

    pub fn laws(self) -> &'static [Law] {
        use Law::*;
        match self {
            Family::Oracle => &[OracleAgreement],
            Family::Audit => &[Definedness, FreshSamples],
            Family::Claim => &[Claim],
            Family::MetaSubst => &[MetaSubst],
            Family::Literal => &[LiteralAgreement],
            Family::Simplify | Family::Evaluate => &[SimplifySound],
            Family::Substitute => &[SubstExpr, SubstBool],
            Family::Step => &[PcRefinement, PcCoverage, StepCorrect, StepComplete, PcDisjoint],
            Family::ConcreteStep | Family::Run => &[ConcreteAgreement],
            Family::Iterate => &[RunCorrect, RunComplete, RunDisjoint],
            Family::Explore => &[RunCorrect, RunComplete, RunDisjoint, PathModel],
            Family::Mass => &[PathMass],
        }
    }

    pub fn subject(self) -> Subject {
        self.laws()[0].subject()
    }

    pub fn parts(self) -> Parts {
        let none = Parts::default();
        match self {
            Family::Claim => Parts { claim: true, ..none },
            Family::Simplify | Family::Evaluate => Parts { term: true, ..none },
            Family::Substitute => Parts { term: true, sigma: true, ..none },
            Family::MetaSubst => Parts { program: true, sigma: true, ..none },
            Family::Step | Family::Literal => Parts { program: true, sigma: true, pc: true, ..none },
            Family::Explore => Parts { program: true, concrete: true, ..none },
            _ => Parts { program: true, ..none },
        }
    }

    pub fn start(self) -> Start {
        match self {
            Family::Claim => Start::Claim,
            _ if self.is_about_runs() => Start::Run,
            _ => Start::Step,
        }
    }

    /// Whether its cases need a statement.
    pub fn needs_programs(self) -> bool {
        !self.parts().term
    }

    /// Whether it is about whole runs, and so about source programs only.
    pub fn is_about_runs(self) -> bool {
        matches!(self, Family::Audit | Family::Run | Family::Iterate | Family::Explore | Family::Mass)
    }

    /// The operation whose coverage it counts for. The masses of paths count for none.
    pub fn operation(self) -> Option<Operation> {
        match self.needs() {
            &[operation] => Some(operation),
            _ => None,
        }
    }

    /// Whether it asks an interpreter.
    pub fn is_concrete(self) -> bool {
        matches!(self, Family::ConcreteStep | Family::Run)
    }

    pub fn is_offered(self, offer: &Offer) -> bool {
        self.needs().is_empty() || self.needs().iter().any(|&operation| offer.has(operation))
    }

    /// The operations of which the engine must offer one.
    pub(super) fn needs(self) -> &'static [Operation] {
        match self {
            Family::Simplify => &[Operation::Simplify],
            Family::Evaluate => &[Operation::Evaluate],
            Family::Substitute => &[Operation::Substitute],
            Family::Step | Family::Iterate => &[Operation::Step],
            Family::ConcreteStep => &[Operation::ConcreteStep],
            Family::Run => &[Operation::Run],
            Family::Explore => &[Operation::Explore],
            Family::Mass => &[Operation::Explore, Operation::Step],
            _ => &[],
        }
    }
}
