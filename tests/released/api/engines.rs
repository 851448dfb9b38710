//! What the author of an engine in Rust implements. `engine::in_process` has a whole one.

use crate::support::frozen_spec;
use syncrete::{Engine, Mode, Offer, Operation, Path, Refusal, Reply, State, Status, Successor, Term, Value};

const _: fn(String) -> Refusal = Refusal::Unsupported;
const _: fn(String) -> Refusal = Refusal::Error;
const _: fn(Reply<u8>) -> Result<u8, Refusal> = std::convert::identity;
const _: fn(Offer, Mode) -> Offer = Offer::mode;
const _: fn(Term, State, Term) -> Successor = Successor::new;
const _: fn(&str, State, Term) -> Path = Path::new;
const _: fn(Term) -> Path = Path::cut;

#[allow(dead_code)]
fn engine_methods<E: Engine + ?Sized>() {
    let _: fn(&E) -> Offer = E::offer;
    let _: fn(&mut E, &Term, &State, &Term) -> Reply<Vec<Successor>> = E::step;
    let _: fn(&mut E, &Term, u32) -> Reply<Vec<Path>> = E::explore;
    let _: fn(&mut E, &Term, &State<Value>) -> Reply<(Term, State<Value>)> = E::concrete_step;
    let _: fn(&mut E, &Term, &State<Value>) -> Reply<(String, State<Value>)> = E::run;
    let _: fn(&mut E, &Term, &State) -> Reply<Term> = E::substitute;
    let _: fn(&mut E, &Term) -> Reply<Term> = E::simplify;
}

#[allow(dead_code)]
fn generic_offer<S: Into<String>>(
    operations: impl IntoIterator<Item = Operation>,
    names: impl IntoIterator<Item = S>,
) -> Offer {
    Offer::new("engine", operations).operators::<S>(names)
}

/// Implements only what an engine must. It is neither `Send` nor `Sync`.
struct Bare(std::rc::Rc<Offer>);

impl Engine for Bare {
    fn offer(&self) -> Offer {
        Offer::clone(&self.0)
    }
}

#[test]
fn a_provided_method_is_an_error() {
    let mut bare = Bare(Offer::default().into());
    let engine: &mut dyn Engine = &mut bare;
    let term = Term::from(true);
    assert!(matches!(engine.step(&term, &State::new(), &term), Err(Refusal::Error(_))));
    assert!(matches!(engine.explore(&term, 1), Err(Refusal::Error(_))));
    assert!(matches!(engine.concrete_step(&term, &State::new()), Err(Refusal::Error(_))));
    assert!(matches!(engine.run(&term, &State::new()), Err(Refusal::Error(_))));
    assert!(matches!(engine.substitute(&term, &State::new()), Err(Refusal::Error(_))));
    assert!(matches!(engine.simplify(&term), Err(Refusal::Error(_))));
}

#[test]
fn an_operation_that_is_offered_and_missing_is_a_fault() {
    let offer = Offer::new("bare", [Operation::Simplify]);
    let report = syncrete::check(&frozen_spec("while")).engine(|| Bare(offer.clone().into())).cases(64).seed(1).run();
    assert!(!report.ok());
    assert_eq!(report.findings()[0].law(), "engine-fault");
    let step = report.laws().iter().find(|law| law.name() == "step-correct").unwrap();
    assert_eq!(step.status(), Status::Skipped);
}

#[test]
fn an_offer_is_exact_unless_it_says_otherwise() {
    let offer = Offer::new("engine", [Operation::Step]);
    assert_eq!(Mode::default(), Mode::Exact);
    assert_eq!(offer.clone().mode(Mode::Exact), offer);
    assert_ne!(offer.clone().mode(Mode::Under), offer.mode(Mode::Over));
}

#[test]
fn successors_and_paths_have_public_fields() {
    let sigma: State = State::new().with("x", Term::from(1));
    let successor = Successor::new(Term::outcome("done"), sigma.clone(), Term::from(true));
    let Successor { program, state, pc, .. } = successor;
    assert_eq!((program, state, pc), (Term::outcome("done"), sigma.clone(), Term::from(true)));

    let mut path = Path::new("done", sigma.clone(), Term::from(true));
    assert_eq!(path.model, None);
    path.model = Some(State::<Value>::new());
    let Path { outcome, state, pc, .. } = path;
    assert_eq!((outcome, state, pc), (String::from("done"), sigma, Term::from(true)));
    assert_eq!(Path::cut(Term::from(true)).outcome, "cut");
}
