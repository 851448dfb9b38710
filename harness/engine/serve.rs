//! The engine's side of the protocol, for the derived semantics.

use super::decode::with_json;
use super::encode::{PROTOCOL, reply_line};
use super::reply::request_of;
use super::{Answer, Backend, Derived, Failure};
use crate::solver::process::MAX_LINE;
use crate::spec::Language;
use crate::term::Arena;
use serde_json::{Value as Json, json};
use std::io::{self, BufRead, Read, Write};

fn respond(engine: &mut Derived<'_>, arena: &mut Arena, message: &Json) -> Result<String, Failure> {
    let id = &message["id"];
    if message["op"] == "hello" {
        if message["protocol"] != PROTOCOL {
            return Err(Failure::Fault(format!("this engine speaks protocol {PROTOCOL}")));
        }
        let ops: Vec<&str> = engine.offer().operations.iter().map(|operation| operation.name()).collect();
        return Ok(json!({"id": id, "protocol": PROTOCOL, "name": engine.offer().name, "ops": ops}).to_string());
    }
    let reply = request_of(arena, message)?.with(arena, |arena, request| {
        let mut answer = Answer::default();
        engine.ask(arena, request, &mut answer).map(|()| reply_line(arena, request, &answer, id))
    });
    reply.unwrap_or(Err(Failure::Limit))
}

/// Answers requests until `input` closes. A request that cannot be read gets an `error` reply.
pub fn serve(language: &Language, mut input: impl BufRead, mut output: impl Write) -> io::Result<()> {
    let (mut engine, mut arena) = (Derived::whole(language), language.arena.clone());
    let (mark, mut line) = (arena.mark(), Vec::new());
    while (&mut input).take(MAX_LINE as u64).read_until(b'\n', &mut line)? > 0 {
        if line.len() == MAX_LINE && !line.ends_with(b"\n") {
            input.skip_until(b'\n')?;
        }
        if !line.trim_ascii().is_empty() {
            let reply = with_json(&line, |message| respond(&mut engine, &mut arena, message));
            let reply = reply.unwrap_or_else(|failure| match failure {
                Failure::Unsupported(why) => json!({"unsupported": why}).to_string(),
                Failure::Limit => json!({"unsupported": "the step is past a limit"}).to_string(),
                _ => json!({"error": failure.flaw()}).to_string(),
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
