//! Whether a path can have a given result, for some values of its symbols. No solver is asked.

use crate::engine::Answer;
use crate::semantics::{AnyValues, Bounds, CUT, Config, Reached, Successors, Symbolic, Unfolder};
use crate::spec::LanguageDef;
use crate::term::{Arena, Batch, Head, Id, Op, Sort, Word};
use smallvec::SmallVec;

/// How far the spec's own paths are followed from a concrete state.
const BOUNDS: Bounds = Bounds { unroll: 8, steps: 256 };
/// The values that are tried for symbols which the result does not fix.
const MOST_GUESSES: usize = 64;

/// Of several attempts, the least counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Found,
    Unknown,
    RuledOut,
}

impl Match {
    pub fn best(attempts: impl Iterator<Item = Match>) -> Match {
        let mut best = Match::RuledOut;
        for attempt in attempts {
            best = best.min(attempt);
            if best == Match::Found {
                break;
            }
        }
        best
    }
}

/// A result: a program or an outcome, and a value for each variable that counts.
#[derive(Clone, Debug)]
pub struct End {
    pub program: Id,
    pub values: SmallVec<[Option<Word>; 8]>,
}

impl End {
    /// A concrete result, with the variables that its outcome speaks of.
    pub fn of(arena: &Arena, reached: &Reached) -> End {
        let counted = |(var, &word): (usize, &Word)| arena.compares(reached.program, var).then_some(word);
        End { program: reached.program, values: reached.state.iter().enumerate().map(counted).collect() }
    }

    pub fn is_at(&self, arena: &Arena, reached: &Reached) -> bool {
        self.program == reached.program && self.differences(arena, &reached.state) == 0
    }

    pub fn differences(&self, arena: &Arena, state: &[Word]) -> usize {
        self.values
            .iter()
            .zip(state)
            .filter(|&(own, &other)| own.is_some_and(|own| !arena.heap.same(own, other)))
            .count()
    }
}

/// What the paths of a reply give in one state, with one value for each symbol.
#[derive(Default)]
pub struct Given {
    /// Those of the paths that admit the state, and how many more are cut.
    pub ends: Vec<End>,
    pub cut: usize,
    /// Some term is past the limit on values.
    pub is_huge: bool,
}

pub struct Matcher<'a> {
    symbolic: Symbolic<'a>,
    unfolder: Unfolder<'a>,
    batch: Batch,
}

/// A term, and the value that it must have.
type Demand = (Id, Word);

impl<'a> Matcher<'a> {
    pub fn new(language: &'a LanguageDef) -> Matcher<'a> {
        Matcher { symbolic: Symbolic::new(language), unfolder: Unfolder::folding(language), batch: Batch::default() }
    }

    /// The spec's successors or paths from a concrete configuration. They hold symbols, and no variable.
    pub fn paths_of(&mut self, arena: &mut Arena, start: &Reached, is_step: bool) -> Successors {
        let sigma = arena.state_literals(&start.state);
        let mut paths = Successors::default();
        if !is_step {
            self.unfolder.unfold(arena, start.program, &sigma, BOUNDS, &mut paths);
        } else if self.symbolic.step(arena, start.program, &sigma, Id::TRUE, &mut paths).is_err() {
            paths.clear();
            paths.push(CUT, &sigma, Id::TRUE);
        }
        paths
    }

    /// Evaluates paths in `state`. Their `symbols` take the `values` in turn.
    pub fn evaluate(
        &mut self,
        arena: &mut Arena,
        state: &[Word],
        paths: &Successors,
        (symbols, values): (&[(usize, Id)], &AnyValues),
    ) -> Given {
        let bound = |&(number, symbol): &(usize, Id)| (symbol, values.at(number, arena.sort(symbol))[0]);
        self.batch.load_with_symbols(state, &symbols.iter().map(bound).collect::<Vec<_>>());
        let mut given = Given::default();
        for path in &paths.list {
            match self.batch.value(arena, path.pc, 0) {
                Word::FALSE => {}
                Word::TRUE if path.program == CUT => given.cut += 1,
                Word::TRUE => {
                    let mut end = End { program: path.program, values: SmallVec::new() };
                    for (var, &term) in paths.sigma(path).iter().enumerate() {
                        let counts = term != Answer::UNSTATED && arena.compares(path.program, var);
                        end.values.push(counts.then(|| self.batch.value(arena, term, 0)));
                    }
                    given.is_huge |= end.values.contains(&Some(Word::LIMIT));
                    given.ends.push(end);
                }
                _ => given.is_huge = true,
            }
        }
        given
    }

    /// Whether the path admits `state` and then has this result. One that is cut or discarded may have any.
    ///
    /// A symbol that is the whole term of a variable must have that variable's value. What holds no other symbol can
    /// then rule the path out. Values for the others are guessed, which can only find it.
    pub fn can_end(&mut self, arena: &mut Arena, state: &[Word], path: &Config, end: &End) -> Match {
        let is_open = path.program == CUT || arena.is_discarded(path.program);
        if !is_open && path.program != end.program {
            return Match::RuledOut;
        }
        let mut demands: Vec<Demand> = conjuncts(arena, path.pc).into_iter().map(|part| (part, Word::TRUE)).collect();
        let stated = path.sigma.iter().zip(&end.values).filter(|(term, _)| !is_open && **term != Answer::UNSTATED);
        demands.extend(stated.filter_map(|(&term, &value)| Some((term, value?))));
        let mut bound = demands.clone();
        bound.retain(|&(term, _)| matches!(arena.head(term), Head::Symbol(_)));
        let mut free: Vec<Id> = Vec::new();
        let (loose, fixed): (Vec<Demand>, Vec<Demand>) = demands.into_iter().partition(|&(term, _)| {
            let symbols = if path.taken == 0 { Vec::new() } else { arena.symbols_in(&[term]) };
            let before = free.len();
            free.extend(symbols.iter().map(|(_, id)| *id).filter(|id| bound.iter().all(|(known, _)| known != id)));
            free.len() > before
        });
        match self.meets(arena, state, &bound, &fixed) {
            Match::Found if is_open => Match::Unknown,
            Match::Found if !loose.is_empty() => self.guess(arena, state, (bound, free), &loose),
            settled => settled,
        }
    }

    fn meets(&mut self, arena: &mut Arena, state: &[Word], bound: &[Demand], demands: &[Demand]) -> Match {
        self.batch.load_with_symbols(state, bound);
        let mut result = Match::Found;
        for &(term, wanted) in demands {
            match self.batch.value(arena, term, 0) {
                Word::LIMIT => result = Match::Unknown,
                value if arena.heap.same(value, wanted) => {}
                _ => return Match::RuledOut,
            }
        }
        result
    }

    /// Tries the values that are wanted, and those near them. Only for truth values can all be tried.
    fn guess(
        &mut self,
        arena: &mut Arena,
        state: &[Word],
        (mut bound, free): (Vec<Demand>, Vec<Id>),
        demands: &[Demand],
    ) -> Match {
        let named: Vec<(Word, Sort)> = demands.iter().map(|&(term, wanted)| (wanted, arena.sort(term))).collect();
        let first = bound.len();
        let mut lists = Vec::new();
        for symbol in free {
            if bound.iter().all(|(known, _)| *known != symbol) {
                bound.push((symbol, Word::ZERO));
                lists.push(AnyValues::near(arena, &named, arena.sort(symbol)));
            }
        }
        let combinations = lists.iter().map(Vec::len).fold(1, usize::saturating_mul);
        let are_all =
            combinations <= MOST_GUESSES && bound[first..].iter().all(|&(id, _)| arena.sort(id) == Sort::Bool);
        let best = Match::best((0..combinations.min(MOST_GUESSES)).map(|mut number| {
            for ((_, value), list) in bound[first..].iter_mut().zip(&lists) {
                *value = list[number % list.len()];
                number /= list.len();
            }
            self.meets(arena, state, &bound, demands)
        }));
        if are_all { best } else { best.min(Match::Unknown) }
    }
}

/// The parts of a conjunction. Past some number, one that is a conjunction itself stays whole.
fn conjuncts(arena: &Arena, condition: Id) -> Vec<Id> {
    const MOST: usize = 256;
    let mut parts = vec![condition];
    let mut place = 0;
    while place < parts.len() && parts.len() < MOST {
        match (arena.head(parts[place]), arena.args(parts[place])) {
            (Head::Op(Op::And), &[first, second]) => {
                parts[place] = first;
                parts.push(second);
            }
            _ => place += 1,
        }
    }
    parts
}
