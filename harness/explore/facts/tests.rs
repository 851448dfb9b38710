use super::{Facts, Footing};
use crate::explore::testing::{RandomTerms, value};
use crate::simplify::Simplifier;
use crate::simplify::shapes::truth;
use crate::term::{Id, Sort, Val};

/// The conditions that are left of `texts`, or `None` if they are found to conflict.
fn conjoin(texts: &[&str]) -> Option<String> {
    let mut terms = RandomTerms::new(0);
    let mut simplifier = Simplifier::default();
    let mut facts = Facts::default();
    for text in texts {
        let term = terms.read(text);
        let simple = simplifier.simplify(&mut terms.arena, term);
        if !facts.assume(&mut terms.arena, &mut simplifier, simple, Footing::Stated) {
            return None;
        }
    }
    Some(facts.conditions().map(|id| terms.arena.show(id)).collect::<Vec<_>>().join(" && "))
}

#[test]
fn plain_conflicts_are_found() {
    for texts in [
        &["x < 0", "0 < x"][..],
        &["0 < x", "x < 1"],
        &["x < y", "y < x + 1"],
        &["len(a) < 0"],
        &["head(t) + nth(t, 1) > 4"],
        &["head(unit) >= 1.0"],
        &["0 < x", "x * x <= 0"],
        &["!(b || w = 1#8)", "w = 1#8"],
        &["x >= 0", "x != 0", "x < 1"],
    ] {
        assert_eq!(conjoin(texts), None, "{texts:?}");
    }
}

#[test]
fn a_tighter_bound_takes_the_place_of_a_looser() {
    assert_eq!(conjoin(&["0 < x", "b", "0 < x - 1", "x < 9", "0 < x"]).unwrap(), "1 < x && b && x < 9");
    assert_eq!(conjoin(&["0 < x", "x < 9", "x = 4"]).unwrap(), "x = 4");
    assert_eq!(conjoin(&["0.0 < r", "r < 1.0"]).unwrap(), "0.0 < r && r < 1.0");
}

#[test]
fn the_conditions_hold_exactly_where_all_that_was_assumed_does() {
    let mut terms = RandomTerms::new(3);
    let mut simplifier = Simplifier::default();
    let mut conflicts = 0;
    for round in 0..4000 {
        let mut facts = Facts::default();
        let mut assumed = Vec::new();
        let mut possible = true;
        while possible && assumed.len() < 4 {
            assumed.push(terms.term(Sort::Bool, 1 + round % 3));
            let simple = simplifier.simplify(&mut terms.arena, assumed[assumed.len() - 1]);
            possible = facts.assume(&mut terms.arena, &mut simplifier, simple, Footing::Stated);
        }
        conflicts += usize::from(!possible);
        let kept: Vec<Id> = facts.conditions().chain([truth(possible)]).collect();
        for _ in 0..12 {
            let state = terms.state();
            let arena = &mut terms.arena;
            let [before, after] =
                [&assumed, &kept].map(|all| all.iter().all(|&id| value(arena, id, &state) == Val::Bool(true)));
            assert_eq!(before, after, "{:?}", assumed.iter().map(|&id| arena.show(id)).collect::<Vec<_>>());
        }
    }
    assert!((400..3600).contains(&conflicts), "{conflicts}");
}
