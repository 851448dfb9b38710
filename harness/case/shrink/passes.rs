//! The kinds of edit, and those that only take something away. Each pass proposes its boldest edits first.

use super::editor::Site;
use super::language::operands;
use super::variables::halves;
use super::{Editor, values};
use crate::case::Input;
use crate::case::input::Root;
use crate::term::{Arena, Evaluator, Id};

/// How many forms, assigned variables, and variables are tried as a leaf.
const LEAF_FORMS: usize = 16;
const ASSIGNED_VARIABLES: usize = 3;
const LEAF_VARIABLES: usize = 4;
/// How many leaves [`Editor::reductions`] offers for each subterm.
const REDUCED_LEAVES: usize = 4;
/// Every subterm of a term of this size or less is tried in its place.
const SMALL_TERM: u32 = 12;
/// The entries of a σ with no more than these are only dropped one by one.
const FEW_ENTRIES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    /// Drop φ or an entry of σ, or make concrete variables symbolic.
    Drop,
    /// Take instructions out of flat code.
    Delete,
    /// Put a subterm in the place of one that holds it.
    Hoist,
    /// Put a variable, a literal or the simplest statement in the place of a subterm.
    Leaf,
    /// Take a step, or move terms between σ, φ and the program.
    Move,
    /// Make one change to every copy of a subterm at once.
    Everywhere,
    /// Build another operator from the same parts.
    Rebuild,
    Literal,
}

impl Pass {
    pub const ALL: &[Pass] = &[
        Pass::Drop,
        Pass::Delete,
        Pass::Hoist,
        Pass::Leaf,
        Pass::Move,
        Pass::Everywhere,
        Pass::Rebuild,
        Pass::Literal,
    ];
    pub const TAKING_AWAY: &[Pass] =
        &[Pass::Drop, Pass::Delete, Pass::Hoist, Pass::Leaf, Pass::Everywhere, Pass::Literal];
}

impl Editor<'_> {
    /// What a pass proposes for a case with one state. Not all of it is simpler or legal.
    pub(super) fn candidates(&self, arena: &mut Arena, input: &Input, pass: Pass) -> Vec<Input> {
        match pass {
            Pass::Drop => [self.less_concrete(input), self.drops(arena, input)].concat(),
            Pass::Delete => self.shorter_code(arena, input),
            Pass::Hoist => self.at_each_site(arena, input, |arena, site| inner_terms(arena, site)),
            Pass::Leaf => self.at_each_site(arena, input, |arena, site| self.leaves(arena, input, site)),
            Pass::Move => self.moves(arena, input),
            Pass::Everywhere => self.everywhere(arena, input),
            Pass::Rebuild => self.at_each_site(arena, input, |arena, site| self.rebuilt(arena, site.id)),
            Pass::Literal => self.at_each_site(arena, input, |arena, site| simpler_literals(arena, site.id)),
        }
    }

    /// The case with each of the replacements for each site.
    fn at_each_site(
        &self,
        arena: &mut Arena,
        input: &Input,
        replacements: impl Fn(&mut Arena, &Site) -> Vec<Id>,
    ) -> Vec<Input> {
        let mut candidates = Vec::new();
        for site in self.sites(arena, input) {
            for new in replacements(arena, &site) {
                candidates.extend(self.put(arena, input, &site, new));
            }
        }
        candidates
    }

    /// The case with all its concrete variables symbolic, and then with half of them, down to each one.
    fn less_concrete(&self, input: &Input) -> Vec<Input> {
        let concrete = input.concrete_in(self.parts);
        if concrete.is_empty() {
            return Vec::new();
        }
        let mut groups = vec![concrete.to_vec()];
        groups.extend(halves(concrete));
        let without = |group: &Vec<usize>| {
            let kept = concrete.iter().copied().filter(|var| !group.contains(var));
            Input { concrete: kept.collect(), ..input.clone() }
        };
        groups.iter().map(without).collect()
    }

    /// Where an entry of σ is dropped, the state may take over the value that it gave.
    fn drops(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let after = self.after_sigma(arena, input).unwrap_or_else(|| input.states.clone());
        let mut candidates = vec![Input { states: after.clone(), ..self.bare(input) }, input.with(Root::Pc, Id::TRUE)];
        for group in self.groups_of_entries(arena, input) {
            let mut dropped = input.clone();
            for var in group {
                dropped.sigma[var] = self.grammar.identity[var];
                dropped.states[var] = after[var];
            }
            candidates.push(dropped);
        }
        for var in input.changed(arena) {
            let mut dropped = input.with(Root::Sigma(var), self.grammar.identity[var]);
            candidates.push(dropped.clone());
            dropped.states[var] = after[var];
            candidates.push(dropped);
        }
        candidates
    }

    /// The entries of a large σ that are dropped together: those for the variables that the program or the term does not
    /// mention, and then halves.
    fn groups_of_entries(&self, arena: &Arena, input: &Input) -> Vec<Vec<usize>> {
        let changed: Vec<usize> = input.changed(arena).collect();
        if changed.len() <= FEW_ENTRIES {
            return Vec::new();
        }
        let mut groups = vec![self.unmentioned(arena, &self.bare(input), &changed)];
        groups.extend(halves(&changed));
        groups.retain(|group| group.len() > 1);
        groups
    }

    /// The simplest terms that can stand at a site, and for an expression its own value.
    pub(super) fn leaves(&self, arena: &mut Arena, input: &Input, site: &Site) -> Vec<Id> {
        let Some(sort) = site.hole.sort() else { return self.simplest_statements(arena) };
        let Some(category) = self.grammar.category(sort) else { return Vec::new() };
        let category = &self.grammar.categories[category];
        let mut leaves: Vec<Id> = category.vars.iter().take(LEAF_VARIABLES).copied().collect();
        leaves.extend(category.simplest_literals(arena));

        let after_sigma = if site.root == Root::Program { self.after_sigma(arena, input) } else { None };
        let state = after_sigma.as_deref().unwrap_or(input.state(0));
        if let Some(word) = Evaluator::default().defined_value(arena, site.id, state) {
            leaves.push(arena.word_lit(word, sort));
        }
        leaves
    }

    fn simplest_statements(&self, arena: &mut Arena) -> Vec<Id> {
        let grammar = self.grammar;
        let forms = grammar.leaf_forms().take(LEAF_FORMS);
        let mut statements: Vec<Id> = forms.map(|form| grammar.fill(arena, form, &[])).collect();
        for &role in &grammar.roles.assignments {
            let category = &grammar.categories[role.category];
            let [zero, _] = category.simplest_literals(arena);
            for &var in category.vars.iter().take(ASSIGNED_VARIABLES) {
                statements.push(grammar.assign(arena, role, var, zero));
            }
        }
        statements
    }

    /// Pairs of a subterm and a smaller term of its sort.
    pub fn reductions(&self, arena: &mut Arena, input: &Input) -> Vec<(Id, Id)> {
        let mut pairs = Vec::new();
        for site in self.sites(arena, input) {
            if arena.size(site.id) == 1 {
                continue;
            }
            let mut smaller = inner_terms(arena, &site);
            smaller.extend(self.leaves(arena, input, &site).into_iter().take(REDUCED_LEAVES));
            smaller.retain(|&new| arena.kind(new) == arena.kind(site.id));
            pairs.extend(smaller.into_iter().map(|new| (site.id, new)));
        }
        pairs
    }
}

/// The subterms of a site's term that could stand in its place. For a small term all of them, the smallest first;
/// for a large one only the nearest, so that a slow engine gets few requests.
pub(super) fn inner_terms(arena: &Arena, site: &Site) -> Vec<Id> {
    let is_small = arena.size(site.id) <= SMALL_TERM;
    let mut found = Vec::new();
    let mut pending = operands(arena, site.id).to_vec();
    while let Some(id) = pending.pop() {
        let fits = site.takes_any_sort() || arena.kind(id) == arena.kind(site.id);
        if fits && !found.contains(&id) {
            found.push(id);
        }
        if is_small || !fits {
            pending.extend(operands(arena, id));
        }
    }
    found.sort_by_key(|&id| arena.size(id));
    found
}

/// Simpler literals for a literal, and nothing for another term.
pub(super) fn simpler_literals(arena: &mut Arena, id: Id) -> Vec<Id> {
    let Some(value) = arena.value(id) else { return Vec::new() };
    values::simpler(&value).into_iter().map(|simpler| arena.lit(simpler)).collect()
}
