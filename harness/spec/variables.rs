//! Declarations of variables: their names, their laws and their initial values.

use super::ast::{self, ExprId, Item, Name, Shape, VarsDecl, VarsKind};
use super::cursor::Cursor;
use super::declare::{MAX_VARIABLES, Resolver};
use super::elaborate::{Context, Locals};
use super::table::MAX_RANGE;
use super::{Code, Problem};
use crate::term::{Distribution, Sort, Val, Variable};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// `x12` as `x` and 12.
fn numbered(name: &str) -> Option<(&str, u32)> {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let number: u32 = name[stem.len()..].parse().ok()?;
    (format!("{stem}{number}") == name).then_some((stem, number))
}

impl Cursor<'_> {
    /// Whether names and a colon start at the token `at`.
    pub(super) fn declares_variables(&self, mut at: usize) -> bool {
        while self.is_free_name(at) {
            match &**self.word(at + 1) {
                "," => at += 2,
                "." => at += 3,
                word => return word == ":",
            }
        }
        false
    }

    pub(super) fn variables(&mut self, kind: VarsKind) -> Option<Item> {
        let names = self.commas(Cursor::names)?.concat();
        self.expect(":")?;
        let sort = self.sort()?;
        let distribution = if kind == VarsKind::Hidden && self.eat("~") { Some(self.atom()?) } else { None };
        let has_initial = kind == VarsKind::Fixed || self.is("=") || &**self.word(self.at - 1) == ">=";
        let mut initial = None;
        if has_initial && distribution.is_none() {
            self.equals_after_sort()?;
            initial = Some(self.expression()?);
        }
        Some(Item::Vars(VarsDecl { names, sort, kind, distribution, initial }))
    }

    pub(super) fn at_alias(&self) -> bool {
        self.is("alias") && self.is_free_name(self.at + 1) && matches!(&**self.word(self.at + 2), "=" | ".")
    }

    /// `ra = x1, t0..t2 = x5..x7`.
    pub(super) fn aliases(&mut self) -> Option<Item> {
        let groups = self.commas(|cursor| {
            let start = cursor.at;
            let names = cursor.names()?;
            cursor.expect("=")?;
            let variables = cursor.names()?;
            if names.len() != variables.len() {
                let message = format!("these are {} names for {} variables", names.len(), variables.len());
                return cursor.refuse(Problem::new(Code::Arity, cursor.since(start), message));
            }
            Some(names.into_iter().zip(variables).collect::<Vec<_>>())
        })?;
        Some(Item::Alias(groups.concat()))
    }

    /// One name, or a range such as `x1..x31`.
    fn names(&mut self) -> Option<Vec<Name>> {
        let first = self.name()?;
        if !self.eat(".") {
            return Some(vec![first]);
        }
        self.expect(".")?;
        let last = self.name()?;
        let span = first.span.to(last.span);
        match (numbered(&first.text), numbered(&last.text)) {
            (Some((stem, low)), Some((other, high))) if stem == other && low <= high && high - low < MAX_RANGE => {
                Some((low..=high).map(|number| Name { text: format!("{stem}{number}").into(), span }).collect())
            }
            _ => {
                let message = format!("a range of names goes upwards, as `x1..x31` does, and has at most {MAX_RANGE}");
                self.refuse(Problem::new(Code::Syntax, span, message))
            }
        }
    }
}

impl Resolver<'_> {
    pub(super) fn variable(&mut self, name: &Name, decl: &VarsDecl) -> Result<(), Problem> {
        let VarsDecl { sort, kind, .. } = *decl;
        if sort.is_stream() && kind != VarsKind::Hidden {
            let problem = Problem::new(Code::SortMismatch, name.span, "a stream must be hidden from programs");
            return Err(problem.help(format!("write `hidden {}: {sort}`", name.text)));
        }
        if self.arena.vars().len() >= MAX_VARIABLES {
            return Err(Problem::new(Code::Limit, name.span, format!("the limit is {MAX_VARIABLES} variables")));
        }
        let drawn = if sort.is_stream() { sort.element().unwrap_or(sort) } else { sort };
        let distribution = decl.distribution.map(|distribution| self.distribution(distribution, drawn)).transpose()?;
        let initial = decl.initial.map(|initial| self.initial_value(initial, sort)).transpose()?;
        self.arena.declare_var(Variable {
            hidden: matches!(kind, VarsKind::Hidden | VarsKind::Output),
            is_output: kind == VarsKind::Output,
            is_fixed: kind == VarsKind::Fixed,
            distribution,
            initial,
            ..Variable::new(name.text.clone(), sort)
        });
        Ok(())
    }

    pub(super) fn alias(&mut self, name: &Name, variable: &Name) -> Result<(), Problem> {
        let var = self.elaborator(Context::Target, &Locals::default()).variable(&variable.text, variable.span)?;
        self.arena.declare_alias(&name.text, var);
        Ok(())
    }

    fn initial_value(&mut self, id: ExprId, sort: Sort) -> Result<Val, Problem> {
        if sort.is_stream() {
            let message = "a stream has no initial value, since its draws are what a run is tried on";
            return Err(Problem::new(Code::SortMismatch, self.exprs[id].span, message));
        }
        self.elaborator(Context::Target, &Locals::default()).literal(id, sort)
    }

    fn distribution(&mut self, distribution: ExprId, sort: Sort) -> Result<Distribution, Problem> {
        let ast::Expr { shape, args, span, .. } = &self.exprs[distribution];
        let fault = |code: Code, message: String| Err(Problem::new(code, *span, message));
        let (Shape::Call(name) | Shape::Name(name)) = shape else {
            return fault(Code::Syntax, "a law is `uniform(low, high)` or `bernoulli(p)`".into());
        };
        if let ("uniform", &[low, high], Sort::Bv(width)) = (&**name, &args[..], sort) {
            check_word_bounds(self.exprs, [low, high], width)?;
        }
        let mut literal =
            |id: ExprId, sort: Sort| self.elaborator(Context::Target, &Locals::default()).literal(id, sort);
        match (&**name, &args[..]) {
            ("uniform", &[low, high]) if sort.is_numeric() => {
                let distribution = Distribution::Uniform(literal(low, sort)?, literal(high, sort)?);
                if distribution.supports(&distribution.least()) {
                    Ok(distribution)
                } else {
                    fault(Code::SortMismatch, format!("`{distribution}` is empty"))
                }
            }
            ("bernoulli", &[p]) if sort == Sort::Bool => match literal(p, Sort::Rat)? {
                Val::Rat(p) if RBig::ZERO <= p && p <= RBig::ONE => Ok(Distribution::Bernoulli(p)),
                p => fault(Code::SortMismatch, format!("a probability is from 0 to 1, and this is {p}")),
            },
            ("uniform", [_, _]) => fault(Code::SortMismatch, format!("`uniform` draws numbers, not `{sort}`")),
            ("bernoulli", [_]) => fault(Code::SortMismatch, format!("`bernoulli` draws `Bool`, not `{sort}`")),
            ("uniform" | "bernoulli", _) => fault(Code::Arity, "write `uniform(low, high)` or `bernoulli(p)`".into()),
            _ => Err(Problem::unknown("law", name, *span, ["uniform", "bernoulli"])),
        }
    }
}

/// A plain integer wraps to a word, and as a bound of `uniform` it would then give other draws than it says. Only two
/// negative bounds of the signed range keep their meaning.
fn check_word_bounds(exprs: &ast::Exprs, bounds: [ExprId; 2], width: u16) -> Result<(), Problem> {
    let words = IBig::ONE << usize::from(width);
    let is_negative = |&bound: &ExprId| exprs.constant(bound).is_some_and(|value| value < IBig::ZERO);
    let least = if bounds.iter().all(is_negative) { -(&words >> 1) } else { IBig::ZERO };
    for bound in bounds {
        if let Some(value) = exprs.constant(bound)
            && (value < least || value >= words)
        {
            let message = format!("the bound {value} does not fit in `{}`", Sort::Bv(width));
            let help = format!("both bounds are drawn, so `uniform(0, {})` gives every word", &words - 1);
            return Err(Problem::new(Code::SortMismatch, exprs[bound].span, message).help(help));
        }
    }
    Ok(())
}
