//! Compiles each algorithm for an instruction set.

/// Gives an instruction set its constructor and its kernels from one list of features, so that what is
/// checked cannot differ from what is enabled. `$detect` is the macro of `std::arch` that finds one.
macro_rules! kernels {
    ($isa:ident, $detect:ident: $($feature:tt),+) => {
        impl $isa {
            pub(super) fn new() -> Option<Self> {
                #[cfg(feature = "std")]
                let present = [$(std::arch::$detect!($feature)),+];
                #[cfg(not(feature = "std"))]
                let present = [$(cfg!(target_feature = $feature)),+];
                (!present.contains(&false)).then_some(Self(()))
            }

            #[inline(never)]
            $(#[target_feature(enable = $feature)])+
            pub(super) fn tokenize<const CONTROLS: bool>(
                self,
                input: &[u8],
                range: core::ops::Range<usize>,
                carry: &mut super::tokenize::Carry,
                lists: &mut super::tokenize::Lists,
            ) -> super::tokenize::Window {
                super::tokenize::window::<_, CONTROLS>(self, input, range, carry, lists)
            }

            #[inline(never)]
            $(#[target_feature(enable = $feature)])+
            pub(super) fn escape(
                self,
                text: &[u8],
                len: usize,
                out: &mut [core::mem::MaybeUninit<u8>],
            ) -> usize {
                super::escape::string(self, text, len, out)
            }

            #[inline(never)]
            $(#[target_feature(enable = $feature)])+
            pub(super) fn unescape<const WRITE: bool>(
                self,
                input: &[u8],
                range: core::ops::Range<usize>,
                out: &mut [core::mem::MaybeUninit<u8>],
            ) -> (usize, usize) {
                super::unescape::string::<_, WRITE>(self, input, range, out)
            }
        }
    };
}
pub(super) use kernels;
