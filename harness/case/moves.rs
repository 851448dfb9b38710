//! Edits that move a term to another part of a case, or into another statement.

use super::edits::Site;
use super::grammar::BOOL;
use super::input::Root;
use super::{Editor, Input};
use crate::semantics::Concrete;
use crate::spec::Hole;
use crate::term::{Arena, Args, Head, Id, Op, Sort};

impl Editor<'_> {
    /// The smallest statements that hold the expression `id`, directly or under one operator.
    pub fn hosts(&self, arena: &mut Arena, id: Id) -> Vec<Id> {
        let grammar = self.grammar;
        let mut wrapped = vec![id];
        let kind = arena.kind(id).and_then(|sort| grammar.kind_of(sort));
        for production in grammar.kinds[BOOL]
            .productions
            .iter()
            .filter(|p| p.in_programs && p.operands.first().copied() == kind)
            .take(3)
        {
            let filler = |&kind: &usize| (Hole::Expr(grammar.kinds[kind].sort), kind);
            let rest: Args = production.operands[1..].iter().map(|kind| grammar.least(arena, filler(kind))).collect();
            wrapped.push(grammar.build(arena, production, BOOL, [id].into_iter().chain(rest).collect(), 0));
        }
        let mut hosts = Vec::new();
        for (form, &term) in grammar.forms.iter().take(64).flat_map(|form| wrapped.iter().map(move |term| (form, term)))
        {
            let places =
                (0..form.holes.len()).filter(|&place| Some(form.holes[place].0) == arena.kind(term).map(Hole::Expr));
            hosts.extend(
                places.collect::<Vec<_>>().into_iter().map(|place| grammar.fill(arena, form, &[(place, term)])),
            );
        }
        hosts.sort_by_key(|&host| arena.size(host));
        hosts
    }

    pub(super) fn moves(&self, arena: &mut Arena, input: &Input, sites: &[Site], out: &mut Vec<Input>) {
        let identity = &self.grammar.identity;
        let bare = Input { sigma: identity.clone(), pc: Id::TRUE, ..input.clone() };
        let applied = |arena: &mut Arena, site: &Site| match site.root {
            Root::Program | Root::Term => arena.substitute(site.id, &input.sigma),
            _ => site.id,
        };
        let outermost = |arena: &Arena, site: &Site| {
            let parent = sites.iter().find(|other| {
                other.root == site.root && site.path.split_last().is_some_and(|(_, path)| other.path[..] == *path)
            });
            matches!(site.hole, Hole::Expr(_)) && parent.is_none_or(|parent| arena.kind(parent.id).is_none())
        };
        let expressions: Vec<&Site> = sites.iter().filter(|site| outermost(arena, site)).collect();
        // σ written into what it applies to.
        let inlined = expressions.iter().filter(|site| matches!(site.root, Root::Program | Root::Term));
        out.push(inlined.fold(Input { sigma: identity.clone(), ..input.clone() }, |case, site| {
            let new = applied(arena, site);
            self.put(arena, &case, site, new).unwrap_or(case)
        }));
        // Half of a conjunction moved into φ.
        for site in expressions.iter().filter(|site| self.parts.pc && site.root == Root::Program) {
            let [left, right, _] = arena.operands(site.id);
            for (moved, kept) in [(left, right), (right, left)]
                .into_iter()
                .filter(|_| arena.head(site.id) == Head::Op(Op::And))
                .collect::<Vec<_>>()
            {
                let moved = arena.substitute(moved, &input.sigma);
                let assuming = input.with(Root::Pc, arena.and(input.pc, moved));
                out.extend(self.put(arena, &assuming, site, kept));
            }
        }
        // A variable's definition written into a later use of it.
        for (definition, role) in
            sites.iter().flat_map(|site| self.grammar.roles.assignments.iter().map(move |role| (site, role)))
        {
            if arena.head(definition.id) == Head::Stmt(self.grammar.forms[role.form].operator) {
                let (variable, value) =
                    (arena.args(definition.id)[role.variable], arena.args(definition.id)[role.value]);
                let skip = self.grammar.least(arena, (Hole::Stmt, 0));
                let Some(mut case) = self.put(arena, input, definition, skip) else { continue };
                for site in self
                    .sites(arena, &case)
                    .iter()
                    .filter(|s| s.id == variable && s.root == definition.root && matches!(s.hole, Hole::Expr(_)))
                {
                    case = self.put(arena, &case, site, value).unwrap_or(case);
                }
                out.push(case);
            }
        }
        // Each expression alone, with σ applied and with φ before it.
        for site in sites.iter().filter(|site| matches!(site.hole, Hole::Expr(_)) && sites.len() < 60) {
            let term = applied(arena, site);
            let mut terms = vec![site.id, term];
            if arena.kind(term) == Some(Sort::Bool)
                && input.pc != Id::TRUE
                && site.root == Root::Program
                && outermost(arena, site)
            {
                let negated = arena.op(Op::Not, &[term]);
                terms.extend([term, negated].map(|guard| arena.op(Op::And, &[input.pc, guard])));
            }
            terms.dedup();
            for term in terms {
                if self.parts.term && !arena.sort(term).is_stream() {
                    out.push(bare.with(Root::Term, term));
                } else if self.parts.program && (arena.size(term) > 1 || outermost(arena, site)) {
                    for host in self.hosts(arena, term).into_iter().take(3) {
                        out.extend([bare.with(Root::Program, host), input.with(Root::Program, host)]);
                    }
                }
            }
        }
        // The case some steps later.
        if let Some(mut state) = self.after_sigma(arena, input).filter(|_| self.parts.program) {
            let (mut concrete, mut program) = (Concrete::new(self.language), input.program);
            for _ in 0..8 {
                let Some(next) = concrete.step(arena, program, &state).ok().filter(|&next| !arena.is_outcome(next))
                else {
                    break;
                };
                (program, state) = (next, concrete.state().to_vec());
                if self.parts.sigma || self.language.is_source(arena, program) {
                    out.push(Input { program, states: state.clone(), ..bare.clone() });
                }
            }
        }
    }

    /// Cases that hold nothing but a small subterm of this one, under one operator with a simple leaf or another
    /// such subterm beside it.
    pub(super) fn rewrapped(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let (grammar, mut terms) = (self.grammar, Vec::new());
        let roots: Vec<Id> = input.roots(arena, self.parts).into_iter().map(|root| input.get(root)).collect();
        let cores: Vec<Id> =
            arena.subterms(&roots).into_iter().filter(|&id| (2..=6).contains(&arena.size(id))).collect();
        for &core in &cores {
            let Some(own) = arena.kind(core).and_then(|sort| grammar.kind_of(sort)) else { continue };
            let kind = &grammar.kinds[own];
            let mut leaves: Args =
                kind.palette.simplest(arena, kind.sort).into_iter().chain(kind.vars.first().copied()).collect();
            leaves.extend(cores.iter().copied().filter(|&other| arena.kind(other) == Some(kind.sort)).take(3));
            for result in [own, BOOL] {
                for production in grammar.kinds[result].productions.iter().filter(|p| p.operands[..] == [own, own]) {
                    let pairs = leaves.iter().flat_map(|&leaf| [[core, leaf], [leaf, core]]);
                    terms.extend(pairs.map(|args| grammar.build(arena, production, result, args[..].into(), 0)));
                }
            }
        }
        let bare = Input { sigma: grammar.identity.clone(), pc: Id::TRUE, ..input.clone() };
        let case = |term: Id| match self.parts.term {
            true => Some(bare.with(Root::Term, term)),
            false => Some(bare.with(Root::Program, *self.hosts(arena, term).first()?)),
        };
        terms.into_iter().filter_map(case).collect()
    }
}
