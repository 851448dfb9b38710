//! The range of a `const` parameter: `in 1..16`, or `in -4096..4094 by 2`.

use super::cursor::Cursor;
use super::{Code, LanguageDef, Param, Problem};
use crate::term::{Arena, Head, Id, Sort, Val, signed};
use dashu_int::IBig;
use dashu_int::ops::RemEuclid;
use std::fmt;

/// The numbers from `low` to `high`, in steps of `step`. A word is read as signed if `low` is negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: IBig,
    pub high: IBig,
    pub step: IBig,
}

impl Range {
    /// The first `count` numbers from zero.
    pub fn below(count: impl Into<IBig>) -> Range {
        Range { low: IBig::ZERO, high: count.into() - 1, step: IBig::ONE }
    }

    /// Every word of this width.
    pub fn of_words(width: usize, is_signed: bool) -> Range {
        let count = IBig::ONE << width;
        let low = if is_signed { -(&count >> 1usize) } else { IBig::ZERO };
        Range { high: &low + count - 1, low, step: IBig::ONE }
    }

    pub fn is_signed(&self) -> bool {
        self.low < IBig::ZERO
    }

    pub fn count(&self) -> IBig {
        (&self.high - &self.low) / &self.step + 1
    }

    pub fn nth(&self, index: &IBig) -> IBig {
        &self.low + index * &self.step
    }

    pub fn contains(&self, number: &IBig) -> bool {
        (&self.low..=&self.high).contains(&number) && ((number - &self.low) % &self.step).is_zero()
    }

    pub fn includes(&self, other: &Range) -> bool {
        self.contains(&other.low)
            && self.contains(&other.high)
            && (other.low == other.high || (&other.step % &self.step).is_zero())
    }

    /// What a value is as a number, whether or not that is in the range.
    pub fn read(&self, value: &Val) -> IBig {
        match value {
            Val::Bv(width, word) if self.is_signed() => signed(*width, word),
            _ => value.integer().unwrap_or_default(),
        }
    }

    pub fn allows(&self, value: &Val) -> bool {
        self.contains(&self.read(value))
    }

    /// The value itself if it is allowed, and else the one that it wraps round to.
    pub fn confine(&self, value: &Val) -> Val {
        let index = (self.read(value) - &self.low) / &self.step;
        Val::number(value.sort(), self.nth(&index.rem_euclid(self.count()).into()))
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "from {} to {}", self.low, self.high)?;
        if self.step.is_one() { Ok(()) } else { write!(f, " in steps of {}", self.step) }
    }
}

impl Cursor<'_> {
    /// What follows `in`, for a parameter of this sort.
    pub(super) fn range(&mut self, sort: Sort) -> Option<Range> {
        let start = self.at;
        let low = self.whole_number()?;
        self.expect(".")?;
        self.expect(".")?;
        let high = self.whole_number()?;
        let step = if self.eat("by") { self.whole_number()? } else { IBig::ONE };
        let range = Range { low, high, step };
        let fault = match sort {
            _ if range.step <= IBig::ZERO || !range.contains(&range.high) => {
                "a range goes upwards, and its steps end at its last number".into()
            }
            Sort::Int => return Some(range),
            Sort::Bv(width) if Range::of_words(width.into(), range.is_signed()).includes(&range) => return Some(range),
            Sort::Bv(_) => format!("the numbers {range} do not fit in `{sort}`"),
            _ => format!("a parameter with a range is an `Int` or a `Bv<N>`, and this is `{sort}`"),
        };
        self.refuse(Problem::new(Code::SortMismatch, self.since(start), fault))
    }

    /// An integer that is made of numbers and `const`s.
    pub(super) fn whole_number(&mut self) -> Option<IBig> {
        let expr = self.expression()?;
        self.exprs.constant(expr).or_else(|| {
            let message = "expected an integer, made of numbers, `const`s and `+ - * / %`";
            self.refuse(Problem::new(Code::SortMismatch, self.exprs[expr].span, message))
        })
    }
}

impl Param {
    /// Why the parameter cannot take this literal, if so.
    pub fn refuses(&self, value: &Val) -> Option<String> {
        let range = self.range.as_ref().filter(|range| !range.allows(value))?;
        Some(format!("`{}` is {range}, and cannot be {}", self.name, range.read(value)))
    }

    /// The argument itself, or for a literal outside the parameter's range, one that is inside.
    pub fn confine(&self, arena: &mut Arena, argument: Id) -> Id {
        match self.range.as_ref().and_then(|range| Some((range, arena.value(argument)?))) {
            Some((range, value)) => arena.lit(range.confine(&value)),
            None => argument,
        }
    }
}

impl LanguageDef {
    pub fn has_ranges(&self) -> bool {
        let of_claims = self.claims.iter().flat_map(|claim| &claim.params);
        self.operators.iter().flat_map(|operator| &operator.params).chain(of_claims).any(|param| param.range.is_some())
    }

    /// Why some literal of a program is outside the range of its parameter, if so.
    pub fn out_of_range(&self, arena: &Arena, program: Id) -> Option<String> {
        arena.subterms(&[program]).into_iter().find_map(|statement| {
            let Head::Stmt(operator) = arena.head(statement) else { return None };
            let operator = &self.operators[operator];
            let ranged = operator.params.iter().zip(arena.args(statement)).filter(|(param, _)| param.range.is_some());
            let why = ranged.into_iter().find_map(|(param, &arg)| param.refuses(&arena.value(arg)?))?;
            Some(format!("in `{}`, {why}", operator.name))
        })
    }

    /// A program with each literal inside the range of its parameter.
    pub fn confine(&self, arena: &mut Arena, program: Id) -> Id {
        if arena.kind(program).is_some() {
            return program;
        }
        let mut args = arena.args(program).to_vec();
        for (place, arg) in args.iter_mut().enumerate() {
            *arg = crate::term::grow(|| self.confine(arena, *arg));
            if let Head::Stmt(operator) = arena.head(program) {
                *arg = self.operators[operator].params[place].confine(arena, *arg);
            }
        }
        arena.with_args(program, &args)
    }
}
