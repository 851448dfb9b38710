//! The `fresh` symbols of a reply, each of which a path condition defines by an equation, or a path lists
//! in `any`.
//!
//! `∃t. t = e ∧ φ(t)` is `φ(e)`, so a path means the same once each symbol is replaced by the other side of its
//! equation. Until then a symbol stands in terms as a [`Head::Formal`], and no law ever sees one.

use super::Failure;
use super::json::Json;
use crate::term::{Arena, Head, Id, Op, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

/// The nodes that may be visited to replace the symbols of one reply.
const MOST_WORK: usize = 1 << 22;
/// The characters of a name that a refusal repeats.
const NAME_LENGTH: usize = 60;

#[derive(Default)]
pub struct Fresh<'a> {
    symbols: Vec<(&'a str, Id)>,
    work: usize,
}

/// A conjunct of a path condition that can be read as `symbol = value`.
struct Equation {
    conjunct: Id,
    symbol: Id,
    value: Id,
    /// The symbols in `value`.
    needs: Vec<Id>,
}

/// What each symbol stands for on one path. The equation that says so stands for `true`.
pub struct Meanings(FxHashMap<Id, Id>);

impl<'a> Fresh<'a> {
    pub fn of(arena: &mut Arena, reply: &'a Json<'a>) -> Result<Fresh<'a>, Failure> {
        let mut fresh = Fresh::default();
        let Some(all) = reply.get("fresh") else { return Ok(fresh) };
        let entries = all.entries().ok_or_else(|| format!("`fresh` is an object of sorts, not `{}`", all.excerpt()))?;
        let others = reply.get("symbols").and_then(Json::entries).into_iter().flatten();
        let others: FxHashSet<&str> = others.map(|(name, _)| name).collect();
        for (number, (name, sort)) in (0..).zip(entries) {
            if arena.var_named(name).is_some() || others.contains(name) {
                return Err(format!("`{name}` is in `fresh`, but is a variable or a key of `symbols`").into());
            }
            let Some(sort) = sort.text().and_then(scalar_sort) else {
                let given = sort.excerpt();
                return Err(format!("the sort of the fresh `{name}` is Int, Rat, Bool or Bv<N>, not {given}").into());
            };
            fresh.symbols.push((name, arena.node(Head::Formal(number), Some(sort), &[])));
        }
        Ok(fresh)
    }

    pub fn symbols(&self) -> impl Iterator<Item = (&'a str, Id)> {
        self.symbols.iter().copied()
    }

    /// The symbols that a successor or a path lists in `any`. Without `fresh` ones that key is not read.
    pub fn listed(&self, result: &Json<'_>) -> Result<Vec<Id>, Failure> {
        let Some(any) = result.get("any").filter(|_| !self.symbols.is_empty()) else { return Ok(Vec::new()) };
        let symbol = |name: &Json<'_>| {
            let found = self.symbols.iter().find(|(own, _)| name.text() == Some(own));
            found
                .map(|(_, id)| *id)
                .ok_or_else(|| format!("`any` holds {}, which is no key of `fresh`", name.excerpt()))
        };
        let names = any.list().ok_or_else(|| format!("`any` is a list of names, not `{}`", any.excerpt()))?;
        Ok(names.iter().map(symbol).collect::<Result<_, _>>()?)
    }

    /// The meanings of the `listed` symbols, and those that the equations of `pc` give.
    /// They may stand in any order, and a second one for a symbol is an
    /// ordinary condition.
    pub fn meanings(&mut self, arena: &mut Arena, listed: &[Id], pc: Id) -> Result<Meanings, Failure> {
        let mut meanings = Meanings(FxHashMap::default());
        if self.symbols.is_empty() {
            return Ok(meanings);
        }
        for (number, &fresh) in listed.iter().enumerate() {
            meanings.0.entry(fresh).or_insert(arena.symbol(number, arena.sort(fresh)));
        }
        let mut open = self.equations(arena, pc)?;
        loop {
            let before = open.len();
            for equation in std::mem::take(&mut open) {
                self.spend(1 + equation.needs.len())?;
                if meanings.0.contains_key(&equation.symbol) {
                    continue;
                }
                if equation.needs.iter().all(|needed| meanings.0.contains_key(needed)) {
                    let value = self.resolve(arena, equation.value, &meanings)?;
                    meanings.0.insert(equation.symbol, value);
                    meanings.0.insert(equation.conjunct, Id::TRUE);
                } else {
                    open.push(equation);
                }
            }
            if open.len() == before {
                return Ok(meanings);
            }
        }
    }

    /// `term` with no fresh symbol in it.
    pub fn resolve(&mut self, arena: &mut Arena, term: Id, meanings: &Meanings) -> Result<Id, Failure> {
        if self.symbols.is_empty() {
            return Ok(term);
        }
        let held = self.symbols_in(arena, term)?;
        if let Some(undefined) = held.iter().find(|symbol| !meanings.0.contains_key(symbol)) {
            let named = self.symbols.iter().filter(|(_, symbol)| symbol == undefined);
            let name: String = named.flat_map(|(name, _)| name.chars()).take(NAME_LENGTH).collect();
            return Err(Failure::Unsupported(format!(
                "the fresh symbol `{name}`, which no equation of its path defines"
            )));
        }
        Ok(arena.replace(term, &mut |_, node| meanings.0.get(&node).copied()))
    }

    fn equations(&mut self, arena: &Arena, pc: Id) -> Result<Vec<Equation>, Failure> {
        let mut equations = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![pc];
        while let Some(conjunct) = pending.pop() {
            self.spend(1)?;
            if !seen.insert(conjunct) {
                continue;
            }
            match (arena.head(conjunct), arena.args(conjunct)) {
                (Head::Op(Op::And), &[first, second]) => pending.extend([second, first]),
                (Head::Op(Op::Eq), &[left, right]) => {
                    for (symbol, value) in [(left, right), (right, left)] {
                        if is_symbol(arena, symbol) {
                            equations.push(Equation { conjunct, symbol, value, needs: self.symbols_in(arena, value)? });
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(equations)
    }

    fn symbols_in(&mut self, arena: &Arena, term: Id) -> Result<Vec<Id>, Failure> {
        let mut nodes = arena.subterms(&[term]);
        self.spend(nodes.len())?;
        nodes.retain(|&node| is_symbol(arena, node));
        Ok(nodes)
    }

    fn spend(&mut self, work: usize) -> Result<(), Failure> {
        self.work += work;
        if self.work > MOST_WORK {
            return Err(Failure::Unsupported("`fresh` symbols that take over 2^22 nodes to replace".into()));
        }
        Ok(())
    }
}

fn is_symbol(arena: &Arena, id: Id) -> bool {
    matches!(arena.head(id), Head::Formal(_))
}

/// A scalar sort as `hello` spells it.
fn scalar_sort(text: &str) -> Option<Sort> {
    match text {
        "Int" => Some(Sort::Int),
        "Rat" => Some(Sort::Rat),
        "Bool" => Some(Sort::Bool),
        _ => Sort::bv(text.strip_prefix("Bv<")?.strip_suffix('>')?.parse().ok()?),
    }
}
