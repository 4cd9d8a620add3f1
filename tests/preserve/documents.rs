//! What counts as the source of each kind of document, and the printer's options.

use bumpjson::stream::{Format, PartialDocument, SliceStream};
use bumpjson::{Document, Duplicates, ErrorKind, NonFinite, Options, Parser, Printer};

use crate::common::generate::Rng;
use crate::common::{conformance, corpus, files};
use crate::model::{kept, lenient};
use crate::{check, printed};

/// Also with `Null`, which makes the printer open every container. Returns how many files it took.
fn check_unedited(files: Vec<(String, Vec<u8>)>) -> usize {
    let parsed =
        files.iter().filter_map(|(name, bytes)| Some((name, bytes, lenient().parse(bytes).ok()?)));
    let check = |(name, bytes, doc): &(&String, &Vec<u8>, Document<'_>)| {
        assert_eq!(kept(doc).as_bytes(), *bytes, "{name}");
        if let Ok(text) = Printer::preserving().non_finite(NonFinite::Refuse).to_string(doc.root())
        {
            assert_eq!(text.as_bytes(), *bytes, "{name}");
        }
    };
    parsed.inspect(check).count()
}

#[test]
fn an_unedited_document_prints_as_its_source() {
    let text =
        "\u{FEFF} // a\r\n{ \"\\u0061\" :\t[1.50,-0E0 , NaN,\"\\ud800\\/\t\",], } /* z */\n\n";
    assert_eq!(printed(Printer::preserving(), lenient(), text).unwrap(), text);
    assert_eq!(printed(Printer::preserving(), lenient(), " 1e1 ").unwrap(), " 1e1 ");
    assert!(check_unedited(files(corpus("valid"))) > 0);
}

#[test]
#[ignore = "needs the public suites"]
fn conformance_files_print_as_their_source() {
    assert!(check_unedited(files(conformance("parsing"))) >= 95);
}

#[test]
fn every_destination_gets_the_same_text() {
    let text = format!("[\"{}\", 1] // end", "é".repeat(20_000));
    let mut doc = lenient().parse(&text).unwrap();
    doc.root_mut().push(2).unwrap();
    let (printer, after) = (Printer::preserving(), text.replace("1]", "1, 2]"));
    let mut buffer = b"> ".to_vec();
    printer.append(&mut buffer, doc.root()).unwrap();
    assert_eq!(buffer, format!("> {after}").as_bytes());
    let mut exact = vec![0; after.len()];
    assert_eq!(printer.to_slice(&mut exact, doc.root()), Ok(after.len()));
    assert_eq!(exact, after.as_bytes());
    let error = printer.to_slice(&mut exact[1..], doc.root()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BufferTooSmall);
}

#[test]
fn a_new_root_keeps_the_text_around_it_and_the_style_of_the_old() {
    check(
        "\u{FEFF}// a\n[\n\t1\n] // z\n",
        r#"replace  {"k":2}"#,
        "\u{FEFF}// a\n{\n\t\"k\": 2\n} // z\n",
    );
    check(" 1\n", "replace  [1,2]", " [1,2]\n");
    let set = |doc: &mut Document<'_>| {
        let new = doc.create(true)?.id();
        doc.root_mut().set(new)
    };
    crate::check_edit("/* a */ [1, \"]\"] // z", set, "/* a */ true // z");
}

#[test]
fn another_value_prints_without_what_is_around_it() {
    let mut doc = lenient().parse("// a\n{\"a\": [ 1 /* one */ ] // z\n}").unwrap();
    let inner = |doc: &Document<'_>| Printer::preserving().to_string(doc.root().get("a").unwrap());
    assert_eq!(inner(&doc).unwrap(), "[ 1 /* one */ ]");
    doc.pointer_mut("/a/0").unwrap().set(2).unwrap();
    assert_eq!(inner(&doc).unwrap(), "[ 2 /* one */ ]");

    let mut parser = Parser::new();
    let found = parser.extract(" {\"a\": [ 1 ]} ", &["/a"]).unwrap().next().flatten().unwrap();
    assert_eq!(Printer::preserving().to_string(found).unwrap(), "[ 1 ]");
}

#[test]
fn a_document_with_no_source_prints_compactly() {
    assert_eq!(kept(&bumpjson::json!({"a": [1, 2]}).unwrap()), r#"{"a":[1,2]}"#);
}

#[test]
fn a_prefix_prints_as_the_bytes_that_it_took() {
    let host = "size =  [640,  480]; draw";
    let mut parser = Parser::new();
    let (mut doc, end) = parser.parse_at(host, 6).unwrap();
    assert_eq!(kept(&doc), &host[6..end]);
    doc.root_mut().push(8).unwrap();
    assert_eq!(kept(&doc), "  [640,  480,  8]");
    assert_eq!(kept(&bumpjson::parse_prefix(b" 12 \xFF").unwrap().0), " 12");
}

#[test]
fn a_reused_parser_forgets_the_edits_of_its_last_document() {
    let mut parser = Parser::new();
    for (text, after) in [("[1, 2]", "[1, 0]"), ("[  333,4444 ]", "[  333,0 ]")] {
        let mut doc = parser.parse(text).unwrap();
        doc.pointer_mut("/1").unwrap().set(0).unwrap();
        assert_eq!(kept(&doc), after);
    }
}

#[test]
fn a_document_of_a_stream_prints_as_its_value_alone() {
    // Enough lines that most are scanned in a run.
    let lines = " { \"a\": 1 } \r\n".repeat(400);
    let elements = format!("[{} {{ \"a\": 1 }}]", " { \"a\": 1 } ,\n".repeat(399));
    for (format, text) in [
        (Format::Lines, &lines),
        (Format::Concatenated, &lines),
        (Format::ArrayElements, &elements),
    ] {
        let (mut stream, mut count) = (SliceStream::new(text, format), 0);
        while let Some(doc) = stream.next_document() {
            let mut doc = doc.unwrap();
            assert_eq!(kept(&doc), "{ \"a\": 1 }");
            doc.root_mut().insert("b", [2, 3]).unwrap();
            assert_eq!(kept(&doc), "{ \"a\": 1, \"b\": [2, 3] }");
            assert_eq!(kept(&doc.clone()), kept(&doc));
            doc.root_mut().set([4, 5]).unwrap();
            assert_eq!(kept(&doc), "[4, 5]");
            count += 1;
        }
        assert_eq!(count, 400);
    }
}

#[test]
fn an_indented_element_of_a_stream_keeps_its_lines_as_they_are() {
    let element = "{\n    \"a\": 1\n  }";
    let text = format!("[\n  {element},\n  {element}\n]");
    let mut stream = SliceStream::new(&text, Format::ArrayElements);
    for _ in 0..2 {
        let mut doc = stream.next_document().unwrap().unwrap();
        assert_eq!(kept(&doc), element);
        doc.root_mut().insert("b", [2]).unwrap();
        assert_eq!(kept(&doc), element.replace('1', "1,\n    \"b\": [\n      2\n    ]"));
    }
}

#[test]
fn a_document_that_is_cut_off_anywhere_prints_as_what_it_shows() {
    let random = (0..40).map(Rng::new).map(|mut rng| crate::model::document(&mut |n| rng.below(n)));
    for source in random.chain(["[1, // é😀\n2] // é😀".into()]) {
        let mut partial = PartialDocument::with_options(lenient());
        for &byte in source.as_bytes().iter().take(400) {
            partial.push([byte]).unwrap();
            let Some(root) = partial.root() else { continue };
            let text = Printer::preserving().to_string(root).unwrap();
            let shown = lenient().parse(&text).map(|doc| doc.to_string());
            assert_eq!(shown, Ok(root.to_json()), "{text:?} from {source:?}");
        }
    }
}

#[test]
fn members_that_last_wins_hides_stay_until_their_object_changes() {
    let text = r#"[{"a": 1, "b": 2, "a": 3 /* last */}, 0]"#;
    let mut doc = lenient().duplicates(Duplicates::LastWins).parse(text).unwrap();
    doc.pointer_mut("/1").unwrap().set(9).unwrap();
    assert_eq!(kept(&doc), text.replace('0', "9"));
    doc.pointer_mut("/0/a").unwrap().set(4).unwrap();
    assert_eq!(kept(&doc), r#"[{"a": 4 /* last */, "b": 2}, 9]"#);
}

#[test]
fn escaping_options_reach_copied_text() {
    let text = "\u{FEFF}[ \"é</script>\" /* <é> */ ]";
    let ascii = printed(Printer::preserving().ascii_only(true), lenient(), text);
    assert_eq!(ascii.unwrap(), r#"[ "\u00e9</script>" /* <\u00e9> */ ]"#);
    let safe = printed(Printer::preserving().html_safe(true), lenient(), text);
    assert_eq!(safe.unwrap(), text.replace('<', r"\u003c").replace('>', r"\u003e"));
}

#[test]
fn a_policy_for_non_finite_numbers_reaches_copied_text() {
    let (text, options) = ("[ {\"a\": NaN}, 1.0 ]", Options::new().non_finite(true));
    let with = |policy| printed(Printer::preserving().non_finite(policy), options, text);
    assert_eq!(with(NonFinite::Null).unwrap(), "[ {\"a\": null}, 1.0 ]");
    assert_eq!(with(NonFinite::Refuse).unwrap_err().kind(), ErrorKind::NonFinite);
}
