//! Engines in Rust. They panic on an operator that the first release did not have, as a `match` with no arm for it may.

use super::{ENGINE_LAWS, FUNS};
use crate::api::OPS;
use crate::support::{LANGUAGES, frozen_spec};
use std::collections::VecDeque;
use syncrete::{Engine, Offer, Operation, Path, Refusal, Reply, Spec, State, Status, Successor, Term, Value, View};

/// The steps of one `explore`.
const EXPLORE_STEPS: usize = 200;

fn assert_released(term: &Term) {
    term.fold(|node, _: &[()]| match node.view() {
        View::Lit(_) | View::Var(_) | View::Stmt(..) => {}
        View::Op(op, _) => assert!(OPS.iter().any(|(known, _)| *known == op), "the new operator {op:?}"),
        View::Call(name, _) => assert!(FUNS.contains(&name), "the new fun `{name}`"),
        other => panic!("the new kind of term {other:?}"),
    });
}

fn assert_all_released(term: &Term, state: &State) {
    assert_released(term);
    state.iter().for_each(|(_, term)| assert_released(term));
}

/// Takes the terms of any language.
struct Echo;

impl Engine for Echo {
    fn offer(&self) -> Offer {
        Offer::new("echo", [Operation::Substitute, Operation::Simplify])
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        assert_all_released(term, state);
        Ok(term.substitute(state))
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        assert_released(term);
        Ok(term.clone())
    }
}

/// Every operation for While.
struct While {
    swaps_branches: bool,
}

fn done() -> Term {
    Term::outcome("done")
}

fn seq(first: &Term, rest: &Term) -> Term {
    Term::stmt("seq", [first.clone(), rest.clone()])
}

fn evaluate(term: &Term) -> Reply<Value> {
    term.eval(&State::new()).ok_or_else(|| Refusal::Unsupported("a large number".into()))
}

impl While {
    fn successors(&self, program: &Term, sigma: &State, pc: &Term) -> Vec<Successor> {
        let when = |b: &Term, next: Term| Successor::new(next, sigma.clone(), pc.clone() & b.substitute(sigma));
        match program.view() {
            View::Stmt("skip", []) => vec![Successor::new(done(), sigma.clone(), pc.clone())],
            View::Stmt("assign", [v, e]) => {
                vec![Successor::new(done(), sigma.clone().with(&v.to_string(), e.substitute(sigma)), pc.clone())]
            }
            View::Stmt("if", [b, p, q]) if self.swaps_branches => {
                vec![when(b, q.clone()), when(&!b.clone(), p.clone())]
            }
            View::Stmt("if", [b, p, q]) => vec![when(b, p.clone()), when(&!b.clone(), q.clone())],
            View::Stmt("while", [b, p]) => vec![when(b, seq(p, program)), when(&!b.clone(), done())],
            View::Stmt("seq", [p, q]) => {
                let mut successors = self.successors(p, sigma, pc);
                for next in &mut successors {
                    next.program = if next.program == done() { q.clone() } else { seq(&next.program, q) };
                }
                successors
            }
            _ => panic!("{program} is no statement of While"),
        }
    }
}

impl Engine for While {
    fn offer(&self) -> Offer {
        use Operation::{ConcreteStep, Explore, Run, Simplify, Step, Substitute};
        Offer::new("while", [Step, Explore, ConcreteStep, Run, Substitute, Simplify])
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        assert_all_released(program, state);
        assert_released(pc);
        Ok(self.successors(program, state, pc))
    }

    fn explore(&mut self, program: &Term, _unroll: u32) -> Reply<Vec<Path>> {
        assert_released(program);
        let mut waiting = VecDeque::from([Successor::new(program.clone(), State::new(), Term::from(true))]);
        let mut paths = Vec::new();
        let mut steps = 0;
        while let Some(Successor { program, state, pc, .. }) = waiting.pop_front() {
            if program == done() {
                paths.push(Path::new("done", state, pc));
            } else if steps >= EXPLORE_STEPS {
                paths.push(Path::cut(pc));
            } else {
                steps += 1;
                waiting.extend(self.successors(&program, &state, &pc));
            }
        }
        Ok(paths)
    }

    fn concrete_step(&mut self, program: &Term, state: &State<Value>) -> Reply<(Term, State<Value>)> {
        assert_released(program);
        let literals = state.map(|_, value| Term::from(value.clone()));
        for next in self.successors(program, &literals, &Term::from(true)) {
            if evaluate(&next.pc)? == Value::from(true) {
                let values = next.state.iter().map(|(name, term)| Ok((name, evaluate(term)?))).collect::<Reply<_>>()?;
                return Ok((next.program, values));
            }
        }
        Err(Refusal::Error("no rule applies".into()))
    }

    fn run(&mut self, program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        let mut config = (program.clone(), state.clone());
        while config.0 != done() {
            config = self.concrete_step(&config.0, &config.1)?;
        }
        Ok(("done".into(), config.1))
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        Echo.substitute(term, state)
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        Echo.simplify(term)
    }
}

#[test]
fn an_engine_with_every_operation_passes() {
    let spec = Spec::bundled("while").unwrap();
    let report = syncrete::check(&spec).engine(|| While { swaps_branches: false }).cases(500).seed(1).run();
    report.assert();
    for name in ENGINE_LAWS {
        assert!(report.laws().iter().any(|law| law.name() == name && law.status() == Status::Passed), "{name}");
    }
}

#[test]
fn a_broken_engine_fails() {
    let check = syncrete::check(&frozen_spec("while")).engine(|| While { swaps_branches: true });
    let report = check.laws(["step-correct"]).seed(1).run();
    assert!(!report.ok());
    assert_eq!(report.findings()[0].law(), "step-correct");
}

#[test]
fn an_engine_that_lists_no_operators_gets_no_new_ones() {
    for name in LANGUAGES {
        for spec in [Spec::bundled(name).unwrap(), frozen_spec(name)] {
            let laws = ["subst-expr", "subst-bool", "simplify-sound"];
            syncrete::check(&spec).engine(|| Echo).laws(laws).cases(1_000).seed(1).assert();
        }
    }
}
