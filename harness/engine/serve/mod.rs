//! The engine's side of the protocol.

#[cfg(feature = "cli")]
mod derived;
mod write;

use super::encode::PROTOCOL;
use super::json::{Json, with_object};
use super::reply::request_of;
use super::{Answer, Backend, Bridge, Engine, Factory, Failure, Offer, Stored};
use crate::process::MAX_LINE;
use crate::spec::{Source, load_chain};
use crate::term::Arena;
#[cfg(feature = "cli")]
pub use derived::serve_derived;
use std::io::{self, BufRead, ErrorKind, Read, Write};

/// Makes this process an engine that speaks the protocol, for `syncrete check --engine` and
/// [`Check::command`](crate::Check::command). A crash or a hang is then a finding like any other.
///
/// It answers on standard output, so the engine must log to standard error. It ends the process when its input closes.
///
/// ```no_run
/// # struct MyEngine;
/// # impl MyEngine { fn new() -> MyEngine { MyEngine } }
/// # impl syncrete::Engine for MyEngine { fn offer(&self) -> syncrete::Offer { Default::default() } }
/// syncrete::serve(MyEngine::new); // the whole of `main`
/// ```
pub fn serve<E: Engine>(factory: impl Fn() -> E + Sync) -> ! {
    serve_and_exit(&|| Box::new(factory()), "")
}

/// As [`serve`]. Each reply comes after `lead`.
pub fn serve_and_exit(factory: &Factory<'_>, lead: &str) -> ! {
    match serve_engine(factory, lead) {
        Ok(()) => std::process::exit(0),
        Err(why) => {
            let _ = writeln!(io::stderr(), "syncrete: {why}");
            std::process::exit(2)
        }
    }
}

/// It lists no `reset`: only a new process is rid of what an engine keeps in a static, or has done to the heap.
fn serve_engine(factory: &Factory<'_>, lead: &str) -> Result<(), String> {
    let mut bridge = Bridge::start(factory).map_err(|error| error.to_string())?.unwatched();
    let offer = Offer { batches: true, wants_spec: true, ..bridge.offer().clone() };
    let mut server = Server { offer, backend: &mut bridge, arena: None, check_hello: &|_| Ok(()) };
    match server.run(io::stdin().lock(), io::stdout(), lead) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot serve the engine: {error}")),
        _ => bridge.retire().map_or(Ok(()), |panic| Err(format!("when the engine was dropped, it {panic}"))),
    }
}

struct Server<'s> {
    backend: &'s mut dyn Backend,
    /// As `hello` gives it.
    offer: Offer,
    /// That of the spec, once there is one.
    arena: Option<Arena>,
    check_hello: &'s dyn Fn(&Json<'_>) -> Result<(), Failure>,
}

enum Message {
    /// With its reply.
    Settled(String),
    ForTheEngine(Stored),
}

impl Server<'_> {
    /// Answers requests until `input` closes. A request that cannot be read gets an `error` reply.
    fn run(&mut self, mut input: impl BufRead, mut output: impl Write, lead: &str) -> io::Result<()> {
        let mut line = Vec::new();
        while (&mut input).take(MAX_LINE as u64).read_until(b'\n', &mut line)? > 0 {
            if line.len() == MAX_LINE && !line.ends_with(b"\n") {
                input.skip_until(b'\n')?;
            }
            if !line.trim_ascii().is_empty() {
                let reply = self.reply_to(&line);
                output.write_all(format!("{lead}{reply}\n").as_bytes())?;
                output.flush()?;
            }
            line.clear();
        }
        Ok(())
    }

    fn reply_to(&mut self, line: &[u8]) -> String {
        let mark = self.arena.as_ref().map(Arena::mark);
        let mut id = Json::Null.to_string();
        let message = with_object(line, |message| {
            id = message.get("id").unwrap_or(&Json::Null).to_string();
            self.read(message, &id)
        });
        // The engine runs on the thread's own stack, not on the parser's, so that Rust names an overflow.
        let reply = message.and_then(|message| match message {
            Message::Settled(reply) => Ok(reply),
            Message::ForTheEngine(request) => self.answer(&request, &id),
        });
        if let (Some(arena), Some(mark)) = (&mut self.arena, mark) {
            arena.rollback(mark);
        }
        self.backend.forget();
        reply.unwrap_or_else(|failure| write::refusal(failure, &id))
    }

    fn read(&mut self, message: &Json<'_>, id: &str) -> Result<Message, Failure> {
        match (message.get("op").and_then(Json::text), &mut self.arena) {
            (Some("hello"), _) => {
                if message.get("protocol").and_then(Json::integer) != Some(PROTOCOL) {
                    return Err(Failure::Fault(format!("this engine speaks protocol {PROTOCOL}")));
                }
                (self.check_hello)(message)?;
                Ok(Message::Settled(write::introduction(&self.offer, id)))
            }
            (Some("reset"), _) => {
                self.backend.restart();
                Ok(Message::Settled(write::confirmation(id)))
            }
            (Some("spec"), None) => {
                self.arena = Some(read_spec(message)?);
                Ok(Message::Settled(write::confirmation(id)))
            }
            (_, None) => {
                Err(Failure::Fault("it needs the request `spec` first, which syncrete 0.1.0 does not send".into()))
            }
            (_, Some(arena)) => request_of(arena, message).map(Message::ForTheEngine),
        }
    }

    fn answer(&mut self, request: &Stored, id: &str) -> Result<String, Failure> {
        let arena = self.arena.as_mut().ok_or(Failure::Limit)?;
        let reply = request.with(arena, |arena, request| {
            let mut answer = Answer::default();
            self.backend.ask(arena, request, &mut answer)?;
            write::reply_line(arena, request, &answer, id)
        });
        reply.unwrap_or(Err(Failure::Limit))
    }
}

fn read_spec(message: &Json<'_>) -> Result<Arena, Failure> {
    let source = |file: &Json<'_>| Some(Source::text(file.get("name")?.text()?, file.get("text")?.text()?));
    let files = message.get("files").and_then(Json::list).filter(|files| !files.is_empty());
    let sources = files.and_then(|files| files.iter().map(source).collect());
    let sources = sources.ok_or_else(|| "`files` is a list of objects, each with a `name` and a `text`".to_string())?;
    let spec = load_chain(sources).spec().map_err(|error| Failure::Fault(error.to_string()))?;
    Ok(spec.0.arena.clone())
}
