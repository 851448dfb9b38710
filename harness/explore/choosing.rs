//! What exploring needs for a program that chooses: variables for `for any`, and the configurations that it has seen.

use super::Cutoff;
use super::facts::Facts;
use crate::semantics::{AnyValues, Config, Limit, MOST_CONFIGURATIONS, Successors};
use crate::spec::LanguageDef;
use crate::term::{Arena, Id, Sort, Variable, Word};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The values of `for any` that one path may take.
pub const MOST_VALUES: usize = 64;
/// A configuration with this many variables and conditions counts as one more towards the limit.
const TERMS_PER_CONFIGURATION: usize = 32;

/// Two paths that agree in all of this go on alike.
#[derive(PartialEq, Eq, Hash)]
pub struct Key {
    program: Id,
    sigma: SmallVec<[Id; 8]>,
    conditions: Vec<Id>,
    taken: u16,
    /// A path that has an input is not given up for one that has none.
    has_input: bool,
}

impl Key {
    pub fn of(config: &Config, facts: &Facts, has_input: bool) -> Key {
        let mut conditions: Vec<Id> = facts.conditions().collect();
        conditions.sort_unstable_by_key(|id| id.index());
        Key { program: config.program, sigma: config.sigma.clone(), conditions, taken: config.taken, has_input }
    }
}

#[derive(Default)]
pub struct Choosing {
    /// For each sort, the first of its variables. They stand in inputs after the program's own, and in no σ.
    variables: Vec<(Sort, usize)>,
    seen: FxHashSet<Key>,
    /// Each configuration, and the place of the one before it.
    visits: Vec<(Config, Option<usize>)>,
    load: usize,
    /// The steps that led to a configuration which had been seen.
    pub joined: u64,
}

impl Choosing {
    pub fn new(language: &LanguageDef, arena: &mut Arena) -> Choosing {
        let sorts = language.any_sorts();
        let mut variables = Vec::new();
        for &sort in &sorts {
            variables.push((sort, arena.vars().len()));
            for number in 1..=MOST_VALUES {
                let name = if sorts.len() == 1 { format!("?{number}") } else { format!("?{number}_{sort}") };
                arena.declare_var(Variable::new(name.into(), sort));
            }
        }
        Choosing { variables, ..Choosing::default() }
    }

    fn first_variable(&self, sort: Sort) -> usize {
        self.variables.iter().find(|(own, _)| *own == sort).map_or(0, |(_, first)| *first)
    }

    /// Puts a variable in the place of each symbol that a step from `config` has taken, so that inputs give it a value.
    pub fn name_symbols(&self, arena: &mut Arena, config: &Config, next: &mut Successors) -> Result<(), Cutoff> {
        if self.load > MOST_CONFIGURATIONS {
            return Err(Cutoff::Limit(Limit::Configurations));
        }
        if next.list.iter().any(|step| usize::from(step.taken) > MOST_VALUES) {
            return Err(Cutoff::Values);
        }
        next.replace_symbols(arena, config.taken, |arena, number, sort| arena.var(self.first_variable(sort) + number));
        Ok(())
    }

    /// The values that an input has for them.
    pub fn values(&self, language: &LanguageDef, input: &[Word]) -> AnyValues {
        AnyValues::in_turn(language, |sort| input[self.first_variable(sort)..][..MOST_VALUES].to_vec())
    }

    /// Whether a path has been here before. That is counted.
    pub fn joins(&mut self, key: &Key) -> bool {
        let has_seen = self.seen.contains(key);
        self.joined += u64::from(has_seen);
        has_seen
    }

    /// Notes a configuration that follows the visit `before`, and gives its own number.
    pub fn visit(&mut self, key: Key, config: &Config, before: Option<usize>) -> usize {
        self.load += 1 + (key.sigma.len() + key.conditions.len()) / TERMS_PER_CONFIGURATION;
        self.seen.insert(key);
        self.visits.push((config.clone(), before));
        self.visits.len() - 1
    }

    /// The configurations from the start to that of this visit.
    pub fn way_to(&self, visit: usize) -> Vec<&Config> {
        let visits = std::iter::successors(Some(visit), |&later| self.visits[later].1);
        let mut way: Vec<&Config> = visits.map(|place| &self.visits[place].0).collect();
        way.reverse();
        way
    }
}
