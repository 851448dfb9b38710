//! Between the ids of an arena and owned [`Term`]s.

use super::tree::Label;
use super::{Arena, Args, Head, Id, Sort, State, Term, Val, Value, View, Word, deep};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// An exporter takes epochs in blocks of 2 to this power.
const EPOCH_BITS: u32 = 24;
/// The room for terms that an exporter keeps from one case to the next.
const KEPT_CAPACITY: usize = 512;
/// An importer remembers terms of this many nodes.
const REMEMBERED_FROM: u32 = 16;

/// Epochs are unique in the process, so a term that an engine has kept is never taken for a current one.
fn fresh_epochs() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed) << EPOCH_BITS
}

/// Makes owned terms, keeping their sharing. Call [`Exporter::forget`] when the arena is rolled back.
pub struct Exporter {
    epoch: u64,
    terms: FxHashMap<Id, Term>,
    /// This thread's own copies of the names, so that threads do not contend for their counts.
    names: FxHashMap<Head, Arc<str>>,
}

impl Default for Exporter {
    fn default() -> Exporter {
        Exporter { epoch: fresh_epochs(), terms: FxHashMap::default(), names: FxHashMap::default() }
    }
}

impl Exporter {
    pub fn forget(&mut self) {
        self.epoch += 1;
        if self.epoch.trailing_zeros() >= EPOCH_BITS {
            self.epoch = fresh_epochs();
        }
        self.terms.clear();
        self.terms.shrink_to(KEPT_CAPACITY);
    }

    fn name(&mut self, arena: &Arena, head: Head) -> Arc<str> {
        self.names.entry(head).or_insert_with(|| arena.name(head).into()).clone()
    }

    pub fn term(&mut self, arena: &Arena, id: Id) -> Term {
        if let Some(known) = self.terms.get(&id) {
            return known.clone();
        }
        let head = arena.head(id);
        let label = match head {
            Head::Lit => Label::Lit(Value(arena.value(id).unwrap_or(Val::Bool(false)))),
            Head::Var(_) => Label::Var(self.name(arena, head)),
            Head::Symbol(number) => Label::Var(format!("?{}", number + 1).into()),
            Head::Op(op) => Label::Op(op),
            Head::Call(_) => Label::Call(self.name(arena, head)),
            _ => Label::Stmt(self.name(arena, head)),
        };
        let args = deep(arena.size(id), || arena.args(id).iter().map(|&arg| self.term(arena, arg)).collect());
        let term = Term::build(label, arena.kind(id), args, (self.epoch, id));
        self.terms.insert(id, term.clone());
        term
    }

    pub fn sigma(&mut self, arena: &Arena, sigma: &[Id]) -> State {
        let entry = |(index, &id)| (self.name(arena, Head::Var(index)), self.term(arena, id));
        State::of((0..).zip(sigma).map(entry).collect())
    }

    /// A value past the limit is left out.
    pub fn state(&mut self, arena: &Arena, state: &[Word]) -> State<Value> {
        let entry = |(index, &word): (u32, &Word)| {
            let value = arena.heap.unpack(word, arena.vars()[index as usize].sort)?;
            Some((self.name(arena, Head::Var(index)), Value(value)))
        };
        State::of((0..).zip(state).filter_map(entry).collect())
    }

    /// An importer that knows the terms which this exporter has made.
    pub fn importer(&self) -> Importer {
        Importer { epoch: self.epoch, ..Importer::default() }
    }
}

/// Brings owned terms into an arena, and checks their sorts. It must not outlive the terms that it is given.
pub struct Importer {
    epoch: u64,
    ids: FxHashMap<usize, Id>,
    /// The names that stand for symbols.
    symbols: Vec<(Arc<str>, Id)>,
}

impl Default for Importer {
    fn default() -> Importer {
        Importer { epoch: u64::MAX, ids: FxHashMap::default(), symbols: Vec::new() }
    }
}

impl Importer {
    /// From now on these variables, and no others, stand for the symbols of a path in order.
    pub fn set_symbols(&mut self, arena: &mut Arena, symbols: &[Term]) -> Result<(), String> {
        if symbols.is_empty() && self.symbols.is_empty() {
            return Ok(());
        }
        self.ids.clear();
        self.symbols.clear();
        for (number, symbol) in symbols.iter().enumerate() {
            match (symbol.view(), symbol.sort()) {
                (View::Var(name), Some(sort)) if sort.scalar().is_some() && arena.var_named(name).is_none() => {
                    self.symbols.push((name.into(), arena.symbol(number, sort)));
                }
                _ => return Err(format!("`any` holds `{symbol}`, which is no new variable of a scalar sort")),
            }
        }
        Ok(())
    }

    fn variable(&self, arena: &mut Arena, name: &str) -> Result<Id, String> {
        if let Some(var) = arena.var_named(name) {
            return Ok(arena.var(var));
        }
        let symbol = self.symbols.iter().find(|(own, _)| **own == *name);
        symbol.map(|(_, id)| *id).ok_or_else(|| format!("`{name}` is not a variable"))
    }

    pub fn term(&mut self, arena: &mut Arena, term: &Term) -> Result<Id, String> {
        let (epoch, id) = term.origin();
        if epoch == self.epoch {
            return Ok(id);
        }
        let large = term.size() >= REMEMBERED_FROM;
        if large && let Some(&known) = self.ids.get(&term.address()) {
            return Ok(known);
        }
        let args: Args =
            deep(term.size(), || term.args().iter().map(|arg| self.term(arena, arg)).collect::<Result<_, _>>())?;
        let id = match term.view() {
            View::Lit(value) => arena.lit(value.0.clone()),
            View::Var(name) => self.variable(arena, name)?,
            View::Op(op, _) => arena.try_op(op, &args)?,
            View::Call(name, _) | View::Stmt(name, _) => match arena.lookup(name) {
                Some(Head::Var(_)) | None => {
                    return Err(format!("the spec has no operator, `fun` or outcome `{name}`"));
                }
                Some(head) => arena.try_named(head, &args)?,
            },
        };
        if let View::Var(name) = term.view()
            && let Some(claimed) = term.sort()
            && claimed != arena.sort(id)
        {
            return Err(format!("`{name}` is `{}`, not `{claimed}`", arena.sort(id)));
        }
        if large {
            self.ids.insert(term.address(), id);
        }
        Ok(id)
    }
}

impl Arena {
    /// The text of an expression. A statement needs its spec's notation.
    pub fn show(&self, id: Id) -> String {
        Exporter::default().term(self, id).to_string()
    }

    /// The text of a value of the variable `var`.
    pub fn show_value(&self, var: usize, word: Word) -> String {
        self.heap.view(word, self.vars()[var].sort).map_or("(too large)".to_string(), |value| value.to_string())
    }

    /// The texts of two values that are compared. Of maps that differ, only the keys at which they do are shown.
    pub fn show_pair(&self, words: [Word; 2], sort: Sort) -> [String; 2] {
        match words.map(|word| self.heap.unpack(word, sort)) {
            [Some(Val::Map(first)), Some(Val::Map(second))] if first != second => first.differences(&second),
            // One map may have several spellings.
            [Some(map @ Val::Map(_)), Some(_)] => [map.to_string(), map.to_string()],
            values => values.map(|value| value.map_or("(too large)".into(), |value| value.to_string())),
        }
    }

    /// A concrete state as `{x: 1, y: 2}`.
    pub fn show_state(&self, state: &[Word]) -> String {
        let all = Exporter::default().state(self, state);
        let shown = all.iter().filter(|(name, value)| !self.goes_unsaid(name, value));
        shown.map(|(name, value)| (name, value.clone())).collect::<State<Value>>().to_string()
    }

    /// Whether texts for people leave a variable out. A machine has many, and most of them are at their default.
    pub fn goes_unsaid(&self, name: &str, value: &Value) -> bool {
        self.code_shape().is_some()
            && self.var_named(name).is_some_and(|var| self.vars()[var].default_value() == value.0)
    }

    /// A concrete state as plain values, unless one is past the limit.
    pub fn unpack_state(&self, state: &[Word]) -> Option<Vec<Val>> {
        state.iter().zip(self.vars()).map(|(&word, variable)| self.heap.unpack(word, variable.sort)).collect()
    }

    /// A concrete state as a symbolic one.
    pub fn state_literals(&mut self, state: &[Word]) -> Vec<Id> {
        state.iter().enumerate().map(|(var, &word)| self.word_lit(word, self.vars()[var].sort)).collect()
    }

    /// σ with its initial value for each variable that has one and is still symbolic.
    pub fn with_initial_values(&mut self, sigma: &[Id]) -> Vec<Id> {
        let mut started = sigma.to_vec();
        for (var, term) in started.iter_mut().enumerate() {
            if let Some(initial) = self.vars()[var].initial.clone()
                && self.head(*term) == Head::Var(var as u32)
            {
                *term = self.lit(initial);
            }
        }
        started
    }

    /// The state in which every variable has its default value.
    pub fn default_state(&mut self) -> Vec<Word> {
        (0..self.vars().len()).map(|var| self.heap.pack(self.vars()[var].default_value())).collect()
    }
}
