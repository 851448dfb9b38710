//! The reverse of shrinking: finding out which parts of a smallest case could be anything.

use super::editor::Site;
use super::{Probe, Shrinker};
use crate::case::grammar::Production;
use crate::case::input::Root;
use crate::case::{Input, Parts, Shape};
use crate::spec::Hole;
use crate::term::{Arena, Head, Id, Sort, Val, grow};

/// The sites of a case that are varied. One with more has not been shrunk far.
const MOST_SITES: usize = 32;
/// A literal can be any other if these all fail in its place.
const OTHER_NUMBERS: [i64; 2] = [3, 10];
/// How many other operators are tried in one place.
const OTHER_OPERATORS: usize = 2;

/// A failing case in which no two variables are the same without need, and what else is known not to matter.
pub struct General {
    pub input: Input,
    parts: Parts,
    /// The sites that match more than their own term.
    widened: Vec<(Site, Shape)>,
    /// Whether it fails with compound terms in place of its variables too.
    takes_compounds: bool,
}

impl General {
    /// A case of which nothing has been varied.
    pub fn of(input: Input, parts: Parts) -> General {
        General { input, parts, widened: Vec::new(), takes_compounds: true }
    }

    /// The shape of each of its statements, outermost first, and then that of each expression which stands in no
    /// statement. In the shape of a statement the arms are holes.
    pub fn shapes(&self, arena: &Arena) -> Vec<(Id, Shape)> {
        let mut shapes = Vec::new();
        for root in self.input.roots(arena, self.parts) {
            let mut pending = vec![(self.input.get(root), Vec::new())];
            while let Some((id, path)) = pending.pop() {
                shapes.push((id, self.shape_at(arena, id, root, &path)));
                for (place, &arg) in arena.args(id).iter().enumerate().rev() {
                    if arena.kind(arg).is_none() {
                        pending.push((arg, [&path[..], &[place as u8]].concat()));
                    }
                }
            }
        }
        shapes
    }

    fn shape_at(&self, arena: &Arena, id: Id, root: Root, path: &[u8]) -> Shape {
        if let Some((_, shape)) = self.widened.iter().find(|(site, _)| site.root == root && site.path[..] == *path) {
            return shape.clone();
        }
        match (arena.head(id), arena.value(id)) {
            (Head::Var(var), _) => Shape::Hole { var, takes_compounds: self.takes_compounds },
            (_, Some(value)) => Shape::Literal(value),
            (head, None) => {
                let shape_of = |(place, &arg): (usize, &Id)| match arena.kind(arg) {
                    Some(_) if place < arena.operand_count(id) => {
                        grow(|| self.shape_at(arena, arg, root, &[path, &[place as u8]].concat()))
                    }
                    _ => Shape::Any,
                };
                Shape::Node(head, arena.args(id).iter().enumerate().map(shape_of).collect())
            }
        }
    }

    fn is_widened(&self, site: &Site) -> bool {
        self.widened.iter().any(|(other, _)| other.root == site.root && site.path.starts_with(&other.path))
    }
}

impl Shrinker<'_, '_> {
    /// Varies each part of a shrunk case, in a few requests.
    pub fn generalise(&mut self, probe: &mut dyn Probe, input: Input) -> General {
        let mut general = General::of(input, self.editor.parts);
        let sites = self.editor.sites(probe.arena(), &general.input);
        for site in sites.iter().take(MOST_SITES) {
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
        general.takes_compounds = self.takes_compounds(probe, &general);
        general
    }

    fn fails_with(&mut self, probe: &mut dyn Probe, input: &Input, site: &Site, new: Id) -> Option<Input> {
        let candidate = self.editor.put(probe.arena(), input, site, new)?;
        self.attempt(probe, candidate, input)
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

    /// Terms of one operator over variables, with another head than `not`.
    fn compounds(&self, arena: &mut Arena, sort: Sort, not: Head) -> Vec<Id> {
        let grammar = self.editor.grammar;
        let Some(category) = grammar.category(sort) else { return Vec::new() };
        let over_variables = |production: &Production| -> Option<Id> {
            let mut operands = Vec::new();
            for (place, &operand) in production.operands.iter().enumerate() {
                let variables = &grammar.categories[operand].vars;
                operands.push(*variables.iter().rev().nth(place).or(variables.first())?);
            }
            Some(production.apply(arena, &operands))
        };
        let others = grammar.source_productions(category).filter(|production| production.head != not);
        others.filter_map(over_variables).take(OTHER_OPERATORS).collect()
    }

    fn takes_any_condition(&mut self, probe: &mut dyn Probe, general: &General, site: &Site) -> bool {
        let own = probe.arena().head(site.id);
        let others = self.compounds(probe.arena(), Sort::Bool, own);
        !others.is_empty()
            && others.into_iter().all(|other| self.fails_with(probe, &general.input, site, other).is_some())
    }

    /// Puts a compound term for one variable. A case that has none to replace counts as taking them.
    fn takes_compounds(&mut self, probe: &mut dyn Probe, general: &General) -> bool {
        let arena = probe.arena();
        let is_hole = |site: &Site| site.is_expression() && matches!(arena.head(site.id), Head::Var(_));
        let sites = self.editor.sites(arena, &general.input);
        let mut holes = sites.iter().filter(|site| is_hole(site) && !general.is_widened(site));
        let Some(hole) = holes.next_back() else { return true };
        let copies: Vec<&Site> = holes.filter(|site| site.id == hole.id).chain([hole]).collect();
        let others = self.compounds(arena, arena.sort(hole.id), Head::Lit);
        others.is_empty()
            || others.into_iter().any(|other| {
                let mut candidate = general.input.clone();
                for site in &copies {
                    candidate = self.editor.put(probe.arena(), &candidate, site, other).unwrap_or(candidate);
                }
                self.attempt(probe, candidate, &general.input).is_some()
            })
    }
}

/// Whether a site holds φ or the condition of a statement, and that is a literal or one operator over leaves. Such a
/// condition is often there only because the case needs one.
fn is_plain_condition(arena: &Arena, input: &Input, site: &Site) -> bool {
    let is_outermost = match site.path.split_last() {
        None => site.root == Root::Pc,
        Some((_, above)) => {
            let parent = above.iter().fold(input.get(site.root), |id, &place| arena.args(id)[usize::from(place)]);
            arena.kind(parent).is_none()
        }
    };
    let is_flat = arena.args(site.id).iter().all(|&arg| arena.size(arg) == 1);
    is_outermost && is_flat && site.hole == Hole::Expr(Sort::Bool) && !matches!(arena.head(site.id), Head::Var(_))
}
