//! Requests over loopback, each to a server of its own.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use axum::{Router, routing};

use super::{BODY_LIMIT, serve, serve_app};

/// The status, the content type and the body of the reply.
fn request(
    serve: impl FnOnce(TcpListener) -> std::io::Result<()> + Send + 'static,
    path: &str,
    content_type: Option<&str>,
    body: &str,
) -> (u16, String, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut socket = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    std::thread::spawn(|| serve(listener));
    let mut head = format!("POST {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close");
    head.extend(content_type.map(|name| format!("\r\nContent-Type: {name}")));
    // In one piece, since the server may answer and close as soon as it has the head.
    let request = format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    socket.write_all(request.as_bytes()).unwrap();
    let mut reply = String::new();
    socket.read_to_string(&mut reply).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    let content_type = head.lines().find_map(|line| line.strip_prefix("content-type: "));
    let status = head.split(' ').nth(1).unwrap().parse().unwrap();
    (status, content_type.unwrap_or_default().into(), body.into())
}

/// The status and the body of the reply to an order.
fn post(body: &str) -> (u16, String) {
    let (status, _, body) = request(serve, "/orders", None, body);
    (status, body)
}

const ORDER: &str = r#"{"user": {"id": 7}, "items": [{"count": 2}, {"count": 3}]}"#;

#[test]
fn a_good_order_gets_a_receipt() {
    assert_eq!(post(ORDER), (200, r#"{"user":7,"count":5}"#.into()));
}

#[test]
fn a_wrong_type_is_a_400_with_its_path_and_place() {
    let expected = concat!(
        r#"{"error":"/items/1/count: expected a number, found a string","#,
        r#""pointer":"/items/1/count","line":1,"column":55}"#
    );
    assert_eq!(post(&ORDER.replace('3', "\"3\"")), (400, expected.into()));
}

#[test]
fn bad_syntax_duplicate_keys_and_deep_nesting_are_a_400_with_the_cause() {
    let cases = [
        ("{\n'user': 1}", "not single quotes"),
        (r#"{"user": 1, "user": 2}"#, "duplicate key"),
        (&"[".repeat(1000), "depth limit"),
        ("", "empty"),
    ];
    for (body, cause) in cases {
        let (status, reply) = post(body);
        assert!(status == 400 && reply.contains(cause), "{status} {reply}");
    }
}

#[test]
fn a_body_over_the_limit_is_a_413() {
    let padded = |len: usize| ORDER.to_owned() + &" ".repeat(len - ORDER.len());
    assert_eq!((post(&padded(BODY_LIMIT)).0, post(&padded(BODY_LIMIT + 1)).0), (200, 413));
}

const JSON: Option<&str> = Some("application/json");
const QUOTE: &str = r#"{"item": "tea", "count": 2}"#;

#[test]
fn a_typed_handler_answers_and_refuses_with_the_path() {
    let (status, _, body) = request(serve, "/quotes", JSON, QUOTE);
    assert_eq!((status, &*body), (200, r#"{"item":"tea","cents":500}"#));
    let (status, _, body) = request(serve, "/quotes", JSON, &QUOTE.replace('2', "-2"));
    assert!(status == 422 && body.contains("/count: expected u16"), "{status} {body}");
}

/// The same handlers, under one import or the other.
macro_rules! app {
    ($import:path) => {{
        use $import;
        let echo = async |Json(counts): Json<Vec<u8>>| Json(counts);
        let optional = async |body: Option<Json<Vec<u8>>>| Json(body.map(|counts| counts.len()));
        Router::new()
            .route("/echo", routing::post(echo))
            .route("/optional", routing::post(optional))
    }};
}

#[test]
fn our_json_replies_as_that_of_axum_does() {
    let too_long = " ".repeat(BODY_LIMIT + 1);
    let cases = [
        (JSON, "[1, 2]"),
        (Some("Application/JSON; charset=utf-8"), "[]"),
        (Some("application/problem+json"), "[]"),
        (Some("text/json"), "[]"),
        (Some("application/jsonl"), "[]"),
        (None, "[]"),
        (JSON, ""),
        (JSON, "[1,"),
        (JSON, "[1] 2"),
        (JSON, "[256]"),
        (JSON, &too_long),
    ];
    for path in ["/echo", "/optional"] {
        for (content_type, body) in cases {
            let [ours, theirs] = [app!(crate::json::Json), app!(axum::Json)].map(|app| {
                let (status, content_type, body) =
                    request(|listener| serve_app(listener, app), path, content_type, body);
                // The words of a refusal are each library's own.
                (status, content_type, (status == 200).then_some(body))
            });
            assert_eq!(ours, theirs, "{path} {content_type:?} {:.20}", body);
        }
    }
}
