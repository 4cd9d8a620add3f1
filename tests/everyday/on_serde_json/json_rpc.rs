//! `examples/json_rpc.rs`, on serde_json.

use std::io::{self, Write};

use serde_json::{Value, json};

type Fault = (i32, &'static str);

const BAD_PARAMS: Fault = (-32602, "Invalid params");

fn call(method: &str, params: &Value) -> Result<Value, Fault> {
    match (method, params) {
        ("echo", _) => Ok(params.clone()),
        ("keys", Value::Object(map)) => Ok(json!(Vec::from_iter(map.keys()))),
        ("sum", Value::Array(terms)) => {
            let sum = terms.iter().try_fold(0i64, |sum, n| sum.checked_add(n.as_i64()?));
            Ok(json!(sum.ok_or(BAD_PARAMS)?))
        }
        ("keys" | "sum", _) => Err(BAD_PARAMS),
        _ => Err((-32601, "Method not found")),
    }
}

fn failure(id: Option<&Value>, (code, message): Fault) -> Value {
    json!({"jsonrpc": "2.0", "error": {"code": code, "message": message}, "id": id})
}

/// `None` for a notification, which has no id and gets no reply.
fn answer(request: &Value) -> Option<Value> {
    let (id, method) = (request.get("id"), request["method"].as_str());
    let Some(method) = method.filter(|_| request["jsonrpc"] == "2.0") else {
        return Some(failure(id, (-32600, "Invalid Request")));
    };
    let outcome = call(method, &request["params"]);
    id.map(|id| match outcome {
        Ok(result) => json!({"jsonrpc": "2.0", "result": result, "id": id}),
        Err(fault) => failure(Some(id), fault),
    })
}

pub fn dispatch(message: &str) -> Option<Value> {
    match serde_json::from_str(message) {
        Err(_) => Some(failure(None, (-32700, "Parse error"))),
        Ok(Value::Array(batch)) if !batch.is_empty() => {
            let replies: Vec<_> = batch.iter().filter_map(answer).collect();
            (!replies.is_empty()).then(|| json!(replies))
        }
        Ok(request) => answer(&request),
    }
}

fn main() -> io::Result<()> {
    for message in io::stdin().lines() {
        if let Some(reply) = dispatch(&message?) {
            writeln!(io::stdout(), "{reply}")?;
        }
    }
    Ok(())
}
