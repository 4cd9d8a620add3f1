//! The smallest parts of a query: blanks, names, strings and numbers.

use alloc::string::String;

/// The largest index that I-JSON can hold.
const MOST_EXACT: i64 = (1 << 53) - 1;

/// What is wrong with a query, and at which byte.
#[derive(Clone, Copy)]
pub(super) struct Fault(pub(super) &'static str, pub(super) usize);

pub(super) type Parsed<T> = Result<T, Fault>;

pub(super) struct Lexer<'q> {
    text: &'q str,
    pub(super) at: usize,
}

impl<'q> Lexer<'q> {
    pub(super) fn new(text: &'q str) -> Self {
        Self { text, at: 0 }
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn fail<T>(&self, message: &'static str) -> Parsed<T> {
        Err(Fault(message, self.at))
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.text[self.at..].starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Takes `token` and the blanks on each side of it, or nothing.
    pub(super) fn eat_spaced(&mut self, token: &str) -> bool {
        let start = self.at;
        self.blanks();
        let found = self.eat(token);
        self.blanks();
        self.at = if found { self.at } else { start };
        found
    }

    /// Takes any blanks and then `bracket`, which must be there.
    pub(super) fn close(&mut self, bracket: &str, message: &'static str) -> Parsed<()> {
        self.blanks();
        if self.eat(bracket) { Ok(()) } else { self.fail(message) }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'q str {
        let rest = &self.text[self.at..];
        let len = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    pub(super) fn blanks(&mut self) {
        self.take_while(|c| matches!(c, ' ' | '\t' | '\n' | '\r'));
    }

    /// A name with no quotes. It may be empty.
    pub(super) fn word(&mut self) -> &'q str {
        if self.peek().is_some_and(|c| c.is_ascii_digit()) {
            return "";
        }
        self.take_while(|c| c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii())
    }

    fn digits(&mut self) -> Parsed<&'q str> {
        match self.take_while(|c| c.is_ascii_digit()) {
            "" => self.fail("expected a digit"),
            digits => Ok(digits),
        }
    }

    pub(super) fn starts_number(&self) -> bool {
        matches!(self.peek(), Some('-' | '0'..='9'))
    }

    fn whole_number(&mut self) -> Parsed<&'q str> {
        let start = self.at;
        self.eat("-");
        match self.digits()?.as_bytes() {
            [b'0', _, ..] => Err(Fault("a number cannot have a leading zero", start)),
            _ => Ok(&self.text[start..self.at]),
        }
    }

    /// An index, or a part of a slice, if one starts here.
    pub(super) fn integer(&mut self) -> Parsed<Option<i64>> {
        if !self.starts_number() {
            return Ok(None);
        }
        let start = self.at;
        match self.whole_number()? {
            "-0" => Err(Fault("`-0` is not an index", start)),
            text => match text.parse() {
                Ok(integer) if (-MOST_EXACT..=MOST_EXACT).contains(&integer) => Ok(Some(integer)),
                _ => Err(Fault("an index must be smaller than 2^53", start)),
            },
        }
    }

    /// The text of a number, which is also valid JSON.
    pub(super) fn number(&mut self) -> Parsed<&'q str> {
        let start = self.at;
        self.whole_number()?;
        if self.eat(".") {
            self.digits()?;
        }
        if self.eat("e") || self.eat("E") {
            let _sign = self.eat("-") || self.eat("+");
            self.digits()?;
        }
        Ok(&self.text[start..self.at])
    }

    /// A string in either kind of quotes, if one starts here.
    pub(super) fn string(&mut self) -> Parsed<Option<String>> {
        let Some(quote @ ('"' | '\'')) = self.peek() else { return Ok(None) };
        self.at += 1;
        let mut string = String::new();
        loop {
            let at = self.at;
            string.push(match self.next() {
                None => return self.fail("the string has no closing quote"),
                Some('\0'..='\x1F') => return Err(Fault("unescaped control character", at)),
                Some('\\') => self.escape(quote).ok_or(Fault("invalid escape", at))?,
                Some(c) if c == quote => return Ok(Some(string)),
                Some(c) => c,
            });
        }
    }

    fn escape(&mut self, quote: char) -> Option<char> {
        Some(match self.next()? {
            'b' => '\x08',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'u' => match self.code_unit()? {
                high @ 0xD800..0xDC00 if self.eat("\\u") => {
                    char::decode_utf16([high, self.code_unit()?]).next()?.ok()?
                }
                unit => char::from_u32(unit.into())?,
            },
            c if c == quote || c == '/' || c == '\\' => c,
            _ => return None,
        })
    }

    fn code_unit(&mut self) -> Option<u16> {
        (0..4).try_fold(0, |unit, _| Some(unit << 4 | self.next()?.to_digit(16)? as u16))
    }
}
