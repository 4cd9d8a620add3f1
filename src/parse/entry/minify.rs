//! Removes white space and comments from JSON text, in place.

use alloc::string::String;

use super::Parser;
use crate::error::Result;
use crate::parse::grammar::comment_len;
use crate::parse::options::Options;
use crate::text::BOM;

/// Removes the white space, the comments and any byte-order mark from a JSON text, in place and
/// with no tree. Strings and numbers stay exactly as they are written.
///
/// ```
/// let mut text = String::from("[ 1.50, // a comment\n \"a b\" ]");
/// bumpjson::minify(&mut text)?;
/// assert_eq!(text, "[1.50,\"a b\"]");
/// # Ok::<(), bumpjson::Error>(())
/// ```
///
/// # Errors
/// If the text, apart from its comments, is not JSON. It is then left as it was.
pub fn minify(text: &mut String) -> Result<()> {
    Parser::with_options(Options::new().comments(true).max_depth(usize::MAX)).validate(&*text)?;
    let mut bytes = core::mem::take(text).into_bytes();
    let (mut read, mut written) = (if bytes.starts_with(BOM) { BOM.len() } else { 0 }, 0);
    while read < bytes.len() {
        let rest = &bytes[read..];
        let (len, keep) = match rest {
            [b' ' | b'\t' | b'\n' | b'\r', ..] => (1, false),
            [b'/', ..] => (comment_len(rest).unwrap_or(rest.len()), false),
            [b'"', ..] => (crate::text::string_end(rest, 0).unwrap_or(rest.len()), true),
            _ => (
                rest.iter()
                    .position(|&b| b <= b' ' || b == b'/' || b == b'"')
                    .unwrap_or(rest.len()),
                true,
            ),
        };
        if keep {
            bytes.copy_within(read..read + len, written);
            written += len;
        }
        read += len;
    }
    bytes.truncate(written);
    *text = String::from_utf8(bytes).expect("only whole characters were removed");
    Ok(())
}
