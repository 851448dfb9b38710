//! Random terms and states for this folder's property tests.

use crate::Spec;
use crate::spec::{Dialect, Source, Typed};
use crate::term::{Arena, Choices, Evaluator, Id, Op, Scalar, Sort, Val, Word};
use dashu_ratio::RBig;

const SPEC: &str = "language Bench
    vars x, y: Int  vars b: Bool  vars r: Rat  vars w: Bv<8>  vars a: Array<Int>
    hidden t: Stream<Int> ~ uniform(0, 2)
    hidden coins: Stream<Bool> ~ bernoulli(rat(1, 3))
    hidden unit: Stream<Rat> ~ uniform(0, 1)
    hidden wide: Stream<Bv<32>> ~ uniform(0#32, 4294967295#32)
    fun half(n: Int): Int = n / 2
    op skip  rule skip: (skip, s) => s";

pub struct Bench {
    spec: Spec,
    pub arena: Arena,
    pub choices: Choices,
}

impl Bench {
    pub const SORTS: [Sort; 6] =
        [Sort::Int, Sort::Bool, Sort::Rat, Sort::Bv(8), Sort::Array(Scalar::Int), Sort::Stream(Scalar::Int)];

    pub fn new(seed: u64) -> Bench {
        let spec = Spec::parse(SPEC).unwrap();
        Bench { arena: spec.0.arena.clone(), spec, choices: Choices::seeded(seed, 0) }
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
            _ => Val::number(sort, self.choices.below(6) as i64 - 2),
        }
    }

    pub fn state(&mut self) -> Vec<Word> {
        let vars = self.arena.vars().to_vec();
        let draw = |var: crate::term::Variable| {
            let value = match &var.distribution {
                Some(law) => Val::list(var.sort, (0..5).map(|_| self.choices.sample(law)).collect()),
                None => self.literal(var.sort),
            };
            self.arena.heap.pack(value)
        };
        vars.into_iter().map(draw).collect()
    }

    /// Any operator can occur. Arguments often repeat, since most rewrites need two that are equal.
    pub fn term(&mut self, sort: Sort, depth: usize) -> Id {
        for _ in 0..if self.choices.chance(1, 6) { 0 } else { 400 * depth } {
            let common = [Op::Add, Op::Sub, Op::Lt, Op::Select, Op::Store];
            let among = if self.choices.chance(1, 8) { &common[..] } else { Op::ALL };
            let op = among[self.choices.below(among.len())];
            let sorts: Vec<_> = (0..op.arity())
                .map(|place| match place < op.operands() {
                    true => (Bench::SORTS[self.choices.below(Bench::SORTS.len())], None),
                    false => (Sort::Int, Some(self.choices.below(3) as u32)),
                })
                .collect();
            let likely = |first: usize| {
                (0..sorts.len()).map(|at| if at < op.operands() { sorts[first.min(at)] } else { sorts[at] }).collect()
            };
            let candidates: [Vec<_>; 3] = [sorts.clone(), likely(0), likely(1)];
            let Some(sorts) = candidates.iter().find(|sorts| op.in_specs() && op.sort(sorts) == Some(sort)) else {
                continue;
            };
            let mut args: Vec<Id> = Vec::new();
            for &(sort, count) in sorts {
                let earlier: Vec<Id> =
                    self.arena.subterms(&args).into_iter().filter(|&id| self.arena.sort(id) == sort).collect();
                args.push(match (count, self.choices.pick(&earlier)) {
                    (Some(count), _) => self.arena.int(count.into()),
                    (None, Some(&same)) if self.choices.chance(1, 3) => same,
                    _ => self.term(sort, depth - 1),
                });
            }
            return self.arena.op(op, &args);
        }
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
