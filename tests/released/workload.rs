//! What `syncrete::benchmark` asks of an engine. If that changed, criterion would compare times of different work.

use crate::support::{Folder, LANGUAGES, frozen_spec, read_data};
use criterion::Criterion;
use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;
use std::time::Duration;
use syncrete::{Engine, Offer, Operation, Path, Reply, Spec, State, Successor, Term, Value, View};

/// Writes down each request, and answers anything.
struct Spy<'a> {
    offer: &'a Offer,
    /// A later bundled language may have more variables than these.
    variables: &'a Spec,
    requests: &'a RefCell<Vec<String>>,
}

fn text(term: &Term) -> String {
    term.fold(|node, args: &[String]| match node.view() {
        View::Lit(value) => format!("{value}:{}", value.sort()),
        View::Var(name) => name.to_string(),
        View::Op(op, _) => format!("({} {})", op.name(), args.join(" ")),
        View::Call(name, _) | View::Stmt(name, _) => format!("({name} {})", args.join(" ")),
        other => panic!("the new kind of term {other:?}"),
    })
}

impl Spy<'_> {
    fn note(&self, operation: &str, subject: &Term, rest: impl Display) {
        self.requests.borrow_mut().push(format!("{operation} {} {rest}\n", text(subject)));
    }

    fn terms(&self, state: &State) -> String {
        self.variables.variables().map(|(name, _)| text(state.get(name).unwrap()) + ";").collect()
    }

    fn values(&self, state: &State<Value>) -> String {
        self.terms(&state.map(|_, value| Term::from(value.clone())))
    }
}

impl Engine for Spy<'_> {
    fn offer(&self) -> Offer {
        self.offer.clone()
    }

    fn step(&mut self, program: &Term, state: &State, pc: &Term) -> Reply<Vec<Successor>> {
        self.note("step", program, self.terms(state) + &text(pc));
        Ok(Vec::new())
    }

    fn explore(&mut self, program: &Term, unroll: u32) -> Reply<Vec<Path>> {
        self.note("explore", program, unroll);
        Ok(Vec::new())
    }

    fn concrete_step(&mut self, program: &Term, state: &State<Value>) -> Reply<(Term, State<Value>)> {
        self.note("concrete-step", program, self.values(state));
        Ok((program.clone(), State::new()))
    }

    fn run(&mut self, program: &Term, state: &State<Value>) -> Reply<(String, State<Value>)> {
        self.note("run", program, self.values(state));
        Ok(("done".into(), State::new()))
    }

    fn substitute(&mut self, term: &Term, state: &State) -> Reply<Term> {
        self.note("substitute", term, self.terms(state));
        Ok(term.clone())
    }

    fn simplify(&mut self, term: &Term) -> Reply<Term> {
        self.note("simplify", term, "");
        Ok(term.clone())
    }
}

fn everything() -> Offer {
    use Operation::{ConcreteStep, Explore, Run, Simplify, Step, Substitute};
    Offer::new("spy", [Step, Explore, ConcreteStep, Run, Substitute, Simplify])
}

/// A filter that matches no id. The engine is still asked everything once, to learn what it supports.
const NO_ID: &str = "^$";

/// Every request that an engine gets, when the benchmarks whose ids match `filter` run.
fn requests(spec: &Spec, variables: &Spec, offer: &Offer, filter: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let instant = Duration::from_nanos(1);
    let criterion = Criterion::default().output_directory(folder.path()).with_filter(filter).without_plots();
    let mut criterion = criterion.warm_up_time(instant).measurement_time(instant).sample_size(10).nresamples(1001);
    let requests = RefCell::new(Vec::new());
    syncrete::benchmark(&mut criterion, spec, || Spy { offer, variables, requests: &requests });
    requests.into_inner()
}

/// The number of distinct requests, and the FNV-1a hash of them in the order in which they first come.
fn digest(spec: &Spec, variables: &Spec, offer: &Offer) -> String {
    let mut seen = HashSet::new();
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for request in requests(spec, variables, offer, NO_ID) {
        if seen.insert(request.clone()) {
            hash = request.bytes().fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        }
    }
    format!("{} {hash:016x}", seen.len())
}

#[track_caller]
fn assert_digest(label: &str, digest: String) {
    let line = format!("{label} {digest}");
    assert!(read_data("workloads.txt").lines().any(|known| known == line), "the workload is now `{line}`");
}

/// Whether a benchmark has exactly this id. It must time no request that the digest lacks.
fn has_id(spec: &Spec, offer: &Offer, id: &str) -> bool {
    let untimed = requests(spec, spec, offer, NO_ID);
    let timed = requests(spec, spec, offer, &format!("^{id}$"));
    assert_eq!(HashSet::<&String>::from_iter(&timed), HashSet::from_iter(&untimed));
    timed.len() > untimed.len()
}

/// These digests were taken from the first release.
#[test]
fn a_bundled_language_or_its_copy_keeps_its_workload() {
    for name in LANGUAGES {
        let frozen = frozen_spec(name);
        assert_digest(name, digest(&frozen, &frozen, &everything()));
        assert_digest(name, digest(&Spec::bundled(name).unwrap(), &frozen, &everything()));
    }
    let spec = frozen_spec("while");
    assert_digest("while", digest(&spec, &spec, &everything().operators(["+", "-", "*", "<", "=", "!", "&&"])));
}

#[test]
fn a_bundled_language_keeps_its_ids() {
    let spec = Spec::bundled("while").unwrap();
    for operation in ["step", "explore", "concrete-step", "run", "substitute", "simplify"] {
        assert!(has_id(&spec, &everything(), &format!("While/{operation}")), "{operation}");
    }
}

/// A frozen language under another text, which makes it a user's own.
fn edited(name: &str) -> Spec {
    let folder = Folder::new();
    folder.write("mine.sos", &format!("language Mine extends \"specs/{name}.sos\""));
    Spec::load(folder.path("mine.sos")).unwrap()
}

#[test]
fn any_other_spec_keeps_its_sampled_workload() {
    for name in LANGUAGES.into_iter().chain(["forms"]) {
        let spec = edited(name);
        assert_digest(&format!("sampled-{name}"), digest(&spec, &spec, &everything()));
    }
    let spec = frozen_spec("while");
    assert_digest("sampled-sums", digest(&spec, &spec, &everything().operators(["+", "<"])));
}

/// The first release timed other requests under the plain id.
#[test]
fn a_sampled_workload_has_its_own_id() {
    let spec = edited("while");
    assert!(has_id(&spec, &everything(), "Mine/step/sampled"));
    assert!(!has_id(&spec, &everything(), "Mine/step"));
}
