//! The whole values that each shape is made of.

use super::strings::WORDS;
use super::writer::{ARRAY, OBJECT, Style, Writer};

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

    pub(super) fn record(&mut self, index: usize) {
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

    pub(super) fn tree(&mut self, levels: usize) {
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

    pub(super) fn numbered_member(&mut self, index: usize) {
        self.quoted(|w| {
            w.choice(&KEYS);
            w.out.push('_');
            w.decimal(index);
        });
        self.colon();
        self.scalar();
    }

    pub(super) fn message(&mut self, index: usize, write: fn(&mut String, char)) {
        self.container(OBJECT, |w| {
            w.key("id").decimal(index);
            w.key("тема").non_latin_words(3, write);
            w.key("本文").non_latin_words(24, write);
        });
    }

    pub(super) fn source_file(&mut self) {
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

    pub(super) fn article(&mut self, index: usize) {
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

    pub(super) fn envelope(&mut self, index: usize) {
        let mut body = Self::new(Style::Compact, 0, self.rng.next_u64());
        body.log_entry(index);
        self.container(OBJECT, |w| {
            w.key("offset").decimal(index);
            w.key("received").timestamp();
            let escaped = body.out.replace('\\', r"\\").replace('"', r#"\""#);
            w.key("body").quoted(|w| w.out.push_str(&escaped));
        });
    }

    pub(super) fn schema(&mut self, levels: usize) {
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

    pub(super) fn log_entry(&mut self, index: usize) {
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
    pub(super) fn irregular_object(&mut self, end: usize, depth: usize) {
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
