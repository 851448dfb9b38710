//! Reading the terms of the engine protocol, with their sorts checked.

use super::Failure;
use super::fresh::Fresh;
use super::functions::ReplyFunctions;
use super::json::{Json, MAX_DEPTH};
use super::loose::Loose;
use crate::solver::{SmtError, read_term};
use crate::term::{Arena, Args, Batch, Head, Id, MAX_ENTRIES, Map, Op, RUN_BITS, Scalar, Sort, Val, Value, Word, grow};
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// The nodes that one message may expand to. A short SMT-LIB term can stand for very many.
const MAX_NODES: usize = 1 << 22;

#[derive(Clone, Copy)]
enum Def<'a> {
    Term(Id),
    /// An SMT-LIB array, which is no term until `sized` gives it a length.
    Map(&'a str),
    /// One that is a `Map` as it stands, and an array if it is given a length.
    Either(Id, &'a str),
}

#[derive(Clone, Copy)]
enum Symbol<'a> {
    Unread(&'a Json<'a>),
    Open,
    Read(Id),
}

pub struct Decoder<'a> {
    pub arena: &'a mut Arena,
    defs: Vec<Def<'a>>,
    /// Symbols may refer to `defs` and to each other, and `defs` to symbols, so each is read when it is first met.
    symbols: FxHashMap<&'a str, Symbol<'a>>,
    /// The parameters of the function whose body is being read, or else the fresh symbols. They are named as
    /// variables are.
    locals: FxHashMap<&'a str, Id>,
    functions: ReplyFunctions<'a>,
    /// The arrays made so far, by the place of their SMT-LIB text and their length.
    sized: FxHashMap<(*const str, Id), Id>,
    loose: Loose,
    depth: usize,
    most_nodes: usize,
}

fn tag<'a>(json: &'a Json<'a>) -> Option<(&'a str, &'a [Json<'a>])> {
    let (tag, rest) = json.list()?.split_first()?;
    Some((tag.text()?, rest))
}

fn stands_alone(json: &Json<'_>) -> bool {
    let parts = json.list().unwrap_or_default();
    !matches!(parts.first().and_then(Json::text), Some("ref" | "smt" | "sized")) && parts.iter().all(stands_alone)
}

fn not(json: &Json<'_>, what: &str) -> Failure {
    format!("`{}` is not {what}", json.excerpt()).into()
}

impl<'a> Decoder<'a> {
    /// For terms that speak only of the spec's variables and of `locals`.
    pub fn with_locals(arena: &'a mut Arena, locals: impl Iterator<Item = (&'a str, Id)>) -> Decoder<'a> {
        Decoder {
            most_nodes: arena.node_count() + MAX_NODES,
            arena,
            defs: Vec::new(),
            symbols: FxHashMap::default(),
            locals: locals.collect(),
            functions: ReplyFunctions::default(),
            sized: FxHashMap::default(),
            loose: Loose::default(),
            depth: 0,
        }
    }

    /// Reads the `defs`, `symbols` and `functions` of a message.
    pub fn new(arena: &'a mut Arena, message: &'a Json<'a>) -> Result<Decoder<'a>, Failure> {
        Decoder::with_fresh(arena, message, &Fresh::default())
    }

    /// As [`Decoder::new`]. The terms that it gives may hold the `fresh` symbols.
    pub fn with_fresh(arena: &'a mut Arena, message: &'a Json<'a>, fresh: &Fresh<'a>) -> Result<Decoder<'a>, Failure> {
        let symbols = message.get("symbols").map(|all| all.entries().ok_or_else(|| not(all, "an object of `symbols`")));
        let symbols: Vec<_> = symbols.transpose()?.into_iter().flatten().collect();
        let defs = message.get("defs").map(|all| all.list().ok_or_else(|| not(all, "a list of `defs`")));
        let mut decoder = Decoder::with_locals(arena, fresh.symbols());
        decoder.symbols = symbols.iter().map(|&(name, term)| (name, Symbol::Unread(term))).collect();
        decoder.functions = ReplyFunctions::of(message)?;
        // Nearly every symbol stands alone. Reading those now saves parsing each SMT-LIB term again for each of them.
        for &(name, json) in &symbols {
            if stands_alone(json) {
                decoder.read_symbol(name)?;
            }
        }
        for json in defs.transpose()?.unwrap_or_default() {
            let def = decoder.read_def(json)?;
            decoder.defs.push(def);
        }
        symbols.into_iter().try_for_each(|(name, _)| decoder.read_symbol(name))?;
        Ok(decoder)
    }

    /// The entries of a state whose names the spec knows.
    pub fn state(&mut self, json: &'a Json<'a>) -> Result<Vec<(usize, Id)>, Failure> {
        let mut entries = Vec::new();
        for (name, term) in json.entries().ok_or_else(|| not(json, "a state, which is an object"))? {
            if let Some(var) = self.arena.var_named(name) {
                entries.push((var, self.term(term, Some(self.arena.vars()[var].sort))?));
            }
        }
        Ok(entries)
    }

    /// A state that should hold literals.
    pub fn values(&mut self, json: &'a Json<'a>) -> Result<Vec<(usize, Id)>, Failure> {
        let mut entries = self.state(json)?;
        for (_, id) in &mut entries {
            *id = self.folded(*id)?;
        }
        Ok(entries)
    }

    /// A term that should be a literal. A solver spells some with operators, so what has no variable is evaluated.
    pub fn folded(&mut self, id: Id) -> Result<Id, Failure> {
        let arena = &mut *self.arena;
        let (Head::Op(_), Some(sort)) = (arena.head(id), arena.kind(id)) else { return Ok(id) };
        if arena.mentions(id, &|head| matches!(head, Head::Var(_) | Head::Formal(_))) {
            return Ok(id);
        }
        let mut batch = Batch::default();
        batch.load(&[], 1);
        match batch.value(arena, id, 0) {
            Word::LIMIT => Err(Failure::Unsupported("a value that is past the limit".into())),
            word => Ok(arena.word_lit(word, sort)),
        }
    }

    /// A term. `want` settles the sort of what has none of its own, such as `["array"]`; the caller checks it.
    pub fn term(&mut self, json: &'a Json<'a>, want: Option<Sort>) -> Result<Id, Failure> {
        let id = self.nested(json)?;
        Ok(self.loose.fit(self.arena, id, want))
    }

    fn nested(&mut self, json: &'a Json<'a>) -> Result<Id, Failure> {
        if self.depth >= MAX_DEPTH {
            return Err(format!("a term is deeper than the limit of {MAX_DEPTH}").into());
        }
        if self.arena.node_count() > self.most_nodes {
            return Err(Failure::Unsupported("a reply that expands to over 2^22 nodes".into()));
        }
        self.depth += 1;
        let id = grow(|| self.tagged(json));
        self.depth -= 1;
        id
    }

    fn tagged(&mut self, json: &'a Json<'a>) -> Result<Id, Failure> {
        let (name, rest) = tag(json).ok_or_else(|| not(json, "a term, which is a list that starts with a tag"))?;
        match (name, rest) {
            ("var", [Json::Text(name)]) if self.locals.contains_key(&**name) => Ok(self.locals[&**name]),
            ("var", [Json::Text(name)]) => match self.arena.var_named(name) {
                Some(var) => Ok(self.arena.var(var)),
                None => Err(not(&rest[0], "a variable of the spec")),
            },
            ("int" | "bool" | "rat" | "bv" | "array" | "stream", _) => match literal(json, true) {
                Some(value) => Ok(self.arena.lit(value)),
                None if rest.iter().any(|part| part.text().is_some_and(|digits| digits.len() > RUN_BITS / 3)) => {
                    Err(Failure::Unsupported("a literal of over 2^20 bits".into()))
                }
                None => Err(not(json, "a literal")),
            },
            // The arguments of a `map` that the spec declares are terms, and so never a string.
            ("map", [Json::Text(_), _, entries @ ..]) if entries.len() > MAX_ENTRIES => {
                Err(Failure::Unsupported(format!("a map of over 2^{} entries", MAX_ENTRIES.ilog2())))
            }
            ("map", [Json::Text(key), default, entries @ ..]) => match map_literal(key, default, entries) {
                Some(map) => Ok(self.arena.lit(Val::Map(map))),
                None => Err(not(json, "a map: the sort of its keys, its default, and a `[key, value]` for each entry")),
            },
            ("ref", _) => match self.def(json).ok_or_else(|| not(json, "an earlier entry of `defs`"))? {
                Def::Term(id) | Def::Either(id, _) => Ok(id),
                Def::Map(_) => Err("an SMT-LIB array has no length; give it one with `sized`".to_string().into()),
            },
            ("smt", [Json::Text(text)]) => self.smt(text, None),
            ("sized", [array, length]) => self.sized(array, length),
            ("defined", [inner]) => {
                let inner = self.nested(inner)?;
                self.arena.kind(inner).ok_or_else(|| not(json, "about an expression"))?;
                Ok(self.arena.defined(inner))
            }
            _ => match (self.arena.built_in(name), self.arena.lookup(name)) {
                (Some(op), _) if op != Op::Sized => self.operator(op, rest),
                (_, Some(head @ (Head::Call(_) | Head::Stmt(_) | Head::Outcome(_) | Head::Flat(_)))) => {
                    let wants = self.arena.holes(head).into_iter().chain(std::iter::repeat(None));
                    let args = rest.iter().zip(wants).map(|(arg, want)| self.term(arg, want));
                    let args: Args = args.collect::<Result<_, _>>()?;
                    Ok(self.arena.try_named(head, &args)?)
                }
                _ => Err(not(json, "a term of this language")),
            },
        }
    }

    /// An entry of `defs`: a term, or else an SMT-LIB array.
    fn read_def(&mut self, json: &'a Json<'a>) -> Result<Def<'a>, Failure> {
        let failure = match self.nested(json) {
            Ok(id) => {
                let text = self.map(json).filter(|_| self.arena.sort(id).is_map());
                return Ok(text.map_or(Def::Term(id), |text| Def::Either(id, text)));
            }
            Err(failure) => failure,
        };
        let any_length = self.arena.int(0);
        match self.map(json) {
            Some(text) if self.smt(text, Some(any_length)).is_ok() => Ok(Def::Map(text)),
            _ => Err(failure),
        }
    }

    fn def(&self, json: &Json<'_>) -> Option<Def<'a>> {
        let [Json::Text(tag), Json::Integer(number)] = json.list()? else { return None };
        if tag != "ref" {
            return None;
        }
        self.defs.get(usize::try_from(*number).ok()?).copied()
    }

    /// The SMT-LIB text behind a term that may be an array with no length.
    fn map(&self, json: &'a Json<'a>) -> Option<&'a str> {
        match (tag(json), self.def(json)) {
            (Some(("smt", [text])), _) => text.text(),
            (_, Some(Def::Map(text) | Def::Either(_, text))) => Some(text),
            _ => None,
        }
    }

    fn read_symbol(&mut self, name: &str) -> Result<(), Failure> {
        if let Some((&name, &Symbol::Unread(json))) = self.symbols.get_key_value(name) {
            self.symbols.insert(name, Symbol::Open);
            let id = self.nested(json);
            self.symbols.insert(name, id.as_ref().map_or(Symbol::Unread(json), |&id| Symbol::Read(id)));
            id?;
        }
        Ok(())
    }

    fn smt(&mut self, text: &'a str, length: Option<Id>) -> Result<Id, Failure> {
        if let Some(&known) = length.and_then(|length| self.sized.get(&(text as *const str, length))) {
            return Ok(known);
        }
        let identity = self.arena.identity();
        let names = self.arena.signature();
        let read = loop {
            let symbols = &self.symbols;
            let unread = Cell::new(None);
            let lookup = |name: &str| match symbols.get_key_value(name) {
                Some((_, Symbol::Read(id))) => Some(*id),
                Some((&name, Symbol::Unread(_))) => {
                    unread.set(Some(name));
                    None
                }
                _ => self.locals.get(name).copied().or_else(|| names.var_named(name).map(|var| identity[var])),
            };
            let read = read_term(self.arena, text, &lookup, Some(&self.functions), None, length);
            match unread.get() {
                Some(name) => self.read_symbol(name)?,
                None => break read,
            }
        };
        let id = read.map_err(|error| match error {
            SmtError::UnknownOperator(name) => Failure::Unsupported(format!("the SMT-LIB operator `{name}`")),
            SmtError::Unsupported(why) => Failure::Unsupported(why),
            SmtError::UnknownConstant(name) if self.symbols.contains_key(&*name) => {
                format!("the symbol `{name}` is defined in terms of itself").into()
            }
            SmtError::UnknownConstant(name) => Failure::Unsupported(format!(
                "the SMT-LIB constant `{name}`, which is neither a variable nor a key of `symbols`"
            )),
            SmtError::Malformed(flaw) => format!("in an SMT-LIB term, {flaw}").into(),
        })?;
        if let Some(length) = length {
            self.sized.insert((text as *const str, length), id);
        }
        if self.arena.kind(id) == Some(Sort::Int) {
            self.loose.wholes.insert(id);
        }
        Ok(id)
    }

    /// A term, or a bare number where only an `Int` can stand.
    fn count(&mut self, json: &'a Json<'a>) -> Result<Id, Failure> {
        match json.integer() {
            Some(number) => Ok(self.arena.int(number)),
            None => self.nested(json),
        }
    }

    /// `array` cut or padded to `length`.
    fn sized(&mut self, array: &'a Json<'a>, length: &'a Json<'a>) -> Result<Id, Failure> {
        let length = self.count(length)?;
        if let Some(text) = array.text().or_else(|| self.map(array)) {
            return self.smt(text, Some(length));
        }
        let array = self.nested(array)?;
        let fill = self.arena.zero(self.arena.kind(array).and_then(Sort::element).unwrap_or(Sort::Int));
        Ok(self.arena.try_op(Op::Sized, &[array, length, fill])?)
    }

    fn operator(&mut self, op: Op, rest: &'a [Json<'a>]) -> Result<Id, Failure> {
        let variadic = matches!(op, Op::And | Op::Or | Op::Add | Op::Mul);
        if !variadic && rest.len() != op.arity() {
            return Err(format!("`{}` takes {} arguments, but is given {}", op.name(), op.arity(), rest.len()).into());
        }
        let read = |(place, json)| if variadic || place < op.operands() { self.nested(json) } else { self.count(json) };
        let args: Args = rest.iter().enumerate().map(read).collect::<Result<_, _>>()?;
        let arena = &mut *self.arena;
        let loose = &mut self.loose;
        Ok(match (op, &args[..]) {
            _ if !variadic => loose.apply(arena, op, &args)?,
            (Op::And, []) => Id::TRUE,
            (Op::Or, []) => Id::FALSE,
            (_, []) => {
                let unit = arena.int((op == Op::Mul).into());
                loose.units.insert(unit);
                unit
            }
            (_, &[only]) => loose.apply(arena, op, &[only, only]).map(|both| arena.args(both)[0])?,
            (_, [first, others @ ..]) => {
                others.iter().try_fold(*first, |all, &next| loose.apply(arena, op, &[all, next]))?
            }
        })
    }
}

/// A literal. `lists` allows an array or a stream, whose items are not lists.
fn literal<'a>(json: &'a Json<'a>, lists: bool) -> Option<Val> {
    let number = |sort: Sort, json: &Json<'_>| match json {
        Json::Text(text) => Value::from_decimal(sort, text).map(|value| value.0),
        _ => json.integer().map(|number| Val::number(sort, number)),
    };
    Some(match tag(json)? {
        ("bool", [Json::Bool(truth)]) => Val::Bool(*truth),
        ("int", [digits]) => number(Sort::Int, digits)?,
        ("rat", [digits]) => number(Sort::Rat, digits)?,
        ("bv", [digits, width]) => {
            let whole = number(Sort::Int, digits)?.integer()?;
            let sort = Sort::bv(number(Sort::Int, width)?.integer()?.try_into().ok()?)?;
            Some(Val::number(sort, whole.clone())).filter(|wrapped| wrapped.integer() == Some(whole))?
        }
        (kind @ ("array" | "stream"), items) if lists => {
            let items: Vec<Val> = items.iter().map(|item| literal(item, false)).collect::<Option<_>>()?;
            let element = items.first().and_then(|item| item.sort().scalar()).unwrap_or(Scalar::Int);
            Value::list(if kind == "array" { Sort::Array(element) } else { Sort::Stream(element) }, items)?.0
        }
        _ => return None,
    })
}

/// The parts of `["map", "Bv<32>", default, [key, value], …]`.
fn map_literal<'a>(key: &str, default: &'a Json<'a>, entries: &'a [Json<'a>]) -> Option<Map> {
    let key = match key {
        "Int" => Scalar::Int,
        "Bool" => Scalar::Bool,
        "Rat" => Scalar::Rat,
        _ => Sort::bv(key.strip_prefix("Bv<")?.strip_suffix('>')?.parse().ok()?)?.scalar()?,
    };
    let entry = |json: &'a Json<'a>| match json.list()? {
        [key, value] => Some((literal(key, false)?, literal(value, false)?)),
        _ => None,
    };
    let entries: Vec<(Val, Val)> = entries.iter().map(entry).collect::<Option<_>>()?;
    Map::new(key, literal(default, false)?, entries)
}
