//! The oracle's evaluator: one term in one state.
//!
//! It shares no substitution, memo or vector kernel with the symbolic side. It also reads `defined` and `fun`
//! directly, so their expansions are tested against it.

use super::{Arena, Head, Id, Op, Sort, Val, Word, deep};
use std::sync::Arc;

/// One element of a stream that a step has read: which stream, and the position from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Take {
    pub stream: usize,
    pub position: u64,
}

impl Take {
    /// The element `skip` places into a stream value.
    pub fn of(value: &Val, skip: u64) -> Option<Take> {
        let Val::Stream(_, stream) = value else { return None };
        Some(Take { stream: Arc::as_ptr(&stream.items).addr(), position: stream.offset.saturating_add(skip) })
    }
}

#[derive(Debug, Default)]
pub struct Evaluator {
    /// States, one after another. A state is named by where it starts.
    pub words: Vec<Word>,
    /// Set when evaluation meets an undefined operation; the caller clears it.
    pub undefined: bool,
    pub takes: Vec<Take>,
    /// While a rule is read: the program that it is applied to.
    pub program: Id,
    /// While a rule is read: its states are `rule_states[frame..]`, numbered as in [`Head::At`].
    pub rule_states: Vec<u32>,
    pub frame: usize,
}

impl Evaluator {
    /// Forgets all states, and makes `state` the one at 0.
    #[inline]
    pub fn load(&mut self, state: &[Word]) {
        // A state is a few words, for which a loop is quicker than a call to copy memory.
        self.words.resize(state.len(), Word::ZERO);
        self.words.iter_mut().zip(state).for_each(|(to, word)| *to = *word);
        self.takes.clear();
        self.undefined = false;
    }

    /// The value of `id` in `state`, if it is defined there and within the limit.
    pub fn defined_value(&mut self, arena: &mut Arena, id: Id, state: &[Word]) -> Option<Word> {
        self.load(state);
        let word = self.eval(arena, id, 0);
        (!self.undefined && word != Word::LIMIT).then_some(word)
    }

    /// The value of `id` in the state that starts at `state`.
    #[inline(always)]
    pub fn eval(&mut self, arena: &mut Arena, id: Id, state: u32) -> Word {
        match arena.head(id) {
            Head::Var(index) | Head::Formal(index) => self.words[(state + index) as usize],
            Head::Lit => arena.word(id),
            _ if arena.size(id) < 64 => self.compound(arena, id, state),
            _ => self.large(arena, id, state),
        }
    }

    #[inline(never)]
    fn large(&mut self, arena: &mut Arena, id: Id, state: u32) -> Word {
        deep(arena.size(id), || self.compound(arena, id, state))
    }

    fn compound(&mut self, arena: &mut Arena, id: Id, state: u32) -> Word {
        let [a, b, c] = arena.operands(id);
        let op = match arena.head(id) {
            Head::Op(op) => op,
            Head::Param(index) => return self.eval(arena, arena.args(self.program)[index as usize], state),
            Head::At(index) => return self.eval(arena, a, self.rule_states[self.frame + index as usize]),
            Head::Call(index) => return self.call(arena, id, index, state),
            _ => return self.is_defined(arena, a, state),
        };
        let first = self.eval(arena, a, state);
        match (op, first) {
            (_, Word::LIMIT) => Word::LIMIT,
            (Op::Not, _) => Word::bool(first == Word::FALSE),
            (Op::And, Word::FALSE) | (Op::Or, Word::TRUE) => first,
            (Op::And | Op::Or, _) | (Op::Ite, Word::TRUE) => self.eval(arena, b, state),
            (Op::Ite, _) => self.eval(arena, c, state),
            _ if op.arity() == 2 => {
                let second = self.eval(arena, b, state);
                Word::fast(op, arena.sort(a), first, second)
                    .unwrap_or_else(|| self.apply(arena, op, &[(first, arena.sort(a)), (second, arena.sort(b))]))
            }
            _ if op.arity() == 1 => self.apply(arena, op, &[(first, arena.sort(a))]),
            _ => {
                let (second, third) = (self.eval(arena, b, state), self.eval(arena, c, state));
                self.apply(arena, op, &[(first, arena.sort(a)), (second, arena.sort(b)), (third, arena.sort(c))])
            }
        }
    }

    #[inline(never)]
    fn apply(&mut self, arena: &mut Arena, op: Op, args: &[(Word, Sort)]) -> Word {
        if matches!(op, Op::Head | Op::Nth) {
            let skip = args.get(1).and_then(|(count, _)| count.as_small()).unwrap_or(0).unsigned_abs();
            self.takes.extend(arena.heap.view(args[0].0, args[0].1).and_then(|stream| Take::of(&stream, skip)));
        }
        let (word, defined) = arena.heap.apply(op, args);
        self.undefined |= !defined;
        word
    }

    #[inline(never)]
    fn is_defined(&mut self, arena: &mut Arena, id: Id, state: u32) -> Word {
        let (outer, taken) = (std::mem::take(&mut self.undefined), self.takes.len());
        let word = self.eval(arena, id, state);
        self.takes.truncate(taken);
        let defined = !std::mem::replace(&mut self.undefined, outer);
        if word == Word::LIMIT { word } else { Word::bool(defined) }
    }

    #[inline(never)]
    fn call(&mut self, arena: &mut Arena, id: Id, index: u32, state: u32) -> Word {
        let frame = self.words.len();
        for place in 0..arena.args(id).len() {
            let word = self.eval(arena, arena.args(id)[place], state);
            self.words.push(word);
        }
        let (body, requires) = (arena.fun(index).body, arena.fun(index).requires);
        let result = super::grow(|| match self.eval(arena, requires, frame as u32) {
            _ if self.words[frame..].contains(&Word::LIMIT) => Word::LIMIT,
            Word::TRUE => self.eval(arena, body, frame as u32),
            Word::FALSE => {
                self.undefined = true;
                arena.heap.pack(Val::zero(arena.sort(id)))
            }
            _ => Word::LIMIT,
        });
        self.words.truncate(frame);
        result
    }
}
