//! The literals of maps, such as `{1: 5, else: 9}`, and the sorts of the operators that take a map.

use super::ast::{ExprId, Shape};
use super::cursor::Cursor;
use super::elaborate::Elaborator;
use super::{Code, LanguageDef, Problem};
use crate::term::{Arena, Id, MAX_ENTRIES, Map, Scalar, Sort, Typing, Val};
use rustc_hash::FxHashSet;

impl LanguageDef {
    /// Whether a variable, a statement or a `fun` of the language holds a map.
    pub(super) fn has_maps(&self, arena: &Arena) -> bool {
        let of_variables = arena.vars().iter().map(|var| var.sort);
        let params = self.operators.iter().flat_map(|operator| &operator.params);
        let of_funs = arena.funs().iter().flat_map(|fun| fun.params.iter().copied());
        of_variables.chain(params.filter_map(|param| param.hole.sort())).chain(of_funs).any(Sort::is_map)
    }
}

impl Cursor<'_> {
    pub(super) fn map_literal(&mut self) -> Option<ExprId> {
        let start = self.at;
        self.at += 1;
        let parts = self.nested(Cursor::map_parts)?;
        self.build(Shape::Map, &parts, start)
    }

    fn map_parts(&mut self) -> Option<Vec<ExprId>> {
        let mut parts = Vec::new();
        while !self.eat("}") {
            // Braces round statements nest deeply, and no key starts with one.
            if self.is("{") {
                return self.wanted("a key");
            }
            let is_default = self.eat("else");
            if !is_default {
                parts.push(self.expression()?);
            }
            self.expect(":")?;
            parts.push(self.expression()?);
            if is_default || self.expect(",").is_none() {
                self.eat(",");
                self.expect("}")?;
                break;
            }
        }
        Some(parts)
    }
}

impl Elaborator<'_> {
    /// A literal of the sort `want` if that is a map's. Otherwise a key or a value that tells nothing is an `Int`.
    pub(super) fn map(&mut self, id: ExprId, want: Option<Sort>) -> Result<Id, Problem> {
        let expr = &self.exprs[id];
        let (key, value) = match want {
            Some(Sort::Map(key, value)) => (key, value),
            _ => self.literal_sorts(id, [None; 2]),
        };
        let pairs = expr.args.chunks_exact(2);
        let default = match pairs.remainder() {
            &[default] => self.literal(default, value.into())?,
            _ => Val::zero(value.into()),
        };
        let mut entries = Vec::new();
        let mut keys = FxHashSet::default();
        for pair in pairs {
            let at = self.literal(pair[0], key.into())?;
            if !keys.insert(at.clone()) {
                let message = format!("the key `{at}` is given twice");
                return Err(Problem::new(Code::DuplicateName, self.exprs[pair[0]].span, message));
            }
            entries.push((at, self.literal(pair[1], value.into())?));
        }
        let too_many = || {
            let message = format!("this map has more than the limit of 2^{} entries", MAX_ENTRIES.ilog2());
            Problem::new(Code::Limit, expr.span, message)
        };
        let map = Map::new(key, default, entries).ok_or_else(too_many)?;
        Ok(self.arena.lit(Val::Map(map)))
    }

    /// The sorts that a literal's own keys and values tell.
    fn told_sorts(&mut self, literal: ExprId) -> [Option<Sort>; 2] {
        let pairs = self.exprs[literal].args.chunks_exact(2);
        let key = pairs.clone().find_map(|pair| self.natural(pair[0]));
        let mut values = pairs.clone().map(|pair| pair[1]).chain(pairs.remainder().iter().copied());
        [key, values.find_map(|value| self.natural(value))]
    }

    /// The sorts of a literal's keys and values: those that it tells, or else those of `hints`, or else `Int`.
    fn literal_sorts(&mut self, literal: ExprId, hints: [Option<Sort>; 2]) -> (Scalar, Scalar) {
        let told = self.told_sorts(literal);
        let [key, value] = [0, 1].map(|side| told[side].or(hints[side]).and_then(Sort::scalar).unwrap_or(Scalar::Int));
        (key, value)
    }

    /// The sort that a literal has in any context, if both a key and a value tell theirs.
    pub(super) fn natural_map(&mut self, literal: ExprId) -> Option<Sort> {
        let [key, value] = self.told_sorts(literal);
        Some(Sort::Map(key?.scalar()?, value?.scalar()?))
    }

    /// The sort of the first of `args` to an operator that reads or writes it, if that is a map. `want` is for the
    /// result.
    pub(super) fn map_operand(&mut self, typing: Typing, args: &[ExprId], want: Option<Sort>) -> Option<Sort> {
        if let Some(wanted @ Sort::Map(..)) = want
            && matches!(typing, Typing::Store | Typing::StoreCells)
        {
            return Some(wanted);
        }
        if let Some(natural) = self.natural(args[0]) {
            return natural.is_map().then_some(natural);
        }
        let literal = self.literal_under(args[0])?;
        let value = match typing {
            Typing::Select => want,
            Typing::Store => self.natural(args[2]),
            _ => None,
        };
        let hints = [self.natural(args[1]), value];
        let (key, value) = self.literal_sorts(literal, hints);
        Some(Sort::Map(key, value))
    }

    /// The literal of a map that an expression is, or that it gives in its last branch.
    fn literal_under(&self, mut id: ExprId) -> Option<ExprId> {
        loop {
            let expr = &self.exprs[id];
            match &expr.shape {
                Shape::Map => return Some(id),
                Shape::Call(name) if &**name == "ite" => id = *expr.args.last()?,
                _ => return None,
            }
        }
    }
}
