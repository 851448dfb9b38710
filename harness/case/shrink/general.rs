//! The reverse of shrinking: finding out which parts of a smallest case could be anything.

use super::editor::Site;
use super::language::operands;
use super::{Probe, Shrinker};
use crate::case::grammar::{BOOL, Production};
use crate::case::input::Root;
use crate::case::{Input, Parts, Shape};
use crate::spec::Hole;
use crate::term::{Arena, Args, Head, Id, Sort, Val, grow};

/// The sites of a case that are varied. One with more has not been shrunk far.
const MOST_SITES: usize = 32;
/// A literal can be any other if these all fail in its place.
const OTHER_NUMBERS: [i64; 2] = [3, 10];
/// How many other conditions are tried in place of a plain one.
const OTHER_CONDITIONS: usize = 2;
/// An operator can be any other if so many of the first `OTHER_OPERATORS` fail in its place, or all that there are.
const ENOUGH_OPERATORS: usize = 2;
const OTHER_OPERATORS: usize = 4;

/// A failing case in which no two variables are the same without need, and what else is known not to matter.
pub struct General {
    pub input: Input,
    parts: Parts,
    /// The sites that match more than their own term.
    widened: Vec<(Site, Shape)>,
    /// The sites whose operands matter, but not their operator.
    loosened: Vec<Site>,
    /// The variables that cannot be replaced by their values.
    symbolic: Vec<Id>,
}

impl General {
    /// A case of which nothing has been varied.
    pub fn of(input: Input, parts: Parts) -> General {
        General { input, parts, widened: Vec::new(), loosened: Vec::new(), symbolic: Vec::new() }
    }

    /// The shape of each of its statements, outermost first, and then that of each expression which stands in no
    /// statement. In the shape of a statement the arms are holes.
    pub fn shapes(&self, arena: &Arena) -> Vec<(Id, Shape)> {
        let mut shapes = Vec::new();
        for root in self.input.roots(arena, self.parts) {
            let mut pending = vec![(self.input.get(root), Vec::new())];
            while let Some((id, path)) = pending.pop() {
                if !matches!(arena.head(id), Head::Flat(_)) {
                    shapes.push((id, self.shape_at(arena, id, root, &path)));
                }
                for (place, &arg) in arena.args(id).iter().enumerate().rev() {
                    if arena.kind(arg).is_none() {
                        pending.push((arg, [&path[..], &[place as u16]].concat()));
                    }
                }
            }
        }
        shapes
    }

    fn shape_at(&self, arena: &Arena, id: Id, root: Root, path: &[u16]) -> Shape {
        let is_here = |site: &Site| site.root == root && site.path[..] == *path;
        if let Some((_, shape)) = self.widened.iter().find(|(site, _)| is_here(site)) {
            return shape.clone();
        }
        match (arena.head(id), arena.value(id)) {
            (Head::Var(var), _) => Shape::Hole { var, takes_constants: !self.symbolic.contains(&id) },
            (_, Some(value)) => Shape::Literal(value),
            (head, None) => {
                let shape_of = |(place, &arg): (usize, &Id)| match arena.kind(arg) {
                    Some(_) if place < arena.operand_count(id) => {
                        grow(|| self.shape_at(arena, arg, root, &[path, &[place as u16]].concat()))
                    }
                    _ => Shape::Any,
                };
                let args = arena.args(id).iter().enumerate().map(shape_of).collect();
                if self.loosened.iter().any(is_here) { Shape::Around(args) } else { Shape::Node(head, args) }
            }
        }
    }

    fn is_widened(&self, site: &Site) -> bool {
        self.widened.iter().any(|(other, _)| other.root == site.root && site.path.starts_with(&other.path))
    }
}

impl Shrinker<'_, '_> {
    /// Varies the leaves and the conditions of a shrunk case, in a few requests.
    pub fn generalise(&mut self, probe: &mut dyn Probe, input: Input) -> General {
        let mut general = General::of(input, self.editor.parts);
        let mut sites = self.editor.sites(probe.arena(), &general.input);
        sites.truncate(MOST_SITES);
        // There may be few variables, and to tell the operands apart says more than to tell a target from them.
        sites.sort_by_key(|site| !site.is_expression());
        for site in &sites {
            if site.hole == Hole::Stmt || general.is_widened(site) {
                continue;
            }
            let arena = probe.arena();
            let is_copy =
                self.editor.sites(arena, &general.input).iter().filter(|other| other.id == site.id).count() > 1;
            let head = arena.head(site.id);
            if head == Head::Lit || (is_copy && matches!(head, Head::Var(_))) {
                self.vary_leaf(probe, &mut general, site);
            }
            if is_plain_condition(probe.arena(), &general.input, site)
                && self.takes_any_condition(probe, &general, site)
            {
                general.widened.push((site.clone(), Shape::Any));
            }
        }
        general
    }

    /// Also finds out which operators could be any, and which variables could be constants.
    pub fn generalise_further(&mut self, probe: &mut dyn Probe, general: &mut General) {
        let mut sites = self.editor.sites(probe.arena(), &general.input);
        sites.truncate(MOST_SITES);
        sites.retain(|site| site.is_expression() && !general.is_widened(site));
        for (place, site) in sites.iter().enumerate() {
            match probe.arena().head(site.id) {
                Head::Op(_) | Head::Call(_) if self.takes_any_operator(probe, &general.input, site) => {
                    general.loosened.push(site.clone());
                }
                Head::Var(var) if sites[..place].iter().all(|earlier| earlier.id != site.id) => {
                    let copies: Vec<&Site> = sites.iter().filter(|other| other.id == site.id).collect();
                    if !self.takes_value(probe, &general.input, var as usize, &copies) {
                        general.symbolic.push(site.id);
                    }
                }
                _ => {}
            }
        }
    }

    fn fails_with(&mut self, probe: &mut dyn Probe, input: &Input, site: &Site, new: Id) -> Option<Input> {
        let candidate = self.editor.put(probe.arena(), input, site, new)?;
        self.attempt(probe, candidate, input)
    }

    fn can_try(&self, probe: &mut dyn Probe, input: &Input, site: &Site, new: Id) -> bool {
        self.editor.put(probe.arena(), input, site, new).is_some_and(|candidate| !probe.avoids(&candidate))
    }

    fn vary_leaf(&mut self, probe: &mut dyn Probe, general: &mut General, site: &Site) {
        let arena = probe.arena();
        let sort = arena.sort(site.id);
        let used = arena.subterms(&general.input.terms(arena, self.editor.parts));
        if let Some(fresh) = self.variables(sort).iter().copied().find(|var| !used.contains(var))
            && let Some(found) = self.fails_with(probe, &general.input, site, fresh)
        {
            general.input = found;
            return;
        }
        if probe.arena().head(site.id) != Head::Lit || !sort.is_numeric() {
            return;
        }
        let takes_any = OTHER_NUMBERS.into_iter().all(|number| {
            let other = probe.arena().lit(Val::number(sort, number));
            other == site.id || self.fails_with(probe, &general.input, site, other).is_some()
        });
        if takes_any {
            general.widened.push((site.clone(), Shape::AnyLiteral));
        }
    }

    fn variables(&self, sort: Sort) -> &[Id] {
        let grammar = self.editor.grammar;
        grammar.category(sort).map_or(&[], |category| &grammar.categories[category].vars)
    }

    /// An operator applied to variables, which differ if there are enough.
    fn over_variables(&self, arena: &mut Arena, production: &Production) -> Option<Id> {
        let mut operands = Vec::new();
        for (place, &operand) in production.operands.iter().enumerate() {
            let variables = &self.editor.grammar.categories[operand].vars;
            operands.push(*variables.iter().rev().nth(place).or(variables.first())?);
        }
        Some(production.apply(arena, &operands))
    }

    fn takes_any_condition(&mut self, probe: &mut dyn Probe, general: &General, site: &Site) -> bool {
        let input = &general.input;
        let own = probe.arena().head(site.id);
        let mut others = Vec::new();
        for production in self.editor.grammar.source_productions(BOOL).filter(|production| production.head != own) {
            if others.len() < OTHER_CONDITIONS
                && let Some(other) = self.over_variables(probe.arena(), production)
                && self.can_try(probe, input, site, other)
            {
                others.push((production, other));
            }
        }
        if !others.iter().all(|&(_, other)| self.fails_with(probe, input, site, other).is_some()) {
            return false;
        }
        match others[..] {
            [] => false,
            [(only, _)] => own == Head::Lit || !self.fails_alone(probe, input, only),
            _ => true,
        }
    }

    fn takes_any_operator(&mut self, probe: &mut dyn Probe, input: &Input, site: &Site) -> bool {
        let arena = probe.arena();
        let operands = Args::from_slice(operands(arena, site.id));
        // A shape cannot ask for two places that hold one term.
        if (1..operands.len()).any(|place| operands[..place].contains(&operands[place])) {
            return false;
        }
        let grammar = self.editor.grammar;
        let can_stand_in = |other: &&Production| {
            let sorts = other.operands.iter().map(|&operand| grammar.sort(operand));
            other.head != arena.head(site.id)
                && other.in_programs
                && sorts.eq(operands.iter().map(|&operand| arena.sort(operand)))
                && (site.takes_any_sort() || grammar.sort(other.result) == arena.sort(site.id))
        };
        let others: Vec<&Production> = grammar.productions.iter().filter(can_stand_in).take(OTHER_OPERATORS).collect();
        let needed = others.len().clamp(1, ENOUGH_OPERATORS);
        let fails_here = |other: &&Production| {
            let swapped = other.apply(probe.arena(), &operands);
            self.fails_with(probe, input, site, swapped).is_some() && !self.fails_alone(probe, input, other)
        };
        others.into_iter().filter(fails_here).take(needed).count() == needed
    }

    /// Whether an operator has a bug of its own, and so would fail in any place.
    fn fails_alone(&mut self, probe: &mut dyn Probe, input: &Input, production: &Production) -> bool {
        let arena = probe.arena();
        let term = self.over_variables(arena, production);
        let alone = term.and_then(|term| self.editor.holding(arena, &self.editor.bare(input), term));
        alone.is_some_and(|alone| self.attempt(probe, alone, input).is_some())
    }

    /// Whether the case fails with the value of a variable at these sites of it.
    fn takes_value(&mut self, probe: &mut dyn Probe, input: &Input, var: usize, sites: &[&Site]) -> bool {
        let arena = probe.arena();
        let value = arena.word_lit(input.state(0)[var], arena.vars()[var].sort);
        let mut candidate = input.clone();
        for site in sites {
            candidate = self.editor.put(arena, &candidate, site, value).unwrap_or(candidate);
        }
        self.attempt(probe, candidate, input).is_some()
    }
}

/// Whether a site holds `true` or `false`; or φ or the condition of a statement, if that is one operator over leaves.
/// Such a condition is often there only because the case needs one.
fn is_plain_condition(arena: &Arena, input: &Input, site: &Site) -> bool {
    let is_outermost = match site.path.split_last() {
        None => site.root == Root::Pc,
        Some((_, above)) => {
            let parent = above.iter().fold(input.get(site.root), |id, &place| arena.args(id)[usize::from(place)]);
            arena.kind(parent).is_none()
        }
    };
    let is_flat = arena.args(site.id).iter().all(|&arg| arena.size(arg) == 1);
    match arena.head(site.id) {
        _ if site.hole != Hole::Expr(Sort::Bool) => false,
        Head::Var(_) => false,
        Head::Lit => true,
        _ => is_outermost && is_flat,
    }
}
