//! The engine's side of the protocol, for the derived semantics.

use super::encode::{PROTOCOL, reply_line};
use super::json::{Json, with_object};
use super::reply::request_of;
use super::{Answer, Backend, Derived, Failure, Offer};
use crate::process::MAX_LINE;
use crate::spec::LanguageDef;
use crate::term::Arena;
use serde_json::json;
use std::io::{self, BufRead, Read, Write};

/// The reply to `hello`.
fn introduction(offer: &Offer, id: &str) -> String {
    let name = json!(offer.name);
    let ops = json!(offer.operations.iter().map(|operation| operation.name()).collect::<Vec<_>>());
    let operators = offer.operators.as_ref().map_or(String::new(), |names| format!(r#","operators":{}"#, json!(names)));
    format!(r#"{{"id":{id},"protocol":{PROTOCOL},"name":{name},"ops":{ops}{operators}}}"#)
}

fn respond(engine: &mut Derived<'_>, arena: &mut Arena, message: &Json<'_>, id: &str) -> Result<String, Failure> {
    if message.get("op").and_then(Json::text) == Some("hello") {
        if message.get("protocol").and_then(Json::integer) != Some(PROTOCOL) {
            return Err(Failure::Fault(format!("this engine speaks protocol {PROTOCOL}")));
        }
        return Ok(introduction(engine.offer(), id));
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
    let mut engine = Derived::whole(language);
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
