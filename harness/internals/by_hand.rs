//! The yardstick for the derived steps: While and nothing else, on the same terms and values.

use crate::term::{Arena, Head, Id, Op, Sort, Word};

/// A program, σ and a path condition.
pub type WhileConfig = (Id, [Id; 3], Id);

pub struct While {
    /// The heads of `skip`, `assign`, `seq` and `if`.
    heads: [Head; 4],
    pub state: [Word; 3],
    successors: Vec<WhileConfig>,
}

impl While {
    pub fn new(arena: &Arena) -> While {
        let heads = ["skip", "assign", "seq", "if"].map(|name| arena.lookup(name).unwrap_or(Head::Lit));
        While { heads, state: Default::default(), successors: Vec::new() }
    }

    fn eval(&self, arena: &mut Arena, id: Id) -> Word {
        let [a, b, _] = arena.operands(id);
        match arena.head(id) {
            Head::Var(var) => self.state[var as usize],
            Head::Op(op) => match (op, self.eval(arena, a)) {
                (_, Word::LIMIT) => Word::LIMIT,
                (Op::Not, first) => Word::bool(first == Word::FALSE),
                (Op::And, Word::FALSE) => Word::FALSE,
                (Op::And, _) => self.eval(arena, b),
                (_, first) => {
                    let second = self.eval(arena, b);
                    Word::fast(op, Sort::Int, first, second)
                        .unwrap_or_else(|| arena.heap.apply(op, &[(first, Sort::Int), (second, Sort::Int)]).0)
                }
            },
            _ => arena.word(id),
        }
    }

    /// The target, unless a value is too large. The output is left in `self.state`.
    pub fn step(&mut self, arena: &mut Arena, program: Id, state: &[Word]) -> Option<Id> {
        self.state.copy_from_slice(state);
        self.advance(arena, program)
    }

    fn advance(&mut self, arena: &mut Arena, program: Id) -> Option<Id> {
        let [skip, assign, seq, branch] = self.heads;
        let [a, b, c] = arena.operands(program);
        let head = arena.head(program);
        if head == seq {
            let next = self.advance(arena, a)?;
            return Some(if next == Id::DONE { b } else { arena.node(seq, None, &[next, b]) });
        } else if head == skip {
            return Some(Id::DONE);
        }
        let value = Some(self.eval(arena, if head == assign { b } else { a })).filter(|&value| value != Word::LIMIT)?;
        Some(match (arena.head(a), value) {
            (Head::Var(var), _) if head == assign => {
                self.state[var as usize] = value;
                Id::DONE
            }
            (_, Word::TRUE) if head == branch => b,
            (_, Word::TRUE) => arena.node(seq, None, &[b, program]),
            _ if head == branch => c,
            _ => Id::DONE,
        })
    }

    pub fn symbolic_step(&mut self, arena: &mut Arena, program: Id, sigma: &[Id], pc: Id) -> &[WhileConfig] {
        self.successors.clear();
        self.derive(arena, program, [sigma[0], sigma[1], sigma[2]], pc);
        &self.successors
    }

    fn derive(&mut self, arena: &mut Arena, program: Id, mut sigma: [Id; 3], pc: Id) {
        let [skip, assign, seq, branch] = self.heads;
        let [a, b, c] = arena.operands(program);
        let head = arena.head(program);
        if head == seq {
            self.derive(arena, a, sigma, pc);
            for (next, ..) in &mut self.successors {
                *next = if *next == Id::DONE { b } else { arena.node(seq, None, &[*next, b]) };
            }
        } else if head == skip || head == assign {
            if let (Head::Var(var), true) = (arena.head(a), head == assign) {
                sigma[var as usize] = arena.substitute(b, &sigma);
            }
            self.successors.push((Id::DONE, sigma, pc));
        } else {
            let guard = arena.substitute(a, &sigma);
            let targets = if head == branch { [b, c] } else { [arena.node(seq, None, &[b, program]), Id::DONE] };
            for (target, guard) in targets.into_iter().zip([guard, arena.not(guard)]) {
                if guard != Id::FALSE {
                    self.successors.push((target, sigma, arena.and(pc, guard)));
                }
            }
        }
    }
}
