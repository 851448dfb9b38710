use crate::explore::testing::{RandomTerms, value};
use crate::simplify::Simplifier;
use crate::term::Choices;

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
        ("pop(push(a, x))", "a"),
        ("push(push(a, x), y)[len(a)] + push(push(a, x), y)[len(push(push(a, x), y)) - 1]", "x + y"),
        ("store(push(push(a, x), y), len(a), 7)", "push(push(a, 7), y)"),
        ("pop(store([1, 2], 0, x))[0]", "x"),
        ("store(m, w, v)[w]", "v"),
        ("store(store(m, w, v), w + 1, 3)[w]", "v"),
        ("store(store(m, 1, v), w, 3)[1]", "store(store(m, 1#8, v), w, 3#4)[1#8]"),
        ("store(store(m, w, 3), w, v)", "store(m, w, v)"),
        ("store(m, w, m[w])", "m"),
        ("store({1#8: 2#4}, 3, v)[1]", "2#4"),
        ("load_le(store_le(store_le(m, w, w), w + 2, 9#8), w, 2)", "w"),
        ("store_be(m, w, w)[w + 1]", "extract(w, 3, 0)"),
        ("load_be(store_le(m, -1, w), -1, 2)", "concat(extract(w, 3, 0), extract(w, 7, 4))"),
        ("load_le(store(store(m, w, v), w + 1, 3), w, 2)", "concat(3#4, v)"),
        ("load_le(store(m, w, v), w, 2)", "load_le(store(m, w, v), w, 2)"),
        ("load_le(store_le(m, w, w), w - 2, 2)", "load_le(m, w - 2#8, 2)"),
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

/// A text with each `@` as one of `options`.
fn filled(choices: &mut Choices, form: &str, options: &[&str]) -> String {
    let fill =
        |letter: char| if letter == '@' { options[choices.below(options.len())].into() } else { letter.to_string() };
    form.chars().map(fill).collect()
}

/// Random terms seldom hold accesses that are near one another. In each form `$` is the term so far, and `@` a place.
#[test]
fn reads_through_nearby_writes_keep_their_values() {
    let writes = ["store($, @, v)", "store($, @, 3)", "store_le($, @, w)", "store_be($, @, concat(w, v))"];
    let reads = ["$[@]", "load_le($, @, 1)", "load_le($, @, 2)", "load_be($, @, 2)", "load_be($, @, 3)", "$"];
    let pushes = ["push($, x)", "push($, y)", "pop($)", "store($, @, x + 5)"];
    let indexes = ["len(a)", "len(a) + 1", "len(a) - 1", "0", "1", "-1"];
    let families: [[&[&str]; 4]; 4] = [
        [&["m", "{1#8: 2#4}", "store({1#8: 2#4}, 1, 0)"], &writes, &reads, &["w", "w + 1", "w + 2", "w - 1", "w - 2"]],
        [&["m", "{1#8: 2#4, else: 7#4}"], &writes, &reads, &["0", "1", "2", "-1", "-2", "w"]],
        [&["tiny"], &writes, &reads, &["0", "1", "bit", "bit + 1"]],
        [&["a", "[]", "[1, 2]"], &pushes, &["$[@]", "len($)", "$"], &indexes],
    ];
    let mut terms = RandomTerms::new(2);
    let mut changed = 0;
    for round in 0..8000 {
        let [bases, writes, reads, places] = families[round % families.len()];
        let choices = &mut terms.choices;
        let mut text = filled(choices, "@", bases);
        for forms in std::iter::repeat_n(writes, 1 + choices.below(4)).chain([reads]) {
            let form = filled(choices, "@", forms);
            text = filled(choices, &form, places).replace('$', &text);
        }
        let term = terms.read(&text);
        let simple = Simplifier::default().simplify(&mut terms.arena, term);
        changed += usize::from(simple != term);
        for _ in 0..4 {
            let state = terms.state();
            let arena = &mut terms.arena;
            let [before, after] = [term, simple].map(|id| value(arena, id, &state));
            assert_eq!(before, after, "{text} => {} in {}", arena.show(simple), arena.show_state(&state));
        }
    }
    assert!(changed > 4000, "{changed}");
}
