//! Misuse that must not compile.
//!
//! Each case has a twin that compiles, and differs only in the order of its last two lines. Stable
//! rustdoc ignores the error codes; `.ci/run sanitizer` checks them.
//!
//! A value cannot outlive its document.
//!
//! ```
//! let doc = bumpjson::parse("[1]").unwrap();
//! let value = doc.root();
//! assert_eq!(value.len(), 1);
//! drop(doc);
//! ```
//!
//! ```compile_fail,E0505
//! let doc = bumpjson::parse("[1]").unwrap();
//! let value = doc.root();
//! drop(doc);
//! assert_eq!(value.len(), 1);
//! ```
//!
//! Nor can a string that was unescaped into the document's arena.
//!
//! ```
//! let doc = bumpjson::parse(r#""a\n""#).unwrap();
//! let text = doc.root().as_str();
//! assert_eq!(text, Some("a\n"));
//! drop(doc);
//! ```
//!
//! ```compile_fail,E0505
//! let doc = bumpjson::parse(r#""a\n""#).unwrap();
//! let text = doc.root().as_str();
//! drop(doc);
//! assert_eq!(text, Some("a\n"));
//! ```
//!
//! A document cannot outlive its input.
//!
//! ```
//! let input = String::from("[1]");
//! let doc = bumpjson::parse(&input).unwrap();
//! drop(doc);
//! drop(input);
//! ```
//!
//! ```compile_fail,E0505
//! let input = String::from("[1]");
//! let doc = bumpjson::parse(&input).unwrap();
//! drop(input);
//! drop(doc);
//! ```
//!
//! The input cannot change under a reused parser's document.
//!
//! ```
//! let (mut parser, mut input) = (bumpjson::Parser::new(), String::from("[1]"));
//! let doc = parser.parse(&input).unwrap();
//! drop(doc);
//! input.clear();
//! ```
//!
//! ```compile_fail,E0502
//! let (mut parser, mut input) = (bumpjson::Parser::new(), String::from("[1]"));
//! let doc = parser.parse(&input).unwrap();
//! input.clear();
//! drop(doc);
//! ```
//!
//! A value cannot outlive the parser's next parse.
//!
//! ```
//! let mut parser = bumpjson::Parser::new();
//! let doc = parser.parse("[1]").unwrap();
//! assert_eq!(doc.root().len(), 1);
//! parser.parse("2").unwrap();
//! ```
//!
//! ```compile_fail,E0499
//! let mut parser = bumpjson::Parser::new();
//! let doc = parser.parse("[1]").unwrap();
//! parser.parse("2").unwrap();
//! assert_eq!(doc.root().len(), 1);
//! ```
//!
//! Nor can an extracted value.
//!
//! ```
//! let mut parser = bumpjson::Parser::new();
//! let value = parser.extract("[1]", &["/0"]).unwrap().next().flatten();
//! assert!(value.is_some());
//! parser.parse("2").unwrap();
//! ```
//!
//! ```compile_fail,E0499
//! let mut parser = bumpjson::Parser::new();
//! let value = parser.extract("[1]", &["/0"]).unwrap().next().flatten();
//! parser.parse("2").unwrap();
//! assert!(value.is_some());
//! ```
//!
//! A stream's document cannot outlive the next chunk.
//!
//! ```
//! let mut stream = bumpjson::stream::PushStream::new(bumpjson::stream::Format::Lines);
//! stream.push("[1]\n").unwrap();
//! let doc = stream.next_document().unwrap().unwrap();
//! assert_eq!(doc.root().len(), 1);
//! stream.push("2").unwrap();
//! ```
//!
//! ```compile_fail,E0499
//! let mut stream = bumpjson::stream::PushStream::new(bumpjson::stream::Format::Lines);
//! stream.push("[1]\n").unwrap();
//! let doc = stream.next_document().unwrap().unwrap();
//! stream.push("2").unwrap();
//! assert_eq!(doc.root().len(), 1);
//! ```
//!
//! A document cannot outlive a reset of the caller's arena.
//!
//! ```
//! let mut arena = bumpjson::bumpalo::Bump::new();
//! let doc = bumpjson::Parser::new().parse_in(&arena, "[1]").unwrap();
//! drop(doc);
//! arena.reset();
//! ```
//!
//! ```compile_fail,E0502
//! let mut arena = bumpjson::bumpalo::Bump::new();
//! let doc = bumpjson::Parser::new().parse_in(&arena, "[1]").unwrap();
//! arena.reset();
//! drop(doc);
//! ```
//!
//! A value cannot be held across an edit, which may move the nodes.
//!
//! ```
//! let mut doc = bumpjson::parse("[1]").unwrap();
//! let value = doc.root();
//! assert_eq!(value.len(), 1);
//! doc.root_mut().push(2).unwrap();
//! ```
//!
//! ```compile_fail,E0502
//! let mut doc = bumpjson::parse("[1]").unwrap();
//! let value = doc.root();
//! doc.root_mut().push(2).unwrap();
//! assert_eq!(value.len(), 1);
//! ```
//!
//! A document cannot outlive a string that it was lent.
//!
//! ```
//! let text = String::from("lent");
//! let mut doc = bumpjson::parse("[]").unwrap();
//! doc.root_mut().push(bumpjson::build::Borrowed(&text)).unwrap();
//! drop(doc);
//! drop(text);
//! ```
//!
//! ```compile_fail,E0505
//! let text = String::from("lent");
//! let mut doc = bumpjson::parse("[]").unwrap();
//! doc.root_mut().push(bumpjson::build::Borrowed(&text)).unwrap();
//! drop(text);
//! drop(doc);
//! ```
//!
//! Using this crate must not change what the compiler infers about primitive types. This has to be a
//! crate of its own, since the tests link serde_json, which does change it.
//!
//! ```standalone_crate
//! assert!(bumpjson::parse("1").unwrap().root() == 1usize);
//! assert!(1usize == "1".parse().unwrap() && 0.5f32 == "0.5".parse().unwrap());
//! assert!(true == "true".parse().unwrap() && 3u64 == [1u64, 2].iter().sum());
//! assert_eq!(Vec::<i64>::new(), []);
//! ```
