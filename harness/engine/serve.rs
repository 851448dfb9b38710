//! The engine's side of the protocol, for the derived semantics.

use super::encode::{Defs, PROTOCOL, Writer};
use super::json::{Json, with_object};
use super::reply::request_of;
use super::{Answer, Backend, Derived, Failure, Offer, Operation, Request, StateResult};
use crate::Spec;
use crate::process::MAX_LINE;
use crate::semantics::{CUT, Successors};
use crate::spec::LanguageDef;
use crate::term::{Arena, Distribution, Id};
use serde_json::json;
use std::io::{self, BufRead, Read, Write};

/// The reply to `hello`. It lists neither `reset` nor `evaluate`, and does not ask for batches: wrappers pass it on as
/// their own, and know only the requests of the first release.
fn introduction(offer: &Offer, id: &str) -> String {
    let name = json!(offer.name);
    let ops = json!(offer.operations.iter().map(|operation| operation.name()).collect::<Vec<_>>());
    let operators = offer.operators.as_ref().map_or(String::new(), |names| format!(r#","operators":{}"#, json!(names)));
    format!(r#"{{"id":{id},"protocol":{PROTOCOL},"name":{name},"ops":{ops},"cuts":"unroll"{operators}}}"#)
}

/// Refuses a `hello` that gives a variable of the spec another law. Nothing later would show that, since the draws
/// come with the requests.
fn check_laws(arena: &Arena, hello: &Json<'_>) -> Result<(), Failure> {
    let Some(laws) = hello.get("hidden") else { return Ok(()) };
    for (name, sort) in hello.get("vars").and_then(Json::entries).into_iter().flatten() {
        let Some(own) = arena.var_named(name).map(|var| &arena.vars()[var]) else { continue };
        let law = laws.get(name);
        let agrees = match (&own.distribution, law) {
            (Some(ours), Some(law)) => read_law(sort, law).as_ref() == Some(ours),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        if !agrees {
            let theirs = law.map_or("no law".into(), |law| format!("the law {}", law.excerpt()));
            let ours = own.distribution.as_ref().map_or("none".into(), |law| format!("\"{law}\""));
            return Err(Failure::Fault(format!(
                "`hello` gives `{name}` {theirs}, but the served spec gives it {ours}"
            )));
        }
    }
    Ok(())
}

/// Reads a law as a spec would, so that its spelling does not matter.
fn read_law(sort: &Json<'_>, law: &Json<'_>) -> Option<Distribution> {
    let (sort, law) = (sort.text()?, law.text()?);
    let spec =
        Spec::parse(&format!("language Hello hidden drawn: {sort} ~ {law}\nop idle rule idle: (idle, s) => s")).ok()?;
    spec.0.arena.vars().first()?.distribution.clone()
}

fn respond(engine: &mut Derived<'_>, arena: &mut Arena, message: &Json<'_>, id: &str) -> Result<String, Failure> {
    if message.get("op").and_then(Json::text) == Some("hello") {
        if message.get("protocol").and_then(Json::integer) != Some(PROTOCOL) {
            return Err(Failure::Fault(format!("this engine speaks protocol {PROTOCOL}")));
        }
        check_laws(arena, message)?;
        return Ok(introduction(engine.offer(), id));
    }
    if message.get("op").and_then(Json::text) == Some("reset") {
        // Nothing is kept from one request to the next.
        return Ok(format!(r#"{{"id":{id}}}"#));
    }
    let reply = request_of(arena, message)?.with(arena, |arena, request| {
        let mut answer = Answer::default();
        engine.ask(arena, request, &mut answer).map(|()| reply_line(arena, request, &answer, id))
    });
    reply.unwrap_or(Err(Failure::Limit))
}

fn reply_to(engine: &mut Derived<'_>, arena: &mut Arena, line: &[u8]) -> String {
    let mut id = Json::Null.to_string();
    let reply = with_object(line, |message| {
        id = message.get("id").unwrap_or(&Json::Null).to_string();
        respond(engine, arena, message, &id)
    });
    let (key, text) = match reply {
        Ok(reply) => return reply,
        Err(Failure::Unsupported(why)) => ("unsupported", why),
        Err(Failure::Limit) => ("unsupported", "the step is past a limit".into()),
        Err(failure) => ("error", failure.flaw()),
    };
    format!(r#"{{"id":{id},"{key}":{}}}"#, json!(text))
}

/// Answers requests until `input` closes. A request that cannot be read gets an `error` reply.
pub fn serve(language: &LanguageDef, mut input: impl BufRead, mut output: impl Write) -> io::Result<()> {
    let mut engine = Derived::served(language);
    let mut arena = language.arena.clone();
    let mark = arena.mark();
    let mut line = Vec::new();
    while (&mut input).take(MAX_LINE as u64).read_until(b'\n', &mut line)? > 0 {
        if line.len() == MAX_LINE && !line.ends_with(b"\n") {
            input.skip_until(b'\n')?;
        }
        if !line.trim_ascii().is_empty() {
            let reply = reply_to(&mut engine, &mut arena, &line);
            output.write_all((reply + "\n").as_bytes())?;
            output.flush()?;
        }
        line.clear();
        arena.rollback(mark);
        engine.forget();
    }
    Ok(())
}

/// A reply as one line. `id` is what the request gave, as JSON.
fn reply_line(arena: &Arena, request: &Request<'_>, answer: &Answer, id: &str) -> String {
    let configs = &answer.configs;
    let mut writer = Writer { arena, out: format!(r#"{{"id":{id}"#), defs: Some(Defs::default()), fits: true };
    match request.operation {
        Operation::Step => writer.results("next", request, configs),
        Operation::Explore => writer.results("paths", request, configs),
        Operation::Evaluate => writer.values(&answer.batch),
        _ if request.batch.is_some() => writer.batch(request, &answer.batch),
        _ => writer.result(request, configs.list[0].program, configs.sigma(&configs.list[0])),
    }
    let defs = writer.defs.unwrap_or_default().texts;
    if !defs.is_empty() {
        writer.out.push_str(&format!(r#","defs":[{}]"#, defs.join(",")));
    }
    writer.out + "}"
}

impl Writer<'_> {
    /// The fields of one result of `request`, but for its path condition.
    fn result(&mut self, request: &Request<'_>, subject: Id, sigma: &[Id]) {
        match request.operation {
            Operation::Substitute | Operation::Simplify | Operation::Evaluate => return self.field("term", subject),
            Operation::Explore if subject == CUT => return self.out.push_str(r#","outcome":"cut""#),
            Operation::Explore | Operation::Run => {
                self.out.extend([r#","outcome":""#, self.arena.name(self.arena.head(subject)), "\""]);
            }
            Operation::Step | Operation::ConcreteStep => self.field("program", subject),
        }
        self.state(sigma, request.sigma);
    }

    fn values(&mut self, results: &[StateResult]) {
        self.out.push_str(r#","values":["#);
        for (place, result) in results.iter().enumerate() {
            if place > 0 {
                self.out.push(',');
            }
            match &result.config {
                Ok(config) => self.term(config.program, 0),
                Err(_) => self.out.push_str("null"),
            }
        }
        self.out.push(']');
    }

    /// The result for each state of a batch.
    fn batch(&mut self, request: &Request<'_>, results: &[StateResult]) {
        self.out.push_str(r#","results":["#);
        for (place, (state, result)) in request.states().zip(results).enumerate() {
            if place > 0 {
                self.out.push(',');
            }
            let start = self.out.len();
            match &result.config {
                Ok(config) => self.result(&Request { sigma: state, ..*request }, config.program, &config.sigma),
                Err(why) => self.out.push_str(&format!(r#","unsupported":{}"#, json!(why))),
            }
            // Each field is written after a comma, and the first needs a brace there.
            self.out.replace_range(start..=start, "{");
            self.out.push('}');
        }
        self.out.push(']');
    }

    /// A list of results, each with its path condition.
    fn results(&mut self, key: &str, request: &Request<'_>, configs: &Successors) {
        self.out.extend([r#",""#, key, r#"":["#]);
        for (place, config) in configs.list.iter().enumerate() {
            if place > 0 {
                self.out.push(',');
            }
            self.out.push_str(r#"{"pc":"#);
            self.term(config.pc, 0);
            self.result(request, config.program, configs.sigma(config));
            self.out.push('}');
        }
        self.out.push(']');
    }
}
