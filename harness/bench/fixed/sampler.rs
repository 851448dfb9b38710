//! Plain random terms. Each draw, and the order of the draws, is part of the workload.

use super::vocabulary::{Instantiation, SourceStatement, Vocabulary};
use crate::spec::Hole;
use crate::term::{Sort, State, Term, Value};

const STATEMENT_DEPTH: u32 = 3;
const EXPRESSION_DEPTH: u32 = 2;
/// A program gets no more compound statements than this, however many statements each holds.
const MOST_COMPOUNDS: u32 = 8;
/// Numbers are drawn from this many, the least of which is `LEAST_NUMBER`.
const NUMBERS: usize = 12;
const LEAST_NUMBER: i128 = -3;
const LONGEST_ARRAY: usize = 4;

pub struct Sampler<'a> {
    vocabulary: &'a Vocabulary,
    random: u64,
    compounds: u32,
}

impl<'a> Sampler<'a> {
    pub fn new(vocabulary: &'a Vocabulary, seed: u64) -> Sampler<'a> {
        Sampler { vocabulary, random: seed, compounds: 0 }
    }

    /// SplitMix64. It is written out because a library's generator may change.
    fn below(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.random;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^= bits >> 31;
        (bits % bound.max(1) as u64) as usize
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    fn pick<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.below(items.len()))
    }

    /// `None` if the language has no finite program.
    pub fn program(&mut self) -> Option<Term> {
        self.compounds = 0;
        self.statement(STATEMENT_DEPTH)
    }

    fn statement(&mut self, depth: u32) -> Option<Term> {
        let SourceStatement { name, holes } = self.form(depth)?;
        let mut args = Vec::new();
        for &hole in holes {
            args.push(match hole {
                Hole::Stmt => self.statement(depth - 1)?,
                Hole::Expr(sort) => self.expression(sort),
                Hole::Var(sort) => self.variable(sort)?,
                Hole::Const(sort) => self.value(sort).into(),
            });
        }
        Some(Term::stmt(name, args))
    }

    fn form(&mut self, depth: u32) -> Option<&'a SourceStatement> {
        let Vocabulary { leaves, compounds, .. } = self.vocabulary;
        if depth == 0 || compounds.is_empty() || self.compounds == MOST_COMPOUNDS || self.one_in(4) {
            return self.pick(leaves);
        }
        self.compounds += 1;
        self.pick(compounds)
    }

    /// An expression of any sort, one level deeper than those in programs.
    pub fn term(&mut self) -> Term {
        let sort = self.pick(&self.vocabulary.sorts).copied().unwrap_or(Sort::Bool);
        self.application(sort, EXPRESSION_DEPTH + 1)
    }

    pub fn expression(&mut self, sort: Sort) -> Term {
        self.application(sort, EXPRESSION_DEPTH)
    }

    fn application(&mut self, sort: Sort, depth: u32) -> Term {
        let Some(Instantiation { pattern, operands }) = self.production(sort, depth) else { return self.leaf(sort) };
        let mut args = pattern.args().to_vec();
        for (arg, &operand) in args.iter_mut().zip(operands) {
            let stops = depth == 1 || (self.has_variable(operand) && self.one_in(3));
            *arg = if stops { self.leaf(operand) } else { self.application(operand, depth - 1) };
        }
        pattern.with_args(args)
    }

    /// The operator is drawn first, so that one with many instances is no likelier than another.
    fn production(&mut self, sort: Sort, depth: u32) -> Option<&'a Instantiation> {
        let fits = |production: &&Instantiation| {
            // Otherwise many conditions would be like `true && false`.
            let can_vary = depth > 1 || production.operands.iter().any(|&operand| self.has_variable(operand));
            can_vary && production.pattern.sort() == Some(sort)
        };
        let mut operators: Vec<Vec<&Instantiation>> = Vec::new();
        for productions in &self.vocabulary.operators {
            operators.push(productions.iter().filter(fits).collect());
        }
        operators.retain(|productions| !productions.is_empty());
        let productions = self.pick(&operators)?;
        self.pick(productions).copied()
    }

    fn has_variable(&self, sort: Sort) -> bool {
        self.vocabulary.variables.iter().any(|variable| variable.sort == sort && !variable.hidden)
    }

    fn leaf(&mut self, sort: Sort) -> Term {
        if !self.one_in(3)
            && let Some(variable) = self.variable(sort)
        {
            return variable;
        }
        self.value(sort).into()
    }

    fn variable(&mut self, sort: Sort) -> Option<Term> {
        let variables = &self.vocabulary.variables;
        let fitting: Vec<_> = variables.iter().filter(|variable| variable.sort == sort && !variable.hidden).collect();
        Some(Term::var(&self.pick(&fitting)?.name, sort))
    }

    fn number(&mut self) -> i128 {
        LEAST_NUMBER + self.below(NUMBERS) as i128
    }

    fn value(&mut self, sort: Sort) -> Value {
        match sort {
            Sort::Bool => Value::from(self.one_in(2)),
            Sort::Int | Sort::Bv(_) => Value::number(sort, self.number()),
            // Most eighths can serve as a probability.
            Sort::Rat => {
                Value::from_decimal(sort, &format!("{}/8", self.number())).unwrap_or_else(|| Value::zero(sort))
            }
            Sort::Array(element) => {
                let length = self.below(LONGEST_ARRAY + 1);
                let items: Vec<Value> = (0..length).map(|_| self.value(element.into())).collect();
                Value::array(element, items).unwrap_or_else(|| Value::zero(sort))
            }
            Sort::Map(key, value) => {
                let default = self.value(value.into());
                let count = self.below(LONGEST_ARRAY + 1);
                let entries = (0..count).map(|_| (self.value(key.into()), self.value(value.into())));
                Value::map(key, default, entries).unwrap_or_else(|| Value::zero(sort))
            }
            Sort::Stream(_) => Value::zero(sort),
        }
    }

    /// A symbolic state in which about half of the visible variables have changed.
    pub fn sigma(&mut self) -> State {
        let mut sigma = State::new();
        for variable in &self.vocabulary.variables {
            if variable.hidden || variable.is_fixed || self.one_in(2) {
                sigma.set(&variable.name, Term::var(&variable.name, variable.sort));
            } else {
                sigma.set(&variable.name, self.expression(variable.sort));
            }
        }
        sigma
    }

    /// A concrete state. A hidden variable has its default, which its law allows.
    pub fn values(&mut self, starts_a_run: bool) -> State<Value> {
        let mut values = State::new();
        for variable in &self.vocabulary.variables {
            if variable.hidden || variable.is_fixed || (starts_a_run && variable.initial.is_some()) {
                values.set(&variable.name, Value(variable.default_value()));
            } else {
                values.set(&variable.name, self.value(variable.sort));
            }
        }
        values
    }
}
