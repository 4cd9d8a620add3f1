//! The walk that prints a tree, with no recursion.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::output::{Output, Stop};
use super::printer::{Layout, NonFinite, Printer};
use super::{cjson, sprint};
use crate::error::{Error, ErrorKind};
use crate::scan::{Backend, unicode_escape};
use crate::tree::node::{Node, form};
use crate::tree::number::Spelling;
use crate::tree::{Store, Value};

/// A container that is being printed.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The slot of the next key or value.
    pub(super) next: u32,
    /// Its values that are not yet begun.
    pub(super) left: u32,
    /// `[` or `{`. It is a whole word, so that a frame has no padding to copy.
    pub(super) opener: u32,
}

impl Frame {
    #[inline(always)]
    pub(super) fn new(container: &Node) -> Self {
        let opener = if container.is_object() { b'{' } else { b'[' };
        Self { next: container.first(), left: container.count(), opener: opener.into() }
    }

    #[inline(always)]
    fn opener(self) -> u8 {
        self.opener as u8
    }

    #[inline(always)]
    fn is_object(self) -> bool {
        self.opener() == b'{'
    }
}

/// How far the walk has come.
pub(super) struct Progress {
    pub(super) frame: Frame,
    /// What goes before the next key or value. A container's own bracket serves for its first.
    pub(super) separator: u8,
    /// The first `depth` are the containers around `frame`.
    pub(super) outer: SmallVec<[Frame; 16]>,
    pub(super) depth: usize,
}

#[inline(always)]
fn suits_sprint(node: &Node) -> bool {
    node.form() & form::NOT_VERBATIM == 0 || node.is_container()
}

pub(super) struct Walk<'w> {
    pub(super) store: &'w Store,
    pub(super) style: &'w Printer,
    pub(super) backend: Backend,
}

impl Walk<'_> {
    #[inline]
    pub(super) fn print(&self, root: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
        let root = root.resolved().node;
        if !root.is_container() {
            return self.scalar(root, output);
        }
        let Printer { layout, sort_keys, ascii_only, html_safe, .. } = *self.style;
        let plain = layout == Layout::Compact && !(sort_keys || ascii_only || html_safe);
        // The keys that sorted objects still have to print, the next one last.
        let mut sorted = Vec::new();
        let frame = self.enter(root, &mut sorted, output)?;
        let outer = SmallVec::from_buf(Default::default());
        let progress = &mut Progress { frame, separator: frame.opener(), outer, depth: 0 };
        loop {
            if plain
                && (progress.frame.left == 0 || suits_sprint(self.store.node(progress.frame.next)))
            {
                let run =
                    if self.store.has_links() { sprint::run::<false> } else { sprint::run::<true> };
                run(self.store, progress, output);
            }
            if progress.frame.left != 0 {
                self.item(progress, &mut sorted, output)?;
                continue;
            }
            let Progress { frame, separator, depth, .. } = *progress;
            let empty = separator != b',';
            if empty {
                output.ascii(separator)?;
            }
            if !empty || layout == Layout::CJson {
                self.new_line(frame, depth, output)?;
            }
            output.ascii(frame.opener() + 2)?;
            let Some(depth) = depth.checked_sub(1) else { return Ok(()) };
            (progress.frame, progress.separator, progress.depth) =
                (progress.outer[depth], b',', depth);
        }
    }

    /// Prints the next key or scalar, or enters the next container.
    #[inline(always)]
    fn item(
        &self,
        progress: &mut Progress,
        sorted: &mut Vec<u32>,
        output: &mut Output<'_>,
    ) -> Result<(), Stop> {
        let Progress { frame, separator, outer, depth } = progress;
        output.ascii(*separator)?;
        match (self.style.layout, *separator) {
            (Layout::Compact, _) => {}
            (Layout::Indented(_), b':') => output.ascii(b' ')?,
            (Layout::CJson, b':') => output.ascii(b'\t')?,
            (Layout::CJson, b',') if !frame.is_object() => output.ascii(b' ')?,
            _ => self.new_line(*frame, *depth + 1, output)?,
        }
        if frame.is_object() && *separator != b':' {
            let key = self.store.node(sorted.pop().unwrap_or(frame.next));
            (frame.next, *separator) = (key.next, b':');
            return self.string(key, output);
        }
        let value = Value::new(self.store, frame.next);
        (frame.next, frame.left, *separator) = (value.node.next, frame.left - 1, b',');
        let node = value.resolved().node;
        if !node.is_container() {
            return self.scalar(node, output);
        }
        if *depth == outer.len() {
            outer.try_reserve(*depth).map_err(|_| output.fail(ErrorKind::OutOfMemory.into()))?;
            outer.resize(2 * *depth, Frame::default());
        }
        outer[*depth] = *frame;
        *depth += 1;
        *frame = self.enter(node, sorted, output)?;
        *separator = frame.opener();
        Ok(())
    }

    #[inline(always)]
    fn enter(
        &self,
        container: &Node,
        sorted: &mut Vec<u32>,
        output: &mut Output<'_>,
    ) -> Result<Frame, Stop> {
        if self.style.sort_keys && container.is_object() {
            let start = sorted.len();
            self.store
                .sort_keys_into(container, false, sorted)
                .map_err(|kind| output.fail(kind.into()))?;
            sorted[start..].reverse();
        }
        Ok(Frame::new(container))
    }

    /// Starts a line at `depth`, if the layout breaks lines in such a container.
    #[inline(always)]
    fn new_line(&self, frame: Frame, depth: usize, output: &mut Output<'_>) -> Result<(), Stop> {
        match self.style.layout {
            Layout::Indented(width) => output.line(b' ', depth.saturating_mul(width)),
            Layout::CJson if frame.is_object() => output.line(b'\t', depth),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn scalar(&self, node: &Node, output: &mut Output<'_>) -> Result<(), Stop> {
        if node.form() & form::KIND == form::STRING {
            return self.string(node, output);
        }
        self.other_scalar(node, output)
    }

    #[inline(never)]
    fn other_scalar(&self, node: &Node, output: &mut Output<'_>) -> Result<(), Stop> {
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

    #[inline(never)]
    fn string(&self, node: &Node, output: &mut Output<'_>) -> Result<(), Stop> {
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
        output: &mut Output<'_>,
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
