//! The JSON Schemas of docs/schemas/.

use serde_json::Value;

pub struct Schema(boon::Schemas, boon::SchemaIndex);

/// The published schemas allow more keys, so that formats can grow. Syncrete's own output must have no other.
fn close(schema: &mut Value) {
    if schema["type"] == "object" && schema["properties"].is_object() {
        schema["additionalProperties"] = false.into();
    }
    match schema {
        Value::Array(items) => items.iter_mut().for_each(close),
        Value::Object(entries) => entries.values_mut().for_each(close),
        _ => {}
    }
}

impl Schema {
    pub fn named(name: &str) -> Schema {
        let text = std::fs::read_to_string(super::project(&format!("docs/schemas/{name}.schema.json"))).unwrap();
        let mut schema = serde_json::from_str(&text).unwrap();
        close(&mut schema);
        Schema::of(schema)
    }

    pub fn of(schema: Value) -> Schema {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.add_resource("urn:schema", schema).unwrap();
        let index = compiler.compile("urn:schema", &mut schemas).unwrap();
        Schema(schemas, index)
    }

    pub fn allows(&self, json: &Value) -> bool {
        self.0.validate(json, self.1).is_ok()
    }

    #[track_caller]
    pub fn check(&self, json: &Value) {
        if let Err(error) = self.0.validate(json, self.1) {
            panic!("{error:#}\n{json}");
        }
    }
}
