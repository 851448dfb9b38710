//! The operators of SMT-LIB's core, integers and reals, in terms of the spec language's.

use super::read::{Read, SmtReader, malformed, unknown};
use crate::term::{Head, Id, Op, RUN_BITS, Sort, Val};

impl SmtReader<'_, '_> {
    /// `op` from the left over one or more arguments.
    pub fn fold(&mut self, name: &str, op: Op, args: &[Id]) -> Read<Id> {
        match *args {
            [] => malformed(format!("`{name}` has no arguments")),
            [only] => self.op(op, &[only, only]).map(|_| only),
            [first, ref rest @ ..] => rest.iter().try_fold(first, |left, &right| self.op(op, &[left, right])),
        }
    }

    pub fn all(&mut self, parts: &[Id]) -> Read<Id> {
        if parts.is_empty() { Ok(Id::TRUE) } else { self.fold("and", Op::And, parts) }
    }

    /// Solvers spell negative and fractional literals with operators.
    fn folded(&mut self, op: Op, args: &[Id]) -> Read<Id> {
        let id = self.op(op, args)?;
        let values: Option<Vec<Val>> = args.iter().map(|&arg| self.arena.value(arg)).collect();
        let value = values.and_then(|values| crate::term::apply(op, &values.iter().collect::<Vec<_>>(), RUN_BITS));
        Ok(value.filter(|(_, defined)| *defined).map_or(id, |(value, _)| self.arena.lit(value)))
    }

    pub fn scalar(&mut self, name: &str, args: &[Id]) -> Read<Id> {
        let sort = args.first().map(|&first| self.arena.sort(first));
        let is_arithmetic = matches!(sort, Some(Sort::Int | Sort::Rat));
        match (name, args) {
            ("not", _) => self.op(Op::Not, args),
            ("ite" | "if", _) => self.op(Op::Ite, args),
            ("and", _) => self.all(args),
            ("or", []) => Ok(Id::FALSE),
            ("or", _) => self.fold(name, Op::Or, args),
            ("xor", _) if sort == Some(Sort::Bool) => self.fold(name, Op::Ne, args),
            ("=>" | "implies", [premises @ .., last]) if !premises.is_empty() => {
                premises.iter().try_rfold(*last, |rest, &premise| {
                    let fails = self.op(Op::Not, &[premise])?;
                    self.op(Op::Or, &[fails, rest])
                })
            }
            ("=" | "iff" | "<" | "<=" | ">" | ">=", [_, _, ..]) => {
                let op = Op::named(name).unwrap_or(Op::Eq);
                let links = args.windows(2).map(|pair| self.op(op, pair)).collect::<Read<Vec<Id>>>()?;
                self.all(&links)
            }
            ("distinct", [_, ..]) => {
                self.within_limit(args.len().saturating_mul(args.len()))?;
                let pairs =
                    (0..args.len()).flat_map(|second| (0..second).map(move |first| [args[first], args[second]]));
                let links = pairs.map(|pair| self.op(Op::Ne, &pair)).collect::<Read<Vec<Id>>>()?;
                self.all(&links)
            }
            ("-", [_]) if is_arithmetic => self.folded(Op::Neg, args),
            ("/", [_, _]) => self.folded(Op::Div, args),
            ("+" | "-" | "*" | "/", _) if is_arithmetic => self.fold(name, Op::named(name).unwrap_or(Op::Add), args),
            ("div", [_, _, ..]) if sort == Some(Sort::Int) => self.fold(name, Op::Div, args),
            ("mod", _) => self.op(Op::Rem, args),
            ("div_total" | "/_total", [first, rest @ ..]) if is_arithmetic && !rest.is_empty() => {
                rest.iter().try_fold(*first, |dividend, &divisor| self.total(Op::Div, dividend, divisor))
            }
            ("mod_total", &[dividend, divisor]) => self.total(Op::Rem, dividend, divisor),
            ("rem", &[_, divisor]) => {
                let remainder = self.op(Op::Rem, args)?;
                self.negated_if_negative(remainder, divisor)
            }
            ("abs", &[number]) => self.negated_if_negative(number, number),
            ("^", &[base, exponent]) if is_arithmetic => {
                let count = self.arena.value(exponent).and_then(|value| u32::try_from(value.integer()?).ok());
                let Some(count) = count else { return unknown("^") };
                let base = if self.arena.sort(exponent) == Sort::Rat { self.real(base) } else { base };
                let count = self.arena.int(count.into());
                self.op(Op::Pow, &[base, count])
            }
            ("to_real", &[number]) if is_arithmetic => Ok(self.real(number)),
            ("to_int", &[number]) if sort == Some(Sort::Int) => Ok(number),
            ("to_int", &[number]) if self.arena.head(number) == Head::Op(Op::ToRat) => Ok(self.arena.args(number)[0]),
            ("to_int", _) => self.op(Op::Floor, args),
            ("is_int", &[number]) => {
                let number = self.real(number);
                let whole = self.op(Op::Floor, &[number])?;
                let whole = self.real(whole);
                self.op(Op::Eq, &[whole, number])
            }
            (
                "xor" | "=>" | "implies" | "=" | "iff" | "<" | "<=" | ">" | ">=" | "distinct" | "+" | "-" | "*" | "/"
                | "div_total" | "/_total" | "mod_total" | "div" | "rem" | "abs" | "^" | "to_real" | "is_int" | "select"
                | "store",
                _,
            ) => self.misfit(name, args),
            _ => self.on_bits(name, args),
        }
    }

    /// A total division of cvc5. By zero, a quotient is zero and a remainder is the dividend. The test is written out,
    /// since the term may come back to an engine for which a division by zero is undefined.
    fn total(&mut self, op: Op, dividend: Id, divisor: Id) -> Read<Id> {
        let partial = self.folded(op, &[dividend, divisor])?;
        let zero = self.arena.zero(self.arena.sort(divisor));
        if divisor != zero && self.arena.head(divisor) == Head::Lit {
            return Ok(partial);
        }
        let is_zero = self.op(Op::Eq, &[divisor, zero])?;
        self.op(Op::Ite, &[is_zero, if op == Op::Rem { dividend } else { zero }, partial])
    }

    pub fn misfit<T>(&self, name: &str, args: &[Id]) -> Read<T> {
        let sorts: Vec<String> = args.iter().take(8).map(|&arg| self.arena.sort(arg).to_string()).collect();
        malformed(format!("`{name}` cannot be applied to ({})", sorts.join(", ")))
    }

    fn negated_if_negative(&mut self, number: Id, test: Id) -> Read<Id> {
        let zero = self.arena.zero(self.arena.sort(test));
        let negative = self.op(Op::Lt, &[test, zero])?;
        let negated = self.op(Op::Neg, &[number])?;
        self.op(Op::Ite, &[negative, negated, number])
    }
}
