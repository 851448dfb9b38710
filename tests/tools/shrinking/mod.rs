//! What the shrinker sends to an engine, what it ends at, and what that costs.

mod cost;
mod language;

use syncrete::{Engine, Offer, Op, Operation, Path, Reply, Spec, State, Successor, Term, Value, View};

/// A language whose variables are `count` registers of one width.
fn registers(count: usize, width: u16) -> Spec {
    let names: Vec<String> = (0..count).map(|number| format!("r{number}")).collect();
    let text = format!(
        r#"language Registers
vars {}: Bv<{width}>
uses + - * = ! && bvand bvor bvxor bvshl bvult extract zero_extend
op skip "skip"
op assign(v: var Bv<{width}>, e: Bv<{width}>) "v := e"
op seq(p: Stmt, q: Stmt) "p; q"
op if(b: Bool, p: Stmt, q: Stmt) "if b then p else q"
rule skip: (skip, s) => s
rule assign: (assign(v, e), s) => s[v := s(e)]
rule seq-0: (p, s) => s' --- (seq(p, q), s) -> (q, s')
rule seq-n: (p, s) -> (p', s') --- (seq(p, q), s) -> (seq(p', q), s')
rule if-T: (if(b, p, q), s) -> (p, s) when b
rule if-F: (if(b, p, q), s) -> (q, s) when !b
"#,
        names.join(", ")
    );
    Spec::parse(&text).unwrap()
}

/// A correct engine for [`registers`].
struct Registers(State);

impl Registers {
    fn new(spec: &Spec) -> Registers {
        Registers(spec.variables().map(|(name, sort)| (name, Term::var(name, sort))).collect())
    }
}

fn is_done(program: &Term) -> bool {
    matches!(program.view(), View::Stmt("done", _))
}

fn successors(program: &Term, state: &State, pc: &Term) -> Vec<Successor> {
    let done = |state: State| vec![Successor::new(Term::outcome("done"), state, pc.clone())];
    match program.view() {
        View::Stmt("assign", [variable, value]) => {
            done(state.clone().with(&variable.to_string(), value.substitute(state)))
        }
        View::Stmt("seq", [first, rest]) => {
            let mut all = successors(first, state, pc);
            for next in &mut all {
                let unfinished = program.with_args([next.program.clone(), rest.clone()]);
                next.program = if is_done(&next.program) { rest.clone() } else { unfinished };
            }
            all
        }
        View::Stmt("if", [test, yes, no]) => {
            let test = test.substitute(state);
            let arm = |arm: &Term, guard: Term| Successor::new(arm.clone(), state.clone(), pc.clone() & guard);
            vec![arm(yes, test.clone()), arm(no, !test)]
        }
        _ => done(state.clone()),
    }
}

impl Engine for Registers {
    fn offer(&self) -> Offer {
        Offer::new("registers", [Operation::Step, Operation::Explore, Operation::Substitute, Operation::Simplify])
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        Ok(successors(program, state, pc))
    }

    fn explore(&mut self, program: &Term, _unroll: u32) -> Reply<Vec<Path>> {
        let mut open = vec![Successor::new(program.clone(), self.0.clone(), Term::from(true))];
        let mut paths = Vec::new();
        while let Some(here) = open.pop() {
            if is_done(&here.program) {
                paths.push(Path::new("done", here.state, here.pc));
            } else {
                open.extend(successors(&here.program, &here.state, &here.pc));
            }
        }
        Ok(paths)
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        Ok(term.substitute(state))
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        Ok(term.clone())
    }
}

/// Whether `test` holds of some subterm.
fn holds(term: &Term, test: impl Fn(&Term) -> bool) -> bool {
    term.fold(|node, inner: &[bool]| inner.contains(&true) || test(node))
}

fn applies(term: &Term, op: Op) -> bool {
    matches!(term.view(), View::Op(own, _) if own == op)
}

fn number_like(term: &Term, number: i128) -> Term {
    Term::from(Value::number(term.sort().unwrap(), number))
}
