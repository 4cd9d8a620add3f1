//! Decides when a document that was cut short is worth parsing again.
//!
//! Parsing again after every chunk would take quadratic time. The gate follows only brackets,
//! strings and comments, each byte once, and opens where the document could end. It also opens each
//! time the text has doubled, so that a syntax error does not wait for a bracket that never comes.

/// Text this short is parsed again whenever it has grown.
const SHORT: usize = 128;

#[derive(Clone, Copy, Default)]
enum Within {
    #[default]
    Structure,
    Str,
    Escape,
    Slash,
    LineComment,
    BlockComment,
    BlockCommentStar,
}

#[derive(Default)]
pub(super) struct Gate {
    /// The length of the text when it was last cut short. Zero before that.
    tried: usize,
    followed: usize,
    depth: usize,
    within: Within,
}

impl Gate {
    /// Records that `len` bytes were not enough.
    pub(super) fn cut_short_at(&mut self, len: usize) {
        self.tried = len;
    }

    #[inline]
    pub(super) fn is_open(&mut self, text: &[u8]) -> bool {
        let grown = text.len() > self.tried;
        grown && (text.len() <= SHORT || text.len() / 2 >= self.tried || self.could_end(text))
    }

    fn could_end(&mut self, text: &[u8]) -> bool {
        use Within::*;
        while let Some(&byte) = text.get(self.followed) {
            self.followed += 1;
            self.within = match (self.within, byte) {
                (Structure, b'"') | (Escape, _) => Str,
                (Structure, b'/') => Slash,
                (Structure, b'[' | b'{') => {
                    self.depth += 1;
                    Structure
                }
                (Structure, b']' | b'}') => {
                    self.depth = self.depth.saturating_sub(1);
                    Structure
                }
                (Structure, b'0'..=b'9') => continue,
                (Str, b'\\') => Escape,
                (Slash, b'/') => LineComment,
                (Slash, b'*') => BlockComment,
                (BlockComment | BlockCommentStar, b'*') => BlockCommentStar,
                (Str, b'"')
                | (LineComment, b'\n' | b'\r')
                | (BlockCommentStar, b'/')
                | (Slash, _) => Structure,
                (BlockCommentStar, _) => BlockComment,
                (within, _) => within,
            };
            if self.depth == 0 && matches!(self.within, Structure) && self.followed > self.tried {
                return true;
            }
        }
        false
    }
}
