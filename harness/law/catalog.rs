//! Which laws there are, what each says, and which apply to a given spec and engine.

use crate::case::{Grammar, Parts};
use crate::engine::{Mode, Offer, Operation};
use crate::spec::LanguageDef;
use crate::term::{Head, Op};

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
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
}

impl Law {
    pub fn named(name: &str) -> Option<Law> {
        Law::ALL.iter().copied().find(|law| law.name() == name)
    }

    /// A pseudo-law has no checks of its own. It is always on, and is listed only when it fails.
    pub fn is_pseudo(self) -> bool {
        matches!(self, Law::EngineFault | Law::RulePartition)
    }

    /// Why a mode makes the law inapplicable, if it does.
    pub fn excused_by(self, mode: Mode) -> Option<&'static str> {
        use Law::*;
        match (mode, self) {
            (Mode::Under, StepComplete | PcCoverage | RunComplete) => Some("the engine may drop paths"),
            (Mode::Over, StepCorrect | RunCorrect | PcRefinement | PcDisjoint | RunDisjoint) => {
                Some("the engine may add paths")
            }
            _ => None,
        }
    }
}

/// Laws that are checked together, from the same requests. A case goes through them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Family {
    Audit,
    Claim,
    MetaSubst,
    Literal,
    Simplify,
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
    pub const ALL: [Family; 12] = {
        use Family::*;
        [Audit, Claim, MetaSubst, Literal, Simplify, Substitute, Step, ConcreteStep, Run, Iterate, Explore, Mass]
    };

    pub fn laws(self) -> &'static [Law] {
        use Law::*;
        match self {
            Family::Audit => &[Definedness, FreshSamples],
            Family::Claim => &[Claim],
            Family::MetaSubst => &[MetaSubst],
            Family::Literal => &[LiteralAgreement],
            Family::Simplify => &[SimplifySound],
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
            Family::Simplify => Parts { term: true, ..none },
            Family::Substitute => Parts { term: true, sigma: true, ..none },
            Family::MetaSubst => Parts { program: true, sigma: true, ..none },
            Family::Step | Family::Literal => Parts { program: true, sigma: true, pc: true, ..none },
            _ => Parts { program: true, ..none },
        }
    }

    /// The operations of which the engine must offer one.
    fn needs(self) -> &'static [Operation] {
        match self {
            Family::Simplify => &[Operation::Simplify],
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

/// A set of laws or of families.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Set<T>(u32, std::marker::PhantomData<T>);

macro_rules! sets {
    ($($member:ty),*) => {$(
        impl Set<$member> {
            #[inline(always)]
            pub fn has(self, member: $member) -> bool {
                self.0 >> member as u32 & 1 == 1
            }
        }

        impl FromIterator<$member> for Set<$member> {
            #[inline]
            fn from_iter<I: IntoIterator<Item = $member>>(members: I) -> Self {
                Set(members.into_iter().fold(0, |set, member| set | 1 << member as u32), std::marker::PhantomData)
            }
        }
    )*};
}

sets!(Law, Family);

impl Set<Family> {
    /// The members that pass `test`.
    pub fn filter(self, test: impl Fn(Family) -> bool) -> Self {
        Family::ALL.into_iter().filter(|&family| self.has(family) && test(family)).collect()
    }
}

/// What a run checks, and why it skips the rest.
#[derive(Clone, Debug)]
pub struct Plan {
    pub laws: Set<Law>,
    pub families: Set<Family>,
    pub skipped: Vec<(Law, String)>,
}

impl Plan {
    /// `chosen` is empty for every law. `derived` says that the engine is the harness's own.
    pub fn new(language: &LanguageDef, grammar: &Grammar, offer: &Offer, derived: bool, chosen: &[Law]) -> Plan {
        let arena = &language.arena;
        let offered = |family: Family| family.needs().is_empty() || family.needs().iter().any(|&op| offer.has(op));
        let reads = |id| arena.mentions(id, &|head| matches!(head, Head::Op(Op::Head | Op::Nth)));
        let mut terms = language
            .rules
            .iter()
            .flat_map(|rule| rule.updates.iter().map(|u| u.value).chain([rule.trigger, rule.target]));
        let draws = terms.any(reads) || arena.funs().iter().any(|fun| reads(fun.body));
        let has_law = arena.vars().iter().any(|var| var.sort.is_stream() && var.distribution.is_some());
        let reason = |law: Law| -> Option<String> {
            let mut families = Family::ALL.into_iter().filter(|family| family.laws().contains(&law));
            let needs: Vec<&str> = families.clone().flat_map(Family::needs).map(|operation| operation.name()).collect();
            let reason = match law {
                _ if law.is_pseudo() => return None,
                _ if !chosen.is_empty() && !chosen.contains(&law) => "not selected",
                Law::Example if language.examples.is_empty() => "the spec has no example",
                Law::Claim if language.claims.is_empty() => "the spec has no claim",
                Law::FreshSamples | Law::PathMass if !draws => "no rule draws from a stream",
                Law::PathMass if !has_law => "no stream has a law",
                Law::SubstExpr if grammar.has_only_conditions() => "the spec has only conditions",
                Law::ConcreteAgreement if derived => "there is no interpreter but the spec's own",
                Law::PathModel if derived => "the derived engine gives no models",
                _ if law != Law::Example && !families.any(offered) => {
                    return Some(format!("the engine does not offer `{}`", needs.join("` or `")));
                }
                _ => law.excused_by(offer.mode)?,
            };
            Some(reason.into())
        };
        let skipped: Vec<(Law, String)> = Law::ALL.iter().filter_map(|&law| Some((law, reason(law)?))).collect();
        let laws: Set<Law> =
            Law::ALL.iter().copied().filter(|law| !skipped.iter().any(|(other, _)| other == law)).collect();
        let wanted = |family: &Family| offered(*family) && family.laws().iter().any(|&law| laws.has(law));
        Plan { laws, families: Family::ALL.into_iter().filter(wanted).collect(), skipped }
    }
}
