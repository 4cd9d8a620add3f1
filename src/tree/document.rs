//! The owner of a tree, which ties it to the lifetime of what it borrows.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use core::alloc::Layout;
use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::NonNull;

use bumpalo::Bump;

use super::node::flag;
use super::{NodeId, Store, Value};
use crate::error::{ErrorKind, Result};

/// `Box::new`, with an error in place of an abort. The value is made after its block, and so in it.
#[inline(always)]
pub(crate) fn try_box<T>(make: impl FnOnce() -> T) -> Result<Box<T>, ErrorKind> {
    if size_of::<T>() == 0 {
        return Ok(Box::new(make()));
    }
    // SAFETY: the size is not zero.
    let block = unsafe { alloc::alloc::alloc(Layout::new::<T>()) };
    let block = NonNull::new(block).ok_or(ErrorKind::OutOfMemory)?.cast::<T>();
    // SAFETY: the block is from the global allocator with the layout of `T`, as a `Box` needs, and
    // it is initialised first.
    unsafe {
        block.write(make());
        Ok(Box::from_raw(block.as_ptr()))
    }
}

/// An input that a document owns. It is a raw pointer, not a `Box`, because moving a `Box` would
/// claim that nothing else points into it. `Store` is `Send` and `Sync` on the strength of these bounds.
pub(crate) struct Owner(NonNull<dyn AsRef<[u8]> + Send + Sync>);

impl Owner {
    pub(crate) fn new(input: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, ErrorKind> {
        Ok(Self(NonNull::from(Box::leak(try_box(|| input)?))))
    }

    /// The slice stays valid until `self` is dropped, even if `self` moves: the value is on the
    /// heap, and is only ever borrowed shared.
    pub(crate) fn bytes(&self) -> &[u8] {
        // SAFETY: the pointer is from a leaked box that only `drop` frees.
        unsafe { self.0.as_ref() }.as_ref()
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        // SAFETY: the pointer is from a leaked box, and this is its last use.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

/// A whole word, so that moving a document never loads more than was stored.
#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
enum Home {
    /// In a box that the document owns.
    Heap,
    /// In a parser that the document borrows.
    Parser,
    /// In a caller's arena, where nothing will drop it, so it must own no heap memory.
    Arena,
}

/// The destructor is on this type, which has no lifetime, so that a document's borrows end at its
/// last use and not at the end of its scope. It must therefore touch nothing that is borrowed.
struct Handle {
    store: NonNull<Store>,
    home: Home,
}

impl Drop for Handle {
    #[inline]
    fn drop(&mut self) {
        if self.home == Home::Heap {
            // SAFETY: the pointer is from a leaked box, and this is its last use. Dropping a store
            // frees its own arenas, and reads neither the input nor the nodes.
            drop(unsafe { Box::from_raw(self.store.as_ptr()) });
        }
    }
}

// SAFETY: a handle is a `Box<Store>` or a `&mut Store`, and `Store` is `Send` and `Sync`. One in a
// caller's arena uses only its own blocks there, never the `Bump` itself.
unsafe impl Send for Handle {}
// SAFETY: as above.
unsafe impl Sync for Handle {}

/// A JSON tree. Read it through [`root`](Self::root), and edit it through
/// [`root_mut`](Self::root_mut).
///
/// `'a` is the lifetime of what it borrows: the input, a [`Parser`](crate::Parser) that lent its
/// memory, a caller's arena, and any [`Borrowed`](crate::build::Borrowed) strings. A
/// `Document<'static>`, as from [`parse_owned`](crate::parse_owned), borrows nothing. Every
/// document is `Send` and `Sync`.
///
/// Dropping a document frees a handful of blocks, however many values it holds.
pub struct Document<'a> {
    handle: Handle,
    borrows: PhantomData<&'a [u8]>,
}

impl<'a> Document<'a> {
    #[inline(always)]
    fn living_in(store: &mut Store, home: Home) -> Self {
        Self { handle: Handle { store: store.into(), home }, borrows: PhantomData }
    }

    /// A document with an empty store. The caller gives it a root, and only an input that lives for
    /// `'a`.
    #[inline]
    pub(crate) fn unfilled(budget: usize) -> Result<Self, ErrorKind> {
        // A constant is copied straight into the box.
        let store = Box::leak(try_box(|| const { Store::new(0) })?);
        store.budget = budget;
        Ok(Self::living_in(store, Home::Heap))
    }

    /// The document in a parser's store, whose input lives for `'a`.
    #[inline(always)]
    pub(crate) fn lent(store: &'a mut Store) -> Self {
        Self::living_in(store, Home::Parser)
    }

    /// A copy in `arena` of a freshly parsed store, whose input lives for `'a`.
    pub(crate) fn copied_in(store: &mut Store, arena: &'a Bump) -> Result<Self, ErrorKind> {
        // SAFETY: the copy is only used through the document, which borrows the arena.
        let copy = unsafe { store.copy_in(arena) }?;
        Ok(Self::living_in(arena.try_alloc(copy).map_err(|_| ErrorKind::OutOfMemory)?, Home::Arena))
    }

    #[inline(always)]
    pub(crate) fn store(&self) -> &Store {
        // SAFETY: the document owns the store, or has sole use of it for `'a`.
        unsafe { self.handle.store.as_ref() }
    }

    /// Call [`leave_arena`](Self::leave_arena) before anything that may allocate.
    #[inline(always)]
    pub(crate) fn store_mut(&mut self) -> &mut Store {
        // SAFETY: as in `store`, and `&mut self` makes the borrow unique.
        unsafe { self.handle.store.as_mut() }
    }

    /// Makes sure that the store will be dropped. Its tables stay where they are until they grow.
    #[inline(always)]
    pub(crate) fn leave_arena(&mut self) -> Result<(), ErrorKind> {
        if self.handle.home == Home::Arena { self.move_to_heap() } else { Ok(()) }
    }

    #[cold]
    fn move_to_heap(&mut self) -> Result<(), ErrorKind> {
        let mut moved = Self::unfilled(0)?;
        core::mem::swap(moved.store_mut(), self.store_mut());
        *self = moved;
        Ok(())
    }

    /// The outermost value.
    #[inline]
    pub fn root(&self) -> Value<'_> {
        Value::new(self.store(), self.store().root)
    }

    /// The value with this id.
    ///
    /// # Errors
    /// [`Removed`](ErrorKind::Removed) or [`ForeignId`](ErrorKind::ForeignId).
    pub fn node(&self, id: NodeId) -> Result<Value<'_>> {
        Ok(Value::new(self.store(), self.store().slot_for(id)?))
    }

    /// The text of a [span](Value::span), with the lifetime of the input, so that it can outlive
    /// the document. `None` if the span is not text that was parsed, or if the document owns its
    /// input: use [`Value::source`] then.
    ///
    /// ```
    /// let input = String::from(r#"{"raw": [1,  2]}"#);
    /// let text = {
    ///     let doc = bumpjson::parse(&input)?;
    ///     doc.root().get("raw").and_then(|raw| doc.source(raw.span()?))
    /// };
    /// assert_eq!(text, Some("[1,  2]"));
    /// # Ok::<(), bumpjson::Error>(())
    /// ```
    pub fn source(&self, span: Range<usize>) -> Option<&'a str> {
        let store = Some(self.store()).filter(|store| store.owner.is_none())?;
        // SAFETY: an input that the store does not own lives for `'a`.
        let input: &'a [u8] = unsafe { &*core::ptr::from_ref(store.input()) };
        let span = span.start.checked_sub(store.origin)?..span.end.checked_sub(store.origin)?;
        simdutf8::basic::from_utf8(input.get(span)?).ok()
    }

    /// The bytes of heap that the tree holds, which is what the memory limit counts. The input is
    /// not among them, nor is anything in a caller's arena.
    pub fn memory_used(&self) -> usize {
        self.store().held()
    }
}

impl Store {
    /// The slot that `id` names, if it is a live value of this store.
    #[inline]
    pub(crate) fn slot_for(&self, id: NodeId) -> Result<u32, ErrorKind> {
        if id.stamp == 0 || id.stamp != self.stamp() {
            Err(ErrorKind::ForeignId)
        } else if self.node(id.slot).has(flag::REMOVED) {
            Err(ErrorKind::Removed)
        } else {
            Ok(id.slot)
        }
    }
}

/// Compares the roots.
impl<'b> PartialEq<Document<'b>> for Document<'_> {
    fn eq(&self, other: &Document<'b>) -> bool {
        self.root() == other.root()
    }
}

impl Eq for Document<'_> {}
