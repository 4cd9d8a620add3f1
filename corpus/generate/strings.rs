//! Strings: words, times, addresses, other scripts and escapes.

use super::writer::Writer;

#[rustfmt::skip]
pub(super) const WORDS: [&str; 40] = [
    "a", "of", "the", "and", "for", "with", "from", "order", "parcel", "harbour", "window", "river",
    "signal", "market", "copper", "garden", "invoice", "morning", "station", "delivery", "northern",
    "quiet", "ready", "late", "open", "blue", "seven", "ships", "waits", "returns", "crosses", "map",
    "timetable", "warehouse", "temperature", "confirmation", "is", "on", "new", "unavailable",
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

pub(super) fn unicode_escape(out: &mut String, letter: char) {
    for &mut unit in letter.encode_utf16(&mut [0; 2]) {
        out.push_str("\\u");
        for shift in [12, 8, 4, 0] {
            let digit = b"0123456789abcdef"[usize::from(unit >> shift & 15)];
            out.push(char::from(digit));
        }
    }
}

impl Writer {
    pub(super) fn words(&mut self, at_most: usize) {
        self.quoted(|w| {
            for index in 0..w.rng.between(1, at_most) {
                if index > 0 {
                    w.out.push(' ');
                }
                w.choice(&WORDS);
            }
        });
    }

    pub(super) fn timestamp(&mut self) {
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

    pub(super) fn url(&mut self) {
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

    pub(super) fn non_latin_words(&mut self, at_most: usize, write: fn(&mut String, char)) {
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

    pub(super) fn short_escape(&mut self) {
        self.choice(&[
            r"\n", r"\n", r#"\""#, r#"\""#, r"\\", r"\\", r"\/", r"\t", r"\r\n", r"\b", r"\f",
        ]);
    }

    pub(super) fn escaped_text(&mut self) {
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
