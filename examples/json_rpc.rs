//! A JSON-RPC 2.0 dispatcher, with batches and notifications. It reads one message a line, and writes
//! each reply.
//!
//! ```sh
//! echo '{"jsonrpc": "2.0", "method": "sum", "params": [1, 2], "id": 7}' | cargo run --example json_rpc
//! ```

use std::io::{self, Write};

use bumpjson::{Document, Result, Value, json};

type Fault = (i32, &'static str);

const BAD_PARAMS: Fault = (-32602, "Invalid params");

fn call(method: &str, params: Value<'_>) -> Result<Result<Document<'static>>, Fault> {
    match method {
        "echo" => Ok(json!(params)),
        "keys" if params.is_object() => Ok(json!(Vec::from_iter(params.keys()))),
        "sum" if params.is_array() => {
            let sum = params.elements().try_fold(0i64, |sum, n| sum.checked_add(n.as_i64()?));
            Ok(json!(sum.ok_or(BAD_PARAMS)?))
        }
        "keys" | "sum" => Err(BAD_PARAMS),
        _ => Err((-32601, "Method not found")),
    }
}

fn failure(id: Option<Value<'_>>, (code, message): Fault) -> Result<Document<'static>> {
    json!({"jsonrpc": "2.0", "error": {"code": code, "message": message}, "id": id})
}

/// `None` for a notification, which has no id and gets no reply.
fn answer(request: Value<'_>) -> Option<Result<Document<'static>>> {
    let (id, method) = (request.get("id"), request.at("method").as_str());
    let Some(method) = method.filter(|_| request.at("jsonrpc") == "2.0") else {
        return Some(failure(id, (-32600, "Invalid Request")));
    };
    let outcome = call(method, request.at("params"));
    id.map(|id| match outcome {
        Ok(result) => json!({"jsonrpc": "2.0", "result": result, "id": id}),
        Err(fault) => failure(Some(id), fault),
    })
}

pub fn dispatch(message: &str) -> Option<Result<Document<'static>>> {
    match bumpjson::parse(message) {
        Err(_) => Some(failure(None, (-32700, "Parse error"))),
        Ok(batch) if batch.get(0).is_some() => {
            let replies: Vec<_> = batch.root().elements().filter_map(answer).collect();
            (!replies.is_empty()).then(|| json!(replies))
        }
        Ok(request) => answer(request.root()),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for message in io::stdin().lines() {
        if let Some(reply) = dispatch(&message?) {
            writeln!(io::stdout(), "{}", reply?)?;
        }
    }
    Ok(())
}
