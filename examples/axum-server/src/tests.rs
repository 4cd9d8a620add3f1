//! Requests over loopback, each to a server of its own.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use super::{BODY_LIMIT, serve};

/// The status and the body of the reply.
fn post(body: &str) -> (u16, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut socket = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    std::thread::spawn(|| serve(listener));
    let head = "POST /orders HTTP/1.1\r\nHost: localhost\r\nConnection: close";
    write!(socket, "{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    let mut reply = String::new();
    socket.read_to_string(&mut reply).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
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
