//! What stands between values in each layout: brackets, commas, colons and white space.
//!
//! A container's opening bracket is written with its first child, in the place where later children
//! have a comma. So every child has one *separator*: `[`, `{`, `,` or `:`.

use super::output::{Output, Stop};
use super::style::{Layout, Mode};

/// Indentation is written in moves of this size.
const STEP: usize = 32;

impl Output<'_> {
    /// Goes into a container.
    #[inline(always)]
    pub(crate) fn open<M: Mode>(&mut self) {
        if !M::COMPACT {
            self.depth += 1;
        }
    }

    /// Writes the separator before an element or a key of the container that `opener` starts.
    #[inline(always)]
    pub(crate) fn separate<M: Mode>(&mut self, separator: u8, opener: u8) -> Result<(), Stop> {
        self.ascii(separator)?;
        if self.has_lines::<M>(opener) {
            self.line()
        } else if !M::USUAL && self.style.layout == Layout::CJson && separator == b',' {
            self.ascii(b' ')
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(crate) fn colon<M: Mode>(&mut self) -> Result<(), Stop> {
        match self.style.layout {
            _ if M::COMPACT => self.ascii(b':'),
            _ if M::INDENTED => self.padded(*b": ", 2),
            Layout::Indented => self.padded(*b": ", 2),
            Layout::CJson => self.padded(*b":\t", 2),
            _ => self.ascii(b':'),
        }
    }

    /// Ends a container. If it is `empty`, this also writes its opening bracket.
    #[inline(always)]
    pub(crate) fn close<M: Mode>(&mut self, opener: u8, empty: bool) -> Result<(), Stop> {
        if !M::COMPACT {
            self.depth = self.depth.saturating_sub(1);
        }
        let closer = opener + 2;
        let cjson = !M::USUAL && self.style.layout == Layout::CJson;
        if self.has_lines::<M>(opener) && (!empty || cjson) {
            if empty {
                self.ascii(opener)?;
            }
            self.line()?;
            return self.ascii(closer);
        }
        self.padded([if empty { opener } else { closer }, closer], 1 + usize::from(empty))
    }

    #[inline(always)]
    fn has_lines<M: Mode>(&self, opener: u8) -> bool {
        match self.style.layout {
            _ if M::USUAL => M::INDENTED,
            Layout::Indented => true,
            Layout::CJson => opener == b'{',
            _ => false,
        }
    }

    /// The length of the indentation at the current depth.
    #[inline(always)]
    pub(super) fn indentation(&self) -> usize {
        self.depth.saturating_mul(self.style.width)
    }

    #[inline(always)]
    fn line(&mut self) -> Result<(), Stop> {
        let (indent, len) = (self.style.indent, self.indentation());
        self.ascii(b'\n')?;
        if len <= STEP { self.repeat::<STEP>(indent, len) } else { self.long_indentation(len) }
    }

    #[inline(never)]
    fn long_indentation(&mut self, mut len: usize) -> Result<(), Stop> {
        while len != 0 {
            self.repeat::<{ 2 * STEP }>(self.style.indent, len)?;
            len = len.saturating_sub(2 * STEP);
        }
        Ok(())
    }
}
