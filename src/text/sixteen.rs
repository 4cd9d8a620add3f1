//! Searches of sixteen bytes at once. SSE2 is part of every x86-64 CPU, so these inline into callers that
//! were built with no CPU flags. Other targets use words.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use sse2::{before_either, same_start};
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use words::{before_either, same_start};

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod sse2 {
    use core::arch::x86_64::*;

    /// A bit for each byte that is the same in both.
    #[inline(always)]
    fn same(a: [u8; 16], b: [u8; 16]) -> u16 {
        // SAFETY: the target has SSE2, and the loads are of the arrays.
        unsafe {
            let [a, b] = [a, b].map(|bytes| _mm_loadu_si128(bytes.as_ptr().cast()));
            _mm_movemask_epi8(_mm_cmpeq_epi8(a, b)) as u16
        }
    }

    /// How many bytes are the same at the start of both.
    #[inline(always)]
    pub(crate) fn same_start(a: [u8; 16], b: [u8; 16]) -> usize {
        same(a, b).trailing_ones() as usize
    }

    /// How many bytes come before the first that is one of two ASCII characters.
    #[inline(always)]
    pub(crate) fn before_either(bytes: [u8; 16], [a, b]: [u8; 2]) -> usize {
        (same(bytes, [a; 16]) | same(bytes, [b; 16])).trailing_zeros() as usize
    }
}

/// The same operations as in `sse2`.
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
mod words {
    #[inline(always)]
    pub(crate) fn same_start(a: [u8; 16], b: [u8; 16]) -> usize {
        (u128::from_le_bytes(a) ^ u128::from_le_bytes(b)).trailing_zeros() as usize / 8
    }

    #[inline(always)]
    pub(crate) fn before_either(bytes: [u8; 16], stops: [u8; 2]) -> usize {
        const EACH: u128 = u128::MAX / 0xFF;
        let word = u128::from_le_bytes(bytes);
        // A borrow can set a false bit, but only above a true one.
        let [a, b] = stops.map(|stop| (word ^ (EACH * u128::from(stop))).wrapping_sub(EACH));
        ((a | b) & !word & (EACH << 7)).trailing_zeros() as usize / 8
    }
}
