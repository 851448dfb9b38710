//! An engine with quirks: this test binary, run as a child, stands before `syncrete serve` and changes its replies.

use crate::meanings;
use crate::respell::Speller;
use crate::shirk::{shirk, without_empty_loops};
use crate::support::BINARY;
use crate::{check, laws, passes};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

/// The command of an engine for `spec`. A quirk is a word, or `key=value`.
pub fn mock(spec: &str, quirks: &str) -> String {
    // The test harness prints to standard output, so the protocol goes through another descriptor.
    let script =
        r#"MOCK_SPEC=$1 MOCK_QUIRKS=$2 exec "$0" --exact mock::without_quirks_it_passes --nocapture 3>&1 >/dev/null"#;
    shell_words::join(["sh", "-c", script, &std::env::current_exe().unwrap().to_string_lossy(), spec, quirks])
}

#[test]
fn without_quirks_it_passes() {
    if let (Ok(spec), Ok(quirks)) = (std::env::var("MOCK_SPEC"), std::env::var("MOCK_QUIRKS")) {
        let out = File::options().append(true).open("/dev/fd/3").unwrap();
        Mock { quirks, out, cache: HashMap::new(), requests: 0, raw: None }.play(&spec);
        std::process::exit(0);
    }
    assert!(laws(&passes(check("while", &mock("while", ""), 100, &[])), "passed").contains(&"step-correct"));
}

struct Mock {
    quirks: String,
    out: File,
    cache: HashMap<String, Value>,
    requests: usize,
    /// A line to write in place of the next reply.
    raw: Option<String>,
}

fn sleep() -> ! {
    std::thread::sleep(std::time::Duration::from_secs(60));
    std::process::exit(0)
}

impl Mock {
    fn has(&self, quirk: &str) -> bool {
        self.quirks.split(' ').any(|word| word == quirk)
    }

    fn value(&self, key: &str) -> Option<&str> {
        self.quirks.split(' ').find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }

    fn play(&mut self, spec: &str) {
        let mut serve = Command::new(BINARY);
        let mut serve = serve.args(["serve", spec]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, mut replies) =
            (serve.stdin.take().unwrap(), BufReader::new(serve.stdout.take().unwrap()).lines());
        if let Some(path) = self.value("pids") {
            let helper = Command::new("sleep").arg("60").spawn().unwrap();
            let pids = format!("{} {} {}\n", std::process::id(), serve.id(), helper.id());
            File::options().append(true).create(true).open(path).unwrap().write_all(pids.as_bytes()).unwrap();
            std::mem::forget(helper);
        }
        if self.has("slow-start") {
            std::thread::sleep(std::time::Duration::from_millis(300));
        }
        for line in std::io::stdin().lines().map(Result::unwrap) {
            let request: Value = serde_json::from_str(&line).unwrap();
            input.write_all(format!("{}\n", self.misread(&line, &request)).as_bytes()).unwrap();
            let mut reply: Value = serde_json::from_str(&replies.next().unwrap().unwrap()).unwrap();
            if request["op"] == "hello" {
                self.greet(&mut reply);
            } else if request["op"] == "reset" {
                self.cache.clear();
                reply = json!({});
            } else {
                self.requests += 1;
                self.stray(&line, &mut reply);
                self.reshape(&request, &mut reply);
                for way in self.value("shirks").into_iter().flat_map(|ways| ways.split(',')) {
                    shirk(way, &request, &mut reply);
                }
                self.change_batch(&request, &mut reply);
                self.use_additions(&request, &mut reply);
                if let Some(length) = self.value("note") {
                    let padding = ".".repeat(length.parse().unwrap());
                    reply["note"] = format!("<b>\u{1b}[2J ran {}{padding}", request["term"]).into();
                }
            }
            // A number is marked as a string, since it may be too long for `Value`.
            let line = self.raw.take().unwrap_or_else(|| reply.to_string()).replace("\"<<", "").replace(">>\"", "");
            self.out.write_all((line + if self.has("chatty") { " \r\n" } else { "\n" }).as_bytes()).unwrap();
        }
        if self.has("lingers") {
            sleep();
        }
        drop(input);
        serve.wait().unwrap();
    }

    /// The request as it is passed on. `reads=A>B` takes one operator for another.
    fn misread(&self, line: &str, request: &Value) -> String {
        if self.has("drops-empty-loops") && request["op"] == "explore" {
            return line
                .replace(&request["program"].to_string(), &without_empty_loops(&request["program"]).to_string());
        }
        if self.has("loses-signs") && request["concrete"].is_object() {
            let concrete = request["concrete"].to_string();
            return line.replace(&concrete, &concrete.replace('-', ""));
        }
        match self.value("reads").and_then(|pair| pair.split_once('>')) {
            Some((right, wrong)) if request["op"] != "hello" => {
                line.replace(&format!(r#"["{right}","#), &format!(r#"["{wrong}","#))
            }
            _ => line.into(),
        }
    }

    fn greet(&self, reply: &mut Value) {
        for key in ["ops", "operators", "statements"] {
            if let Some(names) = self.value(key) {
                reply[key] = names.split_terminator(',').collect();
            }
        }
        if let Some(mode) = self.value("mode") {
            reply["mode"] = mode.into();
        }
        for key in ["batch", "concrete"] {
            if self.has(key) {
                reply[key] = true.into();
            }
        }
        if self.has("cuts") || self.has("may-cut") {
            reply["cuts"] = Value::Null;
        }
    }

    /// What it does wrong, if a request has a product in it, or else the operator that `at` names.
    fn stray(&mut self, request: &str, reply: &mut Value) {
        if self.has("flood") {
            std::io::stderr().write_all(&[b'.'; 200_000]).unwrap();
        }
        if self.value("lasts").is_some_and(|most| self.requests > most.parse().unwrap()) {
            std::process::exit(9);
        }
        if !request.contains(&format!(r#"["{}","#, self.value("at").unwrap_or("*"))) || request.contains(r#""hello""#) {
            return;
        }
        let Some(fault) = self.value("on-product").map(String::from) else { return };
        if self.value("once").is_some_and(|marker| File::create_new(marker).is_err()) {
            return;
        }
        eprintln!("it is a product");
        let mut write = |parts: &[(&str, usize)]| {
            for (text, times) in parts {
                let (chunk, rest) = (text.repeat(4096), text.repeat(times % 4096));
                (0..times / 4096).for_each(|_| self.out.write_all(chunk.as_bytes()).unwrap());
                self.out.write_all(rest.as_bytes()).unwrap();
            }
            sleep()
        };
        let nested =
            |depth| [(r#"{"term":"#, 1), (r#"["neg","#, depth), (r#"["var","x"]"#, 1), ("]", depth), ("}\n", 1)];
        match &*fault {
            "exit" => std::process::exit(3),
            "quit" => std::process::exit(0),
            "hang" => sleep(),
            "unfinished" => write(&[(r#"{"term":"#, 1)]),
            "garbage" => write(&[("debug: \u{1b}[2Jmultiplying\n", 1)]),
            "blank" => write(&[("\n", 1)]),
            "pretty" => write(&[("{\n", 1)]),
            "endless" => write(&[("x", usize::MAX)]),
            "gigabyte" => write(&[(r#"{"term":["int",""#, 1), ("1", 1 << 30), ("\"]}\n", 1)]),
            "deep" => write(&nested(1_000_000)),
            "too-deep" => self.raw = Some(nested(10_001).map(|(text, times)| text.trim_end().repeat(times)).concat()),
            "endless-stderr" => loop {
                eprint!("{}", "it is a product\n".repeat(1000));
            },
            "ill-sorted" => reply["term"] = json!(["ite", ["bool", true], reply["term"], ["!", ["int", "1"]]]),
            "ill-sorted-def" => *reply = json!({"term": ["var", "x"], "defs": [["smt", "(not x)"]]}),
            "wrong-id" => reply["id"] = 0.into(),
            "no-term" => *reply = json!({}),
            "error" => *reply = json!({"error": "no products"}),
            "refuse" => *reply = json!({"unsupported": "no products"}),
            "vast" => {
                let links = (0..200_000).map(|at| format!(r#",["neg",["ref",{at}]]"#)).collect::<String>();
                self.raw = Some(format!(r#"{{"term":["ref",200000],"defs":[["var","x"]{links}]}}"#));
            }
            "sine" => *reply = json!({"term": ["smt", "(sin x)"]}),
            other => panic!("there is no fault `{other}`"),
        }
    }

    fn reshape(&mut self, request: &Value, reply: &mut Value) {
        if self.has("refuses") && !self.requests.is_multiple_of(10) {
            *reply = json!({"unsupported": "most things"});
        }
        if self.has("cache") {
            let key = request["term"].to_string().replace(r#"["var","y"]"#, r#"["var","x"]"#);
            *reply = self.cache.entry(key).or_insert(reply.take()).clone();
            reply["id"] = request["id"].clone();
        }
        if self.has("chatty") {
            (reply["id"], reply["error"], reply["seconds"]) = (Value::Null, Value::Null, json!({"solver": [0.25]}));
        }
        if self.has("nulls") {
            (reply["symbols"], reply["defs"]) = (json!({"unused": null}), reply["defs"].take());
        }
        for key in ["next", "paths"] {
            if let Some(configs) = reply.get_mut(key).and_then(Value::as_array_mut) {
                self.rearrange(request, configs);
            }
        }
        if let Some(spelling) = self.value("spelling") {
            Speller::respell(spelling, reply);
        }
    }

    /// Says the same, or something else, with `functions`, `fresh` or `rest`.
    fn use_additions(&self, request: &Value, reply: &mut Value) {
        if let Some(operator) = self.value("mul-means") {
            meanings::with_uninterpreted_products(operator, reply);
        }
        if let Some(offset) = self.value("fresh-plus") {
            meanings::with_fresh_results(offset, reply);
        }
        if self.has("silent-cuts")
            && let Some(paths) = reply.get_mut("paths").and_then(Value::as_array_mut)
        {
            paths.retain(|path| path["outcome"] != "cut");
        }
        if self.has("rest") && request["op"] == "explore" {
            reply["rest"] = "cut".into();
        }
    }

    /// Changes the reply to a request with `states`. `on-negative` is about each state in which `x` is below -1.
    fn change_batch(&self, request: &Value, reply: &mut Value) {
        let is_concrete = request["op"] == "run" || request["op"] == "concrete-step";
        assert!(!is_concrete || request[if self.has("batch") { "state" } else { "states" }].is_null());
        let key = if is_concrete { "results" } else { "values" };
        let Some(results) = reply.get_mut(key).and_then(Value::as_array_mut) else { return };
        if self.has("slow-batches") && results.len() > 32 {
            sleep();
        }
        for (state, result) in request["states"].as_array().unwrap().iter().zip(results.iter_mut()) {
            let is_negative = state["x"][1].as_str().is_some_and(|x| x.starts_with('-') && x != "-1");
            if self.has("no-values") {
                *result = Value::Null;
            }
            match self.value("on-negative").filter(|_| is_negative) {
                None => {}
                Some("exit") => std::process::exit(3),
                Some("error") => *result = json!({"error": "negative", "note": "of this state"}),
                Some("refuse") => *result = json!({"unsupported": "negative"}),
                Some("null") => *result = Value::Null,
                Some("variable") => *result = json!(["var", "x"]),
                Some("zero") if result[0] == "int" => *result = json!(["int", 0]),
                Some("zero") if is_concrete => {
                    result["state"]["x"] = json!(["int", 0]);
                    result["note"] = "of this state".into();
                }
                Some(_) => {}
            }
        }
        if self.has("short") {
            results.pop();
        }
        if self.has("two-at-most") {
            results.truncate(2);
        }
    }

    /// Changes a list of successors or of paths.
    fn rearrange(&self, request: &Value, configs: &mut Vec<Value>) {
        let narrowed = |config: &Value, test: Value| {
            let mut narrowed = config.clone();
            narrowed["pc"] = json!(["&&", config["pc"], test]);
            narrowed
        };
        if self.has("splits") && request["pc"].to_string().len() < 100 {
            let sides = [json!(["<", ["var", "x"], ["var", "y"]]), json!([">=", ["var", "x"], ["var", "y"]])];
            *configs =
                configs.iter().rev().flat_map(|config| sides.clone().map(|side| narrowed(config, side))).collect();
        }
        if (self.has("infeasible") || self.has("adds"))
            && let Some(mut wrong) = configs.first().cloned()
        {
            wrong["state"]["x"] = json!(["int", "77"]);
            configs.push(narrowed(&wrong, json!(["bool", self.has("adds")])));
        }
        if self.has("drops") && configs.len() > 1 {
            configs.pop();
        }
        if self.has("drops-all") {
            configs.clear();
        }
        if self.has("cuts") && request["op"] == "explore" && !self.requests.is_multiple_of(10) {
            *configs = vec![json!({"outcome": "cut", "pc": ["bool", true]})];
        }
        for config in configs {
            if self.has("hides") && config["state"].is_object() {
                config["state"].as_object_mut().unwrap().remove("draws");
                config["state"]["counter"] = 3.into();
            }
            if self.has("nulls") {
                for name in ["x", "y", "z"] {
                    config["state"][name] = config["state"][name].take();
                }
            }
            if self.has("no-pc") {
                config["pc"] = json!(["bool", true]);
            }
            if self.has("null-model") {
                config["model"] = json!({"x": null});
            }
            if self.has("zero-model") {
                config["model"] = json!({});
            }
            if self.has("one-draw") {
                first_draw_only(config);
            }
        }
    }
}

/// Forgets every `tail`, so that each draw is the first.
fn first_draw_only(json: &mut Value) {
    while json[0] == "tail" {
        *json = json[1].take();
    }
    match json {
        Value::Array(items) => items.iter_mut().for_each(first_draw_only),
        Value::Object(entries) => entries.values_mut().for_each(first_draw_only),
        _ => {}
    }
}
