use super::{Effort, Goal, Miss, Origins, Search, SearchEnd};
use crate::Spec;
use crate::spec::{Dialect, Source, Typed};
use crate::term::{Arena, Choices, Id, Word};

const NUMBERS: &str = "vars x, y: Int  vars r: Rat  vars a: Array<Int>  hidden t: Stream<Int> ~ uniform(0, 9)";

/// An arena with these variables, and a condition on them.
fn condition(variables: &str, text: &str) -> (Arena, Id) {
    let spec = Spec::parse(&format!("language L {variables} op skip rule skip: (skip, s) => s")).unwrap();
    let mut arena = spec.0.arena.clone();
    let id = Typed::new(&spec.0, Source::text("test", text), Dialect::Running).expression(&mut arena, None).unwrap();
    (arena, id)
}

fn effort() -> Effort {
    Effort { batches: 8, moves: 256, depth: 4 }
}

#[test]
fn a_move_lands_on_the_boundary_or_beside_it() {
    for (miss, expected) in [(Miss::None, "7"), (Miss::Above, "8"), (Miss::Below, "6")] {
        let (mut arena, comparison) = condition(NUMBERS, "3 * x + 1 < 22");
        let mut state = arena.default_state();
        Search::default().land(&mut arena, &mut Choices::seeded(0, 0), comparison, &mut state, miss);
        assert_eq!(arena.show_value(0, state[0]), expected);
    }
}

#[test]
fn random_moves_satisfy_a_conjunction_of_equations() {
    let (mut arena, goal) = condition(NUMBERS, "x + 5 = 1000 && 2 * y = 64");
    let mut state = arena.default_state();
    let mut search = Search::default();
    assert_eq!(search.satisfy(&mut arena, &mut Choices::seeded(0, 0), goal, &mut state, 2), SearchEnd::Found);
    assert_eq!(search.value(&mut arena, goal, &state), Word::TRUE);
}

#[test]
fn a_repair_reaches_each_kind_of_location() {
    for text in ["7 * x = 91 && y < x - 100", "3.0 * r = 1.0", "len(a) = 5 && a[3] = x + 40", "nth(t, 2) = head(t) + 4"]
    {
        let (mut arena, goal) = condition(NUMBERS, text);
        let mut state = arena.default_state();
        let mut search = Search::default();
        let end = search.repair(&mut arena, &Goal::unbounded(&[goal]), &mut state, &mut effort());
        assert_eq!(end, SearchEnd::Found, "{text}");
        assert_eq!(search.value(&mut arena, goal, &state), Word::TRUE, "{text}");
    }
}

#[test]
fn a_repair_that_fails_leaves_the_state_as_it_was() {
    for text in ["x < y && y < x", "head(t) = 10", "len(a) = 1000000"] {
        let (mut arena, goal) = condition(NUMBERS, text);
        let start = arena.default_state();
        let mut state = start.clone();
        let end = Search::default().repair(&mut arena, &Goal::unbounded(&[goal]), &mut state, &mut effort());
        assert_eq!(end, SearchEnd::GaveUp, "{text}");
        assert_eq!(state, start, "{text}");
    }
}

#[test]
fn only_trying_every_state_shows_that_there_is_none() {
    for (variables, text, expected) in [
        ("vars w: Bv<8>", "w * w = 2#8", SearchEnd::Impossible),
        ("vars w: Bv<8>", "w * w = 17#8", SearchEnd::Found),
        ("vars w: Bv<16>", "w * w = 2#16", SearchEnd::GaveUp),
        (NUMBERS, "x * x = 2", SearchEnd::GaveUp),
    ] {
        let (mut arena, goal) = condition(variables, text);
        let mut state = arena.default_state();
        let origins = Origins { guesses: &[], choices: &mut Choices::seeded(0, 0) };
        assert_eq!(Search::default().find(&mut arena, goal, origins, &mut state, &mut effort()), expected, "{text}");
    }
}
