//! Reading whole messages of the engine protocol.

use super::backend::{REPLIED_ERROR, check_count, fill, outcome};
use super::decode::Decoder;
use super::encode::PROTOCOL;
use super::fresh::Fresh;
use super::json::{Json, with_object};
use super::{Answer, Failure, Mode, Offer, Operation, Request, StateResult, Stored};
use crate::semantics::CUT;
use crate::term::{Arena, Id, Sort};

/// The characters that are kept of an engine's `error`, and of its reason for `unsupported`.
const ERROR_LENGTH: usize = 2000;
const REASON_LENGTH: usize = 200;
const NOTE_LENGTH: usize = 2000;
/// For a request to `explore` that names none.
const DEFAULT_UNROLL: u32 = 4;
/// The states of a batch that is read. A check sends far fewer.
const MOST_STATES: usize = 4096;

fn field<'a>(object: &'a Json<'a>, key: &str) -> Result<&'a Json<'a>, Failure> {
    object.get(key).ok_or_else(|| format!("`{key}` is missing from `{}`", object.excerpt()).into())
}

fn list<'a>(object: &'a Json<'a>, key: &str) -> Result<&'a [Json<'a>], Failure> {
    field(object, key)?.list().ok_or_else(|| format!("`{key}` must be a list").into())
}

/// A `note` that is no string is ignored, as it was while the key was unknown.
fn note(reply: &Json<'_>) -> Option<String> {
    let text = reply.get("note")?.text()?;
    Some(match text.char_indices().nth(NOTE_LENGTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    })
}

/// The id of a reply, if it gives another than `id`.
fn other_id<'a>(reply: &'a Json<'a>, id: u64) -> Option<&'a Json<'a>> {
    reply.get("id").filter(|echo| echo.integer() != id.try_into().ok())
}

/// Whether a line can be taken for the whole reply to the request numbered `id`, however wrong it is. After any other
/// there is no telling which request the next line answers.
pub fn is_framed(line: &[u8], id: u64) -> bool {
    with_object(line, |reply| Ok::<_, String>(other_id(reply, id).is_none())).unwrap_or(false)
}

pub fn is_object(line: &[u8]) -> bool {
    with_object(line, |_| Ok::<_, String>(())).is_ok()
}

/// Reads a reply that only says that the request numbered `id` was done.
pub fn read_confirmation(line: &[u8], id: u64) -> Result<(), Failure> {
    with_object(line, |reply| check_envelope(reply, id))
}

/// What any reply may say in place of a result.
fn check_envelope(reply: &Json<'_>, id: u64) -> Result<(), Failure> {
    let text =
        |json: &Json<'_>, most| json.text().map_or_else(|| json.excerpt(), |text| text.chars().take(most).collect());
    let said = |key: &str| reply.get(key).filter(|value| **value != Json::Bool(false));
    match (other_id(reply, id), said("error"), said("unsupported")) {
        (Some(echo), ..) => {
            Err(Failure::Fault(format!("its reply has the id {}, which is not that of the request", echo.excerpt())))
        }
        (_, Some(what), _) => Err(Failure::Fault(format!("{REPLIED_ERROR}{}", text(what, ERROR_LENGTH)))),
        (_, _, Some(why)) => Err(Failure::Unsupported(text(why, REASON_LENGTH))),
        _ => Ok(()),
    }
}

pub fn read_hello(line: &[u8]) -> Result<Offer, Failure> {
    with_object(line, |reply| {
        check_envelope(reply, 0)?;
        let theirs = field(reply, "protocol")?;
        if theirs.integer() != Some(PROTOCOL) {
            let theirs = theirs.excerpt();
            return Err(Failure::Fault(format!("it speaks protocol {theirs}, and this syncrete speaks {PROTOCOL}")));
        }
        let names = |key: &str| -> Result<Vec<&str>, Failure> {
            let names = field(reply, key)?.list().and_then(|list| list.iter().map(Json::text).collect());
            names.ok_or_else(|| format!("`{key}` must be a list of names").into())
        };
        let mode = match reply.get("mode").map(|mode| (mode.text(), mode)) {
            None | Some((Some("exact"), _)) => Mode::Exact,
            Some((Some("under"), _)) => Mode::Under,
            Some((Some("over"), _)) => Mode::Over,
            Some((_, mode)) => return Err(format!("`mode` is exact, under or over, not {}", mode.excerpt()).into()),
        };
        let operations = names("ops")?.into_iter().filter_map(Operation::named);
        let name: String =
            reply.get("name").and_then(Json::text).unwrap_or("unnamed").chars().take(REASON_LENGTH).collect();
        let mut offer = Offer::new(&name, operations).mode(mode);
        offer.resets = names("ops")?.contains(&"reset");
        offer.batches = reply.get("batch") == Some(&Json::Bool(true));
        offer.concrete_starts = reply.get("concrete") == Some(&Json::Bool(true));
        offer.wants_spec = reply.get("spec") == Some(&Json::Bool(true));
        offer.redirects = reply.get("redirects") == Some(&Json::Bool(true));
        if reply.get("untracked").is_some() {
            offer.untracked = names("untracked")?.into_iter().map(Into::into).collect();
        }
        if reply.get("operators").is_some() {
            offer = offer.operators(names("operators")?);
        }
        if reply.get("statements").is_some() {
            offer = offer.statements(names("statements")?);
        }
        match reply.get("cuts") {
            None => Ok(offer),
            Some(cuts) if cuts.text() == Some("unroll") => Ok(offer.cuts_only_at_unroll()),
            Some(cuts) => Err(format!("`cuts` is \"unroll\" or absent, not {}", cuts.excerpt()).into()),
        }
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
    with_object(line, |reply| {
        answer.note = note(reply);
        check_envelope(reply, id)?;
        match request.operation {
            Operation::Evaluate => read_values(arena, request, reply, answer),
            _ if request.batch.is_some() => read_batch(arena, request, id, reply, answer),
            _ => read_single(arena, request, reply, answer),
        }
    })
}

fn read_single(arena: &mut Arena, request: &Request<'_>, reply: &Json<'_>, answer: &mut Answer) -> Result<(), Failure> {
    let has_paths = matches!(request.operation, Operation::Step | Operation::Explore);
    let mut fresh = if has_paths { Fresh::of(arena, reply)? } else { Fresh::default() };
    let mut decoder = Decoder::with_fresh(arena, reply, &fresh)?;
    let configs = match request.operation {
        Operation::Step => list(reply, "next")?,
        Operation::Explore => list(reply, "paths")?,
        _ => std::slice::from_ref(reply),
    };
    configs.iter().try_for_each(|config| read_result(&mut decoder, &mut fresh, request, config, answer))?;
    match reply.get("rest").filter(|_| request.operation == Operation::Explore) {
        None => Ok(()),
        Some(rest) if rest.text() == Some("cut") => Ok(answer.cut_the_rest(decoder.arena, request)?),
        Some(rest) => Err(format!("`rest` is \"cut\" or absent, not {}", rest.excerpt()).into()),
    }
}

/// Reads `results`, each of which is a whole reply about one state.
fn read_batch(
    arena: &mut Arena,
    request: &Request<'_>,
    id: u64,
    reply: &Json<'_>,
    answer: &mut Answer,
) -> Result<(), Failure> {
    let results = list(reply, "results")?;
    check_count(request, "`results`", results.len())?;
    let mut shared = Decoder::new(arena, reply)?;
    for (state, result) in request.states().zip(results) {
        let request = Request::new(request.operation, request.subject, state);
        let mut single = Answer { note: note(result), ..Answer::default() };
        let has_own_terms = ["defs", "symbols", "functions"].iter().any(|key| result.get(key).is_some());
        let read = match check_envelope(result, id) {
            Ok(()) if has_own_terms => read_single(shared.arena, &request, result, &mut single),
            Ok(()) => read_result(&mut shared, &mut Fresh::default(), &request, result, &mut single),
            Err(failure) => Err(failure),
        };
        if matches!(read, Err(Failure::Fault(_))) && single.note.is_some() {
            answer.note = single.note.take();
        }
        answer.batch.push(StateResult::of(read, single)?);
    }
    Ok(())
}

/// Reads the reply to `evaluate`.
fn read_values(arena: &mut Arena, request: &Request<'_>, reply: &Json<'_>, answer: &mut Answer) -> Result<(), Failure> {
    let values = list(reply, "values")?;
    check_count(request, "`values`", values.len())?;
    let sort = arena.kind(request.subject);
    let mut decoder = Decoder::new(arena, reply)?;
    for json in values {
        let mut value = None;
        if *json != Json::Null {
            let term = decoder.term(json, sort)?;
            value = Some(decoder.folded(term)?);
        }
        answer.accept_value(decoder.arena, request.subject, value)?;
    }
    Ok(())
}

/// Reads one successor or path, or the one result of any other operation.
fn read_result<'a>(
    decoder: &mut Decoder<'a>,
    fresh: &mut Fresh<'_>,
    request: &Request<'_>,
    result: &'a Json<'a>,
    answer: &mut Answer,
) -> Result<(), Failure> {
    let operation = request.operation;
    let subject = match operation {
        Operation::Explore | Operation::Run => {
            let name = field(result, "outcome")?;
            let name = name.text().ok_or_else(|| format!("`outcome` is a string, not `{}`", name.excerpt()))?;
            outcome(decoder.arena, operation, name)?
        }
        Operation::Step | Operation::ConcreteStep => decoder.term(field(result, "program")?, None)?,
        Operation::Substitute | Operation::Simplify | Operation::Evaluate => {
            decoder.term(field(result, "term")?, decoder.arena.kind(request.subject))?
        }
    };
    let pc = match operation {
        Operation::Step | Operation::Explore => decoder.term(field(result, "pc")?, Some(Sort::Bool))?,
        _ => Id::TRUE,
    };
    let mut state = if operation.takes_term() || (subject == CUT && result.get("state").is_none()) {
        Vec::new()
    } else if operation.is_concrete() {
        decoder.values(field(result, "state")?)?
    } else {
        decoder.state(field(result, "state")?)?
    };
    let listed = fresh.listed(result)?;
    let meanings = fresh.meanings(decoder.arena, &listed, pc)?;
    let mut resolve = |term: Id| fresh.resolve(decoder.arena, term, &meanings);
    let subject = if operation == Operation::Step { resolve(subject)? } else { subject };
    let pc = resolve(pc)?;
    for (_, term) in &mut state {
        *term = resolve(*term)?;
    }
    answer.accept(decoder.arena, request, (subject, pc), &state)?;
    answer.accept_symbols(listed.len())?;
    if operation == Operation::Explore
        && let Some(model) = result.get("model")
    {
        let model = decoder.values(model)?;
        answer.accept_model(decoder.arena, request, &model)?;
    }
    Ok(())
}

/// Reads a request other than `hello`.
pub(super) fn request_of(arena: &mut Arena, message: &Json<'_>) -> Result<Stored, Failure> {
    let name = field(message, "op")?;
    let operation = name.text().and_then(Operation::named);
    let operation = operation.ok_or_else(|| Failure::Unsupported(format!("the operation {}", name.excerpt())))?;
    let unstated: Vec<Id> = if operation.is_concrete() {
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
    let is_batch = operation == Operation::Evaluate || (operation.is_concrete() && message.get("states").is_some());
    let states = if is_batch {
        list(message, "states")?
    } else if operation.takes_state() {
        std::slice::from_ref(field(message, "state")?)
    } else {
        &[]
    };
    if is_batch && !(1..=MOST_STATES).contains(&states.len()) {
        return Err(format!("`states` holds from 1 to {MOST_STATES} states").into());
    }
    let mut sigma = unstated.repeat(states.len().max(1));
    for (place, state) in states.iter().enumerate() {
        let entries = decoder.state(state)?;
        fill(decoder.arena, &mut sigma[place * unstated.len()..], &entries, operation.is_concrete())?;
    }
    if operation == Operation::Explore
        && let Some(concrete) = message.get("concrete")
    {
        let entries = decoder.values(concrete)?;
        fill(decoder.arena, &mut sigma, &entries, true)?;
    }
    if arena.kind(pc) != Some(Sort::Bool) {
        return Err("`pc` must be `Bool`".to_string().into());
    }
    let unroll = message
        .get("unroll")
        .and_then(Json::integer)
        .map_or(DEFAULT_UNROLL, |unroll| unroll.clamp(0, u32::MAX.into()) as u32);
    let batch = is_batch.then_some(states.len());
    Ok(Stored::new(arena, &Request { operation, subject, sigma: &sigma, batch, pc, unroll }))
}

/// Reads a request from a line of a case's history.
pub fn read_request(arena: &mut Arena, line: &str) -> Result<Stored, String> {
    with_object(line.as_bytes(), |message| request_of(arena, message)).map_err(Failure::flaw)
}
