//! The layout of a node.
//!
//! The children of a container form one chain through `next`, as long as its count says. In an
//! object the chain alternates: key, value, key, value. Each container also owns a second slot,
//! its head, which holds its span and its lookup index.

/// One slot of the node table.
#[derive(Clone, Copy)]
#[repr(C, align(8))]
pub(crate) struct Node {
    /// A [`form`] in the low byte, [`flag`]s in the next, and above them the lengths of a number's
    /// fraction and exponent.
    pub(crate) tag: u32,
    /// The next sibling. It means nothing in the last child.
    pub(crate) next: u32,
    /// Two 32-bit halves, unless the form says otherwise: the start and end of a scalar's text, or
    /// a container's first child and its count of elements or members.
    pub(crate) payload: u64,
}

const _: () = assert!(size_of::<Node>() == 16);

/// What a node is, and where its payload points.
pub(crate) mod form {
    /// The bits that say which kind of value it is, in the order of `Kind`.
    pub(crate) const KIND: u8 = 0x07;
    /// The payload is a range of the text table, not of the input.
    pub(crate) const IN_TEXT: u8 = 0x08;
    /// The payload is not text that can be printed.
    pub(super) const SPECIAL: u8 = 0x10;
    /// If none of these bits is set, the node is a scalar that prints as its source text.
    pub(crate) const NOT_VERBATIM: u8 = ARRAY | IN_TEXT | SPECIAL;
    /// Tells apart the forms that are alike in all of the above.
    pub(crate) const VARIANT: u8 = 0x20;

    pub(crate) const NULL: u8 = 0;
    pub(crate) const FALSE: u8 = 1;
    pub(crate) const TRUE: u8 = FALSE | VARIANT;
    /// A number with no exponent: an integer or a decimal, as the tag's fraction count says.
    pub(crate) const NUMBER: u8 = 2;
    /// A number with an exponent, or with too many fraction digits for the tag.
    pub(crate) const SCIENTIFIC: u8 = NUMBER | VARIANT;
    /// A string with no escapes. Its range leaves out the quotes.
    pub(crate) const STRING: u8 = 3;
    pub(crate) const ARRAY: u8 = 4;
    pub(crate) const OBJECT: u8 = 5;
    /// The payload is the target, and how much showing it adds to the document.
    pub(crate) const REFERENCE: u8 = 7;

    /// A parsed string that had escapes. The four bytes before its text are its place in the input.
    pub(crate) const UNESCAPED: u8 = MADE_STRING | VARIANT;
    /// `NaN`, `Infinity` or `-Infinity` in the input.
    pub(crate) const NON_FINITE: u8 = NUMBER | SPECIAL | (3 * VARIANT);

    // Edits make the rest. They have no place in the input.
    pub(crate) const MADE_NULL: u8 = NULL | SPECIAL;
    pub(crate) const MADE_FALSE: u8 = FALSE | SPECIAL;
    pub(crate) const MADE_TRUE: u8 = TRUE | SPECIAL;
    pub(crate) const MADE_NUMBER: u8 = NUMBER | IN_TEXT;
    pub(crate) const MADE_STRING: u8 = STRING | IN_TEXT;
    /// The payload is a range of the text table, which holds the string's address and length.
    pub(crate) const BORROWED: u8 = STRING | SPECIAL;
    /// The payload is the value.
    pub(crate) const I64: u8 = NUMBER | SPECIAL;
    pub(crate) const U64: u8 = NUMBER | SPECIAL | VARIANT;
    pub(crate) const F64: u8 = NUMBER | SPECIAL | (2 * VARIANT);
}

pub(crate) mod flag {
    /// A container that no longer matches its span, or never had one.
    pub(crate) const CHANGED: u32 = 1 << 8;
    /// A value or key that was taken out of the document.
    pub(crate) const REMOVED: u32 = 1 << 9;
    /// A value that is, or once was, the target of a reference.
    pub(crate) const SHARED: u32 = 1 << 10;
    /// A parsed value that an edit gave other contents. The store lists where it stood.
    pub(crate) const REPLACED: u32 = 1 << 11;
    /// A scalar or key that was copied within its document, so its span is not its own place.
    pub(crate) const COPIED: u32 = 1 << 12;
    /// The flags that stay with a slot when it gets other contents.
    pub(crate) const OF_SLOT: u32 = SHARED | REPLACED;
}

/// The fraction count of an integer. Real counts are smaller.
pub(crate) const NO_FRACTION: u32 = 31;

/// The tag of a [`form::NUMBER`] with this many fraction digits, at most `NO_FRACTION`.
#[inline(always)]
pub(crate) const fn number_tag(fraction: u32) -> u32 {
    form::NUMBER as u32 | fraction << 16
}

/// The tag of a [`form::SCIENTIFIC`] whose exponent, with its letter, has this many bytes.
#[inline(always)]
pub(crate) const fn scientific_tag(fraction: u32, exponent: u32) -> u32 {
    form::SCIENTIFIC as u32 | fraction << 16 | if exponent < 8 { exponent << 24 } else { 0 }
}

#[inline(always)]
pub(crate) const fn pair(low: u32, high: u32) -> u64 {
    low as u64 | (high as u64) << 32
}

impl Node {
    #[inline(always)]
    pub(crate) const fn new(form: u8, payload: u64) -> Self {
        Self { tag: form as u32, next: 0, payload }
    }

    /// A container's head: no lookup index yet, and this span.
    #[inline(always)]
    pub(crate) const fn head(span: u64) -> Self {
        Self { tag: 0, next: 0, payload: span }
    }

    #[inline(always)]
    pub(crate) fn form(&self) -> u8 {
        self.tag as u8
    }

    #[inline(always)]
    pub(crate) fn has(&self, flag: u32) -> bool {
        self.tag & flag != 0
    }

    #[inline(always)]
    pub(crate) fn is_container(&self) -> bool {
        self.form() & !1 == form::ARRAY
    }

    #[inline(always)]
    pub(crate) fn is_object(&self) -> bool {
        self.form() == form::OBJECT
    }

    /// Whether it is a scalar whose payload is the range of its text, in the input or the text table.
    #[inline(always)]
    pub(crate) fn is_ranged(&self) -> bool {
        self.form() & (form::ARRAY | form::SPECIAL) == 0
    }

    /// Whether it is a scalar that prints as its range of the input.
    #[inline(always)]
    pub(crate) fn is_verbatim(&self) -> bool {
        self.form() & form::NOT_VERBATIM == 0
    }

    /// Whether it is a scalar that was read from the input.
    #[inline(always)]
    pub(crate) fn has_span(&self) -> bool {
        self.is_verbatim() || matches!(self.form(), form::UNESCAPED | form::NON_FINITE)
    }

    /// Whether it is a parsed number with no fraction and no exponent.
    #[inline(always)]
    pub(crate) fn is_integer_text(&self) -> bool {
        self.tag & 0xFFFF_00FF == number_tag(NO_FRACTION)
    }

    #[inline(always)]
    pub(crate) fn fraction(&self) -> u32 {
        self.tag >> 16 & NO_FRACTION
    }

    /// The bytes of a number's exponent, with its letter. Zero if it has none, or the tag has no room.
    #[inline(always)]
    pub(crate) fn exponent_len(&self) -> usize {
        (self.tag >> 24) as usize
    }

    #[inline(always)]
    pub(crate) fn range(&self) -> core::ops::Range<usize> {
        self.first() as usize..self.count() as usize
    }

    /// A container's first child, or a reference's target.
    #[inline(always)]
    pub(crate) fn first(&self) -> u32 {
        self.payload as u32
    }

    /// How many keys and values are in a container's chain.
    #[inline(always)]
    pub(crate) fn chain_len(&self) -> u32 {
        self.count() << u8::from(self.is_object())
    }

    /// A container's count of elements or members, or a reference's weight.
    #[inline(always)]
    pub(crate) fn count(&self) -> u32 {
        (self.payload >> 32) as u32
    }
}
