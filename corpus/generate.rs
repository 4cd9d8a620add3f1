//! Seeded JSON for tests and benchmarks.
//!
//! The same arguments give the same text on every platform. No object repeats a key, every number
//! is finite as an `f64`, and no string holds NUL, so that other parsers read the same values.

#![allow(
    dead_code,
    reason = "each test or benchmark that includes this file uses a different part of it"
)]

// A module imports only from those above it. The paths hold wherever this file is included from.
#[path = "generate/rng.rs"]
mod rng;

#[path = "generate/writer.rs"]
mod writer;

#[path = "generate/numbers.rs"]
mod numbers;

#[path = "generate/strings.rs"]
mod strings;

#[path = "generate/values.rs"]
mod values;

pub use rng::Rng;
use strings::unicode_escape;
pub use writer::Style;
use writer::{ARRAY, OBJECT, Writer};

/// What a generated document is made of. Each shape stresses a different part of a parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An array of flat objects with the same keys, like rows from a database.
    Records,
    /// An array of narrow trees. The whole document is less than 100 levels deep.
    DeepTrees,
    /// One object with a great many keys.
    WideObject,
    /// Text in characters of two, three and four bytes.
    NonLatin,
    /// Strings full of short escapes, runs of `\u` escapes and surrogate pairs.
    Escapes,
    /// Pairs of coordinates with 17 significant digits.
    Floats,
    /// Rows of floats with exponents.
    Exponents,
    /// Rows of integers of one to three digits.
    SmallIntegers,
    /// Files of source code, each in one string, as in a source map.
    SourceCode,
    /// Paragraphs with quotations and typographic punctuation.
    Prose,
    /// Messages whose body is a JSON document in a string.
    NestedJson,
    /// The text of `NonLatin` with every letter as a `\u` escape, as Python writes it.
    EscapedNonLatin,
    /// Pairs of integers of one to three digits and either sign, like the arcs of a map.
    SignedPairs,
    /// Schemas of objects within objects, which are mostly indentation when they are pretty.
    Schemas,
}

impl Shape {
    pub const ALL: [Self; 14] = [
        Self::Records,
        Self::DeepTrees,
        Self::WideObject,
        Self::NonLatin,
        Self::Escapes,
        Self::Floats,
        Self::Exponents,
        Self::SmallIntegers,
        Self::SourceCode,
        Self::Prose,
        Self::NestedJson,
        Self::EscapedNonLatin,
        Self::SignedPairs,
        Self::Schemas,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Records => "records",
            Self::DeepTrees => "deep-trees",
            Self::WideObject => "wide-object",
            Self::NonLatin => "non-latin",
            Self::Escapes => "escapes",
            Self::Floats => "floats",
            Self::Exponents => "exponents",
            Self::SmallIntegers => "small-integers",
            Self::SourceCode => "source-code",
            Self::Prose => "prose",
            Self::NestedJson => "nested-json",
            Self::EscapedNonLatin => "escaped-non-latin",
            Self::SignedPairs => "signed-pairs",
            Self::Schemas => "schemas",
        }
    }
}

/// One document of at least `approx_bytes`. It runs over by no more than one top-level item: under
/// a kilobyte, except for a deep tree, a schema, source code and prose.
pub fn document(shape: Shape, style: Style, approx_bytes: usize, seed: u64) -> String {
    let mut writer = Writer::new(style, approx_bytes, seed);
    let brackets = match shape {
        Shape::WideObject => OBJECT,
        _ => ARRAY,
    };
    writer.container(brackets, |w| {
        let mut index = 0;
        while w.out.len() < approx_bytes {
            w.separate();
            match shape {
                Shape::Records => w.record(index),
                Shape::DeepTrees => {
                    let levels = w.rng.between(8, 90);
                    w.tree(levels);
                }
                Shape::WideObject => w.numbered_member(index),
                Shape::NonLatin => w.message(index, String::push),
                Shape::Escapes => w.escaped_text(),
                Shape::Floats => w.array_of(2, Writer::long_float),
                Shape::Exponents => w.array_of(8, Writer::exponent_float),
                Shape::SmallIntegers => w.array_of(64, |w| w.integer(3)),
                Shape::SourceCode => w.source_file(),
                Shape::Prose => w.article(index),
                Shape::NestedJson => w.envelope(index),
                Shape::EscapedNonLatin => w.message(index, unicode_escape),
                Shape::SignedPairs => w.array_of(2, Writer::signed_integer),
                Shape::Schemas => w.schema(12),
            }
            index += 1;
        }
    });
    writer.out
}

/// Compact objects of about `approx_bytes` each, no two built to the same plan, so that a branch
/// predictor cannot learn them as it learns one document parsed again and again.
pub fn small_documents(count: usize, approx_bytes: usize, seed: u64) -> Vec<String> {
    let mut writer = Writer::new(Style::Compact, approx_bytes, seed);
    (0..count)
        .map(|_| {
            writer.out.clear();
            let size = approx_bytes * 3 / 4 + writer.rng.below(approx_bytes / 2);
            // Stop a little short, because the last member runs over.
            writer.irregular_object(size.saturating_sub(14), 0);
            writer.out.clone()
        })
        .collect()
}

/// At least `approx_bytes` of JSON Lines that resemble a service's log. Each line ends in `\n`.
pub fn lines(approx_bytes: usize, seed: u64) -> String {
    let mut writer = Writer::new(Style::Compact, approx_bytes, seed);
    let mut index = 0;
    while writer.out.len() < approx_bytes {
        writer.log_entry(index);
        writer.out.push('\n');
        index += 1;
    }
    writer.out
}
