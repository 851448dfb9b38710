use super::cells;
use crate::explore::testing::{RandomTerms, value};
use crate::term::{Id, Sort, Val, Word};
use dashu_ratio::RBig;

/// The probability of `condition` by its cells, as text.
fn measure(terms: &mut RandomTerms, condition: Id, state: &[Word]) -> Option<String> {
    let found = cells(&mut terms.arena, state, &[condition], 1000)?;
    assert_eq!(found.iter().fold(RBig::ZERO, |sum, (mass, _)| sum + mass), RBig::ONE);
    let holding = found.iter().filter(|(_, state)| value(&mut terms.arena, condition, state) == Val::Bool(true));
    Some(holding.fold(RBig::ZERO, |sum, (mass, _)| sum + mass).to_string())
}

#[test]
fn each_kind_of_draw_has_its_exact_measure_or_none() {
    let mut terms = RandomTerms::new(0);
    for (text, expected) in [
        ("head(t) + nth(t, 1) = 2", Some("1/3")),
        ("head(t) = head(t)", Some("1")),
        ("head(coins) && !head(tail(coins))", Some("2/9")),
        ("head(unit) <= 0.25 || head(unit) = 0.5", Some("1/4")),
        ("1.0 - 3.0 * head(unit) > head(unit)", Some("1/4")),
        ("floor(6.0 * head(unit)) % 3 = 1", Some("1/3")),
        ("head(unit) * 2.0 < to_rat(head(t))", Some("1/2")),
        ("head(ite(head(coins), tail(t), t)) = nth(t, 1)", Some("5/9")),
        ("bvult(head(wide), 1073741824#32)", Some("1/4")),
        ("head(wide) = 7#32", Some("1/4294967296")),
        ("head(wide) * head(wide) = 1#32", None),
        ("head(unit) < nth(unit, 1)", None),
        ("head(unit) * head(unit) < 0.5", None),
    ] {
        let condition = terms.read(text);
        let state = terms.state();
        assert_eq!(measure(&mut terms, condition, &state).as_deref(), expected, "{text}");
    }
}

#[test]
fn cells_agree_with_counting_every_sequence_of_draws() {
    let mut terms = RandomTerms::new(2);
    let mut split = 0;
    let stream = terms.arena.var_named("t").unwrap();
    let [x, y] = ["nth(t, 1)", "2 * head(t) - 1"].map(|text| terms.read(text));
    let mut sigma = terms.arena.identity();
    sigma[..2].copy_from_slice(&[x, y]);
    for _ in 0..1500 {
        let term = terms.term(Sort::Bool, 3);
        let mut state = terms.state();
        let condition = terms.arena.substitute(term, &sigma);
        let Some(found) = cells(&mut terms.arena, &state, &[condition], 1000) else { continue };
        let length =
            terms.arena.heap.unpack(found[0].1[stream], RandomTerms::SORTS[5]).unwrap().items().unwrap().len() as u32;
        let count = (0..3u32.pow(length)).filter(|number| {
            let draws = (0..length).map(|place| Val::int(number / 3u32.pow(place) % 3)).collect();
            state[stream] = terms.arena.heap.pack(Val::list(RandomTerms::SORTS[5], draws));
            value(&mut terms.arena, condition, &state) == Val::Bool(true)
        });
        let counted = (RBig::from(count.count()) / RBig::from(3u32.pow(length))).to_string();
        assert_eq!(measure(&mut terms, condition, &state), Some(counted), "{}", terms.arena.show(condition));
        split += usize::from(found.len() > 1);
    }
    assert!(split > 100, "{split}");
}
