//! The proxy and the dispatcher of `examples/`, beside the same programs on serde_json.

#![allow(dead_code, reason = "each program has a `main`")]

#[path = "../../examples/redacting_proxy.rs"]
mod proxy;
#[path = "../../examples/json_rpc.rs"]
mod rpc;
#[path = "on_serde_json/redacting_proxy.rs"]
mod their_proxy;
#[path = "on_serde_json/json_rpc.rs"]
mod their_rpc;

use serde_json::{Value, json};

fn read(text: impl ToString) -> Value {
    serde_json::from_str(&text.to_string()).unwrap()
}

#[test]
fn neither_example_is_longer_than_the_same_program_on_serde_json() {
    let lines = |source: &str| {
        source.lines().filter(|line| !line.is_empty() && !line.starts_with("//")).count()
    };
    for (ours, theirs) in [
        (
            include_str!("../../examples/redacting_proxy.rs"),
            include_str!("on_serde_json/redacting_proxy.rs"),
        ),
        (include_str!("../../examples/json_rpc.rs"), include_str!("on_serde_json/json_rpc.rs")),
    ] {
        assert!(lines(ours) <= lines(theirs), "{} lines to {}", lines(ours), lines(theirs));
    }
}

#[test]
fn the_proxy_hides_every_secret_and_keeps_the_rest_as_written() {
    let body = r#"{"debug": 1, "price": 12.50, "debug": 2, "users": [{"password": "a",
        "pass\u0077ord": "b", "token": {"token": "c"}}, "token"]}"#;
    assert_eq!(
        proxy::forward(body, 7).unwrap(),
        concat!(
            r#"{"price":12.50,"users":[{"password":"[redacted]","password":"[redacted]","#,
            r#""token":"[redacted]"},"token"],"meta":{"request":7,"via":["proxy"]}}"#
        )
    );
}

#[test]
fn the_proxy_passes_and_refuses_what_it_does_on_serde_json() {
    for (body, passes) in [
        ("{}", true),
        (r#"{"a": [[{"api_key": null}]], "b": {"debug": 1}, "debug": 1}"#, true),
        (r#"{"meta": null}"#, true),
        (r#"{"meta": {"request": 0, "via": ["edge"], "token": 1}}"#, true),
        (r#"{"meta": {"via": "edge"}}"#, false),
        (r#"{"meta": []}"#, false),
        (r#"{"meta": 1}"#, false),
        (r#"{"password": "#, false),
        ("[]", false),
        ("null", false),
    ] {
        let ours = proxy::forward(body, 3).ok().map(read);
        assert_eq!(ours.is_some(), passes, "{body}");
        assert_eq!(ours, their_proxy::forward(body, 3).ok().map(read), "{body}");
    }
}

#[test]
fn the_dispatcher_answers_calls_batches_and_faults_as_it_does_on_serde_json() {
    let call = |rest: &str| format!(r#"{{"jsonrpc": "2.0", {rest}}}"#);
    let result = |result, id| json!({"jsonrpc": "2.0", "result": result, "id": id});
    let error = |code, message, id| json!({"jsonrpc": "2.0", "error": {"code": code, "message": message}, "id": id});
    let invalid = error(-32600, "Invalid Request", json!(null));
    let bad_params = error(-32602, "Invalid params", json!(1));
    let (sum, notice) =
        (call(r#""method": "sum", "params": [1, 2], "id": "a""#), call(r#""method": "echo""#));
    for (message, expected) in [
        (sum.clone(), Some(result(json!(3), json!("a")))),
        (call(r#""method": "echo", "id": null"#), Some(result(json!(null), json!(null)))),
        (
            call(r#""method": "keys", "params": {"a": 1, "b": 2}, "id": 1"#),
            Some(result(json!(["a", "b"]), json!(1))),
        ),
        (call(r#""method": "sum", "params": [1, "2"], "id": 1"#), Some(bad_params.clone())),
        (
            call(r#""method": "sum", "params": [9223372036854775807, 1], "id": 1"#),
            Some(bad_params.clone()),
        ),
        (call(r#""method": "keys", "id": 1"#), Some(bad_params)),
        (call(r#""method": "no", "id": 1"#), Some(error(-32601, "Method not found", json!(1)))),
        (call(r#""method": 1"#), Some(invalid.clone())),
        (r#"{"method": "echo"}"#.into(), Some(invalid.clone())),
        ("[]".into(), Some(invalid.clone())),
        ("{".into(), Some(error(-32700, "Parse error", json!(null)))),
        (format!("[{sum}, {notice}, 1]"), Some(json!([result(json!(3), json!("a")), invalid]))),
        (format!("[{notice}]"), None),
        (notice, None),
    ] {
        assert_eq!(
            rpc::dispatch(&message).map(|reply| read(reply.unwrap())),
            expected,
            "{message}"
        );
        assert_eq!(their_rpc::dispatch(&message), expected, "{message}");
    }
}
