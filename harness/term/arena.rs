//! The table of terms. Equal terms are one node, so equality is a comparison of ids.

use super::signature::{HoleSort, Signature};
use super::{Flat, FunId, Heap, HeapMark, Layout, Op, Operand, OperatorId, OutcomeId, Sort, Val, Word};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use std::hash::BuildHasher;
use std::sync::Arc;

/// A term of an [`Arena`]. Ids depend on what was built before, so no result may be ordered by them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Id(u32);

impl Id {
    pub const FALSE: Id = Id(0);
    pub const TRUE: Id = Id(1);
    /// The outcome `done`.
    pub const DONE: Id = Id(2);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Args = SmallVec<[Id; 4]>;

/// A node whose meaning is given by a layer above. With no argument it stands for a term that is not known yet. With
/// one, it says how that argument is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Placeholder(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Lit,
    /// A variable, by its place in a state.
    Var(u32),
    Op(Op),
    Call(FunId),
    Stmt(OperatorId),
    Outcome(OutcomeId),
    Flat(Flat),
    /// In a `fun`: its parameter.
    Formal(u32),
    /// A value that `for any` chooses, by its number: in a rule among the rule's own, and on a path among the path's.
    Symbol(u32),
    Placeholder(Placeholder),
    /// `defined(e)`, until it is expanded.
    Defined,
}

impl Head {
    #[inline]
    pub fn is_added_op(self) -> bool {
        matches!(self, Head::Op(op) if op.is_added())
    }
}

const INLINE: usize = 3;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Node {
    head: Head,
    /// `None` for statements and outcomes.
    sort: Option<Sort>,
    arity: u16,
    /// The arguments, or where they start in `Arena::spilled`, or the two halves of a literal's word.
    cells: [Id; INLINE],
    size: u32,
    hash: u32,
    /// The next older node in this node's bucket.
    older: u32,
}

/// A point to which an [`Arena`] can be rolled back.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    nodes: usize,
    spilled: usize,
    values: HeapMark,
}

/// Terms, values and the names that they use. A spec holds one with its rules; each thread works on a clone.
#[derive(Clone, Debug)]
pub struct Arena {
    nodes: Vec<Node>,
    spilled: Vec<Id>,
    /// Chains run from the newest node to the oldest, so a rollback costs only what it removes.
    buckets: Vec<u32>,
    has_seen_added_op: bool,
    pub(super) signature: Arc<Signature>,
    pub(super) layout: Option<Arc<Layout>>,
    pub heap: Heap,
}

impl Default for Arena {
    fn default() -> Arena {
        let mut arena = Arena {
            nodes: Vec::new(),
            spilled: Vec::new(),
            buckets: vec![NONE; 1024],
            has_seen_added_op: false,
            signature: Arc::default(),
            layout: None,
            heap: Heap::default(),
        };
        arena.word_lit(Word::FALSE, Sort::Bool);
        arena.word_lit(Word::TRUE, Sort::Bool);
        arena.declare_outcome("done");
        arena
    }
}

impl Arena {
    #[inline(always)]
    pub fn head(&self, id: Id) -> Head {
        self.nodes[id.index()].head
    }

    #[inline(always)]
    pub fn args(&self, id: Id) -> &[Id] {
        let node = &self.nodes[id.index()];
        let arity = usize::from(node.arity);
        if arity <= INLINE { &node.cells[..arity] } else { &self.spilled[node.cells[0].index()..][..arity] }
    }

    /// The arguments of a built-in operator, or of a placeholder or `Defined`. Unused places hold nothing of meaning.
    #[inline(always)]
    pub fn operands(&self, id: Id) -> [Id; INLINE] {
        self.nodes[id.index()].cells
    }

    /// How many of a term's arguments are terms in their own right. The rest are counts, such as `extract`'s bounds.
    #[inline]
    pub fn operand_count(&self, id: Id) -> usize {
        if let Head::Op(op) = self.head(id) { op.operands() } else { self.args(id).len() }
    }

    /// The sort of an expression; `None` for a statement or an outcome.
    #[inline(always)]
    pub fn kind(&self, id: Id) -> Option<Sort> {
        self.nodes[id.index()].sort
    }

    /// The sort of a term that is known to be an expression.
    #[inline(always)]
    pub fn sort(&self, id: Id) -> Sort {
        self.kind(id).unwrap_or(Sort::Bool)
    }

    /// The nodes of the term as a tree, up to `u32::MAX`.
    #[inline(always)]
    pub fn size(&self, id: Id) -> u32 {
        self.nodes[id.index()].size
    }

    /// The value of a term that is known to be a literal.
    #[inline(always)]
    pub fn word(&self, id: Id) -> Word {
        let [low, high, _] = self.operands(id);
        Word((i64::from(high.0) << 32) | i64::from(low.0))
    }

    pub fn value(&self, id: Id) -> Option<Val> {
        if self.head(id) == Head::Lit { self.heap.unpack(self.word(id), self.sort(id)) } else { None }
    }

    /// The value of an integer literal that can serve as a width or a count.
    pub fn count(&self, id: Id) -> Option<u32> {
        if self.head(id) != Head::Lit || self.kind(id) != Some(Sort::Int) {
            return None;
        }
        self.word(id).as_small()?.try_into().ok()
    }

    #[inline(always)]
    pub fn is_outcome(&self, id: Id) -> bool {
        matches!(self.head(id), Head::Outcome(_))
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Those that were made since the arena had `count` nodes.
    pub fn nodes_from(&self, count: usize) -> impl Iterator<Item = Id> + use<> {
        (count..self.nodes.len()).map(|index| Id(index as u32))
    }

    /// Whether any term made so far, even one since rolled back, applies an operator that is newer than version 1.
    #[inline]
    pub fn has_seen_added_op(&self) -> bool {
        self.has_seen_added_op
    }

    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), spilled: self.spilled.len(), values: self.heap.mark() }
    }

    /// Forgets every term and value made since `mark`.
    pub fn rollback(&mut self, mark: Mark) {
        let mask = self.buckets.len() - 1;
        for node in self.nodes.drain(mark.nodes..).rev() {
            self.buckets[node.hash as usize & mask] = node.older;
        }
        self.spilled.truncate(mark.spilled);
        self.heap.rollback(mark.values);
        self.layout.take_if(|layout| layout.nodes > mark.nodes);
    }

    /// Looks among the nodes from `oldest` on. In a large arena that spares a cache miss for each older one.
    #[inline(always)]
    fn find(&self, hash: u32, oldest: u32, matches: impl Fn(Id, &Node) -> bool) -> Option<Id> {
        let mut at = self.buckets[hash as usize & (self.buckets.len() - 1)];
        while at >= oldest
            && let Some(node) = self.nodes.get(at as usize)
        {
            if node.hash == hash && matches(Id(at), node) {
                return Some(Id(at));
            }
            at = node.older;
        }
        None
    }

    #[inline(always)]
    fn insert(&mut self, mut node: Node) -> Id {
        if self.nodes.len() * 2 > self.buckets.len() {
            self.rehash();
        }
        let id = self.nodes.len() as u32;
        let bucket = node.hash as usize & (self.buckets.len() - 1);
        node.older = std::mem::replace(&mut self.buckets[bucket], id);
        self.nodes.push(node);
        Id(id)
    }

    #[cold]
    fn rehash(&mut self) {
        self.buckets = vec![NONE; self.buckets.len() * 4];
        let mask = self.buckets.len() - 1;
        for (id, node) in self.nodes.iter_mut().enumerate() {
            node.older = std::mem::replace(&mut self.buckets[node.hash as usize & mask], id as u32);
        }
    }

    /// The node with this head and arguments. The caller vouches for the sort.
    #[inline]
    pub fn node(&mut self, head: Head, sort: Option<Sort>, args: &[Id]) -> Id {
        match *args {
            [first, second] => self.pair(head, sort, first, second),
            _ => self.other(head, sort, args),
        }
    }

    #[inline(never)]
    fn other(&mut self, head: Head, sort: Option<Sort>, args: &[Id]) -> Id {
        self.intern(head, sort, args)
    }

    #[inline(always)]
    fn intern(&mut self, head: Head, sort: Option<Sort>, args: &[Id]) -> Id {
        let mix = |hash: u64, arg: &Id| (hash.rotate_left(26) ^ u64::from(arg.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (args.iter().fold(FxBuildHasher.hash_one(head), mix) >> 32) as u32;
        let same = |id, node: &Node| {
            let same_args = match *args {
                [first, second] => node.arity == 2 && node.cells[0] == first && node.cells[1] == second,
                _ => self.args(id).iter().eq(args),
            };
            same_args && node.head == head && node.sort == sort
        };
        // A node is newer than its arguments.
        if let Some(id) = self.find(hash, args.iter().fold(0, |newest, arg| arg.0.max(newest)), same) {
            return id;
        }
        let size = args.iter().fold(1u32, |size, &arg| size.saturating_add(self.size(arg)));
        let mut cells = std::array::from_fn(|index| args.get(index).copied().unwrap_or_default());
        if args.len() > INLINE {
            cells[0] = Id(self.spilled.len() as u32);
            self.spilled.extend_from_slice(args);
        }
        self.has_seen_added_op |= head.is_added_op();
        self.insert(Node { head, sort, arity: args.len() as u16, cells, size, hash, older: NONE })
    }

    /// [`Arena::node`] for two arguments, with its loops unrolled.
    #[inline(never)]
    fn pair(&mut self, head: Head, sort: Option<Sort>, first: Id, second: Id) -> Id {
        self.intern(head, sort, &[first, second])
    }

    /// The literal that holds `word`, which must not be [`Word::LIMIT`].
    pub fn word_lit(&mut self, word: Word, sort: Sort) -> Id {
        let hash = match word.as_small() {
            Some(small) => FxBuildHasher.hash_one(small),
            None => self.heap.hash_of(&[word]),
        } as u32;
        let same =
            |id, node: &Node| node.head == Head::Lit && node.sort == Some(sort) && self.heap.same(self.word(id), word);
        self.find(hash, 0, same).unwrap_or_else(|| {
            let cells = [Id(word.0 as u32), Id((word.0 >> 32) as u32), Id(0)];
            self.insert(Node { head: Head::Lit, sort: Some(sort), arity: 0, cells, size: 1, hash, older: NONE })
        })
    }

    pub fn lit(&mut self, value: Val) -> Id {
        let sort = value.sort();
        let word = self.heap.pack(value);
        self.word_lit(word, sort)
    }

    pub fn int(&mut self, value: i64) -> Id {
        self.lit(Val::int(value))
    }

    pub fn zero(&mut self, sort: Sort) -> Id {
        if sort.scalar().is_some() { self.word_lit(Word::ZERO, sort) } else { self.lit(Val::zero(sort)) }
    }

    pub fn var(&mut self, index: usize) -> Id {
        self.node(Head::Var(index as u32), Some(self.vars()[index].sort), &[])
    }

    pub fn symbol(&mut self, number: usize, sort: Sort) -> Id {
        self.node(Head::Symbol(number as u32), Some(sort), &[])
    }

    /// The symbolic state that maps each variable to itself.
    pub fn identity(&mut self) -> Vec<Id> {
        (0..self.vars().len()).map(|index| self.var(index)).collect()
    }

    pub fn stmt(&mut self, operator: OperatorId, args: &[Id]) -> Id {
        self.node(Head::Stmt(operator), None, args)
    }

    pub fn outcome(&mut self, outcome: OutcomeId) -> Id {
        self.node(Head::Outcome(outcome), None, &[])
    }

    /// The term `id` with other arguments of the same sorts.
    #[inline]
    pub fn with_args(&mut self, id: Id, args: &[Id]) -> Id {
        if self.args(id).iter().eq(args) { id } else { self.node(self.head(id), self.kind(id), args) }
    }

    /// Applies a built-in operator, or says why the arguments do not fit it.
    pub fn try_op(&mut self, op: Op, args: &[Id]) -> Result<Id, String> {
        let mut operands = SmallVec::<[Operand; 3]>::new();
        for &arg in args {
            let sort = self.kind(arg).ok_or_else(|| format!("`{}` takes expressions, not statements", op.name()))?;
            operands.push((sort, self.count(arg)));
        }
        let sort = op.sort(&operands).ok_or_else(|| op.mismatch(&operands))?;
        Ok(self.node(Head::Op(op), Some(sort), args))
    }

    /// Applies a built-in operator to arguments that the harness itself has made to fit.
    pub fn op(&mut self, op: Op, args: &[Id]) -> Id {
        self.try_op(op, args).expect("the harness builds well-sorted terms")
    }

    /// Applies what a spec declares under a name, or says why the arguments do not fit it.
    pub fn try_named(&mut self, head: Head, args: &[Id]) -> Result<Id, String> {
        if let Head::Flat(flat) = head {
            return self.try_flat(flat, args);
        }
        let holes = self.holes(head);
        let sort = if let Head::Call(index) = head { Some(self.fun(index).result) } else { None };
        let name = self.name(head);
        if holes.len() != args.len() {
            return Err(format!("`{name}` takes {} arguments, but is given {}", holes.len(), args.len()));
        }
        for (place, (&hole, &arg)) in (1..).zip(holes.iter().zip(args)) {
            if self.is_outcome(arg) {
                return Err(format!("the outcome `{}` stands inside `{name}`", self.name(self.head(arg))));
            }
            if hole != self.kind(arg) {
                let show = |hole: HoleSort| hole.map_or("Stmt".to_string(), |sort| sort.to_string());
                let wanted = show(hole);
                let given = show(self.kind(arg));
                return Err(format!("argument {place} of `{name}` must be `{wanted}`, but is `{given}`"));
            }
        }
        Ok(self.node(head, sort, args))
    }
}
