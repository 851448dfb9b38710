//! The one generator of cases. A case is a function of a sequence of choices, or of a seed and its own number.

use super::grammar::{BOOL, Grammar};
use super::input::{Root, UNROLL};
use super::values::Spread;
use super::{Enumeration, Input, Parts};
use crate::semantics::Unfolder;
use crate::semantics::{CHECK_FUEL, Concrete, Successors};
use crate::spec::{Hole, LanguageDef};
use crate::term::{Arena, Choices, Evaluator, Id, Op, Sort, Word};

/// The first cases are the smallest programs in order. After them one case in `ENUMERATE_EVERY` goes on with that.
const ENUMERATED_FIRST: u64 = 12;
const ENUMERATE_EVERY: u64 = 16;
const ENUMERATED_MOST: u64 = 1 << 12;
/// Random cases reach their full size after this many.
const GROWN_AFTER: u64 = 1 << 13;
/// Of this many cases, the last two are the one before them with a small change.
const FAMILY: u64 = 16;
const CLAIM_EVERY: u64 = 8;

const EVERYTHING: Parts = Parts { program: true, sigma: true, pc: true, term: true, claim: false };

/// What one case draws from. Leaving things out of some cases makes the rest dense (swarm testing).
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The operators and statements that are switched on.
    pub swarm: u64,
    /// How many variables of each sort are used.
    pub variables: usize,
    pub literals: Spread,
    /// Of 16 leaves, how many are literals.
    pub literal_odds: usize,
    /// Of 16 new conditions, how many are built around the planted state.
    pub planted_odds: usize,
    /// Of 32 conditions, how many repeat an earlier one, or nearly.
    pub correlated_odds: usize,
    /// The largest size of an expression.
    pub expressions: usize,
}

const PLAIN: Style = Style {
    swarm: u64::MAX,
    variables: usize::MAX,
    literals: Spread::Small,
    literal_odds: 6,
    planted_odds: 3,
    correlated_odds: 5,
    expressions: 3,
};

pub struct Generator<'a> {
    pub language: &'a LanguageDef,
    pub grammar: &'a Grammar,
    pub enumeration: Enumeration<'a>,
    pub choices: Choices,
    pub(super) style: Style,
    /// Whether hidden variables and the operators of outputs may be used, as in σ and φ.
    pub(super) symbolic: bool,
    /// What this case holds so far, to use again: by kind its literals and its compound terms, and its conditions.
    pub(super) seen: Vec<Vec<Word>>,
    pub(super) pool: Vec<Vec<Id>>,
    pub(super) guards: Vec<Id>,
    /// A state that conditions are built around. It is empty until one needs it.
    pub(super) planted: Vec<Word>,
    pub(super) previous: Option<Id>,
    /// The variable last written, and the one that a loop around this place counts with.
    pub(super) written: Option<Id>,
    pub(super) counter: Option<Id>,
    pub(super) nesting: usize,
    pub(super) eval: Evaluator,
    pub(super) unfolder: Unfolder<'a>,
    pub(super) paths: Successors,
    concrete: Concrete<'a>,
    has_internal: bool,
}

impl<'a> Generator<'a> {
    /// The grammar must have programs. Cases are made in clones of its arena.
    pub fn new(language: &'a LanguageDef, grammar: &'a Grammar) -> Generator<'a> {
        Generator {
            language,
            grammar,
            enumeration: Enumeration::new(grammar),
            choices: Choices::seeded(0, 0),
            style: PLAIN,
            symbolic: false,
            seen: vec![Vec::new(); grammar.kinds.len()],
            pool: vec![Vec::new(); grammar.kinds.len()],
            guards: Vec::new(),
            planted: Vec::new(),
            previous: None,
            written: None,
            counter: None,
            nesting: 0,
            eval: Evaluator::default(),
            unfolder: Unfolder::new(language),
            paths: Successors::default(),
            concrete: Concrete::new(language),
            has_internal: language.operators.iter().any(|operator| operator.internal),
        }
    }

    /// Forgets the last case, and goes on with these choices in the plainest style.
    pub fn begin(&mut self, choices: Choices) {
        self.choices = choices;
        self.seen.iter_mut().for_each(Vec::clear);
        self.pool.iter_mut().for_each(Vec::clear);
        self.guards.clear();
        self.planted.clear();
        (self.style, self.symbolic, self.previous, self.written) = (PLAIN, false, None, None);
    }

    /// Makes `input` the case with this number, with `lanes` states.
    pub fn case(&mut self, arena: &mut Arena, seed: u64, number: u64, lanes: usize, input: &mut Input) {
        let changes = (number % FAMILY).saturating_sub(FAMILY - 3);
        self.begin(Choices::seeded(seed, number - changes));
        let enumerated = match number.checked_sub(ENUMERATED_FIRST) {
            None => Some(number),
            Some(later) => number.is_multiple_of(ENUMERATE_EVERY).then_some(ENUMERATED_FIRST + later / ENUMERATE_EVERY),
        };
        let small =
            enumerated.filter(|&number| number < ENUMERATED_MOST).and_then(|n| self.enumeration.program(arena, n));
        let growth = (number - changes).min(GROWN_AFTER) * 256 / GROWN_AFTER;
        let follow = self.draft(arena, small, growth as usize, input);
        if changes > 0 {
            self.choices = Choices::seeded(seed, number);
            self.vary(arena, input);
        }
        if number % CLAIM_EVERY == 1 && !self.language.claims.is_empty() {
            self.claim(arena, (number / CLAIM_EVERY) as usize % self.language.claims.len(), input);
        }
        self.finish(arena, follow, lanes, input);
    }

    /// Makes `input` a case from any choices. `growth` is from 0, for small cases, to 256.
    pub fn case_from(&mut self, arena: &mut Arena, choices: Choices, growth: usize, lanes: usize, input: &mut Input) {
        self.begin(choices);
        let follow = self.draft(arena, None, growth, input);
        self.finish(arena, follow, lanes, input);
    }

    fn choose_style(&mut self, scale: usize) {
        use Spread::*;
        let choices = &mut self.choices;
        self.style = Style {
            swarm: match choices.below(4) {
                0 | 1 => u64::MAX,
                2 => choices.bits() | choices.bits(),
                _ => choices.bits(),
            },
            variables: [usize::MAX, usize::MAX, 2, 2, 1][choices.below(5)],
            literals: [Small, Small, Small, Tiny, Mixed, Mixed, Mixed, Wide][choices.below(8)],
            literal_odds: [6, 6, 2, 2, 10][choices.below(5)],
            planted_odds: [2, 3, 4, 14][choices.below(4)],
            correlated_odds: [3, 3, 6, 20][choices.below(4)],
            expressions: 3 + choices.below(3 + 2 * scale),
        };
    }

    /// Everything but the states. Says whether they should follow the program's paths.
    fn draft(&mut self, arena: &mut Arena, small: Option<Id>, growth: usize, input: &mut Input) -> bool {
        // Even a grown run keeps making small cases, since those are the quickest to check.
        let scale = 2 + self.choices.below(2 + growth / 40);
        self.choose_style(scale);
        (input.unroll, input.fuel, input.claim) = (UNROLL, CHECK_FUEL, None);
        input.arguments.clear();
        let follow;
        (input.program, follow) = small.map_or_else(|| self.program(arena, scale, input), |small| (small, false));

        self.symbolic = true;
        self.written = None;
        input.sigma.clone_from(&self.grammar.identity);
        // σ and a φ of its own would mostly undo what was built around the planted state.
        let disturbs = self.planted.is_empty() || self.choices.chance(1, 3);
        let odds = if disturbs { [0, 1, 2, 3][self.choices.below(4)] } else { 0 };
        for var in (0..input.sigma.len().min(64)).filter(|_| odds > 0) {
            if self.choices.chance(odds, 4) {
                input.sigma[var] = self.defined(arena, |generator, arena| generator.entry(arena, var));
            }
        }
        let size = self.expression_size() + 2;
        input.pc = Id::TRUE;
        if self.choices.chance(1, 2) {
            input.pc = self.defined(arena, |generator, arena| generator.condition(arena, size));
            if !disturbs && self.planted_value(arena, input.pc) == Some(Word::FALSE) {
                let negation = self.grammar.production(Op::Not, BOOL, BOOL);
                input.pc = negation.map_or(Id::TRUE, |_| arena.not(input.pc));
            }
        }
        let (kind, size) = (self.grammar.term_kinds[self.choices.below(self.grammar.term_kinds.len())], size + 1);
        input.term = self.defined(arena, |generator, arena| {
            let bundle = generator.choices.chance(2, 5).then(|| generator.bundle(arena, kind)).flatten();
            bundle.unwrap_or_else(|| match kind {
                BOOL => generator.condition(arena, size + 2),
                _ => generator.expression(arena, kind, size),
            })
        });
        follow
    }

    /// A program of one of the shapes, and whether states should follow its paths. Sets the bounds that it needs.
    fn program(&mut self, arena: &mut Arena, scale: usize, input: &mut Input) -> (Id, bool) {
        let (shape, count) = (self.choices.below(512), 1 + self.choices.below(scale + 2));
        let expressions = self.style.expressions;
        // From here on a shape is about its statements, so its expressions are small.
        if shape >= 208 {
            self.style.expressions = 3;
        }
        let shaped = match shape {
            0..52 => self.bundled(arena),
            52..84 => {
                self.style.expressions += 4;
                Some(self.statement(arena, shape / 72 + 1))
            }
            84..160 => self.decision(arena),
            160..184 => self.unusual_form(arena),
            184..208 => None,
            208..272 => Some(self.chain(arena, 1 + count + usize::from(shape == 208) * 6 * count)),
            272..340 => Some(self.branching(arena, 1 + shape % 3)),
            340..372 => self.ladder(arena),
            372..420 => self.exits(arena, 1).or_else(|| self.decision(arena)),
            420..460 => self.accesses(arena),
            460..463 => self.tower(arena, 4 + 4 * count),
            463..511 => {
                input.unroll += (shape % 6).saturating_sub(3) as u32;
                self.counted(arena, shape % 6, count - 1)
            }
            _ => {
                let rounds = 17 + self.choices.below(284);
                (input.unroll, input.fuel) = (rounds as u32 + 2, 16 * CHECK_FUEL);
                self.counted(arena, rounds, count % 2)
            }
        };
        self.style.expressions = expressions;
        let program = shaped.unwrap_or_else(|| {
            (input.unroll, input.fuel) = (UNROLL, CHECK_FUEL);
            self.statement(arena, count)
        });
        (program, (272..372).contains(&shape) && shape % 4 == 0)
    }

    /// What `make` gives, tried again a few times while it is undefined in the planted state. A σ, φ or term that
    /// is undefined everywhere would only have its states discarded.
    fn defined(&mut self, arena: &mut Arena, make: impl Fn(&mut Self, &mut Arena) -> Id) -> Id {
        let mut term = make(self, arena);
        for _ in 0..if self.grammar.partial { 3 } else { 0 } {
            if self.planted_value(arena, term).is_some() {
                break;
            }
            term = make(self, arena);
        }
        term
    }

    /// What σ maps a variable to. One with a law stays within its support, as it would in a run.
    fn entry(&mut self, arena: &mut Arena, var: usize) -> Id {
        let (own, kind) = (self.grammar.identity[var], self.grammar.var_kinds[var]);
        match &self.language.arena.vars()[var] {
            variable if variable.sort.is_stream() => (0..1 + self.choices.below(3)).fold(own, |stream, _| {
                let shifts = |p: &&super::grammar::Production| {
                    p.operands[..] == [kind] && matches!(p.head, crate::term::Head::Op(Op::Tail | Op::Drop))
                };
                let production = self.choices.pick(&self.grammar.kinds[kind].productions).filter(shifts);
                production.map_or(stream, |p| self.grammar.build(arena, p, kind, [stream][..].into(), 1))
            }),
            variable if variable.distribution.is_some() => own,
            variable => {
                let size = self.expression_size();
                self.expression(arena, kind, if matches!(variable.sort, Sort::Array(_)) { size + 2 } else { size })
            }
        }
    }

    /// One small change to a case, since nearly equal requests in a row are what shows a bad cache.
    fn vary(&mut self, arena: &mut Arena, input: &mut Input) {
        input.term = self.tweak(arena, input.term);
        let var = self.choices.below(input.sigma.len());
        match self.choices.below(4) {
            0 if var < input.sigma.len() => input.set(Root::Sigma(var), self.entry(arena, var)),
            1 if input.pc == Id::TRUE => input.pc = self.condition(arena, 3),
            1 => input.pc = self.tweak(arena, input.pc),
            _ if input.fuel == CHECK_FUEL => {
                self.symbolic = false;
                input.program = self.tweak(arena, input.program);
            }
            _ => {}
        }
    }

    fn claim(&mut self, arena: &mut Arena, claim: usize, input: &mut Input) {
        let claim = claim.into();
        self.pool.iter_mut().for_each(Vec::clear);
        self.guards.clear();
        (self.symbolic, self.style.expressions, input.claim) = (false, self.style.expressions.min(5), Some(claim));
        for param in &self.language.claims[claim].params {
            let kind = param.hole.sort().and_then(|sort| self.grammar.kind_of(sort)).unwrap_or(BOOL);
            let count = 1 + self.choices.below(6) / 4;
            match param.hole {
                Hole::Stmt => input.arguments.push(self.statement(arena, count)),
                Hole::Var(_) if self.grammar.kinds[kind].vars.is_empty() => input.claim = None,
                hole => input.arguments.push(self.argument(arena, (hole, kind))),
            }
        }
    }

    fn finish(&mut self, arena: &mut Arena, follow: bool, lanes: usize, input: &mut Input) {
        input.states.clear();
        input.lanes = 0;
        self.add_states(arena, input, EVERYTHING, lanes);
        if follow {
            self.follow_paths(arena, input);
        }
        // Internal operators arise only by running, so some cases start a few steps in.
        if self.has_internal && lanes > 0 && self.choices.chance(1, 8) {
            let (mut state, mut program) = (input.state(0).to_vec(), input.program);
            for _ in 0..1 + self.choices.below(4) {
                let Some(next) = self.concrete.step(arena, program, &state).ok().filter(|&next| arena.size(next) < 400)
                else {
                    break;
                };
                if arena.is_outcome(next) {
                    break;
                }
                program = next;
                state.copy_from_slice(self.concrete.state());
                if !self.language.is_source(arena, program) {
                    input.program = program;
                }
            }
        }
    }
}
