//! Writes what goes between two items, or an item and a bracket, that were not neighbours in the source.
//!
//! That is the tail of the first, the free lines of any items that were removed, and the lead of the
//! second, with one comma among them.

use super::frames::{Frame, Frames};
use super::gap::Gap;
use super::plan::{Entry, NOWHERE, Role};
use super::source::Source;
use super::splice::{Splicer, Written};
use crate::error::ErrorKind;

/// What comes after the joint.
pub(super) struct Next<'n> {
    pub(super) entry: &'n Entry,
    /// The gaps before the removed items that stood just before it.
    pub(super) removed: &'n [u32],
}

pub(super) fn write<'s>(
    source: &mut Source<'s>,
    frames: &mut Frames<'s>,
    frame: &Frame,
    next: Next<'_>,
    out: &mut Splicer<'s, '_, '_>,
) -> Written {
    let (text, closes) = (source.text, next.entry.role == Role::Close);
    let gap_at = |start: u32| (start != NOWHERE).then(|| Gap::at(text, start as usize));
    let tail = gap_at(frame.tail);
    let own = gap_at(if next.entry.role == Role::New { NOWHERE } else { next.entry.gap });
    let removed = || next.removed.iter().map(|&start| Gap::at(text, start as usize));

    let has_free_lines = removed().chain(own).any(|gap| !gap.free_lines().is_empty());
    let must_break = has_free_lines
        || tail.is_some_and(|tail| tail.tail_has_line_comment || !closes && tail.tail_ends_line());
    let spacing = match own {
        _ if closes => own,
        Some(own) if own.breaks && (frame.has_items || has_free_lines) => Some(own),
        // The first item stands where the first item stood.
        _ if !frame.has_items => {
            let own = own.filter(|own| own.breaks && !own.has_comma_after_tail());
            let first = tail.filter(|_| frame.shape.is_some_and(|shape| !shape.is_empty()));
            first.map(|first| own.filter(|_| first.breaks).unwrap_or(first))
        }
        // An item takes over the start of its line from one that was removed.
        Some(own) => match removed().rfind(|gap| gap.breaks) {
            None if frame.shape.is_some_and(|shape| shape.first as usize == own.start) => {
                usual_gap(source, frames, frame, NOWHERE)?
            }
            taken => taken.or(Some(own)),
        },
        None => usual_gap(source, frames, frame, next.entry.gap)?,
    };
    let spacing = spacing.filter(|gap| gap.breaks || !must_break);

    let style = frames.style(source)?;
    let is_empty = closes && !frame.has_items;
    let breaks = spacing.map_or(must_break || style.breaks && !is_empty, |gap| gap.breaks);
    let wanted = frame.has_items && (!closes || style.trailing_comma);
    let in_own = wanted && own.is_some_and(|own| own.has_comma_after_tail());
    let in_tail = wanted && !in_own && tail.is_some_and(|tail| tail.has_comma_in(tail.tail()));
    let placed = in_own || in_tail;
    let in_spacing =
        wanted && !placed && spacing.is_some_and(|gap| gap.has_comma_in(gap.spacing()));
    let missing = wanted && !placed && !in_spacing;

    // Either way, the comments of the tail stay with the item that they were written for.
    if missing && breaks {
        out.ascii(b',')?;
    }
    if let Some(tail) = tail {
        out.copy_gap(&tail, tail.tail(), in_tail)?;
    }
    if missing && !breaks {
        out.space(style.comma()[0].filter(|_| !closes))?;
        out.ascii(b',')?;
    }
    for gap in removed() {
        out.copy_gap(&gap, gap.free_lines(), false)?;
    }
    if let Some(own) = own {
        out.copy_gap(&own, own.free_lines(), in_own)?;
    }
    match spacing {
        Some(gap) => {
            let is_own = own.is_some_and(|own| own.start == gap.start);
            out.copy_gap(&gap, gap.spacing(), in_spacing || in_own && is_own)?;
        }
        None if breaks => {
            out.line(style, if closes { style.outer } else { style.item_indent() })?
        }
        None if is_empty => {}
        None if closes || !frame.has_items => out.space(style.padding(frame.object))?,
        None => out.space(style.comma()[1])?,
    }
    own.map_or(Ok(()), |own| out.copy_gap(&own, own.notes(), in_own))
}

/// The gap that shows how to set an item after another: `nearest` if it can, or that before the last
/// item. One that follows the opening bracket shows it only if it starts a line.
fn usual_gap<'s>(
    source: &mut Source<'s>,
    frames: &mut Frames<'s>,
    frame: &Frame,
    nearest: u32,
) -> Result<Option<Gap>, ErrorKind> {
    let Some(shape) = frame.shape.filter(|shape| !shape.is_empty()) else { return Ok(None) };
    let start = if nearest == NOWHERE || nearest == shape.first { shape.last } else { nearest };
    Ok(Some(frames.model_gap(source, start)?).filter(|gap| gap.breaks || start != shape.first))
}
