//! The cases on which mutants are compared with the spec. All mutants share them.

use crate::Spec;
use crate::case::{Generator, Grammar, Input};
use crate::term::{Arena, Head};
use std::sync::OnceLock;

const LANES: usize = 16;
/// The cases whose contents are remembered.
const MOST_REMEMBERED: u64 = 1 << 17;

pub struct Cases<'a> {
    pub spec: &'a Spec,
    pub grammar: Grammar,
    seed: u64,
    /// For each case that has been made, the statements and `fun`s in its program.
    heads: Vec<OnceLock<Box<[Head]>>>,
}

impl<'a> Cases<'a> {
    /// A search takes at most `count` of them.
    pub fn new(spec: &'a Spec, seed: u64, count: u64) -> Cases<'a> {
        let heads = (0..count.min(MOST_REMEMBERED)).map(|_| OnceLock::new()).collect();
        Cases { spec, grammar: Grammar::new(&spec.0, spec.0.arena.clone()), seed, heads }
    }

    /// Makes `input` the case with this number, unless its program has none of the heads `wanted`. Says whether it has.
    pub fn make_if_with(
        &self,
        wanted: &[Head],
        number: u64,
        generator: &mut Generator<'_>,
        arena: &mut Arena,
        input: &mut Input,
    ) -> bool {
        let has_one = |heads: &[Head]| heads.iter().any(|head| wanted.contains(head));
        let remembered = usize::try_from(number).ok().and_then(|number| self.heads.get(number));
        if remembered.and_then(OnceLock::get).is_some_and(|heads| !has_one(heads)) {
            return false;
        }
        self.make(number, generator, arena, input);
        let heads = || {
            let all = arena.subterms(&[input.program]).into_iter().map(|id| arena.head(id));
            all.filter(|head| matches!(head, Head::Stmt(_) | Head::Call(_))).collect::<Box<[Head]>>()
        };
        match remembered {
            Some(remembered) => has_one(remembered.get_or_init(heads)),
            None => has_one(&heads()),
        }
    }

    /// Every other program is small: a rule that is rare at random is soon met among all small programs, or by the one
    /// instruction that the states of a case are aimed at.
    fn make(&self, number: u64, generator: &mut Generator<'_>, arena: &mut Arena, input: &mut Input) {
        generator.case(arena, self.seed, number, LANES, input);
        if number % 2 == 1 {
            let small = match arena.next_instruction(input.program) {
                Some((_, instruction)) => arena.try_program(&[instruction]).ok(),
                None => generator.enumeration.program(arena, number / 2).map(|small| self.spec.0.confine(arena, small)),
            };
            input.program = small.unwrap_or(input.program);
        }
        input.program = arena.at_start(input.program);
    }
}
