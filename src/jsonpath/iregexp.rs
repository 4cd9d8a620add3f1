//! Checks an I-Regexp (RFC 9485), and writes it in the syntax of the regex crates.
//!
//! `^` and `$` outside a class are anchors, as in the RFC's own mappings to other dialects and in the
//! JSONPath compliance suite.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;
use core::str::Chars;

/// The first letter of each general category, and the second letters that it can take.
const CATEGORIES: [(char, &str); 7] = [
    ('L', "lmotu"),
    ('M', "cen"),
    ('N', "dlo"),
    ('P', "cdefios"),
    ('Z', "lps"),
    ('S', "ckmo"),
    ('C', "cfno"),
];

#[derive(Default)]
pub(super) struct Translation {
    pub(super) text: String,
    /// Its characters, classes, groups and branches, with counted repetitions written out.
    pub(super) size: u64,
    /// How deeply its groups nest.
    pub(super) depth: usize,
    /// How many `\p` and `\P` it has.
    pub(super) categories: u64,
}

/// `None` if `pattern` is not an I-Regexp.
pub(super) fn translate(pattern: &str) -> Option<Translation> {
    let mut translator = Translator { rest: pattern.chars(), out: Translation::default() };
    translator.pattern()?;
    Some(translator.out)
}

struct Translator<'p> {
    rest: Chars<'p>,
    out: Translation,
}

impl Translator<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.as_str().strip_prefix(token).map(|rest| self.rest = rest.chars()).is_some()
    }

    fn write(&mut self, text: &str) {
        self.out.text.push_str(text);
    }

    fn write_literal(&mut self, c: char) -> Option<()> {
        write!(self.out.text, "\\x{{{:X}}}", u32::from(c)).ok()
    }

    fn pattern(&mut self) -> Option<()> {
        // The size so far of the group that is open, and of each that is around it.
        let (mut size, mut around) = (0u64, Vec::new());
        while let Some(c) = self.rest.next() {
            let mut atom = 1u64;
            match c {
                '(' => {
                    self.write("(?:");
                    around.push(core::mem::take(&mut size));
                    self.out.depth = self.out.depth.max(around.len());
                    continue;
                }
                '|' => {
                    self.write("|");
                    size = size.saturating_add(1);
                    continue;
                }
                ')' => {
                    self.write(")");
                    atom = core::mem::replace(&mut size, around.pop()?).saturating_add(1);
                }
                '.' => self.write(r"[^\n\r]"),
                '^' => self.write(r"\A"),
                '$' => self.write(r"\z"),
                '[' => self.class()?,
                '\\' if self.starts_category() => self.category()?,
                '\\' => self.escaped().and_then(|c| self.write_literal(c))?,
                '*' | '+' | '?' | '{' | '}' | ']' => return None,
                _ => self.write_literal(c)?,
            }
            size = size.saturating_add(atom.saturating_mul(self.quantifier()?));
        }
        self.out.size = size;
        around.is_empty().then_some(())
    }

    /// Takes a quantifier if there is one, and returns how many copies of its atom it needs.
    fn quantifier(&mut self) -> Option<u64> {
        if let Some(sign) = ["*", "+", "?"].into_iter().find(|sign| self.eat(sign)) {
            self.write(sign);
            return Some(1);
        } else if !self.eat("{") {
            return Some(1);
        }
        let least = self.count()?;
        let most = if self.eat(",") { self.count() } else { Some(least) };
        if !self.eat("}") || most.is_some_and(|most| most < least) {
            return None;
        }
        match most {
            Some(most) => write!(self.out.text, "{{{least},{most}}}").ok()?,
            None => write!(self.out.text, "{{{least},}}").ok()?,
        }
        Some(most.unwrap_or(least).max(1))
    }

    fn count(&mut self) -> Option<u64> {
        let text = self.rest.as_str();
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest.chars();
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u64::MAX))
    }

    /// The character that a backslash, already taken, stands for with what follows it.
    fn escaped(&mut self) -> Option<char> {
        match self.rest.next()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            c => r"()*+-.?[\]^{|}".contains(c).then_some(c),
        }
    }

    fn starts_category(&self) -> bool {
        self.rest.as_str().starts_with(['p', 'P'])
    }

    /// `p{Lu}` or the like, after its backslash.
    fn category(&mut self) -> Option<()> {
        let sign = self.rest.next()?;
        let (name, rest) = self.rest.as_str().strip_prefix('{')?.split_once('}')?;
        let minors = CATEGORIES.iter().find(|(major, _)| name.starts_with(*major))?.1;
        if name.len() > 2 || !minors.contains(&name[1..]) {
            return None;
        }
        self.rest = rest.chars();
        self.out.categories += 1;
        write!(self.out.text, "\\{sign}{{gc={name}}}").ok()
    }

    /// A class, after its `[`. A hyphen stands for itself only when it is first or last.
    fn class(&mut self) -> Option<()> {
        let negated = self.eat("^");
        self.write(if negated { "[^" } else { "[" });
        if self.eat("-") { self.write_literal('-') } else { self.class_item() }?;
        while !self.eat("]") {
            if self.rest.as_str().starts_with("-]") && self.eat("-") {
                self.write_literal('-')?;
            } else {
                self.class_item()?;
            }
        }
        self.write("]");
        Some(())
    }

    fn class_item(&mut self) -> Option<()> {
        if let [b'\\', b'p' | b'P', ..] = self.rest.as_str().as_bytes() {
            self.rest.next();
            return self.category();
        }
        let low = self.class_character()?;
        self.write_literal(low)?;
        if !self.rest.as_str().starts_with("-]") && self.eat("-") {
            let high = self.class_character().filter(|&high| high >= low)?;
            self.write("-");
            self.write_literal(high)?;
        }
        Some(())
    }

    fn class_character(&mut self) -> Option<char> {
        match self.rest.next()? {
            '\\' => self.escaped(),
            '-' | '[' | ']' => None,
            c => Some(c),
        }
    }
}
