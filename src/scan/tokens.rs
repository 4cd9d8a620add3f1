//! One window of tokens, and a cursor that reads it with no bounds checks and a safe interface.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::Backend;
use super::tokenize::{CAPACITY, Carry, Lists, Window};
use super::vector::BLOCK;

/// The kind that follows the last token of a window. Like `BAD_UTF8`, it is a byte that UTF-8
/// never holds, so no input can forge it.
pub(crate) const END: u8 = 0xFF;

/// The kind of a token at the first byte that is not UTF-8. No token follows it.
pub(crate) const BAD_UTF8: u8 = 0xFE;

/// How many `END`s follow a window, and so how far a cursor may look ahead.
const PADDING: usize = 16;

/// Space for one window.
#[repr(C)]
pub(crate) struct Tokens {
    lists: Lists,
    count: usize,
    /// The one that listed them.
    backend: Backend,
    /// The index of a cursor in this window, if one was saved.
    saved: Option<usize>,
}

impl Tokens {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self {
            lists: Lists {
                kinds: [const { MaybeUninit::uninit() }; CAPACITY + BLOCK],
                positions: [const { MaybeUninit::uninit() }; CAPACITY + BLOCK],
            },
            count: 0,
            backend: Backend::PORTABLE,
            saved: None,
        }
    }
}

/// The window holds some count of tokens, each with a kind and a position, then `PADDING` kinds
/// that are `END`, the first at position zero. The index never passes the count, because it only steps over other kinds.
pub(crate) struct Cursor<'t> {
    tokens: &'t mut Tokens,
    index: usize,
}

impl<'t> Cursor<'t> {
    /// A cursor on an empty window.
    #[inline(always)]
    pub(crate) fn new(tokens: &'t mut Tokens) -> Self {
        tokens.saved = None;
        let mut cursor = Self { tokens, index: 0 };
        cursor.clear();
        cursor
    }

    /// The cursor that was saved last, or else one on an empty window.
    #[inline(always)]
    pub(crate) fn saved(tokens: &'t mut Tokens) -> Self {
        // It is taken, because this cursor may change the window and then not be saved.
        match tokens.saved.take() {
            Some(index) => Self { tokens, index },
            None => Self::new(tokens),
        }
    }

    #[inline(always)]
    pub(crate) fn save(self) {
        self.tokens.saved = Some(self.index);
    }

    /// Runs out-of-line code on a copy, so that the index of `self` can stay in a register.
    #[inline(always)]
    pub(crate) fn detour<R>(&mut self, run: impl FnOnce(&mut Cursor<'_>) -> R) -> R {
        let mut copy = Cursor { tokens: self.tokens, index: self.index };
        let result = run(&mut copy);
        self.index = copy.index;
        result
    }

    #[inline(always)]
    fn start_with(&mut self, count: usize) {
        self.tokens.lists.kinds[count..count + PADDING].fill(MaybeUninit::new(END));
        self.tokens.lists.positions[count].write(0);
        (self.tokens.count, self.index) = (count, 0);
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.start_with(0);
    }

    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        backend: Backend,
        input: &[u8],
        range: Range<usize>,
        carry: &mut Carry,
    ) -> Window {
        let window = backend.tokenize(input, range, carry, &mut self.tokens.lists);
        self.tokens.backend = backend;
        self.start_with(window.count as usize);
        window
    }

    /// Replaces the tokens of a fresh window from `bad` on with one `BAD_UTF8`.
    #[inline(always)]
    pub(super) fn end_with_bad_utf8(&mut self, bad: u32) {
        while self.position().is_some_and(|at| at < bad) {
            self.advance();
        }
        self.tokens.lists.kinds[self.index].write(BAD_UTF8);
        self.tokens.lists.positions[self.index].write(bad);
        self.start_with(self.index + 1);
    }

    #[inline(always)]
    fn kinds<const N: usize>(&self) -> [u8; N] {
        const { assert!(N <= PADDING) };
        // SAFETY: the index is at most the count, and `PADDING` kinds follow the count.
        unsafe { self.tokens.lists.kinds.as_ptr().add(self.index).cast::<[u8; N]>().read() }
    }

    /// # Safety
    /// The kind `N - 1` tokens ahead must not be `END`.
    #[inline(always)]
    unsafe fn positions_unchecked<const N: usize>(&self) -> [u32; N] {
        // SAFETY: only `END`s follow the count, so all `N` are real tokens, and have positions.
        unsafe { self.position_ptr().cast::<[u32; N]>().read() }
    }

    /// The constant is added last, or the compiler would give the sum of it and the base a register.
    #[inline(always)]
    fn position_ptr(&self) -> *const u32 {
        let base = core::ptr::from_ref::<Tokens>(self.tokens).cast::<u32>();
        base.wrapping_add(self.index)
            .wrapping_byte_add(core::mem::offset_of!(Tokens, lists.positions))
    }

    /// The position of this token, or zero if it is `END`.
    #[inline(always)]
    pub(crate) fn position_or_zero(&self) -> u32 {
        // SAFETY: the index is at most the count, and the first `END` has a position.
        unsafe { self.position_ptr().read() }
    }

    /// The backend that scanned this window.
    #[inline(always)]
    pub(crate) fn backend(&self) -> Backend {
        self.tokens.backend
    }

    #[inline(always)]
    pub(crate) fn kind(&self) -> u8 {
        self.kinds::<1>()[0]
    }

    /// The position of this token, unless it is `END`.
    #[inline(always)]
    pub(crate) fn position(&self) -> Option<u32> {
        // SAFETY: the kind is not `END`.
        (self.kind() != END).then(|| unsafe { self.positions_unchecked::<1>()[0] })
    }

    /// Steps over this token, unless it is `END`.
    #[inline(always)]
    pub(crate) fn advance(&mut self) {
        self.index += usize::from(self.kind() != END);
    }

    /// Left to itself, the compiler would piece an odd length together from two loads.
    #[inline(always)]
    fn starts_with<const N: usize>(&self, pattern: &[u8; N]) -> bool {
        const { assert!(N <= 5) };
        let word = u32::from_le_bytes(self.kinds());
        match pattern[..] {
            [a, b, c] => word << 8 == u32::from_le_bytes([0, a, b, c]),
            [a, b, c, d, e] => {
                word == u32::from_le_bytes([a, b, c, d]) && self.kinds::<5>()[4] == e
            }
            _ => self.kinds() == *pattern,
        }
    }

    /// If the next tokens are `pattern`, steps over them and returns their positions.
    #[inline(always)]
    pub(crate) fn eat<const N: usize>(&mut self, pattern: &[u8; N]) -> Option<[u32; N]> {
        if pattern[N - 1] == END || !self.starts_with(pattern) {
            return None;
        }
        // SAFETY: the last kind is that of the pattern, which is not `END`.
        let positions = unsafe { self.positions_unchecked() };
        self.index += N;
        Some(positions)
    }

    /// If the token after this one is a comma, and `accept` takes the positions of both, steps over them.
    #[inline(always)]
    pub(crate) fn eat_with_comma(
        &mut self,
        accept: impl FnOnce([u32; 2]) -> bool,
    ) -> Option<[u32; 2]> {
        // SAFETY: the second kind is not `END`.
        let positions =
            (self.kinds::<2>()[1] == b',').then(|| unsafe { self.positions_unchecked() })?;
        accept(positions).then(|| self.index += 2).map(|()| positions)
    }

    /// If the next tokens, after one more if `longer`, are `word`, and all have no gaps between them,
    /// steps over them and returns the positions of the first and the last.
    #[inline(always)]
    pub(crate) fn eat_word(&mut self, longer: bool, word: &[u8; 4]) -> Option<[u32; 2]> {
        let (start, more) = (self.position_or_zero(), usize::from(longer && self.kind() != END));
        self.attempt(
            #[inline(always)]
            |cursor| {
                cursor.index += more;
                let [.., last] = cursor.eat(word)?;
                (last - start == 3 + more as u32).then_some([start, last])
            },
        )
    }

    /// Steps over this token and returns its position, unless it is `END`.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Option<u32> {
        self.position().inspect(|_| self.index += 1)
    }

    /// Stays at this token unless `read` makes something of what follows. `read` only reads: it has no
    /// scanner, so it cannot change the window.
    #[inline(always)]
    pub(crate) fn attempt<R>(&mut self, read: impl FnOnce(&mut Self) -> Option<R>) -> Option<R> {
        let index = self.index;
        let result = read(self);
        if result.is_none() {
            self.index = index;
        }
        result
    }

    /// The kinds of all the tokens in the window.
    #[inline(always)]
    pub(crate) fn window(&self) -> &[u8] {
        // SAFETY: that many kinds are written.
        unsafe {
            core::slice::from_raw_parts(self.tokens.lists.kinds.as_ptr().cast(), self.tokens.count)
        }
    }

    /// The kind and position of the token that was last stepped over in this window.
    pub(crate) fn previous(&self) -> Option<(u8, u32)> {
        let index = self.index.checked_sub(1)?;
        let (kind, position) = (self.tokens.lists.kinds[index], self.tokens.lists.positions[index]);
        // SAFETY: it is below the cursor's index, so it is a real token.
        Some(unsafe { (kind.assume_init(), position.assume_init()) })
    }
}
