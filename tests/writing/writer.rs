//! Writing by hand, and the indented layouts.

use bumpjson::{ErrorKind, Kind, Printer, Result, Value, Writer, parse};
use proptest::prelude::*;

use crate::common::{any_json, seeded};

/// Pushes `value` piece by piece, and what is more than `levels` down as whole values.
fn push(writer: &mut Writer<'_>, value: Value<'_>, levels: u8) -> Result<()> {
    match value.kind() {
        _ if levels == 0 => writer.value(value),
        Kind::Array => {
            writer.begin_array()?;
            value.elements().try_for_each(|element| push(writer, element, levels - 1))?;
            writer.end_array()
        }
        Kind::Object => {
            writer.begin_object()?;
            for (key, member) in value.members() {
                writer.key(key)?;
                push(writer, member, levels - 1)?;
            }
            writer.end_object()
        }
        Kind::String => writer.value(value.as_str()),
        Kind::Bool | Kind::Null => writer.value(value.as_bool()),
        Kind::Number => match value.as_i64() {
            Some(integer) => writer.value(integer),
            None => writer.value(value),
        },
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn pushing_a_value_gives_what_printing_it_gives(json in any_json(), levels in 0..7u8) {
        let text = json.to_string();
        let doc = parse(&text).unwrap();
        let styles = [
            Printer::compact(),
            Printer::indented(2),
            Printer::indented(40),
            Printer::tabs().ascii_only(true),
            Printer::cjson(),
            Printer::canonical(),
            Printer::indented(1).sort_keys(true),
        ];
        for style in styles {
            let mut pushed = Vec::new();
            let mut writer = style.vec_writer(&mut pushed);
            push(&mut writer, doc.root(), levels).and_then(|()| writer.finish()).unwrap();
            assert_eq!(String::from_utf8(pushed).ok(), style.to_string(doc.root()).ok());
        }
    }
}

#[test]
fn every_short_sequence_of_calls_succeeds_only_if_it_is_json() {
    const CALLS: [&str; 6] = ["[", "]", "{", "}", "\"k\":", "1"];
    let mut valid = 0;
    for (len, code) in (0..=6).flat_map(|len| (0..6usize.pow(len)).map(move |code| (len, code))) {
        let (mut text, mut expected) = (String::from("x"), String::new());
        let mut writer = Printer::compact().string_writer(&mut text);
        for call in (0..len).map(|at| CALLS[code / 6usize.pow(at) % 6]) {
            if expected.ends_with([']', '}', '1']) && !["]", "}"].contains(&call) {
                expected.push(',');
            }
            expected += call;
            // Errors are ignored, as a careless caller would.
            let _ = match call {
                "[" => writer.begin_array(),
                "]" => writer.end_array(),
                "{" => writer.begin_object(),
                "}" => writer.end_object(),
                "1" => writer.value(1),
                _ => writer.key("k"),
            };
        }
        let result = writer.finish().map_err(|error| error.kind());
        if serde_json::from_str::<serde_json::Value>(&expected).is_ok() {
            assert_eq!((result, &text[1..]), (Ok(()), &*expected));
            valid += 1;
        } else {
            assert_eq!((result, &*text), (Err(ErrorKind::OutOfOrder), "x"), "{expected}");
        }
    }
    assert!(valid > 20);
}

#[test]
fn the_first_error_says_what_was_expected_and_stays() {
    let mut buffer = Vec::new();
    let mut writer = Printer::compact().vec_writer(&mut buffer);
    writer.begin_object().unwrap();
    let error = writer.value(1).unwrap_err();
    assert_eq!(error.to_string(), "expected a key or the end of the object, found a value");
    assert_eq!(writer.member("a", 1), Err(error.clone()));
    assert_eq!(writer.finish(), Err(error));
}

#[test]
fn raw_text_is_validated_and_otherwise_untouched() {
    let raw = |json: &str| {
        let mut text = String::new();
        let mut writer = Printer::compact().string_writer(&mut text);
        let _ = writer.raw(json);
        writer.finish().map(|()| text).map_err(|error| error.kind())
    };
    assert_eq!(raw(" [1,  \"\\/\"]\n").unwrap(), "[1,  \"\\/\"]");
    assert_eq!(raw("1,2"), Err(ErrorKind::TrailingBytes));
    assert_eq!(raw(""), Err(ErrorKind::EmptyInput));
}

#[cfg(feature = "std")]
#[test]
fn a_long_text_reaches_an_io_writer_whole_and_its_failure_comes_back() {
    let write = |sink: &mut dyn std::io::Write| {
        let mut writer = Printer::indented(2).io_writer(sink);
        writer.begin_array()?;
        (0..5000).try_for_each(|_| writer.value("é\n"))?;
        writer.end_array()?;
        writer.finish()
    };
    let mut text = Vec::new();
    write(&mut text).unwrap();
    assert_eq!(text, serde_json::to_vec_pretty(&vec!["é\n"; 5000]).unwrap());
    let short = text.len() - 1;
    assert_eq!(write(&mut &mut text[..short]).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn deep_indentation_is_right_at_every_width_and_with_any_room() {
    let input = format!("{}[1,[],\"s\"]{}", "{\"a\":[0,".repeat(20), "]}".repeat(20));
    let (doc, json) = (parse(&input).unwrap(), serde_json::from_str::<serde_json::Value>(&input));
    let by_one = serde_json::to_string_pretty(&json.unwrap()).unwrap().replace("  ", "\t");
    assert_eq!(Printer::tabs().to_string(doc.root()).unwrap(), by_one);
    for width in [0, 1, 2, 3, 31, 32, 33] {
        let expected = by_one.replace('\t', &" ".repeat(width));
        for room in (0..200).chain(expected.len() - 70..expected.len() + 70) {
            let mut buffer = Vec::with_capacity(room);
            Printer::indented(width).append(&mut buffer, doc.root()).unwrap();
            assert!(buffer == expected.as_bytes(), "{width} {room}");
        }
    }
}
