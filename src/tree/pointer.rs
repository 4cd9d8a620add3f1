//! JSON Pointer (RFC 6901): from a pointer to a value, and back.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use super::node::Node;
use super::{DETACHED, Kind, Step, Store, Value, unlikely};
use crate::error::{Error, ErrorKind, Result};
use crate::text::sixteen::before_either;

/// One step of a pointer, still escaped.
#[derive(Clone, Copy)]
pub(crate) struct Token<'p>(pub(crate) &'p str);

impl<'p> Token<'p> {
    /// The array position that it names: digits, with no leading zero. One too large to count is
    /// `usize::MAX`, which no array has.
    #[inline]
    pub(crate) fn position(self) -> Option<usize> {
        let digits @ ([b'0'] | [b'1'..=b'9', ..]) = self.0.as_bytes() else { return None };
        digits.iter().try_fold(0usize, |position, byte| {
            let digit = byte.is_ascii_digit().then(|| usize::from(byte - b'0'))?;
            Some(position.saturating_mul(10).saturating_add(digit))
        })
    }

    #[inline]
    pub(crate) fn key(self) -> Result<Cow<'p, str>, ErrorKind> {
        if self.0.bytes().all(|byte| byte != b'~') {
            Ok(self.0.into())
        } else {
            self.unescaped().map(Cow::Owned)
        }
    }

    #[cold]
    fn unescaped(self) -> Result<String, ErrorKind> {
        let mut parts = self.0.split('~');
        let mut key = String::new();
        key.try_reserve_exact(self.0.len())?;
        key.extend(parts.next());
        // In a well-formed pointer, a `0` or a `1` follows each `~`.
        for part in parts {
            key.push(if part.starts_with('1') { '/' } else { '~' });
            key.push_str(&part[1..]);
        }
        Ok(key)
    }

    /// The bytes of the key, with no allocation.
    pub(crate) fn bytes(self) -> impl Iterator<Item = u8> {
        let mut bytes = self.0.bytes();
        core::iter::from_fn(move || match bytes.next()? {
            b'~' if bytes.next()? == b'1' => Some(b'/'),
            other => Some(other),
        })
    }
}

/// The first step of `pointer`, how many escapes it has, and the steps after it. `None` if there is no
/// step, or it is malformed.
#[inline(always)]
pub(crate) fn split(pointer: &str) -> Option<(Token<'_>, usize, &str)> {
    let steps = pointer.strip_prefix('/')?;
    let bytes = steps.as_bytes();
    let (mut len, mut escapes) = (plain_len(bytes), 0);
    while bytes.get(len) == Some(&b'~') {
        unlikely();
        matches!(bytes.get(len + 1), Some(b'0' | b'1')).then_some(())?;
        len += 2 + bytes[len + 2..].iter().take_while(|byte| !matches!(byte, b'/' | b'~')).count();
        escapes += 1;
    }
    let (token, rest) = steps.split_at_checked(len)?;
    Some((Token(token), escapes, rest))
}

/// How many bytes come before the first `/` or `~`.
#[inline(always)]
fn plain_len(bytes: &[u8]) -> usize {
    /// For `N` to `2 * N` bytes, by their first and last `N`.
    #[inline(always)]
    fn by_ends<const N: usize>(bytes: &[u8]) -> Option<usize> {
        let mut ends = [0; 16];
        ends[..N].copy_from_slice(bytes.first_chunk::<N>()?);
        ends[N..2 * N].copy_from_slice(bytes.last_chunk::<N>()?);
        let at = before_either(ends, *b"/~");
        Some(if at < N { at } else { at.min(2 * N) + bytes.len() - 2 * N })
    }
    let by_bytes = |bytes: &[u8]| bytes.iter().take_while(|byte| !b"/~".contains(byte)).count();
    let Some((&first, mut rest)) = bytes.split_first_chunk() else {
        return by_ends::<8>(bytes)
            .or_else(|| by_ends::<4>(bytes))
            .unwrap_or_else(|| by_bytes(bytes));
    };
    let (mut len, mut plain) = (0, before_either(first, *b"/~"));
    while plain == 16 {
        len += 16;
        let Some((&next, after)) = rest.split_first_chunk() else {
            let last = bytes.last_chunk().copied().unwrap_or(first);
            return bytes.len() - 16 + before_either(last, *b"/~");
        };
        (plain, rest) = (before_either(next, *b"/~"), after);
    }
    len + plain
}

pub(super) fn is_well_formed(mut pointer: &str) -> bool {
    while let Some((_, _, rest)) = split(pointer) {
        pointer = rest;
    }
    pointer.is_empty()
}

/// Fails if `pointer` is malformed.
#[inline]
pub(crate) fn check(pointer: &str) -> Result<()> {
    if is_well_formed(pointer) { Ok(()) } else { Err(malformed(pointer)) }
}

/// The steps of `pointer`, if it is well formed.
pub(crate) fn tokens(mut pointer: &str) -> Option<impl Iterator<Item = Token<'_>>> {
    is_well_formed(pointer).then_some(core::iter::from_fn(move || {
        let (token, _, rest) = split(pointer)?;
        pointer = rest;
        Some(token)
    }))
}

/// Appends one step to a pointer.
pub(crate) fn push(pointer: &mut String, step: Step<'_>) {
    pointer.push('/');
    match step {
        Step::Position(position) => pointer.push_str(itoa::Buffer::new().format(position)),
        Step::Key(key) => key.chars().for_each(|c| match c {
            '~' => pointer.push_str("~0"),
            '/' => pointer.push_str("~1"),
            _ => pointer.push(c),
        }),
    }
}

#[cold]
pub(crate) fn malformed(pointer: &str) -> Error {
    let kind = ErrorKind::InvalidPointer;
    let error = Error::new(kind).with_pointer(pointer);
    match meant(pointer).as_deref() {
        None => error,
        Some("") => {
            error.with_message(format_args!("{kind}; the empty pointer names the whole value"))
        }
        Some(meant) => error.with_message(format_args!("{kind}; did you mean `{meant}`?")),
    }
}

/// The pointer that a path in another notation stands for, if that is plain: `.a.b[0]`, `$.a`, `a/b`
/// or `#/a`. Or the same pointer, with each stray `~` escaped.
fn meant(path: &str) -> Option<String> {
    const LONGEST: usize = 200;
    if path.len() > LONGEST {
        return None;
    }
    let path = path.strip_prefix('#').filter(|rest| !rest.contains('%')).unwrap_or(path);
    let mut pointer = String::new();
    if path.contains('/') {
        pointer.extend((!path.starts_with('/')).then_some('/'));
        for (at, c) in path.char_indices() {
            pointer.push(c);
            pointer.extend((c == '~' && !path[at + 1..].starts_with(['0', '1'])).then_some('0'));
        }
        return (!path.starts_with(['#', '.', '$'])).then_some(pointer);
    }
    let path = path.strip_prefix('$').filter(|rest| rest.starts_with(['.', '['])).unwrap_or(path);
    let path = path.strip_prefix('.').unwrap_or(path);
    let is_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '~');
    for part in path.split('.').filter(|_| !path.is_empty()) {
        let mut pieces = part.split('[');
        match pieces.next()? {
            "" if !part.is_empty() => {}
            name if !name.is_empty() && name.chars().all(is_name) => {
                push(&mut pointer, Step::Key(name));
            }
            _ => return None,
        }
        for piece in pieces {
            let index = piece.strip_suffix(']').filter(|&index| Token(index).position().is_some());
            push(&mut pointer, Step::Key(index?));
        }
    }
    Some(pointer)
}

impl<'v> Value<'v> {
    /// The value that a JSON Pointer (RFC 6901) names, starting from this one. `None` if there is
    /// none, or the pointer is malformed.
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"a": [10, 20], "in/out": true}"#)?;
    /// assert_eq!(doc.root().pointer("/a/1").and_then(|v| v.as_i64()), Some(20));
    /// assert_eq!(doc.root().pointer("/in~1out").and_then(|v| v.as_bool()), Some(true));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    #[inline]
    pub fn pointer(self, pointer: &str) -> Option<Self> {
        let (node, left) = self.descend(pointer);
        (left == 0).then_some(Self { node, ..self })
    }

    /// Follows `pointer` as far as it leads. Returns the last value reached, and how many bytes of the
    /// pointer are left.
    pub(super) fn descend(mut self, mut pointer: &str) -> (&'v Node, usize) {
        while let Some((token, escapes, rest)) = split(pointer) {
            let child = match escapes {
                0 if self.node.is_object() => {
                    self.store.member(self.node, token.0).map(|node| Self { node, ..self })
                }
                _ => self.follow(token),
            };
            let Some(child) = child else { break };
            (self, pointer) = (child, rest);
        }
        (self.node, pointer.len())
    }

    /// Like [`pointer`](Self::pointer), ignoring ASCII case in keys.
    pub fn pointer_ignore_case(self, pointer: &str) -> Option<Self> {
        tokens(pointer)?.try_fold(self, |value, token| match value.kind() {
            Kind::Object => value.members().find_map(|(key, member)| {
                let lower = |byte: u8| byte.to_ascii_lowercase();
                key.bytes().map(lower).eq(token.bytes().map(lower)).then_some(member)
            }),
            _ => value.follow(token),
        })
    }

    #[inline(never)]
    pub(crate) fn follow(self, token: Token<'_>) -> Option<Self> {
        match self.kind() {
            Kind::Array => self.get(token.position()?),
            _ => match token.key() {
                Ok(key) => self.get(&*key),
                // With no memory to spell the key, a walk still finds it.
                Err(_) => Some(self.members().find(|(key, _)| key.bytes().eq(token.bytes()))?.1),
            },
        }
    }

    /// The JSON Pointer from the root of the document to this value. `None` if the value is
    /// detached, or came from [`extract`](crate::Parser::extract). A value that is reached through a reference gives the place of the original.
    ///
    /// ```
    /// let doc = bumpjson::parse(r#"{"a": [10, 20]}"#)?;
    /// let last = doc.root().get("a").unwrap().elements().last().unwrap();
    /// assert_eq!(last.to_pointer().as_deref(), Some("/a/1"));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn to_pointer(self) -> Option<String> {
        let (store, slot) = (self.store, self.slot());
        let mut path = String::new();
        if store.root == DETACHED {
            return None;
        }
        if store.has_links() {
            let mut steps = Vec::new();
            let mut child = slot;
            while child != store.root {
                let parent = store.parent(child)?;
                steps.push(store.step_to(store.node(parent), child)?);
                child = parent;
            }
            steps.into_iter().rev().for_each(|step| push(&mut path, step));
        } else {
            store.descent(slot).for_each(|(_, step)| push(&mut path, step));
        }
        Some(path)
    }
}

impl Store {
    /// Each container from the root down to `slot`, with the step out of it. Only without links.
    pub(crate) fn descent(&self, slot: u32) -> impl Iterator<Item = (u32, Step<'_>)> {
        let mut at = self.root;
        core::iter::from_fn(move || {
            let (step, child) = (at != slot).then(|| self.step_towards(self.node(at), slot))??;
            Some((core::mem::replace(&mut at, child), step))
        })
    }

    /// The step from a container to its child `slot`. Needs links.
    fn step_to(&self, parent: &Node, slot: u32) -> Option<Step<'_>> {
        if parent.is_object() {
            return Some(Step::Key(self.string(self.node(self.link(slot).previous))));
        }
        // Elements that were parsed or appended are still in the order of their slots.
        match self.step_towards(parent, slot) {
            Some((step, found)) if found == slot => Some(step),
            _ => self.position_of(parent, slot).map(Step::Position),
        }
    }

    /// The last child that is not after `slot`. As parsed, that is the one that holds it.
    fn step_towards(&self, container: &Node, slot: u32) -> Option<(Step<'_>, u32)> {
        if container.is_object() {
            let key = self.node(self.key_before(container, slot)?);
            return Some((Step::Key(self.string(key)), key.next));
        }
        let (mut low, mut high) =
            (0, container.is_container().then(|| container.count() as usize)?);
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            *(if self.element(container, middle)? <= slot { &mut low } else { &mut high }) = middle;
        }
        Some((Step::Position(low), self.element(container, low)?))
    }
}
