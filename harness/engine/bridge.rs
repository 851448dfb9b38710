//! An [`Engine`] in this process, as a [`Backend`].

use super::backend::outcome;
use super::watch::{Asked, Watch};
use super::{Answer, Backend, Engine, Failure, Offer, Operation, Path, Refusal, Request, Successor};
use crate::Error;
use crate::term::{Arena, Exporter, Id, Importer, PRINTED_NODES, State, Term, Value};
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};

pub type Factory<'a> = dyn Fn() -> Box<dyn Engine + 'a> + Sync + 'a;

thread_local! {
    /// While an author's code runs under [`catch`]: where its panic is described.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs an author's code, and turns a panic into its message. The panic is not printed, since shrinking repeats it
/// hundreds of times; any other goes to the hook that was there before.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let place = || info.location().map_or(String::new(), |place| format!(" at {place}"));
            if CAUGHT.try_with(|caught| caught.borrow_mut().as_mut().map(|text| *text = place())) != Ok(Some(())) {
                earlier(info);
            }
        }));
    });
    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let place = CAUGHT.replace(outer).unwrap_or_default();
    result.map_err(|payload| {
        let message = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        format!("panicked{place}: {}", message.unwrap_or("(no message)"))
    })
}

pub struct Bridge<'a, 'f> {
    factory: &'a Factory<'f>,
    /// `None` after a panic or a restart, until the next request.
    engine: Option<Box<dyn Engine + 'f>>,
    offer: Offer,
    exporter: Exporter,
    watch: Arc<Watch>,
}

/// What any of the operations returns.
enum Returned {
    Successors(Vec<Successor>),
    Paths(Vec<Path>),
    Stepped(Term, State<Value>),
    Ended(String, State<Value>),
    Term(Term),
}

impl<'a, 'f> Bridge<'a, 'f> {
    pub fn start(factory: &'a Factory<'f>) -> Result<Self, Error> {
        let started = catch(|| {
            let engine = factory();
            (engine.offer(), engine)
        });
        let (offer, engine) = started.map_err(|panic| Error::Start(format!("the engine did not start: it {panic}")))?;
        Ok(Bridge { factory, engine: Some(engine), offer, exporter: Exporter::default(), watch: Watch::start() })
    }

    fn call(&mut self, arena: &Arena, request: &Request<'_>) -> Result<Returned, Failure> {
        let (subject, pc) = (self.exporter.term(arena, request.subject), self.exporter.term(arena, request.pc));
        let sigma =
            if request.operation.takes_state() { self.exporter.sigma(arena, request.sigma) } else { State::new() };
        let mut engine = self.engine.take();
        let answer = |Asked { operation, subject, sigma, pc }: &Asked| {
            let values = || sigma.map(|_, term| term.value().cloned().unwrap_or(Value::from(false)));
            catch(|| {
                let engine = engine.get_or_insert_with(self.factory);
                match operation {
                    Operation::Step => engine.step(subject, sigma, pc).map(Returned::Successors),
                    Operation::Explore => engine.explore(subject, request.unroll).map(Returned::Paths),
                    Operation::ConcreteStep => {
                        engine.concrete_step(subject, &values()).map(|(p, s)| Returned::Stepped(p, s))
                    }
                    Operation::Run => engine.run(subject, &values()).map(|(name, state)| Returned::Ended(name, state)),
                    Operation::Substitute => engine.substitute(subject, sigma).map(Returned::Term),
                    Operation::Simplify => engine.simplify(subject).map(Returned::Term),
                }
            })
        };
        let reply = self.watch.during(Asked { operation: request.operation, subject, sigma, pc }, answer);
        let reply = match reply {
            Ok(Err(Refusal::Error(what))) => Err(format!("it replied with an error: {what}")),
            Ok(reply) => Ok(reply),
            Err(panic) => Err(format!("it {panic}")),
        };
        match reply {
            Ok(reply) => {
                self.engine = engine;
                reply.map_err(|(Refusal::Unsupported(why) | Refusal::Error(why))| Failure::Unsupported(why))
            }
            Err(fault) => {
                let _ = catch(|| drop(engine));
                Err(Failure::Fault(fault))
            }
        }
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
    let mut term = |arena: &mut Arena, term: &Term| importer.term(arena, term);
    let (subject, state) = match returned {
        Returned::Successors(successors) => {
            for successor in successors {
                let parts = (term(arena, &successor.program)?, term(arena, &successor.pc)?);
                let state = entries(arena, &successor.state, &mut term)?;
                answer.accept(arena, request, parts, &state)?;
            }
            return Ok(());
        }
        Returned::Paths(paths) => {
            for path in paths {
                let parts = (outcome(arena, request.operation, &path.outcome)?, term(arena, &path.pc)?);
                let state = entries(arena, &path.state, &mut term)?;
                answer.accept(arena, request, parts, &state)?;
                if let Some(model) = &path.model {
                    let model = entries(arena, model, literal)?;
                    answer.accept_model(arena, &model)?;
                }
            }
            return Ok(());
        }
        Returned::Stepped(program, state) => (term(arena, program)?, entries(arena, state, literal)?),
        Returned::Ended(name, state) => (outcome(arena, request.operation, name)?, entries(arena, state, literal)?),
        Returned::Term(result) => (term(arena, result)?, Default::default()),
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
        let returned = self.call(arena, request)?;
        import(arena, request, &returned, self.exporter.importer(), answer)
    }

    fn forget(&mut self) {
        self.exporter.forget();
    }

    fn restart(&mut self) {
        self.engine = None;
    }
}
