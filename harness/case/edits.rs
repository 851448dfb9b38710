//! Simpler cases near a given one. Each pass proposes one kind of edit, the boldest first.

use super::grammar::Grammar;
use super::input::Root;
use super::simpler::simpler_values;
use super::values::nudge;
use super::{Input, Parts};
use crate::spec::{Hole, LanguageDef};
use crate::term::{Arena, Args, Evaluator, Head, Id, Op, Val, Word};
use dashu_int::IBig;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Drop φ or an entry of σ.
    Drop,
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
    pub const ALL: [Pass; 7] =
        [Pass::Drop, Pass::Hoist, Pass::Leaf, Pass::Move, Pass::Everywhere, Pass::Rebuild, Pass::Literal];
}

/// A subterm of a case, the way to it, and what may stand there.
#[derive(Clone)]
pub(super) struct Site {
    pub root: Root,
    pub path: SmallVec<[u8; 16]>,
    pub id: Id,
    pub hole: Hole,
}

pub struct Editor<'a> {
    pub language: &'a LanguageDef,
    pub grammar: &'a Grammar,
    pub parts: Parts,
}

fn plain_hole(arena: &Arena, id: Id) -> Hole {
    arena.kind(id).map_or(Hole::Stmt, Hole::Expr)
}

impl Editor<'_> {
    /// Every subterm that can be changed, outermost first.
    pub(super) fn sites(&self, arena: &Arena, input: &Input) -> Vec<Site> {
        let mut sites: Vec<Site> = Vec::new();
        for root in input.roots(arena, self.parts) {
            let hole = match (root, input.claim) {
                (Root::Argument(place), Some(claim)) => self.language.claims[claim].params[place].hole,
                _ => plain_hole(arena, input.get(root)),
            };
            sites.push(Site { root, path: SmallVec::new(), id: input.get(root), hole });
        }
        let mut next = 0;
        while let Some(site) = sites.get(next).cloned().filter(|_| sites.len() < 2000) {
            let (head, args) = (arena.head(site.id), arena.args(site.id));
            for (place, &id) in args[..arena.operand_count(site.id)].iter().enumerate() {
                let hole = match head {
                    Head::Stmt(operator) => self.language.operators[operator].params[place].hole,
                    _ => plain_hole(arena, id),
                };
                sites.push(Site {
                    root: site.root,
                    path: site.path.iter().copied().chain([place as u8]).collect(),
                    id,
                    hole,
                });
            }
            next += 1;
        }
        sites
    }

    /// The case with `new` at `site`, if it may stand there.
    pub(super) fn put(&self, arena: &mut Arena, input: &Input, site: &Site, new: Id) -> Option<Input> {
        fn descend(arena: &mut Arena, id: Id, path: &[u8], new: Id) -> Id {
            let Some((&place, rest)) = path.split_first() else { return new };
            let mut args = Args::from_slice(arena.args(id));
            args[usize::from(place)] = descend(arena, args[usize::from(place)], rest, new);
            arena.with_args(id, &args)
        }
        let any_sort =
            site.root == Root::Term && site.path.is_empty() && arena.kind(new).is_some_and(|sort| !sort.is_stream());
        (new != site.id && (any_sort || arena.kind(new) == arena.kind(site.id)))
            .then(|| input.with(site.root, descend(arena, input.get(site.root), &site.path, new)))
    }

    /// Whether an edit has left a case that the generator could have made, or one as far from that as `before`.
    pub fn is_legal(&self, arena: &Arena, input: &Input, before: &Input) -> bool {
        let (language, vars) = (self.language, arena.vars());
        let known = |head: Head| {
            self.grammar.kinds.iter().flat_map(|kind| &kind.productions).any(|p| p.head == head && p.in_programs)
        };
        let fits = |site: &Site| {
            let head = arena.head(site.id);
            let foreign = match head {
                Head::Var(var) => vars[var as usize].hidden,
                Head::Op(_) | Head::Call(_) => !known(head),
                _ => false,
            };
            let in_program = matches!(site.root, Root::Program | Root::Argument(_));
            let inherited = || {
                site.root == Root::Program
                    && !language.is_source(arena, before.program)
                    && arena.mentions(before.program, &|own| own == head)
            };
            let shifts_itself =
                |var: usize| site.id == self.grammar.identity[var] || matches!(head, Head::Op(Op::Tail | Op::Drop));
            match (site.hole, head, site.root) {
                (Hole::Var(_), Head::Lit | Head::Op(_) | Head::Call(_), _) => false,
                (Hole::Const(_), Head::Var(_) | Head::Op(_) | Head::Call(_), _) => false,
                (_, _, Root::Sigma(var)) if vars[var].distribution.is_some() || vars[var].sort.is_stream() => {
                    shifts_itself(var)
                }
                (_, Head::Lit, _) => {
                    !arena.sort(site.id).is_stream()
                        && arena.value(site.id).and_then(|v| v.items()).is_none_or(|items| !items.is_empty())
                }
                _ => !(in_program && foreign) || inherited(),
            }
        };
        !(self.parts.program && arena.is_outcome(input.program)) && self.sites(arena, input).iter().all(fits)
    }

    /// What a pass proposes for a case with one state. Not all of it is simpler or legal.
    pub fn candidates(&self, arena: &mut Arena, input: &Input, pass: Pass) -> Vec<Input> {
        let (sites, mut out) = (self.sites(arena, input), Vec::new());
        match pass {
            Pass::Drop => self.drops(arena, input, &mut out),
            Pass::Move => self.moves(arena, input, &sites, &mut out),
            Pass::Everywhere => self.everywhere(arena, input, &sites, &mut out),
            _ => {
                for site in &sites {
                    let replacements = match pass {
                        Pass::Hoist => inner_terms(arena, site),
                        Pass::Leaf => self.leaves(arena, input, site),
                        Pass::Rebuild => self.rebuilt(arena, site.id),
                        _ => {
                            arena.value(site.id).iter().flat_map(simpler_values).map(|value| arena.lit(value)).collect()
                        }
                    };
                    out.extend(replacements.into_iter().filter_map(|new| self.put(arena, input, site, new)));
                }
            }
        }
        out
    }

    /// `s∘σ` for the case's first state.
    pub fn after_sigma(&self, arena: &mut Arena, input: &Input) -> Option<Vec<Word>> {
        let mut eval = Evaluator::default();
        let state: Vec<Word> =
            input.sigma.iter().map(|&id| eval.defined_value(arena, id, input.state(0))).collect::<Option<_>>()?;
        let allowed = |(var, &word): (&crate::term::Variable, &Word)| {
            arena.heap.view(word, var.sort).is_some_and(|v| var.allows(&v))
        };
        arena.vars().iter().zip(&state).all(allowed).then_some(state)
    }

    fn drops(&self, arena: &mut Arena, input: &Input, out: &mut Vec<Input>) {
        let after = self.after_sigma(arena, input).unwrap_or(input.states.clone());
        out.push(Input { sigma: self.grammar.identity.clone(), pc: Id::TRUE, states: after.clone(), ..input.clone() });
        out.push(input.with(Root::Pc, Id::TRUE));
        for var in input.changed(arena) {
            let mut dropped = input.with(Root::Sigma(var), self.grammar.identity[var]);
            out.push(dropped.clone());
            dropped.states[var] = after[var];
            out.push(dropped);
        }
    }

    fn leaves(&self, arena: &mut Arena, input: &Input, site: &Site) -> Vec<Id> {
        let grammar = self.grammar;
        let Some(sort) = site.hole.sort() else {
            let leaves = grammar.forms.iter().filter(|form| form.statements == 0);
            let mut simple: Vec<Id> = leaves.take(16).map(|form| grammar.fill(arena, form, &[])).collect();
            for role in &grammar.roles.assignments {
                let kind = &grammar.kinds[role.kind];
                let zero = kind.palette.simplest(arena, kind.sort)[0];
                let forms = kind.vars.iter().take(3).map(|&var| [(role.variable, var), (role.value, zero)]);
                simple.extend(forms.map(|holes| grammar.fill(arena, &grammar.forms[role.form], &holes)));
            }
            return simple;
        };
        let Some(kind) = grammar.kind_of(sort).map(|kind| &grammar.kinds[kind]) else { return Vec::new() };
        let mut leaves: Vec<Id> = kind.vars.iter().take(4).copied().chain(kind.palette.simplest(arena, sort)).collect();
        let current = (site.root == Root::Program).then(|| self.after_sigma(arena, input)).flatten();
        let value = Evaluator::default().defined_value(arena, site.id, current.as_deref().unwrap_or(input.state(0)));
        leaves.extend(value.map(|word| arena.word_lit(word, sort)));
        leaves
    }

    /// Statements or operators of the same sort whose holes are filled from the arguments of `id`.
    fn rebuilt(&self, arena: &mut Arena, id: Id) -> Vec<Id> {
        let (grammar, args) = (self.grammar, Args::from_slice(arena.args(id)));
        let mut built = Vec::new();
        let Some(sort) = arena.kind(id) else {
            for (form, skip) in grammar.forms.iter().take(64).flat_map(|form| [(form, 0), (form, 1)]) {
                let mut spare = args.clone();
                spare
                    .iter()
                    .position(|&arg| arena.kind(arg).is_none())
                    .filter(|_| skip == 1)
                    .map(|at| spare.remove(at));
                let mut take = |hole: Hole| {
                    let fits = |&arg: &Id| {
                        arena.kind(arg) == hole.sort()
                            && (!matches!(hole, Hole::Var(_)) || matches!(arena.head(arg), Head::Var(_)))
                    };
                    spare.iter().position(fits).map(|at| spare.remove(at))
                };
                let given: Vec<(usize, Id)> =
                    form.holes.iter().enumerate().filter_map(|(at, hole)| Some((at, take(hole.0)?))).collect();
                built.push(grammar.fill(arena, form, &given));
            }
            return built;
        };
        let Some(kind) = grammar.kind_of(sort) else { return built };
        for production in &grammar.kinds[kind].productions {
            let sorts = production.operands.iter().map(|&kind| Some(grammar.kinds[kind].sort));
            let count = production.operands.len();
            if count <= args.len() && sorts.eq(args[..count].iter().map(|&arg| arena.kind(arg))) {
                built.push(grammar.build(arena, production, kind, args[..count].into(), 0));
            }
        }
        // `!(a < k)` is `k - 1 < a`, with one node less.
        if let (Head::Op(Op::Not), &[order]) = (arena.head(id), &args[..])
            && matches!(arena.head(order), Head::Op(op) if op.is_comparison())
        {
            for delta in [1, -1] {
                let sides = Args::from_slice(arena.args(order)).into_iter().rev();
                let moved = |side: Id| match (arena.head(side), arena.sort(side)) {
                    (Head::Lit, sort) => {
                        let word = nudge(arena, arena.word(side), sort, delta);
                        arena.word_lit(word, sort)
                    }
                    _ => side,
                };
                let sides: Args = sides.map(moved).collect();
                built.push(arena.with_args(order, &sides));
            }
        }
        if args.len() == 2
            && arena.kind(args[0]) == arena.kind(args[1])
            && matches!(arena.head(id), Head::Op(op) if op.operands() == 2)
        {
            built.push(arena.with_args(id, &[args[1], args[0]]));
        }
        built
    }

    /// The case with every copy of each first term of `by` replaced by the second.
    pub fn replace_all(&self, arena: &mut Arena, input: &Input, by: &[(Id, Id)]) -> Input {
        let mut case = input.clone();
        for root in input.roots(arena, self.parts) {
            let replaced = arena.replace(input.get(root), &mut |arena, id| {
                let counts = matches!(arena.head(id), Head::Op(op) if op.arity() > op.operands());
                let whole = by.iter().find(|(old, _)| *old == id).map(|(_, new)| *new);
                // A count is a literal that must not change along with its equals.
                whole.or((counts && by.iter().any(|(old, _)| arena.args(id)[1..].contains(old))).then_some(id))
            });
            case.set(root, replaced);
        }
        case
    }

    /// Pairs of a subterm and a smaller term of its sort.
    pub fn reductions(&self, arena: &mut Arena, input: &Input) -> Vec<(Id, Id)> {
        let mut pairs = Vec::new();
        for site in self.sites(arena, input).iter().filter(|site| arena.size(site.id) > 1).collect::<Vec<_>>() {
            let smaller =
                inner_terms(arena, site).into_iter().chain(self.leaves(arena, input, site).into_iter().take(4));
            pairs.extend(smaller.filter(|&new| arena.kind(new) == arena.kind(site.id)).map(|new| (site.id, new)));
        }
        pairs
    }

    /// The statement that gives a variable the value of `term`, if the language has one.
    pub fn assignment(&self, arena: &mut Arena, var: usize, term: Id) -> Option<Id> {
        let grammar = self.grammar;
        let role = grammar.roles.assignments.iter().find(|role| role.kind == grammar.var_kinds[var])?;
        Some(grammar.fill(
            arena,
            &grammar.forms[role.form],
            &[(role.variable, grammar.identity[var]), (role.value, term)],
        ))
    }

    fn everywhere(&self, arena: &mut Arena, input: &Input, sites: &[Site], out: &mut Vec<Input>) {
        let all = |arena: &mut Arena, by: &[(Id, Id)]| self.replace_all(arena, input, by);
        for (place, site) in sites.iter().enumerate() {
            let same = |other: &Site| other.id == site.id;
            if !sites[..place].iter().any(same) && sites[place + 1..].iter().any(same) {
                let mut options = inner_terms(arena, site);
                options.extend(self.leaves(arena, input, site));
                options.extend(arena.value(site.id).iter().flat_map(simpler_values).map(|value| arena.lit(value)));
                options.retain(|&new| arena.kind(new) == arena.kind(site.id));
                out.extend(options.into_iter().map(|new| all(arena, &[(site.id, new)])));
            }
        }
        // Literals that belong together, such as k and k + 1, move by one amount.
        let mut numbers: Vec<(Id, IBig)> =
            sites.iter().filter_map(|site| Some((site.id, arena.value(site.id)?.integer()?))).collect();
        numbers.truncate(6);
        for (_, amount) in numbers.iter().filter(|(_, amount)| !amount.is_zero() && numbers.len() > 1) {
            let moved: Vec<(Id, Id)> = numbers
                .iter()
                .map(|(id, number)| (*id, arena.lit(Val::number(arena.sort(*id), number - amount))))
                .collect();
            out.push(all(arena, &moved));
        }
        // Two variables trade names.
        let identity = &self.grammar.identity;
        let visible: Vec<usize> = (0..identity.len().min(12)).filter(|&var| !arena.vars()[var].hidden).collect();
        for (&a, &b) in visible.iter().flat_map(|a| visible.iter().filter(move |b| a < b).map(move |b| (a, b))) {
            if arena.sort(identity[a]) == arena.sort(identity[b]) {
                let by = [(identity[a], identity[b]), (identity[b], identity[a])];
                let mut case = all(arena, &by);
                for var in [a, b].into_iter().filter(|&var| input.sigma[var] == identity[var]) {
                    case.sigma[var] = identity[a + b - var];
                }
                case.sigma.swap(a, b);
                case.states.swap(a, b);
                out.push(case);
            }
        }
    }
}

/// The subterms of a site's term that could stand in its place. For a small term all of them, the smallest first;
/// for a large one only the nearest, so that a slow engine gets few requests.
fn inner_terms(arena: &Arena, site: &Site) -> Vec<Id> {
    let (small, any_sort) = (arena.size(site.id) <= 12, site.root == Root::Term && site.path.is_empty());
    let (mut found, mut pending) = (Vec::new(), arena.args(site.id).to_vec());
    while let Some(id) = pending.pop() {
        let fits = any_sort || arena.kind(id) == arena.kind(site.id);
        found.extend((fits && !found.contains(&id)).then_some(id));
        if small || !fits {
            pending.extend(arena.args(id));
        }
    }
    found.sort_by_key(|&id| arena.size(id));
    found
}
