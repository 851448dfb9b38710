//! The engine's side of the protocol, for the derived semantics.

use super::encode::{PROTOCOL, reply_line};
use super::json::{Json, with_object};
use super::reply::request_of;
use super::{Answer, Backend, Derived, Failure};
use crate::process::MAX_LINE;
use crate::spec::LanguageDef;
use crate::term::Arena;
use serde_json::json;
use std::io::{self, BufRead, Read, Write};

fn respond(engine: &mut Derived<'_>, arena: &mut Arena, message: &Json<'_>, id: &str) -> Result<String, Failure> {
    if message.get("op").and_then(Json::text) == Some("hello") {
        if message.get("protocol").and_then(Json::integer) != Some(PROTOCOL) {
            return Err(Failure::Fault(format!("this engine speaks protocol {PROTOCOL}")));
        }
        let ops: Vec<&str> = engine.offer().operations.iter().map(|operation| operation.name()).collect();
        let (name, ops) = (json!(engine.offer().name), json!(ops));
        return Ok(format!(r#"{{"id":{id},"protocol":{PROTOCOL},"name":{name},"ops":{ops}}}"#));
    }
    let reply = request_of(arena, message)?.with(arena, |arena, request| {
        let mut answer = Answer::default();
        engine.ask(arena, request, &mut answer).map(|()| reply_line(arena, request, &answer, id))
    });
    reply.unwrap_or(Err(Failure::Limit))
}

/// Answers requests until `input` closes. A request that cannot be read gets an `error` reply.
pub fn serve(language: &LanguageDef, mut input: impl BufRead, mut output: impl Write) -> io::Result<()> {
    let (mut engine, mut arena) = (Derived::whole(language), language.arena.clone());
    let (mark, mut line) = (arena.mark(), Vec::new());
    while (&mut input).take(MAX_LINE as u64).read_until(b'\n', &mut line)? > 0 {
        if line.len() == MAX_LINE && !line.ends_with(b"\n") {
            input.skip_until(b'\n')?;
        }
        if !line.trim_ascii().is_empty() {
            let mut id = Json::Null.to_string();
            let reply = with_object(&line, |message| {
                id = message.get("id").unwrap_or(&Json::Null).to_string();
                respond(&mut engine, &mut arena, message, &id)
            });
            let reply = reply.unwrap_or_else(|failure| {
                let (key, text) = match failure {
                    Failure::Unsupported(why) => ("unsupported", why),
                    Failure::Limit => ("unsupported", "the step is past a limit".into()),
                    _ => ("error", failure.flaw()),
                };
                format!(r#"{{"id":{id},"{key}":{}}}"#, json!(text))
            });
            output.write_all((reply + "\n").as_bytes())?;
            output.flush()?;
        }
        line.clear();
        arena.rollback(mark);
        engine.forget();
    }
    Ok(())
}
