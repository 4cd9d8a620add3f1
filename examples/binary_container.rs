//! Parses a binary container with JSON chunks, in the manner of glTF's GLB. The container's nodes
//! and the JSON trees share one arena, and are freed together.
//!
//! A file is `PACK`, then chunks. A chunk is a four-byte tag, a little-endian `u32` length and that
//! many bytes. A chunk tagged `JSON` holds one document, and may be padded with spaces or zeros.
//!
//! Run it with `cargo run --example binary_container`.

use std::error::Error;

use bumpjson::bumpalo::Bump;
use bumpjson::{Parser, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MAGIC: &[u8] = b"PACK";

/// One lifetime covers the file, the arena and the JSON.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Chunk<'a> {
    Json(Value<'a>),
    Binary(&'a [u8]),
}

fn parse<'a>(parser: &mut Parser, arena: &'a Bump, file: &'a [u8]) -> Result<&'a [Chunk<'a>]> {
    let mut rest = file.strip_prefix(MAGIC).ok_or("this is not a PACK file")?;
    let mut chunks = Vec::new();
    while !rest.is_empty() {
        let cut_short = format!("the chunk at byte {} is cut short", file.len() - rest.len());
        let (tag, body);
        (tag, body, rest) = split_chunk(rest).ok_or(cut_short)?;
        if tag != b"JSON" {
            chunks.push(Chunk::Binary(body));
            continue;
        }
        // The slice keeps the value within its chunk, and offsets still count from the file's start.
        let end = file.len() - rest.len();
        let (doc, used) = parser.parse_at_in(arena, &file[..end], end - body.len())?;
        if !file[used..end].iter().all(|byte| matches!(byte, b' ' | 0)) {
            return Err(format!("stray bytes after the JSON that ends at byte {used}").into());
        }
        // A document in an arena needs no drop, so the arena can hold that too.
        chunks.push(Chunk::Json(arena.alloc(doc).root()));
    }
    Ok(arena.alloc_slice_copy(&chunks))
}

/// The tag and the body of the first chunk, and what follows it.
fn split_chunk(bytes: &[u8]) -> Option<(&[u8; 4], &[u8], &[u8])> {
    let (tag, bytes) = bytes.split_first_chunk()?;
    let (len, bytes) = bytes.split_first_chunk()?;
    let (body, rest) = bytes.split_at_checked(u32::from_le_bytes(*len) as usize)?;
    Some((tag, body, rest))
}

/// The named pieces of the binary chunk, as the JSON chunk before it lists them.
fn views<'a>(chunks: &[Chunk<'a>]) -> Result<Vec<(&'a str, &'a [u8])>> {
    let [Chunk::Json(index), Chunk::Binary(data), ..] = *chunks else {
        return Err("expected a JSON chunk, then a binary one".into());
    };
    let view = |view: Value<'a>| {
        let range = view.require::<usize>("/start")?..view.require("/end")?;
        Ok((view.require("/name")?, data.get(range).ok_or("a view is out of range")?))
    };
    index.require::<bumpjson::Elements<'_>>("/views")?.map(view).collect()
}

fn pack(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut file = MAGIC.to_vec();
    for &(tag, body) in chunks {
        file.extend([tag, &(body.len() as u32).to_le_bytes(), body].concat());
    }
    file
}

fn sample() -> Vec<u8> {
    let index = br#"{"views": [{"name": "head", "start": 0, "end": 1},
                               {"name": "tail", "start": 1, "end": 4}]}"#;
    pack(&[
        (b"JSON", index),
        (b"DATA", b"\xFF\"\0\x80"),
        (b"JSON", b"{\"author\": \"Zo\\u00eb\"}\0\0"),
    ])
}

fn main() -> Result<()> {
    let (file, arena) = (sample(), Bump::new());
    let chunks = parse(&mut Parser::new(), &arena, &file)?;
    for (name, bytes) in views(chunks)? {
        println!("{name}: {bytes:02X?}");
    }
    println!("{} chunks in an arena of {} bytes", chunks.len(), arena.allocated_bytes());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(file: &[u8]) -> String {
        parse(&mut Parser::new(), &Bump::new(), file).unwrap_err().to_string()
    }

    #[test]
    fn the_json_names_pieces_of_the_binary_chunk() {
        let (file, arena) = (sample(), Bump::new());
        let chunks = parse(&mut Parser::new(), &arena, &file).unwrap();
        assert_eq!(views(chunks).unwrap(), [("head", &b"\xFF"[..]), ("tail", b"\"\0\x80")]);
    }

    #[test]
    fn the_chunks_and_the_decoded_strings_are_in_the_one_arena() {
        let (file, mut arena) = (sample(), Bump::with_capacity(8192));
        let chunks = parse(&mut Parser::new(), &arena, &file).unwrap();
        let Chunk::Json(credits) = chunks[2] else { panic!("{chunks:?}") };
        let author: &str = credits.require("/author").unwrap();
        assert_eq!(author, "Zoë");
        let addresses = [chunks.as_ptr().addr(), author.as_ptr().addr()];
        let block = arena.iter_allocated_chunks().next().unwrap().as_ptr_range();
        assert!(addresses.iter().all(|at| (block.start.addr()..block.end.addr()).contains(at)));
    }

    #[test]
    fn errors_give_offsets_in_the_file() {
        let second = |json| failure(&pack(&[(b"DATA", b"1234"), (b"JSON", json), (b"]]]]", b"")]));
        assert_eq!(second(b"[1, ?]"), "expected a value at byte 28");
        assert_eq!(second(b"[1"), "the input is cut short at byte 26");
        assert_eq!(second(b"[1] 2"), "stray bytes after the JSON that ends at byte 27");
        assert_eq!(failure(&sample()[..20]), "the chunk at byte 4 is cut short");
    }
}
