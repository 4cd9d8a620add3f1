//! Many lines at hand are scanned together. That must not show in any result.

use bumpjson::stream::{Format, PushStream};
use bumpjson::{Duplicates, Options};

use crate::common::backends;
use crate::common::generate::{self, Rng};
use crate::drive::{pushed, sliced};

const ODD_LINES: [&[u8]; 22] = [
    b"",
    b"\r",
    b" \t ",
    b"\t[1,\t2\r]\t \r",
    b"7",
    b"\"text\"",
    b"[1\n]",
    b"[1,\n2]",
    b"{\"a\":\n1}",
    b"[1e5\n,2]",
    b"[\"open",
    b"[\"a\\",
    b"[] []",
    b"[]]",
    b"[1,]",
    b"[NaN]",
    b"[1 /* a\n */]",
    b"[\"\xFF\"]",
    b"[\"\xE2\x82",
    b"\xEF\xBB\xBF[]",
    br#"{"k":1,"k":"\ud83d\ude00"}"#,
    b"[[[[[[[[[[]]]]]]]]]]",
];

#[test]
fn an_odd_line_among_many_reads_as_it_does_alone() {
    let usual = generate::small_documents(400, 100, 1);
    let mut rng = Rng::new(2);
    let variants: [fn(Options) -> Options; 4] = [
        |options| options,
        |options| options.max_depth(8).max_size(110).duplicates(Duplicates::Refuse),
        |options| options.lenient(true).comments(false).duplicates(Duplicates::LastWins),
        |options| options.lenient(true),
    ];
    for options in backends().flat_map(|options| variants.map(|vary| vary(options))) {
        for odd in ODD_LINES {
            let mut lines: Vec<_> = usual.iter().map(String::as_bytes).collect();
            lines.insert(rng.below(lines.len()), odd);
            let input = lines.join(&b'\n');
            // Chunks this small never leave enough at hand.
            let alone = pushed(input.chunks(50), Format::Lines, options);
            assert!(alone.len() >= usual.len());
            assert!(sliced(&input, Format::Lines, options) == alone, "{}", odd.escape_ascii());
            let chunks = input.chunks(2500 + rng.below(9000));
            assert!(pushed(chunks, Format::Lines, options) == alone, "{}", odd.escape_ascii());
        }
    }
}

#[test]
fn pushing_between_documents_loses_none() {
    let input = generate::lines(300_000, 3);
    let expected = sliced(&input, Format::Lines, Options::new());
    let (mut stream, mut items) = (PushStream::new(Format::Lines), Vec::new());
    for chunk in input.as_bytes().chunks(5000) {
        stream.push(chunk).unwrap();
        items.extend((0..12).filter_map(|_| stream.next_document().map(crate::drive::item)));
        assert!(!stream.is_finished());
    }
    stream.finish();
    items.extend(crate::drive::ready(&mut stream));
    assert!(stream.is_finished() && items == expected);
}
