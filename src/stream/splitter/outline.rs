//! Follows the outline of a document that was cut short, to tell when it is worth parsing again.
//!
//! Parsing again after every chunk would take quadratic time. This follows only brackets, strings and
//! comments, each byte once, and stops where the document could end. A parse is also due each time the
//! text has doubled, so that a syntax error does not wait for a bracket that never comes.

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
pub(super) struct Outline {
    /// The length of the text when it was last cut short. Zero before that.
    tried: usize,
    followed: usize,
    depth: usize,
    within: Within,
}

impl Outline {
    /// Records that `len` bytes were not enough.
    pub(super) fn cut_short_at(&mut self, len: usize) {
        self.tried = len;
    }

    #[inline]
    pub(super) fn is_worth_parsing(&mut self, text: &[u8]) -> bool {
        let tried = self.tried;
        let could_end = |this: &Self, byte: u8| {
            this.is_outside() && !byte.is_ascii_digit() && this.followed > tried
        };
        text.len() > tried
            && (text.len() <= SHORT
                || text.len() / 2 >= tried
                || self.find(text, could_end).is_some())
    }

    pub(super) fn was_cut_short(&self) -> bool {
        self.tried != 0
    }

    pub(super) fn has_started(&self) -> bool {
        self.followed != 0
    }

    /// Whether the text so far leaves no container, string or comment open.
    pub(super) fn is_outside(&self) -> bool {
        self.depth == 0 && matches!(self.within, Within::Structure)
    }

    /// Whether the text so far leaves a container open, and no string or comment.
    pub(super) fn is_in_container(&self) -> bool {
        self.depth != 0 && matches!(self.within, Within::Structure | Within::LineComment)
    }

    /// Goes on to the next byte after which `stop` holds, and returns its offset.
    pub(super) fn find(&mut self, text: &[u8], stop: impl Fn(&Self, u8) -> bool) -> Option<usize> {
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
            if stop(self, byte) {
                return Some(self.followed - 1);
            }
        }
        None
    }
}
