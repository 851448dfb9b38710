//! Terms as SMT-LIB commands, with the total meaning that evaluation gives them.
//!
//! An array is a length and a function of the index, and a stream is such a function alone. Their equality would need
//! a quantifier, so it is stated only at the indexes that the query names. That admits more models, never fewer:
//! `unsat` is a proof, and a model is checked by evaluation anyway.

use super::keys::Keys;
use crate::term::{
    Arena, Args, ArraySmt, Distribution, Head, Id, Op, Scalar, Smt, SmtWords, Sort, Val, Variable, grow,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The length up to which an array counts as short. Equality is exact for short arrays.
pub const SHORT: u64 = 8;
/// The most places of a literal array or map, or draws of a stream, at which equalities are stated.
pub(super) const MOST_STATED: u64 = 256;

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
    /// The keys of maps, by their sort.
    pub keys: BTreeMap<Scalar, Keys>,
    /// An operator whose form is too large, so that its result may be anything.
    pub left_open: Option<Op>,
    names: FxHashMap<Id, String>,
    /// For a stream, the most draws that it may have dropped.
    dropped: FxHashMap<Id, u64>,
    equalities: Vec<ListEquality>,
}

/// A constant that says whether two arrays or two streams are equal. If they are not, they differ at `{name}_at`.
struct ListEquality {
    name: String,
    left: String,
    right: String,
    of_streams: bool,
}

/// An operator applied to arguments that have names already.
pub(super) struct Application<'a> {
    id: Id,
    /// What the result is called.
    name: String,
    pub sort: Sort,
    pub operand_sort: Sort,
    last_sort: Sort,
    pub args: &'a [String],
    count: Option<u32>,
    /// The value of the last argument, if it is a literal.
    last_value: Option<Val>,
    /// The most draws that a stream among the arguments may have dropped.
    dropped: u64,
}

impl Application<'_> {
    /// A text of [`Smt`], filled in.
    pub fn fill(&self, text: &str) -> String {
        let mut text = text.to_string();
        for (hole, arg) in ["{a}", "{b}", "{c}"].into_iter().zip(self.args) {
            text = text.replace(hole, arg);
        }
        text.replace("{zero}", &Val::zero(self.sort).smt())
    }

    fn on_words(&self, form: fn(&SmtWords<'_>) -> Option<String>) -> Option<String> {
        let Sort::Bv(width) = self.operand_sort else { return None };
        let last_value = if let Some(Val::Bv(_, value)) = &self.last_value { Some(value) } else { None };
        form(&SmtWords { width, args: self.args, last_value })
    }

    fn call(&self, function: &str) -> String {
        format!("({function} {})", self.args.join(" "))
    }
}

/// That `term` lies in the distribution's support.
fn support(distribution: &Distribution, term: &str) -> String {
    match distribution {
        Distribution::Bernoulli(p) if p.is_zero() => format!("(not {term})"),
        Distribution::Bernoulli(p) if p.is_one() => term.into(),
        Distribution::Bernoulli(_) => "true".into(),
        Distribution::Uniform(low, high) => {
            let at_most = if matches!(low, Val::Bv(..)) { "bvule" } else { "<=" };
            let below = if matches!(low, Val::Rat(_)) { "<" } else { at_most };
            format!("(and ({at_most} {} {term}) ({below} {term} {}))", low.smt(), high.smt())
        }
    }
}

impl Encoding {
    /// The declarations and assertions which say that all of `facts` hold.
    pub fn new(arena: &mut Arena, facts: &[Id]) -> Encoding {
        let mut encoding = Encoding::default();
        for &fact in facts {
            let name = encoding.term(arena, fact);
            encoding.line(format!("(assert {name})"));
        }
        encoding.state_equalities();
        encoding.state_map_equalities();
        encoding
    }

    pub(super) fn line(&mut self, command: String) {
        self.commands.push_str(&command);
        self.commands.push('\n');
    }

    fn define(&mut self, name: &str, sort: Sort, body: &str) {
        let params = match sort {
            Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_) => String::new(),
            Sort::Array(_) | Sort::Stream(_) => "(i Int)".into(),
            Sort::Map(key, _) => format!("(i {})", Sort::from(key).smt()),
        };
        self.line(format!("(define-fun {name} ({params}) {} {body})", sort.smt()));
    }

    fn define_length(&mut self, name: &str, body: &str) {
        self.define(&format!("{name}_len"), Sort::Int, body);
    }

    fn state_equalities(&mut self) {
        let equalities = std::mem::take(&mut self.equalities);
        if equalities.iter().any(|equality| !equality.of_streams) {
            self.indexes.extend((0..SHORT).map(|index| index.to_string()));
        }
        self.indexes.sort_unstable();
        self.indexes.dedup();
        for equality in equalities {
            let assertion = self.meaning(&equality);
            self.line(assertion);
        }
    }

    fn meaning(&self, ListEquality { name, left, right, of_streams }: &ListEquality) -> String {
        let witness = format!("{name}_at");
        let same = |index: &str| format!("(= ({left} {index}) ({right} {index}))");
        let (everywhere, at_witness) = if *of_streams {
            let all: Vec<String> = (0..self.draws.min(MOST_STATED)).map(|index| same(&index.to_string())).collect();
            (all.join(" "), format!("(=> (<= 0 {witness}) {})", same(&witness)))
        } else {
            let within = |index: &str| format!("(=> (and (<= 0 {index}) (< {index} {left}_len)) {})", same(index));
            let lengths = format!("(= {left}_len {right}_len)");
            let all: Vec<String> = self.indexes.iter().map(|index| within(index)).collect();
            (format!("{lengths} {}", all.join(" ")), format!("(and {lengths} {})", within(&witness)))
        };
        format!("(assert (ite {name} (and true {everywhere}) (not {at_witness})))")
    }

    /// A name or a literal for the term.
    fn term(&mut self, arena: &mut Arena, id: Id) -> String {
        if let Some(known) = self.names.get(&id) {
            return known.clone();
        }
        let name = match arena.head(id) {
            Head::Var(var) => self.variable(var as usize, &arena.vars()[var as usize]),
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
        if value.sort().scalar().is_some() {
            return value.smt();
        }
        let name = self.fresh();
        self.define(&name, value.sort(), &value.smt());
        if let Val::Array(_, items) = value {
            self.define_length(&name, &items.len().to_string());
            self.indexes.extend((0..MOST_STATED.min(items.len() as u64)).map(|index| index.to_string()));
        }
        if let Val::Map(map) = value {
            self.note_entries(map);
        }
        name
    }

    fn variable(&mut self, var: usize, variable: &Variable) -> String {
        let name = format!("v{var}");
        let sort = variable.sort.smt();
        self.variables.push(var);
        match (variable.sort, &variable.distribution) {
            (Sort::Stream(_), Some(distribution)) => {
                self.line(format!("(declare-fun {name}_any (Int) {sort})"));
                let any = format!("({name}_any i)");
                let element = format!("(ite {} {any} {})", support(distribution, &any), distribution.least().smt());
                self.define(&name, variable.sort, &element);
            }
            (Sort::Stream(_), None) => self.line(format!("(declare-fun {name} (Int) {sort})")),
            (Sort::Map(key, _), _) => self.line(format!("(declare-fun {name} ({}) {sort})", Sort::from(key).smt())),
            (Sort::Array(_), _) => {
                self.line(format!("(declare-fun {name} (Int) {sort})"));
                self.line(format!("(declare-const {name}_len Int) (assert (<= 0 {name}_len))"));
                self.sizes.push(format!("{name}_len"));
            }
            (Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_), distribution) => {
                self.line(format!("(declare-const {name} {sort})"));
                if let Some(distribution) = distribution {
                    self.line(format!("(assert {})", support(distribution, &name)));
                }
            }
        }
        name
    }

    fn operation(&mut self, arena: &Arena, id: Id, op: Op, names: &[String]) -> String {
        let args = arena.args(id);
        let application = Application {
            id,
            name: self.fresh(),
            sort: arena.sort(id),
            operand_sort: arena.sort(args[0]),
            last_sort: arena.sort(args[args.len() - 1]),
            args: names,
            count: args.get(op.operands()).and_then(|&count| arena.count(count)),
            last_value: args.last().and_then(|&last| arena.value(last)),
            dropped: args.iter().filter_map(|arg| self.dropped.get(arg)).copied().max().unwrap_or(0),
        };
        let body = self.body(op, &application);
        self.define(&application.name, application.sort, &body);
        application.name
    }

    fn body(&mut self, op: Op, application: &Application<'_>) -> String {
        let operand = application.operand_sort;
        match op.smt() {
            Smt::Named(function) => application.call(function),
            Smt::Text(text) => application.fill(text),
            Smt::Arithmetic { ordered, bits } => {
                application.fill(if operand.width().is_some() { bits } else { ordered })
            }
            Smt::Ordered { int, rat } => application.fill(if operand == Sort::Int { int } else { rat }),
            Smt::Array(form) => self.array(form, application),
            Smt::Cells(order) => {
                let word = if application.sort.is_map() { application.last_sort } else { application.sort };
                // The sorts fit, or else the solver refuses the empty text.
                self.cells(order, word, application).unwrap_or_default()
            }
            Smt::Element => {
                let skipped = application.count.unwrap_or(0);
                self.draws = self.draws.max(application.dropped + u64::from(skipped) + 1);
                format!("({} {skipped})", application.args[0])
            }
            Smt::Rest { skips } => {
                let skipped = application.count.unwrap_or(skips);
                self.dropped.insert(application.id, application.dropped + u64::from(skipped));
                format!("({} (+ i {skipped}))", application.args[0])
            }
            Smt::Equality { negated } => self.equality(negated, application),
            Smt::Conditional => self.conditional(application),
            Smt::Power => self.power(application),
            Smt::Words(form) => application.on_words(form).unwrap_or_else(|| self.leave_open(op, application)),
        }
    }

    /// A constant in the place of an application. That admits more models, never fewer.
    fn leave_open(&mut self, op: Op, application: &Application<'_>) -> String {
        let name = format!("{}_any", application.name);
        self.line(format!("(declare-const {name} {})", application.sort.smt()));
        self.left_open = Some(op);
        name
    }

    fn array(&mut self, form: ArraySmt, application: &Application<'_>) -> String {
        if let Sort::Map(key, _) = application.operand_sort {
            return self.one_key(key, application);
        }
        if let Some(index) = form.index {
            self.indexes.push(application.fill(index));
        }
        if let Some(length) = form.length {
            self.define_length(&application.name, &application.fill(length));
        }
        if form.is_resized {
            self.sizes.push(format!("{}_len", application.name));
        }
        application.fill(form.text)
    }

    fn equality(&mut self, negated: bool, application: &Application<'_>) -> String {
        if application.operand_sort.scalar().is_some() {
            return application.call(if negated { "distinct" } else { "=" });
        }
        let name = format!("{}_eq", application.name);
        let body = if negated { format!("(not {name})") } else { name.clone() };
        if let Sort::Map(key, _) = application.operand_sort {
            self.map_equality(&name, key, application);
            return body;
        }
        let of_streams = application.operand_sort.is_stream();
        self.line(format!("(declare-const {name} Bool) (declare-const {name}_at Int)"));
        if of_streams {
            self.sizes.push(format!("{name}_at"));
            self.draws = self.draws.max(application.dropped + SHORT + 1);
        } else {
            self.indexes.push(format!("{name}_at"));
        }
        let [left, right] = [0, 1].map(|place| application.args[place].clone());
        self.equalities.push(ListEquality { name, left, right, of_streams });
        body
    }

    fn conditional(&mut self, application: &Application<'_>) -> String {
        match application.sort {
            Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_) => return application.call("ite"),
            Sort::Array(_) => self.define_length(&application.name, &application.fill("(ite {a} {b}_len {c}_len)")),
            Sort::Stream(_) => {
                self.dropped.insert(application.id, application.dropped);
            }
            Sort::Map(..) => {}
        }
        application.fill("(ite {a} ({b} i) ({c} i))")
    }

    /// By squaring, since solvers differ on `^`.
    fn power(&mut self, application: &Application<'_>) -> String {
        let exponent = application.count.unwrap_or(0);
        let times = if application.sort.width().is_some() { "bvmul" } else { "*" };
        let mut result = Val::number(application.sort, 1).smt();
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            let step = format!("{}_{bit}", application.name);
            let factor = if exponent >> bit & 1 == 1 { &application.args[0] } else { "" };
            self.define(&step, application.sort, &format!("({times} {result} {result} {factor})"));
            result = step;
        }
        result
    }
}
