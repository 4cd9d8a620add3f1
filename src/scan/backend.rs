//! Chooses an instruction set at run time.

use core::fmt;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::tokenize::{Carry, Lists, Window};
use super::{escape, portable::Portable, tokenize};

/// An instruction set that this CPU can run.
///
/// Every backend gives the same results and the same errors, and the fastest is the default.
/// Choose one only to test or to measure it.
///
/// ```
/// use bumpjson::{Backend, Options};
///
/// for backend in Backend::available() {
///     let doc = Options::new().backend(backend).parse("[1, 2]")?;
///     assert_eq!(doc.root().len(), 2, "{backend}");
/// }
/// # Ok::<(), bumpjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Backend(Isa);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Isa {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512(super::avx512::Avx512),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2(super::avx2::Avx2),
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon(super::neon::Neon),
    Portable,
}

/// Calls a kernel of the backend's instruction set, or does `$portable`.
macro_rules! dispatch {
    ($backend:ident, $kernel:ident $(::<$flag:ident>)? ($($argument:expr),*), $portable:expr) => {
        match $backend.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: holding an `Avx512` proves that the CPU has the features.
            Isa::Avx512(isa) => unsafe { isa.$kernel$(::<$flag>)?($($argument),*) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: likewise.
            Isa::Avx2(isa) => unsafe { isa.$kernel$(::<$flag>)?($($argument),*) },
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            // SAFETY: likewise.
            Isa::Neon(isa) => unsafe { isa.$kernel$(::<$flag>)?($($argument),*) },
            Isa::Portable => $portable,
        }
    };
}

impl Backend {
    pub(super) const PORTABLE: Self = Self(Isa::Portable);

    /// The backends that this CPU can run, fastest first. The last is always `portable`.
    ///
    /// Without the `std` feature there is no run-time detection: a backend is available when the
    /// build enables its target features.
    pub fn available() -> impl Iterator<Item = Self> {
        let candidates = [
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            super::avx512::Avx512::new().map(Isa::Avx512),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            super::avx2::Avx2::new().map(Isa::Avx2),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            super::neon::Neon::new().map(Isa::Neon),
            Some(Isa::Portable),
        ];
        candidates.into_iter().flatten().map(Self)
    }

    /// `"avx512"`, `"avx2"`, `"neon"` or `"portable"`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx512(_) => "avx512",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx2(_) => "avx2",
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Isa::Neon(_) => "neon",
            Isa::Portable => "portable",
        }
    }

    /// Runs [`tokenize::window`].
    #[inline]
    pub(super) fn tokenize(
        self,
        input: &[u8],
        range: Range<usize>,
        carry: &mut Carry,
        lists: &mut Lists,
    ) -> Window {
        tokenize::with_fitting_kernel(
            &range,
            carry,
            #[inline(always)]
            |controls, carry| match controls {
                true => self.window::<true>(input, range.clone(), carry, lists),
                false => self.window::<false>(input, range.clone(), carry, lists),
            },
        )
    }

    #[inline(always)]
    fn window<const CONTROLS: bool>(
        self,
        input: &[u8],
        range: Range<usize>,
        carry: &mut Carry,
        lists: &mut Lists,
    ) -> Window {
        dispatch!(
            self,
            tokenize::<CONTROLS>(input, range, carry, lists),
            tokenize_portably(input, range, carry, lists)
        )
    }

    /// Writes `text[..len]` to `out`, escaped, and returns how many bytes of `out` that initialised.
    ///
    /// The rest of `text` only saves time: whole blocks are read where they exist.
    /// Panics unless `out` has `escaped_room(len)` bytes.
    #[inline]
    pub(crate) fn escape(self, text: &[u8], len: usize, out: &mut [MaybeUninit<u8>]) -> usize {
        dispatch!(self, escape(text, len, out), escape_portably(text, len, out))
    }

    /// Decodes as much as it cares to of the contents of a string, and returns the offset that it
    /// reached and how many bytes of `out` it initialised. Without `WRITE` it only checks.
    ///
    /// `range` starts outside any escape, and the byte after it, if any, could not end one. It stops
    /// outside any escape too: at the end, or within a block of the end of `out`, of a wrong escape or of
    /// a lone surrogate. The portable backend leaves everything to the caller.
    #[inline]
    pub(crate) fn unescape<const WRITE: bool>(
        self,
        input: &[u8],
        range: Range<usize>,
        out: &mut [MaybeUninit<u8>],
    ) -> (usize, usize) {
        let _ = (input, &out);
        dispatch!(self, unescape::<WRITE>(input, range, out), (range.start, 0))
    }

    fn fastest() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }
}

/// The fastest backend that this CPU can run.
impl Default for Backend {
    #[cfg(feature = "std")]
    #[inline]
    fn default() -> Self {
        static FASTEST: std::sync::OnceLock<Backend> = std::sync::OnceLock::new();
        *FASTEST.get_or_init(Self::fastest)
    }

    #[cfg(not(feature = "std"))]
    #[inline]
    fn default() -> Self {
        Self::fastest()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[inline(never)]
fn tokenize_portably(
    input: &[u8],
    range: Range<usize>,
    carry: &mut Carry,
    lists: &mut Lists,
) -> Window {
    tokenize::window::<_, true>(Portable, input, range, carry, lists)
}

#[inline(never)]
fn escape_portably(text: &[u8], len: usize, out: &mut [MaybeUninit<u8>]) -> usize {
    escape::string(Portable, text, len, out)
}
