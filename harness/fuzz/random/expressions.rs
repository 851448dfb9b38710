//! The variables, expressions and tests of random specs, as text.

use super::draft::{ARRAY, BYTE, STREAM};
use crate::spec::Hole;
use crate::term::{Choices, Sort};

/// A variable or a parameter as a rule writes it.
pub struct Leaf {
    pub text: String,
    pub hole: Hole,
    pub sort: Sort,
}

/// Ways to build each sort. `I`, `B`, `R`, `W`, `A` and `S` stand for an expression of each.
const FORMS: [(Sort, &[&str]); 6] = [
    (
        Sort::Int,
        &[
            "(I + I)",
            "(I - I)",
            "(I * I)",
            "ite(B, I, I)",
            "(I / I)",
            "(I % I)",
            "gap(I, I)",
            "select(A, I)",
            "len(A)",
            "head(S)",
            "nth(S, 1)",
            "floor(R)",
            "to_nat(W)",
        ],
    ),
    (
        Sort::Bool,
        &["(I < I)", "(I = I)", "(!B)", "(B && B)", "(B || B)", "defined(I)", "(R <= R)", "bvslt(W, W)", "(A = A)"],
    ),
    (Sort::Rat, &["(R + R)", "(R * R)", "(R / R)", "to_rat(I)"]),
    (BYTE, &["(W + W)", "(W * W)", "bvxor(W, W)", "bvlshr(W, W)", "bvsdiv(W, W)", "to_bv(I, 8)"]),
    (ARRAY, &["push(A, I)", "store(A, I, I)", "pop(A)", "ite(B, A, A)"]),
    (STREAM, &["tail(S)", "drop(S, 2)"]),
];

fn sort_of(letter: char) -> Option<Sort> {
    "IBRWAS".find(letter).map(|place| FORMS[place].0)
}

/// What a spec declares.
pub struct Vocabulary {
    pub vars: Vec<(&'static str, Sort)>,
    /// The sorts of the variables that programs may name.
    visible: Vec<Sort>,
    /// Whether programs can hold an undefined expression.
    partial: bool,
    has_fun: bool,
}

impl Vocabulary {
    pub fn declare(choices: &mut Choices, lines: &mut Vec<String>) -> Vocabulary {
        lines.push("vars x, y, z: Int\nuses + - < = !".into());
        let vars = ["x", "y", "z"].map(|name| (name, Sort::Int)).into();
        let mut this = Vocabulary { vars, visible: vec![Sort::Int; 2], partial: false, has_fun: false };
        for (names, sort, line) in [
            (&["c", "d"][..], Sort::Bool, "vars c, d: Bool\nuses && ||"),
            (&["r"], Sort::Rat, "vars r: Rat"),
            (&["u", "w"], BYTE, "vars u, w: Bv<8>\nuses bvand bvult"),
            (&["a"], ARRAY, "vars a: Array<Int>\nuses select len"),
            (&["h"], Sort::Int, "hidden h: Int"),
            (&["draws"], STREAM, "hidden draws: Stream<Int> ~ uniform(0, 5)"),
        ] {
            if choices.chance(1, 4) {
                lines.push(line.into());
                this.vars.extend(names.iter().map(|&name| (name, sort)));
                this.visible.extend(line.starts_with("vars").then_some(sort));
                this.partial |= sort == ARRAY;
            }
        }
        if choices.chance(1, 4) {
            lines.push("uses * / %".into());
            this.partial = true;
        }
        if choices.chance(1, 4) {
            lines.push("fun gap(m: Int, n: Int): Int = n - m requires m <= n".into());
            this.has_fun = true;
        }
        this
    }

    pub fn visible_sort(&self, choices: &mut Choices) -> Sort {
        if choices.chance(1, 6) && self.visible.contains(&Sort::Bool) {
            Sort::Bool
        } else {
            self.visible[choices.below(self.visible.len())]
        }
    }

    pub fn expression(&self, choices: &mut Choices, sort: Sort, leaves: &[Leaf], depth: usize) -> String {
        let declared = |sort: Sort| sort == Sort::Bool || self.vars.iter().any(|(_, own)| *own == sort);
        let fits =
            |form: &&&str| form.chars().filter_map(sort_of).all(declared) && (self.has_fun || !form.starts_with("gap"));
        let forms: Vec<&&str> =
            FORMS.iter().filter(|(own, _)| *own == sort).flat_map(|(_, all)| *all).filter(fits).collect();
        if let Some(form) = (depth > 0 && choices.chance(3, 4)).then(|| choices.pick(&forms)).flatten() {
            let part = |c: char| sort_of(c).map_or(c.into(), |sort| self.expression(choices, sort, leaves, depth - 1));
            return form.chars().map(part).collect();
        }
        let leaves: Vec<&Leaf> = leaves.iter().filter(|leaf| leaf.sort == sort).collect();
        if let Some(leaf) = (sort.scalar().is_none() || choices.chance(4, 5)).then(|| choices.pick(&leaves)).flatten() {
            return leaf.text.clone();
        }
        let number = [0, 1, 2, -1, 3, 7, -4, 100][choices.below(8)];
        match sort {
            Sort::Bool => (number > 0).to_string(),
            Sort::Rat => format!("rat({number}, 2)"),
            Sort::Bv(_) => format!("{}#8", number & 255),
            _ => number.to_string(),
        }
    }

    /// Tests of which exactly one holds, and each can hold whatever the values of `read` are. Adds to `read` what they
    /// read. There are none if nothing is left to test.
    pub fn partition(&self, choices: &mut Choices, leaves: &[Leaf], read: &mut Vec<String>) -> Vec<String> {
        let free: Vec<&Leaf> = leaves.iter().filter(|leaf| !read.contains(&leaf.text)).collect();
        let Some(subject) = choices.pick(&free) else { return Vec::new() };
        read.push(subject.text.clone());
        let (t, low, width) = (&subject.text, 1 + choices.below(3), choices.below(2));
        let (high, variant) = (low + width, choices.below(6));
        if self.partial && matches!(subject.hole, Hole::Expr(_)) && choices.chance(1, 3) {
            return vec![format!("defined({t})"), format!("!defined({t})")];
        }
        let t = match subject.sort {
            Sort::Bool => return vec![t.clone(), format!("!{t}")],
            Sort::Bv(_) if variant < 3 => return vec![format!("bvslt({t}, {low}#8)"), format!("bvsle({low}#8, {t})")],
            Sort::Bv(_) => format!("to_nat({t})"),
            // An expression could be undefined for a reason of its own.
            Sort::Array(_) if variant < 3 && matches!(subject.hole, Hole::Var(_)) => {
                return vec![format!("defined({t}[{low}])"), format!("len({t}) <= {low}")];
            }
            Sort::Array(_) => format!("len({t})"),
            Sort::Stream(_) => format!("head({t})"),
            _ => t.clone(),
        };
        let others: Vec<&Leaf> =
            leaves.iter().filter(|leaf| leaf.sort == Sort::Int && leaf.text != subject.text).collect();
        let bound = match (subject.sort == Sort::Int && choices.chance(1, 2)).then(|| choices.pick(&others)).flatten() {
            Some(other) => {
                read.push(other.text.clone());
                [other.text.clone(), format!("{} + {low}", other.text), format!("2 * {}", other.text)][choices.below(3)]
                    .clone()
            }
            None => low.to_string(),
        };
        match variant {
            0 => vec![format!("{t} < {bound}"), format!("!({t} < {bound})")],
            1 => vec![format!("{t} <= {bound}"), format!("{bound} < {t}")],
            2 => vec![format!("{t} = {bound}"), format!("{bound} != {t}")],
            3 => vec![format!("{t} < {bound}"), format!("{t} = {bound}"), format!("{t} > {bound}")],
            4 => vec![format!("{t} >= {low} && {t} <= {high}"), format!("({t} < {low} || {high} < {t})")],
            _ => vec![
                format!("3 * {t} < {}", 3 * low),
                format!("{low} <= {t} && {t} <= {high}"),
                format!("{t} - {high} > 0"),
            ],
        }
    }
}
