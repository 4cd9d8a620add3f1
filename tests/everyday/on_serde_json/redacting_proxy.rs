//! `examples/redacting_proxy.rs`, on serde_json.

use std::io::{self, Write};

use serde_json::{Value, json};

const SECRETS: [&str; 3] = ["password", "token", "api_key"];

fn redact(value: &mut Value) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(redact),
        Value::Object(map) => map.iter_mut().for_each(|(key, value)| match key.as_str() {
            key if SECRETS.contains(&key) => *value = json!("[redacted]"),
            _ => redact(value),
        }),
        _ => {}
    }
}

pub fn forward(body: &str, request: usize) -> Result<String, Box<dyn std::error::Error>> {
    let mut doc: Value = serde_json::from_str(body)?;
    doc.as_object_mut().ok_or("expected an object")?.remove("debug");
    redact(&mut doc);
    if doc["meta"].is_null() {
        doc["meta"] = json!({});
    }
    let meta = doc["meta"].as_object_mut().ok_or("/meta: expected an object")?;
    meta.insert("request".into(), request.into());
    let via = meta.entry("via").or_insert(json!([]));
    via.as_array_mut().ok_or("/meta/via: expected an array")?.push("proxy".into());
    Ok(doc.to_string())
}

fn main() -> io::Result<()> {
    for (request, body) in (1..).zip(io::stdin().lines()) {
        match forward(&body?, request) {
            Ok(body) => writeln!(io::stdout(), "{body}")?,
            Err(error) => eprintln!("request {request} is refused: {error}"),
        }
    }
    Ok(())
}
