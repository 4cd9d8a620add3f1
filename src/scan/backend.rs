//! Chooses an instruction set at run time.

use core::fmt;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::tokenize::{Carry, Window};
use super::tokens::Tokens;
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

impl Backend {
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
            Some(Isa::Neon(super::neon::Neon)),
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
        tokens: &mut Tokens,
    ) -> Window {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: holding an `Avx512` proves that the CPU has the features.
            Isa::Avx512(isa) => unsafe { isa.tokenize(input, range, carry, tokens) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: holding an `Avx2` proves that the CPU has the features.
            Isa::Avx2(isa) => unsafe { isa.tokenize(input, range, carry, tokens) },
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Isa::Neon(isa) => tokenize::baseline(isa, input, range, carry, tokens),
            Isa::Portable => tokenize::baseline(Portable, input, range, carry, tokens),
        }
    }

    /// Runs [`escape::string`].
    #[inline]
    pub(crate) fn escape(self, text: &[u8], len: usize, out: &mut [MaybeUninit<u8>]) -> usize {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: holding an `Avx512` proves that the CPU has the features.
            Isa::Avx512(isa) => unsafe { isa.escape(text, len, out) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: holding an `Avx2` proves that the CPU has the features.
            Isa::Avx2(isa) => unsafe { isa.escape(text, len, out) },
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Isa::Neon(isa) => escape::baseline(isa, text, len, out),
            Isa::Portable => escape::baseline(Portable, text, len, out),
        }
    }

    fn fastest() -> Self {
        Self::available().next().unwrap_or(Self(Isa::Portable))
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

/// Gives an x86 instruction set its constructor and its kernels from one list of features, so that
/// what is checked cannot differ from what is enabled.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! x86_kernels {
    ($isa:ident: $($feature:tt),+) => {
        impl $isa {
            pub(super) fn new() -> Option<Self> {
                #[cfg(feature = "std")]
                let present = [$(std::is_x86_feature_detected!($feature)),+];
                #[cfg(not(feature = "std"))]
                let present = [$(cfg!(target_feature = $feature)),+];
                (!present.contains(&false)).then_some(Self(()))
            }

            $(#[target_feature(enable = $feature)])+
            pub(super) fn tokenize(
                self,
                input: &[u8],
                range: core::ops::Range<usize>,
                carry: &mut super::tokenize::Carry,
                tokens: &mut super::Tokens,
            ) -> super::tokenize::Window {
                super::tokenize::window(self, input, range, carry, tokens)
            }

            $(#[target_feature(enable = $feature)])+
            pub(super) fn escape(
                self,
                text: &[u8],
                len: usize,
                out: &mut [core::mem::MaybeUninit<u8>],
            ) -> usize {
                super::escape::string(self, text, len, out)
            }
        }
    };
}
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) use x86_kernels;
