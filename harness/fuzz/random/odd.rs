//! Declarations with an odd mix of sorts. Any sort may lack variables or operators, or be known only to a `fun`.

use super::sorts::DraftSort;
use super::vocabulary::DraftVocabulary;
use super::weighted;
use crate::term::{Choices, Op};

/// The sorts that random rules can speak of, each with the names of its variables.
const RULE_SORTS: [(DraftSort, &[&str]); 7] = [
    (DraftSort::Int, &["i", "j"]),
    (DraftSort::Bool, &["c", "d"]),
    (DraftSort::Rat, &["r"]),
    (DraftSort::Byte, &["u", "w"]),
    (DraftSort::Array, &["a"]),
    (DraftSort::Stream, &["draws"]),
    (DraftSort::Memory, &["mem"]),
];

/// The sorts of `fun`s and of cells, each with one of its literals.
const ANY_SORTS: [(&str, &str); 17] = [
    ("Bool", "true"),
    ("Int", "1"),
    ("Rat", "0.5"),
    ("Bv<1>", "1"),
    ("Bv<8>", "3"),
    ("Bv<65>", "-1"),
    ("Bv<256>", "7"),
    ("Array<Int>", "[1]"),
    ("Array<Bool>", "[true]"),
    ("Array<Rat>", "[0.5]"),
    ("Array<Bv<256>>", "[7]"),
    ("Bv<1024>", "-3"),
    ("Map<Int, Rat>", "{1: 0.5}"),
    ("Map<Bool, Bool>", "{true: false, else: true}"),
    ("Map<Bv<1>, Bv<8>>", "{1: 3}"),
    ("Stream<Bool>", "[true]"),
    ("Stream<Bv<8>>", "[3]"),
];

/// Operators that take a condition. With little else, they are all that a condition can be made of.
const CONNECTIVES: [&str; 4] = ["!", "ite", "&&", "="];
const MAX_CELLS: usize = 2;
const MAX_FUNS: usize = 3;
const MAX_FUN_PARAMS: usize = 4;

#[derive(Clone, Copy)]
enum Presence {
    Absent,
    Visible,
    Hidden,
}

const PRESENCES: [(usize, Presence); 3] = [(6, Presence::Absent), (2, Presence::Visible), (1, Presence::Hidden)];
/// Of each 16 built-in operators, how many programs may use.
const OPERATOR_SHARES: [(usize, usize); 4] = [(2, 0), (2, 1), (1, 4), (1, 16)];

/// Adds the lines that declare variables, `fun`s and `uses`.
pub fn declare(choices: &mut Choices, lines: &mut Vec<String>) -> DraftVocabulary {
    let vocabulary = declare_variables(choices, lines);
    for number in 0..choices.below(MAX_CELLS + 1) {
        lines.push(cell(choices, number));
    }
    for number in 0..choices.below(MAX_FUNS + 1) {
        lines.push(fun(choices, number));
    }
    let used = operators(choices);
    if !used.is_empty() {
        lines.push(format!("uses {}", used.join(" ")));
    }
    vocabulary
}

fn declare_variables(choices: &mut Choices, lines: &mut Vec<String>) -> DraftVocabulary {
    let mut vocabulary = DraftVocabulary::default();
    for (sort, names) in RULE_SORTS {
        let keyword = match weighted(choices, &PRESENCES) {
            Presence::Absent => {
                if sort.literal().is_some() && choices.chance(1, 4) {
                    vocabulary.param_sorts.push(sort);
                }
                continue;
            }
            Presence::Visible if sort != DraftSort::Stream => "vars",
            Presence::Visible | Presence::Hidden => "hidden",
        };
        lines.push(format!("{keyword} {}: {}", names.join(", "), sort.name()));
        vocabulary.add_variables(names, sort);
        if sort != DraftSort::Stream {
            vocabulary.param_sorts.push(sort);
        }
    }
    vocabulary
}

/// A variable of any sort, and a statement that changes it.
fn cell(choices: &mut Choices, number: usize) -> String {
    let (sort, _) = ANY_SORTS[choices.below(ANY_SORTS.len())];
    let cell = format!("cell{number}");
    let set = format!("set{number}");
    if sort.starts_with("Stream") {
        return format!("hidden {cell}: {sort}\nop {set}\nrule {set}: ({set}, s) => s[{cell} := s(tail({cell}))]");
    }
    let keyword = if choices.chance(1, 3) { "hidden" } else { "vars" };
    format!("{keyword} {cell}: {sort}\nop {set}(e: {sort})\nrule {set}: ({set}(e), s) => s[{cell} := s(e)]")
}

/// A `fun` that programs may call. It gives a parameter if one fits, and else a literal.
fn fun(choices: &mut Choices, number: usize) -> String {
    let mut any_sort = || if choices.chance(1, 3) { ANY_SORTS[0] } else { ANY_SORTS[choices.below(ANY_SORTS.len())] };
    let (result, literal) = any_sort();
    let mut sorts: Vec<&str> = (0..MAX_FUN_PARAMS).map(|_| any_sort().0).collect();
    sorts.truncate(choices.below(MAX_FUN_PARAMS + 1));
    let params: Vec<String> = sorts.iter().enumerate().map(|(place, sort)| format!("m{place}: {sort}")).collect();
    let body = sorts.iter().position(|&sort| sort == result).map_or(literal.into(), |place| format!("m{place}"));
    format!("fun g{number}({}): {result} = {body}\nuses g{number}", params.join(", "))
}

fn operators(choices: &mut Choices) -> Vec<&'static str> {
    let share = weighted(choices, &OPERATOR_SHARES);
    let mut used = Vec::new();
    for name in Op::ALL.iter().filter(|op| op.in_specs()).map(|op| op.name()) {
        if choices.chance(share, 16) || (CONNECTIVES.contains(&name) && choices.chance(1, 3)) {
            used.push(name);
        }
    }
    used
}
