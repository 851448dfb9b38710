//! The semantics of While over the terms of the protocol. It uses nothing of syncrete's.

use serde_json::{Value as Json, json};

/// The steps of one `explore` and of one `run`.
const EXPLORE_STEPS: usize = 200;
const RUN_STEPS: usize = 5_000;
/// A path is cut when its state has more nodes than this.
const MOST_NODES: usize = 400;

#[derive(Clone)]
pub struct Config {
    pub program: Json,
    pub state: Json,
    pub pc: Json,
    /// The loop rounds that were begun on the way here.
    rounds: u64,
}

impl Config {
    pub fn new(program: &Json, state: &Json, pc: &Json) -> Config {
        Config { program: program.clone(), state: state.clone(), pc: pc.clone(), rounds: 0 }
    }

    fn then(&self, program: Json) -> Config {
        Config { program, state: self.state.clone(), pc: self.pc.clone(), rounds: self.rounds }
    }

    fn when(mut self, condition: Json) -> Config {
        self.pc = json!(["&&", self.pc, substitute(&condition, &self.state)]);
        self
    }

    fn is_done(&self) -> bool {
        tag(&self.program) == "done"
    }
}

pub fn tag(term: &Json) -> &str {
    term[0].as_str().unwrap()
}

/// The subterms of a term. A variable and a scalar have none.
pub fn args(term: &Json) -> &[Json] {
    match tag(term) {
        "var" | "int" | "bool" | "rat" | "bv" => &[],
        _ => &term.as_array().unwrap()[1..],
    }
}

fn size(term: &Json) -> usize {
    1 + args(term).iter().map(size).sum::<usize>()
}

pub fn substitute(term: &Json, state: &Json) -> Json {
    if tag(term) == "var" {
        return state.get(term[1].as_str().unwrap()).unwrap_or(term).clone();
    }
    if args(term).is_empty() {
        return term.clone();
    }
    let mut parts = vec![term[0].clone()];
    parts.extend(args(term).iter().map(|arg| substitute(arg, state)));
    Json::Array(parts)
}

pub fn step(from: &Config) -> Vec<Config> {
    let done = json!(["done"]);
    match (tag(&from.program), args(&from.program)) {
        ("skip", []) => vec![from.then(done)],
        ("assign", [variable, value]) => {
            let mut next = from.then(done);
            next.state[variable[1].as_str().unwrap()] = substitute(value, &from.state);
            vec![next]
        }
        ("if", [b, p, q]) => vec![from.then(p.clone()).when(b.clone()), from.then(q.clone()).when(json!(["!", b]))],
        ("while", [b, p]) => {
            let mut again = from.then(json!(["seq", p, from.program])).when(b.clone());
            again.rounds += 1;
            vec![again, from.then(done).when(json!(["!", b]))]
        }
        ("seq", [p, q]) => {
            let mut successors = step(&from.then(p.clone()));
            for next in &mut successors {
                next.program = if next.is_done() { q.clone() } else { json!(["seq", next.program, q]) };
            }
            successors
        }
        _ => panic!("{} is no statement of While", from.program),
    }
}

pub fn explore(program: &Json, unroll: u64) -> Vec<Json> {
    let mut waiting = std::collections::VecDeque::from([Config::new(program, &json!({}), &json!(["bool", true]))]);
    let mut paths = Vec::new();
    let mut steps = 0;
    while let Some(config) = waiting.pop_front() {
        let nodes: usize = config.state.as_object().unwrap().values().map(size).sum();
        if config.is_done() {
            paths.push(json!({"outcome": "done", "state": config.state, "pc": config.pc}));
        } else if config.rounds > unroll || steps >= EXPLORE_STEPS || nodes > MOST_NODES {
            paths.push(json!({"outcome": "cut", "pc": config.pc}));
        } else {
            steps += 1;
            waiting.extend(step(&config));
        }
    }
    paths
}

/// The value of a term with no variable, with 1 for true. `None` if a number does not fit.
fn evaluate(term: &Json) -> Option<i128> {
    let values: Vec<i128> = args(term).iter().map(evaluate).collect::<Option<_>>()?;
    match (tag(term), &values[..]) {
        ("int", []) => term[1].as_str().unwrap().parse().ok(),
        ("bool", []) => Some(term[1].as_bool().unwrap().into()),
        ("+", &[a, b]) => a.checked_add(b),
        ("-", &[a, b]) => a.checked_sub(b),
        ("*", &[a, b]) => a.checked_mul(b),
        ("<", &[a, b]) => Some((a < b).into()),
        ("=", &[a, b]) => Some((a == b).into()),
        ("!", &[a]) => Some(1 - a),
        ("&&", &[a, b]) => Some(a & b),
        _ => panic!("{term} is no closed expression of While"),
    }
}

/// From a state of literals, the concrete step is the one successor whose condition holds.
pub fn concrete_step(program: &Json, state: &Json) -> Option<Config> {
    for mut next in step(&Config::new(program, state, &json!(["bool", true]))) {
        if evaluate(&next.pc)? == 1 {
            for term in next.state.as_object_mut().unwrap().values_mut() {
                *term = json!(["int", evaluate(term)?.to_string()]);
            }
            return Some(next);
        }
    }
    None
}

/// The last state of a run.
pub fn run(program: &Json, state: &Json) -> Option<Json> {
    let mut config = concrete_step(program, state)?;
    for _ in 0..RUN_STEPS {
        if config.is_done() {
            return Some(config.state);
        }
        config = concrete_step(&config.program, &config.state)?;
    }
    None
}
