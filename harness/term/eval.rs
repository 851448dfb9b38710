//! The concrete side's evaluator: one term in one state.
//!
//! It shares no substitution, memo or vector kernel with the symbolic side. It also reads `defined` and `fun`
//! directly, so their expansions are tested against it.

use super::{Arena, FunId, Head, Id, Op, Placeholder, SHALLOW, Sort, Val, Word, grow};
use std::sync::Arc;

/// One element of a stream that a step has read: which stream, and the position from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

/// Gives placeholders their meaning.
pub trait Scope {
    /// The term that the node `id` stands for when it is read in `state`, and the state in which to read that term.
    fn resolve(&self, arena: &Arena, id: Id, placeholder: Placeholder, state: u32) -> (Id, u32);
}

/// The scope of terms that hold no placeholder.
struct Closed;

impl Scope for Closed {
    fn resolve(&self, _: &Arena, _: Id, _: Placeholder, _: u32) -> (Id, u32) {
        unreachable!("only the terms of rules and claims hold placeholders, and they are read in a scope")
    }
}

#[derive(Debug, Default)]
pub struct Evaluator {
    /// States, one after another. A state is named by where it starts.
    pub words: Vec<Word>,
    /// Set when evaluation meets an undefined operation; the caller clears it.
    pub undefined: bool,
    pub takes: Vec<Take>,
    /// The value of each symbol, by its number. One that has none is zero.
    pub symbols: Vec<Word>,
}

impl Evaluator {
    /// Forgets all states, and makes `state` the one at 0.
    #[inline]
    pub fn load(&mut self, state: &[Word]) {
        // A state is a few words, for which a loop is quicker than a call to copy memory.
        self.words.resize(state.len(), Word::ZERO);
        for (to, word) in self.words.iter_mut().zip(state) {
            *to = *word;
        }
        self.takes.clear();
        self.undefined = false;
    }

    /// The value of `id` in `state`, if it is defined there and within the limit.
    pub fn defined_value(&mut self, arena: &mut Arena, id: Id, state: &[Word]) -> Option<Word> {
        self.load(state);
        let word = self.eval(arena, id, 0);
        if self.undefined || word == Word::LIMIT { None } else { Some(word) }
    }

    /// The value of `id` in the state that starts at `state`.
    #[inline(always)]
    pub fn eval(&mut self, arena: &mut Arena, id: Id, state: u32) -> Word {
        self.eval_in(&Closed, arena, id, state)
    }

    /// As [`Evaluator::eval`], for a term with placeholders.
    #[inline(always)]
    pub fn eval_in(&mut self, scope: &impl Scope, arena: &mut Arena, id: Id, state: u32) -> Word {
        match arena.head(id) {
            Head::Var(index) | Head::Formal(index) => self.words[(state + index) as usize],
            Head::Lit => arena.word(id),
            _ if arena.size(id) < SHALLOW => self.compound(scope, arena, id, state),
            _ => self.large(scope, arena, id, state),
        }
    }

    #[inline(never)]
    fn large(&mut self, scope: &impl Scope, arena: &mut Arena, id: Id, state: u32) -> Word {
        grow(|| self.compound(scope, arena, id, state))
    }

    fn compound(&mut self, scope: &impl Scope, arena: &mut Arena, id: Id, state: u32) -> Word {
        match arena.head(id) {
            Head::Op(op) => self.operation(scope, arena, op, arena.operands(id), state),
            Head::Placeholder(placeholder) => {
                let (term, state) = scope.resolve(arena, id, placeholder, state);
                self.eval_in(scope, arena, term, state)
            }
            Head::Call(fun) => self.call(scope, arena, id, fun, state),
            Head::Symbol(number) => self.symbols.get(number as usize).copied().unwrap_or(Word::ZERO),
            _ => self.is_defined(scope, arena, arena.operands(id)[0], state),
        }
    }

    #[inline(always)]
    fn operation(&mut self, scope: &impl Scope, arena: &mut Arena, op: Op, [a, b, c]: [Id; 3], state: u32) -> Word {
        let first = self.eval_in(scope, arena, a, state);
        match (op, first) {
            (_, Word::LIMIT) => Word::LIMIT,
            (Op::Not, _) => Word::bool(first == Word::FALSE),
            (Op::And, Word::FALSE) | (Op::Or, Word::TRUE) => first,
            (Op::And | Op::Or, _) | (Op::Ite, Word::TRUE) => self.eval_in(scope, arena, b, state),
            (Op::Ite, _) => self.eval_in(scope, arena, c, state),
            _ if op.arity() == 2 => {
                let second = self.eval_in(scope, arena, b, state);
                let sort = arena.sort(a);
                match arena.heap.binary(op, sort, first, second) {
                    Some(word) => word,
                    None => self.apply(arena, op, &[(first, sort), (second, arena.sort(b))]),
                }
            }
            _ if op.arity() == 1 => self.apply(arena, op, &[(first, arena.sort(a))]),
            _ => {
                let second = self.eval_in(scope, arena, b, state);
                let third = self.eval_in(scope, arena, c, state);
                self.apply(arena, op, &[(first, arena.sort(a)), (second, arena.sort(b)), (third, arena.sort(c))])
            }
        }
    }

    #[inline(never)]
    fn apply(&mut self, arena: &mut Arena, op: Op, args: &[(Word, Sort)]) -> Word {
        if op.draws() {
            let (stream, sort) = args[0];
            let skip = args.get(1).and_then(|(count, _)| count.as_small()).unwrap_or(0).unsigned_abs();
            self.takes.extend(arena.heap.view(stream, sort).and_then(|stream| Take::of(&stream, skip)));
        }
        let (word, defined) = arena.heap.apply(op, args);
        self.undefined |= !defined;
        word
    }

    /// `defined(id)`, which is itself always defined and takes no draw.
    #[inline(never)]
    fn is_defined(&mut self, scope: &impl Scope, arena: &mut Arena, id: Id, state: u32) -> Word {
        let outer = self.undefined;
        let taken = self.takes.len();
        self.undefined = false;
        let word = self.eval_in(scope, arena, id, state);
        let defined = !self.undefined;
        self.undefined = outer;
        self.takes.truncate(taken);
        if word == Word::LIMIT { word } else { Word::bool(defined) }
    }

    /// The arguments become a state of their own, in which the `fun`'s parameters are the variables.
    #[inline(never)]
    fn call(&mut self, scope: &impl Scope, arena: &mut Arena, id: Id, fun: FunId, state: u32) -> Word {
        let arguments = self.words.len();
        for place in 0..arena.args(id).len() {
            let word = self.eval_in(scope, arena, arena.args(id)[place], state);
            self.words.push(word);
        }
        let result = grow(|| self.body(arena, fun, arguments));
        self.words.truncate(arguments);
        result
    }

    fn body(&mut self, arena: &mut Arena, fun: FunId, arguments: usize) -> Word {
        if self.words[arguments..].contains(&Word::LIMIT) {
            return Word::LIMIT;
        }
        match self.eval(arena, arena.fun(fun).requires, arguments as u32) {
            Word::TRUE => self.eval(arena, arena.fun(fun).body, arguments as u32),
            Word::FALSE => {
                self.undefined = true;
                arena.heap.pack(Val::zero(arena.fun(fun).result))
            }
            _ => Word::LIMIT,
        }
    }
}
