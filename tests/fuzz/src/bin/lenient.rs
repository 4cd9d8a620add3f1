//! Each leniency accepts exactly the texts that are strict JSON once its extension is rewritten.

#![no_main]

use bumpjson::Options;

#[derive(Clone, Copy, Debug)]
struct Leniency {
    comments: bool,
    trailing_commas: bool,
    non_finite: bool,
    lone_surrogates: bool,
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let strict = Options::new().backend(choices.backend());
    for bits in [0xF, choices.byte()] {
        let [comments, trailing_commas, non_finite, lone_surrogates] =
            [1, 2, 4, 8].map(|bit| bits & bit != 0);
        let leniency = Leniency { comments, trailing_commas, non_finite, lone_surrogates };
        let lenient = strict
            .comments(comments)
            .trailing_commas(trailing_commas)
            .non_finite(non_finite)
            .replace_lone_surrogates(lone_surrogates);
        let expected = rewrite(&input, leniency)
            .and_then(|text| strict.parse(&text).ok().map(|doc| doc.to_string()));
        assert_eq!(lenient.parse(&input).ok().map(|doc| doc.to_string()), expected, "{leniency:?}");
    }
});

/// A comment becomes a space, and NaN becomes `null` as it does when it is printed.
fn rewrite(mut rest: &[u8], allow: Leniency) -> Option<Vec<u8>> {
    str::from_utf8(rest).ok()?;
    let (mut out, mut in_string) = (Vec::<u8>::new(), false);
    while !rest.is_empty() {
        let (len, replacement) = match rest {
            [b'\\', ..] if in_string => match (unit(rest, 0), unit(rest, 6)) {
                (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, None),
                (Some(0xD800..0xE000), _) if allow.lone_surrogates => (6, Some("\\ufffd")),
                _ => (2, None),
            },
            [b'"', ..] => {
                in_string = !in_string;
                (1, None)
            }
            _ if in_string => (1, None),
            [b'/', b'/', ..] if allow.comments => {
                (rest.iter().take_while(|byte| !b"\n\r".contains(byte)).count(), Some(" "))
            }
            [b'/', b'*', body @ ..] if allow.comments => {
                (body.windows(2).position(|pair| pair == b"*/")? + 4, Some(" "))
            }
            [b']' | b'}', ..] if allow.trailing_commas => {
                if let Some(before) = out.trim_ascii_end().strip_suffix(b",")
                    && !matches!(before.trim_ascii_end().last(), Some(b'[' | b'{'))
                {
                    let comma = before.len();
                    out[comma] = b' ';
                }
                (1, None)
            }
            [b'N' | b'I' | b'-', ..] if allow.non_finite => ["NaN", "Infinity", "-Infinity"]
                .iter()
                .find(|word| rest.starts_with(word.as_bytes()))
                .map_or((1, None), |word| (word.len(), Some("null"))),
            _ => (1, None),
        };
        let original = rest.split_off(..len)?;
        out.extend(replacement.map_or(original, str::as_bytes));
    }
    Some(out)
}

/// The value of the `\u` escape at `at`.
fn unit(text: &[u8], at: usize) -> Option<u32> {
    let digits = text.get(at..at + 6)?.strip_prefix(b"\\u")?;
    digits.iter().try_fold(0, |sum, &digit| Some(sum * 16 + char::from(digit).to_digit(16)?))
}
