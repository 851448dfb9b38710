//! Random notations and programs in them, for tests of what is printed and saved.

use super::{Hole, LanguageDef, Spec};
use crate::term::{Arena, Args, Choices, Id, Op, Scalar, Sort, Val};

/// `P` is a statement hole, `E` an integer, `B` a test, `A` an array, `V` a variable and `K` a constant.
const NOTATIONS: &str = "skip|V := E|P; P|P || P|P [ B ] P|P + P|P or P|if B then P|if B then P else P|P unless B|P !|P *
    |P * K|P twice|P until B|while B do P|while B P|do P while B|do P|do P od|loop P P|both P and P|put E E|put E|put V K
    |V ++|V --|V += E|V[E] := E|V <- A|V < E|E -> V|E ?|B ? P : P|B => P|< P >|( P )|[ P ]|{ P } @ K { P }|atomic { P }
    |V := E + E|V = E|at K : P|K : P|V : P|push A E|say E - E|say E , E|call V ( E )|V ( E )|try P catch V P
    |P else P|for V in E .. E P|V . V|# E|E # K|P , E|E P|! P|- P|V := E if B|do P P|say K K|P P
    |E|B|V|K|A|P E|P V|E E|V V|V E|V P|K P P|P E P|{ E }|{ P P }|{ P } { P }|{ }|P { P }|( E )|[ E ]|- E|! B|E ;|P ;|;
    |V := - E|V := ( E )|V := 0|V := len ( A )|V := true|V - - E|return E ;|put E ; ;|!! B|E !- E|V <- E|0|len A|rat ( E , E )
    |bvsmod E|state : P|E / E|E . E|nop P|f0 E|f1 ( P , P )|\0 E";

/// A spec with some of those notations and no rules, unless it is refused.
pub fn spec(choices: &mut Choices) -> (String, Option<Spec>) {
    // A bar separates the list's entries, so the one notation with bars of its own is put together again.
    let all: Vec<String> = NOTATIONS.replace("||", "¦").split('|').map(|text| text.trim().replace('¦', "||")).collect();
    let mut text =
        "language T vars x, y: Int vars c: Bool vars a: Array<Int> uses + - * neg < = ! && || select len\nop nop\n"
            .to_string();
    for operator in 0..2 + choices.below(5) {
        let mut params = Vec::new();
        let mut notation = String::new();
        for letter in all[choices.below(all.len())].chars() {
            let sorts = ["Stmt", "Int", "Bool", "Array<Int>", "var Int", "const Int"];
            match "PEBAVK".find(letter) {
                Some(kind) => {
                    notation += &format!("h{}", params.len());
                    params.push(format!("h{}: {}", params.len(), sorts[kind]));
                }
                None => notation.push(letter),
            }
        }
        text += &format!("op f{operator}({}) \"{notation}\"\n", params.join(", "));
    }
    let spec = Spec::parse(&text).ok();
    (text, spec)
}

pub fn expression(arena: &mut Arena, choices: &mut Choices, sort: Sort, depth: usize) -> Id {
    let int = Sort::Int;
    let array = Sort::Array(Scalar::Int);
    let forms: &[(Op, &[Sort])] = match sort {
        Sort::Int => &[
            (Op::Add, &[int; 2]),
            (Op::Sub, &[int; 2]),
            (Op::Mul, &[int; 2]),
            (Op::Neg, &[int]),
            (Op::Select, &[array, int]),
            (Op::Len, &[array]),
        ],
        Sort::Bool => &[
            (Op::Lt, &[int; 2]),
            (Op::Eq, &[int; 2]),
            (Op::Not, &[sort]),
            (Op::And, &[sort; 2]),
            (Op::Or, &[sort; 2]),
            (Op::Eq, &[sort; 2]),
        ],
        _ => &[],
    };
    let form = choices.pick(forms);
    let is_compound = form.is_some() && depth > 0 && choices.chance(1, 2);
    match if is_compound { form } else { None } {
        Some((op, sorts)) => {
            let args: Args = sorts.iter().map(|&sort| expression(arena, choices, sort, depth - 1)).collect();
            arena.op(*op, &args)
        }
        None if choices.chance(1, 2) => {
            arena.var(if sort == int { choices.below(2) } else { 2 + usize::from(sort == array) })
        }
        None if sort == Sort::Bool => arena.lit(Val::Bool(choices.chance(1, 2))),
        None if sort == array => arena.lit(Val::list(sort, vec![Val::int(1); choices.below(3)])),
        None => arena.int(choices.below(4) as i64 - 2),
    }
}

pub fn statement(language: &LanguageDef, arena: &mut Arena, choices: &mut Choices, depth: usize) -> Id {
    let operator = choices.below(language.operators.len());
    let Some(depth) = depth.checked_sub(1) else { return arena.stmt(0.into(), &[]) };
    let argument = |param: &super::Param| match param.hole {
        Hole::Stmt => statement(language, arena, choices, depth),
        Hole::Expr(sort) => expression(arena, choices, sort, 2),
        Hole::Var(_) => arena.var(choices.below(2)),
        Hole::Const(_) => arena.int(choices.below(4) as i64 - 2),
    };
    let args: Args = language.operators.raw[operator].params.iter().map(argument).collect();
    arena.stmt(operator.into(), &args)
}
