//! The walk that prints a tree, with no recursion.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::cjson;
use super::output::{Output, Stop};
use super::printer::{Layout, NonFinite, Printer};
use crate::error::{Error, ErrorKind};
use crate::scan::{Backend, unicode_escape};
use crate::tree::node::{Node, form};
use crate::tree::number::Spelling;
use crate::tree::{Store, Value};

/// A container that is being printed.
#[derive(Clone, Copy)]
struct Frame {
    /// The slot of the next child.
    next: u32,
    left: u32,
    object: bool,
}

impl Frame {
    #[inline(always)]
    fn new(container: &Node) -> Self {
        Self { next: container.first(), left: container.count(), object: container.is_object() }
    }

    #[inline(always)]
    fn opener(self) -> u8 {
        if self.object { b'{' } else { b'[' }
    }
}

pub(super) struct Walk<'w> {
    pub(super) store: &'w Store,
    pub(super) style: &'w Printer,
    pub(super) backend: Backend,
}

impl Walk<'_> {
    pub(super) fn print(&self, root: Value<'_>, output: &mut Output<'_, '_>) -> Result<(), Stop> {
        let Printer { layout, sort_keys, ascii_only, html_safe, .. } = *self.style;
        match root.resolved().node {
            scalar if !scalar.is_container() => self.scalar(scalar, output),
            root if layout == Layout::Compact && !(sort_keys || ascii_only || html_safe) => {
                self.containers::<true>(root, output)
            }
            root => self.containers::<false>(root, output),
        }
    }

    /// `PLAIN` says that the style is the default, so that its checks compile away.
    #[inline(never)]
    fn containers<const PLAIN: bool>(
        &self,
        root: &Node,
        output: &mut Output<'_, '_>,
    ) -> Result<(), Stop> {
        output.detour(|output| {
            let (store, input) = (self.store, self.store.input());
            let mut outer = SmallVec::<[Frame; 32]>::new();
            // The keys that sorted objects still have to print, the next one last.
            let mut sorted = Vec::new();
            let mut frame = self.enter::<PLAIN>(root, &mut sorted, output)?;
            // What goes before the next item. A container's own bracket serves for its first.
            let mut separator = frame.opener();
            loop {
                while frame.left != 0 {
                    frame.left -= 1;
                    if frame.object {
                        let key = store.node(if PLAIN {
                            frame.next
                        } else {
                            sorted.pop().unwrap_or(frame.next)
                        });
                        self.item::<PLAIN>(separator, key, input, frame, outer.len(), output)?;
                        (separator, frame.next) = (b':', key.next);
                    }
                    let mut node = store.node(frame.next);
                    frame.next = node.next;
                    if node.form() & form::NOT_VERBATIM != 0 {
                        node = Value { store, node }.resolved().node;
                        if node.is_container() {
                            self.punctuate::<PLAIN>(separator, frame, outer.len(), output)?;
                            if outer.len() == outer.capacity() && outer.try_reserve(1).is_err() {
                                return Err(output.fail(ErrorKind::OutOfMemory.into()));
                            }
                            outer.push(frame);
                            frame = self.enter::<PLAIN>(node, &mut sorted, output)?;
                            separator = frame.opener();
                            continue;
                        }
                    }
                    self.item::<PLAIN>(separator, node, input, frame, outer.len(), output)?;
                    separator = b',';
                }
                let empty = separator != b',';
                if empty {
                    output.ascii(separator)?;
                }
                if !PLAIN && (!empty || self.style.layout == Layout::CJson) {
                    self.new_line(frame, outer.len(), output)?;
                }
                output.ascii(frame.opener() + 2)?;
                let Some(parent) = outer.pop() else { return Ok(()) };
                (frame, separator) = (parent, b',');
            }
        })
    }

    #[inline(always)]
    fn enter<const PLAIN: bool>(
        &self,
        container: &Node,
        sorted: &mut Vec<u32>,
        output: &mut Output<'_, '_>,
    ) -> Result<Frame, Stop> {
        if !PLAIN && self.style.sort_keys && container.is_object() {
            let start = sorted.len();
            self.store
                .sort_keys_into(container, false, sorted)
                .map_err(|kind| output.fail(kind.into()))?;
            sorted[start..].reverse();
        }
        Ok(Frame::new(container))
    }

    /// Writes `separator`, then a key or a scalar.
    #[inline(always)]
    fn item<const PLAIN: bool>(
        &self,
        separator: u8,
        node: &Node,
        input: &[u8],
        frame: Frame,
        depth: usize,
        output: &mut Output<'_, '_>,
    ) -> Result<(), Stop> {
        if PLAIN && node.form() & form::NOT_VERBATIM == 0 {
            let (range, quote) = (node.range(), usize::from(node.form() == form::STRING));
            return output.source(separator, input, range.start - quote..range.end + quote);
        }
        self.punctuate::<PLAIN>(separator, frame, depth, output)?;
        output.detour(|output| self.scalar(node, output))
    }

    /// Writes an opening bracket, a comma or a colon, and the space after it.
    #[inline(always)]
    fn punctuate<const PLAIN: bool>(
        &self,
        separator: u8,
        frame: Frame,
        depth: usize,
        output: &mut Output<'_, '_>,
    ) -> Result<(), Stop> {
        output.ascii(separator)?;
        match (self.style.layout, separator) {
            _ if PLAIN => Ok(()),
            (Layout::Indented(_), b':') => output.ascii(b' '),
            (Layout::CJson, b':') => output.ascii(b'\t'),
            (Layout::CJson, b',') if !frame.object => output.ascii(b' '),
            _ => self.new_line(frame, depth + 1, output),
        }
    }

    /// Starts a line at `depth`, if the layout breaks lines in such a container.
    #[inline(always)]
    fn new_line(
        &self,
        frame: Frame,
        depth: usize,
        output: &mut Output<'_, '_>,
    ) -> Result<(), Stop> {
        match self.style.layout {
            Layout::Indented(width) => output.line(b' ', depth.saturating_mul(width)),
            Layout::CJson if frame.object => output.line(b'\t', depth),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn scalar(&self, node: &Node, output: &mut Output<'_, '_>) -> Result<(), Stop> {
        if node.form() & form::KIND == form::STRING {
            return self.string(node, output);
        }
        let value = Value { store: self.store, node };
        let Some(number) = self.store.number(node) else {
            return output
                .text(value.as_bool().map_or("null", |set| if set { "true" } else { "false" }));
        };
        match self.style.non_finite {
            _ if number.is_finite() => {}
            NonFinite::Literal => {}
            NonFinite::Null => return output.text("null"),
            NonFinite::Refuse => {
                return Err(output.fail(value.error(Error::new(ErrorKind::NonFinite))));
            }
        }
        if self.style.layout == Layout::CJson
            && let Some(text) = cjson::number(number)
        {
            return output.text(text.as_str());
        }
        output.text(number.spell(&mut Spelling::new()))
    }

    #[inline(always)]
    fn string(&self, node: &Node, output: &mut Output<'_, '_>) -> Result<(), Stop> {
        let mut text = self.store.string(node);
        output.ascii(b'"')?;
        if self.style.ascii_only || self.style.html_safe {
            text = self.up_to_last_special(text, output)?;
        }
        if node.form() == form::STRING {
            output.text(text)?;
        } else {
            output.escaped(self.backend, text, self.store.text_table())?;
        }
        output.ascii(b'"')
    }

    /// Writes `text` through the last character that only the style escapes, and returns the rest.
    #[inline(never)]
    fn up_to_last_special<'t>(
        &self,
        text: &'t str,
        output: &mut Output<'_, '_>,
    ) -> Result<&'t str, Stop> {
        let Printer { ascii_only, html_safe, .. } = *self.style;
        let mut written = 0;
        for (at, c) in text.char_indices() {
            let markup = matches!(c, '<' | '>' | '&' | '\'' | '\u{2028}' | '\u{2029}');
            if (ascii_only && !c.is_ascii()) || (html_safe && markup) {
                output.escaped(self.backend, &text[written..at], text.as_bytes())?;
                for &mut unit in c.encode_utf16(&mut [0; 2]) {
                    unicode_escape(unit).into_iter().try_for_each(|byte| output.ascii(byte))?;
                }
                written = at + c.len_utf8();
            }
        }
        Ok(&text[written..])
    }
}
