//! Fetches memory ahead of its use.

/// Says that the bytes at any address may be needed soon.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch(_at: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the build enables SSE, and a prefetch of any address has no effect on the program.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_at.cast());
    }
}
