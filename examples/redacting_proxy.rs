//! What a proxy does to each request body: hides secrets at any depth, drops the `debug` member, and
//! records its own hop. It reads one body a line, and writes what it would pass on.
//!
//! ```sh
//! echo '{"user": {"password": "x"}, "debug": true}' | cargo run --example redacting_proxy
//! ```

use std::io::{self, Write};

use bumpjson::build::EmptyArray;

const SECRETS: [&str; 3] = ["password", "token", "api_key"];

pub fn forward(body: &str, request: usize) -> bumpjson::Result<String> {
    let mut doc = bumpjson::parse(body)?;
    doc.root_mut().remove_all("debug")?;
    doc.root_mut().for_each_descendant(|mut value| match value.key() {
        Some(key) if SECRETS.contains(&key) => value.set("[redacted]"),
        _ => Ok(()),
    })?;
    doc.set_pointer("/meta/request", request)?;
    doc.pointer_mut("/meta")?.get_or_insert("via", EmptyArray)?.push("proxy")?;
    Ok(doc.to_json())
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
