//! An exploration for other programs to read.

use super::{TermTexts, cuts, end_name, listed, reason};
use crate::explore::{CONFIDENCE, Chance, Chances, Exploration, FollowedPath, Reachability, UndefinedQuery};
use crate::term::{Id, Word};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

/// One path a line, written as it is made: there can be a hundred megabytes of them.
pub fn write(exploration: &Exploration, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"{\n")?;
    for (key, value) in head(exploration) {
        writeln!(out, "  {}: {value},", Value::from(key))?;
    }
    out.write_all(b"  \"paths\": [")?;
    let mut encoder = PathEncoder::new(exploration);
    for (place, (path, chance)) in listed(exploration).enumerate() {
        out.write_all(if place == 0 { b"\n    " } else { b",\n    " })?;
        out.write_all(encoder.encode(path, chance)?)?;
    }
    out.write_all(b"\n  ]\n}\n")
}

/// Everything but the paths.
fn head(exploration: &Exploration) -> Map<String, Value> {
    let cut = |(reason, paths)| json!({"reason": reason, "paths": paths});
    let mut head = Map::new();
    head.insert("complete".into(), exploration.is_complete().into());
    head.insert("explored".into(), exploration.paths.len().into());
    head.insert("pruned".into(), exploration.pruned.into());
    head.extend(exploration.joined.map(|steps| ("joined".into(), steps.into())));
    head.insert("cuts".into(), cuts(exploration).into_iter().map(cut).collect());
    head.insert("solver".into(), json!(exploration.solver));
    if let Some(undefined) = &exploration.undefined_assumption {
        let when = TermTexts::new(&exploration.arena).term(undefined.condition).to_string();
        let input = undefined.input.as_ref().map(|input| state(exploration, input));
        head.insert("assumption_undefined".into(), json!({"when": when, "input": input}));
    }
    head.extend(probabilities(exploration));
    if let Some(outcome) = exploration.sought {
        head.insert("find".into(), answer(exploration, outcome));
    }
    head
}

fn probabilities(exploration: &Exploration) -> Vec<(String, Value)> {
    let Chances { ends, posterior, undefined, samples, .. } = &exploration.chances;
    let mut entries = Vec::new();
    if !ends.is_empty() {
        let outcome = |(end, chance): &(Option<Id>, Chance)| {
            (end_name(exploration, *end), Map::from_iter([chance_entry("probability", chance)]))
        };
        entries.push(("outcomes".into(), ends.iter().map(outcome).collect()));
    }
    if let Some((_, cut)) = ends.iter().find(|(end, _)| end.is_none()) {
        entries.push(chance_entry("cut_mass", cut));
    }
    match posterior {
        Some(Ok(chance)) => entries.push(chance_entry("posterior", chance)),
        Some(Err(why)) => entries.push(("posterior_unknown".into(), why.as_str().into())),
        None => {}
    }
    if let Some(undefined) = undefined {
        entries.push(("query_undefined".into(), undefined_query(undefined)));
    }
    if *samples > 0 {
        entries.push(("sampling".into(), json!({"samples": samples, "confidence": f64::from(CONFIDENCE) / 100.0})));
    }
    entries
}

fn undefined_query(UndefinedQuery { paths, is_certain, chance }: &UndefinedQuery) -> Value {
    let mut object = Map::new();
    object.insert("certain".into(), (*is_certain).into());
    object.insert("paths".into(), json!(paths));
    object.extend(chance.as_ref().map(|chance| chance_entry("probability", chance)));
    object.into()
}

/// The key and the value for a chance. Only an exact one goes under `name` itself.
fn chance_entry(name: &str, chance: &Chance) -> (String, Value) {
    match chance {
        Chance::Exact(value) => (name.into(), value.to_string().into()),
        Chance::Between(low, high) => {
            (format!("{name}_bounds"), json!({"low": low.to_string(), "high": high.to_string()}))
        }
        Chance::Estimate { value, low, high } => {
            (format!("{name}_estimate"), json!({"value": value, "low": low, "high": high}))
        }
    }
}

fn state(exploration: &Exploration, input: &[Word]) -> Value {
    let arena = &exploration.arena;
    let entry = |(var, &word): (usize, &Word)| (&*arena.vars()[var].name, arena.show_value(var, word));
    input.iter().enumerate().map(entry).collect()
}

fn answer(exploration: &Exploration, outcome: Id) -> Value {
    let reachability = exploration.reachability(outcome);
    let (status, input) = match reachability {
        Reachability::Found { input, .. } => ("found", state(exploration, input)),
        Reachability::Never => ("none", Value::Null),
        Reachability::Unknown { .. } => ("unknown", Value::Null),
    };
    let mut answer = json!({"outcome": exploration.outcome_name(outcome), "status": status, "input": input});
    if let Reachability::Found { path: FollowedPath { schedule: Some(schedule), .. }, .. } = reachability {
        answer["schedule"] = schedule.as_str().into();
    }
    answer
}

/// Writes paths straight from their shared texts. Building a JSON value for each would take most of the time.
struct PathEncoder<'a> {
    exploration: &'a Exploration,
    texts: TermTexts<'a>,
    /// For each variable, what comes before its value in an object.
    keys: Vec<String>,
    line: Vec<u8>,
}

/// Appends some JSON, and then `text` as a string.
fn string(line: &mut Vec<u8>, before: &str, text: &str) -> io::Result<()> {
    line.extend_from_slice(before.as_bytes());
    Ok(serde_json::to_writer(line, text)?)
}

impl<'a> PathEncoder<'a> {
    fn new(exploration: &'a Exploration) -> PathEncoder<'a> {
        let mut keys = Vec::new();
        for variable in exploration.arena.vars() {
            let comma = if keys.is_empty() { "" } else { "," };
            keys.push(format!("{comma}{}:", Value::from(&*variable.name)));
        }
        PathEncoder { exploration, texts: TermTexts::new(&exploration.arena), keys, line: Vec::new() }
    }

    fn encode(&mut self, path: &FollowedPath, chance: Option<&Chance>) -> io::Result<&[u8]> {
        let PathEncoder { exploration, texts, keys, line } = self;
        line.clear();
        string(line, r#"{"outcome":"#, end_name(exploration, path.end.ok()))?;
        if let Err(cutoff) = path.end {
            string(line, r#","reason":"#, &reason(exploration, cutoff))?;
        }
        string(line, r#","pc":"#, &texts.condition(path))?;
        line.extend_from_slice(br#","state":{"#);
        for (key, &term) in keys.iter().zip(&path.sigma) {
            string(line, key, texts.term(term))?;
        }
        line.extend_from_slice(br#"},"input":"#);
        if let Some(input) = &path.input {
            line.push(b'{');
            for (var, &word) in input.iter().enumerate() {
                string(line, &keys[var], texts.value(var, word))?;
            }
            line.push(b'}');
        } else {
            line.extend_from_slice(b"null");
        }
        if let Some(schedule) = &path.schedule {
            string(line, r#","schedule":"#, schedule)?;
        }
        if let Some(chance) = chance {
            let (key, value) = chance_entry("probability", chance);
            write!(line, r#","{key}":{value}"#)?;
        }
        write!(line, r#","confirmed":{},"steps":{}}}"#, path.confirmed, path.steps)?;
        Ok(line)
    }
}
