//! Two HTTP handlers. One reads a tree, limits what it accepts, and tells the client exactly what it got
//! wrong. The other is typed, through a stand-in for `axum::Json`.
//!
//! ```text
//! cargo run --manifest-path examples/axum-server/Cargo.toml
//! curl 127.0.0.1:3000/orders -d '{"user": {"id": 7}, "items": [{"count": "2"}]}'
//! curl 127.0.0.1:3000/quotes --json '{"item": "tea", "count": 2}'
//! ```

mod json;
mod quote;
#[cfg(test)]
mod tests;

use std::cell::RefCell;

use axum::Router;
use axum::body::Bytes;
use axum::extract::DefaultBodyLimit;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use bumpjson::{Document, Duplicates, Elements, Error, ErrorKind, Options, Parser, Result, json};

/// axum answers 413 as soon as a body passes this.
const BODY_LIMIT: usize = 64 << 10;

const OPTIONS: Options =
    Options::new().max_depth(16).max_memory(2 << 20).duplicates(Duplicates::Refuse);

thread_local! {
    /// A handler that does not await while it holds the document can share its thread's parser.
    /// One that does should call `OPTIONS.parse_owned(body)`.
    static PARSER: RefCell<Parser> = RefCell::new(Parser::with_options(OPTIONS));
}

async fn place_order(body: Bytes) -> Response {
    match PARSER.with_borrow_mut(|parser| receipt(&parser.parse(&body)?)) {
        Ok(receipt) => reply(StatusCode::OK, &receipt),
        Err(error) => refusal(&error.locate(&body)),
    }
}

fn receipt(order: &Document<'_>) -> Result<Document<'static>> {
    let user: u64 = order.root().require("/user/id")?;
    let mut count = 0;
    for item in order.root().require::<Elements>("/items")? {
        count += u64::from(item.require::<u16>("/count")?);
    }
    json!({"user": user, "count": count})
}

fn refusal(error: &Error) -> Response {
    let status = match error.kind() {
        ErrorKind::OutOfMemory => StatusCode::SERVICE_UNAVAILABLE,
        ErrorKind::MemoryLimit => StatusCode::PAYLOAD_TOO_LARGE,
        _ => StatusCode::BAD_REQUEST,
    };
    let body = json!({
        "error": error.message().to_string(),
        "pointer": error.pointer(),
        "line": error.line(),
        "column": error.column(),
    });
    body.map_or_else(|_| status.into_response(), |body| reply(status, &body))
}

fn reply(status: StatusCode, body: &Document<'_>) -> Response {
    (status, [(header::CONTENT_TYPE, "application/json")], body.to_string()).into_response()
}

fn serve(listener: std::net::TcpListener) -> std::io::Result<()> {
    let app =
        Router::new().route("/orders", post(place_order)).route("/quotes", post(quote::quote));
    serve_app(listener, app)
}

fn serve_app(listener: std::net::TcpListener, app: Router) -> std::io::Result<()> {
    let app = app.layer(DefaultBodyLimit::max(BODY_LIMIT));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, app).await })
}

fn main() -> std::io::Result<()> {
    let listener = std::net::TcpListener::bind("127.0.0.1:3000")?;
    println!("listening on {}", listener.local_addr()?);
    serve(listener)
}
