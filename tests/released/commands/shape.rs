//! Compares JSON with the keys and types that were recorded from the first release.
//!
//! Each line of a file in `data/keys` is a path and its types, such as `laws[].name string`. `[]` is each item of a
//! list, and `*` is each value of an object whose keys are a spec's names. A path that ends in `?` is a key that only
//! some of its objects have.

use crate::support::read_data;
use serde_json::Value as Json;

/// Asserts that each output has the recorded keys with their types, and that each key is in some output.
#[track_caller]
pub fn assert_shape(format: &str, outputs: &[Json]) {
    for line in read_data(&format!("keys/{format}.txt")).lines() {
        let (path, types) = line.rsplit_once(' ').unwrap();
        let values = values_at(outputs, path);
        // A list or a map may be empty by chance.
        let is_key = !path.ends_with("[]") && !path.ends_with('*');
        assert!(!is_key || !values.is_empty(), "no output of {format} has `{path}`");
        for value in values {
            assert!(types.split('|').any(|name| has_type(value, name)), "`{path}` of {format} is {value}, not {types}");
        }
    }
}

#[track_caller]
fn values_at<'a>(outputs: &'a [Json], path: &str) -> Vec<&'a Json> {
    let mut values: Vec<&Json> = outputs.iter().collect();
    let spaced = path.trim_end_matches('?').replace("[]", ".[]");
    let mut steps = spaced.split('.').peekable();
    while let Some(step) = steps.next() {
        let required = steps.peek().is_none() && !path.ends_with('?');
        let mut children = Vec::new();
        for value in values {
            match (value, step) {
                (Json::Array(items), "[]") => children.extend(items),
                (Json::Object(_), "[]") => {}
                (Json::Object(entries), "*") => children.extend(entries.values()),
                (Json::Object(entries), key) => {
                    assert!(!required || entries.contains_key(key), "`{path}` is not in {value}");
                    children.extend(entries.get(key));
                }
                // The line of the parent has judged its type.
                _ => {}
            }
        }
        values = children;
    }
    values
}

fn has_type(value: &Json, name: &str) -> bool {
    match name {
        "null" => value.is_null(),
        "boolean" => value.is_boolean(),
        "integer" => value.is_u64() || value.is_i64(),
        "number" => value.is_number(),
        "string" => value.is_string(),
        "array" => value.is_array(),
        "object" => value.is_object(),
        _ => panic!("there is no type `{name}`"),
    }
}
