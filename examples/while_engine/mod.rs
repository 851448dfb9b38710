//! A symbolic step for While, which the `with_*` examples test.

use syncrete::{Case, Engine, Offer, Operation, Refusal, Reply, Report, Spec, State, Successor, Term, View};

#[derive(Clone, Copy)]
pub struct Stepper {
    /// The bug: an assignment stores its expression without applying σ to it.
    pub forgets_sigma: bool,
}

impl Engine for Stepper {
    fn offer(&self) -> Offer {
        Offer::new("stepper", [Operation::Step])
    }

    fn step(&mut self, program: &Term, sigma: &State, pc: &Term) -> Reply<Vec<Successor>> {
        let done = Term::outcome("done");
        let branch = |condition: &Term, then: Term, otherwise: Term| {
            let condition = condition.substitute(sigma);
            vec![
                Successor::new(then, sigma.clone(), pc.clone() & condition.clone()),
                Successor::new(otherwise, sigma.clone(), pc.clone() & !condition),
            ]
        };
        Ok(match program.view() {
            View::Stmt("skip", []) => vec![Successor::new(done, sigma.clone(), pc.clone())],
            View::Stmt("assign", [variable, value]) => {
                let value = if self.forgets_sigma { value.clone() } else { value.substitute(sigma) };
                vec![Successor::new(done, sigma.clone().with(&variable.to_string(), value), pc.clone())]
            }
            View::Stmt("seq", [first, rest]) => {
                let mut successors = self.step(first, sigma, pc)?;
                for Successor { program, .. } in &mut successors {
                    *program = if *program == done {
                        rest.clone()
                    } else {
                        Term::stmt("seq", [program.clone(), rest.clone()])
                    };
                }
                successors
            }
            View::Stmt("if", [condition, then, otherwise]) => branch(condition, then.clone(), otherwise.clone()),
            View::Stmt("while", [condition, body]) => {
                branch(condition, Term::stmt("seq", [body.clone(), program.clone()]), done)
            }
            _ => return Err(Refusal::Unsupported("an unknown statement".into())),
        })
    }
}

impl Stepper {
    /// The stepper that the command line asks for: `--bug` switches the bug on.
    pub fn from_args() -> Stepper {
        Stepper { forgets_sigma: std::env::args().any(|argument| argument == "--bug") }
    }

    /// Checks every law on one case. A report that is not ok and has no finding could check nothing.
    pub fn check(self, spec: &Spec, case: &Case) -> Report {
        syncrete::check(spec).engine(move || self).case(case).run()
    }
}
