//! Edits that move a term to another part of a case, or into another statement.

use super::Editor;
use super::editor::Site;
use crate::case::Input;
use crate::case::grammar::{AssignmentRole, Blank};
use crate::case::input::Root;
use crate::semantics::Concrete;
use crate::term::{Arena, Head, Id, Op, Sort};

/// Each expression is tried alone only in a case with fewer sites than this.
const FEW_SITES: usize = 60;
/// How many statements are tried around an expression.
const MOST_HOSTS: usize = 3;
/// How many steps the case is run ahead.
const MOST_STEPS: usize = 8;

impl Editor<'_> {
    pub(super) fn moves(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let sites = self.sites(arena, input);
        let outermost: Vec<&Site> = sites.iter().filter(|site| is_outermost(arena, &sites, site)).collect();
        let mut candidates = vec![self.sigma_inlined(arena, input, &outermost)];
        if self.parts.pc {
            for site in outermost.iter().filter(|site| site.root == Root::Program) {
                candidates.extend(self.half_assumed(arena, input, site));
            }
        }
        for site in &sites {
            for &role in &self.grammar.roles.assignments {
                candidates.extend(self.definition_inlined(arena, input, site, role));
            }
        }
        if sites.len() < FEW_SITES {
            for site in sites.iter().filter(|site| site.is_expression()) {
                candidates.extend(self.alone(arena, input, &sites, site));
            }
        }
        if self.parts.program && self.language.code.is_none() {
            candidates.extend(self.steps_later(arena, input));
        }
        candidates
    }

    /// σ written into the expressions that it applies to.
    fn sigma_inlined(&self, arena: &mut Arena, input: &Input, outermost: &[&Site]) -> Input {
        let mut inlined = Input { sigma: self.grammar.identity.clone(), ..input.clone() };
        for site in outermost {
            let new = under_sigma(arena, input, site);
            inlined = self.put(arena, &inlined, site, new).unwrap_or(inlined);
        }
        inlined
    }

    /// Either half of a conjunction moved into φ.
    fn half_assumed(&self, arena: &mut Arena, input: &Input, site: &Site) -> Vec<Input> {
        if arena.head(site.id) != Head::Op(Op::And) {
            return Vec::new();
        }
        let [left, right, _] = arena.operands(site.id);
        let mut candidates = Vec::new();
        for (moved, kept) in [(left, right), (right, left)] {
            let moved = arena.substitute(moved, &input.sigma);
            let assuming = input.with(Root::Pc, arena.and(input.pc, moved));
            candidates.extend(self.put(arena, &assuming, site, kept));
        }
        candidates
    }

    /// If `site` is such an assignment, the case without it and with its value written wherever its variable is read.
    fn definition_inlined(&self, arena: &mut Arena, input: &Input, site: &Site, role: AssignmentRole) -> Option<Input> {
        if arena.head(site.id) != Head::Stmt(self.grammar.forms[role.form].operator) {
            return None;
        }
        let variable = arena.args(site.id)[role.variable];
        let value = arena.args(site.id)[role.value];
        let skip = self.grammar.least(arena, Blank::Stmt);
        let mut inlined = self.put(arena, input, site, skip)?;
        for read in self.sites(arena, &inlined) {
            if read.id == variable && read.root == site.root && read.is_expression() {
                inlined = self.put(arena, &inlined, &read, value).unwrap_or(inlined);
            }
        }
        Some(inlined)
    }

    /// One expression as the whole term, or in a least program: as it is, with σ applied, and with φ before it.
    fn alone(&self, arena: &mut Arena, input: &Input, sites: &[Site], site: &Site) -> Vec<Input> {
        let is_outermost = is_outermost(arena, sites, site);
        let applied = under_sigma(arena, input, site);
        let mut terms = vec![site.id, applied];
        let is_test = is_outermost && site.root == Root::Program && arena.kind(applied) == Some(Sort::Bool);
        if is_test && input.pc != Id::TRUE {
            let negated = arena.op(Op::Not, &[applied]);
            terms.extend([applied, negated].map(|test| arena.op(Op::And, &[input.pc, test])));
        }
        terms.dedup();

        let bare = self.bare(input);
        let mut candidates = Vec::new();
        for term in terms {
            if self.parts.term && !arena.sort(term).is_stream() {
                candidates.push(bare.with(Root::Term, term));
            } else if self.parts.program && (arena.size(term) > 1 || is_outermost) {
                for host in self.hosts(arena, term).into_iter().take(MOST_HOSTS) {
                    candidates.push(bare.with(Root::Program, host));
                    candidates.push(input.with(Root::Program, host));
                }
            }
        }
        candidates
    }

    /// The case after each of its first steps.
    fn steps_later(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let mut candidates = Vec::new();
        let Some(mut state) = self.after_sigma(arena, input) else { return candidates };
        let mut concrete = Concrete::new(self.language);
        let mut program = input.program;
        for _ in 0..MOST_STEPS {
            match concrete.step(arena, program, &state) {
                Ok(next) if !arena.is_outcome(next) => program = next,
                _ => break,
            }
            state = concrete.state().to_vec();
            // Only the laws that take a σ can start in the middle of a run.
            if self.parts.sigma || self.language.is_source(arena, program) {
                candidates.push(Input { program, states: state.clone(), ..self.bare(input) });
            }
        }
        candidates
    }
}

/// Whether a site is an expression that stands in no other.
fn is_outermost(arena: &Arena, sites: &[Site], site: &Site) -> bool {
    let Some((_, above)) = site.path.split_last() else { return site.is_expression() };
    let parent = sites.iter().find(|other| other.root == site.root && other.path[..] == *above);
    site.is_expression() && parent.is_none_or(|parent| arena.kind(parent.id).is_none())
}

/// The term of a site with σ applied, if it stands where σ applies.
fn under_sigma(arena: &mut Arena, input: &Input, site: &Site) -> Id {
    match site.root {
        Root::Program | Root::Term => arena.substitute(site.id, &input.sigma),
        Root::Argument(_) | Root::Sigma(_) | Root::Pc => site.id,
    }
}
