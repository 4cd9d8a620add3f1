//! Gives a copy of a document its own input.

use alloc::vec::Vec;

use super::{PLACE, try_to_vec};
use crate::error::ErrorKind;
use crate::tree::node::{form, pair};
use crate::tree::{Owner, Store};

impl Store {
    /// For a store that `copy_reachable` has just filled. After a failure it is fit only to be dropped.
    pub(in crate::edit) fn own_input(&mut self) -> Result<(), ErrorKind> {
        // The input of a line starts with the earlier lines that were scanned with it.
        let unused = if self.source.in_stream { self.count_from_own_start()? } else { 0 };
        let owner = Owner::new(try_to_vec(&self.input()[unused..])?)?;
        self.move_input(owner.bytes());
        self.origin += unused;
        self.owner = Some(owner);
        Ok(())
    }

    /// Finds where the document's own text starts, and makes every place in the input count from there.
    fn count_from_own_start(&mut self) -> Result<usize, ErrorKind> {
        // The slots whose payload is a range of the input, and where the text table holds an offset.
        let (mut ranges, mut offsets) = (Vec::new(), Vec::new());
        for slot in 0..self.nodes.len() as u32 {
            // The copy has no index yet, so a head reads as a verbatim `null` whose range is its span.
            let node = self.node(slot);
            if node.form() == form::UNESCAPED {
                offsets.try_reserve(1)?;
                offsets.push((node.first() - PLACE) as usize);
            } else if node.has_span() && node.payload != 0 {
                ranges.try_reserve(1)?;
                ranges.push(slot);
            }
        }
        // Copies share their text.
        offsets.sort_unstable();
        offsets.dedup();
        let offset_at = |store: &Self, at: usize| {
            store.text_table()[at..].first_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes))
        };
        let starts = ranges.iter().map(|&slot| self.node(slot).first());
        let starts = starts.chain(offsets.iter().map(|&at| offset_at(self, at)));
        let first = starts.chain(self.replaced.iter().map(|record| record.start)).min();
        let before = &self.input()[..first.map_or(self.input().len(), |first| first as usize)];
        // The line keeps its indentation, and a string the quote that its range leaves out.
        let start = before.iter().rposition(|byte| !b" \t\"".contains(byte)).map_or(0, |at| at + 1);

        let shift = start as u32;
        ranges.iter().for_each(|&slot| self.node_mut(slot).payload -= pair(shift, shift));
        for at in offsets {
            let offset = (offset_at(self, at) - shift).to_le_bytes();
            self.text.as_mut_slice()[at..at + offset.len()].copy_from_slice(&offset);
        }
        for record in &mut self.replaced {
            (record.start, record.end) = (record.start - shift, record.end - shift);
        }
        Ok(start)
    }
}
