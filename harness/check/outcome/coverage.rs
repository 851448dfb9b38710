//! What the cases of a run reached.

use super::Reach;
use crate::law::EarlyCut;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Count {
    pub name: String,
    pub count: u64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RuleCount {
    pub name: String,
    /// How often the concrete side applied it.
    pub count: u64,
    /// For a rule with a trigger: how often that was false, so that another rule applied.
    pub refused: Option<u64>,
}

/// What the generator found that some statements act as.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Role {
    pub name: String,
    pub statements: Vec<String>,
}

/// How far the sweep has got, in cases.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SweepProgress {
    pub singles_done: u64,
    pub singles: u64,
    pub pairs_done: u64,
    pub pairs: u64,
    /// The cases that went to the engine's `step` alone.
    pub brief_cases: u64,
}

/// What the solver has made of the programs of one statement, or of something else that `kind` names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProofCount {
    pub kind: String,
    pub name: String,
    pub proved: u64,
    pub tested: u64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    pub sweep: SweepProgress,
    /// The rewrites of the engine that later cases have varied. The same in every shard.
    pub rewrites: u64,
    /// The solver, if one was asked for proofs.
    pub prover: Option<String>,
    pub proofs: Vec<ProofCount>,
    /// The same in every shard.
    pub roles: Vec<Role>,
    /// In the order of the spec's rules.
    pub rules: Vec<RuleCount>,
    /// Concrete runs by outcome, `cut` among them.
    pub outcomes: Vec<Count>,
    /// Concrete runs that ended, by how often their loops went round.
    pub loops: Vec<Count>,
    /// Cases by their nodes.
    pub sizes: Vec<Count>,
    /// How many pairs of an operator directly inside another can be generated.
    pub pairs: u64,
    /// Those of them that were not seen.
    pub pairs_missed: Vec<String>,
    /// Those of them that hold a statement or an operator which was kept out of generation.
    pub pairs_excused: u64,
    /// Each rule, outcome and operator that the run should test.
    pub reach: Vec<Reach>,
    /// The states that the engine decided, counted once for each operation.
    pub decided: u64,
    pub early_cut: Option<EarlyCut>,
    /// The nodes of all cases.
    pub nodes: u64,
    pub requests: u64,
    /// The engine's refusals, by reason.
    pub unsupported: Vec<Count>,
}
