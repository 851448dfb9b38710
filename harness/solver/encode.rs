//! Terms as SMT-LIB commands, with the total meaning that evaluation gives them.
//!
//! An array is a length and a function of the index, and a stream is such a function alone. Their equality would need
//! a quantifier, so it is stated only at the indexes that the query names. That admits more models, never fewer:
//! `unsat` is a proof, and a model is checked by evaluation anyway.

use crate::term::{Arena, Args, Distribution, Head, Id, Op, Sort, Val, grow};
use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// The length up to which an array counts as short. Equality is exact for short arrays.
pub const SHORT: u64 = 8;

#[derive(Default)]
pub struct Encoding {
    pub commands: String,
    /// The variables that occur, in the order in which they were met.
    pub variables: Vec<usize>,
    /// Every index at which an array may be read.
    pub indexes: Vec<String>,
    /// The integers that should be small for a model to be readable: lengths, and where two streams differ.
    pub sizes: Vec<String>,
    /// How many draws of each stream matter.
    pub draws: u64,
    names: FxHashMap<Id, String>,
    /// For a stream, the most draws that it may have dropped.
    dropped: FxHashMap<Id, u64>,
    /// The name of each equality of arrays or streams, its sides, and whether they are streams.
    equalities: Vec<(String, String, String, bool)>,
}

fn sort_text(sort: Sort) -> String {
    match sort.element().unwrap_or(sort) {
        Sort::Rat => "Real".into(),
        Sort::Bv(width) => format!("(_ BitVec {width})"),
        other => other.to_string(),
    }
}

fn scalar_text(value: &Val) -> String {
    let signed = |sign: &IBig, text: String| if *sign < IBig::ZERO { format!("(- {text})") } else { text };
    match value {
        Val::Int(number) => signed(number, number.unsigned_abs().to_string()),
        Val::Rat(number) => {
            let (above, below) = (number.numerator().unsigned_abs(), number.denominator());
            signed(
                number.numerator(),
                if below.is_one() { format!("{above}.0") } else { format!("(/ {above}.0 {below}.0)") },
            )
        }
        Val::Bv(width, bits) => format!("(_ bv{bits} {width})"),
        other => other.to_string(),
    }
}

/// That `term` lies in the law's support.
fn support(law: &Distribution, term: &str) -> String {
    match law {
        Distribution::Bernoulli(p) if p.is_zero() => format!("(not {term})"),
        Distribution::Bernoulli(p) if p.is_one() => term.into(),
        Distribution::Bernoulli(_) => "true".into(),
        Distribution::Uniform(low, high) => {
            let (above, below) = match low {
                Val::Bv(..) => ("bvule", "bvule"),
                Val::Rat(_) => ("<=", "<"),
                _ => ("<=", "<="),
            };
            format!("(and ({above} {} {term}) ({below} {term} {}))", scalar_text(low), scalar_text(high))
        }
    }
}

/// The element at `index` of a literal list, by halving.
fn lookup(items: &[Val], first: usize, index: &str) -> String {
    match items {
        [only] => scalar_text(only),
        _ => {
            let (low, high) = items.split_at(items.len() / 2);
            let middle = first + low.len();
            format!("(ite (< {index} {middle}) {} {})", lookup(low, first, index), lookup(high, middle, index))
        }
    }
}

impl Encoding {
    /// The declarations and assertions which say that all of `facts` hold.
    pub fn new(arena: &mut Arena, facts: &[Id]) -> Encoding {
        let mut this = Encoding::default();
        for &fact in facts {
            let name = this.term(arena, fact);
            this.line(format_args!("(assert {name})"));
        }
        this.state_equalities();
        this
    }

    fn line(&mut self, text: std::fmt::Arguments<'_>) {
        let _ = writeln!(self.commands, "{text}");
    }

    fn define(&mut self, name: &str, sort: Sort, body: &str) {
        let params = if sort.scalar().is_some() { "" } else { "(i Int)" };
        self.line(format_args!("(define-fun {name} ({params}) {} {body})", sort_text(sort)));
    }

    fn define_length(&mut self, name: &str, body: &str) {
        self.define(&format!("{name}_len"), Sort::Int, body);
    }

    fn state_equalities(&mut self) {
        let equalities = std::mem::take(&mut self.equalities);
        if equalities.iter().any(|(.., streams)| !streams) {
            self.indexes.extend((0..SHORT).map(|index| index.to_string()));
        }
        self.indexes.sort_unstable();
        self.indexes.dedup();
        for (name, left, right, streams) in equalities {
            let same = |index: &str| format!("(= ({left} {index}) ({right} {index}))");
            let (everywhere, at_witness) = if streams {
                let all: Vec<String> = (0..self.draws.min(256)).map(|index| same(&index.to_string())).collect();
                (all.join(" "), format!("(=> (<= 0 {name}_at) {})", same(&format!("{name}_at"))))
            } else {
                let within = |index: &str| format!("(=> (and (<= 0 {index}) (< {index} {left}_len)) {})", same(index));
                let lengths = format!("(= {left}_len {right}_len)");
                let all: Vec<String> = self.indexes.iter().map(|index| within(index)).collect();
                (format!("{lengths} {}", all.join(" ")), format!("(and {lengths} {})", within(&format!("{name}_at"))))
            };
            self.line(format_args!("(assert (ite {name} (and true {everywhere}) (not {at_witness})))"));
        }
    }

    /// A name or a literal for the term.
    fn term(&mut self, arena: &mut Arena, id: Id) -> String {
        if let Some(known) = self.names.get(&id) {
            return known.clone();
        }
        let name = match arena.head(id) {
            Head::Var(index) => self.variable(arena, index as usize),
            Head::Op(op) => {
                let args = Args::from_slice(arena.args(id));
                let names: Vec<String> = grow(|| args.iter().map(|&arg| self.term(arena, arg)).collect());
                self.operation(arena, id, op, &names)
            }
            Head::Call(_) => {
                let body = arena.inline(id);
                let name = grow(|| self.term(arena, body));
                self.dropped.insert(id, self.dropped.get(&body).copied().unwrap_or(0));
                name
            }
            // What is not a value is not a term of a state, and the solver refuses the empty name.
            _ => arena.value(id).map_or("||".into(), |value| self.literal(&value)),
        };
        self.names.insert(id, name.clone());
        name
    }

    /// Not named after the id, since what a solver answers depends on names.
    fn fresh(&self) -> String {
        format!("t{}", self.names.len())
    }

    fn literal(&mut self, value: &Val) -> String {
        let (Some(items), name, sort) = (value.items(), self.fresh(), value.sort()) else { return scalar_text(value) };
        let body = match items.len() {
            0 => scalar_text(&Val::zero(sort.element().unwrap_or(sort))),
            period if sort.is_stream() => lookup(&items, 0, &format!("(mod i {period})")),
            _ => lookup(&items, 0, "i"),
        };
        self.define(&name, sort, &body);
        if !sort.is_stream() {
            self.define_length(&name, &items.len().to_string());
            self.indexes.extend((0..items.len().min(256)).map(|index| index.to_string()));
        }
        name
    }

    fn variable(&mut self, arena: &Arena, index: usize) -> String {
        let (variable, name) = (&arena.vars()[index], format!("v{index}"));
        let sort = sort_text(variable.sort);
        self.variables.push(index);
        match (variable.sort, &variable.distribution) {
            (Sort::Stream(_), Some(law)) => {
                self.line(format_args!("(declare-fun {name}_any (Int) {sort})"));
                let (any, least) = (format!("({name}_any i)"), scalar_text(&law.least()));
                self.define(&name, variable.sort, &format!("(ite {} {any} {least})", support(law, &any)));
            }
            (Sort::Stream(_), None) => self.line(format_args!("(declare-fun {name} (Int) {sort})")),
            (Sort::Array(_), _) => {
                self.line(format_args!("(declare-fun {name} (Int) {sort})"));
                self.line(format_args!("(declare-const {name}_len Int) (assert (<= 0 {name}_len))"));
                self.sizes.push(format!("{name}_len"));
            }
            (_, law) => {
                self.line(format_args!("(declare-const {name} {sort})"));
                law.iter().for_each(|law| self.line(format_args!("(assert {})", support(law, &name))));
            }
        }
        name
    }

    fn operation(&mut self, arena: &Arena, id: Id, op: Op, names: &[String]) -> String {
        let (name, sort, args) = (self.fresh(), arena.sort(id), arena.args(id));
        let [a, b, c] = [0, 1, 2].map(|place| names.get(place).map_or("", String::as_str));
        let (operand, zero) = (arena.sort(args[0]), || scalar_text(&Val::zero(sort)));
        let count = args.get(1).and_then(|&count| arena.count(count)).unwrap_or(u32::from(op == Op::Tail));
        let dropped = args.iter().filter_map(|arg| self.dropped.get(arg)).copied().max().unwrap_or(0);
        let call = |name: &str| format!("({name} {})", names.join(" "));
        let is_bits = matches!(operand, Sort::Bv(_));
        let body = match op {
            Op::Add if is_bits => call("bvadd"),
            Op::Sub if is_bits => call("bvsub"),
            Op::Mul if is_bits => call("bvmul"),
            Op::Neg => call(if is_bits { "bvneg" } else { "-" }),
            Op::Div | Op::Rem => {
                let quotient = call(if op == Op::Rem {
                    "mod"
                } else if sort == Sort::Int {
                    "div"
                } else {
                    "/"
                });
                format!("(ite (= {b} {0}) {0} {quotient})", zero())
            }
            Op::Eq | Op::Ne if operand.scalar().is_none() => {
                let equal = format!("{name}_eq");
                self.line(format_args!("(declare-const {equal} Bool) (declare-const {equal}_at Int)"));
                if operand.is_stream() {
                    self.sizes.push(format!("{equal}_at"));
                    self.draws = self.draws.max(dropped + SHORT + 1);
                } else {
                    self.indexes.push(format!("{equal}_at"));
                }
                self.equalities.push((equal.clone(), a.into(), b.into(), operand.is_stream()));
                if op == Op::Eq { equal } else { format!("(not {equal})") }
            }
            Op::Ne => call("distinct"),
            Op::Not => call("not"),
            Op::And => call("and"),
            Op::Or => call("or"),
            Op::Ite if sort.scalar().is_none() => {
                if sort.is_stream() {
                    self.dropped.insert(id, dropped);
                } else {
                    self.define_length(&name, &format!("(ite {a} {b}_len {c}_len)"));
                }
                format!("(ite {a} ({b} i) ({c} i))")
            }
            Op::ToRat => call("to_real"),
            Op::Floor => call("to_int"),
            Op::ToNat => call("bv2nat"),
            Op::ToBv => format!("((_ int2bv {b}) {a})"),
            Op::Extract | Op::ZeroExtend | Op::SignExtend => format!("((_ {} {b} {c}) {a})", op.name()),
            Op::Pow => self.power(&name, a, count, sort),
            Op::Len => format!("{a}_len"),
            Op::Select => {
                self.indexes.push(b.into());
                format!("(ite (and (<= 0 {b}) (< {b} {a}_len)) ({a} {b}) {})", zero())
            }
            // What the function gives outside the length is never read, so these need no test of bounds.
            Op::Store => {
                self.indexes.push(b.into());
                self.define_length(&name, &format!("{a}_len"));
                format!("(ite (= i {b}) {c} ({a} i))")
            }
            Op::Push => {
                self.indexes.push(format!("{a}_len"));
                self.define_length(&name, &format!("(+ {a}_len 1)"));
                format!("(ite (= i {a}_len) {b} ({a} i))")
            }
            Op::Pop => {
                self.define_length(&name, &format!("(ite (= {a}_len 0) 0 (- {a}_len 1))"));
                format!("({a} i)")
            }
            Op::Sized => {
                self.define_length(&name, &format!("(ite (< {b} 0) 0 {b})"));
                self.sizes.push(format!("{name}_len"));
                format!("(ite (< i {a}_len) ({a} i) {c})")
            }
            Op::Head | Op::Nth => {
                self.draws = self.draws.max(dropped + u64::from(count) + 1);
                format!("({a} {count})")
            }
            Op::Tail | Op::Drop => {
                self.dropped.insert(id, dropped + u64::from(count));
                format!("({a} (+ i {count}))")
            }
            _ => call(op.name()),
        };
        self.define(&name, sort, &body);
        name
    }

    /// By squaring, since solvers differ on `^`.
    fn power(&mut self, name: &str, base: &str, exponent: u32, sort: Sort) -> String {
        let times = if matches!(sort, Sort::Bv(_)) { "bvmul" } else { "*" };
        let mut result = scalar_text(&Val::number(sort, 1));
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            let (step, factor) = (format!("{name}_{bit}"), if exponent >> bit & 1 == 1 { base } else { "" });
            self.define(&step, sort, &format!("({times} {result} {result} {factor})"));
            result = step;
        }
        result
    }
}
