//! Documents that own their input, and what can cross threads.

use std::sync::Arc;
use std::thread;

use bumpjson::stream::{PushStream, SliceStream};
use bumpjson::{Document, Error, Options, Parser, Value, parse, parse_owned};

const TEXT: &str = r#"{"name": "Ada"}"#;

fn assert_not_copied(input: impl AsRef<[u8]> + Send + Sync + 'static) {
    let start = input.as_ref().as_ptr();
    let doc: Box<Document<'static>> = Box::new(parse_owned(input).unwrap());
    let name: &str = doc.root().require("/name").unwrap();
    assert_eq!((name, name.as_ptr()), ("Ada", start.wrapping_add(10)));
}

#[test]
fn each_type_of_input_is_kept_without_a_copy() {
    assert_not_copied(TEXT);
    assert_not_copied(String::from(TEXT));
    assert_not_copied(Vec::from(TEXT));
    assert_not_copied(Box::<[u8]>::from(TEXT.as_bytes()));
    assert_not_copied(Arc::<[u8]>::from(TEXT.as_bytes()));
    assert_not_copied(bytes::Bytes::from(format!("xx{TEXT}")).slice(2..));
}

#[test]
fn an_input_that_holds_its_bytes_inline_survives_a_move() {
    let docs = Vec::from_iter([*b"[\"a\"]", *b"[\"b\"]"].map(|text| parse_owned(text).unwrap()));
    assert_eq!(format!("{}{}", docs[0], docs[1]), r#"["a"]["b"]"#);
}

#[test]
fn the_input_is_released_with_the_document_or_the_error() {
    let input = Arc::<[u8]>::from(TEXT.as_bytes());
    let mut doc = parse_owned(input.clone()).unwrap();
    doc.root_mut().insert("age", 36).unwrap();
    doc.compact().unwrap();
    assert_eq!(doc.to_string(), r#"{"name":"Ada","age":36}"#);
    drop(doc);
    let error = Options::new().max_depth(0).parse_owned(input.clone()).unwrap_err();
    assert_eq!((Arc::strong_count(&input), error.line()), (1, Some(1)));
}

#[test]
fn threads_share_a_document_while_its_indexes_are_built() {
    let members = Vec::from_iter((0..3000).map(|n| format!("\"k{n}\":{n}")));
    let doc = Arc::new(parse_owned(format!("{{{}}}", members.join(","))).unwrap());
    let readers = [(); 4].map(|()| {
        let doc = Arc::clone(&doc);
        thread::spawn(move || {
            (0..3000).all(|n| doc.root().require(&format!("/k{n}")) == Ok::<u32, _>(n))
        })
    });
    assert!(readers.into_iter().all(|reader| reader.join().unwrap()));
}

#[test]
fn parsers_and_borrowed_documents_move_between_threads() {
    fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(Document<'_>, Value<'_>, Parser, Error, PushStream, SliceStream<'_>)>();

    let (mut parser, input) = (Parser::new(), String::from(TEXT));
    for doc in [parser.parse(&input).unwrap(), parse(&input).unwrap()] {
        assert_eq!(thread::scope(|s| s.spawn(move || doc.root().len()).join().unwrap()), 1);
    }
    let len = thread::spawn(move || parser.parse("[1, 2]").unwrap().root().len());
    assert_eq!(len.join().unwrap(), 2);
}
