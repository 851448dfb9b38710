//! The places of a case that can be edited, and what may stand in each.

use crate::case::input::Root;
use crate::case::{Grammar, Input, Parts};
use crate::spec::{Hole, LanguageDef, Param};
use crate::term::{Arena, Args, Evaluator, Head, Id, Val, Word};
use smallvec::SmallVec;

/// The deeper subterms of a case with more sites than this wait until it has become smaller.
const MOST_SITES: usize = 2000;

/// Proposes cases near a given one.
pub struct Editor<'a> {
    pub language: &'a LanguageDef,
    pub grammar: &'a Grammar,
    pub parts: Parts,
}

/// A subterm of a case, the way to it, and what may stand there.
#[derive(Clone)]
pub(super) struct Site {
    pub root: Root,
    /// The place of the argument to take at each level.
    pub path: SmallVec<[u16; 8]>,
    pub id: Id,
    pub hole: Hole,
}

impl Site {
    /// Whether an expression of another sort may stand here.
    pub fn takes_any_sort(&self) -> bool {
        self.root == Root::Term && self.path.is_empty()
    }

    pub fn is_expression(&self) -> bool {
        matches!(self.hole, Hole::Expr(_))
    }
}

/// The hole that takes any term of the same sort.
fn plain_hole(arena: &Arena, id: Id) -> Hole {
    arena.kind(id).map_or(Hole::Stmt, Hole::Expr)
}

fn replace_at(arena: &mut Arena, id: Id, path: &[u16], new: Id) -> Id {
    let Some((&place, rest)) = path.split_first() else { return new };
    let mut args = Args::from_slice(arena.args(id));
    args[usize::from(place)] = replace_at(arena, args[usize::from(place)], rest, new);
    arena.with_args(id, &args)
}

impl Editor<'_> {
    /// Every subterm that can be changed, outermost first.
    pub(super) fn sites(&self, arena: &Arena, input: &Input) -> Vec<Site> {
        let mut sites: Vec<Site> = Vec::new();
        for root in input.roots(arena, self.parts) {
            let id = input.get(root);
            let hole = match (root, input.claim) {
                (Root::Argument(place), Some(claim)) => self.language.claims[claim].params[place].hole,
                _ => plain_hole(arena, id),
            };
            let site = Site { root, path: SmallVec::new(), id, hole };
            match arena.as_code(id) {
                Some(_) => sites.extend(self.operands_of_code(arena, &site)),
                None => sites.push(site),
            }
        }
        let mut next = 0;
        while next < sites.len() && sites.len() < MOST_SITES {
            let parent = sites[next].clone();
            sites.extend((0..arena.operand_count(parent.id)).map(|place| self.site_under(arena, &parent, place)));
            next += 1;
        }
        sites
    }

    /// An instruction is no site, since another in its place might move those after it.
    fn operands_of_code(&self, arena: &Arena, program: &Site) -> Vec<Site> {
        let code = self.site_under(arena, program, 1);
        let instructions = (0..arena.args(code.id).len()).map(|place| self.site_under(arena, &code, place));
        let operands = |own: Site| (0..arena.args(own.id).len()).map(move |place| self.site_under(arena, &own, place));
        instructions.flat_map(operands).take(MOST_SITES).collect()
    }

    fn site_under(&self, arena: &Arena, parent: &Site, place: usize) -> Site {
        let id = arena.args(parent.id)[place];
        let hole = match arena.head(parent.id) {
            Head::Stmt(operator) => self.language.operators[operator].params[place].hole,
            _ => plain_hole(arena, id),
        };
        let mut path = parent.path.clone();
        path.push(place as u16);
        Site { root: parent.root, path, id, hole }
    }

    /// The case with `new` at `site`, if that is a change and its sort fits.
    pub(super) fn put(&self, arena: &mut Arena, input: &Input, site: &Site, new: Id) -> Option<Input> {
        let is_value = arena.kind(new).is_some_and(|sort| !sort.is_stream());
        let fits = arena.kind(new) == arena.kind(site.id) || (site.takes_any_sort() && is_value);
        if new == site.id || !fits {
            return None;
        }
        Some(input.with(site.root, replace_at(arena, input.get(site.root), &site.path, new)))
    }

    /// The case with σ the identity and φ true.
    pub(super) fn bare(&self, input: &Input) -> Input {
        Input { sigma: self.grammar.identity.clone(), pc: Id::TRUE, ..input.clone() }
    }

    /// `s∘σ` for the case's first state, if that is defined and could be an initial state.
    pub(super) fn after_sigma(&self, arena: &mut Arena, input: &Input) -> Option<Vec<Word>> {
        let mut evaluator = Evaluator::default();
        let mut state = Vec::new();
        for (var, &term) in input.sigma.iter().enumerate() {
            let word = evaluator.defined_value(arena, term, input.state(0))?;
            let variable = &arena.vars()[var];
            if !variable.allows(&*arena.heap.view(word, variable.sort)?) {
                return None;
            }
            state.push(word);
        }
        Some(state)
    }

    /// The statement that gives a variable the value of `term`, if the language has one.
    pub fn assignment(&self, arena: &mut Arena, var: usize, term: Id) -> Option<Id> {
        let grammar = self.grammar;
        let &role = grammar.roles.assignments.iter().find(|role| role.category == grammar.var_categories[var])?;
        Some(grammar.assign(arena, role, grammar.identity[var], term))
    }

    /// Whether an edit has left a case that the generator could have made, or one as far from that as `before`.
    pub fn is_legal(&self, arena: &Arena, input: &Input, before: &Input) -> bool {
        if self.parts.program && arena.is_outcome(input.program) {
            return false;
        }
        if self.grammar.has_ranges && !self.keeps_to_ranges(arena, input) {
            return false;
        }
        self.keeps_to_language(arena, input, self.parts, before)
            && self.sites(arena, input).iter().all(|site| self.is_legal_site(arena, site))
    }

    fn keeps_to_ranges(&self, arena: &Arena, input: &Input) -> bool {
        let params = input.claim.iter().flat_map(|&claim| &self.language.claims[claim].params);
        let is_refused =
            |(param, &arg): (&Param, &Id)| arena.value(arg).is_some_and(|value| param.refuses(&value).is_some());
        !params.zip(&input.arguments).any(is_refused)
            && input.terms(arena, self.parts).into_iter().all(|term| self.language.out_of_range(arena, term).is_none())
    }

    fn is_legal_site(&self, arena: &Arena, site: &Site) -> bool {
        let head = arena.head(site.id);
        match (site.hole, head) {
            (Hole::Var(_), Head::Lit | Head::Op(_) | Head::Call(_)) => return false,
            (Hole::Const(_), Head::Var(_) | Head::Op(_) | Head::Call(_)) => return false,
            _ => {}
        }
        match site.root {
            // What is drawn stays within its support only if σ does no more than move a stream on.
            Root::Sigma(var) if arena.vars()[var].distribution.is_some() || arena.vars()[var].sort.is_stream() => {
                let shifts = matches!(head, Head::Op(op) if op.takes_stream()) && arena.sort(site.id).is_stream();
                site.id == self.grammar.identity[var] || shifts
            }
            _ => head != Head::Lit || has_text(arena, site.id),
        }
    }
}

/// Whether a literal reads back from its text. That of a stream or of an empty array or map does not tell its sort.
fn has_text(arena: &Arena, literal: Id) -> bool {
    if let Some(Val::Map(map)) = arena.value(literal) {
        return map.entry_count() > 0;
    }
    let items = arena.value(literal).and_then(|value| value.items());
    !arena.sort(literal).is_stream() && items.is_none_or(|items| !items.is_empty())
}
