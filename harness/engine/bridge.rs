//! An [`Engine`] in this process, as a [`Backend`].

use super::backend::{REPLIED_ERROR, check_count, outcome};
use super::batch::ask_one_by_one;
use super::watch::{Asked, Watch};
use super::{Answer, Backend, Engine, Failure, Offer, Operation, Path, Refusal, Reply, Request, Successor, catch};
use crate::Error;
use crate::term::{Arena, Exporter, Id, Importer, PRINTED_NODES, State, Term, Value};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub type Factory<'a> = dyn Fn() -> Box<dyn Engine + 'a> + Sync + 'a;

pub struct Bridge<'a, 'f> {
    factory: &'a Factory<'f>,
    /// `None` after a panic or a restart, until the next request.
    engine: Option<Box<dyn Engine + 'f>>,
    offer: Offer,
    exporter: Exporter,
    watch: Arc<Watch>,
    /// The first panic in the drop of an engine.
    drop_panic: Option<String>,
    /// If this is set, it becomes the time that the engine's method took for the last request.
    pub stopwatch: Option<Duration>,
}

/// What any of the operations returns.
enum Returned {
    Successors(Vec<Successor>),
    Paths(Vec<Path>),
    Stepped(Term, State<Value>),
    Ended(String, State<Value>),
    Term(Term),
    Values(Vec<Option<Value>>),
}

impl<'a, 'f> Bridge<'a, 'f> {
    pub fn start(factory: &'a Factory<'f>) -> Result<Self, Error> {
        let did_not_start = |panic| Error::Start(format!("the engine did not start: it {panic}"));
        // The engine stays outside the call that may panic: a second panic in its drop, while unwinding, would abort.
        let mut bridge = Bridge {
            factory,
            engine: Some(catch(factory).map_err(did_not_start)?),
            offer: Offer::default(),
            exporter: Exporter::default(),
            watch: Watch::start(),
            drop_panic: None,
            stopwatch: None,
        };
        if let Some(engine) = &bridge.engine {
            bridge.offer = catch(|| engine.offer()).map_err(did_not_start)?;
        }
        Ok(bridge)
    }

    /// For a process of its own, where a hang is timed out from outside.
    pub fn unwatched(mut self) -> Self {
        self.watch = Arc::default();
        self
    }

    /// An engine's `Drop` is an author's code too, and may panic.
    fn discard(&mut self) {
        if let Some(engine) = self.engine.take()
            && let Err(panic) = catch(|| drop(engine))
        {
            self.drop_panic.get_or_insert(panic);
        }
    }

    fn call(&mut self, arena: &Arena, request: &Request<'_>) -> Result<Returned, Failure> {
        let subject = self.exporter.term(arena, request.subject);
        let pc = self.exporter.term(arena, request.pc);
        let mut asked = Asked { operation: request.operation, subject, sigma: State::new(), pc, states: Vec::new() };
        if request.batch.is_some() {
            asked.states = request.states().map(|state| values(&self.exporter.sigma(arena, state))).collect();
        } else if request.operation.takes_state() {
            asked.sigma = self.exporter.sigma(arena, request.sigma);
        }
        for (var, literal) in request.concrete(arena) {
            asked.sigma.set(&arena.vars()[var].name, self.exporter.term(arena, literal));
        }
        let Bridge { engine, stopwatch, factory, .. } = self;
        let reply = self.watch.during(asked, |asked| {
            catch(|| {
                let engine = &mut **engine.get_or_insert_with(factory);
                let start = stopwatch.map(|_| Instant::now());
                let reply = dispatch(engine, asked, request.unroll);
                *stopwatch = start.map(|start| start.elapsed());
                reply
            })
        });
        let fault = match reply {
            Ok(Ok(returned)) => return Ok(returned),
            Ok(Err(Refusal::Unsupported(why))) => return Err(Failure::Unsupported(why)),
            Ok(Err(Refusal::Error(what))) => format!("{REPLIED_ERROR}{what}"),
            Err(panic) => format!("it {panic}"),
        };
        // An engine that has failed is not asked again, and a panic in its drop is put down to the same fault.
        let failed = self.engine.take();
        let _ = catch(|| drop(failed));
        Err(Failure::Fault(fault))
    }
}

/// A concrete state, from one whose terms are all literals.
fn values(literals: &State) -> State<Value> {
    literals.map(|_, term| term.value().cloned().unwrap_or(Value::from(false)))
}

fn dispatch(engine: &mut dyn Engine, asked: &Asked, unroll: u32) -> Reply<Returned> {
    let Asked { operation, subject, sigma, pc, states } = asked;
    match operation {
        Operation::Step => engine.step(subject, sigma, pc).map(Returned::Successors),
        Operation::Explore if sigma.iter().next().is_none() => engine.explore(subject, unroll).map(Returned::Paths),
        Operation::Explore => engine.explore_from(subject, &values(sigma), unroll).map(Returned::Paths),
        Operation::ConcreteStep => {
            engine.concrete_step(subject, &values(sigma)).map(|(next, state)| Returned::Stepped(next, state))
        }
        Operation::Run => engine.run(subject, &values(sigma)).map(|(outcome, state)| Returned::Ended(outcome, state)),
        Operation::Substitute => engine.substitute(subject, sigma).map(Returned::Term),
        Operation::Simplify => engine.simplify(subject).map(Returned::Term),
        Operation::Evaluate => engine.evaluate(subject, states).map(Returned::Values),
    }
}

/// The entries of a state whose names the spec knows.
fn entries<T>(
    arena: &mut Arena,
    state: &State<T>,
    mut import: impl FnMut(&mut Arena, &T) -> Result<Id, String>,
) -> Result<smallvec::SmallVec<[(usize, Id); 8]>, String> {
    state.iter().filter_map(|(name, item)| arena.var_named(name).map(|var| Ok((var, import(arena, item)?)))).collect()
}

fn import(
    arena: &mut Arena,
    request: &Request<'_>,
    returned: &Returned,
    mut importer: Importer,
    answer: &mut Answer,
) -> Result<(), Failure> {
    let literal = |arena: &mut Arena, value: &Value| Ok(arena.lit(value.0.clone()));
    let (subject, state) = match returned {
        Returned::Successors(successors) => {
            for Successor { program, state, pc, any } in successors {
                importer.set_symbols(arena, any)?;
                let parts = (importer.term(arena, program)?, importer.term(arena, pc)?);
                let state = entries(arena, state, |arena, term| importer.term(arena, term))?;
                answer.accept(arena, request, parts, &state)?;
                answer.accept_symbols(any.len())?;
            }
            return Ok(());
        }
        Returned::Paths(paths) => {
            for path in paths {
                importer.set_symbols(arena, &path.any)?;
                let parts = (outcome(arena, request.operation, &path.outcome)?, importer.term(arena, &path.pc)?);
                let state = entries(arena, &path.state, |arena, term| importer.term(arena, term))?;
                answer.accept(arena, request, parts, &state)?;
                answer.accept_symbols(path.any.len())?;
                if let Some(model) = &path.model {
                    let model = entries(arena, model, literal)?;
                    answer.accept_model(arena, request, &model)?;
                }
            }
            return Ok(());
        }
        Returned::Values(values) => {
            check_count(request, "values", values.len())?;
            for value in values {
                let value = value.as_ref().map(|value| literal(arena, value)).transpose()?;
                answer.accept_value(arena, request.subject, value)?;
            }
            return Ok(());
        }
        Returned::Stepped(program, state) => (importer.term(arena, program)?, entries(arena, state, literal)?),
        Returned::Ended(name, state) => (outcome(arena, request.operation, name)?, entries(arena, state, literal)?),
        Returned::Term(result) => (importer.term(arena, result)?, Default::default()),
    };
    Ok(answer.accept(arena, request, (subject, Id::TRUE), &state)?)
}

impl Backend for Bridge<'_, '_> {
    fn offer(&self) -> &Offer {
        &self.offer
    }

    fn ask(&mut self, arena: &mut Arena, request: &Request<'_>, answer: &mut Answer) -> Result<(), Failure> {
        // An engine may well walk its terms as trees.
        if request.nodes(arena) >= PRINTED_NODES.into() {
            return Err(Failure::Limit);
        }
        if request.batch.is_some() && request.operation != Operation::Evaluate {
            return ask_one_by_one(self, arena, request, answer);
        }
        self.offer.check_reads(arena, request)?;
        let returned = self.call(arena, request)?;
        import(arena, request, &returned, self.exporter.importer(), answer)
    }

    fn forget(&mut self) {
        self.exporter.forget();
    }

    fn restart(&mut self) {
        self.discard();
    }

    fn retire(&mut self) -> Option<String> {
        self.discard();
        self.drop_panic.take()
    }
}

impl Drop for Bridge<'_, '_> {
    fn drop(&mut self) {
        self.discard();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Brittle {
        can_offer: bool,
    }

    impl Engine for Brittle {
        fn offer(&self) -> Offer {
            assert!(self.can_offer, "no offer");
            Offer::default()
        }
    }

    impl Drop for Brittle {
        fn drop(&mut self) {
            panic!("in the drop");
        }
    }

    #[test]
    fn a_panic_in_a_drop_never_unwinds_and_is_told_on_retiring() {
        let factory = || Box::new(Brittle { can_offer: true }) as Box<dyn Engine>;
        for restarts in [false, true] {
            let mut bridge = Bridge::start(&factory).unwrap();
            if restarts {
                bridge.restart();
            }
            assert!(bridge.retire().is_some_and(|panic| panic.ends_with("in the drop")));
            assert_eq!(bridge.retire(), None);
        }
        drop(Bridge::start(&factory));
        assert!(Bridge::start(&|| Box::new(Brittle { can_offer: false })).is_err());
    }
}
