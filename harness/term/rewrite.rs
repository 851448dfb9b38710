//! Building terms from terms: connectives, substitution, and the expansion of `fun` and `defined`.

use super::{Arena, Args, Head, Id, Op, Sort, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// Below this size a walk repeats less work than a memo would cost.
const MEMO_FROM: u32 = 64;

/// A replacement may cost much for each node, so it is remembered sooner.
const REPLACE_MEMO_ABOVE: u32 = 8;

type Replace<'a> = &'a mut dyn FnMut(&mut Arena, Id) -> Option<Id>;

impl Arena {
    /// Whether an operator or a `fun` is undefined on some operands.
    pub fn is_partial(&self, head: Head) -> bool {
        match head {
            Head::Op(op) => op.is_partial(),
            Head::Call(fun) => self.fun(fun).domain != Id::TRUE,
            _ => false,
        }
    }

    /// Whether the outermost operation of a term is undefined on some operands of their sorts.
    pub fn is_partial_at(&self, id: Id) -> bool {
        let is_on_map = matches!(self.head(id), Head::Op(_)) && self.sort(self.operands(id)[0]).is_map();
        self.is_partial(self.head(id)) && !is_on_map
    }

    /// `a && b`, leaving out a literal operand.
    #[inline]
    pub fn and(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (Id::TRUE, other) | (other, Id::TRUE) => other,
            (Id::FALSE, _) | (_, Id::FALSE) => Id::FALSE,
            _ => self.node(Head::Op(Op::And), Some(Sort::Bool), &[a, b]),
        }
    }

    /// `a || b`, leaving out a literal operand.
    pub fn or(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (Id::FALSE, other) | (other, Id::FALSE) => other,
            (Id::TRUE, _) | (_, Id::TRUE) => Id::TRUE,
            _ => self.node(Head::Op(Op::Or), Some(Sort::Bool), &[a, b]),
        }
    }

    /// `!a`, folding a literal.
    #[inline]
    pub fn not(&mut self, a: Id) -> Id {
        match a {
            Id::TRUE => Id::FALSE,
            Id::FALSE => Id::TRUE,
            _ => self.node(Head::Op(Op::Not), Some(Sort::Bool), &[a]),
        }
    }

    /// `σ e`: replaces all variables at once.
    pub fn substitute(&mut self, id: Id, sigma: &[Id]) -> Id {
        match self.head(id) {
            Head::Lit => id,
            Head::Var(index) => sigma[index as usize],
            Head::Op(op) if self.size(id) < MEMO_FROM => {
                let mut args = self.operands(id);
                for arg in &mut args[..op.operands()] {
                    *arg = self.substitute(*arg, sigma);
                }
                self.with_args(id, &args[..op.arity()])
            }
            _ => self.replace(id, &mut |arena, node| match arena.head(node) {
                Head::Var(index) => Some(sigma[index as usize]),
                _ => None,
            }),
        }
    }

    /// Replaces each outermost subterm for which `by` gives a term.
    pub fn replace(&mut self, id: Id, by: Replace<'_>) -> Id {
        self.replace_with(id, by, &mut FxHashMap::default())
    }

    fn replace_with(&mut self, id: Id, by: Replace<'_>, memo: &mut FxHashMap<Id, Id>) -> Id {
        if let Some(&known) = memo.get(&id) {
            return known;
        }
        let result = by(self, id).unwrap_or_else(|| {
            let mut args = Args::from_slice(self.args(id));
            for arg in &mut args {
                *arg = deep(self.size(id), || self.replace_with(*arg, by, memo));
            }
            self.with_args(id, &args)
        });
        if self.size(id) > REPLACE_MEMO_ABOVE {
            memo.insert(id, result);
        }
        result
    }

    /// Replaces each symbol by what `by` makes of its number and its sort.
    pub fn replace_symbols(&mut self, id: Id, by: &mut dyn FnMut(&mut Arena, usize, Sort) -> Id) -> Id {
        self.replace(id, &mut |arena, node| match arena.head(node) {
            Head::Symbol(number) => Some(by(arena, number as usize, arena.sort(node))),
            _ => None,
        })
    }

    pub fn has_symbol(&self, id: Id) -> bool {
        self.mentions(id, &|head| matches!(head, Head::Symbol(_)))
    }

    /// The symbols in `roots`, each once and with its number.
    pub fn symbols_in(&self, roots: &[Id]) -> Vec<(usize, Id)> {
        let numbered =
            |id: Id| if let Head::Symbol(number) = self.head(id) { Some((number as usize, id)) } else { None };
        self.subterms(roots).into_iter().filter_map(numbered).collect()
    }

    /// Each distinct subterm of `roots` once, arguments first and from left to right.
    pub fn subterms(&self, roots: &[Id]) -> Vec<Id> {
        let mut order = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack: Vec<(Id, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((id, expanded)) = stack.pop() {
            if expanded {
                order.push(id);
            } else if seen.insert(id) {
                stack.push((id, true));
                stack.extend(self.args(id).iter().rev().map(|&arg| (arg, false)));
            }
        }
        order
    }

    /// Whether some subterm has a head that passes `test`.
    pub fn mentions(&self, id: Id, test: &dyn Fn(Head) -> bool) -> bool {
        self.find_head(id, &test).is_some()
    }

    /// The head of some subterm that passes `test`.
    pub fn find_head(&self, id: Id, test: &impl Fn(Head) -> bool) -> Option<Head> {
        if self.size(id) >= 4 * MEMO_FROM {
            return self.subterms(&[id]).into_iter().map(|node| self.head(node)).find(|&head| test(head));
        }
        if test(self.head(id)) {
            return Some(self.head(id));
        }
        self.args(id).iter().find_map(|&arg| deep(self.size(arg), || self.find_head(arg, test)))
    }

    fn bind_formals(&mut self, template: Id, call: Id) -> Id {
        self.replace(template, &mut |arena, node| match arena.head(node) {
            Head::Formal(index) => Some(arena.args(call)[index as usize]),
            _ => None,
        })
    }

    /// A call of a `fun` as its body. Any other term stays as it is.
    pub fn inline(&mut self, call: Id) -> Id {
        let Head::Call(index) = self.head(call) else { return call };
        let body = self.fun(index).body;
        let requires = self.fun(index).requires;
        let zero = self.zero(self.sort(call));
        let total = if requires == Id::TRUE { body } else { self.op(Op::Ite, &[requires, body, zero]) };
        self.bind_formals(total, call)
    }

    /// `defined(e)` as ordinary comparisons, which are themselves always defined. What is not known yet stays
    /// behind as `defined(placeholder)`.
    pub fn defined(&mut self, id: Id) -> Id {
        self.defined_with(id, &mut FxHashMap::default())
    }

    fn defined_with(&mut self, id: Id, memo: &mut FxHashMap<Id, Id>) -> Id {
        let head = self.head(id);
        match head {
            Head::Placeholder(_) if self.args(id).is_empty() => {
                return self.node(Head::Defined, Some(Sort::Bool), &[id]);
            }
            Head::Op(_) | Head::Call(_) | Head::Placeholder(_) => {}
            _ => return Id::TRUE,
        }
        if let Some(&known) = memo.get(&id) {
            return known;
        }
        let args = Args::from_slice(self.args(id));
        let parts: Args = args.iter().map(|&arg| deep(self.size(id), || self.defined_with(arg, memo))).collect();
        let result = match head {
            Head::Placeholder(_) if parts[0] == Id::TRUE => Id::TRUE,
            Head::Placeholder(_) => self.node(head, Some(Sort::Bool), &parts),
            Head::Op(op @ (Op::And | Op::Or | Op::Ite)) => {
                let rest = match op {
                    _ if parts[1..].iter().all(|&part| part == Id::TRUE) => Id::TRUE,
                    Op::Ite => self.op(Op::Ite, &[args[0], parts[1], parts[2]]),
                    Op::Or => self.or(args[0], parts[1]),
                    _ => {
                        let skipped = self.not(args[0]);
                        self.or(skipped, parts[1])
                    }
                };
                self.and(parts[0], rest)
            }
            _ => {
                let own = self.domain(id, &args);
                parts.into_iter().chain([own]).fold(Id::TRUE, |all, part| self.and(all, part))
            }
        };
        if self.size(id) >= MEMO_FROM {
            memo.insert(id, result);
        }
        result
    }

    /// Where the outermost operation of `id` is defined, given that its arguments are.
    fn domain(&mut self, id: Id, args: &[Id]) -> Id {
        match self.head(id) {
            Head::Call(index) => self.bind_formals(self.fun(index).domain, id),
            Head::Op(op) => op.domain(self, args),
            _ => Id::TRUE,
        }
    }

    /// Expands each `defined(e)` in a term, as far as [`Arena::defined`] can.
    pub fn expand_defined(&mut self, id: Id) -> Id {
        self.replace(id, &mut |arena, node| {
            (arena.head(node) == Head::Defined).then(|| {
                let inner = super::grow(|| arena.expand_defined(arena.operands(node)[0]));
                arena.defined(inner)
            })
        })
    }
}
