//! What must hold for any input and any chunking. The fuzz targets share this file.

#![allow(dead_code, reason = "each fuzz target uses its own part")]

use std::ops::Range;

use bumpjson::stream::{PartialDocument, PushStream, SliceStream};
use bumpjson::{
    Category, Document, Duplicates, Error, ErrorKind, Kind, NonFinite, Options, Printer, Value,
};

/// A document as compact text, with its span; or an error.
pub type Item = Result<(String, Range<usize>), Error>;

pub fn text(value: Value<'_>) -> String {
    Printer::compact().non_finite(NonFinite::Literal).to_string(value).unwrap()
}

pub fn item(result: Result<Document<'_>, Error>) -> Item {
    result.map(|doc| (text(doc.root()), doc.root().span().unwrap()))
}

/// `input` in chunks whose sizes go round `sizes`.
pub fn chunks<'i>(mut input: &'i [u8], sizes: &'i [usize]) -> impl Iterator<Item = &'i [u8]> {
    sizes.iter().cycle().map_while(move |&size| {
        (!input.is_empty()).then(|| input.split_off(..size.min(input.len())).unwrap())
    })
}

pub fn drain(mut stream: SliceStream<'_>) -> Vec<Item> {
    std::iter::from_fn(|| stream.next_document().map(item)).collect()
}

pub fn feed(mut stream: PushStream, input: &[u8], sizes: &[usize]) -> Vec<Item> {
    let mut items = Vec::new();
    for chunk in chunks(input, sizes).map(Some).chain([None]) {
        match chunk {
            Some(chunk) => stream.push(chunk).unwrap(),
            None => stream.finish(),
        }
        items.extend(std::iter::from_fn(|| stream.next_document().map(item)));
    }
    items
}

/// The array at `pointer` streams the same however it is cut. Returns what it gives.
pub fn array_in_chunks(
    input: &[u8],
    pointer: &str,
    sizes: &[usize],
    options: Options,
) -> Vec<Item> {
    let items = drain(SliceStream::array_at(input, pointer, options).unwrap());
    let pushed = feed(PushStream::array_at(pointer, options).unwrap(), input, sizes);
    assert_eq!(pushed, items, "{pointer} in {sizes:?} of {}", input.escape_ascii());
    items
}

/// Its elements, or its first error, are also those of `parse`. Returns whether the input is valid.
pub fn array_at(input: &[u8], pointer: &str, sizes: &[usize], options: Options) -> bool {
    // These apply to each element, and `parse` applies them to the whole.
    let options = options.max_size(usize::MAX).max_depth(usize::MAX).duplicates(Duplicates::Keep);
    let items = array_in_chunks(input, pointer, sizes, options);
    let case = format!("{pointer} of {}", input.escape_ascii());
    let error = items.last().and_then(|item| item.as_ref().err());
    match (options.parse(input), error) {
        (Ok(doc), _) => {
            match doc.root().pointer(pointer) {
                Some(array) if array.is_array() => {
                    let elements = array.elements().map(|e| Ok((text(e), e.span().unwrap())));
                    assert_eq!(items, Vec::from_iter(elements), "{case}");
                }
                other => {
                    let kind = other.map_or(ErrorKind::NotFound, |_| ErrorKind::WrongType);
                    let found = error.map(|error| (error.kind(), error.pointer()));
                    assert_eq!((items.len(), found), (1, Some((kind, Some(pointer)))), "{case}");
                }
            }
            return true;
        }
        // `parse` takes any value there, and only looks for UTF-16 at the very start.
        (Err(_), Some(found)) if found.kind() == ErrorKind::WrongType => {}
        (Err(a), Some(b)) if [a.kind(), b.kind()].contains(&ErrorKind::Encoding) => {}
        (Err(expected), Some(found)) => {
            let expected = expected.locate(input);
            let place = |e: &Error| (e.kind(), e.offset(), e.line(), e.column());
            assert_eq!(place(found), place(&expected), "{case}");
            let (found, expected) = (found.pointer(), expected.pointer());
            // At an end or in a comment after a value, either a child or its container may be named.
            let kind = error.unwrap().kind();
            let vague = matches!(kind, ErrorKind::UnexpectedEnd | ErrorKind::InvalidUtf8);
            let parent = |path: Option<&str>| Some(path?.rsplit_once('/')?.0.to_string());
            let near = parent(found).as_deref() == expected || parent(expected).as_deref() == found;
            let cut = found.is_some_and(|path| path.contains("..."));
            assert!(found == expected || (vague && near) || cut, "{found:?} {expected:?}: {case}");
        }
        (Err(expected), None) => panic!("{expected} was missed: {case}"),
    }
    false
}

/// What a partial document showed.
enum Shown {
    Finished(String),
    String(String),
    Container(Kind, Vec<(Option<String>, Shown)>),
}

fn children(value: Value<'_>) -> impl Iterator<Item = (Option<&str>, Value<'_>)> {
    let members = value.members().map(|(key, value)| (Some(key), value));
    value.elements().map(|element| (None, element)).chain(members)
}

impl Shown {
    fn of(value: Value<'_>, partial: &PartialDocument) -> Self {
        assert_eq!(partial.is_unfinished(value), value.span().is_none());
        match value.as_str() {
            _ if !partial.is_unfinished(value) => Self::Finished(text(value)),
            Some(string) => Self::String(string.into()),
            None => {
                let child = |(key, value): (Option<&str>, _)| {
                    (key.map(String::from), Self::of(value, partial))
                };
                Self::Container(value.kind(), children(value).map(child).collect())
            }
        }
    }

    fn is_kept_by(&self, value: Value<'_>) -> bool {
        match self {
            Self::Finished(old) => *old == text(value),
            Self::String(old) => value.as_str().is_some_and(|new| new.starts_with(old)),
            Self::Container(kind, old) => {
                let kept = |((key, old), (new_key, new)): (&(Option<String>, Self), _)| {
                    key.as_deref() == new_key && old.is_kept_by(new)
                };
                *kind == value.kind()
                    && old.len() <= value.len()
                    && old.iter().zip(children(value)).all(kept)
            }
        }
    }
}

/// After each chunk, what is shown has only grown, and there is an error just if `parse` finds one in
/// the text so far. The end is that of `parse`. Returns whether the input is valid.
pub fn partial(input: &[u8], sizes: &[usize], options: Options, policy: Duplicates) -> bool {
    let options = options.duplicates(policy);
    let case = format!("{sizes:?} of {} {options:?}", input.escape_ascii());
    let mut partial = PartialDocument::with_options(options);
    let (mut len, mut shown, mut failure) = (0, None::<Shown>, None);
    for chunk in chunks(input, sizes) {
        len += chunk.len();
        let error = partial.push(chunk).err();
        if failure.is_some() {
            assert_eq!(error, failure, "{case}");
        } else {
            let expected = options.parse(&input[..len]).err();
            let in_mark = |error: &Error| {
                error.kind() == ErrorKind::InvalidValue && b"\xEF\xBB".starts_with(&input[..len])
            };
            let expected =
                expected.filter(|error| error.classify() != Category::Eof && !in_mark(error));
            let place = |error: &Error| (error.kind(), error.offset());
            match (error.as_ref().map(place), expected.as_ref().map(place)) {
                // `parse` looks for these last, so the text before one is valid.
                (Some((ErrorKind::DuplicateKey, at)), _) => {
                    let keeping = options.duplicates(Duplicates::Keep).parse(&input[..at]);
                    assert_eq!(keeping.unwrap_err().classify(), Category::Eof, "{case}");
                    assert!(options.parse(input).is_err(), "{case}");
                }
                // `parse` waits for the end of the escape, and then agrees however that ends. Both
                // blame the encoding instead if the text starts as UTF-16 does.
                (found @ Some((ErrorKind::LoneSurrogate | ErrorKind::Encoding, _)), None) => {
                    for digits in ["dc00", "c000", "0000"] {
                        let longer = [&input[..len], digits.as_bytes()].concat();
                        let later = options.max_size(usize::MAX).parse(&longer).err();
                        assert_eq!(found, later.as_ref().map(place), "at {len}: {case}");
                    }
                }
                (found, expected) => assert_eq!(found, expected, "at {len}: {case}"),
            }
            failure = error;
        }
        if let Some(old) = shown.filter(|_| policy != Duplicates::LastWins) {
            assert!(partial.root().is_some_and(|root| old.is_kept_by(root)), "at {len}: {case}");
        }
        shown = partial.root().map(|root| Shown::of(root, &partial));
    }
    let expected = options.parse(input).map_err(|error| error.locate(input));
    if let Ok(doc) = &expected
        && (partial.root().is_some() || !doc.root().is_number())
    {
        assert!(partial.is_complete(), "{case}");
        let mut pairs = vec![(partial.root().unwrap(), doc.root())];
        assert_eq!(text(pairs[0].0), text(pairs[0].1), "{case}");
        while let Some((found, expected)) = pairs.pop() {
            assert_eq!(found.span(), expected.span(), "{case}");
            assert_eq!(found.as_f64().map(f64::to_bits), expected.as_f64().map(f64::to_bits));
            pairs.extend(children(found).zip(children(expected)).map(|(a, b)| (a.1, b.1)));
        }
    }
    let valid = expected.is_ok();
    match (item(partial.finish()), item(expected)) {
        // The text that is over the limit is not kept, so it cannot be shown.
        (Err(a), Err(b)) if b.kind() == ErrorKind::SizeLimit => {
            assert_eq!((a.kind(), a.offset()), (b.kind(), b.offset()));
        }
        (found, expected) => assert_eq!(found, expected, "{case}"),
    }
    valid
}
