//! JSON that the caller pushes a piece at a time.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use smallvec::SmallVec;

use super::output::{Output, Size, Stop};
use super::style::{AnyStyle, Compact, Printer};
use super::text::{checked_json, print_sorted};
use super::walk;
use crate::error::{Error, ErrorKind, Result};
use crate::tree::{Document, Value};

/// What may come next.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Element,
    Key,
    MemberValue,
    Root,
    /// The root is complete, or a call has failed.
    Nothing,
    /// A value is being written. A call only finds this after a panic.
    Rest,
}

/// Writes one JSON document a piece at a time, with no tree. A [`Printer`] makes one.
///
/// A call out of order, such as a value where a key must be, fails with
/// [`OutOfOrder`](ErrorKind::OutOfOrder). After any error, every later call fails too. So if
/// [`finish`](Self::finish) succeeds, the text is one whole document.
///
/// Its destination may be any `io::Write`, so it is not `Send`: finish it before an `await`.
///
/// ```
/// let mut text = String::new();
/// let mut writer = bumpjson::Printer::compact().string_writer(&mut text);
/// writer.begin_object()?;
/// writer.member("id", 7)?;
/// writer.key("tags")?;
/// writer.begin_array()?;
/// writer.value("new")?;
/// writer.raw("12.50")?;
/// writer.end_array()?;
/// writer.end_object()?;
/// writer.finish()?;
/// assert_eq!(text, r#"{"id":7,"tags":["new",12.50]}"#);
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[must_use = "the text is only complete after `finish`"]
pub struct Writer<'d> {
    output: Output<'d>,
    /// If the style sorts keys, the real destination. `output` then only collects the text.
    sorted: Option<Output<'d>>,
    compact: bool,
    next: Next,
    /// What goes before the next element or key.
    separator: u8,
    /// For each open container, what may come after it.
    after: SmallVec<[Next; 64]>,
}

impl Printer {
    /// A [`Writer`] that appends to `buffer`. Unless it finishes, the buffer is left as it was.
    ///
    /// ```
    /// let mut buffer = b"data: ".to_vec();
    /// let mut writer = bumpjson::Printer::compact().vec_writer(&mut buffer);
    /// writer.value("hello")?;
    /// writer.finish()?;
    /// assert_eq!(buffer, br#"data: "hello""#);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn vec_writer<'d>(&self, buffer: &'d mut Vec<u8>) -> Writer<'d> {
        Writer::new(Output::appending(self, buffer))
    }

    /// Like [`vec_writer`](Self::vec_writer), for a `String`.
    #[inline]
    pub fn string_writer<'d>(&self, text: &'d mut String) -> Writer<'d> {
        Writer::new(Output::appending_string(self, text))
    }

    /// A [`Writer`] that hands its text on in chunks of several kilobytes, the last when it finishes.
    /// It does not flush. Any length takes constant memory, unless the style sorts keys.
    ///
    /// ```
    /// let mut writer = bumpjson::Printer::indented(2).io_writer(std::io::stdout());
    /// writer.begin_array()?;
    /// (0..3).try_for_each(|n| writer.value(n))?;
    /// writer.end_array()?;
    /// writer.finish()?;
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[cfg(feature = "std")]
    pub fn io_writer<'d>(&self, mut writer: impl std::io::Write + 'd) -> Writer<'d> {
        let take = move |chunk: &str| Ok(writer.write_all(chunk.as_bytes())?);
        Writer::new(Output::chunking(self, Box::new(take)))
    }
}

/// Calls a method of the output in the mode that fits its style.
macro_rules! in_mode {
    ($writer:ident.$method:ident($($argument:expr),*)) => {
        if $writer.compact {
            $writer.output.$method::<Compact>($($argument),*)
        } else {
            $writer.output.$method::<AnyStyle>($($argument),*)
        }
    };
}

impl<'d> Writer<'d> {
    #[inline(always)]
    fn new(output: Output<'d>) -> Self {
        let (output, sorted) = if output.style.sorts() {
            let style = &output.style.before_sorting();
            (Output::owning(style, Size::unknown(style)), Some(output))
        } else {
            (output, None)
        };
        let compact = output.style.is_compact();
        Self { output, sorted, compact, next: Next::Root, separator: b',', after: SmallVec::new() }
    }

    /// Writes a string, number, `bool`, `()` or `None` for `null`, or a whole [`Value`].
    ///
    /// # Errors
    /// No value can stand here; a [non-finite](crate::NonFinite) number; or the destination failed.
    #[inline(always)]
    pub fn value(&mut self, value: impl Writable) -> Result<()> {
        self.value_by(|output| value.write(output))
    }

    /// Validates JSON text, and writes it as a value, byte for byte. White space around it is left
    /// out. A style that sorts keys lays it out anew, and one that escapes more escapes it too.
    ///
    /// # Errors
    /// The text is not one JSON value, or as for [`value`](Self::value).
    pub fn raw(&mut self, json: &str) -> Result<()> {
        self.value_by(|output| {
            let json = checked_json(json).map_err(|error| output.fail(error))?;
            output.json(json)
        })
    }

    /// Writes the key of a member. Its value must come next. Keys are not checked for duplicates.
    ///
    /// # Errors
    /// No key can stand here, or the destination failed.
    #[inline(always)]
    pub fn key(&mut self, key: &str) -> Result<()> {
        if self.next != Next::Key {
            return Err(self.misplaced("a key"));
        }
        let separator = self.separator;
        (self.next, self.separator) = (Next::MemberValue, b',');
        in_mode!(self.key(separator, key)).map_err(|Stop| self.stopped())
    }

    /// [`key`](Self::key), and then [`value`](Self::value).
    ///
    /// # Errors
    /// As for those.
    #[inline(always)]
    pub fn member(&mut self, key: &str, value: impl Writable) -> Result<()> {
        self.key(key)?;
        self.value(value)
    }

    /// Starts an array, wherever a value can stand.
    ///
    /// # Errors
    /// No value can stand here, or the destination failed.
    #[inline]
    pub fn begin_array(&mut self) -> Result<()> {
        self.begin(b'[', Next::Element)
    }

    /// Starts an object, wherever a value can stand.
    ///
    /// # Errors
    /// As for [`begin_array`](Self::begin_array).
    #[inline]
    pub fn begin_object(&mut self) -> Result<()> {
        self.begin(b'{', Next::Key)
    }

    /// Ends the innermost container, which must be an array.
    ///
    /// # Errors
    /// It is not, or the destination failed.
    #[inline]
    pub fn end_array(&mut self) -> Result<()> {
        self.end(b'[', Next::Element, "the end of an array")
    }

    /// Ends the innermost container, which must be an object.
    ///
    /// # Errors
    /// It is not, or its last key has no value, or the destination failed.
    #[inline]
    pub fn end_object(&mut self) -> Result<()> {
        self.end(b'{', Next::Key, "the end of an object")
    }

    /// Checks that the document is whole, and gives the destination the rest of the text.
    ///
    /// # Errors
    /// A container is still open, nothing was written, an earlier call failed, or the destination
    /// failed. In the canonical style, also a duplicate key or a number too large for a float.
    #[inline]
    pub fn finish(mut self) -> Result<()> {
        if self.next != Next::Nothing {
            return Err(self.misplaced("the end of the document"));
        }
        match &mut self.sorted {
            Some(sorted) => sorted.run(|sorted| print_sorted(self.output.take_string(), sorted)),
            None => self.output.finish(),
        }
    }

    /// Writes a value by `write`.
    #[inline(always)]
    pub(crate) fn value_by(
        &mut self,
        write: impl FnOnce(&mut Output<'d>) -> Result<(), Stop>,
    ) -> Result<()> {
        let after = self.before_value()?;
        self.next = Next::Rest;
        write(&mut self.output).map_err(|Stop| self.stopped())?;
        self.next = after;
        Ok(())
    }

    /// Writes what stands before a value, and returns what may come after the value.
    #[inline(always)]
    fn before_value(&mut self) -> Result<Next> {
        match self.next {
            Next::MemberValue => Ok(Next::Key),
            Next::Element => {
                let separator = core::mem::replace(&mut self.separator, b',');
                in_mode!(self.separate(separator, b'[')).map_err(|Stop| self.stopped())?;
                Ok(Next::Element)
            }
            Next::Root => Ok(Next::Nothing),
            Next::Key | Next::Nothing | Next::Rest => Err(self.misplaced("a value")),
        }
    }

    #[inline(always)]
    fn begin(&mut self, opener: u8, inside: Next) -> Result<()> {
        let after = self.before_value()?;
        if self.after.len() == self.after.capacity() && self.after.try_reserve(1).is_err() {
            self.output.fail(ErrorKind::OutOfMemory.into());
            return Err(self.stopped());
        }
        self.after.push(after);
        in_mode!(self.open());
        (self.next, self.separator) = (inside, opener);
        Ok(())
    }

    #[inline(always)]
    fn end(&mut self, opener: u8, inside: Next, what: &str) -> Result<()> {
        if self.next != inside {
            return Err(self.misplaced(what));
        }
        let empty = self.separator != b',';
        (self.next, self.separator) = (self.after.pop().unwrap_or(Next::Nothing), b',');
        in_mode!(self.close(opener, empty)).map_err(|Stop| self.stopped())
    }

    #[cold]
    fn misplaced(&mut self, found: &str) -> Error {
        let expected = match self.next {
            Next::Element => "a value or the end of the array",
            Next::Key => "a key or the end of the object",
            Next::MemberValue => "the value of the key",
            Next::Root => "a value",
            Next::Nothing => "the end of the document",
            Next::Rest => "the rest of a value that a panic cut short",
        };
        if !self.output.has_failed() {
            let message = format_args!("expected {expected}, found {found}");
            self.output.fail(Error::new(ErrorKind::OutOfOrder).with_message(message));
        }
        self.stopped()
    }

    #[cold]
    fn stopped(&mut self) -> Error {
        self.next = Next::Nothing;
        self.output.error()
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("depth", &self.after.len()).finish_non_exhaustive()
    }
}

/// What [`Writer::value`] takes: a string, a `char`, a number, a `bool`, `()`, a [`Value`], a
/// [`Document`], a `RawValue`, and an `Option` of or a reference to any of these.
///
/// This trait is sealed, and has no public methods.
#[diagnostic::on_unimplemented(note = "for a type that implements `Serialize`, call `serialize`")]
pub trait Writable: sealed::Writable {}

impl<T: sealed::Writable + ?Sized> Writable for T {}

pub(crate) mod sealed {
    use super::{Output, Stop};

    pub trait Writable {
        #[doc(hidden)]
        fn write(&self, output: &mut Output<'_>) -> Result<(), Stop>;
    }
}

macro_rules! writable {
    ($($($type:ty),+: |$this:ident, $output:ident| $write:expr;)*) => {$($(
        impl sealed::Writable for $type {
            #[inline(always)]
            #[allow(clippy::unnecessary_cast, reason = "one line serves several types")]
            fn write(&self, $output: &mut Output<'_>) -> Result<(), Stop> {
                let $this = self;
                $write
            }
        }
    )+)*};
}

writable! {
    (): |_unit, output| output.null();
    bool: |set, output| output.bool(*set);
    u8, u16, u32, u64, usize: |n, output| output.unsigned::<AnyStyle>(*n as u64);
    i8, i16, i32, i64, isize: |n, output| output.signed::<AnyStyle>(*n as i64);
    u128, i128: |n, output| output.wide(*n);
    f32, f64: |float, output| output.float::<AnyStyle, _>(*float);
    str, String, Box<str>, Cow<'_, str>: |text, output| output.string::<AnyStyle>(text);
    char: |c, output| output.string::<AnyStyle>(c.encode_utf8(&mut [0; 4]));
    Value<'_>: |value, output| walk::print(*value, output);
    Document<'_>: |document, output| walk::print(document.root(), output);
}

impl<T: sealed::Writable + ?Sized> sealed::Writable for &T {
    #[inline(always)]
    fn write(&self, output: &mut Output<'_>) -> Result<(), Stop> {
        (**self).write(output)
    }
}

impl<T: sealed::Writable> sealed::Writable for Option<T> {
    #[inline(always)]
    fn write(&self, output: &mut Output<'_>) -> Result<(), Stop> {
        match self {
            Some(value) => value.write(output),
            None => output.null(),
        }
    }
}
