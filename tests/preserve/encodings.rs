//! Saving a text in the encoding that it was loaded from.

use std::io::Write;

use bumpjson::Printer;

/// `text` in UTF-8, then UTF-16 and UTF-32 in both byte orders.
fn forms(text: &str) -> [Vec<u8>; 5] {
    [
        text.into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ]
}

#[test]
fn a_file_is_saved_in_its_own_encoding_with_a_mark_only_if_it_had_one() {
    for mark in ["", "\u{FEFF}"] {
        let before = format!("{mark}[ \"{}\" ]\r\n", "aé€😀".repeat(3000));
        let after = before.replace(" ]", ",\"😀\" ]");
        for (before, after) in forms(&before).into_iter().zip(forms(&after)) {
            let mut doc = bumpjson::parse_reader(&before[..]).unwrap();
            doc.root_mut().push("😀").unwrap();
            doc.compact().unwrap();
            let (doc, mut saved) = (doc.clone(), Vec::new());
            Printer::preserving().to_writer(doc.encoding().writer(&mut saved), doc.root()).unwrap();
            assert!(saved == after, "{}", doc.encoding());
        }
    }
}

#[test]
fn a_character_may_be_split_between_writes() {
    let text = "\"aé€😀\"";
    for form in forms(text) {
        let encoding = bumpjson::parse_reader(&form[..]).unwrap().encoding();
        for size in 1..6 {
            let mut saved = Vec::new();
            let mut writer = encoding.writer(&mut saved);
            text.as_bytes().chunks(size).for_each(|chunk| writer.write_all(chunk).unwrap());
            writer.flush().unwrap();
            drop(writer);
            assert_eq!(saved, form);
        }
    }
}

#[test]
fn bytes_that_are_not_utf8_cannot_be_converted() {
    let encoding = bumpjson::parse_reader(&forms("[]")[1][..]).unwrap().encoding();
    for pieces in [[&b"a"[..], b"\xFF"], [b"\xE2\x82", b"a"]] {
        let mut writer = encoding.writer(Vec::new());
        writer.write_all(pieces[0]).unwrap();
        assert_eq!(
            writer.write_all(pieces[1]).unwrap_err().kind(),
            std::io::ErrorKind::InvalidData
        );
    }
}
