//! The index of an array: the slots of its elements, in the leaves of a counted B-tree.
//!
//! The words are a header, `WIDTH` children for each node, then three fields for each node. Leaves
//! are numbered up from zero and branches down from the top, so until an edit other than an append,
//! the leaves read as one array. An index with no room to grow is only that array.
//!
//! Nodes never merge, and a leaf may be empty. When the nodes run out, the index is built anew.

use alloc::vec::Vec;
use core::ops::Range;

const WIDTH: usize = 32;

// The header.
/// How many nodes there is room for.
const ROOM: usize = 0;
const LEAVES: usize = 1;
const BRANCHES: usize = 2;
const ROOT: usize = 3;
const LAST_LEAF: usize = 4;
/// Zero while the leaves are full and in order.
const SHUFFLED: usize = 5;
const HEADER: usize = 6;

// The fields of a node.
const PARENT: usize = 0;
/// How many children it has.
const FILLED: usize = 1;
/// How many elements are below it.
const SIZE: usize = 2;
const FIELDS: usize = 3;

/// The leaf that holds each element of an index, by slot. One table serves all the arrays of a
/// document. Only an edit in an indexed array, or a search for an element's position, makes it.
pub(super) struct Homes<'h> {
    pub(super) leaves: &'h mut Vec<u32>,
    /// Whether the table lists the elements of the index at hand.
    pub(super) listed: bool,
    /// More than any slot.
    pub(super) slots: usize,
    /// Bytes that may be taken from the allocator.
    pub(super) allowance: usize,
}

impl Homes<'_> {
    fn cover_every_slot(&mut self) -> Option<()> {
        let more = self.slots.saturating_sub(self.leaves.len());
        if more != 0 {
            (self.slots <= self.allowance / size_of::<u32>()).then_some(())?;
            self.leaves.try_reserve_exact(more).ok()?;
            self.leaves.resize(self.slots, 0);
        }
        Some(())
    }

    fn record(&mut self, words: &[u32], leaf: u32) {
        words[children(words, leaf)].iter().for_each(|&slot| self.leaves[slot as usize] = leaf);
    }
}

/// A few edits can split every full node, and growth takes as many nodes again.
fn room(count: u32) -> u32 {
    3 * (count / (WIDTH as u32 - 2) + 4)
}

pub(super) fn words(count: u32, room_to_grow: bool) -> usize {
    let nodes = (room(count) as usize).saturating_mul(WIDTH + FIELDS);
    HEADER.saturating_add(if room_to_grow { nodes } else { count as usize })
}

#[inline(always)]
fn field(words: &[u32], node: u32, field: usize) -> usize {
    HEADER + words[ROOM] as usize * WIDTH + node as usize * FIELDS + field
}

#[inline(always)]
fn children(words: &[u32], node: u32) -> Range<usize> {
    let start = HEADER + node as usize * WIDTH;
    start..start + words[field(words, node, FILLED)] as usize
}

pub(super) fn build(
    words: &mut [u32],
    count: u32,
    room_to_grow: bool,
    elements: impl Iterator<Item = u32>,
) {
    words[HEADER..].iter_mut().zip(elements).for_each(|(word, slot)| *word = slot);
    if !room_to_grow {
        return;
    }
    (words[ROOM], words[LEAVES]) = (room(count), 1);
    for leaf in 0..count.div_ceil(WIDTH as u32) {
        if leaf != 0 {
            split(words, leaf - 1, true).expect("there is room for three times the leaves");
        }
        let filled = (count - leaf * WIDTH as u32).min(WIDTH as u32);
        words[field(words, leaf, FILLED)] = filled;
        resize(words, leaf, filled as i32);
    }
}

#[inline]
pub(super) fn get(words: &[u32], mut position: u32) -> u32 {
    if words[SHUFFLED] == 0 {
        return words[HEADER + position as usize];
    }
    let (mut node, sizes) = (words[ROOT], field(words, 0, SIZE));
    while node >= words[LEAVES] {
        for &child in &words[children(words, node)] {
            node = child;
            let Some(rest) = position.checked_sub(words[sizes + child as usize * FIELDS]) else {
                break;
            };
            position = rest;
        }
    }
    words[HEADER + node as usize * WIDTH + position as usize]
}

/// Changes the size of `node` and of those above it.
fn resize(words: &mut [u32], mut node: u32, change: i32) {
    loop {
        let size = field(words, node, SIZE);
        words[size] = words[size].wrapping_add_signed(change);
        if node == words[ROOT] {
            return;
        }
        node = words[field(words, node, PARENT)];
    }
}

fn new_node(words: &mut [u32], leaf: bool) -> Option<u32> {
    (words[LEAVES] + words[BRANCHES] < words[ROOM]).then_some(())?;
    words[if leaf { LEAVES } else { BRANCHES }] += 1;
    Some(if leaf { words[LEAVES] - 1 } else { words[ROOM] - words[BRANCHES] })
}

fn place_of(words: &[u32], node: u32, child: u32) -> Option<usize> {
    words[children(words, node)].iter().position(|&other| other == child)
}

/// Adds a child to a node that is not full.
fn put(words: &mut [u32], node: u32, at: usize, child: u32) {
    let Range { start, end } = children(words, node);
    words.copy_within(start + at..end, start + at + 1);
    words[start + at] = child;
    words[field(words, node, FILLED)] += 1;
}

/// Gives a full node a new sibling after it, and returns that. The sibling takes half of the
/// children, or for an append as few as it can. This recurses once for each level of the index.
fn split(words: &mut [u32], node: u32, append: bool) -> Option<u32> {
    let parent = field(words, node, PARENT);
    if node == words[ROOT] {
        let root = new_node(words, false)?;
        put(words, root, 0, node);
        words[field(words, root, SIZE)] = words[field(words, node, SIZE)];
        (words[ROOT], words[parent]) = (root, root);
    } else if children(words, words[parent]).len() == WIDTH {
        split(words, words[parent], append)?;
    }
    let (parent, leaf) = (words[parent], node < words[LEAVES]);
    let (new, old) = (new_node(words, leaf)?, children(words, node));
    let moved = if append { usize::from(!leaf) } else { WIDTH / 2 };
    words.copy_within(old.end - moved..old.end, children(words, new).start);
    words[field(words, node, FILLED)] -= moved as u32;
    words[field(words, new, FILLED)] = moved as u32;
    let mut size = if leaf { moved as u32 } else { 0 };
    for at in children(words, new).filter(|_| !leaf) {
        size += words[field(words, words[at], SIZE)];
        words[field(words, words[at], PARENT)] = new;
    }
    words[field(words, node, SIZE)] -= size;
    words[field(words, new, SIZE)] = size;
    words[field(words, new, PARENT)] = parent;
    put(words, parent, place_of(words, parent, node)? + 1, new);
    if node == words[LAST_LEAF] {
        words[LAST_LEAF] = new;
    }
    Some(new)
}

/// The leaf of `slot`, and its place there.
fn find(words: &[u32], homes: &mut Homes<'_>, slot: u32) -> Option<(u32, usize)> {
    (words[ROOM] != 0).then_some(())?;
    if !homes.listed {
        homes.cover_every_slot()?;
        (0..words[LEAVES]).for_each(|leaf| homes.record(words, leaf));
        homes.listed = true;
    }
    let leaf = homes.leaves[slot as usize];
    Some((leaf, place_of(words, leaf, slot)?))
}

/// The position of the element `slot`. Fails as `insert` does.
pub(super) fn position(words: &[u32], homes: &mut Homes<'_>, slot: u32) -> Option<usize> {
    let (mut node, mut position) = find(words, homes, slot)?;
    while node != words[ROOT] {
        let parent = words[field(words, node, PARENT)];
        let before = words[children(words, parent)].iter().take_while(|&&child| child != node);
        position += before.map(|&child| words[field(words, child, SIZE)] as usize).sum::<usize>();
        node = parent;
    }
    Some(position)
}

/// Fails if there is no room in the index, or no memory for the homes.
#[inline(never)]
pub(super) fn insert(
    words: &mut [u32],
    homes: &mut Homes<'_>,
    slot: u32,
    before: Option<u32>,
) -> Option<()> {
    let (mut leaf, mut at) = match before {
        Some(before) => find(words, homes, before)?,
        None if words[ROOM] == 0 => return None,
        None => (words[LAST_LEAF], children(words, words[LAST_LEAF]).len()),
    };
    words[SHUFFLED] |= u32::from(before.is_some());
    if children(words, leaf).len() == WIDTH {
        let new = split(words, leaf, before.is_none())?;
        homes.record(words, new);
        if let Some(rest) = at.checked_sub(children(words, leaf).len()) {
            (leaf, at) = (new, rest);
        }
    }
    put(words, leaf, at, slot);
    resize(words, leaf, 1);
    if homes.listed {
        homes.cover_every_slot()?;
        homes.leaves[slot as usize] = leaf;
    }
    Some(())
}

/// Fails as `insert` does.
#[inline(never)]
pub(super) fn remove(words: &mut [u32], homes: &mut Homes<'_>, slot: u32) -> Option<()> {
    let (leaf, at) = find(words, homes, slot)?;
    words[SHUFFLED] = 1;
    let Range { start, end } = children(words, leaf);
    words.copy_within(start + at + 1..end, start + at);
    words[field(words, leaf, FILLED)] -= 1;
    resize(words, leaf, -1);
    Some(())
}
