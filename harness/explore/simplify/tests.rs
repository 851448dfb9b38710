use super::Simplifier;
use crate::explore::testing::{RandomTerms, value};

#[test]
fn terms_read_as_a_person_would_write_them() {
    let mut terms = RandomTerms::new(0);
    for (given, expected) in [
        ("0 - x", "0 - x"),
        ("x < 0", "x < 0"),
        ("!(x < 0)", "x >= 0"),
        ("x + 1 + 1", "x + 2"),
        ("1 + x - 3", "x - 2"),
        ("0 - (0 - x)", "x"),
        ("x + 1 + y - (y + 1)", "x"),
        ("0 < x - 1 - 1", "2 < x"),
        ("x + 1 < x", "false"),
        ("2 * (x * 3)", "6 * x"),
        ("x / x", "x / x"),
        ("w - 1#8 - 1#8", "w - 2#8"),
        ("bvult(w + 1#8, w)", "bvult(w + 1#8, w)"),
        ("head(tail(t))", "nth(t, 1)"),
        ("tail(drop(tail(t), 2))", "drop(t, 4)"),
        ("len(store(push(a, 1), x, y))", "len(a) + 1"),
        ("store(a, x, 7)[x + 1]", "a[x + 1]"),
        ("store(a, 1, y)[1]", "ite(1 < len(a), y, 0)"),
        ("x < y && !(x < y)", "false"),
        ("half(9) + half(x)", "half(x) + 4"),
    ] {
        let term = terms.read(given);
        let simple = Simplifier::default().simplify(&mut terms.arena, term);
        assert_eq!(terms.arena.show(simple), expected, "{given}");
    }
}

#[test]
fn a_term_keeps_its_value_even_where_it_is_undefined() {
    let mut terms = RandomTerms::new(1);
    let mut simplifier = Simplifier::default();
    let mut changed = 0;
    for round in 0..30_000 {
        let mark = terms.arena.mark();
        let term = terms.term(RandomTerms::SORTS[round % RandomTerms::SORTS.len()], 4);
        let simple = simplifier.simplify(&mut terms.arena, term);
        changed += usize::from(simple != term);
        for _ in 0..4 {
            let state = terms.state();
            let arena = &mut terms.arena;
            let [before, after] = [term, simple].map(|id| value(arena, id, &state));
            assert_eq!(before, after, "{} => {} in {}", arena.show(term), arena.show(simple), arena.show_state(&state));
        }
        terms.arena.rollback(mark);
        simplifier.forget();
    }
    assert!(changed > 10_000, "{changed}");
}
