//! Reading a term as a solver prints it.

use super::maps::{Map, MapId, Maps};
use super::sexp::{Sexp, Table};
use crate::term::{Arena, Id, MAX_WIDTH, Op, RUN_BITS, Scalar, Sort, Val, Value, grow};
use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most nodes that reading one term may build. Reads through many stores multiply.
const MAX_NODES: usize = 1 << 22;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SmtError {
    /// The term may be good SMT-LIB, but this part of it has no counterpart here.
    UnknownOperator(String),
    /// So may this be a constant of the solver's own.
    UnknownConstant(String),
    /// The meaning of a function cannot be followed, for this reason.
    Unsupported(String),
    Malformed(String),
}

pub(super) type Read<T> = Result<T, SmtError>;

pub(super) fn malformed<T>(why: impl Into<String>) -> Read<T> {
    Err(SmtError::Malformed(why.into()))
}

pub(super) fn unknown<T>(what: &str) -> Read<T> {
    Err(SmtError::UnknownOperator(what.chars().take(60).collect()))
}

/// Uninterpreted functions that have been given a meaning.
pub trait Functions {
    fn has(&self, name: &str) -> bool;

    fn apply(&self, arena: &mut Arena, name: &str, args: &[Id]) -> Result<Id, SmtError>;
}

/// Translates an SMT-LIB term whose free names `symbols` resolves.
///
/// An array is a total map there, so one can be an `Array` only with its length, `sized`. If the result is not of the
/// sort `want`, the term is malformed; but whole numbers may stand for reals.
pub fn read_term(
    arena: &mut Arena,
    text: &str,
    symbols: &dyn Fn(&str) -> Option<Id>,
    functions: Option<&dyn Functions>,
    want: Option<Sort>,
    sized: Option<Id>,
) -> Result<Id, SmtError> {
    let table = Table::parse(text).map_err(SmtError::Malformed)?;
    read_entry(arena, &table, table.root(), symbols, functions, want, sized)
}

/// As [`read_term`], for one entry of a parsed text.
pub(super) fn read_entry(
    arena: &mut Arena,
    table: &Table<'_>,
    at: usize,
    symbols: &dyn Fn(&str) -> Option<Id>,
    functions: Option<&dyn Functions>,
    want: Option<Sort>,
    sized: Option<Id>,
) -> Read<Id> {
    let mut reader = SmtReader {
        most_nodes: arena.node_count() + MAX_NODES,
        arena,
        table,
        symbols,
        functions,
        bound: FxHashMap::default(),
        numerals: FxHashSet::default(),
        maps: Maps::default(),
    };
    let id = match (reader.item(at)?, sized) {
        (Meaning::Map(map), Some(length)) if reader.arena.kind(length) == Some(Sort::Int) => {
            reader.sized(map, length)?
        }
        (Meaning::Map(_), Some(_)) => return malformed("the length of a `sized` array must be an `Int`"),
        (Meaning::Map(map), None) => reader.whole_map(map)?,
        (Meaning::Term(_), Some(_)) => return malformed("`sized` takes an SMT-LIB array"),
        (Meaning::Term(id), None) if want == Some(Sort::Rat) && reader.numerals.contains(&id) => reader.real(id),
        (Meaning::Term(id), None) => id,
    };
    match want.filter(|&want| reader.arena.kind(id) != Some(want)) {
        Some(want) => malformed(format!("the term must be `{want}`, but is `{}`", reader.arena.sort(id))),
        None => Ok(id),
    }
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Term(Id),
    Map(MapId),
}

pub(super) struct SmtReader<'r, 't> {
    pub arena: &'r mut Arena,
    table: &'r Table<'t>,
    symbols: &'r dyn Fn(&str) -> Option<Id>,
    functions: Option<&'r dyn Functions>,
    /// For each name of a `let`, its bindings from the outermost in.
    bound: FxHashMap<&'t str, Vec<Meaning>>,
    /// The integer terms whose value comes from numerals alone, so that they may have been meant as reals.
    numerals: FxHashSet<Id>,
    pub maps: Maps,
    most_nodes: usize,
}

impl<'r, 't> SmtReader<'r, 't> {
    pub fn op(&mut self, op: Op, args: &[Id]) -> Read<Id> {
        self.within_limit(0)?;
        self.arena.try_op(op, args).map_err(SmtError::Malformed)
    }

    pub fn within_limit(&self, other_work: usize) -> Read<()> {
        if self.arena.node_count() + other_work > self.most_nodes {
            return unknown("a term that expands to over 2^22 nodes");
        }
        Ok(())
    }

    /// An integer as a rational. Any other term stays as it is.
    pub fn real(&mut self, id: Id) -> Id {
        match self.arena.value(id) {
            Some(Val::Int(number)) => self.arena.lit(Val::Rat(number.into())),
            _ if self.arena.sort(id) == Sort::Int => self.arena.op(Op::ToRat, &[id]),
            _ => id,
        }
    }

    fn item(&mut self, at: usize) -> Read<Meaning> {
        let table = self.table;
        match table.get(at) {
            Sexp::Atom(text) if text.starts_with(|c: char| c.is_ascii_digit() || c == '#') => self.literal(text),
            Sexp::Atom(name) | Sexp::Quoted(name) => self.name(name),
            Sexp::List(items) => match items.split_first() {
                Some((&head, rest)) => grow(|| self.compound(head, rest)),
                None => malformed("`()` is not a term"),
            },
        }
    }

    fn name(&mut self, name: &str) -> Read<Meaning> {
        if let Some(&item) = self.bound.get(name).and_then(|bindings| bindings.last()) {
            return Ok(item);
        }
        match ((self.symbols)(name).map(|id| (id, self.arena.kind(id))), name) {
            (Some((id, Some(Sort::Array(element)))), _) => Ok(Meaning::Map(self.maps.add(Map::Base(id), element))),
            (Some((id, Some(_))), _) => Ok(Meaning::Term(id)),
            (Some(_), _) => malformed(format!("`{name}` stands for a statement")),
            (None, "true") => Ok(Meaning::Term(Id::TRUE)),
            (None, "false") => Ok(Meaning::Term(Id::FALSE)),
            // z3 reads `-5` as a number, so people write it.
            _ if name.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) => {
                self.literal(name)
            }
            _ if name.starts_with('"') => unknown("a string"),
            _ => Err(SmtError::UnknownConstant(name.chars().take(60).collect())),
        }
    }

    fn literal(&mut self, text: &str) -> Read<Meaning> {
        let digits = |digits: &str, radix: u32| {
            let sort = bit_vector_sort(digits.len() as u64 * u64::from(radix.ilog2()))?;
            let valid = digits.chars().all(|digit| digit.is_digit(radix));
            let bits = if valid { UBig::from_str_radix(digits, radix).ok() } else { None };
            Ok(bits.map(|bits| Val::number(sort, bits)))
        };
        let value = match (text.split_at_checked(2), text.split_once('.')) {
            (Some(("#x", rest)), _) => digits(rest, 16)?,
            (Some(("#b", rest)), _) => digits(rest, 2)?,
            (_, Some((whole, places))) if !text.contains('/') && places.len() < RUN_BITS / 3 => {
                Value::from_decimal(Sort::Rat, &format!("{whole}{places}/1{}", "0".repeat(places.len()))).map(|v| v.0)
            }
            _ => Value::from_decimal(Sort::Int, text).map(|value| value.0),
        };
        let Some(value) = value else {
            return malformed(format!("`{}` is not a number", text.chars().take(40).collect::<String>()));
        };
        let id = self.arena.lit(value);
        self.numerals.insert(id);
        Ok(Meaning::Term(id))
    }

    fn compound(&mut self, head: usize, rest: &[usize]) -> Read<Meaning> {
        let table = self.table;
        if let Some(parts) = table.list(head) {
            return self.qualified(parts, rest);
        }
        match (table.symbol(head).unwrap_or_default(), rest) {
            ("let", &[bindings, body]) => self.bind(bindings, body),
            ("let", _) => malformed("`let` takes bindings and a body"),
            ("!" | "as", &[inner, _, ..]) => self.item(inner),
            ("_", &[name, ..]) => {
                let name = table.symbol(name).unwrap_or_default();
                match (name.strip_prefix("bv").and_then(|digits| Value::from_decimal(Sort::Int, digits)), rest) {
                    (Some(Value(Val::Int(number))), &[_, width]) => {
                        let sort = bit_vector_sort(self.index(width)?.into())?;
                        Ok(Meaning::Term(self.arena.lit(Val::number(sort, number))))
                    }
                    _ => unknown(name),
                }
            }
            (name @ ("forall" | "exists" | "lambda" | "match" | "root-obj"), _) => unknown(name),
            (name, _) => {
                let args = self.items(rest)?;
                self.apply(name, &args)
            }
        }
    }

    fn items(&mut self, entries: &[usize]) -> Read<Vec<Meaning>> {
        entries.iter().map(|&entry| self.item(entry)).collect()
    }

    fn index(&self, at: usize) -> Read<u32> {
        match self.table.symbol(at).filter(|text| text.bytes().all(|byte| byte.is_ascii_digit())) {
            Some(digits) => digits.parse().or_else(|_| unknown("an index of over 32 bits")),
            None => malformed("an operator's index must be a numeral"),
        }
    }

    /// The bindings of one `let` are made at once: none sees another.
    fn bind(&mut self, bindings: usize, body: usize) -> Read<Meaning> {
        let table = self.table;
        let mut made = Vec::new();
        for &binding in table.list(bindings).unwrap_or(&[bindings]) {
            match table.list(binding) {
                Some(&[name, value]) if table.symbol(name).is_some() => {
                    made.push((table.symbol(name).unwrap_or_default(), self.item(value)?));
                }
                _ => return malformed("a binding of `let` is a name and a term"),
            }
        }
        for &(name, item) in &made {
            self.bound.entry(name).or_default().push(item);
        }
        let result = self.item(body);
        for (name, _) in made {
            self.bound.get_mut(name).and_then(Vec::pop);
        }
        result
    }

    /// `((_ extract 7 0) x)` or `((as const (Array Int Int)) 0)`.
    fn qualified(&mut self, parts: &[usize], rest: &[usize]) -> Read<Meaning> {
        let symbol = |place: usize| parts.get(place).and_then(|&part| self.table.symbol(part));
        match (symbol(0), symbol(1), rest) {
            (Some("as"), Some("const"), &[value]) if parts.len() == 3 => {
                let [key, element] = self.array_sorts(parts[2])?;
                let value = self.item(value)?;
                let value = self.element(value, element)?;
                if key != Scalar::Int {
                    return self.constant_map(key, value).map(Meaning::Term);
                }
                Ok(Meaning::Map(self.maps.add(Map::Const(value), element)))
            }
            (Some("_"), Some(name), _) => {
                let indexes = parts[2..].iter().map(|&part| self.index(part)).collect::<Read<Vec<u32>>>();
                let indexes = indexes.or_else(|_| unknown(name))?;
                let args = self.items(rest)?;
                self.indexed(name, &indexes, &terms(name, &args)?).map(Meaning::Term)
            }
            (Some("as"), Some(name), _) | (Some(name @ "lambda"), ..) => unknown(name),
            _ => malformed("an application must start with an operator"),
        }
    }

    /// The `K` and the `V` of `(Array K V)`.
    fn array_sorts(&self, at: usize) -> Read<[Scalar; 2]> {
        let table = self.table;
        let Some(&[array, index, element]) = table.list(at) else { return malformed("`const` needs an array sort") };
        match (table.symbol(array), self.scalar_sort(index)?, self.scalar_sort(element)?) {
            (Some("Array"), Some(index), Some(element)) => Ok([index, element]),
            _ => unknown("an array that does not map a scalar to a scalar"),
        }
    }

    fn scalar_sort(&self, at: usize) -> Read<Option<Scalar>> {
        let table = self.table;
        Ok(match (table.symbol(at), table.list(at)) {
            (Some("Int"), _) => Some(Scalar::Int),
            (Some("Bool"), _) => Some(Scalar::Bool),
            (Some("Real"), _) => Some(Scalar::Rat),
            (_, Some(&[_, name, width])) if table.symbol(name) == Some("BitVec") => {
                bit_vector_sort(self.index(width)?.into())?.scalar()
            }
            _ => None,
        })
    }

    fn apply(&mut self, name: &str, args: &[Meaning]) -> Read<Meaning> {
        if let Some(functions) = self.functions.filter(|functions| functions.has(name)) {
            self.within_limit(0)?;
            return functions.apply(self.arena, name, &terms(name, args)?).map(Meaning::Term);
        }
        if let Some(id) = self.on_map_terms(name, args)? {
            return Ok(Meaning::Term(id));
        }
        if let Some(result) = self.on_maps(name, args)? {
            return Ok(result);
        }
        // Newer versions of z3 print a power as `**`.
        let mut args = terms(name, args)?;
        let name = if name == "**" { "^" } else { name };
        // z3 lets integers and reals mix.
        if matches!(name, "/" | "/_total") || (name != "^" && args.iter().any(|&arg| self.arena.sort(arg) == Sort::Rat))
        {
            for arg in &mut args {
                *arg = self.real(*arg);
            }
        }
        let id = self.scalar(name, &args)?;
        let operands = if name == "ite" { &args[1..] } else { &args[..] };
        if operands.iter().all(|arg| self.numerals.contains(arg)) {
            self.numerals.insert(id);
        }
        Ok(Meaning::Term(id))
    }
}

/// Arguments of which none is an array.
fn terms(name: &str, args: &[Meaning]) -> Read<Vec<Id>> {
    args.iter().map(|arg| if let Meaning::Term(id) = arg { Ok(*id) } else { unknown(name) }).collect()
}

pub(super) fn bit_vector_sort(width: u64) -> Read<Sort> {
    match Sort::bv(width) {
        Some(sort) => Ok(sort),
        None if width == 0 => malformed("a bit vector has at least one bit"),
        None => unknown(&format!("a bit vector of over {MAX_WIDTH} bits")),
    }
}
