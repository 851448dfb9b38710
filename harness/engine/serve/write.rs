//! Writing replies.

use crate::engine::backend::REPLIED_ERROR;
use crate::engine::encode::{Defs, PROTOCOL, Writer, symbol_name};
use crate::engine::{Answer, Failure, Mode, Offer, Operation, Request, StateResult};
use crate::semantics::{CUT, Config};
use crate::term::{Arena, Id, Sort};
use serde_json::{Map, json};

/// The reply to `hello`. `id` is what the request gave, as JSON.
pub fn introduction(offer: &Offer, id: &str) -> String {
    let name = json!(offer.name);
    let ops = json!(offer.operations.iter().map(|operation| operation.name()).collect::<Vec<_>>());
    let mode = match offer.mode {
        Mode::Exact => None,
        Mode::Under => Some("under"),
        Mode::Over => Some("over"),
    };
    let optional = [
        ("mode", json!(mode)),
        ("cuts", json!(offer.cuts_only_at_unroll.then_some("unroll"))),
        ("concrete", json!(offer.concrete_starts.then_some(true))),
        ("operators", json!(offer.operators)),
        ("statements", json!(offer.statements)),
        ("batch", json!(offer.batches.then_some(true))),
        ("spec", json!(offer.wants_spec.then_some(true))),
    ];
    let mut line = format!(r#"{{"id":{id},"protocol":{PROTOCOL},"name":{name},"ops":{ops}"#);
    for (key, value) in optional.iter().filter(|(_, value)| !value.is_null()) {
        line += &format!(r#","{key}":{value}"#);
    }
    line + "}"
}

pub fn confirmation(id: &str) -> String {
    format!(r#"{{"id":{id}}}"#)
}

pub fn refusal(failure: Failure, id: &str) -> String {
    let (key, text) = match failure {
        Failure::Unsupported(why) => ("unsupported", why),
        Failure::Limit => ("unsupported", "the step is past a limit".into()),
        failure => ("error", failure.flaw().trim_start_matches(REPLIED_ERROR).into()),
    };
    format!(r#"{{"id":{id},"{key}":{}}}"#, json!(text))
}

/// A reply as one line.
pub fn reply_line(arena: &Arena, request: &Request<'_>, answer: &Answer, id: &str) -> Result<String, Failure> {
    let configs = &answer.configs;
    let mut writer = Writer::new(arena, format!(r#"{{"id":{id}"#), Some(Defs::default()));
    match request.operation {
        Operation::Step => writer.results("next", request, answer),
        Operation::Explore => writer.results("paths", request, answer),
        Operation::Evaluate => writer.values(&answer.batch),
        _ if request.batch.is_some() => writer.batch(request, &answer.batch),
        _ => writer.result(request, configs.list[0].program, configs.sigma(&configs.list[0])),
    }
    if !writer.is_faithful {
        return Err(Failure::Unsupported("a `sized` that pads with another value than zero".into()));
    }
    let defs = writer.defs.unwrap_or_default().texts;
    if !defs.is_empty() {
        writer.out.push_str(&format!(r#","defs":[{}]"#, defs.join(",")));
    }
    Ok(writer.out + "}")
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
    fn results(&mut self, key: &str, request: &Request<'_>, answer: &Answer) {
        let configs = &answer.configs;
        self.out.extend([r#",""#, key, r#"":["#]);
        let mut fresh = Map::new();
        for (place, config) in configs.list.iter().enumerate() {
            if place > 0 {
                self.out.push(',');
            }
            self.out.push_str(r#"{"pc":"#);
            self.term(config.pc, 0);
            self.result(request, config.program, configs.sigma(config));
            if let Some(model) = answer.models.iter().find(|model| model.path == place) {
                self.out.push_str(r#","model":"#);
                self.entries(&model.literals, &[]);
            }
            if config.taken > 0 {
                self.any(&configs.config(config), &mut fresh);
            }
            self.out.push('}');
        }
        self.out.push(']');
        if !fresh.is_empty() {
            self.out.push_str(&format!(r#","fresh":{}"#, json!(fresh)));
        }
    }

    /// Lists the symbols of a result, and adds them to `fresh`. One that its terms no longer hold may have any sort.
    fn any(&mut self, config: &Config, fresh: &mut Map<String, serde_json::Value>) {
        let mut sorts = vec![Sort::Int; config.taken.into()];
        for (number, symbol) in self.arena.symbols_in(&[&config.sigma[..], &[config.pc]].concat()) {
            sorts[number] = self.arena.sort(symbol);
        }
        let names: Vec<String> = sorts.iter().enumerate().map(|(number, &sort)| symbol_name(number, sort)).collect();
        self.out.push_str(&format!(r#","any":{}"#, json!(names)));
        fresh.extend(names.into_iter().zip(sorts.iter().map(|sort| sort.to_string().into())));
    }
}
