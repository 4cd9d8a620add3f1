//! Frees a document from all that it borrows.

use alloc::vec::Vec;

use super::compact::{copy_reachable, try_to_vec};
use crate::error::{ErrorKind, Result};
use crate::tree::node::form;
use crate::tree::{Document, Store};

impl Document<'_> {
    /// The same document, with its own copy of all that it borrowed: the input, the memory of a parser
    /// or an arena, and [`Borrowed`](crate::build::Borrowed) strings.
    ///
    /// As with [`compact`](Self::compact), spans and references are kept, and ids end. If you own the
    /// input, [`parse_owned`](crate::parse_owned) spares the copy.
    ///
    /// ```
    /// fn load() -> bumpjson::Result<bumpjson::Document<'static>> {
    ///     let text = format!(r#"{{"port": {}}}"#, 80);
    ///     bumpjson::parse(&text)?.into_owned()
    /// }
    /// assert_eq!(load()?.require::<u16>("/port")?, 80);
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    ///
    /// # Errors
    /// A failed allocation, or the memory limit.
    pub fn into_owned(mut self) -> Result<Document<'static>> {
        let mut owned = Document::unfilled(self.store().budget)?;
        let (old, new) = (self.store_mut(), owned.store_mut());
        copy_reachable(old, new)?;
        new.owner = old.owner.take();
        if new.owner.is_none() {
            new.own_input()?;
        }
        copy_borrowed_strings(new)?;
        Ok(owned)
    }
}

/// Nodes that shared a string still do. `store` must be a fresh copy, in which no head has an index that
/// could be mistaken for a form.
fn copy_borrowed_strings(store: &mut Store) -> Result<(), ErrorKind> {
    let mut borrowed = Vec::new();
    for slot in 0..store.nodes.len() as u32 {
        if store.node(slot).form() == form::BORROWED {
            let text = store.string(store.node(slot));
            borrowed.try_reserve(1)?;
            borrowed.push(((text.as_ptr(), text.len()), slot));
        }
    }
    borrowed.sort_unstable();
    for sharers in borrowed.chunk_by(|a, b| a.0 == b.0) {
        let text = try_to_vec(store.string(store.node(sharers[0].1)).as_bytes())?;
        let payload = store.push_text(&text)?;
        for &(_, slot) in sharers {
            let node = store.node_mut(slot);
            node.tag = node.tag & !u32::from(u8::MAX) | u32::from(form::MADE_STRING);
            node.payload = payload;
        }
    }
    Ok(())
}
