//! Random terms and states over every sort, for tests.

use super::{SmtError, read_term};
use crate::term::{Arena, Batch, Choices, Distribution, Id, Map, Op, Scalar, Sort, Val, Variable, Word};

const SORTS: [Sort; 11] = [
    Sort::Int,
    Sort::Bool,
    Sort::Rat,
    Sort::Bv(8),
    Sort::Bv(4),
    Sort::Array(Scalar::Int),
    Sort::Array(Scalar::Bool),
    Sort::Stream(Scalar::Int),
    Sort::Map(Scalar::Bv(8), Scalar::Bv(4)),
    Sort::Map(Scalar::Int, Scalar::Rat),
    Sort::Map(Scalar::Bool, Scalar::Bool),
];

/// Two variables of each sort.
pub fn arena() -> Arena {
    let mut arena = Arena::default();
    let names = [
        ["x", "y"],
        ["p", "q"],
        ["r", "t"],
        ["u", "w"],
        ["m", "n"],
        ["a", "c"],
        ["f", "g"],
        ["d", "e"],
        ["mem", "rom"],
        ["h", "k"],
        ["bits", "flags"],
    ];
    for (sort, name) in SORTS.into_iter().zip(names).flat_map(|(sort, names)| names.map(|name| (sort, name))) {
        let law = (name == "d").then(|| Distribution::Uniform(Val::int(1), Val::int(3)));
        arena.declare_var(Variable { hidden: sort.is_stream(), distribution: law, ..Variable::new(name.into(), sort) });
    }
    arena
}

fn value(choices: &mut Choices, sort: Sort) -> Val {
    let small = choices.below(7) as i64 - 3;
    match sort {
        Sort::Bool => Val::Bool(choices.chance(1, 2)),
        Sort::Rat => Val::Rat(dashu_ratio::RBig::from_parts(small.into(), (choices.below(3) + 1).into())),
        Sort::Bv(_) if choices.chance(1, 2) => Val::number(sort, choices.below(4) * 64 + choices.below(2) * 8),
        Sort::Array(element) | Sort::Stream(element) => {
            Val::list(sort, (0..choices.below(4)).map(|_| value(choices, element.into())).collect())
        }
        Sort::Map(key, held) => {
            let default = value(choices, held.into());
            let entries = (0..choices.below(4)).map(|_| (value(choices, key.into()), value(choices, held.into())));
            Val::Map(Map::new(key, default, entries).unwrap())
        }
        _ => Val::number(sort, small),
    }
}

pub fn state(arena: &mut Arena, choices: &mut Choices) -> Vec<Word> {
    let draw = |variable: Variable| match &variable.distribution {
        Some(law) => Val::list(variable.sort, (0..3).map(|_| choices.sample(law)).collect()),
        None => value(choices, variable.sort),
    };
    let values: Vec<Val> = arena.vars().iter().cloned().map(draw).collect();
    values.into_iter().map(|value| arena.heap.pack(value)).collect()
}

/// `op` on random arguments, with a result of the sort `want` if that is given.
pub fn application(arena: &mut Arena, choices: &mut Choices, op: Op, want: Option<Sort>, depth: usize) -> Option<Id> {
    let operands = (0..200).find_map(|_| {
        let operand = |place| {
            if place < op.operands() {
                (SORTS[choices.below(SORTS.len())], None)
            } else {
                (Sort::Int, Some(choices.below(9) as u32))
            }
        };
        let operands: Vec<_> = (0..op.arity()).map(operand).collect();
        op.sort(&operands).filter(|&sort| want.is_none_or(|want| want == sort)).map(|_| operands)
    })?;
    let argument = |(sort, count): (Sort, Option<u32>)| match count {
        Some(count) => arena.int(count.into()),
        None => term(arena, choices, sort, depth),
    };
    let args: Vec<Id> = operands.into_iter().map(argument).collect();
    Some(arena.op(op, &args))
}

pub fn term(arena: &mut Arena, choices: &mut Choices, sort: Sort, depth: usize) -> Id {
    for _ in 0..if depth > 0 && choices.chance(4, 5) { 12 } else { 0 } {
        let op = Op::ALL[choices.below(Op::ALL.len())];
        if op != Op::Pow
            && let Some(id) = application(arena, choices, op, Some(sort), depth - 1)
        {
            return id;
        }
    }
    match SORTS.iter().position(|&known| known == sort) {
        Some(place) if choices.chance(2, 3) => arena.var(2 * place + choices.below(2)),
        _ => arena.lit(value(choices, sort)),
    }
}

pub fn evaluate(arena: &mut Arena, id: Id, state: &[Word]) -> Val {
    let mut batch = Batch::default();
    batch.load(state, 1);
    let word = batch.value(arena, id, 0);
    arena.heap.unpack(word, arena.sort(id)).unwrap()
}

pub fn read_as(arena: &mut Arena, text: &str, want: Option<Sort>, sized: Option<Id>) -> Result<Id, SmtError> {
    let names = arena.clone();
    let terms = arena.identity();
    read_term(arena, text, &|name| names.var_named(name).map(|var| terms[var]), None, want, sized)
}

pub fn read(arena: &mut Arena, text: &str) -> Result<Id, SmtError> {
    read_as(arena, text, None, None)
}
