use super::*;
use crate::term::{Choices, Map, Samples, Scalar};

/// Compares each quick form that applies with the plain one, and says whether any did.
fn compare(heap: &mut Heap, op: Op, values: &[Val]) -> bool {
    let mark = heap.mark();
    let args: Vec<(Word, Sort)> = values.iter().map(|value| (heap.pack(value.clone()), value.sort())).collect();
    let plain = apply(op, &values.iter().collect::<Vec<_>>(), CHECK_BITS);
    let binary = if let [(a, sort), (b, _)] = args[..] { heap.binary(op, sort, a, b) } else { None };
    let results: Vec<Word> = binary.into_iter().chain(heap.quick(op, &args)).collect();
    for &word in &results {
        let (value, defined) = plain.clone().unwrap();
        assert_eq!((heap.unpack(word, value.sort()), true), (Some(value.clone()), defined), "{op:?} {values:?}");
        let packed = heap.pack(value);
        assert!(heap.same(word, packed), "{op:?} {values:?}");
    }
    for ((word, sort), value) in args.into_iter().zip(values) {
        assert_eq!(heap.unpack(word, sort).as_ref(), Some(value), "{op:?} changed an argument");
    }
    heap.rollback(mark);
    !results.is_empty()
}

fn fits(op: Op, values: &[Val]) -> bool {
    let operands: Vec<_> = values.iter().map(|it| (it.sort(), it.count().and_then(|n| n.try_into().ok()))).collect();
    op.sort(&operands).is_some()
}

fn drawn(sort: Sort, choices: &mut Choices) -> Val {
    match sort.samples() {
        Samples::Scalars { small, edges } if choices.below(3) > 0 => {
            let all = [small, edges].concat();
            all[choices.below(all.len())].clone()
        }
        _ => sort.arbitrary(choices),
    }
}

#[test]
fn integers_agree_with_the_plain_operators() {
    let edges = [0, 1, 2, 3, 7, 8, 127, 1 << 31, 1 << 61, 1 << 62, 1 << 63, 1 << 64, 1 << 126, i128::MAX];
    let numbers: Vec<i128> = edges.into_iter().flat_map(|n| [n, -n, n - 1, -n - 1]).collect();
    let mut heap = Heap::default();
    let mut compared = 0;
    for sort in [Sort::Int, Sort::Rat] {
        for &op in Op::ALL.iter().filter(|op| op.sort(&[(sort, None); 2]).is_some()) {
            for (&a, &b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
                compared += usize::from(compare(&mut heap, op, &[Val::number(sort, a), Val::number(sort, b)]));
            }
        }
    }
    assert!(compared > 30_000, "{compared}");
}

#[test]
fn bit_vectors_agree_with_the_plain_operators() {
    let widths = [1, 2, 8, 32, 61, 62, 63, 64, 65, 127, 128, 129, 192, 255, 256, 257, 512];
    let mut choices = Choices::seeded(1, 0);
    let mut heap = Heap::default();
    let mut compared = std::collections::BTreeMap::<Op, usize>::new();
    for width in widths.into_iter().cycle().take(150 * widths.len()) {
        let [a, b] = [(); 2].map(|()| drawn(Sort::Bv(width), &mut choices));
        let other_width = widths[choices.below(widths.len())];
        let other = drawn(Sort::Bv(other_width), &mut choices);
        let high = choices.below(width.into());
        let rests = [
            vec![],
            vec![b],
            vec![other],
            vec![Val::int(other_width.abs_diff(width))],
            vec![Val::int(high), Val::int(choices.below(high + 1))],
        ];
        for rest in rests {
            let values = [vec![a.clone()], rest].concat();
            for &op in Op::ALL.iter().filter(|&&op| fits(op, &values)) {
                if compare(&mut heap, op, &values) {
                    *compared.entry(op).or_default() += 1;
                }
            }
        }
    }
    assert!(compared.len() == 27 && compared.values().all(|&count| count > 500), "{compared:?}");
}

#[test]
fn arrays_agree_with_the_plain_operators() {
    let mut choices = Choices::seeded(2, 0);
    let mut heap = Heap::default();
    let mut compared = 0;
    for element in [Scalar::Int, Scalar::Bool, Scalar::Rat, Scalar::Bv(64), Scalar::Bv(256), Scalar::Bv(300)] {
        for _ in 0..200 {
            let [array, other] = [(); 2].map(|()| Sort::Array(element).arbitrary(&mut choices));
            let item = drawn(element.into(), &mut choices);
            let index = Val::int(choices.below(6) as i64 - 1);
            for rest in
                [vec![], vec![other], vec![array.clone()], vec![item.clone()], vec![index.clone()], vec![index, item]]
            {
                let values = [vec![array.clone()], rest].concat();
                for &op in Op::ALL.iter().filter(|&&op| fits(op, &values)) {
                    compared += usize::from(compare(&mut heap, op, &values));
                }
            }
        }
    }
    assert!(compared > 8000, "{compared}");
}

#[test]
fn arrays_that_share_their_items_keep_their_own_values() {
    let sort = Sort::Array(Scalar::Int);
    let list = |numbers: &[i64]| Val::list(sort, numbers.iter().copied().map(Val::int).collect());
    let mut heap = Heap::default();
    let push =
        |heap: &mut Heap, array, n| heap.apply(Op::Push, &[(array, sort), (Word::small(n).unwrap(), Sort::Int)]).0;
    let start = heap.pack(list(&[1]));
    let first = push(&mut heap, start, 2);
    let second = push(&mut heap, start, 3);
    let popped = heap.apply(Op::Pop, &[(second, sort)]).0;
    let third = push(&mut heap, popped, 4);
    let values = [start, first, second, third].map(|word| heap.unpack(word, sort).unwrap());
    assert_eq!(values, [list(&[1]), list(&[1, 2]), list(&[1, 3]), list(&[1, 4])]);
    assert!(heap.same(start, popped) && !heap.same(first, second));
}

#[test]
fn loads_and_stores_agree_with_the_plain_operators() {
    let mut choices = Choices::seeded(3, 0);
    let mut heap = Heap::default();
    let mut compared = 0;
    for width in [8, 16, 32, 64, 256] {
        let mut memory = Val::Map(Map::new(Scalar::Bv(width), Val::bv(8, width), []).unwrap());
        for _ in 0..300 {
            // Around zero, so that an access wraps or crosses from one page to the next.
            let address = Val::bv(width, choices.below(200) as i64 - 100);
            let count = 1 + choices.below(33);
            let word = drawn(Sort::Bv(8 * count as u16), &mut choices);
            for rest in [vec![], vec![Val::int(count)], vec![word]] {
                let values = [vec![memory.clone(), address.clone()], rest].concat();
                for &op in Op::ALL.iter().filter(|&&op| fits(op, &values)) {
                    compared += usize::from(compare(&mut heap, op, &values));
                    if !op.reads_entry() {
                        memory = apply(op, &values.iter().collect::<Vec<_>>(), CHECK_BITS).unwrap().0;
                    }
                }
            }
        }
    }
    assert!(compared > 7000, "{compared}");
}
