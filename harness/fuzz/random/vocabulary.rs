//! The variables, expressions and tests of random specs, as text.

use super::sorts::{DraftHole, DraftSort};
use crate::term::Choices;

/// What literals are made from.
const NUMBERS: [i32; 8] = [0, 1, 2, -1, 3, 7, -4, 100];

/// A variable or a parameter as a rule writes it.
#[derive(Clone)]
pub struct Readable {
    pub text: String,
    pub hole: DraftHole,
    pub sort: DraftSort,
}

impl Readable {
    /// `None` for a statement.
    pub fn new(text: &str, hole: DraftHole) -> Option<Readable> {
        Some(Readable { text: text.into(), hole, sort: hole.sort()? })
    }
}

/// Variables that a spec may have besides `x`, `y` and `z`, with the lines that declare them.
const OPTIONAL_VARIABLES: [(&[&str], DraftSort, &str); 7] = [
    (&["c", "d"], DraftSort::Bool, "vars c, d: Bool\nuses && ||"),
    (&["r"], DraftSort::Rat, "vars r: Rat"),
    (&["u", "w"], DraftSort::Byte, "vars u, w: Bv<8>\nuses bvand bvult"),
    (&["a"], DraftSort::Array, "vars a: Array<Int>\nuses select len"),
    (&["mem"], DraftSort::Memory, "vars mem: Map<Bv<8>, Bv<8>>"),
    (&["h"], DraftSort::Int, "hidden h: Int"),
    (&["draws"], DraftSort::Stream, "hidden draws: Stream<Int> ~ uniform(0, 5)"),
];

/// What a spec declares.
#[derive(Default)]
pub struct DraftVocabulary {
    pub variables: Vec<Readable>,
    /// The sorts that a parameter may have. One that is there twice is drawn more often.
    pub param_sorts: Vec<DraftSort>,
    /// Whether programs are known to hold undefined expressions.
    is_partial: bool,
    has_fun: bool,
}

impl DraftVocabulary {
    /// The integers `x`, `y` and `z` with their arithmetic, and perhaps more.
    pub fn declare(choices: &mut Choices, lines: &mut Vec<String>) -> DraftVocabulary {
        let mut is_wanted = || choices.chance(1, 4);
        let mut vocabulary = DraftVocabulary { param_sorts: vec![DraftSort::Int; 2], ..DraftVocabulary::default() };
        lines.push("vars x, y, z: Int\nuses + - < = !".into());
        vocabulary.add_variables(&["x", "y", "z"], DraftSort::Int);
        for (names, sort, line) in OPTIONAL_VARIABLES {
            if is_wanted() {
                lines.push(line.into());
                vocabulary.add_variables(names, sort);
                vocabulary.is_partial |= sort == DraftSort::Array;
                if !line.starts_with("hidden") {
                    vocabulary.param_sorts.push(sort);
                }
            }
        }
        if is_wanted() {
            lines.push("uses * / %".into());
            vocabulary.is_partial = true;
        }
        if is_wanted() {
            lines.push("fun gap(m: Int, n: Int): Int = n - m requires m <= n".into());
            vocabulary.has_fun = true;
        }
        vocabulary
    }

    pub fn add_variables(&mut self, names: &[&str], sort: DraftSort) {
        self.variables.extend(names.iter().filter_map(|name| Readable::new(name, DraftHole::Var(sort))));
    }

    pub fn param_sort(&self, choices: &mut Choices) -> Option<DraftSort> {
        if choices.chance(1, 6) && self.param_sorts.contains(&DraftSort::Bool) {
            Some(DraftSort::Bool)
        } else {
            choices.pick(&self.param_sorts).copied()
        }
    }

    pub fn has_variable(&self, sort: DraftSort) -> bool {
        self.variables.iter().any(|variable| variable.sort == sort)
    }

    /// Whether the spec declares all that one of a sort's forms needs.
    fn can_write(&self, form: &str) -> bool {
        // An index or an item may be a literal, where no variable is an integer.
        let has = |sort| match sort {
            DraftSort::Bool | DraftSort::Int => true,
            DraftSort::Byte => self.has_variable(sort) || self.has_variable(DraftSort::Memory),
            _ => self.has_variable(sort),
        };
        form.chars().filter_map(DraftSort::of_letter).all(has) && (self.has_fun || !form.starts_with("gap"))
    }

    pub fn expression(&self, choices: &mut Choices, sort: DraftSort, leaves: &[Readable], depth: usize) -> String {
        let forms: Vec<&str> = sort.forms().iter().copied().filter(|form| self.can_write(form)).collect();
        if depth > 0
            && choices.chance(3, 4)
            && let Some(form) = choices.pick(&forms)
        {
            let filled = |letter: char| match DraftSort::of_letter(letter) {
                Some(operand) => self.expression(choices, operand, leaves, depth - 1),
                None => letter.into(),
            };
            return form.chars().map(filled).collect();
        }
        let fitting: Vec<&Readable> = leaves.iter().filter(|leaf| leaf.sort == sort).collect();
        let Some(literal) = sort.literal() else {
            // A sort with no literals is used only where it has a variable.
            return fitting[choices.below(fitting.len())].text.clone();
        };
        if choices.chance(4, 5)
            && let Some(leaf) = choices.pick(&fitting)
        {
            return leaf.text.clone();
        }
        literal(NUMBERS[choices.below(NUMBERS.len())])
    }

    /// Tests of which exactly one holds, and each can hold whatever the values of `read` are. Adds to `read` what they
    /// read. `None` if nothing is left to test.
    pub fn partition(&self, choices: &mut Choices, leaves: &[Readable], read: &mut Vec<String>) -> Option<Vec<String>> {
        let free: Vec<&Readable> = leaves.iter().filter(|leaf| !read.contains(&leaf.text)).collect();
        let subject = *choices.pick(&free)?;
        read.push(subject.text.clone());
        let t = &subject.text;
        let low = 1 + choices.below(3);
        let high = low + choices.below(2);
        let shape = choices.below(NUMBER_PARTITIONS.len());
        if self.is_partial && matches!(subject.hole, DraftHole::Expr(_)) && choices.chance(1, 3) {
            return Some(vec![format!("defined({t})"), format!("!defined({t})")]);
        }
        // Half of the time, a word or an array is tested with its own operators, and not as a number.
        let as_itself = shape < NUMBER_PARTITIONS.len() / 2;
        let number = match subject.sort {
            DraftSort::Bool => return Some(vec![t.clone(), format!("!{t}")]),
            DraftSort::Byte if as_itself => {
                return Some(vec![format!("bvslt({t}, {low}#8)"), format!("bvsle({low}#8, {t})")]);
            }
            // An expression could be undefined for a reason of its own.
            DraftSort::Array if as_itself && matches!(subject.hole, DraftHole::Var(_)) => {
                return Some(vec![format!("defined({t}[{low}])"), format!("len({t}) <= {low}")]);
            }
            DraftSort::Byte => format!("to_nat({t})"),
            DraftSort::Array => format!("len({t})"),
            DraftSort::Memory => format!("to_nat({t}[{low}])"),
            DraftSort::Stream => format!("head({t})"),
            DraftSort::Int | DraftSort::Rat => t.clone(),
        };
        let bound = draw_bound(choices, subject, leaves, low, read);
        let fill = |test: &&str| {
            let test = test.replace("3L", &(3 * low).to_string()).replace('L', &low.to_string());
            test.replace('H', &high.to_string()).replace('B', &bound).replace('N', &number)
        };
        Some(NUMBER_PARTITIONS[shape].iter().map(fill).collect())
    }
}

/// Ways to split on a number `N`: by a bound `B`, or by the literals `L` ≤ `H`.
const NUMBER_PARTITIONS: [&[&str]; 6] = [
    &["N < B", "!(N < B)"],
    &["N <= B", "B < N"],
    &["N = B", "B != N"],
    &["N < B", "N = B", "N > B"],
    &["N >= L && N <= H", "(N < L || H < N)"],
    &["3 * N < 3L", "L <= N && N <= H", "N - H > 0"],
];

/// What `subject` is compared with: `low`, or a term of another integer, which is then added to `read`.
fn draw_bound(
    choices: &mut Choices,
    subject: &Readable,
    leaves: &[Readable],
    low: usize,
    read: &mut Vec<String>,
) -> String {
    let integers = leaves.iter().filter(|leaf| leaf.sort == DraftSort::Int).map(|leaf| &leaf.text);
    let others: Vec<&String> = integers.filter(|text| **text != subject.text).collect();
    if subject.sort == DraftSort::Int
        && choices.chance(1, 2)
        && let Some(&other) = choices.pick(&others)
    {
        read.push(other.clone());
        let terms = [other.clone(), format!("{other} + {low}"), format!("2 * {other}")];
        return terms[choices.below(terms.len())].clone();
    }
    low.to_string()
}
