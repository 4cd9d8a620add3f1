//! A stream gives the same documents and errors however its input is cut into chunks.

#![no_main]

use std::io::Read;
use std::ops::Range;

use bumpjson::stream::{Format, PushStream, ReadStream, SliceStream};
use bumpjson::{Document, Result};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (input, mut choices) = bumpjson_fuzz::split(data);
    let options = choices.options().control_characters(choices.flag());
    let format = choices.pick(&[
        Format::Lines,
        Format::Concatenated,
        Format::ArrayElements,
        Format::Sequence,
    ]);
    let scale = choices.pick(&[1, 1, 1, 67]);
    let sizes = [(); 4].map(|()| 1 + choices.below(64) * scale);

    let mut slice = SliceStream::with_options(&input, format, options);
    let whole: Vec<_> = std::iter::from_fn(|| slice.next_document().map(observe)).collect();

    let (mut push, mut pushed) = (PushStream::with_options(format, options), Vec::new());
    let mut chunks = Chunks { rest: &input, sizes };
    while !chunks.rest.is_empty() {
        push.push(chunks.take_up_to(usize::MAX)).unwrap();
        pushed.extend(std::iter::from_fn(|| push.next_document().map(observe)));
    }
    push.finish();
    pushed.extend(std::iter::from_fn(|| push.next_document().map(observe)));
    assert_eq!(pushed, whole);

    let mut stream = ReadStream::with_options(
        Chunks { rest: &input, sizes },
        format,
        options.replace_invalid_utf8(choices.flag()),
    );
    if let Some(Ok(_)) = stream.next_document() {
        let (reader, unused) = stream.into_parts();
        assert!(input.ends_with(&[&unused, reader.rest].concat()));
    }

    // A reader also takes UTF-16 and UTF-32, so it is compared with another reader.
    let read = |sizes| {
        let mut stream = ReadStream::with_options(Chunks { rest: &input, sizes }, format, options);
        std::iter::from_fn(|| stream.next_document().map(observe)).collect::<Vec<_>>()
    };
    let may_be_wide = input.iter().take(4).any(|byte| matches!(byte, 0 | 0xFE | 0xFF));
    assert_eq!(read(sizes), if may_be_wide { read([usize::MAX; 4]) } else { whole });
});

fn observe(result: Result<Document<'_>>) -> Result<(String, Option<Range<usize>>)> {
    result.map(|doc| (bumpjson_fuzz::text(doc.root()), doc.root().span()))
}

struct Chunks<'i> {
    rest: &'i [u8],
    sizes: [usize; 4],
}

impl<'i> Chunks<'i> {
    fn take_up_to(&mut self, most: usize) -> &'i [u8] {
        self.sizes.rotate_left(1);
        self.rest.split_off(..self.sizes[0].min(most).min(self.rest.len())).unwrap()
    }
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.take_up_to(buffer.len()).read(buffer)
    }
}
