//! Random terms and states for this folder's property tests.

use crate::Spec;
use crate::spec::{Dialect, Source, Typed};
use crate::term::{Arena, Choices, Evaluator, Id, Map, Op, Operand, Scalar, Sort, Val, Variable, Word};
use dashu_ratio::RBig;

const SPEC: &str = "language Bench
    vars x, y: Int  vars b: Bool  vars r: Rat  vars w: Bv<8>  vars a: Array<Int>
    vars m: Map<Bv<8>, Bv<4>>  vars v: Bv<4>  vars tiny: Map<Bv<1>, Bv<4>>  vars bit: Bv<1>
    hidden t: Stream<Int> ~ uniform(0, 2)
    hidden coins: Stream<Bool> ~ bernoulli(rat(1, 3))
    hidden unit: Stream<Rat> ~ uniform(0, 1)
    hidden wide: Stream<Bv<32>> ~ uniform(0#32, 4294967295#32)
    fun half(n: Int): Int = n / 2
    op skip  rule skip: (skip, s) => s";

pub struct RandomTerms {
    spec: Spec,
    pub arena: Arena,
    pub choices: Choices,
}

impl RandomTerms {
    pub const SORTS: [Sort; 10] = [
        Sort::Int,
        Sort::Bool,
        Sort::Rat,
        Sort::Bv(8),
        Sort::Array(Scalar::Int),
        Sort::Stream(Scalar::Int),
        Sort::Bv(4),
        Sort::Bv(1),
        Sort::Map(Scalar::Bv(8), Scalar::Bv(4)),
        Sort::Map(Scalar::Bv(1), Scalar::Bv(4)),
    ];

    pub fn new(seed: u64) -> RandomTerms {
        let spec = Spec::parse(SPEC).unwrap();
        RandomTerms { arena: spec.0.arena.clone(), spec, choices: Choices::seeded(seed, 0) }
    }

    pub fn read(&mut self, text: &str) -> Id {
        Typed::new(&self.spec.0, Source::text("test", text), Dialect::Running)
            .expression(&mut self.arena, None)
            .unwrap()
    }

    fn literal(&mut self, sort: Sort) -> Val {
        match sort {
            Sort::Bool => Val::Bool(self.choices.chance(1, 2)),
            Sort::Rat if self.choices.chance(1, 2) => Val::Rat(RBig::from(self.choices.below(5)) / RBig::from(2)),
            Sort::Array(item) | Sort::Stream(item) => {
                Val::list(sort, (0..self.choices.below(4)).map(|_| self.literal(item.into())).collect())
            }
            Sort::Map(key, value) => {
                let default = self.literal(value.into());
                let entries =
                    (0..self.choices.below(4)).map(|_| (self.literal(key.into()), self.literal(value.into())));
                Val::Map(Map::new(key, default, entries).unwrap())
            }
            Sort::Int | Sort::Rat | Sort::Bv(_) => Val::number(sort, self.choices.below(6) as i64 - 2),
        }
    }

    pub fn state(&mut self) -> Vec<Word> {
        let vars = self.arena.vars().to_vec();
        let draw = |var: Variable| {
            let value = match &var.distribution {
                Some(distribution) => Val::list(var.sort, (0..5).map(|_| self.choices.sample(distribution)).collect()),
                None => self.literal(var.sort),
            };
            self.arena.heap.pack(value)
        };
        vars.into_iter().map(draw).collect()
    }

    /// Any operator can occur. Arguments often repeat, since most rewrites need two that are equal.
    pub fn term(&mut self, sort: Sort, depth: usize) -> Id {
        let attempts = if self.choices.chance(1, 6) { 0 } else { 400 * depth };
        for _ in 0..attempts {
            let common = [Op::Add, Op::Sub, Op::Lt, Op::Select, Op::Store];
            let among = if self.choices.chance(1, 8) { &common[..] } else { Op::ALL };
            let op = among[self.choices.below(among.len())];
            if let Some(operands) = self.operands(op, sort) {
                let args = self.arguments(&operands, depth - 1);
                return self.arena.op(op, &args);
            }
        }
        self.leaf(sort)
    }

    /// Random sorts and counts for the arguments of `op`, if they give the sort `result`.
    fn operands(&mut self, op: Op, result: Sort) -> Option<Vec<Operand>> {
        let mut drawn: Vec<Operand> = Vec::new();
        for place in 0..op.arity() {
            drawn.push(if place < op.operands() {
                (Self::SORTS[self.choices.below(Self::SORTS.len())], None)
            } else {
                (Sort::Int, Some(self.choices.below(3) as u32))
            });
        }
        let alike_from = |first: usize| {
            (0..drawn.len()).map(|at| if at < op.operands() { drawn[first.min(at)] } else { drawn[at] }).collect()
        };
        let candidates: [Vec<Operand>; 3] = [drawn.clone(), alike_from(0), alike_from(1)];
        candidates.into_iter().find(|operands| op.in_specs() && op.sort(operands) == Some(result))
    }

    fn arguments(&mut self, operands: &[Operand], depth: usize) -> Vec<Id> {
        let mut args: Vec<Id> = Vec::new();
        for &(sort, count) in operands {
            let mut earlier = self.arena.subterms(&args);
            earlier.retain(|&id| self.arena.sort(id) == sort);
            args.push(match (count, self.choices.pick(&earlier)) {
                (Some(count), _) => self.arena.int(count.into()),
                (None, Some(&same)) if self.choices.chance(1, 3) => same,
                _ => self.term(sort, depth),
            });
        }
        args
    }

    fn leaf(&mut self, sort: Sort) -> Id {
        let vars: Vec<usize> =
            (0..self.arena.vars().len()).filter(|&var| self.arena.vars()[var].sort == sort).collect();
        match self.choices.pick(&vars) {
            Some(&var) if sort.is_stream() || self.choices.chance(3, 5) => self.arena.var(var),
            _ => {
                let value = self.literal(sort);
                self.arena.lit(value)
            }
        }
    }
}

/// The total value of a term, by the oracle's evaluator.
pub fn value(arena: &mut Arena, id: Id, state: &[Word]) -> Val {
    let mut evaluator = Evaluator::default();
    evaluator.load(state);
    let word = evaluator.eval(arena, id, 0);
    arena.heap.unpack(word, arena.sort(id)).unwrap()
}
