//! Reading whole messages of the engine protocol.

use super::backend::outcome;
use super::decode::{Decoder, excerpt, with_json};
use super::encode::PROTOCOL;
use super::{Answer, Failure, Mode, Offer, Operation, Request, Stored};
use crate::term::{Arena, Id, Sort};
use serde_json::Value as Json;

fn field<'a>(object: &'a Json, key: &str) -> Result<&'a Json, Failure> {
    object.get(key).ok_or_else(|| format!("`{key}` is missing from `{}`", excerpt(object)).into())
}

/// What any reply may say in place of a result.
fn check_envelope(reply: &Json, id: u64) -> Result<(), Failure> {
    let text = |json: &Json| json.as_str().map_or_else(|| excerpt(json), |text| text.chars().take(2000).collect());
    match (&reply["id"], &reply["error"], &reply["unsupported"]) {
        (echo, ..) if !echo.is_null() && *echo != id => {
            Err(Failure::Fault(format!("its reply has the id {}, which is not that of the request", excerpt(echo))))
        }
        (_, Json::Null, Json::Null) => Ok(()),
        (_, Json::Null, why) => Err(Failure::Unsupported(text(why))),
        (_, what, _) => Err(Failure::Fault(format!("it replied with an error: {}", text(what)))),
    }
}

pub fn read_hello(line: &[u8]) -> Result<Offer, Failure> {
    with_json(line, |reply| {
        check_envelope(reply, 0)?;
        if *field(reply, "protocol")? != PROTOCOL {
            let theirs = excerpt(&reply["protocol"]);
            return Err(Failure::Fault(format!("it speaks protocol {theirs}, and this syncrete speaks {PROTOCOL}")));
        }
        let names = |key: &str| -> Result<Vec<&str>, Failure> {
            let names = field(reply, key)?.as_array().and_then(|list| list.iter().map(Json::as_str).collect());
            names.ok_or_else(|| format!("`{key}` must be a list of names").into())
        };
        let mode = match &reply["mode"] {
            mode if mode.is_null() || mode == "exact" => Mode::Exact,
            mode if mode == "under" => Mode::Under,
            mode if mode == "over" => Mode::Over,
            mode => return Err(format!("`mode` is exact, under or over, not {}", excerpt(mode)).into()),
        };
        let operations = names("ops")?.into_iter().filter_map(Operation::named);
        let offer = Offer::new(reply["name"].as_str().unwrap_or("engine"), operations).mode(mode);
        Ok(if reply["operators"].is_null() { offer } else { offer.operators(names("operators")?) })
    })
}

/// Reads the reply to the request numbered `id`.
pub fn read_reply(
    arena: &mut Arena,
    request: &Request<'_>,
    id: u64,
    line: &[u8],
    answer: &mut Answer,
) -> Result<(), Failure> {
    with_json(line, |reply| {
        check_envelope(reply, id)?;
        let (operation, mut decoder) = (request.operation, Decoder::new(arena, reply)?);
        let list =
            |key: &str| field(reply, key)?.as_array().ok_or_else(|| Failure::from(format!("`{key}` must be a list")));
        let configs = match operation {
            Operation::Step => list("next")?,
            Operation::Explore => list("paths")?,
            _ => std::slice::from_ref(reply),
        };
        for config in configs {
            let subject = match operation {
                Operation::Explore | Operation::Run => {
                    let name = field(config, "outcome")?;
                    let name =
                        name.as_str().ok_or_else(|| format!("`outcome` is a string, not `{}`", excerpt(name)))?;
                    outcome(decoder.arena, operation, name)?
                }
                Operation::Step | Operation::ConcreteStep => decoder.term(field(config, "program")?, None)?,
                _ => decoder.term(field(config, "term")?, decoder.arena.kind(request.subject))?,
            };
            let pc = match operation {
                Operation::Step | Operation::Explore => decoder.term(field(config, "pc")?, Some(Sort::Bool))?,
                _ => Id::TRUE,
            };
            let stateless = operation.takes_term() || (subject == Answer::CUT && config["state"].is_null());
            let state = if stateless { Vec::new() } else { decoder.state(field(config, "state")?)? };
            answer.accept(decoder.arena, request, (subject, pc), &state)?;
            if operation == Operation::Explore && !config["model"].is_null() {
                let model = decoder.state(&config["model"])?;
                answer.accept_model(decoder.arena, &model)?;
            }
        }
        Ok(())
    })
}

/// Reads a request other than `hello`.
pub(super) fn request_of(arena: &mut Arena, message: &Json) -> Result<Stored, Failure> {
    let name = field(message, "op")?;
    let operation = name.as_str().and_then(Operation::named);
    let operation = operation.ok_or_else(|| Failure::Unsupported(format!("the operation {}", excerpt(name))))?;
    let mut sigma = if operation.is_concrete() {
        (0..arena.vars().len()).map(|var| arena.lit(arena.vars()[var].default_value())).collect()
    } else {
        arena.identity()
    };
    let mut decoder = Decoder::new(arena, message)?;
    let subject = decoder.term(field(message, if operation.takes_term() { "term" } else { "program" })?, None)?;
    if decoder.arena.kind(subject).is_some() != operation.takes_term() || decoder.arena.is_outcome(subject) {
        return Err(format!("`{}` cannot be asked of `{}`", operation.name(), decoder.arena.show(subject)).into());
    }
    let pc =
        if operation == Operation::Step { decoder.term(field(message, "pc")?, Some(Sort::Bool))? } else { Id::TRUE };
    let entries = if operation.takes_state() { decoder.state(field(message, "state")?)? } else { Vec::new() };
    super::backend::fill(arena, &mut sigma, &entries, operation.is_concrete())?;
    if arena.kind(pc) != Some(Sort::Bool) {
        return Err("`pc` must be `Bool`".to_string().into());
    }
    let unroll = message["unroll"].as_u64().map_or(4, |unroll| unroll.try_into().unwrap_or(u32::MAX));
    Ok(Stored::new(arena, &Request { operation, subject, sigma: &sigma, pc, unroll }))
}

/// Reads a request from a line of a case's history.
pub fn read_request(arena: &mut Arena, line: &str) -> Result<Stored, String> {
    with_json(line.as_bytes(), |message| request_of(arena, message)).map_err(Failure::flaw)
}
