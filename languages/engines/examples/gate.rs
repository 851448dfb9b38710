//! The hand-written engine for While with more work in each request, for `scripts/bench-noise.py`.
//!
//! `gate PERCENT BASELINE` is the speed gate in the process, and `gate PERCENT` serves the engine.

use std::process::ExitCode;
use std::time::Instant;
use syncrete::{Engine, Offer, Operation, Reply, State, Successor, Term};
use syncrete_engines::Language;

struct Slowed<E> {
    engine: E,
    factor: f64,
}

impl<E> Slowed<E> {
    fn slowly<T>(&mut self, answer: impl FnOnce(&mut E) -> T) -> T {
        let start = Instant::now();
        let reply = answer(&mut self.engine);
        let end = start.elapsed().mul_f64(self.factor);
        while start.elapsed() < end {}
        reply
    }
}

impl<E: Engine> Engine for Slowed<E> {
    fn offer(&self) -> Offer {
        Offer::new("While by hand", [Operation::Step, Operation::Substitute, Operation::Simplify])
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        self.slowly(|engine| engine.step(program, state, pc))
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        self.slowly(|engine| engine.substitute(term, state))
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.slowly(|engine| engine.simplify(term))
    }
}

fn main() -> ExitCode {
    let mut args = std::env::args().skip(1);
    let Some(percent) = args.next().and_then(|text| text.parse::<u16>().ok()) else {
        eprintln!("usage: gate PERCENT [BASELINE]");
        return ExitCode::from(2);
    };
    let spec = Language::While.spec();
    let new = || Slowed { engine: Language::While.engine(&spec), factor: 1.0 + f64::from(percent) / 100.0 };
    let Some(baseline) = args.next() else { syncrete::serve(new) };
    let report = syncrete::bench(&spec).engine(new).baseline(baseline).run();
    println!("{report}");
    if report.ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
