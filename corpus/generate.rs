//! Seeded JSON for tests and benchmarks.
//!
//! The same arguments give the same text on every platform. No object repeats a key, every number
//! is finite as an `f64`, and no string holds NUL, so that other parsers read the same values.

#![allow(
    dead_code,
    reason = "each test or benchmark that includes this file uses a different part of it"
)]

/// The SplitMix64 generator: small, fast and well mixed from any seed, zero included.
#[derive(Clone, Debug)]
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn next_u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.0;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// A number in `0..n`, or zero when `n` is zero.
    pub fn below(&mut self, n: usize) -> usize {
        ((u128::from(self.next_u64()) * n as u128) >> 64) as usize
    }

    fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    fn one_in(&mut self, n: usize) -> bool {
        self.below(n) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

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

/// The white space between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// None.
    Compact,
    /// A line for each element or member, indented by two spaces a level.
    Pretty,
}

impl Style {
    pub const ALL: [Self; 2] = [Self::Compact, Self::Pretty];

    pub fn name(self) -> &'static str {
        match self {
            Self::Compact => "compact",
            Self::Pretty => "pretty",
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

const ARRAY: [char; 2] = ['[', ']'];
const OBJECT: [char; 2] = ['{', '}'];

#[rustfmt::skip]
const WORDS: [&str; 40] = [
    "a", "of", "the", "and", "for", "with", "from", "order", "parcel", "harbour", "window", "river",
    "signal", "market", "copper", "garden", "invoice", "morning", "station", "delivery", "northern",
    "quiet", "ready", "late", "open", "blue", "seven", "ships", "waits", "returns", "crosses", "map",
    "timetable", "warehouse", "temperature", "confirmation", "is", "on", "new", "unavailable",
];

#[rustfmt::skip]
const KEYS: [&str; 32] = [
    "id", "name", "type", "status", "created_at", "user", "items", "count", "x", "y", "url", "tags",
    "description", "price", "enabled", "parent_id", "method", "params", "result", "error", "code",
    "message", "version", "ts", "region", "labels", "contentType", "lastModifiedBy", "score", "data",
    "retry_after_seconds", "options",
];

/// Lines of code as they stand in a JSON string. Each `#` is a name.
const STATEMENTS: [&str; 12] = [
    "",
    "const # = #.#(#, #);",
    "if (# !== null && #.length > 0) {",
    "function #(#, #) {",
    "for (const # of #) {",
    "return #.# || #;",
    "// Keeps the # of each # until the # is known.",
    "#.# = await #(#);",
    r#"import { # } from \"./#\";"#,
    r#"throw new Error(\"no # in \" + #);"#,
    r#"# = #.split(\"\\n\").map(#);"#,
    "let # = 0;",
];

/// The first character of a run of letters, and the run's length.
const SCRIPTS: [(u32, usize); 9] = [
    (0x03b1, 25),     // Greek
    (0x0430, 32),     // Cyrillic
    (0x0627, 20),     // Arabic
    (0x0915, 37),     // Devanagari
    (0x0e01, 46),     // Thai
    (0x3041, 86),     // Hiragana
    (0x4e00, 20_000), // Han
    (0xac00, 11_172), // Hangul
    (0x1f600, 80),    // emoji
];

fn unicode_escape(out: &mut String, letter: char) {
    for &mut unit in letter.encode_utf16(&mut [0; 2]) {
        out.push_str("\\u");
        for shift in [12, 8, 4, 0] {
            let digit = b"0123456789abcdef"[usize::from(unit >> shift & 15)];
            out.push(char::from(digit));
        }
    }
}

struct Writer {
    out: String,
    rng: Rng,
    style: Style,
    depth: usize,
    /// Whether the innermost open container has nothing in it yet.
    empty: bool,
}

/// Punctuation and white space.
impl Writer {
    fn new(style: Style, approx_bytes: usize, seed: u64) -> Self {
        Self {
            // With room for the last item, so that a gigabyte does not double at the very end.
            out: String::with_capacity(approx_bytes + approx_bytes / 64 + 1024),
            rng: Rng::new(seed),
            style,
            depth: 0,
            empty: true,
        }
    }

    fn container(&mut self, [open, close]: [char; 2], fill: impl FnOnce(&mut Self)) {
        self.out.push(open);
        self.depth += 1;
        self.empty = true;
        fill(self);
        self.depth -= 1;
        if !self.empty {
            self.new_line();
        }
        self.empty = false;
        self.out.push(close);
    }

    fn array_of(&mut self, count: usize, mut element: impl FnMut(&mut Self)) {
        self.container(ARRAY, |w| {
            for _ in 0..count {
                w.separate();
                element(w);
            }
        });
    }

    /// Starts an element or a member.
    fn separate(&mut self) {
        if !self.empty {
            self.out.push(',');
        }
        self.empty = false;
        self.new_line();
    }

    fn new_line(&mut self) {
        if self.style == Style::Pretty {
            self.out.push('\n');
            for _ in 0..self.depth {
                self.out.push_str("  ");
            }
        }
    }

    fn key(&mut self, key: &str) -> &mut Self {
        self.separate();
        self.quoted(|w| w.out.push_str(key));
        self.colon();
        self
    }

    fn colon(&mut self) {
        self.out.push(':');
        if self.style == Style::Pretty {
            self.out.push(' ');
        }
    }

    fn quoted(&mut self, fill: impl FnOnce(&mut Self)) {
        self.out.push('"');
        fill(self);
        self.out.push('"');
    }
}

/// Numbers and literals. Digits are written directly: `format!` would take most of the time.
impl Writer {
    fn decimal(&mut self, n: usize) {
        if n >= 10 {
            self.decimal(n / 10);
        }
        self.out.push(char::from(b'0' + (n % 10) as u8));
    }

    fn digits(&mut self, count: usize) {
        for _ in 0..count {
            self.out.push(char::from(b'0' + self.rng.below(10) as u8));
        }
    }

    fn nonzero_digit(&mut self) {
        let digit = self.rng.between(1, 9);
        self.decimal(digit);
    }

    fn maybe_minus(&mut self) {
        if self.rng.one_in(2) {
            self.out.push('-');
        }
    }

    /// Every length is equally likely, so that the length cannot be predicted.
    fn integer(&mut self, max_digits: usize) {
        match self.rng.below(max_digits) {
            0 => self.digits(1),
            more => {
                self.nonzero_digit();
                self.digits(more);
            }
        }
    }

    fn signed_integer(&mut self) {
        let magnitude = [10, 100, 100, 1000][self.rng.below(4)];
        let magnitude = self.rng.below(magnitude);
        if magnitude != 0 {
            self.maybe_minus();
        }
        self.decimal(magnitude);
    }

    fn price(&mut self) {
        self.integer(4);
        self.out.push('.');
        self.digits(2);
    }

    fn long_float(&mut self) {
        self.maybe_minus();
        let whole = self.rng.between(1, 179);
        self.decimal(whole);
        self.out.push('.');
        self.digits(15 - whole.ilog10() as usize);
        self.nonzero_digit();
    }

    fn exponent_float(&mut self) {
        self.maybe_minus();
        self.nonzero_digit();
        self.out.push('.');
        let fraction = self.rng.between(1, 15);
        self.digits(fraction);
        self.choice(&["e-", "e-", "e+", "e", "E-", "E+"]);
        let largest = if self.rng.one_in(8) { 300 } else { 30 };
        let exponent = self.rng.between(1, largest);
        self.decimal(exponent);
    }

    fn choice(&mut self, texts: &[&str]) {
        self.out.push_str(self.rng.pick(texts));
    }

    fn boolean(&mut self) {
        self.choice(&["true", "false"]);
    }
}

/// Strings.
impl Writer {
    fn words(&mut self, at_most: usize) {
        self.quoted(|w| {
            for index in 0..w.rng.between(1, at_most) {
                if index > 0 {
                    w.out.push(' ');
                }
                w.choice(&WORDS);
            }
        });
    }

    fn timestamp(&mut self) {
        self.quoted(|w| {
            w.out.push_str("2025");
            let fields = [('-', 1, 12), ('-', 1, 28), ('T', 0, 23), (':', 0, 59), (':', 0, 59)];
            for (separator, low, high) in fields {
                w.out.push(separator);
                let field = w.rng.between(low, high);
                w.decimal(field / 10);
                w.decimal(field % 10);
            }
            w.out.push('Z');
        });
    }

    fn url(&mut self) {
        self.quoted(|w| {
            w.out.push_str("https://api.example/");
            w.choice(&WORDS);
            w.out.push('/');
            w.integer(7);
        });
    }

    fn letter(&mut self, (first, count): (u32, usize)) -> char {
        char::from_u32(first + self.rng.below(count) as u32).expect("no script spans a surrogate")
    }

    fn non_latin_words(&mut self, at_most: usize, write: fn(&mut String, char)) {
        let script = self.rng.pick(&SCRIPTS);
        self.quoted(|w| {
            for index in 0..w.rng.between(1, at_most) {
                if index > 0 {
                    w.choice(&[" ", " ", " ", ", "]);
                }
                for _ in 0..w.rng.between(2, 7) {
                    let letter = w.letter(script);
                    write(&mut w.out, letter);
                }
            }
        });
    }

    fn short_escape(&mut self) {
        self.choice(&[
            r"\n", r"\n", r#"\""#, r#"\""#, r"\\", r"\\", r"\/", r"\t", r"\r\n", r"\b", r"\f",
        ]);
    }

    fn escaped_text(&mut self) {
        let script = self.rng.pick(&SCRIPTS);
        self.quoted(|w| {
            for _ in 0..w.rng.between(1, 6) {
                if w.rng.one_in(3) {
                    for _ in 0..w.rng.between(1, 12) {
                        let letter = w.letter(script);
                        unicode_escape(&mut w.out, letter);
                    }
                } else {
                    w.choice(&WORDS);
                    w.short_escape();
                }
            }
        });
    }
}

/// Whole values.
impl Writer {
    fn scalar(&mut self) {
        match self.rng.below(32) {
            0..=7 => self.words(2),
            8..=10 => self.words(8),
            11..=12 => self.timestamp(),
            13..=14 => self.url(),
            15 => self.non_latin_words(3, String::push),
            16 => self.quoted(|w| {
                w.choice(&WORDS);
                w.short_escape();
                w.choice(&WORDS);
            }),
            17..=23 => self.integer(10),
            24..=25 => self.price(),
            26 => self.long_float(),
            27..=29 => self.boolean(),
            _ => self.out.push_str("null"),
        }
    }

    fn record(&mut self, index: usize) {
        self.container(OBJECT, |w| {
            w.key("id").decimal(index);
            w.key("name").words(3);
            w.key("url").url();
            w.key("created_at").timestamp();
            w.key("active").boolean();
            w.key("quantity").integer(4);
            w.key("price").price();
            w.key("note");
            if w.rng.one_in(3) {
                w.out.push_str("null");
            } else {
                w.words(12);
            }
        });
    }

    fn tree(&mut self, levels: usize) {
        if levels == 0 {
            return self.scalar();
        }
        let brackets = self.rng.pick(&[ARRAY, OBJECT]);
        let children = self.rng.between(1, 3);
        // Only one child goes on down, which keeps the size linear in the depth.
        let trunk = self.rng.below(children);
        let first_key = self.rng.below(KEYS.len() - children);
        self.container(brackets, |w| {
            for child in 0..children {
                if brackets == OBJECT {
                    w.key(KEYS[first_key + child]);
                } else {
                    w.separate();
                }
                w.tree(if child == trunk { levels - 1 } else { 0 });
            }
        });
    }

    fn numbered_member(&mut self, index: usize) {
        self.quoted(|w| {
            w.choice(&KEYS);
            w.out.push('_');
            w.decimal(index);
        });
        self.colon();
        self.scalar();
    }

    fn message(&mut self, index: usize, write: fn(&mut String, char)) {
        self.container(OBJECT, |w| {
            w.key("id").decimal(index);
            w.key("тема").non_latin_words(3, write);
            w.key("本文").non_latin_words(24, write);
        });
    }

    fn source_file(&mut self) {
        self.container(OBJECT, |w| {
            w.key("path").url();
            w.key("content").quoted(|w| {
                let mut level = 0;
                for _ in 0..w.rng.between(5, 150) {
                    let closes = level > 0 && w.rng.one_in(4);
                    level -= usize::from(closes);
                    w.out.push_str(&"  ".repeat(level));
                    let line = if closes { "}" } else { w.rng.pick(&STATEMENTS) };
                    for (index, piece) in line.split('#').enumerate() {
                        if index > 0 {
                            w.choice(&KEYS);
                        }
                        w.out.push_str(piece);
                    }
                    level += usize::from(line.ends_with('{'));
                    w.out.push_str(r"\n");
                }
            });
        });
    }

    fn article(&mut self, index: usize) {
        self.container(OBJECT, |w| {
            w.key("id").decimal(index);
            w.key("title").words(8);
            w.key("text").quoted(|w| {
                for _ in 0..w.rng.between(20, 600) {
                    w.choice(&WORDS);
                    match w.rng.below(100) {
                        0..=1 => w.choice(&[r".\n\n", r".\n"]),
                        2..=3 => w.choice(&[r#" \""#, r#"\" "#]),
                        4 => w.choice(&["’s ", " – ", " café "]),
                        5..=18 => w.choice(&[", ", ". "]),
                        _ => w.out.push(' '),
                    }
                }
            });
        });
    }

    fn envelope(&mut self, index: usize) {
        let mut body = Self::new(Style::Compact, 0, self.rng.next_u64());
        body.log_entry(index);
        self.container(OBJECT, |w| {
            w.key("offset").decimal(index);
            w.key("received").timestamp();
            let escaped = body.out.replace('\\', r"\\").replace('"', r#"\""#);
            w.key("body").quoted(|w| w.out.push_str(&escaped));
        });
    }

    fn schema(&mut self, levels: usize) {
        self.container(OBJECT, |w| {
            if w.rng.one_in(2) {
                w.key("description").words(12);
            }
            if levels == 0 {
                return w.key("type").quoted(|w| w.choice(&["string", "integer", "boolean"]));
            }
            w.key("type").quoted(|w| w.out.push_str("object"));
            let count = w.rng.between(1, 5);
            let (first, trunk) = (w.rng.below(KEYS.len() - count), w.rng.below(count));
            w.key("properties").container(OBJECT, |w| {
                for child in 0..count {
                    w.key(KEYS[first + child]).schema(if child == trunk { levels - 1 } else { 0 });
                }
            });
            w.key("required").array_of(1, |w| w.quoted(|w| w.out.push_str(KEYS[first])));
        });
    }

    fn log_entry(&mut self, index: usize) {
        self.container(OBJECT, |w| {
            w.key("seq").decimal(index);
            w.key("time").timestamp();
            w.key("level")
                .quoted(|w| w.choice(&["debug", "info", "info", "info", "warn", "error"]));
            w.key("message").words(10);
            if !w.rng.one_in(4) {
                w.key("request").container(OBJECT, |w| {
                    w.key("url").url();
                    w.key("status").choice(&["200", "200", "304", "404", "500"]);
                    w.key("elapsed_ms").price();
                    w.key("cached").boolean();
                });
            }
            if w.rng.one_in(4) {
                let end = w.out.len() + w.rng.below(200);
                w.key("context").irregular_object(end, 0);
            }
        });
    }

    /// Adds members until the output is `end` bytes long or the keys run out.
    fn irregular_object(&mut self, end: usize, depth: usize) {
        // An odd step visits each of a power-of-two number of keys once.
        const { assert!(KEYS.len().is_power_of_two()) };
        let (first, step) = (self.rng.below(KEYS.len()), self.rng.below(KEYS.len()) | 1);
        self.container(OBJECT, |w| {
            for index in 0..KEYS.len() {
                if w.out.len() >= end {
                    break;
                }
                w.key(KEYS[(first + index * step) % KEYS.len()]);
                if index + 1 == KEYS.len() {
                    // An array has no keys to run out of, so it takes all the room that is left.
                    w.irregular_array(end, depth + 1);
                } else {
                    w.irregular_value(end, depth + 1);
                }
            }
        });
    }

    fn irregular_array(&mut self, end: usize, depth: usize) {
        self.container(ARRAY, |w| {
            while w.out.len() < end {
                w.separate();
                w.irregular_value(end, depth + 1);
            }
        });
    }

    fn irregular_value(&mut self, end: usize, depth: usize) {
        if depth >= 6 || !self.rng.one_in(4) {
            return self.scalar();
        }
        let room = end.saturating_sub(self.out.len());
        let end = self.out.len() + self.rng.below(room * 2 / 3);
        if self.rng.one_in(2) {
            self.irregular_object(end, depth);
        } else {
            self.irregular_array(end, depth);
        }
    }
}
