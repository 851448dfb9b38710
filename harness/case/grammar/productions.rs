//! Each operator and `fun` at each choice of sorts that fits it.

use super::{BOOL, CategoryId, Grammar};
use crate::case::swarm::Switch;
use crate::case::weights;
use crate::spec::LanguageDef;
use crate::term::{Arena, Args, Class, Head, Id, Op, Operand, Sort, Typing, id_type};
use smallvec::{SmallVec, smallvec};

id_type! {
    /// A production of a grammar.
    ProductionId
}

/// A count that the sorts leave free is below this.
const FREE_COUNTS: usize = 4;

type Operands = SmallVec<[CategoryId; 3]>;

/// An operator or a `fun` at particular sorts.
#[derive(Clone, Debug)]
pub struct Production {
    pub head: Head,
    /// Without any counts.
    pub operands: Operands,
    pub result: CategoryId,
    /// The sort of `result`.
    sort: Sort,
    pub switch: Switch,
    /// Whether programs may use it. If not, it comes from the rules' outputs and may stand only in symbolic terms.
    pub in_programs: bool,
    /// The size below which its operands cannot be of interest.
    pub least_size: usize,
}

impl Production {
    /// The size of the smallest condition that is of interest: a comparison of two leaves.
    pub const LEAST_CONDITION: usize = 3;

    /// Applies it to its operands, and adds the plainest counts that it takes.
    #[inline]
    pub fn apply(&self, arena: &mut Arena, operands: &[Id]) -> Id {
        self.apply_with(arena, operands, 0)
    }

    /// As [`Production::apply`], where any `choice` picks among the counts that fit.
    #[inline]
    pub fn apply_with(&self, arena: &mut Arena, operands: &[Id], choice: usize) -> Id {
        if let Head::Op(op) = self.head
            && op.arity() > operands.len()
        {
            let mut args = Args::from_slice(operands);
            for count in counts(op, arena.sort(operands[0]), self.sort, choice) {
                args.push(arena.int(count));
            }
            return arena.node(self.head, Some(self.sort), &args);
        }
        arena.node(self.head, Some(self.sort), operands)
    }

    /// How many counts follow its operands.
    pub fn counts(&self) -> usize {
        if let Head::Op(op) = self.head { op.typing().counts() } else { 0 }
    }

    /// The category of its operands, if it has two of one category.
    #[inline]
    pub fn pair(&self) -> Option<CategoryId> {
        match self.operands[..] {
            [first, second] if first == second => Some(first),
            _ => None,
        }
    }

    /// Whether the operand at this place is an index into the one before it.
    #[inline]
    pub fn has_index_at(&self, place: usize) -> bool {
        place == 1 && matches!(self.head, Head::Op(op) if matches!(op.typing().first(), Class::Indexed | Class::Memory))
    }
}

impl Grammar {
    pub(super) fn add_productions(&mut self, language: &LanguageDef, heads: &[Head]) {
        for (number, &head) in heads.iter().enumerate() {
            let candidates = self.operand_lists(head);
            for result in self.categories.keys() {
                for operands in self.instances(head, &candidates, self.sort(result)) {
                    let reads_stream = operands.iter().any(|&operand| self.sort(operand).is_stream());
                    let least = |&operand: &CategoryId| if operand == BOOL { Production::LEAST_CONDITION } else { 1 };
                    self.add_production(Production {
                        head,
                        result,
                        sort: self.sort(result),
                        switch: Switch::of_operator(number),
                        in_programs: language.uses.contains(&head) && !reads_stream,
                        least_size: 1 + operands.iter().map(least).sum::<usize>(),
                        operands,
                    });
                }
            }
        }
    }

    fn add_production(&mut self, production: Production) {
        let weight = self.weight(&production);
        let category = &mut self.categories[production.result];
        let id = self.productions.push_and_get_key(production);
        category.productions.push(id);
        category.lottery.extend(std::iter::repeat_n(id, weight));
    }

    /// How often a production is chosen among those of its category.
    fn weight(&self, production: &Production) -> usize {
        let is_number_with_variables = |&operand: &CategoryId| {
            let category = &self.categories[operand];
            category.sort.is_numeric() && !category.vars.is_empty()
        };
        if let Head::Op(op) = production.head {
            let on_variables = production.operands.iter().all(is_number_with_variables);
            if op.is_comparison() && op.precedence().is_some() && !on_variables {
                return weights::DULL_COMPARISON;
            }
            if let Some(&(_, weight)) = weights::OPERATORS.iter().find(|(listed, _)| *listed == op) {
                return weight;
            }
        }
        let is_symbolic_scalar = !production.in_programs && production.sort.scalar().is_some();
        if is_symbolic_scalar { weights::SYMBOLIC_PRODUCTION } else { weights::PRODUCTION }
    }

    /// Those of the `candidates` at which `head` gives `result`.
    fn instances(&self, head: Head, candidates: &[Operands], result: Sort) -> Vec<Operands> {
        let gives = |operands: &&Operands| match head {
            Head::Op(op) => self.gives(op, operands, result),
            Head::Call(fun) => self.arena.fun(fun).result == result,
            _ => false,
        };
        candidates.iter().filter(gives).cloned().collect()
    }

    /// Each list of operands that `head` may take, in order. Where counts follow, whether it does depends on those.
    fn operand_lists(&self, head: Head) -> Vec<Operands> {
        let op = match head {
            Head::Op(op) => op,
            Head::Call(fun) => {
                return vec![self.arena.fun(fun).params.iter().filter_map(|&sort| self.category(sort)).collect()];
            }
            _ => return Vec::new(),
        };
        let firsts = self.categories.keys().filter(|&first| op.typing().first().contains(self.sort(first)));
        let mut lists: Vec<Operands> = firsts.map(|first| smallvec![first]).collect();
        for _ in 1..op.operands() {
            for shorter in std::mem::take(&mut lists) {
                lists.extend(self.categories.keys().map(|last| shorter.iter().copied().chain([last]).collect()));
            }
        }
        if op.typing().counts() == 0 {
            lists.retain(|operands| op.sort(&self.without_counts(operands)).is_some());
        }
        lists
    }

    fn without_counts(&self, operands: &[CategoryId]) -> SmallVec<[Operand; 3]> {
        operands.iter().map(|&operand| (self.sort(operand), None)).collect()
    }

    /// Whether `op` takes these operands to `result`. A stream is only read, and never compared or chosen.
    fn gives(&self, op: Op, operands: &[CategoryId], result: Sort) -> bool {
        if operands.iter().any(|&operand| self.sort(operand).is_stream() != op.takes_stream()) {
            return false;
        }
        let mut args = self.without_counts(operands);
        for count in counts(op, self.sort(operands[0]), result, 0) {
            args.push((Sort::Int, count.try_into().ok()));
        }
        op.sort(&args) == Some(result)
    }
}

/// The counts that make `op` take `from` to `to`. `choice` picks among several.
fn counts(op: Op, from: Sort, to: Sort, choice: usize) -> SmallVec<[i64; 2]> {
    let width = |sort: Sort| sort.width().unwrap_or(0) as i64;
    match op.typing() {
        Typing::Extract => {
            let low = lowest_bit(width(from), width(to), choice);
            smallvec![low + width(to) - 1, low]
        }
        Typing::Extend => smallvec![width(to) - width(from)],
        Typing::ToBits => smallvec![width(to)],
        Typing::LoadCells => smallvec![width(to) / from.cell_width().unwrap_or(1) as i64],
        Typing::Counted(_) | Typing::Draw { counted: true } => smallvec![(choice % FREE_COUNTS) as i64],
        Typing::Unary(_) | Typing::Binary(_) | Typing::Comparison(_) | Typing::Conversion(..) => SmallVec::new(),
        Typing::Conditional | Typing::Concat | Typing::Select | Typing::Store | Typing::Push => SmallVec::new(),
        Typing::Draw { counted: false } | Typing::Resize | Typing::StoreCells => SmallVec::new(),
    }
}

/// Where a field of `to` bits starts in a word of `from`: at the bottom, at the top, anywhere, or one field up.
fn lowest_bit(from: i64, to: i64, choice: usize) -> i64 {
    const PLACES: usize = 4;
    let top = (from - to).max(0);
    let anywhere = (choice / PLACES) as i64 % (top + 1);
    let places: [i64; PLACES] = [0, top, anywhere, to.min(top)];
    places[choice % PLACES]
}
