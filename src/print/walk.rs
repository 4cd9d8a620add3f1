//! The walk that prints a tree, with no recursion.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::canonical;
use super::hot::{self, Frame, Progress};
use super::output::{Output, Stop};
use super::style::{AnyStyle, Compact, Indented, Layout, Mode};
use crate::error::ErrorKind;
use crate::tree::node::{Node, form};
use crate::tree::{Store, Value};

/// Prints a whole value, at the output's depth.
#[inline(always)]
pub(super) fn print(value: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    let value = value.resolved();
    if !value.node.is_container() {
        scalar(value, output)
    } else if output.style.is_compact() {
        container::<Compact>(value, output)
    } else if output.style.is_indented() {
        container::<Indented>(value, output)
    } else {
        container::<AnyStyle>(value, output)
    }
}

/// Prints a key, or a scalar that is not a reference.
#[inline(never)]
pub(super) fn scalar(value: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    leaf::<AnyStyle>(value, output)
}

#[inline(never)]
fn container<M: Mode>(root: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    let store = root.store;
    // The keys that sorted objects still have to print, the next one last.
    let mut sorted = Vec::new();
    let frame = enter::<M>(root, &mut sorted, output)?;
    let outer = SmallVec::from_buf(Default::default());
    let progress = &mut Progress { frame, separator: frame.opener(), outer, depth: 0 };
    let has_source = !store.input().is_empty();
    loop {
        if M::USUAL && has_source && progress.suits_hot_loop(store) {
            hot::run::<M>(store, progress, output);
        }
        if progress.frame.left != 0 {
            item::<M>(store, progress, &mut sorted, output)?;
            continue;
        }
        output.close::<M>(progress.frame.opener(), progress.separator != b',')?;
        let Some(depth) = progress.depth.checked_sub(1) else { return Ok(()) };
        (progress.frame, progress.separator, progress.depth) = (progress.outer[depth], b',', depth);
    }
}

/// Prints the next key, unless the hot loop did, and then prints its scalar or enters its container.
#[inline(always)]
fn item<M: Mode>(
    store: &Store,
    progress: &mut Progress,
    sorted: &mut Vec<u32>,
    output: &mut Output<'_>,
) -> Result<(), Stop> {
    let Progress { frame, separator, outer, depth } = progress;
    let mut slot = frame.next;
    if frame.opener() == b'[' {
        output.separate::<M>(*separator, b'[')?;
    } else if *separator == b':' {
        output.colon::<M>()?;
    } else {
        let key = store.node(if M::USUAL { slot } else { sorted.pop().unwrap_or(slot) });
        output.key::<M>(*separator, store.string(key))?;
        slot = key.next;
    }
    let value = Value::new(store, slot);
    (frame.next, frame.left, *separator) = (value.node.next, frame.left - 1, b',');
    let value = value.resolved();
    if !value.node.is_container() {
        return leaf::<M>(value, output);
    }
    if *depth == outer.len() {
        outer.try_reserve(*depth).map_err(|_| output.fail(ErrorKind::OutOfMemory.into()))?;
        outer.resize(2 * *depth, Frame::default());
    }
    outer[*depth] = *frame;
    *depth += 1;
    *frame = enter::<M>(value, sorted, output)?;
    *separator = frame.opener();
    Ok(())
}

#[inline(always)]
fn enter<M: Mode>(
    Value { store, node }: Value<'_>,
    sorted: &mut Vec<u32>,
    output: &mut Output<'_>,
) -> Result<Frame, Stop> {
    if !M::USUAL && output.style.sorts() && node.is_object() {
        push_sorted_keys(store, node, sorted, output)?;
    }
    output.open::<M>();
    Ok(Frame::new(node))
}

fn push_sorted_keys(
    store: &Store,
    object: &Node,
    sorted: &mut Vec<u32>,
    output: &mut Output<'_>,
) -> Result<(), Stop> {
    let start = sorted.len();
    store.sort_keys_into(object, false, sorted).map_err(|kind| output.fail(kind.into()))?;
    if output.style.layout == Layout::Canonical {
        canonical::order_keys(store, &mut sorted[start..]).map_err(|error| output.fail(error))?;
    }
    sorted[start..].reverse();
    Ok(())
}

#[inline(always)]
fn leaf<M: Mode>(value: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    let Node { payload, .. } = *value.node;
    match value.node.form() {
        other if other & form::KIND == form::STRING => string::<M>(value, output),
        form::I64 if M::USUAL => output.signed::<M>(payload as i64),
        form::U64 if M::USUAL => output.unsigned::<M>(payload),
        form::F64 if M::USUAL && f64::from_bits(payload).is_finite() => {
            output.float::<M, _>(f64::from_bits(payload))
        }
        other if other & form::KIND == form::NUMBER => number(value, output),
        other if other & form::KIND == form::FALSE => output.bool(other & form::VARIANT != 0),
        _ => output.null(),
    }
}

#[inline(always)]
fn string<M: Mode>(Value { store, node }: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    if node.form() == form::UNESCAPED {
        // It had an escape, so it most likely needs one.
        output.any_string(store.string(node), store.text_table())
    } else {
        output.string::<M>(store.string(node))
    }
}

#[inline(never)]
fn number(value: Value<'_>, output: &mut Output<'_>) -> Result<(), Stop> {
    let Some(number) = value.store.number(value.node) else { return Ok(()) };
    if output.style.layout == Layout::Canonical && number.is_finite() {
        return match value.as_f64() {
            Some(float) => canonical::number(float, output),
            None => Err(output.fail(value.error(canonical::refusal(ErrorKind::WrongType)))),
        };
    }
    output.number(number).map_err(|stop| match output.error() {
        error if error.kind() == ErrorKind::NonFinite => output.fail(value.error(error)),
        _ => stop,
    })
}
